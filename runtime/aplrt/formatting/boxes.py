"""Nested arrays drawn with a box around each item, as Dyalog's ``]box on`` shows them."""

from __future__ import annotations

from ..values import Array, is_nested, is_simple_scalar, items_of, to_array
from .layout import Picture, picture, with_plane_gaps


def has_boxes(array: Array) -> bool:
    return is_nested(array) and not all(map(is_simple_scalar, items_of(array)))


def _rule(corners: str, widths: list[int]) -> str:
    return corners[0] + corners[1].join("─" * width for width in widths) + corners[2]


def _band(cells: list[Picture], widths: list[int]) -> list[str]:
    height = max(1, *(len(cell.rows) for cell in cells))
    columns = [
        [row.ljust(width) for row in cell.rows + [""] * (height - len(cell.rows))]
        for cell, width in zip(cells, widths, strict=True)
    ]
    return ["│" + "│".join(parts) + "│" for parts in zip(*columns, strict=True)]


def boxed(array: Array, precision: int) -> Picture:
    if not has_boxes(array):
        return picture(array, precision)
    *planes, height, count = (1, 1, *array.shape)[min(array.ndim, 2) :]
    cells = [boxed(to_array(item), precision) for item in items_of(array)]
    widths = [max(cell.width for cell in cells[column::count]) for column in range(count)]
    bands = [_band(cells[at : at + count], widths) for at in range(0, len(cells), count)]
    top, between, bottom = (_rule(corners, widths) for corners in ("┌┬┐", "├┼┤", "└┴┘"))
    tables = [
        [top, *[row for band in bands[at : at + height] for row in (between, *band)][1:], bottom]
        for at in range(0, len(bands), height)
    ]
    # Each table takes the place of a plane that has one row.
    return Picture(with_plane_gaps(tables, (*planes, 1), len(top)), len(top))

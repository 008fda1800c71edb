"""Any array as rows of characters: monadic ``⍕``, and what the session prints."""

from __future__ import annotations

import math

import numpy as np

from ..errors import within_limits
from ..references import Atom
from ..values import (
    CHARACTER,
    NUMBER_TYPES,
    Array,
    Shape,
    Value,
    characters,
    is_nested,
    is_simple_scalar,
    items_of,
    normal,
    string_of,
    text,
    to_array,
)
from .numbers import INTEGER_LIMIT, are_integers, column_texts, vector_text


class Picture:
    """Rows of one width. `flat` says that they stand for a vector, not a matrix."""

    def __init__(self, rows: list[str], width: int, flat: bool = False) -> None:
        self.rows, self.width, self.flat = rows, width, flat


def _line(content: str) -> Picture:
    return Picture([content], len(content), flat=True)


def with_plane_gaps(bands: list[list[str]], frame: Shape, width: int) -> list[str]:
    """Join the rows of an array, with a blank line for each axis that moves on a plane."""
    periods = [math.prod(frame[start:]) for start in range(1, len(frame))]
    rows: list[str] = []
    for number, band in enumerate(bands):
        rows += [" " * width] * sum(number > 0 and number % period == 0 for period in periods)
        rows += band
    return rows


def _as_table(array: Array) -> Array:
    return array.reshape(math.prod(array.shape[:-1]), array.shape[-1] if array.ndim else 1)


def _simple_rows(array: Array, precision: int) -> tuple[list[str], int]:
    """One text for each row of a non-empty array of numbers."""
    table = _as_table(array)
    if len(table) == 1:
        rows = [vector_text(table[0], precision)]
    else:
        integers = are_integers(table)
        columns = [column_texts(column, precision, integers) for column in table.T]
        rows = list(map(" ".join, zip(*columns, strict=True)))
    return rows, len(rows[0])


class _Column:
    def __init__(self, cells: list[Picture], numeric: bool, padded: bool) -> None:
        self.cells, self.numeric, self.padded = cells, numeric, padded
        self.width = max(cell.width for cell in cells)

    def band(self, row: int, height: int) -> list[str]:
        lines = self.cells[row].rows
        align, margin = str.rjust if self.numeric else str.ljust, " " * self.padded
        lines = lines + [""] * (height - len(lines))
        return [margin + align(line, self.width) + margin for line in lines]


def _column(items: list[Value], precision: int) -> _Column:
    numbers = np.array([item for item in items if type(item) in NUMBER_TYPES])
    texts = iter(column_texts(numbers, precision, are_integers(numbers)) if numbers.size else ())
    cells = [
        _line(next(texts)) if type(item) in NUMBER_TYPES else _item_picture(item, precision)
        for item in items
    ]
    padded = any(isinstance(item, Atom) or not is_simple_scalar(item) for item in items)
    return _Column(cells, numbers.size > 0, padded)


def _item_picture(item: Value, precision: int) -> Picture:
    if isinstance(item, str):
        return _line(item)
    if isinstance(item, Atom):
        shown = item.__shown__()
        return _line(shown) if isinstance(shown, str) else picture(to_array(shown), precision)
    return picture(item, precision)


def _mixed_bands(array: Array, precision: int) -> tuple[list[list[str]], int, bool]:
    """The lines for each row of a non-empty mixed or nested array, their width and flatness."""
    table = _as_table(array)
    columns = [_column(items_of(column), precision) for column in table.T]
    spaced = [column.numeric and not column.padded for column in columns]
    gaps = ["", *(" " * (a or b) for a, b in zip(spaced, spaced[1:], strict=False))]
    bands = []
    for row in range(len(table)):
        height = max(1, *(len(column.cells[row].rows) for column in columns))
        pieces = [
            [gap + line for line in column.band(row, height)]
            for gap, column in zip(gaps, columns, strict=True)
        ]
        bands.append(list(map("".join, zip(*pieces, strict=True))))
    flat = all(cell.flat for column in columns for cell in column.cells)
    return bands, len(bands[0][0]), flat


def _bands(array: Array, precision: int) -> tuple[list[list[str]], int, bool]:
    count, length = _as_table(array).shape
    if array.size == 0:
        return [[""]] * count, length if array.dtype.kind == "U" else max(0, 2 * length - 1), True
    if array.dtype.kind == "U":
        whole = string_of(array)
        return [[whole[n * length : (n + 1) * length]] for n in range(count)], length, True
    if array.dtype.kind == "O":
        return _mixed_bands(array, precision)
    rows, width = _simple_rows(array, precision)
    return [[row] for row in rows], width, True


def picture(array: Array, precision: int) -> Picture:
    if array.ndim == 0 and isinstance(array.item(), Atom):
        return _item_picture(array.item(), precision)
    bands, width, flat = _bands(array, precision)
    return Picture(with_plane_gaps(bands, array.shape[:-1], width), width, flat and array.ndim < 2)


@within_limits
def format(y: Value, *, precision: int = 10) -> Value:
    """``⍕Y``: the characters that display Y, with `precision` (``⎕PP``) digits a number.

    >>> format([1, -2.5])
    '1 ¯2.5'
    """
    if type(y) is int and 0 <= y < INTEGER_LIMIT:
        return text(str(y))
    array = to_array(y)
    if array.dtype.kind == "U":
        return normal(array)
    if array.ndim > 1 and not (array.size and is_nested(array)):
        bands, width, _ = _bands(array, precision)
        rows, shape = [band[0] for band in bands], (*array.shape[:-1], width)
        if array.size == 0:
            return np.full(shape, " ", CHARACTER)
    else:
        drawn = picture(array, precision)
        if drawn.flat:
            return text(drawn.rows[0])
        rows, shape = drawn.rows, (len(drawn.rows), drawn.width)
    return characters("".join(rows)).reshape(shape)


def folded(array: Array, precision: int, width: int) -> list[str]:
    """The display of an array, in blocks no wider than `width`; later blocks are indented."""
    drawn = picture(array, precision)
    if drawn.width <= width or not drawn.rows or _has_line_breaks(drawn):
        return drawn.rows
    keep_numbers_whole = array.dtype.kind != "U" and not is_nested(array)
    blocks: list[list[str]] = []
    start = 0
    while start < drawn.width:
        indent = " " * 6 if blocks else ""
        stop = resume = start + width - len(indent)
        if keep_numbers_whole and stop < drawn.width:
            gaps = (at for at in range(stop, start, -1) if all(r[at] == " " for r in drawn.rows))
            if (gap := next(gaps, None)) is not None:
                stop, resume = gap, gap + 1
        blocks.append([indent + row[start:stop] for row in drawn.rows])
        start = resume
    between = [""] if len(drawn.rows) > 1 else []
    return [row for block in blocks for row in between + block][len(between) :]


def _has_line_breaks(drawn: Picture) -> bool:
    return any("\r" in row or "\n" in row for row in drawn.rows)

"""Arrays as APL2 shows them. Its numbers are Dyalog's, but not its spacing or its folding."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator

import numpy as np

from ..calling import Function
from ..errors import within_limits
from ..formatting.layout import Picture, with_plane_gaps
from ..formatting.numbers import column_texts, number_text
from ..state import state
from ..system import output
from ..values import (
    CHARACTER,
    NUMBER_TYPES,
    Array,
    Value,
    characters,
    is_nested,
    items_of,
    normal,
    string_of,
    text,
    to_array,
)
from .settings import FORMAT_CONTROL

_INDENT = " " * 6


def _numerals(numbers: list[Value], precision: int) -> list[str]:
    """One column, in one width. Integers are shown in full."""
    if all(isinstance(each, int) for each in numbers):
        texts = [str(int(each)).replace("-", "¯") for each in numbers]
        return [each.rjust(max(map(len, texts))) for each in texts] if texts[1:] else texts
    if not any(each.imag for each in numbers):
        return column_texts(np.array([each.real for each in numbers]), precision, False)
    parts = [number_text(each, precision).partition("J") for each in numbers]
    before, after = (max(len(part[at]) for part in parts) for at in (0, 2))
    return [real.rjust(before) + (mark + rest).ljust(after + 1) for real, mark, rest in parts]


class _Column:
    def __init__(self, items: list[Value], precision: int, point: str) -> None:
        numbers = [item for item in items if type(item) in NUMBER_TYPES]
        texts = iter(numerals := _numerals(numbers, precision) if numbers else [])
        arrays = list(map(to_array, items))
        self.cells = [
            (
                [next(texts).replace(".", point)]
                if type(item) in NUMBER_TYPES
                else picture(array, precision, point).rows
            )
            for item, array in zip(items, arrays, strict=True)
        ]
        self.width = max((len(line) for cell in self.cells for line in cell), default=0)
        self.ranks = [array.ndim for array in arrays]
        self.gap = max(array.ndim + (array.dtype.kind != "U") for array in arrays)
        if numbers:  # other items end where a whole number would
            after = len(re.sub("^ *[^.EJ ]*", "", numerals[0]))
            others = (
                cell
                for item, cell in zip(items, self.cells, strict=True)
                if type(item) not in NUMBER_TYPES
            )
            self.width = max([self.width, *(len(cell[0]) + after for cell in others if cell)])
        self.align = str.rjust if numbers else str.ljust

    def band(self, row: int, height: int) -> list[str]:
        lines = self.cells[row]
        return [self.align(line, self.width) for line in lines + [""] * (height - len(lines))]


def _bands(table: Array, precision: int, point: str) -> Iterator[list[str]]:
    """The lines for each row. The ranks of neighbouring items decide the blanks between them."""
    columns = [_Column(items_of(column), precision, point) for column in table.T]
    margin = " " * is_nested(table)
    gaps = [" " * max(a.gap, b.gap) for a, b in itertools.pairwise(columns)]
    for row in range(len(table)):
        height = max(1, *(len(column.cells[row]) for column in columns))
        pieces = zip(*(column.band(row, height) for column in columns), strict=True)
        lines = [margin + "".join(map(str.__add__, each, [*gaps, margin])) for each in pieces]
        rank = max(max(column.ranks[max(0, row - 1) : row + 1]) for column in columns)
        yield [" " * len(lines[0])] * (rank - 1 if row else 0) + lines


def picture(array: Array, precision: int, point: str) -> Picture:
    length = array.shape[-1] if array.ndim else 1
    table = array.reshape(math.prod(array.shape[:-1]), length)
    if array.dtype.kind == "U":
        bands = [[string_of(row)] for row in table]
    elif array.size:
        bands = list(_bands(table, precision, point))
    else:
        bands = [[" " * length]] * len(table)
    width = len(bands[0][-1]) if bands else length
    return Picture(with_plane_gaps(bands, array.shape[:-1], width), width)


@within_limits
def format(y: Value, *, precision: int = 10, format_control: str = FORMAT_CONTROL) -> Value:
    """``⍕Y``: the characters that display Y.

    >>> format(["ab", "cd"])
    ' ab cd '
    """
    array = to_array(y)
    if array.dtype.kind == "U":
        return normal(array)
    if not array.size:
        return normal(np.full(array.shape, " ", CHARACTER))
    if array.ndim > 1 and not is_nested(array):
        rows = picture(array.reshape(-1, array.shape[-1]), precision, format_control[0]).rows
        return characters("".join(rows)).reshape(*array.shape[:-1], -1)
    drawn = picture(array, precision, format_control[0])
    if array.ndim < 2 and len(drawn.rows) == 1:
        return text(drawn.rows[0])
    return characters("".join(drawn.rows)).reshape(len(drawn.rows), drawn.width)


def _folded(drawn: Picture, width: int, keeps_numbers: bool) -> Iterator[str]:
    """Each row is continued on the lines just below it."""
    cuts, start = list[tuple[int, int]](), 0
    while drawn.rows and drawn.width - start > (room := width - len(_INDENT) * bool(cuts)):
        gaps = (
            at for at in range(start + room - 1, start, -1) if all(r[at] == " " for r in drawn.rows)
        )
        gap = next(gaps, None) if keeps_numbers else None
        cuts.append((start, gap or start + room))
        start = gap + 1 if gap else start + room
    for row in drawn.rows:
        if "\n" in row or "\r" in row:
            yield row
        else:
            yield from (_INDENT * bool(a) + row[a:b] for a, b in [*cuts, (start, drawn.width)])


@within_limits
def display(
    value: Value, *, precision: int = 10, width: int = 80, format_control: str = FORMAT_CONTROL
) -> None:
    """``⎕←Y``: print an array. No result (`None`) prints nothing.

    >>> display(2**40)
    1099511627776
    """
    if value is None or callable(value) or state.is_boxed:
        return output.display(value, precision=precision, width=width)
    drawn = picture(array := to_array(value), precision, format_control[0])
    output.write_lines(_folded(drawn, width, array.dtype.kind != "U"))


def perform(
    function: Function,
    *arguments: Value,
    precision: int = 10,
    width: int = 80,
    format_control: str = FORMAT_CONTROL,
) -> None:
    """Make the call that a statement ends with, and display the result unless it is shy.

    >>> perform(abs, -1)
    1
    """
    state.shy = False
    result = function(*arguments)
    hidden, state.shy = state.shy, False
    if not hidden:
        display(result, precision=precision, width=width, format_control=format_control)


def write(value: Value, *, precision: int = 10, format_control: str = FORMAT_CONTROL) -> None:
    """``⍞←Y``: print without ending the line.

    >>> write(["ab", "c"]); write("|\\n")
     ab c |
    """
    output.write(format(value, precision=precision, format_control=format_control))

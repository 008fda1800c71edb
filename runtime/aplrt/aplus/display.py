"""Values as A+ shows them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import within_limits
from ..state import state
from ..values import Array, Value, string_of, text
from .calling import Derived, form_of
from .conversion import rows_of, text_rows
from .errors import require
from .values import FunctionScalar, Symbol, array_of, is_null, is_symbolic, normal, numbers
from .workspace import current


def _numeral(number: float, precision: int) -> str:
    if isinstance(number, int):
        return str(number)
    return f"{number + 0.0:.{precision}g}".replace("inf", "Inf").replace("nan", "Na")


def _fields(array: Array) -> list[str]:
    """In a matrix they are all of one width, with their decimal points in line."""
    settings = current().settings
    if array.dtype.kind == "O":
        names = [f" `{item.name}" for item in array.flat]
        return names if array.ndim < 2 else [name.ljust(max(map(len, names))) for name in names]
    minus = "¯" if settings["mode"] == "apl" else "-"
    texts = [re.sub("^-", minus, _numeral(n, settings["pp"])) for n in array.reshape(-1).tolist()]
    if array.ndim < 2:
        return [" " + each for each in texts]
    parts = [(whole := re.split("[.e]", each)[0], each[len(whole) :]) for each in texts]
    before, after = (max(map(len, column)) for column in zip(*parts, strict=True))
    return [whole.rjust(before + 1) + rest.ljust(after) for whole, rest in parts]


def _rows(array: Array) -> list[str]:
    if array.dtype.kind == "U":
        return rows_of(array)
    fields, width = _fields(array), (1, *array.shape)[-1]
    return ["".join(fields[at : at + width]) for at in range(0, len(fields), width)]


def _gaps(shape: tuple[int, ...]) -> Iterator[int]:
    """The blank lines before each position: one for each axis that has just started again."""
    for position in np.ndindex(shape):
        yield next((n for n, at in enumerate(reversed(position)) if at), 0)


def _item_lines(item: Any) -> list[str]:
    if type(item) is Symbol:
        return [f" `{item.name}"]
    return [form_of(item.function)] if type(item) is FunctionScalar else _lines(array_of(item))


def _lines(array: Array) -> list[str]:
    if not array.size:
        return [""]
    if array.dtype.kind != "O" or is_symbolic(array):
        return [
            line
            for gap, row in zip(_gaps(array.shape[:-1]), _rows(array), strict=True)
            for line in [""] * gap + [row]
        ]
    lines = []
    for gap, item in zip(_gaps(array.shape), array.flat, strict=True):
        first, *others = _item_lines(item)
        lines += [""] * gap + [f"< {first}", *(f"  {each}" for each in others)]
    return lines


def printed(*lines: str) -> None:
    if not state.is_quiet:
        print(*lines, sep="\n")


def definition_text(function: Any) -> str:
    return "\n".join(getattr(function, "source", ())) or form_of(function)


@within_limits
def show(y: Value) -> None:
    """What the session does with a result: print it, unless it is the Null."""
    if callable(y):
        printed(definition_text(y))
    elif not is_null(array := array_of(y)):
        printed(*_lines(array))


def echo(y: Value) -> Value:
    """``↓y``: print y, and give it."""
    printed(*_lines(array := array_of(y)))
    return normal(array)


@within_limits
def format(y: Value) -> Value:
    """``⍕y``: the text that the session would show."""
    array = array_of(y)
    if array.dtype.kind == "U":
        return normal(array)
    if array.dtype.kind == "O" and not is_symbolic(array):
        require(not array.ndim, "rank")
        require(type(item := array.item()) is FunctionScalar, "type")
        is_derived = isinstance(item.function, Derived)
        return text("*derived*" if is_derived else definition_text(item.function).lstrip(" "))
    if not array.size and array.dtype.kind == "O":
        return " `"
    if not array.size:
        return normal(np.empty((*array.shape[:-1], 0), "<U1"))
    return normal(text_rows(_rows(array), array.shape[:-1]))


def _field(item: Any, specification: float) -> str:
    tenths = math.floor(10 * abs(specification) + 1e-9)
    width, places = divmod(tenths, 10)
    if type(item) is Symbol:
        return item.name[:width].rjust(width)
    if specification < 0:
        return (" " + f"{item: .{places}e}".replace("inf", "Inf"))[:width].ljust(width)
    return f"{item:.{places}f}".replace("-inf", "¯Inf").replace("inf", "Inf")[:width].rjust(width)


@within_limits
def format_fields(x: Value, y: Value) -> Value:
    """``x⍕y``: each column in a field whose width and decimal places are as in ``8.2``."""
    specifications, array = numbers(x).reshape(-1).tolist(), np.atleast_1d(array_of(y))
    array = array if is_symbolic(array) else numbers(array)
    require(len(specifications) in (1, array.shape[-1]), "length")
    require(all(abs(each) < 2**20 for each in specifications), "domain", "a field is too wide")
    specifications *= array.shape[-1] if len(specifications) == 1 else 1
    rows = [
        "".join(map(_field, array[at].tolist(), specifications))
        for at in np.ndindex(array.shape[:-1])
    ]
    width = sum(int(abs(each) + 1e-9) for each in specifications)
    return normal(
        text_rows(rows, array.shape[:-1]) if rows else np.empty((*array.shape[:-1], width), "<U1")
    )


def text_of(y: Value) -> str:
    require(
        (array := array_of(y)).dtype.kind == "U" or not array.size, "type", "characters are needed"
    )
    return string_of(array) if array.size else ""

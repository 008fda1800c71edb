"""From one type to another."""

from __future__ import annotations

import numpy as np

from ..values import CHARACTER, Array, Value, characters, string_of
from .encoding import characters_for, codes_of
from .errors import require
from .values import Symbol, array_of, checked_shape, is_nested, is_null, names_in, normal, objects


def text_rows(rows: list[str], frame: tuple[int, ...]) -> Array:
    width = max(map(len, rows), default=0)
    return characters("".join(row.ljust(width) for row in rows)).reshape(
        checked_shape((*frame, width))
    )


def rows_of(array: Array) -> list[str]:
    array = np.atleast_1d(array)
    return [string_of(array[position]) for position in np.ndindex(array.shape[:-1])]


def pack(y: Value) -> Value:
    """``⊥y``: a symbol for each row of text."""
    require((array := array_of(y)).dtype.kind == "U", "type", "characters are needed")
    return objects(
        (Symbol(row.partition("\0")[0].rstrip(" ")) for row in rows_of(array)), array.shape[:-1]
    )


def unpack(y: Value) -> Value:
    """``⊤y``: a row of text for each symbol."""
    array = array_of(y)
    return normal(text_rows(names_in(array) if array.size else [], array.shape))


def separate(y: Value) -> Value:
    """``∪y``: the context and the name of each symbol."""
    array = array_of(y)
    parts = (Symbol(part) for name in names_in(array) for part in name.rpartition(".")[::2])
    return objects(parts, checked_shape((*array.shape, 2)))


def cast(x: Value, y: Value) -> Value:
    """`` `int∨y ``: y as integers, and likewise `` `float ``, `` `char `` and `` `sym ``."""
    which, array = array_of(x), array_of(y)
    require(which.size == 1 and not is_nested(which) and not is_nested(array), "domain")
    require((wanted := names_in(which)[0]) in ("int", "float", "char", "sym"), "domain")
    if array.dtype.kind == "O":
        if wanted == "sym":
            return array
        array = np.empty(0, CHARACTER) if is_null(array) else array_of(unpack(array))
    if array.dtype.kind == "U" and wanted in ("char", "sym"):
        return (pack if wanted == "sym" else normal)(array)
    array = codes_of(array) if array.dtype.kind == "U" else array
    if wanted == "float":
        return normal(array.astype(np.float64))
    if array.dtype.kind == "f":
        require((np.abs(array) < 2.0**63).all(), "domain", "the number is too large for an integer")
        array = np.asarray(np.copysign(np.floor(np.abs(array) + 0.5), array))
    if wanted == "int":
        return normal(array.astype(np.int64))
    return (pack if wanted == "sym" else normal)(characters_for(array.astype(np.int64)))

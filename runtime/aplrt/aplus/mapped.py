"""Mapped files, as `np.memmap`. Those of 32-bit and big-endian machines can only be read."""

from __future__ import annotations

import math
import os
from typing import Any, NamedTuple

import numpy as np

from ..values import Array, Value, string_of
from .encoding import codes_of
from .errors import error, require
from .values import MAX_RANK, NULL, array_of, is_symbolic, names_in, one_whole

# A count of references, the type, the rank, the size, nine lengths, and the room for items.
_WORDS = 5 + MAX_RANK
_DTYPES = (np.dtype("<i8"), np.dtype("<f8"), np.dtype("S1"))
_MODES: tuple[Any, ...] = ("r", "r+", "c")


def is_mapped(value: Value) -> bool:
    return isinstance(value, np.memmap)


def stored_form(array: Array) -> Array:
    if array.dtype.kind != "U":
        return array
    require(codes_of(array).max(initial=0) < 256, "domain", "a mapped file holds only bytes")
    return codes_of(array).astype(np.uint8).view("S1")


def _path(name: Value) -> str:
    array = array_of(name)
    require(
        array.dtype.kind == "U" or (is_symbolic(array) and array.size == 1),
        "type",
        "a file's name is needed",
    )
    path = string_of(array) if array.dtype.kind == "U" else names_in(array)[0]
    return path if "." in os.path.basename(path) else f"{path}.m"


class _Layout(NamedTuple):
    word: np.dtype[Any]
    header: list[int]

    @property
    def dtype(self) -> np.dtype[Any]:
        return (self.word, np.dtype(self.word.str[0] + "f8"), np.dtype("S1"))[self.header[1]]


def _is_sound(layout: _Layout, size: int) -> bool:
    words = layout.header
    if not (
        len(words) == _WORDS and words[0] == 0 and 0 <= words[1] <= 2 and 0 <= words[2] <= MAX_RANK
    ):
        return False
    lengths, needed = words[4 : 4 + words[2]], words[3] * layout.dtype.itemsize
    is_whole = size >= layout.word.itemsize * _WORDS + needed
    return is_whole and min(lengths, default=0) >= 0 and math.prod(lengths) == words[3]


def _layout(path: str) -> _Layout:
    try:
        for word in map(np.dtype, ("<i8", "<i4", ">i4", ">i8")):
            layout = _Layout(word, np.fromfile(path, word, _WORDS).tolist())
            if _is_sound(layout, os.path.getsize(path)):
                return layout
    except (OSError, ValueError) as failure:
        raise error("domain", f"{path}: {getattr(failure, 'strerror', failure)}") from None
    raise error("domain", f"{path} is not a mapped file")


def _header(path: str) -> list[int]:
    """That of a file which is to be changed."""
    layout = _layout(path)
    require(
        layout.word == _DTYPES[0],
        "domain",
        f"{path} is from another machine; read it, and write it anew",
    )
    return layout.header


def _write_header(path: str, words: list[int]) -> None:
    item_bytes = math.prod(words[5 : 4 + words[2]]) * _DTYPES[words[1]].itemsize
    with open(path, "r+b") as file:
        file.write(np.array(words, "<i8").tobytes())
        file.truncate(8 * _WORDS + words[-1] * item_bytes + 8)


def _mapping(path: str, mode: Any) -> Value:
    layout = _layout(path)
    _, _, rank, _, *lengths = _header(path) if mode == "r+" else layout.header
    try:
        return np.memmap(
            path, layout.dtype, mode, layout.word.itemsize * _WORDS, tuple(lengths[:rank])
        )
    except OSError as failure:
        raise error("domain", f"{path}: {failure.strerror}") from None


def map_in(y: Value) -> Value:
    """``⌶y``: the array in a file, to read."""
    return _mapping(_path(y), "r")


def map_file(x: Value, y: Value) -> Value:
    """``x⌶y``: with x of 0, 1 or 2, map the file y to read, write, or change privately.

    With a name on the left, write y to that file.
    """
    if array_of(x).dtype.kind in "if":
        require(0 <= (mode := one_whole(x, "domain")) <= 2, "domain")
        return _mapping(_path(y), _MODES[mode])
    path, array = _path(x), array_of(y)
    require(array.dtype.kind != "O", "type", "a mapped file holds numbers or characters")
    lengths = [*array.shape, *[0] * (MAX_RANK - array.ndim)]
    words = [
        0,
        "ifU".index(array.dtype.kind),
        array.ndim,
        array.size,
        *lengths,
        (*array.shape, 1)[0],
    ]
    try:  # a new file, since the old one may be mapped
        with open(f"{path}!", "wb") as file:
            file.write(np.array(words, "<i8").tobytes() + stored_form(array).tobytes() + bytes(8))
        os.replace(f"{path}!", path)
    except OSError as failure:
        raise error("domain", f"{path}: {failure.strerror}") from None
    return NULL


def _with_count(words: list[int], count: int) -> list[int]:
    return [*words[:3], count * math.prod(words[5 : 4 + words[2]]), count, *words[5:]]


def appended_to_file(array: Any, added: Array) -> Value:
    require(array.mode == "r+", "domain", "the mapped file is not open for writing")
    words = _header(path := str(array.filename))
    require(words[4] + len(added) <= words[-1], "maxitems", "see _items")
    _write_header(path, _with_count(words, words[4] + len(added)))
    longer = _mapping(path, "r+")
    longer[words[4] :] = stored_form(added)
    return longer


def items_of_file(x: Value, y: Value) -> Value:
    """``_items{x;y}``: make room for x items in the file y, and give how many it had room for."""
    count, words = one_whole(x, "length"), _header(path := _path(y))
    require(words[2], "rank")
    if count >= 0:
        _write_header(path, [*_with_count(words, min(count, words[4]))[:-1], count])
    return words[-1]

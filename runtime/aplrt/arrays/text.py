"""Text, mostly long and ASCII, cut up and searched by Python's own string methods."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Collection, Iterable

import numpy as np

from ..values import FEW, Array, CharVector, Value, ascii_codes, normalize, text, texts

_MANY = 256


def _run_lengths(is_separator: Array) -> Array:
    """Of the runs before, between and after the separators."""
    return np.diff(np.flatnonzero(is_separator), prepend=-1, append=len(is_separator)) - 1


def _single_runs(codes: Array | None, separator: str, keeps_empty: bool) -> Array | None:
    """Which runs have one character; `None` if that cannot be told from the codes."""
    if codes is None:
        return None
    edges = np.ones(len(codes) + 2, bool)
    is_separator = np.equal(codes, ord(separator), out=edges[1:-1])
    if not ((edges[:-2] & edges[2:]) > is_separator).any():
        return np.zeros(0, np.int64)
    lengths = _run_lengths(is_separator)
    return np.flatnonzero((lengths if keeps_empty else lengths[lengths > 0]) == 1)


def runs(string: str, separator: str) -> Array:
    """The text between the separators, without the empty runs."""
    singles = _single_runs(codes := ascii_codes(string), separator, keeps_empty=False)
    if separator == " " and codes is not None and codes.min() >= ord(" "):
        return texts(string.split(), singles)  # which never makes the empty runs
    pieces = string.split(separator)
    return texts(pieces if all(pieces) else list(filter(None, pieces)), singles)


def with_nuls(string: Value, mask: Array, at: bool) -> str | None:
    """With a NUL wherever the mask has that value, if the text has none of its own."""
    if type(string) is not str or len(string) < 2 or not string.isascii() or "\0" in string:
        return None
    if mask.dtype.kind != "b" or mask.shape != (len(string),):
        return None
    return (np.frombuffer(string.encode(), np.uint8) * (mask != at)).tobytes().decode()


def kept_runs(string: Value, mask: Array) -> Array | None:
    """The runs that a mask keeps, if there are any."""
    marked = with_nuls(string, mask, at=False)
    return runs(marked, "\0") if marked and np.count_nonzero(mask) else None


def fields(string: str, separator: str) -> Array:
    """The text after each separator."""
    singles = _single_runs(ascii_codes(string), separator, keeps_empty=True)
    pieces = string.split(separator)
    del pieces[0]
    return texts(pieces, None if singles is None else singles[singles > 0] - 1)


def _pool(string: Value, pool: Value) -> bytes | None:
    is_text = type(string) is str and len(string) > _MANY and isinstance(pool, str)
    return pool.encode("ascii", "ignore") if is_text and string.isascii() else None


def found_in(string: Value, pool: Value) -> Array | None:
    if type(string) is str and 1 < len(string) <= FEW and isinstance(pool, str):
        return np.array([each in pool for each in string])
    if (codes := _pool(string, pool)) is None:
        return None
    table = np.zeros(256, bool)
    table[np.frombuffer(codes, np.uint8)] = True
    return np.frombuffer(bytearray(string, "ascii").translate(table.tobytes()), bool)


def are_plain(strings: Value) -> bool:
    """Among these, as not with a `CharVector`, Python's equality is APL's."""
    return type(strings) is list and operator.countOf(map(type, strings), str) == len(strings)


def are_texts(items: list[Value]) -> bool:
    """Joining them is much the quickest test."""
    try:
        for at in range(0, len(items), 4096):
            "".join(items[at : at + 4096])
    except TypeError:
        return False
    return True


def strings_found_in(strings: Value, pool: Value) -> Array | None:
    """For a long list, such as a caller may give. It need never be made an array."""
    if not (type(strings) is list and len(strings) > _MANY and type(strings[0]) is str):
        return None
    if type(pool) is np.ndarray and pool.dtype.kind == "O":
        pool = pool.ravel().tolist()
    if type(pool) is not list or not (known := distinct_strings(pool, in_order=False)):
        return None
    if 1 in map(len, known):  # Python takes a character and a vector of one to be equal
        is_fit = are_plain(pool) and are_plain(strings)
    else:
        is_fit = are_texts(strings)
    return np.frombuffer(bytearray(map(known.__contains__, strings)), bool) if is_fit else None


def strings_kept(strings: Value, pool: Value, are_found: bool) -> Value:
    """``X∩Y`` or ``X~Y``, likewise, unless nothing is left."""
    if (mask := strings_found_in(strings, pool)) is None:
        return None
    kept = list(itertools.compress(strings, (mask == are_found).tobytes()))
    return normalize(kept) if kept else None


def are_told_apart(distinct: Collection[Value], items: Iterable[Value]) -> bool:
    """Whether all are text. Python must not have taken a character for a vector of one."""
    if not set(map(type, distinct)) <= {str, CharVector}:
        return False
    vectors = 1 in map(len, distinct) and operator.countOf(map(type, items), CharVector)
    return not vectors or vectors == operator.countOf(map(len, items), 1)


def distinct_strings(value: Value, in_order: bool = True) -> Collection[str] | None:
    """`None` unless it is a vector of texts, no two of which Python could confuse."""
    is_array = type(value) is np.ndarray and value.ndim == 1 and value.dtype.kind == "O"
    if not ((is_array or type(value) is list) and len(value) and isinstance(value[0], str)):
        return None
    try:
        distinct = dict.fromkeys(value) if in_order else set(value)
    except TypeError:  # an item that is an array
        return None
    return distinct if are_told_apart(distinct, value) else None


def with_none_of(string: Value, pool: Value) -> str | None:
    if type(string) is str and len(string) <= FEW and isinstance(pool, str):
        return text("".join([each for each in string if each not in pool])) if string else None
    codes = _pool(string, pool)
    return None if codes is None else text(string.encode().translate(None, codes).decode())


def places_in(alphabet: Value, string: Value, origin: int) -> Array | None:
    if _pool(string, alphabet) is None or not 1 < len(alphabet) < 255:
        return None
    places = (alphabet.find(chr(code)) % (len(alphabet) + 1) + origin for code in range(256))
    return np.frombuffer(string.encode().translate(bytes(places)), np.uint8).astype(np.int64)

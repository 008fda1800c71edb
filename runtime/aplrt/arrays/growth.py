"""Extending an array again and again, at a cost that does not grow with its size."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Sequence

import numpy as np

from ..errors import LengthError, RankError, within_limits
from ..values import (
    CHARACTER,
    FEW,
    NESTED,
    Array,
    Value,
    common_dtype,
    from_items,
    is_short,
    normal,
    normalize,
    text,
    to_array,
)
from .nesting import enclose
from .stores import extended, is_unshared, with_number, with_one_more
from .structure import catenate, catenate_first

_SHORTEST_GROWN = 64
_ndarray = np.ndarray


class Enclosed(tuple[Value]):
    """An enclosure that a specialised loop has gathered, in a form that is cheaper to make."""

    __slots__ = ()


def _as_cells(array: Value, piece: Value, along_rows: bool) -> Array | None:
    """The piece as major cells of the array's own type, if it can be that."""
    if type(array) is not _ndarray or array.size < _SHORTEST_GROWN or to_array(array) is not array:
        return None
    cells = to_array(piece)
    if array.ndim > 1 and not along_rows or array.dtype == CHARACTER and array.ndim == 1:
        return None
    if cells.ndim == array.ndim - 1:
        cells = cells[np.newaxis]
    if cells.ndim != array.ndim or cells.shape[1:] != array.shape[1:] or not cells.size:
        return None
    if cells.dtype == array.dtype and array.dtype.kind != "c":
        return cells
    model, cells = common_dtype([array[:1], cells])
    return (
        cells
        if model.dtype == array.dtype and (array.dtype.kind != "c" or array[0].imag.any())
        else None
    )


def _numbers_in(array: Value, pieces: Sequence[Value], along_rows: bool) -> Array | None:
    """Tuples of real numbers, which are what a specialised loop gathers, as major cells."""
    shape = to_array(array).shape
    parts = [each if type(each) is tuple else (each,) for each in pieces]
    items = list(itertools.chain.from_iterable(parts))
    if not (items and {int, float}.issuperset(map(type, items))):
        return None
    if len(shape) < 2:
        return to_array(items)
    is_fit = along_rows and {(length,) for length in map(len, parts)} == {shape[1:]}
    return to_array(items).reshape(len(parts), -1) if is_fit else None


def _joined_at_once(array: Value, pieces: Sequence[Value], along_rows: bool) -> Value | None:
    kinds = set(map(type, pieces))
    if tuple in kinds and (numbers := _numbers_in(array, pieces, along_rows)) is not None:
        return catenate_first(array, numbers)
    if not along_rows or to_array(array).ndim < 2:
        if kinds <= {int, float}:
            return catenate(array, pieces) if to_array(array).ndim < 2 else None
        if all(issubclass(kind, str) for kind in kinds):
            return (
                catenate(array, text("".join(pieces)))
                if to_array(array).ndim < 2 and any(pieces)
                else None
            )
    first, parts = to_array(array), list(map(to_array, pieces))
    if first.ndim == 1 and {(part.shape, part.dtype) for part in parts} == {((), NESTED)}:
        return catenate(array, np.fromiter(map(_ndarray.item, parts), NESTED, len(parts)))
    if along_rows and first.ndim == 2 and {part.shape for part in parts} == {first.shape[1:]}:
        if first.shape[1] and all(dtype.kind in "bif" for dtype in {part.dtype for part in parts}):
            return catenate_first(array, np.concatenate(parts).reshape(len(parts), -1))
    rank = max(first.ndim, 1) if along_rows else 1
    cells = [part[np.newaxis] if part.ndim == rank - 1 else part for part in parts]
    if first.ndim > rank or any(
        part.ndim != rank or part.shape[1:] != first.shape[1:] for part in cells
    ):
        return None
    cells = [part for part in cells if part.size]
    return catenate_first(array, normal(np.concatenate(common_dtype(cells)))) if cells else None


def _as_items(items: list[Value]) -> Array:
    """Many tuples of one length and type become the rows of one array."""
    if len(items) > FEW and set(map(type, items)) == {tuple} and len(set(map(len, items))) == 1:
        numbers = list(itertools.chain.from_iterable(items))
        if set(map(type, numbers)) in ({float}, {int}):
            if (flat := np.array(numbers)).dtype.kind == np.dtype(type(numbers[0])).kind:
                return np.fromiter(flat.reshape(len(items), -1), NESTED, len(items))
    return from_items(list(map(normalize, items)))


@within_limits
def _appended(is_alone: bool, array: Value, pieces: Sequence[Value], along_rows: bool) -> Value:
    if Enclosed in (kinds := set(map(type, pieces))):
        if len(kinds) == 1 and to_array(array).ndim < 2:
            return catenate(array, _as_items([item for (item,) in pieces]))
        pieces = [enclose(each[0]) if type(each) is Enclosed else each for each in pieces]
    if kinds == {int} and len(pieces) <= FEW and is_short(array) and array.dtype.kind == "i":
        return to_array([*array.tolist(), *pieces])
    if len(pieces) == 1 and (cells := _as_cells(array, pieces[0], along_rows)) is not None:
        return extended(array, cells, is_alone)
    if not along_rows and type(array) is _ndarray and array.ndim == 2 and array.dtype.kind in "if":
        columns = [e if type(e) in (int, float, tuple) else to_array(e).T for e in pieces]
        with contextlib.suppress(LengthError, RankError):  # which would name the wrong shapes
            return _appended(False, array.T, columns, along_rows=True).T
    if len(pieces) > 1 and (joined := _joined_at_once(array, pieces, along_rows)) is not None:
        return joined
    return functools.reduce(catenate_first if along_rows else catenate, pieces, array)


def append(*given: Value) -> Value:
    """``A,←Y`` as ``A = append(A, Y)``, for any number of Ys. It keeps room for more.

    >>> append([1, 2], 3, [4, 5])
    array([1, 2, 3, 4, 5])
    """
    if len(given) == 2 and isinstance(given[0], str) and isinstance(given[1], str):
        return text(given[0] + given[1])
    if (
        len(given) == 2
        and type(given[0]) is _ndarray
        and (longer := with_number(*given)) is not None
    ):
        return longer
    if len(given) == 2 and is_short(given[0]) and (longer := with_one_more(*given)) is not None:
        return longer
    return _appended(type(given[0]) is _ndarray and is_unshared(given), given[0], given[1:], False)


def append_rows(*given: Value) -> Value:
    """``A⍪←Y`` as ``A = append_rows(A, Y)``: `append`, along the first axis.

    >>> append_rows(np.zeros((0, 2), int), [1, 2], [3, 4]).tolist()
    [[1, 2], [3, 4]]
    """
    return _appended(type(given[0]) is _ndarray and is_unshared(given), given[0], given[1:], True)


def extend(*given: Value) -> Value:
    """``A = extend(A, pieces)``: `append` each of a list that a loop has gathered.

    >>> extend([1, 2], [3, [4, 5]])
    array([1, 2, 3, 4, 5])
    """
    return _appended(type(given[0]) is _ndarray and is_unshared(given), given[0], given[1], False)

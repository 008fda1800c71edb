"""Changing and extending an array again and again, at a cost that does not grow with its size.

Nothing that can be seen changes: memory is reused only where no other array shares it.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from ..calling import Function, as_dyadic, is_pervasive, value_of
from ..errors import within_limits
from ..values import (
    CHARACTER,
    FEW,
    NESTED,
    Array,
    Value,
    common_dtype,
    from_items,
    is_short,
    is_simple_scalar,
    is_vector,
    normal,
    normalize,
    text,
    to_array,
)
from .assignment import amend, amend_item, changes
from .indexing import block_of, index, line_of, locate
from .nesting import enclose
from .stores import extended, fits, is_unshared, with_number
from .structure import catenate, catenate_first

_SHORTEST_GROWN = 64
_ndarray = np.ndarray
_ITEMS = {np.dtype(kind).char: kind for kind in (int, float)}


class Enclosed(tuple[Value]):
    """An enclosure that a specialised loop has gathered, in a form that is cheaper to make."""

    __slots__ = ()


def _position(array: Array, subscripts: tuple[Value, ...], origin: int) -> tuple[int, ...] | None:
    if len(subscripts) != array.ndim:
        return None
    position = []
    for subscript, length in zip(subscripts, array.shape, strict=False):
        is_whole = type(subscript) is int or (type(subscript) is float and subscript.is_integer())
        if not (is_whole and 0 <= subscript - origin < length):
            return None
        position.append(int(subscript) - origin)
    return tuple(position)


def _stored_in(line: Array, value: Value, by: Function | None) -> bool:
    """Change a row, a column or a block, if the array's type can stay."""
    new = to_array(value)
    if new.shape not in (line.shape, ()) or new.dtype.kind not in "bif" or not line.size:
        return False
    if line.dtype.kind not in "if":
        return False
    if by is not None:
        if not is_pervasive(by):
            return False
        new = to_array(by(line, value))
    if is_fit := new.dtype.kind in ("bif" if line.dtype.kind == "f" else "bi"):
        line[:] = new
    return is_fit


def update(*given: Value, to: Value, by: Function | None = None, origin: int = 1) -> Value:
    """``A[I;J]←Y`` as ``A = update(A, I, J, to=Y)``: `amend`, but reusing A's memory if it can.

    The result must be assigned to the variable that was passed.

    >>> v = np.arange(3)
    >>> v = update(v, 1, to=9)
    >>> v
    array([9, 1, 2])
    """
    if type(given[0]) is _ndarray and is_unshared(given) and to_array(array := given[0]) is array:
        if by is None and len(given) == 2 and type(at := given[1]) is int and array.ndim == 1:
            if type(to) is _ITEMS.get(array.dtype.char) and -(2**63) < to < 2**63:
                if 0 <= at - origin < len(array):
                    array[at - origin] = to
                    return array
        if (line := line_of(array, given[1:], origin)) is not None and _stored_in(line, to, by):
            return array
        if (key := block_of(array, given[1:], origin)) and _stored_in(array[key], to, by):
            return array
        position = _position(array, given[1:], origin)
        if position is not None and type(to) in (int, float) and array.dtype.kind != "O":
            if by is not None:
                item = normalize(
                    value_of(as_dyadic(by)(index(array, *given[1:], origin=origin), to))
                )
                if not is_simple_scalar(item):
                    return amend(array, *given[1:], to=_enclosed(item), origin=origin)
                to, by = item, None
            if fits(array, to):
                array[position] = to
                return array
        elif (positions := locate(array, given[1:], origin)) is not None:
            return _stored(array, *changes(array, positions, to_array(to), by))
    elif type(given[0]) is _ndarray and (key := block_of(given[0], given[1:], origin)):
        if _stored_in((changed := to_array(given[0]).copy())[key], to, by):
            return changed
    result = amend(*given, to=to, by=by, origin=origin)
    return result.copy() if type(result) is _ndarray and result.base is not None else result


def _enclosed(item: Value) -> Array:
    return np.fromiter((item,), NESTED, 1).reshape(())


@within_limits
def _stored(array: Array, positions: Array, values: Array) -> Value:
    if array.dtype.kind == "b" and values.dtype.kind == "i" and not (values & ~1).any():
        values = values.astype(bool)
    if positions.size == 0:
        return array
    target, values = common_dtype([array, values])
    if target.flags.c_contiguous:  # which is much the quicker
        target.reshape(-1)[positions] = values
    else:
        target.put(positions, values)
    # Only a simple new item can leave a nested array simple, or a complex one real.
    is_settled = target.dtype.kind in "bif" and target.ndim
    return target if is_settled else normal(target)


def update_item(*given: Value, to: Value, by: Function | None = None, origin: int = 1) -> Value:
    """``(I⊃A)←Y`` as ``A = update_item(A, I, to=Y)``: `amend_item`, reusing A's memory if it can.

    >>> v = np.arange(3)
    >>> v = update_item(v, 1, to=9)
    >>> v
    array([9, 1, 2])
    """
    if is_vector(given[0]) and type(given[1]) is int and is_unshared(given):
        if 0 <= (position := given[1] - origin) < len(array := given[0]):
            old = int(array[position]) if array.dtype.kind == "b" else array.item(position)
            if by is not None:  # `append` keeps room for more
                to = append(old, to) if by is catenate else value_of(as_dyadic(by)(old, to))
            to, by = normalize(to), None
            if fits(array, to):
                array[position] = to
                return array
    result = amend_item(*given, to=to, by=by, origin=origin)
    return result.copy() if type(result) is _ndarray and result.base is not None else result


def copy(y: Value) -> Value:
    """A function's own copy of an argument, which `update` may then change in place.

    >>> copy([1, 2])
    array([1, 2])
    """
    value = y if y is None or callable(y) else normalize(y)
    return value.copy() if type(value) is _ndarray else value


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


@within_limits
def _appended(is_alone: bool, array: Value, pieces: Sequence[Value], along_rows: bool) -> Value:
    if Enclosed in (kinds := set(map(type, pieces))):
        if len(kinds) == 1 and to_array(array).ndim < 2:
            return catenate(array, from_items([normalize(item) for (item,) in pieces]))
        pieces = [enclose(each[0]) if type(each) is Enclosed else each for each in pieces]
    if kinds == {int} and len(pieces) <= FEW and is_short(array) and array.dtype.kind == "i":
        return to_array([*array.tolist(), *pieces])
    if len(pieces) == 1 and (cells := _as_cells(array, pieces[0], along_rows)) is not None:
        return extended(array, cells, is_alone)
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

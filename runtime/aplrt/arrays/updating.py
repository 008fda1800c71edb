"""Changing an array again and again, at a cost that does not grow with its size.

Nothing that can be seen changes: memory is reused only where no other array shares it.
"""

from __future__ import annotations

import numpy as np

from ..calling import Function, as_dyadic, is_pervasive, value_of
from ..errors import within_limits
from ..operators.substitution import at
from ..values import (
    CHARACTER,
    Array,
    Value,
    characters,
    code_points,
    common_dtype,
    enclosure,
    is_simple_scalar,
    is_vector,
    normal,
    normalize,
    to_array,
)
from .assignment import amend, amend_item, amend_selection, changes
from .growth import append
from .indexing import block_of, enclosed_place, line_of, locate, select
from .stores import ITEM_TYPES, fits, is_unshared
from .structure import catenate

_ndarray = np.ndarray


def _position(array: Array, subscripts: tuple[Value, ...], origin: int) -> tuple[int, ...] | None:
    if len(subscripts) != array.ndim:
        subscripts = enclosed_place(subscripts)
    if len(subscripts) != array.ndim:
        return None
    position, lengths = [], iter(array.shape)
    for subscript in subscripts:
        is_whole = type(subscript) is int or (type(subscript) is float and subscript.is_integer())
        if not (is_whole and 0 <= subscript - origin < next(lengths)):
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


def _stored_whole(array: Array, position: tuple[int, ...], value: Value) -> bool:
    """Put an enclosed array in a nested one, or a character among characters."""
    if array.dtype == CHARACTER and array.ndim > 1 and type(value) is str and len(value) == 1:
        code_points(array)[position] = ord(value)
        return True
    is_enclosure = type(value) is _ndarray and not value.ndim and to_array(value) is value
    if (
        is_fit := is_enclosure
        and value.dtype.kind == array.dtype.kind == "O"
        and fits(array, value.item())
    ):
        array[position] = value.item()
    return is_fit


def _stored_as_row(array: Array, subscripts: tuple[Value, ...], value: Value, origin: int) -> bool:
    """Put a text in a row of a character matrix."""
    match subscripts:
        case int(row), rest if rest is ... and type(value) is str and array.dtype == CHARACTER:
            if array.shape[1:] == (len(value),) and 0 <= row - origin < len(array):
                array[row - origin] = characters(value)
                return True
    return False


def _with_character(
    string: str, *indices: Value, to: Value, by: Function | None, origin: int
) -> str:
    """Empty, unless one character takes the place of another."""
    if by is not None or len(indices) != 1 or type(indices[0]) is not int or len(string) < 2:
        return ""
    is_fit = type(to) is str and len(to) == 1 and 0 <= (place := indices[0] - origin) < len(string)
    return string[:place] + to + string[place + 1 :] if is_fit else ""


def _in_place(
    array: Array, subscripts: tuple[Value, ...], to: Value, by: Function | None, origin: int
) -> Value:
    """`None` if the subscripts reach into items."""
    if (position := _position(array, subscripts, origin)) is None:
        if by is None and _stored_as_row(array, subscripts, to, origin):
            return array
        part = line_of(array, subscripts, origin)
        if part is None and (key := block_of(array, subscripts, origin)):
            part = array[key]
        if part is not None and _stored_in(part, to, by):
            return array
    elif type(to) in (int, float) and array.dtype.kind in "bif":
        if by is not None:
            to, by = normalize(value_of(as_dyadic(by)(+array.item(position), to))), None
            to = to if is_simple_scalar(to) else enclosure(to)
        if fits(array, to):
            array[position] = to
            return array
    elif by is None and _stored_whole(array, position, to):
        return array
    if (positions := locate(array, subscripts, origin)) is None:
        return None
    if by is None and type(to) in (int, float) and array.ndim == 1 and fits(array, to):
        array[positions] = to
        return array
    return _stored(array, *changes(array, positions, to_array(to), by))


def _owning(result: Value) -> Value:
    """A view could never be changed in place."""
    return result.copy() if type(result) is _ndarray and result.base is not None else result


def _takes_as_row(array: Array, row: Array) -> bool:
    is_alike = array.dtype == row.dtype and array.dtype in ITEM_TYPES
    return is_alike and array.ndim == 2 and array.shape[1:] == row.shape


def update(*given: Value, to: Value, by: Function | None = None, origin: int = 1) -> Value:
    """``A[I;J]←Y`` as ``A = update(A, I, J, to=Y)``: `amend`, but reusing A's memory if it can.

    The result must be assigned to the variable that was passed.

    >>> v = np.arange(3)
    >>> v = update(v, 1, to=9)
    >>> v
    array([9, 1, 2])
    """
    is_alone = type(given[0]) is _ndarray and is_unshared(given)
    if is_alone and by is None and len(given) == 2 and type(index := given[1]) is int:
        if type(to) is ITEM_TYPES.get((array := given[0]).dtype) and array.ndim == 1:
            if 0 <= index - origin < len(array) and -(2**63) < to < 2**63:
                array[index - origin] = to
                return array
    if is_alone and by is None and len(given) == 3 and given[2] is ... and type(to) is _ndarray:
        if _takes_as_row(array := given[0], to) and type(index := given[1]) is int:
            if 0 <= index - origin < len(array):
                array[index - origin] = to
                return array
    if is_alone and to_array(array := given[0]) is array:
        if (result := _in_place(array, given[1:], to, by, origin)) is not None:
            return result
    elif type(given[0]) is str and (new := _with_character(*given, to=to, by=by, origin=origin)):
        return new
    elif type(given[0]) is _ndarray and (key := block_of(given[0], given[1:], origin)):
        if _stored_in((changed := to_array(given[0]).copy())[key], to, by):
            return changed
    return _owning(amend(*given, to=to, by=by, origin=origin))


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
            if by is not None:  # `append` keeps room for more
                old = int(array[position]) if array.dtype.kind == "b" else array.item(position)
                to = append(old, to) if by is catenate else value_of(as_dyadic(by)(old, to))
            to, by = normalize(to), None
            if fits(array, to):
                array[position] = to
                return array
    return _owning(amend_item(*given, to=to, by=by, origin=origin))


def update_cells(*given: Value, to: Value, origin: int = 1) -> Value:
    """``(I⌷A)←Y`` as ``A = update_cells(A, I, to=Y)``, reusing A's memory if it can.

    >>> v = np.arange(3)
    >>> v = update_cells(v, 1, to=9)
    >>> v
    array([9, 1, 2])
    """
    is_alone = type(given[0]) is _ndarray and is_unshared(given)
    array, places = given
    if is_alone and (indices := to_array(places)).dtype.kind == "i" and indices.ndim <= 1:
        if (result := _in_cell(array, indices.ravel().tolist(), to, origin)) is not None:
            return result
    return _owning(amend_selection(array, lambda a: select(places, a, origin=origin), to=to))


def update_at(*given: Value, to: Value, origin: int = 1) -> Value:
    """``A←Y@I⊢A`` as ``A = update_at(A, I, to=Y)``, reusing A's memory if it can.

    >>> v = np.arange(3)
    >>> v = update_at(v, 1, to=9)
    >>> v
    array([9, 1, 2])
    """
    is_alone = type(given[0]) is _ndarray and is_unshared(given)
    array, places = given
    if is_alone and type(places) is int and type(to) in (int, float):
        if (result := _in_cell(array, [places], to, origin)) is not None:
            return result
    return _owning(at(to, places, origin=origin)(array))


def _in_cell(array: Array, indices: list[int], value: Value, origin: int) -> Value:
    """Change the cell of real numbers at some leading indices, or give `None`."""
    if to_array(array) is not array or array.dtype.kind not in "bif" or not array.size:
        return None
    shape, new = array.shape[len(indices) :], to_array(value)
    if len(indices) > array.ndim or new.dtype.kind not in "bif" or new.shape not in (shape, ()):
        return None
    return _in_place(array, (*indices, *[...] * len(shape)), value, None, origin)


def copy(y: Value) -> Value:
    """A function's own copy of an argument, which `update` may then change in place.

    >>> copy([1, 2])
    array([1, 2])
    """
    value = y if y is None or callable(y) else normalize(y)
    return value.copy() if type(value) is _ndarray else value

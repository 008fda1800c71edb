"""``⎕DR``: the type that Dyalog would store an array in, and arrays as the bytes of a type."""

from __future__ import annotations

import numpy as np

from ..arguments import integer_list
from ..errors import DomainError, LengthError, NonceError, within_limits
from ..values import CHARACTER, Array, Value, code_points, normal, to_array, vector

BOOLEAN, CLASSIC, POINTER = 11, 82, 326
_CHARACTERS = {80: "u1", 160: "<u2", 320: "<u4"}
_NUMBERS = {BOOLEAN: "?", 83: "i1", 163: "<i2", 323: "<i4", 645: "<f8", 1289: "<c16"}


def dtype_for(code: int) -> np.dtype[np.generic]:
    if code in (1287, CLASSIC):
        raise NonceError(f"data type {code} is not supported")
    if code not in _CHARACTERS | _NUMBERS:
        raise DomainError(f"{code} is not a data type")
    return np.dtype((_CHARACTERS | _NUMBERS)[code])


def _converted(array: Array, code: int) -> tuple[Array, Array]:
    """The items in the type's dtype, and which of them it holds exactly."""
    dtype, is_text = dtype_for(code), array.dtype.kind == "U"
    if array.dtype.kind == "O" or is_text != (code in _CHARACTERS):
        return np.zeros(array.shape, dtype), np.zeros(array.shape, np.bool_)
    numbers = code_points(array) if is_text else array
    with np.errstate(all="ignore"):
        result = (numbers if dtype.kind == "c" else numbers.real).astype(dtype)
    return result, result == numbers


def _as_array(stored: Array, code: int) -> Array:
    if code not in _CHARACTERS:
        if not np.isfinite(stored).all():
            raise DomainError("the bits are not a finite number")
        return to_array(stored.astype(stored.dtype.newbyteorder("=")))
    if stored.size and stored.max() > 0x10FFFF:
        raise DomainError("the bits are not a character")
    return stored.astype(np.uint32).view(CHARACTER)


def data_type(y: Value) -> int:
    """``⎕DR Y``: the code of the narrowest of Dyalog's types that holds the array.

    >>> data_type([0, 1]), data_type(300), data_type("abc")
    (11, 163, 80)
    """
    array = to_array(y)
    if array.dtype.kind == "O":
        return POINTER
    if array.size == 0:
        return 80 if array.dtype.kind == "U" else 83
    codes = _CHARACTERS if array.dtype.kind == "U" else _NUMBERS
    return next((code for code in codes if _converted(array, code)[1].all()), 645)


def to_bytes(array: Array, code: int) -> bytes:
    stored, fits = _converted(array, code)
    if not fits.all():
        raise DomainError(f"the array does not fit data type {code}")
    return (np.packbits(stored.ravel()) if code == BOOLEAN else stored).tobytes()


def from_bytes(data: bytes, code: int) -> Array:
    if code == BOOLEAN:
        return np.unpackbits(np.frombuffer(data, np.uint8)).astype(np.bool_)
    dtype = dtype_for(code)
    return _as_array(np.frombuffer(data, dtype, len(data) // dtype.itemsize), code)


def _bits(code: int) -> int:
    return 1 if code == BOOLEAN else 8 * dtype_for(code).itemsize


def _reinterpreted(array: Array, code: int) -> Array:
    if (own := data_type(array)) == code:
        return array
    if POINTER in (own, code):
        raise DomainError("a nested or mixed array has no other representation")
    *frame, length = array.shape or (1,)
    count, spare = divmod(length * _bits(own), _bits(code))
    if spare:
        raise LengthError(f"the last axis is not a whole number of items of type {code}")
    return from_bytes(to_bytes(array, own), code).reshape(*frame, count)


@within_limits
def reinterpret(x: Value, y: Value) -> Value:
    """``X ⎕DR Y``: read the bits of Y as type X. With two types, then convert to the second.

    >>> reinterpret(83, "HK")
    array([72, 75])
    """
    codes, array = integer_list(x), to_array(y)
    if len(codes) == 1:
        return normal(_reinterpreted(array, codes[0]))
    if len(codes) != 2:
        raise LengthError("one or two data types are needed")
    array = np.atleast_1d(_reinterpreted(array, codes[0]) if codes[0] else array)
    stored, fits = _converted(array, codes[1])
    stored[~fits] = ord(" ") if codes[1] in _CHARACTERS else 0
    return vector(_as_array(stored, codes[1]), fits)

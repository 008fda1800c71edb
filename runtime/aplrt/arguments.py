"""Checks on the arguments that primitives share: numbers, counts, truth values and axes."""

from __future__ import annotations

import cmath
import math

import numpy as np

from .errors import DomainError, LengthError, RankError
from .values import DEFAULT_TOLERANCE, FEW, Array, Value, is_nested, items_of, string_of, to_array


def numbers(array: Array) -> Array:
    """The array, which must be simple and numeric unless it is empty."""
    if array.dtype.kind in "bifc":
        return array
    if array.size == 0:
        return np.zeros(array.shape, np.int64)
    raise DomainError("numbers are needed")


def has_finite_sum(array: Array) -> bool:
    """The quickest proof that numbers are all finite. False proves nothing."""
    if array.dtype.kind not in "fc":
        return False
    if array.size <= FEW:
        return cmath.isfinite(sum(array.ravel().tolist()))
    if array.dtype.kind == "c" and array.flags.c_contiguous and array.size > 4096:
        array = array.view(array.real.dtype)  # which NumPy adds several times as fast
    return array.size > 4096 and cmath.isfinite(np.einsum(array, range(array.ndim), ()))


def without_nan(array: Array) -> Array:
    """Python can supply a NaN, which APL has no way to compare."""
    if array.dtype.kind in "fc" and not has_finite_sum(array) and np.count_nonzero(np.isnan(array)):
        raise DomainError("NaN is not a number")
    return array


def reals(array: Array) -> Array:
    """The array, which must be real to within tolerance."""
    array = numbers(array)
    if array.dtype.kind != "c":
        return array
    if (np.abs(array.imag) > DEFAULT_TOLERANCE * np.abs(array.real)).any():
        raise DomainError("real numbers are needed")
    return array.real


def _nearest_reals(array: Array) -> Array:
    """A complex number is whole if its tolerant floor and ceiling meet, as in the ISO standard."""
    from .scalar.rounding import ceiling, floor  # which import this module

    low = to_array(floor(array))
    is_near = np.abs(array - low) < 10 * DEFAULT_TOLERANCE  # they also meet at 0.3J¯0.3
    return reals(np.where(is_near & (low == to_array(ceiling(array))), low, array))


def integers(value: Value) -> Array:
    """The value as int64; each item must be whole to within tolerance."""
    array = numbers(to_array(value))
    if array.dtype.kind == "c":
        array = _nearest_reals(array)
    if array.dtype.kind != "f":
        return array.astype(np.int64, copy=False)
    whole = np.rint(array)
    size = np.abs(whole)
    if not (size < 2.0**63).all():
        raise DomainError("the number is too large for a count or an index")
    if (np.abs(array - whole) > DEFAULT_TOLERANCE * np.maximum(1, size)).any():
        raise DomainError("whole numbers are needed")
    return np.asarray(whole, np.int64)


def booleans(array: Array) -> Array:
    if array.dtype.kind == "b":
        return array
    whole = integers(array)
    if (whole & ~1).any():
        raise DomainError("only 0 and 1 are allowed")
    return whole.astype(np.bool_)


def non_negative(array: Array) -> Array:
    if array.size and array.min() < 0:
        raise DomainError("negative numbers are not allowed")
    return array


def at_most_vector(array: Array) -> Array:
    """A scalar or vector, as a vector."""
    if array.ndim > 1:
        raise RankError(f"a scalar or a vector is needed, not rank {array.ndim}")
    return array.reshape(-1)


def integer_list(value: Value) -> list[int]:
    if type(value) is int and abs(value) < 2**63:
        return [value]
    return integers(at_most_vector(to_array(value))).tolist()


def single(array: Array) -> Array:
    if array.size != 1:
        raise LengthError(f"one item is needed, not {array.size}")
    return array


def one_integer(value: Value) -> int:
    return int(integers(single(to_array(value))).item())


def axis_number(axis: Value, rank: int) -> int:
    """One axis, counted from 0. `None` is the last. A scalar counts as a vector."""
    rank = max(rank, 1)
    if axis is None:
        return rank - 1
    number = one_integer(axis)
    if not 0 <= number < rank:
        raise RankError("invalid axis")
    return number


def axis_list(axes: Value, rank: int) -> list[int]:
    """Distinct axes, counted from 0."""
    chosen = integer_list(axes)
    if len(set(chosen)) != len(chosen) or not all(0 <= axis < rank for axis in chosen):
        raise RankError("invalid axis")
    return chosen


def new_axis(axis: Value) -> int | None:
    """Where a fractional axis puts a new one, or `None` if `axis` is not a fraction."""
    if axis is None:
        return None
    array = reals(to_array(axis))
    if array.size != 1 or array.item() == math.floor(array.item()):
        return None
    return math.ceil(array.item())


def text_argument(y: Value) -> str:
    array = to_array(y)
    if array.ndim > 1:
        raise RankError("a character vector is needed")
    if array.dtype.kind != "U" and array.size:
        raise DomainError("a character vector is needed")
    return string_of(array) if array.size else ""


def texts_argument(value: Value) -> list[str]:
    """A character vector, or a vector of them."""
    array = to_array(value)
    if array.ndim > 1:
        raise RankError("text must be a vector, or a vector of vectors")
    return list(map(text_argument, items_of(array))) if is_nested(array) else [text_argument(array)]

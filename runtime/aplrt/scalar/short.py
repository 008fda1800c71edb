"""Scalar functions of real arrays in one NumPy call, where blocks and threads would not repay.

Each is named after the general kernel that it stands for, and returns `None` to leave it to that.
"""

from __future__ import annotations

import contextvars
import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import has_finite_sum
from ..values import FEW, Array, Value
from .deferred import LARGE
from .tolerance import equal_range

_KINDS: dict[Any, str] = {np.dtype(bool): "b", np.dtype(np.int64): "i", np.dtype(float): "f"}
# Entering a copy of this costs a tenth of what `np.errstate` does.
QUIET = contextvars.Context()
QUIET.run(np.seterr, all="ignore")
Short = Callable[..., Array | None]


def _kind(value: Value) -> str:
    """Upper case for a single number, and empty for anything unfit."""
    if type(value) is np.ndarray:
        return _KINDS.get(value.dtype, "") if 0 < value.size < 65536 * FEW and value.ndim else ""
    if type(value) is int:
        return "I" if -(2**53) < value < 2**53 else ""
    return "F" if type(value) is float and -1e300 < value < 1e300 else ""


def _kinds(x: Value, y: Value) -> str:
    kinds = _kind(x) + _kind(y)
    if len(kinds) < 2 or kinds.isupper() or (kinds.islower() and x.shape != y.shape):
        return ""
    return kinds


def unspread(array: Array) -> Array:
    """A broadcast array, with each axis that only repeats cut to one item."""
    if 0 not in array.strides:
        return array
    cut = array[tuple(slice(None if stride else 1) for stride in array.strides)]
    return cut.reshape(()) if cut.size == 1 else cut


def all_bits(integers: Array) -> int:
    """A bound from one pass, unless some are negative. Then it is too, and often found at once."""
    ends = integers.item(0) | integers.item(-1) | integers.item(integers.size // 2)
    return -1 if ends < 0 else int(np.bitwise_or.reduce(integers, None))


def greatest_magnitude(numbers: Array) -> Any:
    """NaN if there is one. On a short array, these methods cost far less than a reduction."""
    return max(numbers.item(numbers.argmax()), -numbers.item(numbers.argmin()))


def size_bound(integers: Value) -> int:
    """At least the greatest magnitude, and less than twice that."""
    if type(integers) is int:
        return abs(integers)
    if integers.dtype.kind == "b":
        return 1
    if 4 < integers.size <= 128 * FEW:
        return greatest_magnitude(integers)
    if integers.size > FEW:
        integers = unspread(integers)
        bits = all_bits(integers)
        return bits if bits >= 0 else max(int(integers.max()), -int(integers.min()))
    return max(map(abs, (integers if integers.ndim == 1 else integers.ravel()).tolist()))


def is_finite(value: Value) -> bool:
    if type(value) is not np.ndarray or value.dtype.kind != "f":
        return True
    if FEW < value.size <= 8192 and value.ndim == 1:  # too short for BLAS to start threads
        if math.isfinite(QUIET.copy().run(value.dot, value)):
            return True
    return has_finite_sum(value) or np.count_nonzero(np.isfinite(value)) == value.size


def _is_flat(value: Value) -> bool:
    return type(value) is not np.ndarray or value.flags.c_contiguous


def _on_floats(function: np.ufunc, x: Value, y: Value) -> Array | None:
    if (x if type(x) is np.ndarray else y).size >= 8 * LARGE and _is_flat(x) and _is_flat(y):
        from ..fast.single_steps import applied

        if (shared := applied(function, x, y)) is not None:
            return shared
    result = QUIET.copy().run(function, x, y)
    return result if is_finite(result) else None


def _arithmetic(function: np.ufunc, bound: Callable[[int, int], int]) -> Short:
    def short(x: Value, y: Value) -> Array | None:
        if "f" in (kinds := _kinds(x, y)) or "F" in kinds:
            return _on_floats(function, x, y)
        if not kinds or bound(size_bound(x), size_bound(y)) >= 2**62:
            return None
        return function(x, y, dtype=np.int64) if "b" in kinds else function(x, y)

    return short


def _quotient(x: Value, y: Value, division: int) -> Array | None:
    return _on_floats(np.divide, x, y) if _kinds(x, y) else None


def _extreme(function: np.ufunc, x: Value, y: Value) -> Array | None:
    return result if _kinds(x, y) and is_finite(result := function(x, y)) else None


def _residue(x: Value, y: Value, tolerance: float) -> Array | None:
    if (kinds := _kinds(x, y)) and (y if kinds[1].islower() else x).size >= LARGE:
        return None  # division is slow enough for threads
    if kinds == "Ii":
        return y % x if x > 0 and max(x, size_bound(y)) * tolerance < 1 else None
    is_exact = kinds in ("iI", "ii") and max(size_bound(x), size_bound(y)) * tolerance < 1
    return y % x if is_exact and np.count_nonzero(x > 0) == x.size else None


def _are_apart_or_same(x: Array, y: Array, tolerance: float) -> bool:
    if x.size > FEW // 4:
        if x.size >= LARGE or "b" in (x.dtype.kind, y.dtype.kind):
            return False
        if not ((size := greatest_magnitude(x)) < 9e15 and greatest_magnitude(y) < 9e15):
            return False
        gaps = np.abs(x - y)
        return np.count_nonzero(gaps > 4 * tolerance * size) == np.count_nonzero(gaps != 0)
    for a, b in zip(x.ravel().tolist(), y.ravel().tolist(), strict=True):
        if not (
            -9e15 < a < 9e15 and (a == b or abs(a - b) > 4 * tolerance * abs(a)) and b - b == 0
        ):
            return False
    return True


def _power(x: Value, y: Value) -> Array | None:
    if type(y) is int and y == 2 and _kind(x) in ("i", "f"):
        return SHORT["_multiply"](x, x)
    if "f" not in (kinds := _kinds(x, y)).lower() or (x if kinds[0].islower() else y).size >= LARGE:
        return None
    # NaN*0 and 1*NaN are 1.
    return _on_floats(np.power, x, y) if is_finite(x) and is_finite(y) else None


def _of_floats(function: np.ufunc, y: Value) -> Array | None:
    if _kind(y) not in ("i", "f") or y.size >= LARGE // 4:
        return None
    return result if is_finite(result := QUIET.copy().run(function, y)) else None


def _absolute(y: Value) -> Array | None:
    is_fit = size_bound(y) < 2**62 if (kind := _kind(y)) == "i" else kind == "f" and is_finite(y)
    return np.abs(y) if is_fit else None


def _not(y: Value) -> Array | None:
    return ~y if _kind(y) == "b" else None


def _rounding(function: Callable[[float], int]) -> Short:
    def short(y: Value, tolerance: float) -> Array | None:
        if _kind(y) != "f" or y.size >= LARGE or tolerance > 1e-13:
            return None
        if y.ndim != 1 or len(y) > FEW // 2:
            if not (size := greatest_magnitude(y)) < 1e10:
                return None
            whole = np.floor(y) if function is math.floor else np.ceil(y)
            is_clear = greatest_magnitude(y - whole) < 1 - 2 * tolerance * (1 + size) - 2e-16
            return whole.astype(np.int64) if is_clear else None
        items, sign = y.tolist(), 1 if function is math.floor else -1
        is_clear = all([-1e10 < each < 1e10 and sign * each % 1 < 0.99 for each in items])
        return np.array([*map(function, items)]) if is_clear else None

    return short


def _comparison(function: Any, mirrored: Any) -> Short:
    def short(x: Value, y: Value, tolerance: float) -> Array | None:
        compare = function
        if (kinds := _kinds(x, y))[:1].isupper():
            compare, kinds, x, y = mirrored, kinds[::-1], y, x
        if not kinds or kinds[1] == "f" or kinds in ("fi", "fb"):
            return compare(x, y) if kinds and _are_apart_or_same(x, y, tolerance) else None
        if "f" not in kinds and "F" not in kinds:
            # Beside one modest integer, tolerance reaches no other.
            return compare(x, y) if 2 * size_bound(y) * tolerance < 1 else None
        if not is_finite(x):
            return None
        low, high = equal_range(float(y), tolerance)
        if compare is np.equal:
            return (x >= low) & (x <= high)
        if compare is np.not_equal:
            return (x < low) | (x > high)
        return compare(x, low if compare in (np.less, np.greater_equal) else high)

    return short


def _logic(function: np.ufunc, x: Value, y: Value, tolerance: float) -> Array | None:
    return function(x, y) if _kinds(x, y) == "bb" else None


COMPARISONS = {
    "same_scalars": (np.equal, np.equal),
    "_not_equal": (np.not_equal, np.not_equal),
    "_less": (np.less, np.greater),
    "_less_equal": (np.less_equal, np.greater_equal),
    "_greater": (np.greater, np.less),
    "_greater_equal": (np.greater_equal, np.less_equal),
}
SHORT: dict[str, Short] = {
    "_add": _arithmetic(np.add, int.__add__),
    "_subtract": _arithmetic(np.subtract, int.__add__),
    "_multiply": _arithmetic(np.multiply, int.__mul__),
    "quotient": _quotient,
    "_minimum": functools.partial(_extreme, np.minimum),
    "_maximum": functools.partial(_extreme, np.maximum),
    "_residue": _residue,
    "_power": _power,
    "_exp": functools.partial(_of_floats, np.exp),
    "_log": functools.partial(_of_floats, np.log),
    "_absolute": _absolute,
    "_not": _not,
    "_floor": _rounding(math.floor),
    "_ceiling": _rounding(math.ceil),
    **{name: _comparison(*both) for name, both in COMPARISONS.items()},
    "_lcm": functools.partial(_logic, np.logical_and),
    "_gcd": functools.partial(_logic, np.logical_or),
}

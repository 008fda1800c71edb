"""Whole-array reductions and scans for particular primitives, along the last axis.

Each takes a non-empty simple numeric array, and returns `None` if it does not apply.
"""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import reals, without_nan
from ..calling import Function
from ..scalar import arithmetic, comparison, logic
from ..scalar.deferred import LARGE
from ..scalar.pervasion import finite, inexact, is_exact
from ..scalar.short import QUIET, size_bound
from ..values import MAX_INTEGER, Array

Fold = Callable[[Array], Array | None]

# Up to this size floats are added in Dyalog's order. Larger sums are pairwise, which is
# faster and more accurate, and can differ in the last digits.
ORDERED_SUM_LIMIT = 4096
SHORT_ROW = 16


def _along_rows(function: np.ufunc, array: Array, dtype: Any = None) -> Array:
    if array.ndim > 1 or len(array) < 8 * LARGE or array.dtype.kind not in "if":
        return function.reduce(array, -1, dtype)
    from ..fast.single_steps import reduced

    return reduced(function, array)


def _total(operation: np.ufunc, array: Array) -> Array:
    if array.size > ORDERED_SUM_LIMIT:
        if operation is np.add and array.shape[-1] < 128 and array.flags.c_contiguous:
            return finite(np.einsum("...i->...", array))  # much the quicker on short rows
        return finite(
            _along_rows(operation, array) if operation is np.add else operation.reduce(array, -1)
        )
    ordered = array if array.ndim == 1 else array[..., ::-1]
    return finite(operation.accumulate(ordered, -1)[..., -1])


def _reduced(function: np.ufunc, array: Array, dtype: Any = None) -> Array:
    """For a function whose result does not depend on the order."""
    if array.size < LARGE or array.shape[-1] > SHORT_ROW or not array.flags.c_contiguous:
        return _along_rows(function, array, dtype)
    from ..fast.moving import short_rows

    rows = array.reshape(-1, array.shape[-1])
    return short_rows(function, rows, dtype or array.dtype).reshape(array.shape[:-1])


def _sums_fit(array: Array) -> bool:
    if not is_exact(array):
        return False
    if size_bound(array) * array.shape[-1] <= MAX_INTEGER:
        return True
    return bool(np.abs(array.cumsum(-1, np.float64)).max() < 2.0**62)


def _sum(array: Array) -> Array:
    if array.ndim == 1 and array.dtype.kind == "b":
        return np.array(np.count_nonzero(array))
    return _reduced(np.add, array, np.int64) if _sums_fit(array) else _total(np.add, inexact(array))


def _running_sum(array: Array) -> Array:
    if _sums_fit(array):
        return array.cumsum(-1, np.int64)
    return _checked_at_end(finite, inexact(array).cumsum(-1))


def _running_extreme(function: np.ufunc, array: Array) -> Array:
    if array.ndim > 1 or len(array) < LARGE:
        return _checked_at_end(without_nan, function.accumulate(reals(array), -1))
    from ..fast.moving import running_extreme

    return _checked_at_end(without_nan, running_extreme(function, reals(array)))


def _checked_at_end(check: Callable[[Array], Array], scanned: Array) -> Array:
    """An infinity or a NaN in a scan lasts to its end."""
    check(scanned[..., -1:])
    return scanned


def _alternated(array: Array) -> Array:
    odd = arithmetic.negate(array[..., 1::2]) if array.shape[-1] > 1 else array[..., :0]
    result = array.astype(np.result_type(array, odd, np.int64))
    result[..., 1::2] = odd
    return result


def _alternating_sum(array: Array) -> Array | None:
    """Floats keep APL's order at any length, since the terms cancel."""
    if is_exact(array):
        return _sum(_alternated(array))
    if array.shape[-1] <= 64:
        return None
    return finite(np.add.accumulate(_alternated(array)[..., ::-1], -1)[..., -1])


def _product(array: Array) -> Array:
    estimate = _total(np.multiply, inexact(array))
    fits = is_exact(array) and np.abs(estimate).max() < 2.0**62
    return array.prod(-1, np.int64) if fits else estimate


def _running_product(array: Array) -> Array:
    estimate = _checked_at_end(finite, inexact(array).cumprod(-1))
    fits = is_exact(array) and np.abs(estimate).max() < 2.0**62
    return array.cumprod(-1, np.int64) if fits else estimate


def _as_booleans(array: Array) -> Array | None:
    if array.dtype.kind == "b":
        return array
    ones = array == 1
    return ones if (ones | (array == 0)).all() else None


@functools.cache
def truth_table(function: Function) -> Array:
    return np.array([[function(x, y) for y in (0, 1)] for x in (0, 1)], np.bool_)


def _boolean_scan(function: Function, array: Array) -> Array | None:
    """With its left argument fixed, a Boolean function is a constant, a negation or nothing.

    So a prefix's value is its first constant, or else its last item, after the negations
    that come before that.
    """
    bits = _as_booleans(array)
    if bits is None:
        return None
    if_zero, if_one = (np.where(bits, row[1], row[0]) for row in truth_table(function).T)
    negates, constant = if_zero & ~if_one, if_zero == if_one
    flipped = np.logical_xor.accumulate(negates, -1) ^ negates
    stop = constant.argmax(-1, keepdims=True)
    settled = constant.any(-1, keepdims=True) & (np.arange(bits.shape[-1]) > stop)
    return np.where(settled, np.take_along_axis(if_zero ^ flipped, stop, -1), bits ^ flipped)


def _boolean_fold(function: Function, array: Array) -> Array | None:
    scanned = _boolean_scan(function, array)
    return None if scanned is None else scanned[..., -1]


def _until(wanted: bool, bits: Array, axis: int) -> Array:
    """``∨\\`` or ``∧\\``: the wanted value, from where it first occurs."""
    if bits.ndim > 1:
        return (np.logical_or if wanted else np.logical_and).accumulate(bits, axis)
    result, at = np.full(len(bits), not wanted), bits.argmax() if wanted else bits.argmin()
    result[at:] = bits[at]
    return result


def _first_only(bits: Array, axis: int) -> Array:
    result, at = np.zeros(bits.shape, np.bool_), bits.argmax(axis, keepdims=True)
    np.put_along_axis(result, at, np.take_along_axis(bits, at, axis), axis)
    return result


def _on_booleans(operation: Callable[..., Array]) -> Fold:
    def fold(array: Array) -> Array | None:
        bits = _as_booleans(array)
        return None if bits is None else operation(bits, -1)

    return fold


def _or_gcd(logical: Callable[..., Array], gcd: Callable[..., Array]) -> Fold:
    def fold(array: Array) -> Array | None:
        if (bits := _as_booleans(array)) is not None:
            return logical(bits, -1)
        return gcd(array, -1) if is_exact(array) and array.min() >= 0 else None

    return fold


_BOOLEAN = (
    logic.nand,
    logic.nor,
    comparison.less,
    comparison.less_equal,
    comparison.equal,
    comparison.greater_equal,
    comparison.greater,
)

REDUCTIONS: dict[Function, Fold] = {
    arithmetic.add: _sum,
    arithmetic.subtract: _alternating_sum,
    arithmetic.multiply: _product,
    arithmetic.maximum: lambda array: without_nan(_reduced(np.maximum, reals(array))),
    arithmetic.minimum: lambda array: without_nan(_reduced(np.minimum, reals(array))),
    logic.logical_and: _on_booleans(lambda bits, _: _reduced(np.logical_and, bits)),
    logic.logical_or: _or_gcd(lambda bits, _: _reduced(np.logical_or, bits), np.gcd.reduce),
    comparison.not_equal: _on_booleans(np.logical_xor.reduce),
    **{function: functools.partial(_boolean_fold, function) for function in _BOOLEAN},
}

SCANS: dict[Function, Fold] = {
    arithmetic.add: _running_sum,
    arithmetic.subtract: lambda array: _running_sum(_alternated(array)),
    arithmetic.multiply: _running_product,
    arithmetic.maximum: functools.partial(_running_extreme, np.maximum),
    arithmetic.minimum: functools.partial(_running_extreme, np.minimum),
    logic.logical_and: _on_booleans(functools.partial(_until, False)),
    logic.logical_or: _or_gcd(functools.partial(_until, True), np.gcd.accumulate),
    comparison.not_equal: _on_booleans(np.logical_xor.accumulate),
    **{function: functools.partial(_boolean_scan, function) for function in _BOOLEAN},
    comparison.less: _on_booleans(_first_only),
}


def of_few(function: Function, items: list[Any]) -> int | float | None:
    """The commonest reductions of a short vector, in Python."""
    if function is arithmetic.add and type(items[0]) is not float:
        return total if abs(total := sum(items)) < 2**53 and max(items) < 2**53 else None
    if function is arithmetic.add:
        # The builtin compensates for rounding, which APL does not.
        return functools.reduce(operator.add, items, 0) if sum(map(abs, items)) < 2**53 else None
    if function is arithmetic.multiply and math.prod(abs(each) + 1.0 for each in items) < 2**53:
        return +math.prod(items)
    if type(items[0]) is bool and function in (logic.logical_and, logic.logical_or):
        return int((all if function is logic.logical_and else any)(items))
    if function is not arithmetic.maximum and function is not arithmetic.minimum:
        return None
    extreme = max if function is arithmetic.maximum else min
    return +extreme(items) if math.isfinite(sum(items)) else None


def of_vector(function: Function, vector: Array) -> int | float | None:
    """The commonest reductions of a vector of real numbers, without the work of axes."""
    kind = vector.dtype.kind
    if function is arithmetic.maximum or function is arithmetic.minimum:
        extreme = vector.item(
            vector.argmax() if function is arithmetic.maximum else vector.argmin()
        )
        return +extreme if extreme == extreme else None
    if kind == "b" and function in (arithmetic.add, logic.logical_and, logic.logical_or):
        count = int(np.count_nonzero(vector))
        needed = len(vector) if function is logic.logical_and else 1
        return count if function is arithmetic.add else int(count >= needed)
    if function is not arithmetic.add or len(vector) > ORDERED_SUM_LIMIT:
        return None
    if kind == "i":
        return int(np.add.reduce(vector)) if size_bound(vector) * len(vector) < 2**62 else None
    total = QUIET.copy().run(np.add.accumulate, vector).item(-1)
    return total if math.isfinite(total) else None

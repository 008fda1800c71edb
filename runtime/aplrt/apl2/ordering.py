"""GNU APL's order for all arrays: by rank, then shape, then items, with characters first."""

from __future__ import annotations

import functools

import numpy as np

from ..arrays import ordering as common
from ..errors import DomainError, within_limits
from ..scalar.comparison import close, equal
from ..values import Array, Value, is_simple_scalar, items_of, to_array
from .settings import TOLERANCE


def _key(item: Value) -> tuple[int, float, float]:
    return (0, ord(item), 0) if isinstance(item, str) else (1, item.real, item.imag)


def compared(x: Value, y: Value, tolerance: float) -> int:
    """¯1, 0 or 1, for two items."""
    if (is_simple := is_simple_scalar(x)) != is_simple_scalar(y):
        return -1 if is_simple else 1
    if is_simple:
        return 0 if equal(x, y, tolerance=tolerance) else -1 if _key(x) < _key(y) else 1
    left, right = to_array(x), to_array(y)
    if left.shape != right.shape:
        return -1 if (left.ndim, left.shape) < (right.ndim, right.shape) else 1
    if not left.size and (is_text := left.dtype.kind == "U") != (right.dtype.kind == "U"):
        return -1 if is_text else 1
    return _first_difference(items_of(left), items_of(right), tolerance)


def _first_difference(xs: list[Value], ys: list[Value], tolerance: float) -> int:
    return next(filter(None, (compared(*pair, tolerance) for pair in zip(xs, ys, strict=True))), 0)


def _has_near_ties(array: Array, tolerance: float) -> bool:
    distinct = np.unique(array)
    return bool(close(distinct[1:], distinct[:-1], tolerance).any())


def _with_ties_joined(vector: Array, tolerance: float) -> Array | None:
    """Floats that are exactly equal wherever these are tolerantly so, if there can be such."""
    ordered = np.sort(vector)
    with np.errstate(all="ignore"):
        gaps, reach = np.diff(ordered), 2 * tolerance * max(-ordered[0], ordered[-1])
    near = np.flatnonzero((gaps > 0) & ~(gaps > reach))
    if not (near := near[close(ordered[near], ordered[near + 1], tolerance)]).size:
        return vector
    lower, upper = ordered[near], ordered[near + 1]
    starts = np.flatnonzero(np.r_[True, lower[1:] != upper[:-1]])
    least = lower[starts].repeat(np.diff(starts, append=len(near)))
    if not close(least, upper, tolerance).all():  # a chain, whose ends differ
        return None
    at = np.searchsorted(upper, vector).clip(max=len(near) - 1)
    return np.where(upper[at] == vector, least[at], vector)


@within_limits
def _graded(y: Value, sign: int, origin: int, tolerance: float) -> Value:
    array = to_array(y)
    if array.dtype.kind == "c":
        raise DomainError("complex numbers cannot be graded")
    is_plain = array.dtype.kind in "biU"
    if array.dtype.kind == "f" and array.ndim == 1 and array.size:
        joined = _with_ties_joined(array, tolerance)
        array, is_plain = (array, False) if joined is None else (joined, True)
    elif array.dtype.kind == "f":
        is_plain = not _has_near_ties(array, tolerance)
    if is_plain or not (array.ndim and array.size):
        return (common.grade_up if sign > 0 else common.grade_down)(array, origin=origin)
    rows = [items_of(row) for row in array.reshape(len(array), -1)]
    key = functools.cmp_to_key(lambda a, b: sign * _first_difference(rows[a], rows[b], tolerance))  # type: ignore[call-overload]
    return np.array(sorted(range(len(rows)), key=key)) + origin


def grade_up(y: Value, *, origin: int = 1, tolerance: float = TOLERANCE) -> Value:
    """``⍋Y``: the indices that sort Y. Shorter items come first, and comparison is tolerant.

    >>> grade_up(["Adam", "Zoo"])
    array([2, 1])
    """
    return _graded(y, 1, origin, tolerance)


def grade_down(y: Value, *, origin: int = 1, tolerance: float = TOLERANCE) -> Value:
    """``⍒Y``: the indices that sort Y the other way.

    >>> grade_down([1, "a"])
    array([1, 2])
    """
    return _graded(y, -1, origin, tolerance)

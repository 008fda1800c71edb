"""Inner and outer product."""

from __future__ import annotations

import _thread
import math

import numpy as np

from ..arrays import few
from ..calling import Derived, Function, as_dyadic, is_pervasive
from ..errors import LengthError, within_limits
from ..scalar.arithmetic import add, multiply
from ..scalar.comparison import equal
from ..scalar.deferred import LARGE, Deferred, forced, in_formulas, leaf
from ..scalar.logic import logical_and, logical_or
from ..scalar.pervasion import finite, inexact, is_exact, largest
from ..specialising import is_repeatable
from ..values import (
    FEW,
    Array,
    Value,
    check_shape,
    common_dtype,
    enclosure,
    items_of,
    normal,
    shape_text,
    to_array,
)
from .mapping import fast_paths, map_items
from .reduction import fold, reduced_in_blocks

# A general inner product works on blocks of about this many pairs.
_BLOCK = 2**18


def _outer(function: Function, x: Value, y: Value) -> Value:
    right, left = to_array(y), to_array(x)
    check_shape(left.shape + right.shape)
    is_real = left.dtype.kind in "bif" and right.dtype.kind in "bif"
    if is_real and left.ndim == right.ndim == 1 and 0 < len(right) <= 8 and len(left) >= LARGE:
        if is_pervasive(as_dyadic(function)):  # NumPy's inner loops are then long
            return map_items(function, [left, right[:, np.newaxis]]).T
    if is_real and left.ndim and right.ndim and 0 < left.size * right.size <= 32 * FEW:
        if is_pervasive(scalar := as_dyadic(function)):  # copies then cost less than views
            shape = left.shape + right.shape
            lefts, rights = left.repeat(right.size), right[np.newaxis].repeat(left.size, 0)
            return scalar(lefts.reshape(shape), rights.reshape(shape))
    return map_items(function, [left.reshape(left.shape + (1,) * right.ndim), right])


def outer(function: Function) -> Function:
    """``∘.f``: a table of the function between every item of X and every item of Y.

    >>> outer(multiply)([1, 2], [10, 20])
    array([[10, 20],
           [20, 40]])
    """
    return Derived("∘.", (function,), dyadic=_outer)


def outer_product(function: Function, x: Value, y: Value) -> Value:
    """``X∘.f Y`` inside a formula, where it is reduced a block at a time and never built whole.

    >>> outer_product(multiply, [1, 2], [10, 20]).tolist()
    [[10, 20], [20, 40]]
    """
    return outer(function)(x, y)


@in_formulas(outer_product, gives_deferred=True)
def deferred_outer(function: Function, x: Value, y: Value) -> Value:
    right, left = to_array(y), to_array(x)
    if left.size * right.size < LARGE:
        return outer_product(function, x, y)
    check_shape(shape := left.shape + right.shape)
    sides = left.reshape(left.shape + (1,) * right.ndim), right
    operands = tuple(leaf(np.broadcast_to(each, shape)) for each in sides)
    if getattr(as_dyadic(function), "defers", False):
        return as_dyadic(function)(*operands)
    is_real = all(each.dtype.kind in "bif" and np.isfinite(each).all() for each in sides)
    if is_real and (formula := fast_paths().noted(function, operands)):
        return formula
    if is_real and is_repeatable(function):
        return Deferred(_by_operand, operands, (function, _thread.allocate_lock()), shape)
    return outer_product(function, x, y)


def _by_operand(x: Array, y: Array, function: Function, turn: _thread.LockType) -> Array:
    """The kernel for any function. Python's code gains nothing from threads, so they take turns."""
    shape = np.broadcast_shapes(x.shape, y.shape)
    if (result := fast_paths().each(function, [x, y], shape)) is None:
        with turn:
            result = map_items(function, [x, y])
    return to_array(result)


def _in_blocks(combine: Function, pair: Function, rows: Array, columns: Array) -> Array | None:
    shape: tuple[int, ...] = (len(rows), rows.shape[1], len(columns))
    if math.prod(shape) < LARGE or not getattr(pair, "defers", False):
        return None
    if "O" in rows.dtype.kind + columns.dtype.kind:
        return None
    sides = [rows[:, :, np.newaxis], columns.T[np.newaxis]]
    if len(columns) == 1:
        shape, sides = shape[:2], [rows, columns]
    elif len(rows) == 1:
        shape, sides = columns.shape, [rows, columns]
    elif len(columns) < rows.shape[1] // 8:  # NumPy's inner loop is along the last axis
        shape, sides = (len(rows), *columns.shape), [
            rows[:, np.newaxis],
            np.ascontiguousarray(columns),
        ]
        return reduced_in_blocks(
            combine, pair(*(leaf(np.broadcast_to(s, shape)) for s in sides)), 2
        )
    else:
        sides[1] = np.ascontiguousarray(sides[1])
    return reduced_in_blocks(combine, pair(*(leaf(np.broadcast_to(s, shape)) for s in sides)), 1)


def _gathered_logic(combine: Function, pair: Function, xs: Array, ys: Array) -> Array | None:
    """``∨.f`` or ``∧.f`` of items that are large masks, in the memory of one result."""
    if combine not in (logical_or, logical_and) or not is_pervasive(pair) or ys.dtype.kind != "O":
        return None
    total, ufunc = None, np.logical_or if combine is logical_or else np.logical_and
    for x, y in zip(items_of(xs)[::-1], items_of(ys)[::-1], strict=True):
        if type(y) is not np.ndarray or y.size < LARGE or (mask := pair(x, y)).dtype.kind != "b":
            return None
        if total is None:
            total = mask if mask is not x and mask is not y and mask.base is None else mask.copy()
        elif mask.shape == total.shape:
            ufunc(total, mask, out=total)
        else:
            return None
    return total


def _same_texts(rows: Array, columns: Array) -> Array | None:
    """Each row and column as one of NumPy's strings."""
    if rows.dtype.kind + columns.dtype.kind != "UU" or min(rows.size, columns.size) == 0:
        return None
    strings = f"U{rows.shape[1]}"
    return np.ascontiguousarray(rows).view(strings) == np.ascontiguousarray(columns).view(strings).T


def _matrix_product(rows: Array, columns: Array) -> Array:
    bound = (
        largest(rows) * largest(columns) * rows.shape[1] if is_exact(rows, columns) else math.inf
    )
    if bound < 2**62 and 1 in (len(rows), len(columns)):  # converting would cost more than it saves
        return np.einsum("ik,jk->ij", rows, columns, dtype=np.int64)
    if bound < 2**24:
        return (rows.astype(np.float32) @ columns.astype(np.float32).T).astype(np.int64)
    with np.errstate(all="ignore"):
        estimate = finite(inexact(rows) @ inexact(columns).T)
    if bound < 2**53:
        return estimate.astype(np.int64)
    if bound < 2**100 and np.abs(estimate).max() < 2.0**62:
        return rows.astype(np.int64) @ columns.astype(np.int64).T
    return estimate


@within_limits
def _inner(combine: Function, pair: Function, x: Value, y: Value) -> Value:
    right, left = np.atleast_1d(to_array(y)), np.atleast_1d(to_array(x))
    count = len(right) if left.size == 1 else left.shape[-1]
    if right.size != 1 and len(right) != count:
        raise LengthError(f"shapes {shape_text(left.shape)} and {shape_text(right.shape)}")
    shape = left.shape[:-1] + right.shape[1:]
    check_shape(shape)
    height, width = math.prod(left.shape[:-1]), math.prod(right.shape[1:])
    rows = np.broadcast_to(left.reshape(height, left.shape[-1]), (height, count))
    columns = np.broadcast_to(right.reshape(len(right), width).T, (width, count))
    combine, pair = as_dyadic(combine), as_dyadic(pair)
    numeric = rows.dtype.kind in "bifc" and columns.dtype.kind in "bifc"
    if combine is add and pair is multiply and numeric:
        return normal(_matrix_product(rows, columns).reshape(shape))
    if min(height, width) > 2 and height * columns.size >= LARGE:
        from ..fast import matrices

        if (result := matrices.inner(combine, pair, rows, columns)) is not None:
            return normal(result.reshape(shape))
    if (combine, pair) == (
        logical_or,
        logical_and,
    ) and rows.dtype.kind == columns.dtype.kind == "b":
        return normal((rows.astype(np.float32) @ columns.astype(np.float32).T > 0).reshape(shape))
    if (combine, pair) == (logical_and, equal) and (
        found := _same_texts(rows, columns)
    ) is not None:
        return normal(found.reshape(shape))
    if not shape and (mask := _gathered_logic(combine, pair, rows[0], columns[0])) is not None:
        return enclosure(mask)
    if (result := _in_blocks(combine, pair, rows, columns)) is not None:
        return normal(result.reshape(shape))
    step = max(1, _BLOCK // max(1, columns.size))
    blocks = [
        to_array(fold(combine, to_array(map_items(pair, [rows[at : at + step, None], columns]))))
        for at in range(0, max(1, height), step)
    ]
    return normal(np.concatenate(common_dtype(blocks)).reshape(shape), blocks[0])


def inner(combine: Function, pair: Function) -> Function:
    """``f.g``: pair each row of X with each column of Y by g, then reduce by f.

    >>> from aplrt import equal, logical_and
    >>> inner(logical_and, equal)("ab", "ab")
    1
    """
    return Derived(".", (combine, pair), dyadic=_inner)


def dot(x: Value, y: Value) -> Value:
    """``X+.×Y``: the matrix product.

    >>> dot([1, 2], [3, 4])
    11
    """
    product = few.product(x, y)
    return _inner(add, multiply, x, y) if product is None else product


def _weighted_totals(table: Deferred, weights: Array, axis: int) -> Array | None:
    from ..fast.groups import histogram

    if len(table.shape) != 2 or weights.shape != (table.shape[axis],):
        return None
    is_real = weights.dtype.kind == "f" and -1e290 < weights.min() <= weights.max() < 1e290
    if is_real and (totals := histogram(table, axis, weights)) is not None:
        return totals
    spread = leaf(np.broadcast_to(np.expand_dims(weights, 1 - axis), table.shape))
    is_number = weights.dtype.kind in "bif"
    return reduced_in_blocks(add, multiply(table, spread), axis) if is_number else None


@in_formulas(dot)
def deferred_dot(x: Value, y: Value) -> Value:
    """Between a table that is not yet computed and a vector, a block of the table at a time."""
    for table, other, axis in (x, y, 1), (y, x, 0):
        if type(table) is Deferred and type(other) is not Deferred:
            if (totals := _weighted_totals(table, to_array(other), axis)) is not None:
                return totals
    return dot(forced(x), forced(y))

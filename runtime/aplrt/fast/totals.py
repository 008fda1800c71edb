"""Reductions, scans and the like along one axis of many cells, or over many groups."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arguments import axis_number, without_nan
from ..arrays import selection
from ..calling import Function, is_pervasive
from ..operators import reduction
from ..operators.folds import ORDERED_SUM_LIMIT
from ..scalar import arithmetic
from ..scalar.deferred import LARGE
from ..scalar.pervasion import finite, largest
from ..values import Value, to_array
from .cells import Cells, Ragged, computed, is_batch, require, shape_of
from .ragged import running_totals


def _group_total(function: Function, y: Ragged) -> Cells:
    values = y.numbers
    if function is reduction.sum and values.dtype.kind == "f":
        return Cells(finite(y.groups.totals(values)), 1)
    if function is reduction.product and values.dtype.kind == "f":
        return exact(Cells(finite(y.groups.products(values)), 1))
    if function is reduction.product:
        products = finite(y.groups.products(values))
        require(np.abs(products).max() < 2**53)
        return Cells(products.astype(np.int64), 1)
    if function is reduction.sum:
        require(largest(values) * len(values) < 2**53)
        return Cells(y.groups.totals(values).astype(np.int64), 1)
    extreme = {reduction.max: np.maximum, reduction.min: np.minimum}
    if values.dtype.kind == "b":
        extreme |= {reduction.any: np.maximum, reduction.all: np.minimum}
    require(function in extreme)
    return Cells(y.groups.extremes(extreme[function], without_nan(values)), 1)


def along_axis(function: Function, *given: Value, axis: Value = None, **options: Value) -> Any:
    """For a function that works along one axis of its right argument."""
    *left, y = given
    if isinstance(y, Ragged) and not left and axis == 0 and len(y.values.shape) == 2:
        columns = (Ragged(each, y.groups) for each in computed(y.values).T)
        require(0 < y.values.shape[1] <= 64 and y.values.shape[0] > ORDERED_SUM_LIMIT)
        return Cells(np.stack([_group_total(function, each).array for each in columns], 1), 1)
    if isinstance(y, Ragged) and not left and axis in (None, 1) and len(y.values.shape) == 2:
        require(function in (*FUSED, reduction.product))
        require((rows := computed(y.values)).dtype.kind in "bif")
        by_row = Cells(to_array(function(rows)), 1)
        return Ragged(exact(by_row).array, y.groups)
    if isinstance(y, Ragged) and not left and axis in (None, 0):
        if function is reduction.cumsum:
            return running_totals(y)
        return _group_total(function, y)
    require(isinstance(y, Cells) and y.shape and not any(map(is_batch, left)))
    require(not left or function in _REPLICATES or not shape_of(left[0]))
    along = y.depth + axis_number(axis, len(y.shape))
    is_small = y.values.shape[-1] * np.prod(y.values.shape[:-1]) < LARGE
    values = y.values if function in FUSED and not is_small else y.array
    if function in (reduction.sum, reduction.product) and len(y.shape) == 1 and is_small:
        # Dyalog adds a vector from the left, and the rows of a matrix from the right.
        values = y.array[..., ::-1] if y.array.size <= ORDERED_SUM_LIMIT else values
    result = y.like(function(*left, values, axis=along, **options))
    return exact(result)


def exact(result: Cells) -> Cells:
    """If one call's integers overflowed, the others' became floats too."""
    array = result.array
    require(array.dtype.kind != "f" or not array.size or max(array.max(), -array.min()) < 2**53)
    return result


FUSED = (reduction.sum, reduction.max, reduction.min, reduction.all, reduction.any)
_REPLICATES = (selection.replicate, selection.replicate_first)
_NAMED = {arithmetic.add: reduction.sum, arithmetic.multiply: reduction.product}
_NAMED |= {arithmetic.maximum: reduction.max, arithmetic.minimum: reduction.min}


def derived(function: Any, *given: Value) -> Cells:
    """Reduce or scan."""
    require(is_pervasive(operand := function.operands[0]))
    if function.operator == "\\" and operand is arithmetic.add and isinstance(given[0], Ragged):
        return along_axis(reduction.cumsum, *given, **function.options)
    is_total = function.operator == "/" and len(given) == 1 and operand in _NAMED
    return along_axis(_NAMED[operand] if is_total else function, *given, **function.options)

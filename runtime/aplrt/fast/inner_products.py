"""Rules for the inner product of each call's arguments."""

from __future__ import annotations

import numpy as np

from ..calling import Function
from ..operators import products, reduction
from ..operators.folds import ORDERED_SUM_LIMIT
from ..scalar import arithmetic
from ..scalar.pervasion import finite, largest
from ..values import Value, to_array
from .cells import Cells, Ragged, is_batch, require, scalar, shape_of
from .totals import along_axis, derived, exact


def _matrix_products(x: Value, y: Value) -> Cells:
    first, shapes = next(filter(is_batch, (x, y))), (shape_of(x), shape_of(y))
    require(set(map(len, shapes)) <= {1, 2} and shapes[0][-1] == shapes[1][0] > 0)
    left, right = (each.array if is_batch(each) else to_array(each) for each in (x, y))
    require(set(kinds := left.dtype.kind + right.dtype.kind) <= set("bif"))
    require("f" in kinds or largest(left) * largest(right) * shapes[1][0] < 2**53)
    left = left if len(shapes[0]) == 2 else left[..., np.newaxis, :]
    right = right if len(shapes[1]) == 2 else right[..., np.newaxis]
    with np.errstate(all="ignore"):
        found = np.matmul(left, right, dtype=np.float64 if "f" in kinds else np.int64)
    return first.like(finite(found).reshape(first.frame + shapes[0][:-1] + shapes[1][1:]))


def dot(_: Function, x: Value, y: Value) -> Value:
    if isinstance(x, Ragged) and isinstance(y, Ragged):
        return along_axis(reduction.sum, scalar(arithmetic.multiply, x, y))
    if 2 in (len(shape_of(x)), len(shape_of(y))):
        return _matrix_products(x, y)
    require(len(shape_of(x)) == 1 and shape_of(x) == shape_of(y))
    if is_batch(x) and is_batch(y):
        if x.array.size > ORDERED_SUM_LIMIT and x.array.dtype.kind == y.array.dtype.kind == "f":
            return x.like(finite(np.einsum("...i,...i", x.array, y.array)))
        return along_axis(reduction.sum, scalar(arithmetic.multiply, x, y))
    cells, weights = (x, y) if is_batch(x) else (y, x)
    require(cells.array.dtype.kind in "bif" and to_array(weights).dtype.kind in "bif")
    return exact(cells.like(products.dot(cells.array, weights)))


def inner(combine: Function, pair: Function, x: Value, y: Value) -> Value:
    if (combine, pair) == (arithmetic.add, arithmetic.multiply):
        return dot(products.dot, x, y)
    require(len(shape_of(x)) == 1 and shape_of(x) == shape_of(y) and getattr(pair, "defers", False))
    return derived(reduction.reduce(combine), scalar(pair, x, y))

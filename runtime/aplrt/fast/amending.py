"""Indexed assignment and ``@``, in each call's own array."""

from __future__ import annotations

import math

import numpy as np

from ..arguments import booleans, integers
from ..arrays import indexing
from ..calling import Function, as_monadic, using
from ..values import Array, Shape, Value, common_dtype, to_array
from .cells import Cells, is_batch, require, shape_of, spread


def _simple(value: Value, frame: Shape, shape: Shape) -> Array:
    require((array := spread(value, frame, shape)).dtype.kind in "bifU")
    return array


def _places(shape: Shape, subscripts: tuple[Value, ...], origin: int) -> Array:
    """Which items of a cell are meant, in ravel order."""
    require(not any(map(is_batch, subscripts)))
    require(all(each is ... or to_array(each).dtype.kind in "bif" for each in subscripts))
    serials = np.arange(math.prod(shape)).reshape(shape)
    return to_array(indexing.index(serials, *subscripts, origin=origin))


def update(_: Function, y: Value, *subscripts: Value, to: Value, origin: int = 1) -> Cells:
    frame = next(filter(is_batch, (y, *subscripts, to))).frame
    require((shape := shape_of(y)) and 0 not in shape and subscripts)
    if len(shape) == len(subscripts) == 1 and is_batch(own := subscripts[0]):
        require(not shape_of(own))
        places = integers(own.array) - origin
        require(places.min() >= 0)
        where, chosen = (*np.indices(frame, sparse=True), places), ()
    else:
        places = _places(shape, subscripts, origin)
        require(0 < places.size == len(np.unique(places)))
        where, chosen = (..., places), places.shape
    old, new = common_dtype([_simple(y, frame, shape), _simple(to, frame, chosen)])
    require(old.dtype.kind != "O")
    (result := old.copy()).reshape(*frame, -1)[where] = new
    return Cells(result, len(frame))


def at(new: Value, where: Value, y: Value, frame: Shape, call: Function, origin: int) -> Cells:
    """`call` applies an operand to a batch."""
    require((shape := shape_of(y)) and 0 not in shape)
    if not callable(where):
        require(len(shape) == 1 and len(shape_of(where)) <= 1)
        if callable(new):
            new = call(new, call(using(indexing.index, origin=origin), y, where))
        return update(indexing.index, y, where, to=new, origin=origin)
    mask = call(where, y)
    require(shape_of(mask) == shape)
    if callable(new):  # which gets the chosen items as a vector
        require(getattr(as_monadic(new), "defers", False))
        new = call(as_monadic(new), y)
    else:
        require(not shape_of(new))
    sides = common_dtype([_simple(new, frame, shape), _simple(y, frame, shape)])
    require(sides[0].dtype.kind != "O")
    return Cells(np.where(booleans(spread(mask, frame, shape)), *sides), len(frame))

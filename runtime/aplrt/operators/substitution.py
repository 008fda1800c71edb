"""The at operator."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arguments import at_most_vector, booleans, integers
from ..arrays.assignment import amend, scatter
from ..arrays.indexing import gather, index
from ..arrays.positions import Positions
from ..arrays.stores import fits
from ..calling import Derived, Function, call, takes_no_left_argument, value_of
from ..errors import LengthError, RankError
from ..scalar.deferred import LARGE, Deferred, leaf
from ..values import (
    CHARACTER,
    Array,
    Shape,
    Value,
    code_points,
    is_nested,
    normal,
    shape_text,
    to_array,
)


def _new_items(new: Any, left: tuple[Value, ...], selected: Value) -> Array:
    """What replaces a selection. A lower rank gives one item to each of its cells."""
    if left and not callable(new):
        takes_no_left_argument()
    values = to_array(value_of(call(new, *left, selected)) if callable(new) else new)
    shape = to_array(selected).shape
    if values.ndim < len(shape) and values.shape == shape[: values.ndim]:
        return np.broadcast_to(
            values.reshape(values.shape + (1,) * (len(shape) - values.ndim)), shape
        )
    return values


def _mask(test: Function, y: Value, shape: Shape) -> Array:
    mask = booleans(to_array(value_of(call(test, y))))
    if mask.shape != shape[: mask.ndim]:
        error = LengthError if mask.ndim <= len(shape) else RankError
        raise error(f"a mask of shape {shape_text(mask.shape)} for shape {shape_text(shape)}")
    return mask


def _chosen(mask: Array, new: Array, old: Array) -> Array:
    if old.size >= LARGE:
        from ..fast import blocks, kernels

        choice = Deferred(kernels.chosen, (leaf(mask), leaf(new), leaf(old)), (), old.shape)
        if (result := blocks.in_one_pass(choice)) is not None:
            return result
    return np.where(mask, new, old)


def _at(new: Any, where: Any, *arguments: Value, origin: int) -> Value:
    array, left = to_array(arguments[-1]), arguments[:-1]
    if callable(where):
        mask = _mask(where, arguments[-1], array.shape)
        if (
            type(new) in (int, float)
            and array.dtype.kind in "if"
            and not left
            and mask.shape == array.shape
        ):
            return normal(_chosen(mask, to_array(new), array))
        is_text = type(new) is str and len(new) == 1 and array.dtype.kind == "U"
        if is_text and not left and mask.shape == array.shape and array.ndim:
            return normal(np.where(mask, ord(new), code_points(array)).view(CHARACTER))
        if mask.shape == array.shape:
            positions = np.flatnonzero(mask)
        else:
            positions = np.arange(array.size).reshape(array.shape)[mask]
        return scatter(array, positions, _new_items(new, left, gather(array, positions)))
    if type(where) is int and type(new) in (int, float) and array.ndim == 1 and not left:
        if array.dtype.kind in "if" and fits(array, new) and 0 <= where - origin < len(array):
            (changed := array.copy())[where - origin] = new
            return changed
    subscripts: list[Value] = [where]
    if type(where) is not Positions and not is_nested(to_array(where)):
        subscripts = [at_most_vector(integers(where))] + [...] * (array.ndim - 1)
    values = _new_items(new, left, index(array, *subscripts, origin=origin))
    return amend(array, *subscripts, to=values, origin=origin)


def at(new: Any, where: Any, *, origin: int = 1) -> Function:
    """``f@g``: replace some items. g gives indices or a mask; f gives or makes the new items.

    >>> at("*", [1, 3])("abc")
    '*b*'
    """
    return Derived("@", (new, where), _at, _at, {"origin": origin})

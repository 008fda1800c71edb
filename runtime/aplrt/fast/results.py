"""The results of many calls as one array. Calls that diverge are made as several batches."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays.nesting import enclose, enlist
from ..calling import Function
from ..errors import APLError
from ..state import state
from ..values import Array, Shape, Value, normal, to_array
from . import subsets
from .batches import applied
from .cells import REFUSALS, Diverges, Ragged, Unlaid, is_batch, require, shape_of, spread
from .groups import Runs
from .texts import Fields, Texts
from .vectors import padded

_MANY = 32  # a batch costs about as much as this many calls

Finish = Callable[[Value, Shape], Value]


def as_cells(result: Value, frame: Shape) -> Array:
    """Vectors of different lengths are padded."""
    if isinstance(result, Unlaid | Ragged):
        items, lengths = result.flattened()
        require(items.size)
        return padded(items, lengths, frame)
    array = result.array if is_batch(result) else spread(result, frame, shape_of(result))
    return array if array.flags.writeable and 0 not in array.strides else array.copy()


def as_items(result: Value, frame: Shape) -> Array:
    if type(result) in (Texts, Fields):
        return to_array(result.items())
    if isinstance(result, Unlaid | Ragged):
        items, lengths = result.flattened()
        if items.ndim == 1 and items.dtype.kind in "bifU":
            return Runs(lengths).as_items(items, frame)
        result = result.laid_out()
    if not is_batch(result):
        return np.broadcast_to(to_array(enclose(result)), frame).copy()
    require((array := as_cells(result, frame)).size and array.dtype.kind != "O")
    inner = list(range(len(frame), array.ndim))
    return to_array(enclose(array, axis=inner)) if inner else array


def _in_subsets(
    function: Function, given: Sequence[Value], frame: Shape, finish: Finish, labels: Array
) -> Array:
    require(labels.shape == frame)
    allowed = math.prod(frame) // _MANY + 2
    pending, done, arrays = subsets.by_label(labels, allowed), list[Array](), list[Array]()
    given = list(map(subsets.in_call_order, given))
    while pending:
        calls, allowed = pending.pop(), allowed - 1
        own = [subsets.subset(each, calls) for each in given]
        try:
            arrays.append(finish(applied(function, own, {}, calls.shape, 0), calls.shape))
            done.append(calls)
        except Diverges as further:
            require(further.labels.shape == calls.shape)
            most = allowed - len(pending)
            pending += [calls[each] for each in subsets.by_label(further.labels, most)]
    return subsets.merged(done, arrays, frame, may_pad=True)


def at_once(
    function: Function, given: Sequence[Value], frame: Shape, finish: Finish = as_cells
) -> Value:
    """The results, under the frame; `None` if the calls must be made one by one."""
    before = state.latest_error
    try:
        try:
            result = finish(applied(function, given, {}, frame, 0), frame)
        except Diverges as ways:
            result = _in_subsets(function, given, frame, finish, ways.labels)
        return None if type(result) is np.ndarray and not result.size else result
    except (*REFUSALS, APLError):
        return None  # the loop raises whatever is truly an error, at its own item
    finally:
        state.latest_error = before


def value_at_once(
    function: Function, given: Sequence[Value], frame: Shape, finish: Finish = as_cells
) -> Value:
    """`at_once`, in normal form."""
    return None if (result := at_once(function, given, frame, finish)) is None else normal(result)


def enlisted(function: Function, given: Sequence[Value], frame: Shape) -> Value:
    """``∊f¨``. Calls that diverge give their results as items first."""

    def finish(result: Value, own: Shape) -> Array:
        if own != frame or not isinstance(result, Unlaid | Ragged):
            return as_items(result, own)
        return result.flattened()[0]

    return None if (found := at_once(function, given, frame, finish)) is None else enlist(found)

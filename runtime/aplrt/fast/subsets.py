"""Some of a batch's calls, and the results of such subsets put together again."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np

from ..values import Array, Shape, Value, common_dtype, filled
from .captured import with_batches
from .cells import Cells, Ragged, Unbatchable, require
from .groups import Groups, Runs
from .texts import Texts


def _chosen(calls: Array, batch: Value) -> Value:
    if type(batch) is Cells:
        if batch.depth == 1 or batch.array.flags.c_contiguous:
            return Cells(batch.array.reshape(-1, *batch.shape).take(calls, 0), 1)
        return Cells(batch.array[np.unravel_index(calls, batch.frame)], 1)
    if type(batch) is Texts:
        strings = list(map(batch.strings.__getitem__, calls.tolist()))
        return Texts(strings, calls.shape, batch.is_given)
    if type(batch) is not Ragged:
        raise Unbatchable
    items, lengths = batch.flattened()
    firsts, runs = batch.groups.starts[calls], Runs(lengths := lengths[calls])
    if (lengths == lengths[0]).all():
        return Cells(items[np.add.outer(firsts, np.arange(lengths[0]))], 1)
    return Ragged(items[runs.spread(firsts - runs.firsts) + np.arange(lengths.sum())], runs)


def subset(value: Value, calls: Array) -> Value:
    """An argument or an operand, for just these calls."""
    return with_batches(functools.partial(_chosen, calls), value)


def in_call_order(value: Value) -> Value:
    """So that many subsets can be taken without gathering the groups for each."""
    if type(value) is not Ragged or type(value.groups) is Runs:
        return value
    items, lengths = value.flattened()
    return Ragged(items, Runs(lengths))


def by_label(labels: Array, most: int) -> list[Array]:
    """The numbers of the calls that have each label."""
    groups = Groups.of_keys(labels.ravel(), 0)
    require(1 < len(groups.order) <= most)
    return groups.split(np.arange(labels.size))


def merged(
    subsets: Sequence[Array], arrays: Sequence[Array], frame: Shape, may_pad: bool = False
) -> Array:
    """Each subset has the numbers of some calls, in ravel order, and its array has their cells."""
    arrays = common_dtype(arrays)
    shapes = {each.shape[1:] for each in arrays}
    if len(shapes) == 1:
        result = np.empty((math.prod(frame), *shapes.pop()), arrays[0].dtype)
    else:
        require(may_pad and len(set(map(len, shapes))) == 1 and arrays[0].dtype.kind != "O")
        result = filled((math.prod(frame), *map(max, zip(*shapes, strict=True))), arrays[0])
    for calls, array in zip(subsets, arrays, strict=True):
        corner = tuple(map(slice, (None, *array.shape[1:])))
        result[corner][calls] = array
    return result.reshape(frame + result.shape[1:])

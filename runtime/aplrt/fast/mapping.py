"""Each, rank, key and stencil without a loop. Each gives `None` where it cannot do that."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays.nesting import enclose
from ..arrays.selection import drop, take
from ..arrays.structure import catenate, tally
from ..calling import Function, as_dyadic, as_monadic, parameters
from ..threads import in_blocks
from ..values import Array, Shape, Value, first_item, normal, texts
from .batches import at_once
from .blocks import BLOCK
from .cells import Cells, Ragged, Unbatchable
from .groups import Groups


def _ragged(array: Array) -> Ragged | None:
    items = array.tolist() if array.ndim == 1 else ()
    if set(map(type, items)) != {np.ndarray}:
        return None
    forms = {(each.ndim, each.dtype.kind) for each in items}
    if len(forms) > 1 or not forms < {(1, kind) for kind in "bif"}:
        return None
    lengths = np.fromiter(map(len, items), np.int64, len(items))
    is_worth = lengths.min() > 0 and lengths.mean() < 256
    return Ragged(np.concatenate(items), Groups.of_lengths(lengths)) if is_worth else None


def _on_texts(function: Function, arrays: Sequence[Array]) -> list[str] | None:
    """Cutting or extending each of many strings in one way."""
    many = arrays[0] if arrays[-1].size == 1 else arrays[-1]
    if len(arrays) != 2 or many.dtype.kind != "O" or min(each.size for each in arrays) != 1:
        return None
    one, strings = first_item(arrays[many is arrays[0]]), many.ravel().tolist()
    if not all(issubclass(kind, str) for kind in set(map(type, strings))):
        return None
    if function is catenate and isinstance(one, str):
        return (
            [each + one for each in strings]
            if many is arrays[0]
            else [one + each for each in strings]
        )
    if type(one) is not int or many is arrays[0] or abs(one) > 2**20:
        return None
    if function is drop:
        return [each[one:] for each in strings] if one >= 0 else [each[:one] for each in strings]
    if function is take:
        return [each[:one].ljust(one) if one >= 0 else each[one:].rjust(-one) for each in strings]
    return None


def each(function: Function, arrays: Sequence[Array], frame: Shape) -> Value:
    if len(arrays) == 1 and as_monadic(function) is tally and arrays[0].dtype.kind == "O":
        try:  # text of one character is a scalar, whose tally is 1 all the same
            return np.fromiter(map(len, arrays[0].flat), np.int64, arrays[0].size).reshape(frame)
        except TypeError:
            return None
    if (strings := _on_texts(as_dyadic(function), arrays)) is not None:
        return texts(strings).reshape(frame)
    given: list[Value] = []
    for array in arrays:
        if array.size == 1:
            given.append(first_item(array))
        elif array.dtype.kind != "O":
            given.append(Cells(np.broadcast_to(array, frame), len(frame)))
        elif len(frame) > 1 or (ragged := _ragged(array)) is None:
            return None
        else:
            given.append(ragged)
    result = at_once(function, given, frame)
    if result is None or result.dtype.kind == "O":
        return None
    return (
        enclose(result, axis=list(range(len(frame), result.ndim)))
        if result.shape != frame
        else normal(result)
    )


def rank(function: Function, arrays: Sequence[Array], depths: list[int], frame: Shape) -> Value:
    if any(depth and array.dtype.kind == "O" for array, depth in zip(arrays, depths, strict=True)):
        return None
    given = [
        Cells(a, depth) if depth else normal(a) for a, depth in zip(arrays, depths, strict=True)
    ]
    return None if (result := at_once(function, given, frame)) is None else normal(result)


def key(function: Function, keys: Array, values: Array, groups: Groups) -> Value:
    given = Cells(keys[groups.firsts], 1), Ragged(values, groups)
    result = at_once(function, given, (len(groups.order),))
    return None if result is None else normal(result)


def stencil(function: Function, windows: Array, depth: int) -> Value:
    """A band of the windows at a time is copied, so that like items of each lie together."""
    if windows.dtype.kind == "O" or parameters(function) != ("omega",):
        return None
    inner, front = range(depth, windows.ndim), range(windows.ndim - depth)

    def band(rows: slice) -> Array:
        together = np.moveaxis(np.moveaxis(windows[rows], inner, front).copy(), front, inner)
        if (values := at_once(function, [Cells(together, depth)], together.shape[:depth])) is None:
            raise Unbatchable
        return values

    def work(rows: slice) -> None:
        values = band(rows)
        if values.shape[1:] != result.shape[1:] or not np.can_cast(values.dtype, result.dtype):
            raise Unbatchable
        result[rows] = values

    step = max(1, 3 * BLOCK // math.prod(windows.shape[1:]))
    try:
        first = band(slice(step))
        result = np.empty((len(windows), *first.shape[1:]), first.dtype)
        result[:step] = first
        in_blocks(work, len(windows), step, step)
    except Unbatchable:
        return None
    return normal(result)

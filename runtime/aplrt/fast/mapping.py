"""Each, rank, key and stencil without a loop. Each gives `None` where it cannot do that."""

from __future__ import annotations

import collections
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays.nesting import enclose, first
from ..arrays.selection import drop, take
from ..arrays.structure import catenate, reverse, tally
from ..calling import Function, as_dyadic, as_monadic, parameters
from ..idioms.selecting import last
from ..scalar.deferred import LARGE
from ..threads import in_blocks
from ..values import (
    NESTED,
    Array,
    CharVector,
    Shape,
    Value,
    characters,
    first_item,
    from_items,
    normal,
    texts,
)
from .batches import at_once
from .blocks import BLOCK
from .cells import UNSEEN, Cells, Ragged, Unbatchable
from .groups import Groups, Runs
from .windows import Windows


def _ragged(array: Array) -> Ragged | None:
    items = array.tolist() if array.ndim == 1 else ()
    if set(map(type, items)) != {np.ndarray}:
        return None
    forms = {(each.ndim, each.dtype.kind) for each in items}
    if len(forms) > 1 or not forms < {(1, kind) for kind in "bif"}:
        return None
    lengths = np.fromiter(map(len, items), np.int64, len(items))
    is_worth = lengths.min() > 0 and lengths.mean() < 256
    return Ragged(np.concatenate(items), Runs(lengths)) if is_worth else None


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


def _on_each_text(function: Function, array: Array) -> Array | None:
    if array.dtype.kind != "O" or function not in (first, last, reverse):
        return None
    if not set(map(type, strings := array.ravel().tolist())) <= {str, CharVector}:
        return None
    if function is reverse:
        return from_items([each[::-1] if len(each) > 1 else each for each in strings])
    at = 0 if function is first else -1
    return characters("".join([each[at] if each else " " for each in strings]))


def each(function: Function, arrays: Sequence[Array], frame: Shape) -> Value:
    if len(arrays) == 1 and as_monadic(function) is tally and arrays[0].dtype.kind == "O":
        try:  # text of one character is a scalar, whose tally is 1 all the same
            return np.fromiter(map(len, arrays[0].flat), np.int64, arrays[0].size).reshape(frame)
        except TypeError:
            return None
    if len(arrays) == 1 and (result := _on_each_text(as_monadic(function), arrays[0])) is not None:
        return normal(result.reshape(frame))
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
    return as_items(function, given, frame)


def as_items(function: Function, given: Sequence[Value], frame: Shape) -> Value:
    result = at_once(function, given, frame)
    if result is None or result.dtype.kind == "O":
        return None
    is_nested = result.shape != frame
    return (
        enclose(result, axis=list(range(len(frame), result.ndim))) if is_nested else normal(result)
    )


def each_run(function: Function, lengths: Array, values: Callable[[], Array]) -> Value:
    """The values are gathered only if the function needs more than their number."""
    runs, frame = Runs(lengths), (len(lengths),)
    if (result := as_items(function, [Ragged(UNSEEN, runs)], frame)) is not None:
        return result
    return as_items(function, [Ragged(values(), runs)], frame) if lengths.mean() < 256 else None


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


def _counted_texts(keys: Array) -> tuple[Array, Groups] | None:
    try:
        counts = collections.Counter(keys.flat)
    except TypeError:  # an array among the items
        return None
    # Python takes a character and a vector of one character to be equal.
    if not all(isinstance(each, str) for each in counts):
        return None
    if 1 in map(len, counts) and len({type(each) for each in keys.flat if len(each) == 1}) > 1:
        return None
    return np.fromiter(counts, NESTED, len(counts)), Runs(np.fromiter(counts.values(), np.int64))


def key_sizes(function: Function, keys: Array, grouping: Callable[[], Groups]) -> Value:
    """For an operand that uses only each key and how many items it has."""
    found = _counted_texts(keys) if keys.dtype.kind == "O" and keys.ndim == 1 else None
    distinct, groups = found or (keys[grouping().firsts], grouping())
    result = at_once(function, (Cells(distinct, 1), Ragged(UNSEEN, groups)), (len(distinct),))
    return None if result is None else normal(result)


def stencil(function: Function, windows: Array, depth: int) -> Value:
    """From shifted views; failing that, from copies of a band of the windows at a time."""
    if windows.dtype.kind == "O" or parameters(function) != ("omega",):
        return None
    frame, is_small = windows.shape[:depth], math.prod(windows.shape[depth:]) <= 49
    if is_small and math.prod(frame) >= LARGE // 4 and windows.dtype.kind in "bif":
        if (whole := at_once(function, [Windows.of(windows, depth)], frame)) is not None:
            return normal(whole)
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
        top = band(slice(step))
        result = np.empty((len(windows), *top.shape[1:]), top.dtype)
        result[:step] = top
        in_blocks(work, len(windows), step, step)
    except Unbatchable:
        return None
    return normal(result)

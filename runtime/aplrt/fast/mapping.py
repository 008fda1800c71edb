"""Each, rank, key and stencil without a loop. Each gives `None` where it cannot do that."""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays.alike import stacked
from ..arrays.positions import Positions
from ..arrays.structure import tally
from ..arrays.text import are_plain, are_told_apart
from ..calling import Function, as_monadic, unwrap
from ..dynamic import execute
from ..formula_steps import in_bytes
from ..scalar.deferred import LARGE, Deferred
from ..system.numerals import numbers_in
from ..threads import in_blocks
from ..values import (
    NESTED,
    Array,
    Shape,
    Value,
    common_dtype,
    first_item,
    from_items,
    normal,
    normalize,
    to_array,
)
from . import results
from .blocks import BLOCK
from .cells import UNSEEN, Cells, Noted, Ragged, Unbatchable
from .groups import Groups, Runs
from .records import Records
from .results import at_once, value_at_once
from .texts import Texts
from .vectors import end_to_end
from .windows import Windows

_MANY = 16


def _batch(array: Array, frame: Shape) -> Value:
    """The items of an array as many arguments; `None` if they are too unlike."""
    if array.dtype.kind != "O":
        return Cells(np.broadcast_to(array, frame), len(frame))
    if (cells := stacked(array)) is not None:
        return Cells(np.broadcast_to(cells, frame + cells.shape[array.ndim :]), len(frame))
    if type(array.flat[0]) is not np.ndarray:
        return Texts.of(np.broadcast_to(array, frame))
    if array.shape != frame:
        return None
    if records := Records.of(array):
        return records
    found = end_to_end(array.tolist()) if array.ndim == 1 else None
    return Ragged(found[0], Runs(found[1])) if found and found[1].all() else None


def each(function: Function, arrays: Sequence[Array], frame: Shape) -> Value:
    if len(arrays) == 1 and as_monadic(function) is tally and arrays[0].dtype.kind == "O":
        try:  # text of one character is a scalar, whose tally is 1 all the same
            return np.fromiter(map(len, arrays[0].flat), np.int64, arrays[0].size).reshape(frame)
        except TypeError:
            return None
    if len(arrays) == 1 and unwrap(as_monadic(function))[0] is execute:
        words = Texts.of(arrays[0])
        return None if not words or (n := numbers_in(words.strings)) is None else n.reshape(frame)
    if len(frame) == 1 and frame[0] > BLOCK // 8:
        if any(a.dtype.kind == "O" and a.size > 1 and isinstance(a[0], str) for a in arrays):
            return each_text(function, [a.reshape(-1) for a in arrays])
    given = [first_item(array) if array.size == 1 else _batch(array, frame) for array in arrays]
    return None if any(each is None for each in given) else as_items(function, given, frame)


def _each_of_part(function: Function, sides: Sequence[Value], frame: Shape) -> Value:
    if type(strings := sides[0]) is list and are_plain(strings):  # which need not be made an array
        if (result := as_items(function, [Texts(strings, frame, True)], frame)) is not None:
            return result
    return each(function, [to_array(normalize(each)) for each in sides], frame)


def each_text(function: Function, sides: Sequence[Array | list[Value]]) -> Value:
    """A part at a time, so that the strings which each step makes stay in the cache."""
    parts, count = [], max(map(len, sides))
    for at in range(0, count, step := BLOCK // 8):
        own = [e[at : at + step] if len(e) > 1 else e for e in sides]
        if (part := _each_of_part(function, own, (min(step, count - at),))) is None:
            return None
        parts.append(to_array(part))
    return normal(np.concatenate(common_dtype(parts)))


def as_items(function: Function, given: Sequence[Value], frame: Shape) -> Value:
    return value_at_once(function, given, frame, results.as_items)


def fold(function: Function, array: Array) -> Value:
    """Along the last axis, a column at a time, if each step gives simple scalars."""
    frame, total = array.shape[:-1], array[..., -1]
    if array.shape[-1] == 2:  # the one step may give anything
        return each(function, [array[..., 0], total], frame)
    for at in reversed(range(array.shape[-1] - 1)):
        given = Cells(array[..., at], len(frame)), Cells(total, len(frame))
        total = at_once(function, given, frame)
        if total is None or total.shape != frame or total.dtype.kind == "O":
            return None
    return normal(total)


def each_run(
    function: Function, lengths: Array, y: Value, kept: Callable[[Array], Array], enlisted: bool
) -> Value:
    """The values are gathered only if the function needs more than their number."""
    runs, frame = Runs(lengths), (len(lengths),)
    mapped = results.enlisted if enlisted else as_items
    if (result := mapped(function, [Ragged(UNSEEN, runs)], frame)) is not None:
        return result
    if isinstance(y, str) or lengths.mean() >= 256:
        return None
    return mapped(function, [Ragged(kept(to_array(y)), runs)], frame)


def rank(function: Function, arrays: Sequence[Array], depths: list[int], frame: Shape) -> Value:
    if any(depth and array.dtype.kind == "O" for array, depth in zip(arrays, depths, strict=True)):
        return None
    given = [
        Cells(a, depth) if depth else normal(a) for a, depth in zip(arrays, depths, strict=True)
    ]
    return value_at_once(function, given, frame)


def key(function: Function, keys: Array | Positions, values: Array, groups: Groups) -> Value:
    given = Cells(keys[groups.firsts], 1), Ragged(values, groups)
    return value_at_once(function, given, (len(groups.order),))


def _counted_texts(keys: Array) -> tuple[Array, Groups] | None:
    if keys.dtype.kind != "O" or keys.ndim != 1:
        return None
    try:
        counts = collections.Counter(keys.flat)
    except TypeError:  # an array among the items
        return None
    if not are_told_apart(counts, keys):
        return None
    return np.fromiter(counts, NESTED, len(counts)), Runs(np.fromiter(counts.values(), np.int64))


def key_sizes(function: Function, keys: Array | Positions, grouping: Callable[[], Groups]) -> Value:
    """For an operand that uses only each key and how many items it has."""
    found = _counted_texts(keys) if isinstance(keys, np.ndarray) else None
    distinct, groups = found or (keys[grouping().firsts], grouping())
    return value_at_once(function, (Cells(distinct, 1), Ragged(UNSEEN, groups)), (len(distinct),))


def stencil(function: Function, windows: Array, depth: int) -> Value:
    """An operand that has a left argument is told that there is no padding."""
    return each_window(function, windows, depth, np.zeros(depth, np.int64))


def stencil_of_bits(function: Function, bits: Array, depth: int) -> Array | None:
    """The windows of integers that are all 0 or 1, as Booleans, which are an eighth of the work."""

    def on(windows: Array) -> Value:
        given = np.zeros(depth, np.int64), Windows.of(windows, depth)
        return at_once(function, given, windows.shape[:depth])

    # The result has the type that the integers would give it.
    if (model := on(bits[(slice(2),) * depth].astype(np.int64))) is None:
        return None
    if (
        (result := on(bits)) is None
        or result.dtype.kind not in "bif"
        or model.dtype.kind not in "bif"
    ):
        return None
    return result.astype(np.result_type(result, model), copy=False)


def counts_in_bytes(function: Function, bits: Array, depth: int) -> Array | None:
    """For a stencil on Booleans whose results are only compared."""

    def finish(result: Value, frame: Shape) -> Value:
        if type(result) is Cells and type(result.values) is Deferred and result.values.kernel:
            return in_bytes(result.values)
        return results.as_cells(result, frame)

    given = np.zeros(depth, np.int64), Windows.of(bits, depth)
    found = at_once(function, given, bits.shape[:depth], finish)
    return found if found is not None and found.dtype.kind in "bif" else None


def each_window(function: Function, windows: Array, depth: int = 1, *left: Value) -> Value:
    """From shifted views; failing that, from copies of a band of the windows at a time."""
    if windows.dtype.kind == "O":
        return None
    frame = windows.shape[:depth]
    if math.prod(frame) >= LARGE // 4 and windows.dtype.kind in "bif":
        if (whole := at_once(function, [*left, Windows.of(windows, depth)], frame)) is not None:
            return normal(whole)
    inner, front = range(depth, windows.ndim), range(windows.ndim - depth)

    def band(rows: slice) -> Array:
        together = np.moveaxis(np.moveaxis(windows[rows], inner, front).copy(), front, inner)
        given = *left, Cells(together, depth)
        if (values := at_once(function, given, together.shape[:depth])) is None:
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


def _equal_runs(values: Array) -> list[range]:
    cuts = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(values)]
    return list(itertools.starmap(range, itertools.pairwise(cuts)))


def padded_stencil(
    function: Function, windows: Array, fills: list[Array], result_at: Function
) -> Value:
    """Windows that have the same padding at once, or one by one if they are few."""
    frame, regions = tuple(map(len, fills)), list(itertools.product(*map(_equal_runs, fills)))
    regions.sort(key=lambda region: -math.prod(map(len, region)))
    parts: list[tuple[tuple[slice, ...], Array]] = []
    for region in regions:
        key, shape = tuple(slice(each.start, each.stop) for each in region), tuple(map(len, region))
        if math.prod(shape) >= _MANY or not parts:
            padding = np.array([each[at.start] for each, at in zip(fills, region, strict=True)])
            part = each_window(function, windows[key], len(frame), padding)
        else:
            part = from_items(list(map(result_at, itertools.product(*region))), shape)
        if type(part) is not np.ndarray or part.shape != shape or part.dtype.kind not in "bif":
            return None
        parts.append((key, part))
    result = np.empty(frame, np.result_type(*{part.dtype for _, part in parts}))
    for key, part in parts:
        result[key] = part
    return result


def noted(function: Function, sides: Sequence[Deferred]) -> Deferred | None:
    """The items' results as one formula, if the function is no more than that."""
    frame = sides[0].shape
    given = [Noted(each, len(frame)) for each in sides]
    result = at_once(function, given, frame, lambda result, _: result)
    return result.values if type(result) is Noted and result.shape == () else None  # type: ignore[return-value]

"""Operators that apply a function to many parts of an array: each, rank, key and stencil."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arguments import integer_list, integers
from ..arrays.matching import first_matches
from ..arrays.nesting import assemble, assemble_empty, cells_of, fill_cell
from ..arrays.structure import rotate, rotate_first
from ..calling import (
    Derived,
    Either,
    Function,
    as_dyadic,
    as_monadic,
    is_pervasive,
    parameters,
    unwrap,
    value_of,
)
from ..errors import APLError, DomainError, LengthError, RankError
from ..glyphs import GLYPH_OF
from ..scalar.deferred import LARGE
from ..scalar.pervasion import conform
from ..specialising import is_repeatable, many_calls
from ..state import state
from ..values import (
    DEFAULT_TOLERANCE,
    Array,
    CharVector,
    Shape,
    Value,
    blank,
    check_shape,
    empty,
    filled,
    first_item,
    from_items,
    items_of,
    normal,
    normalize,
    shape_text,
    to_array,
)

_MANY = 32  # from this many calls, an operand is tried on all of its arguments at once


def _fast() -> Any:
    from ..fast import mapping

    return mapping


def _is_primitive(operand: Value) -> bool:
    """Whether an operand involves no defined function."""
    if isinstance(operand, Either):
        return _is_primitive(operand.original or operand.dyadic)
    operand = unwrap(operand)[0]
    if isinstance(operand, Derived):
        return isinstance(operand.operator, str) and all(map(_is_primitive, operand.operands))
    return not callable(operand) or operand in GLYPH_OF


def _sample_result(function: Function, arguments: Sequence[Value], forgiving: bool) -> Value:
    """One call on fill items, which shows what an empty result is empty of."""
    before = state.latest_error
    try:
        result = function(*arguments)
    except APLError:
        if not forgiving:
            raise
        state.latest_error = before
        return 0
    return None if result is None else blank(normalize(result))


def _for_valence(function: Function, arguments: Sequence[Value]) -> Function:
    return as_monadic(function) if len(arguments) == 1 else as_dyadic(function)


def _rotations(function: Function, arrays: Sequence[Array], shape: Shape) -> Value:
    amounts, items = arrays[0], arrays[-1]
    if amounts.dtype.kind + items.dtype.kind != "iO" or math.prod(shape) <= items.size:
        return None
    is_large = (type(each) is np.ndarray and each.size >= max(1, LARGE // 8) for each in items.flat)
    if not all(is_large) or any(each.dtype.kind not in "bif" for each in items.flat):
        return None
    from ..fast.rotations import rotations

    return rotations(amounts, items, shape, -1 if function is rotate else 0)


def map_items(function: Function, arrays: Sequence[Array]) -> Value:
    """Call a function on corresponding items of arrays that broadcast together."""
    if not (shape := arrays[0].shape) or arrays[-1].shape in (shape, ()):
        shape = shape or arrays[-1].shape
    else:
        check_shape(shape := np.broadcast_shapes(shape, arrays[-1].shape))
    given, function = function, _for_valence(function, arrays)
    if function is rotate or function is rotate_first:
        if (result := _rotations(function, arrays, shape)) is not None:
            return result
    if math.prod(shape) >= _MANY and not is_pervasive(function):
        if (result := _fast().each(given, arrays, shape)) is not None:
            return result
    if 0 in shape and is_pervasive(function):
        return function(*(to_array(normal(np.broadcast_to(a, shape), a)) for a in arrays))
    if is_pervasive(function):
        return function(*(np.broadcast_to(array, shape) for array in arrays))
    if 0 in shape:
        fills = [first_item(array) for array in arrays]
        sample = _sample_result(function, fills, _is_primitive(function))
        return None if sample is None else normal(empty(shape, sample))
    columns = [
        (
            items_of(array) * (math.prod(shape) // array.size)
            if array.shape in (shape, ())
            else items_of(np.broadcast_to(array, shape))
        )
        for array in arrays
    ]
    numbers = len(columns[0]) if arrays[-1].dtype.kind in "bif" else 0
    results = many_calls(function, numbers, lambda each: list(map(each, *columns)))
    if results[0] is None and all(result is None for result in results):
        return None
    if not set(map(type, results)) <= {float, str, CharVector}:
        results = list(map(normalize, results))
    return normal(from_items(results, shape))


def _each(function: Function, *arguments: Value) -> Value:
    arrays: Sequence[Array] = [to_array(argument) for argument in arguments]
    return map_items(function, conform(*arrays) if arrays[1:] else arrays)


def each(function: Function) -> Function:
    """``f¨``: apply the function to each item, or to each pair of items.

    >>> from aplrt import tally
    >>> each(tally)(["ab", "cde"])
    array([2, 3])
    """
    return Derived("¨", (function,), _each, _each)


def _map_cells(function: Function, columns: Sequence[list[Value]], frame: Shape) -> Value:
    results = [normalize(value_of(function(*cells))) for cells in zip(*columns, strict=True)]
    return normal(assemble(results, frame))


def _map_no_cells(function: Function, fills: Sequence[Value], frame: Shape) -> Value:
    return assemble_empty(value_of(_sample_result(function, fills, forgiving=True)), frame)


def _frame_ranks(ranks: Value, arrays: Sequence[Array]) -> list[int]:
    given = integer_list(ranks)
    if not 1 <= len(given) <= 3:
        raise LengthError("the rank operand has one to three items")
    by_argument = (given * 3)[-3:]
    wanted = by_argument[:1] if len(arrays) == 1 else by_argument[1:]
    return [
        min(array.ndim, -rank) if rank < 0 else max(0, array.ndim - rank)
        for rank, array in zip(wanted, arrays, strict=True)
    ]


def _rank_at_once(function: Function, arrays: Sequence[Array], depths: list[int]) -> Value:
    """The result without a loop, where the function already works cell by cell; else `None`."""
    cells = [array.shape[depth:] for array, depth in zip(arrays, depths, strict=True)]
    if isinstance(function, Derived) and function.operator in ("/", "\\") and len(arrays) == 1:
        along_rows = function.options["axis"] is None and cells[0] and arrays[0].dtype.kind != "O"
        if along_rows and is_pervasive(as_dyadic(function.operands[0])):
            return function(arrays[0])
    if not is_pervasive(function) or len(set(cells) - {()}) > 1:
        return None
    rank = max(map(len, cells))
    pairs = zip(arrays, cells, strict=True)
    return map_items(
        function, [a if cell else a.reshape(a.shape + (1,) * rank) for a, cell in pairs]
    )


def _rank(function: Function, ranks: Value, *arguments: Value) -> Value:
    arrays = [to_array(argument) for argument in arguments]
    given, function, depths = function, _for_valence(function, arrays), _frame_ranks(ranks, arrays)
    frames = [array.shape[:depth] for array, depth in zip(arrays, depths, strict=True)]
    frame = max(frames, key=lambda shape: (math.prod(shape) != 1, len(shape)))
    if any(other != frame and math.prod(other) != 1 for other in frames):
        error = LengthError if depths[0] == depths[1] else RankError
        raise error(f"frames {shape_text(frames[0])} and {shape_text(frames[1])}")
    pairs = list(zip(arrays, depths, strict=True))
    if 0 in frame:
        fills = [
            fill_cell(array, array.shape[depth:]) if 0 in shape else cells_of(array, depth)[0]
            for (array, depth), shape in zip(pairs, frames, strict=True)
        ]
        return _map_no_cells(function, fills, frame)
    if set(frames) <= {frame, ()} and all(array.size for array in arrays):
        if (result := _rank_at_once(function, arrays, depths)) is not None:
            return result
        if (
            math.prod(frame) >= _MANY
            and (result := _fast().rank(given, arrays, depths, frame)) is not None
        ):
            return result
    columns = [cells_of(array, depth) for array, depth in pairs]
    count = math.prod(frame)
    return _map_cells(function, [cells * (count // len(cells)) for cells in columns], frame)


def rank(function: Function, ranks: Value) -> Function:
    """``f⍤k``: apply the function to the cells of rank k; 1 means each row.

    >>> from aplrt import reverse_first
    >>> rank(reverse_first, 1)(np.array([[1, 2], [3, 4]]))
    array([[2, 1],
           [4, 3]])
    """
    return Derived("⍤", (function, ranks), _rank, _rank)


def _key(function: Function, *arguments: Value, origin: int, tolerance: float) -> Value:
    keys = np.atleast_1d(to_array(arguments[0]))
    is_many, groups_found = len(keys) >= 8 * _MANY and keys.size, list[Any]()

    def grouping() -> Any:
        if not groups_found:
            groups_found.append(_fast().Groups.of_keys(keys, tolerance))
        return groups_found[0]

    if is_many and len(arguments) == 1:
        if (result := _fast().key_sizes(function, keys, grouping)) is not None:
            return result
    values = to_array(arguments[1]) if arguments[1:] else np.arange(origin, origin + len(keys))
    if values.ndim == 0:
        values = np.broadcast_to(values, len(keys))
    if len(values) != len(keys):
        raise LengthError(f"{len(keys)} keys for {len(values)} values")
    given, function = function, as_dyadic(function)
    if len(keys) == 0:
        return _map_no_cells(function, [fill_cell(keys, keys.shape[1:]), normal(values)], (0,))
    if is_many:
        if (result := _fast().key(given, keys, values, grouping())) is not None:
            return result
        parts = [normal(part, values) for part in grouping().split(values)]
        return _map_cells(function, [cells_of(keys[grouping().firsts], 1), parts], (len(parts),))
    firsts = first_matches(keys, keys, tolerance)
    order = np.argsort(firsts, kind="stable")
    starts = np.flatnonzero(np.diff(firsts[order], prepend=-1))
    groups = [normal(group, values) for group in np.split(values[order], starts[1:])]
    return _map_cells(function, [cells_of(keys[order[starts]], 1), groups], (len(groups),))


def key(function: Function, *, origin: int = 1, tolerance: float = DEFAULT_TOLERANCE) -> Function:
    """``f⌸``: group by. The function gets each distinct key, and the values or indices it has.

    >>> key(lambda name, amounts: amounts.sum())("aba", [1, 2, 3])
    array([4, 2])
    """
    return Derived("⌸", (function,), _key, _key, {"origin": origin, "tolerance": tolerance})


def _window_sizes(windows: Value, array: Array) -> tuple[list[int], list[int]]:
    given = np.atleast_2d(integers(windows))
    if given.ndim > 2:
        raise RankError("the windows are given by a vector or a matrix")
    if not 1 <= len(given) <= 2 or given.shape[1] > array.ndim:
        raise LengthError("the windows need a size, and perhaps a step, for each leading axis")
    if given.size == 0 or given.min() < 1:
        raise DomainError("window sizes and steps must be positive")
    sizes = given[0].tolist()
    if any(
        size >= 2 * length + 2 or not length
        for size, length in zip(sizes, array.shape, strict=False)
    ):
        raise DomainError("the window is too large for the array")
    return sizes, given[1].tolist() if len(given) == 2 else [1] * len(sizes)


def _stencil(function: Function, windows: Value, y: Value) -> Value:
    array = to_array(y)
    sizes, steps = _window_sizes(windows, array)
    count, margins = len(sizes), [(size - 1) // 2 for size in sizes]
    extents = list(zip(array.shape, margins, strict=False))
    grown = [
        max(length + 2 * margin, size)
        for (length, margin), size in zip(extents, sizes, strict=True)
    ]
    padded = filled((*grown, *array.shape[count:]), array)
    padded[tuple(slice(margin, margin + length) for length, margin in extents)] = array
    starts = [
        range(-margin, length + margin - size + 1, step)
        for (length, margin), size, step in zip(extents, sizes, steps, strict=True)
    ]
    frame, cell_shape = tuple(map(len, starts)), (*sizes, *array.shape[count:])
    given, function = function, as_dyadic(function)
    if 0 in frame:
        return _map_no_cells(
            function, [np.zeros(count, np.int64), fill_cell(array, cell_shape)], frame
        )
    view = sliding_window_view(padded, sizes, range(count))  # type: ignore[call-overload]
    view = np.moveaxis(view, range(-count, 0), range(count, 2 * count))
    view = view[tuple(slice(None, None, step) for step in steps)]
    is_many = math.prod(frame) >= _MANY
    if is_many and parameters(given) == ("omega",):
        if (result := _fast().stencil(given, view, count)) is not None:
            return result
    fills = []
    for along, length, size in zip(starts, array.shape, sizes, strict=False):
        at = np.arange(along.start, along.stop, along.step)
        fills.append(np.where(at < 0, -at, np.minimum(0, length - at - size)))

    def result_at(position: Shape) -> Value:
        padding = np.array([each[at] for each, at in zip(fills, position, strict=True)])
        return normalize(value_of(function(padding, normal(view[position], array))))

    if is_many and parameters(given) == ("alpha", "omega") and is_repeatable(given):
        if (result := _fast().padded_stencil(given, view, fills, result_at)) is not None:
            return result
    return normal(assemble(list(map(result_at, np.ndindex(frame))), frame))


def stencil(function: Function, windows: Value) -> Function:
    """``f⌺s``: apply the function to the window of size s around each item.

    Its left argument tells how much of the window is padding.

    >>> stencil(lambda padding, window: window.sum(), 3)([1, 2, 3])
    array([3, 6, 5])
    """
    return Derived("⌺", (function, windows), _stencil)

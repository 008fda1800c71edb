"""Operators that apply a function to many parts of an array: each, rank and key."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arguments import integer_list
from ..arrays.matching import first_matches
from ..arrays.nesting import assemble, assemble_empty, cells_of, enclose, fill_cell
from ..arrays.positions import Positions
from ..arrays.structure import rotate, rotate_first
from ..calling import (
    Derived,
    Either,
    Function,
    as_dyadic,
    as_monadic,
    is_pervasive,
    unwrap,
    value_of,
)
from ..errors import APLError, LengthError, RankError
from ..glyphs import GLYPH_OF
from ..scalar.deferred import LARGE
from ..scalar.pervasion import conform
from ..specialising import many_calls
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
    first_item,
    from_items,
    is_vector,
    items_of,
    normal,
    normalize,
    shape_text,
    to_array,
)
from .iteration import each_repeated

_MANY = 32  # from this many calls, an operand is tried on all of its arguments at once
_ALWAYS_NORMAL = frozenset({float, str, CharVector})


def fast_paths() -> Any:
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
        if (result := fast_paths().each(given, arrays, shape)) is not None:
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
    if numbers and len(columns) == 1 and isinstance(given, Derived) and given.operator == "⍣":
        if repeated := each_repeated(given.operands[0], given.operands[1], columns[0]):
            return as_items(repeated, shape)
    return as_items(many_calls(function, numbers, lambda each: list(map(each, *columns))), shape)


def as_items(results: list[Value], shape: Shape | None) -> Value:
    if results[0] is None and all(result is None for result in results):
        return None
    if (kinds := set(map(type, results))) == {int} and shape in (None, (len(results),)):
        return to_array(results)
    if not kinds <= _ALWAYS_NORMAL:
        results = list(map(normalize, results))
    return normal(from_items(results, shape))


def _with_bound_argument(function: Function, y: Value) -> tuple[Value, ...]:
    """``f∘A¨Y`` as ``Y f¨⊂A``, so that a defined f is called directly."""
    if not isinstance(function, Derived) or function.operator != "∘":
        return ()
    f, g = function.operands
    if callable(f) == callable(g) or _is_primitive(function) or not np.size(to_array(y)):
        return ()
    return (f, y, enclose(g)) if callable(f) else (g, enclose(f), y)


def _each(function: Function, *arguments: Value) -> Value:
    *left, y = arguments
    if is_vector(y) and 0 < len(y) < _MANY and (not left or type(left[0]) in (int, float)):
        if not is_pervasive(called := _for_valence(function, arguments)):
            columns = [[normalize(left[0])] * len(y), items_of(y)] if left else [items_of(y)]
            return as_items(list(map(called, *columns)), None)
    if not left and (bound := _with_bound_argument(function, y)):
        return _each(*bound)
    if not left and type(y) is list and len(y) >= LARGE and isinstance(y[0], str):
        if (result := fast_paths().each_text(function, [y])) is not None:
            return result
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


def map_no_cells(function: Function, fills: Sequence[Value], frame: Shape) -> Value:
    return assemble_empty(value_of(_sample_result(function, fills, forgiving=True)), frame)


def frame_ranks(ranks: Value, shapes: Sequence[Shape]) -> list[int]:
    given = integer_list(ranks)
    if not 1 <= len(given) <= 3:
        raise LengthError("the rank operand has one to three items")
    by_argument = (given * 3)[-3:]
    wanted = by_argument[:1] if len(shapes) == 1 else by_argument[1:]
    return [
        min(len(shape), -rank) if rank < 0 else max(0, len(shape) - rank)
        for rank, shape in zip(wanted, shapes, strict=True)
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
    given, function = function, _for_valence(function, arrays)
    depths = frame_ranks(ranks, [array.shape for array in arrays])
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
        return map_no_cells(function, fills, frame)
    if set(frames) <= {frame, ()} and all(array.size for array in arrays):
        if (result := _rank_at_once(function, arrays, depths)) is not None:
            return result
        if (
            math.prod(frame) >= _MANY
            and (result := fast_paths().rank(given, arrays, depths, frame)) is not None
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
    cells: Any = arguments[0]  # from which the operand gets each key
    if (
        type(cells) is Positions
        and cells.columns[0].ndim == 1
        and (keys := cells.codes(tolerance)) is not None
    ):
        tolerance = 0
    else:
        cells = keys = np.atleast_1d(to_array(cells))
    is_many, groups_found = len(keys) >= 8 * _MANY and keys.size, list[Any]()

    def grouping() -> Any:
        if not groups_found:
            groups_found.append(fast_paths().Groups.of_keys(keys, tolerance, len(arguments) == 1))
        return groups_found[0]

    if is_many and len(arguments) == 1:
        if (result := fast_paths().key_sizes(function, cells, grouping)) is not None:
            return result
    values = to_array(arguments[1]) if arguments[1:] else np.arange(origin, origin + len(keys))
    if values.ndim == 0:
        values = np.broadcast_to(values, len(keys))
    if len(values) != len(keys):
        raise LengthError(f"{len(keys)} keys for {len(values)} values")
    given, function = function, as_dyadic(function)
    if len(keys) == 0:
        return map_no_cells(function, [fill_cell(keys, keys.shape[1:]), normal(values)], (0,))
    if is_many:
        if (result := fast_paths().key(given, cells, values, grouping())) is not None:
            return result
        parts = [normal(part, values) for part in grouping().split(values)]
        return _map_cells(function, [cells_of(cells[grouping().firsts], 1), parts], (len(parts),))
    members: dict[int, list[int]] = {}
    for at, first in enumerate(first_matches(keys, keys, tolerance).tolist()):
        members.setdefault(first, []).append(at)
    groups = [members[first] for first in sorted(members)]
    parts = [normal(values.take(each, 0), values) for each in groups]
    distinct = cells[[each[0] for each in groups]]
    return _map_cells(function, [cells_of(distinct, 1), parts], (len(parts),))


def key(function: Function, *, origin: int = 1, tolerance: float = DEFAULT_TOLERANCE) -> Function:
    """``f⌸``: group by. The function gets each distinct key, and the values or indices it has.

    >>> key(lambda name, amounts: amounts.sum())("aba", [1, 2, 3])
    array([4, 2])
    """
    return Derived("⌸", (function,), _key, _key, {"origin": origin, "tolerance": tolerance})

"""Rank, each, outer product and stencil inside an operand: their calls join those of the batch."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..calling import Derived, Function
from ..operators.mapping import frame_ranks
from ..operators.stencils import ignores_left, window_sizes, windows_of
from ..scalar.deferred import Deferred
from ..values import Shape, Value, to_array
from .captured import with_batches
from .cells import REFUSALS, Cells, is_batch, require, shape_of, spread
from .windows import Windows

# Beyond this, each outer call has enough work of its own, and memory matters more.
_MOST_ITEMS, _MOST_FOR_A_CALL = 2**26, 2**15


def _repeated(cells: Cells, inner: Shape, axes: Shape) -> Cells:
    """Each cell cut up along its `axes`, and repeated along the rest of the inner frame."""
    require(type(cells) is Cells and cells.array.dtype.kind != "O")
    shape = cells.shape[len([length for length in axes if length]) :]
    array = cells.array.reshape(*cells.frame, *(length or 1 for length in axes), *shape)
    require(0 < math.prod(inner + shape) <= _MOST_FOR_A_CALL)
    require(math.prod(whole := cells.frame + inner + shape) <= _MOST_ITEMS)
    return Cells(np.broadcast_to(array, whole), cells.depth + len(inner))


def _axes(operator: str, operands: Sequence[Value], shapes: list[Shape]) -> list[Shape]:
    """For each argument, its lengths along the inner frame: 0 for an axis that it lacks."""
    if operator == "∘.":
        left, right = shapes
        return [left + (0,) * len(right), (0,) * len(left) + right]
    frames = shapes
    if operator == "⍤":
        depths = frame_ranks(operands[1], shapes)
        frames = [shape[:depth] for shape, depth in zip(shapes, depths, strict=True)]
    require(set(frames) <= {inner := max(frames, key=len), ()})
    return [each or (0,) * len(inner) for each in frames]


def nested(function: Derived, given: Sequence[Value], frame: Shape, apply: Function) -> Value:
    """`apply` takes a function, its arguments and their frame."""
    shapes = list(map(shape_of, given))
    require(all(0 not in shape for shape in shapes))
    axes = _axes(function.operator, function.operands, shapes)
    inner = tuple(map(max, zip(*axes, strict=True)))
    arguments = [
        (
            _repeated(
                each if is_batch(each) else Cells(spread(each, frame, shape), len(frame)),
                inner,
                own,
            )
            if is_batch(each) or any(own)
            else each
        )
        for each, shape, own in zip(given, shapes, axes, strict=True)
    ]
    require(all(is_batch(each) or to_array(each).dtype.kind != "O" for each in arguments))
    lacking = (0,) * len(inner)
    operand = with_batches(lambda held: _repeated(held, inner, lacking), function.operands[0])
    result = apply(operand, arguments, frame + inner)
    require(function.operator == "⍤" or not shape_of(result))
    is_noted = type(result) is Cells and type(result.values) is Deferred
    values = result.values if is_noted else spread(result, frame + inner, shape_of(result))
    require(is_noted or values.dtype.kind != "O")
    return Cells(values, len(frame))


def stencilled(function: Derived, y: Value, frame: Shape, apply: Function) -> Cells:
    """``f⌺``, if the operand has no use for its left argument."""
    operand, windows = function.operands
    require(type(y) is Cells and y.array.dtype.kind in "bif" and not is_batch(windows))
    require(ignores_left(operand) and 0 not in y.shape)
    sizes, steps = window_sizes(windows, y.shape)
    view = windows_of(y.array, [1] * y.depth + sizes, [1] * y.depth + steps)
    depth = y.depth + len(sizes)
    view = view[(slice(None),) * depth + (0,) * y.depth]
    whole, inner = view.shape[:depth], view.shape[y.depth : depth]
    require(0 < math.prod(inner) <= _MOST_FOR_A_CALL and view.size <= _MOST_ITEMS)
    operand = with_batches(lambda held: _repeated(held, inner, (0,) * len(inner)), operand)

    def on(cells: Cells) -> Cells:
        result = apply(operand, [np.zeros(len(sizes), np.int64), cells], whole)
        require((values := spread(result, whole, shape_of(result))).dtype.kind != "O")
        return Cells(values, len(frame))

    try:
        return on(Windows.of(view, depth))
    except REFUSALS:
        return on(Cells(view, depth))

"""What operators and trains do to many arguments at once."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..calling import Derived, Function, as_dyadic, is_pervasive
from ..control import holds
from ..purity import RUNTIME
from ..values import Array, Shape, Value
from . import amending, inner_products, ragged, rules, subsets, totals
from .cells import Cells, Ragged, Unbatchable, is_batch, require, settled, shape_of, spread
from .nesting import nested, stencilled
from .pieces import Pieces, each_item, keyed
from .texts import Fields
from .windows import Windows, folded

_MOST_REPEATS = 1000

# Takes a function, its arguments and their frame.
Apply = Callable[[Function, Sequence[Value], Shape], Value]


def _converged(
    step: Value, is_done: Value, given: list[Value], frame: Shape, apply: Apply
) -> Cells:
    """``f⍣g``. Each call leaves the batch as it ends."""
    calls, within = np.arange(math.prod(frame)), frame
    done, arrays = list[Array](), list[Array]()
    for _ in range(min(_MOST_REPEATS, 50 + len(calls) // 8)):
        new = settled(apply(step, given, within))
        verdict = apply(holds, [apply(is_done, [new, given[-1]], within)], within)
        has_ended, given = spread(verdict, within, ()).ravel(), [*given[:-1], new]
        if not has_ended.any():
            continue
        ended, rest = np.flatnonzero(has_ended), np.flatnonzero(has_ended == 0)
        last = subsets.subset(new, ended)
        done.append(calls[ended])
        arrays.append(spread(last, ended.shape, shape_of(last)))
        if not rest.size:
            require(all(each.dtype.kind in "bif" for each in arrays))
            return Cells(subsets.merged(done, arrays, frame), len(frame))
        step, is_done, *given = (subsets.subset(each, rest) for each in (step, is_done, *given))
        calls, within = calls[rest], rest.shape
    raise Unbatchable


def _folded(function: Function, y: Value, frame: Shape, apply: Apply) -> Value:
    """``f/`` of each call's vector, a column at a time, if each step gives simple scalars."""
    require(type(y) is Cells and len(y.shape) == 1 and 0 < y.shape[0] <= math.prod(frame))
    require(y.array.dtype.kind in "bif")
    total = y.like(y.array[..., -1])
    for at in reversed(range(y.shape[0] - 1)):
        step = apply(function, [y.like(y.array[..., at]), total], frame)
        require((total := y.like(spread(step, frame, ()))).array.dtype.kind in "bif")
    return total


def composed(function: Derived, given: Sequence[Value], frame: Shape, apply: Apply) -> Value:
    def call(operand: Value, *arguments: Value) -> Value:
        return apply(operand, arguments, frame) if callable(operand) else operand

    *left, y = given = [settled(each) for each in given]
    match function.operator, *function.operands:
        case "", f, g, h:
            return call(g, call(f, *given), call(h, *given))
        case "" | "⍤", f, g if callable(g):
            return call(f, call(g, *given))
        case "∘", f, g if callable(f) and callable(g):
            return call(f, *left, call(g, y))
        case "∘", f, g if not left:
            return call(f, y, g) if callable(f) else call(g, f, y)
        case "⍥", f, g:
            return call(f, *(call(g, each) for each in given))
        case "⍨", f:
            return call(f, y, given[0])
        case "/", f if not (left or function.options["axis"] or is_pervasive(as_dyadic(f))):
            return _folded(f, y, frame, apply)
        case "/", f if isinstance(y, Windows) and not left:
            return folded(as_dyadic(f), y, function.options["axis"])
        case "/" | "\\", _:
            return totals.derived(function, *given)
        case "⍣", f, int(count) if 0 <= count <= _MOST_REPEATS:
            for _ in range(count):
                y = settled(call(f, *left, y))
            return y
        case "⍣", f, int(-1) if left and as_dyadic(f) is RUNTIME.decode:
            return ragged.digits(*given)
        case "⍣", f, g if callable(g):
            return _converged(f, g, given, frame, apply)
        case "@", new, where if not left:
            return amending.at(new, where, y, frame, call, **function.options)
        case ".", f, g if left:
            return inner_products.inner(as_dyadic(f), as_dyadic(g), *given)
        case "¨", f if not left and isinstance(y, Ragged | Fields | Pieces):
            return each_item(f, y, apply)
        case "⌸", f:
            return keyed(f, given, frame, apply, **function.options)
        case "⌺", _, _ if not left:
            return stencilled(function, y, frame, apply)
        case "⍤" | "¨" | "∘.", f, *rank:
            if rank and left and getattr(as_dyadic(f), "defers", False):
                with contextlib.suppress(Unbatchable):
                    return rules.at_rank(as_dyadic(f), *rank, *given)
            require(not any(map(is_batch, rank)))
            return nested(function, given, frame, apply)
    raise Unbatchable

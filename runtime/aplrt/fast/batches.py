"""A function applied to many cells in one go, if all that it does has a rule for that."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from types import CellType, FunctionType
from typing import Any

import numpy as np

from ..arrays import structure
from ..calling import Configured, Derived, Either, Function, as_dyadic, as_monadic, parameters
from ..errors import APLError
from ..purity import RUNTIME, is_pure
from ..scalar.deferred import Deferred, leaf
from ..state import state
from ..tracing import Node
from ..values import Array, Shape, Value, common_dtype, to_array
from . import cells, ragged, rules, totals
from .blocks import is_narrow
from .cells import Cells, Ragged, Unbatchable, Unlaid, is_batch, require
from .kernels import chosen
from .nesting import nested
from .paths import Path, paths_of
from .rearranging import MOVERS, rearranged
from .texts import Texts

_DEEPEST, _MOST_REPEATS = 6, 1000
_OPERATORS = "iterate train atop beside rank each outer".split()
_PYTHONS_TOO = "add subtract multiply less less_equal equal not_equal greater_equal greater".split()


class _Run:
    def __init__(
        self, function: FunctionType, arguments: Sequence[Value], frame: Shape, depth: int
    ) -> None:
        self.function, self.arguments, self.frame, self.depth = function, arguments, frame, depth
        self.results: list[Value] = []

    def value(self, node: Node) -> Value:
        match node.form:
            case "constant":
                return node.key
            case "call":
                return self.results[node.key]
            case "argument":
                return self.arguments[node.key]
            case "list":
                require(not any(map(is_batch, items := list(map(self.value, node.parts)))))
                return items
            case "member":
                require(type(holder := self.value(node.parts[0])) is type(np))
                return getattr(holder, node.key)
            case "function":
                closure = tuple(CellType(self.value(each)) for each in node.parts)
                return FunctionType(node.key, self.function.__globals__, closure=closure)
            case "cell":
                return (self.function.__closure__ or ())[node.key].cell_contents
        return self.function.__globals__[node.key]

    def _call(self, node: Node, is_kept: bool) -> Value:
        function, *given = map(self.value, node.parts)
        if node.is_python:
            kinds = (
                each.array.dtype.kind if isinstance(each, Cells) else type(each) for each in given
            )
            require(function.__name__ in _PYTHONS_TOO and set(kinds) <= {"i", int})
        options = {name: self.value(each) for name, each in node.options.items()}
        require(not any(map(is_batch, options.values())))
        result = applied(function, given, options, self.frame, self.depth)
        if isinstance(result, Unlaid) and not node.uses:
            result.check()
        # Counts of Booleans cannot fail, and are better kept in a block's bytes than whole.
        is_count = (
            type(result) is Cells and type(result.values) is Deferred and is_narrow(result.values)
        )
        is_needed = is_kept or (node.uses != 1 and not is_count)
        return _settled(result) if is_needed else result

    def outcome(self, paths: list[Path], level: int) -> Value:
        calls, tests, result = paths[0]
        stop = tests[level][0] if tests[level:] else len(calls)
        steps = calls[len(self.results) : stop]
        spent = [each.key for each in steps if tests[level:] and _is_spent(each.key, stop, paths)]
        for node in steps:
            self.results.append(self._call(node, bool(tests[level:]) and node.key not in spent))
        if not tests[level:]:
            return self.value(result)
        for number in spent:
            self.results[number] = None
        test = self.value(tests[level][1])
        yes, no = (
            [each for each in paths if each.tests[level][2] is side] for side in (True, False)
        )
        if not is_batch(test):
            require(type(test) in (bool, int))
            return self.outcome(yes if test else no, level + 1)
        require(cells.shape_of(test) == () and (mask := test.array).dtype.kind == "b")
        if (count := np.count_nonzero(mask)) in (0, mask.size):
            return self.outcome(yes if count else no, level + 1)
        try:
            return self._both_ways(mask, yes, no, level + 1)
        except (Unbatchable, APLError):  # perhaps just what the guard keeps away
            return self._each_its_way(mask, yes, no, level + 1)

    def _branch(self, mask: Array | None) -> _Run:
        # A closure may hold cells, which cannot be cut down to those of one branch.
        held = (cell.cell_contents for cell in self.function.__closure__ or ())
        require(mask is None or not any(map(is_batch, held)))

        def kept(value: Value) -> Value:
            require(mask is None or not callable(value) or is_pure(value))
            if mask is None or not is_batch(value):
                return value
            require(isinstance(value, Cells))
            return Cells(value.array[mask], 1)

        frame = self.frame if mask is None else (int(np.count_nonzero(mask)),)
        run = _Run(self.function, list(map(kept, self.arguments)), frame, self.depth)
        run.results = list(map(kept, self.results))
        return run

    def _both_ways(self, mask: Array, yes: list[Path], no: list[Path], level: int) -> Cells:
        sides = [self._branch(None).outcome(paths, level) for paths in (yes, no)]
        require(all(cells.shape_of(each) == () for each in sides))
        values = (each.values if is_batch(each) else to_array(each) for each in sides)
        operands = [each if type(each) is Deferred else leaf(each) for each in (mask, *values)]
        require(all(each.kernel or each.operands[0].dtype.kind in "bif" for each in operands))
        choice = Cells(Deferred(chosen, tuple(operands), (), self.frame), len(self.frame))
        return choice if all(map(_cannot_fail, operands)) else _settled(choice)

    def _each_its_way(self, mask: Array, yes: list[Path], no: list[Path], level: int) -> Cells:
        runs = self._branch(mask), self._branch(~mask)
        values = runs[0].outcome(yes, level), runs[1].outcome(no, level)
        if all(isinstance(each, str) or type(each) is Texts for each in values):
            if not all(type(each) is str and len(each) == 1 for each in values):
                return Texts.merged(mask, *values)
        parts = [
            cells.spread(e, r.frame, cells.shape_of(e)) for e, r in zip(values, runs, strict=True)
        ]
        require(
            parts[0].shape[1:] == parts[1].shape[1:]
            and "O" not in (each.dtype.kind for each in parts)
        )
        first, second = common_dtype(parts)
        result = np.empty(self.frame + first.shape[1:], first.dtype)
        result[mask], result[~mask] = first, second
        return Cells(result, len(self.frame))


def _cannot_fail(node: Deferred) -> bool:
    """So that a choice between integers can wait, and be made along with what comes after."""
    if node.kernel is None:
        return node.operands[0].dtype.kind in "bi"
    return node.kernel is chosen and all(map(_cannot_fail, node.operands))


def _is_spent(number: int, stop: int, paths: list[Path]) -> bool:
    """Whether a call's result has one use on every path, which comes before call `stop`."""
    node, users = paths[0].calls[number], paths[0].calls[number + 1 : stop]
    is_single = all(each.calls[number].uses == 1 for each in paths)
    return is_single and any(node in each.parts for each in users)


def _settled(value: Value) -> Value:
    if isinstance(value, Ragged) and type(value.values) is Deferred:
        return Ragged(value.numbers, value.groups)
    return value.like(value.array) if type(value) is Cells else value


def _composed(function: Derived, given: Sequence[Value], frame: Shape, depth: int) -> Value:
    def call(operand: Value, *arguments: Value) -> Value:
        return applied(operand, arguments, {}, frame, depth) if callable(operand) else operand

    *left, y = given = [_settled(each) for each in given]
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
        case "/" | "\\", _:
            return totals.derived(function, *given)
        case "⍣", f, int(count) if 0 <= count <= _MOST_REPEATS:
            for _ in range(count):
                y = _settled(call(f, *left, y))
            return y
        case "⍣", f, int(-1) if left and as_dyadic(f) is RUNTIME.decode:
            return ragged.digits(*given)
        case ".", f, g if left:
            return rules.inner(as_dyadic(f), as_dyadic(g), *given)
        case "⍤" | "¨" | "∘.", f, *rank:
            if rank and left and getattr(as_dyadic(f), "defers", False):
                with contextlib.suppress(Unbatchable):
                    return rules.at_rank(as_dyadic(f), *rank, *given)
            return nested(function, given, frame, lambda f, y, at: applied(f, y, {}, at, depth + 1))
    raise Unbatchable


def _unchanged(function: Function, given: Sequence[Value]) -> Value:
    """The argument that a tack gives, or a drop of nothing, as inside a stencil."""
    if function in (structure.same, structure.right, structure.left):
        *dropped, kept = given[::-1] if function is structure.left else given
        for each in filter(is_batch, dropped):
            each.check()
        return kept
    if function is not RUNTIME.drop or is_batch(given[0]):
        return None
    counts, rank = to_array(given[0]), len(getattr(given[1], "shape", ()))
    is_nothing = rank and counts.dtype.kind == "i" and counts.shape == (rank,) and not counts.any()
    return given[1] if is_nothing else None


def applied(
    function: Function, given: Sequence[Value], options: dict[str, Any], frame: Shape, depth: int
) -> Value:
    if isinstance(function, Either):
        return applied(
            function.monadic if len(given) == 1 else function.dyadic, given, options, frame, depth
        )
    if isinstance(function, Configured):
        return applied(function.function, given, function.options() | options, frame, depth)
    if isinstance(function, FunctionType) and function.__globals__.get("apl") is RUNTIME:
        names = parameters(function)
        given = given[-1:] if names == ("omega",) else given
        require(names and len(names) == len(given) and not options and depth < _DEEPEST)
        require(paths := paths_of(function.__code__))
        return _Run(function, [_settled(each) for each in given], frame, depth + 1).outcome(
            paths, 0
        )
    if function is RUNTIME.outer_product and not options:
        function, given = RUNTIME.outer(given[0]), given[1:]
    has_batch = any(map(is_batch, given))
    if isinstance(function, Derived) and (has_batch or not is_pure(function)):
        require(not options and isinstance(function.operator, str))
        return _composed(function, given, frame, depth)
    require(callable(function) and is_pure(function))
    if not has_batch:
        # An operator only notes its operands, which are looked at when they are applied.
        is_operator = getattr(function, "__name__", "") in _OPERATORS
        require(is_operator or all(is_pure(each) for each in given if callable(each)))
        return function(*given, **options)
    require((as_monadic if len(given) == 1 else as_dyadic)(function) is function or len(given) > 2)
    if not options and (kept := _unchanged(function, given)) is not None:
        return kept
    if kinds := {each.applied for each in given if isinstance(each, Unlaid)}:
        require(len(kinds) == 1)
        return kinds.pop()(function, given, options)
    rule = cells.scalar if getattr(function, "defers", False) else rules.RULES.get(function)
    try:
        if rule is None or not all(rules.takes(rule, name) for name in options):
            raise Unbatchable
        return rule(function, *given, **options)
    except Unbatchable:
        if function not in MOVERS:
            raise
    return rearranged(function, given, options)


def separator_of(function: Function) -> str | None:
    """What a function such as ``{⍺,'-',⍵}``, which only joins its arguments, puts between them."""
    is_dfn = type(function) is FunctionType and function.__globals__.get("apl") is RUNTIME
    if not (is_dfn and parameters(function) == ("alpha", "omega")):
        return None
    match paths_of(function.__code__):
        case [Path([call], [], result)] if result is call and not call.options:
            run = _Run(function, [left := object(), right := object()], (), 0)  # type: ignore[arg-type]
            with contextlib.suppress(Unbatchable, LookupError, ValueError, AttributeError):
                join, first, *between, last = map(run.value, call.parts)
                if (
                    join in (RUNTIME.catenate, RUNTIME.concatenate)
                    and first is left
                    and last is right
                ):
                    return "".join(between) if all(isinstance(e, str) for e in between) else None
    return None


def as_cells(result: Value, frame: Shape) -> Array:
    is_laid_out = isinstance(result, Cells)
    array = result.array if is_laid_out else cells.spread(result, frame, cells.shape_of(result))
    require(array.size)
    return array.copy() if 0 in array.strides else array


def at_once(
    function: Function, given: Sequence[Value], frame: Shape, finish: Function = as_cells
) -> Value:
    """The results, as cells under the frame; `None` if the calls must be made one by one."""
    before = state.latest_error
    try:
        return finish(applied(function, given, {}, frame, 0), frame)
    except (Unbatchable, APLError, LookupError, ValueError, AttributeError):
        return None  # the loop raises whatever is truly an error, at its own item
    finally:
        state.latest_error = before

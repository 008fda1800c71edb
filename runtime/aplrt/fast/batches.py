"""A function applied to many cells in one go, if all that it does has a rule for that."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence
from types import CellType, FunctionType
from typing import Any

import numpy as np

from ..arrays import structure
from ..calling import Configured, Derived, Either, Function, as_dyadic, as_monadic, parameters
from ..errors import APLError
from ..purity import RUNTIME, is_pure
from ..scalar.deferred import Deferred, leaf
from ..scoping import Scope
from ..specialising import dialect_of
from ..specialising.dialects import APL2, DYALOG
from ..tracing import Node
from ..values import Array, Shape, Value, normal, to_array
from . import cells, numerals, rules, subsets
from .blocks import is_narrow
from .captured import is_constant
from .cells import (
    REFUSALS,
    Cells,
    Diverges,
    Ragged,
    Unbatchable,
    Unlaid,
    is_batch,
    require,
    settled,
)
from .derived import composed
from .kernels import chosen, chosen_characters
from .paths import Path, Replay, paths_of
from .pieces import cut_up
from .rearranging import MOVERS, rearranged
from .texts import Texts
from .totals import exact

_DEEPEST = 6
# These only note their operands, which are looked at when they are applied.
_NAMES = "iterate train atop beside bind over commute rank each outer at reduce using key stencil"
_OPERATORS = frozenset(getattr(RUNTIME, name) for name in _NAMES.split())
_CUTS = dict.fromkeys((RUNTIME.each_run, RUNTIME.count_runs), RUNTIME.partition)
_CUTS[RUNTIME.each_piece] = RUNTIME.partitioned_enclose
_PYTHONS_TOO = "add subtract multiply less less_equal equal not_equal greater_equal greater".split()


class Run(Replay):
    def __init__(
        self, function: FunctionType, arguments: Sequence[Value], frame: Shape, depth: int
    ) -> None:
        super().__init__(function, arguments, depth)
        self.frame = frame

    def compound(self, node: Node) -> Value:
        match node.form:
            case "list":
                require(not any(map(is_batch, items := list(map(self.value, node.parts)))))
                return items
            case "member":
                if type(holder := self.value(node.parts[0])) is Scope:
                    require(node.key == "inner")  # which only ⍎ uses, and no rule for ⍎ needs
                    return holder
                require(type(holder) is type(np))
                return getattr(holder, node.key)
            case "function":
                closure = tuple(CellType(self.value(each)) for each in node.parts)
                return FunctionType(node.key, self.function.__globals__, closure=closure)
            case "cell":
                return (self.function.__closure__ or ())[node.key].cell_contents
        raise Unbatchable

    def _call(self, node: Node, is_kept: bool) -> Value:
        function, *given = map(self.value, node.parts)
        if type(function) is Scope:
            return function
        if node.is_python:
            kinds = (
                each.array.dtype.kind if isinstance(each, Cells) else type(each) for each in given
            )
            require(function.__name__ in _PYTHONS_TOO and set(kinds) <= {"i", int})
        options = {name: self.value(each) for name, each in node.options.items()}
        require(not any(is_batch(each) for name, each in options.items() if name != "to"))
        result = applied(function, given, options, self.frame, self.depth)
        if isinstance(result, Unlaid) and not node.uses:
            result.check()
        # Counts of Booleans cannot fail, and are better kept in a block's bytes than whole.
        is_count = (
            type(result) is Cells and type(result.values) is Deferred and is_narrow(result.values)
        )
        is_needed = is_kept or (node.uses != 1 and not is_count)
        return settled(result) if is_needed else result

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
            pass
        return self._each_its_way(mask, yes, no, level + 1)

    def _branch(self, calls: Array | None) -> Run:
        def kept(value: Value) -> Value:
            return value if calls is None else subsets.subset(value, calls)

        frame = self.frame if calls is None else calls.shape
        run = Run(kept(self.function), list(map(kept, self.arguments)), frame, self.depth)
        run.results = list(map(kept, self.results))
        return run

    def _both_ways(self, mask: Array, yes: list[Path], no: list[Path], level: int) -> Cells:
        sides = [self._branch(None).outcome(paths, level) for paths in (yes, no)]
        require(all(cells.shape_of(each) == () for each in sides))
        values = (each.values if is_batch(each) else to_array(each) for each in sides)
        operands = [each if type(each) is Deferred else leaf(each) for each in (mask, *values)]
        if all(not each.kernel and each.operands[0].dtype.kind == "U" for each in operands[1:]):
            return Cells(chosen_characters(*(e.operands[0] for e in operands)), len(self.frame))
        require(all(each.kernel or each.operands[0].dtype.kind in "bif" for each in operands))
        choice = Cells(Deferred(chosen, tuple(operands), (), self.frame), len(self.frame))
        return choice if all(map(_cannot_fail, operands)) else settled(choice)

    def _each_its_way(self, mask: Array, yes: list[Path], no: list[Path], level: int) -> Cells:
        sides = np.flatnonzero(mask), np.flatnonzero(~mask)
        with _or_apart(mask, Unbatchable):
            runs = list(map(self._branch, sides))
        with _or_apart(mask, Diverges):
            values = runs[0].outcome(yes, level), runs[1].outcome(no, level)
        if all(isinstance(each, str) or type(each) is Texts for each in values):
            if not all(type(each) is str and len(each) == 1 for each in values):
                return Texts.merged(mask, *values)
        with _or_apart(mask, Unbatchable):
            arrays = [
                cells.spread(value, calls.shape, cells.shape_of(value))
                for calls, value in zip(sides, values, strict=True)
            ]
            require("O" not in (each.dtype.kind for each in arrays))
            return Cells(subsets.merged(sides, arrays, self.frame), len(self.frame))


@contextlib.contextmanager
def _or_apart(mask: Array, refusal: type[Unbatchable]) -> Iterator[None]:
    """What the two sides of a guard cannot do in one batch, they may do as two."""
    try:
        yield
    except refusal:
        raise Diverges(mask) from None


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


def _by_rule(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
    if function is RUNTIME.execute:
        return numerals.executed(*given)
    if function is RUNTIME.count_distinct:
        distinct = _by_rule(RUNTIME.unique, given, options)
        require(is_batch(distinct))
        return _by_rule(structure.tally, [distinct], {})
    if kinds := {each.applied for each in given if isinstance(each, Unlaid)}:
        require(len(kinds) == 1)
        return kinds.pop()(function, given, options)
    rule = cells.scalar if getattr(function, "defers", False) else rules.RULES.get(function)
    try:
        if rule is None or not all(rules.takes(rule, name) for name in options):
            raise Unbatchable
        result = rule(function, *given, **options)
    except Unbatchable:
        if function not in MOVERS:
            raise
        result = rearranged(function, given, options)
    if type(result) is Cells and 0 in result.shape and result.array.dtype.kind != "O":
        return normal(result.array[(0,) * result.depth])
    return result


def _simpler(given: Sequence[Value]) -> list[Value]:
    """Arguments that have more rules: vectors of one length, or a count that all calls share."""
    if any(isinstance(each, Unlaid | Ragged) for each in given):
        return [each.laid_out() if isinstance(each, Unlaid | Ragged) else each for each in given]
    for at, each in enumerate(given):
        if is_batch(each) and not each.shape and each.array.dtype.kind in "biU":
            return [*given[:at], cells.the_same(each.array), *given[at + 1 :]]
    raise Unbatchable


def _by_its_own_rule(
    function: Function, given: Sequence[Value], options: dict[str, Any], frame: Shape
) -> Value:
    """A scalar function that APL2 defines otherwise."""
    if not any(map(is_batch, given)):
        return function(*given, **options)
    shape = max(map(cells.shape_of, given), key=len)
    arrays = [cells.spread(each, frame, shape) for each in given]
    require("axis" not in options and all(each.dtype.kind in "bif" for each in arrays))
    require((result := to_array(function(*arrays, **options))).dtype.kind in "bif")
    return exact(Cells(result, len(frame)))


def applied(
    function: Function, given: Sequence[Value], options: dict[str, Any], frame: Shape, depth: int
) -> Value:
    if isinstance(function, Either):
        return applied(
            function.monadic if len(given) == 1 else function.dyadic, given, options, frame, depth
        )
    if isinstance(function, Configured):
        if getattr(function, "own", None):
            return _by_its_own_rule(function, given, options, frame)
        return applied(function.function, given, function.options() | options, frame, depth)
    is_defined = isinstance(function, FunctionType) and "apl" in function.__globals__
    if is_defined and dialect_of(function) in (DYALOG, APL2):
        names = parameters(function)
        given = given[-1:] if names == ("omega",) else given
        require(names and len(names) == len(given) and not options and depth < _DEEPEST)
        require(paths := paths_of(function.__code__, function.__globals__["apl"]))
        return Run(function, list(map(settled, given)), frame, depth + 1).outcome(paths, 0)  # type: ignore[arg-type]
    if function is RUNTIME.outer_product and not options:
        function, given = RUNTIME.outer(given[0]), given[1:]
    require(callable(function))
    if function in _CUTS and any(map(is_batch, given)):
        cut = applied(_CUTS[function], given[-2:], options, frame, depth)
        function, given = RUNTIME.each(given[0]) if given[:-2] else structure.tally, [cut]
    if function in _OPERATORS:
        return function(*given, **options)
    if function is RUNTIME.value_of and is_batch(given[0]):
        return given[0]
    if not any(map(is_batch, (*given, *options.values()))) and is_constant(function):
        require(all(is_constant(each) for each in (*given, *options.values()) if callable(each)))
        return function(*given, **options)
    if isinstance(function, Derived):
        require(options.keys() <= function.options.keys() and isinstance(function.operator, str))
        function = dataclasses.replace(function, options=function.options | options)
    else:
        require(is_pure(function) or function is RUNTIME.execute)
        valence = as_monadic if len(given) == 1 else as_dyadic
        require(len(given) > 2 or valence(function) is function)
        if not options and (kept := _unchanged(function, given)) is not None:
            return kept
    try:
        if isinstance(function, Derived):
            return composed(function, given, frame, lambda f, y, at: applied(f, y, {}, at, depth))
        if function in _CUTS.values() and not options:
            return cut_up(function, given[0], given[1], frame)
        return _by_rule(function, given, options)
    except Diverges:
        raise
    except REFUSALS:
        return applied(function, _simpler(given), options, frame, depth)

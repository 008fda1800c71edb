"""Which of a declared function's integers count from 0, since its loops then subtract less."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from .. import tree
from ..tree import Apply, Expression, Literal, Name, Primitive, Variable
from ..typed.rules import INT
from .givens import new_value, paired
from .integers import counted_by
from .usage import only_set_at

if TYPE_CHECKING:
    from . import Analysis

_MOST_CANDIDATES = 8  # every choice among them is tried
_TURNS = 4  # what a loop is taken to make
# For each comparison, the constants on its left that cost nothing.
_FREE = {"=": {0}, "≠": {0}, "≤": {0, 1}, ">": {0, 1}, "<": {0, -1}, "≥": {0, -1}}


class _Sum(NamedTuple):
    """Multiples of variables, and a constant."""

    terms: tuple[tuple[Variable, Fraction], ...] = ()
    constant: Fraction = Fraction()

    def plus(self, other: _Sum, times: Fraction | int = 1) -> _Sum:
        terms = tuple((variable, factor * times) for variable, factor in other.terms)
        return _Sum(self.terms + terms, self.constant + other.constant * times)

    def offset(self, chosen: set[Variable]) -> Fraction:
        return self.constant + sum(factor for each, factor in self.terms if each in chosen)


_ONE = _Sum(constant=Fraction(1))


class _Costs:
    """Notes each sum whose constant, unless it is among the free ones, takes a step."""

    def __init__(self, analysis: Analysis, owner: int) -> None:
        self._types, self._owner = analysis.types, owner
        self.sums: list[tuple[_Sum, set[int], int]] = []

    def _is_integer(self, node: Expression) -> bool:
        return self._types.of(node, self._owner) == INT

    def _sum(self, node: Expression, turns: int) -> _Sum:
        match node if self._is_integer(node) else None:
            case Literal(int(number)):
                return _Sum().plus(_ONE, number)
            case Name(variable):
                return _Sum(((variable, Fraction(1)),))
            case Apply(Primitive("+" | "-" as sign), Expression() as x, Expression() as y):
                return self._sum(x, turns).plus(self._sum(y, turns), 1 if sign == "+" else -1)
            case Apply(Primitive("×"), Literal(int(times)), Expression() as y) | Apply(
                Primitive("×"), Expression() as y, Literal(int(times))
            ):
                return _Sum().plus(self._sum(y, turns), times)
            case Apply(Primitive("⌊"), None, Apply(Primitive("÷"), Expression() as x, Literal(2))):
                return _Sum().plus(self._sum(x, turns), Fraction(1, 2))
        self._visit_parts(node, turns)
        return _Sum()

    def _note(self, node: Expression, turns: int, less: _Sum | None = None) -> None:
        if not isinstance(node, Literal):
            self.sums.append((self._sum(node, turns).plus(less or _Sum(), -1), {0}, turns))

    def _visit_parts(self, node: tree.Node, turns: int) -> None:
        subscripts: list[Expression] = []
        match node:
            case tree.Assign(Name() as target):
                return self._note(new_value(node), turns, self._sum(target, turns))
            case tree.Assign() if pairs := paired(node):
                return self.visit(*(tree.Assign(*pair) for pair in pairs), turns=turns)
            case tree.For(body=body):
                return self.visit(*body, turns=turns * _TURNS)
            case tree.Loop():
                turns *= _TURNS
            case Apply(Primitive(test), Expression() as x, Expression() as y) if test in _FREE:
                if self._is_integer(x) and self._is_integer(y):
                    difference = self._sum(x, turns).plus(self._sum(y, turns), -1)
                    is_free = Literal in (type(x), type(y))
                    return self.sums.extend([] if is_free else [(difference, _FREE[test], turns)])
            case tree.Index():
                subscripts = [each for each in node.subscripts if each]
            case Apply(Primitive("⊃" | "⌷"), Expression() as index):
                subscripts = [index]
        for index in subscripts:
            self._note(index, turns, _ONE)
        self.visit(*(each for each in tree.children(node) if each not in subscripts), turns=turns)

    def visit(self, *nodes: tree.Node, turns: int) -> None:
        for node in nodes:
            if isinstance(node, Expression) and not isinstance(node, tree.Assign):
                self._note(node, turns)
            else:
                self._visit_parts(node, turns)

    def steps(self, chosen: set[Variable]) -> int:
        return sum(turns for each, free, turns in self.sums if each.offset(chosen) not in free)


def _plain_targets(nodes: list[tree.Node]) -> Iterator[tree.Node]:
    """Those of assignments that pass nothing on, and of loops over indices."""
    for node in nodes:
        match node:
            case tree.Evaluate(tree.Assign(Name() as target)):
                yield target
            case tree.For(Name() as target, source) if any(map(counted_by, _spine(source))):
                yield target


def _spine(node: Expression | None) -> Iterator[Expression]:
    while isinstance(node, Apply):
        yield node
        node = node.right


def _candidates(analysis: Analysis, definition: tree.Definition) -> list[Variable]:
    """Those that its loops use most."""
    nodes = analysis.graph.nodes[definition.id]
    fit = only_set_at(analysis, definition, set(_plain_targets(nodes)))
    looped = tree.walk(*(each for each in nodes if isinstance(each, tree.Loop | tree.For)))
    uses = collections.Counter(each.variable for each in looped if isinstance(each, Name))
    return [
        variable
        for variable, _ in uses.most_common()
        if variable in fit and analysis.types.variables.get(variable) == INT
    ][:_MOST_CANDIDATES]


def counted_from_zero(analysis: Analysis, definition: tree.Definition) -> set[Variable]:
    """Each will be one less than in APL."""
    if analysis.settings.value("⎕IO", definition.id) != 1:
        return set()
    candidates, costs = _candidates(analysis, definition), _Costs(analysis, definition.id)
    if not candidates:
        return set()
    costs.visit(*definition.body, turns=1)
    costs.sums = [each for each in costs.sums if any(v in candidates for v, _ in each[0].terms)]
    sizes = range(len(candidates) + 1)
    choices = (set(each) for size in sizes for each in itertools.combinations(candidates, size))
    loops = (each for each in analysis.graph.nodes[definition.id] if isinstance(each, tree.For))
    counters = {getattr(each.target, "variable", None) for each in loops}
    # Where it costs nothing, a range starts at 0.
    return min(choices, key=lambda chosen: (costs.steps(chosen), -len(chosen & counters)))

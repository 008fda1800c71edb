"""What is known of the variables that declared functions use, besides their inferred types."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

from .. import tree
from ..tree import Variable
from ..typed.signatures import Type
from .givens import Way, arguments_of, changed_in, givens, taken_apart
from .positive import positive_among
from .tested import Tested

if TYPE_CHECKING:
    from . import Analysis
    from .types import Types


def literal_type(value: object) -> Type | None:
    items = value if isinstance(value, tuple) else (value,)
    if not all(type(each) in (int, float) for each in items):
        return None
    is_whole = all(type(each) is int for each in items)
    return Type("int" if is_whole else "float", int(isinstance(value, tuple)))


def _constant_shape(node: Any) -> tuple[int, ...]:
    if isinstance(node, tree.Apply):
        return shape if isinstance(shape := node.left.value, tuple) else (shape,)  # type: ignore[union-attr]
    return (len(node.value),) if isinstance(node.value, tuple) else ()


def _constant_type(node: tree.Expression) -> Type | None:
    match node:
        case tree.Literal(value):
            return literal_type(value)
        case tree.Apply(
            tree.Primitive("⍴"), tree.Literal(int() | (int(), *_)), tree.Literal(value)
        ):
            return (found := literal_type(value)) and Type(found.item, len(_constant_shape(node)))
    return None


class Facts:
    def __init__(self, analysis: Analysis, types: Types) -> None:
        self._analysis, self._graph, self._types = analysis, analysis.graph, types

    @functools.cached_property
    def constants(self) -> dict[Variable, Type | None]:
        """The globals that are only ever given one literal, which may be reshaped."""
        found: dict[Variable, Type | None] = {}
        for node in self._graph.every_node():
            for variable, way, value, _ in (
                givens(node) if isinstance(node, tree.Assign | tree.For) else ()
            ):
                is_first = variable not in found and way is Way.WHOLE
                found[variable] = _constant_type(value) if is_first else None
        scopes, hidden = self._analysis.scopes, set(
            map(self._graph.hidden_by, self._analysis.scopes.shared)
        )
        return {
            v: each
            for v, each in found.items()
            if v.is_global and scopes.is_private(v) and v not in hidden
        }

    @functools.cached_property
    def shapes(self) -> dict[Variable, tuple[int, ...]]:
        """Those of the constants."""
        assignments = (each for each in self._graph.every_node() if isinstance(each, tree.Assign))
        given = (each for node in assignments for each in givens(node))
        constants = (each for each in given if self.constants.get(each.variable))
        return {each.variable: _constant_shape(each.value) for each in constants}

    @functools.cached_property
    def positive(self) -> set[Variable]:
        """The locals of declared functions that are always integers above 0."""
        found = set[Variable]()
        for number in self._types.declared:
            nodes, definition = self._graph.nodes[number], self._graph.definitions[number]
            if any(isinstance(each, tree.Definition) for each in nodes):
                continue
            own = {v for v in changed_in(*definition.body) if v.owner == number}
            own = {v for v in own if self._analysis.scopes.is_private(v)}
            origin = self._analysis.settings.value("⎕IO", number)
            found |= positive_among(own - set(definition.parameters), nodes, origin)
        return found

    @functools.cached_property
    def unpacked(self) -> set[Variable]:
        """The parameters that are only taken apart, and that some call writes out as a strand."""
        if self._analysis.uses_jit or {"tuple", "isinstance"} & self._analysis.names:
            return set()
        nodes = [node for number in self._types.declared for node in self._graph.nodes[number]]
        found = set[Variable]()
        for call in (each for each in nodes if isinstance(each, tree.Apply)):
            if callee := self._types.callee(call.function):
                pairs = zip(callee.parameters, arguments_of(call, callee), strict=False)
                found.update(each for each, side in pairs if isinstance(side, tree.Strand))
        apart = taken_apart(nodes)
        mentions = (n for n in self._graph.every_node() if isinstance(n, tree.Name))
        found -= {each.variable for each in mentions if each not in apart}
        return {each for each in found if getattr(self._types.variables[each], "rank", 0) == 1}

    @functools.cached_property
    def tested(self) -> Tested:
        bodies = [self._graph.definitions[number].body for number in self._types.declared]
        tested = Tested(bodies, self._analysis.scopes.is_private)
        nodes = (node for number in self._types.declared for node in self._graph.nodes[number])
        tested.nonzero |= {n for n in nodes if type(n) is tree.Name and n.variable in self.positive}
        return tested

"""What evaluating something does besides giving a value, and so where order matters."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from typing import NamedTuple

from aplrt.catalogue import Trait, traits_of

from .. import tree
from ..tree import ANY_SPACE, Variable, is_primitive
from .call_graph import CallGraph, mentioned
from .results import Outcome, Results
from .scopes import ORDINARY, Scopes, reflects, symbol_of

_NO_SITE = ANY_SPACE  # so that every assignment counts as a change
_ACTING = ("?", "⍎")  # the glyphs that do more than give a result


class Effect(enum.Enum):
    OUTPUT = enum.auto()
    CHANGE = enum.auto()  # of a name or a setting that is not the function's own
    CHANCE = enum.auto()


class Footprint(NamedTuple):
    assigns: frozenset[Variable] = frozenset()
    acts: bool = False  # it has an `Effect`

    def __or__(self, other: Footprint) -> Footprint:
        return Footprint(self.assigns | other.assigns, self.acts or other.acts) if other else self

    def __bool__(self) -> bool:
        return self.acts or bool(self.assigns)


class Effects:
    def __init__(self, graph: CallGraph, scopes: Scopes, results: Results) -> None:
        self.graph, self.scopes, self.results = graph, scopes, results
        members = (pair for space in graph.spaces.values() for pair in space.members.items())
        self._properties = {name for name, member in members if member.accessors}
        seeds = graph.seeds(self._direct)
        for vertex in graph.edges:
            if isinstance(vertex, Variable) and results.is_redefinable(vertex):
                seeds[vertex] = set(Effect)
        self._of_calling = graph.propagate(seeds)
        self._footprints: dict[tree.Node, Footprint] = {}

    def _direct(self, node: tree.Node, site: int) -> Iterator[Effect]:
        if type(node) in ORDINARY or (
            len(glyph := getattr(node, "symbol", "")) == 1 and glyph not in _ACTING
        ):
            return
        if isinstance(node, tree.Evaluate) and Outcome.SHOWN in self.results.of(node.value):
            yield Effect.OUTPUT
        elif isinstance(node, tree.Assign | tree.For):
            owners = {name.variable.owner for name in tree.assigned_names(node.target)}
            if owners - {site} or tree.changes_member(node.target):
                yield Effect.CHANGE
        elif isinstance(node, tree.System) and node.name in ("⎕", "⍞") or is_primitive(node, "⎕∘←"):
            yield Effect.OUTPUT
        elif isinstance(node, tree.System) and node in self.scopes.targets:
            definition = self.graph.definitions.get(site)
            if definition is None or node.name not in definition.local_settings:
                yield Effect.CHANGE
        elif reflects(node) or (isinstance(node, tree.Call | tree.Attribute) and node.acts):
            yield from Effect
        elif is_primitive(node, "⎕DF") or Trait.WRITES in traits_of(symbol_of(node)):
            yield Effect.CHANGE
        elif is_primitive(node, "?") or Trait.READS in traits_of(symbol_of(node)):
            yield Effect.CHANCE
        elif isinstance(node, tree.BaseConstruction | tree.MemberFunction):
            yield Effect.CHANGE
        elif isinstance(node, tree.Member) and node.name in self._properties:
            yield Effect.CHANCE

    def _by_calling(self, function: tree.Expression) -> set[Effect]:
        inner = tree.walk(function, into_definitions=False)
        found = {Effect.CHANGE for node in inner if isinstance(node, tree.MemberFunction)}
        for vertex in mentioned(function):
            is_unknown = isinstance(vertex, Variable) and self.results.is_redefinable(vertex)
            found |= set(Effect) if is_unknown else self._of_calling[vertex]
        return found

    def of_statement(self, statement: tree.Statement) -> set[Effect]:
        """What a statement of the script does when it runs; defining a function does nothing."""
        found: set[Effect] = set()
        for node in tree.walk(statement, into_definitions=False):
            found.update(self._direct(node, _NO_SITE))
            if isinstance(node, tree.Apply):
                found |= self._by_calling(node.function)
        return found

    def of_calling(self, definition: int) -> set[Effect]:
        return self._of_calling[definition]

    def calling_acts(self, function: tree.Expression) -> bool:
        return bool(self.footprint(function) or self._by_calling(function))

    def footprint(self, node: tree.Node) -> Footprint:
        if (known := self._footprints.get(node)) is None:
            known = self._footprints[node] = self._footprint(node)
        return known

    def _footprint(self, node: tree.Node) -> Footprint:
        if isinstance(node, tree.Definition | tree.Literal | tree.Name):
            return Footprint()
        found = Footprint(
            acts=not isinstance(node, tree.Assign) and any(self._direct(node, _NO_SITE))
        )
        for child in tree.children(node):
            found |= self.footprint(child)
        if isinstance(node, tree.Assign):
            names = frozenset(name.variable for name in tree.assigned_names(node.target))
            acts = (
                isinstance(node.target, tree.System)
                or tree.changes_member(node.target)
                or bool(node.modifier and self._by_calling(node.modifier))
            )
            found |= Footprint(names, acts)
        elif isinstance(node, tree.For):
            found |= Footprint(frozenset(n.variable for n in tree.assigned_names(node.target)))
        elif isinstance(node, tree.Return):
            found |= Footprint(acts=True)
        elif isinstance(node, tree.Apply):
            found |= Footprint(acts=bool(self._by_calling(node.function)))
        return found

    def is_steady(self, node: tree.Expression, meanwhile: Footprint) -> bool:
        """Whether the value is the same before and after something with this footprint."""
        if isinstance(node, tree.Name):
            variable = node.variable
            is_safe = not meanwhile.acts or self.scopes.is_private(variable)
            return is_safe and variable not in meanwhile.assigns
        if isinstance(node, tree.Strand | tree.Derived | tree.Train | tree.Curried | tree.WithAxis):
            return all(self.is_steady(child, meanwhile) for child in tree.children(node))  # type: ignore[arg-type]
        if isinstance(node, tree.Constant):
            given = filter(None, node.arguments)
            return all(tree.is_function(n) or self.is_steady(n, meanwhile) for n in given)
        return not meanwhile or isinstance(node, _CONSTANT)


_CONSTANT = (
    tree.Literal,
    tree.Primitive,
    tree.PrimitiveOperator,
    tree.Definition,
    tree.Itself,
    tree.Runtime,
    tree.Lending,
)

"""Which system variables are constant where they are used, and so can be compiled in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from aplrt.calling import option_names
from aplrt.errors import APLError
from aplrt.glyphs import MIGRATIONS
from aplrt.settings import SYSTEM_VARIABLES, default_of
from aplrt.state import state
from aplrt.vocabulary import OPERATORS, meanings_of

from .. import tree
from ..tree import MODULE, Kind, Variable
from .call_graph import CallGraph, Vertex, mentioned
from .results import Outcome, Results
from .scopes import Scopes, executes

BY_OPTION = {setting.option: name for name, setting in SYSTEM_VARIABLES.items()}
_PLAIN = {name for name, setting in SYSTEM_VARIABLES.items() if setting.is_number}
_IN_SEQUENCE = (tree.Evaluate, tree.Remark, tree.If, tree.Enclosed, tree.Declaration)
_DISPLAY = ("⎕PP", "⎕PW")


def _implicit_in(symbol: str) -> set[str]:
    functions = [*filter(None, meanings_of(symbol))]
    options = {option for function in functions for option in option_names(function)}
    if symbol in ("⍎", "⎕FX", "⎕EA", "⎕EC"):
        return set(SYSTEM_VARIABLES)
    found = {BY_OPTION[option] for option in options & BY_OPTION.keys()}
    return found | {"⎕ML"} if any(function in MIGRATIONS for function in functions) else found


def constant_assignments(statement: tree.Node) -> list[tuple[tree.System, Any]] | None:
    """The settings and their values, for a statement like ``⎕IO ⎕ML←0 1``."""
    node = statement.value if isinstance(statement, tree.Evaluate) else None
    targets: list[tree.Expression] = []
    while isinstance(node, tree.Assign) and node.modifier is None:
        targets, node = [*targets, node.target], node.value
    if not targets or not isinstance(node, tree.Literal):
        return None
    found: list[tuple[Any, Any]] = []
    for target in targets:
        names = target.items if isinstance(target, tree.Strand) else (target,)
        is_spread = isinstance(target, tree.Strand) and isinstance(node.value, tuple)
        values = (
            node.value if is_spread and isinstance(node.value, tuple) else [node.value] * len(names)
        )
        if len(values) != len(names):
            return None
        found += zip(names, values, strict=True)
    if not all(isinstance(n, tree.System) and n.name in _PLAIN for n, _ in found):
        return None
    before = state.latest_error
    try:
        return [(name, SYSTEM_VARIABLES[name.name].check(value)) for name, value in found]
    except APLError:  # so the assignment is left to fail when it runs
        state.latest_error = before
        return None


class Settings:
    """A setting belongs to a space, so it is tracked as a `Variable` of that space."""

    def __init__(self, graph: CallGraph, scopes: Scopes, results: Results, is_live: bool) -> None:
        self.graph, self.results, self._targets = graph, results, scopes.targets
        self._own: dict[int, dict[str, Any]] = {}
        self._inherited: dict[int, dict[str, Any]] = {}
        self._varying: set[Variable] = set()
        self._varying_everywhere = set(SYSTEM_VARIABLES) if is_live else set()
        self._inherit(MODULE, {})
        assigned = {
            inner: Variable(graph.home(owner), inner.name)
            for owner, nodes in graph.nodes.items()
            for node in nodes
            if isinstance(node, tree.Assign | tree.For)
            for inner in (
                node.target.items
                if isinstance(node.target, tree.Strand)
                else (getattr(node.target, "array", node.target),)
            )
            if isinstance(inner, tree.System) and inner.name in SYSTEM_VARIABLES
        }
        if assigned and not is_live:
            self._find_constants(assigned)
        self._varying |= {each for each in assigned.values() if each.name not in _PLAIN}
        if scopes.reflecting:
            self._varying_everywhere |= self._named_in_text()
        if graph.dialect == "apl2":
            self._varying_everywhere.discard("⎕ML")
        self._set_from_outside()

    def varies(self, name: str, site: int) -> bool:
        return (
            name in self._varying_everywhere
            or Variable(self.graph.home(site), name) in self._varying
        )

    def any_varies(self, site: int) -> bool:
        return any(self.varies(name, site) for name in SYSTEM_VARIABLES)

    def _inherit(self, space: int, values: dict[str, Any]) -> None:
        """A script starts with the values that the one around it has set above it."""
        self._inherited[space] = values
        for statement in self.graph.bodies[space]:
            if isinstance(statement, tree.Enclosed):
                self._inherit(statement.space, values)
            values = values | {n.name: value for n, value in constant_assignments(statement) or ()}

    def initial(self, name: str, space: int) -> Any:
        return self._inherited[space].get(name, default_of(name, self.graph.dialect))

    def _set_from_outside(self) -> None:
        for node in self.graph.every_node():
            if isinstance(node, tree.Assign) and isinstance(target := node.target, tree.Member):
                known = (
                    target.reference.space if isinstance(target.reference, tree.Reference) else None
                )
                spaces = self.graph.given_out if known is None else {known}
                if known is None and any(map(executes, tree.walk(target.reference))):
                    spaces = set(self.graph.spaces)
                names = {target.name} if isinstance(target.name, str) else set(target.name)
                new = node.value.value if isinstance(node.value, tree.Literal) else None
                self._varying |= {
                    Variable(space, name)
                    for space in spaces & self.graph.bodies.keys()
                    for name in names & SYSTEM_VARIABLES.keys()
                    if node.modifier or name not in _PLAIN or new != self.value(name, space)
                }

    def _named_in_text(self) -> set[str]:
        texts = [
            node.text if isinstance(node, tree.Deferred) else node.value
            for nodes in self.graph.nodes.values()
            for node in nodes
            if isinstance(node, tree.Deferred | tree.Literal)
        ]
        found = {
            word
            for text in texts
            if isinstance(text, str)
            for word in re.findall("⎕[A-Z]+", text.upper())
        }
        return found & SYSTEM_VARIABLES.keys()

    def value(self, name: str, site: int) -> Any:
        for number in (*self.graph.lineage(site), home := self.graph.home(site)):
            if name in self._own.get(number, ()):
                return self._own[number][name]
        return self.initial(name, home)

    def _used(self, node: tree.Node) -> set[str]:
        if isinstance(node, tree.Primitive):
            is_tolerant = self.graph.dialect == "apl2" and node.symbol in "⍋⍒⍸"
            return _implicit_in(node.symbol) | ({"⎕CT"} if is_tolerant else set())
        if isinstance(node, tree.PrimitiveOperator):
            return {
                BY_OPTION[o] for o in option_names(OPERATORS[node.symbol].derive) if o in BY_OPTION
            }
        if isinstance(node, tree.Index | tree.WithAxis):
            return {"⎕IO"}
        if isinstance(node, tree.Evaluate):
            return set(_DISPLAY) if Outcome.SHOWN in self.results.of(node.value) else set()
        if isinstance(node, tree.System):
            if node.name in ("⎕", "⍞"):
                return set(_DISPLAY if node in self._targets else SYSTEM_VARIABLES)
            return (
                set() if node in self._targets else {node.name} & _PLAIN | _implicit_in(node.name)
            )
        if isinstance(node, tree.Member):  # it may be read through a reference to this space
            return {node.name} & _PLAIN if isinstance(node.name, str) else set()
        return set(SYSTEM_VARIABLES) if executes(node) else set()

    def _find_constants(self, assigned: dict[tree.System, Variable]) -> None:
        graph = self.graph
        uses = graph.propagate(
            graph.seeds(
                lambda node, site: (Variable(graph.home(site), n) for n in self._used(node))
            )
        )
        settled: set[tree.System] = set()
        for owner in graph.nodes:
            definition = graph.definitions.get(owner)
            own = definition.local_settings if definition else tuple(SYSTEM_VARIABLES)
            body = definition.body if definition else graph.bodies[owner]
            settled |= set(self._opening_assignments(owner, body, own, uses))
        for owner, nodes in graph.nodes.items():
            for node in nodes:  # setting a value that is in force everywhere changes nothing
                for name, value in constant_assignments(node) or ():
                    sites = (s for s in (owner, *self._own) if graph.home(s) == graph.home(owner))
                    if all(self.value(name.name, site) == value for site in sites):
                        settled.add(name)
        self._varying |= {each for node, each in assigned.items() if node not in settled}
        self._check_callees()

    def _opening_assignments(
        self, owner: int, body: tree.Block, own: tuple[str, ...], uses: dict[Vertex, set[Variable]]
    ) -> Iterator[tree.System]:
        """Those that come before anything depends on the setting."""
        used: set[str] = set()
        for statement in body:
            if (constants := constant_assignments(statement)) is not None:
                for name, value in constants:
                    if name.name in own and name.name not in used:
                        self._own.setdefault(owner, {})[name.name] = value
                        yield name
            elif not _only_defines(statement):
                used = used.union(*map(self._used, tree.walk(statement, into_definitions=False)))
                through_calls = set[Variable]().union(*(uses[v] for v in mentioned(statement)))
                used |= {
                    each.name for each in through_calls if each.owner == self.graph.home(owner)
                }
                if not isinstance(statement, _IN_SEQUENCE):
                    return

    def _check_callees(self) -> None:
        """A local setting reaches the functions called, which must have been compiled for it."""
        graph = self.graph
        seeds = graph.seeds(self._expected)
        values = {pair for found in seeds.values() for pair in found}
        own = {
            owner: {Variable(graph.home(owner), name): value for name, value in settings.items()}
            for owner, settings in self._own.items()
            if owner > MODULE
        }
        blocked: dict[Vertex, set[tuple[Variable, Any]]] = {
            owner: {pair for pair in values if pair[0] in own[owner]} for owner in own
        }
        expected = graph.propagate(seeds, blocked)
        for owner, settings in own.items():
            for vertex in graph.edges[owner]:
                self._varying |= {
                    s for s, value in expected[vertex] if settings.get(s, value) != value
                }

    def _expected(self, node: tree.Node, site: int) -> set[tuple[Variable, Any]]:
        """The values that a node is compiled for; executed text gets its space's."""
        used, home = self._used(node), self.graph.home(site)
        if isinstance(node, tree.Member | tree.InNamespace):  # it reads another space's own values
            names = used | (
                _implicit_in(node.function.symbol) if isinstance(node, tree.InNamespace) else set()
            )
            spaces = self.graph.given_out & self.graph.bodies.keys()
            return {(Variable(s, n), self.value(n, s)) for s in spaces for n in names & _PLAIN}
        if used == SYSTEM_VARIABLES.keys():
            differing = (n for n in _PLAIN if self.value(n, site) != self.value(n, home))
            self._varying |= {Variable(home, name) for name in differing}
        return {(Variable(home, name), self.value(name, site)) for name in used & _PLAIN}


def _only_defines(statement: tree.Statement) -> bool:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    if not isinstance(value, tree.Assign) or value.kind is Kind.ARRAY:
        return False
    inside = tree.walk(value, into_definitions=False)
    return not any(isinstance(node, tree.Apply | tree.Index | tree.System) for node in inside)

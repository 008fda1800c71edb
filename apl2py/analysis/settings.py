"""Which system variables are constant where they are used, and so can be compiled in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from aplrt.calling import option_names
from aplrt.errors import APLError
from aplrt.glyphs import MIGRATIONS
from aplrt.settings import SYSTEM_VARIABLES
from aplrt.state import state
from aplrt.vocabulary import OPERATORS, meanings_of

from .. import tree
from ..tree import MODULE, Kind
from .call_graph import CallGraph, Vertex, mentioned
from .results import Outcome, Results
from .scopes import Scopes, executes

BY_OPTION = {setting.option: name for name, setting in SYSTEM_VARIABLES.items()}
_PLAIN = SYSTEM_VARIABLES.keys() - {"⎕RL"}  # those that hold just a number
_DISPLAY = ("⎕PP", "⎕PW")


def _implicit_in(symbol: str) -> set[str]:
    functions = [*filter(None, meanings_of(symbol))]
    options = {option for function in functions for option in option_names(function)}
    if symbol in ("⍎", "⎕FX"):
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
    def __init__(self, graph: CallGraph, scopes: Scopes, results: Results, is_live: bool) -> None:
        self.graph, self.results, self._targets = graph, results, scopes.targets
        self._own: dict[int, dict[str, Any]] = {}
        self.varying = set(SYSTEM_VARIABLES) if is_live else set()
        assigned = [
            inner
            for nodes in graph.nodes.values()
            for node in nodes
            if isinstance(node, tree.Assign | tree.For)
            for inner in (
                node.target.items if isinstance(node.target, tree.Strand) else (node.target,)
            )
            if isinstance(inner, tree.System) and inner.name in SYSTEM_VARIABLES
        ]
        if assigned and not is_live:
            self._find_constants(assigned)
        self.varying |= {"⎕RL"} & {node.name for node in assigned}
        if scopes.reflecting:
            self.varying |= self._named_in_text()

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
        for number in (*self.graph.lineage(site), MODULE):
            if name in self._own.get(number, ()):
                return self._own[number][name]
        return SYSTEM_VARIABLES[name].default

    def _used(self, node: tree.Node) -> set[str]:
        if isinstance(node, tree.Primitive):
            return _implicit_in(node.symbol)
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
            return set() if node in self._targets else {node.name} & SYSTEM_VARIABLES.keys()
        return set(SYSTEM_VARIABLES) if executes(node) else set()

    def _find_constants(self, assigned: list[tree.System]) -> None:
        graph = self.graph
        uses = graph.propagate(graph.seeds(lambda node, _: self._used(node)))
        settled: set[tree.System] = set()
        for owner in graph.nodes:
            definition = graph.definitions.get(owner)
            own = definition.local_settings if definition else tuple(SYSTEM_VARIABLES)
            body = definition.body if definition else graph.program.body
            settled |= set(self._opening_assignments(owner, body, own, uses))
        for owner, nodes in graph.nodes.items():
            for node in nodes:  # setting a value that is in force everywhere changes nothing
                for name, value in constant_assignments(node) or ():
                    if all(self.value(name.name, site) == value for site in (owner, *self._own)):
                        settled.add(name)
        self.varying |= {node.name for node in assigned if node not in settled}
        self._check_callees()

    def _opening_assignments(
        self, owner: int, body: tree.Block, own: tuple[str, ...], uses: dict[Vertex, set[str]]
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
                used = used.union(*(uses[vertex] for vertex in mentioned(statement)))
                if not isinstance(statement, tree.Evaluate | tree.Remark | tree.If):
                    return

    def _check_callees(self) -> None:
        """A local setting reaches the functions called, which must have been compiled for it."""
        seeds = self.graph.seeds(self._expected)
        values = {pair for found in seeds.values() for pair in found}
        blocked: dict[Vertex, set[tuple[str, Any]]] = {
            owner: {pair for pair in values if pair[0] in own} for owner, own in self._own.items()
        }
        expected = self.graph.propagate(seeds, blocked)
        for owner, own in self._own.items():
            for vertex in self.graph.edges[owner] if owner != MODULE else ():
                self.varying |= {
                    name for name, value in expected[vertex] if own.get(name, value) != value
                }

    def _expected(self, node: tree.Node, site: int) -> set[tuple[str, Any]]:
        """The values that a node is compiled for; executed text gets the module's."""
        used = self._used(node)
        if used == SYSTEM_VARIABLES.keys():
            self.varying |= {
                name for name in used if self.value(name, site) != self.value(name, MODULE)
            }
        return {(name, self.value(name, site)) for name in used}


def _only_defines(statement: tree.Statement) -> bool:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    if not isinstance(value, tree.Assign) or value.kind is Kind.ARRAY:
        return False
    inside = tree.walk(value, into_definitions=False)
    return not any(isinstance(node, tree.Apply | tree.Index | tree.System) for node in inside)

"""Which definitions recurse, and which of their calls are tail calls."""

from __future__ import annotations

from collections.abc import Iterator

from .. import tree
from ..tree import MODULE
from .call_graph import CallGraph, components, mentioned
from .results import Results
from .scopes import Scopes
from .settings import Settings


def _tail_calls(block: tree.Block) -> Iterator[tree.Apply]:
    """An error guard must outlast the calls below it, so those are not tail calls."""
    for statement in block:
        if isinstance(statement, tree.Return) and isinstance(statement.value, tree.Apply):
            if statement.value.right is not None:
                yield statement.value
        inner = tree.blocks_of(statement)
        for each in inner[1:] if isinstance(statement, tree.Try) else inner:
            yield from _tail_calls(each)


class Recursion:
    def __init__(
        self, graph: CallGraph, scopes: Scopes, settings: Settings, results: Results
    ) -> None:
        self.graph = graph
        self.repeats: set[tree.Apply] = set()  # a function's tail calls of itself
        self.bounces: set[tree.Apply] = set()  # tail calls in a cycle of several functions
        self.loops: set[int] = set()
        others: dict[int, list[tuple[tree.Apply, int]]] = {}
        for number, definition in graph.definitions.items():
            restores = scopes.shared & set(definition.locals) or any(
                settings.varies(name, number) for name in definition.local_settings
            )
            others[number] = []
            for call in _tail_calls(definition.body) if definition.is_dfn else ():
                callee = graph.definition_of(call.function)
                name = call.function.variable if isinstance(call.function, tree.Name) else None
                if name is not None and results.is_redefinable(name):
                    self.bounces.update([call] if results.is_live and not restores else [])
                elif callee is definition:
                    self.repeats.add(call)
                    self.loops.add(number)
                elif callee is not None and callee.is_dfn and not (restores or callee.operands):
                    others[number].append((call, callee.id))
        for cycle in components(others, lambda number: [callee for _, callee in others[number]]):
            self.bounces |= {
                call for number in cycle for call, callee in others[number] if callee in cycle
            }
        self.counted = {
            n for n, nodes in graph.nodes.items() if n > MODULE and self.bounces.intersection(nodes)
        }
        self.counted |= {number for number, each in graph.definitions.items() if each.recurses}
        for component in graph.components:
            members = [vertex for vertex in component if isinstance(vertex, int)]
            for number in members:
                if self._recurses(graph.definitions[number], set(component), len(members)):
                    self.counted.add(number)

    def _recurses(self, definition: tree.Definition, component: set[object], size: int) -> bool:
        nodes = self.graph.nodes[definition.id]
        repeated = {
            node.function for node in nodes if node in self.repeats and isinstance(node, tree.Apply)
        }
        calls = [
            node
            for node in nodes
            if isinstance(node, tree.Name | tree.Itself | tree.MemberFunction)
            and node not in repeated
        ]
        if any(isinstance(node, tree.Itself) for node in calls):
            return True
        return definition.is_named and (
            size > 1 or any(vertex in component for vertex in mentioned(*calls))
        )

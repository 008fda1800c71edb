"""Which functions can be running when the state indicator is read, and so must be on it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .. import tree
from .call_graph import CallGraph, mentioned
from .scopes import executes, symbol_of

READERS = frozenset({"⎕SI", "⎕XSI", "⎕LC", "⎕RSI", "⎕NSI"})


def named_in(node: tree.Node) -> set[str]:
    """The system names that a node is, or that its text holds."""
    text = node.value if isinstance(node, tree.Literal) else getattr(node, "text", "")
    code = text if isinstance(text, str) and not isinstance(node, tree.Failure) else ""
    return {symbol_of(node), *(re.findall("⎕[A-Z]+", code.upper()) if code else ())}


class Stack:
    def __init__(self, graph: CallGraph, is_open: bool) -> None:
        self.graph, self.is_open = graph, is_open
        self.names = set[str]().union(*map(named_in, graph.every_node()))
        self._in_use = READERS if is_open else self.names & READERS
        self._read = graph.propagate(graph.seeds(self._readers)) if self._in_use else {}

    def _readers(self, node: tree.Node, _: int) -> Iterator[str]:
        is_foreign = self.is_open and isinstance(node, tree.Name) and tree.is_function(node)
        if executes(node) or is_foreign:
            yield from self._in_use
        elif symbol_of(node) in READERS:
            yield symbol_of(node)

    def is_tracked(self, owner: int) -> bool:
        return owner > 0 and bool(self._read.get(owner))

    def reads_line(self, owner: int, node: tree.Node) -> bool:
        """Whether ``⎕LC`` can be read by this node, or during a call of it."""
        if owner <= 0 or "⎕LC" not in self._read.get(owner, ()):
            return False
        inner = tree.walk(node, into_definitions=False)
        return any("⎕LC" in self._readers(each, owner) for each in inner) or any(
            "⎕LC" in self._read[vertex] for vertex in mentioned(node)
        )

    def shadows(self, owner: int) -> bool:
        """Whether ``⎕SHADOW`` can act on a definition."""
        if "⎕SHADOW" not in self.names or self.graph.definitions[owner].is_dfn:
            return False
        return any(executes(n) or symbol_of(n) == "⎕SHADOW" for n in self.graph.nodes[owner])

"""Which locals must live at module level, because a called function can see them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from aplrt.naming import NAME
from aplrt.vocabulary import is_reflective

from .. import tree
from ..tree import INVENTED, MODULE, Variable, is_primitive
from .call_graph import CallGraph, Vertex

_EVERY_NAME = "*"


def reflects(node: tree.Node) -> bool:
    """Whether a node looks names up as it runs."""
    if isinstance(node, tree.System | tree.Primitive):
        return is_reflective(node.name if isinstance(node, tree.System) else node.symbol)
    return executes(node) or isinstance(node, tree.LateDefinition | tree.NamespaceOf)


def executes(node: tree.Node) -> bool:
    """Whether a node runs, or defines, code that is not known until then."""
    if isinstance(node, tree.LineNumber):
        return node.executes
    return isinstance(node, tree.Deferred | tree.Inside) or is_primitive(node, "⍎", "⎕FX")


def targets_of(nodes: list[tree.Node]) -> set[tree.Node]:
    """The nodes that are plainly assigned to, and so are not read."""
    plain = [
        node.target
        for node in nodes
        if isinstance(node, tree.For) or (isinstance(node, tree.Assign) and node.modifier is None)
    ]
    found: set[tree.Node] = set()
    while plain:
        found.add(target := plain.pop())
        plain += target.items if isinstance(target, tree.Strand) else ()
    return found


class Scopes:
    def __init__(self, graph: CallGraph, is_live: bool, seen_by_callees: frozenset[str]) -> None:
        self.graph, self.is_live = graph, is_live
        self.targets = set[tree.Node]().union(*map(targets_of, graph.nodes.values()))
        self.reflecting = {
            owner
            for owner, nodes in graph.nodes.items()
            if any(reflects(node) and node not in self.targets for node in nodes)
        }
        # A dfn lends its locals to executed text, and so must those around it.
        self.lending = {
            number
            for owner in self.reflecting
            for number in graph.lineage(owner)
            if graph.definitions[number].is_dfn
        }
        self.shared = self._shared(is_live, seen_by_callees)
        self.changed_elsewhere = {
            name.variable
            for owner, nodes in graph.nodes.items()
            for node in nodes
            if isinstance(node, tree.Assign | tree.For)
            for name in tree.assigned_names(node.target)
            if name.variable.owner != owner
        }
        self.executes = any(executes(node) for n in self.reflecting for node in graph.nodes[n])
        self.quoted = self._quoted_names() if self.executes else set()

    def _free_names(self, node: tree.Node, _: int) -> Iterator[str]:
        if isinstance(node, tree.Name) and node.variable.owner == MODULE:
            yield node.variable.name
        elif reflects(node) and node not in self.targets:
            yield _EVERY_NAME

    def _shared(self, is_live: bool, seen_by_callees: frozenset[str]) -> set[Variable]:
        graph, definitions = self.graph, self.graph.definitions
        own = {n: {v.name for v in (*d.locals, *d.operands)} for n, d in definitions.items()}
        hidden: dict[Vertex, set[str]] = {n: own[n] for n, d in definitions.items() if not d.is_dfn}
        wanted = graph.propagate(graph.seeds(self._free_names), hidden)
        # A dfn's locals are hidden from other dfns, but not from traditional functions.
        traditional = graph.propagate({number: wanted[number] for number in hidden})
        by_dfns = graph.propagate(
            {n: names for n, names in graph.seeds(self._free_names).items() if n not in hidden}
        )
        shared: set[Variable] = set()
        for number, definition in definitions.items():
            source = traditional if definition.is_dfn else wanted
            seen = set(seen_by_callees).union(*(source[vertex] for vertex in graph.edges[number]))
            if definition.is_dfn and _EVERY_NAME in seen:
                seen |= own[number] - by_dfns[number]
            elif not definition.is_dfn and (
                is_live or _EVERY_NAME in seen or number in self.reflecting
            ):
                seen = own[number]
            shared |= {v for v in definition.locals if v.name in seen and v.name[0] != INVENTED}
        return shared

    def _quoted_names(self) -> set[str]:
        return {
            name
            for node in itertools.chain(*self.graph.nodes.values())
            if isinstance(node, tree.Literal) and isinstance(node.value, str)
            for name in NAME.findall(node.value)
        }

    def is_global(self, variable: Variable) -> bool:
        return (
            variable.owner == MODULE and variable.name[0] != INVENTED
        ) or variable in self.shared

    def is_private(self, variable: Variable) -> bool:
        """Whether only its owner's own statements can change it."""
        if variable in self.changed_elsewhere or variable in self.shared or variable.owner < 0:
            return False
        if variable.owner == MODULE:
            return not (self.reflecting or self.is_live) or variable.name[0] == INVENTED
        return variable.owner not in self.lending

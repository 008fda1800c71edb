"""Which locals must live in their namespace, because a called function can see them."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

from aplrt.catalogue import EXECUTING
from aplrt.naming import NAME
from aplrt.vocabulary import is_reflective

from .. import tree
from ..tree import ANY_SPACE, INVENTED, Variable
from .call_graph import CallGraph, Vertex

_EVERY_NAME = "*"
_NAMES_IN_TEXT = Variable(ANY_SPACE, "'")
_EVERY_MEMBER = Variable(ANY_SPACE, _EVERY_NAME)
# These need to know their namespace, but look at none of its names.
_ABOUT_THE_SPACE = ("#", "##", "⎕THIS", "⎕BASE", "⎕DF")


# Nearly every node is one of these, about which most passes have nothing to say.
ORDINARY = frozenset({tree.Name, tree.Literal, tree.Apply, tree.Derived, tree.Return, tree.Holds})


def symbol_of(node: tree.Node) -> str:
    return node.name if isinstance(node, tree.System) else getattr(node, "symbol", "")


def needs_scope(node: tree.Node) -> bool:
    if type(node) in ORDINARY:
        return False
    if type(node) is tree.Primitive or type(node) is tree.System:
        return is_reflective(symbol_of(node))
    return executes(node) or isinstance(node, tree.LateDefinition | tree.NamespaceOf)


def reflects(node: tree.Node) -> bool:
    """Whether a node looks names up as it runs."""
    return (
        type(node) not in ORDINARY and needs_scope(node) and symbol_of(node) not in _ABOUT_THE_SPACE
    )


def executes(node: tree.Node) -> bool:
    """Whether a node runs, or defines, code that is not known until then."""
    if type(node) in ORDINARY:
        return False
    if isinstance(node, tree.Primitive | tree.PrimitiveOperator):
        return node.symbol in EXECUTING
    if isinstance(node, tree.LineNumber):
        return node.executes
    return isinstance(node, tree.Deferred | tree.Inside)


def _looks_into_another(node: tree.Node) -> bool:
    if isinstance(node, tree.Apply):
        return node.left is not None and reflects(node.function)
    return isinstance(node, tree.Inside | tree.InNamespace)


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
        # In X.⎕NL, it is X's names that are looked at.
        self._elsewhere = {
            n.function for n in graph.every_node() if isinstance(n, tree.InNamespace)
        }
        self.reflecting = {
            owner for owner, nodes in graph.nodes.items() if any(map(self._reflects_here, nodes))
        }
        self.used_outside = {
            node.variable
            for owner, nodes in graph.nodes.items()
            for node in nodes
            if isinstance(node, tree.Name)
            and node.variable.is_global
            and node.variable.owner != owner
        }
        self.executes = any(map(executes, graph.every_node()))
        self.escaping = set(graph.spaces) if graph.is_exposed else self._escaping()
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
        lent = (node for node in graph.every_node() if isinstance(node, tree.Lending))
        self.changed_elsewhere |= {name.variable for node in lent for name in node.names}

    def _reflects_here(self, node: tree.Node) -> bool:
        return reflects(node) and node not in self.targets and node not in self._elsewhere

    def _escaping(self) -> set[int]:
        """The spaces that a reference may lead to."""
        found: set[int] = set()
        for owner, nodes in self.graph.nodes.items():
            for node in (each for each in nodes if type(each) not in ORDINARY):
                goes_up = isinstance(node, tree.Member) and node.name == "##"
                if goes_up or self._reflects_here(node) or symbol_of(node) in ("⎕RSI", "⎕NSI"):
                    return set(self.graph.spaces)
                if isinstance(node, tree.Reference):
                    found |= {space.id for space in self.graph.spaces[node.space].inwards()}
                elif needs_scope(node) and node not in self.targets:
                    found.add(self.graph.home(owner))
        return found

    def _free_names(self, node: tree.Node, site: int) -> Iterator[Variable]:
        if isinstance(node, tree.Name) and node.variable.is_global:
            yield node.variable
        elif type(node) in ORDINARY:
            pass
        elif isinstance(node, tree.Member | tree.MemberFunction):
            names = (node.name,) if isinstance(node.name, str) else node.name
            yield from (Variable(ANY_SPACE, name) for name in names)
        elif self._reflects_here(node):
            yield from (Variable(self.graph.home(site), _EVERY_NAME), _NAMES_IN_TEXT)
        if _looks_into_another(node):
            yield _EVERY_MEMBER

    def _shared(self, is_live: bool, seen_by_callees: frozenset[str]) -> set[Variable]:
        graph, definitions = self.graph, self.graph.definitions
        own = {
            n: set(map(graph.hidden_by, (*d.locals, *d.operands))) for n, d in definitions.items()
        }
        hidden: dict[Vertex, set[Variable]] = {
            n: own[n] for n, d in definitions.items() if not d.is_dfn
        }
        seeds = graph.seeds(self._free_names)
        free = set[Variable]().union(*seeds.values())
        wanted = graph.propagate(seeds, hidden)
        # A dfn's locals are hidden from other dfns, but not from traditional functions.
        traditional = graph.propagate({number: wanted[number] for number in hidden})
        by_dfns = graph.propagate({n: names for n, names in seeds.items() if n not in hidden})
        shared: set[Variable] = set()
        for number, definition in definitions.items():
            source, home = traditional if definition.is_dfn else wanted, graph.home(number)
            seen = set[Variable]().union(*(source[vertex] for vertex in graph.edges[number]))
            visible = {v for v in own[number] if v in seen or v.name in seen_by_callees}
            if definition.is_dfn:
                sees_all = Variable(home, _EVERY_NAME) in seen
                visible |= own[number] - by_dfns[number] if sees_all else set()
            else:
                seen |= seeds[number]
                if is_live or Variable(home, _EVERY_NAME) in seen:
                    visible = own[number]
                visible |= {v for v in own[number] if self._is_reached(v, seen, free)}
            shared |= {
                v
                for v in definition.locals
                if graph.hidden_by(v) in visible and v.name[0] != INVENTED
            }
        return shared

    def _is_reached(self, variable: Variable, seen: set[Variable], free: set[Variable]) -> bool:
        """Whether code in another namespace can see it, through a reference or by running text."""
        if _NAMES_IN_TEXT in seen and (variable in free or variable.name in self._dotted):
            return True
        is_member = _EVERY_MEMBER in seen or Variable(ANY_SPACE, variable.name) in seen
        return is_member and variable.owner in self.graph.given_out

    def _strings(self) -> Iterator[str]:
        nodes = self.graph.every_node()
        return (n.value for n in nodes if isinstance(n, tree.Literal) and isinstance(n.value, str))

    @functools.cached_property
    def quoted(self) -> set[str]:
        """The words in strings, which may be the names that text refers to."""
        return set(itertools.chain(*map(NAME.findall, self._strings())))

    @functools.cached_property
    def member_names(self) -> set[str]:
        """Those that are reached through references."""
        names = (node.name for node in self.graph.every_node() if isinstance(node, tree.Member))
        return set(itertools.chain(*([each] if isinstance(each, str) else each for each in names)))

    @functools.cached_property
    def _dotted(self) -> set[str]:
        paths = (text.partition("#.")[2] for text in self._strings())
        return set(itertools.chain(*map(NAME.findall, paths)))

    def is_global(self, variable: Variable) -> bool:
        return (variable.is_global and variable.name[0] != INVENTED) or variable in self.shared

    def is_private(self, variable: Variable) -> bool:
        """Whether only its owner's own statements can change it."""
        if variable in self.changed_elsewhere or variable in self.shared:
            return False
        if variable.is_global:
            is_closed = not (self.is_live or variable.owner in self.escaping)
            is_plain = not self.graph.spaces[variable.owner].is_class
            return (is_closed and is_plain) or variable.name[0] == INVENTED
        return variable.owner > 0 and variable.owner not in self.lending

"""Which definitions each name can stand for, and which lead to which."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias, TypeVar

from .. import tree
from ..tree import MODULE, Kind, Variable

# A definition's id, or a variable that holds a function or an operator.
Vertex: TypeAlias = int | Variable
T = TypeVar("T", bound=Hashable)
V = TypeVar("V", bound=Hashable)


class Binding(NamedTuple):
    value: tree.Expression
    site: int  # the definition where it is assigned, or given as an operand


def components(vertices: Iterable[V], successors: Callable[[V], Iterable[V]]) -> list[list[V]]:
    """Tarjan's strongly connected components; each comes after those that it leads to."""
    order: dict[V, int] = {}
    stack: list[V] = []
    finished: set[V] = set()
    result: list[list[V]] = []

    def visit(vertex: V) -> int:
        low = order[vertex] = len(order)
        height = len(stack)
        stack.append(vertex)
        for successor in successors(vertex):
            if successor not in finished:
                low = min(low, order[successor] if successor in order else visit(successor))
        if low == order[vertex]:
            result.append(stack[height:])
            finished.update(stack[height:])
            del stack[height:]
        return low

    for vertex in vertices:
        if vertex not in order:
            visit(vertex)
    return result


def mentioned(*roots: tree.Node) -> Iterator[Vertex]:
    """The definitions and function variables in some code, not looking inside definitions."""
    for node in tree.walk(*roots, into_definitions=False):
        if isinstance(node, tree.Name) and node.kind is not Kind.ARRAY:
            yield node.variable
        elif isinstance(node, tree.Definition):
            yield node.id
        elif isinstance(node, tree.Itself):
            yield node.definition


class CallGraph:
    def __init__(self, program: tree.Program) -> None:
        self.program = program
        self.definitions: dict[int, tree.Definition] = {}
        self.parent: dict[int, int] = {}
        self.nodes: dict[int, list[tree.Node]] = {}  # each definition's own, and the module's
        self.bindings: dict[Variable, list[Binding]] = defaultdict(list)
        self._index(MODULE, program.body)
        self.operand_variables = {v for each in self.definitions.values() for v in each.operands}
        self._bind_across_scopes()
        self._bind_operands()
        self.edges: dict[Vertex, list[Vertex]] = defaultdict(list)
        for number, definition in self.definitions.items():
            self.edges[number] = list(dict.fromkeys(mentioned(*definition.body)))
        for variable, bindings in list(self.bindings.items()):
            self.edges[variable] = list(
                dict.fromkeys(mentioned(*(each.value for each in bindings)))
            )
        self.components = components(list(self.edges), self.edges.__getitem__)

    def _index(self, owner: int, body: tree.Block) -> None:
        self.nodes[owner] = list(tree.walk(*body, into_definitions=False))
        for node in self.nodes[owner]:
            if isinstance(node, tree.Definition):
                self.definitions[node.id], self.parent[node.id] = node, owner
                self._index(node.id, node.body)
            elif isinstance(node, tree.Assign) and isinstance(node.target, tree.Name):
                if node.kind is not Kind.ARRAY:
                    self.bindings[node.target.variable].append(Binding(node.value, owner))

    def _bind_across_scopes(self) -> None:
        """A free name may be a caller's local, and a callee may assign that local."""
        free = {
            node.variable
            for owner in self.definitions
            for node in self.nodes[owner]
            if isinstance(node, tree.Name) and node.variable.owner == MODULE
        }
        for definition in self.definitions.values():
            for local in () if definition.is_dfn else definition.locals:
                if (shared := Variable(MODULE, local.name)) in free:
                    passed = [Binding(tree.Name(local, Kind.FUNCTION), definition.id)]
                    inner = [each for each in self.bindings.get(shared, ()) if each.site != MODULE]
                    if local in self.bindings or local in self.operand_variables:
                        self.bindings[shared] += passed
                    if inner:
                        self.bindings[local] += inner

    def _bind_operands(self) -> None:
        for site, nodes in self.nodes.items():
            for node in nodes:
                if isinstance(node, tree.Derived):
                    for definition, supplied in self._operators(node.operator, set()):
                        values = (*node.operands, *supplied)
                        for variable, value in zip(definition.operands, values, strict=False):
                            self.bindings[variable].append(Binding(value, site))

    def _operators(
        self, node: tree.Expression, seen: set[Variable]
    ) -> Iterator[tuple[tree.Definition, tuple[tree.Expression, ...]]]:
        """The defined operators that an expression can be, each with any curried operand."""
        if isinstance(node, tree.Curried):
            yield from ((each, (node.right,)) for each, _ in self._operators(node.operator, seen))
        elif isinstance(node, tree.Name) and node.variable not in seen:
            for binding in list(self.bindings.get(node.variable, ())):
                yield from self._operators(binding.value, seen | {node.variable})
        elif isinstance(node, tree.Definition):
            yield node, ()
        elif isinstance(node, tree.Itself):
            yield self.definitions[node.definition], ()

    def definition_of(self, function: tree.Expression) -> tree.Definition | None:
        """The one definition that a function certainly is."""
        if isinstance(function, tree.Itself):
            return None if function.bare else self.definitions[function.definition]
        if isinstance(function, tree.Name) and function.variable not in self.operand_variables:
            bindings = self.bindings.get(function.variable, [])
            function = bindings[0].value if len(bindings) == 1 else function
        return function if isinstance(function, tree.Definition) else None

    def propagate(
        self, seeds: Mapping[Vertex, Iterable[T]], blocked: Mapping[Vertex, set[T]] | None = None
    ) -> dict[Vertex, set[T]]:
        """For each vertex, the seeds of all that it leads to, less what is blocked on the way."""
        result: dict[Vertex, set[T]] = defaultdict(set)
        for component in self.components:
            changed = True
            while changed:
                changed = False
                for vertex in component:
                    found = set(seeds.get(vertex, ())).union(
                        *(result[v] for v in self.edges[vertex])
                    )
                    found -= (blocked or {}).get(vertex, set())
                    changed |= len(component) > 1 and found != result[vertex]
                    result[vertex] = found
        return result

    def seeds(self, of: Callable[[tree.Node, int], Iterable[T]]) -> dict[Vertex, set[T]]:
        """Gather `of(node, site)` for each definition, and for what each variable is given."""
        found: dict[Vertex, set[T]] = {
            number: {each for node in self.nodes[number] for each in of(node, number)}
            for number in self.definitions
        }
        for variable, bindings in self.bindings.items():
            found[variable] = {
                each
                for value, site in bindings
                for node in tree.walk(value, into_definitions=False)
                if isinstance(node, tree.Primitive | tree.PrimitiveOperator)
                for each in of(node, site)
            }
        return found

    def lineage(self, number: int) -> Iterator[int]:
        """A definition, then those around it."""
        while number != MODULE:
            yield number
            number = self.parent[number]

"""Which definitions each name can stand for, and which lead to which."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias, TypeVar

from .. import tree
from ..tree import ANY_SPACE, MODULE, Kind, Variable

# A definition's id, or a variable that holds a function or an operator.
Vertex: TypeAlias = int | Variable
T = TypeVar("T", bound=Hashable)
V = TypeVar("V", bound=Hashable)


_CONSTRUCTORS = Variable(ANY_SPACE, "⎕NEW")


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
        if isinstance(node, tree.Name):
            if node.kind is not Kind.ARRAY:
                yield node.variable
        elif type(node) is tree.Apply or type(node) is tree.Literal:  # the commonest
            pass
        elif isinstance(node, tree.Definition):
            yield node.id
        elif isinstance(node, tree.Itself):
            yield node.definition
        elif isinstance(node, tree.MemberFunction | tree.Member) and isinstance(node.name, str):
            yield Variable(ANY_SPACE, node.name)
        elif isinstance(node, tree.BaseConstruction) or tree.is_primitive(node, "⎕NEW"):
            yield _CONSTRUCTORS


class CallGraph:
    def __init__(self, program: tree.Program) -> None:
        self.spaces, self.is_exposed = program.spaces, program.is_exposed
        self.dialect = program.dialect
        self.bodies: dict[int, tree.Block] = {}  # each space's statements
        self.definitions: dict[int, tree.Definition] = {}
        self.parent: dict[int, int] = {}
        self.nodes: dict[int, list[tree.Node]] = {}  # each definition's own, and each space's
        self.bindings: dict[Variable, list[Binding]] = defaultdict(list)
        self._index(MODULE, program.body)
        self.operand_variables = {v for each in self.definitions.values() for v in each.operands}
        self.owners_in: dict[int, list[int]] = defaultdict(list)  # by the module that they are in
        for owner in self.nodes:
            self.owners_in[self.spaces[self.home(owner)].module.id].append(owner)
        self.given_out = self._given_out()
        self._bind_members()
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
        if owner <= MODULE:
            self.bodies[owner] = body
        for node in self.nodes[owner]:
            if isinstance(node, tree.Enclosed):
                self._index(node.space, node.body)
            elif isinstance(node, tree.Assign) and isinstance(node.target, tree.Member):
                if node.kind is not Kind.ARRAY and isinstance(node.target.name, str):
                    member = Variable(ANY_SPACE, node.target.name)
                    self.bindings[member].append(Binding(node.value, owner))
            elif isinstance(node, tree.Definition):
                self.definitions[node.id], self.parent[node.id] = node, owner
                self._index(node.id, node.body)
            elif isinstance(node, tree.Assign) and isinstance(node.target, tree.Name):
                if node.kind is not Kind.ARRAY:
                    self.bindings[node.target.variable].append(Binding(node.value, owner))

    def every_node(self) -> Iterator[tree.Node]:
        return itertools.chain(*self.nodes.values())

    def _given_out(self) -> set[int]:
        """The spaces that the source makes references to."""
        found: set[int] = set()
        for owner, nodes in self.nodes.items():
            for node in nodes:
                if isinstance(node, tree.Reference):
                    found |= {space.id for space in self.spaces[node.space].inwards()}
                elif isinstance(node, tree.System) and node.name in ("⎕RSI", "⎕NSI"):
                    return set(self.spaces)
                elif isinstance(node, tree.NamespaceOf) and isinstance(node.value, tree.Literal):
                    found.add(self.home(owner))
        return found

    def _bind_members(self) -> None:
        """A member that is not known until run time may be any space's function of that name."""
        self.reassigned = {v.name for v in self.bindings if v.owner == ANY_SPACE}
        for variable in [each for each in self.bindings if each.is_global]:
            binding = Binding(tree.Name(variable, Kind.FUNCTION), variable.owner)
            self.bindings[Variable(ANY_SPACE, variable.name)].append(binding)
            member = self.spaces[variable.owner].members.get(variable.name)
            if member is not None and "constructor" in member.words:
                self.bindings[_CONSTRUCTORS].append(binding)
        for space in self.spaces.values():
            for name, member in space.members.items():
                for accessor in member.accessors.values():
                    function = tree.Name(Variable(space.id, accessor), Kind.FUNCTION)
                    self.bindings[Variable(ANY_SPACE, name)].append(Binding(function, space.id))

    def _bind_across_scopes(self) -> None:
        """A free name may be a caller's local, and a callee may assign that local."""
        free = {
            node.variable
            for owner in self.definitions
            for node in self.nodes[owner]
            if isinstance(node, tree.Name) and node.variable.is_global
        }
        for definition in self.definitions.values():
            for local in () if definition.is_dfn else definition.locals:
                if (shared := self.hidden_by(local)) in free:
                    passed = [Binding(tree.Name(local, Kind.FUNCTION), definition.id)]
                    inner = [each for each in self.bindings.get(shared, ()) if each.site > MODULE]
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
        elif isinstance(node, tree.Name | tree.MemberFunction):
            variable = (
                node.variable if isinstance(node, tree.Name) else Variable(ANY_SPACE, node.name)
            )
            for binding in () if variable in seen else list(self.bindings.get(variable, ())):
                yield from self._operators(binding.value, seen | {variable})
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
        while number > MODULE:
            yield number
            number = self.parent[number]

    def home(self, number: int) -> int:
        """The space that a definition is in; a space is its own."""
        while number > MODULE:
            number = self.parent[number]
        return number

    def hidden_by(self, local: Variable) -> Variable:
        """The global that a local hides from the functions it calls, if it is shared."""
        return Variable(self.home(local.owner), local.name)

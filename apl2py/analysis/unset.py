"""Which names may be read before they have a value.

Such a name starts as `None`, so that the fault is APL's VALUE ERROR and not Python's NameError.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from .. import tree
from ..tree import CALLER, MODULE, Kind, Variable, is_primitive
from .call_graph import CallGraph, Vertex, mentioned
from .scopes import Scopes

# The variables that certainly have values; None where nothing can be reached.
State: TypeAlias = frozenset[Variable] | None


def _meet(*states: State) -> State:
    reachable = [state for state in states if state is not None]
    return frozenset.intersection(*reachable) if reachable else None


class Unset:
    def __init__(self, graph: CallGraph, scopes: Scopes, is_live: bool) -> None:
        self.graph, self.scopes, self.is_live = graph, scopes, is_live
        self.variables: set[Variable] = set()
        self._doubtful: set[tree.Name] = set()
        self._owner = MODULE
        self._breaks: list[list[State]] = []
        hidden: dict[Vertex, set[Variable]] = {
            number: {*each.locals, *each.parameters}
            | {Variable(MODULE, local.name) for local in each.locals if not each.is_dfn}
            for number, each in graph.definitions.items()
        }
        self.reads = graph.propagate(graph.seeds(self._read), hidden)
        self._erases = any(is_primitive(n, "⎕EX") for nodes in graph.nodes.values() for n in nodes)
        self.optional_left = self._optional_left_arguments()
        for number, definition in graph.definitions.items():
            self._owner = number
            given = set(definition.parameters) - (
                {definition.left} if number in self.optional_left else set()
            )
            if number in scopes.lending:
                self.variables |= set(definition.locals)
            self._block(definition.body, frozenset(given))

    def _read(self, node: tree.Node, _: int) -> Iterator[Variable]:
        if isinstance(node, tree.Name) and node not in self.scopes.targets:
            yield node.variable

    def _optional_left_arguments(self) -> set[int]:
        """Besides those that say so, a dfn with ⍺ that is called without it."""
        called = [
            self.graph.definition_of(node.function)
            for nodes in self.graph.nodes.values()
            for node in nodes
            if isinstance(node, tree.Apply) and node.left is None
        ]
        declared = {n for n, each in self.graph.definitions.items() if each.left_is_optional}
        return declared | {each.id for each in called if each and each.is_dfn and each.left}

    def check_module(self, on_import: tree.Block) -> None:
        """The module runs as a script, and also just far enough to be imported."""
        self._owner = MODULE
        self._block(self.graph.program.body, frozenset())
        ready = self._block(on_import, frozenset()) or frozenset()
        needed = set[Variable]().union(*(self.reads[n] for n in self.graph.definitions))
        self.variables |= {variable for variable in needed - ready if variable.owner == MODULE}

    def may_be_unset(self, name: tree.Name) -> bool:
        variable = name.variable
        if variable.owner == CALLER or (self.is_live and variable.owner == MODULE):
            return variable.name[0] != tree.INVENTED
        if self._erases and not self.scopes.is_private(variable):
            return True
        return name in self._doubtful and variable in self.variables

    def _block(self, block: tree.Block, state: State) -> State:
        for statement in block:
            if state is not None:
                state = self._statement(statement, state)
        return state

    def _statement(self, statement: tree.Statement, state: frozenset[Variable]) -> State:
        if isinstance(statement, tree.If):
            state, test = self._node(statement.test, state), statement.test
            if_true, if_false = (state | _set_if(test, outcome) for outcome in (True, False))
            return _meet(
                self._block(statement.then, if_true), self._block(statement.otherwise, if_false)
            )
        if isinstance(statement, tree.Try):
            for handler in statement.handlers:
                state = self._node(handler.events, state)
            return _meet(*(self._block(block, state) for block in tree.blocks_of(statement)))
        if isinstance(statement, tree.Loop | tree.For | tree.Dispatch):
            return self._loop(statement, state)
        if isinstance(statement, tree.Break):
            self._breaks[-1].append(state)
        state = self._node(statement, state)
        return (
            None
            if isinstance(statement, tree.Return | tree.Break | tree.Continue | tree.Abort)
            else state
        )

    def _loop(
        self, loop: tree.Loop | tree.For | tree.Dispatch, state: frozenset[Variable]
    ) -> State:
        head = (
            loop.source
            if isinstance(loop, tree.For)
            else loop.test if isinstance(loop, tree.Loop) else None
        )
        state = inside = self._node(head, state) if head else state
        if isinstance(loop, tree.For):
            inside |= {name.variable for name in tree.assigned_names(loop.target)}
        self._breaks.append([state] if head else [])
        for body in tree.blocks_of(loop):
            self._block(body, inside)
        return _meet(*self._breaks.pop())

    def _node(self, node: tree.Node, state: frozenset[Variable]) -> frozenset[Variable]:
        """Visit in APL's order, from the right."""
        if isinstance(node, tree.Name):
            if node not in self.scopes.targets and node.variable not in state:
                self._doubtful.add(node)
                self._need(node.variable)
        elif isinstance(node, tree.Assign):
            for part in filter(None, (node.value, node.modifier, node.target)):
                state = self._node(part, state)
            if node.modifier is not None:
                self._call(node.modifier, state)
            names = {name.variable for name in tree.assigned_names(node.target)}
            if node.optional or isinstance(node.value, tree.Failure):
                self.variables |= {each for each in names if each.name[0] != tree.INVENTED}
            return state if node.optional else state | names
        elif isinstance(node, tree.Joined):
            state = self._node(node.tests[0], state)
            later = state
            for before, test in zip(node.tests, node.tests[1:], strict=False):
                later = self._node(test, later | _set_if(before, node.needs_all))
        elif isinstance(node, tree.Choice):
            for alternative in tree.children(node):
                self._node(alternative, state)
        elif not isinstance(node, tree.Definition):
            from_left = isinstance(node, tree.Stack | tree.NewNamespace) or getattr(
                node, "from_left", False
            )
            for child in list(tree.children(node))[:: 1 if from_left else -1]:
                state = self._node(child, state)
            if isinstance(node, tree.Apply):
                self._call(node.function, state)
        return state

    def _call(self, function: tree.Expression, state: frozenset[Variable]) -> None:
        for vertex in mentioned(function):
            for variable in self.reads[vertex]:
                own = Variable(self._owner, variable.name)
                if variable.owner == MODULE and own in self.scopes.shared:
                    if own not in state:
                        self.variables.add(variable)
                elif variable not in state:
                    self._need(variable)

    def _need(self, variable: Variable) -> None:
        if variable.owner == self._owner:
            self.variables.add(variable)


def _set_if(test: tree.Test, outcome: bool) -> set[Variable]:
    """The variables that a test shows to have values, given its outcome."""
    if isinstance(test, tree.Not):
        return _set_if(test.test, not outcome)
    if isinstance(test, tree.IsUnset):
        return set() if outcome else {test.name.variable}
    return {test.name.variable} if isinstance(test, tree.IsFunction) and outcome else set()


def as_existence_test(test: tree.Holds) -> tree.Test:
    """``0=⎕NC'x'`` as a test of whether x has a value."""
    value = test.value
    if isinstance(value, tree.Apply) and is_primitive(value.function, "=", "≠"):
        for number, asked in (value.left, value.right), (value.right, value.left):
            if isinstance(asked, tree.NameClass) and isinstance(number, tree.Literal):
                if number.value == 0 and asked.name.kind is Kind.ARRAY:
                    unset = tree.IsUnset(asked.name)
                    return unset if is_primitive(value.function, "=") else tree.Not(unset)
    return test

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
        self._bound: set[Variable] = set()  # by a statement of their own function that can run
        self._after_all: dict[tree.Node, frozenset[Variable]] = {}
        self._owner = MODULE
        self._breaks: list[list[State]] = []
        hidden: dict[Vertex, set[Variable]] = {
            number: {*each.locals, *each.parameters}
            | {graph.hidden_by(local) for local in each.locals if not each.is_dfn}
            for number, each in graph.definitions.items()
        }
        self.reads = graph.propagate(graph.seeds(self._read), hidden)
        self._erasing = self._erasing_spaces()
        self.optional_left = self._optional_left_arguments()
        for number, definition in graph.definitions.items():
            self._owner = number
            given = set(definition.parameters) - (
                {definition.left} if number in self.optional_left else set()
            )
            self._bound |= set(definition.parameters)
            if number in scopes.lending:
                self.variables |= set(definition.locals)
            self._block(definition.body, frozenset(given))
        self.variables |= self._assigned_from_inside() - self._bound

    def _assigned_from_inside(self) -> set[Variable]:
        """Python's ``nonlocal`` needs the outer function to assign the name too."""
        return {
            name.variable
            for number in self.graph.definitions
            for node in self.graph.nodes[number]
            if isinstance(node, tree.Assign)
            for name in tree.assigned_names(node.target)
            if name.variable.owner != number and name.variable.owner in self.graph.definitions
        }

    def _erasing_spaces(self) -> dict[int, bool]:
        """Those that erase names, and whether only names that the source spells out."""
        found: dict[int, bool] = {}
        for owner, nodes in self.graph.nodes.items():
            calls = {node.function: node.right for node in nodes if isinstance(node, tree.Apply)}
            remote = {node.function for node in nodes if isinstance(node, tree.InNamespace)}
            for node in (each for each in nodes if is_primitive(each, "⎕EX", "⎕SHADOW")):
                argument = list(tree.walk(calls.get(node) or node))  # type: ignore[call-overload]
                is_spelled = all(isinstance(each, tree.Literal | tree.Strand) for each in argument)
                for space in self.graph.given_out if node in remote else [self.graph.home(owner)]:
                    found[space] = found.get(space, True) and is_spelled
        return found

    def _is_erasable(self, name: tree.Name) -> bool:
        if not self._erasing or self.scopes.is_private(name.variable):
            return False
        is_anything = not self._erasing.get(self.graph.home(name.variable.owner), True)
        return is_anything or name.variable.name in self.scopes.quoted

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
        is_apl2 = self.graph.dialect == "apl2"
        return declared | {
            each.id for each in called if each and (each.is_dfn or is_apl2) and each.left
        }

    def check_spaces(self, script_only: set[tree.Statement]) -> None:
        """A program runs as a script, and also just far enough to be imported."""
        graph, ready = self.graph, set[Variable]()
        needed = set[Variable]().union(*(self.reads[n] for n in graph.definitions))
        for self._owner, body in graph.bodies.items():
            # A namespace's statements wait for the definitions that they need.
            defined = {
                name.variable
                for node in (
                    [] if graph.spaces[self._owner].is_script else graph.nodes[self._owner]
                )
                if isinstance(node, tree.Assign) and node.kind is not Kind.ARRAY
                for name in tree.assigned_names(node.target)
            }
            self._block(body, frozenset(defined))
            on_import = tuple(each for each in body if each not in script_only)
            ready |= self._block(on_import, frozenset(defined)) or set()
            read = (v for node in graph.nodes[self._owner] for v in self._read(node, self._owner))
            needed |= {variable for variable in read if variable.owner != self._owner}
        self.variables |= {variable for variable in needed - ready if variable.is_global}

    def may_be_unset(self, name: tree.Name) -> bool:
        variable = name.variable
        if variable.owner == CALLER or (self.is_live and variable.owner == MODULE):
            return variable.name[0] != tree.INVENTED
        if variable.is_global and variable.name in self.graph.spaces[variable.owner].members:
            return False  # a field says for itself when it has no value
        return self._is_erasable(name) or (name in self._doubtful and variable in self.variables)

    def _block(self, block: tree.Block, state: State) -> State:
        for statement in block:
            if state is not None:
                state = self._statement(statement, state)
        return state

    def _statement(self, statement: tree.Statement, state: frozenset[Variable]) -> State:
        if isinstance(statement, tree.If):
            state, test = self._node(statement.test, state), statement.test
            if_true, if_false = (state | self._set_if(test, outcome) for outcome in (True, False))
            return _meet(
                self._block(statement.then, if_true), self._block(statement.otherwise, if_false)
            )
        if isinstance(statement, tree.Try):
            for handler in statement.handlers:
                state = self._node(handler.events, state)
            return _meet(*(self._block(block, state) for block in tree.blocks_of(statement)))
        if isinstance(statement, tree.Loop | tree.For | tree.Dispatch):
            return self._loop(statement, state)
        if isinstance(statement, tree.Enclosed):
            return state
        if isinstance(statement, tree.Break):
            self._breaks[-1].append(state)
        state = self._node(statement, state)
        return (
            None
            if isinstance(statement, tree.Return | tree.Break | tree.Continue | tree.Abort)
            else state
        )

    def _set_if(self, test: tree.Test, outcome: bool) -> frozenset[Variable]:
        """Only one outcome shows that every ``:AndIf`` or ``:OrIf`` has run."""
        ran_whole = isinstance(test, tree.Joined) and test.needs_all == outcome
        return (self._after_all[test] if ran_whole else frozenset()).union(_set_if(test, outcome))

    def _loop(
        self, loop: tree.Loop | tree.For | tree.Dispatch, state: frozenset[Variable]
    ) -> State:
        head = (
            loop.source
            if isinstance(loop, tree.For)
            else loop.test if isinstance(loop, tree.Loop) else None
        )
        state = inside = self._node(head, state) if head else state
        if isinstance(loop, tree.Loop) and isinstance(head, tree.Joined):
            inside |= self._set_if(head, True)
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
            if node.optional or (isinstance(node.value, tree.Failure) and self._owner > MODULE):
                self.variables |= {each for each in names if each.name[0] != tree.INVENTED}
            self._bound |= {each for each in names if each.owner == self._owner}
            return state if node.optional else state | names
        elif isinstance(node, tree.Joined):
            state = self._node(node.tests[0], state)
            later = state
            for before, test in zip(node.tests, node.tests[1:], strict=False):
                later = self._node(test, later | _set_if(before, node.needs_all))
            self._after_all[node] = later
        elif isinstance(node, tree.Compound):
            return (self._block(node.body, state) or state) | {node.result.variable}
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
            elif isinstance(node, tree.Call):
                passed = (n for n in node.arguments if isinstance(n, tree.Name | tree.Constant))
                for function in node.function, *passed:
                    self._call(function, state)
        return state

    def _call(self, function: tree.Expression, state: frozenset[Variable]) -> None:
        for vertex in mentioned(function):
            for variable in self.reads[vertex]:
                own = Variable(self._owner, variable.name)
                if variable == self.graph.hidden_by(own) and own in self.scopes.shared:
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
    if isinstance(value, tree.Apply) and isinstance(value.function, tree.Primitive):
        symbol = value.function.symbol
        for number, asked, is_set in (value.left, value.right, "<≠"), (
            value.right,
            value.left,
            ">≠",
        ):
            if isinstance(asked, tree.NameClass) and isinstance(number, tree.Literal):
                if number.value == 0 and asked.name.kind is Kind.ARRAY and symbol in f"={is_set}":
                    unset = tree.IsUnset(asked.name)
                    return unset if symbol == "=" else tree.Not(unset)
    return test

"""The types of a declared function's variables and expressions, where they can be proved."""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING

from aplrt.errors import DomainError

from .. import tree
from ..tree import Expression, Variable
from ..typed import rules
from ..typed.rules import Rule
from ..typed.signatures import SIDES, Signatures, Type
from .tacit import unfolded

if TYPE_CHECKING:
    from . import Analysis

_NOT_YET = Type("", 0)  # while inference is still going round


def _joined(a: Type | None, b: Type | None) -> Type | None:
    if _NOT_YET in (a, b):
        return b if a == _NOT_YET else a
    return a if a == b else Type("float") if {a, b} == {Type("int"), Type("float")} else None


def fits(given: Type | None, declared: Type) -> bool:
    return given == declared or (given, declared) == (Type("int"), Type("float"))


def widens(given: Type | None, declared: Type) -> bool:
    """Whether it can be converted without a check."""
    if given is None or given.rank != declared.rank:
        return False
    return given.item in ("bool", declared.item) or declared.item == "float"


Test = Callable[[Type | None, Type], bool]


def _spelling(function: Expression) -> str:
    if isinstance(function, tree.Derived) and isinstance(function.operator, tree.PrimitiveOperator):
        first, *others = map(_spelling, function.operands)
        return first + function.operator.symbol + "".join(others)
    return function.symbol if isinstance(function, tree.Primitive) else "?"


def _literal(value: object) -> Type | None:
    items = value if isinstance(value, tuple) else (value,)
    if not items or not all(type(each) in (int, float) for each in items):
        return None
    is_whole = all(type(each) is int for each in items)
    return Type("int" if is_whole else "float", int(isinstance(value, tuple)))


@tree.node
class Known(Expression):
    """A value that the emitter is holding, under a name."""

    name: str
    type: Type


class Types:
    def __init__(self, analysis: Analysis, signatures: Signatures) -> None:
        self._analysis, self._graph = analysis, analysis.graph
        self.declared: dict[int, list[Type]] = {}  # by definition, in the order of its parameters
        self.results: dict[int, Type | None] = {}
        self.variables: dict[Variable, Type | None] = {}
        self.widened: set[Variable] = set()  # floats that are sometimes given an integer
        self._sources: dict[Variable, list[Expression | tree.For | None]] = defaultdict(list)
        self._cache: dict[Expression, Type | None] = {}
        self._taken = {v.name for v in self._graph.bindings if v.is_global} if signatures else set()
        for name, types in signatures.items():
            self._declare(name, types)
        while any([self._widen(number) for number in self.declared]):
            pass
        self._cache.clear()
        for table in self.variables, self.results:
            table.update({key: None for key, each in table.items() if each == _NOT_YET})  # type: ignore[misc]
        for number in self.declared:
            self._check_recursion(self._graph.definitions[number])

    @functools.cached_property
    def _names(self) -> set[str]:
        nodes = tree.walk(self._analysis.program)
        return {node.variable.name for node in nodes if isinstance(node, tree.Name)}

    def _definition(self, name: str) -> tree.Definition:
        spaces, wanted = self._graph.spaces, f".{name.removeprefix('#.')}"
        top = spaces[tree.MODULE].path
        for variable, bindings in self._graph.bindings.items():
            if variable.is_global and not spaces[variable.owner].is_class:
                if f"{spaces[variable.owner].path.removeprefix(top)}.{variable.name}" == wanted:
                    if len(bindings) == 1 and isinstance(bindings[0].value, tree.Definition):
                        return bindings[0].value
                    raise DomainError(
                        f"{name} cannot have a signature: it is not one plain function"
                    )
        raise DomainError(f"there is a signature for {name}, but no such function")

    def _obstacle(self, definition: tree.Definition) -> str | None:
        analysis = self._analysis
        obstacles = {
            "it is an operator": definition.operands,
            "its left argument is optional": definition.left_is_optional,
            "other code sees its arguments": set(definition.parameters) & analysis.scopes.shared,
            "it can be called by name at run time": self._graph.home(definition.id)
            in analysis.scopes.escaping,
            "the APL uses the name np, math or NDArray": self._names & {"np", "math", "NDArray"},
            "it changes ⎕IO": analysis.settings.varies("⎕IO", definition.id),
            "⎕DIV is not 0": analysis.settings.varies("⎕DIV", definition.id)
            or analysis.settings.value("⎕DIV", definition.id),
        }
        return next((reason for reason, applies in obstacles.items() if applies), None)

    def _declare(self, name: str, types: dict[str, Type]) -> None:
        definition = self._definition(name)
        if reason := self._obstacle(definition):
            raise DomainError(f"{name} cannot have a signature: {reason}")
        sides = [side for side in SIDES if getattr(definition, side) is not None]
        if set(sides) != types.keys():
            raise DomainError(f"the signature of {name} needs exactly {' and '.join(sides)}")
        number = definition.id
        self.declared[number], self.results[number] = [types[s] for s in sides], _NOT_YET
        self.variables.update(zip(definition.parameters, self.declared[number], strict=True))
        for node in tree.walk(*definition.body):
            if isinstance(node, tree.Assign | tree.For):
                self._note(node, number)

    def _note(self, node: tree.Assign | tree.For, owner: int) -> None:
        source: Expression | tree.For | None = None
        if isinstance(node.target, tree.Name):
            source = node if isinstance(node, tree.For) else node.value
            if isinstance(node, tree.Assign) and node.modifier is not None:
                source = tree.Apply(node.modifier, node.target, node.value)
        elif isinstance(node, tree.Assign) and is_unpacking(node):
            source = tree.For(node.target, node.value, ())  # each name gets an item
        for variable in (name.variable for name in tree.assigned_names(node.target)):
            if variable.owner == owner and variable not in self._analysis.scopes.shared:
                self._sources[variable].append(source)
                is_sure = variable not in self._analysis.unset.variables
                self.variables.setdefault(variable, _NOT_YET if is_sure else None)

    def _source_type(self, source: Expression | tree.For | None, owner: int) -> Type | None:
        if not isinstance(source, tree.For):
            return None if source is None else self.of(source, owner)
        items = self.of(source.source, owner)
        return items if items in (None, _NOT_YET) else Type(items.item) if items.rank == 1 else None

    def _widen(self, owner: int) -> bool:
        self._cache.clear()
        before = dict(self.variables), self.results[owner]
        for variable, sources in self._sources.items():
            for source in sources if variable.owner == owner else ():
                found = self._source_type(source, owner)
                self.variables[variable] = _joined(self.variables[variable], found)
                if found == Type("int") and self.variables[variable] == Type("float"):
                    self.widened.add(variable)
        for node in self._graph.nodes[owner]:
            if isinstance(node, tree.Return):
                found = self._source_type(node.value, owner)
                self.results[owner] = _joined(self.results[owner], found)
        return before != (self.variables, self.results[owner])

    def _check_recursion(self, definition: tree.Definition) -> None:
        """A call of itself may become a loop, which converts nothing."""
        for node in tree.walk(*definition.body):
            if isinstance(node, tree.Apply) and self.callee(node.function) is definition:
                if not self.call_fits(node, definition.id):
                    name = next(
                        v.name
                        for v, b in self._graph.bindings.items()
                        if b and b[0].value is definition
                    )
                    raise DomainError(
                        f"{name} calls itself with arguments that may not fit its signature"
                    )

    def callee(self, function: Expression) -> tree.Definition | None:
        """The declared function that a name or ∇ stands for."""
        if not (self.declared and isinstance(function, tree.Name | tree.Itself)):
            return None
        found = self._graph.definition_of(function)
        return found if found and found.id in self.declared else None

    def call_fits(self, call: tree.Apply, owner: int, test: Test = fits) -> bool:
        if (callee := self.callee(call.function)) is None:
            return False
        given = [self.of(side, owner) for side in (call.left, call.right) if side is not None]
        declared = self.declared[callee.id]
        return len(given) == len(declared) and all(map(test, given, declared))

    def of(self, node: Expression, owner: int) -> Type | None:
        if owner not in self.declared:
            return (
                _literal(node.value)
                if isinstance(node, tree.Literal) and not isinstance(node.value, tuple)
                else None
            )
        if node not in self._cache:
            self._cache[node] = self._infer(node, owner)
        return self._cache[node]

    def _infer(self, node: Expression, owner: int) -> Type | None:
        if isinstance(node, tree.Literal):
            return _literal(node.value)
        if isinstance(node, tree.Name):
            return self.variables.get(node.variable)
        if isinstance(node, Known):
            return node.type
        if isinstance(node, tree.Apply) and node.right is not None:
            if callee := self.callee(node.function):
                return self.results[callee.id]
            if simpler := unfolded(node.function, node.left, node.right):
                return self.of(simpler, owner)
        sides = operands(node)
        if _NOT_YET in [self.of(side, owner) for side in sides]:
            return _NOT_YET
        rule = self.rule(node, owner)
        return rule and rule.type

    def rule(self, node: Expression, owner: int) -> Rule | None:
        sides = operands(node)
        types = [each for side in sides if (each := self.of(side, owner))]
        if owner not in self.declared or not sides or len(types) < len(sides):
            return None
        origin = int(self._analysis.settings.value("⎕IO", owner))
        symbol = _spelling(node.function) if isinstance(node, tree.Apply) else "[]"
        if len(sides) == 1:
            found = rules.monadic(symbol, types[0], origin)
        else:
            values = (side.value if isinstance(side, tree.Literal) else None for side in sides)
            found = rules.dyadic(symbol, types[0], types[1], *values)
        if found and symbol == "[]":
            found = Rule(found.type, f"X[{rules.plus('Y', -origin)}]")
        # An APL function may have taken a builtin's name.
        is_hidden = found and self._taken & set(re.findall(r"(?<![.\w])[a-z]+", found.template))
        return None if is_hidden else found


def operands(node: Expression) -> list[Expression]:
    """The left and right arguments of something that a rule could cover."""
    if isinstance(node, tree.Apply):
        return [side for side in (node.left, node.right) if side is not None]
    if isinstance(node, tree.Index) and len(node.subscripts) == 1 and node.subscripts[0]:
        return [node.array, node.subscripts[0]]
    return []


def is_unpacking(node: tree.Assign) -> bool:
    """``a b←v``."""
    names = node.target.items if isinstance(node.target, tree.Strand) else ()
    return len(names) > 1 and node.modifier is None and all(type(n) is tree.Name for n in names)

"""The types of a declared function's variables and expressions, where they can be proved."""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from aplrt.errors import DomainError

from .. import tree
from ..tree import Expression, Variable
from ..typed.matching import operands, rule_for
from ..typed.rules import INT, Rule, widest
from ..typed.signatures import SIDES, Signatures, Type
from .facts import Facts, literal_type
from .givens import Given, Way, arguments_of, default_left, givens
from .inner_calls import Site, sites_of
from .positive import is_natural
from .repetitions import Repetition, grows, repetition
from .tacit import unfolded

if TYPE_CHECKING:
    from . import Analysis

_NOT_YET = Type("", 0)  # while inference is still going round


def _joined(a: Type | None, b: Type | None) -> Type | None:
    if _NOT_YET in (a, b):
        return b if a == _NOT_YET else a
    return Type(widest(a, b), a.rank) if a and b and a.rank == b.rank else None


def fits(given: Type | None, declared: Type) -> bool:
    return given == declared or (given, declared) == (Type("int"), Type("float"))


def widens(given: Type | None, declared: Type) -> bool:
    """Whether it can be converted without a check."""
    return _joined(given, declared) == declared


Test = Callable[[Type | None, Type], bool]


class Refusal(DomainError):
    def __init__(self, function: str, reason: str) -> None:
        super().__init__(f"{function} {reason}")
        self.function = function


@tree.node
class Known(Expression):
    """A value that the emitter is holding, under a name."""

    name: str
    type: Type


class Types:
    def __init__(self, analysis: Analysis, signatures: Signatures) -> None:
        self._analysis, self._graph = analysis, analysis.graph
        self._taken = {v.name for v in self._graph.bindings if v.is_global} if signatures else set()
        self.facts, unfit = Facts(analysis, self), set[int]()
        while more := self._solve(signatures, unfit):
            unfit |= more
        for name in signatures:
            if not self._calls_itself_fitly(self._definition(name)):
                raise Refusal(name, "calls itself with arguments that may not fit its signature")

    def _solve(self, signatures: Signatures, unfit: set[int]) -> set[int]:
        """Gives the inner functions that turn out to have no signature, as the `unfit` have."""
        self.declared: dict[int, list[Type]] = {}  # by definition, in the order of its parameters
        self.results: dict[int, Type | None] = {}
        self.variables: dict[Variable, Type | None] = {}
        self.widened: set[Variable] = set()  # floats that are sometimes given an integer
        self.mutated: set[Variable] = set()  # those with indexed assignments
        self._sources: dict[int, list[Given]] = defaultdict(list)
        self._cache: dict[Expression, Type | None] = {}
        for name, types in signatures.items():
            self._declare(name, types)
        inner = self._declare_inner(unfit) if signatures else {}
        while any([*map(self._widen, self.declared), *map(self._widen_arguments, inner.items())]):
            pass
        self._cache.clear()
        for table in self.variables, self.results:
            table.update({key: None for key, each in table.items() if each == _NOT_YET})  # type: ignore[misc]
        self.mutated = {variable for variable in self.mutated if self.variables[variable]}
        return {number for number, sites in inner.items() if not self._is_plain(number, sites)}

    def _is_plain(self, number: int, sites: list[Site]) -> bool:
        """Whether an inner function's calls need no runtime, which does better without types."""
        if not all(each and each != _NOT_YET for each in self.declared[number]):
            return False
        if (result := self.results[number]) is None:
            return False
        is_fit = not result.rank or not any(each.is_each for each in sites)
        return is_fit and self._calls_itself_fitly(self._graph.definitions[number])

    def _definition(self, name: str) -> tree.Definition:
        bindings = self._analysis.global_bindings.get(name.removeprefix("#."))
        if bindings is None:
            raise Refusal(name, "has a signature, but there is no such function")
        if len(bindings) != 1 or not isinstance(bindings[0], tree.Definition):
            raise Refusal(name, "cannot have a signature: it is not one plain function")
        return bindings[0]

    def _obstacle(self, definition: tree.Definition) -> str | None:
        analysis = self._analysis
        obstacles = {
            "it is an operator": definition.operands,
            "it takes an axis": definition.axis,
            "its left argument is optional, with no number for a default": (
                definition.left_is_optional and not default_left(definition)
            ),
            "other code sees its arguments": set(definition.parameters) & analysis.scopes.shared,
            "it can be called by name at run time": self._graph.home(definition.id)
            in analysis.scopes.escaping,
            "the APL uses the name np, math or NDArray": analysis.names & {"np", "math", "NDArray"},
            "it changes ⎕IO": analysis.settings.varies("⎕IO", definition.id),
            "⎕DIV is not 0": analysis.settings.varies("⎕DIV", definition.id)
            or analysis.settings.value("⎕DIV", definition.id),
        }
        return next((reason for reason, applies in obstacles.items() if applies), None)

    def _declare(self, name: str, types: dict[str, Type]) -> None:
        definition = self._definition(name)
        if reason := self._obstacle(definition):
            raise Refusal(name, f"cannot have a signature: {reason}")
        sides = [side for side in SIDES if getattr(definition, side) is not None]
        if (default := default_left(definition)) and (usual := literal_type(default.value)):
            types = {"left": usual} | types
        if set(sides) != types.keys():
            raise Refusal(name, f"needs exactly {' and '.join(sides)} in its signature")
        self._enter(definition, [types[side] for side in sides])

    def _declare_inner(self, unfit: set[int]) -> dict[int, list[Site]]:
        """An inner function of a declared one has the types that all its calls give it."""
        found = {}
        for number, definition in self._graph.definitions.items():
            if number in unfit or self._graph.parent[number] not in self.declared:
                continue
            if not self._obstacle(definition) and (sites := sites_of(self._analysis, definition)):
                found[number] = sites
                self._enter(definition, [_NOT_YET] * len(definition.parameters))
        return found

    def _widen_arguments(self, inner: tuple[int, list[Site]]) -> bool:
        number, sites = inner
        self._cache.clear()
        before: list[Any] = self.declared[number]
        after = before
        for site in sites:
            given = [self.of(each, site.owner) for each in site.arguments]
            given = [Type(t.item) if t and site.is_each else t for t in given]
            after = list(map(_joined, after, given))
        self.declared[number] = after
        self.variables.update(zip(self._graph.definitions[number].parameters, after, strict=True))
        return after != before

    def _enter(self, definition: tree.Definition, types: list[Type]) -> None:
        number = definition.id
        self.declared[number], self.results[number] = types, _NOT_YET
        self.variables.update(zip(definition.parameters, self.declared[number], strict=True))
        self._note_sources(definition)

    def _note_sources(self, definition: tree.Definition) -> None:
        analysis, number = self._analysis, definition.id
        own = set(self._graph.nodes[number])
        whole = {getattr(each, "value", None) for each in own if isinstance(each, tree.Evaluate)}
        nodes = list(tree.walk(*definition.body))
        captured = {n.variable for n in nodes if isinstance(n, tree.Name) and n not in own}
        # What an assignment passes on is a second name for the same memory.
        inner = (each for each in own - whole if isinstance(each, tree.Assign))
        captured.update(n.variable for each in inner for n in tree.assigned_names(each.target))
        if number in analysis.recursion.loops:
            captured.update(definition.parameters)
        last, unset = _last_assignment(definition), analysis.unset.variables
        if default_left(definition):
            unset = unset - {definition.left}
        for node in nodes:
            is_giving = isinstance(node, tree.Assign | tree.For) and node is not last
            for given in givens(node) if is_giving else ():  # type: ignore[arg-type]
                variable = given.variable
                if variable.owner != number or variable in analysis.scopes.shared:
                    continue
                self._sources[number].append(given)
                self.variables.setdefault(variable, _NOT_YET)
                is_sure = node in own and variable not in unset
                if given.way is Way.PART:
                    self.mutated.add(variable)
                    is_sure &= (
                        node in whole and variable not in captured and _is_stored_at_once(node)
                    )
                if not is_sure:
                    self.variables[variable] = None

    def _given_type(self, given: Given, owner: int) -> Type | None:
        found = self.of(given.value, owner)
        if found is None or found == _NOT_YET or given.way is Way.WHOLE:
            return found
        if given.place is None:
            is_item = given.way is Way.ITEM and found.rank == 1
            # An item is not converted, and a bool cannot stand for a number everywhere.
            is_mixed = found.item == "bool" and self.variables[given.variable] not in (
                _NOT_YET,
                Type("bool"),
            )
            return Type(found.item) if is_item and not is_mixed else None
        place = self.of(given.place, owner)
        if place is None or place == _NOT_YET:
            return place
        return (
            Type(found.item, len(given.place.subscripts)) if found.rank in (0, place.rank) else None
        )

    def _widen(self, owner: int) -> bool:
        self._cache.clear()
        is_changed = False
        for given in self._sources[owner]:
            found, before = self._given_type(given, owner), self.variables[given.variable]
            after = self.variables[given.variable] = _joined(before, found)
            if after and after.rank and given.variable in self._graph.definitions[owner].parameters:
                # The parameter's annotation could not hold both.
                after = self.variables[given.variable] = before if after == before else None
            is_changed |= after != before
            if after and not after.rank and found not in (after, _NOT_YET):
                self.widened.add(given.variable)
        before = self.results[owner]
        definition = self._graph.definitions[owner]
        last = _last_assignment(definition)
        nodes = tree.walk(*definition.body[: -1 if last else None], into_definitions=False)
        values = [each.value for each in nodes if isinstance(each, tree.Return)]
        for value in [*values, last.value] if last else values:
            found = self.of(value, owner) if value else None
            self.results[owner] = _joined(self.results[owner], found)
        return is_changed or before != self.results[owner]

    def _calls_itself_fitly(self, definition: tree.Definition) -> bool:
        """A call of itself may become a loop, which converts nothing."""
        calls = (each for each in tree.walk(*definition.body) if isinstance(each, tree.Apply))
        own = (each for each in calls if self.callee(each.function) is definition)
        return all(self.call_fits(each, definition.id) for each in own)

    def can_rewrite(self, node: tree.Node) -> bool:
        """Whether it is a declared function, with no inner one that has settings of its own."""
        if not (isinstance(node, tree.Definition) and node.id in self.declared):
            return False
        return not any(getattr(each, "local_settings", ()) for each in tree.walk(*node.body))

    def callee(self, function: Expression) -> tree.Definition | None:
        """The declared function that a name or ∇ stands for."""
        if not (self.declared and isinstance(function, tree.Name | tree.Itself)):
            return None
        found = self._graph.definition_of(function)
        return found if found and found.id in self.declared else None

    def call_fits(self, call: tree.Apply, owner: int, test: Test = fits) -> bool:
        if (callee := self.callee(call.function)) is None:
            return False
        given = [self.of(side, owner) for side in arguments_of(call, callee)]
        declared = self.declared[callee.id]
        return len(given) == len(declared) and all(map(test, given, declared))

    def of(self, node: Expression, owner: int) -> Type | None:
        if owner not in self.declared:
            return (
                literal_type(node.value)
                if isinstance(node, tree.Literal) and not isinstance(node.value, tuple)
                else None
            )
        if node not in self._cache:
            self._cache[node] = self._infer(node, owner)
        return self._cache[node]

    def _infer(self, node: Expression, owner: int) -> Type | None:
        if isinstance(node, tree.Literal):
            return literal_type(node.value)
        if isinstance(node, tree.Name):
            variable = node.variable
            return (self.facts.constants if variable.is_global else self.variables).get(variable)
        if isinstance(node, Known):
            return node.type
        if isinstance(node, tree.Assign):  # of an array, it would be a second name for the memory
            is_plain = isinstance(node.target, tree.Name) and node.modifier is None
            found = self.of(node.target, owner) if is_plain else None
            return found if found and not found.rank else None
        if isinstance(node, tree.Apply) and node.right is not None:
            if callee := self.callee(node.function):
                return self.results[callee.id]
            if simpler := unfolded(node.function, node.left, node.right):
                return self.of(simpler, owner)
        sides = [self.of(side, owner) for side in operands(node).values()]
        if _NOT_YET in sides:
            return _NOT_YET
        if repeated := repetition(node):
            known = [each for each in sides if each]
            return self._repeated(repeated, known, owner) if known == sides else None
        rule = self.rule(node, owner)
        return rule and rule.type

    def _repeated(self, repeated: Repetition, sides: list[Type], owner: int) -> Type | None:
        def result_for(*types: Type) -> Type | None:
            *left, right = (Known("", each) for each in types)
            return self.of(tree.Apply(repeated.function, (*left, None)[0], right), owner)

        if self._taken & {"range", "zip"}:
            return None
        if repeated.is_fold:
            item = Type(sides[0].item)
            if (found := result_for(item, item)) == _NOT_YET:
                return found
            is_fit = found and sides[0].rank == 1 and item.item != "bool" and fits(item, found)
            return (
                found if found and is_fit and result_for(item, found) in (found, _NOT_YET) else None
            )
        recursion = self._analysis.recursion
        if repeated.times is not None and owner not in recursion.counted | recursion.loops:
            if grows(self._graph.definition_of(repeated.function)):
                return None  # the runtime does that in linear time
        if repeated.times is not None:
            count, found = self.of(repeated.times, owner), result_for(*sides)
            if _NOT_YET in (count, found):
                return _NOT_YET
            # A negative count would ask for the inverse, which only a defined function lacks.
            is_defined = self._graph.definition_of(repeated.function) is not None
            return found if count == INT and found == sides[-1] and is_defined else None
        found = result_for(*(Type(each.item) for each in sides))
        if found is None or found == _NOT_YET:
            return found
        return (
            Type(found.item, 1)
            if not found.rank and max(each.rank for each in sides) == 1
            else None
        )

    def rule(self, node: Expression, owner: int) -> Rule | None:
        if owner not in self.declared:
            return None
        settings = self._analysis.settings
        migration = None if settings.varies("⎕ML", owner) else settings.value("⎕ML", owner)
        origin = int(settings.value("⎕IO", owner))
        known = self.facts.tested.nonzero, self.facts.tested.multiples
        is_counted = functools.partial(is_natural, positive=self.facts.positive)
        type_of = functools.partial(self.of, owner=owner)
        found = rule_for(node, type_of, origin, migration, *known, is_counted)
        # An APL function may have taken a builtin's name.
        is_hidden = found and self._taken & set(re.findall(r"(?<![.\w])[a-z]+", found.template))
        return None if is_hidden else found


def _last_assignment(definition: tree.Definition) -> tree.Assign | None:
    """That of the result, where it is written as a ``return`` and so may change the type."""
    match definition.body[-2:]:
        case tree.Evaluate(tree.Assign(tree.Name() as name) as last), tree.Return(
            tree.Name(variable), optional=True
        ):
            is_plain = last.modifier is None and last.kind is tree.Kind.ARRAY
            is_direct = is_plain and not isinstance(last.value, tree.Failure)
            is_single = last not in tree.walk(*definition.body[:-2])
            return last if is_direct and is_single and name.variable == variable else None
    return None


def _is_stored_at_once(node: tree.Node) -> bool:
    """``x[i]f←y`` applies f once for each mention of an index, as only ``np.add.at`` does."""
    assert isinstance(node, tree.Assign) and isinstance(node.target, tree.Index)
    is_pure = not any(isinstance(each, tree.Assign) for each in tree.walk(node.target, node.value))
    if tree.is_primitive(node.modifier, "⌈", "⌊"):  # the place is then written twice
        calls = (each for each in tree.walk(node.target) if isinstance(each, tree.Apply))
        return is_pure and all(tree.is_primitive(each.function, *"+-×|≢⊃") for each in calls)
    return is_pure and (node.modifier is None or tree.is_primitive(node.modifier, *"+-×÷"))

"""Whether a call gives a result that is displayed, a shy one, or none."""

from __future__ import annotations

import enum

from aplrt.catalogue import Trait, traits_of

from .. import tree
from ..tree import ANY_SPACE, MODULE, Kind, Variable
from .call_graph import CallGraph, Vertex
from .scopes import Scopes
from .unset import Unset


class Outcome(enum.Flag):
    SHOWN = enum.auto()
    SHY = enum.auto()
    NOTHING = enum.auto()


NEVER, ANY = Outcome(0), Outcome.SHOWN | Outcome.SHY | Outcome.NOTHING
_BY_TRAIT = {Trait.SHY: Outcome.SHY, Trait.SOMETIMES_SHY: Outcome.SHOWN | Outcome.SHY}
# The operand whose result these operators pass on as it is.
_PASSES_ON = {"¨": 0, "⍨": 0, "∘": 0, "⍥": 0, "⍛": 1, "⍣": 0, "∘.": 0, "⍤": 0, "⍠": 0, "⎕OPT": 0}


def _is_event(node: tree.Expression | None) -> bool:
    return isinstance(node, tree.Literal) and type(node.value) is int and node.value > 0


class Results:
    def __init__(
        self, graph: CallGraph, scopes: Scopes, unset: Unset, is_live: bool, is_open: bool
    ) -> None:
        self.graph, self.scopes, self.unset, self.is_live = graph, scopes, unset, is_live
        self._known: dict[Vertex, Outcome] = {}
        for component in graph.components:
            while any([self._update(vertex) for vertex in component]):
                pass
        statements = [
            n for nodes in graph.nodes.values() for n in nodes if isinstance(n, tree.Evaluate)
        ]
        both = Outcome.SHOWN | Outcome.SHY
        # Shyness is marked at run time only if some statement cannot tell it beforehand.
        self.tracks_shyness = (
            is_open
            or scopes.executes
            or any(both in self.of(statement.value) for statement in statements)
        )

    def _update(self, vertex: Vertex) -> bool:
        outcome = NEVER
        if isinstance(vertex, Variable):
            bindings = self.graph.bindings.get(vertex, [])
            for binding in bindings:
                outcome |= self.of_calling(binding.value)
            if not bindings and vertex in self.graph.operand_variables:
                outcome = Outcome.SHOWN
            elif not bindings or self.is_redefinable(vertex):
                outcome = ANY
        else:
            for node in self.graph.nodes[vertex]:
                if isinstance(node, tree.Return):
                    outcome |= self._of_return(node)
        changed = outcome != self._known.get(vertex, NEVER)
        self._known[vertex] = outcome
        return changed

    def is_redefinable(self, variable: Variable) -> bool:
        if variable.owner > MODULE or self.is_live:
            return variable.owner <= MODULE
        space = self.graph.spaces.get(variable.owner)
        member = space.members.get(variable.name) if space else None
        if space is not None and member is not None:
            return space.is_foreign or "overridable" in member.words
        is_assigned = (
            variable.owner in self.graph.given_out and variable.name in self.graph.reassigned
        )
        return is_assigned or (self.scopes.executes and variable.name in self.scopes.quoted)

    def _of_return(self, statement: tree.Return) -> Outcome:
        value = statement.value
        if value is None:
            return Outcome.NOTHING
        if not statement.optional:
            return self.of(value)
        may_lack = isinstance(value, tree.Name) and self.unset.may_be_unset(value)
        return (Outcome.SHY if statement.shy else Outcome.SHOWN) | (
            Outcome.NOTHING if may_lack else NEVER
        )

    def of(self, value: tree.Expression) -> Outcome:
        if isinstance(value, tree.Apply):
            if tree.is_primitive(value.function, "⎕NS"):
                return Outcome.SHY if value.left else Outcome.SHOWN
            if tree.is_primitive(value.function, "⎕SIGNAL") and _is_event(value.right):
                return NEVER
            return self.of_calling(value.function)
        if isinstance(value, tree.Assign):
            return Outcome.SHY
        if isinstance(value, tree.Failure | tree.LineNumber | tree.BaseConstruction):
            return NEVER
        return ANY if isinstance(value, tree.Deferred | tree.Inside) else Outcome.SHOWN

    def of_calling(self, function: tree.Expression) -> Outcome:
        if isinstance(function, tree.Primitive):
            traits = traits_of(function.symbol) & (Trait.SHY | Trait.SOMETIMES_SHY)
            return ANY if function.symbol in ("⍎", "⎕EA") else _BY_TRAIT.get(traits, Outcome.SHOWN)
        if isinstance(function, tree.InNamespace):
            return self.of_calling(function.function)
        if isinstance(function, tree.MemberFunction):
            named = self.of_calling(tree.Name(Variable(ANY_SPACE, function.name), function.kind))
            return named | Outcome.SHOWN if function.may_be_array else named
        if isinstance(function, tree.Name):
            if function.kind in (Kind.ARRAY, Kind.HYBRID):
                return Outcome.SHOWN
            return self._known.get(
                function.variable, NEVER if function.variable in self.graph.bindings else ANY
            )
        if isinstance(function, tree.Definition):
            return self._known.get(function.id, NEVER)
        if isinstance(function, tree.Itself):
            return self._known.get(function.definition, NEVER)
        if isinstance(function, tree.Assign):
            return self.of_calling(function.value)
        if isinstance(function, tree.Train):
            return self.of_calling(function.tines[-2])
        if isinstance(function, tree.Curried):
            return self.of_calling(function.operator)
        if isinstance(function, tree.Derived):
            return self._of_derived(function)
        is_unknown = isinstance(function, tree.LateDefinition | tree.Inside | tree.ExecutedFunction)
        return ANY if is_unknown else Outcome.SHOWN

    def _of_derived(self, function: tree.Derived) -> Outcome:
        if not isinstance(function.operator, tree.PrimitiveOperator):
            return self.of_calling(function.operator)
        symbol, kinds = function.operator.symbol, function.kinds
        at = 1 if symbol == "∘" and kinds[0] is Kind.ARRAY else _PASSES_ON.get(symbol)
        if at is None or kinds[at] is Kind.ARRAY or (symbol == "⍤" and kinds[1] is Kind.ARRAY):
            return Outcome.SHOWN
        passed = self.of_calling(function.operands[at])
        return passed | Outcome.SHOWN if symbol == "⍣" else passed

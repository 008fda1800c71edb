"""Trains and compositions, unfolded into the calls that they stand for."""

from __future__ import annotations

import dataclasses
import itertools
from collections import Counter, defaultdict
from typing import Any

from aplrt.catalogue import CONSTANTS
from aplrt.vocabulary import OPERATORS, meanings_of

from .. import tree
from ..tree import Apply, Expression, Kind, Variable, is_primitive

BOTH = frozenset({1, 2})


_PLAIN = (
    *(Apply, tree.Index, tree.Strand, tree.Literal),
    *(tree.Derived, tree.Train, tree.WithAxis, tree.PrimitiveOperator),
)


def _is_plain(node: tree.Node) -> bool:
    """Whether it means the same outside its dfn."""
    if isinstance(node, tree.Primitive):
        return node.symbol[0] not in "⎕⍎"
    return node.kind is Kind.ARRAY if isinstance(node, tree.Name) else isinstance(node, _PLAIN)


def _substituted(
    dfn: tree.Definition, left: Expression | None, right: Expression
) -> Expression | None:
    """The one expression of primitives that a dfn is, with the arguments in place of ⍺ and ⍵."""
    only = dfn.body[0] if dfn.is_dfn and len(dfn.body) == 1 and not dfn.doc else None
    if not isinstance(only, tree.Return) or only.value is None or only.comment or only.shy:
        return None
    nodes = list(tree.walk(only.value))
    given = {dfn.right: right} | ({dfn.left: left} if left else {})
    used = {n.variable for n in nodes if isinstance(n, tree.Name) and n.variable.owner == dfn.id}
    if used != given.keys() or dfn.operands or not all(map(_is_plain, nodes)):
        return None

    def replaced(node: Any) -> Any:
        is_argument = isinstance(node, tree.Name) and node.variable in given
        return given[node.variable] if is_argument else tree.map_children(node, replaced)

    if isinstance(only.value, tree.Name):  # its value must still exist, and stop being shy
        return Apply(tree.Primitive("⊢"), None, replaced(only.value))
    return replaced(only.value)


def unfolded(function: Expression, left: Expression | None, right: Expression) -> Expression | None:
    """One step of applying a function that only routes its arguments; else `None`."""
    if isinstance(function, tree.Definition):
        return _substituted(function, left, right)
    if isinstance(function, tree.Train):
        *outer, last = function.tines
        result = Apply(last, left, right)
        if len(outer) == 1:
            return Apply(outer[0], None, result)
        first = outer[0] if function.starts_with_array else Apply(outer[0], left, right)
        return Apply(outer[1], first, result)
    if not (
        isinstance(function, tree.Derived) and isinstance(function.operator, tree.PrimitiveOperator)
    ):
        return None
    symbol, (f, *more), kinds = function.operator.symbol, function.operands, function.kinds
    if symbol == "⍨" and kinds[0] is Kind.FUNCTION:
        return Apply(f, right, left or right)
    if symbol == "∘" and Kind.ARRAY in kinds and left is None:
        return Apply(more[0], f, right) if kinds[0] is Kind.ARRAY else Apply(f, right, more[0])
    if Kind.ARRAY in kinds or symbol not in ("∘", "⍤", "⍥", "⍛"):
        return None
    g = more[0]
    if symbol == "⍛":
        return Apply(g, Apply(f, None, left or right), right)
    if symbol == "⍤":
        return Apply(f, None, Apply(g, left, right))
    prepared = Apply(g, None, left) if symbol == "⍥" and left else left
    return Apply(f, prepared, Apply(g, None, right))


def _takes(function: Expression, valence: int, known: dict[Variable, frozenset[int]]) -> bool:
    """Whether a call with this many arguments is natural; an n-wise reduction is not."""
    if isinstance(function, tree.Primitive):
        return meanings_of(function.symbol)[valence - 1] is not None
    if isinstance(function, tree.WithAxis):
        return _takes(function.function, valence, known)
    if isinstance(function, tree.Name):
        return valence in known.get(function.variable, BOTH)
    if isinstance(function, tree.Definition):
        return True
    hole = tree.Hole()
    if (call := unfolded(function, hole if valence == 2 else None, hole)) is not None:
        calls = [node for node in tree.walk(call) if isinstance(node, Apply)]
        return all(_takes(each.function, 2 if each.left else 1, known) for each in calls)
    if isinstance(function, tree.Derived) and isinstance(function.operator, tree.PrimitiveOperator):
        symbol = function.operator.symbol
        if symbol in ("/", "⌿", "⎕R", "⎕S") or (symbol == "∘" and Kind.ARRAY in function.kinds):
            return valence == 1
        needed = [int(pair[valence - 1]) for pair in OPERATORS[symbol].valences]
        operands = zip(function.operands, function.kinds, needed, strict=True)
        return needed[0] != 0 and all(
            kind is Kind.ARRAY or _takes(operand, count, known) for operand, kind, count in operands
        )
    return True


class _Survey:
    """How each name is assigned and used, throughout the program."""

    def __init__(self, program: tree.Program) -> None:
        self.assignments: Counter[Variable] = Counter()
        self.mentions: Counter[Variable] = Counter()
        self.calls: dict[Variable, list[int]] = defaultdict(list)
        self.valences: dict[Variable, frozenset[int]] = {}
        self.members: set[str] = set()  # the functions that are reached through references
        self.last_id = 0
        for node in tree.walk(program):
            self._note(node)

    def _note(self, node: tree.Node) -> None:
        if isinstance(node, tree.Name):
            self.mentions[node.variable] += 1
        elif isinstance(node, tree.MemberFunction):
            self.members.add(node.name)
        elif isinstance(node, tree.Definition):
            self.last_id = max(self.last_id, node.id)
        elif isinstance(node, tree.Assign):
            self.assignments.update(name.variable for name in tree.assigned_names(node.target))
            if isinstance(node.target, tree.Name) and isinstance(node.value, tree.Definition):
                if not node.value.left_is_optional:
                    self.valences[node.target.variable] = frozenset({2 if node.value.left else 1})
        elif isinstance(node, Apply):
            function = node.function
            while isinstance(function, tree.Derived) and is_primitive(function.operator, "¨"):
                function = function.operands[0]
            if isinstance(function, tree.Name):
                self.calls[function.variable].append(2 if node.left else 1)

    def is_only_called(self, variable: Variable) -> bool:
        is_unseen = variable.is_global and variable.name in self.members
        return self.mentions[variable] == 1 + len(self.calls[variable]) and not is_unseen

    def is_constant(self, node: tree.Node) -> bool:
        """Whether it means the same at every call as where it is assigned."""
        if isinstance(node, tree.Name):
            return node.kind is not Kind.ARRAY and self.assignments[node.variable] == 1
        if isinstance(node, tree.System):
            return node.name in CONSTANTS
        return not isinstance(
            node,
            Apply
            | tree.Assign
            | tree.Definition
            | tree.Itself
            | tree.Index
            | tree.Member
            | tree.MemberFunction,
        )


def names_a_train(program: tree.Program) -> bool:
    values = (node.value for node in tree.walk(program) if type(node) is tree.Assign)
    return any(isinstance(each, tree.Train | tree.Derived) for each in values)


def with_trains_as_functions(program: tree.Program) -> tree.Program:
    """Make a ``def`` of each named train or derived function that is only ever called.

    One that is an operand keeps its parts, since its inverse or its display may be wanted.
    """
    survey = _Survey(program)
    ids = itertools.count(survey.last_id + 1)

    def definition(name: tree.Name, function: Expression) -> tree.Definition | None:
        valences = {n for n in BOTH if _takes(function, n, survey.valences)}
        valences |= set(survey.calls[name.variable])
        if not valences:
            return None
        survey.valences[name.variable] = frozenset(valences)
        number = next(ids)
        left, right = tree.Name(Variable(number, "⍺")), tree.Name(Variable(number, "⍵"))
        monadic, dyadic = (tree.Return(Apply(function, x, right)) for x in (None, left))
        body: tree.Block = (dyadic,) if 2 in valences else (monadic,)
        if valences == BOTH:
            body = (tree.If(tree.IsUnset(left), (monadic,)), dyadic)
        return tree.Definition(
            number,
            Kind.FUNCTION,
            is_dfn=True,
            body=body,
            left=left.variable if 2 in valences else None,
            right=right.variable,
            left_is_optional=valences == BOTH,
            span=name.span,
        )

    def rewrite(node: tree.Node) -> tree.Node:
        if isinstance(node, tree.Assign) and isinstance(name := node.target, tree.Name):
            if isinstance(node.value, tree.Train | tree.Derived) and survey.is_only_called(
                name.variable
            ):
                if all(map(survey.is_constant, tree.walk(node.value))):
                    return dataclasses.replace(
                        node, value=definition(name, node.value) or node.value
                    )
        return tree.map_children(node, rewrite)

    return tree.map_children(program, rewrite)

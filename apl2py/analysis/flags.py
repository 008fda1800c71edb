"""A 1 or 0 that goes into a mask is a Boolean, so that the mask takes a byte an item."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .. import tree
from ..tree import Apply, Assign, Expression, Literal, Name, Primitive
from ..typed.signatures import Type
from .givens import strand_items
from .types import Known
from .usage import is_only_flags

if TYPE_CHECKING:
    from . import Analysis

Spelling = Callable[[Literal], Expression]


def with_booleans(node: Expression, spell: Spelling, is_part: bool = False) -> Expression:
    """The same node, unless it joins or reshapes literal bits."""
    match node:
        case Literal(value) if is_part:
            values = value if isinstance(value, tuple) else (value,)
            return spell(node) if values and {*map(repr, values)} <= {"0", "1"} else node
        case Apply(
            Primitive(",") | tree.Derived(tree.PrimitiveOperator("⍨"), (Primitive(","),)),
            Expression() as x,
            Expression() as y,
        ):
            left, right = with_booleans(x, spell, True), with_booleans(y, spell, True)
            if left is not x or right is not y:
                return dataclasses.replace(node, left=left, right=right)
        case Apply(Primitive("⍴"), Expression(), Literal(int(0 | 1)) as bit):
            return dataclasses.replace(node, right=spell(bit))
    return node


def _typed(bits: Any) -> Expression:
    if items := strand_items(bits):
        return tree.Strand(tuple(map(_typed, items)))
    return Known(str(bits.value == 1), Type("bool"))


def with_flags(analysis: Analysis, definition: tree.Definition) -> tree.Definition:
    """For the sieves of a declared function."""
    assignments = [n for n in analysis.graph.nodes[definition.id] if isinstance(n, Assign)]
    new, flags = dict[tree.Node, Expression](), set[tree.Variable]()
    for each in assignments:
        if isinstance(each.target, Name) and each.target.variable in analysis.types.mutated:
            first = with_booleans(each.value, _typed)
            if first is not each.value and is_only_flags(analysis, definition.id, each.value):
                new[each.value] = first
                flags.add(each.target.variable)
    for each in assignments:
        if (
            isinstance(each.target, tree.Index)
            and getattr(each.target.array, "variable", 0) in flags
        ):
            new[each.value] = _typed(each.value)
    return tree.with_replacements(definition, new)

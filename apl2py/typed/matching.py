"""Finds the rule for a node of the tree."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any

from .. import tree
from ..tree import Expression, is_primitive
from . import array_rules, scalar_rules
from .array_rules import AXES
from .rules import Operand, Rule
from .signatures import Type

TypeOf = Callable[[Expression], Type | None]


def _floored_quotient(node: Expression) -> tree.Apply | None:
    """The division in ``⌊X÷Y``, which has one rule for both functions."""
    if isinstance(node, tree.Apply) and is_primitive(node.function, "⌊") and not node.left:
        if isinstance(inner := node.right, tree.Apply) and is_primitive(inner.function, "÷"):
            return inner if inner.left else None
    return None


def _under_first(node: Expression) -> tree.Apply | None:
    """The reversal in ``⊃⌽Y`` or the grade in ``⊃⍋Y``, which also have one rule."""
    if isinstance(node, tree.Apply) and is_primitive(node.function, "⊃") and not node.left:
        if isinstance(inner := node.right, tree.Apply) and is_primitive(inner.function, *"⌽⍋⍒"):
            return None if inner.left else inner
    return None


def summed_end(node: Expression) -> tree.Apply | None:
    """The take in ``+/¯2↑Y``, whose padding would add nothing."""
    match node:
        case tree.Apply(
            tree.Derived(tree.PrimitiveOperator("/"), (tree.Primitive("+"),)),
            None,
            tree.Apply(tree.Primitive("↑"), tree.Literal(int(count)), tree.Expression()) as take,
        ) if count:
            return take
    return None


def _is_inert(node: Expression) -> bool:
    """Whether leaving it unevaluated could hide neither an effect nor an error."""
    if isinstance(node, tree.Apply):
        is_safe = is_primitive(node.function, *"<≤=≥>≠+-|∧∨~", "×" if node.left else "≢")
        return bool(is_safe) and all(map(_is_inert, filter(None, (node.left, node.right))))
    return isinstance(node, tree.Name | tree.Literal)


def operands(node: Expression) -> dict[str, Expression]:
    """What a rule for the node would need, by its name in a template, in reading order."""
    node = _floored_quotient(node) or _under_first(node) or summed_end(node) or node
    if isinstance(node, tree.Apply):
        return {name: side for name, side in (("X", node.left), ("Y", node.right)) if side}
    parts: list[Expression] = []
    if isinstance(node, tree.Index):
        parts = [node.array, *filter(None, node.subscripts)]
    elif isinstance(node, tree.Strand) and not node.from_left:
        parts = list(node.items)
    return {f"I{at}": part for at, part in enumerate(parts)}


def _length(node: Expression, type_of: TypeOf) -> int | None:
    if (found := type_of(node)) is None or found.rank > 1:
        return None
    if not found.rank:
        return 1
    if isinstance(node, tree.Literal | tree.Strand):
        return len(node.items if isinstance(node, tree.Strand) else node.value)  # type: ignore[arg-type]
    if not (isinstance(node, tree.Apply) and node.right):
        return None
    if is_primitive(node.function, "⍴") and not node.left:
        return (inner := type_of(node.right)) and inner.rank
    if is_primitive(node.function, "⌽"):
        return _length(node.right, type_of)
    if is_primitive(node.function, ",") and node.left:
        left, right = _length(node.left, type_of), _length(node.right, type_of)
        return left and right and left + right
    if is_primitive(node.function, *"+-×⌈⌊"):
        vectors = [side for side in operands(node).values() if getattr(type_of(side), "rank", 0)]
        return _length(vectors[0], type_of) if len(vectors) == 1 else None
    return None


def _operand(node: Expression, type_of: TypeOf, origin: int) -> Operand | None:
    if (found := type_of(node)) is None:
        return None
    value: Any = node.value if isinstance(node, tree.Literal) else None
    is_count = isinstance(node, tree.Apply) and is_primitive(node.function, "⍳") and origin == 1
    is_positive = is_count or (
        value is not None and all(n > 0 for n in (value if found.rank else [value]))
    )
    length = _length(node, type_of)
    is_name = isinstance(node, tree.Name)
    return Operand(found, value, length, is_positive, _is_inert(node), _is_variable(node), is_name)


def _is_variable(node: Expression) -> bool:
    if isinstance(node, tree.Apply) and is_primitive(node.function, *"+-×"):
        return any(map(_is_variable, operands(node).values()))
    return isinstance(node, tree.Name | tree.Index)


def _spelling(function: Expression) -> str:
    if isinstance(function, tree.Derived) and is_primitive(function.operator, "⍨"):
        return _spelling(function.operands[0]) + "⍨"
    return getattr(function, "symbol", "?")


def _derived(function: tree.Derived, sides: list[Operand], axis: int | None) -> Rule | None:
    symbol, y = getattr(function.operator, "symbol", ""), sides[-1]
    first, *others = map(_spelling, function.operands)
    if symbol in AXES:
        along = AXES[symbol] if axis is None else axis
        if sides[1:]:
            return scalar_rules.windows(first, *sides) if symbol in "/⌿" else None
        return (scalar_rules.reduction if symbol in "/⌿" else scalar_rules.scan)(first, along, y)
    if axis is None and sides[1:] and symbol == "∘.":
        return scalar_rules.outer(first, *sides)
    if axis is None and sides[1:] and symbol == ".":
        return scalar_rules.inner(first, others[0], *sides)
    return None


def _applied(
    function: Expression, sides: list[Operand], origin: int, migration: object
) -> Rule | None:
    axis = None
    if isinstance(function, tree.WithAxis):
        given = function.axis.value if isinstance(function.axis, tree.Literal) else None
        if type(given) is not int or not 0 <= given - origin < max(each.rank for each in sides):
            return None
        function, axis = function.function, given - origin
    if isinstance(function, tree.Derived):
        return _derived(function, sides, axis)
    if not isinstance(function, tree.Primitive):
        return None
    symbol, is_dyadic = function.symbol, len(sides) == 2
    if axis is not None and (symbol not in AXES or not (is_dyadic or symbol in "⌽⊖")):
        return None
    along = AXES.get(symbol, 0) if axis is None else axis
    if is_dyadic:
        x, y = sides
        return array_rules.dyadic(symbol, x, y, origin, along) or scalar_rules.dyadic(symbol, x, y)
    if symbol == "⊂" and not sides[0].rank:
        return Rule(sides[0].type, "Y")
    if symbol in "⊃∊" and migration != 1:
        return None
    return array_rules.monadic(symbol, sides[0], origin, along) or scalar_rules.monadic(
        symbol, sides[0]
    )


def rule_for(
    node: Expression,
    type_of: TypeOf,
    origin: int,
    migration: object,
    nonzero: Container[Expression],
    multiples: Container[Expression],
    is_natural: Callable[[Expression], bool],
) -> Rule | None:
    parts = operands(node).values()
    sides = [
        found._replace(
            is_nonzero=part in nonzero, is_multiple=part in multiples, is_natural=is_natural(part)
        )
        for part in parts
        if (found := _operand(part, type_of, origin))
    ]
    if not sides or len(sides) < len(parts):
        return None
    if _floored_quotient(node):
        return scalar_rules.floored_quotient(*sides)
    if summed_end(node):
        return array_rules.total_of_end(*sides)
    if inner := _under_first(node):
        if migration != 1:
            return None
        if is_primitive(inner.function, "⌽"):
            return array_rules.last(*sides)
        return array_rules.extreme_place(is_primitive(inner.function, "⍋"), sides[0], origin)
    if isinstance(node, tree.Apply):
        return _applied(node.function, sides, origin, migration)
    if isinstance(node, tree.Index):
        given = iter(sides[1:])
        subscripts = [next(given) if each else None for each in node.subscripts]
        return array_rules.subscripted(sides[0], subscripts, origin)
    return array_rules.strand(sides)

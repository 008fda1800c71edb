"""Finds the phrases of `idiom_table` in the tree, and those of Each over an array's parts."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import aplrt as apl
from aplrt.glyphs import GLYPHS

from .. import tree
from ..analysis.givens import strand_items
from ..analysis.tacit import unfolded
from . import arrays, functions, syntax
from .idiom_table import IDIOMS, AnyArray, Idiom, X, Y, Z
from .syntax import Code
from .writer import Computed, Writer

_BY_FUNCTION: dict[str, list[Idiom]] = defaultdict(list)
for _idiom in IDIOMS:
    _BY_FUNCTION[_idiom.pattern[-2]].append(_idiom)

_OVER_PARTS = {
    ("↓", 1): apl.each_row,
    ("⊂", 2): apl.each_piece,
    ("⊆", 2): apl.each_run,
    (",/", 2): apl.each_window,
    (",¨", 2): apl.each_pair,
    (",∘.", 2): apl.each_combination,
    ("⍳X Y", 2): apl.each_position,
}
_SYMMETRIC = ("=", "≠", "+")
Bindings = dict[AnyArray, list[tree.Expression]]


def _glyph(writer: Writer, symbol: str, valence: int) -> str:
    """The glyph that means at ``⎕ML←1`` what this one means here."""
    if symbol not in "↑⊃⊂∊":
        return symbol
    meant = functions.meaning(writer, symbol, valence)
    return next(
        (g for g in "↑⊃⊂∊⊆" if meant is (GLYPHS[g].monadic, GLYPHS[g].dyadic)[valence - 1]), "?"
    )


def _spelling(writer: Writer, function: tree.Expression, valence: int) -> str:
    if isinstance(function, tree.Primitive):
        return _glyph(writer, function.symbol, valence)
    if isinstance(function, tree.Literal):
        return repr(function.value)
    if not (
        isinstance(function, tree.Derived) and isinstance(function.operator, tree.PrimitiveOperator)
    ):
        return "?"
    symbol = function.operator.symbol
    # A compound right operand would read as if the operators were applied in turn.
    if any(isinstance(each, tree.Derived) for each in function.operands[1:]):
        return "?"
    inner = 2 if symbol in "/⌿\\⍀" else valence
    first, *others = (_spelling(writer, each, inner) for each in function.operands)
    return first + symbol + "".join(others)


def _is_plain(node: tree.Expression | None) -> bool:
    return isinstance(node, tree.Name | tree.Literal | Computed)


def _parts(writer: Writer, node: tree.Expression) -> tuple[Any, ...]:
    """A node in the form of a pattern; empty if it is not an application."""
    if isinstance(node, tree.Index) and node.subscripts[0] and not any(node.subscripts[1:]):
        return node.array, f"[{';' * (len(node.subscripts) - 1)}]", node.subscripts[0]
    if not isinstance(node, tree.Apply) or node.right is None:
        return ()
    is_tacit = isinstance(node.function, tree.Train | tree.Derived)
    if is_tacit and _is_plain(node.right) and (node.left is None or _is_plain(node.left)):
        if simpler := unfolded(node.function, node.left, node.right):
            return _parts(writer, simpler)
    if node.left is None:
        return _spelling(writer, node.function, 1), node.right
    return node.left, _spelling(writer, node.function, 2), node.right


def _matches(writer: Writer, pattern: Any, node: tree.Expression, found: Bindings) -> bool:
    if isinstance(pattern, AnyArray):
        # An unfolded train such as ≠⊆⊢ has X⊢Y for Y.
        if isinstance(node, tree.Apply) and tree.is_primitive(node.function, "⊢") and node.right:
            node = node.right if node.left is None or _is_plain(node.left) else node
        found.setdefault(pattern, []).append(node)
        return True
    if not isinstance(pattern, tuple):
        is_same = isinstance(node, tree.Literal) and type(node.value) is type(pattern)
        return is_same and node.value == pattern  # type: ignore[attr-defined]
    if len(parts := _parts(writer, node)) != len(pattern) or parts[-2] != pattern[-2]:
        return False
    if pattern[-2] in _SYMMETRIC and not isinstance(pattern[0], tuple):
        parts = parts if isinstance(parts[0], tree.Literal) else parts[::-1]
    sides = (-1, 0) if len(parts) == 3 else (-1,)
    return all(_matches(writer, pattern[at], parts[at], found) for at in sides)


def _are_one(nodes: list[tree.Expression]) -> bool:
    first, *others = nodes
    if isinstance(first, tree.Name):
        return all(isinstance(n, tree.Name) and n.variable == first.variable for n in others)
    return all(each is first and _is_plain(first) for each in others)


def _functions_in(pattern: Any) -> int:
    return 1 + sum(map(_functions_in, pattern)) if type(pattern) is tuple else 0


def _would_spoil_another(writer: Writer, part: Any, node: tree.Expression) -> bool:
    """Whether the node is a longer phrase than this part of a pattern, as in ``+/(↓X)∊↓Y``."""
    others = _BY_FUNCTION.get(part[-2], ()) if type(part) is tuple else ()
    longer = (each for each in others if _functions_in(each.pattern) > _functions_in(part))
    return any(_matches(writer, each.pattern, node, {}) for each in longer)


def _call(writer: Writer, idiom: Idiom, node: tree.Expression) -> Code | None:
    found: Bindings = {}
    if not _matches(writer, idiom.pattern, node, found) or not all(map(_are_one, found.values())):
        return None
    if any(isinstance(each, tree.RuntimeCall) for nodes in found.values() for each in nodes):
        return None  # an outer product, which the idiom would build whole
    if _would_spoil_another(writer, idiom.pattern[-1], _parts(writer, node)[-1]):
        return None
    if idiom.pattern[:2] == (X, "/") and isinstance(found[X][0], tree.Literal):
        return None  # a count, not a mask
    is_delicate = Z in found or any(nodes[1:] for nodes in found.values())
    if is_delicate and writer.analysis.effects.footprint(node):
        return None  # two mentions might differ, or the order might tell
    codes = arrays.in_order(writer, [found[each][0] for each in (Y, Z, X) if each in found], True)
    keywords = {key: syntax.literal(value) for key, value in idiom.keywords.items()}
    return writer.call(idiom.function, *reversed(codes), **keywords)


def _catenation(writer: Writer, node: tree.Expression) -> Code | None:
    parts = []
    while len(sides := _parts(writer, node)) == 3 and sides[1] == ",":
        parts.append(sides[0])
        node = sides[2]
    if len(parts) < 2:
        return None
    codes = arrays.in_order(writer, [node, *reversed(parts)], for_primitive=True)
    return writer.call(apl.concatenate, *reversed(codes))


def _over_parts(writer: Writer, node: tree.Expression) -> Code | None:
    """Each, straight after the array is cut up; of rows, perhaps with a mix after it."""
    outer = _parts(writer, node)
    is_mixed = outer[:1] == ("↑",)
    match outer[1] if is_mixed else node:
        case tree.Apply(function=tree.Derived() as derived, left=None, right=tree.Apply() as cut):
            operand = derived.operands[0]
        case _:
            return None
    sides = _parts(writer, cut)
    if sides[:1] == ("⍳",) and len(lengths := strand_items(sides[1])) == 2:
        sides = lengths[0], "⍳X Y", lengths[1]
    if not (sides and tree.is_primitive(derived.operator, "¨") and tree.is_function(operand)):
        return None
    target, effects = _OVER_PARTS.get((sides[-2], len(sides) - 1)), writer.analysis.effects
    if target is None or effects.footprint(node) or effects.calling_acts(derived):
        return None
    if is_mixed and target is not apl.each_row:
        return None
    given = arrays.in_order(writer, sides[::-2], for_primitive=True)[::-1]
    keywords = {"mixed": syntax.literal(True)} if is_mixed else {}
    function = functions.function(writer, operand, frozenset({1}))
    return writer.call(target, function, *given, **keywords)


def _along_an_axis(writer: Writer, node: tree.Expression) -> Code | None:
    """``f¨⊂[K]Y``."""
    match node:
        case tree.Apply(
            tree.Derived(tree.PrimitiveOperator("¨"), (operand,)) as derived,
            None,
            tree.Apply(tree.WithAxis(tree.Primitive("⊂"), tree.Literal(int()) as axis), None, y),
        ) if y and tree.is_function(operand):
            effects = writer.analysis.effects
        case _:
            return None
    if effects.footprint(node) or effects.calling_acts(derived):
        return None
    array = arrays.value(writer, y, for_primitive=True)
    along = arrays.value(writer, functions.from_zero(writer, axis))
    function = functions.function(writer, operand, frozenset({1}))
    return writer.call(apl.each_along, function, array, axis=along)


def subscripts(writer: Writer, node: tree.Index) -> list[tree.Expression | None]:
    """From right to left, with ``X,¨Y`` as one call."""
    only = node.subscripts[0] if len(node.subscripts) == 1 else None
    if only and writer.analysis.program.dialect == "dyalog" and not writer.is_typed:
        sides = _parts(writer, only)
        if sides[1:-1] == (",¨",) and not writer.analysis.effects.footprint(only):
            return [tree.RuntimeCall("pairs", sides[::2])]
    return [*reversed(node.subscripts)]


def recognised(writer: Writer, node: tree.Apply | tree.Index) -> Code | None:
    if code := _along_an_axis(writer, node):
        return code
    if writer.analysis.program.dialect != "dyalog":  # each is proved only by Dyalog's rules
        return _catenation(writer, node) if writer.analysis.program.dialect == "apl2" else None
    if not (parts := _parts(writer, node)):
        return None
    calls = (_call(writer, idiom, node) for idiom in _BY_FUNCTION.get(parts[-2], ()))
    return next(filter(None, calls), None) or _catenation(writer, node) or _over_parts(writer, node)

"""Finds the phrases of `idiom_table` in the tree, and those of Each over an array's parts."""

from __future__ import annotations

import dataclasses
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
_COLUMNS = {(",¨", 2): "pairs", ("↓", 1): "row_vectors"}
_AFTER_EACH: dict[str, tuple[str, tuple[Any, ...]]] = {
    "↑": ("mixed", (apl.each_row,)),
    "∊": ("enlisted", (apl.each_piece, apl.each_run)),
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
    match node.function:
        case tree.Derived(
            tree.PrimitiveOperator("¨"),
            (tree.Derived(tree.PrimitiveOperator("∘"), (x, tree.Primitive("⍷"))),),
        ) if node.left is None and not tree.is_function(x):
            return tree.Apply(tree.Primitive("⊂"), None, x), "⍷¨", node.right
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
    """Each, straight after the array is cut up, perhaps with a mix or enlist after it."""
    outer = _parts(writer, node)
    keyword, takers = _AFTER_EACH.get(outer[0], ("", ())) if len(outer) == 2 else ("", ())
    match outer[1] if keyword else node:
        case tree.Apply(function=tree.Derived() as derived, left=None, right=tree.Apply() as cut):
            operand = derived.operands[0]
        case _:
            return None
    is_selfie = cut.left is None and _spelling(writer, cut.function, 2) in ("⊆⍨", "⊂⍨")
    sides = _parts(writer, dataclasses.replace(cut, right=tree.Literal(0)) if is_selfie else cut)
    if sides[:1] == ("⍳",) and len(lengths := strand_items(sides[1])) == 2:
        sides = lengths[0], "⍳X Y", lengths[1]
    if not (sides and tree.is_primitive(derived.operator, "¨") and tree.is_function(operand)):
        return None
    target, effects = _OVER_PARTS.get((sides[-2], len(sides) - 1)), writer.analysis.effects
    if target is None or effects.footprint(node) or effects.calling_acts(derived):
        return None
    if keyword and target not in takers:
        return None
    if target is apl.each_pair and any(_parts(writer, each)[:1] == ("⊂",) for each in sides[::2]):
        return None  # these are not pairs of numbers
    if is_selfie and cut.right:
        sides = _parts(writer, dataclasses.replace(cut, right=arrays.held(writer, cut.right)))
    given = arrays.in_order(writer, sides[::-2], for_primitive=True)[::-1]
    keywords = {keyword: syntax.literal(True)} if keyword else {}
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


def _as_columns(writer: Writer, node: tree.Expression) -> tree.Expression:
    """``X,¨Y`` or ``↓Y``, for a use that does not need the vectors to be made."""
    if writer.analysis.program.dialect != "dyalog" or writer.is_typed:
        return node
    sides = _parts(writer, node)
    name = _COLUMNS.get((sides[-2], len(sides) - 1)) if sides else None
    if name is None or writer.analysis.effects.footprint(node):
        return node
    return tree.RuntimeCall(name, (*sides[:-2], sides[-1]))


def subscripts(writer: Writer, node: tree.Index) -> list[tree.Expression | None]:
    """From right to left."""
    only = node.subscripts[0] if len(node.subscripts) == 1 else None
    return [_as_columns(writer, only)] if only else [*reversed(node.subscripts)]


def with_columns(writer: Writer, node: tree.Apply) -> tree.Apply:
    """With the keys of ``⌸``, or the positions of ``@``, left as columns."""
    match node.function:
        case tree.Derived(tree.PrimitiveOperator("⌸")) if keys := node.left or node.right:
            side: Any = {"left" if node.left else "right": _as_columns(writer, keys)}
            return dataclasses.replace(node, **side)
        case tree.Derived(tree.PrimitiveOperator("@"), (new, where)) as derived:
            operands = new, _as_columns(writer, where)
            return dataclasses.replace(
                node, function=dataclasses.replace(derived, operands=operands)
            )
    return node


def recognised(writer: Writer, node: tree.Apply | tree.Index) -> Code | None:
    if code := _along_an_axis(writer, node):
        return code
    if writer.analysis.program.dialect != "dyalog":  # each is proved only by Dyalog's rules
        return _catenation(writer, node) if writer.analysis.program.dialect == "apl2" else None
    if not (parts := _parts(writer, node)):
        return None
    calls = (_call(writer, idiom, node) for idiom in _BY_FUNCTION.get(parts[-2], ()))
    return next(filter(None, calls), None) or _catenation(writer, node) or _over_parts(writer, node)

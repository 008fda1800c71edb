"""A 1 or 0 that goes into a mask, written as `True` or `False` so that it stays Boolean."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..analysis.flags import with_booleans
from ..analysis.usage import is_only_flags
from ..tree import is_primitive
from . import syntax
from .writer import Computed, Writer

_TESTS = tuple("<≤=≥>≠∧∨")


def _spelled(bits: tree.Literal) -> tree.Expression:
    if isinstance(bits.value, tuple):
        return Computed(syntax.listed([syntax.literal(each == 1) for each in bits.value]))
    return Computed(syntax.literal(bits.value == 1))


def _boolean(node: tree.Expression) -> tree.Expression:
    return with_booleans(node, _spelled)


def _is_test(node: tree.Expression | None) -> bool:
    if not (isinstance(node, tree.Apply) and node.left):
        return False
    function = node.function.operands[0] if isinstance(node.function, tree.Derived) else None
    return is_primitive(function or node.function, *_TESTS)


def _takes_mask(node: tree.Apply) -> bool:
    """As ``⍸Y``, ``+\\Y`` and ``2</Y`` do. Their results do not show its type."""
    match node.function, node.left:
        case tree.Derived(tree.PrimitiveOperator("/"), (test,)), tree.Literal(2 | -2):
            return is_primitive(test, *_TESTS)
        case tree.Derived(tree.PrimitiveOperator("/" | "\\"), (tree.Primitive("+"),)), None:
            return isinstance(node.right, tree.Apply) and _is_test(node.right.right)
    return not node.left and is_primitive(node.function, "⍸")


def _with_mask(node: tree.Apply) -> tree.Apply:
    if node.left and is_primitive(node.function, *"/⌿⊂⊆"):
        mask = _boolean(node.left)
        return node if mask is node.left else dataclasses.replace(node, left=mask)
    if node.right and _takes_mask(node):
        mask = _boolean(node.right)
        return node if mask is node.right else dataclasses.replace(node, right=mask)
    return node


def narrowed(node: tree.Apply, depth: int = 2) -> tree.Apply:
    """The right arguments too, as deep as an idiom such as ``∊f¨X⊂Y`` takes them apart."""
    if depth and isinstance(node.right, tree.Apply):
        if (inner := narrowed(node.right, depth - 1)) is not node.right:
            node = dataclasses.replace(node, right=inner)
    return _with_mask(node)


def as_flags(writer: Writer, value: tree.Expression) -> tree.Expression:
    """A local's first value, as for a sieve."""
    if writer.is_typed or (flags := _boolean(value)) is value:
        return value
    return flags if is_only_flags(writer.analysis, writer.owner, value) else value

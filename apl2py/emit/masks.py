"""A 1 or 0 that goes into a mask, written as `True` or `False` so that it stays Boolean."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..analysis.usage import is_only_flags
from ..tree import is_primitive
from . import syntax
from .writer import Computed, Writer

_BITS = {"0", "1"}


def _boolean(node: tree.Expression, is_part: bool = False) -> tree.Expression:
    match node:
        case tree.Literal(tuple(values)) if is_part and values and {*map(repr, values)} <= _BITS:
            return Computed(syntax.listed([syntax.name(str(each == 1)) for each in values]))
        case tree.Literal(int(value)) if is_part and value in (0, 1):
            return Computed(syntax.name(str(value == 1)))
        case tree.Apply(tree.Primitive(","), tree.Expression() as x, tree.Expression() as y):
            left, right = _boolean(x, True), _boolean(y, True)
            if left is not x or right is not y:
                return dataclasses.replace(node, left=left, right=right)
        case tree.Apply(tree.Primitive("⍴"), tree.Expression(), tree.Literal(int(0 | 1)) as bit):
            return dataclasses.replace(node, right=_boolean(bit, True))
    return node


def _with_mask(node: tree.Apply) -> tree.Apply:
    if node.left and is_primitive(node.function, *"/⌿⊂⊆"):
        mask = _boolean(node.left)
        return node if mask is node.left else dataclasses.replace(node, left=mask)
    if node.right and not node.left and is_primitive(node.function, "⍸"):
        mask = _boolean(node.right)
        return node if mask is node.right else dataclasses.replace(node, right=mask)
    return node


def narrowed(node: tree.Apply) -> tree.Apply:
    """The right argument too, since an idiom may take that apart."""
    if isinstance(node.right, tree.Apply) and (inner := _with_mask(node.right)) is not node.right:
        node = dataclasses.replace(node, right=inner)
    return _with_mask(node)


def as_flags(writer: Writer, value: tree.Expression) -> tree.Expression:
    """A local's first value, as for a sieve."""
    if writer.is_typed or (flags := _boolean(value)) is value:
        return value
    return flags if is_only_flags(writer.analysis, writer.owner, value) else value

"""The applications of operators that plain NumPy code writes as loops."""

from __future__ import annotations

from typing import NamedTuple

from .. import tree
from ..tree import Expression


class Repetition(NamedTuple):
    """``f¨``, ``f⍣n`` or ``{…}/`` applied, which a Python loop can do."""

    function: Expression
    times: Expression | None  # for ⍣
    is_fold: bool = False


def repetition(node: Expression) -> Repetition | None:
    function = node.function if isinstance(node, tree.Apply) else None
    if isinstance(function, tree.Derived) and tree.is_primitive(function.operator, "¨", "⍣"):
        return Repetition(function.operands[0], (*function.operands, None)[1])
    match node:
        case tree.Apply(
            tree.Derived(
                tree.PrimitiveOperator("/" | "⌿"), (tree.Definition() | tree.Name() as f,)
            ),
            None,
        ):
            return Repetition(f, None, is_fold=True)
    return None


def grows(dfn: tree.Definition | None) -> bool:
    """Whether it gives its right argument with more at one end."""
    if dfn is None:
        return False
    for node in tree.walk(*dfn.body, into_definitions=False):
        match node:
            case tree.Return(tree.Apply(tree.Primitive(","), tree.Expression() as x, y)):
                if dfn.right in (getattr(each, "variable", None) for each in (x, y)):
                    return True
    return False

"""A nested vector that a loop uses as a stack or a queue, kept in a deque.

A short vector that is added to it stays a tuple.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence

from ..arrays.selection import drop
from ..values import Value, from_items, normalize
from .expressions import Rewriter, runtime_name
from .kinds import NESTED_VECTOR


def end_of(r: Rewriter, node: ast.expr) -> str:
    """The item for ``⊃v`` or ``⊃⌽v``; empty for any other expression."""
    match runtime_name(node), node:
        case "first" | "last" as end, ast.Call(args=[ast.Name() as name], keywords=[]):
            if (held := r.term(name)).kind == NESTED_VECTOR and held.text in r.viewed:
                view = r.storage(held)
                return f"{view}[{-(end == 'last')} if {view} else {r.doubt(node)}]"
    return ""


def added(piece: ast.expr) -> list[ast.expr]:
    """The items in ``⊂a`` or ``a b``; none for any other expression."""
    match runtime_name(piece), piece:
        case "enclose" | "vector", ast.Call(args=items, keywords=[]):
            return items
    return []


def unpiled(items: Sequence[Value], before: Value, removed: Value) -> Value:
    """An empty vector has its prototype from the last item that was removed."""
    if items:
        return from_items(list(map(normalize, items)))
    return before if removed is None else drop(1, from_items([normalize(removed)]))

"""Templates filled in, and then tidied where two of them meet."""

from __future__ import annotations

import ast
import functools
from typing import Any

from .offsets import gathered

Parts = dict[str, ast.expr]

# One-letter capitals match any expression. Each right side gives what its left side does.
_REWRITES = {
    "np.array(A.shape)[B]": "A.shape[B]",
    "A.shape[0]": "len(A)",
    "tuple(np.array(A))": "tuple(A)",
    "tuple(A + np.array([B, C]))": "(A + B, A + C)",
    "tuple(np.array(A.shape)[::-1])": "A.shape[::-1]",
    "tuple(A.shape)": "A.shape",
    "np.array(A.shape).tolist()": "A.shape",
    "np.full(A, 0)": "np.zeros(A, np.int64)",
    "np.zeros(A, np.int64).astype(np.float64)": "np.zeros(A)",
    "A.copy().astype(B)": "A.astype(B)",
    "A.astype(B).astype(B)": "A.astype(B)",
    "np.full(A, B).astype(C)": "np.full(A, B, C)",
    "np.array(A).astype(B)": "np.array(A, B)",
    "np.argsort(A, kind='stable') + 1 - 1": "np.argsort(A, kind='stable')",
    "np.flatnonzero(A) + 1 - 1": "np.flatnonzero(A)",
    "np.arange(1, A + 1) - 1": "np.arange(A)",
    "np.arange(1, A) - 1": "np.arange(A - 1)",
    "A[np.argsort(A, kind='stable')]": "np.sort(A)",
    # Only a drop gives a bare `[C:]`, and its C is not negative.
    "np.arange(A, B)[C:].tolist()": "range(A + C, B)",
    "np.arange(A)[C:].tolist()": "range(C, A)",
    "np.arange(1, A + 1)[::-1].tolist()": "range(A, 0, -1)",
    "np.arange(1, A)[::-1].tolist()": "range(A - 1, 0, -1)",
    "np.arange(A)[::-1].tolist()": "range(A - 1, -1, -1)",
    "np.arange(A, B)[:-1]": "np.arange(A, B - 1)",
    "1 + np.arange(1, A)": "np.arange(2, A + 1)",
    "np.arange(A, B + 1 - 1)": "np.arange(A, B)",
    "np.arange(A, B - 1 + 1)": "np.arange(A, B)",
    "np.arange(A, -1 + B + 1)": "np.arange(A, B)",
    "np.arange(A, B).tolist()": "range(A, B)",
    "range(A, B - C + C + 1)": "range(A, B + 1)",
    "range(A, B - C + C)": "range(A, B)",
    "range(A, -C + C + B)": "range(A, B)",
    "range(A, B, 1)": "range(A, B)",
    "range(0, A)": "range(A)",
    "A + -B": "A - B",
    "--A": "A",
    "not A == B": "A != B",
    "not A != B": "A == B",
    "not A < B": "A >= B",
    "not A <= B": "A > B",
    "not A > B": "A <= B",
    "not A >= B": "A < B",
}


def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


@functools.cache
def _patterns(kind: str) -> list[tuple[ast.expr, str]]:
    return [
        (old, new) for text, new in _REWRITES.items() if type(old := _parsed(text)).__name__ == kind
    ]


def _matches(pattern: Any, node: Any, found: Parts) -> bool:
    if isinstance(pattern, ast.Name) and pattern.id.isupper():
        is_value = isinstance(node, ast.expr) and not isinstance(node, ast.Slice | ast.Starred)
        return is_value and ast.dump(found.setdefault(pattern.id, node)) == ast.dump(node)
    if type(pattern) is not type(node):
        return False
    if isinstance(pattern, list):
        pairs = zip(pattern, node, strict=False)
        return len(pattern) == len(node) and all(_matches(*pair, found) for pair in pairs)
    if isinstance(pattern, ast.AST):
        return all(
            _matches(value, getattr(node, name, None), found)
            for name, value in ast.iter_fields(pattern)
        )
    return pattern == node


def _integer(node: ast.expr) -> int | None:
    return node.value if isinstance(node, ast.Constant) and type(node.value) is int else None


def _listed(node: ast.expr) -> list[ast.expr] | None:
    """The items of ``[a, b]`` or ``np.array([a, b])``."""
    if _matches(_parsed("np.array(A)"), node, found := Parts()):
        node = found["A"]
    return node.elts if isinstance(node, ast.List) else None


def _offset(node: ast.BinOp) -> ast.expr:
    """Index origins leave ``3 - 1``, ``i + 1 - 1`` and ``np.array([1, 2]) - 1``."""
    left, step = node.left, _integer(node.right)
    if step and isinstance(node.op, ast.Add) and (number := _integer(left)) is not None:
        return ast.Constant(number + step)
    if step is None or not isinstance(node.op, ast.Sub):
        return node
    if (number := _integer(left)) is not None:
        return _parsed(str(number - step))
    if (items := _listed(left)) and all(_integer(each) is not None for each in items):
        return _parsed(f"np.array({[each.value - step for each in items]})")  # type: ignore[attr-defined]
    return node


def _subscript(node: ast.expr) -> ast.expr:
    """An index is an integer, so its constants can be gathered."""
    if isinstance(node, ast.Tuple):
        return ast.Tuple(list(map(_subscript, node.elts)), ast.Load())
    if items := _listed(node):
        return ast.List(items, ast.Load())
    return node if isinstance(node, ast.Compare) else gathered(node)


def _concatenation(parts: list[ast.expr]) -> ast.expr:
    merged: list[ast.expr] = []
    for outer in parts:
        is_nested = _matches(_parsed("np.concatenate(A)"), outer, found := Parts())
        for part in getattr(found["A"], "elts", [outer]) if is_nested else [outer]:
            if (items := _listed(part)) is None:
                merged.append(part)
            else:
                before = merged.pop().elts if merged and isinstance(merged[-1], ast.List) else []  # type: ignore[attr-defined]
                merged.append(ast.List([*before, *items], ast.Load()))
    if len(merged) == 1:
        return filled("np.array(A)", {"A": merged[0]})
    return ast.Call(_parsed("np.concatenate"), [ast.Tuple(merged, ast.Load())], [])


def _simplified(node: ast.expr) -> ast.expr:
    for pattern, replacement in _patterns(type(node).__name__):
        if _matches(pattern, node, found := Parts()):
            return filled(replacement, found)
    match node:
        case ast.BinOp():
            return _offset(node)
        case ast.Subscript():
            return ast.Subscript(node.value, _subscript(node.slice), ast.Load())
        case ast.Call(func=ast.Name("range") as function, args=ends, keywords=[]):
            tidy = ast.Call(function, list(map(gathered, ends)), [])
            return node if ast.dump(tidy) == ast.dump(node) else _simplified(tidy)
        case ast.Call(func=ast.Name("tuple"), args=[ast.List(items)]):
            return ast.Tuple(items, ast.Load())
        case ast.Compare(item, [ast.In()], [pool]) if listed := _listed(pool):
            return ast.Compare(item, [ast.In()], [ast.Tuple(listed, ast.Load())])
        case ast.Call(func=ast.Name("abs"), args=[ast.Constant() as constant]):
            return constant
        case ast.Call(func=ast.Attribute(attr="concatenate"), args=[ast.Tuple(parts)], keywords=[]):
            return _concatenation(parts)
    return node


class _Filler(ast.NodeTransformer):
    def __init__(self, parts: Parts) -> None:
        self._parts = parts

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Name):
            return self._parts.get(node.id, node)
        self.generic_visit(node)
        return _simplified(node) if isinstance(node, ast.expr) else node


def filled(template: str, parts: Parts) -> ast.expr:
    return _Filler(parts).visit(_parsed(template))


def _as_array(node: ast.expr) -> ast.expr:
    return filled("np.array(A)", {"A": node}) if isinstance(node, ast.List) else node


def as_integer(text: str) -> str:
    return ast.unparse(gathered(_parsed(text)))


def python_for(template: str, parts: dict[str, str], for_numba: bool = False) -> str:
    """Python's own unparser puts in only the parentheses that are needed.

    >>> python_for("Y[X - 1]", {"X": "i + 1", "Y": "a + b"})
    '(a + b)[i]'
    """
    whole = filled(template, {name: _parsed(text) for name, text in parts.items()})
    for node in ast.walk(whole) if for_numba else ():  # Numba joins and indexes by arrays alone
        if _matches(_parsed("np.concatenate(A)"), node, found := Parts()):
            joined = getattr(found["A"], "elts", [])
            joined[:] = map(_as_array, joined)
        elif isinstance(node, ast.Subscript):
            node.slice = _as_array(node.slice)
    return ast.unparse(whole)

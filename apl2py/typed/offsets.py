"""Python's integer expressions with their constants gathered, since index origins scatter them."""

from __future__ import annotations

import ast

# Each comparison that takes in a 1 from its right: ``a <= b - 1`` is ``a < b``.
_ABSORBING: dict[tuple[type, int], type[ast.cmpop]] = {
    (ast.LtE, -1): ast.Lt,
    (ast.Gt, -1): ast.GtE,
    (ast.Lt, 1): ast.LtE,
    (ast.GtE, 1): ast.Gt,
}
Parted = tuple[ast.expr | None, int]


def _number(value: int) -> ast.expr:
    return ast.UnaryOp(ast.USub(), ast.Constant(-value)) if value < 0 else ast.Constant(value)


def _joined(rest: ast.expr | None, constant: int) -> ast.expr:
    if rest is None:
        return _number(constant)
    if isinstance(rest, ast.UnaryOp) and isinstance(rest.op, ast.USub) and constant:
        return ast.BinOp(_number(constant), ast.Sub(), rest.operand)
    sign = ast.Add() if constant > 0 else ast.Sub()
    return ast.BinOp(rest, sign, ast.Constant(abs(constant))) if constant else rest


def _sum(x: ast.expr | None, sign: ast.operator, y: ast.expr | None) -> ast.expr | None:
    if x is not None and y is not None:
        return ast.BinOp(x, sign, y)
    return ast.UnaryOp(ast.USub(), y) if y and isinstance(sign, ast.Sub) else x or y


def _parted(node: ast.expr) -> Parted:
    """Its constant, and all else. That keeps its order, as NumPy's + of two Booleans is `or`."""
    match node:
        case ast.Constant(int(value)) if type(value) is int:
            return None, value
        case ast.UnaryOp(ast.USub(), ast.Constant(int(value))):
            return None, -value
        case ast.BinOp(left, operator, right):
            (x, a), (y, b) = _parted(left), _parted(right)
        case _:
            return node, 0
    match operator:
        case ast.Add() | ast.Sub():
            return _sum(x, operator, y), a + b if isinstance(operator, ast.Add) else a - b
        case ast.Mult() if x is None and (y is None or b):
            return y and ast.BinOp(_number(a), operator, y), a * b
        case ast.Mult() if x and y is None and a:
            return ast.BinOp(x, operator, _number(b)), a * b
        case ast.FloorDiv() if x and y is None and b > 0 and a % b == 0:
            return ast.BinOp(x, operator, _number(b)), a // b
    return node, 0


def gathered(node: ast.expr) -> ast.expr:
    """For an integer, or a comparison of two.

    >>> ast.unparse(gathered(ast.parse("2 * (i + 1) <= n - 1 + 2", mode="eval").body))
    '2 * i < n'
    """
    if not isinstance(node, ast.Compare):
        return _joined(*_parted(node))
    (x, a), (y, b) = _parted(node.left), _parted(node.comparators[0])
    operator, extra = node.ops[0], b - a
    if x is None:
        return ast.Compare(_number(-extra), [operator], [_joined(y, 0)])
    step = max(-1, min(extra, 1))
    if (y or extra == -1) and (absorbing := _ABSORBING.get((type(operator), step))):
        operator, extra = absorbing(), extra - step
    if y and extra < 0 <= b:
        return ast.Compare(_joined(x, -extra), [operator], [y])
    return ast.Compare(x, [operator], [_joined(y, extra)])

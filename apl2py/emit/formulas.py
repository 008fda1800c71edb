"""Arithmetic with Python's operators: bare on known integers, else inside `apl.formula`."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..tree import is_primitive
from . import arrays, syntax
from .syntax import Code
from .writer import Computed, Writer

_OPERATORS = {"+": "+", "-": "-", "×": "*", "÷": "/", "*": "**"}
_BUILTINS = {"⌈": "max", "⌊": "min", "|": "abs"}
# Deeper parts are computed first, under names of their own.
_MAX_DEPTH = 8


def _operator(writer: Writer, node: tree.Expression | None) -> str | None:
    if not (isinstance(node, tree.Apply) and isinstance(node.function, tree.Primitive)):
        return None
    symbol = node.function.symbol
    if node.left is None:
        return "-" if symbol == "-" else None
    return None if symbol == "÷" and writer.constant("⎕DIV") != 0 else _OPERATORS.get(symbol)


def _is_constant(writer: Writer, node: tree.Expression | None) -> bool:
    """Whether Python itself would do the arithmetic, since no name is involved."""
    if isinstance(node, tree.Apply) and _operator(writer, node):
        return _is_constant(writer, node.left) and _is_constant(writer, node.right)
    return node is None or isinstance(node, tree.Literal | tree.System)


def _is_safe_constant(node: tree.Apply) -> bool:
    values = [side.value for side in (node.left, node.right) if isinstance(side, tree.Literal)]
    is_modest = all(isinstance(each, int | float) and 1e-9 < abs(each) < 1e9 for each in values)
    return is_modest and len(values) == 1 + bool(node.left) and not is_primitive(node.function, "*")


def _is_written_as_operator(writer: Writer, node: tree.Apply) -> bool:
    return bool(_operator(writer, node)) and (
        not _is_constant(writer, node) or _is_safe_constant(node)
    )


def _is_traceable(node: tree.Expression) -> bool:
    """Whether its own Python is a name, a constant or a plain call of the runtime."""
    if isinstance(node, tree.Apply):
        function = node.function
        if isinstance(function, tree.Derived) and is_primitive(
            function.operator, "/", "⌿", "\\", "⍀", ".", "∘."
        ):
            return all(is_primitive(operand, *"+-×÷⌈⌊∧∨") for operand in function.operands)
        return isinstance(function, tree.Primitive) and function.symbol not in "⊢⊣"
    if isinstance(node, tree.Name):
        return node.variable.owner != tree.CALLER
    return isinstance(node, tree.Literal | tree.System | tree.Strand | Computed)


def _operands(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.Apply):
        return [side for side in (node.right, node.left) if side is not None]
    return list(node.items) if isinstance(node, tree.Strand) else []


def _count(writer: Writer, node: tree.Expression, depth: int = 0) -> int:
    if not _is_traceable(node) or depth > _MAX_DEPTH:
        return 0
    own = isinstance(node, tree.Apply) and _is_written_as_operator(writer, node)
    return own + sum(_count(writer, inner, depth + 1) for inner in _operands(node))


def _prepared(writer: Writer, node: tree.Expression, depth: int = 0) -> tree.Expression:
    """Compute the parts that cannot be traced, and put their names in their place."""
    if not _is_traceable(node) or (depth > _MAX_DEPTH and _operands(node)):
        code = arrays.value(writer, node)
        return Computed(
            code if syntax.is_simple(code) else writer.save(code, arrays.hint_for(node))
        )
    if isinstance(node, tree.Apply):
        right = node.right and _prepared(writer, node.right, depth + 1)
        return dataclasses.replace(
            node, right=right, left=node.left and _prepared(writer, node.left, depth + 1)
        )
    if isinstance(node, tree.Strand):
        return tree.Strand(tuple(_prepared(writer, item, depth + 1) for item in node.items))
    return node


def _with_operator(writer: Writer, node: tree.Apply, symbol: str) -> Code:
    right, *left = arrays.in_order(writer, _operands(node), for_primitive=True)
    if symbol == "%":
        return syntax.binary(right, symbol, left[0])
    return syntax.binary(left[0], symbol, right) if left else syntax.minus(right)


def _between_integers(writer: Writer, node: tree.Apply, symbol: str | None) -> Code | None:
    if symbol or (node.left and is_primitive(node.function, "|")):
        return _with_operator(writer, node, symbol or "%")
    builtin = _BUILTINS.get(getattr(node.function, "symbol", ""))
    if builtin is None or not writer.is_free(builtin):
        return None
    return syntax.call(syntax.name(builtin), *arrays.in_order(writer, _operands(node))[::-1])


def arithmetic(writer: Writer, node: tree.Apply) -> Code | None:
    """The application written with an operator, if that means the same and reads better."""
    symbol = _operator(writer, node)
    if writer.in_formula:
        return (
            _with_operator(writer, node, symbol)
            if symbol and _is_written_as_operator(writer, node)
            else None
        )
    if writer.analysis.integers.of(node) and (code := _between_integers(writer, node, symbol)):
        return code
    if (
        symbol is None
        or writer.is_typed
        or _count(writer, node) < 2
        or writer.analysis.effects.footprint(node)
    ):
        return None
    prepared = _prepared(writer, node)
    writer.in_formula = True
    body = arrays.unchecked(writer, prepared)
    writer.in_formula = False
    return syntax.call_runtime("formula", syntax.lambda_([], body))

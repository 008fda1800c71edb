"""Arithmetic with Python's operators: bare on known integers, else inside `apl.formula`."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import libcst as cst

from aplrt.glyphs import GLYPHS

from .. import tree
from ..tree import is_primitive
from . import arrays, assignments, functions, syntax
from .syntax import Code
from .writer import Computed, Writer

_OPERATORS = {"+": "+", "-": "-", "×": "*", "÷": "/", "*": "**"}
# These have the default comparison tolerance in a formula.
_TOLERANT = {"<": "<", "≤": "<=", "=": "==", "≠": "!=", "≥": ">=", ">": ">", "∧": "&", "∨": "|"}
_BUILTINS = {"⌈": "max", "⌊": "min", "|": "abs"}
_DYADIC = frozenset({2})
# Deeper parts are computed first, under names of their own.
_MAX_DEPTH = 8


def _operator(writer: Writer, node: tree.Expression | None) -> str | None:
    if not (isinstance(node, tree.Apply) and isinstance(node.function, tree.Primitive)):
        return None
    symbol = node.function.symbol
    if node.left is None:
        return "-" if symbol == "-" else None
    if symbol in _TOLERANT:
        return _TOLERANT[symbol] if writer.constant("⎕CT") == writer.default("⎕CT") else None
    return None if symbol == "÷" and writer.constant("⎕DIV") != 0 else _OPERATORS.get(symbol)


def _is_constant(writer: Writer, node: tree.Expression | None) -> bool:
    """Whether Python itself would do the arithmetic, since no name is involved."""
    if isinstance(node, tree.Apply) and _operator(writer, node):
        return _is_constant(writer, node.left) and _is_constant(writer, node.right)
    return node is None or isinstance(node, tree.Literal | tree.System)


def _is_safe_constant(node: tree.Apply) -> bool:
    values = [side.value for side in (node.left, node.right) if isinstance(side, tree.Literal)]
    is_modest = all(isinstance(each, int | float) and 1e-9 < abs(each) < 1e9 for each in values)
    return is_modest and len(values) == 1 + bool(node.left) and is_primitive(node.function, *"+-×÷")


def _is_written_as_operator(writer: Writer, node: tree.Apply) -> bool:
    return bool(_operator(writer, node)) and (
        not _is_constant(writer, node) or _is_safe_constant(node)
    )


def _is_scalar(function: tree.Expression, valence: int) -> bool:
    glyph = GLYPHS.get(function.symbol) if isinstance(function, tree.Primitive) else None
    return glyph is not None and str(valence) in glyph.pervasive and glyph.symbol != "?"


def _derived_by(node: tree.Expression, *symbols: str) -> tree.Expression | None:
    function = node.function if isinstance(node, tree.Apply) else None
    is_so = isinstance(function, tree.Derived) and is_primitive(function.operator, *symbols)
    return function.operands[0] if is_so else None  # type: ignore[union-attr]


def _is_of_pairs(node: tree.Expression | None) -> bool:
    """``2-/Y`` and the like, which is a scalar function of two shifted views."""
    if not isinstance(node, tree.Apply) or getattr(node.left, "value", None) not in (2, -2):
        return False
    operand = _derived_by(node, "/")
    if isinstance(operand, tree.Derived) and is_primitive(operand.operator, "⍨"):
        operand = operand.operands[0]
    return operand is not None and _is_scalar(operand, 2)


def _tables(writer: Writer, node: tree.Expression) -> list[tree.Apply]:
    """The outer products that reach this node through scalar functions alone."""
    if not isinstance(node, tree.Apply):
        return []
    if (operand := _derived_by(node, "∘.")) and node.left and tree.is_function(operand):
        is_dyalog = writer.analysis.program.dialect == "dyalog"
        if not _is_scalar(operand, 2):
            return [node] * (is_dyalog and not isinstance(operand, tree.Primitive))
        return [node] * isinstance(functions.function(writer, operand, _DYADIC), cst.Attribute)
    if not _is_scalar(node.function, 2 if node.left else 1):
        return []
    return [table for side in _operands(node) for table in _tables(writer, side)]


def _is_total(node: tree.Expression) -> bool:
    return is_primitive(_derived_by(node, "/", "⌿"), *"+⌈⌊∧∨") and len(_operands(node)) == 1


def _is_dot(node: tree.Expression) -> bool:
    if not (is_primitive(_derived_by(node, "."), "+") and len(_operands(node)) == 2):
        return False
    return is_primitive(node.function.operands[1], "×")  # type: ignore[attr-defined]


def _reduced_tables(writer: Writer, node: tree.Expression) -> list[tree.Apply]:
    if _is_dot(node):
        return [table for side in _operands(node) for table in _tables(writer, side)]
    if not _is_total(node):
        return []
    match _operands(node)[0]:
        case tree.Apply(tree.Primitive("," | "∊"), None, tree.Expression() as items) | items:
            return _tables(writer, items)


def _is_arithmetic(subscript: tree.Expression | None) -> bool:
    """A row or a list of indices is better under a name, where a hot loop can take it apart."""
    if isinstance(subscript, tree.Apply):
        sides = _operands(subscript)
        return _is_scalar(subscript.function, len(sides)) and all(map(_is_arithmetic, sides))
    is_number = isinstance(subscript, tree.Literal) and not isinstance(subscript.value, tuple)
    return is_number or isinstance(subscript, tree.Name)


def _is_traceable(node: tree.Expression) -> bool:
    """Whether its own Python is a name, a constant or a plain call of the runtime."""
    if isinstance(node, tree.Apply):
        function = node.function
        if isinstance(function, tree.Derived) and is_primitive(
            function.operator, "/", "⌿", "\\", "⍀", ".", "∘."
        ):
            return _is_of_pairs(node) or all(_is_scalar(each, 2) for each in function.operands)
        return isinstance(function, tree.Primitive) and function.symbol not in "⊢⊣"
    if isinstance(node, tree.Call):
        return isinstance(node.function, tree.Runtime)
    if isinstance(node, tree.Index):
        is_named = isinstance(node.array, tree.Name | tree.Literal) and _is_traceable(node.array)
        return is_named and all(map(_is_arithmetic, node.subscripts))
    if isinstance(node, tree.Name):
        return node.variable.owner != tree.CALLER
    return isinstance(
        node, tree.Literal | tree.System | tree.Strand | Computed | tree.Attribute | tree.Runtime
    )


def _operands(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.Apply):
        return [side for side in (node.right, node.left) if side is not None]
    if isinstance(node, tree.Call):
        return list(filter(None, node.arguments))
    return list(node.items) if isinstance(node, tree.Strand) else []


def _count(writer: Writer, node: tree.Expression, depth: int = 0) -> int:
    if not _is_traceable(node) or depth > _MAX_DEPTH:
        return 0
    own = isinstance(node, tree.Apply) and _is_written_as_operator(writer, node)
    own = own or (_is_of_pairs(node) and writer.analysis.program.dialect == "dyalog")
    return own + sum(_count(writer, inner, depth + 1) for inner in _operands(node))


def _named(writer: Writer, function: Code) -> Code:
    """A formula cannot hold a lambda."""
    if isinstance(function, cst.Attribute | cst.Name):
        return function
    if not isinstance(function, cst.Lambda):
        return writer.save(function, "pairing")
    with writer.new_block() as body:
        body.add(cst.Return(function.body))
    name = syntax.name(writer.fresh("pairing"))
    writer.add(cst.FunctionDef(name, function.params, body.suite()))
    return name


def _prepared(
    writer: Writer, node: tree.Expression, depth: int = 0, tables: Sequence[tree.Apply] = ()
) -> tree.Expression:
    """Compute the parts that cannot be traced, and put their names in their place."""
    if isinstance(node, tree.Apply) and node in tables and node.left and node.right:
        # Its arguments are named, so that no step is cut between it and its reduction.
        sides = [arrays.held(writer, side) for side in (node.right, node.left)]
        code = functions.function(writer, node.function.operands[0], _DYADIC)  # type: ignore[attr-defined]
        return tree.RuntimeCall("outer_product", (Computed(_named(writer, code)), *sides[::-1]))
    if not _is_traceable(node) or (depth > _MAX_DEPTH and _operands(node)):
        return arrays.held(writer, node)
    if isinstance(node, tree.Apply):
        tables = [*tables, *_reduced_tables(writer, node)]
        right = node.right and _prepared(writer, node.right, depth + 1, tables)
        return dataclasses.replace(
            node, right=right, left=node.left and _prepared(writer, node.left, depth + 1, tables)
        )
    if isinstance(node, tree.Index):
        if arrays.indexed_property(writer, node.array) or depth > _MAX_DEPTH:
            return arrays.held(writer, node)
        places = [each and _prepared(writer, each, depth + 1) for each in node.subscripts[::-1]]
        return dataclasses.replace(node, subscripts=tuple(places[::-1]))
    if isinstance(node, tree.Strand):
        return tree.Strand(tuple(_prepared(writer, item, depth + 1) for item in node.items))
    if isinstance(node, tree.Call):
        given = tuple(each and _prepared(writer, each, depth + 1) for each in node.arguments)
        return dataclasses.replace(node, arguments=given)
    return node


def _with_operator(writer: Writer, node: tree.Apply, symbol: str) -> Code:
    right, *left = arrays.in_order(writer, _operands(node), for_primitive=True)
    if symbol == "%":
        return syntax.binary(right, symbol, left[0])
    if symbol[0] in "<=!>":
        return syntax.compare(left[0], (symbol, right))
    return syntax.binary(left[0], symbol, right) if left else syntax.minus(right)


def _between_integers(writer: Writer, node: tree.Apply, symbol: str | None) -> Code | None:
    if symbol or (node.left and is_primitive(node.function, "|")):
        return _with_operator(writer, node, symbol or "%")
    builtin = _BUILTINS.get(getattr(node.function, "symbol", ""))
    if builtin is None or not writer.is_free(builtin):
        return None
    return syntax.call(syntax.name(builtin), *arrays.in_order(writer, _operands(node))[::-1])


def _is_clamp(node: tree.Expression | None, limits: int = 2) -> bool:
    """``0⌈1⌊Y``, which is then one pass."""
    if not (isinstance(node, tree.Apply) and is_primitive(node.function, "⌈", "⌊")):
        return False
    return isinstance(node.left, tree.Literal) and (limits == 1 or _is_clamp(node.right, 1))


def _compares_counts(writer: Writer, node: tree.Apply) -> bool:
    """``3 4=+/Y``, where Y has arrays for items. Their counts can then be kept in bytes."""
    is_list = isinstance(node.left, tree.Literal) and isinstance(node.left.value, tuple)
    return is_list and _operator(writer, node) == "==" and _is_total(_operands(node)[0])


def reduces_table(writer: Writer, node: tree.Apply) -> bool:
    return not writer.in_formula and bool(_reduced_tables(writer, node))


def rounds_a_formula(writer: Writer, node: tree.Apply) -> bool:
    """The rounding then goes inside it, and is part of its one pass."""
    is_floor = is_primitive(node.function, "⌊") and node.left is None
    return is_floor and not writer.in_formula and _count(writer, node) > 2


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
    first, node = _with_first_assignment_apart(node)
    if writer.is_typed or writer.analysis.effects.footprint(node) or not _is_worth(writer, node):
        return None
    if first:
        assignments.assign(writer, first)
    return as_formula(writer, node)


def _with_first_assignment_apart(node: tree.Apply) -> tuple[tree.Assign | None, tree.Apply]:
    """As in ``s-⌈\\s←Y``, where it is the first thing to be evaluated."""
    match node.right:
        case tree.Assign(tree.Name() as name, modifier=None, kind=tree.Kind.ARRAY) as first:
            if not isinstance(first.value, tree.Failure | tree.Deferred):
                return first, dataclasses.replace(node, right=name)
        case tree.Apply() as inner:
            found, rest = _with_first_assignment_apart(inner)
            return found, dataclasses.replace(node, right=rest) if found else node
    return None, node


def _is_worth(writer: Writer, node: tree.Apply) -> bool:
    # A large array is reduced as it is computed, if both are in one formula.
    root = node.right if _is_total(node) else node
    is_scalar = isinstance(root, tree.Apply) and _is_scalar(root.function, len(_operands(root)))
    is_scalar |= _is_of_pairs(root)
    return (
        reduces_table(writer, node)
        or _is_clamp(node)
        or _compares_counts(writer, node)
        or (is_scalar and _count(writer, node) + (root is not node) >= 2)
    )


def _called(node: tree.Expression | None) -> str:
    is_so = isinstance(node, tree.Call) and isinstance(node.function, tree.Runtime)
    return node.function.name if is_so else ""  # type: ignore[union-attr]


def aplus_total(writer: Writer, node: tree.Call) -> Code | None:
    """A reduction of arithmetic or of a table, which a formula never computes whole."""
    if writer.analysis.program.dialect != "aplus" or writer.in_formula:
        return None
    if _called(node) not in ("sum", "max", "min") or writer.analysis.effects.footprint(node):
        return None
    (items,) = _operands(node)
    while _called(items) == _called(node):
        (items,) = _operands(items)
    is_fit = _operator(writer, items) or _called(items).startswith("outer_")
    return as_formula(writer, node) if is_fit else None


def as_formula(writer: Writer, node: tree.Expression) -> Code:
    prepared = _prepared(writer, node)
    writer.in_formula = True
    body = arrays.unchecked(writer, prepared)
    writer.in_formula = False
    return syntax.call_runtime("formula", syntax.lambda_([], body))

"""Plain Python and NumPy, inside a function whose argument types are declared."""

from __future__ import annotations

import ast
import re
from typing import Any

import libcst as cst

from .. import tree
from ..analysis.tacit import unfolded
from ..analysis.types import Known, fits, is_unpacking, operands
from ..typed.rules import converted
from ..typed.signatures import Type
from . import arrays, syntax
from .syntax import Code
from .writer import Writer

IMPORTS = {
    "math": "import math",
    "np": "import numpy as np",
    "NDArray": "from numpy.typing import NDArray",
}


class _Filler(ast.NodeTransformer):
    def __init__(self, parts: dict[str, Code]) -> None:
        self._parts = parts

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id not in self._parts:
            return node
        return ast.parse(syntax.source_of(self._parts[node.id]), mode="eval").body

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        """Index origins leave ``3 - 1`` and ``i + 1 - 1``."""
        self.generic_visit(node)
        left, is_step = node.left, isinstance(node.op, ast.Add | ast.Sub)
        if is_step and ast.unparse(node.right) == "1":
            if isinstance(left, ast.Constant) and type(left.value) is int:
                return ast.Constant(left.value + (1 if isinstance(node.op, ast.Add) else -1))
            if isinstance(node.op, ast.Sub) and isinstance(left, ast.BinOp):
                is_index = isinstance(left.left, ast.Call) and "argsort" in ast.unparse(
                    left.left.func
                )
                if is_index and ast.unparse(left).endswith(") + 1"):
                    return left.left
        return node


def filled(writer: Writer, template: str, **parts: Code) -> Code:
    """Python's own unparser puts in only the parentheses that are needed."""
    writer.libraries |= IMPORTS.keys() & set(re.findall(r"\w+", template))
    for key, code in parts.items():
        if template.count(key) > 1 and not syntax.is_simple(code):
            parts[key] = writer.save(code)
    filled_in = _Filler(parts).visit(ast.parse(template, mode="eval"))
    return cst.parse_expression(ast.unparse(filled_in))


def _held(writer: Writer, node: tree.Expression) -> tree.Expression:
    found = writer.type_of(node)
    if found is None or isinstance(node, tree.Name | tree.Literal | Known):
        return node
    return Known(syntax.source_of(writer.save(arrays.value(writer, node))), found)


def expression(writer: Writer, node: tree.Expression) -> Code | None:
    if isinstance(node, Known):
        return syntax.name(node.name)
    if not writer.is_typed or writer.type_of(node) is None:
        return None
    if isinstance(node, tree.Literal) and isinstance(node.value, tuple):
        return filled(writer, f"np.array({list(node.value)})")
    if rule := writer.analysis.types.rule(node, writer.owner):
        codes = arrays.in_order(writer, operands(node)[::-1])
        return filled(writer, rule.template, **dict(zip("YX", codes, strict=False)))
    if (
        isinstance(node, tree.Apply)
        and node.right
        and unfolded(node.function, node.left, node.right)
    ):
        if not any(writer.analysis.effects.footprint(side).assigns for side in operands(node)):
            right = _held(writer, node.right)
            simpler = unfolded(node.function, node.left and _held(writer, node.left), right)
            return None if simpler is None else arrays.unchecked(writer, simpler)
    return None


def unpacking(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    found = writer.type_of(node.value) if is_unpacking(node) else None
    if found is None or found.rank != 1:
        return None
    names = [writer.variable(n.variable, n.route) for n in tree.assigned_names(node.target)]
    items = filled(writer, "Y.tolist()", Y=arrays.value(writer, node.value))
    return syntax.assign(syntax.tupled(names, bare=True), items)


def checked(writer: Writer, function: tree.Expression, code: Code) -> Code:
    """A declared function, for a caller whose arguments are not proved to fit."""
    types = writer.analysis.types
    if (callee := types.callee(function)) is None:
        return code
    spelled = (syntax.literal(str(each)) for each in types.declared[callee.id])
    return syntax.call_runtime("declared", code, *spelled)


def unchecked_call(writer: Writer, call: tree.Apply, callee: Code, given: list[Code]) -> Code:
    """`callee` is from `checked`, which these arguments do not need."""
    types = writer.analysis.types
    definition, arguments = types.callee(call.function), []
    assert definition is not None and isinstance(callee, cst.Call)
    for side, code, declared in zip(
        operands(call), given, types.declared[definition.id], strict=True
    ):
        found = writer.type_of(side) or declared
        template = "Y" if fits(found, declared) else converted(declared.item, "Y", found)
        arguments.append(filled(writer, template, Y=code))
    return syntax.call(callee.args[0].value, *arguments)


def _annotation(writer: Writer, of: Type) -> cst.Annotation:
    return cst.Annotation(filled(writer, of.annotation))


def annotated(
    writer: Writer, definition: tree.Definition, written: cst.FunctionDef
) -> cst.FunctionDef:
    types = writer.analysis.types
    if definition.id not in types.declared:
        return written
    pairs = zip(written.params.params, types.declared[definition.id], strict=True)
    parameters = [each.with_changes(annotation=_annotation(writer, of)) for each, of in pairs]
    result = types.results[definition.id]
    return written.with_changes(
        params=cst.Parameters(parameters), returns=result and _annotation(writer, result)
    )


def declare_widened(writer: Writer, definition: tree.Definition) -> None:
    """A type checker would take ``total = 0`` to mean an integer."""
    types = writer.analysis.types
    for variable in sorted(types.widened - set(definition.parameters)):
        if variable.owner == definition.id and (found := types.variables[variable]):
            target = syntax.name(writer.identifier(variable))
            writer.add(cst.AnnAssign(target, _annotation(writer, found)))

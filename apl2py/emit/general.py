"""The nodes in `tree.calls`."""

from __future__ import annotations

import libcst as cst

from aplrt.naming import python_name

from .. import tree
from . import arrays, formulas, statements, syntax
from .syntax import Code, call_runtime
from .writer import Writer


def expression(writer: Writer, node: tree.Expression) -> Code | None:
    match node:
        case tree.Runtime():
            return syntax.runtime(node.name)
        case tree.Call():
            return formulas.aplus_total(writer, node) or _call(writer, node)
        case tree.Attribute():
            return attribute(writer, node)
        case tree.Compound():
            statements.block(writer, node.body)
            return writer.variable(node.result.variable)
        case tree.Lending():
            own = syntax.tupled(writer.variable(each.variable) for each in node.names)
            names = (syntax.literal(each.variable.name) for each in node.names)
            return call_runtime("lent", syntax.lambda_([], own), *names)
        case tree.Globals():
            return syntax.call(syntax.name("globals"))
    return None


def attribute(writer: Writer, node: tree.Attribute) -> Code:
    return syntax.attribute(writer.variable(node.holder.variable), python_name(node.name))


def import_of(writer: Writer, target: tree.Name) -> cst.BaseSmallStatement:
    """``name as name`` tells linters that a package imports its module on purpose."""
    name = syntax.name(writer.identifier(target.variable))
    return cst.ImportFrom(None, [cst.ImportAlias(name, cst.AsName(name))], [cst.Dot()])


def _call(writer: Writer, node: tree.Call) -> Code:
    function, given = node.function, node.arguments[::-1]
    converts = isinstance(function, tree.Runtime) and function.name != "call"
    if isinstance(function, tree.Name | tree.Attribute | tree.Runtime | tree.Itself):
        codes, callee = arrays.in_order(writer, given, converts), arrays.unchecked(writer, function)
    else:
        *codes, callee = arrays.in_order(writer, [*given, function])
    codes.reverse()
    count = len(codes) - len(node.keywords)
    if isinstance(function, tree.Name) and writer.analysis.unset.may_be_unset(function):
        return call_runtime("call", callee, *codes)
    return syntax.call(
        callee, *codes[:count], **dict(zip(node.keywords, codes[count:], strict=True))
    )

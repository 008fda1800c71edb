"""A count of neighbours that is only compared, as in Life, can be kept in bytes."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..tree import Apply, Assign, Derived, Expression, Name, Node, Primitive, is_primitive
from . import arrays, formulas, nouns, syntax
from .syntax import Code
from .writer import Writer


def _terms(node: Expression) -> list[Expression]:
    match node:
        case Apply(Primitive("+"), Expression() as x, Expression() as y):
            return [*_terms(x), *_terms(y)]
    return [node]


def _rotated(node: Expression) -> Expression:
    match node:
        case Apply(Primitive("⌽" | "⊖"), tree.Literal(int()), Expression() as y):
            return _rotated(y)
    return node


def _operator_of(node: Expression | None) -> str:
    function = node.function if isinstance(node, Apply) and not node.left else None
    return getattr(function.operator, "symbol", "") if isinstance(function, Derived) else ""


def _is_disclosed_sum(node: Expression) -> bool:
    """``⊃+/Y``."""
    if not (isinstance(node, Apply) and is_primitive(node.function, "⊃") and not node.left):
        return False
    operands = getattr(getattr(node.right, "function", None), "operands", [None])
    return _operator_of(node.right) == "/" and is_primitive(operands[0], "+")


def _is_count(node: Expression) -> bool:
    is_sum = sum(_rotated(each) is not each for each in _terms(node)) > 1
    return is_sum or _is_disclosed_sum(node) or _operator_of(node) == "⌺"


def _is_only_compared(writer: Writer, name: Name) -> bool:
    """Or added to rotations of itself, to give it its next value."""
    nodes, fit = list(tree.walk(writer.analysis.graph.definitions[writer.owner])), set[Node]()
    whole = {each.value for each in nodes if isinstance(each, tree.Evaluate)}
    for node in nodes:
        match node:
            case Apply(Primitive("=" | "≠" | "<" | "≤" | "≥" | ">"), Expression() as x, y):
                fit.update(filter(None, (x, y)))
            case Assign(Name(name.variable) as target, value, modifier=None) if node in whole:
                fit.update([target], map(_rotated, _terms(value) if _terms(value)[1:] else ()))
    mentions = (each for each in nodes if isinstance(each, Name))
    return fit.issuperset(each for each in mentions if each.variable == name.variable)


def compact(writer: Writer, node: Assign) -> Code | None:
    """The value for such a local."""
    analysis, target, value = writer.analysis, node.target, node.value
    if not (isinstance(target, Name) and _is_count(value)) or writer.is_typed:
        return None
    is_own = target.variable.owner == writer.owner and writer.owner in analysis.graph.definitions
    if not (is_own and analysis.scopes.is_private(target.variable)):
        return None
    if analysis.program.dialect != "dyalog" or analysis.effects.footprint(value):
        return None
    if not _is_only_compared(writer, target):
        return None
    code = (formulas.as_formula if _is_disclosed_sum(value) else arrays.value)(writer, value)
    if isinstance(code, cst.Call) and nouns.runtime_name(code.func) == "stencil":
        return code.with_changes(func=syntax.with_flag(code.func, "compact"))
    return syntax.with_flag(code, "compact") if nouns.runtime_name(code) == "formula" else code

"""A count of neighbours that is only computed with, as in Life, can be kept in bytes."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..tree import Apply, Assign, Derived, Expression, Name, Node, Primitive, Variable, is_primitive
from . import arrays, formulas, nouns, syntax
from .syntax import Code
from .writer import Computed, Writer

_SAFE = tuple("+-×<≤=≥>≠∧∨⌽⊖")


def _terms(node: Expression) -> list[Expression]:
    match node:
        case Apply(Primitive("+" | "-"), Expression() as x, Expression() as y):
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


def _is_total(node: Expression) -> bool:
    return _is_disclosed_sum(node) or _operator_of(node) == "⌺"


def _is_count(node: Expression) -> bool:
    terms = _terms(node)
    return sum(_rotated(each) is not each for each in terms) > 1 or any(map(_is_total, terms))


def _leads_to_a_test(nodes: list[Node], variable: Variable, seen: set[Variable]) -> bool:
    """Whether it is compared with an integer, or goes into a count that is."""
    for node in nodes:
        match node:
            case Apply(Primitive("="), x, tree.Literal(int())) | Apply(
                Primitive("="), tree.Literal(int()), x
            ) if (getattr(getattr(x, "target", x), "variable", None) == variable):
                return True
            case Assign(Name(other), value) if other not in seen and _is_count(value):
                read = (getattr(_rotated(each), "variable", None) for each in _terms(value))
                if variable in read and _leads_to_a_test(nodes, other, seen | {other}):
                    return True
    return False


def _is_only_computed_with(nodes: list[Node], variable: Variable) -> bool:
    """These primitives take bytes as they take any integers, and never give them back."""
    fit, targets = set[Node](), set[Node]()
    for node in nodes:
        match node:
            case Apply(Primitive(symbol), Expression() as x, Expression() as y) if symbol in _SAFE:
                fit.update((x, y))
            case tree.Evaluate(Assign() as value):
                fit.add(value)
            case Assign(Name() as target, modifier=None):
                targets.add(target)
    subjects = ((n, getattr(n, "target", n)) for n in nodes if isinstance(n, Name | Assign))
    return all(n in fit or n in targets for n, name in subjects if _is_of(name, variable))


def _is_of(node: Node, variable: Variable) -> bool:
    return isinstance(node, Name) and node.variable == variable


def _in_bytes(writer: Writer, node: Expression) -> Code:
    if _operator_of(node) != "⌺":
        return syntax.with_flag(
            formulas.as_formula(writer, _with_totals_held(writer, node)), "compact"
        )
    code = arrays.value(writer, node)
    if isinstance(code, cst.Call) and nouns.runtime_name(code.func) == "stencil":
        return code.with_changes(func=syntax.with_flag(code.func, "compact"))
    return code


def _with_totals_held(writer: Writer, node: Expression) -> Expression:
    totals = [each for each in _terms(node) if _is_total(each) and each is not node]
    held = {each: Computed(writer.save(_in_bytes(writer, each), "count")) for each in totals[::-1]}
    return tree.with_replacements(node, held)


def compact(writer: Writer, node: Assign) -> Code | None:
    """The value for such a local."""
    analysis, target, value = writer.analysis, node.target, node.value
    if not (isinstance(target, Name) and _is_count(value)) or writer.is_typed:
        return None
    variable, definition = target.variable, analysis.graph.definitions.get(writer.owner)
    if not (definition and variable.owner == writer.owner and analysis.scopes.is_private(variable)):
        return None
    if analysis.program.dialect != "dyalog" or analysis.effects.footprint(value):
        return None
    nodes = list(tree.walk(definition))
    is_fit = _leads_to_a_test(nodes, variable, set()) and _is_only_computed_with(nodes, variable)
    return _in_bytes(writer, value) if is_fit else None

"""Which calls a quick version writes out, and when their order allows that."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable, Iterator

from . import aplus_rules, item_rules, number_rules, operator_rules, vector_rules, vectors
from .dialects import APLUS
from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    as_calls,
    options_of,
    require,
    runtime_name,
)
from .kinds import (
    INT,
    NUMBERS,
)
from .number_rules import as_test, combined
from .parts import STRANDS
from .splitting import SPREAD

_NATIVE: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Mod: "%"}
_NATIVE |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}


def _checked_name(r: Rewriter, node: ast.Call, *given: ast.expr) -> Term:
    require(len(given) == 2 and isinstance(given[0], ast.Name))
    term = (r.operand if given[0].id in r.around.changing else r.term)(given[0])  # type: ignore[attr-defined]
    require(term.kind in NUMBERS)
    return term


def _formula(r: Rewriter, node: ast.Call, expression: ast.expr) -> Term:
    if not isinstance(expression, ast.Lambda):
        raise NotInlined
    return inlined(r, as_calls(expression.body))


RULES: dict[str, Callable[..., Term]] = number_rules.RULES | vector_rules.RULES | item_rules.RULES
RULES["value_of"], RULES["formula"] = _checked_name, _formula
_APLUS_RULES = RULES | aplus_rules.RULES


def opaque_calls(node: ast.AST) -> Iterator[ast.Call]:
    """The outermost calls that have no rule, and so may roll or assign."""
    is_opaque = isinstance(node, ast.Call) and runtime_name(node) not in (*RULES, *STRANDS)
    if isinstance(node, ast.Call) and is_opaque and getattr(node.func, "id", "") != SPREAD:
        yield node
    else:
        for each in ast.iter_child_nodes(node):
            yield from opaque_calls(each)


def is_in_any_order(r: Rewriter, *nodes: ast.AST) -> bool:
    """Whether no call among them can assign what another part reads. The rules need that."""
    if not r.around.changing:
        return True
    calls = [call for node in nodes for call in opaque_calls(node)]
    if len(calls) != 1:
        return not calls
    inside = set(ast.walk(calls[0]))
    names = (each for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name))
    return all(each in inside or each.id not in r.around.changing for each in names)


def _native(r: Rewriter, node: ast.expr, symbol: str | None, *sides: ast.expr) -> Term:
    """Python's own operator, which the translator writes between integers."""
    x, y = map(r.number, sides)
    require(symbol and x.kind == y.kind == INT)
    if symbol == "%":
        return Term(f"({x.text} % {y.text})", INT, y.bits, low=0 if y.low >= 0 else -math.inf)
    if isinstance(node, ast.Compare):
        return as_test(f"{x.text} {symbol} {y.text}")
    return combined(r, node, str(symbol), x, y)


def inlined(r: Rewriter, node: ast.expr) -> Term:
    require(is_in_any_order(r, node))
    match node:
        case ast.BinOp(left, operator, right):
            require(not r.around.is_typed or all(r.term(n).kind == INT for n in (left, right)))
            return _native(r, node, _NATIVE.get(type(operator)), left, right)
        case ast.Compare(left, [comparison], [right]) if type(comparison) in _NATIVE:
            require(not r.around.is_typed)
            return _native(r, node, _NATIVE[type(comparison)], left, right)
        case ast.Call(ast.Name(name)) if name == SPREAD:
            return vectors.spread(r, node)
        case ast.Call(ast.Call(ast.Name(name), operands, []), given, []):
            return operator_rules.defined(r, name, operands, given)
        case ast.Call(ast.Call(args=[ast.Lambda() as step], keywords=[]) as derived, [y], []) if (
            runtime_name(derived) == "reduce"
        ):
            return operator_rules.reduction(r, step, y)
        case ast.Call(ast.Call(args=operands) as derived, given, []):
            require(runtime_name(derived) == "iterate")
            return operator_rules.repetition(r, operands, given)
        case ast.Call(
            args=[ast.Call(ast.Call(args=[operand]) as derived, [y], [])], keywords=[]
        ) if runtime_name(derived) == "each" and runtime_name(node) in ("sum", "max", "min"):
            return operator_rules.total(r, runtime_name(node), operand, y)
        case ast.Call(args=[ast.Lambda() as operand], keywords=[]) if runtime_name(node) == "each":
            return operator_rules.mapping(r, operand)
        case ast.Call() if rule := (_APLUS_RULES if r.around.dialect is APLUS else RULES).get(
            runtime_name(node)
        ):
            names = rule.__code__.co_varnames
            names = names[: rule.__code__.co_argcount + rule.__code__.co_kwonlyargcount]
            usual = {"tolerance": r.around.tolerance} if "tolerance" in names else {}
            return rule(r, node, *node.args, **usual | options_of(node, names))
    raise NotInlined

"""A+ in a quick version. Its arithmetic keeps integers and floats apart, and it counts from 0."""

from __future__ import annotations

import ast
import copy
import math
from collections.abc import Callable

from . import item_rules, number_rules
from .expressions import Rewriter, Term, literal_of, require, runtime_name
from .kinds import CHARACTER, FLOAT, INT, MARK, NUMBERS, REAL
from .number_rules import COMPARISONS, as_test, compared, nonzero

_AS_IN_DYALOG = "divide reciprocal negate absolute floor ceiling exp log circular pi_times"
# Statements know these by name.
_STEPS = ("formula", "value_of", "times", "update", "append", "extend")


def _arithmetic(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    symbol = number_rules.ARITHMETIC[runtime_name(node)]
    return number_rules.combined(r, node, symbol, r.number(x), r.number(y))


def _extreme(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    """Of an integer and a float, it is a float."""
    x, y = (r.as_value(r.number(each)) for each in sides)
    if x.kind == y.kind != REAL:
        return number_rules.extreme(r, node, x, y)
    if FLOAT in (x.kind, y.kind):
        return Term(f"{MARK}float({number_rules.extreme(r, node, x, y).text})", FLOAT)
    return Term(f"{MARK}apl_{runtime_name(node)}({x.text}, {y.text})", REAL)


def _residue(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    a, b = r.number(x), r.number(y)
    if a.kind == b.kind == INT:
        low = 0 if a.low >= 0 else -math.inf
        return Term(f"({b.text} % {nonzero(r, node, a)})", INT, a.bits, low=low)
    return number_rules.whole_residue(r, node, a, b)


def _power(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    base, exponent = r.finite(r.number(x)), r.finite(r.number(y))
    is_natural = type(count := literal_of(y)) is int and count >= 0
    is_real = "{0} != 0" if exponent.kind == INT else "{0} > 0"
    text = base.text if is_natural else r.provided(base, is_real, node)
    return Term(f"({MARK}float({text}) ** {exponent.text})", FLOAT)


def _comparison(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    """Integers are compared exactly, however large."""
    symbol, (x, y) = COMPARISONS[runtime_name(node)], (r.finite(r.operand(n)) for n in sides)
    if x.kind == y.kind == INT or (x.kind == y.kind == CHARACTER and symbol in ("==", "!=")):
        return as_test(f"{x.text} {symbol} {y.text}")
    require(x.kind in NUMBERS and y.kind in NUMBERS)
    if FLOAT not in (x.kind, y.kind):
        x, y = r.modest(x, sides[0]), r.modest(y, sides[1])
        require(INT in (x.kind, y.kind))
    return compared(r, symbol, x, y, r.around.tolerance)


def _logic(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    """Any integer but 0 is true."""
    terms = list(map(r.number, sides))
    require(all(each.kind == INT for each in terms))
    bits = [each.text if each.is_test else f"({each.text} != 0)" for each in terms]
    name = runtime_name(node)
    joined = (" | " if name == "logical_or" else " & ").join(bits)
    return as_test("not " * (name == "logical_not") + joined)


def _index(r: Rewriter, node: ast.Call, *given: ast.expr) -> Term:
    return item_rules.RULES["index"](r, node, *given, origin=0)


RULES: dict[str, Callable[..., Term]] = {
    **{name: number_rules.RULES[name] for name in _AS_IN_DYALOG.split()},
    **dict.fromkeys(number_rules.ARITHMETIC, _arithmetic),
    **dict.fromkeys(COMPARISONS, _comparison),
    **dict.fromkeys(("minimum", "maximum"), _extreme),
    **dict.fromkeys(("holds", "logical_not", "logical_and", "logical_or"), _logic),
    "residue": _residue,
    "power": _power,
    "index": _index,
    "tally": item_rules.RULES["tally"],
}


class _Veil(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        name = runtime_name(node)
        if name == "append" and [each.arg for each in node.keywords] == ["to"]:
            node.args.append(node.keywords.pop().value)
        elif name and name not in (*RULES, *_STEPS):
            node.func = ast.copy_location(ast.Name(f"{MARK}apl_{name}", ast.Load()), node.func)
        return node


def veiled(definition: ast.FunctionDef) -> ast.FunctionDef:
    """With the other primitives called in a way that no rule for Dyalog's will recognise."""
    return _Veil().visit(copy.deepcopy(definition))

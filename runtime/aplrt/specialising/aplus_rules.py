"""A+ in a quick version. Its arithmetic keeps integers and floats apart, and it counts from 0."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable

from . import item_rules, number_rules
from .expressions import Rewriter, Term, literal_of, require, runtime_name
from .kinds import CHARACTER, FLOAT, INT, MARK, NUMBERS, OTHER, REAL, test_for
from .number_rules import COMPARISONS, as_test, compared, nonzero

_AS_IN_DYALOG = "divide reciprocal negate absolute floor ceiling exp log circular pi_times"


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


def _beside_any(r: Rewriter, node: ast.Call, x: Term, y: Term) -> Term:
    """As when a running minimum starts from ``Inf``. The other value is most often a float."""
    name, symbol = runtime_name(node), COMPARISONS[runtime_name(node)]
    (first, a), (second, b) = (r.twice(r.as_value(each).text) for each in (x, y))
    left, right = (Term(text, FLOAT if n.kind == OTHER else n.kind) for text, n in ((a, x), (b, y)))
    other = a if x.kind == OTHER else b
    quick = r.as_value(compared(r, symbol, left, right, r.around.tolerance)).text
    is_float = f"({first}, {second}) and {test_for(FLOAT, other, other)}"
    return Term(f"({quick} if {is_float} else {MARK}apl_{name}({a}, {b}))", OTHER)


def _comparison(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    """Integers are compared exactly, however large."""
    symbol, (x, y) = COMPARISONS[runtime_name(node)], (r.finite(r.operand(n)) for n in sides)
    if {x.kind, y.kind} in ({OTHER, FLOAT}, {OTHER, INT}):
        return _beside_any(r, node, x, y)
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
    require(runtime_name(node) == "index" or isinstance(given[1], ast.Name))
    return item_rules.RULES["index"](r, node, *given, origin=0)


RULES: dict[str, Callable[..., Term]] = {
    **{name: number_rules.RULES[name] for name in _AS_IN_DYALOG.split()},
    **dict.fromkeys(number_rules.ARITHMETIC, _arithmetic),
    **dict.fromkeys(COMPARISONS, _comparison),
    **dict.fromkeys(("minimum", "maximum"), _extreme),
    **dict.fromkeys(("holds", "logical_not", "logical_and", "logical_or"), _logic),
    **dict.fromkeys(("index", "choose"), _index),
}
RULES["residue"], RULES["power"], RULES["tally"] = _residue, _power, item_rules.RULES["tally"]

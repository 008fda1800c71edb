"""Arithmetic, comparison and logic on single numbers, as Python that agrees or abandons the run."""

from __future__ import annotations

import ast
import contextlib
import math
from collections.abc import Callable

from ..scalar.tolerance import equal_range
from ..values import DEFAULT_TOLERANCE
from . import vector_rules
from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    literal_of,
    require,
    result_kind,
    runtime_name,
    without_formula,
)
from .kinds import (
    CHARACTER,
    COMPLEX,
    FLOAT,
    INT,
    MARK,
    MODEST_BITS,
    MOST_TOLERANCE,
    NESTED_VECTOR,
    NUMBERS,
    OTHER,
    REAL,
    TEXT,
    joined,
    modest_test,
)
from .parts import ITEMWISE

COUNT_BITS = 42
ARITHMETIC = {"add": "+", "subtract": "-", "multiply": "*"}
COMPARISONS = {
    "less": "<",
    "less_equal": "<=",
    "equal": "==",
    "not_equal": "!=",
    "greater_equal": ">=",
    "greater": ">",
}
_MIRRORED = str.maketrans("<>", "><")


def as_test(text: str) -> Term:
    return Term(f"({text})", INT, 1, is_test=True, low=0)


def _low(symbol: str, x: Term, y: Term) -> float:
    if symbol == "-":
        return -math.inf if y.literal is None else x.low - y.literal
    return x.low + y.low if symbol == "+" else x.low * y.low if x.low >= 0 <= y.low else -math.inf


def _stem(symbol: str, x: Term, y: Term) -> tuple[str, int] | None:
    x, y = (y, x) if symbol == "+" and y.literal is None else (x, y)
    if symbol == "*" or y.literal is None or x.is_test:
        return None
    text, shift = x.stem or (x.text, 0)
    return text, shift + (y.literal if symbol == "+" else -y.literal)


def combined(r: Rewriter, node: ast.expr, symbol: str, x: Term, y: Term) -> Term:
    text, kind = f"({x.text} {symbol} {y.text})", result_kind(x, y)
    size = x.size + y.size if symbol == "*" else max(x.size, y.size) + 1
    # No run is long enough to count from 2*42 to 2*43 in small steps.
    if symbol != "*" and max(x.size, y.size) == MODEST_BITS and min(x.size, y.size) <= 4:
        size = MODEST_BITS
    if kind != INT and size <= (62 if kind == REAL else 1000):
        is_whole = x.is_modest_whole and y.is_modest_whole
        low = _low(symbol, x, y) if is_whole else -math.inf
        return Term(text, kind, int(size), low=low, is_bounded=True, is_whole=is_whole)
    if kind == FLOAT:
        return Term(text, FLOAT, is_finite=False)
    if kind == REAL:
        text = r.provided(Term(text, REAL), "-4e18 < {0} < 4e18", node)
        return Term(text, REAL, 62, is_bounded=True)
    bits, low, stem = int(size), _low(symbol, x, y), _stem(symbol, x, y)
    if bits <= 62:
        return Term(text, INT, bits, low=low, stem=stem)
    if r.place(node, "wide") not in r.notes.doubted:
        return r.modest(Term(text, INT, bits, low=low), node)
    return Term(r.provided(Term(text, INT), "{0}.bit_length() <= 62", node), INT, 62)


def _of_complex(r: Rewriter, function: str, x: Term, y: Term) -> Term:
    """A result that is real, or very large, is left to the runtime."""
    (first, a), (second, b) = (r.twice(r.as_value(each).text) for each in (x, y))
    found, result = r.twice(f"{first} {ARITHMETIC[function]} {second}")
    is_usual = f"{found}.imag and {MARK}abs({result}) < 4e18"
    return Term(f"({result} if {is_usual} else {MARK}apl_{function}({a}, {b}))", COMPLEX)


def _arithmetic(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    a, b = r.operand(x), r.operand(y)
    require(a.kind in (*NUMBERS, COMPLEX) and b.kind in (*NUMBERS, COMPLEX))
    if COMPLEX in (a.kind, b.kind):
        return _of_complex(r, runtime_name(node), a, b)
    return combined(r, node, ARITHMETIC[runtime_name(node)], a, b)


def nonzero(r: Rewriter, node: ast.expr, term: Term) -> str:
    return (
        term.text if term.literal or term.low > 0 else f"({r.finite(term).text} or {r.doubt(node)})"
    )


def _divide(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    *left, y = map(r.number, sides)
    text = f"({left[0].text if left else 1} / {nonzero(r, node, y)})"
    if y.kind == INT and left and left[0].size < math.inf:
        return Term(text, FLOAT, int(left[0].size), is_bounded=True)
    return Term(text, FLOAT, is_finite=y.kind == INT and (not left or left[0].is_finite))


def _negate(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    if (term := r.operand(y)).kind == COMPLEX and runtime_name(node) == "absolute":
        return Term(r.provided(Term(f"{MARK}abs({term.text})", REAL), "{0} < 4e18", node), REAL)
    require(term.kind in NUMBERS)
    require(term.kind != INT or term.bits <= 62 or (term := r.modest(term, y)).kind == INT)
    text = f"(0 - {term.text})" if runtime_name(node) == "negate" else f"{MARK}abs({term.text})"
    return Term(text, term.kind, term.bits, is_finite=term.is_finite)


def _extreme(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    return extreme(r, node, *(r.as_value(r.number(each)) for each in sides))


def extreme(r: Rewriter, node: ast.Call, x: Term, y: Term) -> Term:
    (first, a), (second, b) = r.twice(x.text), r.twice(y.text)
    symbol = "<" if runtime_name(node) == "minimum" else ">"
    text, low = f"({a} if {first} {symbol} {second} else {b})", (min if symbol == "<" else max)
    kind = joined(x.kind, y.kind)
    return Term(
        text, kind, max(x.bits, y.bits), low=low(x.low, y.low) if kind == INT else -math.inf
    )


def _as_quotient(node: ast.expr) -> list[ast.expr]:
    """The two sides of a division, or of a halving."""
    match runtime_name(node := without_formula(node)), node:
        case "divide", ast.Call(args=sides, keywords=[]):
            return sides
        case "multiply", ast.Call(
            args=[ast.Constant(0.5), y] | [y, ast.Constant(0.5)], keywords=[]
        ):
            return [y, ast.copy_location(ast.Constant(2), node)]
    return []


def _rounded(r: Rewriter, node: ast.Call, y: ast.expr, tolerance: float) -> Term:
    name = runtime_name(node)
    require(tolerance == r.around.tolerance)
    if name == "floor" and (sides := _as_quotient(y)):
        a, b = (r.modest(r.number(each), each) for each in sides)
        if a.kind == b.kind == INT:
            low = 0 if a.low >= 0 <= b.low else -math.inf
            low = a.low // b.literal if b.literal and not low else low
            return Term(f"({a.text} // {nonzero(r, node, b)})", INT, a.bits, low=low)
    term = r.number(y)
    if name == "nearest_integer":
        name, term = "floor", Term(f"(0.5 + {term.text})", FLOAT)
    if term.kind == INT:
        return r.as_value(term)
    first, value = r.twice(r.provided(term, "-1e11 < {0} < 1e11", node))
    is_clear = f"{'-' * (name == 'ceiling')}{first} % 1 < 0.99"
    return Term(
        f"({MARK}{name[:5].rstrip('i')}({value}) if {is_clear} else {MARK}apl_{name}({value}))",
        INT,
        38,
    )


def whole(r: Rewriter, node: ast.expr, term: Term) -> str:
    if term.kind == INT or term.is_modest_whole:
        return term.text
    is_modest = f" and {modest_test('{1}')}" * (term.size > MODEST_BITS)
    return r.provided(term, "{0} % 1 == 0" + is_modest, node)


def _residue(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, tolerance: float) -> Term:
    require(tolerance <= MOST_TOLERANCE)
    a, b = r.modest(r.number(x), x), r.number(y)
    if a.kind == b.kind == INT and b.bits > MODEST_BITS:
        low = 0 if a.low >= 0 else -math.inf
        (first, value), modulus = r.twice(b.text), nonzero(r, node, a)
        is_modest = f"{first}.bit_length() <= {46 if tolerance <= DEFAULT_TOLERANCE else 43}"
        general = f"{MARK}apl_residue({modulus}, {value}, tolerance={tolerance})"
        if (a.literal or 0) > 0:  # well clear of a multiple, tolerance has no say
            found, rest = r.twice(f"{value} % {modulus}")
            size, margin = r.twice(f"{MARK}abs({value}) >> {MODEST_BITS - 1}")
            general = f"({rest} if {size} < {found} < {modulus} - {margin} else {general})"
        return Term(f"({value} % {modulus} if {is_modest} else {general})", INT, a.bits, low=low)
    return whole_residue(r, node, a, b)


def whole_residue(r: Rewriter, node: ast.Call, a: Term, b: Term) -> Term:
    a, b = r.modest(a, node.args[0]), r.modest(b, node.args[1])
    low = 0 if a.low >= 0 else -math.inf
    modulus = nonzero(r, node, a._replace(text=whole(r, node, a), is_finite=True))
    bits = a.bits if a.kind == INT else MODEST_BITS
    bits = (a.literal - 1).bit_length() if a.kind == INT and (a.literal or 0) > 0 else bits
    if a.kind == INT and a.literal == 2 and b.kind != INT and b.size <= MODEST_BITS:
        # The remainder shows whether it is whole, which spares a second division.
        text = r.provided(Term(f"{b.text} % 2", REAL), "{0} == 0 or {1} == 1", node)
    else:
        text = f"({whole(r, node, b)} % {modulus})"
    kind = result_kind(a, b)
    return Term(text, kind, bits, low=low, is_bounded=kind != INT, is_whole=kind != INT)


def _power(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    base, exponent = r.operand(x), literal_of(y)
    if base.kind == COMPLEX and exponent == 2 and type(exponent) is int:
        first, name = r.twice(base.text)
        return _of_complex(r, "multiply", Term(first, COMPLEX), Term(name, COMPLEX))
    require(base.kind in NUMBERS)
    if exponent == 0.5:
        return Term(
            f"{MARK}sqrt({r.provided(base, '{0} >= 0', node)})", FLOAT, is_finite=base.is_finite
        )
    if type(exponent) is int and (exponent == 2 or (exponent in (3, 4) and base.kind == INT)):
        first, name = r.twice(base.text)
        product = base._replace(text=first)
        for _ in range(exponent - 1):
            product = combined(r, node, "*", product, base._replace(text=name))
        return product
    power = r.finite(r.number(y))
    require(FLOAT in (base.kind, power.kind))
    is_real = "{0} != 0" if power.kind == INT else "{0} > 0"
    return Term(f"({r.provided(r.finite(base), is_real, node)} ** {power.text})", FLOAT)


def _transcendental(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    name, y = runtime_name(node), r.number(sides[-1])
    if name == "pi_times":
        return Term(f"({MARK}pi * {y.text})", FLOAT, is_finite=False)
    if name == "circular":
        require((code := literal_of(sides[0])) in (1, 2, 3))
        name = ("sin", "cos", "tan")[int(code) - 1]
    low, high = {"exp": (-700, 700), "log": (0, 4e18)}.get(name, (-4e18, 4e18))
    return Term(f"{MARK}{name}({r.provided(y, f'{low} < {{0}} < {high}', node)})", FLOAT)


def _with_literal(symbol: str, text: str, number: float, tolerance: float) -> Term:
    low, high = equal_range(float(number), tolerance) if number else (0, 0)
    if symbol in ("==", "!=") and low != high:
        return as_test(f"{'not ' * (symbol == '!=')}{low!r} <= {text} <= {high!r}")
    return as_test(f"{text} {symbol} {low if symbol in ('<', '>=') else high!r}")


def length_of(r: Rewriter, held: Term) -> Term:
    return Term(f"{MARK}len({r.storage(held)})", INT, COUNT_BITS, low=0)


def note_tested(r: Rewriter, node: ast.expr) -> None:
    """A test, a join or a store cannot tell a vector of one item, as ``⍴v`` is, from the item."""
    r.tested.add(r.place(node := without_formula(node)))
    match node:
        case ast.Call(args=sides) if runtime_name(node) in (*ITEMWISE, "logical_not"):
            for each in sides if all(k.arg != "axis" for k in node.keywords) else ():
                note_tested(r, each)


def _tested_shape(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require(r.place(node) in r.tested and isinstance(y, ast.Name))
    if (held := r.term(y)).kind == OTHER and r.around.has_sequences:
        is_array = f"{MARK}type({held.text}) is {MARK}array and {held.text}.ndim == 1"
        is_vector = f"{MARK}type({held.text}) in {MARK}sequences or {is_array}"
        length = f"({MARK}len({held.text}) if {is_vector} else {r.doubt(node)})"
    else:
        require(held.kind.rank == 1 or held.kind in (TEXT, NESTED_VECTOR))
        length = length_of(r, held).text
    is_count = runtime_name(node) == "shape"
    return Term(length, INT, COUNT_BITS, low=0) if is_count else as_test(f"not {length}")


def _single(r: Rewriter, node: ast.expr) -> Term:
    if isinstance(node, ast.Name) and (held := r.term(node)).kind.rank == 1:
        if len(held.kind.dtypes) == 1:
            return r.item(held, f"0 if {length_of(r, held).text} == 1 else {r.doubt(node)}")
    return r.operand(node)


def _comparison(r: Rewriter, node: ast.Call, *sides: ast.expr, tolerance: float) -> Term:
    symbol = COMPARISONS[runtime_name(node)]
    if r.place(node) not in r.tested and tolerance <= MOST_TOLERANCE:
        with contextlib.suppress(NotInlined):
            return vector_rules.compared(r, symbol, *sides)
    read = _single if r.place(node) in r.tested else Rewriter.operand
    x, y = (r.finite(read(r, each)) for each in sides)
    if x.kind == y.kind == CHARACTER and symbol in ("==", "!="):
        return as_test(f"{x.text} {symbol} {y.text}")
    require(x.kind in NUMBERS and y.kind in NUMBERS and tolerance <= MOST_TOLERANCE)
    # Beside one modest integer, tolerance reaches no other.
    if x.kind == y.kind == INT and min(x.bits, y.bits) > MODEST_BITS:
        y = r.modest(y, sides[1])
    return compared(r, symbol, x, y, tolerance)


def compared(r: Rewriter, symbol: str, x: Term, y: Term, tolerance: float) -> Term:
    if x.kind == y.kind == INT or (x.is_modest_whole and y.is_modest_whole) or not tolerance:
        return as_test(f"{x.text} {symbol} {y.text}")
    for mirror, other, number in (symbol, x, y.literal), (
        symbol.translate(_MIRRORED),
        y,
        x.literal,
    ):
        if number is not None and abs(number) < 2**53:
            return _with_literal(mirror, other.text, number, tolerance)
    (first, a), (second, b) = r.twice(x.text), r.twice(y.text)
    above = f"{a} - {b} > {tolerance} * ({a} if {a} > -{b} else -{b})"
    below = f"{b} - {a} > {tolerance} * ({b} if {b} > -{a} else -{a})"
    strict = {
        ">": f"{first} > {second} and {above}",
        "<": f"{first} < {second} and {below}",
        "!=": f"{above} if {first} > {second} else {below}",
    }
    opposite = {"<=": ">", ">=": "<", "==": "!="}
    return as_test(strict.get(symbol) or f"not ({strict[opposite[symbol]]})")


def truth(r: Rewriter, node: ast.expr, side: ast.expr) -> str:
    term = r.number(side)
    if term.is_modest_whole and term.size <= 1 and term.low >= 0:
        return term.text if term.kind == INT else f"({term.text} == 1)"
    if term.kind != INT:
        return f"({r.provided(term, '({0} == 0 or {1} == 1)', node)} == 1)"
    if term.is_test or term.literal in (0, 1):
        return term.text
    return r.provided(term, "0 <= {0} <= 1", node)


def _logic(r: Rewriter, node: ast.Call, *sides: ast.expr, tolerance: float) -> Term:
    if (name := runtime_name(node)).endswith(("holds", "hold")):
        note_tested(r, sides[0])
    bits = [truth(r, node, each) for each in sides]
    if name in ("holds", "any_holds", "all_hold", "logical_not"):
        return as_test("not " * (name == "logical_not") + bits[0])
    both = f"{bits[0]} {'&' if name in ('logical_and', 'nand') else '|'} {bits[1]}"
    return as_test(f"not ({both})" if name in ("nand", "nor") else both)


RULES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(ARITHMETIC, _arithmetic),
    **dict.fromkeys(COMPARISONS, _comparison),
    **dict.fromkeys(("divide", "reciprocal"), _divide),
    **dict.fromkeys(("negate", "absolute"), _negate),
    **dict.fromkeys(("minimum", "maximum"), _extreme),
    **dict.fromkeys(("floor", "ceiling", "nearest_integer"), _rounded),
    **dict.fromkeys(("exp", "log", "circular", "pi_times"), _transcendental),
    **dict.fromkeys(
        "holds any_holds all_hold logical_not logical_and logical_or nand nor".split(), _logic
    ),
}
RULES["residue"], RULES["power"] = _residue, _power
RULES["shape"] = RULES["empty_axes"] = _tested_shape

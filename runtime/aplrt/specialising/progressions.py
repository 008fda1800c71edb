"""``⍳n`` shifted, scaled, cut or reversed, as a slice or a range, so that no indices are made."""

from __future__ import annotations

import ast
from typing import NamedTuple

from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    literal_of,
    options_of,
    require,
    runtime_name,
    without_formula,
)
from .kinds import INT, MARK, MODEST_BITS
from .number_rules import combined
from .parts import ITEMWISE

# A part of a progression is written out more than once, so it may call nothing else.
_REPEATABLE = (*ITEMWISE, "formula", "index", "tally", "iota", "drop", "reverse", "power")


class Progression(NamedTuple):
    first: Term
    step: Term
    length: Term  # which may be negative, as nothing is left of a short vector after a drop

    @property
    def text(self) -> str:
        return ", ".join(each.text for each in self)


def span(first: int, step: int, length: int, origin: int, limit: int) -> slice | None:
    """`None` if an index is out of range or repeated."""
    if length <= 0:
        return slice(0)
    last = (start := first - origin) + step * (length - 1)
    if not (step and 0 <= start < limit and 0 <= last < limit):
        return None
    return slice(start, last + 1 if step > 0 else last - 1 if last else None, step)


def stepping(first: int, step: int, length: int, limit: int = 2**MODEST_BITS) -> range | None:
    stop = first + step * length
    return range(first, stop, step) if step and max(abs(first), abs(stop)) < limit else None


def _has_form(node: ast.expr) -> bool:
    match runtime_name(node := without_formula(node)), node:
        case "iota", ast.Call(args=[_]):
            return True
        case "add" | "subtract" | "multiply", ast.Call(args=[x, y], keywords=[]):
            return _has_form(x) != _has_form(y)
        case "drop" | "reverse", ast.Call(args=[*_, y], keywords=[]):
            return _has_form(y)
    return False


def is_progression(node: ast.expr) -> bool:
    """By its form. The other values in it have yet to prove single integers."""
    calls = (each for each in ast.walk(node) if isinstance(each, ast.Call))
    try:
        return _has_form(node) and all(runtime_name(each) in _REPEATABLE for each in calls)
    except NotInlined:
        return False


def _constant(number: int) -> Term:
    return Term(f"({number})", INT, number.bit_length(), literal=number, low=number)


def single_integer(r: Rewriter, node: ast.expr) -> Term:
    require((term := r.as_value(r.modest(r.number(node), node))).kind == INT)
    return term


def _computed(r: Rewriter, node: ast.expr, x: Term, symbol: str, y: Term) -> Term:
    if x.literal is not None and y.literal is not None:
        a, b = x.literal, y.literal
        return _constant({"+": a + b, "-": a - b, "*": a * b}[symbol])
    if symbol == "*" and 1 in (x.literal, y.literal):
        return y if x.literal == 1 else x
    return combined(r, node, symbol, x, y)


def _not_negative(r: Rewriter, node: ast.expr, term: Term) -> Term:
    return term if term.low >= 0 else Term(r.provided(term, "{0} >= 0", node, "sign"), INT, low=0)


def progression(r: Rewriter, node: ast.expr) -> Progression:
    def of(x: Term, symbol: str, y: Term) -> Term:
        return _computed(r, node, x, symbol, y)

    match runtime_name(node := without_formula(node)), node:
        case "iota", ast.Call(args=[count]) as call:
            origin = options_of(call, ["origin"]).get("origin", 1)
            length = _not_negative(r, node, single_integer(r, count))
            return Progression(_constant(origin), _constant(1), length)
        case "reverse", ast.Call(args=[y]):
            first, step, length = progression(r, y)
            last = of(first, "+", of(step, "*", of(length, "-", _constant(1))))
            return Progression(last, of(_constant(0), "-", step), length)
        case "drop", ast.Call(args=[x, y]):
            first, step, length = progression(r, y)
            if type(count := literal_of(x)) is int and count < 0:
                return Progression(first, step, of(length, "+", _constant(count)))
            lost = _not_negative(r, node, single_integer(r, x))
            return Progression(of(first, "+", of(step, "*", lost)), step, of(length, "-", lost))
        case function, ast.Call(args=[x, y]):
            is_left = _has_form(x)
            first, step, length = progression(r, x if is_left else y)
            number = single_integer(r, y if is_left else x)
            if function == "multiply":
                return Progression(of(first, "*", number), of(step, "*", number), length)
            if function == "subtract" and not is_left:
                return Progression(of(number, "-", first), of(_constant(0), "-", step), length)
            return Progression(of(first, "+" if function == "add" else "-", number), step, length)
    raise NotInlined


def as_slice(r: Rewriter, node: ast.expr, origin: int, limit: str) -> str:
    require(is_progression(node))
    return (
        f"({MARK}span({progression(r, node).text}, {origin}, {limit}) or {r.doubt(node, 'span')})"
    )


def as_range(r: Rewriter, node: ast.expr) -> str:
    require(is_progression(node))
    made = Term(f"{MARK}stepping({progression(r, node).text})", INT)
    return r.provided(made, "{0} is not None", node, "span")

"""Whole vectors and texts of known kinds, with NumPy's and Python's own operators."""

from __future__ import annotations

import ast
from collections.abc import Callable

from .expressions import Rewriter, Term, require, runtime_name
from .kinds import (
    CHARACTER,
    FLOAT,
    INT,
    INTEGER_VECTOR,
    MARK,
    MODEST_BITS,
    NUMBERS,
    OTHER,
    TEXT,
    Kind,
)

_MASK = Kind("array", "?", 1)


def _as_text(r: Rewriter, characters: str) -> Term:
    first, name = r.twice(characters)
    return Term(f"({name} if {MARK}len({first}) != 1 else {MARK}CharVector({name}))", TEXT)


def compared(r: Rewriter, symbol: str, *sides: ast.expr) -> Term:
    """Beside one modest integer, tolerance reaches no other."""
    require(any(isinstance(n, ast.Name) and r.term(n).kind == INTEGER_VECTOR for n in sides))
    x, y = map(r.whole_value, sides)
    require(any(each.kind == INT and each.bits <= MODEST_BITS for each in (x, y)))
    return Term(f"({x.text} {symbol} {y.text})", _MASK)


def _compressed(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    require(isinstance(y, ast.Name) and r.term(y).kind.rank == 1)
    mask, vector = r.whole_value(x), r.whole_value(y)
    require(mask.kind == _MASK)
    fitting = r.provided(mask, f"{MARK}len({{0}}) == {MARK}len({vector.text})", node)
    return Term(f"{vector.text}[{fitting}]", vector.kind)


def _cut(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    require(isinstance(y, ast.Name) or runtime_name(y) == "drop")
    require((kind := r.term(y).kind).rank == 1 or kind == TEXT)
    count, is_take = r.whole_value(x), runtime_name(node) == "take"
    first, held = r.twice(r.whole_value(y).text)
    require(count.kind == INT)
    is_from_end = (count.literal or 0) < 0
    tests = ["0 <= {0}"] * (count.literal is None)
    if is_take:
        tests.append(f"{'-' * is_from_end}{{1}} <= {MARK}len({held})")
    at = r.provided(count, " and ".join(tests), node) if count.literal is None else count.text
    if is_take and count.literal is not None:
        at = f"({at} if {tests[0].format(at, at)} else {r.doubt(node)})"
    text = f"{first}[{at}:]" if is_take == is_from_end else f"{first}[:{at}]"
    return _as_text(r, text) if kind == TEXT else Term(text, kind)


def _reversed(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require(isinstance(y, ast.Name) and ((kind := r.term(y).kind).rank == 1 or kind == TEXT))
    text = f"{r.whole_value(y).text}[::-1]"
    return _as_text(r, text) if kind == TEXT else Term(text, kind)


def _with_number(r: Rewriter, x: ast.expr, y: ast.expr) -> Term:
    require(not r.around.has_sequences)
    require(not any(isinstance(n, ast.Name) and r.term(n).text in r.viewed for n in (x, y)))
    require(not all(r.term(n).kind in NUMBERS for n in (x, y)))
    (first, a), (second, b) = r.twice(r.plain(x)), r.twice(r.plain(y))
    found, result = r.twice(f"{MARK}with_one_more({first}, {second})")
    return Term(f"({result} if {found} is not None else {MARK}apl_catenate({a}, {b}))", OTHER)


def _empty(r: Rewriter, node: ast.Call, *items: ast.expr) -> Term:
    require(not items and (r.has_loops or not r.around.has_sequences))
    return Term(f"{MARK}zeros(0, {MARK}integers)", INTEGER_VECTOR)


def _joined(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    require(len(sides) > 1 and not any(isinstance(each, ast.Starred) for each in sides))
    kinds = {r.term(n).kind for n in sides if isinstance(n, ast.Name)}
    if kinds & {*NUMBERS} and runtime_name(node) == "catenate":
        return _with_number(r, *sides)
    require(kinds & {TEXT, CHARACTER})
    terms = list(map(r.whole_value, sides))
    require(all(each.kind in (TEXT, CHARACTER) for each in terms))
    return _as_text(r, f"({' + '.join(each.text for each in terms)})")


def _single(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require(not r.around.has_sequences)
    require(isinstance(y, ast.Name | ast.Constant) and (term := r.term(y)).kind in (INT, FLOAT))
    kind = INTEGER_VECTOR._replace(dtypes="d") if term.kind == FLOAT else INTEGER_VECTOR
    return Term(f"{MARK}as_array(({term.text},))", kind)


RULES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(("take", "drop"), _cut),
    **dict.fromkeys(("append", "catenate", "concatenate"), _joined),
    "replicate": _compressed,
    "ravel": _single,
    "reverse": _reversed,
    "vector": _empty,
}

"""Operators on a few values, as bare loops and calls, with operands that are rewritten too."""

from __future__ import annotations

import ast
import contextlib
import functools
from collections.abc import Iterator

from ..arrays.algebra import decode
from ..arrays.nesting import enclose
from ..calling import Function, any_valence, as_dyadic, as_monadic, takes_exactly, value_of
from ..operators.inverses import digits
from ..operators.iteration import iterate, until
from ..operators.mapping import as_items, each
from ..operators.reduction import reduce
from ..values import FEW, Value, is_vector, normalize
from . import operand_in
from .expressions import NotInlined, Rewriter, Term, require, runtime_name
from .kinds import INT, MARK, MODEST_BITS, OTHER, test_for
from .number_rules import combined
from .parts import parts
from .sequences import items
from .vectors import as_tuple, numbers

_LONG_FOLD = 256


def repeated(function: Function, times: Value, value: Value, *left: Value) -> Value:
    if function is decode and type(times) is int and times == -1 and left:
        return digits(left[0], value)
    step = functools.partial(as_dyadic(function), *left) if left else as_monadic(function)
    if callable(times):
        return until(step, as_dyadic(times), value)[0]
    if type(times) is not int or times < 0:
        return iterate(function, times)(*left, value)
    for _ in range(times):
        value = step(value)
    return value


def folded(quick: Function, general: Function, y: Value) -> Value:
    """``f/y``. The runtime does better with a long vector, given the operand as written."""
    if not (is_vector(y) and y.dtype.kind in "if" and 1 < len(y) < _LONG_FOLD):
        return reduce(general)(y)
    *earlier, result = y.tolist()
    for item in reversed(earlier):
        if type(result := quick(item, result)) is not float:
            result = normalize(value_of(result))
    return result if type(result) in (int, float) else enclose(result)


def total_of_each(quick: Function, general: Function, function: Function, y: Value) -> Value:
    """`quick` and `general` are Python's and APL's forms of one reduction."""
    few = items(y)
    if not (few and (few is y or len(few) <= FEW) and takes_exactly(function, 1)):
        return general(each(function)(y))
    results = [*map(function, few)]
    for result in results:
        if type(result) is not int or result.bit_length() > MODEST_BITS:
            return general(as_items(results, None))
    return quick(results)


def fitted(operand: Value, valence: int) -> Value:
    """What a defined operator can call with that many arguments."""
    plain = operand if takes_exactly(operand, valence) else operand_in(operand)
    return plain if valence and takes_exactly(plain, valence) else any_valence(operand)


@contextlib.contextmanager
def _within(r: Rewriter, node: ast.Lambda) -> Iterator[list[str]]:
    """Gives the checks of its parameters, which hide any variables of the same names."""
    outer = r.variables, r.lows, r.renamed, r.viewed, r.loose, r.bounded, r.around
    names, checks = {each.arg for each in node.args.args}, []
    r.variables, r.viewed, r.loose = dict(r.variables), r.viewed - names, r.loose - names
    r.renamed = {name: local for name, local in r.renamed.items() if name not in names}
    r.lows = {name: low for name, low in r.lows.items() if name not in names}
    r.around, r.bounded = r.around.without(names), r.bounded - names
    for name in sorted(names):
        kind = r.variables[name] = r.notes.kinds.get(place := r.place(node, name), INT)
        if kind != OTHER:
            checks.append(f" if {test_for(kind, name, name)} else {MARK}miss({place!r}, {name})")
    try:
        yield checks
    finally:
        r.variables, r.lows, r.renamed, r.viewed, r.loose, r.bounded, r.around = outer


def rewritten_operand(r: Rewriter, node: ast.expr) -> str:
    if not isinstance(node, ast.Lambda):
        return r.plain(node)
    with _within(r, node) as checks:
        body = functools.reduce("({}{})".format, checks, r.plain(node.body))
    return f"(lambda {ast.unparse(node.args)}: {body})"


def repetition(r: Rewriter, operands: list[ast.expr], given: list[ast.expr]) -> Term:
    require(len(operands) == 2 and not r.around.changing and r.around.is_dyalog)
    *left, value = given
    start = r.as_value(r.number(value)).text
    texts = [*(rewritten_operand(r, each) for each in operands), start, *map(r.plain, left)]
    return Term(f"{MARK}repeated({', '.join(texts)})", OTHER)


def reduction(r: Rewriter, operand: ast.Lambda, y: ast.expr) -> Term:
    require(len(operand.args.args) == 2 and not r.around.changing and r.around.is_dyalog)
    require(not r.around.has_sequences)
    quick = rewritten_operand(r, operand)
    return Term(f"{MARK}folded({quick}, {r.plain(operand)}, {r.plain(y)})", OTHER)


def _for_each(r: Rewriter, operand: ast.expr) -> str:
    """A lambda that could be applied to many items at once stays as it is."""
    names = {node.id for node in ast.walk(operand) if isinstance(node, ast.Name)}
    return rewritten_operand(r, operand) if names & r.around.takers else r.plain(operand)


def mapping(r: Rewriter, operand: ast.expr) -> Term:
    return Term(f"{MARK}apl_each({_for_each(r, operand)})", OTHER)


def _sum_of_calls(r: Rewriter, function: str, y: ast.expr) -> Term:
    """``+/f¨n-1 2``, where f gives integers."""
    require(function in r.around.takers and not r.around.changing)
    given = numbers(r, y)
    require(all(each.kind == INT for each in given))
    calls = (f"{function}({each.text})" for each in given)
    require(r.notes.kinds.get(place := r.place(y, "sum"), INT) == INT)
    terms = [r.guarded(each, INT, place) for each in calls]
    return functools.reduce(lambda a, b: combined(r, y, "+", a, b), terms)


def total(r: Rewriter, name: str, operand: ast.expr, y: ast.expr) -> Term:
    require(r.around.is_dyalog)
    if name == "sum" and isinstance(operand, ast.Name):
        with contextlib.suppress(NotInlined):
            return _sum_of_calls(r, operand.id, y)
    require(not r.around.has_sequences or getattr(operand, "id", "") in r.around.takers)
    mapped = r.loosely(y)
    if getattr(operand, "id", "") in r.around.takers and runtime_name(y) == "vector":
        if all(map(parts, rows := getattr(y, "args", ()))) and rows:
            with contextlib.suppress(NotInlined):
                mapped = f"({''.join(f'{as_tuple(r, row).text}, ' for row in rows)})"
    given = f"{MARK}{name}, {MARK}apl_{name}, {_for_each(r, operand)}, {mapped}"
    return Term(f"{MARK}total_of_each({given})", OTHER)


def defined(r: Rewriter, name: str, operands: list[ast.expr], given: list[ast.expr]) -> Term:
    """The operator's function, called with its operands and arguments together."""
    known = {each.name: each for each in r.around.operators}
    require(name in known and len(given) == known[name].arguments)
    require(len(operands) == len(valences := known[name].valences))
    pairs = zip(operands, valences, strict=True)
    texts = [f"{MARK}fitted({rewritten_operand(r, each)}, {valence})" for each, valence in pairs]
    return Term(f"{MARK}applying_{name}({', '.join([*texts, *map(r.loosely, given)])})", OTHER)

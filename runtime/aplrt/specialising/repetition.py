"""``⍣`` on a single number, as a bare loop over operands that are rewritten too."""

from __future__ import annotations

import ast
import contextlib
import functools
from collections.abc import Iterator

from ..calling import Function, as_dyadic, as_monadic
from ..operators.iteration import iterate, until
from ..values import Value
from .expressions import Rewriter, Term, require
from .kinds import INT, MARK, OTHER, test_for


def repeated(function: Function, times: Value, value: Value, *left: Value) -> Value:
    step = functools.partial(as_dyadic(function), *left) if left else as_monadic(function)
    if callable(times):
        return until(step, as_dyadic(times), value)[0]
    if type(times) is not int or times < 0:
        return iterate(function, times)(*left, value)
    for _ in range(times):
        value = step(value)
    return value


@contextlib.contextmanager
def _within(r: Rewriter, node: ast.Lambda) -> Iterator[list[str]]:
    """Gives the checks of its parameters, which hide any variables of the same names."""
    outer, checks = (r.variables, r.renamed, r.viewed, r.loose, r.around), []
    names = {each.arg for each in node.args.args}
    r.variables, r.viewed, r.loose = dict(r.variables), r.viewed - names, r.loose - names
    r.renamed = {name: local for name, local in r.renamed.items() if name not in names}
    r.around = r.around._replace(takers=r.around.takers - names)
    for name in sorted(names):
        kind = r.variables[name] = r.notes.kinds.get(place := r.place(node, name), INT)
        if kind != OTHER:
            checks.append(f" if {test_for(kind, name, name)} else {MARK}miss({place!r}, {name})")
    try:
        yield checks
    finally:
        r.variables, r.renamed, r.viewed, r.loose, r.around = outer


def _operand(r: Rewriter, node: ast.expr) -> str:
    if not isinstance(node, ast.Lambda):
        return r.plain(node)
    with _within(r, node) as checks:
        body = functools.reduce("({}{})".format, checks, r.plain(node.body))
    return f"(lambda {ast.unparse(node.args)}: {body})"


def repetition(r: Rewriter, operands: list[ast.expr], given: list[ast.expr]) -> Term:
    require(len(operands) == 2 and not r.around.changing)
    *left, value = given
    start = r.as_value(r.number(value)).text
    parts = [*(_operand(r, each) for each in operands), start, *map(r.plain, left)]
    return Term(f"{MARK}repeated({', '.join(parts)})", OTHER)

"""An A+ ``def``, put in the form that the rules expect."""

from __future__ import annotations

import ast
import collections
import copy
import functools
from typing import Any

import numpy as np

from ..values import Value
from . import Miss
from .aplus_rules import RULES
from .expressions import runtime_name
from .gathering import Gatherer, appended, list_for
from .kinds import MARK
from .sources import parsed
from .survey import bound_in

# Statements know these by name.
_STEPS = ("formula", "value_of", "times", "update", "update_chosen", "append", "extend")


class _Veil(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        name = runtime_name(node)
        if name == "append" and [each.arg for each in node.keywords] == ["to"]:
            node.args.append(node.keywords.pop().value)
        elif name and name not in (*RULES, *_STEPS):
            node.func = ast.copy_location(ast.Name(f"{MARK}apl_{name}", ast.Load()), node.func)
        return node


def with_pieces(array: Value, pieces: list[Value]) -> Value:
    from ..aplus.assignment import extend
    from ..aplus.boxes import are_numbers

    if array is None and pieces:  # the general path reports the first use
        raise Miss
    is_flat = pieces and are_numbers(pieces) and np.ndim(array) == 1
    return functools.reduce(extend, [np.array(pieces)] if is_flat else pieces, array)


class _Loops(ast.NodeTransformer):
    """A vector that starts as the Null has no one kind, so a loop's additions wait in a list."""

    def __init__(self, names: set[str]) -> None:
        self._names = names

    def visit(self, node: ast.AST) -> Any:
        return self._loop(node) if isinstance(node, ast.For | ast.While) else super().visit(node)

    def _loop(self, loop: ast.For | ast.While) -> ast.stmt | list[ast.stmt]:
        nodes = list(ast.walk(loop))
        if any(isinstance(each, ast.Return) for each in nodes):
            self.generic_visit(loop)
            return loop
        added = collections.Counter(appended(each, "extend") for each in nodes)
        mentions = collections.Counter(each.id for each in nodes if isinstance(each, ast.Name))
        names = sorted(name for name in self._names if mentions[name] == 2 * added[name] > 0)
        self.generic_visit(Gatherer(names, "extend").visit(loop))
        before = "".join(f"{list_for(name)} = []\n" for name in names)
        after = "".join(f"{n} = {MARK}with_pieces({n}, {list_for(n)})\n" for n in names)
        return [*parsed(before, loop), loop, *parsed(after, loop)]


def veiled(definition: ast.FunctionDef) -> ast.FunctionDef:
    """With the other primitives called in a way that no rule for Dyalog's will recognise."""
    starts = (n for n in ast.walk(definition) if isinstance(n, ast.Assign))
    nulls = {ast.unparse(n.targets[0]) for n in starts if ast.unparse(n.value) == "apl.NULL"}
    return _Veil().visit(_Loops(nulls & bound_in(definition)).visit(copy.deepcopy(definition)))

"""A variable that always holds a vector of the same few numbers, as one variable for each."""

from __future__ import annotations

import ast
import copy
from collections.abc import Callable, Collection, Hashable
from typing import Any, cast

import numpy as np

from ..arrays.stores import ITEM_TYPES
from .expressions import Rewriter, Surroundings, runtime_name
from .kinds import MARK, Notes
from .parts import ITEMWISE, STRANDS
from .sources import expression_of, parsed
from .survey import bound_in

SPREAD = f"{MARK}spread"
_OPERATIONS = (ast.BinOp, ast.UnaryOp, ast.Compare)
# Each has a rule that takes the items of a vector one by one.
_READERS = {*STRANDS[1:], *ITEMWISE}
_READERS |= {*"all any decode dot drop enclose first index last match max member min".split()}
_READERS |= {*"not_match pick product reverse rotate sum take tally unpack unpack_argument".split()}


def spread(value: Any, count: int, miss: Callable[..., Any], place: Hashable) -> Any:
    if type(value) is np.ndarray and value.shape == (count,) and value.dtype in ITEM_TYPES:
        return value.tolist()
    return value if type(value) is tuple and len(value) == count else miss(place)


def _is_spread_by(parent: ast.AST, takers: Collection[str]) -> bool:
    if isinstance(parent, ast.Call) and isinstance(parent.func, ast.Name):
        return parent.func.id in takers
    if isinstance(parent, ast.Call):
        return runtime_name(parent) in _READERS
    if isinstance(parent, ast.keyword):
        return parent.arg == "to"
    return isinstance(parent, (*_OPERATIONS, ast.Return, ast.Assign))


def _targets(statement: ast.AST) -> list[ast.expr]:
    match statement:
        case ast.Assign([ast.Tuple(names)], ast.Tuple(values)) if len(names) == len(values):
            return names
        case ast.Assign([name]):
            return [name]
    return []


def _candidates(
    definition: ast.FunctionDef, body: list[ast.stmt], around: Surroundings
) -> set[str]:
    """The locals that take part in arithmetic, and are used only where their items will serve."""
    fit, computed, nodes = set[ast.AST](), set[str](), [n for each in body for n in ast.walk(each)]
    formulas = {
        n.args[0] for n in nodes if isinstance(n, ast.Call) and runtime_name(n) == "formula"
    }
    closures = (n for n in nodes if isinstance(n, ast.Lambda | ast.FunctionDef))
    captured = {n for each in closures if each not in formulas for n in ast.walk(each)}
    if around.is_typed:  # where Python's operators are NumPy's, outside a formula
        in_formulas = {n for each in formulas for n in ast.walk(each)}
        plain = (n for n in nodes if isinstance(n, _OPERATIONS) and n not in in_formulas)
        captured.update(n for each in plain for n in ast.walk(each))
    for parent in (each for each in nodes if each not in captured):
        names = [each for each in ast.iter_child_nodes(parent) if isinstance(each, ast.Name)]
        fit.update(_targets(parent))
        if _is_spread_by(parent, around.takers):
            fit.update(each for each in names if isinstance(each.ctx, ast.Load))
            is_call = isinstance(parent, ast.Call) and runtime_name(parent) in (*ITEMWISE, *STRANDS)
            if is_call or isinstance(parent, ast.BinOp | ast.Compare):
                computed.update(each.id for each in names)
    unfit = {each.id for each in nodes if isinstance(each, ast.Name) and each not in fit}
    inner = {name for each in nodes if isinstance(each, ast.Nonlocal) for name in each.names}
    return computed & bound_in(definition) - unfit - inner


def _spreading(value: ast.expr, length: int, place: Hashable) -> ast.expr:
    call: Any = expression_of(f"{SPREAD}(0, {length}, {MARK}miss, {place})", value)
    call.args[0] = value
    return call


class _Splitter(ast.NodeTransformer):
    def __init__(self, function: str, lengths: dict[str, int], notes: Notes) -> None:
        self._function, self._lengths, self._notes = function, lengths, notes

    def items(self, name: str) -> str:
        return ", ".join(f"{name}{MARK}{at}" for at in range(self._lengths[name]))

    def spreading(self, name: str, value: ast.expr) -> ast.expr:
        return _spreading(value, self._lengths[name], (self._function, name, "split"))

    def _looked_up(self, node: ast.Assign, length: int) -> list[ast.stmt]:
        """In ``p+m[i;]`` or ``p+i⊃v``, what is added is presumed to be as long as p."""
        match node.value:
            case ast.Call(args=[ast.Name(name), ast.Call() as row]) as call if (
                name in self._lengths
            ):
                place = Rewriter.place(row, "split")
                is_row = runtime_name(row) == "pick" or "..." in map(ast.unparse, row.args[2:])
                if is_row and runtime_name(call) in ITEMWISE and place not in self._notes.doubted:
                    items = ", ".join(f"row{MARK}{MARK}{at}" for at in range(length))
                    (before,) = cast(Any, parsed(f"{items} = 0", node))
                    before.value = _spreading(self.visit(row), length, place)
                    call.args[1] = expression_of(f"apl.vector({items})", row)
                    return [before]
        return []

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id not in self._lengths:
            return node
        if isinstance(node.ctx, ast.Store):
            return parsed(f"({self.items(node.id)}) = 0", node)[0].targets[0]  # type: ignore[attr-defined]
        return ast.copy_location(expression_of(f"apl.vector({self.items(node.id)})", node), node)

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        names = [getattr(each, "id", "") for each in _targets(node)]
        is_split = len(names) == 1 and names[0] in self._lengths
        before = self._looked_up(node, self._lengths[names[0]]) if is_split else []
        self.generic_visit(node)
        values: Any = node.value.elts if names[1:] else [node.value]  # type: ignore[attr-defined]
        for at, name in enumerate(names):
            values[at] = self.spreading(name, values[at]) if name in self._lengths else values[at]
        node.value = node.value if names[1:] else values[0]
        return [*before, node]


def split(
    definition: ast.FunctionDef, body: list[ast.stmt], notes: Notes, around: Surroundings
) -> list[ast.stmt]:
    """The body, which is all of the definition but for a default left argument."""
    known = {
        name: length
        for (function, name), length in notes.lengths.items()
        if length and function == definition.name
        if (function, name, "split") not in notes.doubted
    }
    chosen = known.keys() & _candidates(definition, body, around) if known else set()
    if not chosen:
        return body
    splitter = _Splitter(definition.name, {name: known[name] for name in chosen}, notes)
    opening = []
    for name in sorted(chosen.intersection(each.arg for each in definition.args.args)):
        first: Any = parsed(f"{splitter.items(name)} = {name}", definition)[0]
        first.value = splitter.spreading(name, first.value)
        opening.append(first)
    splitter.visit(module := ast.Module(copy.deepcopy(body), []))
    return [*opening, *module.body]

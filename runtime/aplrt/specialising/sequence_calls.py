"""The calls that no rule writes out, in a version that hands on sequences.

A sequence may go to a step or to a rewritten function. All else is given an array.
"""

from __future__ import annotations

import ast
import contextlib
import copy
from typing import Any

from . import vectors
from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    is_literal_array,
    literal_of,
    require,
    runtime_name,
    without_formula,
)
from .kinds import MARK, NUMBERS, OTHER
from .operator_rules import rewritten_operand
from .parts import parts
from .sequence_steps import STEPS

# The calls that make sequences worth having.
GAINERS = frozenset("vector catenate concatenate ravel join each without unpack".split())
_PYTHONS_OWN = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.Subscript, ast.IfExp)
_WITH_ORIGIN = ("pick", "index", "iota")
_UNBOXING = ("catenate", "concatenate", "append", "ravel")


def _step(name: str, count: int, keywords: list[ast.keyword]) -> str:
    is_plain = all(each.arg == "origin" and name in _WITH_ORIGIN for each in keywords)
    return f"{MARK}step_{name}" if is_plain and {(name, count), (name, 0)} & STEPS.keys() else ""


def _loose(r: Rewriter, node: ast.expr, may_be_boxed: bool = False) -> str:
    match node:
        case ast.List(items) if not any(isinstance(each, ast.Starred) for each in items):
            if {type(literal_of(each)) for each in items} in (set(), {int}, {float}):
                return repr(tuple(map(literal_of, items)))
            return _strand(r, items)
        case ast.Call(args=[item], keywords=[]) if may_be_boxed and runtime_name(node) == "enclose":
            return f"{MARK}Enclosed(({_loose(r, item)},))"
    return r.plain(node)


def _firmed(r: Rewriter, node: ast.expr) -> str:
    if isinstance(node, ast.Lambda):
        return r.plain(node)
    term = r.whole_value(node)
    is_firm = term.kind != OTHER or not isinstance(node, ast.Name | ast.Call)
    return term.text if is_firm else f"{MARK}firm({term.text})"


def _operands(r: Rewriter, node: ast.expr, count: int) -> str:
    """What to call with that many sequences, and what the runtime is given in its place."""
    fitted = f"{MARK}as_{'monadic' if count == 1 else 'dyadic'}"
    match node:
        case ast.Attribute(ast.Name("apl"), name) if step := _step(name, count, []):
            return f"{step}, {r.plain(node)}"
        case ast.Call(args=[ast.Name() as bound, ast.Attribute(ast.Name("apl"), name)]):
            require(runtime_name(node) == "bind" and count == 1 and (step := _step(name, 2, [])))
            return f"{MARK}partial({step}, {r.plain(bound)}), {ast.unparse(node)}"
        case ast.Name(name) if name in r.around.takers:
            return f"{fitted}({name}), {name}"
        case ast.Lambda() if len(node.args.args) == count:
            quick = rewritten_operand(r, node)
            if not any(getattr(n, "id", "") in r.around.takers for n in ast.walk(node)):
                return f"{quick}, {r.plain(node)}"
            return ", ".join(r.twice(quick))
    raise NotInlined


def _of_numbers(r: Rewriter, node: ast.Call) -> str:
    """Only in a strand is what a call gives presumed to be a number."""
    require(r.is_inlining and not r.around.changing and parts(node))
    if runtime_name(node) != "vector":
        require(all(r.term(each).kind in NUMBERS for each in parts(node)))
    return vectors.as_tuple(r, node).text


class _Firmer(ast.NodeTransformer):
    def __init__(self, r: Rewriter) -> None:
        self._r = r

    def operand(self, node: ast.AST) -> Any:
        is_loose = isinstance(node, ast.Name) and self._r.term(node).kind == OTHER
        if is_loose or (isinstance(node, ast.Call) and not runtime_name(node)):
            return ast.Call(ast.Name(f"{MARK}firm"), [self.visit(node)], [])
        return self.visit(node)

    def visit(self, node: Any) -> Any:
        if runtime_name(node) == "formula" or ast.Is in map(type, getattr(node, "ops", ())):
            return node
        if not isinstance(node, _PYTHONS_OWN):
            return self.generic_visit(node)
        for field, value in ast.iter_fields(node):
            is_list = isinstance(value, list)
            setattr(node, field, [*map(self.operand, value)] if is_list else self.operand(value))
        return node


def for_python(r: Rewriter, node: ast.expr) -> ast.expr:
    """An edit may apply NumPy's operators, which mean other things for a sequence."""
    return _Firmer(r).visit(copy.deepcopy(node))


def written(r: Rewriter, node: ast.Call) -> Term:
    if runtime_name(node) == "formula":
        with contextlib.suppress(NotInlined):
            require((inner := without_formula(node)) is not node)
            return r.as_value(r.term(inner))
    return Term(_text(r, node), OTHER)


def _text(r: Rewriter, node: ast.Call) -> str:
    name, given = runtime_name(node), node.args
    if name == "formula" or any(isinstance(each, ast.Starred) for each in given):
        return r.as_written(node)
    with contextlib.suppress(NotInlined):
        return _of_numbers(r, node)
    if name == "reshape" and _is_nothing(node):
        return f"{MARK}literals[{ast.unparse(node)!r}]"
    match node.func:
        case ast.Call(args=[operand], keywords=[]) as derived if runtime_name(derived) == "each":
            with contextlib.suppress(NotInlined):
                require(len(given) in (1, 2) and not node.keywords)
                texts = [_operands(r, operand, len(given))]
                texts += (_loose(r, each, may_be_boxed=True) for each in given)
                return f"{MARK}each({', '.join(texts)})"
    if name == "vector":
        return _strand(r, given)
    callee = _step(name, len(given), node.keywords)
    if callee or getattr(node.func, "id", "") in r.around.takers:
        texts = [_loose(r, each, name in _UNBOXING) for each in given]
    else:
        texts = [_firmed(r, each) for each in given]
    texts += (f"{each.arg}={_firmed(r, each.value)}" for each in node.keywords)
    callee = callee or (f"{MARK}apl_{name}" if name else r.plain(node.func))
    return _without_call(node, texts, f"{callee}({', '.join(texts)})")


def _is_cut(node: ast.expr) -> bool:
    """``1↓v``, which is sure to give an array."""
    return runtime_name(node) == "drop" and type(literal_of(node.args[0])) is int  # type: ignore[attr-defined]


def _strand(r: Rewriter, given: list[ast.expr]) -> str:
    items = f"({''.join(f'{_loose(r, each)}, ' for each in given)})"
    is_known = all(_is_cut(each) or r.around.data & {getattr(each, "id", "")} for each in given)
    maker = "Nested" if is_known and any(map(_is_cut, given)) else "made"
    return f"{MARK}{maker}({items})" if given else "()"


def _without_call(node: ast.Call, texts: list[str], call: str) -> str:
    """What is commonest, where a variable turns out to hold a sequence."""
    if (
        node.keywords
        or not texts
        or not (held := texts[-(runtime_name(node) == "drop")]).isidentifier()
    ):
        return call
    is_tuple = f"{MARK}type({held}) is {MARK}tuple"
    match runtime_name(node), node.args:
        case "first" | "last" as name, [_]:
            return f"({held}[{-(name == 'last')}] if {is_tuple} and {held} else {call})"
        case "drop", [cut, _] if type(count := literal_of(cut)) is int:
            return (
                f"({held}[{f'{count}:' if count >= 0 else f':{count}'}] if {is_tuple} else {call})"
            )
        case "append", [_, _]:  # a step would be one more holder of an array, and so copy it
            direct = f"{MARK}apl_append({held}, {MARK}firm({texts[1]}))"
            return f"({call} if {MARK}type({held}) in {MARK}sequences else {direct})"
        case "unpack", [_, ast.Constant(int(count))]:
            is_fit = f"{MARK}type({held}) in {MARK}sequences and {MARK}len({held}) == {count}"
            return f"({held} if {is_fit} else {call})"
        case "index", [_, ast.List(chosen)] if chosen:
            places = list(map(literal_of, chosen))
            if all(type(each) is int and each > 0 for each in places):
                is_fit = f"{is_tuple} and {MARK}len({held}) >= {max(places)}"
                found = "".join(f"{held}[{each - 1}], " for each in places)
                return f"(({found}) if {is_fit} else {call})"
    return call


def _is_nothing(node: ast.Call) -> bool:
    """``0 2⍴0`` or ``0⍴⊂⍬``, which can be shared since it has no item to change."""
    if len(node.args) != 2 or node.keywords:
        return False
    shape, fill = node.args
    fill = fill.args[0] if isinstance(fill, ast.Call) and runtime_name(fill) == "enclose" else fill
    lengths = list(map(literal_of, getattr(shape, "elts", [shape])))
    is_literal = literal_of(fill) is not None or is_literal_array(fill) or ast.unparse(fill) == "[]"
    return is_literal and 0 in lengths and None not in lengths

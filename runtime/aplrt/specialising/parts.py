"""An expression for each item of what has the form of a short vector.

Each serves only if it turns out to be a single number, which is for the caller to check.
"""

from __future__ import annotations

import ast
import itertools

from .expressions import ItemCall, literal_of, runtime_name, without_formula
from .kinds import LONGEST, MARK

STRANDS = ("vector", "catenate", "concatenate")
ITEMWISE = (
    *"add subtract multiply divide residue minimum maximum negate absolute floor ceiling".split(),
    *"less less_equal equal not_equal greater_equal greater logical_and logical_or".split(),
    *"power reciprocal circular exp log pi_times".split(),
)
_TAKERS = ("sum", "max", "min", "dot", "enclose")
Parts = list[ast.expr]


def _with_arguments(call: ast.Call, *given: ast.expr) -> ast.Call:
    form = ItemCall if runtime_name(call) in (*ITEMWISE, "pick") else ast.Call
    return ast.copy_location(form(call.func, [*given], call.keywords), call)


def _is_repeatable(node: ast.expr) -> bool:
    if isinstance(node, ast.Call) and runtime_name(node) in (*ITEMWISE, "index"):
        return all(map(_is_repeatable, node.args))
    if isinstance(node, ast.Call) and runtime_name(node) in _TAKERS:
        sides = list(map(parts, node.args))
        return all(sides) and all(_is_repeatable(each) for side in sides for each in side)
    return isinstance(node, ast.Name) or literal_of(node) is not None


def is_number(node: ast.expr) -> bool:
    """Whether its form alone shows that, so that it can be left out unchecked."""
    is_item = isinstance(node, ast.Name) and MARK in node.id[1:] and node.id[0] != MARK
    return is_item or type(literal_of(node)) in (int, float)


def _itemwise(call: ast.Call) -> Parts:
    sides = list(map(_all_parts, call.args))
    count = max(map(len, sides))
    sides = [
        own or [n] * count * _is_repeatable(n) for own, n in zip(sides, call.args, strict=True)
    ]
    is_even = {count} == set(map(len, sides))
    return [_with_arguments(call, *each) for each in zip(*sides, strict=True)] if is_even else []


def _indexed(call: ast.Call) -> Parts:
    """One subscript has the parts, and any others are repeated."""
    array, *subscripts = call.args
    found = list(map(_all_parts, subscripts))
    others = [each for each, own in zip(subscripts, found, strict=True) if not own]
    if len(others) != len(subscripts) - 1 or not all(map(_is_repeatable, others)):
        return []
    at = next(at for at, own in enumerate(found) if own)
    before, after = subscripts[:at], subscripts[at + 1 :]
    return [_with_arguments(call, array, *before, each, *after) for each in found[at]]


def block(node: ast.expr) -> Parts:
    """The items of the likes of ``m[i+0 1;j+0 1]``, in ravel order."""
    match node:
        case ast.Call(args=[ast.Name() as array, *subscripts]) if runtime_name(node) == "index":
            sides = list(map(parts, subscripts))
            if len(sides) == 2 and all(_is_repeatable(each) for side in sides for each in side):
                return [_with_arguments(node, array, *each) for each in itertools.product(*sides)]
    return []


def as_subscripts(given: Parts) -> Parts:
    """``m[⊂i j]`` has the same ones as ``m[i;j]``."""
    match given:
        case [ast.Call(args=[place], keywords=[]) as call] if runtime_name(call) == "enclose":
            return parts(place) or given
    return given


def _picked(call: ast.Call, index: ast.expr, table: ast.Call) -> Parts:
    """``i⊃(1 0)(0 1)``, with a choice for each item."""
    rows = list(map(parts, table.args))
    is_even = rows and rows[0] and {len(rows[0])} == set(map(len, rows))
    if not (is_even and _is_repeatable(index) and all(is_number(n) for row in rows for n in row)):
        return []
    columns = zip(*rows, strict=True)
    return [_with_arguments(call, index, _with_arguments(table, *each)) for each in columns]


def _moved(function: str, count: int, items: Parts) -> Parts:
    if function == "rotate":
        return items and items[count % len(items) :] + items[: count % len(items)]
    head, tail = items[:count], items[count:]
    kept, lost = (head, tail) if (function == "take") == (count >= 0) else (tail, head)
    return kept if abs(count) <= len(items) and all(map(is_number, lost)) else []


def _all_parts(node: ast.expr) -> Parts:
    match runtime_name(node := without_formula(node)), node:
        case ("", ast.List(items)) | ("vector", ast.Call(args=items)):
            return items
        case "catenate" | "concatenate", ast.Call(args=items, keywords=[]):
            return [part for each in items for part in _all_parts(each) or [each]]
        case "index", ast.Call(args=[ast.Name(), *_]) as call:
            return _indexed(call)
        case "pick", ast.Call(args=[x, ast.Call() as y]) as call if runtime_name(y) == "vector":
            return _picked(call, x, y)
        case "ravel", ast.Call(args=[y], keywords=[]):
            return block(y)
        case "iota", ast.Call(args=[ast.Constant(int(count))], keywords=named) if count <= LONGEST:
            origin = literal_of(named[0].value) if named else 1
            indices = range(origin, origin + count) if origin in (0, 1) else ()
            return [ast.copy_location(ast.Constant(each), node) for each in indices]
        case "reverse", ast.Call(args=[y], keywords=[]):
            return _all_parts(y)[::-1]
        case "take" | "drop" | "rotate" as function, ast.Call(args=[x, y], keywords=[]):
            return _moved(function, n, _all_parts(y)) if type(n := literal_of(x)) is int else []
        case function, ast.Call(keywords=[]) as call if function in ITEMWISE:
            return _itemwise(call)
    return []


def parts(node: ast.expr) -> Parts:
    """None at all for any other expression."""
    found = _all_parts(node)
    is_fit = 1 < len(found) <= LONGEST and not any(isinstance(n, ast.Starred) for n in found)
    return found if is_fit else []

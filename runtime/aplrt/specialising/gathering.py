"""Arrays that are only appended to. The pieces wait in lists until the run or the loop is over."""

from __future__ import annotations

import ast
import copy
from collections.abc import Collection
from typing import Any, cast

from ..arrays.growth import extend
from ..values import Value, from_items, is_vector, items_of, normal
from . import Miss
from .expressions import literal_of, runtime_name
from .kinds import MARK
from .sources import expression_of, parsed
from .survey import Survey, bound_in, own_nodes


def list_for(name: str) -> str:
    return f"{MARK}pieces_{name}"


def subject_of(call: ast.Call) -> str:
    """The name that is its first argument, perhaps checked for having a value."""
    first = call.args[0]
    if isinstance(first, ast.Call) and runtime_name(first) == "value_of":
        first = first.args[0]
    return getattr(first, "id", "")


def appended(node: ast.AST, by: str = "append") -> str:
    """The variable in ``r,←x``, where `by` names the runtime's function."""
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(args=[_, _], keywords=[]) as call):
            return name if runtime_name(call) == by and subject_of(call) == name else ""
    return ""


def only_appended(survey: Survey) -> set[str]:
    nodes = list(ast.walk(survey.definition))
    appends = [name for each in nodes if (name := appended(each))]
    mentions = [each.id for each in nodes if isinstance(each, ast.Name)]
    functions = (each for each in nodes if isinstance(each, ast.FunctionDef | ast.Lambda))
    found = {name for name in appends if mentions.count(name) == 2 * appends.count(name)}
    return found.intersection(survey.assigned).difference(
        survey.own_globals, *map(bound_in, functions)
    )


class Gatherer(ast.NodeTransformer):
    """What is added to those variables goes into their lists."""

    def __init__(self, names: Collection[str], by: str = "append") -> None:
        self._names, self._by = names, by

    def visit_Assign(self, node: ast.Assign) -> ast.stmt:
        if (name := appended(node, self._by)) not in self._names:
            return node
        method = expression_of(f"{list_for(name)}.append", node.value)
        call = ast.copy_location(ast.Call(method, node.value.args[1:], []), node.value)  # type: ignore[attr-defined]
        return ast.copy_location(ast.Expr(call), node)


def with_lists(definition: ast.FunctionDef, names: Collection[str]) -> ast.FunctionDef:
    return Gatherer(names).visit(copy.deepcopy(definition))


def _bucketed(node: ast.AST) -> str:
    """The variable in ``(k⊃v),←x``."""
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(args=[_, _], keywords=[_, by, *_]) as call):
            is_so = runtime_name(call) == "update_item" and ast.unparse(by) == "by=apl.catenate"
            return name if is_so and subject_of(call) == name else ""
    return ""


def fill_buckets(buckets: Value, pieces: dict[Value, list[Value]], origin: int = 1) -> Value:
    if not (
        is_vector(buckets)
        and all(type(k) is int and 0 <= k - origin < len(buckets) for k in pieces)
    ):
        raise Miss
    items = items_of(buckets)
    for key, own in pieces.items():
        items[key - origin] = extend(items[key - origin], own)
    return normal(from_items(items)) if pieces else buckets


class _Buckets(ast.NodeTransformer):
    def __init__(self, own: set[str]) -> None:
        self._own, self._options = own, dict[str, str]()

    def _loop(self, loop: ast.For | ast.While) -> list[ast.stmt]:
        calls = [(name, n.value) for n in ast.walk(loop) if (name := _bucketed(n))]  # type: ignore[attr-defined]
        mentions = [each.id for each in ast.walk(loop) if isinstance(each, ast.Name)]
        self._options = {
            name: "".join(f", {ast.unparse(each)}" for each in call.keywords[2:])
            for name, call in calls
            if name in self._own and mentions.count(name) == 2
            if all(literal_of(each.value) is not None for each in call.keywords[2:])
        }
        before = [f"{list_for(name)} = {MARK}lists({MARK}list)" for name in self._options]
        after = [
            f"{n} = {MARK}fill_buckets({n}, {list_for(n)}{rest})"
            for n, rest in self._options.items()
        ]
        for each in ast.walk(loop):
            for block in (getattr(each, field, None) for field in ("body", "orelse")):
                if isinstance(block, list):
                    block[:] = [new for node in block for new in self._gathered(node)]
        return [*parsed("\n".join(before), loop), loop, *parsed("\n".join(after), loop)]

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.For | ast.While):
            return self._loop(node)
        return node if isinstance(node, ast.FunctionDef) else self.generic_visit(node)

    def _gathered(self, node: Any) -> list[ast.stmt]:
        if (name := _bucketed(node)) not in self._options:
            return [node]
        text = f"{MARK}bucket = 0\n{list_for(name)}[{MARK}bucket].append(0)"
        key, addition = cast(Any, parsed(text, node))
        key.value, addition.value.args = node.value.args[1], [node.value.keywords[0].value]
        return [key, addition]


def with_buckets(definition: ast.FunctionDef) -> ast.FunctionDef:
    """For a local that a loop mentions only there, and that no inner function can see."""
    if not any(map(_bucketed, ast.walk(definition))):
        return definition
    inner = (n for n in own_nodes(definition) if isinstance(n, ast.FunctionDef | ast.Lambda))
    seen = {n.id for each in inner for n in ast.walk(each) if isinstance(n, ast.Name)}
    _Buckets(bound_in(definition) - seen).generic_visit(definition := copy.deepcopy(definition))
    return definition

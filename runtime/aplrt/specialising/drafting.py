"""A function that cannot be specialised whole, rewritten to hold its long texts as drafts.

Until a first draft is made, it runs as written but for the test of a flag.
"""

from __future__ import annotations

import ast
import copy
from typing import Any

from .drafts import CHANGES, READS, Step
from .expressions import runtime_name
from .kinds import MARK
from .sources import expression_of, parsed
from .survey import bound_in, own_nodes

_FLAG = f"{MARK}has_drafts"
_HAVE_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ClassDef, ast.GeneratorExp, ast.comprehension)


def _text_in(node: ast.AST, steps: dict[str, Step]) -> str:
    """The variable that a call of one of those steps works on, or nothing."""
    if not isinstance(node, ast.Call) or (name := runtime_name(node)) not in steps:
        return ""
    at, count, _ = steps[name]
    is_spread = any(isinstance(each, ast.Starred) for each in node.args)
    if is_spread or len(node.args) != count or {k.arg for k in node.keywords} - {"to", "origin"}:
        return ""
    match node.args[at]:
        case ast.Call(args=[ast.Name(name), _]) as checked if runtime_name(checked) == "value_of":
            return name
        case other:
            return getattr(other, "id", "")


def _changed_by(node: ast.AST) -> str:
    match node:
        case ast.Assign([ast.Name(name)], call) if _text_in(call, CHANGES) == name:
            is_reassigned = any(isinstance(each, ast.NamedExpr) for each in ast.walk(call))
            return "" if is_reassigned else name
    return ""


def _names_in(*nodes: ast.AST) -> set[str]:
    return {each.id for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name)}


def _fit_names(definition: ast.FunctionDef) -> set[str]:
    """The locals that a loop changes, and that only the function's own statements can see."""
    nodes = list(ast.walk(ast.Module(definition.body, [])))
    formulas = {
        each
        for n in nodes
        if type(n) is ast.Call and runtime_name(n) == "formula"
        for each in n.args
    }
    inner = (each for each in nodes if isinstance(each, _HAVE_SCOPES) and each not in formulas)
    targets = (each.target for each in nodes if isinstance(each, ast.AugAssign))
    loops = (each for each in own_nodes(definition) if isinstance(each, ast.For | ast.While))
    found = {_changed_by(each) for loop in loops for each in ast.walk(loop)}
    return (found & bound_in(definition)) - _names_in(*inner, *targets)


def _through(helper: str, call: ast.Call) -> ast.Call:
    made: Any = expression_of(f"{MARK}{helper}({runtime_name(call)!r})", call)
    made.args += [call.func, *call.args]
    made.keywords = call.keywords
    return made


class _Reads(ast.NodeTransformer):
    """An expression as it must be once those names may hold drafts."""

    def __init__(self, names: set[str]) -> None:
        self._names = names

    def visit_Name(self, node: ast.Name) -> ast.expr:
        is_read = node.id in self._names and isinstance(node.ctx, ast.Load)
        return expression_of(f"{MARK}undrafted({node.id})", node) if is_read else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if _text_in(node, READS) not in self._names:
            return self.generic_visit(node)
        return self.with_draft("read", node, READS)

    def with_draft(self, helper: str, call: ast.Call, steps: dict[str, Step]) -> ast.Call:
        at = steps[runtime_name(call)][0]
        call.args = [each if i == at else self.visit(each) for i, each in enumerate(call.args)]
        call.keywords = [*map(self.visit, call.keywords)]
        return _through(helper, call)


class _Statements(ast.NodeTransformer):
    def __init__(self, names: set[str]) -> None:
        self._names, self._reads = names, _Reads(names)

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Assign) and (name := _changed_by(node)) in self._names:
            return self._change(node, name)
        if isinstance(node, ast.expr) and self._names & _names_in(node):
            is_value = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
            return self._either(node) if is_value else self.generic_visit(node)
        return self.generic_visit(node)

    def _either(self, node: ast.expr) -> ast.expr:
        drafted = self._reads.visit(copy.deepcopy(node))
        return ast.copy_location(ast.IfExp(expression_of(_FLAG, node), drafted, node), node)

    def _change(self, node: Any, name: str) -> ast.stmt:
        text = f"if {MARK}is_worth_drafting({name}):\n {_FLAG} = True\n {name} = 0"
        choice: Any = parsed(text, node)[0]
        call = copy.deepcopy(node.value)
        choice.body[1].value = self._reads.with_draft("changed", call, CHANGES)
        choice.orelse = [self.generic_visit(node)]
        return choice


def drafted(definition: ast.FunctionDef) -> bool:
    """Rewrite it in place, and say whether there was cause."""
    if names := _fit_names(definition):
        _Statements(names).generic_visit(body := ast.Module(definition.body, []))
        definition.body = [*parsed(f"{_FLAG} = False", definition), *body.body]
    return bool(names)

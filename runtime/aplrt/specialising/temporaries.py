"""Indices, items, digits or an ``f¨`` that only the next statement uses, written in it."""

from __future__ import annotations

import ast
import collections
import copy

from .expressions import runtime_name
from .parts import block, parts
from .progressions import is_progression
from .short_lists import are_digits


class _Substitution(ast.NodeTransformer):
    """Goes only where evaluation is sure to happen, and to happen once."""

    def __init__(self, name: str, value: ast.expr) -> None:
        self._name, self._value, self._in_formula = name, value, False
        self.is_done = False

    def visit(self, node: ast.AST) -> ast.AST:
        match node:
            case ast.Name(self._name, ast.Load()):
                self.is_done = True
                is_bare = self._in_formula and runtime_name(self._value) == "formula"
                return self._value.args[0].body if is_bare else self._value  # type: ignore[attr-defined]
            case ast.Call(args=[ast.Lambda() as formula]) if runtime_name(node) == "formula":
                self._in_formula = True
                formula.body = self.visit(formula.body)  # type: ignore[assignment]
                self._in_formula = False
            case ast.For():
                node.iter = self.visit(node.iter)  # type: ignore[assignment]
            case ast.If():
                node.test = self.visit(node.test)  # type: ignore[assignment]
            case ast.Assign() | ast.Return() | ast.Call() | ast.keyword():
                return self.generic_visit(node)
            case ast.BinOp() | ast.Compare() if self._in_formula:
                return self.generic_visit(node)
        return node


def _is_better_in_place(value: ast.expr) -> bool:
    is_indexing = runtime_name(value) == "index" and bool(parts(value) or block(value))
    return (
        is_indexing or is_progression(value) or are_digits(value) or runtime_name(value) == "each"
    )


def _user(lines: list[ast.stmt]) -> ast.stmt:
    """The statement after the first, past any that only hold other items for it."""
    first, *later = lines
    names = {each.id for each in ast.walk(first) if isinstance(each, ast.Name)} - {"apl"}
    for line in later:
        match line:
            case ast.Assign([ast.Name(name)], ast.Call(args=given) as call) if name not in names:
                read = {n.id for each in given for n in ast.walk(each) if isinstance(n, ast.Name)}
                if runtime_name(call) == "index" and first.targets[0].id not in read:  # type: ignore[attr-defined]
                    continue
        return line
    return later[-1]


def without_temporaries(body: list[ast.stmt], own: set[str]) -> list[ast.stmt]:
    module = ast.Module(copy.deepcopy(body), [])
    mentions = collections.Counter(n.id for n in ast.walk(module) if isinstance(n, ast.Name))
    blocks = (getattr(n, field, None) for n in ast.walk(module) for field in ("body", "orelse"))
    for lines in [each for each in blocks if isinstance(each, list)]:
        for at in reversed(range(len(lines) - 1)):
            match lines[at]:
                case ast.Assign([ast.Name(name)], value) if name in own and mentions[name] == 2:
                    if _is_better_in_place(value):
                        (substitution := _Substitution(name, value)).visit(_user(lines[at:]))
                        if substitution.is_done:
                            del lines[at]
    return module.body

"""A function's syntax tree, from a text that compiles to exactly its code."""

from __future__ import annotations

import ast
import functools
import linecache
from collections.abc import Hashable, Iterator
from types import CodeType, FunctionType
from typing import Any

from . import TEXTS


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from codes_in(each)


def _fingerprint(code: CodeType) -> Hashable:
    constants = (
        _fingerprint(each) if isinstance(each, CodeType) else repr(each) for each in code.co_consts
    )
    return (
        code.co_firstlineno,
        code.co_code,
        code.co_names,
        code.co_varnames,
        code.co_freevars,
        *constants,
    )


def _place(node: ast.FunctionDef | ast.Lambda) -> Hashable:
    """A lambda is known by its body, which is where its last instruction stands."""
    if isinstance(node, ast.FunctionDef):
        return node.name, min([node.lineno] + [each.lineno for each in node.decorator_list])
    return node.body.lineno, node.body.end_lineno, node.body.col_offset, node.body.end_col_offset


def _as_definition(node: ast.FunctionDef | ast.Lambda) -> ast.FunctionDef:
    if isinstance(node, ast.FunctionDef):
        return node
    definition: Any = ast.copy_location(ast.parse("def _(): pass").body[0], node)
    definition.name, definition.args = "<lambda>", node.args
    definition.body = [ast.copy_location(ast.Return(node.body), node.body)]
    return definition


@functools.lru_cache(8)
def _definitions(text: str) -> dict[Hashable, ast.FunctionDef]:
    try:
        module = ast.parse(text)
        codes = codes_in(compile(module, "<source>", "exec", dont_inherit=True))
    except (SyntaxError, ValueError, RecursionError):  # the file has been changed since
        return {}
    nodes = [each for each in ast.walk(module) if isinstance(each, ast.FunctionDef | ast.Lambda)]
    by_place = {_place(node): node for node in nodes}
    found = {}
    for code in codes:
        places = (
            code.co_positions()
            if code.co_name == "<lambda>"
            else [(code.co_name, code.co_firstlineno)]
        )
        if node := next(filter(None, map(by_place.get, places)), None):
            found[_fingerprint(code)] = _as_definition(node)
    return found


def definition_of(function: FunctionType) -> ast.FunctionDef | None:
    code = function.__code__
    in_file = "".join(linecache.getlines(code.co_filename, function.__globals__))
    for text in in_file, *reversed(TEXTS):
        if code.co_name.strip("<>") in text and (
            found := _definitions(text).get(_fingerprint(code))
        ):
            return found
    return None


def parsed(text: str, like: ast.stmt | ast.expr) -> list[ast.stmt]:
    """With the line of the original, which an error will name."""
    module = ast.parse(text)
    for node in ast.walk(module):
        if isinstance(node, ast.stmt | ast.expr | ast.excepthandler | ast.arg | ast.keyword):
            node.lineno = node.end_lineno = like.lineno
            node.col_offset = node.end_col_offset = 0
    return module.body


def expression_of(text: str, like: ast.expr) -> ast.expr:
    return parsed(text, like)[0].value  # type: ignore[attr-defined]

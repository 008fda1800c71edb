"""A function's syntax tree, from a text that compiles to exactly its code."""

from __future__ import annotations

import ast
import functools
import linecache
from collections.abc import Hashable, Iterator
from types import CodeType, FunctionType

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


@functools.lru_cache(8)
def _definitions(text: str) -> dict[Hashable, ast.FunctionDef]:
    try:
        module = ast.parse(text)
        codes = codes_in(compile(module, "<source>", "exec", dont_inherit=True))
    except (SyntaxError, ValueError, RecursionError):  # the file has been changed since
        return {}
    nodes = {
        (node.name, min([node.lineno] + [each.lineno for each in node.decorator_list])): node
        for node in ast.walk(module)
        if isinstance(node, ast.FunctionDef)
    }
    return {
        _fingerprint(code): nodes[key]
        for code in codes
        if (key := (code.co_name, code.co_firstlineno)) in nodes
    }


def definition_of(function: FunctionType) -> ast.FunctionDef | None:
    code = function.__code__
    in_file = "".join(linecache.getlines(code.co_filename, function.__globals__))
    for text in in_file, *reversed(TEXTS):
        if f"def {code.co_name}(" in text and (found := _definitions(text).get(_fingerprint(code))):
            return found
    return None

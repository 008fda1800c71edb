"""Inner functions moved out of the one that holds them, since Numba cannot let those recurse."""

from __future__ import annotations

import ast
import copy
from types import CodeType, FunctionType
from typing import Any

from .specialising.sources import codes_in, definition_of

Captures = dict[str, list[str]]


def _captures(codes: dict[str, CodeType]) -> Captures:
    """The outer variables that each function reads, itself or through the others."""
    found = {name: set(code.co_freevars) for name, code in codes.items()}
    for _ in codes:
        for names in found.values():
            names.update(*(found[each] for each in names & codes.keys()))
    return {name: sorted(names - codes.keys()) for name, names in found.items()}


def _can_move(outer: ast.FunctionDef, code: CodeType, captures: Captures) -> bool:
    """Whether they are only called, and no name would come to mean something else."""
    nodes, moved = list(ast.walk(outer)), set(captures).union(*captures.values())
    called = {each.func for each in nodes if isinstance(each, ast.Call)}
    mentions = {each for each in nodes if isinstance(each, ast.Name) and each.id in captures}
    _, *inner = codes_in(code)
    hidden = {name for each in inner for name in (*each.co_varnames, *each.co_cellvars)}
    hidden.update(name for each in codes_in(code) for name in each.co_names)
    assigns = any(isinstance(each, ast.Nonlocal) for each in nodes)
    return mentions <= called and not (hidden & moved or assigns)


def _unadorned(definition: ast.FunctionDef, more: list[str]) -> ast.FunctionDef:
    names = [each.arg for each in definition.args.args] + more
    definition.args.args, definition.decorator_list = list(map(ast.arg, names)), []
    definition.returns = None
    return definition


def lifted(function: Any, names: dict[str, Any]) -> tuple[FunctionType, list[FunctionType]]:
    """The function, and those that were in it, all with `names` for their globals.

    Each of the latter takes what it captured as further arguments.
    """
    code = function.__code__
    codes = [each for each in code.co_consts if isinstance(each, CodeType)]
    captures = _captures({each.co_name: each for each in codes if each.co_name.isidentifier()})
    outer = copy.deepcopy(definition_of(function)) if captures else None
    inner = [each for each in outer.body if isinstance(each, ast.FunctionDef)] if outer else []
    is_fit = inner and sorted(each.name for each in inner) == sorted(captures)
    if not (outer and is_fit and _can_move(outer, code, captures)):
        return FunctionType(code, names), []
    for node in ast.walk(outer):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            node.args += [ast.Name(each, ast.Load()) for each in captures.get(node.func.id, ())]
    outer.body = [each for each in outer.body if each not in inner]
    body = [_unadorned(outer, []), *(_unadorned(each, captures[each.name]) for each in inner)]
    module = ast.fix_missing_locations(ast.Module([*body], []))
    made = compile(module, code.co_filename, "exec", dont_inherit=True).co_consts
    first, *others = (FunctionType(each, names) for each in made if isinstance(each, CodeType))
    return first, others

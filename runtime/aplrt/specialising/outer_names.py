"""Globals and enclosing variables that a quick version assigns, and how that is undone."""

from __future__ import annotations

import ast
import copy
import time
from collections.abc import Iterable, Iterator
from types import CellType
from typing import Any

import numpy as np

from ..arrays import growth
from .kinds import MARK
from .sources import parsed

_UNSET = object()
# Holding an array makes its first update a copy. A call must last this long an item to repay that.
_FEW_ITEMS, _SECONDS_AN_ITEM = 4096, 1e-8
Holder = tuple[dict[str, Any] | CellType, str]


def read(holder: Holder, unset: Any = _UNSET) -> Any:
    owner, name = holder
    try:
        return owner.cell_contents if isinstance(owner, CellType) else owner[name]
    except (KeyError, ValueError):
        return unset


def _write(holder: Holder, value: Any) -> None:
    owner, name = holder
    if isinstance(owner, CellType):
        owner.cell_contents = value
        if value is _UNSET:
            del owner.cell_contents
    elif value is _UNSET:
        owner.pop(name, None)
    else:
        owner[name] = value


def extend(holder: Holder, pieces: list[Any]) -> None:
    if pieces:
        _write(holder, growth.extend(read(holder, None), pieces))


class Snapshot:
    def __init__(self, holders: list[Holder]) -> None:
        self._before = [(each, read(each)) for each in holders]
        self._start = time.perf_counter()

    def restore(self) -> None:
        for holder, value in self._before:
            _write(holder, value)

    def has_function(self) -> bool:
        """One from before was not examined, and a new one must not outlast the run."""
        return any(callable(old) or callable(read(holder)) for holder, old in self._before)

    def was_costly(self) -> bool:
        copied = sum(
            old.size if isinstance(old, np.ndarray) else len(old)
            for holder, old in self._before
            if isinstance(old, np.ndarray | str) and read(holder) is not old
        )
        return copied > _FEW_ITEMS and time.perf_counter() - self._start < copied * _SECONDS_AN_ITEM


def _mentions(node: ast.AST) -> Iterator[ast.Name]:
    """In the order of evaluation, so far as the text shows it."""
    parts: Iterable[ast.AST] = ast.iter_child_nodes(node)
    match node:
        case ast.Name():
            yield node
        case ast.Assign(targets, value):
            parts = value, *targets
        case ast.AugAssign(ast.Name(name)):
            yield ast.Name(name, ast.Load())
        case ast.For(target, source, body):
            parts = source, target, *body
    for each in parts:
        yield from _mentions(each)


def read_first(definition: ast.FunctionDef) -> set[str]:
    contexts = {each.id: each.ctx for each in reversed([*_mentions(definition)])}
    return {name for name, context in contexts.items() if isinstance(context, ast.Load)}


def with_locals(definition: ast.FunctionDef, names: frozenset[str]) -> ast.FunctionDef:
    """The globals as locals. Should one be read before it is set, the run is abandoned."""
    definition = copy.copy(definition)
    fetched = [f"{n} = {MARK}names[{n!r}]" for n in sorted(names & read_first(definition))]
    body = []
    for node in definition.body:
        if isinstance(node, ast.Global):
            node = copy.copy(node)
            if not (rest := [each for each in node.names if each not in names]):
                continue
            node.names = rest
        body.append(node)
    definition.body = [*parsed("\n".join(fetched), definition), *body]
    return definition


def with_export(definition: ast.FunctionDef, names: frozenset[str]) -> ast.FunctionDef:
    """The locals given back to the module, on the way out."""
    text = f"try: pass\nfinally: {MARK}export({MARK}names, {MARK}locals(), {sorted(names)!r})"
    definition = copy.copy(definition)
    frame: Any = parsed(text, definition)
    frame[0].body, definition.body = definition.body, frame
    return definition


def export(module: dict[str, Any], values: dict[str, Any], names: list[str]) -> None:
    for name in names:
        if name in values:
            module[name] = values[name]

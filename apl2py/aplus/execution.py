"""Running text in a live A+ workspace: the session, ``⍎`` and ``$load``."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import Any

from aplrt import aplus
from aplrt.aplus.calling import Operator
from aplrt.aplus.control import Locals, values_in
from aplrt.aplus.display import show
from aplrt.aplus.values import NULL
from aplrt.aplus.workspace import KEY, Workspace
from aplrt.recursion import on_deep_stack, run_counted
from aplrt.values import Value

from .. import tree
from ..analysis import Analysis
from ..analysis.script import When
from ..diagnostics import Fault, located, unsupported
from ..emit import marks, modules
from ..sources import Source, from_file, from_text
from ..spaces import Form, Space
from ..translation import check_compiles
from ..tree import MODULE, OPERATOR_KINDS, Kind, Node, Variable
from . import syntax
from .definitions import defined
from .lexer import Entry, Lexer, Type
from .names import LENT, Names
from .program import command, is_silent, preamble
from .scripts import Statement, find_script, parsed
from .statements import Lowering, returned
from .survey import Survey

_RUN = "run"
# An entry with fewer tokens cannot nest deeply enough to need a larger stack.
_SHALLOW = 40
_MOST_KEPT = 2048
_compiled: dict[Any, CodeType] = {}


def _kind_of(value: Any) -> Kind:
    if isinstance(value, Operator):
        return OPERATOR_KINDS[value.operands - 1]
    return Kind.FUNCTION if callable(value) else Kind.ARRAY


def _body(names: Names, node: Node) -> tree.Block:
    if isinstance(node, syntax.Definition):
        return (defined(names, node, ()),)
    if isinstance(node, syntax.Command):
        return command(names, node)
    lowering = Lowering(names)
    lowering.can_return = True
    return lowering.block(node, None if is_silent(node) else returned) + lowering.remarks(math.inf)


def _translated(
    entry: Entry, context: str, kinds: dict[str, Kind], own: dict[str, Kind]
) -> CodeType:
    node = parsed(entry, context, kinds.get, own, guesses=False)
    assert node is not None
    names = Names(Survey([Statement(node, (), context)], is_live=True), None, {_RUN}, {})
    names.owner, names.lent = names.number(), tuple(own)
    body, given = _body(names, node), (Variable(names.owner, LENT),)
    run = tree.Definition(names.owner, Kind.FUNCTION, True, body, arguments=given)
    target = tree.Name(Variable(MODULE, _RUN), Kind.FUNCTION)
    statements = *preamble(names, {}), tree.assignment(target, run)
    program = tree.Program(statements, {MODULE: Space(MODULE, "#", Form.MODULE)}, "aplus")
    python = marks.draft(
        modules.body_of(Analysis(program, plan=[When.ALWAYS] * len(statements)))
    ).python
    check_compiles(python)
    return compile(python, "<a+>", "exec", dont_inherit=True)


def _kinds(entry: Entry, workspace: Workspace) -> Iterator[tuple[str, Kind]]:
    """A definition's own context may be another than the current one."""
    words = {token.value for token in entry.tokens if token.type is Type.NAME}
    contexts = {workspace.settings["cx"], *(w.rpartition(".")[0] for w in words if "." in w)}
    for name in sorted({w if "." in w else f"{c}.{w}" for w in words for c in contexts}):
        if (kind := _kind_of(workspace.peek(name))) is not Kind.ARRAY:
            yield name, kind


def _run(entry: Entry, workspace: Workspace, lent: Locals) -> Value:
    words = (entry.command or "").split()
    if words[:1] == ["load"] and words[1:]:
        try:
            load(words[1], workspace)
        except FileNotFoundError:
            raise unsupported(f"$load of the missing script {words[1]}", entry.span) from None
        return None
    own = {name: _kind_of(value) for name, value in values_in(lent).items()}
    context, kinds = workspace.settings["cx"], dict(_kinds(entry, workspace))
    key = entry.text, workspace.settings["mode"], context, *kinds.items(), None, *own.items()
    if (code := _compiled.get(key)) is None:
        translate = functools.partial(_translated, entry, context, kinds, own)
        code = translate() if len(entry.tokens) < _SHALLOW else on_deep_stack(translate)
        if len(_compiled) >= _MOST_KEPT:
            _compiled.clear()
        _compiled[key] = code
    names: dict[str, Any] = {KEY: workspace, "apl": aplus}
    exec(code, names)
    return run_counted(names[_RUN], (lent,))


def _results(source: Source, workspace: Workspace, lent: Locals) -> Iterator[Value]:
    lexer = Lexer(source.text)
    while not lexer.is_finished:
        try:
            entry = lexer.entry(workspace.settings["mode"])
            if entry.fault:
                raise entry.fault
            result = _run(entry, workspace, lent) if entry.tokens or entry.command else None
        except Fault as fault:
            raise located(fault, source) from None
        yield NULL if result is None else result


def run(source: Source, workspace: Workspace) -> None:
    """As the session does, showing each result."""
    for result in _results(source, workspace, Locals({})):
        exec(_SHOW, {KEY: workspace, "show": show, "result": result})


_SHOW = compile("show(result)", "<a+>", "exec")  # from a frame that leads to the workspace


def execute(text: str, workspace: Workspace, lent: Locals) -> Value:
    """The result of the last statement."""
    return [NULL, *_results(from_text(text, "⍎", "aplus"), workspace, lent)][-1]


def load(name: str, workspace: Workspace) -> str:
    """Run a script from the current folder or those in ``APATH``, and give its path."""
    folders = [Path(each) for each in ("", *os.environ.get("APATH", "").split(os.pathsep))]
    if (path := find_script(name, [*workspace.folders[-1:], *folders])) is None:
        raise FileNotFoundError(2, "No such file or directory")
    run_script(from_file(path, "aplus"), path.parent, workspace)
    return str(path)


def run_script(source: Source, folder: Path, workspace: Workspace) -> None:
    workspace.folders.append(folder)
    try:
        with workspace.keeping("cx", "mode"):
            run_counted(run, (source, workspace))
    finally:
        workspace.folders.pop()

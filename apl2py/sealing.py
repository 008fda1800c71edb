"""Live code that only gives a result, translated as a module of its own so that it is as quick.

Such code can be run again. After an error the live translation does that, and reports it.
"""

from __future__ import annotations

import contextvars
import itertools
import linecache
import weakref
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from aplrt import specialising
from aplrt.arrays.chance import UNSEEDED
from aplrt.calling import call
from aplrt.errors import APLError
from aplrt.naming import SPECIAL, python_name
from aplrt.recursion import on_deep_stack
from aplrt.scoping import Scope
from aplrt.settings import SYSTEM_VARIABLES, default_of
from aplrt.state import state
from aplrt.values import Value

from .analysis import Analysis
from .analysis.results import Outcome
from .diagnostics import Fault
from .dyalog.program import parse_workspace
from .dyalog.tokens import Token, Type
from .dyalog.workspace import Workspace
from .emit import modules
from .emit.access import SETTINGS
from .sources import Source, from_text
from .sources.folders import text_file

_COMPILED_IN = ("⎕IO", "⎕ML", "⎕CT", "⎕DIV", "⎕PP", "⎕PW")
_OPTIONS = tuple(SYSTEM_VARIABLES[name].option for name in _COMPILED_IN)
_HARMLESS = {*_COMPILED_IN, "⎕A", "⎕D", "⎕C", "⎕UCS", "⎕SIGNAL"}
DATA = (int, float, complex, str, np.ndarray, type(None))
_MOST_VERSIONS = 64
_numbers = itertools.count()
_is_rerunning = contextvars.ContextVar("rerunning", default=False)


class Definition(NamedTuple):
    """A function's source, as a script would have it."""

    name: str
    text: str
    names: tuple[str, ...]  # those that it leaves free
    tokens: tuple[Token, ...]


DefinitionOf = Callable[[str, Any, Scope], Definition | None]


def _number(value: float) -> str:
    return repr(value).upper().replace("-", "¯")


def _python(text: str, root: str, dialect: str) -> str | None:
    workspace = Workspace(Source("", "", dialect=dialect), False, ())
    workspace.load(text_file(from_text(text, dialect=dialect)))
    if (parsed := parse_workspace(workspace)).faults:
        return None
    analysis = Analysis(parsed.program)
    bindings = analysis.global_bindings.get(root, [])
    if len(bindings) != 1 or Outcome.SHY in analysis.results.of_calling(bindings[0]):
        return None
    return modules.module(analysis, workspace.top).python


def _module(definitions: list[Definition], scope: Scope) -> dict[str, Any] | None:
    """`None` if the first of them may do more than give a result."""
    settings, root = scope.module[SETTINGS], definitions[0].name
    tokens = [token for each in definitions for token in each.tokens]
    if any(each.type is Type.SYSTEM and each.text.upper() not in _HARMLESS for each in tokens):
        return None
    if any(each.text in ("#", "##") for each in tokens):  # the module has no namespace around it
        return None
    if settings.format_control != default_of("⎕FC", scope.dialect):
        return None
    if settings.random is not UNSEEDED and any(each.is_glyph("?") for each in tokens):
        return None
    given = zip(_COMPILED_IN, settings.options(_OPTIONS).values(), strict=True)
    lines = [f"{n}←{_number(value)}" for n, value in given if value != default_of(n, scope.dialect)]
    text = "\n".join([*lines, *(each.text for each in definitions)])
    try:
        if (python := on_deep_stack(_python, text, root, scope.dialect)) is None:
            return None
        file = f"<sealed {next(_numbers)}>"  # where specialising will look for its source
        linecache.cache[file] = len(python), None, python.splitlines(keepends=True), file
        names: dict[str, Any] = {"__name__": file}
        exec(compile(python, file, "exec", dont_inherit=True), names)
    except (Fault, APLError, SyntaxError):  # the last is for loops nested too deeply
        return None
    weakref.finalize(function := names[python_name(root)], linecache.cache.pop, file, None)
    return names if specialising.is_repeatable(function) else None


class _Version(NamedTuple):
    functions: dict[str, Any]  # the live ones that it stands for
    data: tuple[str, ...]
    settings: tuple[Any, ...]
    module: dict[str, Any] | None


def _settings(scope: Scope) -> tuple[Any, ...]:
    options = (*_OPTIONS, "format_control", "random")
    *values, random = scope.module[SETTINGS].options(options).values()
    return *values, random is UNSEEDED


class Sealed:
    """One function, and all that it calls, for the values that their names have now."""

    def __init__(self, root: Definition, definition_of: DefinitionOf) -> None:
        self._root, self._definition_of = root, definition_of
        self._version: _Version | None = None
        self._versions = 0

    def _made(self, scope: Scope) -> _Version:
        definitions: list[Any] = [self._root]
        functions, data = dict[str, Any](), dict[str, None]()
        for definition in filter(None, definitions):
            for name in (each for each in definition.names if each not in (*SPECIAL, *functions)):
                if isinstance(value := scope.peek(name), DATA):
                    data[name] = None
                    continue
                functions[name], found = value, self._definition_of(name, value, scope)
                definitions += [found] * (found != self._root)
        own = [each.name for each in definitions if each]
        is_whole = len({*own} - {*data}) == len(definitions)
        module = _module(definitions, scope) if is_whole else None
        return _Version(functions, tuple(data), _settings(scope), module)

    def _current(self, scope: Scope) -> _Version | None:
        if (version := self._version) and version.settings == _settings(scope):
            if all(scope.peek(name) is each for name, each in version.functions.items()):
                if all(isinstance(scope.peek(name), DATA) for name in version.data):
                    return version
        self._versions += 1
        self._version = self._made(scope) if self._versions <= _MOST_VERSIONS else None
        return self._version

    def run(
        self,
        scope: Scope,
        arguments: Iterable[Value],
        live: Callable[[], Value],
        finish: Callable[[Value], Value] = lambda result: result,
    ) -> Value:
        """`live` does the same work by the live translation, and also that of `finish`."""
        version = None if _is_rerunning.get() else self._current(scope)
        if version is None or (module := version.module) is None:
            return live()
        lent, before = {python_name(n): scope.peek(n) for n in version.data}, state.latest_error
        if any(module.get(name) is not None for name in lent):  # another thread is using it
            return live()
        module.update(lent)
        try:
            result = call(module[python_name(self._root.name)], *arguments)
            has_failed = callable(result)
        except APLError:
            state.latest_error, has_failed = before, True
        finally:
            module.update(dict.fromkeys(lent))  # or the workspace would have to copy to update
            lent.clear()
        if not has_failed:
            return finish(result)
        token = _is_rerunning.set(True)
        try:
            return live()
        finally:
            _is_rerunning.reset(token)

"""Running text in a live workspace: the session, ``⍎`` and ``⎕FX``.

Each statement is translated when it is reached, for the classes that its names have then.
A function is translated when it is called, and again if those classes have changed.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from types import CodeType, FunctionType
from typing import Any

import aplrt
from aplrt.calling import Derived, Function, call, parameters
from aplrt.dynamic import text_argument
from aplrt.errors import RankError
from aplrt.naming import NAME, SPECIAL, python_name
from aplrt.recursion import on_deep_stack, run_counted
from aplrt.scoping import Scope
from aplrt.settings import settings_of
from aplrt.state import state
from aplrt.values import Value, is_nested, items_of, text, to_array

from . import tree
from .analysis import Analysis
from .diagnostics import Fault, located
from .dyalog.headers import as_names
from .dyalog.lexer import Type, lines_of, tokenize
from .dyalog.outline import (
    Part,
    Tradfn,
    is_dfn_definition,
    is_empty,
    outline,
    tradfn_from,
)
from .dyalog.program import parse_live, tokens_in
from .emit import modules
from .emit.writer import SETTINGS
from .sources import Source, from_text
from .translation import check_compiles
from .tree import OPERATOR_KINDS, Kind

# Text shorter than this cannot nest deeply enough to need a larger stack.
_SHALLOW = 60


def kind_of(value: Any) -> Kind | None:
    if not callable(value):
        return None if value is None else Kind.ARRAY
    if isinstance(value, LateFunction):
        return value.kind
    if isinstance(value, aplrt.Hybrid):
        return Kind.HYBRID
    if getattr(value, "operands", 0) in (1, 2):
        return OPERATOR_KINDS[value.operands - 1]
    return (
        Kind.NILADIC if type(value) is FunctionType and parameters(value) == () else Kind.FUNCTION
    )


@dataclass
class Unit:
    """One statement, control structure or definition, with its translations so far."""

    source: Source
    part: Part
    names: tuple[str, ...] = field(init=False)
    has_dfn: bool = field(init=False)
    paths: list[str] = field(default_factory=list)  # the dotted names that have mattered
    compiled: dict[Any, CodeType] = field(default_factory=dict)

    def __post_init__(self) -> None:
        special = ("⍺", "⍵", "⍺⍺", "⍵⍵", "∇")
        tokens = list(tokens_in([self.part]))
        found = {t.text for t in tokens if t.type is Type.NAME or t.is_glyph(*special)}
        found |= {
            name
            for t in tokens
            if t.type is Type.STRING and NAME.fullmatch(name := t.string.strip())
        }
        if isinstance(self.part, Tradfn):
            header = self.part.header
            found -= {
                *header.inputs,
                *as_names(header.result),
                *(t.text for t in header.locals),
                *special,
            }
        self.has_dfn = any(token.is_group("{") for token in tokens)
        self.names = tuple(sorted(found))

    def run(self, scope: Scope, operand_kinds: tuple[Kind, ...] | None = None) -> Value:
        return FunctionType(self.code(scope, operand_kinds), scope.module)(scope, LateFunction)

    def code(self, scope: Scope, operand_kinds: tuple[Kind, ...] | None) -> CodeType:
        values = [scope[name] for name in self.names]
        lexical = (
            ()
            if scope.outer is None
            else tuple(scope.owner(n).outer is not None for n in self.names)
        )
        seen = _seen_by_tradfns(values) if self.has_dfn else frozenset()
        key = (*map(kind_of, values), lexical, scope.outer is None, operand_kinds, seen)
        if (code := self.compiled.get((key, self._member_kinds(scope)))) is None:
            translate = functools.partial(self._translate, scope, operand_kinds, seen)
            try:
                code = translate() if len(self.source.text) < _SHALLOW else on_deep_stack(translate)
            except Fault as fault:
                raise located(fault, self.source) from None
            self.compiled[key, self._member_kinds(scope)] = code
        for name in self.names:
            if name not in SPECIAL:
                scope.module.setdefault(python_name(name), None)
        return code

    def _member_kinds(self, scope: Scope) -> tuple[Kind | None, ...]:
        return tuple([kind_of(scope.find(path)) for path in self.paths])

    def _translate(
        self, scope: Scope, operand_kinds: tuple[Kind, ...] | None, seen: frozenset[str]
    ) -> CodeType:
        def environment(name: str) -> tuple[bool, Kind | None]:
            if "." in name and name not in self.paths:
                self.paths.append(name)
            return scope.owner(name).outer is not None, kind_of(scope.find(name))

        parsed = parse_live(
            self.source, self.part, environment, scope.outer is not None, operand_kinds
        )
        program = parsed.program
        if operand_kinds is None and parsed.faults:
            raise parsed.faults[0]
        if operand_kinds is not None:  # give the function itself, under no name
            (statement,) = program.body
            assert isinstance(statement, tree.Evaluate)
            value = (
                statement.value.value
                if isinstance(statement.value, tree.Assign)
                else statement.value
            )
            program = tree.Program((tree.Return(value),), program.file_name)
        python = modules.executable(Analysis(program, is_live=True, seen_by_callees=seen))
        check_compiles(python)
        made: dict[str, Any] = {}
        exec(compile(python, "<apl>", "exec"), made)
        return made[modules.RUN].__code__


def _seen_by_tradfns(values: list[Any]) -> frozenset[str]:
    """The names that the traditional functions among these, and those they call, leave free."""
    found: set[str] = set()
    pending = [value for value in values if isinstance(value, LateFunction) and not value.is_dfn]
    while pending:
        function = pending.pop()
        new = set(function.unit.names) - found
        found |= new
        called = (function.scope[name] for name in new)
        pending += [each for each in called if isinstance(each, LateFunction)]
    return frozenset(found)


@functools.lru_cache(maxsize=2048)
def _units(content: str, name: str) -> tuple[Unit, ...]:
    source = from_text(content, name)
    try:
        parts = outline(tokenize(source.text))
    except Fault as fault:
        raise located(fault, source) from None
    return tuple(Unit(source, part) for part in parts if not is_empty(part))


class LateFunction:
    """A function or operator that is kept as text until it is called."""

    def __init__(
        self,
        scope: Scope,
        content: str,
        name: str,
        kind: str,
        is_dfn: bool,
        source: tuple[str, ...],
    ) -> None:
        self.scope = scope if is_dfn else Scope(scope.module)
        self.__name__, self.kind, self.is_dfn, self.source = name, Kind[kind], is_dfn, source
        self.operands = OPERATOR_KINDS.index(self.kind) + 1 if self.kind in OPERATOR_KINDS else 0
        (self.unit,) = _units(content, name or "<dfn>")

    def __call__(self, *arguments: Any) -> Any:
        if self.operands:
            return Derived(self, arguments, self._apply_operator, self._apply_operator)
        return run_counted(self.uncounted, arguments)

    def uncounted(self, *arguments: Value) -> Value:
        function = self.unit.run(_prepared(self.scope), ())
        fits = len(arguments) == len(parameters(function) or ())
        if not (fits or getattr(function, "ambivalent", False)):
            return call(function, *arguments)
        uncounted: Any = getattr(function, "uncounted", function)
        return uncounted(*arguments)

    def _apply_operator(self, *given: Any) -> Value:
        operands = given[: self.operands]
        kinds = tuple(Kind.FUNCTION if callable(each) else Kind.ARRAY for each in operands)
        derived: Function = self.unit.run(_prepared(self.scope), kinds)(*operands)
        return run_counted(derived, given[self.operands :])


def _prepared(scope: Scope) -> Scope:
    if "apl" not in scope.module or SETTINGS not in scope.module:
        scope.module["apl"] = aplrt
        settings_of(scope.namespace())
    return scope


def _perform(unit: Unit, scope: Scope) -> None:
    settings = scope.module[SETTINGS]
    state.shy = False
    result = unit.run(scope)
    hidden, state.shy = state.shy, False
    if not hidden:
        aplrt.display(result, precision=settings.precision, width=settings.width)


def run_line(content: str, scope: Scope, name: str = "⍎") -> None:
    """Run text as the session does, displaying each result."""
    for unit in _units(content, name):
        _perform(unit, _prepared(scope))


def execute(content: str, scope: Scope) -> Value:
    """Run text, and return the result of its last statement."""
    units = _units(content, "⍎")
    for unit in units[:-1]:
        _perform(unit, _prepared(scope))
    return run_counted(units[-1].run, (_prepared(scope),)) if units else None


def _lines_to_fix(y: Value) -> list[str]:
    array = to_array(y)
    if array.ndim > 2 - is_nested(array):
        raise RankError("⎕FX needs a matrix or a vector of lines")
    if array.ndim == 2:
        return [text_argument(row) for row in array]
    if is_nested(array):
        return [text_argument(line) for line in items_of(array)]
    return from_text(text_argument(array)).text.split("\n")


def fix(y: Value, origin: int, scope: Scope) -> Value:
    lines = [line.rstrip() for line in _lines_to_fix(y)]
    while lines and lines[-1].strip().split("]")[-1].strip() in ("∇", "⍫"):
        lines.pop()
    if not lines or any("\n" in line or "\r" in line for line in lines):
        return origin
    lines[0] = lines[0].lstrip().removeprefix("∇")
    content = "\n".join(lines)
    try:
        parsed = lines_of(tokenize(content))
        first = parsed[0].tokens
        if is_dfn_definition(first) and not any(line.tokens for line in parsed[1:]):
            name, definition = first[0].text, content
        else:
            name, definition = tradfn_from(parsed).header.name, f"∇{content}\n∇"
    except Fault as fault:
        return fault.span.line - 1 + origin
    if kind_of(scope[name]) is Kind.ARRAY:
        return origin
    execute(definition, Scope(scope.module))
    return aplrt.shy(text(name))

"""Running text in a live workspace: the session and ``⍎``.

Each statement is translated when it is reached, for the classes that its names have then.
A function is translated when it is called, and again if those classes have changed.
"""

from __future__ import annotations

import dataclasses
import functools
from dataclasses import dataclass, field
from types import CodeType, FunctionType
from typing import Any

import aplrt
from aplrt.calling import Derived, Function, call, is_niladic, option_names, parameters
from aplrt.errors import NonceError
from aplrt.naming import NAME, SPECIAL, python_name
from aplrt.recursion import on_deep_stack, run_counted
from aplrt.scoping import Scope
from aplrt.settings import settings_of
from aplrt.state import state
from aplrt.values import Value

from . import tree
from .analysis import Analysis
from .diagnostics import Fault, located
from .dyalog.headers import as_names
from .dyalog.lexer import tokenize
from .dyalog.outline import (
    Part,
    Structure,
    Tradfn,
    is_empty,
    outline,
    tokens_in,
)
from .dyalog.program import parse_live
from .dyalog.tokens import Type
from .emit import modules
from .emit.access import SETTINGS
from .sealed_statements import SealedStatement, is_large, repeats, sealed_statement
from .sealing import Definition, Sealed
from .sources import Source, from_text
from .translation import check_compiles
from .tree import OPERATOR_KINDS, Kind

# Text shorter than this cannot nest deeply enough to need a larger stack.
_SHALLOW = 60
_OFTEN = 100  # calls, after which any function repays a second translation
SCRIPTS = ("namespace", "class", "interface")


def kind_of(value: Any) -> Kind | None:
    if not callable(value) or isinstance(value, type):
        return None if value is None else Kind.ARRAY
    if isinstance(value, LateFunction):
        return value.kind
    if isinstance(value, aplrt.Hybrid):
        return Kind.HYBRID
    if getattr(value, "operands", 0) in (1, 2):
        return OPERATOR_KINDS[value.operands - 1]
    return Kind.NILADIC if is_niladic(value) else Kind.FUNCTION


def _kind_at(scope: Scope, path: str) -> Kind | None:
    """The class of a name, which may be dotted; after ↑, of the function that ``⎕PATH`` finds."""
    if not path.startswith("↑"):
        return kind_of(scope.find(path))
    holder = aplrt.holder_on_path(path[1:], scope.namespace())
    return holder and kind_of(holder.__open__().peek(path[1:]))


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
        if isinstance(self.part, Structure) and self.part.clauses[0].opener.keyword in SCRIPTS:
            from .fixing import define_script

            define_script(self.source, self.part, scope)
            return None
        if operand_kinds is None and self._statement and self._statement.is_long(scope):
            return self._statement.run(scope, lambda: self._run_live(scope, None))
        return self._run_live(scope, operand_kinds)

    def _run_live(self, scope: Scope, operand_kinds: tuple[Kind, ...] | None) -> Value:
        return FunctionType(self.code(scope, operand_kinds), scope.module)(scope, LateFunction)

    @functools.cached_property
    def _statement(self) -> SealedStatement | None:
        return sealed_statement(self.source.text, self.part, _definition_of)

    def code(self, scope: Scope, operand_kinds: tuple[Kind, ...] | None) -> CodeType:
        values = [scope.peek(name) for name in self.names]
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
        return tuple([_kind_at(scope, path) for path in self.paths])

    def _translate(
        self, scope: Scope, operand_kinds: tuple[Kind, ...] | None, seen: frozenset[str]
    ) -> CodeType:
        def environment(name: str) -> tuple[bool, Kind | None]:
            if ("." in name or name.startswith("↑")) and name not in self.paths:
                self.paths.append(name)
            return scope.owner(name).outer is not None, _kind_at(scope, name)

        parsed = parse_live(
            self.source, self.part, environment, scope.outer is not None, operand_kinds
        )
        program = parsed.program
        if operand_kinds is None and parsed.faults:
            raise parsed.faults[0]
        if operand_kinds is not None:  # give the function itself, under no name
            (statement,) = program.body
            assert isinstance(statement, tree.Evaluate)
            value = statement.value
            value = value.value if isinstance(value, tree.Assign) else value
            if isinstance(value, tree.Definition):
                value = dataclasses.replace(value, name=self.source.name.removeprefix("<dfn>"))
            program = dataclasses.replace(program, body=(tree.Return(value),))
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
        called = (function.scope.peek(name) for name in new)
        pending += [each for each in called if isinstance(each, LateFunction)]
    return frozenset(found)


@functools.lru_cache(maxsize=2048)
def units(content: str, name: str, dialect: str = "dyalog") -> tuple[Unit, ...]:
    source = from_text(content, name, dialect)
    try:
        parts = outline(tokenize(source.text, dialect=dialect))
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
        if not is_dfn and scope.home().outer is not None:
            raise NonceError("a function cannot be added to a class or an instance")
        self.scope, self.content = scope if is_dfn else Scope(scope.module), content
        self.__name__, self.kind, self.is_dfn, self.source = name, Kind[kind], is_dfn, source
        self.operands = OPERATOR_KINDS.index(self.kind) + 1 if self.kind in OPERATOR_KINDS else 0
        self.is_niladic = self.kind is Kind.NILADIC
        self._calls = 0
        (self.unit,) = units(content, name or "<dfn>", scope.dialect)

    def __reduce__(self) -> tuple[Any, ...]:
        facts = self.content, self.__name__, self.kind.name, self.is_dfn, self.source
        return LateFunction, (Scope({}), *facts), {"scope": self.scope}

    @property
    def valence(self) -> int:
        header = self.unit.part.header if isinstance(self.unit.part, Tradfn) else None
        if header is None or header.left_is_optional:
            return -2
        return (header.left is not None) + (header.right is not None)

    def __call__(self, *arguments: Any) -> Any:
        if self.operands:
            return Derived(self, arguments, self._apply_operator, self._apply_operator)
        return run_counted(self.uncounted, arguments)

    def with_axis(self, axis: Value) -> Function:
        function: Function = self.scope.module["apl"].with_axis(
            self.unit.run(prepared(self.scope), ()), axis
        )
        return lambda *arguments: run_counted(function, arguments)

    @functools.cached_property
    def _sealed(self) -> Sealed | None:
        definition = _definition_of(self.__name__, self, self.scope)
        return definition and Sealed(definition, _definition_of)

    @functools.cached_property
    def _repeats(self) -> bool:
        return repeats(self.unit.part, self.__name__)

    def uncounted(self, *arguments: Value) -> Value:
        self._calls += 1
        is_long = self._calls > _OFTEN or self._repeats or any(map(is_large, arguments))
        if is_long and self._sealed:
            live = functools.partial(self._run_live, *arguments)
            return self._sealed.run(prepared(self.scope), arguments, live)
        return self._run_live(*arguments)

    def _run_live(self, *arguments: Value) -> Value:
        function = self.unit.run(prepared(self.scope), ())
        fits = len(arguments) == len(parameters(function) or ())
        if not (fits or getattr(function, "ambivalent", False)):
            return call(function, *arguments)
        uncounted: Any = getattr(function, "uncounted", function)
        try:
            return uncounted(*arguments)
        except aplrt.Branch as branch:  # the caller must not take it for its own
            raise NonceError(branch.message) from None

    def _apply_operator(self, *given: Any) -> Value:
        operands = given[: self.operands]
        kinds = tuple(Kind.FUNCTION if callable(each) else Kind.ARRAY for each in operands)
        derived: Function = self.unit.run(prepared(self.scope), kinds)(*operands)
        return run_counted(derived, given[self.operands :])


def _definition_of(name: str, value: Any, scope: Scope) -> Definition | None:
    """`None` unless it is a function of this namespace, that a script could give this name."""
    if not (isinstance(value, LateFunction) and NAME.fullmatch(name)):
        return None
    is_own = value.scope.module is scope.module and value.scope.outer is scope.outer is None
    if not is_own or not (value.is_dfn or value.__name__ == name):
        return None
    text = f"{name}←{value.content}" if value.is_dfn else value.content
    return Definition(name, text, value.unit.names, tuple(tokens_in([value.unit.part])))


def prepared(scope: Scope) -> Scope:
    if "apl" not in scope.module or SETTINGS not in scope.module:
        scope.module.setdefault("apl", aplrt)
        settings_of(scope.namespace())
    return scope


def perform(unit: Unit, scope: Scope) -> None:
    settings = scope.module[SETTINGS]
    state.shy = False
    result = unit.run(scope)
    hidden, state.shy = state.shy, False
    if not hidden:
        display = scope.module["apl"].display
        display(result, **settings.options(option_names(display)))


def run_line(content: str, scope: Scope, name: str = "⍎") -> None:
    """Run text as the session does, displaying each result."""
    for unit in units(content, name, scope.dialect):
        perform(unit, prepared(scope))


def execute(content: str, scope: Scope) -> Value:
    """Run text, and return the result of its last statement."""
    *earlier, last = units(content, "⍎", scope.dialect) or [None]
    for unit in filter(None, earlier):
        perform(unit, prepared(scope))
    return run_counted(last.run, (prepared(scope),)) if last else None

"""A function and all that it calls, compiled afresh and joined so that they call each other."""

from __future__ import annotations

import array
import ast
import builtins
import functools
import math
import statistics
import time
from collections.abc import Callable, Hashable
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NoReturn

import numpy as np

from ..arrays.growth import is_unshared
from ..calling import Function, ambivalent
from ..purity import RUNTIME, is_pure
from . import Miss, statements
from .kinds import MARK, Notes, kind_of
from .sources import codes_in, definition_of
from .survey import Chain, Impure, Survey, alias

_TICKS, _SLOW_TICK = 64, 2e-4  # loops whose turns take longer than this are working on arrays
_MOST_VERSIONS, _MOST_STRIKES = 24, 3
_BUILTINS = frozenset("abs bool float int len max min range tuple".split())
# An unseeded roll may be made again, since nothing can tell.
_ALSO_PURE = ("roll", "deal", "ambivalent", "monadic_operator", "operator", "declared")
_WRAPPERS = ("counted", "quick", "either_valence")


def _owned(*given: Any) -> Any:
    return given[0] if is_unshared(given) else given[0].copy()


def _items(value: Any) -> Any:
    """As `apl.items`, without a list of them all."""
    if kind_of(value).rank == 1 and value.dtype.kind != "b":
        return memoryview(value)
    return value if type(value) is str else RUNTIME.items(value)


def _growable(vector: Any) -> Any:
    return array.array(vector.dtype.char, vector.tobytes())


def _number(value: Any) -> None:
    """``+=`` would change an array in place, which could not be undone."""
    if not isinstance(value, int | float | np.number):
        raise Miss


def _unusual() -> NoReturn:
    raise ArithmeticError


_HELPERS: dict[str, Any] = {
    **{each.__name__: each for each in (type, int, float, str, len, abs)},
    **{name: getattr(math, name) for name in "floor ceil sqrt exp log sin cos tan pi".split()},
    **{
        "array": np.ndarray,
        "view": memoryview,
        "owned": _owned,
        "number": _number,
        "unusual": _unusual,
    },
    **{"items": _items, "growable": _growable, "settled": np.array},
}


class _Member:
    """What is known of one ``def``, for every function that is made from it."""

    def __init__(self, survey: Survey, code: CodeType) -> None:
        self.survey, self.code, self.notes = survey, code, Notes()
        self.is_hot, self.versions, self.strikes = survey.is_typed, 0, 0
        self.ticks: list[float] = []
        self._compiled: tuple[Hashable, CodeType] | None = None

    def miss(self, *details: Any) -> NoReturn:
        raise Miss(self.notes, *details)

    def tick(self) -> None:
        if len(ticks := self.ticks) < _TICKS:
            return ticks.append(time.perf_counter())
        if not self.strikes:
            if (
                statistics.median(b - a for a, b in zip(ticks, ticks[1:], strict=False))
                < _SLOW_TICK
            ):
                raise Miss(None)
            self.strikes = _MOST_STRIKES

    def compiled(self, is_hot: bool, bound: frozenset[str], data: set[str]) -> CodeType:
        if self._compiled and self._compiled[0] == (is_hot, bound, self.notes.changes):
            return self._compiled[1]
        definition = self.survey.definition
        if not self.survey.is_typed and is_hot:
            definition = statements.specialised(definition, self.notes, data)
        elif not is_hot or any(isinstance(each, ast.AugAssign) for each in ast.walk(definition)):
            definition = statements.watched(definition)
        used = {each.id for each in ast.walk(definition) if isinstance(each, ast.Name)}
        names = (
            {name for name in used if name.startswith(MARK)} | bound | set(self.code.co_freevars)
        )
        outer: Any = ast.parse(f"def _({', '.join(sorted(names))}):\n def {MARK}(): pass")
        outer.body[0].name = self.code.co_qualname.partition(".")[0].replace("<lambda>", MARK * 2)
        inner = outer.body[0].body[0]
        inner.args, inner.body = definition.args, definition.body
        inner.lineno = inner.end_lineno = definition.lineno
        made = compile(outer, self.code.co_filename, "exec", dont_inherit=True)
        code = next(each for each in codes_in(made) if each.co_name == MARK)
        code = code.replace(co_name=self.code.co_name, co_qualname=self.code.co_qualname)
        self._compiled = (is_hot, bound, self.notes.changes), code
        return code


_members: dict[int, tuple[CodeType, _Member | None]] = {}


def _member(function: FunctionType) -> _Member:
    code = function.__code__
    if id(code) not in _members:
        _members[id(code)] = code, None
        if function.__globals__.get("apl") is RUNTIME and (definition := definition_of(function)):
            _members[id(code)] = code, _Member(Survey(definition), code)
    if (member := _members[id(code)][1]) is None:
        raise Impure
    return member


def _unwrapped(function: Any) -> tuple[FunctionType, bool]:
    """Without the runtime's decorators, and whether its left argument is optional."""
    is_ambivalent = getattr(function, "ambivalent", False)
    while type(function) is FunctionType and function.__code__.co_name in _WRAPPERS:
        if not function.__globals__["__name__"].startswith(f"{RUNTIME.__name__}."):
            break
        function = function.__dict__["__wrapped__"]
    if type(function) is not FunctionType:
        raise Impure
    return function, is_ambivalent


def _contents(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


class Unit:
    def __init__(self, function: Function) -> None:
        self._root = _member(_unwrapped(function)[0])
        self._notes: dict[int, Notes] = {}  # by the identity of a compiled code
        self._relied_on: list[tuple[Callable[[], Any], Any]] = []
        self._cells: dict[FunctionType, CellType] = {}
        self.recurses = False
        if self._root.strikes >= _MOST_STRIKES or self._root.versions > _MOST_VERSIONS:
            raise Impure
        self.function: Function = self._linked(function).cell_contents

    def is_current(self) -> bool:
        for read, value in self._relied_on:
            if read() is not value:
                return False
        return self._root.strikes < _MOST_STRIKES

    def _resolved(self, function: FunctionType, chain: Chain) -> Any:
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        name, *members = chain
        read: Callable[[], Any] = functools.partial(function.__globals__.get, name)
        if name in cells:
            read = functools.partial(_contents, cells[name])
        elif name in _BUILTINS and name not in function.__globals__:
            return getattr(builtins, name)
        elif name not in function.__globals__ or name == "range":
            raise Impure
        for member in members:
            if not isinstance(holder := read(), ModuleType):
                raise Impure
            read = functools.partial(getattr, holder, member, None)
        if name != "apl" and (members or callable(read())):
            self._relied_on.append((read, read()))
        return read()

    def _linked(self, wrapped: Function) -> CellType:
        function, is_ambivalent = _unwrapped(wrapped)
        if function in self._cells:
            self.recurses = True
            return self._cells[function]
        own, member = self._cells.setdefault(function, CellType()), _member(function)
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        bound, data = dict[str, CellType](), set[str]()
        for chain in member.survey.chains:
            value = self._resolved(function, chain)
            is_library = chain[0] in _BUILTINS and value is getattr(builtins, chain[0])
            is_library |= member.survey.is_typed and chain[0] in ("math", "np") and len(chain) == 2
            if chain[0] == "apl":
                if callable(value) and not (is_pure(value) or chain[1] in _ALSO_PURE):
                    raise Impure
            elif callable(value) and not (is_library or is_pure(value)):
                bound[alias(chain)] = self._linked(value)
            elif callable(value) or chain[1:]:
                bound[alias(chain)] = CellType(value)
            else:
                data.add(chain[0])
        code = member.compiled(self._root.is_hot, frozenset(bound), data)
        self._notes.update(dict.fromkeys(map(id, codes_in(code)), member.notes))
        helpers = _HELPERS | {
            "miss": member.miss,
            "tick": int if self._root.is_hot else self._root.tick,
        }

        def cell_for(name: str) -> CellType:
            if name in bound or name in cells:
                return bound[name] if name in bound else cells[name]
            name = name.removeprefix(MARK)
            return CellType(
                helpers[name] if name in helpers else getattr(RUNTIME, name.removeprefix("apl_"))
            )

        made = FunctionType(
            code, function.__globals__, closure=tuple(map(cell_for, code.co_freevars))
        )
        own.cell_contents = ambivalent(made) if is_ambivalent else made
        return own

    def strike(self) -> None:
        self._root.strikes += 1

    def learn(self, miss: Miss) -> None:
        """Note the value that did not fit, and every variable of the calls that were under way."""
        self._root.is_hot = True
        self._root.versions += 1
        match miss.args:
            case ():
                self._root.strikes = _MOST_STRIKES
            case Notes() as notes, place:
                notes.doubt(place)
            case Notes() as notes, place, value:
                notes.widen(place, kind_of(value))
        traceback = miss.__traceback__
        while traceback:
            frame, traceback = traceback.tb_frame, traceback.tb_next
            if known := self._notes.get(id(frame.f_code)):
                for name, value in frame.f_locals.items():
                    if not name.startswith(MARK) or name.startswith(f"{MARK}outer_"):
                        known.widen((frame.f_code.co_name, name), kind_of(value))


def linked(function: Function) -> Unit | None:
    """`None` if it may act, has no source, or has not repaid the trouble."""
    try:
        return Unit(function)
    except (Impure, RecursionError):
        return None

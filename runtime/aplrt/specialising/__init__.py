"""Loops and recursion over single numbers, recompiled for the types that they meet.

Only a function that does nothing but assign and give a result is recompiled whole. Its quick
version can therefore be abandoned at any point, on overflow or an unforeseen type, and begun again.
"""

from __future__ import annotations

import collections
import functools
import sys
from collections.abc import Sequence
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any

from ..calling import Either, Function, innermost
from ..errors import APLError, LimitError
from ..values import Value, normalize
from .dialects import BY_RUNTIME, DYALOG, Dialect

if TYPE_CHECKING:
    from .linking import Unit

_MANY = 500
_PLAIN = frozenset({int, float, str, type(None)})
# The calls that make a function with a signature worth rewriting.
STEPS = ("add", "subtract", "multiply", "divide", "formula", "holds", "index", "match", "update")
# Module texts that `exec` may have been given, and that are therefore in no file.
TEXTS: collections.deque[str] = collections.deque(maxlen=64)


class Miss(BaseException):
    """Leaves a quick version. Its arguments are a function's notes, a place and a value."""


def dialect_of(function: Function) -> Dialect | None:
    """That of the runtime which its module calls."""
    runtime = getattr(innermost(function), "__globals__", {}).get("apl")
    return BY_RUNTIME.get(runtime.__name__) if isinstance(runtime, ModuleType) else None


def operand_in(argument: Function) -> Function:
    """The function that was given to a defined operator."""
    return argument.original or argument if isinstance(argument, Either) else argument


def _normalized(arguments: tuple[Value, ...]) -> tuple[Value, ...]:
    """Or each use of a list would convert it afresh."""
    try:
        return tuple([e if e is None or callable(e) else normalize(e) for e in arguments])
    except APLError:  # which is for its first use to report
        return arguments


class Runner:
    """`general` takes a function and a tuple of arguments. `deep` calls on a larger stack."""

    def __init__(self, function: Function, general: Function, deep: Function | None = None) -> None:
        self.function, self.general, self.deep = function, general, deep
        self.plain = function  # what the general path calls
        self.drive: Function | None = None  # makes the calls, in place of one with the arguments
        self.is_observed = False
        self.is_off = 0  # the calls under way that take the general path, and 1 for giving up
        self._unit: Unit | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Runner, (self.function, self.general, self.deep)

    @functools.cached_property
    def _dialect(self) -> Dialect:
        return dialect_of(self.function) or DYALOG

    def _current(self, operands: Sequence[Function]) -> Unit | None:
        if (unit := self._unit) and unit.is_current() and (not operands or unit.takes(operands)):
            return unit
        from .linking import linked

        unit = self._unit = linked(
            self.function, self.drive is not None, operands, self.is_observed
        )
        if unit is None:
            from .sites import with_quick_sites

            # Other operands may serve another time.
            self.is_off, self.plain = self.is_off + (not operands), with_quick_sites(self.function)
        return unit

    def run(self, arguments: tuple[Value, ...], is_deep: bool = False) -> Value:
        operands: Sequence[Function] = ()
        if not _PLAIN.issuperset(map(type, arguments)):
            if any(map(callable, arguments)):
                operands = [operand_in(each) for each in arguments if callable(each)]
                is_plain = all(type(each) is FunctionType for each in operands)
                if self._dialect.has_function_values or not is_plain:
                    return self._generally(arguments)
            arguments = _normalized(arguments) if self._dialect.has_common_arrays else arguments
        while unit := self._current(operands):
            given = tuple(unit.with_quick_operands(arguments)) if operands else arguments
            try:
                if unit.assigns:
                    given = (unit.function,) if self.drive else given
                    return unit.undoably(self.drive or unit.function, *given)
                return self.drive(unit.function) if self.drive else unit.function(*given)
            except Miss as miss:
                unit.learn(miss)
                self._unit = None
                continue
            except (RecursionError, LimitError):
                if is_deep and unit.recurses:
                    raise
                goes_deeper = self.deep is not None and not (is_deep or unit.has_tail_calls)
            except APLError:
                if not unit.assigns:
                    raise
                goes_deeper = False  # the general path leaves the names as they are at the error
            except Exception:  # an index out of range, say: the general path has APL's answer
                unit.strike()
                self._unit, goes_deeper = None, False
            if goes_deeper and self.deep is not None:
                return self.deep(self.run, arguments, True)
            break
        return self._generally(arguments)

    def _generally(self, arguments: tuple[Value, ...]) -> Value:
        self.is_off += 1
        try:
            return self.general(self.plain, arguments)
        finally:
            self.is_off -= 1


def leave_quick_version() -> None:
    """For what may act after all, as indexing an instance does."""
    frame: Any = sys._getframe(1)
    while frame and frame.f_code is not Runner._generally.__code__:
        if frame.f_code is Runner.run.__code__:
            raise Miss
        frame = frame.f_back


def _spread(function: Function, arguments: tuple[Value, ...]) -> Value:
    return function(*arguments)


def many_calls(
    function: Function, count: float, drive: Function, is_observed: bool = False
) -> Value:
    """`drive` only calls a function, `count` times on a few numbers. It may get tuples back.

    `is_observed` says that it may also read outer names between the calls.
    """
    if count < _MANY or type(function) is not FunctionType:
        return drive(function)
    from ..recursion import on_deep_stack  # which imports this module

    runner = Runner(function, lambda plain, _: drive(plain), on_deep_stack)
    runner.drive, runner.is_observed = drive, is_observed
    return runner.run(())


def is_repeatable(function: Function) -> bool:
    """Whether nothing could tell that it had been called an extra time."""
    from ..purity import is_pure
    from .linking import linked

    return is_pure(function) or bool((unit := linked(function, False)) and not unit.assigns)


def specialised(function: Function) -> Function:
    """Speed up a function's loops over single numbers. Its results are the same without this.

    >>> specialised(lambda y: y)(3)
    3
    """
    runner = Runner(function, _spread)

    @functools.wraps(function)
    def quick(*arguments: Value, **named: Value) -> Value:
        if runner.is_off or named:
            return runner.plain(*arguments, **named)
        return runner.run(arguments)

    return quick

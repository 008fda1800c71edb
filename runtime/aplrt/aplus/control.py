"""What control statements, signals and executed text need."""

from __future__ import annotations

import contextlib
import importlib
import os
import sys
import time
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any, NoReturn

from ..calling import value_of
from ..errors import APLError, NonceError, numbered_error
from ..naming import apl_name
from ..values import Value
from .boxes import enclose, strand
from .display import echo, text_of
from .errors import VALENCE, ExecutionFailed, Signal, code_and_name, error, is_refusal, require
from .search import member
from .values import array_of, is_null, is_symbolic, names_in, normalize, wholes
from .workspace import current


def _number(value: Value) -> int:
    with contextlib.suppress(APLError):
        if (array := wholes(value)).size == 1:
            return array.item()
    array_of(value)
    raise error("domain", "one whole number is needed")


def holds(condition: Value) -> bool:
    """The test of ``if`` or ``while``: one whole number, which holds unless it is 0."""
    return (condition if type(condition) is int else _number(condition)) != 0


def is_case(target: Value, values: Value) -> bool:
    """The test of ``case``: whether any of the target is among the values."""
    return bool(array_of(member(target, values)).any())


def repetitions(count: Value) -> int:
    """How many times ``n do …`` runs, which is what its counter ends at."""
    return max(0, _number(count))


def times(count: Value, descending: bool = False) -> range:
    """``n do …``: the numbers from 0 up to n, or back down."""
    return range(_number(count))[:: -1 if descending else 1]


class _Left(APLError):
    """A Result on its way out of protected execution."""

    value: Value


def leave(value: Value) -> NoReturn:
    """``←y`` inside a monadic ``do``, which it ends."""
    signal = _Left()
    signal.value = value
    raise signal


def success(value: Value) -> Value:
    """The result of a monadic ``do`` that met no error."""
    return strand(0, value)


def failure() -> Value:
    """In an ``except`` clause, the result of a monadic ``do``: the error's code and name."""
    caught = sys.exception()
    if isinstance(caught, _Left):
        return success(caught.value)
    assert caught is not None
    if not current().settings["Gf"] or is_refusal(caught):
        raise caught
    return strand(*code_and_name(caught))


def signal(y: Value) -> NoReturn:
    """``↑y``: raise an error with this text, or with the name of this symbol."""
    array = array_of(y)
    require(array.dtype.kind == "U" or (array.size and is_symbolic(array)), "domain")
    raise Signal(text_of(array) if array.dtype.kind == "U" else names_in(array)[0])


def stop(y: Value) -> Value:
    """``^y``: y, which is printed if ``$stop`` is 2. Nothing can suspend, so 1 is an error."""
    setting = current().settings["stop"]
    require(setting != 1, "nonce", "$stop 1 is not supported")
    return echo(y) if setting else normalize(y)


def fail(number: int, message: str) -> NoReturn:
    """Raise the error that a statement gives whenever it is reached."""
    raise error("valence", message) if number == VALENCE else numbered_error(number, message)


def clock() -> tuple[float, ...]:
    """Where ``time …`` starts."""
    return *os.times()[:2], time.perf_counter()


def time_since(start: tuple[float, ...]) -> Value:
    """The result of ``time …``: the user, system and elapsed milliseconds."""
    return array_of([round(1000 * (now - then)) for now, then in zip(clock(), start, strict=True)])


class Locals:
    """A function's own variables, as attributes for the text that it executes."""

    def __init__(self, cells: dict[str, CellType]) -> None:
        vars(self)["__cells__"] = cells

    def __getattr__(self, identifier: str) -> Value:
        name = apl_name(identifier)
        return value_of(self.__cells__[name].cell_contents, name)

    def __setattr__(self, identifier: str, value: Value) -> None:
        self.__cells__[apl_name(identifier)].cell_contents = value


def values_in(own: Locals) -> dict[str, Value]:
    return {name: cell.cell_contents for name, cell in own.__cells__.items()}


def lent(reader: Any, *names: str) -> Locals:
    """What ``⍎`` is given of a function's locals. `reader` is a lambda that lists them."""
    cells = reader.__closure__
    places = FunctionType(reader.__code__, {}, closure=tuple(map(CellType, range(len(cells)))))()
    return Locals({name: cells[at] for name, at in zip(names, places, strict=True)})


def translator() -> Any:
    if __package__ != "aplrt.aplus":
        raise NonceError("running text as A+ is not supported in a vendored package")
    try:
        return importlib.import_module("apl2py.aplus.execution")
    except ImportError as missing:
        raise NonceError(
            f"running text as A+ is not supported without the translator: {missing}"
        ) from missing


def execute(y: Value, *, names: Locals | None = None) -> Value:
    """``⍎y``: translate the text and run it, with the local `names` in view."""
    source = text_of(y)
    require(array_of(y).ndim <= 1, "rank")
    try:
        return translator().execute(source, current(), names or Locals({}))
    except APLError as cause:
        if is_refusal(cause) or isinstance(cause, Signal):
            raise
        raise ExecutionFailed(
            f"in executed text: {cause.name}: {cause.message}".removesuffix(": ")
        ) from cause


def execute_in(x: Value, y: Value, *, names: Locals | None = None) -> Value:
    """``x⍎y``: execute in the context x. With a number, give a box or an error's code."""
    which, workspace = array_of(x), current()
    if which.dtype.kind == "O" and not is_null(which):
        with workspace.keeping("cx"):
            workspace.settings["cx"] = names_in(which)[0]
            return execute(y, names=names)
    wholes(which), text_of(y)
    try:
        return enclose(execute(y, names=names))
    except (ExecutionFailed, Signal) as caught:
        if not workspace.settings["Gf"]:
            raise
        return code_and_name(caught)[0]


def executing_with(names: Locals) -> Callable[..., Value]:
    """``⍎`` as an operand, with the local names that it can see."""

    def executing(*arguments: Value) -> Value:
        require(len(arguments) in (1, 2), "valence")
        return (execute, execute_in)[len(arguments) - 1](*arguments, names=names)

    return executing

"""APL's errors as Python exceptions."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from .state import state

P = ParamSpec("P")
T = TypeVar("T")

EVENT_MESSAGES = {
    1: "WS FULL",
    2: "SYNTAX ERROR",
    3: "INDEX ERROR",
    4: "RANK ERROR",
    5: "LENGTH ERROR",
    6: "VALUE ERROR",
    7: "FORMAT ERROR",
    10: "LIMIT ERROR",
    11: "DOMAIN ERROR",
    12: "HOLD ERROR",
    16: "NONCE ERROR",
    18: "FILE TIE ERROR",
    19: "FILE ACCESS ERROR",
    20: "FILE INDEX ERROR",
    21: "FILE FULL",
    22: "FILE NAME ERROR",
    23: "FILE DAMAGED",
    24: "FILE TIED",
    25: "FILE TIED REMOTELY",
    26: "FILE SYSTEM ERROR",
    28: "FILE SYSTEM NOT AVAILABLE",
    30: "FILE SYSTEM TIES USED UP",
    31: "FILE TIE QUOTA USED UP",
    32: "FILE NAME QUOTA USED UP",
    34: "FILE SYSTEM NO SPACE",
    38: "FILE COMPONENT DAMAGED",
    72: "NO PIPES",
    76: "PROCESSOR TABLE FULL",
    84: "TRAP ERROR",
    90: "EXCEPTION",
    92: "TRANSLATION ERROR",
    99: "INTERNAL ERROR",
    1003: "INTERRUPT",
    1005: "EOF INTERRUPT",
    1006: "TIMEOUT",
    1007: "RESIZE",
    1008: "DEADLOCK",
}


class APLError(Exception):
    """An APL error, with its ``name`` ("LENGTH ERROR"), ``number`` (5) and ``message``."""

    name = "ERROR"
    number = 0
    is_signalled = False
    location = ""  # for a fault in source text: the file, the line and a caret

    def __init__(self, message: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.details: dict[str, Any] = {}  # further members of ⎕DMX
        state.latest_error = self

    def __str__(self) -> str:
        from .locations import whereabouts  # slow to import

        summary = f"{self.name}: {self.message}" if self.message else self.name
        place = self.location or whereabouts(self.__traceback__)
        return f"{summary}\n{place}" if place else summary


class WorkspaceFull(APLError):
    name, number = "WS FULL", 1


class APLSyntaxError(APLError):
    name, number = "SYNTAX ERROR", 2


class APLIndexError(APLError):
    name, number = "INDEX ERROR", 3


class RankError(APLError):
    name, number = "RANK ERROR", 4


class LengthError(APLError):
    name, number = "LENGTH ERROR", 5


class APLValueError(APLError):
    name, number = "VALUE ERROR", 6


class MissingMember(APLValueError, AttributeError):  # type: ignore[misc]
    """Also an `AttributeError`, so that `hasattr` works on a namespace."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message)
        self.obj = APLValueError  # or Python would put the attribute's name in `name`


class LimitError(APLError):
    name, number = "LIMIT ERROR", 10


class DomainError(APLError):
    name, number = "DOMAIN ERROR", 11


class NonceError(APLError):
    """The program uses something that apl2py does not support."""

    name, number = "NONCE ERROR", 16


ERROR_CLASSES: dict[int, type[APLError]] = {kind.number: kind for kind in APLError.__subclasses__()}


def numbered_error(number: int, message: str = "") -> APLError:
    """The error for an event number: of its own class, if it has one."""
    error = ERROR_CLASSES.get(number, APLError)(message)
    error.number = number
    error.name = EVENT_MESSAGES.get(number, f"ERROR {number}")
    return error


def library(name: str, purpose: str) -> Any:
    """A package beyond NumPy, loaded on first use."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise NonceError(
            f"the {name} package is needed for {purpose}: pip install {name}"
        ) from None


def within_limits(function: Callable[P, T]) -> Callable[P, T]:
    """Report exhausted memory or stack as APL does, so that it can be trapped."""

    @functools.wraps(function)
    def guarded(*args: P.args, **options: P.kwargs) -> T:
        try:
            return function(*args, **options)
        except MemoryError:
            raise WorkspaceFull("not enough memory") from None
        except RecursionError:
            raise LimitError("nested too deeply") from None

    return guarded

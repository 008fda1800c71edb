"""``⍎`` and ``⎕FX``: the only part of the runtime that needs the translator."""

from __future__ import annotations

import re
from types import ModuleType

from .errors import DomainError, NonceError, RankError
from .scoping import Scope
from .values import Value, string_of, to_array, vector

_INTEGERS = re.compile(r" *(?:¯?[0-9]{1,18}(?: +|$))+")


class Branch(NonceError):
    """A ``→`` inside executed text, on its way to the function that it redirects."""

    def __init__(self, line: int) -> None:
        super().__init__("a branch inside ⍎, where none was expected")
        self.line = line


def branch(line: int | None) -> None:
    """``→`` in executed text: leave it, for the function that executed it to go to the line.

    >>> branch(None)
    """
    if line is not None:
        raise Branch(line)


def translator() -> ModuleType:
    try:
        from apl2py import execution
    except ImportError as error:
        raise NonceError(f"running text as APL needs the translator: {error}") from error
    return execution


def text_argument(y: Value) -> str:
    array = to_array(y)
    if array.ndim > 1:
        raise RankError("a character vector is needed")
    if array.dtype.kind != "U" and array.size:
        raise DomainError("a character vector is needed")
    return string_of(array) if array.size else ""


def execute(y: Value, *, scope: Scope | None = None) -> Value:
    """``⍎Y``: translate the text and run it, with the names of `scope` in view.

    >>> execute("+/⍳4")
    10
    """
    source = text_argument(y)
    if _INTEGERS.fullmatch(source):
        numbers = [int(number) for number in source.replace("¯", "-").split()]
        return vector(*numbers) if len(numbers) > 1 else numbers[0]
    return translator().execute(source, scope or Scope({}))


def execute_line(y: Value, *, scope: Scope) -> int | None:
    """``⍎Y`` as a whole statement: show its result, and return the line if it branches.

    >>> execute_line("→7", scope=Scope({}))
    7
    """
    try:
        translator().run_line(text_argument(y), scope)
    except Branch as branch:
        return branch.line
    return None


def fix(y: Value, *, origin: int = 1, scope: Scope | None = None) -> Value:
    """``⎕FX Y``: define a function from its lines. Gives its name, or the first bad line's index.

    >>> fix(["r←double y", "r←2×y"])
    'double'
    """
    return translator().fix(y, origin, scope or Scope({}))

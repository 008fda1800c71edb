"""``⍎``, ``⎕FX``, ``⎕FIX`` and ``⎕CY``: the only part of the runtime that needs the translator."""

from __future__ import annotations

import importlib
from typing import Any

from .arguments import text_argument
from .calling import ambivalent, value_of
from .errors import NonceError
from .naming import NAME
from .scoping import Scope
from .state import state
from .system.numerals import number_in
from .values import Value, vector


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


def _translator(module: str = "execution") -> Any:
    if __package__ != "aplrt":  # the translator's code would run on another copy of the runtime
        raise NonceError("running text as APL needs the translator, which a vendored package lacks")
    try:
        return importlib.import_module(f"apl2py.{module}")
    except ImportError as error:
        raise NonceError(f"running text as APL needs the translator: {error}") from error


def execute(y: Value, *, scope: Scope | None = None) -> Value:
    """``⍎Y``: translate the text and run it, with the names of `scope` in view.

    >>> execute("+/⍳4")
    10
    """
    if (number := number_in(source := text_argument(y))) is not None:
        return number
    numbers = [number_in(word) for word in source.split(" ") if word]
    if numbers and None not in numbers:
        return vector(*numbers) if numbers[1:] else numbers[0]
    if NAME.fullmatch(name := source.strip()) and scope is not None:
        if not callable(value := scope[name]) and value is not None:
            return value_of(value)
    return _translator().execute(source, scope.for_text() if scope else Scope({}))


def execute_in(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X⍎Y``: run the text in namespace X, or in each of an array of them.

    >>> from aplrt import namespace
    >>> execute_in(namespace({"age": 41}), "age+1")
    42
    """
    from .namespaces import distributed, resolve  # slow to import

    here, source = scope or Scope({}), text_argument(y)
    if isinstance(x, str) and not x:
        return execute(source, scope=here)
    return distributed(
        resolve(x, scope=here), lambda space: execute(source, scope=here.moved_to(space))
    )


def late_statement(source: str, *, scope: Scope) -> Value:
    """A statement that can be translated only once its names have values. Unlike ``⍎``, it makes
    what it assigns local to its dfn.

    >>> late_statement("1+1", scope=Scope({}))
    2
    """
    return _translator().execute(source, scope)


def late_assignment(source: str, *, scope: Scope) -> None:
    """A `late_statement` that only assigns.

    >>> late_assignment("x←2", scope=(scope := Scope({})))
    >>> scope["x"]
    2
    """
    late_statement(source, scope=scope)
    state.shy = False


def execute_line(y: Value, *, scope: Scope) -> int | None:
    """``⍎Y`` as a whole statement: show its result, and return the line if it branches.

    >>> execute_line("→7", scope=Scope({}))
    7
    """
    try:
        _translator().run_line(text_argument(y), scope)
    except Branch as branch:
        return branch.line
    return None


def fix(y: Value, *, origin: int = 1, scope: Scope | None = None) -> Value:
    """``⎕FX Y``: define a function from its lines. Gives its name, or the first bad line's index.

    >>> fix(["r←double y", "r←2×y"])
    'double'
    """
    return _translator("fixing").fix(y, origin, scope or Scope({}))


@ambivalent
def fix_script(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕FIX Y``: define a namespace or class from its script. With X of 2, several things.

    >>> fix_script([":Namespace rates", "vat←0.2", ":EndNamespace"]).vat
    0.2
    """
    return _translator("fixing").fix_script(x, y, scope or Scope({}))


@ambivalent
def copy_workspace(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕CY Y``: copy the names X, or all, from the source of the workspace Y.

    >>> with open("rates.apl", "w", encoding="utf-8") as file:
    ...     _ = file.write("vat←0.2")
    >>> _ = copy_workspace("vat", "rates", scope=(scope := Scope({})))
    >>> scope["vat"]
    0.2
    """
    return _translator("fixing").copy_workspace(x, y, scope or Scope({}))

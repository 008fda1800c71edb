"""Faults and limits found while translating, and how they are shown."""

from __future__ import annotations

from dataclasses import dataclass

from aplrt.errors import APLError, numbered_error

from .sources import Source
from .sources.dialects import advice
from .tree import Span, Variable

SYNTAX, VALUE, LIMIT, DOMAIN, NONCE = 2, 6, 10, 11, 16

# A longer line is shown only around the fault.
_EXCERPT = 100


class Fault(Exception):
    """Raised inside the translator; `located` makes it the error that users see."""

    def __init__(self, message: str, span: Span, number: int = SYNTAX) -> None:
        super().__init__(message)
        self.message, self.span, self.number = message, span, number


class Unfinished(Fault):
    """Something is still open where the text ends."""


class StrayCharacter(Fault):
    pass


def unsupported(what: str, span: Span) -> Fault:
    return Fault(f"{what} is not supported", span, NONCE)


@dataclass(frozen=True)
class Finding:
    """Something in the source that needs attention, but does not stop the translation."""

    category: str  # "unsupported", "error", "undefined" or "dynamic"
    message: str
    span: Span


@dataclass(frozen=True)
class Function:
    """A function or operator that a namespace defines, with what was found in it."""

    variable: Variable
    span: Span
    findings: tuple[Finding, ...]


def located(fault: Fault, source: Source) -> APLError:
    dialect, (source, line), column = (
        source.dialect,
        source.place(fault.span.line),
        fault.span.column,
    )
    error = numbered_error(
        fault.number,
        fault.message + (advice(source.text, dialect) if fault.number == SYNTAX else ""),
    )
    lines = source.text.split("\n")
    start = max(0, column - _EXCERPT)
    shown = lines[line - 1][start : column + _EXCERPT] if 0 < line <= len(lines) else ""
    caret = " " * (column - 1 - start) + "^"
    shown = "".join(character if character.isprintable() else " " for character in shown)
    error.location = f"{source.name}:{line}:{column}\n    {shown}\n    {caret}"
    return error

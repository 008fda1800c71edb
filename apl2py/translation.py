"""Source text to a module's text, through every stage."""

from __future__ import annotations

from dataclasses import dataclass

from aplrt.errors import APLError, DomainError, NonceError
from aplrt.recursion import on_deep_stack

from . import tree
from .analysis import Analysis
from .diagnostics import LIMIT, Fault, Finding, located
from .dyalog.program import parse_file
from .emit import modules
from .sources import Source, from_text

DIALECTS = ("dyalog", "apl2", "aplus")


@dataclass(frozen=True)
class Translation:
    python: str
    program: tree.Program
    findings: list[Finding]
    errors: list[APLError]  # the syntax errors that `keep_going` passed over


def check_dialect(dialect: str) -> None:
    if dialect not in DIALECTS:
        raise DomainError(f"unknown dialect {dialect!r}; the dialects are {', '.join(DIALECTS)}")
    if dialect != "dyalog":
        raise NonceError(f"the {dialect} dialect is not supported yet")


def translate(
    source: Source, dialect: str = "dyalog", *, formatted: bool = True, keep_going: bool = False
) -> Translation:
    """With `keep_going`, a statement with a syntax error raises it when reached, not now."""
    check_dialect(dialect)
    try:
        # Every stage recurses on the tree, and one line of APL can be thousands deep.
        return on_deep_stack(_translate, source, formatted, keep_going)
    except Fault as fault:
        raise located(fault, source) from None


def _translate(source: Source, formatted: bool, keep_going: bool) -> Translation:
    parsed = parse_file(source)
    faults = sorted(parsed.faults, key=lambda fault: fault.span)
    if faults and not keep_going:
        raise faults[0]
    python = modules.module(Analysis(parsed.program))
    check_compiles(python)
    python = _blackened(python) if formatted else python
    return Translation(
        python, parsed.program, parsed.findings, [located(f, source) for f in faults]
    )


def check_compiles(python: str) -> None:
    """CPython allows about 20 nested loops and traps, and 100 levels of indentation."""
    try:
        compile(python, "<generated>", "exec", dont_inherit=True)
    except SyntaxError as error:
        if "too many" not in str(error):
            raise
        raise Fault(f"nested too deeply for Python: {error.msg}", tree.Span(1, 1), LIMIT) from None


def _blackened(python: str) -> str:
    import black

    return black.format_str(python, mode=black.Mode())


def transpile(source: str, *, dialect: str = "dyalog") -> str:
    """Translate APL source into the text of one Python module.

    >>> print(transpile("mean←{(+/⍵)÷≢⍵}"), end="")
    \"""Translated from APL by apl2py.\"""
    <BLANKLINE>
    import aplrt as apl
    <BLANKLINE>
    <BLANKLINE>
    def mean(omega):
        return apl.divide(apl.sum(omega), apl.tally(omega))
    """
    return translate(from_text(source), dialect).python

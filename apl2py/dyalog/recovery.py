"""Reading on past a fault in brackets, quotes or control structures, so as to lose one function."""

from __future__ import annotations

import re
from collections.abc import Callable

from aplrt.naming import NAME

from ..diagnostics import Fault, StrayCharacter
from ..tree import Span
from .headers import parse_header
from .lexer import BROKEN, deep, tokenize
from .outline import Part
from .tokens import Token, Type

_MAX_FAULTS = 200
_DEL = re.compile(r"[ \t]*(?:\[[0-9]+\][ \t]*)?[∇⍫](.*)")
_DFN = re.compile(rf"([ \t]*)({NAME.pattern}) *← *\{{")
_OPENS = re.compile(rf"([ \t]*)(?:[∇:]|{NAME.pattern} *←)")


def _name_in(header: str) -> str | None:
    try:
        tokens = [
            token for token in tokenize(header, dialect="apl2") if token.type is not Type.COMMENT
        ]
        return parse_header(tokens, tokens[0].span).name if tokens else None
    except Fault:
        return None


def _tradfn(lines: list[str], at: int, is_bare: bool) -> tuple[int, int, list[str]] | None:
    """The first and last lines of the function around a line, and what can stand for them."""
    if is_bare:
        return (0, len(lines) - 1, [lines[0], BROKEN]) if at and _name_in(lines[0]) else None
    dels = [
        (n, found[1].partition("⍝")[0].strip())
        for n, s in enumerate(lines)
        if (found := _DEL.match(s))
    ]
    start, header = max(
        ((n, text) for n, text in dels if n <= at and (text or n < at)), default=(0, "")
    )
    if not header:
        return None
    end, closer = next(((n, text) for n, text in dels if n > start), (len(lines), "end"))
    if closer:  # it is not closed, so it runs to the next definition or the end of its script
        ends = (n for n in range(start, end) if re.match(r"(?i)\s*:End(Namespace|Class)", lines[n]))
        end = next(ends, end) - 1
    if end < at:
        return None
    if (name := _name_in(header)) is None:
        return start, end, [BROKEN]
    has_room = end - start > 1
    return start, end, [f"∇{header}", BROKEN, "∇"] if has_room else [f"{name}←{{{BROKEN}}}"]


def _dfn(lines: list[str], at: int) -> tuple[int, int, list[str]] | None:
    """The outermost dfn around a line, judged by how the lines are indented."""
    for start in range(at + 1):
        if opening := _DFN.match(lines[start]):
            later = (n for n in range(start + 1, len(lines)) if _is_beside(lines[n], opening[1]))
            if (end := next(later, len(lines)) - 1) >= at:
                text = "".join(lines[start : end + 1])
                operands = " ".join(each for each in ("⍺⍺", "⍵⍵") if each in text)
                return start, end, [f"{opening[2]}←{{{BROKEN} {operands}}}"]
    return None


def _is_beside(line: str, indent: str) -> bool:
    return bool((opening := _OPENS.match(line)) and len(opening[1]) <= len(indent))


def read_on(
    text: str, first_line: int, is_bare: bool, read: Callable[[str], tuple[list[Token], list[Part]]]
) -> list[Part]:
    """What `read` makes of the text, with a stub that fails for each definition that has a fault.

    Line numbers are kept. `is_bare` is for one function without its ∇s.
    """
    lines, source_lines = text.split("\n"), text.split("\n")
    strays: dict[Span, tuple[Fault, str]] = {}
    broken: dict[int, tuple[Fault, str]] = {}
    while True:
        try:
            tokens, parts = read("\n".join(lines))
            break
        except Fault as fault:
            at = fault.span.line - first_line
            if not 0 <= at < len(lines) or len(broken) + len(strays) > _MAX_FAULTS:
                raise
            if isinstance(fault, StrayCharacter):  # it spoils only its own statement
                column = fault.span.column
                strays[fault.span] = fault, source_lines[at].strip()
                lines[at] = lines[at][: column - 1] + BROKEN + lines[at][column:]
                continue
            start, end, stub = _tradfn(lines, at, is_bare) or _dfn(lines, at) or (at, at, [BROKEN])
            if (line := start + (len(stub) > 1) + first_line) in broken:
                raise broken[line][0] from None
            broken[line] = fault, "\n".join(source_lines[start : end + 1]).rstrip()
            lines[start : end + 1] = stub + [""] * (end + 1 - start - len(stub))
    for token in deep(tokens):
        if token.is_glyph(BROKEN):
            token.fault = strays.get(token.span) or broken.get(token.span.line)
    return parts

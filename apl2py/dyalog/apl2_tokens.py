"""The tokens that APL2 has and Dyalog lacks, each as the nearest that the parser knows."""

from __future__ import annotations

import re

from aplrt.naming import APL2_NAME

from ..diagnostics import Fault, StrayCharacter, Unfinished
from ..tree import Span
from .tokens import Token, Type

_OWN = re.compile(
    rf'''(?P<comment>\#.*)|(?P<hex>\$[0-9A-Fa-f]+)|(?P<name>{APL2_NAME.pattern}|[χλ])
    |(?P<lines>"""[ ]*\n)|(?P<string>"(?:[^"\\\n]|\\.)*")|(?P<open>")|(?P<operand>[⍶⍹])
    |(?P<system>⎕(?i:EM|R)(?![A-Za-z]))|(?P<input>⎕(?i:INP)[ ]*(?P<end>'[^'\n]+'|"[^"\n]+"))
    |(?P<foreign>[⌸⌺⍥⍛@⍠]|⍺⍺|⍵⍵|∇∇)''',
    re.VERBOSE,
)
_ESCAPES = dict(zip('abtnvfr"\\[', '\a\b\t\n\v\f\r"\\\x1b', strict=True))


def string(content: str, span: Span, start: int, end: int) -> Token:
    """A vector, even of one character."""
    token = Token(Type.STRING, "'" + content.replace("'", "''") + "'", span, start, end)
    ravel = Token(Type.GLYPH, ",", span, start, start)
    return Token(Type.GROUP, "(", span, start, end, [ravel, token]) if len(content) == 1 else token


def _vector_of(lines: list[str], span: Span, start: int, end: int) -> Token:
    items = [string(line, span, start, end) for line in lines or [""]]
    shaping = [(Type.NUMBER, str(len(lines))), (Type.GLYPH, "⍴"), (Type.GLYPH, "⊂")]
    before = [Token(*each, span, start, start) for each in shaping] * (len(lines) < 2)
    return Token(Type.GROUP, "(", span, start, end, [*before, *items])


def _lines_until(text: str, at: int, mark: str, span: Span) -> tuple[list[str], int]:
    """The lines after the one that `at` is in, and the offset of the mark that ends them."""
    first = text.find("\n", at) + 1
    if not first or (end := text.find(mark, first)) < 0:
        raise Unfinished(f"no line below has {mark}", span)
    return text[first : max(first, text.rfind("\n", 0, end) + 1)].split("\n")[:-1], end


def tokens_at(text: str, plain: str, at: int, span: Span) -> list[Token] | None:
    """The last one's `end` is where reading goes on."""
    if (found := _OWN.match(plain, at)) is None:
        return None
    end, spelling = found.end(), found[0]
    match found.lastgroup:
        case "comment":
            return [Token(Type.COMMENT, "⍝" + text[at + 1 : end], span, at, end)]
        case "hex":
            return [Token(Type.NUMBER, str(int(spelling[1:17], 16)), span, at, end)]
        case "name":
            return [Token(Type.NAME, spelling, span, at, end)]
        case "operand":
            return [Token(Type.GLYPH, "⍺⍺" if spelling == "⍶" else "⍵⍵", span, at, end)]
        case "system":  # Dyalog has others of these names
            return [Token(Type.SYSTEM, spelling.upper() + "′", span, at, end)]
        case "string":
            inside = text[at + 1 : end - 1]
            content = re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), inside)
            return [string(content, span, at, end)]
        case "lines":
            lines, last = _lines_until(text, at, '"""', span)
            return [_vector_of(lines, span, at, last + 3)]
        case "input":
            lines, last = _lines_until(text, at, text[found.start("end") + 1 : end - 1], span)
            stop = (text + "\n").index("\n", last)
            return [Token(Type.SYSTEM, "⎕INP′", span, at, end), _vector_of(lines, span, at, stop)]
        case "open":
            raise Fault("the quote is not closed", span)
    raise StrayCharacter(f"{spelling} is not part of APL2", span)

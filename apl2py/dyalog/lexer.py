"""Text to tokens, with brackets of all three kinds already paired."""

from __future__ import annotations

import enum
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from aplrt.naming import NAME
from aplrt.system.numerals import NUMERAL, number_in

from ..diagnostics import DOMAIN, LIMIT, Fault, StrayCharacter, Unfinished
from ..tree import Span

MAX_NESTING = 500
BROKEN = "\ufdd0"  # not a character; it stands in for text that could not be read


class Type(enum.Enum):
    NUMBER = enum.auto()
    STRING = enum.auto()
    NAME = enum.auto()
    SYSTEM = enum.auto()
    GLYPH = enum.auto()
    GROUP = enum.auto()
    COMMENT = enum.auto()
    NEWLINE = enum.auto()
    COMMAND = enum.auto()


@dataclass(eq=False)
class Token:
    type: Type
    text: str  # for a group, its opening bracket
    span: Span
    start: int  # offsets in the source
    end: int
    inside: list[Token] = field(default_factory=list)
    original: Token | None = None  # a group as it was written, if its inside has been rewritten
    fault: tuple[Fault, str] | None = None  # for `BROKEN`, with the text

    def is_glyph(self, *symbols: str) -> bool:
        return self.type is Type.GLYPH and self.text in symbols

    def is_group(self, opener: str) -> bool:
        return self.type is Type.GROUP and self.text == opener

    @property
    def string(self) -> str:
        return self.text[1:-1].replace("''", "'")

    @property
    def remark(self) -> str:
        return self.text[1:].rstrip()


Tokens = Sequence[Token]

_TOKEN = re.compile(
    rf"""(?P<BLANK>[ \t\xa0]+)
    |(?P<NEWLINE>\n)
    |(?P<NUMBER>{NUMERAL.pattern})
    |(?P<STRING>'(?:[^'\n]|'')*'(?!'))
    |(?P<NAME>{NAME.pattern})
    |(?P<SYSTEM>⎕∘←(?=[ ]*[∘¨⍣⍨)])|⎕[A-Za-zÁⒶ]*[0-9]*(?<![⎕][0-9])|⎕|⍞)
    |(?P<COMMENT>⍝.*)
    |(?P<GLYPH>⍺⍺|⍵⍵|∇∇|\#\#|::|∘[ ]*\.(?![0-9])|.)""",
    re.VERBOSE,
)
_LINE_NUMBER = re.compile(r"[ \t]*\[[0-9]+\]")
_COMMAND = re.compile(r"[)\]][A-Za-z].*")
# What follows these keywords is free text.
_FREE_TEXT = re.compile(r"(?i):(?:(?:end)?section|require|using|signature|attribute)\b *([^⍝⋄\n]*)")
_GLYPHS = set(
    "+-×÷|⌊⌈*⍟○!?~∧∨⍲⍱<≤=≥>≠≡≢⍴,⍪⌽⊖⍉↑↓⊂⊆⊃⊢⊣⌷/⌿\\⍀⍳⍸∊⍷∪∩⍋⍒⊤⊥⌹⍕⍎¨⍨⌸.∘⍤⍥⍛⍣@⌺⍠&⌶←→⋄:;⍺⍵∇⍫⍬#" + BROKEN
)
_SPELLINGS = {"^": "∧", "∈": "∊", "∣": "|", "⋆": "*", "∗": "*", "−": "-", "∼": "~", "◊": "⋄"}
# How the Classic Edition writes the glyphs that it lacks.
_CLASSIC = {f"⎕U{ord(glyph):X}": glyph for glyph in "⍸⊆⍤⍥⌸⌺⍠⍛"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def number_value(token: Token) -> int | float | complex:
    if (number := number_in(token.text)) is None:
        raise Fault("the number is too large", token.span, DOMAIN)
    return number


def _next_token(text: str, at: int, span: Span) -> Token | None:
    """The token at an offset; `None` for blanks."""
    if (classic := _CLASSIC.get(text[at : at + 6].upper())) is not None:
        return Token(Type.GLYPH, classic, span, at, at + 6)
    match = _TOKEN.match(text, at)
    assert match is not None and match.lastgroup is not None
    if match.lastgroup == "BLANK":
        return None
    kind, spelling = Type[match.lastgroup], match[0]
    if kind is Type.SYSTEM and spelling != "⎕∘←":
        spelling = spelling.upper().rstrip("0123456789")
        return Token(kind, spelling, span, at, at + len(spelling))
    if kind is Type.GLYPH:
        spelling = _SPELLINGS.get(spelling, spelling.replace(" ", ""))
        if spelling == "'":
            raise Fault("the quote is not closed", span)
        if spelling[0] not in _GLYPHS and spelling not in "()[]{}":
            raise StrayCharacter(f"{spelling!r} (U+{ord(spelling):04X}) is not part of APL", span)
    if kind is Type.NUMBER and text[match.end() : match.end() + 1] == ".":
        raise Fault("the number is ill-formed", span)
    return Token(kind, spelling, span, at, match.end())


def tokenize(text: str, line: int = 1) -> list[Token]:
    top: list[Token] = []
    groups: list[Token] = []
    at = line_start = len(text.partition("\n")[0]) if text.startswith("#!") else 0
    while at < len(text):
        if at == line_start and (numbered := _LINE_NUMBER.match(text, at)):
            at = numbered.end()
            continue
        span = Span(line, at - line_start + 1)
        tokens = groups[-1].inside if groups else top
        starts_line = not groups and (not top or top[-1].type is Type.NEWLINE)
        if starts_line and (free := _FREE_TEXT.match(text, at)):
            word, rest = text[at + 1 : free.start(1)].rstrip(), free[1].rstrip()
            top += Token(Type.GLYPH, ":", span, at, at + 1), Token(
                Type.NAME, word, span, at + 1, free.start(1)
            )
            top += [
                Token(Type.COMMAND, rest, span, free.start(1), free.start(1) + len(rest))
            ] * bool(rest)
            at = free.end()
            continue
        if starts_line and (command := _COMMAND.match(text, at)):
            token: Token | None = Token(Type.COMMAND, command[0], span, at, command.end())
        else:
            token = _next_token(text, at, span)
        if token is None:
            at += 1
            continue
        at = token.end
        if token.is_glyph(*_CLOSERS.values()):
            _close(groups, token)
            continue
        tokens.append(token)
        if token.is_glyph(*_CLOSERS):
            token.type = Type.GROUP
            groups.append(token)
            if len(groups) > MAX_NESTING:
                raise Fault(f"brackets nest more than {MAX_NESTING} deep", span, LIMIT)
        elif token.type is Type.NEWLINE:
            line, line_start = line + 1, at
    if groups:
        raise Unfinished(f"{groups[-1].text} is not closed", groups[-1].span)
    return top


def _close(groups: list[Token], closer: Token) -> None:
    if not groups:
        raise Fault(f"{closer.text} closes nothing", closer.span)
    if _CLOSERS[groups[-1].text] != closer.text:
        if groups[-1].span.line != closer.span.line and groups[-1].text != "{":
            raise Fault(f"{groups[-1].text} is not closed", groups[-1].span)
        raise Fault(f"{closer.text} does not close {groups[-1].text}", closer.span)
    groups.pop().end = closer.end


def deep(tokens: Tokens, into_braces: bool = True) -> Iterator[Token]:
    for token in tokens:
        yield token
        if token.inside and (into_braces or token.text != "{"):
            yield from deep(token.inside, into_braces)


def split(tokens: Tokens, *separators: str) -> list[list[Token]]:
    """The runs of tokens between the given glyphs."""
    runs: list[list[Token]] = [[]]
    for token in tokens:
        if token.is_glyph(*separators):
            runs.append([])
        else:
            runs[-1].append(token)
    return runs


@dataclass
class Line:
    tokens: list[Token]
    comment: Token | None
    number: int

    @property
    def remark(self) -> str | None:
        return None if self.comment is None else self.comment.remark

    @property
    def inner_remarks(self) -> list[str]:
        """The comments within array notation that continues the line."""
        inner = deep(self.tokens, into_braces=False)
        return [token.remark for token in inner if token.type is Type.COMMENT]


def lines_of(tokens: Tokens, first: int = 1) -> list[Line]:
    """Split at line ends; a group that spans several stays within one line."""
    lines = [Line([], None, first)]
    for token in tokens:
        if token.type is Type.NEWLINE:
            lines.append(Line([], None, token.span.line + 1))
        elif token.type is Type.COMMENT:
            lines[-1].comment = token
        else:
            lines[-1].tokens.append(token)
    return lines

"""Text to tokens, with brackets of all three kinds already paired."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from aplrt.naming import NAME
from aplrt.system.numerals import NUMERAL, number_in

from ..diagnostics import DOMAIN, Fault, StrayCharacter, Unfinished
from ..limits import Gauge
from ..sources.lookalikes import plain_glyphs
from ..tree import Span
from .apl2_tokens import tokens_at
from .tokens import Token, Tokens, Type

BROKEN = "\ufdd0"  # not a character; it stands in for text that could not be read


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
_LINE_NUMBER = re.compile(r"[ \t]*(?:\[[0-9]+(?:\.[0-9]+)?\][ \t·]*|·[ \t·]*)")
_COMMAND = re.compile(r"[)\]][A-Za-z].*")
# What follows these keywords is free text.
_FREE_TEXT = re.compile(r"(?i):(?:(?:end)?section|require|using|signature|attribute)\b *([^⍝⋄\n]*)")
_GLYPHS = set(
    "+-×÷|⌊⌈*⍟○!?~∧∨⍲⍱<≤=≥>≠≡≢⍴,⍪⌽⊖⍉↑↓⊂⊆⊃⊢⊣⌷/⌿\\⍀⍳⍸∊⍷∪∩⍋⍒⊤⊥⌹⍕⍎¨⍨⌸.∘⍤⍥⍛⍣@⌺⍠&⌶←→⋄:;⍺⍵∇⍫⍬#" + BROKEN
)
# How the Classic Edition writes the glyphs that it lacks.
_CLASSIC = {f"⎕U{ord(glyph):X}": glyph for glyph in "⍸⊆⍤⍥⌸⌺⍠⍛"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def number_value(token: Token, dialect: str = "dyalog") -> int | float | complex:
    if (number := number_in(token.text)) is None:
        raise Fault("the number is too large", token.span, DOMAIN)
    if dialect == "apl2" and re.fullmatch(r"[^Jj]*[.Ee][^Jj]*", token.text):
        # APL2 keeps a subnormal number, and shows a large one in full only if it is an integer.
        return (
            number
            if 0 < abs(number) < 2**31 or not number and "E" not in token.text.upper()
            else float(token.text.replace("¯", "-")) or 0
        )
    return number


def _stray(character: str, span: Span) -> Fault:
    name = unicodedata.name(character, "").lower()
    is_quote = "quotation mark" in name and not character.isascii()
    cause = "; a word processor may have put it in place of '" if is_quote else ""
    cause = "; the file was saved in the wrong encoding" if character in "\0\ufffd" else cause
    return StrayCharacter(f"{character!r} (U+{ord(character):04X}) is not part of APL{cause}", span)


def _next_token(text: str, plain: str, at: int, span: Span) -> Token | None:
    """The token at an offset; `None` for blanks."""
    if (classic := _CLASSIC.get(text[at : at + 6].upper())) is not None:
        return Token(Type.GLYPH, classic, span, at, at + 6)
    match = _TOKEN.match(plain, at)
    assert match is not None and match.lastgroup is not None
    if match.lastgroup == "BLANK":
        return None
    kind, spelling = Type[match.lastgroup], match[0]
    if kind in (Type.STRING, Type.COMMENT):
        spelling = text[at : match.end()]
    if kind is Type.SYSTEM and spelling != "⎕∘←":
        spelling = spelling.upper().rstrip("0123456789")
        return Token(kind, spelling, span, at, at + len(spelling))
    if kind is Type.GLYPH:
        spelling = spelling.replace(" ", "")
        if spelling == "'":
            raise Fault("the quote is not closed", span)
        if spelling[0] not in _GLYPHS and spelling not in "()[]{}":
            raise _stray(spelling, span)
    if kind is Type.NUMBER and text[match.end() : match.end() + 1] == ".":
        raise Fault("the number is ill-formed", span)
    return Token(kind, spelling, span, at, match.end())


def tokenize(text: str, line: int = 1, dialect: str = "dyalog") -> list[Token]:
    plain, is_apl2 = plain_glyphs(text), dialect == "apl2"
    top: list[Token] = []
    groups, gauge = list[Token](), Gauge()
    at = line_start = len(text.partition("\n")[0]) if text.startswith("#!") else 0
    while at < len(text):
        if at == line_start and (numbered := _LINE_NUMBER.match(plain, at)):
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
        elif is_apl2 and (own := tokens_at(text, plain, at, span)):
            tokens += own
            if own[0].type is not Type.STRING and own[0].type is not Type.GROUP:
                gauge.word(span)
            start, at = at, own[-1].end
            if count := text.count("\n", start, at):
                line, line_start = line + count, text.rindex("\n", start, at) + 1
            continue
        else:
            token = _next_token(text, plain, at, span)
        if token is None:
            at += 1
            continue
        at = token.end
        if token.is_glyph(*_CLOSERS.values()):
            _close(groups, token)
            gauge.close()
            continue
        tokens.append(token)
        if token.is_glyph(*_CLOSERS):
            token.type = Type.GROUP
            groups.append(token)
            gauge.open(span)
        elif token.type is Type.NEWLINE:
            line, line_start = line + 1, at
        if token.type is Type.NEWLINE or token.is_glyph("⋄"):
            gauge.separate()
        elif token.type in (Type.NAME, Type.GLYPH, Type.SYSTEM) or token.is_group("["):
            gauge.word(span)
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


def deep(tokens: Tokens, into_braces: bool = True) -> list[Token]:
    found = []
    for token in tokens:
        found.append(token)
        if token.inside and (into_braces or token.text != "{"):
            found += deep(token.inside, into_braces)
    return found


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

"""A+ text to tokens, a statement at a time, since ``$mode`` changes how the rest is read."""

from __future__ import annotations

import enum
import functools
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from aplrt.aplus.encoding import CHARACTERS
from aplrt.aplus.glyphs import GLYPHS, MODES

from ..diagnostics import Fault, StrayCharacter, Unfinished
from ..limits import Gauge
from ..sources.lookalikes import plain_glyphs
from ..tree import Span

KEYWORDS = ("if", "else", "while", "case", "do", "time")
_OWN = {"apl": {"←": "←", "¨": "¨", "&": "&", "→": "→"}, "ascii": {":=": "←", "each": "¨"}}
_OWN["uni"] = {":=": "←", "~": "¨"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ESCAPE = re.compile(r'\\([0-9]{1,3}|.)|""', re.DOTALL)
_COMMAND = re.compile(r"[^\S\n]*\$(.*)")
_LARGEST = 2**63 - 513  # A+ reads a numeral as a float first


class Type(enum.Enum):
    NUMBER = enum.auto()
    STRING = enum.auto()
    SYMBOL = enum.auto()
    NAME = enum.auto()
    GLYPH = enum.auto()  # a primitive function, as APL mode spells it
    MARK = enum.auto()  # punctuation, a keyword or a primitive operator


class Token(NamedTuple):
    type: Type
    value: Any
    span: Span

    @property
    def mark(self) -> str:
        return self.value if self.type is Type.MARK else ""


class Comment(NamedTuple):
    line: int
    text: str | None  # none for a blank line


@dataclass
class Entry:
    """What A+ takes at once: one line, or more while something is open."""

    span: Span
    text: str = ""
    command: str | None = None
    tokens: list[Token] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    fault: Fault | None = None


@functools.cache
def _spellings(mode: str) -> dict[str, tuple[Type, str]]:
    found = {
        glyph.spellings.split()[MODES.index(mode)]: (Type.GLYPH, symbol)
        for symbol, glyph in GLYPHS.items()
    }
    marks = {each: each for each in (*KEYWORDS, *"()[]{};:@")} | _OWN[mode]
    return found | {spelling: (Type.MARK, mark) for spelling, mark in marks.items()}


@functools.cache
def _pattern(mode: str) -> re.Pattern[str]:
    known = "|".join(
        re.escape(each) + r"(?!\w)" * (each[-1].isalpha() and each.isascii() or each[-1] == ".")
        for each in sorted(_spellings(mode), key=len, reverse=True)
    )
    minus, lamp, stack = ("¯", "⍝", r"&\d+") if mode == "apl" else ("[-¯]", "//", "(?!)")
    return re.compile(
        rf"""(?P<comment>{lamp}.*)|(?P<newline>\n)|(?P<blank>[ \t\f\v\xa0]+)
        |(?P<string>'(?:[^']|'')*+'|"(?:[^"\\]|\\[\s\S]|"")*+")|(?P<open>['"][\s\S]*)
        |(?P<number>{minus}?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|Inf(?![A-Za-z_])))
        |(?P<symbol>`[\w.]*)|(?P<stack>{stack})
        |(?P<known>{known})
        |(?P<name>(?:(?:[A-Za-z_]\w*)?\.)?[A-Za-z_]\w*)|(?P<stray>.)""",
        re.VERBOSE | re.ASCII,
    )


def _number(text: str) -> int | float:
    text = text.replace("¯", "-")
    is_whole = text.lstrip("-").isdigit() and abs(float(text)) <= _LARGEST
    return int(text.lstrip("-0") or 0) * (-1 if text[0] == "-" else 1) if is_whole else float(text)


def _unescaped(found: re.Match[str]) -> str:
    escape = found[1] or '"'
    if not (escape.isascii() and escape.isdigit()):
        return "\n" if escape == "n" else escape
    return CHARACTERS[sum(int(d) * 8**at for at, d in enumerate(escape[::-1])) % 256]


def _string(text: str) -> str:
    return text[1:-1].replace("''", "'") if text[0] == "'" else _ESCAPE.sub(_unescaped, text[1:-1])


class Lexer:
    def __init__(self, text: str, first_line: int = 1) -> None:
        self._text, self._plain = text, plain_glyphs(text, "aplus")
        self._at, self._line, self._line_start = 0, first_line, 0

    @property
    def is_finished(self) -> bool:
        return self._at >= len(self._text)

    def _span(self) -> Span:
        return Span(self._line, self._at - self._line_start + 1)

    def _advance(self, end: int) -> None:
        if count := self._text.count("\n", self._at, end):
            self._line += count
            self._line_start = self._text.rindex("\n", self._at, end) + 1
        self._at = end

    def entry(self, mode: str) -> Entry:
        entry, start = Entry(self._span()), self._at
        if command := _COMMAND.match(self._text, start):
            entry.command = re.split("⍝|(?<!\\S)//", command[1])[0].strip()
            self._advance(command.end() + 1)
        elif self._text.startswith("#!") and not start:
            self._advance((self._text + "\n").index("\n") + 1)
        else:
            self._read(entry, mode)
        entry.text = self._text[start : self._at].removesuffix("\n")
        return entry

    def _read(self, entry: Entry, mode: str) -> None:
        opened, gauge = list[Token](), Gauge()
        while found := _pattern(mode).match(self._plain, self._at):
            kind, span, line_start = found.lastgroup, self._span(), self._line_start
            text = self._text[self._at : found.end()]
            self._advance(found.end())
            if kind == "newline":
                if not self._text[line_start : self._at].strip():
                    entry.comments.append(Comment(span.line, None))
                if not (opened or entry.tokens and entry.tokens[-1].mark == ":"):
                    return
            elif kind == "comment":
                entry.comments.append(Comment(span.line, text[1 if mode == "apl" else 2 :]))
            elif kind != "blank":
                try:
                    given = text if kind == "string" else found[0]
                    entry.tokens.append(token := _token(str(kind), given, span, mode))
                    _balance(opened, token)
                except Fault as fault:
                    entry.fault = entry.fault or fault
                else:
                    _measure(gauge, token)
        last = opened[-1:] or [each for each in entry.tokens[-1:] if each.mark == ":"]
        if last and not entry.fault:
            what = f"this {last[0].value} is not closed" if opened else "the definition has no body"
            entry.fault = Unfinished(what, last[0].span)


def _measure(gauge: Gauge, token: Token) -> None:
    if token.mark == "[" or token.type in (Type.NAME, Type.GLYPH) or token.mark not in "(){}];":
        gauge.word(token.span)
    if token.mark in _CLOSERS:
        gauge.open(token.span)
    elif token.mark in _CLOSERS.values():
        gauge.close()
    elif token.mark == ";":
        gauge.separate()


def _balance(opened: list[Token], token: Token) -> None:
    if token.mark in _CLOSERS:
        opened.append(token)
    elif token.mark in _CLOSERS.values():
        if not opened or _CLOSERS[opened.pop().value] != token.mark:
            raise Fault(f"this {token.mark} has no partner", token.span)


def _token(kind: str, text: str, span: Span, mode: str) -> Token:
    match kind:
        case "known":
            return Token(*_spellings(mode)[text], span)
        case "name":
            return Token(Type.NAME, text, span)
        case "number":
            return Token(Type.NUMBER, _number(text), span)
        case "string":
            return Token(Type.STRING, _string(text), span)
        case "symbol":
            return Token(Type.SYMBOL, text[1:], span)
        case "open":
            raise Unfinished("this string is not closed", span)
        case "stack":
            raise Fault(f"{text} refers to a suspended function, and nothing suspends", span)
    is_glyph = text in _spellings("apl") or text == "⍝"
    hint = f"; it needs $mode apl, and the mode is {mode}" if is_glyph else ""
    raise StrayCharacter(f"{text!r} (U+{ord(text):04X}) has no meaning in A+{hint}", span)

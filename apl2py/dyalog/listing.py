"""A definition's text in the canonical form that ``⎕CR`` gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from .lexer import Line
from .outline import Tradfn
from .tokens import Token, Tokens, Type

_WORDS = (Type.NAME, Type.NUMBER, Type.SYSTEM)
_OPENERS = {"if", "while", "repeat", "for", "select", "trap", "with", "hold", "disposable"}
_MIDDLES = {"else", "elseif", "andif", "orif", "case", "caselist"}
_INDENT = "    "


def _once(listing: Callable[[Any, str], tuple[str, ...]]) -> Callable[[Any, str], tuple[str, ...]]:
    """Every pass over the source asks again."""

    def kept(definition: Any, text: str) -> tuple[str, ...]:
        known = vars(definition)
        return known.get("_listing") or known.setdefault("_listing", listing(definition, text))

    return kept


def _is_word(token: Token) -> bool:
    return token.type in _WORDS or token.is_glyph("⍺", "⍵", "⍺⍺", "⍵⍵", "∇", "∇∇", "⍬")


def _spelled(tokens: Tokens, text: str, depth: int) -> Iterator[str]:
    """Tokens with only the blanks that they need; comments keep their distance."""
    for number, token in enumerate(tokens):
        before = tokens[number - 1] if number else None
        after_keyword = number > 1 and tokens[number - 2].is_glyph(":") and depth == 0
        if before is None or before.type is Type.NEWLINE or token.type is Type.NEWLINE:
            if token.type is Type.COMMENT and before is None and depth:
                yield text[len(text[: token.start].rstrip(" ")) : token.start]
        elif token.type is Type.COMMENT:
            yield text[before.end : token.start]
        elif (
            (_is_word(before) and _is_word(token))
            or (token.type is Type.STRING and before.type in (Type.STRING, Type.NUMBER))
            or (before.type is Type.STRING and token.type is Type.NUMBER)
            or token.is_glyph("⋄")
            or before.is_glyph("⋄")
            or (before.end < token.start and (after_keyword or token.is_glyph(":")) and depth == 0)
        ):
            yield " "
        if token.type is Type.GROUP:
            yield token.text
            yield from _spelled(token.inside, text, depth + 1)
            yield text[token.end - 1]
        elif token.type is Type.NEWLINE:
            yield "\n " + _INDENT * (depth - (number == len(tokens) - 1))
        else:
            yield token.text


def _line_text(line: Line, text: str) -> str:
    return "".join(_spelled([*line.tokens, *filter(None, [line.comment])], text, 0))


def _keywords(line: Line) -> list[str]:
    pairs = zip(line.tokens, line.tokens[1:], strict=False)
    return [word.text.lower() for colon, word in pairs if colon.is_glyph(":", "::")]


@_once
def tradfn_listing(tradfn: Tradfn, text: str) -> tuple[str, ...]:
    rows, depth = [], 0
    for line in tradfn.lines:
        keywords = _keywords(line)
        closes = [word.startswith("end") or word == "until" for word in keywords]
        outdent = bool(keywords) and (closes[0] or keywords[0] in _MIDDLES)
        labelled = len(line.tokens) > 1 and line.tokens[1].is_glyph(":", "::")
        margin = "" if labelled or not line.tokens else " " + _INDENT * max(0, depth - outdent)
        rows += (margin + _line_text(line, text)).split("\n")
        depth += sum(word in _OPENERS for word in keywords) - sum(closes)
    return tuple(rows)


@_once
def dfn_listing(group: Token, text: str) -> tuple[str, ...]:
    return tuple((" " + "".join(_spelled([group], text, 0))).split("\n"))


def plain_listing(tradfn: Tradfn, text: str) -> tuple[str, ...]:
    """As it was typed, which is what APL2 keeps."""
    lines = ([*line.tokens, *filter(None, [line.comment])] for line in tradfn.lines)
    return tuple(text[line[0].start : line[-1].end].strip() if line else "" for line in lines)

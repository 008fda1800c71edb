"""``⍎`` and ``⎕FX`` of constant text, rewritten as the code that they stand for."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Sequence

from ..diagnostics import Fault
from ..tree import Span
from .lexer import Token, Tokens, Type, deep, lines_of, tokenize
from .outline import Clause, Part, Sentence, Structure, Tradfn, outline, tradfn_from
from .statements import WHEN_ANY


class Rewriter:
    """Tokens point into the source text, so the text of each string is appended to `text`."""

    def __init__(self, text: str) -> None:
        self.text = text

    def parts(self, parts: Sequence[Part], at_top: bool = True) -> list[Part]:
        return [new for part in parts for new in self._part(part, at_top)]

    def _part(self, part: Part, at_top: bool) -> list[Part]:
        if isinstance(part, Tradfn):
            return [dataclasses.replace(part, body=self.parts(part.body, at_top=False))]
        if isinstance(part, Structure):
            return [Structure([Clause(c.opener, self.parts(c.body, False)) for c in part.clauses])]
        if isinstance(part, Sentence) and part.keyword is None:
            with contextlib.suppress(Fault):  # faulty text is left to fail when it is run
                new = self._execution(part) or (self._fixing(part) if at_top else None)
                if new is not None:
                    remark = [] if part.comment is None else [Sentence([], part.span, part.comment)]
                    return [*remark, *self.parts(new, at_top)]
        return [part]

    def _tokens(self, strings: Tokens) -> list[Token]:
        content = "\n".join(token.string for token in strings)
        tokens = tokenize(content)
        for token in deep(tokens):
            token.start, token.end = (
                token.start + len(self.text) + 1,
                token.end + len(self.text) + 1,
            )
        self.text += "\n" + content
        return tokens

    @staticmethod
    def _relocate(tokens: Tokens, strings: Tokens) -> None:
        """Point each token at its place inside the quotes."""
        for token in deep(tokens):
            line, column = strings[token.span.line - 1].span
            token.span = Span(line, column + token.span.column)

    def _execution(self, sentence: Sentence) -> list[Part] | None:
        """``⍎'text'`` and ``⍎condition/'text'``."""
        tokens = sentence.tokens
        if (
            len(tokens) not in (2, 4)
            or not tokens[0].is_glyph("⍎")
            or tokens[-1].type is not Type.STRING
        ):
            return None
        is_condition = tokens[1].is_group("(") or tokens[1].type is Type.NAME
        if len(tokens) == 4 and not (is_condition and tokens[2].is_glyph("/")):
            return None
        inner = self._tokens(tokens[-1:])
        self._relocate(inner, tokens[-1:])
        parts = outline(inner)
        if not all(isinstance(part, Sentence) and part.keyword is None for part in parts):
            return None
        if len(tokens) == 2:
            return parts
        opener = Sentence(tokens[1:2], sentence.span, keyword=WHEN_ANY)
        return [
            Structure([Clause(opener, parts), Clause(Sentence([], sentence.span, keyword="end"))])
        ]

    def _fixing(self, sentence: Sentence) -> list[Part] | None:
        """``⎕FX 'header' 'line' …``, whose result may be given a name."""
        tokens = sentence.tokens
        named = len(tokens) > 2 and tokens[0].type is Type.NAME and tokens[1].is_glyph("←")
        if len(call := tokens[2 * named :]) < 3 or call[0].text != "⎕FX":
            return None
        function, *strings = call
        if any(token.type is not Type.STRING or len(token.string) == 1 for token in strings):
            return None
        inner = self._tokens(strings)
        lines = lines_of(inner)
        self._relocate(inner, strings)
        tradfn = tradfn_from(lines)
        if any(
            isinstance(part, Sentence) and part.keyword in ("leave", "continue")
            for part in tradfn.body
        ):
            return None
        name = self._tokens([dataclasses.replace(function, text=f"'''{tradfn.header.name}'''")])
        return [tradfn, Sentence([*tokens[:2], *name], sentence.span)] if named else [tradfn]

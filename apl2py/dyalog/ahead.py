"""``⍎`` and ``⎕FX`` of constant text, rewritten as the code that they stand for."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
from collections.abc import Sequence

from aplrt.catalogue import APL2_EVENTS
from aplrt.glyphs import GLYPHS
from aplrt.vocabulary import OPERATORS

from ..diagnostics import Fault
from ..sources import Source
from ..tree import Span
from .lexer import deep, lines_of, tokenize
from .outline import WHEN_ANY, Clause, Part, Sentence, Structure, Tradfn, outline, tradfn_from
from .tokens import Token, Tokens, Type


def _takes_no_left(before: Tokens) -> bool:
    """Whether a function after these tokens is certainly called with one argument."""
    last = before[-1] if before else None
    is_glyph = last is not None and last.type is Type.GLYPH
    return (
        last is None
        or is_glyph
        and last.is_glyph("←", ":", "⋄", *GLYPHS.keys() - OPERATORS.keys())
        or last.type is Type.NEWLINE
    )


def _is_last(tokens: Tokens, at: int) -> bool:
    after = tokens[at + 1] if at + 1 < len(tokens) else None
    return after is None or after.is_glyph("⋄", ":") or after.type in (Type.NEWLINE, Type.COMMENT)


def _executes_argument(group: Token) -> bool:
    """A dfn like ``{0=⎕NC ⍵:0 ⋄ ⍎⍵}``, which looks a name up."""
    texts = [token.text for token in deep(group.inside)]
    return ("⍎", "⍵") in itertools.pairwise(texts) and not {"∇", "{", "⍺⍺", "⍵⍵"} & set(texts)


def _with_argument(token: Token, string: Token) -> Token:
    if token.is_glyph("⍵"):
        return dataclasses.replace(token, type=Type.STRING, text=string.text)
    inside = [_with_argument(each, string) for each in token.inside]
    return dataclasses.replace(token, inside=inside, original=token.original or token)


class Rewriter:
    """Tokens point into the source text, so the text of each string is stored there too."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.spans: set[Span] = set()  # of the tokens that were inside quotes

    def parts(self, parts: Sequence[Part], at_top: bool = True) -> list[Part]:
        return [new for part in parts for new in self._part(part, at_top)]

    def _part(self, part: Part, at_top: bool) -> list[Part]:
        if isinstance(part, Tradfn):
            return [dataclasses.replace(part, body=self.parts(part.body, at_top=False))]
        if isinstance(part, Structure):
            clauses = [
                Clause(self._within(c.opener), self.parts(c.body, False)) for c in part.clauses
            ]
            return [Structure(clauses)]
        if isinstance(part, Sentence) and part.keyword is None:
            with contextlib.suppress(Fault):  # faulty text is left to fail when it is run
                new = (
                    self._execution(part)
                    or self._alternate(part)
                    or (self._fixing(part) if at_top else None)
                )
                if new is not None:
                    remark = [] if part.comment is None else [Sentence([], part.span, part.comment)]
                    return [*remark, *self.parts(new, at_top)]
        return [self._within(part) if isinstance(part, Sentence) else part]

    def _within(self, sentence: Sentence) -> Sentence:
        if not any(token.is_glyph("⍎") for token in deep(sentence.tokens)):
            return sentence
        return dataclasses.replace(sentence, tokens=self._expressions(sentence.tokens))

    def _expressions(self, tokens: Tokens) -> list[Token]:
        """``⍎'text'`` in an expression, as the text in parentheses."""
        result: list[Token] = []
        for at, token in enumerate(tokens):
            if (
                token.type is Type.STRING
                and result
                and _is_last(tokens, at)
                and _takes_no_left(result[:-1][-1:])
            ):
                function = result[-1]
                if function.is_glyph("⍎") and (inside := self._expression(token)):
                    result[-1] = Token(
                        Type.GROUP, "(", function.span, function.start, token.end, inside
                    )
                    continue
                if function.is_group("{") and _executes_argument(function):
                    (result[-1],) = self._expressions([_with_argument(function, token)])
            if token.inside:
                inside = self._expressions(token.inside)
                token = dataclasses.replace(token, inside=inside, original=token.original or token)
            result.append(token)
        return result

    def _expression(self, string: Token) -> list[Token] | None:
        with contextlib.suppress(Fault):
            tokens = self.tokens([string])
            others = (Type.COMMENT, Type.COMMAND)
            if not any(t.is_glyph(*"←→⋄:∇") or t.type in others for t in deep(tokens, False)):
                return self._expressions(tokens)
        return None

    def sentence(self, text: str, span: Span) -> Sentence:
        """One that stands for something else at that place."""
        quoted = "'" + text.replace("'", "''") + "'"
        return Sentence(self.tokens([Token(Type.STRING, quoted, span, 0, 0)]), span)

    def tokens(self, strings: Tokens) -> list[Token]:
        """The tokens of the lines that strings hold, each pointing at its place in the quotes."""
        tokens = self._tokens(strings)
        self._relocate(tokens, strings)
        return tokens

    def _tokens(self, strings: Tokens) -> list[Token]:
        content = "\n".join(token.string for token in strings)
        tokens, offset = tokenize(content, dialect=self.source.dialect), self.source.store(content)
        for token in deep(tokens):
            token.start, token.end = token.start + offset, token.end + offset
        return tokens

    def _relocate(self, tokens: Tokens, strings: Tokens) -> None:
        for token in deep(tokens):
            line, column = strings[token.span.line - 1].span
            token.span = Span(line, column + token.span.column)
            self.spans.add(token.span)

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
        parts = outline(self.tokens(tokens[-1:]))
        if not all(isinstance(part, Sentence) and part.keyword is None for part in parts):
            return None
        if len(tokens) == 2:
            return parts
        opener = Sentence(tokens[1:2], sentence.span, keyword=WHEN_ANY)
        return [
            Structure([Clause(opener, parts), Clause(Sentence([], sentence.span, keyword="end"))])
        ]

    def _alternate(self, sentence: Sentence) -> list[Part] | None:
        """APL2's ``A ⎕EA B``, whose result may be given a name, as a trap."""
        tokens, span = sentence.tokens, sentence.span
        target = tokens[:2] if len(tokens) == 5 and tokens[1].is_glyph("←") else []
        call = tokens[len(target) :]
        if self.source.dialect != "apl2" or [token.text for token in call[1:-1]] != ["⎕EA"]:
            return None
        if not all(token.type in (Type.STRING, Type.NAME) for token in call[::2]):
            return None
        otherwise, attempt = (self._outcome(target, text) for text in call[::2])
        events = [Token(Type.NUMBER, str(each), span, 0, 0) for each in APL2_EVENTS]
        clauses = [
            Clause(Sentence(events, span, keyword="trap"), attempt),
            Clause(Sentence([], span, keyword="else"), otherwise),
        ]
        return [Structure([*clauses, Clause(Sentence([], span, keyword="end"))])]

    def _outcome(self, target: Tokens, text: Token) -> list[Part]:
        executing = [Token(Type.GLYPH, "⍎", text.span, text.start, text.start), text]
        is_branch = text.type is Type.STRING and text.string.lstrip().startswith("→")
        return [Sentence([*([] if is_branch else target), *executing], text.span)]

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
        is_used = named or self.source.dialect == "apl2"  # which displays the name
        return [tradfn, *[Sentence([*tokens[: 2 * named], *name], sentence.span)] * is_used]


class Alternates(Rewriter):
    """For a live function, whose text is best executed when it is reached: only ``⎕EA`` is
    rewritten, so that either of its texts can branch."""

    def _execution(self, sentence: Sentence) -> None:
        return None

    def _within(self, sentence: Sentence) -> Sentence:
        return sentence

"""Which live code may take long enough to be sealed, and how a statement is."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import aplrt
from aplrt.naming import SPECIAL
from aplrt.scoping import Scope
from aplrt.values import Value

from .dyalog.outline import Part, Sentence, Tradfn, flattened, tokens_in
from .dyalog.tokens import Token, Type
from .sealing import DATA, Definition, DefinitionOf, Sealed

_LARGE = 1000
_ROOT = "sealed∆statement"


def is_large(value: Value) -> bool:
    if type(value) is np.ndarray:
        return value.size >= _LARGE
    return type(value) is str and len(value) >= _LARGE


def _is_repeating(token: Token) -> bool:
    is_count = token.type is Type.NUMBER and (len(token.text) > 3 or "E" in token.text.upper())
    return token.is_glyph("∇", "⍣", "→") or (is_count and "." not in token.text)


def repeats(part: Part, name: str) -> bool:
    """Whether a function has a loop, or calls itself."""
    sentences = flattened(part.body) if isinstance(part, Tradfn) else ()
    if any(getattr(each, "keyword", None) in ("for", "while", "repeat") for each in sentences):
        return True
    return any(_is_repeating(each) or each.text == name for each in tokens_in([part]))


class SealedStatement:
    """An expression, perhaps assigned to `target`."""

    def __init__(self, target: str | None, root: Definition, definition_of: DefinitionOf) -> None:
        self._target, self._root, self._sealed = target, root, Sealed(root, definition_of)
        self._repeats = any(map(_is_repeating, root.tokens))

    def is_long(self, scope: Scope) -> bool:
        if scope.outer is not None:
            return False
        if self._target and not isinstance(scope.peek(self._target), DATA):
            return False
        return self._repeats or any(is_large(scope.peek(name)) for name in self._root.names)

    def run(self, scope: Scope, live: Callable[[], Value]) -> Value:
        return self._sealed.run(scope, [0], live, lambda value: self._assigned(scope, value))

    def _assigned(self, scope: Scope, value: Value) -> Value:
        if self._target is None:
            return value
        scope[self._target] = value = aplrt.value_of(value)
        return aplrt.shy(value)


def _outside_dfns(tokens: list[Token]) -> list[Token]:
    inner = (_outside_dfns(each.inside) for each in tokens if not each.is_group("{"))
    return [*tokens, *(token for each in inner for token in each)]


def sealed_statement(text: str, part: Part, definition_of: DefinitionOf) -> SealedStatement | None:
    """For one with an operator or a dfn, which would mean the same as the body of a dfn."""
    if not isinstance(part, Sentence) or part.keyword or len(tokens := part.tokens) < 2:
        return None
    target = tokens[0].text if tokens[0].type is Type.NAME and tokens[1].is_glyph("←") else None
    tokens = tokens[2:] if target else tokens
    outer, every = _outside_dfns(tokens), list(tokens_in([part]))[2 * bool(target) :]
    names = tuple({each.text: None for each in every if each.type is Type.NAME})
    if not any(each.is_group("{") or each.is_glyph(*"¨⍤⍣⌸⌺") for each in outer):
        return None
    if any(each.is_glyph("←", "→", ":", *SPECIAL) for each in outer) or target in names:
        return None
    if tokens[-1].type is Type.GLYPH or tokens[-1].is_group("{"):
        return None
    source = f"{_ROOT}←{{{text[tokens[0].start : tokens[-1].end]}}}"
    return SealedStatement(target, Definition(_ROOT, source, names, tuple(every)), definition_of)

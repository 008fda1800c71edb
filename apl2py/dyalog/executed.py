"""``(⍎…) y``, which is a call if the text gives a function, and a strand if it gives an array."""

from __future__ import annotations

from collections.abc import Callable

from .. import tree
from . import expressions
from .names import ARRAY, FUNCTION
from .parser import Parser, Phrase, starts_array
from .tokens import Token, Tokens

Statements = list[tree.Statement]


def _ambiguous(parser: Parser, tokens: Tokens) -> Token | None:
    """The last such group, unless an assignment to its right must happen first."""
    for at in reversed(range(len(tokens))):
        token = tokens[at]
        if token.is_glyph("←"):
            return None
        if token.is_group("(") and token.inside and token not in parser.substitutes:
            if token.inside[0].is_glyph("⍎") and any(map(starts_array, tokens[at + 1 : at + 2])):
                return token
            if found := _ambiguous(parser, token.inside):
                return found
    return None


def _binds(statements: tuple[tree.Statement, ...]) -> bool:
    return bool(statements) and not isinstance(getattr(statements[0], "value", None), tree.Failure)


def either_way(parser: Parser, tokens: Tokens, build: Callable[[], Statements]) -> Statements:
    """The statements that `build` makes of the tokens, for each class that the text can give."""
    if (group := _ambiguous(parser, tokens)) is None:
        return build()
    value = parser.guarded(group.inside, lambda inside: expressions.expression(parser, inside))
    held, arms = parser.invent("executed"), []
    for meaning in FUNCTION, ARRAY:
        name = tree.Name(held.variable, meaning.kind or tree.Kind.ARRAY)
        parser.substitutes[group] = Phrase(name, meaning, group.span)
        findings, faults = len(parser.findings), len(parser.faults)
        arms.append(tuple(build()))
        if meaning is FUNCTION or _binds(arms[0]):
            # A reading that does not bind is no fault while the other may be meant.
            parser.findings[findings:] = [
                f for f in parser.findings[findings:] if f.category != "error"
            ]
            del parser.faults[faults:]
    del parser.substitutes[group]
    return [tree.assignment(held, value.node), tree.If(tree.IsFunction(held), *arms)]

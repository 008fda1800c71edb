"""GNU APL's lambdas, as dfns. Only the names after a semicolon are their own."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..diagnostics import Fault
from ..tree import Kind, Variable
from . import expressions
from .headers import local_names
from .lexer import deep, lines_of, split
from .names import ARRAY, Frame
from .operands import Usage, bind_operands
from .parser import Parser, chained
from .tokens import Token, Tokens, Type

AXIS = "χ"


def is_niladic(group: Token) -> bool:
    return not any(token.is_glyph("⍺", "⍵", "⍺⍺", "⍵⍵") for token in deep(group.inside, False))


def _statement(parser: Parser, tokens: Tokens, is_last: bool) -> list[tree.Statement]:
    def build() -> list[tree.Statement]:
        node = parser.guarded(tokens, lambda run: expressions.array_phrase(parser, run)).node
        if not is_last:
            return [tree.Evaluate(node, span=tokens[0].span)]
        is_shy = isinstance(node, tree.Assign) and not isinstance(node.value, tree.Failure)
        shown = tree.Apply(tree.Primitive("⊢"), None, node) if is_shy else node
        return [tree.Return(shown, span=tokens[0].span)]

    return chained(*parser.by_variant(tokens, build))


def definition(
    parser: Parser, group: Token, operands: tuple[str, ...], usage: Usage
) -> tree.Definition:
    runs = [run for line in lines_of(group.inside) for run in split(line.tokens, "⋄") if run]
    if guard := next((token for run in runs for token in run if token.is_glyph(":", "::")), None):
        raise Fault("a lambda has no guards in APL2", guard.span)
    listed = local_names(runs[-1]) if runs else []
    runs[-1:] = [run for last in runs[-1:] if (run := split(last, ";")[0])]
    outer = parser.frame
    frame = Frame(next(parser.counter), group.span, outer, True, parser.defines_function)
    has_axis = any(token.text == AXIS for token in deep(group.inside, False))
    frame.declared = {t.text for t in listed if t.type is Type.NAME} | (
        {AXIS} if has_axis else set()
    )
    bind_operands(parser, frame, operands, usage)
    for name in ("⍺", "⍵", *frame.declared):
        frame.learn(name, ARRAY)
    parser.names.frame, line_number, parser.line_number = frame, parser.line_number, None
    try:
        body = [each for run in runs for each in _statement(parser, run, run is runs[-1])]
    finally:
        parser.names.frame, parser.line_number = outer, line_number
    kind = (
        Kind.NILADIC if is_niladic(group) else (Kind.FUNCTION, *tree.OPERATOR_KINDS)[len(operands)]
    )
    own = (Variable(frame.id, name) for name in sorted(frame.declared - {AXIS}))
    made = tree.Definition(
        frame.id,
        kind,
        is_dfn=True,
        body=(*body, tree.Return()),
        operands=tuple(Variable(frame.id, name) for name in operands),
        left=Variable(frame.id, "⍺") if frame.uses_left else None,
        right=None if kind is Kind.NILADIC else Variable(frame.id, "⍵"),
        is_named=frame.is_named,
        locals=(*own, *frame.invented),
        local_settings=tuple(t.text for t in listed if t.type is Type.SYSTEM),
        span=group.span,
    )
    return dataclasses.replace(made, axis=Variable(frame.id, AXIS)) if has_axis else made

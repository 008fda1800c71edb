"""Dfns and dops."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..diagnostics import Fault, unsupported
from ..tree import Kind, Variable
from . import executed, expressions, lambdas
from .lexer import deep, lines_of, split
from .listing import dfn_listing
from .names import ARRAY, Frame, Meaning
from .operands import Usage, bind_operands, for_usage
from .parser import Parser, Phrase, chained
from .tokens import Token, Tokens

Sentence = tuple[Tokens, str | None]  # with its comment
_CONSTANT = (tree.Primitive, tree.PrimitiveOperator, tree.Curried, tree.Derived, tree.Literal)


def operand_names(group: Token) -> tuple[str, ...]:
    used = {"⍺⍺", "⍵⍵"}.intersection([token.text for token in deep(group.inside, False)])
    return ("⍺⍺", "⍵⍵") if "⍵⍵" in used else tuple(used)


def dfn_kind(group: Token) -> Kind:
    return (Kind.FUNCTION, *tree.OPERATOR_KINDS)[len(operand_names(group))]


def dfn(parser: Parser, group: Token) -> Phrase:
    kind, span = dfn_kind(group), group.span
    source = dfn_listing(group.original or group, parser.source.text)
    if parser.is_apl2 and lambdas.is_niladic(group):  # it runs where it stands
        called = lambdas.definition(parser, group, (), [()])
        return Phrase(tree.Apply(called, None, None, span=span), ARRAY, span)
    if (
        not parser.translates_definitions
        and parser.frame.parent is None
        and parser.defines_function
    ):
        late = tree.LateDefinition(parser.text_of([group]), "", kind, True, source, span=span)
        return Phrase(late, Meaning(kind), span)
    count = len(operand_names(group))
    definition = for_usage(parser, span, count, lambda usage: _definition(parser, group, usage))
    definition = dataclasses.replace(definition, source=source)
    return Phrase(definition, Meaning(kind, span if count else None), span)


def _sentences(group: Token) -> tuple[list[str], list[Sentence]]:
    """The comments before any code, and what follows them."""
    doc: list[str] = []
    sentences: list[Sentence] = []
    for line in lines_of(group.inside):
        runs = [run for run in split(line.tokens, "⋄") if run]
        if runs or sentences:
            sentences += [([], remark) for remark in line.inner_remarks]
            sentences += [(run, None) for run in runs[:-1]]
            sentences.append((runs[-1] if runs else [], line.remark))
        elif line.remark is not None:
            doc.append(line.remark)
    while sentences and sentences[-1] == ([], None):
        sentences.pop()
    return doc, sentences


def _definition(parser: Parser, group: Token, usage: Usage) -> tree.Definition:
    outer, operands = parser.frame, operand_names(group)
    if parser.is_apl2:
        return lambdas.definition(parser, group, operands, usage)
    frame = Frame(next(parser.counter), group.span, outer, True, parser.defines_function)
    bind_operands(parser, frame, operands, usage)
    frame.learn("⍺", ARRAY)
    frame.learn("⍵", ARRAY)
    doc, sentences = _sentences(group)
    parser.names.frame, line_number, parser.line_number = frame, parser.line_number, None
    try:
        body = _body(parser, sentences)
    finally:
        parser.names.frame, parser.line_number = outer, line_number
    inherited = [
        tree.assignment(tree.Name(Variable(frame.id, name)), tree.Name(variable), optional=True)
        for name, variable in frame.inherited.items()
    ]
    own = [name for name in frame.known if name[0] not in "⍺⍵"]
    return tree.Definition(
        frame.id,
        dfn_kind(group),
        is_dfn=True,
        body=(*inherited, *body),
        operands=tuple(Variable(frame.id, name) for name in operands),
        left=Variable(frame.id, "⍺") if frame.uses_left else None,
        right=Variable(frame.id, "⍵"),
        left_is_optional=frame.left_is_optional,
        is_named=frame.is_named,
        locals=(*(Variable(frame.id, name) for name in own), *frame.invented),
        local_settings=tuple(dict.fromkeys(frame.local_settings)),
        doc=tuple(doc),
        span=group.span,
    )


def _body(parser: Parser, sentences: list[Sentence]) -> list[tree.Statement]:
    body: list[tree.Statement] = []
    last = max((at for at, (tokens, _) in enumerate(sentences) if tokens), default=-1)
    for at, (tokens, comment) in enumerate(sentences):
        if not tokens:
            body.append(tree.Remark(comment=comment))
        elif len(parts := split(tokens, "::")) == 2 and parts[0]:
            return body + _error_guard(parser, parts, comment, sentences[at + 1 :])
        elif tokens[0].is_glyph("⍺") and len(tokens) > 2 and tokens[1].is_glyph("←"):
            body += _default_left(parser, tokens[2:], comment)
        else:
            is_dead = any(isinstance(each, tree.Return) for each in body)
            parser.trap_depth += is_dead  # a fault that cannot be reached stops nothing
            body += _statement(parser, tokens, comment, is_last=at == last)
            parser.trap_depth -= is_dead
    return [*body, tree.Return()]


def _statement(
    parser: Parser, tokens: Tokens, comment: str | None, is_last: bool
) -> list[tree.Statement]:
    parts = split(tokens, ":")
    if not is_last and len(parts) == 1:
        parser.dfn_lines.add(tokens[0])

    def build() -> list[tree.Statement]:
        if len(parts) == 2 and parts[0]:
            test = tree.Holds(_array(parser, parts[0]))
            result = executed.either_way(
                parser, parts[1], lambda: list(_result(parser, parts[1], comment))
            )
            return [tree.If(test, tuple(result), span=tokens[0].span)]
        return executed.either_way(parser, tokens, unguarded)

    def unguarded() -> list[tree.Statement]:
        node = _expression(parser, tokens).node
        if isinstance(node, tree.Assign) and (not is_last or node.kind is not Kind.ARRAY):
            return [tree.Evaluate(node, comment=comment, span=tokens[0].span)]
        return [tree.Return(node, comment=comment, span=tokens[0].span)]

    return chained(*parser.by_variant(tokens, build))


def _array(parser: Parser, tokens: Tokens) -> tree.Expression:
    return parser.guarded(tokens, lambda tokens: expressions.array_phrase(parser, tokens)).node


def _expression(parser: Parser, tokens: Tokens) -> Phrase:
    def parse(tokens: Tokens) -> Phrase:
        phrase = expressions.expression(parser, tokens)
        if phrase.kind is not Kind.ARRAY and not isinstance(phrase.node, tree.Assign):
            raise Fault("a dfn's result must be an array; an argument is missing", tokens[-1].span)
        return phrase

    return parser.guarded(tokens, parse)


def _result(parser: Parser, tokens: Tokens, comment: str | None) -> tree.Block:
    """What follows a guard. Names that it sets are not set for the lines below."""
    if not tokens:
        return (tree.Return(comment=comment),)
    frame = parser.frame
    before = {name: list(meanings) for name, meanings in frame.known.items()}
    node = _expression(parser, tokens).node
    frame.invented += [Variable(frame.id, name) for name in frame.known if name not in before]
    frame.known = before
    if isinstance(node, tree.Assign) and node.kind is not Kind.ARRAY:
        return tree.Evaluate(node, comment=comment), tree.Return()
    return (tree.Return(node, comment=comment, span=tokens[0].span),)


def _error_guard(
    parser: Parser, parts: list[list[Token]], comment: str | None, rest: list[Sentence]
) -> list[tree.Statement]:
    tests, choices = parser.by_variant(parts[0], lambda: _array(parser, parts[0]))
    events = tree.Choice(tuple(tests), tuple(choices)) if tests else choices[0]
    handler = chained(
        *parser.by_variant(parts[1], lambda: list(_result(parser, parts[1], comment)))
    )
    parser.trap_depth += 1
    body = _body(parser, rest)
    parser.trap_depth -= 1
    # The handler sees the locals as they were at the guard.
    changed = {
        name.variable
        for node in tree.walk(*body)
        if isinstance(node, tree.Assign)
        for name in tree.assigned_names(node.target)
    }
    read = [node for node in tree.walk(*handler) if isinstance(node, tree.Name)]
    own = {each.variable: each for each in read if each.variable.owner == parser.frame.id}
    saves, restores = [], []
    for variable, name in own.items():
        if variable in changed:
            saved = parser.invent(f"{variable.name.strip('⍺') or 'alpha'}_at_guard", name.kind)
            saves.append(tree.assignment(saved, name, optional=True))
            restores.append(tree.assignment(name, saved, optional=True))
    handlers = (tree.Handler(events, (*restores, *handler)),)
    return [*saves, tree.Try(tuple(body), handlers, span=parts[0][0].span)]


def _default_left(parser: Parser, tokens: Tokens, comment: str | None) -> list[tree.Statement]:
    frame = parser.frame
    frame.uses_left = frame.left_is_optional = True
    left = tree.Name(Variable(frame.id, "⍺"))
    if frame.default_left is not None:
        return [tree.Remark(comment=comment)]

    def parse() -> Phrase:
        return parser.guarded(tokens, lambda tokens: expressions.expression(parser, tokens))

    tests, values = parser.by_variant(tokens, parse)
    if all(value.kind is Kind.ARRAY for value in values):
        sets = chained(tests, [[tree.assignment(left, value.node)] for value in values])
        return [tree.If(tree.IsUnset(left), tuple(sets), comment=comment)]
    if tests:
        fault = unsupported("a default for ⍺ whose class depends on an operand", tokens[0].span)
        return [tree.Evaluate(parser.failure(fault))]
    (value,) = values
    frame.add_switch(tree.IsUnset(left), "⍺", value.meaning)
    if all(isinstance(node, _CONSTANT) for node in tree.walk(value.node)):
        frame.default_left = value.node
        return [] if comment is None else [tree.Remark(comment=comment)]
    frame.default_left = parser.invent("default", value.kind or Kind.FUNCTION)
    return [
        tree.If(
            tree.IsUnset(left), (tree.assignment(frame.default_left, value.node),), comment=comment
        )
    ]

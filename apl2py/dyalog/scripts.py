"""The statements of a namespace or a class, and the declarations inside its functions."""

from __future__ import annotations

from .. import tree
from ..diagnostics import Finding, unsupported
from ..spaces import Role
from . import assignments, expressions, statements
from .names import ARRAY
from .outline import Declared, Given, Script, Sentence
from .parser import Parser
from .tokens import Type


def script(parser: Parser, part: Script) -> tree.Statement:
    with parser.names.inside(part.space):
        body = statements.Body(parser).block(part.parts)
        if part.refusal is not None:
            part.space.refusal = parser.failure(part.refusal)
    return tree.Enclosed(part.space.id, body)


def declared(parser: Parser, part: Declared) -> tree.Statement:
    variable = parser.names.assign(part.name.text, ARRAY)
    return tree.Declaration(variable, comment=part.comment, span=part.name.span)


def given(parser: Parser, part: Given) -> tree.Statement:
    value = part.value if isinstance(part.value, tree.Expression) else parser.failure(part.value)
    return tree.Evaluate(tree.Assign(assignments.names(parser, [part.name]), value))


def declaration(parser: Parser, sentence: Sentence, function: str | None) -> list[tree.Statement]:
    """`function` names the one that the sentence is in. Most say nothing as they run."""
    space, text = parser.names.space, parser.text_of(sentence.tokens) if sentence.tokens else ""
    if sentence.keyword == "using":
        message = ":Using (.NET) is not supported, so the names that it gives are undefined"
        parser.findings.append(Finding("unsupported", message, sentence.span))
    if sentence.keyword in ("using", "signature", "attribute"):
        return [tree.Remark(comment=f" :{sentence.keyword.capitalize()} {text}")]
    member = space.members.get(function or "")
    if sentence.keyword != "implements" or member is None or member.role is not Role.METHOD:
        if text.lower().startswith("trigger"):
            raise unsupported(":Implements Trigger", sentence.span)
        return []
    words = [token.text.lower() for token in sentence.tokens if token.type is not Type.STRING]
    if "constructor" not in words[:1] or space.base is None:
        return []
    argument = sentence.tokens[3:] if words[1:3] == [":", "base"] else []
    value = (
        parser.guarded(argument, lambda t: expressions.array_phrase(parser, t))
        if argument
        else None
    )
    return [tree.Evaluate(tree.BaseConstruction(value.node if value else None), span=sentence.span)]

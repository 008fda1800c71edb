"""Dotted names, and names inside ``:With``.

An array that is a member is read directly. Anything else runs inside the namespace, and so
is translated at run time.
"""

from __future__ import annotations

import dataclasses

from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..diagnostics import Fault, unsupported
from ..tree import MODULE, Kind, Variable
from . import atoms, dfns, expressions
from .lexer import Token, Tokens, Type, deep
from .names import ARRAY, MEMBER_SPAN, MODULE_SPAN, Meaning, merged
from .parser import Parser, Phrase

_SPACES = ("#", "##", "⎕THIS")


def is_module(parser: Parser, reference: tree.Expression) -> bool:
    """In a file, #, ## and ⎕THIS are all the module."""
    is_space = isinstance(reference, tree.System) and reference.name in _SPACES
    return is_space and not parser.traits.executed


def _path(parser: Parser, node: tree.Expression | None) -> str:
    """A dotted name for the namespace, or for an array that it is taken from."""
    if isinstance(node, tree.Member):
        return f"{_path(parser, node.reference)}.{node.name}"
    if isinstance(node, tree.Index | tree.Apply):
        return _path(parser, node.array if isinstance(node, tree.Index) else node.right)
    if isinstance(node, tree.Strand):
        return _path(parser, node.items[0])
    if isinstance(node, tree.Hole):
        return parser.namespace_path
    return node.variable.name if isinstance(node, tree.Name) else getattr(node, "name", "")


def _kind(parser: Parser, reference: tree.Expression, token: Token) -> Kind:
    names, name = parser.names, token.text
    if names.environment is not None and parser.frame.parent is None:
        return names.environment(f"{_path(parser, reference)}.{name}")[1] or Kind.ARRAY
    known = names.prior.of(MEMBER_SPAN, name)
    if parser.traits.lends_names:
        known = known | names.prior.of(MODULE_SPAN, name)
    is_system = _path(parser, reference) == "⎕DMX"
    is_doubtful = parser.traits.executed or name in parser.traits.quoted or known - {ARRAY}
    if is_doubtful and not is_system and parser.with_reference is None:
        parser.unresolved.append((token, True))
    return Kind.ARRAY


def named(parser: Parser, reference: tree.Expression, token: Token) -> Phrase:
    """``reference.name``"""
    span, name = token.span, token.text
    if is_module(parser, reference) and token.type is Type.NAME:
        parser.names.facts.free_names[parser.outermost.place].add(name)
        meaning = merged(parser.names.prior.of(MODULE_SPAN, name))
        return atoms.named(parser, token, Variable(MODULE, name), meaning)
    kind = _kind(parser, reference, token) if token.type is Type.NAME else Kind.ARRAY
    if kind is Kind.ARRAY:
        return Phrase(tree.Member(reference, name, span=span), ARRAY, span)
    return _inside(reference, name, Kind.ARRAY if kind is Kind.NILADIC else kind, token)


def _inside(reference: tree.Expression, text: str, kind: Kind | None, token: Token) -> Phrase:
    node = tree.Inside(reference, text, kind or Kind.ARRAY, span=token.span)
    return Phrase(node, Meaning(node.kind), token.span)


def dotted(parser: Parser, reference: Phrase, token: Token) -> Phrase:
    """What follows the dot after an array."""
    node = reference.node
    if token.type is Type.NAME or (
        token.text in (*SYSTEM_VARIABLES, "##") and not is_module(parser, node)
    ):
        phrase = named(parser, node, token)
    elif is_module(parser, node) and token.type is not Type.GROUP:
        phrase = atoms.atom(parser, token)
    elif token.is_group("(") and _only_reads(parser, token):
        phrase = _within(parser, node, token)
    else:
        phrase = _inside(node, parser.text_of([token]), _apparent_kind(parser, token), token)
    if isinstance(phrase.node, tree.Inside) and not parser.traits.executed:
        parser.note_dynamic("what follows the dot is translated at run time", token)
    return dataclasses.replace(phrase, span=reference.span)


def _only_reads(parser: Parser, group: Token) -> bool:
    """Whether an expression depends on its namespace only for the values of names."""
    if parser.traits.sets_member_settings and not any(t.is_glyph("⍺", "⍵") for t in group.inside):
        return False
    return not any(
        t.type is Type.SYSTEM or t.is_glyph("←", "⍎", "##") or t.is_group("{")
        for t in deep(group.inside)
    )


def _within(parser: Parser, reference: tree.Expression, group: Token) -> Phrase:
    outer = parser.namespace_path
    parser.namespace_path = _path(parser, reference) or "?"
    try:
        inner = atoms.atom(parser, group)
    finally:
        parser.namespace_path = outer
    if inner.kind is Kind.ARRAY:
        return Phrase(tree.Within(reference, inner.node), ARRAY, group.span)
    return _inside(reference, parser.text_of([group]), inner.kind, group)


def _apparent_kind(parser: Parser, token: Token) -> Kind | None:
    while token.is_group("(") and token.inside:
        if (
            any(each.is_glyph("←") for each in token.inside)
            and token.inside[-1].type is not Type.GROUP
        ):
            break
        token = token.inside[-1]
    if token.is_group("{"):
        return dfns.dfn_kind(token)
    if token.type in (Type.GLYPH, Type.SYSTEM) and not token.is_glyph("⍺", "⍵"):
        kind = atoms.atom(parser, token).kind
        return kind if kind is Kind.ARRAY else Kind.FUNCTION
    return Kind.ARRAY


def target(parser: Parser, tokens: Tokens, meaning: Meaning) -> tree.Expression:
    """``reference.name`` or ``reference.(a b)`` to the left of an arrow."""
    reference, last = expressions.array(parser, tokens[:-2]), tokens[-1]
    names = last.inside if last.is_group("(") else [last]
    if not all(each.type is Type.NAME or each.text in SYSTEM_VARIABLES for each in names):
        if last.type is Type.SYSTEM:
            atoms.atom(parser, last)  # says so if the name is unknown or unsupported
        raise Fault("only names can be assigned to", last.span)
    return member_target(parser, reference, names, meaning)


def member_target(
    parser: Parser, reference: tree.Expression, names: Tokens, meaning: Meaning
) -> tree.Expression:
    if is_module(parser, reference):
        if any(each.type is not Type.NAME for each in names):
            raise unsupported("a system variable of # as a target", names[0].span)
        for each in names:
            parser.names.facts.meanings[MODULE_SPAN][each.text].add(meaning)
        kind = meaning.kind or Kind.ARRAY
        found = tuple(
            tree.Name(Variable(MODULE, each.text), kind, span=each.span) for each in names
        )
        return found[0] if len(found) == 1 else tree.Strand(found)
    for each in names:
        parser.names.facts.meanings[MEMBER_SPAN][each.text].add(meaning)
    texts = tuple(each.text for each in names)
    return tree.Member(reference, texts[0] if len(texts) == 1 else texts, span=names[0].span)


def literal(parser: Parser, runs: list[list[Token]], group: Token) -> Phrase:
    """``(name:value ⋄ …)``"""
    for run in runs:
        if len(run) < 3 or run[0].type is not Type.NAME or not run[1].is_glyph(":"):
            raise Fault("a namespace is made of pairs of the form name:value", run[0].span)
    values = tuple(expressions.array(parser, run[2:]) for run in runs)
    node = tree.NewNamespace(tuple(run[0].text for run in runs), values, span=group.span)
    return Phrase(node, ARRAY, group.span)

"""Dotted names, and names inside ``:With``.

The class of a member is the one that its name has in every namespace that could be meant, and
the runtime checks it. Other code that runs inside a namespace is translated at run time.
"""

from __future__ import annotations

import dataclasses

from aplrt.catalogue import NILADIC_FUNCTIONS, SYSTEM_FUNCTIONS
from aplrt.glyphs import GLYPHS
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..diagnostics import Fault, unsupported
from ..spaces import Space
from ..tree import Kind, Route
from . import atoms, dfns, expressions, references, refusals
from .lexer import deep
from .names import ARRAY, MEMBER_SPAN, Meaning, merged
from .parser import Doubt, Parser, Phrase
from .tokens import Token, Tokens, Type


def _known(parser: Parser, reference: tree.Expression) -> Space | None:
    return parser.names.spaces[reference.space] if isinstance(reference, tree.Reference) else None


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


def _meanings(parser: Parser, reference: tree.Expression, token: Token) -> set[Meaning]:
    names, traits, name = parser.names, parser.traits, token.text
    is_with = reference is parser.with_reference
    if names.environment is not None and (parser.frame.parent is None or is_with):
        path = parser.with_path if is_with else _path(parser, reference)
        return {Meaning(names.environment(f"{path}.{name}")[1] or Kind.ARRAY)}
    if _path(parser, reference) == "⎕DMX" or parser.refusals:
        return {ARRAY}
    known = names.member_meanings(name)
    classes = {Kind.ARRAY if each.kind is Kind.NILADIC else each.kind for each in known}
    is_unknown = traits.executed or (not known and (traits.is_open or name in traits.quoted))
    if is_unknown or len(classes) > 1 or None in classes:
        if parser.with_reference is None:
            parser.unresolved.append(Doubt(token, True))
        return {ARRAY}
    return known or {ARRAY}


def named(parser: Parser, reference: tree.Expression, token: Token) -> Phrase:
    """``reference.name``"""
    span, name = token.span, token.text
    if (space := _known(parser, reference)) and token.text not in SYSTEM_VARIABLES:
        if (found := references.member(parser, space, token)) is not None:
            return found
    if _path(parser, reference) == "⎕BASE" and (found := references.inherited(parser, token)):
        return found
    meanings = _meanings(parser, reference, token) if token.type is Type.NAME else {ARRAY}
    if meanings == {ARRAY}:
        return Phrase(tree.Member(reference, name, span=span), ARRAY, span)
    meaning = merged(meanings - {ARRAY})
    assert meaning is not None and meaning.kind is not None
    function = tree.MemberFunction(reference, name, meaning.kind, ARRAY in meanings, span=span)
    if meaning.kind is Kind.NILADIC:
        return Phrase(tree.Apply(function, None, None, span=span), ARRAY, span)
    return Phrase(function, meaning, span)


def _inside(reference: tree.Expression, text: str, kind: Kind | None, token: Token) -> Phrase:
    node = tree.Inside(reference, text, kind or Kind.ARRAY, span=token.span)
    return Phrase(node, Meaning(node.kind), token.span)


def dotted(parser: Parser, reference: Phrase, token: Token) -> Phrase:
    """What follows the dot after an array."""
    node = reference.node
    if isinstance(node, tree.System) and node.name == "⎕SE":
        return parser.refuse(unsupported("what is inside ⎕SE (the session)", node.span), Kind.ARRAY)
    is_here = _known(parser, node) is parser.names.space
    is_setting = token.text in SYSTEM_VARIABLES and not is_here
    if token.type is Type.NAME or token.text in ("##", "⎕THIS") or is_setting:
        phrase = named(parser, node, token)
    elif is_here and token.type is not Type.GROUP or token.text in refusals.KINDS:
        phrase = atoms.atom(parser, token)
    elif token.text in GLYPHS or token.text in SYSTEM_FUNCTIONS:
        phrase = atoms.atom(parser, token)
        function = (
            phrase.node.function if isinstance(phrase.node, tree.InNamespace) else phrase.node
        )
        if isinstance(function, tree.Primitive):
            phrase = dataclasses.replace(phrase, node=tree.InNamespace(node, function))
    elif token.is_group("(") and _only_reads(parser, token):
        phrase = _within(parser, node, token)
    else:
        phrase = _inside(node, parser.text_of([token]), _apparent_kind(parser, token), token)
    if isinstance(phrase.node, tree.Inside) and not parser.traits.executed:
        parser.note_dynamic("what follows the dot is translated at run time", token)
    return dataclasses.replace(phrase, span=reference.span)


def _only_reads(parser: Parser, group: Token) -> bool:
    """Whether an expression only reads a namespace's names and applies primitives there."""
    tokens = list(deep(group.inside))
    uses_origin = any(token.is_group("[") or token.is_glyph("⌸", "@") for token in tokens)
    if uses_origin and parser.traits.sets_member_settings:
        return False
    return not any(
        t.text in NILADIC_FUNCTIONS.keys() - {"#", "⎕TS", "⎕DMX", "⎕EN"}
        or t.text in ("⎕FX", "⎕FIX", "⎕CY")
        or t.is_glyph("←", "⍎")
        or (
            t.is_group("{")
            and any(inner.type in (Type.NAME, Type.SYSTEM) for inner in deep(t.inside))
        )
        for t in tokens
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
    if isinstance(reference, tree.System) and reference.name == "⎕SE":
        raise unsupported("what is inside ⎕SE (the session)", reference.span)
    names = last.inside if last.is_group("(") else [last]
    if not all(each.type is Type.NAME or each.text in SYSTEM_VARIABLES for each in names):
        if last.type is Type.SYSTEM:
            raise unsupported(f"setting {last.text}", last.span)
        raise Fault("only names can be assigned to", last.span)
    return member_target(parser, reference, names, meaning)


def member_target(
    parser: Parser, reference: tree.Expression, names: Tokens, meaning: Meaning
) -> tree.Expression:
    space = _known(parser, reference)
    holders = [space and references.holder_of(space, each.text) for each in names]
    if all(holders) and all(each.type is Type.NAME for each in names):
        kind = meaning.kind or Kind.ARRAY
        found = tuple(
            tree.Name(
                parser.names.assign_in(holder, each.text, meaning),
                kind,
                Route.DOTTED,
                span=each.span,
            )
            for holder, each in zip(holders, names, strict=True)
            if holder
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

"""Names that lead into namespaces and classes which are known when translating."""

from __future__ import annotations

from collections.abc import Iterator

from .. import tree
from ..spaces import Role, Space
from ..tree import Kind, Route, Variable
from . import atoms, classes
from .names import ARRAY, MEMBER_SPAN, Meaning, merged
from .parser import Parser, Phrase
from .tokens import Token, Tokens


def special(parser: Parser, name: str, start: Space | None = None) -> Space | None:
    """What #, ## or ⎕THIS is, if that is known now."""
    space = start or parser.names.space
    if start is None and space.is_script and space.parent:  # a program runs in its folder
        space = space.parent
    found = {"#": space.root, "##": space.parent or space, "⎕THIS": space}.get(name)
    is_instance = name == "⎕THIS" and start is None and space.is_class
    if found is None or parser.traits.executed or is_instance:
        return None
    return None if parser.traits.is_open and found.is_foreign else found


def _to_space(space: Space, token: Token) -> Phrase:
    return Phrase(tree.Reference(space.id, span=token.span), ARRAY, token.span)


def _search_path(parser: Parser) -> Iterator[Space]:
    here = parser.names.space
    for path in parser.traits.search_path.split():
        if path == "↑":
            yield from list(here.outwards())[1:]
            continue
        space: Space | None = here
        for name in path.split("."):
            space = space and (special(parser, name, space) or space.children.get(name))
        yield from filter(None, [space])


def elsewhere(parser: Parser, token: Token) -> Phrase | None:
    """A name that nothing assigns may be a namespace, a class, or a function on ``⎕PATH``."""
    names, name = parser.names, token.text
    here = names.space
    holders = [here, *([here.parent] if here.is_script and here.parent else [])]
    found = [
        s.children[name] for s in holders if name in s.children and not s.children[name].is_script
    ]
    if space := next(iter(found), None) or classes.relative(here, name):
        return _to_space(space, token)
    if names.environment is not None and (path := names.environment(f"↑{name}")[1]):
        return _on_live_path(token, path)
    for space in _search_path(parser):
        meaning = merged(names.meanings_of(Variable(space.id, name)))
        if meaning is not None and meaning.kind not in (Kind.ARRAY, None) and not space.is_class:
            return member(parser, space, token)
    if here.id in names.prior.referenced and (meaning := merged(names.prior.of(MEMBER_SPAN, name))):
        return atoms.named(parser, token, Variable(here.id, name), meaning)
    return None


def space_named(parser: Parser, tokens: Tokens) -> Space | None:
    """The space that a dotted name is, if that is plain from the name alone."""
    space: Space | None = parser.names.space
    for token in tokens[::2]:
        space = space and (special(parser, token.text, space) or space.children.get(token.text))
    return space


def _on_live_path(token: Token, kind: Kind) -> Phrase:
    holder = tree.RuntimeCall("holder_on_path", (tree.Literal(token.text), tree.System("⎕THIS")))
    function = tree.MemberFunction(holder, token.text, kind, span=token.span)
    if kind is Kind.NILADIC:
        return Phrase(tree.Apply(function, None, None), ARRAY, token.span)
    return Phrase(function, Meaning(kind), token.span)


def holder_of(space: Space, name: str) -> Space | None:
    """The space with the variable that ``space.name`` is, if it can be reached directly."""
    if not space.is_class:
        return None if space.is_foreign else space
    holder = space.declaring(name)
    member = holder.members[name] if holder else None
    return holder if member and member.is_shared and member.role is not Role.PROPERTY else None


def member(parser: Parser, space: Space, token: Token) -> Phrase | None:
    """``space.name``, or `None` if that must be looked up at run time."""
    names, name = parser.names, token.text
    if (inner := special(parser, name, space)) is not None:
        return _to_space(inner, token)
    child, holder = space.children.get(name), holder_of(space, name)
    meanings = names.meanings_of(Variable(holder.id, name)) if holder else set()
    if child and not (child.is_private or child.is_script or meanings):
        return _to_space(child, token)
    if holder is None:
        return None
    variable = Variable(holder.id, name)
    names.facts.free_names[parser.outermost.place].add(variable)
    if not meanings:  # it may be set through a reference, or be local to one of its functions
        meanings = names.prior.of(MEMBER_SPAN, name) or names.localised(variable)
    return atoms.named(parser, token, variable, merged(meanings), Route.DOTTED)


def inherited(parser: Parser, token: Token) -> Phrase | None:
    """``⎕BASE.name``, if it is a method."""
    base = parser.names.space.base
    holder = base.declaring(token.text) if base else None
    if holder is None or holder.members[token.text].role is not Role.METHOD:
        return None
    variable = Variable(holder.id, token.text)
    return atoms.named(
        parser, token, variable, merged(parser.names.meanings_of(variable)), Route.BASE
    )

"""What a look at a workspace's tokens shows, before any line is bound."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

from aplrt.catalogue import EXECUTING
from aplrt.naming import NAME
from aplrt.settings import SYSTEM_VARIABLES

from ..tree import MODULE, Kind
from .dfns import dfn_kind
from .lambdas import is_niladic
from .names import Meaning
from .outline import Part, Script, Sentence, Tradfn, is_dfn_definition, tokens_in
from .parser import Traits
from .tokens import Token, Type
from .tradfns import meaning_of
from .workspace import Workspace

_NAMED_FUNCTION = re.compile(rf"(?<![\w∆⍙])({NAME.pattern}) *← *[^'\w¯⍬(\s]")


def _own_parts(space: int, parts: Sequence[Part]) -> Iterator[tuple[int, list[Part]]]:
    yield space, [part for part in parts if not isinstance(part, Script)]
    for part in parts:
        if isinstance(part, Script):
            yield from _own_parts(part.space.id, part.parts)


def definitions(workspace: Workspace) -> Iterator[tuple[int, str, Meaning]]:
    """The functions and operators that are plain to see, with their spaces."""
    for space, parts in _own_parts(MODULE, workspace.parts):
        for part in parts:
            if isinstance(part, Tradfn):
                yield space, part.header.name, meaning_of(part)
            elif isinstance(part, Sentence) and is_dfn_definition(part.tokens):
                name, _, group = part.tokens
                if workspace.dialect == "apl2" and is_niladic(group):
                    continue
                kind = dfn_kind(group)
                yield space, name.text, Meaning(kind, None if kind is Kind.FUNCTION else group.span)


def _search_paths(tokens: list[Token]) -> set[str | None]:
    """The values that ``⎕PATH`` is given; `None` for one that is not a constant."""
    return {
        value.string if value.type is Type.STRING else None
        for name, arrow, value in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if name.text == "⎕PATH" and arrow.is_glyph("←", ",")
    } - {""}


def _defines_names(tokens: list[Token]) -> bool:
    return any(
        first in EXECUTING
        or (first == "⎕" and second not in ("←", "∘"))
        or (first == "⎕NS" and second not in ("''", "⍬"))
        or (second == "⎕NS" and first != "←")
        for first, second in itertools.pairwise(["", *(token.text for token in tokens), ""])
    )


def _defines_elsewhere(tokens: list[Token]) -> bool:
    """Whether names may be defined in another namespace, which could be any."""
    return any(
        token.text in (*EXECUTING, "⎕NS") and (before.is_glyph(".") or before.type is Type.NAME)
        for before, token in itertools.pairwise(tokens)
        if before.span.line == token.span.line
    )


def _settings_differ(tokens: list[Token]) -> bool:
    """Whether a setting that primitives depend on is given anything but its default."""
    for at, token in enumerate(tokens):
        if token.text in ("⎕IO", "⎕ML", "⎕CT", "⎕DIV"):
            rest = itertools.dropwhile(lambda each: each.type is Type.SYSTEM, tokens[at : at + 12])
            arrow, *after = [*rest] or [token]
            values = [each.text for each in after if each.span.line == token.span.line]
            is_default = token.text in ("⎕IO", "⎕ML") and {*values} <= {"1", "←", "⎕IO", "⎕ML"}
            if arrow.is_glyph("←") and not is_default:
                return True
    return False


def traits_of(workspace: Workspace) -> Traits:
    by_space = {space: list(tokens_in(own)) for space, own in _own_parts(MODULE, workspace.parts)}
    tokens, has_spaces = list(itertools.chain(*by_space.values())), len(by_space) > 1
    texts, paths = [token.text for token in tokens], _search_paths(tokens)
    defining = {space for space, own in by_space.items() if _defines_names(own)}
    if len(paths) > 1 or None in paths or _defines_elsewhere(tokens):
        defining = set(by_space)
    strings = " ".join(token.text for token in tokens if token.type is Type.STRING)
    quoted = (NAME if "⎕FX" in texts and not has_spaces else _NAMED_FUNCTION).findall(strings)
    sets_members = any(a == "." and b in SYSTEM_VARIABLES for a, b in itertools.pairwise(texts))
    return Traits(
        defining=frozenset(defining),
        sets_origin=any("⎕IO" in text.upper() for text in texts),
        search_path=(paths.pop() or "") if len(paths) == 1 else "",
        sets_member_settings=sets_members or (has_spaces and _settings_differ(tokens)),
        quoted=frozenset(quoted if defining else ()),
    )

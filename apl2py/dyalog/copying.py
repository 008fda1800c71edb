"""Picking definitions out of an outline by name, for ``⎕CY`` and ``:Include``."""

from __future__ import annotations

from collections.abc import Sequence

from .outline import Given, Part, Sentence, Structure, Tradfn
from .tokens import Type


def defined_name(part: Part) -> str | None:
    if isinstance(part, Tradfn):
        return part.header.name
    if isinstance(part, Given):
        return part.name.text if part.name.type is Type.NAME else None
    sentence = part.clauses[0].opener if isinstance(part, Structure) else part
    if not (isinstance(sentence, Sentence) and sentence.tokens):
        return None
    first, *rest = sentence.tokens
    assigns = sentence.keyword is None and bool(rest) and rest[0].is_glyph("←")
    opens = sentence.keyword in ("namespace", "class", "interface")
    return first.text if first.type is Type.NAME and (assigns or opens) else None


def copy_request(part: Part) -> tuple[list[str] | None, str] | None:
    """For ``'a' 'b' ⎕CY 'workspace'``, the names (`None` for all) and the workspace."""
    if not isinstance(part, Sentence) or part.keyword or len(part.tokens) < 2:
        return None
    *names, function, workspace = part.tokens
    if function.text != "⎕CY" or any(t.type is not Type.STRING for t in (*names, workspace)):
        return None
    return [token.string.strip() for token in names] or None, workspace.string


def copied(parts: Sequence[Part], names: Sequence[str] | None) -> list[Part] | None:
    """The definitions of the names, or `None` unless each has one.

    A value that was worked out from a name which is not copied cannot be copied this way.
    """
    defined = {defined_name(part) for part in parts} - {None}
    wanted = defined if names is None else set(names)
    found = [part for part in parts if defined_name(part) in wanted]
    used = {
        t.text for p in found if isinstance(p, Sentence) for t in p.tokens if t.type is Type.NAME
    }
    return found if wanted <= defined and not used & (defined - wanted) else None

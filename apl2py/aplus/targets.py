"""What the left side of an assignment stands for."""

from __future__ import annotations

from typing import NamedTuple

from ..diagnostics import Fault
from ..tree import Node
from . import syntax
from .syntax import Word, applies, bare


class Target(NamedTuple):
    """`base` is a name, or ``%`` of one. `how` is the runtime's function for a part of it."""

    base: Node
    how: str = ""
    given: tuple[Node, ...] = ()  # the subscripts, or the application that selects
    path: Node | None = None
    is_flat: bool = False


def reference_of(expression: Node) -> tuple[Node, ...] | None:
    return applies(expression, "%", 1) or applies(expression, "%", 2)


def references_of(expression: Node) -> tuple[Node, ...] | None:
    """The arguments of ``%¨``."""
    match bare(expression):
        case syntax.Application(syntax.Derivation(syntax.Glyph("¨"), (syntax.Glyph("%"),)), given):
            return given
    return None


def _whole(expression: Node, how: str, given: tuple[Node, ...], may_ravel: bool) -> Target | None:
    ravelled = applies(expression, ",", 1) if may_ravel else None
    picked = applies(expression := ravelled[0] if ravelled else expression, "⊃", 2)
    base = bare(picked[1] if picked else expression)
    if isinstance(base, Word) or reference_of(base):
        return Target(base, how, given, picked[0] if picked else None, bool(ravelled))
    return None


def _target(expression: Node) -> Target | None:
    if whole := _whole(expression, "", (), may_ravel=False):
        return whole._replace(how="amend_item") if whole.path else whole
    match bare(expression):
        case syntax.Index(array, (syntax.Glyph(","),)):
            return _whole(array, "append", (), may_ravel=False)
        case syntax.Index(array, subscripts):
            return _whole(array, "amend", subscripts, may_ravel=True)
        case syntax.Application(syntax.Glyph("#"), (indices, array)):
            return _whole(array, "amend_chosen", (indices,), may_ravel=True)
        case syntax.Application(_, (*_, array)) as selection:
            return _whole(array, "amend_selection", (selection,), may_ravel=False)
    return None


def target_of(expression: Node) -> Target:
    if (found := _target(expression)) is None:
        raise Fault("this cannot be assigned to", expression.span)
    return found


def words_assigned(expression: Node) -> list[Word]:
    inner = bare(expression)
    found = map(_target, inner.items if isinstance(inner, syntax.Strand) else [inner])
    words = [each.base for each in found if each and isinstance(each.base, Word)]
    return [] if references_of(inner) else words


def check(expression: Node) -> None:
    if isinstance(inner := bare(expression), syntax.Strand):
        if not all(isinstance(bare(item), Word) for item in inner.items):
            raise Fault("a strand that is assigned to holds only names", inner.span)
    elif not references_of(inner):
        target_of(inner)

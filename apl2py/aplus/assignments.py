"""Each kind of assignment, as a statement of the shared tree."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

from .. import tree
from ..tree import Kind, Node
from . import expressions, syntax
from .names import discarded, runtime
from .syntax import Word, bare
from .targets import Target, reference_of, references_of, target_of

if TYPE_CHECKING:
    from .statements import Lowering

_IN_PLACE = {"amend": "update", "amend_chosen": "update_chosen"}


def assignment(lowering: Lowering, target: Node, new: Node) -> tree.Statement:
    """`new` is syntax, or a value that is already lowered."""
    names, inner = lowering.names, bare(target)
    if isinstance(inner, syntax.Strand):
        return _spread(lowering, [bare(each) for each in inner.items], bare(new))  # type: ignore[misc]
    value = expressions.value(lowering, new)
    if several := references_of(inner):
        places = runtime("places", *(expressions.value(lowering, each) for each in several))
        return discarded(runtime("assign_all", places, to=value, acts=True))
    found = target_of(inner)
    if found.how:
        return _selective(lowering, found, value)
    if isinstance(inner, Word):
        place = names.place(inner)
        return tree.Evaluate(tree.Assign(place, _with_room(lowering, place, value)))
    return discarded(runtime("assign", _variable(lowering, inner), value, acts=True))


def _with_room(lowering: Lowering, place: Node, value: tree.Expression) -> tree.Expression:
    """``x←x,y``, written so that repeating it takes linear time."""
    match value, place:
        case tree.Call(tree.Runtime("catenate"), (tree.Name(old), _)) as call, tree.Name(new):
            if old == new and (
                lowering.is_in_loop or (new.is_global and lowering.names.definition)
            ):
                return dataclasses.replace(call, function=tree.Runtime("extend"))
    return value


def _variable(lowering: Lowering, base: Node) -> tree.Expression:
    if isinstance(base, Word):
        return lowering.names.variable(base)
    return runtime("place", *(expressions.value(lowering, n) for n in reference_of(base) or ()))


def _may_be_function(lowering: Lowering, item: Node) -> bool:
    definition, inner = lowering.names.definition, bare(item)
    is_given = isinstance(inner, Word) and definition and inner.qualified in definition.arguments
    return (
        bool(is_given) or syntax.kind_of(inner) is not Kind.ARRAY or isinstance(inner, syntax.Group)
    )


def _spread(lowering: Lowering, words: list[Word], new: Node) -> tree.Statement:
    names = lowering.names
    if all(map(names.is_watched, words)):
        value = expressions.value(lowering, new)
        return discarded(runtime("assign_all", *map(names.variable, words), to=value, acts=True))
    items = new.items if isinstance(new, syntax.Strand) else ()
    parts: tree.Expression
    if len(items) == len(words) and not any(_may_be_function(lowering, each) for each in items):
        parts = tree.Strand(tuple(expressions.value(lowering, each) for each in items))
    else:
        parts = runtime("unpack_strand", expressions.value(lowering, new), tree.Literal(len(words)))
    return tree.Evaluate(tree.Assign(tree.Strand(tuple(map(names.place, words))), parts))


def _given(lowering: Lowering, target: Target) -> list[tree.Expression | None]:
    if target.how != "amend_selection":
        return expressions.subscripts_of(lowering, target.given)
    (selection,) = target.given
    assert isinstance(selection, syntax.Application)
    function = expressions.function(lowering, selection.function, len(selection.arguments))
    return [function, *(expressions.value(lowering, each) for each in selection.arguments[:-1])]


def _selective(lowering: Lowering, target: Target, value: tree.Expression) -> tree.Statement:
    names, base, how, given = lowering.names, target.base, target.how, _given(lowering, target)
    options: dict[str, tree.Expression] = {"flat": tree.Literal(True)} if target.is_flat else {}
    if target.path:
        options["path"] = expressions.value(lowering, target.path)
    if not isinstance(base, Word) or names.is_watched(base):
        variable = _variable(lowering, base)
        return discarded(
            runtime("change", variable, tree.Runtime(how), *given, **options, to=value, acts=True)
        )
    if how in _IN_PLACE and not options and names.is_plain(base) and lowering.may_reuse(base):
        how = _IN_PLACE[how]
    selectors = (each for each in target.given if how == "amend_selection")
    acts = any(map(names.survey.level, selectors))
    changed = runtime(how, names.read(base), *given, **options, to=value, acts=acts)
    return tree.Evaluate(tree.Assign(names.place(base), changed))

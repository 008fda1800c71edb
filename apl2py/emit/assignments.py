"""Assignments of every form."""

from __future__ import annotations

import libcst as cst

import aplrt
from aplrt.calling import Function
from aplrt.settings import attribute_for

from .. import tree
from ..tree import CALLER, Kind, is_primitive
from . import (
    access,
    arrays,
    counts,
    definitions,
    functions,
    general,
    growing,
    idioms,
    masks,
    plain_lists,
    shortcuts,
    syntax,
)
from .syntax import Code, Keywords, call_runtime
from .writer import Computed, Writer

_IN_PLACE: dict[Function, Function] = {
    aplrt.amend: aplrt.update,
    aplrt.amend_item: aplrt.update_item,
}
_DYADIC = frozenset({2})


def remainder(node: tree.Expression) -> tree.Expression:
    """What is still to be evaluated once an expression's own statements have run."""
    if isinstance(node, tree.Assign):
        if isinstance(node.target, tree.Name) and node.modifier is None:
            return node.target
        return remainder(node.value) if _is_reusable(node) else tree.Literal(0)
    return node


def _is_reusable(node: tree.Assign) -> bool:
    """Whether the value can be written again after the assignment, instead of being held."""
    value = remainder(node.value)
    changed = {name.variable for name in tree.assigned_names(node.target)}
    is_kept = (
        isinstance(value, tree.Name) and value.variable not in changed and node.modifier is None
    )
    return isinstance(value, tree.Literal) or is_kept


def passed_through(writer: Writer, node: tree.Assign) -> Code:
    """Assign, and give the value that the assignment passes on."""
    if isinstance(node.target, tree.Name) and node.modifier is None:
        assign(writer, node)
        return writer.variable(node.target.variable, node.target.route)
    code = arrays.value(writer, node.value)
    if not _is_reusable(node):
        code = writer.save(code)
    value = node.value if isinstance(node.value, tree.Literal) else Computed(code)
    assign(writer, tree.Assign(node.target, value, node.kind, node.modifier, node.exact))
    return code


def assign(writer: Writer, node: tree.Assign) -> None:
    target, value = node.target, node.value
    if isinstance(value, tree.Failure):
        writer.add(cst.Expr(arrays.unchecked(writer, value)))
    elif isinstance(target, tree.Hole):  # the deferred text does its own assigning
        writer.add(cst.Expr(arrays.value(writer, value)))
    elif isinstance(value, tree.Imported) and isinstance(target, tree.Name):
        writer.add(general.import_of(writer, target))
    elif isinstance(target, tree.Index | tree.Selection):
        _amend(writer, node, target)
    elif isinstance(target, tree.Strand):
        _spread(writer, node, target)
    elif isinstance(target, tree.Member):
        is_data = node.kind is Kind.ARRAY
        value = growing.extending_member(writer, node)
        new, reference = arrays.in_order(writer, [value, target.reference], is_data)
        by = {"by": functions.function(writer, node.modifier, _DYADIC)} if node.modifier else {}
        _set_member(writer, reference, target.name, new, **by)
    elif substituted := growing.substituted(writer, node):
        new, places, array = arrays.in_order(writer, [*substituted, target], True)
        store(writer, target, writer.call(aplrt.update_at, array, places, to=new))
    elif node.modifier is not None:
        _modify(writer, target, node.modifier, value)
    elif isinstance(target, tree.System) and target.name in ("⎕", "⍞"):
        output = aplrt.display if target.name == "⎕" else aplrt.write
        writer.add(cst.Expr(writer.call(output, arrays.value(writer, value))))
    elif isinstance(target, tree.Name) and isinstance(value, tree.Definition):
        with plain_lists.for_inner(writer, value):
            definitions.named(writer, target, value)
    elif node.kind is Kind.HYBRID and isinstance(value, tree.Primitive):
        store(writer, target, call_runtime("Hybrid", syntax.literal(value.symbol)))
    elif (
        node.kind is not Kind.ARRAY and writer.owner == writer.module.id and writer.block.depth == 0
    ):
        writer.names_functions = True
        store(writer, target, arrays.value(writer, value))
        writer.names_functions = False
    elif count := counts.compact(writer, node):
        store(writer, target, count)
    else:
        write = arrays.unchecked if node.optional else arrays.value
        store(
            writer,
            target,
            shortcuts.lazily(writer, value, write(writer, masks.as_flags(writer, value))),
        )


def _set_member(
    writer: Writer, reference: Code, name: str | tuple[str, ...], new: Code, **by: Code
) -> None:
    names = (
        syntax.literal(name) if isinstance(name, str) else syntax.tupled(map(syntax.literal, name))
    )
    writer.add(cst.Expr(call_runtime("set_member", reference, names, new, **by)))


def place(writer: Writer, target: tree.Expression, modifies: bool = False) -> Code:
    """The Python target for a name or a system variable."""
    if isinstance(target, tree.System):
        return syntax.attribute(writer.settings(), attribute_for(target.name))
    if isinstance(target, tree.Attribute):
        return general.attribute(writer, target)
    assert isinstance(target, tree.Name)
    if target.variable.owner == CALLER and modifies:
        name = syntax.literal(target.variable.name)
        return syntax.subscript(
            syntax.call(syntax.attribute(syntax.name(access.SCOPE), "owner"), name), name
        )
    return writer.variable(target.variable, target.route)


def store(writer: Writer, target: tree.Expression, code: Code, modifies: bool = False) -> None:
    # In plain NumPy, ``x += y`` could change an array that others see.
    is_number = not writer.is_typed or ((found := writer.type_of(target)) and not found.rank)
    write = syntax.reassign if is_number else syntax.assign
    writer.add(write(place(writer, target, modifies), code))


def _modify(
    writer: Writer, target: tree.Expression, modifier: tree.Expression, value: tree.Expression
) -> None:
    if is_primitive(modifier, "⊢"):
        store(writer, target, arrays.value(writer, value), modifies=True)
    else:
        store(
            writer, target, arrays.value(writer, tree.Apply(modifier, target, value)), modifies=True
        )


def _spread(writer: Writer, node: tree.Assign, target: tree.Strand) -> None:
    value, count = node.value, len(target.items)
    if isinstance(value, tree.Strand) and len(value.items) == count:
        parts = syntax.tupled(arrays.items_of(writer, value), bare=True)
    elif (
        isinstance(value, tree.Literal)
        and isinstance(value.value, tuple)
        and len(value.value) == count
    ):
        parts = syntax.tupled(map(syntax.literal, value.value), bare=True)
    elif isinstance(value, tree.Call):
        parts = arrays.value(writer, value)
    else:
        unpack = "unpack_argument" if node.exact else "unpack"
        parts = call_runtime(unpack, arrays.value(writer, value, True), syntax.literal(count))
    targets, later = unpacked(writer, target, node.modifier)
    writer.add(syntax.assign(targets, parts))
    for each in later:
        assign(writer, each)


def unpacked(
    writer: Writer, target: tree.Strand, modifier: tree.Expression | None = None
) -> tuple[Code, list[tree.Assign]]:
    """A Python target with one name for each item, and the assignments that remain."""
    places, later = [], []
    for item in target.items:
        is_setting = isinstance(item, tree.System) and item.name not in ("⎕", "⍞")
        if modifier is None and (is_setting or isinstance(item, tree.Name | tree.Attribute)):
            places.append(place(writer, item))
        else:
            places.append(syntax.name(writer.fresh("item")))
            later.append(tree.Assign(item, Computed(places[-1]), modifier=modifier))
    return syntax.tupled(places, bare=len(places) > 1), later


def _amend(writer: Writer, node: tree.Assign, target: tree.Index | tree.Selection) -> None:
    name = target.array if isinstance(target, tree.Index) else target.name
    function: Function
    keywords: Keywords = {}
    selection = target.expression if isinstance(target, tree.Selection) else None
    if isinstance(target, tree.Index):
        keywords["to"], *subscripts = arrays.in_order(
            writer, [node.value, *idioms.subscripts(writer, target)], True, then=name
        )
        function, arguments = aplrt.amend, subscripts[::-1]
    elif (
        isinstance(selection, tree.Apply)
        and _discloses(selection)
        and selection.left
        and isinstance(selection.right, tree.Hole)
    ):
        keywords["to"], *arguments = arrays.in_order(
            writer, [node.value, selection.left], True, then=name
        )
        function = aplrt.amend_item
    elif cells := growing.selected_cells(writer, node):
        keywords["to"], *arguments = arrays.in_order(writer, [node.value, cells], True, then=name)
        function = aplrt.update_cells
    else:
        assert selection is not None
        rest = tree.Strand((selection, name))
        (keywords["to"],) = arrays.in_order(writer, [node.value], True, then=rest)
        if writer.analysis.effects.footprint(selection):
            selection = _with_sides_held(writer, selection)
        function, arguments = aplrt.amend_selection, [arrays.of_hole(writer, selection, "items")]
        if _discloses(selection):
            keywords["whole"] = syntax.literal(True)
        elif _looks_inside(selection):
            keywords["nested"] = syntax.literal(True)
    if node.modifier is not None:
        keywords["by"] = functions.function(writer, node.modifier, _DYADIC)
    if isinstance(target, tree.Index) and (indexed := arrays.indexed_property(writer, name)):
        writer.add(cst.Expr(writer.call(aplrt.amend_member, *indexed, *arguments, **keywords)))
    elif isinstance(name, tree.Member) and isinstance(target, tree.Index):
        member = arrays.value(writer, name.reference), syntax.literal(name.name)
        writer.add(cst.Expr(writer.call(aplrt.amend_member, *member, *arguments, **keywords)))
    elif isinstance(name, tree.Member):
        reference = arrays.value(writer, name.reference)
        reference = reference if syntax.is_simple(reference) else writer.save(reference, "space")
        array = arrays.value(writer, tree.Member(Computed(reference), name.name))
        _set_member(
            writer, reference, name.name, writer.call(function, array, *arguments, **keywords)
        )
    else:
        array = arrays.value(writer, name, for_primitive=True)
        if growing.may_reuse(writer, name):
            function = _IN_PLACE.get(function, function)
        store(writer, name, writer.call(function, array, *arguments, **keywords), modifies=True)


def _with_sides_held(writer: Writer, node: tree.Expression) -> tree.Expression:
    """Evaluate now all that does not need the array, as a name that it assigns must last."""
    is_other = isinstance(node, tree.Assign)  # whose holes stand for another array
    has_hole = not is_other and any(isinstance(each, tree.Hole) for each in tree.walk(node))
    if has_hole or tree.is_function(node):
        parts = [] if isinstance(node, tree.Definition) else tree.children(node)[::-1]
        held = {part: _with_sides_held(writer, part) for part in parts}  # type: ignore[arg-type]
        return tree.map_children(node, lambda part: held.get(part, part))
    if isinstance(node, tree.Literal):
        return node
    return Computed(writer.save(arrays.value(writer, node), arrays.hint_for(node)))


def _discloses(selection: tree.Expression) -> bool:
    if not isinstance(selection, tree.Apply):
        return False
    return is_primitive(selection.function, "⊃") or (
        is_primitive(selection.function, "↑") and not selection.left
    )


def _looks_inside(selection: tree.Expression | None) -> bool:
    while isinstance(selection, tree.Apply | tree.Index):
        if isinstance(selection, tree.Index):
            return True
        if isinstance(selection.function, tree.Derived | tree.Name) or is_primitive(
            selection.function, "∊", "⊃"
        ):
            return True
        if is_primitive(selection.function, "↑") and selection.left is None:
            return True
        selection = selection.right
    return False

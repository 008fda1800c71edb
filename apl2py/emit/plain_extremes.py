"""A running maximum or minimum in plain NumPy code: a test is five times as quick as ``max``."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..analysis.givens import new_value
from ..tree import Apply, Expression, Primitive
from ..typed.rules import widest
from . import arrays, plain, plain_positions, syntax
from .writer import Writer


def _form(node: tree.Node) -> list[object]:
    """Equal for two nodes that are written alike."""
    fields = ("variable", "value", "symbol")
    return [
        (type(n), len(tree.children(n)), *(repr(getattr(n, each, None)) for each in fields))
        for n in tree.walk(node)
    ]


def _rival(node: tree.Assign) -> tuple[str, Expression] | None:
    """The test and y, in ``x⌈←y``, ``x←x⌈y`` or ``x←y⌈x``."""
    match new_value(node):
        case Apply(Primitive("⌈" | "⌊" as symbol), Expression() as x, Expression() as y):
            others = [b for a, b in ((x, y), (y, x)) if _form(a) == _form(node.target)]
            return (">" if symbol == "⌈" else "<", others[0]) if others else None
    return None


def _is_plain_place(writer: Writer, target: Expression) -> bool:
    if isinstance(target, tree.Index):
        return getattr(target.array, "variable", None) in writer.analysis.types.mutated
    return isinstance(target, tree.Name) and not plain_positions.is_position(writer, target)


def as_test(writer: Writer, node: tree.Assign) -> cst.If | None:
    if not (writer.is_typed and writer.loop_depth) or writer.analysis.uses_jit:
        return None
    if not (found := _rival(node)) or not _is_plain_place(writer, node.target):
        return None
    (test, rival), footprint = found, writer.analysis.effects.footprint
    held, given = writer.type_of(node.target), writer.type_of(rival)
    if not (held and given) or held.rank or given.rank or "bool" in (held.item, given.item):
        return None
    if widest(held, given) != held.item or footprint(node.value) or footprint(node.target):
        return None
    value = arrays.value(writer, rival)
    if not syntax.is_simple(value):
        value = writer.save(value, "candidate")
    place = arrays.value(writer, node.target)
    change = cst.SimpleStatementLine([syntax.assign(place, value)])
    return cst.If(
        plain.filled(writer, f"Y {test} X", X=place, Y=value), cst.IndentedBlock([change])
    )

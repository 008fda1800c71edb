"""The loops that operators stand for, in plain NumPy code."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..analysis.types import Known, Repetition
from ..typed.rules import dtype
from ..typed.signatures import Type
from . import arrays, plain, syntax
from .syntax import Code
from .writer import Writer


def _call(function: tree.Expression, sides: list[tree.Expression]) -> tree.Apply:
    return tree.Apply(function, sides[0] if sides[1:] else None, sides[-1])


def _type(writer: Writer, node: tree.Expression) -> Type:
    found = writer.type_of(node)
    assert found is not None
    return found


def _each(
    writer: Writer, node: tree.Apply, function: tree.Expression, sides: list[tree.Expression]
) -> Code:
    vectors = [side for side in sides if _type(writer, side).rank]
    items = {side: Known(writer.fresh("item"), Type(_type(writer, side).item)) for side in vectors}
    target = cst.parse_expression(", ".join(each.name for each in items.values()))
    columns = [plain.filled(writer, "Y.tolist()", Y=arrays.value(writer, side)) for side in items]
    source = columns[0]
    if columns[1:]:
        source = syntax.call(syntax.name("zip"), *columns, strict=syntax.literal(True))
    with writer.new_block() as body:
        result = arrays.value(writer, _call(function, [items.get(side, side) for side in sides]))
    results: Code = cst.ListComp(result, cst.CompFor(target, source))  # type: ignore[arg-type]
    if body.statements:
        results = writer.save(syntax.listed([]), "results")
        body.add(cst.Expr(syntax.call(syntax.attribute(results, "append"), result)))
        writer.add(cst.For(target, source, body.suite()))  # type: ignore[arg-type]
    return plain.filled(writer, f"np.array(Y, {dtype(_type(writer, node).item)})", Y=results)


def repeated(writer: Writer, node: tree.Apply, how: Repetition) -> Code:
    assert node.right is not None
    if how.times is None:
        sides = [node.right, *filter(None, [node.left])]
        if sides[1:]:
            sides = [plain.held(writer, side) for side in sides]
        return _each(writer, node, how.function, sides[::-1])
    result = writer.save(arrays.value(writer, node.right), "result")
    count = plain.filled(writer, "range(Y)", Y=arrays.value(writer, how.times))
    left = [plain.held(writer, node.left)] if node.left else []
    current = Known(syntax.source_of(result), _type(writer, node))
    with writer.new_block() as body:
        writer.add(
            syntax.assign(result, arrays.value(writer, _call(how.function, [*left, current])))
        )
    writer.add(cst.For(syntax.name(writer.fresh("_")), count, body.suite()))
    return result

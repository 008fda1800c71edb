"""The loops that operators stand for, in plain NumPy code."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..analysis.itemising import Itemiser
from ..analysis.repetitions import Repetition, repetition
from ..analysis.tacit import unfolded
from ..analysis.types import Known
from ..typed.rules import INT, dtype
from ..typed.signatures import Type
from . import arrays, list_uses, plain, plain_items, plain_ranges, syntax
from .syntax import Code
from .writer import Writer

_FEW = 4


def _call(function: tree.Expression, sides: list[tree.Expression]) -> tree.Apply:
    return tree.Apply(function, sides[0] if sides[1:] else None, sides[-1])


def _type(writer: Writer, node: tree.Expression) -> Type:
    found = writer.type_of(node)
    assert found is not None
    return found


def _few(writer: Writer, vector: tree.Expression) -> list[tree.Expression]:
    """An expression for each of a few integers."""
    found = plain_items.written_out(writer, vector)
    return found if all(writer.type_of(each) == INT for each in found) else []


def _items(writer: Writer, vector: tree.Expression) -> Code:
    if 1 < len(few := _few(writer, vector)) <= _FEW:
        return syntax.tupled(arrays.value(writer, each) for each in few)
    counted = plain_ranges.as_range(writer, vector)
    return counted or plain.items(writer, arrays.value(writer, vector))


def _results(writer: Writer, node: tree.Apply, function: tree.Expression) -> Code:
    """A list of what each call gives."""
    sides = [each for each in (node.left, node.right) if each]
    if sides[1:]:
        acts = any(map(writer.analysis.effects.footprint, sides))
        is_kept = [acts or not _type(writer, side).rank for side in sides]
        for at in (at for at in (1, 0) if is_kept[at]):
            sides[at] = plain.held(writer, sides[at])
    vectors = [side for side in sides if _type(writer, side).rank]
    items = {side: Known(writer.fresh("item"), Type(_type(writer, side).item)) for side in vectors}
    target = cst.parse_expression(", ".join(each.name for each in items.values()))
    columns = [_items(writer, side) for side in items]
    source = columns[0]
    if columns[1:]:
        source = plain.in_step_with(writer, columns)
    with writer.new_block() as body:
        result = arrays.value(writer, _call(function, [items.get(side, side) for side in sides]))
    results: Code = cst.ListComp(result, cst.CompFor(target, source))  # type: ignore[arg-type]
    if body.statements:
        results = writer.save(syntax.listed([]), "results")
        body.add(cst.Expr(syntax.call(syntax.attribute(results, "append"), result)))
        writer.add(cst.For(target, source, body.suite()))  # type: ignore[arg-type]
    return results


def _total(writer: Writer, name: str, mapped: tree.Apply, function: tree.Expression) -> Code:
    few = _few(writer, mapped.right) if mapped.right and not mapped.left else []
    if not 1 < len(few) <= _FEW or isinstance(function, tree.Definition | tree.Derived):
        return plain.filled(writer, f"{name}(Y)", Y=_results(writer, mapped, function))
    calls = arrays.in_order(writer, [_call(function, [each]) for each in few])
    parts = {f"I{at}": call for at, call in enumerate(calls)}
    template = " + ".join(parts) if name == "sum" else f"{name}({', '.join(parts)})"
    return plain.filled(writer, template, **parts)


def total_of_each(writer: Writer, node: tree.Expression) -> Code | None:
    """``+/f¨Y`` and the like, where f gives integers."""
    match list_uses.builtin_total(writer, node):
        case name, tree.Apply() as mapped if (how := repetition(mapped)) and how.times is None:
            return _total(writer, name, mapped, how.function)
    return None


def _repeated_by_items(
    writer: Writer, node: tree.Apply, function: tree.Expression, times: tree.Expression
) -> Code | None:
    """``{⍵[2],+/⍵}⍣n⊢0 1``, with a variable for each item."""
    if node.left or not node.right or writer.analysis.effects.footprint(node):
        return None
    itemiser = Itemiser(writer.analysis, writer.owner)
    item = Type(_type(writer, node).item)

    def step(current: list[Known]) -> list[tree.Expression]:
        call = unfolded(function, None, tree.Strand(tuple(current)))
        return itemiser.items(call) if call else []

    first = itemiser.items(node.right)
    later = step([Known("", item) for _ in first]) if first[1:] else []
    if not later or len(later) != len(first) or not all(map(writer.type_of, later)):
        return None
    current = [Known(writer.fresh(f"item_{at + 1}"), item) for at in range(len(first))]

    def assign(values: list[tree.Expression]) -> None:
        wanted = (f"{item.item}(Y)" if writer.type_of(each) != item else "Y" for each in values)
        codes = [
            plain.filled(writer, template, Y=arrays.value(writer, each))
            for template, each in zip(wanted, values, strict=True)
        ]
        names = syntax.tupled((syntax.name(each.name) for each in current), bare=True)
        writer.add(syntax.assign(names, syntax.tupled(codes, bare=True)))

    assign(first)
    count = plain.filled(writer, "range(Y)", Y=arrays.value(writer, times))
    with writer.new_block() as body:
        assign(step(current))
    writer.add(cst.For(syntax.name(writer.fresh("_")), count, body.suite()))
    return arrays.value(writer, tree.Strand(tuple(current)))


def _folded(writer: Writer, vector: tree.Expression, function: tree.Expression, of: Type) -> Code:
    """``f/v``, from the right."""
    items = writer.save(plain.items(writer, arrays.value(writer, vector)), "items")
    result = writer.save(plain.filled(writer, "Y[-1]", Y=items), "result")
    item = Known(writer.fresh("item"), Type(_type(writer, vector).item))
    step = _call(function, [item, Known(syntax.source_of(result), of)])
    with writer.new_block() as body:
        writer.add(syntax.assign(result, arrays.value(writer, step)))
    earlier = plain.filled(writer, "Y[-2::-1]", Y=items)
    writer.add(cst.For(syntax.name(item.name), earlier, body.suite()))
    return result


def repeated(writer: Writer, node: tree.Apply, how: Repetition) -> Code:
    assert node.right is not None
    if how.is_fold:
        return _folded(writer, node.right, how.function, _type(writer, node))
    if how.times is None:
        template = f"np.array(Y, {dtype(_type(writer, node).item)})"
        return plain.filled(writer, template, Y=_results(writer, node, how.function))
    if code := _repeated_by_items(writer, node, how.function, how.times):
        return code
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

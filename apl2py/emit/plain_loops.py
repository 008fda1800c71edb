"""Loops in plain NumPy code: those that operators stand for, and those that build an array."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterator

import libcst as cst

from .. import tree
from ..analysis.givens import new_value
from ..analysis.types import Known, Repetition
from ..tree import Variable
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


def _appended(writer: Writer, node: tree.Node | None) -> tuple[Variable, tree.Expression] | None:
    """The x and y of ``x,←y`` on a vector, or of ``x⍪←y`` on a matrix."""
    if not (isinstance(node, tree.Assign) and isinstance(node.target, tree.Name)):
        return None
    match new_value(node):
        case tree.Apply(tree.Primitive(symbol), tree.Name(variable), tree.Expression() as piece):
            whole, part = writer.type_of(node.target), writer.type_of(piece)
            if variable == node.target.variable and whole and part and symbol in ",⍪":
                is_row = symbol == "⍪" and whole.rank == 2 and part.rank
                return (variable, piece) if whole.rank == 1 or is_row else None
    return None


def gathering(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    found = _appended(writer, node)
    if found is None or found[0] not in writer.gathered:
        return None
    whole, piece = _type(writer, node.target), _type(writer, found[1])
    is_spread = whole.rank == 1 and piece.rank == 1
    method = syntax.attribute(writer.gathered[found[0]], "extend" if is_spread else "append")
    return cst.Expr(syntax.call(method, arrays.value(writer, found[1])))


@contextlib.contextmanager
def gathered(writer: Writer, loop: tree.Loop | tree.For) -> Iterator[None]:
    """An array that the loop only adds to is joined once, after it, which keeps the time linear."""
    spare: Counter[Variable] = Counter()
    targets = {}
    nodes = writer.analysis.graph.nodes[writer.owner] if writer.is_typed else []
    if nodes and not any(isinstance(each, tree.Try | tree.Definition) for each in nodes):
        for node in tree.walk(loop):
            if isinstance(node, tree.Name):
                spare[node.variable] += 1
            elif isinstance(node, tree.Evaluate) and (found := _appended(writer, node.value)):
                assert isinstance(node.value, tree.Assign)
                spare[found[0]] -= 1 if node.value.modifier else 2
                targets[found[0]] = node.value.target
    own = [
        variable for variable in targets if not spare[variable] and variable not in writer.gathered
    ]
    for variable in own:
        whole = _type(writer, targets[variable])
        pieces = syntax.name(writer.fresh(f"new_{'rows' if whole.rank == 2 else 'items'}"))
        hint = plain.filled(writer, f"list[{whole.item}]")
        is_hinted = whole.rank == 1 and writer.is_free("list")
        empty = syntax.listed([])
        writer.add(
            cst.AnnAssign(pieces, cst.Annotation(hint), empty)
            if is_hinted
            else syntax.assign(pieces, empty)
        )
        writer.gathered[variable] = pieces
    yield
    for variable in own:
        whole, name = _type(writer, targets[variable]), writer.variable(variable)
        vector = f"np.concatenate((X, np.array(Y, {dtype(whole.item)})))"
        template = "np.vstack((X, *Y))" if whole.rank == 2 else vector
        writer.add(
            syntax.assign(
                name, plain.filled(writer, template, X=name, Y=writer.gathered.pop(variable))
            )
        )

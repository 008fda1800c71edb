"""Plain Python and NumPy, inside a function whose argument types are declared."""

from __future__ import annotations

import re
from typing import TypeGuard

import libcst as cst

from .. import tree
from ..analysis.givens import in_step, is_unpacking, new_value, paired
from ..analysis.repetitions import repetition
from ..analysis.tacit import unfolded
from ..analysis.types import Known
from ..typed.matching import operands, summed_end
from ..typed.rules import converted, plus
from ..typed.signatures import Type
from ..typed.simplifying import python_for
from . import arrays, list_uses, plain_items, plain_loops, plain_positions, plain_ranges, syntax
from .syntax import Code
from .writer import Writer

IMPORTS = {
    "math": "import math",
    "np": "import numpy as np",
    "NDArray": "from numpy.typing import NDArray",
}
_EXTREMES = {"⌈": "maximum", "⌊": "minimum"}


def filled(writer: Writer, template: str, **parts: Code) -> Code:
    """A part that the template uses twice is computed first."""
    words = re.findall(r"\w+", template)
    writer.libraries |= IMPORTS.keys() & set(words)
    for key, code in parts.items():
        if words.count(key) > 1 and not syntax.is_simple(code):
            parts[key] = writer.save(code)
    texts = {key: syntax.source_of(code) for key, code in parts.items()}
    return cst.parse_expression(python_for(template, texts, writer.analysis.uses_jit))


def held(writer: Writer, node: tree.Expression) -> tree.Expression:
    found = writer.type_of(node)
    if found is None or isinstance(node, tree.Name | tree.Literal | Known):
        return node
    return Known(syntax.source_of(writer.save(arrays.value(writer, node))), found)


def expression(writer: Writer, node: tree.Expression) -> Code | None:
    if isinstance(node, Known):
        return syntax.name(node.name)
    if not writer.is_typed or writer.type_of(node) is None:
        return None
    if isinstance(node, tree.Name) and plain_positions.is_position(writer, node):
        return filled(writer, "Y + 1", Y=writer.variable(node.variable))
    if node in writer.copied:
        writer.copied.remove(node)
        code = arrays.value(writer, node)
        writer.copied.add(node)
        return filled(writer, "Y.copy()", Y=code)
    if isinstance(node, tree.Literal) and isinstance(node.value, tuple):
        return filled(
            writer, f"np.array({list(node.value)})" if node.value else "np.zeros(0, np.int64)"
        )
    if total := plain_loops.total_of_each(writer, node):
        return total
    parts = operands(node)
    if rule := writer.analysis.types.rule(node, writer.owner):
        codes = arrays.in_order(writer, [*parts.values()][::-1])
        if matrix := list_uses.shaped(writer, node):
            is_listed = matrix.variable in writer.listed
            codes = [syntax.name(writer.identifier(matrix.variable))] if is_listed else codes
        is_listed = isinstance(node, tree.Index) and _is_in_list(writer, node.array)
        template = rule.template.replace(", ", "][") if is_listed else rule.template
        if summed_end(node) and _is_in_list(writer, parts["Y"]):
            template = re.sub(r"\w+\((.*)\.sum\(\)\)", r"sum(\1)", template)
        if list_uses.is_lookup(writer, node) and _is_in_list(writer, parts["X"]):
            template = plus("(X.index(Y) if Y in X else len(X))", int(writer.constant("⎕IO") == 1))
        if name := list_uses.total_of(writer, node):
            template = f"{name}(Y)" if _is_in_list(writer, parts["Y"]) else template
        code = filled(writer, template, **dict(zip(reversed(parts), codes, strict=True)))
        return plain_positions.tidied(writer, node, code)
    if not (isinstance(node, tree.Apply) and node.right):
        return None
    if repeated := repetition(node):
        return plain_loops.repeated(writer, node, repeated)
    if unfolded(node.function, node.left, node.right):
        if not any(writer.analysis.effects.footprint(side).assigns for side in parts.values()):
            right = held(writer, node.right)
            simpler = unfolded(node.function, node.left and held(writer, node.left), right)
            return None if simpler is None else arrays.unchecked(writer, simpler)
    return None


def _is_in_list(writer: Writer, array: tree.Expression) -> bool:
    return isinstance(array, tree.Name) and array.variable in writer.listed


def items(writer: Writer, vector: Code) -> Code:
    """What to loop over: Python's own numbers are quicker than NumPy's, except under Numba."""
    if writer.analysis.uses_jit or not writer.is_free("range"):
        return vector
    match vector:
        case cst.Call(
            cst.Attribute(cst.Name("np"), cst.Name("array")), [cst.Arg(cst.List() as written)]
        ) if {type(each.value) for each in written.elements} in ({cst.Integer}, {cst.Float}):
            return written
    return filled(writer, "Y.tolist()", Y=vector)


def zipped(writer: Writer, loop: tree.For) -> Code | None:
    columns = [column for _, column in in_step(loop)]
    if not columns or any(getattr(writer.type_of(each), "rank", 0) != 1 for each in columns):
        return None
    if not writer.is_free("zip"):
        return None
    codes = [items(writer, each) for each in arrays.in_order(writer, columns[::-1])[::-1]]
    return in_step_with(writer, codes)


def in_step_with(writer: Writer, columns: list[Code]) -> Code:
    checks = {} if writer.analysis.uses_jit else {"strict": syntax.literal(True)}
    return syntax.call(syntax.name("zip"), *columns, **checks)


def is_truth(found: Type | None) -> TypeGuard[Type]:
    """Whether Python can test a value of this type."""
    return found is not None and found.item != "float" and found.rank <= 1


def truth(writer: Writer, test: tree.Holds, negate: bool) -> Code | None:
    found = writer.type_of(test.value)
    if not is_truth(found):
        return None
    method = {"holds": "item", "any_holds": "any", "all_hold": "all"}[test.check]
    template = "not " * negate + (f"Y.{method}()" if found.rank else "Y")
    return filled(writer, template, Y=arrays.value(writer, test.value))


def _needs_converting(writer: Writer, found: Type | None, wanted: Type) -> bool:
    """An integer serves as a float, except to Numba. NumPy would take a bool for a mask."""
    is_strict = writer.analysis.uses_jit and found != wanted
    return bool(wanted.rank) or found == Type("bool") or is_strict


def widened(writer: Writer, node: tree.Expression, wanted: Type | None) -> Code:
    """The value, with the dtype of the variable or the result that it becomes."""
    code, found = arrays.value(writer, node), writer.type_of(node)
    if not (found and wanted and _needs_converting(writer, found, wanted)):
        return code
    return filled(writer, converted(wanted.item, "Y", found), Y=code)


def _for_name(writer: Writer, name: tree.Expression, node: tree.Expression) -> Code:
    wanted = writer.type_of(name)
    is_mutated = isinstance(name, tree.Name) and name.variable in writer.analysis.types.mutated
    if is_mutated and wanted and wanted.item == "float":
        # Floats that happen to be whole can make an array of integers, which would truncate.
        return filled(writer, "Y.astype(np.float64)", Y=arrays.value(writer, node))
    return widened(writer, node, wanted)


def _unpacking(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    found, pairs = writer.type_of(node.value), paired(node)
    if pairs and all(writer.type_of(value) for _, value in pairs):
        if writer.analysis.effects.footprint(node.value):
            return None
        codes = (_for_name(writer, name, value) for name, value in pairs)
        items = syntax.tupled(codes, bare=True)
    elif (end := list_uses.unpacked_end(writer, node)) and _is_in_list(writer, end[0]):
        template = f"Y[{end[1]}:]" if end[1] < 0 else f"Y[:{end[1]}]"
        items = filled(writer, template, Y=writer.listed[end[0].variable])
    elif found and found.rank == 1:
        may_be_tuple = getattr(node.value, "variable", None) in writer.analysis.types.facts.unpacked
        template = "Y if isinstance(Y, tuple) else " * may_be_tuple + "Y.tolist()"
        matrix = list_uses.unpacked_row(writer, node)
        if writer.analysis.uses_jit or (matrix and matrix.variable in writer.listed):
            template = "Y"
        items = filled(writer, template, Y=arrays.value(writer, node.value))
    else:
        return None
    names = [writer.variable(n.variable, n.route) for n in tree.assigned_names(node.target)]
    return syntax.assign(syntax.tupled(names, bare=True), items)


def _indexed(writer: Writer, node: tree.Assign, place: tree.Index) -> cst.BaseSmallStatement:
    if pairs := plain_items.exchanged(writer, node):
        places, values = zip(*pairs, strict=True)
        sides = ([arrays.value(writer, each) for each in side] for side in (places, values))
        return syntax.assign(*(syntax.tupled(each, bare=True) for each in sides))
    is_calm = not writer.analysis.effects.footprint(node.value)
    if node.modifier is None and is_calm and (run := plain_ranges.as_place(writer, place)):
        return syntax.assign(run, arrays.value(writer, node.value))
    if node.modifier is None:
        value, target = arrays.in_order(writer, [node.value, place])
        wanted, given = writer.type_of(place), writer.type_of(node.value)
        if (
            _is_in_list(writer, place.array) and wanted and given == Type("bool")
        ):  # a list converts nothing
            value = filled(writer, converted(wanted.item, "Y", Type("bool")), Y=value)
        return syntax.assign(target, value)
    symbol = getattr(node.modifier, "symbol", "").replace("×", "*").replace("÷", "/")
    if not any(
        (found := each and writer.type_of(each)) and found.rank for each in place.subscripts
    ):
        value, target = arrays.in_order(writer, [node.value, place])
        if symbol not in _EXTREMES:
            return syntax.augmented(target, symbol, value)
        name = _EXTREMES[symbol]
        is_single = writer.is_free(name[:3]) and not getattr(writer.type_of(place), "rank", 0)
        template = f"{name[:3] if is_single else f'np.{name}'}(X, Y)"
        return syntax.assign(target, filled(writer, template, X=target, Y=value))
    # An index that is repeated must count each time.
    value, target = arrays.in_order(writer, [node.value, place])
    assert isinstance(target, cst.Subscript)
    where = syntax.source_of(target.with_changes(value=syntax.name("_")))[1:]
    index = cst.parse_expression(f"np.s_{where}" if ":" in where else f"({where[1:-1]})")
    name = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", **_EXTREMES}[symbol]
    return cst.Expr(filled(writer, f"np.{name}.at(X, I, Y)", X=target.value, I=index, Y=value))


def may_be_numpys(writer: Writer, node: tree.Expression, found: Type | None) -> bool:
    """Whether it gives one of NumPy's numbers, with which arithmetic is thrice as slow."""
    if found not in (Type("int"), Type("float")) or writer.analysis.uses_jit:
        return False

    def gives_one(part: tree.Node) -> bool:
        if not isinstance(part, tree.Apply | tree.Index) or writer.type_of(part) != found:
            return False
        if isinstance(part, tree.Index) and _is_in_list(writer, part.array):
            return False
        rule = writer.analysis.types.rule(part, writer.owner)
        return bool(rule and re.match(r"(I0|Y)[.\[]", rule.template))

    return writer.is_free(found.item) and any(map(gives_one, tree.walk(node)))


def _starts_numpys_scalar(writer: Writer, node: tree.Assign, target: tree.Name) -> bool:
    """Whether a loop would go on to compute with it."""
    found = writer.type_of(target)
    if writer.loop_depth or writer.type_of(new_value(node)) != found:
        return False
    if not may_be_numpys(writer, node.value, found):
        return False
    own = writer.analysis.graph.nodes[writer.owner]
    looped = tree.walk(*(each for each in own if isinstance(each, tree.Loop | tree.For)))
    return any(getattr(each, "variable", None) == target.variable for each in looped)


def assignment(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    """The statement, where it differs from what untyped code would have."""
    if not writer.is_typed:
        return None
    target = node.target
    if is_unpacking(node):
        return _unpacking(writer, node)
    if isinstance(target, tree.Index) and isinstance(name := target.array, tree.Name):
        is_plain = name.variable in writer.analysis.types.mutated
        return _indexed(writer, node, target) if is_plain else None
    wanted = writer.type_of(target) if isinstance(target, tree.Name) else None
    if wanted is None or not isinstance(target, tree.Name):
        return None
    value = new_value(node)
    if _starts_numpys_scalar(writer, node, target):
        code = filled(writer, f"{wanted.item}(Y)", Y=arrays.value(writer, value))
    elif _needs_converting(writer, writer.type_of(value), wanted):
        code = _for_name(writer, target, value)
    elif plain_positions.is_position(writer, target):
        code = arrays.value(writer, value)
    else:
        return None
    # ``x += y`` would change an array in place.
    write = syntax.assign if wanted.rank else syntax.reassign
    place = writer.variable(target.variable, target.route)
    return write(place, plain_positions.stored(writer, target, code))

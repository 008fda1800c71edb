"""Applying a function to arguments."""

from __future__ import annotations

import aplrt
from aplrt.calling import Function, option_names

from .. import tree
from ..analysis.tacit import BOTH, unfolded
from ..analysis.types import widens
from ..diagnostics import SYNTAX
from ..tree import Variable, is_primitive
from . import (
    access,
    arrays,
    assignments,
    formulas,
    functions,
    idioms,
    masks,
    plain_functions,
    syntax,
)
from .syntax import Code, Keywords, call_runtime
from .writer import Computed, Writer

# Derived functions that the runtime has a word for.
_NAMED: dict[tuple[str, ...], Function] = {
    ("/", "+"): aplrt.sum,
    ("/", "×"): aplrt.product,
    ("/", "⌈"): aplrt.max,
    ("/", "⌊"): aplrt.min,
    ("/", "∧"): aplrt.all,
    ("/", "∨"): aplrt.any,
    ("\\", "+"): aplrt.cumsum,
    ("\\", "×"): aplrt.cumprod,
}
_FIRST_AXIS = {"⌿": "/", "⍀": "\\"}


def apply(writer: Writer, node: tree.Apply) -> Code:
    writer.note_line(node.function, node.span)
    if isinstance(member := node.function, tree.MemberFunction):
        sides = [side for side in (node.right, member.reference, node.left) if side is not None]
        codes = arrays.in_order(writer, sides)[::-1]
        reference = codes.pop(bool(node.left))
        return call_runtime("invoke", reference, syntax.literal(member.name), *codes)
    if node.right is None:
        callee = functions.function(writer, node.function)
        return (
            syntax.call(callee)
            if _is_certain(writer, node.function)
            else call_runtime("call", callee)
        )
    node = node if writer.is_typed or writer.hole else masks.narrowed(node)
    if formulas.rounds_a_formula(writer, node) and (code := formulas.arithmetic(writer, node)):
        return code
    idiom = None if formulas.reduces_table(writer, node) else idioms.recognised(writer, node)
    if code := idiom or formulas.arithmetic(writer, node):
        return code
    assert node.right is not None
    effects, valence = writer.analysis.effects, 2 if node.left else 1
    if (direct := _direct(writer, node)) is not None:
        return direct
    is_built_first = node.left is not None and not effects.is_steady(
        node.function, effects.footprint(node.left)
    )
    inner = tree.walk(node.function, into_definitions=False)
    steps = (each for each in inner if isinstance(each, tree.Apply | tree.Assign))
    if is_built_first or any(map(effects.footprint, steps)):
        right, callee, *left = arrays.in_order(
            writer, [node.right, node.function, *filter(None, [node.left])]
        )
        return call_runtime("call", callee, *left, right)
    if (simpler := _unfolded(writer, node)) is not None:
        return arrays.unchecked(writer, simpler)
    is_built_in = isinstance(node.function, tree.Derived) and isinstance(
        node.function.operator, tree.PrimitiveOperator
    )
    is_quiet = is_built_in and not effects.calling_acts(node.function)
    node = idioms.with_columns(writer, node) if is_quiet else node
    given = arguments(writer, node, for_primitive=is_quiet)
    callee = functions.function(writer, node.function, frozenset({valence}))
    if writer.is_typed and writer.analysis.types.call_fits(node, writer.owner, widens):
        return plain_functions.unchecked_call(writer, node, callee, given)
    if valence in valences(writer, node.function):
        return syntax.call(callee, *given)
    definition = writer.analysis.graph.definition_of(node.function)
    if definition and definition.is_dfn and not definition.left and syntax.is_simple(given[0]):
        if _is_certain(writer, node.function):
            return syntax.call(callee, given[-1])  # it has no use for the left argument
    return call_runtime("call", callee, *given)


def arguments(writer: Writer, node: tree.Apply, for_primitive: bool = False) -> list[Code]:
    sides = [node.right, *filter(None, [node.left])]
    return arrays.in_order(writer, sides, for_primitive, then=_operands_of(node.function))[::-1]


def _operands_of(function: tree.Expression) -> tree.Expression | None:
    """What Python would evaluate before the arguments, though APL does so after the right one."""
    reads = tuple(
        node
        for node in tree.walk(function, into_definitions=False)
        if isinstance(node, tree.Name | tree.System | tree.Member | tree.Apply)
        if not tree.is_function(node)
    )
    return tree.Strand(reads) if reads else None


def _is_certain(writer: Writer, function: tree.Expression) -> bool:
    """Whether a name is sure to hold one of the values that the source gives it."""
    if not isinstance(function, tree.Name):
        return True
    analysis = writer.analysis
    return not (
        analysis.unset.may_be_unset(function) or analysis.results.is_redefinable(function.variable)
    )


def valences(
    writer: Writer, function: tree.Expression, seen: frozenset[Variable] = frozenset()
) -> frozenset[int]:
    """The numbers of arguments that its Python form can be called with directly."""
    graph = writer.analysis.graph
    if isinstance(function, tree.Name):
        variable = function.variable
        if not _is_certain(writer, function):
            return frozenset()
        if variable in graph.operand_variables or variable in seen:
            return BOTH
        bindings = graph.bindings.get(variable, [])
        found = [valences(writer, each.value, seen | {variable}) for each in bindings]
        return frozenset.intersection(*found) if found else frozenset()
    if (definition := graph.definition_of(function)) is not None:
        if definition.id in writer.analysis.unset.optional_left or definition.operands:
            return BOTH
        return frozenset({2 if definition.left else 1})
    if isinstance(function, tree.Primitive):
        return frozenset(n for n in BOTH if functions.meaning(writer, function.symbol, n))
    if isinstance(function, tree.Inside | tree.ExecutedFunction | tree.MemberFunction):
        return frozenset()
    if isinstance(function, tree.WithAxis | tree.InNamespace):
        return valences(writer, function.function, seen)
    return valences(writer, function.value, seen) if isinstance(function, tree.Assign) else BOTH


def _direct(writer: Writer, node: tree.Apply) -> Code | None:
    """A call of one runtime function, if the application is that."""
    function, axis = node.function, None
    if isinstance(function, tree.WithAxis):
        axis, function = function.axis, function.function
    keywords: Keywords = {}
    if isinstance(function, tree.Primitive):
        target = functions.meaning(writer, function.symbol, 2 if node.left else 1)
        if axis is None and (passed := _passed_on(writer, node)) is not None:
            return passed
    else:
        target = _named(writer, function, node.left is not None)
        if target is None:
            return None
        if isinstance(function, tree.Derived) and is_primitive(function.operator, *_FIRST_AXIS):
            keywords["axis"] = syntax.literal(0)
    if (instance := _construction(writer, node)) is not None:
        return instance
    if target is None or (axis is not None and "axis" not in option_names(target)):
        problem = "an axis" if target else "a left argument" if node.left else "one argument alone"
        return arrays.unchecked(
            writer, tree.Failure(SYNTAX, f"the function does not take {problem}")
        )
    if axis is None:
        return writer.call(target, *arguments(writer, node, for_primitive=True), **keywords)
    order = [node.right, functions.from_zero(writer, axis), *filter(None, [node.left])]
    right, keywords["axis"], *left = arrays.in_order(writer, order, for_primitive=True)
    return writer.call(target, *left, right, **keywords)


def _construction(writer: Writer, node: tree.Apply) -> Code | None:
    """``⎕NEW`` of a known class is a call of the class."""
    first, *rest = node.right.items if isinstance(node.right, tree.Strand) else [node.right]
    if not (is_primitive(node.function, "⎕NEW") and isinstance(first, tree.Reference)):
        return None
    space = writer.analysis.graph.spaces[first.space]
    if node.left or rest[1:] or not space.is_class:
        return None
    # Python's several arguments are one vector.
    items = rest and isinstance(rest[0], tree.Strand) and len(rest[0].items) > 1
    given = arrays.items_of(writer, rest[0], True) if items else arrays.in_order(writer, rest, True)  # type: ignore[arg-type]
    return syntax.call(access.space(writer, space), *given)


def _passed_on(writer: Writer, node: tree.Apply) -> Code | None:
    """``⊢`` and ``⊣`` need no call; a side that is not wanted is evaluated for what it does."""
    if not is_primitive(node.function, "⊢", "⊣") or node.right is None:
        return None
    if node.left is None:
        return arrays.value(writer, node.right)
    takes_left = is_primitive(node.function, "⊣")
    unwanted = node.right if takes_left else node.left
    if not isinstance(unwanted, tree.Literal | tree.Name | tree.Assign | Computed):
        return None
    if isinstance(unwanted, tree.Name) and writer.analysis.unset.may_be_unset(unwanted):
        return None
    if isinstance(unwanted, tree.Assign) and takes_left:
        assignments.assign(writer, unwanted)
        return arrays.value(writer, node.left)
    return arrays.in_order(writer, [node.right, node.left])[takes_left]


def _named(writer: Writer, function: tree.Expression, is_dyadic: bool) -> Function | None:
    if not (
        isinstance(function, tree.Derived) and isinstance(function.operator, tree.PrimitiveOperator)
    ):
        return None
    symbol = _FIRST_AXIS.get(function.operator.symbol, function.operator.symbol)
    key = (symbol, *(getattr(operand, "symbol", "") for operand in function.operands))
    if is_dyadic:
        return aplrt.dot if key == (".", "+", "×") else None
    if key[1] in ("∧", "∨") and writer.options(aplrt.logical_and):
        return None
    return _NAMED.get(key)


def _unfolded(writer: Writer, node: tree.Apply) -> tree.Expression | None:
    """A train or composition as direct calls. An argument that is used twice is held first."""
    assert node.right is not None
    effects = writer.analysis.effects
    holes = {side: tree.Hole() for side in (node.right, node.left) if side is not None}
    pattern = unfolded(node.function, holes.get(node.left), holes[node.right])  # type: ignore[arg-type]
    if pattern is None or effects.calling_acts(node.function):
        return None
    uses = [
        inner
        for inner in tree.walk(pattern, into_definitions=False)
        if isinstance(inner, tree.Hole)
    ]
    sides = [node.right, *filter(None, [node.left])]
    acts = any(effects.footprint(side) for side in sides)
    if acts:
        codes = arrays.in_order(writer, sides, then=_operands_of(node.function))
    for at, side in enumerate(sides):
        is_plain = isinstance(side, tree.Name | tree.Literal | Computed)
        if acts or not (is_plain or uses.count(holes[side]) == 1):
            code = codes[at] if acts else arrays.value(writer, side)
            sides[at] = Computed(
                code if syntax.is_simple(code) else writer.save(code, arrays.hint_for(side))
            )
    return unfolded(node.function, sides[1] if sides[1:] else None, sides[0])

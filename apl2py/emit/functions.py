"""Functions and operators as Python values."""

from __future__ import annotations

import aplrt
from aplrt.calling import Function
from aplrt.glyphs import MIGRATIONS
from aplrt.vocabulary import OPERATORS, meanings_of

from .. import tree
from ..analysis.tacit import BOTH
from ..tree import Kind, is_primitive
from . import arrays, assignments, definitions, plain_functions, syntax
from .syntax import Code, Keywords, call_runtime
from .writer import Computed, Writer


def _at_level(symbol: str, valence: int, level: object) -> Function | None:
    found = meanings_of(symbol)[valence - 1]
    if found is not None and found in MIGRATIONS:
        return MIGRATIONS[found][level if isinstance(level, int) else -1]
    return found


def meaning(writer: Writer, symbol: str, valence: int) -> Function | None:
    """The runtime function for a glyph, at the migration level in force."""
    return _at_level(symbol, valence, writer.constant("⎕ML"))


def from_zero(writer: Writer, axis: tree.Expression) -> tree.Expression:
    """An axis as NumPy and the runtime count it."""
    origin = writer.constant("⎕IO")
    if origin == 0:
        return axis
    if origin == 1 and isinstance(axis, tree.Literal):
        if isinstance(axis.value, tuple):
            return tree.Literal(tuple(number - 1 for number in axis.value))
        if isinstance(axis.value, int | float):
            return tree.Literal(round(axis.value - 1, 14))
    return tree.Apply(tree.Primitive("-"), axis, tree.System("⎕IO"))


def function(writer: Writer, node: tree.Expression, valences: frozenset[int] = BOTH) -> Code:
    """`valences` are the numbers of arguments that it may be called with."""
    match node:
        case tree.Primitive():
            return _primitive(writer, node.symbol, valences)
        case tree.PrimitiveOperator():
            return _operator(writer, node.symbol)
        case tree.Name():
            return plain_functions.checked(writer, node, writer.variable(node.variable, node.route))
        case tree.MemberFunction():
            reference = arrays.value(writer, node.reference, for_primitive=True)
            return call_runtime("member_function", reference, syntax.literal(node.name))
        case tree.InNamespace():
            reference = arrays.value(writer, node.reference, for_primitive=True)
            bare = _either(_meanings(node.function.symbol, valences, level=None))
            return call_runtime("in_namespace", reference, bare)
        case tree.Derived():
            return _derived(writer, node, valences)
        case tree.WithAxis(tree.Name() | tree.Definition()) if (
            writer.analysis.program.dialect == "apl2"
        ):
            from aplrt.apl2.calling import with_axis

            return writer.call(
                with_axis, function(writer, node.function), arrays.value(writer, node.axis)
            )
        case tree.WithAxis():
            axis = arrays.value(writer, from_zero(writer, node.axis), for_primitive=True)
            if isinstance(inner := node.function, tree.Derived) and is_primitive(
                inner.operator, *"/⌿\\⍀"
            ):
                return _derived(writer, inner, valences, axis)
            return call_runtime("using", function(writer, inner, valences), axis=axis)
        case tree.Train() if valences == {2} and _splits(writer, node):
            return _configured(writer, syntax.runtime("split_on"), aplrt.split_on)
        case tree.Train():
            # Each middle function takes two arguments, and the outer one of an atop takes one.
            needs = (
                [valences, frozenset({2}), valences]
                if node.tines[2:]
                else [frozenset({1}), valences]
            )
            return call_runtime("train", *_operands(writer, node.tines, needs))
        case tree.Curried():
            operator = function(writer, node.operator)
            return call_runtime("with_right_operand", operator, arrays.value(writer, node.right))
        case tree.Itself():
            return plain_functions.checked(writer, node, _itself(writer, node))
        case tree.Definition():
            return definitions.anonymous(writer, node)
        case tree.LateDefinition():
            return definitions.late(writer, node)
        case tree.Inside():
            reference = arrays.value(writer, node.reference)
            return writer.call(aplrt.function_in, reference, syntax.literal(node.text))
        case tree.ExecutedFunction():
            return arrays.value(writer, node.call)
        case tree.Assign():
            return assignments.passed_through(writer, node)
    return arrays.value(writer, node)


def _splits(writer: Writer, train: tree.Train) -> bool:
    symbols = [each.symbol if isinstance(each, tree.Primitive) else "" for each in train.tines]
    return symbols == [*"≠⊆⊢"] and writer.analysis.program.dialect == "dyalog"


def _configured(writer: Writer, code: Code, *targets: Function) -> Code:
    """A function with its settings: those that vary are read each time that it is called."""
    fixed: Keywords = {}
    for target in targets:
        fixed |= writer.options(target, varying=False)
    source = [writer.settings()] if any(map(writer.varies, targets)) else []
    return call_runtime("using", code, *source, **fixed) if fixed or source else code


def _meanings(symbol: str, valences: frozenset[int], level: object) -> list[Function]:
    wanted = [found for n in sorted(valences) if (found := _at_level(symbol, n, level))]
    return list(dict.fromkeys(wanted or _meanings(symbol, BOTH, level)))


def _either(meanings: list[Function]) -> Code:
    names = [syntax.runtime(each.__name__) for each in meanings]
    return call_runtime("either", *names) if names[1:] else names[0]


def _primitive(writer: Writer, symbol: str, valences: frozenset[int]) -> Code:
    wanted = _meanings(symbol, valences, writer.constant("⎕ML"))
    return _configured(writer, _either(wanted), *wanted)


def _operator(writer: Writer, symbol: str) -> Code:
    derive = OPERATORS[symbol].derive
    if not (writer.options(derive) or symbol in "⌿⍀"):
        return syntax.runtime(derive.__name__)
    names = ["f", "g"][: len(OPERATORS[symbol].valences)]
    derived = tree.Derived(
        tree.PrimitiveOperator(symbol),
        tuple(Computed(syntax.name(each)) for each in names),
        (Kind.FUNCTION,) * len(names),
    )
    body = syntax.lambda_(names, _derived(writer, derived, BOTH))
    return call_runtime("primitive_operator", syntax.literal(symbol), body)


def _operands(
    writer: Writer, nodes: tuple[tree.Expression, ...], needs: list[frozenset[int]]
) -> list[Code]:
    if any(writer.analysis.effects.footprint(node).assigns for node in nodes):
        return arrays.in_order(writer, nodes[::-1])[::-1]
    return [
        function(writer, node, need) if tree.is_function(node) else arrays.value(writer, node)
        for node, need in zip(nodes, needs, strict=True)
    ]


def _derived(
    writer: Writer, node: tree.Derived, valences: frozenset[int], axis: Code | None = None
) -> Code:
    if not isinstance(node.operator, tree.PrimitiveOperator):
        operands = _operands(writer, node.operands, [BOTH] * len(node.operands))
        operator = function(writer, node.operator)
        if isinstance(node.operator, tree.Name) and writer.analysis.unset.may_be_unset(
            node.operator
        ):
            operator = call_runtime(
                "value_of", operator, syntax.literal(node.operator.variable.name)
            )
        return syntax.call(operator, *operands)
    entry = OPERATORS[node.operator.symbol]
    has_array = Kind.ARRAY in node.kinds
    derive = entry.with_array if has_array and entry.with_array else entry.derive
    needs = [frozenset(int(pair[n - 1]) for n in valences) - {0} or BOTH for pair in entry.valences]
    if has_array and entry.symbol in ("∘", "⍤"):
        needs = [frozenset({2}) if entry.symbol == "∘" else valences] * 2
    keywords = writer.options(derive, varying=False)
    if axis is not None or entry.symbol in ("⌿", "⍀"):
        keywords["axis"] = axis or syntax.literal(0)
    code = call_runtime(derive.__name__, *_operands(writer, node.operands, needs), **keywords)
    return call_runtime("using", code, writer.settings()) if writer.varies(derive) else code


def _itself(writer: Writer, node: tree.Itself) -> Code:
    definition = writer.analysis.graph.definitions[node.definition]
    code = writer.own_names[definition.id]
    if node.bare or not definition.operands:
        return code
    return syntax.call(code, *map(writer.variable, definition.operands))

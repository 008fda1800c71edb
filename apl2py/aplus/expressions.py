"""A+'s expressions as those of the shared tree."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aplrt.aplus.errors import VALENCE
from aplrt.aplus.glyphs import GLYPHS, SYSTEM_FUNCTIONS
from aplrt.calling import Function, parameters

from .. import tree
from ..diagnostics import Finding
from ..tree import Kind, Node
from . import syntax
from .names import constant, runtime
from .syntax import Word, bare

if TYPE_CHECKING:
    from .statements import Lowering

NULL = tree.Runtime("NULL")
# The shared tree's own primitives, which can then be written with Python's operators.
_SHARED = {(symbol, 2): symbol for symbol in "+-×÷*<≤=≥>≠⌈⌊|"} | {("-", 1): "-", ("#", 1): "≢"}
_OPERATORS = {"¨": "each", "@": "rank"}


def value(lowering: Lowering, node: Node) -> tree.Expression:
    match node:
        case syntax.Constant():
            return tree.Literal(node.value, span=node.span)
        case syntax.Symbols(names):
            return constant("symbols" if names[1:] else "symbol", *map(tree.Literal, names))
        case syntax.Null():
            return NULL
        case Word():
            return lowering.names.read(node)
        case syntax.Parenthesised(inner) | syntax.Group((inner,)):
            return value(lowering, inner)
        case syntax.Glyph() | syntax.Derivation():
            return function(lowering, node, None)
        case syntax.Itself():
            return tree.Itself(lowering.names.owner, bare=True)
        case syntax.Strand(items):
            return runtime("strand", *(value(lowering, each) for each in items))
        case syntax.Index(array, subscripts):
            return runtime("index", value(lowering, array), *subscripts_of(lowering, subscripts))
        case syntax.Application():
            given = [value(lowering, each) for each in node.arguments]
            return application(lowering, node.function, given)
        case syntax.Assignment(target, new) if isinstance(word := bare(target), Word):
            if lowering.names.is_plain(word):
                assigned = value(lowering, new)
                is_refused = isinstance(assigned, tree.Failure)
                return assigned if is_refused else tree.Assign(lowering.names.place(word), assigned)
        case syntax.Refused(fault, text):
            return lowering.names.refuse(fault.message, fault.span, fault.number, text)
        case tree.Expression():
            return node
    return lowering.compound(node)


def subscripts_of(lowering: Lowering, nodes: tuple[Node, ...]) -> list[tree.Expression | None]:
    return [None if isinstance(each, syntax.Null) else value(lowering, each) for each in nodes]


def _meanings(symbol: str) -> dict[int, Function]:
    if function := SYSTEM_FUNCTIONS.get(symbol):
        return {len(parameters(function) or ()): function}
    return {count: each for count, each in enumerate(GLYPHS[symbol][1:], 1) if callable(each)}


def _note_execution(lowering: Lowering, glyph: syntax.Glyph) -> None:
    if glyph.symbol in ("⍎", "_load"):
        message = f"{glyph.symbol} translates its text when it runs"
        lowering.names.findings.append(Finding("dynamic", message, glyph.span))


def function(lowering: Lowering, node: Node, valence: int | None) -> tree.Expression:
    match node := bare(node):
        case syntax.Glyph(symbol):
            _note_execution(lowering, node)
            if symbol == "⍎" and (own := lowering.names.locals()):
                return runtime("executing_with", own)
            meanings = _meanings(symbol)
            wanted = [meanings[valence]] if valence in meanings else meanings.values()
            names = [tree.Runtime(each.__name__) for each in wanted]
            return constant("either", *names) if names[1:] else names[0]
        case syntax.Derivation(syntax.Glyph(symbol), (operand, *others)):
            right = (value(lowering, each) for each in others)
            return constant(_OPERATORS[symbol], function(lowering, operand, valence), *right)
        case syntax.Derivation(operator, operands):
            given = tuple(value(lowering, each) for each in operands)
            if isinstance(operator, syntax.Itself) or _fixed(lowering, operator):
                return tree.Constant(value(lowering, operator), given)
            return runtime("call", value(lowering, operator), *given)
    return value(lowering, node)


def _fixed(lowering: Lowering, function: Node) -> syntax.Definition | None:
    if isinstance(function, syntax.Itself):
        return lowering.names.definition
    is_global = isinstance(function, Word) and function.context is not None
    return lowering.names.survey.fixed_definition(function.qualified) if is_global else None  # type: ignore[attr-defined]


def application(lowering: Lowering, applied: Node, given: list[tree.Expression]) -> tree.Expression:
    applied, names, count = bare(applied), lowering.names, len(given)
    acts = bool(names.survey.of_calling(applied, count))
    if isinstance(applied, syntax.Glyph):
        return _primitive(lowering, applied, given, acts)
    callee, definition = function(lowering, applied, count), _fixed(lowering, applied)
    if isinstance(callee, tree.Failure):
        return callee
    is_direct = isinstance(applied, syntax.Derivation)
    if definition and definition.name.kind is Kind.FUNCTION:
        is_direct = count == len(definition.arguments)
    if is_direct:
        return tree.Call(callee, tuple(given), acts=acts)
    return runtime("call", callee, *given, acts=acts)


def _primitive(
    lowering: Lowering, glyph: syntax.Glyph, given: list[tree.Expression], acts: bool
) -> tree.Expression:
    symbol, count = glyph.symbol, len(given)
    if (meaning := _meanings(symbol).get(count)) is None:
        message = f"{symbol} does not take {count} argument{'s' * (count != 1)}"
        return lowering.names.refuse(message, glyph.span, VALENCE)
    if symbol == "⊢":
        return given[0]
    if symbol == "∨" and count == 2 and isinstance(given[0], tree.Constant):
        return runtime("cast", *given)
    if shared := _SHARED.get((symbol, count)):
        return tree.Apply(tree.Primitive(shared), given[0] if given[1:] else None, given[-1])
    _note_execution(lowering, glyph)
    own = lowering.names.locals() if symbol == "⍎" else None
    return runtime(meaning.__name__, *given, acts=acts, **({"names": own} if own else {}))

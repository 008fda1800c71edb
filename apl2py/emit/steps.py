"""Deeply nested calls, cut into steps with names.

The emitter has already held every value whose order of evaluation matters, so what is left in an
expression can be computed in any order.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import libcst as cst

from . import nouns, syntax
from .nouns import runtime_name
from .syntax import Code

if TYPE_CHECKING:
    from .writer import Writer

MAX_CALLS = 4


def _inner(code: Code) -> list[Code]:
    """The parts that are always evaluated along with it."""
    match code:
        case cst.Call():
            return [code.func, *(each.value for each in code.args)]
        case cst.List() | cst.Tuple():
            return [each.value for each in code.elements]
        case cst.Dict():
            return [each.value for each in code.elements]
        case cst.BinaryOperation():
            return [code.left, code.right]
        case cst.Comparison() if len(code.comparisons) == 1:
            return [code.left, code.comparisons[0].comparator]
        case cst.UnaryOperation():
            return [code.expression]
        case cst.Attribute():
            return [code.value]
    return []


def _with_inner(code: Code, parts: list[Code]) -> Code:
    match code:
        case cst.Call():
            pairs = zip(code.args, parts[1:], strict=True)
            return code.with_changes(
                func=parts[0], args=[a.with_changes(value=p) for a, p in pairs]
            )
        case cst.List() | cst.Tuple() | cst.Dict():
            elements = zip(code.elements, parts, strict=True)
            return code.with_changes(elements=[e.with_changes(value=p) for e, p in elements])
        case cst.BinaryOperation():
            return code.with_changes(left=parts[0], right=parts[1])
        case cst.Comparison():
            target = code.comparisons[0].with_changes(comparator=parts[1])
            return code.with_changes(left=parts[0], comparisons=[target])
        case cst.UnaryOperation():
            return code.with_changes(expression=parts[0])
    return code.with_changes(value=parts[0])


def _is_commuted_primitive(code: Code) -> bool:
    """It reads as one name, and cutting at it would keep ``2-⍨/Y`` out of a formula."""
    return runtime_name(code) == "commute" and isinstance(_inner(code)[-1], cst.Attribute)


def _fits(code: Code, room: int) -> bool:
    """Whether no more than `room` calls are inside one another."""
    if (kind := type(code)) in (cst.Name, cst.Integer):
        return room >= 0
    room -= kind is cst.Call and not _is_commuted_primitive(code)
    parts = [code.body] if isinstance(code, cst.Lambda) else _inner(code)
    return room >= 0 and all(_fits(part, room) for part in parts)


def _has_arithmetic(code: Code) -> bool:
    is_operator = isinstance(code, cst.BinaryOperation | cst.UnaryOperation | cst.Comparison)
    return (is_operator and not syntax.is_simple(code)) or any(map(_has_arithmetic, _inner(code)))


def _step(writer: Writer, code: Code, in_formula: bool, is_function: bool) -> Code:
    if isinstance(code, cst.Lambda):
        name = syntax.name(writer.fresh("function"))
        with writer.new_block() as body:
            writer.add(cst.Return(code.body))
        writer.add(cst.FunctionDef(name, code.params, body.suite()))
        return name
    noun = nouns.for_value(code, is_function)
    if in_formula and _has_arithmetic(code):
        code = syntax.call_runtime("formula", syntax.lambda_([], code))
    return writer.save(code, noun)


def within_depth(
    writer: Writer,
    code: Code,
    room: int = MAX_CALLS,
    in_formula: bool = False,
    is_function: bool = False,
) -> Code:
    """The code, with no more than `room` calls inside one another. What is cut out is written."""
    if _fits(code, room):
        return code
    if isinstance(code, cst.Lambda):
        return _step(writer, code, in_formula, is_function)
    is_call = isinstance(code, cst.Call)
    # A step is as deep as it can be, allowing for the formula that it may need around it.
    deepest = MAX_CALLS - (in_formula and _has_arithmetic(code))
    if is_call and room < deepest:
        code = within_depth(writer, code, deepest, in_formula)
        return code if _fits(code, room) else _step(writer, code, in_formula, is_function)
    parts = _inner(code)
    if runtime_name(code) == "formula" and isinstance(arithmetic := parts[1], cst.Lambda):
        body = within_depth(writer, arithmetic.body, room - 1, in_formula=True)
        return _with_inner(code, [parts[0], arithmetic.with_changes(body=body), *parts[2:]])
    if runtime_name(code) == "value_of" and isinstance(parts[1], cst.Call):
        # A call stays with its check, which ends its result's shyness.
        inner = [within_depth(writer, each, room - 2, in_formula) for each in _inner(parts[1])]
        return _with_inner(code, [parts[0], _with_inner(parts[1], inner), *parts[2:]])
    # From the right, as the APL ran.
    cut = [
        within_depth(writer, part, room - is_call, in_formula, is_function=is_call and at == 0)
        for at, part in reversed(list(enumerate(parts)))
    ]
    return _with_inner(code, cut[::-1])

"""Deeply nested calls, cut into steps with names.

The emitter has already held every value whose order of evaluation matters, so what is left in an
expression can be computed in any order.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import libcst as cst

from . import syntax
from .syntax import Code

if TYPE_CHECKING:
    from .writer import Writer

MAX_CALLS = 4
# What the result of each runtime function is called.
_NOUNS = {
    "mask": "equal not_equal less less_equal greater greater_equal member find unique_mask"
    " logical_and logical_or logical_not nand nor leading_blanks empty_axes",
    "matches": "match",
    "differs": "not_match",
    "condition": "holds any_holds all_hold",
    "positions": "iota where index_of interval_index indices_where positions_where index_of_rows",
    "order": "grade_up grade_down collate_up collate_down",
    "ordered": "sort sort_rows sort_cells",
    "joined": "catenate catenate_first concatenate join join_rows join_with catenate_items",
    "selected": "replicate replicate_first index select pick pick_each member_of intersection",
    "items": "vector",
    "total": "sum add",
    "totals": "cumsum",
    "difference": "subtract",
    "product": "product multiply dot inner",
    "ratio": "divide reciprocal",
    "remainder": "residue",
    "negated": "negate",
    "magnitude": "absolute",
    "signs": "sign",
    "largest": "max maximum",
    "smallest": "min minimum",
    "rounded": "floor ceiling nearest_integer",
    "count": "tally count count_among count_leading count_leading_blanks",
    "shape": "shape",
    "rank": "ndim ndim_vector",
    "reshaped": "reshape",
    "flat": "ravel enlist",
    "taken": "take",
    "rest": "drop without",
    "backwards": "reverse reverse_first",
    "rotated": "rotate rotate_first",
    "transposed": "transpose reorder_axes zip_items",
    "enclosed": "enclose nest enclose_or_partition",
    "rows": "split",
    "mixed": "mix stack",
    "disclosed": "first_or_mix mix_or_first",
    "column": "table",
    "parts": "partition partitioned_enclose split_on split_on_any",
    "expanded": "expand expand_first",
    "distinct": "unique union",
    "text": "format format_fields format_matrix",
    "digits": "encode",
    "number": "decode",
    "first": "first first_along",
    "last": "last very_last last_along",
    "all_true": "all",
    "any_true": "any",
    "trimmed": "trim trim_left trim_right drop_leading_blanks drop_trailing_blanks",
    "amended": "amend amend_item amend_selection at",
    "results": "each rank stencil",
    "reduced": "reduce",
    "running": "scan cumprod",
    "table": "outer",
    "groups": "key",
    "iterated": "iterate",
    "amount": "formula",
}
_NOUN_OF = {function: noun for noun, functions in _NOUNS.items() for function in functions.split()}
_OPERATORS = frozenset("each rank stencil reduce scan outer inner key iterate at".split())
_OPERATOR_STEPS = {"each": "for_each", "reduce": "fold", "iterate": "repeat"}


def runtime_name(code: Code) -> str:
    """The function that a call takes from the runtime."""
    function = code.func if isinstance(code, cst.Call) else None
    is_ours = isinstance(function, cst.Attribute) and getattr(function.value, "value", "") == "apl"
    return function.attr.value if is_ours else ""  # type: ignore[union-attr]


def _noun(code: Code, is_function: bool) -> str:
    """A name for what the code gives."""
    name = runtime_name(code)
    if is_function or name in _OPERATORS or not isinstance(code, cst.Call):
        return _OPERATOR_STEPS.get(name, "function")
    if name in ("value_of", "call", "shy"):
        inner = code.args[0].value
        return _noun(inner if name != "call" else cst.Call(inner), False)
    function = code.func
    if isinstance(function, cst.Call):
        return _NOUN_OF.get(runtime_name(function), "result")
    if name:
        return _NOUN_OF.get(name, name if name.startswith(("is_", "has_")) else f"{name}_result")
    called = function.attr if isinstance(function, cst.Attribute) else function
    return f"{called.value.strip('_')}_result" if isinstance(called, cst.Name) else "result"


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


def depth(code: Code) -> int:
    parts = [code.body] if isinstance(code, cst.Lambda) else _inner(code)
    return isinstance(code, cst.Call) + max(map(depth, parts), default=0)


def _has_arithmetic(code: Code) -> bool:
    is_operator = isinstance(code, cst.BinaryOperation | cst.UnaryOperation)
    return (is_operator and not syntax.is_simple(code)) or any(map(_has_arithmetic, _inner(code)))


def _step(writer: Writer, code: Code, in_formula: bool, is_function: bool) -> Code:
    if isinstance(code, cst.Lambda):
        name = syntax.name(writer.fresh("function"))
        with writer.new_block() as body:
            writer.add(cst.Return(code.body))
        writer.add(cst.FunctionDef(name, code.params, body.suite()))
        return name
    noun = _noun(code, is_function)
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
    if depth(code) <= room:
        return code
    if isinstance(code, cst.Lambda):
        return _step(writer, code, in_formula, is_function)
    is_call = isinstance(code, cst.Call)
    # A step is as deep as it can be, allowing for the formula that it may need around it.
    deepest = MAX_CALLS - (in_formula and _has_arithmetic(code))
    if is_call and room < deepest:
        code = within_depth(writer, code, deepest, in_formula)
        return code if depth(code) <= room else _step(writer, code, in_formula, is_function)
    parts = _inner(code)
    if runtime_name(code) == "formula" and isinstance(arithmetic := parts[1], cst.Lambda):
        body = within_depth(writer, arithmetic.body, room - 1, in_formula=True)
        return _with_inner(code, [parts[0], arithmetic.with_changes(body=body)])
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

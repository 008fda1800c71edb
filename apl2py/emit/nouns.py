"""Names for the values that the APL left unnamed."""

from __future__ import annotations

import libcst as cst

from .syntax import Code

# What the result of each runtime function is called.
_NOUNS = {
    "mask": "equal not_equal less less_equal greater greater_equal member find unique_mask"
    " logical_and logical_or logical_not nand nor leading_blanks empty_axes rows_among"
    " each_contains",
    "matches": "match",
    "differs": "not_match",
    "condition": "holds any_holds all_hold",
    "positions": (
        "iota where index_of interval_index indices_where positions_where index_of_rows"
        " ranges row_vectors where_rows"
    ),
    "order": "grade_up grade_down collate_up collate_down top_indices",
    "ordered": "sort sort_rows sort_cells",
    "joined": "catenate catenate_first concatenate join join_rows join_with catenate_items raze"
    " join_by",
    "selected": "replicate replicate_first index select pick pick_each member_of intersection"
    " choose",
    "items": "vector strand",
    "type": "type_of",
    "converted": "cast",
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
    "count": (
        "tally count count_among count_distinct count_found count_leading count_leading_blanks"
        " count_runs"
    ),
    "shape": "shape",
    "depth": "depth",
    "rank": "ndim ndim_vector",
    "reshaped": "reshape restructure",
    "flat": "ravel enlist item_ravel rake",
    "taken": "take",
    "rest": "drop without",
    "backwards": "reverse reverse_first",
    "rotated": "rotate rotate_first",
    "transposed": "transpose reorder_axes zip_items",
    "enclosed": "enclose nest enclose_or_partition",
    "rows": "split windows",
    "position": "index_of_largest index_of_smallest",
    "mixed": "mix stack",
    "disclosed": "first_or_mix mix_or_first disclose",
    "column": "table",
    "parts": "partition partitioned_enclose split_fields split_on split_on_any",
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
    "results": (
        "each each_combination each_pair each_piece each_position each_row each_run"
        " each_window rank stencil"
    ),
    "reduced": "reduce",
    "running": "scan cumprod",
    "table": "outer",
    "symbols": "symbols pack",
    "symbol": "symbol",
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


_UNINFORMATIVE = frozenset("apl np math alpha omega self True False None".split())


def _subject(code: Code) -> str:
    """The variable that a chain of calls works on, which is its last argument."""
    while isinstance(code, cst.Call) and code.args:
        given = [each.value for each in code.args if not each.keyword]
        is_indexed = runtime_name(code) in ("index", "member_of", "value_of", "amend")
        code = given[0 if is_indexed else -1] if given else code.func
    if not isinstance(code, cst.Name) or code.value in _UNINFORMATIVE:
        return ""
    # A step's own name is not passed on, or names would grow without end.
    is_step = any(word in _NOUNS for word in code.value.split("_"))
    return "" if is_step else code.value.strip("_")


def for_value(code: Code, is_function: bool = False) -> str:
    name = runtime_name(code)
    if is_function or name in _OPERATORS:
        return _OPERATOR_STEPS.get(name, "function")
    if not isinstance(code, cst.Call):
        return "value"
    if name in ("value_of", "call", "shy"):
        inner = code.args[0].value
        return for_value(inner if name != "call" else cst.Call(inner))
    function = code.func
    if isinstance(function, cst.Call):
        noun = _NOUN_OF.get(runtime_name(function), "result")
    elif name.startswith("outer_"):
        noun = "table"
    elif name:
        noun = _NOUN_OF.get(name, name if name.startswith(("is_", "has_")) else f"{name}_result")
    else:
        called = function.attr if isinstance(function, cst.Attribute) else function
        return f"{called.value.strip('_')}_result" if isinstance(called, cst.Name) else "result"
    subject = "" if noun in ("items", "joined") else _subject(code)  # it is one among several
    return f"{subject}_{noun}" if subject else noun

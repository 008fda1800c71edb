"""Assignments that need less work, given how little of the value is read."""

from __future__ import annotations

import libcst as cst

import aplrt as apl

from .. import tree
from ..analysis.integers import counted_by
from ..analysis.usage import is_never_read, is_only_sampled
from . import arrays, functions, nouns, syntax
from .syntax import Code
from .writer import Writer


def loop_for_effects(writer: Writer, node: tree.Assign) -> Code | None:
    """``_←f¨Y``, where f acts."""
    match node:
        case tree.Assign(
            tree.Name(variable),
            tree.Apply(
                tree.Derived(tree.PrimitiveOperator("¨"), (operand,)), None, tree.Expression() as y
            ),
            modifier=None,
        ) if (
            writer.analysis.program.dialect == "dyalog" and not writer.is_typed
        ):
            analysis = writer.analysis
        case _:
            return None
    if not (tree.is_function(operand) and analysis.effects.calling_acts(operand)):
        return None
    if analysis.effects.footprint(y) or not is_never_read(analysis, writer.owner, variable):
        return None
    count = counted_by(y)
    (given,) = arrays.in_order(writer, [count or y], for_primitive=True)
    function = functions.function(writer, operand, frozenset({1}))
    return writer.call(apl.for_each_index if count else apl.for_each, function, given)


def lazily(writer: Writer, value: tree.Expression, code: Code) -> Code:
    """A sort from which only a few items are taken need not be finished."""
    if nouns.runtime_name(code) != "sort" or writer.is_typed or not isinstance(code, cst.Call):
        return code
    if not is_only_sampled(writer.analysis, writer.owner, value):
        return code
    return syntax.with_flag(code, "lazily")

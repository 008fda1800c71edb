"""Which functions are worth specialising at run time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import tree
from .effects import Effect

if TYPE_CHECKING:
    from . import Analysis

_ARITHMETIC = tuple("+-×÷|⌈⌊*<≤=≥>≠")


def has_scalar_loop(analysis: Analysis, definition: tree.Definition) -> bool:
    """Whether it has a loop that computes, and does nothing but give a result."""
    graph, number = analysis.graph, definition.id
    if analysis.is_open or definition.operands or number in analysis.types.declared:
        return False
    if analysis.program.dialect != "dyalog":  # the quick versions follow its rules
        return False
    nodes = graph.nodes[number]
    loops: list[tree.Node] = [
        n for n in nodes if isinstance(n, tree.Loop | tree.For | tree.Dispatch)
    ]
    loops += definition.body if number in analysis.recursion.loops else ()
    inside = tree.walk(*loops, into_definitions=False)
    return (
        any(
            tree.is_primitive(node, *_ARITHMETIC) or isinstance(node, tree.Index) for node in inside
        )
        and analysis.effects.of_calling(number) <= {Effect.CHANCE}
        and not any(isinstance(node, tree.Try | tree.Member | tree.Failure) for node in nodes)
        and not analysis.scopes.shared.intersection(definition.locals)
        and not graph.spaces[graph.home(number)].is_class
    )

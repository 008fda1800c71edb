"""Which functions are worth specialising at run time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import tree
from .effects import Effect
from .givens import appended, prefixed

if TYPE_CHECKING:
    from . import Analysis

_ARITHMETIC = tuple("+-×÷|⌈⌊*<≤=≥>≠")


def _shows_text(node: tree.Expression) -> bool:
    parts = tree.walk(node)
    return any(type(getattr(n, "value", 0)) is str or tree.is_primitive(n, "⍕") for n in parts)


def _copies_text(nodes: list[tree.Node], has_trap: bool) -> bool:
    """A string cannot be changed in place, and its pieces cannot be gathered if it may be read."""
    given = (n.right for n in nodes if isinstance(n, tree.Apply))
    indexed = (n.array for n in nodes if isinstance(n, tree.Index))
    read = {getattr(each, "variable", None) for each in (*given, *indexed)}
    grown = filter(None, map(appended, nodes))
    pieces = [piece for name, _, piece in grown if has_trap or name.variable in read]
    stores = (n for n in nodes if isinstance(n, tree.Assign))
    pieces += [n.value for n in stores if isinstance(n.target, tree.Index | tree.Selection)]
    return any(map(_shows_text, pieces))


def _searches_or_recurses(analysis: Analysis, node: tree.Node) -> bool:
    if not isinstance(node, tree.Apply):
        return False
    if isinstance(node.function, tree.Name):
        callee = analysis.graph.definition_of(node.function)
        return callee is not None and callee.id in analysis.recursion.counted
    return bool(node.left and tree.is_primitive(node.function, *"∊⍳≡"))


def repeats_recursion(analysis: Analysis, definition: tree.Definition) -> bool:
    """Whether it repeats a call that leads to a recursive function, which is slow to enter."""
    graph, nodes = analysis.graph, analysis.graph.nodes[definition.id]
    if not any(type(n) in (tree.Loop, tree.For) or tree.is_primitive(n, "¨", "⍣") for n in nodes):
        return False
    callees = filter(None, (graph.definition_of(n) for n in nodes if isinstance(n, tree.Name)))
    inside = tree.walk(*callees)
    return any(type(n) is tree.Definition and n.id in analysis.recursion.counted for n in inside)


def has_scalar_loop(analysis: Analysis, definition: tree.Definition) -> bool:
    """Whether it has a loop that computes."""
    graph, number = analysis.graph, definition.id
    if analysis.is_open:
        return False
    nodes = graph.nodes[number]
    loops: list[tree.Node] = [
        n for n in nodes if isinstance(n, tree.Loop | tree.For | tree.Dispatch)
    ]
    loops += definition.body if number in analysis.recursion.loops else ()
    inside = list(tree.walk(*loops, into_definitions=False))
    steps = sum(tree.is_primitive(n, *_ARITHMETIC) or isinstance(n, tree.Index) for n in inside)
    can_be_undone = Effect.OUTPUT not in analysis.effects.of_calling(number) and not any(
        isinstance(node, tree.Try | tree.Member | tree.Failure) for node in nodes
    )
    steps += can_be_undone and (
        any(map(prefixed, inside)) or any(_searches_or_recurses(analysis, each) for each in inside)
    )
    steps += 2 * _copies_text(inside, any(isinstance(node, tree.Try) for node in nodes))
    if analysis.program.dialect == "aplus":
        return bool(steps and can_be_undone and not definition.decorators)
    # Any other gains only where an expression has several steps.
    return steps >= (1 if can_be_undone else 2) and not graph.spaces[graph.home(number)].is_class

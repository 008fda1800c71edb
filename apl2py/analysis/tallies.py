"""Under a signature, a local that holds a vector's shape holds its length instead."""

from __future__ import annotations

import dataclasses
import functools
from typing import TYPE_CHECKING, Any

from .. import tree
from ..tree import Apply, Assign, Expression, Name, Primitive, Variable

if TYPE_CHECKING:
    from . import Analysis

_SCALAR = tuple("+-×÷⌈⌊|<≤=≥>≠∧∨~")


def _shapes(analysis: Analysis, definition: tree.Definition) -> set[Variable]:
    """The locals that are only ever given ``⍴v``."""
    nodes, fit = analysis.graph.nodes[definition.id], set[tree.Node]()
    for node in nodes:
        match node:
            case Assign(
                Name() as name, Apply(Primitive("⍴"), None, Expression() as y), modifier=None
            ):
                if getattr(analysis.types.of(y, definition.id), "rank", 0) == 1:
                    fit.add(name)
    setters = (n for n in tree.walk(*definition.body) if isinstance(n, Assign | tree.For))
    targets = [name for each in setters for name in tree.assigned_names(each.target)]
    results = (n.value for n in nodes if isinstance(n, tree.Return) and isinstance(n.value, Name))
    found = {n.variable for n in targets} - {
        n.variable for n in (*targets, *results) if n not in fit
    }
    found -= {*definition.parameters} | analysis.unset.variables
    return {v for v in found if v.owner == definition.id and analysis.scopes.is_private(v)}


def _rewritten(shapes: set[Variable], node: Any, takes_scalar: bool = False) -> Any:
    """`takes_scalar` says that what uses the node cannot tell one item from a vector of it."""
    lenient: list[tree.Node | None] = []
    match node:
        case Name(variable) | Assign(Name(variable)) if variable in shapes:
            if isinstance(node, Assign):
                vector = _rewritten(shapes, node.value.right)  # type: ignore[attr-defined]
                tally = Apply(Primitive("≢"), None, vector, span=node.span)
                node = dataclasses.replace(node, value=tally)
            return node if takes_scalar else Apply(Primitive(","), None, node, span=node.span)
        case (
            tree.Holds(value)
            | tree.Evaluate(Assign() as value)
            | Apply(Primitive("⍳"), None, value)
        ):
            lenient = [value]
        case Apply(Primitive("⍴" | "↑" | "↓" | "⌽" | "⊖"), count):
            lenient = [count]
        case Apply(Primitive(","), Name() as x, Name() as y) if {x.variable, y.variable} <= shapes:
            lenient = [x, y]
        case Apply(Primitive(symbol), x, y) if symbol in _SCALAR and takes_scalar:
            lenient = [] if symbol == "~" and x else [x, y]
    return tree.map_children(node, lambda part: _rewritten(shapes, part, part in lenient))


def as_lengths(analysis: Analysis, node: Any) -> Any:
    """The same node, if nothing in it changes."""
    if isinstance(node, tree.Definition) and node.id in analysis.types.declared:
        return _rewritten(shapes, node) if (shapes := _shapes(analysis, node)) else node
    return tree.map_children(node, functools.partial(as_lengths, analysis))

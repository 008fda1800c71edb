"""Under a signature, a vector of one item is a single number, wherever nothing could tell.

Such are ``⍴v``, a local that holds it, ``1↑v``, ``¯1↑v``, and what ``v,←test/x`` adds.
"""

from __future__ import annotations

import dataclasses
import functools
from typing import TYPE_CHECKING, Any

from .. import tree
from ..tree import Apply, Assign, Expression, Literal, Name, Primitive, Variable
from ..typed.signatures import Type
from .givens import appended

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


class _Rewriter:
    def __init__(self, analysis: Analysis, definition: tree.Definition) -> None:
        self._shapes, number = _shapes(analysis, definition), definition.id
        self._type_of = functools.partial(analysis.types.of, owner=number)
        settings = analysis.settings
        self._origin = int(settings.value("⎕IO", number))
        self._has_first = not settings.varies("⎕ML", number) and settings.value("⎕ML", number) == 1

    def _rank(self, node: Expression) -> int | None:
        return getattr(self._type_of(node), "rank", None)

    def _lenient_parts(self, node: tree.Node, takes_scalar: bool) -> list[Any]:
        """Those that may be given as single numbers."""
        match node:
            case tree.Holds(value) | tree.Evaluate(Assign() as value):
                return [value]
            case Apply(Primitive("⍳"), None, count) | Apply(
                Primitive("⍴" | "↑" | "↓" | "⌽"), count
            ):
                return [count]
            case Apply(Primitive(","), Expression() as x, Expression() as y) | Assign(
                x, y, modifier=Primitive(",")
            ) if takes_scalar or isinstance(node, Apply):
                return [x, y] if {self._rank(x), self._rank(y)} <= {0, 1} else []
            case Apply(Primitive(symbol), x, y) if symbol in _SCALAR and takes_scalar:
                return [] if symbol == "~" and x else [x, y]
        return []

    def _end(self, node: tree.Node) -> Expression | None:
        """The item in ``⍴v``, ``1↑v`` or ``¯1↑v``."""
        match node:
            case Apply(Primitive("⍴"), None, Expression() as vector) if self._rank(vector) == 1:
                return Apply(Primitive("≢"), None, self.rewritten(vector), span=node.span)
            case Apply(Primitive("↑"), Literal(1 | -1 as count), Expression() as vector):
                if self._rank(vector) != 1:
                    return None
            case _:
                return None
        whole = self.rewritten(vector)
        match vector:
            case Apply(Primitive("⍴"), None, Expression() as array) if rank := self._rank(array):
                axis = self._origin + (0 if count == 1 else rank - 1)
                return tree.Index(whole, (Literal(axis),), span=node.span)
        turned = whole if count == 1 else Apply(Primitive("⌽"), None, whole)
        return Apply(Primitive("⊃"), None, turned, span=node.span) if self._has_first else None

    def _as_if(self, node: tree.Node) -> tree.If | None:
        """``v,←test/x``, where x is a name or a number."""
        match isinstance(node, tree.Evaluate) and appended(node.value):
            case (
                Name() as name,
                ",",
                Apply(Primitive("/"), Expression() as test, Name() | Literal() as item),
            ) if self._type_of(test) == Type("bool") and (self._rank(name), self._rank(item)) == (
                1,
                0,
            ):
                adding = tree.Evaluate(Assign(name, item, modifier=Primitive(",")))
                comment = getattr(node, "comment", None)
                return tree.If(tree.Holds(test), (adding,), comment=comment, span=node.span)
        return None

    def rewritten(self, node: Any, takes_scalar: bool = False) -> Any:
        """`takes_scalar` says that what uses the node cannot tell one item from a vector of it."""
        match node:
            case Name(variable) | Assign(Name(variable)) if variable in self._shapes:
                if isinstance(node, Assign):
                    vector = self.rewritten(node.value.right)  # type: ignore[attr-defined]
                    tally = Apply(Primitive("≢"), None, vector, span=node.span)
                    node = dataclasses.replace(node, value=tally)
                return node if takes_scalar else Apply(Primitive(","), None, node, span=node.span)
        if takes_scalar and (item := self._end(node)):
            return item
        node = self._as_if(node) or node
        lenient = self._lenient_parts(node, takes_scalar)
        return tree.map_children(node, lambda part: self.rewritten(part, part in lenient))


def with_single_numbers(analysis: Analysis, definition: tree.Definition) -> tree.Definition:
    return _Rewriter(analysis, definition).rewritten(definition)

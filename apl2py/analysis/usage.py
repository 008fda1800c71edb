"""Locals that are used in so few ways that a cheaper form of their value will serve."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from .. import tree
from ..tree import Apply, Assign, Expression, Index, Literal, Name, Node, Primitive

if TYPE_CHECKING:
    from . import Analysis

Mentions = Callable[[Node], Iterable[Node]]


def _has_only(
    analysis: Analysis, owner: int, value: Node, reads: Mentions, writes: Mentions
) -> bool:
    """Whether a local is given this value, and has no other mentions than those allowed."""
    if (definition := analysis.graph.definitions.get(owner)) is None:
        return False
    nodes = list(tree.walk(*definition.body))
    statements = (each.value for each in nodes if isinstance(each, tree.Evaluate))
    match [each for each in statements if isinstance(each, Assign) and each.value is value]:
        case [Assign(Name(variable) as name, modifier=None)] if variable.owner == owner:
            targets = (each.target for each in nodes if isinstance(each, Assign | tree.For))
            fit = {each for node in nodes for each in reads(node)}
            fit.difference_update(*map(tree.assigned_names, targets))
            fit.update([name], *map(writes, nodes))
            is_so = fit.issuperset(
                n for n in nodes if isinstance(n, Name) and n.variable == variable
            )
            return is_so and analysis.scopes.is_private(variable)
    return False


def _sampled(node: Node) -> list[Expression]:
    match node:
        case Index(array, (Expression(),)) | Apply(
            Primitive("≢" | "⍴"), None, Expression() as array
        ):
            return [array]
    return []


def is_only_sampled(analysis: Analysis, owner: int, value: Expression) -> bool:
    """Whether nothing but indexing, ``≢`` and ``⍴`` reads the local that gets this value."""
    return _has_only(analysis, owner, value, _sampled, lambda _: ())


def _as_mask(node: Node) -> list[Expression]:
    match node:
        case tree.Holds(Index(mask) | Apply(Primitive("~"), None, Index(mask))):
            return [mask]
        case Apply(Primitive("=" | "≠"), Index(mask), Literal()):
            return [mask]
        case Apply(Primitive("=" | "≠"), Literal(), Index(mask)):
            return [mask]
        case Apply(Primitive("/" | "⌿" | "⍳"), Expression() as mask):
            return [mask]
        case Apply(Primitive("⍸" | "≢" | "⍴"), None, Expression() as mask):
            return [mask]
        case Apply(
            tree.Derived(tree.PrimitiveOperator("/"), (Primitive("+"),)), None, Expression() as mask
        ):
            return [mask]
    return []


def _set_to_a_bit(node: Node) -> list[Expression]:
    match node:
        case Assign(Index(array), Literal(0 | 1), modifier=None):
            return [array]
    return []


def is_only_flags(analysis: Analysis, owner: int, value: Expression) -> bool:
    """Whether the local that gets this value keeps to 0 and 1, and no result shows its type."""
    return _has_only(analysis, owner, value, _as_mask, _set_to_a_bit)


def is_never_read(analysis: Analysis, owner: int, variable: tree.Variable) -> bool:
    """As a dfn's ``_`` is, which only keeps a result from ending the dfn."""
    if variable.owner != owner or (definition := analysis.graph.definitions.get(owner)) is None:
        return False
    names = (each for each in tree.walk(*definition.body) if isinstance(each, Name))
    is_so = all(each in analysis.scopes.targets for each in names if each.variable == variable)
    return is_so and definition.is_dfn and analysis.scopes.is_private(variable)


def only_set_at(
    analysis: Analysis, definition: tree.Definition, targets: set[tree.Node]
) -> set[tree.Variable]:
    """The locals that nothing else assigns, and that no other function sees."""
    nodes = analysis.graph.nodes[definition.id]
    setters = (each for each in nodes if isinstance(each, tree.Assign | tree.For))
    assigned = (name for each in setters for name in tree.assigned_names(each.target))
    inner = tree.walk(*(each for each in nodes if isinstance(each, tree.Definition)))
    unfit = {n.variable for n in (*assigned, *inner) if type(n) is tree.Name and n not in targets}
    own = {n.variable for n in nodes if type(n) is tree.Name and n.variable.owner == definition.id}
    return set(filter(analysis.scopes.is_private, own - unfit - {*definition.parameters}))

"""Every call of an inner dfn, where all of them can be seen."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .. import tree
from .givens import arguments_of, strand_items, taken_apart

if TYPE_CHECKING:
    from . import Analysis


class Site(NamedTuple):
    owner: int
    arguments: list[tree.Expression]
    is_each: bool  # so that it is given their items


def _functions_in(analysis: Analysis, definition: tree.Definition) -> list[tree.Expression]:
    nodes = analysis.graph.nodes[definition.id]
    return [each for each in nodes if isinstance(each, tree.Name | tree.Itself)]


def _is_fold(node: tree.Node) -> bool:
    is_reduction = isinstance(node, tree.Derived) and tree.is_primitive(node.operator, "/", "⌿")
    return is_reduction and isinstance(node.operands[0], tree.Definition)  # type: ignore[attr-defined]


def _steps_a_short_vector(
    analysis: Analysis, definition: tree.Definition, sites: list[Site]
) -> bool:
    """The runtime hands such a vector on as a tuple, where plain code would make arrays."""
    if analysis.uses_jit or definition.id not in analysis.recursion.counted:
        return False
    pairs = (
        pair for site in sites for pair in zip(definition.parameters, site.arguments, strict=True)
    )
    short = {parameter for parameter, given in pairs if strand_items(given)}
    nodes = analysis.graph.nodes[definition.id]
    apart = taken_apart(nodes)
    return any(isinstance(n, tree.Name) and n.variable in short and n not in apart for n in nodes)


def sites_of(analysis: Analysis, definition: tree.Definition) -> list[Site]:
    """None at all, if it is used in another way too."""
    graph, parent = analysis.graph, analysis.graph.parent[definition.id]
    naming = [
        n for n in graph.nodes[parent] if isinstance(n, tree.Assign) and n.value is definition
    ]
    statements = {each.value for each in graph.nodes[parent] if isinstance(each, tree.Evaluate)}
    if not (definition.is_dfn and naming and naming[0] in statements):
        return []
    if not isinstance(name := naming[0].target, tree.Name) or name.variable.owner != parent:
        return []
    if not analysis.scopes.is_private(name.variable) or graph.definition_of(name) is not definition:
        return []
    # The runtime can give any other all the items at once.
    callees = filter(None, map(graph.definition_of, _functions_in(analysis, definition)))
    repeating = analysis.recursion.counted | analysis.recursion.loops
    is_serial = any(n.id in repeating or not n.is_dfn for n in callees)
    is_serial |= analysis.uses_jit or any(map(_is_fold, graph.nodes[definition.id]))
    sites, mentions = list[Site](), 0
    for owner in (each for each in graph.definitions if parent in graph.lineage(each)):
        for node in graph.nodes[owner]:
            is_itself = isinstance(node, tree.Itself) and node.definition == definition.id
            mentions += is_itself or getattr(node, "variable", None) == name.variable
            if not isinstance(node, tree.Apply):
                continue
            function = node.function
            if is_each := is_serial and tree.is_primitive(getattr(function, "operator", None), "¨"):
                function = function.operands[0]  # type: ignore[attr-defined]
            if graph.definition_of(function) is definition:
                sides = arguments_of(node, definition)
                sites += [Site(owner, sides, is_each)] * (len(sides) == len(definition.parameters))
    is_fit = len(sites) == mentions - 1 and not _steps_a_short_vector(analysis, definition, sites)
    return sites if is_fit else []

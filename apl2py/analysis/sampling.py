"""Arrays of which a function reads only single items and the length."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from .. import tree

if TYPE_CHECKING:
    from . import Analysis


def _sampled_name(node: tree.Node) -> tree.Name | None:
    match node:
        case tree.Index(tree.Name() as name, (tree.Expression(),)):
            return name
        case tree.Apply(tree.Primitive("≢" | "⍴"), None, tree.Name() as name):
            return name
    return None


def is_only_sampled(analysis: Analysis, owner: int, value: tree.Expression) -> bool:
    """Whether it is a local's only value, and nothing but indexing, ``≢`` and ``⍴`` reads that."""
    if (definition := analysis.graph.definitions.get(owner)) is None:
        return False
    nodes = list(tree.walk(*definition.body))
    assignments = [each for each in nodes if isinstance(each, tree.Assign)]
    statements = {each.value for each in nodes if isinstance(each, tree.Evaluate)}
    match [each for each in assignments if each.value is value and each in statements]:
        case [tree.Assign(tree.Name(variable), modifier=None)] if variable.owner == owner:
            changed = (
                name.variable for each in assignments for name in tree.assigned_names(each.target)
            )
            mentions = Counter(each.variable for each in nodes if isinstance(each, tree.Name))
            mentions.subtract(name.variable for name in map(_sampled_name, nodes) if name)
            is_alone = mentions[variable] == Counter(changed)[variable] == 1
            return is_alone and analysis.scopes.is_private(variable)
    return False

"""Where plain NumPy code must copy, so that changing an array in place changes nothing else."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import tree
from ..tree import Expression
from ..typed.matching import operands
from .givens import paired

if TYPE_CHECKING:
    from . import Analysis


class Copies:
    """`nodes` are the expressions of one declared function whose values are copied."""

    def __init__(self, analysis: Analysis, definition: tree.Definition) -> None:
        self._analysis, self._types, self._owner = analysis, analysis.types, definition.id
        self.nodes: set[tree.Node] = set()
        if any(variable.owner == definition.id for variable in self._types.mutated):
            for statement in definition.body:
                self._visit(statement, is_kept=False)

    def _is_array(self, node: Expression) -> bool:
        return (found := self._types.of(node, self._owner)) is not None and found.rank > 0

    def _is_fresh(self, node: Expression) -> bool:
        rule = self._types.rule(node, self._owner)
        return isinstance(node, tree.Literal) or (rule is not None and not rule.is_view)

    def _shares(self, node: Expression) -> bool:
        """Whether its value may be the memory of a variable that is changed in place."""
        if isinstance(node, tree.Name):
            return node.variable in self._types.mutated
        if not self._is_array(node) or self._is_fresh(node):
            return False
        return any(map(self._shares, operands(node).values()))

    def _only_reads(self, node: Expression) -> bool:
        """Whether it is done with its operands before anything can change them."""
        if not (footprint := self._analysis.effects.footprint(node)):
            return self._types.of(node, self._owner) is not None
        is_own_step = self._types.rule(node, self._owner) is not None
        return is_own_step and self._types.mutated.isdisjoint(footprint.assigns)

    def _assignment(self, target: Expression, value: Expression) -> None:
        if isinstance(target, tree.Name) and target.variable in self._types.mutated:
            if not self._is_fresh(value):
                self.nodes.add(value)
        is_stored = isinstance(target, tree.Index) and self._types.of(target, self._owner)
        # NumPy can overwrite a column while it is being stored in a row of the same matrix.
        changed = {name.variable for name in tree.assigned_names(target)}
        overlaps = any(getattr(each, "variable", None) in changed for each in tree.walk(value))
        self._visit(value, is_kept=overlaps or not is_stored)

    def _visit(self, node: tree.Node, is_kept: bool) -> None:
        """A value `is_kept` if it may outlast its statement."""
        if isinstance(node, tree.Assign) and node.modifier is None:
            for target, value in paired(node) or [(node.target, node.value)]:
                self._assignment(target, value)
            return
        if isinstance(node, Expression) and is_kept and self._shares(node):
            self.nodes.add(node)
        if isinstance(node, tree.Statement | tree.Test):
            repeats = getattr(node, "value", None) in self._analysis.recursion.repeats
            keeps = repeats or isinstance(node, tree.For)
            if repeats and isinstance(node, tree.Return) and node.value:
                node = node.value
        else:
            assert isinstance(node, Expression)
            keeps = not self._only_reads(node)
        for child in tree.children(node):
            if not (isinstance(node, tree.Assign | tree.For) and child is node.target):
                self._visit(child, keeps)

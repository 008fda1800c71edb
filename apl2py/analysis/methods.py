"""Which of a class's functions run in an instance, and which a derived class supersedes."""

from __future__ import annotations

from collections.abc import Iterator

from .. import tree
from ..spaces import Role, Space
from ..tree import Variable
from .call_graph import CallGraph
from .scopes import Scopes, needs_scope
from .settings import Settings

_IN_AN_INSTANCE = {"public", "accessor", "constructor", "destructor"}


class Methods:
    def __init__(self, graph: CallGraph, scopes: Scopes, settings: Settings, is_open: bool) -> None:
        self.graph, self.scopes, self.settings, self.is_open = graph, scopes, settings, is_open
        self.classes = [space for space in graph.spaces.values() if space.is_class]
        self.definitions: dict[Variable, tree.Definition] = {
            variable: bindings[0].value
            for variable, bindings in graph.bindings.items()
            if variable.is_global and graph.spaces[variable.owner].is_class
            if bindings and isinstance(bindings[0].value, tree.Definition)
            if bindings[0].site == variable.owner
        }
        self.class_variables = {
            name.variable
            for space in self.classes
            for node in graph.nodes.get(space.id, ())
            if isinstance(node, tree.Assign)
            for name in tree.assigned_names(node.target)
        }
        self.indexed = {n for s in self.classes for n, m in s.members.items() if m.is_indexed}
        self._with_self = self._find_instance_methods()
        self._instance_code = {d.id for v, d in self.definitions.items() if v in self._with_self}

    def _find_instance_methods(self) -> set[Variable]:
        """A private function needs no instance unless it touches one."""
        declared = {
            Variable(space.id, name)
            for space in self.classes
            for name, member in space.members.items()
            if member.role is Role.METHOD
            and member.words & _IN_AN_INSTANCE
            and not member.is_shared
        }
        with_instances = {
            s.id for s in self.classes if any(map(_has_instance_members, s.lineage()))
        }
        touched = {
            variable: set(self._touched(definition))
            for variable, definition in self.definitions.items()
            if variable.owner in with_instances and not self._is_shared(variable)
        }
        while new := {v for v, needs in touched.items() if needs & {None, *declared}} - declared:
            declared |= new
        return declared

    def _is_shared(self, variable: Variable) -> bool:
        member = self.graph.spaces[variable.owner].members.get(variable.name)
        if member is None:
            return variable in self.class_variables and variable not in self.definitions
        return member.is_shared

    def _touched(self, definition: tree.Definition) -> Iterator[Variable | None]:
        """The methods that it calls, and `None` for anything else that an instance has."""
        graph, home = self.graph, self.graph.home(definition.id)
        if self.settings.any_varies(home):
            yield None
        for node in tree.walk(definition):
            if needs_scope(node) or self.scopes.shared & set(getattr(node, "locals", ())):
                yield None
            elif isinstance(node, tree.Name) and node.variable.is_global:
                if graph.spaces[node.variable.owner] in graph.spaces[home].lineage():
                    if not self._is_shared(node.variable):
                        yield node.variable if node.variable in self.definitions else None

    def takes_self(self, variable: Variable) -> bool:
        return variable in self._with_self

    def has_self(self, owner: int) -> bool:
        """Whether the code of a definition, or of one inside it, has `self` in view."""
        return not self._instance_code.isdisjoint(self.graph.lineage(owner))

    def is_superseded(self, space: Space, name: str) -> bool:
        """Whether `self.name` could reach a derived class's member, where APL would not."""
        holder = space.declaring(name)
        if holder is None or holder.members[name].role is Role.FIELD:
            return False
        words = holder.members[name].words
        others = [
            each.members[name]
            for each in self.classes
            if each is not space and space in each.lineage() and name in each.members
        ]
        return self.is_open or any(
            other.is_public and not ("overridable" in words and "override" in other.words)
            for other in others
        )


def _has_instance_members(space: Space) -> bool:
    return any(
        not member.is_shared and (member.role is not Role.METHOD or member.words & _IN_AN_INSTANCE)
        for member in space.members.values()
    )

"""The order in which a workspace's statements can run as its modules are imported.

Modules may import each other in a circle. That is safe for a function, which looks names up
when it is called. A statement that needs a module which is not yet whole has to wait.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from aplrt.catalogue import Trait, traits_of

from .. import tree
from ..diagnostics import NONCE, SYNTAX
from ..spaces import Form, Space
from ..tree import ANY_SPACE, MODULE, Variable
from .call_graph import CallGraph, mentioned
from .scopes import ORDINARY, Scopes, reflects, symbol_of
from .settings import Settings, constant_assignments

_ANYTHING, _OUTSIDE, _FAILURE = (Variable(ANY_SPACE, name) for name in ("*", "⎕", "!"))
_ITSELF = ""  # the variable that stands for a whole space


@tree.node
class Initialisation(tree.Statement):
    """Runs the statements that could not be in the class statement of a space."""

    space: int


@dataclass
class Layout:
    """A space's statements: those that stand in place, and those that run after them."""

    early: list[tree.Statement] = field(default_factory=list)
    late: list[tree.Statement] = field(default_factory=list)
    imports: list[Space] = field(default_factory=list)
    waits_for: set[Space] = field(default_factory=set)
    late_needs: set[Variable] = field(default_factory=set)
    is_deferred: bool = False  # the late ones run once the whole package is imported


def _assignment(statement: tree.Statement) -> tree.Assign | None:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    return value if isinstance(value, tree.Assign) else None


def _is_literal(node: tree.Node) -> bool:
    return all(
        isinstance(each, tree.Literal | tree.Strand | tree.Stack) for each in tree.walk(node)
    )


def assigned_by(statement: tree.Statement) -> list[tree.Name]:
    nodes = tree.walk(statement, into_definitions=False)
    targets = (node.target for node in nodes if isinstance(node, tree.Assign | tree.For))
    names = (name for target in targets for name in tree.assigned_names(target))
    return [name for name in names if name.variable.name[0] != tree.INVENTED]


class Loading:
    def __init__(self, graph: CallGraph, scopes: Scopes, settings: Settings) -> None:
        self.graph, self.scopes, self.settings, self.spaces = graph, scopes, settings, graph.spaces
        self._through_calls = graph.propagate(graph.seeds(self._touches))
        self.layouts: dict[int, Layout] = defaultdict(Layout)
        self.deferred: list[Space] = []  # in the order that they can run; the top is among them
        self.postponed: set[tree.Statement] = set()
        self._unavailable = {_FAILURE}
        modules = [s for s in self.spaces.values() if s.form is Form.MODULE]
        for owner in graph.nodes:
            module = self.spaces[graph.home(owner)].module
            self.layouts[module.id].imports += self._modules_named(owner)
        for module in modules:
            children = [
                s for s in module.children.values() if s.form is Form.MODULE and not s.is_script
            ]
            found = {*self.layouts[module.id].imports, *children} - {module}
            self.layouts[module.id].imports = sorted(found, key=lambda space: space.path)
        settled: set[Space] = set()
        for module in self._import_order(modules):
            self._lay_out_module(module, set(modules) if module.is_script else settled)
            settled |= set() if self.layouts[module.id].is_deferred else {module}
        # One that may need anything goes after those that say what they need.
        for module in sorted(
            modules, key=lambda m: (_ANYTHING in self.layouts[m.id].late_needs, m.id == MODULE)
        ):
            self._defer(module, set())
        self._find_postponed()

    def _modules_named(self, owner: int) -> Iterator[Space]:
        here = self.spaces[self.graph.home(owner)]
        named = [*filter(None, [here.base]), *here.interfaces]
        for node in self.graph.nodes[owner]:
            if isinstance(node, tree.Reference):
                named.append(self.spaces[node.space])
            elif isinstance(node, tree.Name) and node.variable.is_global:
                space = self.spaces[node.variable.owner]
                named += (
                    []
                    if space in here.lineage() and node.route is not tree.Route.DOTTED
                    else [space]
                )
        return (space.module for space in named if not space.is_foreign)

    def _import_order(self, modules: list[Space]) -> list[Space]:
        """The order in which Python gets past each module's imports."""
        started: set[Space] = set()
        order: list[Space] = []

        def load(module: Space) -> None:
            if module.id != MODULE and module.parent is not None:
                load(module.parent)
            if module not in started:
                started.add(module)
                for each in self.layouts[module.id].imports:
                    load(each)
                order.append(module)

        for module in modules:
            load(module)
        return order

    def _touches(self, node: tree.Node, site: int) -> Iterator[Variable]:
        if isinstance(node, tree.Name) and node.variable.is_global:
            yield from (node.variable, Variable(node.variable.owner, _ITSELF))
        elif type(node) in ORDINARY:
            return
        elif isinstance(node, tree.Reference):
            yield Variable(node.space, _ITSELF)
        elif isinstance(node, tree.Failure) and node.number in (NONCE, SYNTAX):
            yield _FAILURE
        elif reflects(node) or isinstance(node, tree.MemberFunction | tree.InNamespace):
            yield _ANYTHING
        elif symbol_of(node) == "⎕NEW" or (
            isinstance(node, tree.System) and node in self.scopes.targets and node.name not in "⎕⍞"
        ):
            yield _ANYTHING
        elif isinstance(node, tree.Member) and self.graph.given_out:
            yield _ANYTHING
        elif (traits := traits_of(symbol_of(node))) and traits & (Trait.READS | Trait.WRITES):
            yield _OUTSIDE

    def _needs(self, statement: tree.Statement, site: int) -> set[Variable]:
        """What running a statement reads or changes."""
        if isinstance(statement, Initialisation):
            late = self.layouts[statement.space].late
            return set[Variable]().union(*(self._needs(each, statement.space) for each in late))
        if isinstance(statement, tree.Enclosed):
            classes = list(self.spaces[statement.space].inwards())
            bases = {b for each in classes for b in (each.base, *each.interfaces) if b} - set(
                classes
            )
            return {Variable(base.id, _ITSELF) for base in bases}
        if constant_assignments(statement) is not None:
            return {_OUTSIDE}
        found: set[Variable] = set()
        for node in tree.walk(statement, into_definitions=False):
            found.update(self._touches(node, site))
            function = (
                node.function if isinstance(node, tree.Apply) else getattr(node, "modifier", None)
            )
            for vertex in mentioned(function) if function else ():
                found |= self._through_calls[vertex]
        return found - {Variable(self.spaces[site].module.id, _ITSELF)}

    def is_definition(self, statement: tree.Statement) -> bool:
        """Whether it can run at any time: it gives a name of its own the only value it has."""
        node = _assignment(statement)
        if node is None or not isinstance(node.target, tree.Name):
            return isinstance(statement, tree.Remark | tree.Declaration)
        is_only = len(self.graph.bindings.get(node.target.variable, ())) == 1
        is_own = node.target.route is tree.Route.PLAIN
        return isinstance(node.value, tree.Definition) and is_only and is_own

    def _defines(self, statement: tree.Statement) -> set[Variable]:
        if isinstance(statement, tree.Enclosed):
            return {Variable(space.id, _ITSELF) for space in self.spaces[statement.space].inwards()}
        if isinstance(statement, Initialisation):
            return set[Variable]().union(*map(self._defines, self.layouts[statement.space].late))
        return {name.variable for name in assigned_by(statement)}

    def _units(self, space: Space) -> Iterator[tree.Statement]:
        for statement in self.graph.bodies[space.id]:
            inner = self.spaces[statement.space] if isinstance(statement, tree.Enclosed) else None
            if inner is None or inner.form is not Form.MODULE:
                yield statement
            if inner is not None and inner.form is not Form.MODULE:
                yield from self._lay_out_inner(inner)

    def _lay_out_inner(self, space: Space) -> list[Initialisation]:
        """A class statement can hold only definitions and constants: its name is not yet bound."""
        layout, inner = self.layouts[space.id], list[Initialisation]()
        for statement in self._units(space):
            node = _assignment(statement)
            is_own = (
                node
                and isinstance(node.target, tree.Name)
                and node.target.route is tree.Route.PLAIN
            )
            is_first = (
                node
                and is_own
                and not self._defines(statement)
                & set[Variable]().union(
                    *map(self._defines, layout.early if space.is_class else ()),
                    *(self._needs(each, space.id) for each in layout.late),
                )
            )
            constants = constant_assignments(statement)
            is_compiled = constants and not any(
                self.settings.varies(n.name, space.id) for n, _ in constants
            )
            is_method = node and is_own and isinstance(node.value, tree.Definition)
            if isinstance(statement, Initialisation):
                inner.append(statement)
            elif (
                isinstance(statement, tree.Enclosed) or self.is_definition(statement) or is_compiled
            ):
                layout.early.append(statement)
            elif (
                node
                and is_first
                and node.modifier is None
                and (is_method or _is_literal(node.value))
            ):
                layout.early.append(statement)
            else:
                layout.late.append(statement)
        return [*inner, *[Initialisation(space.id)] * bool(layout.late)]

    def _lay_out_module(self, module: Space, settled: set[Space]) -> None:
        layout, units = self.layouts[module.id], list(self._units(module))
        if module.is_script:
            layout.early = units
            return
        first: dict[Variable, int] = {}
        for at, unit in enumerate(units):
            for variable in self._defines(unit):
                first.setdefault(variable, at)
        others = {s for s in self.spaces.values() if s.form is Form.MODULE and not s.is_script}
        fixed = set[Variable]().union(*map(self._defines, filter(self.is_definition, units)))
        held: set[Variable] = set()
        for at, unit in enumerate(units):
            needs = set() if self.is_definition(unit) else self._needs(unit, module.id) - {_FAILURE}
            spaces = [self.spaces[each.owner] for each in needs if each.is_global]
            wanted = (
                others if _ANYTHING in needs else {s.module for s in spaces if not s.is_foreign}
            )
            is_ahead = _ANYTHING in needs or any(first.get(each, 0) > at for each in needs)
            changing = {v for v in needs - fixed if v.name != _ITSELF} | self._defines(unit)
            follows = held and needs and (_ANYTHING in held or held & (changing | needs))
            if wanted - settled - {module} or is_ahead or follows:
                layout.late.append(unit)
                layout.waits_for |= wanted - {module}
                layout.late_needs |= needs
                held |= changing
            else:
                layout.early.append(unit)
        layout.is_deferred = bool(layout.waits_for - settled)
        layout.late = self._after_their_definitions(layout.late, units, first, module)

    def _after_their_definitions(
        self,
        late: list[tree.Statement],
        units: list[tree.Statement],
        first: dict[Variable, int],
        module: Space,
    ) -> list[tree.Statement]:
        waiting, result = dict.fromkeys(late), list[tree.Statement]()

        def place(unit: tree.Statement) -> None:
            if waiting.pop(unit, self) is None:
                for at in sorted(
                    first[each] for each in self._needs(unit, module.id) & first.keys()
                ):
                    place(units[at])
                result.append(unit)

        for unit in sorted(
            late, key=lambda each: not isinstance(each, tree.Enclosed | Initialisation)
        ):
            place(unit)
        return result

    def _defer(self, module: Space, under_way: set[Space]) -> None:
        layout = self.layouts[module.id]
        if module not in (*self.deferred, *under_way) and (
            layout.is_deferred or module.id == MODULE
        ):
            for other in sorted(layout.waits_for, key=lambda space: space.path):
                if layout.late_needs & self.set_late(other):
                    self._defer(other, under_way | {module})
            self.deferred.append(module)

    def set_late(self, module: Space) -> set[Variable]:
        return set[Variable]().union(*map(self._defines, self.layouts[module.id].late))

    def _find_postponed(self) -> None:
        """Assignments that may meet something unsupported, and those that use what they set."""
        statements = self._assigning()
        while new := {s for s, needs in statements if needs & self._unavailable} - self.postponed:
            self.postponed |= new
            self._unavailable.update(*map(self._defines, new))

    def _assigning(self) -> list[tuple[tree.Statement, set[Variable]]]:
        return [
            (statement, self._needs(statement, space))
            for space, body in self.graph.bodies.items()
            for statement in body
            if not (self.is_definition(statement) or isinstance(statement, tree.Enclosed))
            if len({name.variable.owner for name in assigned_by(statement)}) == 1
        ]

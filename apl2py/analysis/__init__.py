"""Passes over the tree: first those that rewrite it, then those that the emitter consults."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

from .. import tree
from ..typed.signatures import Signatures
from . import script
from .call_graph import CallGraph
from .dispatcher import structured
from .effects import Effects
from .flags import with_flags
from .integers import Integers
from .loading import Loading
from .methods import Methods
from .phrases import as_conditional_signal, as_default
from .quoting import with_source_wanted
from .recursion import Recursion
from .results import Results
from .scopes import Scopes, reflects, symbol_of
from .settings import Settings
from .singletons import with_single_numbers
from .splitting import itemised
from .stack import READERS, Stack
from .tacit import names_a_train, with_trains_as_functions
from .tidying import tidied
from .types import Types
from .unchaining import unchained
from .unset import Unset, as_existence_test

_LEAVES = (tree.Name, tree.Literal, tree.Primitive, tree.PrimitiveOperator)


def _restructured(node: tree.Node) -> tree.Node:
    if isinstance(node, _LEAVES):
        return node
    node = tree.map_children(node, _restructured)
    if isinstance(node, tree.Definition | tree.Program | tree.Enclosed):
        owner = (
            node.id if isinstance(node, tree.Definition) else getattr(node, "space", tree.MODULE)
        )
        return dataclasses.replace(node, body=tidied(structured(node.body, owner)))
    if isinstance(node, tree.Evaluate):
        return as_default(node) or as_conditional_signal(node) or node
    return as_existence_test(node) if isinstance(node, tree.Holds) else node


class Analysis:
    """`is_live` is for executed text, whose workspace can change at any time.

    `seen_by_callees` are then the names that the traditional functions it calls leave free.
    `is_open` is for a class that is fixed in such a workspace.
    `plan` says when each of the program's statements runs, if the front end has decided that.
    """

    def __init__(
        self,
        program: tree.Program,
        is_live: bool = False,
        seen_by_callees: frozenset[str] = frozenset(),
        is_open: bool = False,
        signatures: Signatures | None = None,
        uses_jit: bool = False,
        plan: list[script.When] | None = None,
    ) -> None:
        self.uses_jit = uses_jit
        restructured = (
            _restructured(program) if plan is None else tree.map_children(program, _restructured)
        )
        if signatures:
            restructured = unchained(restructured, {key.rpartition(".")[2] for key in signatures})
        assert isinstance(restructured, tree.Program)
        program, self.is_live, self.is_open = restructured, is_live, is_open or is_live
        self.keeps_source = set() if is_live else with_source_wanted(program)
        is_closed = not (is_live or self.keeps_source)
        if is_closed and names_a_train(program) and not _inspects_names(program):
            program = with_trains_as_functions(program)
        self._analyse(program, seen_by_callees, signatures or {}, plan)
        # The first round can give types to what the second rewrites.
        rewrites = with_single_numbers, with_single_numbers, itemised, with_flags
        for rewrite in rewrites if signatures else ():
            if (rewritten := self._rewritten(self.program, rewrite)) is not self.program:
                vars(self).pop("global_bindings")
                self._analyse(rewritten, seen_by_callees, signatures or {}, plan)

    def _rewritten(self, node: Any, rewrite: Callable[[Analysis, Any], tree.Definition]) -> Any:
        """With each declared function rewritten. The same node, if nothing in it changes."""
        if self.types.can_rewrite(node):
            return rewrite(self, node)
        return tree.map_children(node, lambda each: self._rewritten(each, rewrite))

    def _analyse(
        self,
        program: tree.Program,
        seen_by_callees: frozenset[str],
        signatures: Signatures,
        plan: list[script.When] | None,
    ) -> None:
        self.program, is_live = program, self.is_live
        graph = self.graph = CallGraph(program)
        scopes = self.scopes = Scopes(graph, is_live, seen_by_callees)
        unset = self.unset = Unset(graph, scopes, is_live)
        results = self.results = Results(graph, scopes, unset, is_live, self.is_open)
        effects = self.effects = Effects(graph, scopes, results)
        if plan is None:
            self.plan = {} if is_live else script.plan(graph, unset, effects)
        else:
            self.plan = dict(zip(program.body, plan, strict=True))
        unset.check_spaces(
            {each for each, when in self.plan.items() if when is script.When.AS_SCRIPT}
        )
        self.settings = Settings(graph, scopes, results, is_live)
        self.recursion = Recursion(graph, scopes, self.settings, results)
        self.integers = Integers(graph, scopes, unset)
        self.methods = Methods(graph, scopes, self.settings, self.is_open)
        self.stack = Stack(graph, self.is_open)
        self.types = Types(self, signatures)

    @functools.cached_property
    def names(self) -> set[str]:
        return {n.variable.name for n in self.graph.every_node() if isinstance(n, tree.Name)}

    @functools.cached_property
    def global_bindings(self) -> dict[str, list[tree.Expression]]:
        """What each function outside a class is given, by its path from the top namespace."""
        spaces = self.graph.spaces
        top = spaces[tree.MODULE].path
        return {
            f"{spaces[owner].path.removeprefix(top)}.{name}"[1:]: [each.value for each in bindings]
            for (owner, name), bindings in self.graph.bindings.items()
            if owner in spaces and not spaces[owner].is_class
        }

    @functools.cached_property
    def loading(self) -> Loading:
        return Loading(self.graph, self.scopes, self.settings)

    def is_postponed(self, statement: tree.Statement) -> bool:
        return self.program.dialect != "aplus" and statement in self.loading.postponed


def _inspects_names(program: tree.Program) -> bool:
    """Whether the program could tell a train from the function that it unfolds into."""
    return any(
        (reflects(node) and not isinstance(node, tree.System)) or symbol_of(node) in READERS
        for node in tree.walk(program)
    )

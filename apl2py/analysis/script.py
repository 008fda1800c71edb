"""Which of a file's statements run on import, and which only when it is run as a script."""

from __future__ import annotations

import enum

from .. import tree
from ..tree import MODULE, Kind
from .call_graph import CallGraph
from .effects import Effect, Effects
from .settings import constant_assignments
from .unset import Unset


class When(enum.Enum):
    ALWAYS = enum.auto()
    QUIETLY = enum.auto()  # always, but with its output only in a script
    AS_SCRIPT = enum.auto()


def _assignments(statement: tree.Statement) -> list[tree.Assign]:
    return [n for n in tree.walk(statement, into_definitions=False) if isinstance(n, tree.Assign)]


def _is_data(statement: tree.Statement, effects: Effects) -> bool:
    """A plain assignment that calls none of the program's functions."""
    if not (isinstance(statement, tree.Evaluate) and isinstance(statement.value, tree.Assign)):
        return False
    return effects.of_statement(statement) <= {Effect.CHANGE} and not any(
        isinstance(node, tree.Definition | tree.Failure)
        or (isinstance(node, tree.Name) and node.kind is not Kind.ARRAY)
        for node in tree.walk(statement)
    )


def plan(graph: CallGraph, unset: Unset, effects: Effects) -> list[When]:
    body = graph.program.body
    wanted = {v for n in graph.definitions for v in unset.reads[n] if v.owner == MODULE}
    end = 0
    for at, statement in enumerate(body):
        assignments = _assignments(statement)
        names = {name.variable for each in assignments for name in tree.assigned_names(each.target)}
        fixes = any(
            tree.is_primitive(node, "⎕FX") for node in tree.walk(statement, into_definitions=False)
        )
        if fixes or names & wanted or any(each.kind is not Kind.ARRAY for each in assignments):
            end = at + 1
        wanted -= names
    set_already = {
        n.variable
        for s in body[:end]
        for a in _assignments(s)
        for n in tree.assigned_names(a.target)
    }
    for at, statement in enumerate(body[end:], end):  # so that a file's data can be imported too
        names = {
            n.variable for each in _assignments(statement) for n in tree.assigned_names(each.target)
        }
        if constant_assignments(statement) or (
            _is_data(statement, effects) and not names & set_already
        ):
            end = at + 1
        elif not isinstance(statement, tree.Remark):
            break
    return [*(_when(each, effects) for each in body[:end]), *[When.AS_SCRIPT] * (len(body) - end)]


def _when(statement: tree.Statement, effects: Effects) -> When:
    found = effects.of_statement(statement)
    if isinstance(statement, tree.Remark) or _only_defines(statement):
        return When.ALWAYS
    if Effect.CHANGE not in found:
        return When.AS_SCRIPT
    return When.QUIETLY if Effect.OUTPUT in found else When.ALWAYS


def _only_defines(statement: tree.Statement) -> bool:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    is_named = isinstance(value, tree.Assign) and isinstance(value.target, tree.Name)
    return is_named and isinstance(value, tree.Assign) and value.kind is not Kind.ARRAY

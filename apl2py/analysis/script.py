"""Which of a file's statements run on import, and which only when it is run as a script."""

from __future__ import annotations

import enum

from .. import tree
from ..tree import Kind, Variable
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


def _fills(statement: tree.Statement) -> bool:
    """Whether it sets part of an array, which is how a large one is built up."""
    return all(isinstance(n.target, tree.Index | tree.Selection) for n in _assignments(statement))


def plan(graph: CallGraph, unset: Unset, effects: Effects) -> dict[tree.Statement, When]:
    found: dict[tree.Statement, When] = {}
    read = set[Variable]().union(*(unset.reads[number] for number in graph.definitions))
    for number, body in graph.bodies.items():
        space = graph.spaces[number]
        wanted = {variable for variable in read if variable.owner == number}
        end = _end_of_definitions(body, wanted, effects) if space.is_script else len(body)
        found |= {each: _when(each, effects, space.is_scripted) for each in body[:end]}
        found |= dict.fromkeys(body[end:], When.AS_SCRIPT)
    return found


def _end_of_definitions(body: tree.Block, wanted: set[Variable], effects: Effects) -> int:
    end = 0
    for at, statement in enumerate(body):
        assignments = _assignments(statement)
        names = {name.variable for each in assignments for name in tree.assigned_names(each.target)}
        fixes = any(
            tree.is_primitive(node, "⎕FX", "⎕FX′", "⎕FIX", "⎕CY") or isinstance(node, tree.Enclosed)
            for node in tree.walk(statement, into_definitions=False)
        )
        fixes |= any(
            isinstance(each.target, tree.Name) and each.target.route is tree.Route.DOTTED
            for each in assignments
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
            _is_data(statement, effects) and (_fills(statement) or not names & set_already)
        ):
            end = at + 1
        elif not isinstance(statement, tree.Remark):
            break
    return end


def _when(statement: tree.Statement, effects: Effects, is_needed: bool) -> When:
    found = effects.of_statement(statement)
    if isinstance(statement, tree.Remark | tree.Enclosed | tree.Declaration) or _only_defines(
        statement
    ):
        return When.ALWAYS
    if Effect.CHANGE not in found and not is_needed:
        return When.AS_SCRIPT
    return When.QUIETLY if Effect.OUTPUT in found else When.ALWAYS


def _only_defines(statement: tree.Statement) -> bool:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    is_named = isinstance(value, tree.Assign) and isinstance(value.target, tree.Name)
    return is_named and isinstance(value, tree.Assign) and value.kind is not Kind.ARRAY

"""Under a signature, a short vector that a loop changes becomes a variable for each item."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .. import tree
from ..tree import INVENTED, Name, Variable
from .givens import changed_in, new_value
from .itemising import Itemiser, Items
from .usage import only_set_at

if TYPE_CHECKING:
    from . import Analysis

_MOST_VARIABLES = 6


def _candidates(analysis: Analysis, definition: tree.Definition) -> dict[Variable, Items]:
    """The locals that only plain statements assign, each with the values that it is given."""
    nodes = analysis.graph.nodes[definition.id]
    found: dict[Variable, Items] = {}
    plain = set[tree.Node]()
    for node in nodes:
        match node:
            case tree.Evaluate(tree.Assign(Name(variable)) as assignment):
                if not analysis.effects.footprint(assignment.value):
                    found.setdefault(variable, []).append(new_value(assignment))
                    plain.add(assignment.target)
    fit = only_set_at(analysis, definition, plain) & changed_in(*_loops(nodes))
    return {
        v: values for v, values in found.items() if v in fit and analysis.types.variables.get(v)
    }


def _loops(nodes: list[tree.Node]) -> Iterator[tree.Node]:
    return (each for each in nodes if isinstance(each, tree.Loop | tree.For))


def _named(variable: Variable, count: int) -> list[Variable]:
    stem = INVENTED + variable.name.removeprefix(INVENTED).split()[0]
    return [variable._replace(name=f"{stem}_{at + 1} {variable.name}") for at in range(count)]


def itemised(analysis: Analysis, definition: tree.Definition) -> tree.Definition:
    number, given = definition.id, _candidates(analysis, definition)
    in_loops = set(tree.walk(*_loops(analysis.graph.nodes[number])))
    while given:
        itemiser = Itemiser(analysis, number)
        itemiser.holdable.update(tree.walk(*itertools.chain(*given.values())))
        for variable in [*given] * len(given):
            count = max(len(itemiser.items(each)) for each in given[variable])
            if 1 < count <= _MOST_VARIABLES:
                itemiser.names.setdefault(variable, _named(variable, count))
        names = itemiser.names
        fit = {v for v in names if {len(itemiser.items(n)) for n in given[v]} == {len(names[v])}}
        if fit == given.keys():
            itemiser.rebuilt.clear()
            body = tuple(map(itemiser.rewritten, definition.body))
            fit -= {getattr(each, "variable", None) for each in itemiser.rebuilt & in_loops}
        if fit == given.keys():
            added = itertools.chain(*names.values(), dict(itemiser.held.values()))
            body = itemiser.with_held(body)
            return dataclasses.replace(definition, body=body, locals=(*definition.locals, *added))
        given = {variable: given[variable] for variable in given if variable in fit}
    return tree.map_children(definition, Itemiser(analysis, number).rewritten)

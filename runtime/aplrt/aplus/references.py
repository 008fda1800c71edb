"""Global variables that are reached by name, and assignments that others must hear of."""

from __future__ import annotations

from types import ModuleType
from typing import Any

import numpy as np

from ..calling import Function
from ..values import Value
from . import assignment
from .boxes import enclose, strand
from .errors import require
from .selection import pick, subscripts_in
from .structure import shape, tally
from .values import NULL, array_of, is_null, names_in, wholes
from .variables import Change, Items, Variable, assign_together
from .workspace import Context, current, variable_of


def _name(y: Value) -> str:
    names = names_in(array := array_of(y))
    require(not array.ndim or array.shape == (1,), "rank", "one symbol is needed")
    return names[0]


def place(*given: Value) -> Variable:
    """The variable ``%y`` or ``x%y``, or that of a context with this name, to be assigned."""
    if isinstance(given[0], Context | ModuleType):
        return variable_of(*given)
    name = _name(given[-1])
    return current().variable(name, _name(given[0]) if given[1:] else None)


def places(*given: Value) -> list[Variable]:
    """The variables ``%¨y`` or ``x%¨y``."""
    arrays = np.broadcast_arrays(*map(array_of, given))
    return [place(*items) for items in zip(*(each.flat for each in arrays), strict=True)]


def value(y: Value) -> Value:
    """``%y``: the global variable or function that a symbol names."""
    return place(y).read()


def value_in(x: Value, y: Value) -> Value:
    """``x%y``: what y names in the context x."""
    return place(x, y).read()


def assign(variable: Variable, to: Value) -> None:
    """``(%y)←…``."""
    variable.assign(to)


def assign_all(*given: Variable | list[Variable], to: Value) -> None:
    """``(a;b)←…``, of globals."""
    variables = [each for part in given for each in (part if isinstance(part, list) else [part])]
    assign_together(variables, assignment.unpack_strand(to, len(variables)))


def _changed_items(subscripts: list[Value], options: dict[str, Any]) -> Items | None:
    first = (*subscripts, ...)[0]
    is_whole = first is ... or is_null(first) or options.get("flat") or "path" in options
    return None if is_whole else Items(wholes(first).reshape(-1).tolist(), are_new=False)


def change(variable: Variable, how: Function, *given: Value, to: Value, **options: Value) -> None:
    """A selective assignment by `amend` or its like, which dependencies and callbacks hear of."""
    path, indices, items = options.get("path", NULL), NULL, None
    old = variable.read()
    if how is assignment.amend_selection:
        how, given = assignment.amend, (assignment.positions_chosen(old, *given, path=path),)
        options["flat"] = True
    if how is assignment.append:
        part = old if is_null(path) else pick(path, old)
        count = tally(part)
        added = np.arange(count, count + (tally(to) if len(shape(to)) == len(shape(part)) else 1))
        items, indices = Items(added.tolist(), are_new=True) if is_null(path) else None, enclose(
            added
        )
    elif how is not assignment.amend_item:
        subscripts = subscripts_in(given[0]) if how is assignment.amend_chosen else list(given)
        items = _changed_items(subscripts, options)
        listed = [NULL if each is ... else each for each in subscripts]
        if options.get("flat") or (len(listed) == 1 and is_null(listed[0])):
            indices = listed[0]
        else:
            indices = strand(*listed) if listed[1:] else enclose(listed[0])

    def applied(before: Value, new: Value) -> Value:
        return how(before, *given, to=new, **options)

    variable.assign(to, Change(applied, indices, path, items))

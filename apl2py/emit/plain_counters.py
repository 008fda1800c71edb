"""In plain NumPy code, a ``while`` that only counts is a ``for`` over a range."""

from __future__ import annotations

from typing import NamedTuple

from .. import tree
from ..analysis.givens import changed_in, new_value
from ..analysis.positive import is_positive
from ..tree import Expression, Variable, is_primitive
from ..typed.rules import INT
from . import arrays, plain, plain_positions
from .syntax import Code
from .writer import Writer

# For each test, the function that steps towards its end, and the range.
_RANGES = {
    "≤": ("+", "range(A, B + 1, C)"),
    "<": ("+", "range(A, B, C)"),
    "≥": ("-", "range(A, B - 1, -C)"),
    ">": ("-", "range(A, B, -C)"),
}


class Counter(NamedTuple):
    name: tree.Name
    template: str
    start: Expression
    limit: Expression
    step: Expression

    def values(self, writer: Writer) -> Code:
        a, b, c = (arrays.value(writer, each) for each in (self.start, self.limit, self.step))
        a, b = (plain_positions.stored(writer, self.name, each) for each in (a, b))
        return plain.filled(writer, self.template, A=a, B=b, C=c)


def _assignment(statement: tree.Statement, variable: Variable) -> tree.Assign | None:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    if isinstance(value, tree.Assign) and isinstance(value.target, tree.Name):
        return value if value.target.variable == variable and statement.comment is None else None
    return None


def _names(*nodes: tree.Node) -> list[tree.Name]:
    return [each for each in tree.walk(*nodes) if isinstance(each, tree.Name)]


def _is_only_counter(writer: Writer, variable: Variable, loop: tree.Loop) -> bool:
    """Whether nothing outside the loop reads it, and so sees where it stopped."""
    nodes, inside = writer.analysis.graph.nodes[writer.owner], set(_names(loop))
    if any(isinstance(each, tree.Try | tree.Definition) for each in nodes):
        return False
    targets = {n.target for n in nodes if isinstance(n, tree.Assign) and n.modifier is None}
    mentions = (n for n in nodes if isinstance(n, tree.Name) and n.variable == variable)
    return variable.owner == writer.owner and all(n in inside or n in targets for n in mentions)


def counter(writer: Writer, before: tree.Statement, loop: tree.Statement) -> Counter | None:
    """`before` starts it, and the loop's last statement steps it."""
    match loop:
        case tree.Loop((*body, last), tree.Holds(tree.Apply(test, tree.Name() as name, limit))):
            pass
        case _:
            return None
    first, stepping = _assignment(before, name.variable), _assignment(last, name.variable)
    if not (writer.is_typed and first and stepping and limit and is_primitive(test, *_RANGES)):
        return None
    symbol, template = _RANGES[getattr(test, "symbol", "")]
    match new_value(stepping):
        case tree.Apply(tree.Primitive(sign), tree.Name(same), tree.Expression() as step):
            is_stepped = (sign, same) == (symbol, name.variable) and is_positive(
                step, writer.analysis.types.facts.positive
            )
        case _:
            return None
    if not is_stepped or first.modifier or not _is_only_counter(writer, name.variable, loop):
        return None
    inner, ends = list(tree.walk(*body)), (first.value, limit, step)
    changed = changed_in(*body)
    is_steady = (
        all(writer.type_of(each) == INT for each in (name, *ends, *_names(first.value)))
        and not any(map(writer.analysis.effects.footprint, ends))
        and all(writer.type_of(each) for each in _names(limit))
        and not (changed | {name.variable}) & {each.variable for each in _names(*ends)}
        and name.variable not in changed
        and not any(isinstance(each, tree.Continue) for each in inner)
    )
    return Counter(name, template, *ends) if is_steady and writer.is_free("range") else None

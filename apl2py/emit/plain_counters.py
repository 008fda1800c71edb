"""The counters of loops in plain NumPy code.

A ``while`` that only counts is a ``for`` over a range, and one that only indexes counts from 0.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import libcst as cst

from .. import tree
from ..analysis.givens import changed_in, new_value
from ..analysis.positive import is_positive
from ..tree import Expression, Variable, is_primitive
from ..typed.rules import INT
from . import arrays, plain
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


def _offsets(variable: Variable, body: tree.Block) -> list[int] | None:
    """What each subscript adds to it, if it is in nothing but subscripts."""
    found = []
    for node in tree.walk(*body):
        for subscript in node.subscripts if isinstance(node, tree.Index) else ():
            match subscript:
                case tree.Name() if subscript.variable == variable:
                    found.append(0)
                case tree.Apply(
                    tree.Primitive("+" | "-" as sign), tree.Name(name), tree.Literal(int(n))
                ):
                    found += [n if sign == "+" else -n] * (name == variable)
    mentions = sum(each.variable == variable for each in _names(*body))
    return found if len(found) == mentions else None


def _is_own(writer: Writer, name: tree.Name, loop: tree.For) -> bool:
    """Whether only the loops that set it read it."""
    nodes, variable = writer.analysis.graph.nodes[writer.owner], name.variable
    if any(isinstance(each, tree.Try | tree.Definition) for each in nodes):
        return False
    loops = (n for n in nodes if isinstance(n, tree.For))
    setters = [each for each in loops if getattr(each.target, "variable", None) == variable]
    if any(loop in tree.walk(*each.body) for each in setters):
        return False
    inside = {n for each in setters for n in _names(each.target, *each.body)}
    return all(n in inside for n in nodes if isinstance(n, tree.Name) and n.variable == variable)


def _only_indexes(writer: Writer, name: tree.Expression, loop: tree.For | tree.Loop) -> bool:
    if not (isinstance(name, tree.Name) and writer.is_typed and writer.type_of(name) == INT):
        return False
    is_local = name.variable.owner == writer.owner and writer.analysis.scopes.is_private(
        name.variable
    )
    if not is_local or (isinstance(loop, tree.For) and not _is_own(writer, name, loop)):
        return False
    offsets = _offsets(name.variable, loop.body if isinstance(loop, tree.For) else loop.body[:-1])
    return writer.constant("⎕IO") == 1 and bool(offsets and offsets.count(0) > offsets.count(1))


@contextlib.contextmanager
def from_zero(
    writer: Writer, name: tree.Expression, values: Code, loop: tree.For | tree.Loop
) -> Iterator[Code]:
    """Gives what to loop over. The loop's body is to be written inside."""
    is_range = isinstance(values, cst.Call) and getattr(values.func, "value", "") == "range"
    given = [each.value for each in getattr(values, "args", ())]
    if not (is_range and given[1:] and _only_indexes(writer, name, loop)):
        yield values
        return
    assert isinstance(name, tree.Name)
    writer.from_zero.add(name.variable)
    template = "range(A - 1, B - 1, C)" if given[2:] else "range(A - 1, B - 1)"
    yield plain.filled(writer, template, **dict(zip("ABC", given, strict=False)))
    writer.from_zero.remove(name.variable)

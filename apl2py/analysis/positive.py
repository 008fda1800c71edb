"""Which of a function's locals only count up from 1."""

from __future__ import annotations

from collections.abc import Container, Sequence

from .. import tree
from ..tree import Apply, Literal, Name, Primitive, Variable
from .givens import Way, givens
from .integers import counted_by


def is_positive(node: tree.Expression, positive: Container[Variable]) -> bool:
    """Whether it is an integer above 0, given that those variables are."""
    match node:
        case Apply(Primitive("+" | "×"), tree.Expression() as x, tree.Expression() as y):
            return is_positive(x, positive) and is_positive(y, positive)
        case Literal(int(number)):
            return number > 0
    return isinstance(node, Name) and node.variable in positive


def is_natural(node: tree.Expression, positive: Container[Variable]) -> bool:
    """Whether it is an integer that is at least 0."""
    match node:
        case Apply(Primitive("-"), tree.Expression() as x, Literal(1)):
            return is_positive(x, positive)
        case Apply(Primitive("+"), Literal(-1), tree.Expression() as y):
            return is_positive(y, positive)
    return is_positive(node, positive)


def _are_indices(node: tree.Expression | None, positive: Container[Variable]) -> bool:
    match node:
        case Literal(tuple(numbers)):
            return all(type(each) is int and each > 0 for each in numbers)
        case Apply(Primitive("↓"), tree.Expression(), y) | Apply(Primitive("⌽"), None, y):
            return _are_indices(y, positive)
        case Apply(Primitive("+"), Literal(int(shift)), y) if shift >= 0:
            return _are_indices(y, positive)
        case Apply(Primitive("×"), tree.Expression() as x, y) if is_positive(x, positive):
            return _are_indices(y, positive)
    return node is not None and counted_by(node) is not None


def positive_among(
    variables: set[Variable], nodes: Sequence[tree.Node], origin: object
) -> set[Variable]:
    """Only `nodes` may assign the variables."""
    setters = (each for each in nodes if isinstance(each, tree.Assign | tree.For))
    given = [each for setter in setters for each in givens(setter)]
    while wrong := variables & {
        each.variable
        for each in given
        if not (each.way is Way.WHOLE and is_positive(each.value, variables))
        if not (each.way is Way.ITEM and origin == 1 and _are_indices(each.value, variables))
    }:
        variables = variables - wrong
    return variables

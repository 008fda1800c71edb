"""Where a function's locals cannot be 0: after a test, or since they only count up from 1."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from .. import tree
from ..tree import Apply, Block, Literal, Name, Primitive, Variable
from .control_flow import falls_through
from .givens import Way, changed_in, givens
from .integers import counted_by


def _proved(test: tree.Test, outcome: bool) -> set[Variable]:
    match test:
        case tree.Not(inner):
            return _proved(inner, not outcome)
        case tree.Holds(
            Apply(Primitive(symbol), Name(variable), Literal(0))
            | Apply(Primitive(symbol), Literal(0), Name(variable)),
            "holds",
        ) if symbol in tuple("≠<>" if outcome else "=≤≥"):
            return {variable}
    return set()


def nonzero_names(block: Block, known: frozenset[Variable] = frozenset()) -> Iterator[Name]:
    """The caller must know that no other function can change them."""
    for statement in block:
        match statement:
            case tree.If(test, then, otherwise):
                known -= changed_in(test)
                yield from nonzero_names(then, known | _proved(test, True))
                yield from nonzero_names(otherwise, known | _proved(test, False))
                known |= set() if falls_through(then) else _proved(test, False)
            case tree.Loop(body, tree.Test() as test):
                yield from nonzero_names(body, known - changed_in(statement) | _proved(test, True))
            case tree.Loop(body) | tree.For(body=body):
                yield from nonzero_names(body, known - changed_in(statement))
            case tree.Evaluate(tree.Assign(value=value)) | tree.Return(tree.Expression() as value):
                steady, nodes = known - changed_in(value), tree.walk(value, into_definitions=False)
                yield from (n for n in nodes if isinstance(n, Name) and n.variable in steady)
        known -= changed_in(statement)


def is_positive(node: tree.Expression, positive: Container[Variable]) -> bool:
    """Whether it is an integer above 0, given that those variables are."""
    match node:
        case Apply(Primitive("+" | "×"), tree.Expression() as x, tree.Expression() as y):
            return is_positive(x, positive) and is_positive(y, positive)
        case Literal(int(number)):
            return number > 0
    return isinstance(node, Name) and node.variable in positive


def _are_indices(node: tree.Expression | None) -> bool:
    match node:
        case Apply(Primitive("↓"), tree.Expression(), y) | Apply(Primitive("⌽"), None, y):
            return _are_indices(y)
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
        if not (each.way is Way.ITEM and origin == 1 and _are_indices(each.value))
    }:
        variables = variables - wrong
    return variables

"""The mentions of a function's locals at which a test has already ruled out 0."""

from __future__ import annotations

from collections.abc import Iterator

from .. import tree
from ..tree import Apply, Block, Literal, Name, Primitive, Variable
from .control_flow import falls_through
from .givens import changed_in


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

"""What tests have shown of a function's locals: which are not 0, and which are multiples."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .. import tree
from ..tree import Apply, Block, Expression, Literal, Name, Primitive, Variable
from .control_flow import falls_through
from .givens import changed_in, new_value
from .tacit import unfolded


class _Fact(NamedTuple):
    variable: Variable
    divisor: Variable | int | None = None  # with none, the variable is not 0


_Facts = frozenset[_Fact]


def _divisor(node: Expression | None) -> Variable | int | None:
    if isinstance(node, Literal) and type(node.value) is int:
        return node.value or None
    return node.variable if isinstance(node, Name) else None


def _if_zero(node: Expression, is_zero: bool) -> set[_Fact]:
    match node:
        case Name(variable) if not is_zero:
            return {_Fact(variable)}
        case Apply(Primitive("|"), modulus, Name(variable)) if is_zero and _divisor(modulus):
            return {_Fact(variable, _divisor(modulus))}
        case Apply(Primitive("~"), None, Expression() as inner):
            return _if_zero(inner, not is_zero)
        case Apply(Primitive("="), Literal(1), Apply(Primitive("|"), Literal(2)) as parity):
            return _if_zero(parity, is_zero)
        case Apply(Primitive(symbol), Expression() as inner, Literal(0)) | Apply(
            Primitive(symbol), Literal(0), Expression() as inner
        ):
            if symbol in tuple("=≤≥" if is_zero else "≠<>"):
                return _if_zero(inner, False)
            return _if_zero(inner, True) if symbol == ("≠" if is_zero else "=") else set()
    return set()


def _proved(test: tree.Test, outcome: bool) -> set[_Fact]:
    match test:
        case tree.Not(inner):
            return _proved(inner, not outcome)
        case tree.Holds(value, "holds") if not changed_in(value):
            return _if_zero(value, not outcome)
    return set()


def _despite(known: _Facts, node: tree.Node) -> _Facts:
    changed = changed_in(node)
    return frozenset(each for each in known if changed.isdisjoint(each))


def _values(block: Block, known: _Facts) -> Iterator[tuple[Expression, _Facts]]:
    """What each statement computes, with what holds while it does."""
    for statement in block:
        match statement:
            case tree.If(test, then, otherwise):
                known = _despite(known, test)
                yield from _values(then, known | _proved(test, True))
                yield from _values(otherwise, known | _proved(test, False))
                known |= set() if falls_through(then) else _proved(test, False)
            case tree.Loop(body, tree.Test() as test):
                yield from _values(body, _despite(known, statement) | _proved(test, True))
            case tree.Loop(body) | tree.For(body=body):
                yield from _values(body, _despite(known, statement))
            case tree.Evaluate(tree.Assign(value=value) as assignment):
                yield new_value(assignment), _despite(known, value)
            case tree.Return(Expression() as value):
                yield value, _despite(known, value)
        known = _despite(known, statement)


class Tested:
    """`nonzero` has mentions of variables, and `multiples` those that a division leaves whole."""

    def __init__(self, bodies: list[Block], is_private: Callable[[Variable], bool]) -> None:
        self.nonzero, self.multiples = set[Expression](), set[Expression]()
        for value, facts in (each for body in bodies for each in _values(body, frozenset())):
            known = {f for f in facts if all(is_private(v) for v in f if isinstance(v, Variable))}
            for node in tree.walk(value, into_definitions=False) if known else ():
                self._note(node, known)

    def _note(self, node: tree.Node, known: set[_Fact]) -> None:
        if isinstance(node, Name) and _Fact(node.variable) in known:
            self.nonzero.add(node)
        if isinstance(node, Apply) and node.right and isinstance(node.function, tree.Derived):
            is_commuted = tree.is_primitive(node.function.operator, "⍨")
            node = is_commuted and unfolded(node.function, node.left, node.right) or node
        match node:
            case Apply(Primitive("÷"), Name(variable) as dividend, divisor) if _divisor(divisor):
                if _Fact(variable, _divisor(divisor)) in known:
                    self.multiples.add(dividend)

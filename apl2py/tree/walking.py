"""Ways to go through the tree, and to ask about its nodes."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from .base import (
    Block,
    Expression,
    Kind,
    Node,
    Statement,
    Test,
)
from .calls import Attribute
from .expressions import (
    Assign,
    Curried,
    Definition,
    Derived,
    ExecutedFunction,
    Index,
    InNamespace,
    Inside,
    Itself,
    LateDefinition,
    Member,
    MemberFunction,
    Name,
    Primitive,
    PrimitiveOperator,
    Selection,
    Strand,
    Train,
    WithAxis,
)
from .statements import (
    Dispatch,
    Enclosed,
    Evaluate,
    For,
    If,
    Joined,
    Loop,
    Not,
    Try,
)


@functools.cache
def _field_names(cls: type) -> tuple[str, ...]:
    return tuple(each.name for each in dataclasses.fields(cls) if each.name != "span")


def children(parent: Node) -> list[Node]:
    """Kept with the node, which never changes."""
    if (found := parent.__dict__.get("_children")) is None:
        found = parent.__dict__["_children"] = []
        for name in _field_names(type(parent)):  # type: ignore[arg-type]
            value = getattr(parent, name)
            if isinstance(value, Node):
                found.append(value)
            elif type(value) is tuple:
                found += [item for item in value if isinstance(item, Node)]
    return found


def walk(*roots: Node, into_definitions: bool = True) -> Iterator[Node]:
    """Every node, each before its children."""
    pending, closed = list(reversed(roots)), () if into_definitions else (Definition, Enclosed)
    while pending:
        yield (current := pending.pop())
        if (inner := current.__dict__.get("_children")) is None:
            inner = children(current)
        if inner and not isinstance(current, closed):
            pending += inner[::-1]


_COMPOUND = frozenset({If, Try, Dispatch, Loop, For})
N = TypeVar("N", bound=Node)


def map_children(parent: N, change: Callable[[Any], Node]) -> N:
    """A copy with each child changed, or the node itself if none does change."""
    if not children(parent):
        return parent
    changed: dict[str, Any] = {}
    for name in _field_names(type(parent)):  # type: ignore[arg-type]
        value = getattr(parent, name)
        if isinstance(value, Node):
            if (new := change(value)) is not value:
                changed[name] = new
        elif type(value) is tuple:
            items = tuple(change(item) if isinstance(item, Node) else item for item in value)
            if any(a is not b for a, b in zip(items, value, strict=True)):
                changed[name] = items
    return dataclasses.replace(parent, **changed) if changed else parent


def with_replacements(node: Any, new: Mapping[Any, Node]) -> Any:
    """With each key of `new`, wherever it is below, changed for its value."""
    return new.get(node) or map_children(node, lambda each: with_replacements(each, new))


def blocks_of(statement: Statement) -> list[Block]:
    if type(statement) not in _COMPOUND:
        return []
    if isinstance(statement, If):
        return [statement.then, statement.otherwise]
    if isinstance(statement, Try):
        return [statement.body, *(handler.body for handler in statement.handlers)]
    if isinstance(statement, Dispatch):
        return [case.body for case in statement.cases]
    return [statement.body] if isinstance(statement, Loop | For) else []


def map_blocks(statement: Statement, change: Callable[[Block], Block]) -> Statement:
    if type(statement) not in _COMPOUND:
        return statement
    replace = dataclasses.replace
    if isinstance(statement, If):
        return replace(
            statement, then=change(statement.then), otherwise=change(statement.otherwise)
        )
    if isinstance(statement, Try):
        handlers = tuple(replace(each, body=change(each.body)) for each in statement.handlers)
        return replace(statement, body=change(statement.body), handlers=handlers)
    if isinstance(statement, Dispatch):
        cases = tuple(replace(case, body=change(case.body)) for case in statement.cases)
        return replace(statement, cases=cases)
    if isinstance(statement, Loop | For):
        return replace(statement, body=change(statement.body))
    return statement


def statements_in(block: Block | list[Statement]) -> Iterator[Statement]:
    """Every statement at any depth, but not those of nested definitions."""
    for statement in block:
        yield statement
        for inner in blocks_of(statement):
            yield from statements_in(inner)


def assigned_names(target: Expression) -> list[Name]:
    """The names that an assignment to `target` changes."""
    if isinstance(target, Strand):
        return [name for item in target.items for name in assigned_names(item)]
    if isinstance(target, Index):
        return assigned_names(target.array)
    if isinstance(target, Selection):
        return assigned_names(target.name)
    return [target] if isinstance(target, Name) else []


def negated(test: Test) -> Test:
    if isinstance(test, Joined):
        return Joined(tuple(map(negated, test.tests)), not test.needs_all)
    return test.test if isinstance(test, Not) else Not(test)


def assignment(name: Name, value: Expression, optional: bool = False) -> Evaluate:
    return Evaluate(Assign(name, value, name.kind, optional=optional))


_PRIMITIVES = (Primitive, PrimitiveOperator)


def is_primitive(function: Node | None, *symbols: str) -> bool:
    return isinstance(function, _PRIMITIVES) and function.symbol in symbols


def is_function(value: Expression) -> bool:
    """Whether an expression gives a function or an operator, rather than an array."""
    if isinstance(value, Name | Assign | Inside | MemberFunction):
        return value.kind is not Kind.ARRAY
    return isinstance(value, _FUNCTION_NODES)


_FUNCTION_NODES = (
    Primitive,
    PrimitiveOperator,
    Curried,
    Derived,
    WithAxis,
    Train,
    Itself,
    Definition,
    LateDefinition,
    ExecutedFunction,
    InNamespace,
)


def changes_member(target: Expression) -> bool:
    """Whether an assignment to `target` changes something in another namespace."""
    if isinstance(target, Strand):
        return any(map(changes_member, target.items))
    if isinstance(target, Index | Selection):
        return changes_member(target.array if isinstance(target, Index) else target.name)
    return isinstance(target, Member | Attribute)

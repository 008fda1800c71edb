"""In a function with a signature, compound assignments as simple ones, whose types are known."""

from __future__ import annotations

import dataclasses
from collections.abc import Container, Iterator

from .. import tree
from ..tree import Assign, Evaluate, Kind, Name


def _is_local(node: tree.Node, owner: int) -> bool:
    return isinstance(node, Name) and node.variable.owner == owner


def _is_plain(node: Assign, owner: int) -> bool:
    is_whole = node.kind is Kind.ARRAY and node.modifier is None and not node.optional
    return is_whole and _is_local(node.target, owner)


def _spelled_out(node: Assign, owner: int) -> Assign:
    """``a b+←x y`` as ``a b←(a+x)(b+y)``."""
    match node:
        case Assign(
            tree.Strand(names), tree.Strand(items) as value, modifier=tree.Primitive() as function
        ) if function.symbol in tuple("+-×÷⌈⌊") and len(names) == len(items):
            pass
        case _:
            return node
    variables = {each.variable for each in names if isinstance(each, Name)}
    inert = tree.Strand | tree.Apply | tree.Index | tree.Literal | tree.Primitive
    parts = (each for each in tree.walk(*names, value) if not isinstance(each, inert))
    if len(variables) < len(names) or not all(_is_local(each, owner) for each in parts):
        return node
    if any(map(tree.is_function, (each for each in tree.walk(value) if isinstance(each, Name)))):
        return node
    sums = (
        tree.Apply(function, dataclasses.replace(name), item, span=item.span)
        for name, item in zip(names, items, strict=True)
    )
    spread = dataclasses.replace(value, items=tuple(sums))
    return dataclasses.replace(node, value=spread, modifier=None)


def _statements(statement: tree.Statement, owner: int) -> Iterator[tree.Statement]:
    match statement:
        case Evaluate(Assign(value=Assign() as inner) as outer) if all(
            _is_plain(each, owner) for each in (outer, inner)
        ):
            yield from _statements(dataclasses.replace(statement, value=inner), owner)
            again = dataclasses.replace(outer, value=dataclasses.replace(inner.target))
            yield Evaluate(again, span=statement.span)
        case Evaluate(Assign() as node):
            yield dataclasses.replace(statement, value=_spelled_out(node, owner))
        case _:
            yield tree.map_blocks(statement, lambda block: _block(block, owner))


def _block(block: tree.Block, owner: int) -> tree.Block:
    return tuple(new for each in block for new in _statements(each, owner))


def unchained(node: tree.Node, names: Container[str]) -> tree.Node:
    """`names` are those of the declared functions, without their namespaces."""
    match node:
        case Assign(Name(variable), tree.Definition() as definition) if variable.name in names:
            simple = dataclasses.replace(definition, body=_block(definition.body, definition.id))
            return dataclasses.replace(node, value=simple)
    return tree.map_children(node, lambda child: unchained(child, names))

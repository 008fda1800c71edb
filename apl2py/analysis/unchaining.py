"""In a function with a signature, compound statements as simple ones, whose types are known."""

from __future__ import annotations

import dataclasses
from collections.abc import Container, Iterator

from .. import tree
from ..tree import Assign, Evaluate, Kind, Name
from .givens import default_left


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
        case Evaluate(Assign(tree.Strand(names), tree.Literal(int() | float())) as node) if all(
            _is_plain(dataclasses.replace(node, target=each), owner) for each in names
        ):
            values = tree.Strand(tuple(dataclasses.replace(node.value) for _ in names))
            yield dataclasses.replace(statement, value=dataclasses.replace(node, value=values))
        case Evaluate(Assign() as node):
            yield dataclasses.replace(statement, value=_spelled_out(node, owner))
        case _:
            yield tree.map_blocks(statement, lambda block: _block(block, owner))


def _block(block: tree.Block, owner: int) -> tree.Block:
    return tuple(new for each in block for new in _statements(each, owner))


def _needs_a_name(dfn: tree.Definition) -> bool:
    """Whether it has several statements, or calls a defined function."""
    defined = (
        n for n in tree.walk(*dfn.body) if isinstance(n, Name | tree.Itself | tree.Definition)
    )
    return len(dfn.body) > 1 or any(map(tree.is_function, defined))


def _with_dfns_named(definition: tree.Definition) -> tree.Definition:
    """A dfn that cannot be written out in its place gets a name, so that it can have types."""
    added = list[tree.Variable]()

    def named(statement: tree.Statement) -> Iterator[tree.Statement]:
        before = list[tree.Statement]()

        def replaced(node: tree.Node) -> tree.Node:
            if isinstance(node, Assign) and node.kind is not Kind.ARRAY:
                is_dfn = isinstance(node.value, tree.Definition)
                return dataclasses.replace(node, value=_simplified(node.value)) if is_dfn else node  # type: ignore[arg-type]
            if not isinstance(node, tree.Definition):
                return tree.map_children(node, replaced)
            lacks_left = node.left_is_optional and not default_left(node)
            if node.operands or lacks_left or not _needs_a_name(node):
                return node
            added.append(tree.Variable(definition.id, f"{tree.INVENTED}function {node.id}"))
            inner = dataclasses.replace(_simplified(node), is_named=True)
            before.append(tree.assignment(Name(added[-1], Kind.FUNCTION), inner))
            return Name(added[-1], Kind.FUNCTION, span=node.span)

        new = replaced(statement) if isinstance(statement, Evaluate | tree.Return) else statement
        yield from (*before, new)  # type: ignore[misc]

    body = tuple(new for each in definition.body for new in named(each))
    return dataclasses.replace(definition, body=body, locals=(*definition.locals, *added))


def _simplified(definition: tree.Definition) -> tree.Definition:
    body = _block(definition.body, definition.id)
    return _with_dfns_named(dataclasses.replace(definition, body=body))


def unchained(node: tree.Node, names: Container[str]) -> tree.Node:
    """`names` are those of the declared functions, without their namespaces."""
    match node:
        case Assign(Name(variable), tree.Definition() as definition) if variable.name in names:
            return dataclasses.replace(node, value=_simplified(definition))
    return tree.map_children(node, lambda child: unchained(child, names))

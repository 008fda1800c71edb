"""What an assignment or a loop gives to each name that it sets."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from typing import NamedTuple

from .. import tree
from ..tree import Expression, Variable


class Way(enum.Enum):
    WHOLE = enum.auto()  # the name gets the value
    ITEM = enum.auto()  # it gets one of the value's items
    PART = enum.auto()  # the value replaces some of its items
    OTHER = enum.auto()


class Given(NamedTuple):
    variable: Variable
    way: Way
    value: Expression
    place: tree.Index | None = None  # for a part


def is_unpacking(node: tree.Assign) -> bool:
    """``a b←v``."""
    names = node.target.items if isinstance(node.target, tree.Strand) else ()
    return len(names) > 1 and node.modifier is None and all(type(n) is tree.Name for n in names)


def taken_apart(nodes: list[tree.Node]) -> set[Expression]:
    """The values that are unpacked into names."""
    return {n.value for n in nodes if isinstance(n, tree.Assign) and is_unpacking(n)}


def strand_items(node: Expression) -> tuple[Expression, ...]:
    """Those of ``x y`` or ``1 2``; none for anything else."""
    if isinstance(node, tree.Literal) and isinstance(node.value, tuple):
        return tuple(map(tree.Literal, node.value))
    return node.items if isinstance(node, tree.Strand) else ()


def paired(node: tree.Assign) -> list[tuple[Expression, Expression]]:
    """Each target with its value, in ``a b←x y``."""
    target, value = node.target, node.value
    if not isinstance(target, tree.Strand) or node.modifier is not None:
        return []
    items = strand_items(value)
    return list(zip(target.items, items, strict=True)) if len(items) == len(target.items) else []


def in_step(loop: tree.For) -> list[tuple[tree.Name, Expression]]:
    """Each name with its array, in ``:For a b :InEach x y``."""
    if not (loop.in_step and isinstance(loop.source, tree.Strand)):
        return []
    pairs = paired(tree.Assign(loop.target, loop.source))
    named = [(name, column) for name, column in pairs if isinstance(name, tree.Name)]
    return named if len(named) == len(pairs) else []


def new_value(node: tree.Assign) -> Expression:
    """What the target becomes."""
    return (
        node.value if node.modifier is None else tree.Apply(node.modifier, node.target, node.value)
    )


def givens(node: tree.Assign | tree.For) -> Iterator[Given]:
    target, way = node.target, Way.OTHER
    value = node.source if isinstance(node, tree.For) else new_value(node)
    if isinstance(node, tree.For) and (columns := in_step(node)):
        yield from (Given(name.variable, Way.ITEM, column) for name, column in columns)
        return
    if isinstance(node, tree.For):
        way = Way.ITEM if isinstance(target, tree.Name) else way
    elif pairs := paired(node):
        for name, item in pairs:
            yield from givens(tree.Assign(name, item))
        return
    elif isinstance(target, tree.Index) and isinstance(target.array, tree.Name):
        yield Given(target.array.variable, Way.PART, value, target)
        return
    elif isinstance(target, tree.Name) or is_unpacking(node):
        way = Way.WHOLE if isinstance(target, tree.Name) else Way.ITEM
    for name in tree.assigned_names(target):
        yield Given(name.variable, way, value)


def default_left(definition: tree.Definition) -> tree.Literal | None:
    """The number in a first statement such as ``⍺←0``."""
    match next((each for each in definition.body if not isinstance(each, tree.Remark)), None):
        case tree.If(
            tree.IsUnset(tree.Name(tested)),
            (tree.Evaluate(tree.Assign(tree.Name(given), tree.Literal(int() | float()) as value)),),
            (),
        ) if (
            tested == given == definition.left
        ):
            return value
    return None


def arguments_of(call: tree.Apply, callee: tree.Definition) -> list[Expression]:
    """With the default in place of a left argument that is left out."""
    return [each for each in (call.left or default_left(callee), call.right) if each]


def changed_in(*nodes: tree.Node) -> set[Variable]:
    setters = (each for each in tree.walk(*nodes) if isinstance(each, tree.Assign | tree.For))
    return {name.variable for each in setters for name in tree.assigned_names(each.target)}


def appended(node: tree.Node) -> tuple[tree.Name, str, tree.Expression] | None:
    """The parts of ``x,←y``, ``x←x,y`` or the same with ``⍪``."""
    if isinstance(node, tree.Assign) and isinstance(name := node.target, tree.Name):
        match new_value(node):
            case tree.Apply(
                tree.Primitive("," | "⍪" as symbol), tree.Name(variable), tree.Expression() as piece
            ):
                return (name, symbol, piece) if variable == name.variable else None
    return None


def prefixed(node: tree.Node) -> tuple[tree.Name, tree.Expression] | None:
    """The parts of ``x←y,x``."""
    match node:
        case tree.Assign(
            tree.Name() as name,
            tree.Apply(tree.Primitive(","), tree.Expression() as piece, tree.Name(variable)),
            modifier=None,
        ) if (
            variable == name.variable
        ):
            return name, piece
    return None


def substitution(node: tree.Assign) -> tuple[Expression, ...]:
    """The operands of ``x←y@i⊢x``, if they are arrays."""
    match node:
        case tree.Assign(
            tree.Name(variable),
            tree.Apply(
                tree.Derived(tree.PrimitiveOperator("@"), operands),
                None,
                tree.Name(old) | tree.Apply(tree.Primitive("⊢"), None, tree.Name(old)),
            ),
            modifier=None,
        ) if variable == old and not any(map(tree.is_function, operands)):
            return operands
    return ()

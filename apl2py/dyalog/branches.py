"""``→``: the usual forms become tests and gotos, and the rest a jump to a computed line."""

from __future__ import annotations

from dataclasses import dataclass

from .. import tree
from ..diagnostics import NONCE
from ..tree import is_primitive
from .parser import Parser

Route = tuple[tree.Test | None, int]


@dataclass
class Routine:
    """What a statement needs to know of the traditional function around it."""

    name: str
    exit: tree.Return
    line_count: int
    executes_branches: bool  # some text in it has a →, which ⍎ may run


def _lines(parser: Parser, node: tree.Expression | None) -> list[int] | None:
    """The line numbers in a constant made of labels and numbers."""
    if isinstance(node, tree.Name) and node.variable.owner == parser.frame.id:
        line = parser.frame.labels.get(node.variable.name)
        return None if line is None else [line]
    if isinstance(node, tree.Literal):
        values = node.value if isinstance(node.value, tuple) else (node.value,)
        whole = [value for value in values if isinstance(value, int)]
        return whole if len(whole) == len(values) else None
    if isinstance(node, tree.Apply) and is_primitive(node.function, "+", "-") and node.left:
        match _lines(parser, node.left), _lines(parser, node.right):
            case [base], [offset]:
                return [base + offset if is_primitive(node.function, "+") else base - offset]
    items = _listed(node)
    if len(items) > 1:
        parts = [_lines(parser, item) for item in items]
        if all(part is not None and len(part) == 1 for part in parts):
            return [line for part in parts for line in part or ()]
    return None


def _listed(node: tree.Expression | None) -> list[tree.Expression]:
    """The items of a strand, or the operands of a chain of catenations."""
    if isinstance(node, tree.Strand):
        return list(node.items)
    if isinstance(node, tree.Apply) and is_primitive(node.function, ",") and node.left:
        return [*_listed(node.left), *_listed(node.right)]
    return [node] if node else []


def _dyadic(node: tree.Expression) -> tuple[str, tree.Expression, tree.Expression] | None:
    """A primitive with its left and right arguments, seeing through ``⍨``."""
    if not isinstance(node, tree.Apply) or node.left is None or node.right is None:
        return None
    function, left, right = node.function, node.left, node.right
    if isinstance(function, tree.Derived) and is_primitive(function.operator, "⍨"):
        function, left, right = function.operands[0], right, left
    return (function.symbol, left, right) if isinstance(function, tree.Primitive) else None


def _only_reads(node: tree.Expression) -> bool:
    return not any(
        isinstance(inner, tree.Assign | tree.Definition | tree.System)
        or (isinstance(inner, tree.Name) and inner.kind is not tree.Kind.ARRAY)
        or is_primitive(inner, "?", "⍎")
        for inner in tree.walk(node)
    )


def _is_comparison(node: tree.Expression) -> bool:
    return (parts := _dyadic(node)) is not None and parts[0] in "<≤=≥>≠≡≢"


def _routes(parser: Parser, node: tree.Expression) -> list[Route] | None:
    """The tests of a branch in one of the usual forms, each with the line that it leads to."""
    if (lines := _lines(parser, node)) is not None:
        return [(None, line) for line in lines[:1]]
    if (parts := _dyadic(node)) is None:
        return None
    symbol, left, right = parts
    if isinstance(right, tree.Apply) and is_primitive(right.function, "⍳") and right.left is None:
        lines = _lines(parser, left)
        if symbol in "×⌈" and lines and not lines[1:] and not parser.traits.sets_origin:
            assert right.right is not None
            return [(tree.Holds(right.right, "all_hold"), lines[0])]
    if not (lines := _lines(parser, right)):
        return None
    if len(lines) == 1 and symbol in "/⌿⍴↑↓":
        test = tree.Holds(left, "all_hold" if symbol in "⍴↑" else "any_holds")
        return [(tree.Not(test) if symbol == "↓" else test, lines[0])]
    if len(lines) == 2 and symbol == "↓" and _is_comparison(left):
        return [(tree.Holds(left), lines[1]), (None, lines[0])]
    conditions = _listed(left)
    if symbol in "/⌿" and len(conditions) == len(lines) and _only_reads(left):
        return [(tree.Holds(each), line) for each, line in zip(conditions, lines, strict=True)]
    return None


def _candidates(parser: Parser, node: tree.Expression) -> list[int] | None:
    """The lines that an expression can give, if all it does is select from constant ones."""
    if isinstance(node, tree.Index):
        return _candidates(parser, node.array)
    if (parts := _dyadic(node)) is not None and parts[0] in "/⌿⍴↑↓⌽⊖⊃⌷":
        return _candidates(parser, parts[2])
    return _lines(parser, node)


def _go(routine: Routine, line: int) -> tree.Statement:
    return tree.Goto(line) if 1 <= line <= routine.line_count else routine.exit


def _for_effect(parser: Parser, node: tree.Expression) -> list[tree.Statement]:
    if isinstance(node, tree.Assign):
        return [tree.Evaluate(node)]
    return [tree.assignment(parser.invent("_"), node)]


def branch(parser: Parser, routine: Routine, node: tree.Expression) -> list[tree.Statement]:
    # ``→L⊣x←1`` and ``→x←0`` do something on the way.
    if (parts := _dyadic(node)) is not None and parts[0] == "⊣":
        return [*_for_effect(parser, parts[2]), *branch(parser, routine, parts[1])]
    if isinstance(node, tree.Assign) and isinstance(node.value, tree.Literal):
        return [tree.Evaluate(node), *branch(parser, routine, node.value)]
    routes = _routes(parser, node)
    if routes is not None:
        return [
            _go(routine, line) if test is None else tree.If(test, (_go(routine, line),))
            for test, line in routes
        ]
    computes = any(
        is_primitive(inner, "+", "-", "×") or getattr(inner, "name", "") == "⎕LC"
        for inner in tree.walk(node)
    )
    return jump(parser, routine, tree.LineNumber(node), _candidates(parser, node), computes)


def jump(
    parser: Parser, routine: Routine, line: tree.LineNumber, known: list[int] | None, computes: bool
) -> list[tree.Statement]:
    """Go to a line that is found at run time: one of those `known`, or else a labelled one.

    Any line can be reached if the function has no labels, or the number is arithmetic.
    """
    every_line, labelled = range(1, routine.line_count + 1), parser.frame.labels.values()
    lines = known if known is not None else every_line if computes or not labelled else labelled
    target, labels = parser.invent("target"), tuple(sorted(set(lines) & set(every_line)))
    statements = [tree.assignment(target, line, optional=True), tree.Jump(target, labels)]
    if known is None and len(labels) < len(every_line):
        refusal = tree.Failure(NONCE, "a computed branch to a line that has no label")
        statements.append(tree.If(tree.IsAmong(target, every_line), (tree.Evaluate(refusal),)))
    return [*statements, tree.If(tree.Not(tree.IsUnset(target)), (routine.exit,))]

"""The fallback for jumps that have no structure: a loop around a ``match`` on the line."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..diagnostics import NONCE
from ..tree import Block, Goto, If, Label, LabelName, Statement
from .control_flow import (
    Irreducible,
    Structurer,
    falls_through,
    labels_in,
    substitute,
    targets_in,
    without_dead_code,
)

# A computed branch with more destinations than this reads better as a dispatcher.
_MOST_TESTS = 8
_START = "start"


def structured(block: Block, owner: int) -> Block:
    """The block with no label, goto or jump left in it."""
    return _structured(without_dead_code(block), Structurer(owner))


def _structured(block: Block, structurer: Structurer) -> Block:
    jumps = [each for each in tree.statements_in(block) if isinstance(each, tree.Jump)]
    try:
        if all(len(jump.labels) <= _MOST_TESTS for jump in jumps):
            return structurer.structure(block)
    except Irreducible:
        pass
    return _dispatched(block, structurer)


def _flattened(block: Block, structurer: Structurer) -> list[Statement]:
    """Bring every label to the top level, and every jump out of Python's loops."""
    result: list[Statement] = []
    for statement in block:
        inside = tree.statements_in([statement])
        if isinstance(statement, If) and any(
            isinstance(each, Label | tree.Loop) for each in inside
        ):
            otherwise, end = structurer.new_label(), structurer.new_label()
            result.append(
                If(tree.negated(statement.test), (Goto(otherwise),), comment=statement.comment)
            )
            arms = (*statement.then, Goto(end), Label(otherwise), *statement.otherwise, Label(end))
            result += _flattened(arms, structurer)
        elif isinstance(statement, tree.Loop):
            head = structurer.new_label()
            result += _flattened((Label(head), *statement.body, Goto(head)), structurer)
        elif isinstance(statement, tree.For | tree.Try):
            result += _sealed(statement, structurer)
        elif isinstance(statement, If):
            result.append(
                tree.map_blocks(statement, lambda arm: tuple(_flattened(arm, structurer)))
            )
        else:
            result.append(statement)
    return result


def _sealed(statement: tree.For | tree.Try, structurer: Structurer) -> list[Statement]:
    """Structure a body by itself. A jump out of it is noted, and made once it has ended."""
    pending = structurer.new_name("pending")
    leaving: set[LabelName] = set()

    def seal(body: Block) -> Block:
        end = structurer.new_label()
        outward = targets_in(body) - labels_in(body)
        leaving.update(outward)

        def leave(inner: Statement) -> Block | None:
            if isinstance(inner, Goto) and inner.label in outward:
                return tree.assignment(pending, tree.Literal(inner.label)), Goto(end)
            if isinstance(inner, tree.Jump) and outward.intersection(inner.labels):
                outside = tuple(label for label in inner.labels if label in outward)
                inside = tuple(label for label in inner.labels if label not in outward)
                noted = tree.assignment(pending, inner.target, optional=True), Goto(end)
                leaves = If(tree.IsAmong(inner.target, outside), noted)
                return (leaves, tree.Jump(inner.target, inside)) if inside else (leaves,)
            return None

        body = _structured((*substitute(body, leave), Label(end)), structurer)
        if outward and isinstance(statement, tree.For):
            return (*body, If(tree.Not(tree.IsUnset(pending)), (tree.Break(),)))
        return body

    sealed = tree.map_blocks(statement, seal)
    if not leaving:
        return [sealed]
    clear = tree.assignment(pending, tree.Literal(None), optional=True)
    return [clear, sealed, tree.Jump(pending, tuple(sorted(leaving, key=str)))]


def _dispatched(block: Block, structurer: Structurer) -> Block:
    line = structurer.new_name("line")

    def go(label: LabelName) -> Statement:
        return tree.assignment(line, tree.Literal(label))

    def lowered(statement: Statement) -> Block | None:
        if isinstance(statement, Goto):
            return (
                dataclasses.replace(go(statement.label), comment=statement.comment),
                tree.Continue(),
            )
        if isinstance(statement, tree.Jump):
            taken = (tree.assignment(line, statement.target, optional=True), tree.Continue())
            return (If(tree.IsAmong(statement.target, statement.labels), taken),)
        return None

    flat = without_dead_code(tuple(_flattened(block, structurer)))
    segments: list[tuple[list[LabelName], list[Statement]]] = [([_START], [])]
    for statement in flat:
        if not isinstance(statement, Label):
            segments[-1][1].append(statement)
        elif segments[-1][1]:
            segments.append(([statement.name], []))
        else:
            segments[-1][0].append(statement.name)
    endings = [*(go(labels[0]) for labels, _ in segments[1:]), tree.Break()]
    cases = [
        tree.Case(
            tuple(labels), (*substitute(tuple(body), lowered), *[ending] * falls_through(body))
        )
        for (labels, body), ending in zip(segments, endings, strict=True)
    ]
    if targets_in(flat) - labels_in(flat):
        refusal = tree.Failure(NONCE, "a branch into a :For or :Trap structure is not supported")
        cases.append(tree.Case((), (tree.Evaluate(refusal),)))
    return go(_START), tree.Dispatch(line, tuple(cases))

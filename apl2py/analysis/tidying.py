"""Structured statements, rearranged as a Python programmer would write them."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..tree import Block, If, Statement, negated
from .control_flow import code_of, falls_through


def tidied(block: Block) -> Block:
    result: list[Statement] = []
    for statement in block:
        statement = tree.map_blocks(statement, tidied)
        if isinstance(statement, tree.Return) and not falls_through(result):
            # The loop before it has brought out its own copy.
            result += [tree.Remark(comment=statement.comment)] * (statement.comment is not None)
        elif isinstance(statement, If):
            result += _tidy_if(statement)
        elif isinstance(statement, tree.Loop):
            result += _tidy_loop(statement)
        else:
            result.append(statement)
    return tuple(result)


def _tidy_if(statement: If) -> list[Statement]:
    test, then, otherwise = statement.test, statement.then, statement.otherwise
    if not code_of(then) and code_of(otherwise):
        test, then, otherwise = negated(test), (*then, *otherwise), ()
    elif code_of(otherwise) and isinstance(test, tree.Not) and not _is_chain(otherwise):
        test, then, otherwise = negated(test), otherwise, then
    if not code_of(otherwise) or (not falls_through(then) and not _is_chain(otherwise)):
        return [dataclasses.replace(statement, test=test, then=then, otherwise=()), *otherwise]
    return [dataclasses.replace(statement, test=test, then=then, otherwise=otherwise)]


def _is_chain(otherwise: Block) -> bool:
    return len(otherwise) == 1 and isinstance(otherwise[0], If)


def breaks_out(body: Block) -> bool:
    """Whether a loop with this body has a ``break`` of its own."""
    return any(
        isinstance(statement, tree.Break)
        or (
            isinstance(statement, If | tree.Try) and any(map(breaks_out, tree.blocks_of(statement)))
        )
        for statement in body
    )


def _tidy_loop(loop: tree.Loop) -> list[Statement]:
    """A loop that opens with its only way out becomes ``while test``."""
    first = next(iter(code_of(loop.body)), None)
    if loop.test is not None or not isinstance(first, If) or first.otherwise:
        return [loop]
    at = loop.body.index(first)
    rest, leaving = loop.body[at + 1 :], code_of(first.then)
    only_breaks = len(leaving) == 1 and isinstance(leaving[0], tree.Break)
    only_returns = bool(leaving) and isinstance(leaving[-1], tree.Return)
    only_returns &= all(isinstance(each, tree.Evaluate | tree.Return) for each in leaving)
    if not (only_breaks or (only_returns and not breaks_out(rest))):
        return [loop]
    comment = "; ".join(filter(None, (loop.comment, first.comment))) or None
    headed = tree.Loop(rest, negated(first.test), comment=comment)
    after = [each for each in first.then if not isinstance(each, tree.Break)]
    return [*loop.body[:at], headed, *after]

"""Structured statements, rearranged as a Python programmer would write them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from .. import tree
from ..tree import Block, If, Statement, negated
from .control_flow import code_of, falls_through
from .givens import appended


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
    return _with_results_after_loops(result)


def _built_by(loop: Statement) -> set[tree.Variable]:
    """The arrays that it extends, or changes by index."""
    assignments = (each for each in tree.walk(loop) if isinstance(each, tree.Assign))
    steps = (n for n in assignments if isinstance(n.target, tree.Index) or appended(n))
    return {name.variable for each in steps for name in tree.assigned_names(each.target)}


def _own_returns(body: Block) -> Iterator[tree.Return]:
    for statement in body:
        if isinstance(statement, If):
            yield from _own_returns((*statement.then, *statement.otherwise))
        elif isinstance(statement, tree.Return) and statement.optional:
            yield statement


def _with_breaks(body: Block) -> Block:
    def changed(statement: Statement) -> Statement:
        if isinstance(statement, tree.Return) and statement.optional:
            return tree.Break(comment=statement.comment, span=statement.span)
        return tree.map_blocks(statement, _with_breaks) if isinstance(statement, If) else statement

    return tuple(map(changed, body))


def _with_results_after_loops(block: list[Statement]) -> Block:
    """A loop that builds the result is left by ``break``, so that a list can stand for that."""
    for at, loop in reversed(list(enumerate(block))):
        if not isinstance(loop, tree.Loop | tree.For) or not (exits := [*_own_returns(loop.body)]):
            continue
        after = code_of(block[at + 1 :])
        is_endless = isinstance(loop, tree.Loop) and not (loop.test or breaks_out(loop.body))
        is_last = isinstance(after[0], tree.Return) and after[0].optional if after else is_endless
        if is_last and getattr(exits[0].value, "variable", None) in _built_by(loop):
            block[at] = tree.map_blocks(loop, _with_breaks)
            block += [] if after else [dataclasses.replace(exits[0], comment=None)]
    return tuple(block)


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

"""Parsing a defined operator for the classes of operand that the workspace gives it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

from .. import tree
from ..tree import Kind, Span, Variable
from .names import Frame, Meaning
from .parser import Parser

Usage = Sequence[tuple[Kind, ...]]


def bind_operands(parser: Parser, frame: Frame, names: Sequence[str], usage: Usage) -> None:
    """Give a new frame one variant for each way that the operator is used."""
    varying = [at for at in range(len(names)) if len({kinds[at] for kinds in usage}) > 1]
    frame.operand_count = len(names)
    frame.switches = [tree.IsFunction(tree.Name(Variable(frame.id, names[at]))) for at in varying]
    frame.variants = [tuple(kinds[at] is Kind.FUNCTION for at in varying) for kinds in usage]
    frame.active = list(range(len(usage)))
    for at, name in enumerate(names):
        frame.known[name] = [Meaning(kinds[at]) for kinds in usage]
        frame.switched.add(name)
        parser.names.facts.meanings[frame.place][name] |= set(frame.known[name])


def for_usage(
    parser: Parser, place: Span, count: int, build: Callable[[Usage], tree.Definition]
) -> tree.Definition:
    """An operator that nothing uses takes functions, unless its lines bind only with arrays."""
    used = [
        kinds for kinds in parser.names.prior.operand_kinds.get(place, ()) if len(kinds) == count
    ]
    if used or count == 0:
        return build(sorted(used, key=lambda kinds: [k is Kind.ARRAY for k in kinds]) or [()])
    guesses = list(itertools.product((Kind.FUNCTION, Kind.ARRAY), repeat=count))
    failures, findings, faults = parser.failure_count, len(parser.findings), len(parser.faults)
    for guess in guesses:
        definition = build([guess])
        if parser.failure_count == failures:
            return definition
        parser.failure_count = failures
        del parser.findings[findings:], parser.faults[faults:]
        parser.names.facts.meanings.pop(place, None)
    return build(guesses[:1])

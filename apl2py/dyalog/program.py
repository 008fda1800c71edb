"""A whole source to a tree, in as many passes as its names' classes need."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from aplrt.naming import NAME
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..diagnostics import Fault, Finding
from ..sources import Source
from . import statements
from .ahead import Rewriter
from .lexer import Token, Type, deep, tokenize
from .names import Environment, Facts, Names
from .outline import Part, Sentence, Tradfn, flattened, outline
from .parser import Parser, Traits

# Each pass settles one more link in a chain of names that are defined by later ones.
_MAX_PASSES = 12


@dataclass
class Parsed:
    program: tree.Program
    findings: list[Finding]
    faults: list[Fault]


def tokens_in(parts: Sequence[Part]) -> Iterator[Token]:
    for part in flattened(parts):
        if isinstance(part, Tradfn):
            yield from part.header.locals
            yield from tokens_in(part.body)
        elif isinstance(part, Sentence):
            yield from deep(part.tokens)


def parse_file(source: Source) -> Parsed:
    rewriter = Rewriter(source.text)
    parts = rewriter.parts(outline(tokenize(source.text)))
    return _parse(Source(rewriter.text, source.name), parts, _traits(list(tokens_in(parts))))


def _traits(tokens: list[Token]) -> Traits:
    texts = ["", *(token.text for token in tokens), ""]
    pairs = set(itertools.pairwise(texts))
    defines_names = any(
        first in ("⍎", "⎕FX")
        or (first == "⎕" and second not in ("←", "∘"))
        or (first == "⎕NS" and second not in ("''", "⍬"))
        or (second == "⎕NS" and first != "←")
        for first, second in pairs
    )
    strings = " ".join(token.text for token in tokens if token.type is Type.STRING)
    return Traits(
        defines_names=defines_names,
        sets_origin=any("⎕IO" in text.upper() for text in texts),
        lends_names=any(a in ("#", "##", "⎕THIS") and b != "." for a, b in pairs),
        sets_member_settings=any(a == "." and b in SYSTEM_VARIABLES for a, b in pairs),
        quoted=frozenset(NAME.findall(strings) if defines_names else ()),
    )


def parse_live(
    source: Source,
    part: Part,
    environment: Environment,
    in_dfn: bool,
    operand_kinds: tuple[tree.Kind, ...] | None = None,
) -> Parsed:
    """One part of executed text, against the names that exist now.

    Definitions in it are left for later, unless `operand_kinds` says that one is being called.
    """
    traits = Traits(executed=True, defines_names=True, sets_origin=True, sets_member_settings=True)
    return _parse(source, [part], traits, environment, in_dfn, operand_kinds)


def _parse(
    source: Source,
    parts: Sequence[Part],
    traits: Traits,
    environment: Environment | None = None,
    in_dfn: bool = False,
    operand_kinds: tuple[tree.Kind, ...] | None = None,
) -> Parsed:
    facts = Facts()
    for _ in range(_MAX_PASSES):
        parser = Parser(source, Names(facts, environment, in_dfn), traits)
        parser.translates_definitions = not traits.executed or operand_kinds is not None
        if operand_kinds:
            part = parts[0]
            place = part.header.span if isinstance(part, Tradfn) else next(tokens_in(parts)).span
            for known in facts, parser.names.facts:
                known.operand_kinds[place].add(operand_kinds)
        body = statements.Body(parser).block(parts)
        if parser.names.facts == facts:
            break
        facts = parser.names.facts
    findings = sorted(set(parser.findings), key=lambda each: (each.span, each.message))
    return Parsed(tree.Program(body, source.name), findings, parser.faults)

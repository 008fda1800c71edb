"""A whole source to a tree, in as many passes as its names' classes need."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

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
    tokens = list(tokens_in(parts))
    traits = Traits(
        defines_names=any(
            t.text in ("⍎", "⎕FX", "⎕") and t.type is not Type.STRING for t in _read(tokens)
        ),
        sets_origin=any("⎕IO" in token.text.upper() for token in tokens),
    )
    return _parse(Source(rewriter.text, source.name), parts, traits)


def _read(tokens: list[Token]) -> Iterator[Token]:
    """All but the ⎕ of ``⎕←``, which executes nothing."""
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if not (token.text == "⎕" and following is not None and following.is_glyph("←", "∘")):
            yield token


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
    traits = Traits(executed=True, defines_names=True, sets_origin=True)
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

"""A whole source to a tree, in as many passes as its names' classes need."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

from aplrt.naming import NAME
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..diagnostics import Fault, Finding, Function
from ..sources import Source
from . import statements
from .classes import Finder, Linker
from .lexer import Token, Type
from .names import Environment, Facts, Names
from .outline import Part, Tradfn, tokens_in
from .parser import Parser, Traits
from .workspace import Workspace

# Each pass settles one more link in a chain of names that are defined by later ones.
_MAX_PASSES = 12
_DEFINES = ("⍎", "⎕FX", "⎕FIX", "⎕CY")
_NAMED_FUNCTION = re.compile(rf"({NAME.pattern}) *← *[^'\w¯⍬(\s]")


@dataclass
class Parsed:
    program: tree.Program
    findings: list[Finding]
    faults: list[Fault]
    functions: list[Function]


def parse_workspace(workspace: Workspace, find: Finder | None = None) -> Parsed:
    """`find` is for a script that is fixed in a live workspace."""
    Linker(workspace, find).link()
    traits = _traits(list(tokens_in(workspace.parts)), len(workspace.spaces) > 1)
    if find is not None:
        traits.is_open = traits.defines_names = traits.sets_member_settings = True
    return _parse(workspace, traits)


def _search_paths(tokens: list[Token]) -> set[str | None]:
    """The values that ``⎕PATH`` is given; `None` for one that is not a constant."""
    return {
        value.string if value.type is Type.STRING else None
        for name, arrow, value in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if name.text == "⎕PATH" and arrow.is_glyph("←", ",")
    } - {""}


def _traits(tokens: list[Token], has_spaces: bool) -> Traits:
    texts = ["", *(token.text for token in tokens), ""]
    pairs, paths = set(itertools.pairwise(texts)), _search_paths(tokens)
    defines_names = (
        len(paths) > 1
        or None in paths
        or any(
            first in _DEFINES
            or (first == "⎕" and second not in ("←", "∘"))
            or (first == "⎕NS" and second not in ("''", "⍬"))
            or (second == "⎕NS" and first != "←")
            for first, second in pairs
        )
    )
    strings = " ".join(token.text for token in tokens if token.type is Type.STRING)
    quoted = (NAME if "⎕FX" in texts and not has_spaces else _NAMED_FUNCTION).findall(strings)
    sets_settings = any(a == "." and b in SYSTEM_VARIABLES for a, b in pairs)
    return Traits(
        defines_names=defines_names,
        sets_origin=any("⎕IO" in text.upper() for text in texts),
        search_path=min(paths) or "" if len(paths) == 1 else "",  # type: ignore[type-var]
        sets_member_settings=sets_settings or (has_spaces and _settings_differ(tokens)),
        quoted=frozenset(quoted if defines_names else ()),
    )


def _settings_differ(tokens: list[Token]) -> bool:
    """Whether ``⎕IO`` may be 0 or ``⎕ML`` other than 1 somewhere, or another setting be set."""
    for at, token in enumerate(tokens):
        if token.text in ("⎕IO", "⎕ML", "⎕CT", "⎕DIV"):
            rest = itertools.dropwhile(lambda each: each.type is Type.SYSTEM, tokens[at : at + 12])
            arrow, *after = [*rest] or [token]
            values = [each for each in after if each.span.line == token.span.line]
            if arrow.is_glyph("←") and any(t.text not in ("1", "←", "⎕IO", "⎕ML") for t in values):
                return True
    return False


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
    return _parse(Workspace(source, parts=[part]), traits, environment, in_dfn, operand_kinds)


def _parse(
    workspace: Workspace,
    traits: Traits,
    environment: Environment | None = None,
    in_dfn: bool = False,
    operand_kinds: tuple[tree.Kind, ...] | None = None,
) -> Parsed:
    facts, parts = Facts(), workspace.parts
    for _ in range(_MAX_PASSES):
        names = Names(facts, workspace.spaces, environment, in_dfn)
        parser = Parser(workspace.corpus, names, traits, workspace.rewriter)
        parser.translates_definitions = not traits.executed or operand_kinds is not None
        if operand_kinds:
            part = parts[0]
            place = part.header.span if isinstance(part, Tradfn) else next(tokens_in(parts)).span
            for known in facts, names.facts:
                known.operand_kinds[place].add(operand_kinds)
        body = statements.Body(parser).block(parts)
        names.facts.referenced = {
            n.space for n in tree.walk(*body) if isinstance(n, tree.Reference)
        }
        if names.facts == facts:
            break
        facts = names.facts
    findings = sorted(set(parser.findings), key=lambda each: (each.span, each.message))
    return Parsed(tree.Program(body, workspace.spaces), findings, parser.faults, parser.functions)

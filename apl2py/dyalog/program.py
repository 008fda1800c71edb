"""A whole source to a tree, in as many passes as its names' classes need."""

from __future__ import annotations

from dataclasses import dataclass

from .. import tree
from ..diagnostics import Fault, Finding, Function
from ..sources import Source
from . import statements
from .ahead import Alternates
from .classes import Finder, Linker
from .names import Environment, Facts, Names, place_of
from .outline import Part, Tradfn, tokens_in
from .parser import Parser, Traits
from .survey import definitions, traits_of
from .workspace import Workspace

# Each pass settles one more link in a chain of names that are defined by later ones.
_MAX_PASSES = 12


@dataclass
class Parsed:
    program: tree.Program
    findings: list[Finding]
    faults: list[Fault]
    functions: list[Function]


def parse_workspace(workspace: Workspace, find: Finder | None = None) -> Parsed:
    """`find` is for a script that is fixed in a live workspace."""
    Linker(workspace, find).link()
    traits = traits_of(workspace)
    if find is not None:
        traits.is_open = traits.sets_member_settings = True
        traits.defining = frozenset(workspace.spaces)
    return _parse(workspace, traits)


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
    if source.dialect == "apl2" and isinstance(part, Tradfn):
        (part,) = Alternates(source).parts([part])
    traits = Traits(
        executed=True,
        defining=frozenset({tree.MODULE}),
        sets_origin=True,
        sets_member_settings=True,
    )
    return _parse(Workspace(source, parts=[part]), traits, environment, in_dfn, operand_kinds)


def _parse(
    workspace: Workspace,
    traits: Traits,
    environment: Environment | None = None,
    in_dfn: bool = False,
    operand_kinds: tuple[tree.Kind, ...] | None = None,
) -> Parsed:
    facts, parts = Facts(), workspace.parts
    # Without these, the first pass would read `f x←1` as assigning to both names.
    for space, name, meaning in () if traits.executed else definitions(workspace):
        facts.meanings[place_of(space)][name].add(meaning)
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
        nodes = tree.walk(*body)
        names.facts.referenced = {n.space for n in nodes if type(n) is tree.Reference}
        if names.facts == facts:
            break
        facts = names.facts
    findings = sorted(set(parser.findings), key=lambda each: (each.span, each.message))
    return Parsed(
        tree.Program(body, workspace.spaces, workspace.dialect),
        findings,
        parser.faults,
        parser.functions,
    )

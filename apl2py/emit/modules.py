"""Whole modules, and the functions that executed text becomes."""

from __future__ import annotations

import dataclasses
import itertools
from pathlib import PurePath

import libcst as cst

from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..analysis import Analysis
from ..analysis.script import When
from ..tree import MODULE
from . import definitions, statements, syntax
from .syntax import call_runtime
from .writer import SCOPE, SETTINGS, Block, Writer

RUN = "__run"


def _with_comment_as_doc(statement: tree.Statement) -> tree.Statement:
    """The comment after a one-line dfn describes it."""
    assignment = statement.value if isinstance(statement, tree.Evaluate) else None
    if isinstance(assignment, tree.Assign) and isinstance(
        definition := assignment.value, tree.Definition
    ):
        if statement.comment is not None and not definition.doc:
            described = dataclasses.replace(definition, doc=(statement.comment,))
            return tree.Evaluate(dataclasses.replace(assignment, value=described))
    return statement


def _script(writer: Writer) -> None:
    body, plan = writer.analysis.program.body, list(writer.analysis.plan)
    for at in reversed(range(len(body))):  # a comment stays with the statement below it
        if isinstance(body[at], tree.Remark):
            plan[at] = plan[at + 1] if at + 1 < len(body) else When.ALWAYS
    for when, group in itertools.groupby(zip(plan, body, strict=True), key=lambda pair: pair[0]):
        run = tuple(_with_comment_as_doc(statement) for _, statement in group)
        if when is When.ALWAYS:
            statements.block(writer, run)
            continue
        suite = statements.suite(writer, tuple(itertools.dropwhile(_is_blank, run))).suite()
        writer.block.remark(None)
        module_name = syntax.name("__name__")
        if when is When.AS_SCRIPT:
            writer.add(
                cst.If(syntax.compare(module_name, ("==", syntax.literal("__main__"))), suite)
            )
        else:
            writer.add(
                cst.With([cst.WithItem(call_runtime("quiet_on_import", module_name))], suite)
            )


def _is_blank(statement: tree.Statement) -> bool:
    return isinstance(statement, tree.Remark) and statement.comment is None


def _preamble(writer: Writer) -> None:
    analysis = writer.analysis
    if writer.uses_settings or analysis.scopes.reflecting:
        fixed = {
            setting.option: syntax.literal(value)
            for name, setting in SYSTEM_VARIABLES.items()
            if name != "⎕RL" and (value := writer.constant(name)) is not None
            if value != setting.default
        }
        varying = [
            SYSTEM_VARIABLES[name].option
            for name in SYSTEM_VARIABLES
            if name in analysis.settings.varying
        ]
        writer.add(
            syntax.assign(
                syntax.name(SETTINGS),
                call_runtime("Settings", *map(syntax.literal, varying), **fixed),
            )
        )
    if analysis.scopes.reflecting:
        writer.add(
            syntax.assign(
                syntax.name(SCOPE), call_runtime("Scope", syntax.call(syntax.name("globals")))
            )
        )
    seen_inside = {
        node.variable
        for owner in analysis.graph.definitions
        for node in analysis.graph.nodes[owner]
        if isinstance(node, tree.Name) and node.variable.owner == MODULE
    }
    set_here = {
        name.variable
        for node in analysis.graph.nodes[MODULE]
        if isinstance(node, tree.Assign | tree.For)
        for name in tree.assigned_names(node.target)
    }
    unset = {v for v in analysis.unset.variables if v.owner == MODULE} | (seen_inside - set_here)
    definitions.start_unset(writer, sorted(unset))


def module(analysis: Analysis) -> str:
    writer = Writer(analysis)
    _script(writer)
    body, writer.block = writer.block, Block(0)
    _preamble(writer)
    preamble, top = writer.block, Block(0)
    name = PurePath(analysis.program.file_name).name
    origin = "APL" if name.startswith("<") else name
    for block in preamble, body:
        if block.statements:
            top.remark(None)
        top.absorb(block)
    code = cst.Module(top.statements, footer=top.waiting).code
    header = syntax.source_of(syntax.docstring([f"Translated from {origin} by apl2py."], "")) + "\n"
    return header + ("\nimport aplrt as apl\n" if "apl." in code else "") + code


def executable(analysis: Analysis) -> str:
    """A function that runs the program, and returns the value of a lone expression."""
    writer, body = Writer(analysis), analysis.program.body
    if len(body) == 1 and isinstance(only := body[0], tree.Evaluate):
        is_definition = isinstance(only.value, tree.Assign) and tree.is_function(only.value)
        if not (is_definition or isinstance(only.value, tree.LineNumber)):
            body = (tree.Return(only.value),)
    with writer.new_block() as block:
        definitions.declarations(writer)
        statements.block(writer, body)
    parameters = syntax.parameters([SCOPE, definitions.DEFINE])
    return cst.Module([cst.FunctionDef(syntax.name(RUN), parameters, block.suite())]).code

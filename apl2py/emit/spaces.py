"""What every namespace and class needs besides its functions: settings, unset names, start-up."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence

import libcst as cst

from aplrt.naming import python_name
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..analysis.loading import Initialisation, assigned_by
from ..analysis.script import When
from ..spaces import Space
from ..tree import Variable
from . import access, classes, marks, statements, syntax
from .syntax import call_runtime
from .writer import Writer

INITIALISE = "apl_initialise"


def _with_comment_as_doc(statement: tree.Statement) -> tree.Statement:
    """The comment after a one-line dfn describes it."""
    assignment = statement.value if isinstance(statement, tree.Evaluate) else None
    if isinstance(assignment, tree.Assign) and isinstance(
        definition := assignment.value, tree.Definition
    ):
        if statement.comment is not None and not definition.doc:
            described = dataclasses.replace(definition, doc=(statement.comment,))
            return tree.Evaluate(
                dataclasses.replace(assignment, value=described), span=statement.span
            )
    return statement


def _is_blank(statement: tree.Statement) -> bool:
    return isinstance(statement, tree.Remark) and statement.comment is None


def write(writer: Writer, units: Sequence[tree.Statement]) -> None:
    """A space's statements, with those that an import must skip, or keep quiet, marked so."""
    plan = [writer.analysis.plan.get(unit, When.ALWAYS) for unit in units]
    for at in reversed(range(len(units))):  # a comment stays with the statement below it
        if isinstance(units[at], tree.Remark):
            plan[at] = plan[at + 1] if at + 1 < len(units) else When.ALWAYS
    for when, group in itertools.groupby(zip(plan, units, strict=True), key=lambda pair: pair[0]):
        run = [unit for _, unit in group]
        if when is When.ALWAYS:
            _write_each(writer, run, when)
            continue
        with writer.new_block() as body:
            _write_each(writer, list(itertools.dropwhile(_is_blank, run)), when)
        writer.block.remark(None)
        module_name = syntax.name("__name__")
        if when is When.AS_SCRIPT:
            is_main = syntax.compare(module_name, ("==", syntax.literal("__main__")))
            writer.add(cst.If(is_main, body.suite()))
        else:
            quiet = call_runtime("quiet_on_import", module_name)
            writer.add(cst.With([cst.WithItem(quiet)], body.suite()))


def _write_each(writer: Writer, units: list[tree.Statement], when: When) -> None:
    spaces = writer.analysis.graph.spaces
    for unit in units:
        if isinstance(unit, tree.Enclosed | tree.Declaration):
            _declare(writer, unit)
        elif isinstance(unit, Initialisation):
            start = syntax.attribute(access.space(writer, spaces[unit.space]), INITIALISE)
            writer.add(cst.Expr(syntax.call(start)))
        elif when is not When.AS_SCRIPT and writer.analysis.is_postponed(unit):
            _postponed(writer, unit)
        elif not classes.is_in_declaration(writer, unit):
            statements.block(writer, (_with_comment_as_doc(unit),))


def _declare(writer: Writer, unit: tree.Enclosed | tree.Declaration) -> None:
    start = len(writer.block.statements)
    if isinstance(unit, tree.Enclosed):
        classes.statement(writer, writer.analysis.graph.spaces[unit.space])
    else:
        classes.declaration(writer, unit)
    if writer.block.statements[start:] and unit.span != tree.NOWHERE:
        writer.block.put_above(start, marks.mark(unit.span.line))


def _postponed(writer: Writer, statement: tree.Statement) -> None:
    names = list({name.variable: name for name in assigned_by(statement)}.values())
    holder = writer.analysis.graph.spaces[names[0].variable.owner]
    spelled = python_name if holder is writer.module else str
    arrays, functions = (
        [syntax.literal(spelled(n.variable.name)) for n in names if tree.is_function(n) == wanted]
        for wanted in (False, True)
    )
    keywords = {"functions": syntax.tupled(functions)} if functions else {}
    context = call_runtime("postponed", access.storage(writer, holder), *arrays, **keywords)
    writer.add(cst.With([cst.WithItem(context)], statements.suite(writer, (statement,)).suite()))


def initialiser(writer: Writer, units: Sequence[tree.Statement], doc: str) -> cst.FunctionDef:
    spaces, open_body = writer.analysis.graph.spaces, writer.open_body
    own = [
        n.variable.name
        for u in units
        for n in assigned_by(u)
        if n.variable.owner == writer.module.id
    ]
    own += [spaces[unit.space].name for unit in units if isinstance(unit, tree.Enclosed)]
    writer.open_body = None
    with writer.new_block() as body:
        writer.add(syntax.docstring([doc], ""))
        if own:
            names = sorted(set(map(python_name, own)))
            writer.add(cst.Global([cst.NameItem(syntax.name(name)) for name in names]))
        write(writer, units)
    writer.open_body = open_body
    return cst.FunctionDef(syntax.name(INITIALISE), cst.Parameters(), body.suite())


def define_settings(writer: Writer, space: Space) -> None:
    """Its ``apl_settings``, if its own code or any other can ask for them."""
    analysis, settings = writer.analysis, writer.analysis.settings
    if space not in writer.with_settings and space.id not in analysis.scopes.escaping:
        return
    varying = [name for name in SYSTEM_VARIABLES if settings.varies(name, space.id)]
    values = {
        setting.option: syntax.literal(value)
        for name, setting in SYSTEM_VARIABLES.items()
        if setting.is_number
        if (value := (settings.initial if name in varying else settings.value)(name, space.id))
        != writer.default(name)
    }
    options = (syntax.literal(SYSTEM_VARIABLES[name].option) for name in varying)
    writer.add(
        syntax.assign(syntax.name(access.SETTINGS), call_runtime("Settings", *options, **values))
    )


def unset_variables(writer: Writer, space: Space) -> list[Variable]:
    """Those that must start as `None`."""
    graph = writer.analysis.graph
    set_here = {name.variable for each in graph.bodies[space.id] for name in assigned_by(each)}
    unset = writer.analysis.unset.variables | (writer.analysis.scopes.used_outside - set_here)
    loading = writer.analysis.loading
    if loading.layouts[space.id].is_deferred and space.id != tree.MODULE:
        unset |= loading.set_late(space)
    return sorted(v for v in unset if v.owner == space.id and v.name not in space.children)

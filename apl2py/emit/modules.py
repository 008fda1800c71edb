"""Whole modules, and the functions that executed text becomes."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import libcst as cst

from aplrt.naming import python_name

from .. import tree
from ..analysis import Analysis
from ..spaces import Form, Space
from ..tree import MODULE
from . import access, definitions, marks, plain, spaces, statements, syntax
from .syntax import call_runtime
from .writer import Block, Writer

RUN = "__run"
VENDORED = "apl_runtime"


def package_path(module: Space) -> list[str]:
    """The Python names that lead from the top of the package to a module."""
    inner = [each for each in module.outwards() if each.form is Form.MODULE and each.id != MODULE]
    return [python_name(each.name) for each in reversed(inner)]


def is_package(module: Space) -> bool:
    return module.id == MODULE or any(each.form is Form.MODULE for each in module.children.values())


def _relative(module: Space, package: list[str]) -> str:
    """How a module spells a package in a relative import."""
    own = package_path(module)[: None if is_package(module) else -1]
    shared = next(
        (n for n, pair in enumerate(zip(own, package, strict=False)) if pair[0] != pair[1]),
        min(len(own), len(package)),
    )
    return "." * (1 + len(own) - shared) + ".".join(package[shared:])


def _imports(writer: Writer, modules: list[Space]) -> Iterator[str]:
    for module in modules:
        *package, name = package_path(module) or [""]
        alias, origin = writer.aliases[module], _relative(writer.module, package)
        if module.id == MODULE:
            yield f'{alias} = apl.package("{origin}", __package__)'
        else:  # `name as name` tells linters that an unused submodule is imported on purpose
            is_plain = alias == name and module in writer.modules_used
            yield f"from {origin} import {name}" + ("" if is_plain else f" as {alias}")


def _preamble(writer: Writer) -> None:
    module, scopes = writer.module, writer.analysis.scopes
    spaces.define_settings(writer, module)
    top = writer.analysis.graph.spaces[MODULE]
    is_root = module is top and top.parent is None
    is_reached = module.id in scopes.escaping and not is_root
    if writer.uses_scope or is_reached or (is_root and writer.is_in_package and scopes.escaping):
        names = syntax.call(syntax.name("globals"))
        path = module.path.removeprefix(top.path).removeprefix(".")
        keywords = {"top": syntax.literal(top.name)} if top.parent else {}
        scope = call_runtime(
            "module_scope", names, *[syntax.literal(path)] * bool(path), **keywords
        )
        writer.add(
            syntax.assign(
                syntax.name(access.SCOPE), call_runtime("Scope", names) if is_root else scope
            )
        )
    definitions.start_unset(writer, spaces.unset_variables(writer, module))


def _body(writer: Writer) -> None:
    loading, module = writer.analysis.loading, writer.module
    layout = loading.layouts[module.id]
    spaces.write(writer, layout.early)
    if module.id != MODULE and layout.is_deferred:
        doc = "The statements that need other modules. The package runs them once all are imported."
        return writer.add(spaces.initialiser(writer, layout.late, doc))
    for each in loading.deferred if module.id == MODULE else [module]:
        writer.block.remark(None)
        if each is module:
            spaces.write(writer, layout.late)
        else:
            start = syntax.attribute(access.space(writer, each), spaces.INITIALISE)
            writer.add(cst.Expr(syntax.call(start)))


def module(
    analysis: Analysis, space: Space, in_package: bool = False, is_vendored: bool = False
) -> marks.Draft:
    imported = analysis.loading.layouts[space.id].imports
    if space.id == MODULE:
        imported = list(dict.fromkeys([*imported, *analysis.loading.deferred]))
        imported.remove(space)
    writer = Writer(analysis, space, imported, in_package)
    _body(writer)
    body, writer.block = writer.block, Block(0)
    _preamble(writer)
    preamble, top = writer.block, Block(0)
    for block in preamble, body:
        if block.statements:
            top.remark(None)
        top.absorb(block)
    # An import of the top is a call, so it goes after the others.
    lines = sorted(_imports(writer, imported), key=lambda line: not line.startswith("from"))
    code = "".join(f"{line}\n" for line in [""] * bool(lines) + lines)
    code += cst.Module(top.statements, footer=top.waiting).code
    header = _heading(space)
    runtime = _runtime_import(analysis, _relative(space, []) if is_vendored else None)
    libraries = [line for name, line in plain.IMPORTS.items() if name in writer.libraries]
    header += "".join(f"\n{line}" for line in libraries).replace(
        "math\n", "math\n\n"
    ) + "\n" * bool(libraries)
    needs_runtime = "apl." in code or (in_package and analysis.scopes.escaping)
    return marks.draft(header + (f"\n{runtime} as apl\n" if needs_runtime else "") + code)


def _runtime_import(analysis: Analysis, package: str | None) -> str:
    """`package` is the one that has a copy of the runtime, if any does."""
    if (dialect := analysis.program.dialect) == "dyalog":
        return f"from {package} import {VENDORED}" if package else "import aplrt"
    return f"from {package}{VENDORED} import {dialect}" if package else f"import aplrt.{dialect}"


def body_of(analysis: Analysis) -> str:
    """The statements of a program that is one module, in the order that its front end gave."""
    space = analysis.graph.spaces[MODULE]
    writer, unset = Writer(analysis, space), analysis.unset.variables
    definitions.start_unset(writer, sorted(each for each in unset if each.owner == MODULE))
    writer.block.remark(None)
    spaces.write(writer, analysis.program.body)
    return cst.Module(writer.block.statements, footer=writer.block.waiting).code


def aplus_module(analysis: Analysis, top: Space, is_vendored: bool) -> marks.Draft:
    runtime = _runtime_import(analysis, "." if is_vendored else None)
    code = body_of(analysis)
    return marks.draft(_heading(top, "A+") + f"\n{runtime} as apl\n" * ("apl." in code) + code)


def _heading(space: Space, language: str = "APL") -> str:
    doc = syntax.docstring([f"Translated from {_origin(space) or language} by apl2py."], "")
    return syntax.source_of(doc) + "\n"


def _origin(space: Space) -> str:
    name = (
        Path(space.origin).resolve().name
        if space.origin in (".", "..")
        else Path(space.origin).name
    )
    return "" if name.startswith("<") else name


def executable(analysis: Analysis) -> str:
    """A function that runs the program, and returns the value of a lone expression."""
    writer, body = Writer(analysis, analysis.graph.spaces[MODULE]), analysis.program.body
    if len(body) == 1 and isinstance(only := body[0], tree.Evaluate):
        is_definition = isinstance(only.value, tree.Assign) and tree.is_function(only.value)
        if not (is_definition or isinstance(only.value, tree.LineNumber)):
            body = (tree.Return(only.value),)
    with writer.new_block() as block:
        definitions.declarations(writer)
        statements.block(writer, body)
    parameters = syntax.parameters([access.SCOPE, definitions.DEFINE])
    return cst.Module([cst.FunctionDef(syntax.name(RUN), parameters, block.suite())]).code

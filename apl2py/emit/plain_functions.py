"""A declared function's heading and calls, in plain NumPy code."""

from __future__ import annotations

import re

import libcst as cst

from aplrt.specialising import STEPS

from .. import tree
from ..analysis.givens import arguments_of, default_left
from ..analysis.types import fits
from ..typed.rules import converted
from ..typed.signatures import Type
from . import syntax
from .plain import filled, may_be_numpys
from .syntax import Code
from .writer import Writer

_RUNTIME_STEP = re.compile(rf"apl\.({'|'.join(STEPS)})\(")


def checked(writer: Writer, function: tree.Expression, code: Code) -> Code:
    """A declared function, for a caller whose arguments are not proved to fit."""
    types = writer.analysis.types
    if (callee := types.callee(function)) is None:
        return code
    spelled = (syntax.literal(str(each)) for each in types.declared[callee.id])
    return syntax.call_runtime("declared", code, *spelled)


def passed(writer: Writer, call: tree.Apply, given: list[Code]) -> list[Code]:
    """The arguments of a declared function, which are known to fit, in the form that suits it."""
    types, recursion = writer.analysis.types, writer.analysis.recursion
    definition, arguments = types.callee(call.function), []
    assert definition is not None
    recurses = definition.id in recursion.counted | recursion.loops
    if writer.analysis.uses_jit and not call.left and (default := default_left(definition)):
        given = [syntax.literal(default.value), *given]  # Numba calls the function unwrapped
    for side, code, parameter, declared in zip(
        arguments_of(call, definition)[-len(given) :],
        given,
        definition.parameters[-len(given) :],
        types.declared[definition.id][-len(given) :],
        strict=True,
    ):
        found = writer.type_of(side) or declared
        template = "Y" if fits(found, declared) else converted(declared.item, "Y", found)
        if parameter in types.facts.unpacked and isinstance(side, tree.Strand) and template == "Y":
            template = "Y" if may_be_numpys(writer, side, Type(found.item)) else "tuple(Y)"
            template = template if isinstance(code, cst.Call) else "Y"
        elif recurses and template == "Y" and may_be_numpys(writer, side, found):
            template = f"{found.item}(Y)"
        arguments.append(filled(writer, template, Y=code))
    return arguments


def unchecked_call(writer: Writer, call: tree.Apply, callee: Code, given: list[Code]) -> Code:
    """`callee` is from `checked`, which these arguments do not need."""
    assert isinstance(callee, cst.Call)
    return syntax.call(callee.args[0].value, *passed(writer, call, given))


def is_all_plain(writer: Writer, definition: tree.Definition, body: cst.BaseSuite) -> bool:
    """Whether it is declared, and left the runtime no arithmetic to be specialised."""
    if definition.id not in writer.analysis.types.declared:
        return False
    return writer.analysis.uses_jit or not _RUNTIME_STEP.search(cst.Module([]).code_for_node(body))


def _annotation(writer: Writer, of: Type) -> cst.Annotation:
    return cst.Annotation(filled(writer, of.annotation))


def annotated(
    writer: Writer, definition: tree.Definition, written: cst.FunctionDef
) -> cst.FunctionDef:
    types = writer.analysis.types
    if definition.id not in types.declared:
        return written
    parameters = []
    for each, variable, of in zip(
        written.params.params, definition.parameters, types.declared[definition.id], strict=True
    ):
        text = of.annotation + f" | tuple[{of.item}, ...]" * (variable in types.facts.unpacked)
        text += " | None" * (variable == definition.left and definition.left_is_optional)
        parameters.append(each.with_changes(annotation=cst.Annotation(filled(writer, text))))
    result = types.results[definition.id]
    return written.with_changes(
        params=cst.Parameters(parameters), returns=result and _annotation(writer, result)
    )


def prologue(writer: Writer, definition: tree.Definition) -> None:
    types = writer.analysis.types
    for variable in definition.parameters:
        if variable in types.mutated:
            name = writer.variable(variable)
            is_real = getattr(types.variables[variable], "item", "") == "float"
            copy = filled(writer, "Y.astype(np.float64)" if is_real else "Y.copy()", Y=name)
            writer.add(syntax.assign(name, copy))
    # A type checker would take ``total = 0`` to mean an integer.
    for variable in sorted(types.widened - set(definition.parameters)):
        if variable.owner == definition.id and (found := types.variables[variable]):
            target = syntax.name(writer.identifier(variable))
            writer.add(cst.AnnAssign(target, _annotation(writer, found)))

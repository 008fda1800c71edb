"""Expressions that give arrays, evaluated in APL's order."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import libcst as cst

import aplrt
from aplrt.catalogue import CONSTANTS, NILADIC_FUNCTIONS, load
from aplrt.naming import python_name

from .. import tree
from ..analysis.effects import Footprint
from ..analysis.results import Outcome
from . import access, assignments, calls, conditions, functions, general, idioms, plain, syntax
from .syntax import Code, call_runtime
from .writer import Computed, Writer

# Even executed text is cut into steps at this depth, far inside what Python's parser allows.
_MAX_DEPTH = 24
_PARTS: dict[tuple[bool, ...], str] = {(False, True): "row", (True, False): "column"}


def hint_for(node: tree.Expression) -> str:
    """A name for a value that has to be held; none if its Python will suggest a better one."""
    if isinstance(node, tree.Index):
        name = node.array.variable.name if isinstance(node.array, tree.Name) else ""
        elided = tuple(each is None for each in node.subscripts)
        part = _PARTS.get(elided, "item")
        return f"{name}_{part}" if name.isidentifier() else part
    if isinstance(node, tree.Apply) and isinstance(node.function, tree.Name):
        if node.function.variable.name.isidentifier():
            return f"{node.function.variable.name}_result"
        if node.function.variable.name in ("⍺⍺", "⍵⍵"):
            return "result"
    if isinstance(node, tree.Name) and node.variable.name.isidentifier():
        return f"old_{node.variable.name}"
    return "function" if tree.is_function(node) else ""


def value(writer: Writer, node: tree.Expression, for_primitive: bool = False) -> Code:
    """The value in normal form.

    A primitive checks and converts its own arguments, so it can be given a list, or `None`.
    """
    if tree.is_function(node):
        return functions.function(writer, node)
    if (
        writer.depth >= _MAX_DEPTH
        and not writer.in_formula
        and isinstance(node, tree.Apply | tree.Strand | tree.Index | tree.Call)
    ):
        depth, writer.depth = writer.depth, 0
        code = writer.save(value(writer, node), hint_for(node))
        writer.depth = depth
        return code
    writer.depth += 1
    code = unchecked(writer, node, for_primitive)
    writer.depth -= 1
    if isinstance(node, tree.Name):
        variable = node.variable
        is_stranger = variable.owner <= tree.MODULE
        if writer.analysis.unset.may_be_unset(node) and (is_stranger or not for_primitive):
            return call_runtime("value_of", code, syntax.literal(variable.name))
    elif isinstance(node, tree.Apply | tree.Deferred | tree.Inside):
        results = writer.analysis.results
        outcome = results.of(node)
        may_lack = Outcome.NOTHING in outcome and not for_primitive
        if may_lack or (Outcome.SHY in outcome and results.tracks_shyness):
            return call_runtime("value_of", code)
    return code


def unchecked(writer: Writer, node: tree.Expression, for_primitive: bool = False) -> Code:
    """The value, or `None` if there is none; a shy result stays shy."""
    is_list = for_primitive and isinstance(node, tree.Literal)
    if not is_list and (code := plain.expression(writer, node)):
        return code
    match node:
        case Computed(code=code):
            return code
        case tree.Literal(value=tuple() as numbers):
            items = map(syntax.literal, numbers)
            return syntax.listed(items) if for_primitive else call_runtime("vector", *items)
        case tree.Literal():
            return syntax.literal(node.value)
        case tree.Name() if not tree.is_function(node):
            return writer.variable(node.variable, node.route)
        case tree.Reference():
            return access.reference(writer, writer.analysis.graph.spaces[node.space], for_primitive)
        case tree.Apply():
            return calls.apply(writer, node)
        case tree.Assign() if not tree.is_function(node):
            return assignments.passed_through(writer, node)
        case tree.Strand():
            return call_runtime("vector", *items_of(writer, node, for_primitive=True))
        case tree.Index() if indexed := indexed_property(writer, node.array):
            subscripts = in_order(writer, node.subscripts[::-1], True)
            return writer.call(aplrt.index_member, *indexed, *subscripts[::-1])
        case tree.Index() if idiom := idioms.recognised(writer, node):
            return idiom
        case tree.Index():
            given = [*idioms.subscripts(writer, node), node.array]
            *subscripts, array = in_order(writer, given, True)
            return writer.call(aplrt.index, array, *subscripts[::-1])
        case _:
            return _rarer(writer, node)


def indexed_property(writer: Writer, node: tree.Expression) -> list[Code] | None:
    """The holder and the name of what may be a numbered or keyed property."""
    analysis = writer.analysis
    if isinstance(node, tree.Member) and isinstance(node.name, str):
        if analysis.is_open or node.name in analysis.methods.indexed:
            return [value(writer, node.reference, for_primitive=True), syntax.literal(node.name)]
    elif isinstance(node, tree.Name) and node.variable.is_global:
        member = analysis.graph.spaces[node.variable.owner].members.get(node.variable.name)
        if member is not None and member.is_indexed:
            return [access.scope(writer), syntax.literal(node.variable.name)]
    return None


def _rarer(writer: Writer, node: tree.Expression) -> Code:
    match node:
        case tree.System(name=name) if name in CONSTANTS:
            return syntax.runtime(CONSTANTS[name])
        case tree.System(name=name) if name in NILADIC_FUNCTIONS:
            writer.note_line(node, node.span)
            return writer.call(load(str(NILADIC_FUNCTIONS[name].monadic)))
        case tree.System(name=name):
            return writer.setting(name)
        case tree.Stack():
            return call_runtime("stack", *in_order(writer, node.cells, True))
        case tree.Hole():
            assert writer.hole is not None
            return writer.hole
        case tree.Member(name=str(name), reference=tree.System(name="⎕DMX")) if name.isalpha():
            return syntax.attribute(value(writer, node.reference), python_name(name))
        case tree.Member():
            reference = value(writer, node.reference, for_primitive=True)
            return call_runtime("member_of", reference, syntax.literal(node.name))
        case tree.Inside(kind=tree.Kind.ARRAY):
            reference = value(writer, node.reference)
            return writer.call(aplrt.execute_in, reference, syntax.literal(node.text))
        case tree.NamespaceOf():
            return writer.call(aplrt.resolve, value(writer, node.value))
        case tree.NewNamespace():
            pairs = zip(
                map(syntax.literal, node.names), in_order(writer, node.values, True), strict=True
            )
            members = [cst.Dict([cst.DictElement(*pair) for pair in pairs])] if node.names else []
            if writer.space.parent is None and not (
                writer.analysis.scopes.escaping or writer.analysis.is_live
            ):
                return call_runtime("namespace", *members)
            return call_runtime("namespace", *members, scope=access.scope(writer))
        case tree.Within():
            reference = value(writer, node.reference, for_primitive=True)
            return call_runtime("within", reference, of_hole(writer, node.expression, "space"))
        case tree.NameClass():
            return call_runtime("class_of", writer.variable(node.name.variable))
        case tree.LineNumber(executes=True):
            writer.note_line(node, node.span)
            return writer.call(aplrt.execute_line, value(writer, node.lines, True))
        case tree.LineNumber():
            return call_runtime("branch_target", value(writer, node.lines, True))
        case tree.Deferred():
            writer.note_line(node, node.span)
            return writer.call(aplrt.late_statement, syntax.literal(node.text))
        case tree.RuntimeCall():
            return call_runtime(node.name, *in_order(writer, node.arguments, True))
        case tree.BaseConstruction():
            argument = [value(writer, node.argument)] if node.argument else []
            own_class = access.space(writer, writer.space)
            return call_runtime("construct_base", syntax.name("self"), own_class, *argument)
        case tree.Failure():
            for line in textwrap.dedent(node.text).splitlines():
                writer.block.remark(f" APL: {line}")
            return call_runtime("fail", syntax.literal(node.number), syntax.literal(node.message))
        case tree.Choice():
            return conditions.chosen(writer, node)
    return general.expression(writer, node) or functions.function(writer, node)


def items_of(writer: Writer, strand: tree.Strand, for_primitive: bool = False) -> list[Code]:
    step = 1 if strand.from_left else -1
    return in_order(writer, strand.items[::step], for_primitive)[::step]


def of_hole(writer: Writer, node: tree.Expression, hint: str) -> Code:
    """A Python function that evaluates an expression with its argument in the hole."""
    parameter, outer = writer.fresh(hint), writer.hole
    writer.hole = syntax.name(parameter)
    with writer.new_block() as body:
        result = value(writer, node)
    writer.hole = outer
    if not body.statements:
        return syntax.lambda_([parameter], result)
    body.add(cst.Return(result))
    name = syntax.name(writer.fresh("select"))
    writer.add(cst.FunctionDef(name, syntax.parameters([parameter]), body.suite()))
    return name


def _measured(writer: Writer, node: tree.Expression) -> tree.Expression:
    """The name in ``⍴v`` or ``≢v``, which cannot fail and so is as steady as that is."""
    match node:
        case tree.Apply(tree.Primitive("⍴" | "≢"), None, tree.Name() as name):
            return node if writer.analysis.unset.may_be_unset(name) else name
    return node


def held(writer: Writer, node: tree.Expression) -> Computed:
    """Evaluated now, so that it can be used more than once."""
    code = value(writer, node)
    return Computed(code if syntax.is_simple(code) else writer.save(code, hint_for(node)))


def in_order(
    writer: Writer,
    nodes: Sequence[tree.Expression | None],
    for_primitive: bool = False,
    then: tree.Expression | None = None,
) -> list[Code]:
    """Values that APL evaluates in this order, whatever order Python would take.

    One is held in a variable if what comes later could change it, or could see its effects.
    `then` is something else that is evaluated after them. A missing node gives ``...``.
    """
    effects = writer.analysis.effects
    later = [Footprint() if then is None else effects.footprint(then)]
    for node in reversed(nodes[1:]):
        later.append(later[-1] if node is None else later[-1] | effects.footprint(node))
    codes: list[Code] = []
    for at, node in enumerate(nodes):
        if node is None:
            codes.append(cst.Ellipsis())
            continue
        code, after = value(writer, node, for_primitive), later[-1 - at]
        # What remains of a plain assignment is its name.
        remainder = assignments.remainder(node)
        acts = Footprint(acts=effects.footprint(remainder).acts)
        is_seen = acts and not all(
            effects.is_steady(each, acts) for each in (*nodes[at + 1 :], then) if each
        )
        is_held = not isinstance(remainder, tree.Name) and writer.is_temporary(code)
        if (is_seen or not effects.is_steady(_measured(writer, remainder), after)) and not is_held:
            code = writer.save(code, hint_for(node))
        codes.append(code)
    return codes

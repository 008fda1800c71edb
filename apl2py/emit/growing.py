"""Arrays that a loop changes or extends, written so that the time stays linear."""

from __future__ import annotations

import contextlib
import dataclasses
from collections import Counter
from collections.abc import Iterator

import libcst as cst

from .. import tree
from ..analysis.givens import appended, substitution
from ..spaces import Role
from ..tree import CALLER, Variable
from ..typed.rules import dtype
from ..typed.signatures import Type
from . import arrays, assignments, plain, plain_items, syntax
from .syntax import Code
from .writer import Writer

_APPENDERS = {",": "append", "⍪": "append_rows"}


def _is_plain_variable(writer: Writer, name: tree.Expression) -> bool:
    """A class's member may be a property, which does not hold the array that it gives."""
    if not isinstance(name, tree.Name):
        return False
    graph, owner = writer.analysis.graph, name.variable.owner
    if owner == CALLER or not writer.analysis.scopes.is_global(name.variable):
        return True
    home = graph.spaces[graph.home(owner)]
    member = home.members.get(name.variable.name)
    return not home.is_class or (member is not None and member.role is Role.FIELD)


def may_reuse(writer: Writer, name: tree.Expression) -> bool:
    """Whether ``name = apl.update(name, …)`` may change the array in place."""
    if not (isinstance(name, tree.Name) and _is_plain_variable(writer, name)):
        return False
    # An interpreter need not count a parameter's reference, so that must be copied first.
    definition = writer.analysis.graph.definitions.get(name.variable.owner)
    is_parameter = definition is not None and name.variable in definition.parameters
    return not is_parameter or name.variable in writer.own_copies | writer.analysis.scopes.shared


def _is_changed_often(writer: Writer, name: tree.Expression) -> bool:
    """A local is so only in a loop, but a global may be in a function that is called from one."""
    if not (isinstance(name, tree.Name) and may_reuse(writer, name)) or writer.is_typed:
        return False
    is_repeated = writer.loop_depth or name.variable.owner not in (writer.owner, CALLER)
    return bool(is_repeated) and writer.analysis.program.dialect == "dyalog"


def selected_cells(writer: Writer, node: tree.Assign) -> tree.Expression | None:
    """The I of a repeated ``(I⌷A)←Y``."""
    match node.target:
        case tree.Selection(name, tree.Apply(tree.Primitive("⌷"), cells, tree.Hole())):
            return cells if node.modifier is None and _is_changed_often(writer, name) else None
    return None


def substituted(writer: Writer, node: tree.Assign) -> tuple[tree.Expression, ...]:
    """The Y and I of a repeated ``A←Y@I⊢A``."""
    operands = substitution(node)
    is_plain = operands and not writer.analysis.effects.footprint(node.value)
    return operands if is_plain and _is_changed_often(writer, node.target) else ()


def copy_parameters(writer: Writer, definition: tree.Definition) -> None:
    """Those that a loop changes by index."""
    nodes = writer.analysis.graph.nodes[definition.id]
    loops = (each for each in nodes if isinstance(each, tree.Loop | tree.For | tree.Dispatch))
    changed = {
        name.variable
        for node in tree.walk(*loops, into_definitions=False)
        if isinstance(node, tree.Assign)
        if isinstance(node.target, tree.Index | tree.Selection) or substitution(node)
        for name in tree.assigned_names(node.target)
    }
    for variable in definition.parameters:
        if variable in changed - writer.analysis.scopes.shared - writer.analysis.types.mutated:
            name = writer.variable(variable)
            writer.add(syntax.assign(name, syntax.call_runtime("copy", name)))
            writer.own_copies.add(variable)


def _without_first_axis(writer: Writer, node: tree.Assign) -> tree.Assign:
    """``x←x,[1]y`` as ``x←x⍪y``."""
    match node.value:
        case tree.Apply(tree.WithAxis(tree.Primitive(","), tree.Literal(int(axis)))) as joined:
            if axis == writer.constant("⎕IO") and not writer.is_typed:
                stacked = dataclasses.replace(joined, function=tree.Primitive("⍪"))
                return dataclasses.replace(node, value=stacked)
    return node


def _is_written_out(code: Code) -> bool:
    match code:
        case cst.Call(args=[cst.Arg(cst.List())]):
            return syntax.source_of(code.func) == "np.array"
    return False


def appending(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    if (found := appended(node) or appended(_without_first_axis(writer, node))) is None:
        return None
    name, symbol, piece = found
    whole, part = writer.type_of(name), writer.type_of(piece)
    items = writer.listed.get(name.variable) or writer.gathered.get(name.variable)
    if items and whole and whole.rank == 1 and (few := plain_items.as_items(writer, piece, whole)):
        added = syntax.tupled(arrays.value(writer, each) for each in few)
        return cst.Expr(syntax.call(syntax.attribute(items, "extend"), added))
    if name.variable in writer.listed and whole:
        item = plain.widened(writer, piece, Type(whole.item))
        return cst.Expr(syntax.call(syntax.attribute(writer.listed[name.variable], "append"), item))
    if name.variable in writer.gathered:
        is_spread = whole and part and whole.rank == part.rank == 1
        method = syntax.attribute(
            writer.gathered[name.variable], "extend" if is_spread else "append"
        )
        code = arrays.value(writer, piece)
        code = plain.items(writer, code) if is_spread else code
        if name.variable in writer.gathered_rows:
            code = plain.filled(writer, "tuple(Y)", Y=code) if _is_written_out(code) else code
        return cst.Expr(syntax.call(method, code))
    # A local grows only in a loop, but a global may in a function that is called from one.
    is_repeated = writer.loop_depth or name.variable.owner != writer.owner
    is_widened = whole and part and part.item not in (whole.item, "bool")
    if (
        not is_repeated
        or is_widened
        or (name.variable.owner == CALLER and writer.owner > 0 and not node.modifier)
    ):
        return None
    code = _extended(writer, name, symbol, piece)
    return syntax.assign(assignments.place(writer, name, modifies=node.modifier is not None), code)


def _extended(writer: Writer, name: tree.Name, symbol: str, piece: tree.Expression) -> Code:
    given = arrays.in_order(writer, [piece, name], for_primitive=True)
    return syntax.call_runtime(_APPENDERS[symbol], *given[::-1])


def extending_member(writer: Writer, node: tree.Assign) -> tree.Expression:
    """The value in ``ns.x←ns.x,y``, written as an append."""
    match node:
        case tree.Assign(
            tree.Member(name=name),
            tree.Apply(tree.Primitive("," | "⍪" as symbol), tree.Member() as old, piece),
        ) if (
            old.name == name and piece and not writer.analysis.effects.footprint(node.value)
        ):
            return tree.RuntimeCall(_APPENDERS[symbol], (old, piece))
    return node.value


def accumulating(writer: Writer, call: tree.Apply) -> tree.Apply:
    """A tail call, with ``⍺,y`` as its left argument written as an append."""
    match call.left:
        case tree.Apply(
            tree.Primitive("," | "⍪" as symbol), tree.Name() as name, tree.Expression() as piece
        ):
            whole, part = writer.type_of(name), writer.type_of(piece)
            keeps_type = not whole or (part and part.item == whole.item and whole.rank == 1)
            is_fit = keeps_type and not (writer.is_typed and writer.analysis.uses_jit)
            if (
                name.variable.name == "⍺"
                and is_fit
                and not writer.analysis.effects.footprint(call.left)
            ):
                return dataclasses.replace(
                    call, left=tree.RuntimeCall(_APPENDERS[symbol], (name, piece))
                )
    return call


def _only_extended(
    writer: Writer, loop: tree.Loop | tree.For
) -> dict[Variable, tuple[tree.Name, str]]:
    analysis, nodes = writer.analysis, writer.analysis.graph.nodes[writer.owner]
    if writer.owner not in analysis.graph.definitions:
        return {}
    appends = [
        (node.value, found)
        for node in tree.walk(loop, into_definitions=False)
        if isinstance(node, tree.Evaluate) and isinstance(node.value, tree.Assign)
        if (found := appended(node.value))
    ]
    if not appends or any(isinstance(each, tree.Try) for each in nodes):
        return {}
    inner = (each for each in nodes if isinstance(each, tree.Definition))
    spare = Counter(n.variable for n in tree.walk(loop, *inner) if isinstance(n, tree.Name))
    chosen: dict[Variable, tuple[tree.Name, str]] = {}
    for assignment, (name, symbol, piece) in appends:
        whole, part = writer.type_of(name), writer.type_of(piece)
        fits = (
            not whole
            or whole.rank == 1
            or (symbol == "⍪" and whole.rank == 2 and part and part.rank)
        )
        if fits and chosen.setdefault(name.variable, (name, symbol))[1] == symbol:
            spare[name.variable] -= 1 if assignment.modifier else 2
    return {
        variable: each
        for variable, each in chosen.items()
        if not spare[variable]
        and variable.owner == writer.owner
        and analysis.scopes.is_private(variable)
        if variable not in writer.gathered | writer.listed
        and variable not in analysis.unset.variables
    }


def _joined(writer: Writer, name: tree.Name, symbol: str, pieces: Code) -> Code:
    array = writer.variable(name.variable)
    if (whole := writer.type_of(name)) is None:
        if symbol == ",":
            return syntax.call_runtime("extend", array, pieces)
        return cst.Call(
            syntax.runtime(_APPENDERS[symbol]), [cst.Arg(array), cst.Arg(pieces, star="*")]
        )
    vector = f"np.concatenate((X, np.array(Y, {dtype(whole.item)})))"
    matrix = "np.vstack((X, *Y))"
    if name.variable in writer.gathered_rows:
        matrix = f"np.vstack((X, np.array(Y, {dtype(whole.item)}))) if Y else X"
    return plain.filled(writer, matrix if whole.rank == 2 else vector, X=array, Y=pieces)


def _takes_only_rows(writer: Writer, loop: tree.Statement, name: tree.Name) -> bool:
    found = filter(None, map(appended, tree.walk(loop)))
    pieces = (writer.type_of(piece) for each, _, piece in found if each.variable == name.variable)
    is_matrix = getattr(writer.type_of(name), "rank", 0) == 2
    return is_matrix and all(each and each.rank == 1 for each in pieces)


@contextlib.contextmanager
def in_loop(writer: Writer, loop: tree.Loop | tree.For) -> Iterator[None]:
    """What the loop only adds to an array is gathered in a list, and joined after it."""
    own = _only_extended(writer, loop)
    for variable, (name, symbol) in own.items():
        pieces = syntax.name(writer.fresh("new_rows" if symbol == "⍪" else "new_items"))
        whole, empty = writer.type_of(name), syntax.listed([])
        if whole and whole.rank == 1 and writer.is_free("list"):
            writer.add(
                cst.AnnAssign(
                    pieces, cst.Annotation(plain.filled(writer, f"list[{whole.item}]")), empty
                )
            )
        else:
            writer.add(syntax.assign(pieces, empty))
        writer.gathered[variable] = pieces
        writer.gathered_rows |= {variable} if _takes_only_rows(writer, loop, name) else set()
    writer.loop_depth += 1
    yield
    writer.loop_depth -= 1
    for variable, (name, symbol) in own.items():
        joined = _joined(writer, name, symbol, writer.gathered.pop(variable))
        writer.add(syntax.assign(writer.variable(variable), joined))
        writer.gathered_rows.discard(variable)

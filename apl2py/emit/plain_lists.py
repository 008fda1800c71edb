"""In plain NumPy code, an array that a loop handles an item at a time is a list for that loop."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

import libcst as cst

from .. import tree
from ..analysis.givens import Way, appended, changed_in, givens, new_value
from ..tree import Variable
from ..typed.rules import dtype
from ..typed.signatures import Type
from . import list_uses, plain, syntax
from .writer import Writer

_SMALL_TABLE = 256


def end_changed(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    if not (found := list_uses.at_an_end(writer, node)) or found[0].variable not in writer.listed:
        return None
    (vector, change), items = found, writer.listed[found[0].variable]
    if isinstance(change, int):
        part = plain.filled(writer, f"Y[{change}:]" if change < 0 else f"Y[:{change}]", Y=items)
        return cst.Del(part)  # type: ignore[arg-type]
    item = plain.widened(writer, change, Type(getattr(writer.type_of(vector), "item", "")))
    return cst.Expr(plain.filled(writer, "Y.insert(0, X)", X=item, Y=items))


def _stepped(nodes: list[tree.Node]) -> set[Variable]:
    """The variables that go up by 1."""
    values = (new_value(each) for each in nodes if isinstance(each, tree.Assign))
    found = set[Variable]()
    for value in values:
        match value:
            case tree.Apply(tree.Primitive("+"), tree.Name(variable), tree.Literal(1)):
                found.add(variable)
    return found


def _near(subscript: tree.Expression | None) -> Variable | None:
    """The variable in ``i``, ``i+1`` or ``i-1``."""
    match subscript:
        case tree.Apply(tree.Primitive("+" | "-"), tree.Name(variable), tree.Literal()):
            return variable
    return getattr(subscript, "variable", None)


def _alongside(nodes: list[tree.Node], everywhere: list[tree.Node]) -> Iterator[Variable]:
    """The likes of `b`, in ``:For i :In ⍳≢a ⋄ b[i]``."""

    def measures(node: tree.Node) -> bool:
        parts = tree.walk(node)
        return any(
            tree.is_primitive(n, "≢", "⍴") or getattr(n, "variable", 0) in sizes for n in parts
        )

    sizes = set[Variable]()
    for node in everywhere:
        if isinstance(node, tree.Assign) and measures(node.value):
            sizes.update(each.variable for each in tree.assigned_names(node.target))
    loops = (each for each in nodes if isinstance(each, tree.For) and measures(each.source))
    counters = {getattr(loop.target, "variable", None) for loop in loops}
    tests = (each.test for each in nodes if isinstance(each, tree.Loop) and each.test)
    tested = tree.walk(*filter(measures, tests))
    counters |= {getattr(each, "variable", None) for each in tested} & _stepped(nodes)
    for node in nodes:
        match node:
            case tree.Index(tree.Name(variable), subscripts):
                if all(_near(each) in counters - {None} for each in subscripts):
                    yield variable


def _is_small_constant(writer: Writer, variable: Variable) -> bool:
    size = math.prod(writer.analysis.types.facts.shapes.get(variable, [math.inf]))
    return (
        size <= _SMALL_TABLE and variable.owner == writer.module.id and not writer.analysis.uses_jit
    )


def _chosen(writer: Writer, loop: tree.Loop | tree.For) -> Iterator[tuple[Variable, Type, bool]]:
    """Each variable with its type, and whether the loop changes it."""
    analysis, nodes = writer.analysis, list(tree.walk(loop))
    own = analysis.graph.nodes[writer.owner]
    if any(isinstance(each, tree.Try | tree.Definition) for each in own):
        return
    names = [each for each in nodes if isinstance(each, tree.Name)]
    served = set(list_uses.by_item(writer, nodes))
    changed = changed_in(loop)
    cut = {end[0].variable for node in nodes if (end := list_uses.at_an_end(writer, node))}
    grown = cut | {found[0].variable for found in map(appended, nodes) if found}
    read = (n.array if isinstance(n, tree.Index) else list_uses.picked(writer, n) for n in nodes)
    inner = (each.source for each in nodes[1:] if isinstance(each, tree.For))
    measured = {getattr(v, "variable", None) for n in nodes for v in list_uses.measured(writer, n)}
    indexed = cut | {getattr(each, "variable", None) for each in (*read, *inner)} | grown & measured
    # Converting takes as long as the array is, which a short search must not pay for.
    sources = tree.walk(*(node.source for node in nodes if isinstance(node, tree.For)))
    traversed = changed | {node.variable for node in sources if isinstance(node, tree.Name)}
    traversed |= set(_alongside(nodes, own))
    traversed |= measured  # type: ignore[arg-type]
    refused = {name.variable for name in names if name not in served}
    refused |= {n.right.variable for n in nodes if list_uses.total_of(writer, n)}  # type: ignore[attr-defined]
    for variable, name in {name.variable: name for name in names}.items():
        found = writer.type_of(name)
        is_wanted = variable in (grown if analysis.uses_jit else traversed) and variable in indexed
        is_own = variable.owner == writer.owner and analysis.scopes.is_private(variable)
        is_table = variable in indexed and _is_small_constant(writer, variable)
        if (
            found
            and found.rank
            and (is_table or (is_wanted and is_own))
            and variable not in refused
        ):
            yield variable, found, variable in changed


def _rows(writer: Writer, loop: tree.Loop | tree.For) -> set[Variable]:
    """The vectors that an outer loop makes anew at each turn, and this one goes along."""
    nodes = writer.analysis.graph.nodes[writer.owner]
    loops = (each for each in nodes if isinstance(each, tree.Loop | tree.For))
    steps = (step for each in loops if loop in each.body for step in each.body)
    assignments = (n.value for n in steps if isinstance(n, tree.Evaluate))
    given = (n for each in assignments if isinstance(each, tree.Assign) for n in givens(each))
    made = {
        each.variable
        for each in given
        if each.way is Way.WHOLE and not _mentions([*tree.walk(each.value)], each.variable)
    }
    counter = getattr(getattr(loop, "target", None), "variable", None)
    indexed = (each for each in tree.walk(loop) if isinstance(each, tree.Index))
    along = (n.array for n in indexed if counter and list(map(_near, n.subscripts)) == [counter])
    return made & {getattr(each, "variable", None) for each in along}


def _after(writer: Writer, loop: tree.Statement) -> list[tree.Node]:
    nodes = writer.analysis.graph.nodes[writer.owner]
    return nodes[nodes.index(loop) + sum(1 for _ in tree.walk(loop)) :]


def _mentions(nodes: list[tree.Node], variable: Variable) -> set[tree.Node]:
    return {each for each in nodes if isinstance(each, tree.Name) and each.variable == variable}


def _can_stay(writer: Writer, loop: tree.Statement, variable: Variable) -> bool:
    """Whether the list serves for all that follows the loop, which is sure to have been reached."""
    analysis, later = writer.analysis, _after(writer, loop)
    if loop not in analysis.graph.definitions[writer.owner].body or analysis.uses_jit:
        return False
    is_last = variable.owner == writer.owner and writer.owner not in analysis.recursion.loops
    return is_last and _mentions(later, variable) <= set(list_uses.by_item(writer, later))


def _only_sampled(writer: Writer, inner: tree.Definition) -> list[Variable]:
    """The arrays that are settled before an inner function, which reads only their items."""
    outer, owner = writer.analysis.graph.definitions[writer.owner], writer.owner
    at = next((at for at, each in enumerate(outer.body) if inner in tree.walk(each)), 0)
    is_unconditional = getattr(getattr(outer.body[at], "value", None), "value", None) is inner
    names = [each for each in tree.walk(*inner.body) if isinstance(each, tree.Name)]
    if not is_unconditional or any(type(n) is tree.Definition for n in tree.walk(*inner.body)):
        return []
    set_before = changed_in(*(n for n in outer.body[:at] if isinstance(n, tree.Evaluate)))
    settled = (set_before | set(outer.parameters)) - changed_in(*outer.body[at:])
    nodes = writer.analysis.graph.nodes[inner.id]
    served = set(list_uses.by_item(writer.looking_into(inner), nodes))
    refused = {each.variable for each in names if each not in served}
    indexed = [n.array for n in nodes if isinstance(n, tree.Index) and n.array in served]
    found = dict.fromkeys(each.variable for each in indexed if isinstance(each, tree.Name))
    return [each for each in found if each in settled - refused and each.owner == owner]


@contextlib.contextmanager
def for_inner(writer: Writer, inner: tree.Definition) -> Iterator[None]:
    """While an inner function is written, if it will be called often enough to repay the lists."""
    analysis, chosen = writer.analysis, list[Variable]()
    if writer.is_typed and inner.id in analysis.types.declared and not analysis.uses_jit:
        repeats = any(tree.is_primitive(n, "¨") for n in analysis.graph.nodes[writer.owner])
        if repeats or inner.id in analysis.recursion.counted:
            chosen = [each for each in _only_sampled(writer, inner) if each not in writer.listed]
    for variable in chosen:
        items = plain.filled(writer, "Y.tolist()", Y=writer.variable(variable))
        writer.listed[variable] = writer.save(items, f"{variable.name}_items")
    yield
    for variable in chosen:
        del writer.listed[variable]


@contextlib.contextmanager
def in_loop(writer: Writer, loop: tree.Loop | tree.For) -> Iterator[None]:
    chosen = list(_chosen(writer, loop)) if writer.is_typed and writer.is_free("list") else []
    chosen = [each for each in chosen if each[0] not in writer.listed]
    if is_inner := bool(chosen and writer.loop_depth):
        rows = _rows(writer, loop)
        chosen = [each for each in chosen if each[0] in rows]
    for variable, _, _ in chosen:
        template = "list(Y)" if writer.analysis.uses_jit else "Y.tolist()"
        items = plain.filled(writer, template, Y=writer.variable(variable))
        writer.listed[variable] = writer.save(items, f"{variable.name}_items")
    yield
    for variable, found, is_changed in chosen:
        if _can_stay(writer, loop, variable):
            continue
        items, array = writer.listed.pop(variable), writer.variable(variable)
        template = f"np.array(Y, {dtype(found.item)})" + ".reshape(X.shape)" * (found.rank > 1)
        if is_changed and (is_inner or _mentions(_after(writer, loop), variable)):
            writer.add(syntax.assign(array, plain.filled(writer, template, X=array, Y=items)))

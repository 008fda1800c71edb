"""In plain NumPy code, an array that a loop handles an item at a time is a list for that loop."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

import libcst as cst

from .. import tree
from ..analysis.givens import appended, changed_in, is_unpacking, new_value, prefixed
from ..analysis.integers import counted_by
from ..tree import Variable
from ..typed.matching import operands, summed_end
from ..typed.rules import INT, INT_VECTOR, dtype
from ..typed.signatures import Type
from . import plain, syntax
from .plain_items import as_items, exchanged, is_scalar
from .writer import Writer

TOTALS = {"+": "sum", "⌈": "max", "⌊": "min"}
_SMALL_TABLE = 256


def total_of(writer: Writer, node: tree.Node) -> str | None:
    """The builtin for ``+/v``, ``⌈/v`` or ``⌊/v``, of integers."""
    match node:
        case tree.Apply(
            tree.Derived(tree.PrimitiveOperator("/"), (tree.Primitive(symbol),)),
            None,
            tree.Name() as vector,
        ) if (
            symbol in TOTALS and writer.type_of(vector) == INT_VECTOR
        ):
            return TOTALS[symbol] if writer.is_free(TOTALS[symbol]) else None
    return None


def shaped(writer: Writer, node: tree.Node) -> tree.Name | None:
    """The matrix in ``⍴m``. Its array keeps the shape that its list has."""
    match node:
        case tree.Apply(tree.Primitive("⍴"), None, tree.Name() as matrix):
            return matrix if getattr(writer.type_of(matrix), "rank", 0) > 1 else None
    return None


def unpacked_row(writer: Writer, node: tree.Node) -> tree.Name | None:
    """The matrix in ``a b←m[i;]``."""
    match node:
        case tree.Assign(_, tree.Index(tree.Name() as matrix, (row, None))) if is_unpacking(node):
            return matrix if is_scalar(writer, row) and writer.type_of(node.value) else None
    return None


def unpacked_end(writer: Writer, node: tree.Node) -> tuple[tree.Name, int] | None:
    """The vector and the count in ``a b←¯2↑v``."""
    match node:
        case tree.Assign(
            tree.Strand(names),
            tree.Apply(tree.Primitive("↑"), tree.Literal(int(n)), tree.Name() as v),
        ) if is_unpacking(node) and abs(n) == len(names):
            return (v, n) if getattr(writer.type_of(v), "rank", 0) == 1 else None
    return None


def is_lookup(writer: Writer, node: tree.Node) -> bool:
    """``v⍳x``, of one integer."""
    match node:
        case tree.Apply(tree.Primitive("⍳"), tree.Name() as vector, tree.Expression() as sought):
            return (writer.type_of(vector), writer.type_of(sought)) == (INT_VECTOR, INT)
    return False


def _picked(writer: Writer, node: tree.Node) -> tree.Expression | None:
    """The vector in ``i⊃v``, ``⊃v``, ``⊃⌽v``, ``+/¯2↑v``, ``+/v``, ``x∊v`` or ``v⍳x``."""
    if not isinstance(node, tree.Apply):
        return None
    if is_lookup(writer, node):
        return node.left
    is_search = tree.is_primitive(node.function, "∊") and is_scalar(writer, node.left)
    is_total = (summed_end(node) and writer.is_free("sum")) or total_of(writer, node)
    if not (tree.is_primitive(node.function, "⊃") or is_total or is_search):
        return None
    if tree.is_primitive(getattr(node.right, "function", node), "⍋", "⍒"):
        return None
    vector = operands(node)["Y"]
    is_vector = getattr(writer.type_of(vector), "rank", 0) == 1
    return vector if is_vector and writer.analysis.types.rule(node, writer.owner) else None


def _at_an_end(writer: Writer, node: tree.Node) -> tuple[tree.Name, tree.Expression | int] | None:
    """The vector's second mention, with the count in ``v←¯1↓v`` or the item in ``v←x,v``."""
    change: tree.Expression | int
    match node, prefixed(node):
        case _, (_, change):
            is_fit = is_scalar(writer, change) and not writer.analysis.effects.footprint(change)
        case (
            tree.Assign(
                tree.Name(variable),
                tree.Apply(tree.Primitive("↓"), tree.Literal(int(change)), tree.Name(old)),
                modifier=None,
            ),
            _,
        ):
            is_fit = variable == old and change != 0
        case _:
            return None
    vector = node.value.right  # type: ignore[attr-defined]
    return (vector, change) if is_fit and getattr(writer.type_of(vector), "rank", 0) == 1 else None


def end_changed(writer: Writer, node: tree.Assign) -> cst.BaseSmallStatement | None:
    if not (found := _at_an_end(writer, node)) or found[0].variable not in writer.listed:
        return None
    (vector, change), items = found, writer.listed[found[0].variable]
    if isinstance(change, int):
        part = plain.filled(writer, f"Y[{change}:]" if change < 0 else f"Y[:{change}]", Y=items)
        return cst.Del(part)  # type: ignore[arg-type]
    item = plain.widened(writer, change, Type(getattr(writer.type_of(vector), "item", "")))
    return cst.Expr(plain.filled(writer, "Y.insert(0, X)", X=item, Y=items))


def _measured(writer: Writer, node: tree.Node) -> list[tree.Expression]:
    """The vectors whose lengths a test compares."""
    test = plain.with_tallies(writer, node.value) if isinstance(node, tree.Holds) else None
    if test is None or not plain.is_truth(writer.type_of(test)):
        return []
    sides = (each for each in tree.walk(test) if isinstance(each, tree.Apply))
    tallies = (each for each in sides if tree.is_primitive(each.function, "≢") and not each.left)
    return [each.right for each in tallies if each.right]


def _counted(writer: Writer, node: tree.Node) -> list[tree.Expression]:
    """The vector in ``:For i :In ⍳⍴v``."""
    if isinstance(node, tree.For) and writer.type_of(node.source) and writer.is_free("range"):
        match counted_by(node.source):
            case tree.Apply(tree.Primitive("⍴"), None, tree.Name() as vector):
                return [vector] * (getattr(writer.type_of(vector), "rank", 0) == 1)
    return []


def _by_item(writer: Writer, nodes: list[tree.Node]) -> Iterator[tree.Node]:
    """The mentions of arrays that a list could serve."""
    for node in nodes:
        yield from _measured(writer, node)
        yield from _counted(writer, node)
        if matrix := shaped(writer, node) or unpacked_row(writer, node):
            yield matrix
        elif taken := unpacked_end(writer, node):
            yield taken[0]
        elif isinstance(node, tree.Index) and is_scalar(writer, node):
            yield node.array
        elif isinstance(node, tree.Apply) and tree.is_primitive(node.function, "≢"):
            yield from [] if node.left or not node.right else [node.right]
        elif isinstance(node, tree.Apply) and (picked := _picked(writer, node)):
            yield picked
        elif pairs := exchanged(writer, node):
            yield from (getattr(each, "array", each) for pair in pairs for each in pair)
        elif isinstance(node, tree.For) and isinstance(source := node.source, tree.Name):
            is_vector = getattr(writer.type_of(source), "rank", 0) == 1 and not node.in_step
            yield from [source] * (is_vector and source.variable not in changed_in(node))
        elif isinstance(node, tree.Evaluate) and (end := _at_an_end(writer, node.value)):
            yield from (end[0], node.value.target)  # type: ignore[attr-defined]
        elif isinstance(node, tree.Evaluate) and (found := appended(node.value)):
            name, _, piece = found
            whole = writer.type_of(name)
            if (
                whole
                and whole.rank == 1
                and (is_scalar(writer, piece) or as_items(writer, piece, whole))
            ):
                yield from (name, getattr(node.value.value, "left", None) or name)  # type: ignore[attr-defined]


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
    names, served = [n for n in nodes if isinstance(n, tree.Name)], set(_by_item(writer, nodes))
    changed = changed_in(loop)
    cut = {end[0].variable for node in nodes if (end := _at_an_end(writer, node))}
    grown = cut | {found[0].variable for found in map(appended, nodes) if found}
    read = (n.array if isinstance(n, tree.Index) else _picked(writer, n) for n in nodes)
    inner = (each.source for each in nodes[1:] if isinstance(each, tree.For))
    measured = {getattr(v, "variable", None) for n in nodes for v in _measured(writer, n)}
    indexed = cut | {getattr(each, "variable", None) for each in (*read, *inner)} | grown & measured
    # Converting takes as long as the array is, which a short search must not pay for.
    sources = tree.walk(*(node.source for node in nodes if isinstance(node, tree.For)))
    traversed = changed | {node.variable for node in sources if isinstance(node, tree.Name)}
    traversed |= set(_alongside(nodes, own))
    traversed |= measured  # type: ignore[arg-type]
    refused = {name.variable for name in names if name not in served}
    refused |= {n.right.variable for n in nodes if total_of(writer, n)}  # type: ignore[attr-defined]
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
    return is_last and _mentions(later, variable) <= set(_by_item(writer, later))


@contextlib.contextmanager
def in_loop(writer: Writer, loop: tree.Loop | tree.For) -> Iterator[None]:
    is_outermost = writer.is_typed and not writer.loop_depth and writer.is_free("list")
    chosen = list(_chosen(writer, loop)) if is_outermost else []
    chosen = [each for each in chosen if each[0] not in writer.listed]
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
        if is_changed and _mentions(_after(writer, loop), variable):
            writer.add(syntax.assign(array, plain.filled(writer, template, X=array, Y=items)))

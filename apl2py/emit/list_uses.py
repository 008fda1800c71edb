"""The uses of an array in plain NumPy code that a list serves as well."""

from __future__ import annotations

from collections.abc import Iterator

from .. import tree
from ..analysis.givens import appended, changed_in, is_unpacking, prefixed
from ..typed.matching import operands, summed_end
from ..typed.rules import INT, INT_VECTOR
from . import plain
from .plain_items import as_items, exchanged, is_scalar
from .writer import Writer

_TOTALS = {"+": "sum", "⌈": "max", "⌊": "min"}


def builtin_total(writer: Writer, node: tree.Node) -> tuple[str, tree.Expression] | None:
    """The builtin for ``+/Y``, ``⌈/Y`` or ``⌊/Y`` of integers, and Y."""
    match node:
        case tree.Apply(
            tree.Derived(tree.PrimitiveOperator("/"), (tree.Primitive(symbol),)),
            None,
            tree.Expression() as vector,
        ) if (
            symbol in _TOTALS and writer.type_of(vector) == INT_VECTOR
        ):
            return (_TOTALS[symbol], vector) if writer.is_free(_TOTALS[symbol]) else None
    return None


def total_of(writer: Writer, node: tree.Node) -> str | None:
    """The same builtin, where Y is a variable."""
    found = builtin_total(writer, node)
    return found[0] if found and isinstance(found[1], tree.Name) else None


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


def picked(writer: Writer, node: tree.Node) -> tree.Expression | None:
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


def at_an_end(writer: Writer, node: tree.Node) -> tuple[tree.Name, tree.Expression | int] | None:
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


def measured(writer: Writer, node: tree.Node) -> list[tree.Expression]:
    """The vectors whose lengths a test compares."""
    test = node.value if isinstance(node, tree.Holds) else None
    if test is None or not plain.is_truth(writer.type_of(test)):
        return []
    sides = (each for each in tree.walk(test) if isinstance(each, tree.Apply))
    tallies = (each for each in sides if tree.is_primitive(each.function, "≢") and not each.left)
    return [each.right for each in tallies if each.right]


def by_item(writer: Writer, nodes: list[tree.Node]) -> Iterator[tree.Node]:
    """The mentions of arrays that a list could serve."""
    for node in nodes:
        yield from measured(writer, node)
        if matrix := shaped(writer, node) or unpacked_row(writer, node):
            yield matrix
        elif taken := unpacked_end(writer, node):
            yield taken[0]
        elif isinstance(node, tree.Index) and is_scalar(writer, node):
            yield node.array
        elif isinstance(node, tree.Apply) and tree.is_primitive(node.function, "≢"):
            yield from [] if node.left or not node.right else [node.right]
        elif isinstance(node, tree.Apply) and (vector := picked(writer, node)):
            yield vector
        elif pairs := exchanged(writer, node):
            yield from (getattr(each, "array", each) for pair in pairs for each in pair)
        elif isinstance(node, tree.For) and isinstance(source := node.source, tree.Name):
            is_vector = getattr(writer.type_of(source), "rank", 0) == 1 and not node.in_step
            yield from [source] * (is_vector and source.variable not in changed_in(node))
        elif isinstance(node, tree.Evaluate) and (end := at_an_end(writer, node.value)):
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

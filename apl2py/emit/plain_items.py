"""In plain NumPy code, a vector whose form shows its few items need not be made."""

from __future__ import annotations

from .. import tree
from ..analysis.itemising import Itemiser
from ..tree import Expression
from ..typed.signatures import Type
from .writer import Writer


def is_scalar(writer: Writer, node: tree.Expression | None) -> bool:
    found = node and writer.type_of(node)
    return found is not None and isinstance(found, Type) and not found.rank


def written_out(writer: Writer, node: Expression) -> list[Expression]:
    """An expression for each number in the likes of ``a b``, ``a,b``, ``i+0 1`` or ``v[i,j]``."""
    found = Itemiser(writer.analysis, writer.owner).items(node) if writer.is_typed else []
    return found if all(is_scalar(writer, each) for each in found) else []


def as_items(writer: Writer, piece: Expression, whole: Type) -> list[Expression]:
    """The numbers that are added to a list, if they are written out and need no converting."""
    found = written_out(writer, piece)
    return found if all(writer.type_of(each) == Type(whole.item) for each in found) else []


def exchanged(writer: Writer, node: tree.Node) -> list[tuple[Expression, Expression]]:
    """Each place with its new item, in the likes of ``v[i,j]←v[j,i]``."""
    if not (isinstance(node, tree.Assign) and isinstance(node.target, tree.Index)):
        return []
    places, values = written_out(writer, node.target), written_out(writer, node.value)
    if node.modifier or len(places) != len(values):
        return []
    array = getattr(node.target.array, "variable", None)
    # Python would find the second place after storing at the first.
    subscripts = tree.walk(*filter(None, node.target.subscripts))
    if any(getattr(each, "variable", None) == array for each in subscripts):
        return []
    pairs = list(zip(places, values, strict=True))
    is_alike = all(writer.type_of(place) == writer.type_of(value) for place, value in pairs)
    return pairs if is_alike else []

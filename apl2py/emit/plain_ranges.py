"""What a loop in plain NumPy code counts through, as a range."""

from __future__ import annotations

from .. import tree
from ..analysis.integers import counted_by
from ..analysis.positive import is_natural
from ..tree import Apply, Expression, Literal, Primitive
from ..typed.rules import INT, plus
from . import arrays, plain
from .syntax import Code
from .writer import Writer


def _counting(writer: Writer, limit: Expression, dropped: int, is_reversed: bool) -> Code:
    origin, found = int(writer.constant("⎕IO") == 1), writer.type_of(limit)
    count, first = "Y[0]" if found and found.rank else "Y", origin + dropped
    if is_reversed:
        template = f"range({plus(count, origin - 1)}, {first - 1}, -1)"
    else:
        template = f"range({f'{first}, ' * bool(first)}{plus(count, origin)})"
    return plain.filled(writer, template, Y=arrays.value(writer, limit))


def _after(writer: Writer, x: Expression, y: Expression, end: str, is_reversed: bool) -> Code:
    """The indices that follow the first X, as far as the template `end`."""
    origin = int(writer.constant("⎕IO") == 1)
    template = f"range({plus('X', origin)}, {plus(end, origin)})"
    if is_reversed:
        template = f"range({plus(end, origin - 1)}, {plus('X', origin - 1)}, -1)"
    count, start = arrays.in_order(writer, [y, x])
    return plain.filled(writer, template, X=start, Y=count)


def _shifted(
    writer: Writer, shift: Expression, indices: Expression, is_reversed: bool
) -> Code | None:
    """``k+⍳n``."""
    limit, footprint = counted_by(indices), writer.analysis.effects.footprint
    if not limit or not writer.type_of(shift) == writer.type_of(limit) == INT:
        return None
    if footprint(shift) or footprint(limit):
        return None
    return _after(writer, shift, limit, "Y + X", is_reversed)


def _range(writer: Writer, source: Expression, is_reversed: bool) -> Code | None:
    if limit := counted_by(source):
        return _counting(writer, limit, 0, is_reversed)
    match source:
        case Apply(Primitive("+"), Expression() as x, Expression() as y):
            return _shifted(writer, x, y, is_reversed) or _shifted(writer, y, x, is_reversed)
        case Apply(Primitive("↓"), Expression() as count, Expression() as indices):
            limit = counted_by(indices)
        case _:
            return None
    if limit is None or writer.type_of(count) != INT or writer.analysis.effects.footprint(source):
        return None
    if isinstance(count, Literal) and isinstance(count.value, int) and count.value >= 0:
        return _counting(writer, limit, count.value, is_reversed)
    is_safe = is_natural(count, writer.analysis.types.facts.positive)
    if is_safe and writer.type_of(limit) == INT:
        return _after(writer, count, limit, "Y", is_reversed)
    if writer.analysis.uses_jit:  # Numba cannot slice a range
        return None
    whole = writer.save(_counting(writer, limit, 0, False), "indices")
    template = "(Y[X:] if X >= 0 else Y[:X])" + "[::-1]" * is_reversed
    lost = arrays.value(writer, count)
    return plain.filled(writer, template, X=lost, Y=whole)


def as_range(writer: Writer, source: Expression) -> Code | None:
    """``⍳n``, perhaps shifted or with some dropped, and perhaps then reversed."""
    if not (writer.type_of(source) and writer.is_free("range")):
        return None
    if isinstance(source, Apply) and tree.is_primitive(source.function, "⌽") and not source.left:
        return _range(writer, source.right, True) if source.right else None
    return _range(writer, source, False)

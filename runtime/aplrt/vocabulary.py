"""The table of primitive operators, beside the functions in `glyphs` and `catalogue`."""

from __future__ import annotations

import functools
from typing import NamedTuple

from .calling import Function, option_names
from .catalogue import NILADIC_FUNCTIONS, SYSTEM_FUNCTIONS, Entry, load
from .glyphs import GLYPHS
from .operators import composition, iteration, mapping, products, reduction, stencils, substitution
from .system import patterns, variants


class OperatorGlyph(NamedTuple):
    """`valences` has a digit pair for each operand: how it is called when the derived
    function has one argument, and when it has two. 0 is never, and * depends."""

    symbol: str
    derive: Function
    valences: tuple[str, ...]
    with_array: Function | None = None  # what it derives instead when an operand is an array


_OPERATORS = (
    OperatorGlyph("/", reduction.reduce, ("22",)),
    OperatorGlyph("⌿", reduction.reduce, ("22",)),
    OperatorGlyph("\\", reduction.scan, ("20",)),
    OperatorGlyph("⍀", reduction.scan, ("20",)),
    OperatorGlyph("¨", mapping.each, ("12",)),
    OperatorGlyph("⍨", composition.commute, ("22",), composition.constant),
    OperatorGlyph("⌸", mapping.key, ("22",)),
    OperatorGlyph("∘.", products.outer, ("02",)),
    OperatorGlyph(".", products.inner, ("02", "02")),
    OperatorGlyph("∘", composition.beside, ("12", "11"), composition.bind),
    OperatorGlyph("⍤", composition.atop, ("11", "12"), mapping.rank),
    OperatorGlyph("⍥", composition.over, ("12", "11")),
    OperatorGlyph("⍛", composition.behind, ("11", "22")),
    OperatorGlyph("⍣", iteration.iterate, ("12", "22")),
    OperatorGlyph("@", substitution.at, ("12", "11")),
    OperatorGlyph("⌺", stencils.stencil, ("20", "00")),
    OperatorGlyph("⍠", variants.variant, ("12", "00")),
    OperatorGlyph("⎕OPT", variants.variant, ("12", "00")),
    OperatorGlyph("⎕R", patterns.regex_replace, ("00", "10")),
    OperatorGlyph("⎕S", patterns.regex_search, ("00", "10")),
)
OPERATORS = {operator.symbol: operator for operator in _OPERATORS}

for _operator in reversed(_OPERATORS):
    vars(_operator.derive).update(symbol=_operator.symbol, operands=len(_operator.valences))


def meanings_of(symbol: str) -> tuple[Function | None, Function | None]:
    """The monadic and dyadic functions for a glyph or a system function; a niladic one is first."""
    if glyph := GLYPHS.get(symbol):
        return glyph.monadic, glyph.dyadic
    entry = SYSTEM_FUNCTIONS.get(symbol) or NILADIC_FUNCTIONS.get(symbol) or Entry("", None)
    return entry.monadic and load(entry.monadic), entry.dyadic and load(entry.dyadic)  # type: ignore[return-value]


@functools.cache
def is_reflective(symbol: str) -> bool:
    """Whether a function or a system name looks at the names in scope as it runs."""
    return any("scope" in option_names(function) for function in meanings_of(symbol) if function)

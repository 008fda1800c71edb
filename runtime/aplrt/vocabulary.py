"""The tables of primitive operators and system names, beside the functions in `glyphs`."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from . import dynamic, namespaces
from .calling import Function, option_names
from .glyphs import GLYPHS
from .operators import composition, iteration, mapping, products, reduction, substitution
from .system import characters, events, json_text, names, output, patterns, spaces, variants


@dataclass(frozen=True)
class OperatorGlyph:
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
    OperatorGlyph("⌺", mapping.stencil, ("20", "00")),
    OperatorGlyph("⍠", variants.variant, ("12", "00")),
    OperatorGlyph("⎕OPT", variants.variant, ("12", "00")),
    OperatorGlyph("⎕R", patterns.regex_replace, ("00", "10")),
    OperatorGlyph("⎕S", patterns.regex_search, ("00", "10")),
)
OPERATORS = {operator.symbol: operator for operator in _OPERATORS}

# Monadic and dyadic meanings.
SYSTEM_FUNCTIONS: dict[str, tuple[Function | None, Function | None]] = {
    "⎕C": (characters.fold_case, characters.map_case),
    "⎕CR": (names.canonical_representation, None),
    "⎕EM": (events.event_message, None),
    "⎕EX": (names.expunge, None),
    "⎕FX": (dynamic.fix, None),
    "⎕JSON": (json_text.json, json_text.convert_json),
    "⎕NC": (names.name_class, None),
    "⎕NL": (names.name_list, names.names_starting_with),
    "⎕NR": (names.nested_representation, None),
    "⎕NS": (spaces.new_namespace, spaces.fill_namespace),
    "⎕SIGNAL": (events.signal, events.signal_message),
    "⎕UCS": (characters.ucs, characters.ucs_encoded),
    "⎕VR": (names.vector_representation, None),
    "⎕∘←": (output.echo, None),
}

NILADIC_FUNCTIONS: dict[str, Function] = {
    "⎕": output.read_value,
    "⍞": output.read_line,
    "#": namespaces.root,
    "##": namespaces.parent,
    "⎕THIS": namespaces.this,
    "⎕DM": events.diagnostic_message,
    "⎕DMX": events.diagnostics,
    "⎕EN": events.error_number,
}

# The name that the runtime exports each under.
CONSTANTS = {"⎕A": "ALPHABET", "⎕D": "DIGITS", "⎕NULL": "NULL"}

for _operator in reversed(_OPERATORS):
    vars(_operator.derive).update(symbol=_operator.symbol, operands=len(_operator.valences))
for _name, _meanings in SYSTEM_FUNCTIONS.items():
    for _function in filter(None, _meanings):
        vars(_function).update(symbol=_name)


def meanings_of(symbol: str) -> tuple[Function | None, Function | None]:
    """The monadic and dyadic functions for a glyph or a system function."""
    glyph = GLYPHS.get(symbol)
    return (glyph.monadic, glyph.dyadic) if glyph else SYSTEM_FUNCTIONS[symbol]


@functools.cache
def is_reflective(symbol: str) -> bool:
    """Whether a function or a system name looks at the names in scope as it runs."""
    known = symbol in GLYPHS or symbol in SYSTEM_FUNCTIONS
    functions = meanings_of(symbol) if known else (NILADIC_FUNCTIONS.get(symbol),)
    return any("scope" in option_names(function) for function in functions if function)

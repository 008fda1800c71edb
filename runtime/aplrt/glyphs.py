"""The table of primitive functions, from which the translator and the operators work.

A function's implicit arguments (``⎕IO``, ``⎕CT`` and so on) and its axis are the keyword
options in its signature.
"""

from __future__ import annotations

import sys
from typing import NamedTuple

from .arrays import (
    algebra,
    chance,
    indexing,
    matching,
    nesting,
    ordering,
    search,
    selection,
    structure,
)
from .arrays import migration as by_level
from .calling import Function
from .dynamic import execute, execute_in
from .formatting import layout, specification
from .scalar import arithmetic, comparison, exponential, gamma, logic, rounding

_LARGEST = sys.float_info.max


class Glyph(NamedTuple):
    symbol: str
    monadic: Function | None
    dyadic: Function | None
    identity: float | None = None  # what reducing nothing with the dyadic function gives
    pervasive: str = ""  # the valences, "1" and "2", that are scalar functions


_TABLE = (
    Glyph("+", arithmetic.conjugate, arithmetic.add, 0, "12"),
    Glyph("-", arithmetic.negate, arithmetic.subtract, 0, "12"),
    Glyph("×", arithmetic.sign, arithmetic.multiply, 1, "12"),
    Glyph("÷", arithmetic.reciprocal, arithmetic.divide, 1, "12"),
    Glyph("|", arithmetic.absolute, rounding.residue, 0, "12"),
    Glyph("⌊", rounding.floor, arithmetic.minimum, _LARGEST, "12"),
    Glyph("⌈", rounding.ceiling, arithmetic.maximum, -_LARGEST, "12"),
    Glyph("*", exponential.exp, exponential.power, 1, "12"),
    Glyph("⍟", exponential.log, exponential.log_base, None, "12"),
    Glyph("○", arithmetic.pi_times, exponential.circular, None, "12"),
    Glyph("!", gamma.factorial, gamma.binomial, 1, "12"),
    Glyph("?", chance.roll, chance.deal, None, "1"),
    Glyph("~", logic.logical_not, search.without, None, "1"),
    Glyph("∧", None, logic.logical_and, 1, "2"),
    Glyph("∨", None, logic.logical_or, 0, "2"),
    Glyph("⍲", None, logic.nand, None, "2"),
    Glyph("⍱", None, logic.nor, None, "2"),
    Glyph("<", None, comparison.less, 0, "2"),
    Glyph("≤", None, comparison.less_equal, 1, "2"),
    Glyph("=", None, comparison.equal, 1, "2"),
    Glyph("≥", None, comparison.greater_equal, 1, "2"),
    Glyph(">", None, comparison.greater, 0, "2"),
    Glyph("≠", search.unique_mask, comparison.not_equal, 0, "2"),
    Glyph("≡", nesting.depth, matching.match),
    Glyph("≢", structure.tally, matching.not_match),
    Glyph("⍴", structure.shape, structure.reshape),
    Glyph(",", structure.ravel, structure.catenate),
    Glyph("⍪", structure.table, structure.catenate_first),
    Glyph("⌽", structure.reverse, structure.rotate, 0),
    Glyph("⊖", structure.reverse_first, structure.rotate_first, 0),
    Glyph("⍉", structure.transpose, structure.reorder_axes),
    Glyph("↑", nesting.mix, selection.take),
    Glyph("↓", nesting.split, selection.drop),
    Glyph("⊂", nesting.enclose, nesting.partitioned_enclose),
    Glyph("⊆", nesting.nest, nesting.partition),
    Glyph("⊃", nesting.first, indexing.pick),
    Glyph("⊢", structure.same, structure.right),
    Glyph("⊣", structure.same, structure.left),
    Glyph("⌷", indexing.materialise, indexing.select),
    Glyph("/", None, selection.replicate, 1),
    Glyph("⌿", None, selection.replicate_first, 1),
    Glyph("\\", None, selection.expand, 1),
    Glyph("⍀", None, selection.expand_first, 1),
    Glyph("⍳", indexing.iota, search.index_of),
    Glyph("⍸", indexing.where, ordering.interval_index),
    Glyph("∊", nesting.enlist, search.member),
    Glyph("⍷", None, search.find),
    Glyph("∪", search.unique, search.union),
    Glyph("∩", None, search.intersection),
    Glyph("⍋", ordering.grade_up, ordering.collate_up),
    Glyph("⍒", ordering.grade_down, ordering.collate_down),
    Glyph("⊤", None, algebra.encode, 0),
    Glyph("⊥", None, algebra.decode),
    Glyph("⌹", algebra.matrix_inverse, algebra.matrix_divide),
    Glyph("⍕", layout.format, specification.format_fields),
    Glyph("⍎", execute, execute_in),
)

GLYPHS = {glyph.symbol: glyph for glyph in _TABLE}

# What a function becomes at ⎕ML 0, 1, 2 and 3, and when ⎕ML is known only at run time.
MIGRATIONS: dict[Function, tuple[Function, ...]] = {
    nesting.enlist: (nesting.type_of, *[nesting.enlist] * 3, by_level.enlist_or_type),
    nesting.mix: (*[nesting.mix] * 2, *[nesting.first] * 2, by_level.mix_or_first),
    nesting.first: (*[nesting.first] * 2, *[nesting.mix] * 2, by_level.first_or_mix),
    nesting.partitioned_enclose: (
        *[nesting.partitioned_enclose] * 3,
        nesting.partition,
        by_level.enclose_or_partition,
    ),
}

GLYPH_OF: dict[Function, Glyph] = {}
for _glyph in _TABLE:
    for _valence, _function in ("1", _glyph.monadic), ("2", _glyph.dyadic):
        if _function is not None:
            GLYPH_OF.setdefault(_function, _glyph)
            _function.pervasive = _valence in _glyph.pervasive  # type: ignore[attr-defined]
            # It takes a `Deferred`. A roll must draw its numbers in order.
            vars(_function)["defers"] = _valence in _glyph.pervasive and _glyph.symbol != "?"
vars(arithmetic.conjugate)["defers"] = False
for _function, _variants in MIGRATIONS.items():
    for _variant in _variants:
        GLYPH_OF.setdefault(_variant, GLYPH_OF[_function])

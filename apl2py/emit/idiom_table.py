"""Well-known phrases as one call each.

A pattern is written as its APL reads: ``(f, y)`` or ``(x, f, y)``, where f is spelled as at
``⎕ML←1``. `X`, `Y` and `Z` stand for any array, and anything else for itself. The function
takes them in the order X, Z, Y.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import aplrt as apl
from aplrt.calling import Function


class AnyArray(NamedTuple):
    name: str


X, Y, Z = AnyArray("X"), AnyArray("Y"), AnyArray("Z")
_BLANKS, _TEXT = ("∧\\", (" ", "=", Y)), ("∨\\", (" ", "≠", Y))
_TEXT_FROM_RIGHT = ("∨\\", (" ", "≠", ("⌽", Y)))
_DOWN, _ROWS = {"descending": True}, {"axis": 0}


class Idiom(NamedTuple):
    pattern: tuple[Any, ...]
    function: Function
    keywords: dict[str, Any] = {}


# Where two could match, the longer is first. "[]" and "[;]" stand for brackets.
IDIOMS = [
    Idiom(("≢", ("⍴", Y)), apl.ndim),
    Idiom(("⍴", ("⍴", Y)), apl.ndim_vector),
    Idiom((0, "=", ("⍴", ("⍴", Y))), apl.is_scalar),
    Idiom((0, "=", ("⍴", Y)), apl.empty_axes),
    Idiom((0, "∊", ("⍴", Y)), apl.is_empty),
    Idiom(("~", (0, "∊", ("⍴", Y))), apl.has_items),
    Idiom((0, "≠", ("⊃", ("⍴", Y))), apl.has_rows),
    Idiom((0, "=", ("⊃", ("⍴", Y))), apl.has_no_rows),
    Idiom((0, "=", ("≡", Y)), apl.is_simple_scalar),
    Idiom((1, "=", ("≡", (",", Y))), apl.is_simple),
    Idiom((1, "=", ("≡", Y)), apl.is_simple_array),
    Idiom(("⊃∘⍴¨", Y), apl.lengths),
    Idiom((X, "↑", (Y, "[]", ("⍋", Y))), apl.top_items),
    Idiom((X, "↑", (Y, "[]", ("⍒", Y))), apl.top_items, _DOWN),
    Idiom(((Y, "[]", ("⍋", Y)), "[]", X), apl.sorted_items),
    Idiom((Y, "[]", (("⍋", Y), "[]", X)), apl.graded_items),
    Idiom(((X, ",", Y), "[]", ((Z, ",", Y), "⍳", Y)), apl.substitute),
    Idiom((("↑", (X, ",/", Y)), "+.×", Z), apl.moving_dot),
    Idiom((Y, "[]", ("⍋", Y)), apl.sort),
    Idiom((Y, "[]", ("⍒", Y)), apl.sort, _DOWN),
    Idiom((Y, "[;]", ("⍋", Y)), apl.sort_rows),
    Idiom((Y, "[;]", ("⍒", Y)), apl.sort_rows, _DOWN),
    Idiom((("⊂", ("⍋", Y)), "⌷", Y), apl.sort_cells),
    Idiom((("⊂", ("⍒", Y)), "⌷", Y), apl.sort_cells, _DOWN),
    Idiom(("⊃", ("⍋", Y)), apl.index_of_smallest),
    Idiom(("⊃", ("⍒", Y)), apl.index_of_largest),
    Idiom(("↑", (X, ",/", Y)), apl.windows),
    Idiom((("↓", X), "∊", ("↓", Y)), apl.rows_among),
    Idiom((X, "↑", ("⍋", Y)), apl.top_indices),
    Idiom((X, "↑", ("⍒", Y)), apl.top_indices, _DOWN),
    Idiom(("⊃", ("⌽", (",", Y))), apl.very_last),
    Idiom(("⊃", ("⌽", Y)), apl.last),
    Idiom(("⊣/", Y), apl.first_along),
    Idiom(("⊣⌿", Y), apl.first_along, _ROWS),
    Idiom(("⊢/", Y), apl.last_along),
    Idiom(("⊢⌿", Y), apl.last_along, _ROWS),
    Idiom((X, "⊃¨", ("⊂", Y)), apl.pick_each),
    Idiom((X, "/", ("⍳", ("⍴", Y))), apl.positions_where),
    Idiom((X, "/", ("⍳", Y)), apl.indices_where),
    Idiom((("↓", X), "⍳", ("↓", Y)), apl.index_of_rows),
    Idiom(("+/", _BLANKS), apl.count_leading_blanks),
    Idiom(("+/", ("∧\\", Y)), apl.count_leading),
    Idiom(("+/", (X, "=", Y)), apl.count),
    Idiom(("+/", (X, "∊", Y)), apl.count_among),
    Idiom(("+/", (X, "⍷", Y)), apl.count_found),
    Idiom(("≢", ("∪", Y)), apl.count_distinct),
    Idiom(("≢", (X, "⊆", Y)), apl.count_runs),
    Idiom(("↑", ("⍸", Y)), apl.where_rows),
    Idiom(("∊", ("⍳¨", Y)), apl.ranges),
    Idiom(("∨/¨", (("⊂", X), "⍷¨", Y)), apl.each_contains),
    Idiom(("⊃", (",/", Y)), apl.join),
    Idiom(("⊃", ("⍪/", Y)), apl.join_rows),
    Idiom((",/", Y), apl.catenate_items),
    Idiom(("⍪/", Y), apl.stack_items),
    Idiom((1, "↓", ("∊", (X, ",¨", Y))), apl.join_with),
    Idiom((-1, "↓", ("∊", (X, ",¨", Y))), apl.join_by),
    Idiom(((X, "≠", Y), "⊆", Y), apl.split_on),
    Idiom(((Y, "≠", X), "⊆", Y), apl.split_on),
    Idiom((1, "↓¨", ((X, "=", Y), "⊂", Y)), apl.split_fields),
    Idiom((1, "↓¨", ((Y, "=", X), "⊂", Y)), apl.split_fields),
    Idiom((1, "↓¨", (X, "⊂", Y)), apl.split_at),
    Idiom((("~", (Y, "∊", X)), "⊆", Y), apl.split_on_any),
    Idiom(("↓", ("⍉", ("↑", Y))), apl.zip_items),
    Idiom(_BLANKS, apl.leading_blanks),
    Idiom((_TEXT, "/", Y), apl.trim_left),
    Idiom((("⌽", _TEXT_FROM_RIGHT), "/", Y), apl.trim_right),
    Idiom((("⌽", ("∨\\", ("⌽", (" ", "≠", Y)))), "/", Y), apl.trim_right),
    Idiom(((_TEXT, "∧", ("⌽", _TEXT_FROM_RIGHT)), "/", Y), apl.trim),
    Idiom(((_TEXT, "∧", ("⌽", ("∨\\", ("⌽", (" ", "≠", Y))))), "/", Y), apl.trim),
    Idiom((("+/", _BLANKS), "↓", Y), apl.drop_leading_blanks),
    Idiom((("-", ("+/", ("∧\\", (" ", "=", ("⌽", Y))))), "↓", Y), apl.drop_trailing_blanks),
    Idiom((("+/", _TEXT_FROM_RIGHT), "↑¨", ("↓", Y)), apl.trimmed_rows),
    Idiom(("~∘' '¨", ("↓", Y)), apl.rows_without_blanks),
    Idiom(("⌊", (0.5, "+", Y)), apl.nearest_integer),
    Idiom(("*", ("○", Y)), apl.exp_pi),
]

"""The table of A+'s primitives and system functions, with their spellings in each mode."""

from __future__ import annotations

from typing import NamedTuple

from ..calling import Either, Function
from . import (
    algebra,
    bitwise,
    boxes,
    chance,
    control,
    conversion,
    display,
    mapped,
    names,
    operators,
    phrases,
    references,
    scalar,
    search,
    selection,
    structure,
    tables,
    texts,
)
from .workspace import current

MODES = ("apl", "ascii", "uni")


class Glyph(NamedTuple):
    spellings: str  # in each of the `MODES`
    monadic: Function | None
    dyadic: Function | None


_SCALAR = (
    Glyph("+ + +", scalar.identity, scalar.add),
    Glyph("- - -", scalar.negate, scalar.subtract),
    Glyph("× * *", scalar.sign, scalar.multiply),
    Glyph("÷ % %", scalar.reciprocal, scalar.divide),
    Glyph("* ^ M.*", scalar.exp, scalar.power),
    Glyph("⍟ log M.&", scalar.log, scalar.log_base),
    Glyph("| | M.|", scalar.absolute, scalar.residue),
    Glyph("⌈ max M.+", scalar.ceiling, scalar.maximum),
    Glyph("⌊ min M.-", scalar.floor, scalar.minimum),
    Glyph("< < <", boxes.enclose, scalar.less),
    Glyph("≤ <= <=", None, scalar.less_equal),
    Glyph("= = =", None, scalar.equal),
    Glyph("≥ >= >=", None, scalar.greater_equal),
    Glyph("> > >", boxes.disclose, scalar.greater),
    Glyph("≠ ~= !=", None, scalar.not_equal),
    Glyph("^ & &", control.stop, scalar.logical_and),
    Glyph("∨ ? |", boxes.type_of, scalar.logical_or),
)
_OTHERS = (
    Glyph("~ ~ !", scalar.logical_not, structure.laminate),
    Glyph("? rand M.?", chance.roll, chance.deal),
    Glyph("○ pi M.^", scalar.pi_times, scalar.circular),
    Glyph("⍴ rho S.?", structure.shape, structure.reshape),
    Glyph("⍳ iota I.#", structure.iota, search.index_of),
    Glyph("⌽ rot S.|", structure.reverse, structure.rotate),
    Glyph("⍉ flip S.\\", structure.transpose, structure.reorder_axes),
    Glyph("↑ take S.+", control.signal, structure.take),
    Glyph("↓ drop S.-", display.echo, structure.drop),
    Glyph("⍋ upg I.+", search.grade_up, search.bins),
    Glyph("⍒ dng I.-", search.grade_down, None),
    Glyph("≡ == ==", boxes.depth, search.match),
    Glyph("⊥ pack M.<", conversion.pack, algebra.decode),
    Glyph("⊤ unpack M.>", conversion.unpack, algebra.encode),
    Glyph("∊ in I.?", boxes.rake, search.member),
    Glyph("⊂ bag I.<", boxes.partition_count, boxes.partition),
    Glyph("⊃ pick I.>", boxes.raze, selection.pick),
    Glyph("⌹ mdiv M.#", algebra.matrix_inverse, algebra.matrix_divide),
    Glyph("⌶ beam F.!", mapped.map_in, mapped.map_file),
    Glyph("⍕ form E.%", display.format, display.format_fields),
    Glyph("⍎ eval E.*", control.execute, control.execute_in),
    Glyph("⊣ where A.<", structure.null, structure.left),
    Glyph("⊢ rtack A.>", scalar.identity, None),
    Glyph("∪ dot Y.&", conversion.separate, scalar.qualify),
    Glyph("% ref ^", references.value, references.value_in),
    Glyph("# # #", structure.tally, selection.choose),
    Glyph("! ! S.!", structure.item_ravel, structure.restructure),
    Glyph(", , ,", structure.ravel, structure.catenate),
    Glyph("/ / /", None, structure.replicate),
    Glyph("\\ \\ \\", None, structure.expand),
    Glyph("+.× +.* P.*", None, operators.dot),
    Glyph("⌈.+ max.+ P.+", None, operators.max_plus),
    Glyph("⌊.+ min.+ P.-", None, operators.min_plus),
    Glyph("^⍤ bwand B.&", None, bitwise.bitwise_and),
    Glyph("∨⍤ bwor B.|", None, bitwise.bitwise_or),
    Glyph("~⍤ bwnot B.!", bitwise.bitwise_not, None),
    Glyph("<⍤ bwlt B.<", None, bitwise.bitwise_less),
    Glyph("≤⍤ bwle B.<=", None, bitwise.bitwise_less_equal),
    Glyph("=⍤ bweq B.=", None, bitwise.bitwise_equal),
    Glyph("≥⍤ bwge B.>=", None, bitwise.bitwise_greater_equal),
    Glyph(">⍤ bwgt B.>", None, bitwise.bitwise_greater),
    Glyph("≠⍤ bwne B.!=", None, bitwise.bitwise_not_equal),
)
_SPELLED = {each.spellings.split()[0]: each.spellings.split() for each in _SCALAR}
_FOLDS = {
    "+": (operators.sum, operators.cumsum),
    "×": (operators.product, operators.cumprod),
    "⌈": (operators.largest_of, operators.cummax),
    "⌊": (operators.smallest_of, operators.cummin),
    "^": (operators.all_of, operators.cumall),
    "∨": (operators.any_of, operators.cumany),
}


def _outer(symbol: str) -> Glyph:
    _, in_ascii, in_uni = _SPELLED[symbol]
    uni = f"Q.{in_uni[2:]}" if in_uni.startswith("M.") else f"O.{in_uni}"
    return Glyph(f"∘.{symbol} {in_ascii}. {uni}", None, operators.OUTER[symbol])


_COMPOUND = (
    *map(_outer, operators.OUTER),
    *(
        Glyph(" ".join(each + slash for each in _SPELLED[symbol]), function, None)
        for symbol, pair in _FOLDS.items()
        for slash, function in zip("/\\", pair, strict=True)
    ),
)
GLYPHS = {each.spellings.split()[0]: each for each in (*_SCALAR, *_OTHERS, *_COMPOUND)}

SYSTEM_FUNCTIONS: dict[str, Function] = {
    "_alldep": names.all_dependents,
    "_alsf": tables.to_slotfiller,
    "_atts": names.attribute_names,
    "_cd": names.change_directory,
    "_cfi": texts.comma_fix_input,
    "_def": names.definition_of,
    "_dep": names.dependents,
    "_ex": names.expunge,
    "_excxt": names.expunge_context,
    "_exit": names.exit_process,
    "_fi": texts.fix_input,
    "_flat": tables.flatten,
    "_fmt": phrases.format_table,
    "_gcb": names.get_callback,
    "_gcd": names.get_client_data,
    "_get": names.get_attribute,
    "_gpcb": names.get_preset_callback,
    "_gsr": texts.general_search,
    "_gsv": names.get_system_variable,
    "_index": tables.index_or_default,
    "_index_of": tables.index_of_records,
    "_issf": tables.is_slotfiller,
    "_items": mapped.items_of_file,
    "_load": names.load,
    "_locals": names.local_names,
    "_name": names.function_name,
    "_nanfind": tables.find_nan,
    "_nc": names.name_class,
    "_nl": names.name_list,
    "_ns": texts.name_search,
    "_nsr": texts.name_replace,
    "_scb": names.set_callback,
    "_scd": names.set_client_data,
    "_scfi": texts.scalar_comma_fix_input,
    "_set": names.set_attribute,
    "_sfi": texts.scalar_fix_input,
    "_sfmt": phrases.screen_format,
    "_spcb": names.set_preset_callback,
    "_ss": texts.string_search,
    "_ssr": texts.string_replace,
    "_ssv": names.set_system_variable,
    "_undef": names.undefine,
    "_valence": names.valence,
}

_SPELLINGS: dict[object, list[str]] = {
    operators.for_each: ["¨", "each", "~"],
    operators.at_rank: ["@"] * 3,
}
_SPELLINGS |= {function: [name] * 3 for name, function in SYSTEM_FUNCTIONS.items()}
for _glyph in GLYPHS.values():
    _both = Either(_glyph.monadic, _glyph.dyadic) if _glyph.monadic and _glyph.dyadic else None
    _SPELLINGS |= dict.fromkeys(filter(None, (*_glyph[1:], _both)), _glyph.spellings.split())


def spelling_of(function: object) -> str:
    """Empty for a defined function."""
    found = _SPELLINGS.get(function)
    return found[MODES.index(current().settings["mode"])] if found else ""

"""System functions that search and read text."""

from __future__ import annotations

import re

import numpy as np

from ..values import Value, text
from .boxes import strand
from .conversion import rows_of
from .display import text_of
from .errors import require
from .values import array_of, is_null, normal, one_whole

_NUMERAL = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|Inf)")
_LETTERS = "A-Za-z0-9"


def _pattern(sought: str, name_characters: str | None) -> re.Pattern[str]:
    if name_characters is None:
        return re.compile(re.escape(sought) or "(?!)")
    if name_characters[:1] in ("þ", "∘", "¯"):
        inside = before = re.escape(name_characters[1:]) or "^\\s\\S"
    else:
        inside = _LETTERS + re.escape(name_characters or "._")
        before = inside + "`¯" * (not name_characters)
    return re.compile(f"(?<![{before}]){re.escape(sought) or '(?!)'}(?![{inside}])")


def general_search(y: Value, x: Value, replacement: Value, characters: Value) -> Value:
    """``_gsr{y;x;r;n}``: find x in y, or replace it by r. With n, only where it is a whole name."""
    array, pattern = array_of(y), _pattern(
        text_of(x), None if is_null(characters) else text_of(characters)
    )
    whole = text_of(array)
    if is_null(replacement):
        rows = zip(np.ndindex(array.shape[:-1]), rows_of(array), strict=True) if whole else ()
        found = np.array(
            [(*at, each.start()) for at, row in rows for each in pattern.finditer(row)], np.int64
        )
        return found.reshape(-1, array.ndim).T if array.ndim > 1 else found.reshape(-1)
    new = text_of(replacement)
    if array.ndim <= 1 or len(new) != len(text_of(x)):
        return text(pattern.sub(lambda _: new, whole))
    changed = "".join(pattern.sub(lambda _: new, row) for row in rows_of(array))
    return normal(array_of(text(changed)).reshape(array.shape))


_NONE = np.empty(0, object)


def string_search(y: Value, x: Value) -> Value:
    """``_ss{y;x}``: where x starts in y."""
    return general_search(y, x, _NONE, _NONE)


def string_replace(y: Value, x: Value, replacement: Value) -> Value:
    """``_ssr{y;x;r}``: y with r in place of each x."""
    return general_search(y, x, text_of(replacement), _NONE)


def name_search(y: Value, x: Value) -> Value:
    """``_ns{y;x}``: where x is in y as a whole name."""
    return general_search(y, x, _NONE, "")


def name_replace(y: Value, x: Value, replacement: Value) -> Value:
    """``_nsr{y;x;r}``: y with r in place of each whole name x."""
    return general_search(y, x, text_of(replacement), "")


def _number(word: str, has_commas: bool) -> float | None:
    word = word.replace("¯", "-")
    if has_commas:
        word, sign = word.replace(",", ""), 1
        while (inner := re.fullmatch(r"\((.*)\)|-(.*)", word)) is not None:
            word, sign = inner[1] or inner[2] or "", -sign
        return sign * float(word) if _NUMERAL.fullmatch(word) else None
    return float(word) if _NUMERAL.fullmatch(word) else None


def _fixed(y: Value, x: Value, has_commas: bool) -> Value:
    array, count = array_of(y), max(0, one_whole(x, "length"))
    text_of(array)
    require(array.ndim <= 2, "rank")
    rows = [[_number(word, has_commas) for word in row.split()] for row in rows_of(array)]
    valid = [len(row) == count and None not in row for row in rows]
    data = np.zeros((len(rows), count))
    for at, row in enumerate(rows):
        kept = row[: (*row, None).index(None)][:count]
        data[at, : len(kept)] = kept
    return strand(valid, data) if array.ndim == 2 else strand(int(valid[0]), data[0])


def fix_input(y: Value, x: Value) -> Value:
    """``_fi{y;x}``: x numbers from each row of text, after whether the row was just those."""
    return _fixed(y, x, has_commas=False)


def comma_fix_input(y: Value, x: Value) -> Value:
    """``_cfi{y;x}``: `fix_input`, allowing commas, and parentheses for a negative number."""
    return _fixed(y, x, has_commas=True)


def scalar_fix_input(y: Value) -> Value:
    """``_sfi y``: the one number in a text."""
    require(
        (number := _number(text_of(y).strip(), False)) is not None,
        "domain",
        "the text is not a number",
    )
    return number


def scalar_comma_fix_input(y: Value) -> Value:
    """``_scfi y``: the one number in a text, whose commas must be between groups of three."""
    word = text_of(y).strip()
    is_grouped = "," not in word or re.fullmatch(r"[-¯(]*\d{1,3}(,\d{3})+(\.\d*)?\)*", word)
    require(
        is_grouped and (number := _number(word, True)) is not None,
        "domain",
        "the text is not a number",
    )
    return number

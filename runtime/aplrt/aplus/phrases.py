"""``_fmt``, whose phrases are those of ``⎕FMT`` in lower case."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ..errors import APLError, within_limits
from ..formatting import phrases
from ..formatting.phrases import Phrase
from ..values import Array, Value, text
from .boxes import simple_parts
from .display import format_fields, text_of
from .errors import error, require
from .values import ATOMS, array_of, objects

_TEXT = re.compile("(<[^>]*>|≤[^≥]*≥|⊂[^⊃]*⊃|¨[^¨]*¨|/[^/]*/|Ì[^Ì]*Ì|ì[^ì]*ì)")


def _letters(part: str) -> str:
    """Tabs count from 0."""
    return re.sub(r"T(\d{1,9})", lambda tab: f"T{int(tab[1]) + 1}", part.upper().replace(" ", ""))


def _in_common_form(specification: str) -> str:
    parts = enumerate(_TEXT.split(specification))
    return "".join(f"⍞{part[1:-1]}⍞" if at % 2 else _letters(part) for at, part in parts)


def _pictured(number: float, phrase: Phrase) -> str | None:
    always, optional = (phrase.symbols.get(each, each) for each in "9z")
    picture, digits = phrase.text, f"{abs(number):.0f}".lstrip("0")
    slots = [at for at, each in enumerate(picture) if each in (always, optional)]
    if len(digits) > len(slots) or not digits.isdigit() and digits:
        return None
    placed = dict(zip(slots, digits.zfill(len(slots)), strict=False))
    kept = [at for at in slots if placed[at] != "0" or picture[at] == always]
    blank = {at for at in slots if not kept or not kept[0] <= at <= kept[-1]}
    inner = [at for at in range(len(picture)) if at not in placed and {at - 1, at + 1} <= {*slots}]
    for at in inner:
        is_point = at == inner[-1] and len(picture) - at <= 3
        if at + 1 in blank or (at - 1 in blank and not is_point):
            blank.add(at)
    shown = "".join(" " if at in blank else placed.get(at, each) for at, each in enumerate(picture))
    sign = (
        phrase.affixes.get("M", "¯")[:1]
        if number < 0 and digits
        else phrase.affixes.get("P", "")[:1]
    )
    return sign + shown.lstrip(" ") if sign else shown


def _exponential(sizes: list[float], phrase: Phrase) -> list[str]:
    parts = [f"{size:.{phrase.places - 1}e}".partition("e") for size in sizes]
    powers = [str(int(power or 0)).replace("-", "¯") for _, _, power in parts]
    width = 0 if "L" in phrase.flags else max(map(len, powers), default=0)
    return [f"{part[0]}E{power.rjust(width)}" for part, power in zip(parts, powers, strict=True)]


def _number_field(number: float, digits: str, phrase: Phrase) -> str:
    is_zero = not digits.partition("E")[0].strip("0.")
    content: str | None = phrases.numeral(digits, number < 0, phrase)
    if digits.startswith("0.") and "0" + phrase.symbols.get(".", ".") not in str(content):
        content = None  # A+ never drops the zero to make room
    if phrase.letter == "G":
        content = _pictured(number, phrase)
    elif is_zero and (phrase.overrides or "B" in phrase.flags):
        content = phrase.overrides[0][1] if phrase.overrides else ""
    if content is None or len(content) > phrase.width:
        return phrase.symbols.get("*", "*") * phrase.width
    return phrases.justified(content, phrase)


def _fields(column: Array, phrase: Phrase) -> list[str]:
    if column.dtype.kind not in ("U" if phrase.letter == "A" else "if"):
        return ["?" * phrase.width] * len(column)
    if phrase.letter == "A":
        return [phrases.justified(each or "\0", phrase) for each in column.tolist()]
    with np.errstate(all="ignore"):
        numbers = (column * np.float64(10) ** phrase.scale).tolist()
    sizes = list(map(abs, numbers))
    texts = (
        _exponential(sizes, phrase)
        if phrase.letter == "E"
        else [f"{n:{'#' * (phrase.letter == 'F')}.{phrase.places}f}" for n in sizes]
    )
    return [_number_field(*pair, phrase) for pair in zip(numbers, texts, strict=True)]


def _columns(y: Value) -> Iterator[Array]:
    for part in simple_parts(array_of(y)):
        array = objects([part]) if type(part) in ATOMS else array_of(part)
        rows = int(np.prod(array.shape[:-1]))
        yield from array.reshape(rows, array.shape[-1]).T if array.ndim > 1 else [array.reshape(-1)]


@within_limits
def format_table(x: Value, y: Value) -> Value:
    """``x _fmt y``: columns by format phrases, such as ``'i6,f8.2'``."""
    specification, columns = text_of(x), list(_columns(y))
    try:
        return phrases.laid_out(_in_common_form(specification), columns, _fields)
    except APLError as failure:
        if failure.name != "FORMAT ERROR":
            raise
        raise error("domain", f"the format {specification!r} is ill-formed") from None


def screen_format(x: Value, y: Value) -> Value:
    """``_sfmt{x;y}``: one number, by a left argument of ``⍕`` or of ``_fmt``."""
    kind = array_of(x).dtype.kind
    require(kind != "O", "nonce", "the named formats of screens are not supported")
    return text(text_of((format_table if kind == "U" else format_fields)(x, y)))

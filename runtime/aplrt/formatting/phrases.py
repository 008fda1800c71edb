"""``⎕FMT``: arrays as a character matrix, laid out by format phrases such as ``I5,F8.2``."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..arguments import reals, text_argument
from ..errors import APLError, DomainError, RankError, numbered_error, within_limits
from ..scalar.comparison import equal
from ..system.numerals import number_in
from ..values import (
    DEFAULT_TOLERANCE,
    Array,
    Value,
    characters,
    check_shape,
    is_nested,
    items_of,
    to_array,
)
from .layout import picture
from .specification import MAX_FIELD, fixed, scaled

_TEXT = "⍞[^⍞]*⍞|<[^>]*>|⊂[^⊃]*⊃|⎕[^⎕]*⎕|¨[^¨]*¨"
_QUALIFIER = re.compile(rf" *(?:([BCLZ])|K([-¯]?\d{{1,3}})|(O[-¯\d.Ee]*|[SMNPQR])({_TEXT}))")
_PHRASE = re.compile(
    rf" *(?:([AIEF])(\d+)(?:\.(\d+))?|([TX])([-¯]?\d+)|(G?)({_TEXT})|(\())",
)
_COUNT = re.compile(r" *(\d{0,7})")
_SEPARATOR = re.compile(r" *([,)]|$)")


def _ill_formed(specification: str) -> APLError:
    return numbered_error(7, f"the format {specification!r} is ill-formed")


@dataclass
class Phrase:
    letter: str  # "" inserts text
    width: int
    places: int = 0
    text: str = ""
    flags: str = ""
    scale: int = 0
    affixes: dict[str, str] = field(default_factory=dict)
    overrides: list[tuple[Value, str]] = field(default_factory=list)
    symbols: dict[str, str] = field(default_factory=dict)

    def qualify(self, found: re.Match[str]) -> None:
        flag, scale, letter, text = found.groups("")
        self.flags += flag
        self.scale += int(scale.replace("¯", "-") or 0)
        text = text[1:-1]
        if letter == "S":
            self.symbols |= zip(text[::2], text[1::2], strict=False)
        elif letter.startswith("O"):
            self.overrides.append((number_in(letter[1:].replace("-", "¯") or "0"), text))
        elif letter:
            self.affixes[letter] = text

    @property
    def takes_data(self) -> bool:
        return self.letter not in "TX"


_CLOSE = Phrase("X", 0)  # marks the end of a group


def _phrase(found: re.Match[str], qualifiers: list[re.Match[str]]) -> Phrase:
    letter, width, places, tab, offset, pattern, text, _ = found.groups("")
    size = int((width or offset).replace("¯", "-")) if width or offset else len(text) - 2
    phrase = Phrase(letter or tab or pattern, size, int(places or 0), text[1:-1])
    for qualifier in qualifiers:
        phrase.qualify(qualifier)
    misfit = bool(places) != (letter in ("E", "F")) or (phrase.places and phrase.places > size - 2)
    if (
        misfit
        or abs(size) > MAX_FIELD
        or (letter and not size)
        or (letter == "E" and places == "0")
    ):
        raise _ill_formed(found.string)
    return phrase


def _phrases(specification: str, at: int, is_group: bool = False) -> tuple[list[Phrase], int]:
    phrases: list[Phrase] = []
    while True:
        count = _COUNT.match(specification, at)
        assert count is not None
        qualifiers, at = [], count.end()
        while qualifier := _QUALIFIER.match(specification, at):
            qualifiers.append(qualifier)
            at = qualifier.end()
        if (found := _PHRASE.match(specification, at)) is None:
            raise _ill_formed(specification)
        if found[8]:
            inner, at = _phrases(specification, found.end(), is_group=True)
        else:
            inner, at = [_phrase(found, qualifiers)], found.end()
        if len(phrases) + len(inner) * int(count[1] or 1) > MAX_FIELD:
            raise _ill_formed(specification)
        phrases += inner * int(count[1] or 1)
        separator = _SEPARATOR.match(specification, at)
        if separator is None or separator[1] == ("" if is_group else ")"):
            raise _ill_formed(specification)
        at = separator.end()
        if separator[1] != ",":
            return [*phrases, *[_CLOSE] * is_group], at


def _patterned(digits: str, phrase: Phrase) -> str | None:
    always, optional = (phrase.symbols.get(each, each) for each in "9Z")
    slots = [at for at, each in enumerate(phrase.text) if each in (always, optional)]
    if len(digits := digits.lstrip("0")) > len(slots):
        return None
    placed = dict(zip(slots, digits.zfill(len(slots)), strict=False))
    shown = [at for at in slots if placed[at] != "0" or phrase.text[at] == always]
    hidden = set(range(slots[0], slots[-1] + 1) if slots else ())
    hidden -= set(range(shown[0], shown[-1] + 1) if shown else ())
    return "".join(" " if at in hidden else placed.get(at, c) for at, c in enumerate(phrase.text))


def _with_commas(whole: str) -> str:
    return re.sub(r"(?<=.)(?=(?:...)+$)", ",", whole)


def numeral(digits: str, is_negative: bool, phrase: Phrase) -> str:
    symbols, affix = phrase.symbols, phrase.affixes.get
    before = affix("M", symbols.get("¯", "¯")) if is_negative else affix("P", "")
    after = affix("N" if is_negative else "Q", "")
    whole, point, fraction = digits.partition(".")
    room = phrase.width - len(before + point + fraction + after)
    if whole == "0" and room < 1:
        whole = ""
    plain = _with_commas(whole) if "C" in phrase.flags else whole
    padding = ""
    if "Z" in phrase.flags and room > len(plain):
        padded = whole.rjust(room, "0")
        padding = (_with_commas(padded) if "C" in phrase.flags else padded)[-room:]
        padding = padding[: room - len(plain)].translate(str.maketrans(symbols))
    others = str.maketrans({old: new for old, new in symbols.items() if old != "0"})
    return before + padding + (plain + point + fraction).translate(others) + after


def _number_field(number: float, phrase: Phrase, tolerance: float) -> str:
    overrides = (
        text for value, text in phrase.overrides if equal(number, value, tolerance=tolerance)
    )
    content: str | None = next(overrides, None)
    if content is None:
        size = abs(number)
        if phrase.letter == "E":
            digits = scaled(size, phrase.places, phrase.scale)
            digits = digits.ljust(digits.index("E") + 3)
        else:
            digits = fixed(size, phrase.places, phrase.scale)
        is_zero = not digits.partition("E")[0].strip("0.")
        if is_zero and "B" in phrase.flags:
            return " " * phrase.width
        if phrase.letter == "G":
            content = _patterned(digits, phrase)
        else:
            content = numeral(digits, number < 0 and not is_zero, phrase)
    if content is None or len(content) > phrase.width:
        return phrase.symbols.get("*", "*") * phrase.width
    return justified(content, phrase)


def justified(content: str, phrase: Phrase) -> str:
    ground = ((phrase.affixes.get("R") or " ") * phrase.width)[: phrase.width]
    if "L" in phrase.flags:
        return content + ground[len(content) :]
    return ground[: phrase.width - len(content)] + content


def _columns(y: Value) -> Iterator[Array]:
    array = to_array(y)
    if array.dtype.kind == "O" and array.ndim > 1:
        raise (RankError if is_nested(array) else DomainError)("⎕FMT needs simple arrays")
    for part in map(to_array, items_of(array)) if array.dtype.kind == "O" else [array]:
        if part.ndim > 2:
            raise RankError("⎕FMT takes arrays of rank 2 at most")
        part = part if part.dtype.kind == "U" else reals(part)
        yield from part.T if part.ndim == 2 else [part.reshape(-1)]


def _fields(column: Array, phrase: Phrase, tolerance: float) -> list[str]:
    if (column.dtype.kind == "U") != (phrase.letter == "A") and column.size:
        raise numbered_error(7, "the A phrase is for characters, and the others for numbers")
    if phrase.letter == "A":
        return [justified(character, phrase) for character in items_of(column)]
    return [_number_field(number, phrase, tolerance) for number in items_of(column)]


def _paired(phrases: list[Phrase], columns: list[Array]) -> Iterator[tuple[Phrase, Array | None]]:
    """Each phrase that is used, with its column. Text after the last column is still inserted."""
    pending = columns[::-1]
    for at, phrase in itertools.cycle(enumerate(phrases)):
        if not pending and (phrase.takes_data or phrase is _CLOSE or at == 0):
            return
        yield phrase, pending.pop() if phrase.takes_data else None


def _matrix(rows: list[str], width: int) -> Value:
    return characters("".join(row.ljust(width) for row in rows)).reshape(len(rows), width)


@within_limits
def format_phrases(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X ⎕FMT Y``: a row of text for each row of Y, whose columns follow the phrases in X.

    >>> "".join(format_phrases("I3,<: >,CF9.2", [7, [1234.5]])[0])
    '  7:  1,234.50'
    """
    fields = functools.partial(_fields, tolerance=tolerance)
    return laid_out(text_argument(x), list(_columns(y)), fields)


def laid_out(
    specification: str, columns: list[Array], fields_of: Callable[[Array, Phrase], list[str]]
) -> Value:
    phrases = _phrases(specification, 0)[0]
    if columns and not any(phrase.takes_data for phrase in phrases):
        raise _ill_formed(specification)
    rows = [""] * max(map(len, columns), default=0)
    position = width = 0
    for phrase, column in _paired(phrases, columns):
        if phrase.letter in ("T", "X"):
            absolute = phrase.width - 1 if phrase.width else width
            if (position := absolute if phrase.letter == "T" else position + phrase.width) < 0:
                raise _ill_formed(specification)
        else:
            check_shape([len(rows), end := position + phrase.width])
            fields = [phrase.text] * len(rows) if column is None else fields_of(column, phrase)
            for at, content in enumerate(fields):
                rows[at] = rows[at][:position].ljust(position) + content + rows[at][end:]
            position = end
        width = max(width, position)
    return _matrix(rows, width)


def _resolved(row: str) -> Iterator[str]:
    """The lines that a terminal would show: a line feed keeps its column."""
    line, column = "", 0
    for piece in re.split("([\b\n\r])", row):
        if piece in ("\n", "\r"):
            yield line
            line, column = "", column * (piece == "\n")
        elif piece == "\b":
            column = max(0, column - 1)
        elif piece:
            line = line[:column].ljust(column) + piece + line[column + len(piece) :]
            column += len(piece)
    yield line


@within_limits
def format_matrix(y: Value, *, precision: int = 10) -> Value:
    """``⎕FMT Y``: the display of Y as a matrix.

    >>> format_matrix([1, 2, 3]).shape
    (1, 5)
    """
    drawn = picture(to_array(y), precision)
    rows = [line for row in drawn.rows for line in _resolved(row)]
    return _matrix(rows, max(map(len, rows), default=drawn.width))

"""Characters: code points, encodings and case."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arguments import at_most_vector, integers, one_integer, text_argument
from ..errors import DomainError, within_limits
from ..values import (
    CHARACTER,
    Array,
    Value,
    characters,
    code_points,
    from_items,
    normal,
    string_of,
    text,
    to_array,
)

ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
DIGITS = "0123456789"
ATOMIC_VECTOR = (
    "\x00\x08\n\r \x0c\x06\x07\x1b\t⌶ɫ%'⍺⍵_abcdefghijklmno"
    "pqrstuvwxyz\x01\x02¯.⍬0123456789\x03⊢¥$£¢"
    "∆ABCDEFGHIJKLMNOPQRSTUVWXYZ\x04\x05ý·\x7f"
    "⍙ÁÂÃÇÈÊËÌÍÎÏÐÒÓÔÕÙÚÛÝþãìðòõ{€}⊣⌷"
    "¨ÀÄÅÆ⍨ÉÑÖØÜßàáâäåæçèéêëíîïñ[/⌿\\⍀"
    "<≤=≥>≠∨∧-+÷×?∊⍴~↑↓⍳○*⌈⌊∇∘(⊂⊃∩∪⊥⊤"
    '|;,⍱⍲⍒⍋⍉⌽⊖⍟⌹!⍕⍎⍫⍪≡≢óôöø"#\x1e&´┘┐┌└'
    "┼─├┤┴┬│@ùúû^ü`∣¶:⍷¿¡⋄←→⍝)]\x1f\xa0§⎕⍞⍣"
)

_ENCODINGS = {
    "UTF-8": ("utf-8", "u1"),
    "UTF-16": ("utf-16-le", "<u2"),
    "UTF-32": ("utf-32-le", "<u4"),
}


def _within(numbers: Array, highest: int) -> Array:
    if numbers.size and not 0 <= numbers.min() <= numbers.max() <= highest:
        raise DomainError(f"the numbers must be from 0 to {highest}")
    return numbers


@within_limits
def ucs(y: Value) -> Value:
    """``⎕UCS Y``: characters to their code points, or code points to characters.

    >>> ucs("AB"), ucs(97)
    (array([65, 66]), 'a')
    """
    if type(y) is str and len(y) == 1:
        return ord(y)
    if type(y) is int and 0 <= y <= 0x10FFFF:
        return chr(y)
    array = to_array(y)
    if array.dtype.kind == "U":
        return normal(code_points(array).astype(np.int64))
    return normal(_within(integers(array), 0x10FFFF).astype(np.uint32).view(CHARACTER))


@within_limits
def ucs_encoded(x: Value, y: Value) -> Value:
    """``X ⎕UCS Y``: text to the code units of the encoding X, or back.

    >>> ucs_encoded("UTF-8", "é")
    array([195, 169])
    """
    array, name = at_most_vector(to_array(y)), text_argument(x)
    if name not in _ENCODINGS:
        raise DomainError("the encoding must be UTF-8, UTF-16 or UTF-32")
    codec, unit = _ENCODINGS[name]
    try:
        if array.dtype.kind == "U":
            return np.frombuffer(string_of(array).encode(codec), unit).astype(np.int64)
        units = _within(integers(array), int(np.iinfo(np.dtype(unit)).max))
        return text(units.astype(unit).tobytes().decode(codec))
    except UnicodeError:
        raise DomainError(f"not valid {name}") from None


def convert_case(content: str, convert: Callable[[str], str]) -> str:
    """Change case one character for one: ß does not become SS."""
    if content.isascii():
        return convert(content)
    simple = {}
    for letter in set(content):
        options = convert(letter), letter.lower() if convert is str.casefold else letter, letter
        simple[ord(letter)] = next(option for option in options if len(option) == 1)
    return content.translate(simple)


def _recased(y: Value, convert: Callable[[str], str]) -> Value:
    if type(y) is str and y.isascii():
        return convert(y)
    array = to_array(y)
    if array.dtype.kind == "U":
        return normal(characters(convert_case(string_of(array), convert)).reshape(array.shape))
    if array.dtype.kind != "O" or array.size == 0:
        return normal(array)
    if set(map(type, strings := array.ravel().tolist())) == {str} and all(
        map(str.isascii, strings)
    ):
        return from_items(list(map(convert, strings)), array.shape)
    items = [_recased(i, convert) if isinstance(i, str | np.ndarray) else i for i in array.flat]
    return normal(from_items(items, array.shape))


@within_limits
def fold_case(y: Value) -> Value:
    """``⎕C Y``: fold the case of all text, for comparisons that ignore it.

    >>> fold_case("Hello")
    'hello'
    """
    return _recased(y, str.casefold)


@within_limits
def map_case(x: Value, y: Value) -> Value:
    """``X ⎕C Y``: upper case for 1, lower case for ¯1, folded for ¯3.

    >>> map_case(1, "Hello")
    'HELLO'
    """
    conversions = {1: str.upper, -1: str.lower, -3: str.casefold}
    if (code := one_integer(x)) not in conversions:
        raise DomainError("the left argument of ⎕C is 1, ¯1 or ¯3")
    return _recased(y, conversions[code])


def atomic_vector_codes() -> Value:
    """``⎕AVU``: the code points of ``⎕AV``, which is `ATOMIC_VECTOR`.

    >>> atomic_vector_codes()[:4]
    array([ 0,  8, 10, 13])
    """
    return ucs(ATOMIC_VECTOR)


def terminal_controls(*, migration: int = 1) -> str:
    """``⎕TC``: backspace, line feed and carriage return. ``⎕ML`` 3 swaps the last two.

    >>> ucs(terminal_controls())
    array([ 8, 10, 13])
    """
    return "\b\r\n" if migration == 3 else "\b\n\r"

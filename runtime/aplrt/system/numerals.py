"""Numbers written as APL writes them: ``⎕VFI``, and the grammar that source text shares."""

from __future__ import annotations

import math
import re
import sys

import numpy as np

from ..arguments import text_argument
from ..calling import ambivalent
from ..lazy_patterns import lazily_compiled
from ..values import Array, Value, vector

_REAL = r"¯?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee]¯?[0-9]+)?"
NUMERAL = lazily_compiled(f"{_REAL}(?:[Jj]{_REAL})?")


def _real(digits: str) -> int | float:
    digits = digits.replace("¯", "-")
    if len(digits) <= 20 and digits.lstrip("-").isdigit() and abs(int(digits)) < 2**63:
        return int(digits)
    if abs(number := float(digits)) < sys.float_info.min:
        return 0  # Dyalog reads a subnormal number as zero
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def number_in(word: str) -> int | float | complex | None:
    """The value of a numeral; `None` if it is ill-formed or too large."""
    if not NUMERAL.fullmatch(word):
        return None
    if "J" not in word and "j" not in word:
        return number if math.isfinite(number := _real(word)) else None
    parts = [_real(part) for part in re.split("[Jj]", word)]
    if not all(map(math.isfinite, parts)):
        return None
    return complex(*parts) if parts[1:] and parts[1] else parts[0]


def numbers_in(words: list[str]) -> Array | None:
    """The values of many unsigned integers or decimals at once; `None` if any is another thing."""
    if not words or not (digits := "".join(words)).isascii() or max(map(len, words)) > 15:
        return None
    try:
        if digits.encode().isdigit():
            integers = np.fromstring(" ".join(words), np.int64, sep=" ")
            return integers if len(integers) == len(words) else None
        if digits.replace(".", "").isdigit():
            values = np.fromiter(map(float, words), np.float64, len(words))
            return values if (values % 1).any() else values.astype(np.int64)
    except ValueError:
        pass
    return None


@ambivalent
def verify_numbers(x: Value, y: Value) -> Value:
    """``X ⎕VFI Y``: which fields of the text are numbers, and their values (0 for the rest).

    Blanks separate the fields, unless X gives other separators.

    >>> verify_numbers("12 abc ¯3").tolist()
    [array([ True, False,  True]), array([12,  0, -3])]
    """
    content, separators = text_argument(y), "" if x is None else text_argument(x)
    if separators:
        fields = [
            each.strip(" ") or "0" for each in re.split(f"[{re.escape(separators)}]", content)
        ]
    else:
        fields = [each for each in content.split(" ") if each]
    if (values := numbers_in(fields)) is not None:
        return vector(np.ones(len(fields), np.bool_), values)
    numbers = [number_in(field) for field in fields]
    valid = np.array([number is not None for number in numbers], np.bool_)
    return vector(valid, [number or 0 for number in numbers])

"""Dyadic ``⍕``: numbers in fields of a given width and precision."""

from __future__ import annotations

from ..arguments import integer_list, reals
from ..errors import DomainError, LengthError, within_limits
from ..values import Value, characters, check_shape, normal, to_array
from .numbers import round_to

# Digits beyond these are not held, and show as underscores.
SIGNIFICANT = 16
MAX_FIELD = 2**20


def _masked(digits: str) -> str:
    known = len(digits) - len(digits.lstrip("0")) + SIGNIFICANT
    return digits[:known].ljust(len(digits), "_")


def fixed(number: float, places: int, scale: int = 0) -> str:
    """The number times 10 to the power `scale`, with so many decimals."""
    sign, digits, exponent = round_to(number, SIGNIFICANT)
    from decimal import ROUND_HALF_UP, Context, Decimal  # slow to import

    exact = Decimal(f"{digits}E{exponent + 1 - len(digits) + places + scale}")
    units = f"{exact.to_integral_value(ROUND_HALF_UP, Context(SIGNIFICANT)):f}"
    shown = _masked(units.rjust(places + 1, "0") if units.strip("0") else "0" * (places + 1))
    point = len(shown) - places
    return sign * bool(units.strip("0")) + shown[:point] + ("." + shown[point:] if places else "")


def scaled(number: float, count: int, scale: int = 0) -> str:
    rounded = round_to(number, min(count, SIGNIFICANT))
    rounded = rounded._replace(exponent=rounded.exponent + scale * bool(number))
    shown = rounded.digits.ljust(count, "0")
    shown = _masked(shown) if number else shown
    return rounded.sign + shown[0] + ("." + shown[1:] if count > 1 else "") + rounded.suffix()


def _column(numbers: list[float], width: int, places: int) -> list[str]:
    texts = [scaled(n, -places) if places < 0 else fixed(n, places) for n in numbers]
    if places < 0:
        room = max([2 * bool(width), *(len(text.partition("E")[2]) for text in texts)])
        texts = [text.ljust(text.index("E") + 1 + room) for text in texts]
    width = width or 1 + max(map(len, texts), default=0)
    return [text.rjust(width) if len(text) <= width else "*" * width for text in texts] or [
        " " * width
    ]


@within_limits
def format_fields(x: Value, y: Value) -> Value:
    """``X⍕Y``: numbers as text. X is a width and a number of decimals, for all columns or each.

    A width of 0, or none, fits the numbers; negative decimals ask for scaled form.

    >>> format_fields([6, 2], [1.5, 20])
    '  1.50 20.00'
    """
    given = to_array(y)
    array, fields = reals(given), integer_list(x)
    count = array.shape[-1] if array.ndim else 1
    if len(fields) in (1, 2):
        fields = [0, *fields][-2:] * count
    if len(fields) != 2 * count:
        raise LengthError(f"{len(fields)} format numbers for {count} columns")
    if min(fields[::2], default=0) < 0 or max(map(abs, fields), default=0) > MAX_FIELD:
        raise DomainError("a width or precision is out of range")
    check_shape((*array.shape[:-1], sum(fields[::2])))
    table = array.reshape(array.size // max(count, 1), count).T.tolist()
    columns = list(map(_column, table, fields[::2], fields[1::2]))
    shape = (*array.shape[:-1], sum(len(column[0]) for column in columns))
    content = "".join(map("".join, zip(*columns, strict=True))) if array.size else ""
    return normal(characters(content).reshape(shape))

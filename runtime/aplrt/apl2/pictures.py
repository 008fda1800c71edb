"""Format by example. In a picture each digit stands for a place, and also says how to treat it:

0 pads with zeros as far as itself, 9 does so unless the number is 0, and 8 pads with ``⎕FC[3]``.
1 floats the text on its side against a negative number, 2 against any other, and 3 against every
one; 4 keeps its side out of that. 5 is plain, 6 ends a field at the next text, and 7 makes the
next character start an exponent.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from ..errors import DomainError, LengthError
from ..values import Array

_NUMBER = re.compile(r"(?:[.,]?[0-9])+\.?")
Overflow = Callable[[int, str], str]


def decimals(size: float, places: int) -> tuple[str, str]:
    """The digits before and after the point, rounded half up."""
    from decimal import ROUND_HALF_UP, Context, Decimal  # slow to import

    exact, context = Decimal(repr(size + 0)), Context(places + 400, ROUND_HALF_UP)
    whole, _, fraction = (
        f"{exact.quantize(Decimal(1).scaleb(-places), context=context):f}".partition(".")
    )
    return whole, fraction


class _Field(NamedTuple):
    before: str
    number: str
    after: str
    exponent: _Field | None = None  # its `before` starts with the E

    @property
    def width(self) -> int:
        return len(self.before + self.number + self.after) + (
            self.exponent.width if self.exponent else 0
        )


def _fields(picture: str) -> list[_Field]:
    fields: list[_Field] = []
    end = 0
    for found in _NUMBER.finditer(picture):
        between, end = picture[end : found.start()], found.end()
        last = fields[-1] if fields else None
        if last and "7" in last.number and not last.exponent:
            fields[-1] = last._replace(exponent=_Field(between, found[0], ""))
            continue
        own = (
            "" if last is None else between[:1] if "6" in last.number else between.partition(" ")[0]
        )
        if last:
            fields[-1] = _with_after(last, own)
        fields.append(_Field(between[len(own) :], found[0], ""))
    if not fields:
        raise DomainError("the picture has no digit")
    return [*fields[:-1], _with_after(fields[-1], picture[end:])]


def _with_after(field: _Field, after: str) -> _Field:
    if field.exponent:
        return field._replace(exponent=field.exponent._replace(after=after))
    return field._replace(after=after)


def _padded(digits: str, places: str, is_zero: bool) -> str:
    """`digits` and `places` run outwards from the point."""
    marks = [at for at, each in enumerate(places) if each == "0" or (each == "9" and not is_zero)]
    return digits.ljust(max(marks, default=-1) + 1, "0")


def _laid(digits: str, pattern: str, control: str) -> str:
    """Outwards from the point, with the commas that have a digit beyond them."""
    result, pending = "", list(digits)
    for place in pattern:
        if pending:
            result += control[1] if place == "," else pending.pop(0)
    return result + control[2] * (pattern.rfind("8") + 1 - len(result))


def _decorated(text: str, side: str, whole: str, is_negative: bool) -> tuple[str, bool]:
    """What is shown of the text on one side, and whether it floats."""
    marks = set(side) & set("1234") or set(whole) & set("123")
    if not marks or "4" in marks:
        return text, False
    is_shown = "3" in marks or ("1" if is_negative else "2") in marks
    return (text if is_shown else " " * len(text)), True


def _field_text(number: float, field: _Field, control: str) -> str | None:
    left, point, right = field.number.partition(".")
    whole, fraction = decimals(abs(number), len(places := right.replace(",", "")))
    is_zero, own = not (whole + fraction).strip("0"), left.replace(",", "")
    if number < 0 and not is_zero and not set("12") & set(field.number):
        raise DomainError("the picture has no place for a sign")
    if len(whole := whole.lstrip("0")) > len(own):
        return None
    start = _laid(_padded(whole[::-1], own[::-1], is_zero), left[::-1], control)[::-1]
    end = _laid(_padded(fraction.rstrip("0"), places, is_zero), right, control)
    end = control[0] + end if end or (point and not right) else ""
    is_negative = number < 0 and not is_zero
    before, floats = _decorated(field.before, left, field.number, is_negative)
    head = (before + start).rjust(len(before + left)) if floats else before + start.rjust(len(left))
    after, floats = _decorated(field.after, right, field.number, is_negative)
    room = len(point + right)
    return head + ((end + after).ljust(room + len(after)) if floats else end.ljust(room) + after)


def _text(number: float, field: _Field, control: str) -> str | None:
    if field.exponent is None:
        return _field_text(number, field, control)
    left, _, right = field.number.replace(",", "").partition(".")
    mantissa, _, power = f"{number:.{max(0, len(left + right) - 1)}e}".partition("e")
    shift = len(left) - 1 if number else 0
    mark, exponent = field.exponent.before[:1], field.exponent
    parts = (
        _field_text(float(f"{mantissa}e{shift}"), field, control),
        _field_text(int(power) - shift, exponent._replace(before=exponent.before[1:]), control),
    )
    return None if None in parts else mark.join(map(str, parts))


def by_example(picture: str, table: Array, control: str, overflowed: Overflow) -> list[list[str]]:
    """The texts of each column."""
    fields = _fields(picture)
    if len(fields) not in (1, table.shape[1]):
        raise LengthError(f"{len(fields)} fields for {table.shape[1]} columns")
    return [
        [
            (_text(number, field, control) or overflowed(field.width, control)).replace(
                control[4], " "
            )
            for number in column
        ]
        or [" " * field.width]
        for field, column in zip(fields * table.shape[1], table.T.tolist(), strict=False)
    ]

"""Numbers as text, alone and in aligned columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import DomainError
from ..values import Array

# Dyalog holds larger whole numbers as floats, and shows them to the print precision.
INTEGER_LIMIT = 2**31
MAX_LEADING_ZEROS = 5


class Digits(NamedTuple):
    """A real number as `sign` d.ddd × 10 to the power `exponent`."""

    sign: str
    digits: str
    exponent: int

    def needs_scaling(self, precision: int) -> bool:
        return not -MAX_LEADING_ZEROS - 1 <= self.exponent < min(precision, 17)

    def plain(self) -> tuple[str, str]:
        """The text before the decimal point, and the digits after it."""
        if self.exponent < 0:
            return self.sign + "0", "0" * (-self.exponent - 1) + self.digits
        whole = self.exponent + 1
        return self.sign + self.digits[:whole].ljust(whole, "0"), self.digits[whole:]

    def scaled(self) -> tuple[str, str]:
        return self.sign + self.digits[0], self.digits[1:]

    def suffix(self) -> str:
        return f"E{self.exponent}".replace("-", "¯")


def round_to(number: float, precision: int) -> Digits:
    """The significant digits, rounded half away from zero."""
    if number == 0:
        return Digits("", "0", 0)
    if number - number != 0:
        raise DomainError("an infinity or NaN has no APL form")
    from decimal import ROUND_HALF_UP, Context, Decimal  # slow to import

    exact = Decimal(repr(abs(float(number))))
    rounded = Context(min(precision, 17), ROUND_HALF_UP).plus(exact)
    digits = "".join(map(str, rounded.as_tuple().digits)).rstrip("0")
    return Digits("¯" if number < 0 else "", digits, rounded.adjusted())


def _with_point(whole: str, fraction: str) -> str:
    return f"{whole}.{fraction}" if fraction else whole


def number_text(number: complex, precision: int) -> str:
    """One number of a float or complex array."""
    if number.imag:
        return f"{number_text(number.real, precision)}J{number_text(number.imag, precision)}"
    digits = round_to(number.real, precision)
    if digits.needs_scaling(precision):
        return _with_point(*digits.scaled()) + digits.suffix()
    return _with_point(*digits.plain())


def are_integers(numbers: Array) -> bool:
    """Whether the numbers are shown in full, whatever the print precision."""
    if numbers.dtype.kind == "c":
        return False
    inside = (numbers >= -INTEGER_LIMIT) & (numbers < INTEGER_LIMIT)
    return bool(inside.all() and (numbers == np.rint(numbers, dtype=np.float64)).all())


def vector_text(numbers: Array, precision: int) -> str:
    if are_integers(numbers):
        return " ".join(map(str, numbers.astype(np.int64).tolist())).replace("-", "¯")
    return " ".join([number_text(number, precision) for number in numbers.tolist()])


def _real_column(numbers: Sequence[float], precision: int, zeros: bool = False) -> list[str]:
    """Texts of one width, with their decimal points and exponents aligned."""
    column = [round_to(number, precision) for number in numbers]
    scaled = any(digits.needs_scaling(precision) for digits in column)
    parts = [digits.scaled() if scaled else digits.plain() for digits in column]
    before, after = (max(len(part[side]) for part in parts) for side in (0, 1))
    texts = [
        _with_point(whole.rjust(before), fraction.ljust(after * (scaled or zeros), "0"))
        + (digits.suffix() if scaled else "")
        for digits, (whole, fraction) in zip(column, parts, strict=True)
    ]
    width = max(map(len, texts))
    return [text.ljust(width) for text in texts]


def _complex_column(numbers: Sequence[complex], precision: int) -> list[str]:
    """The Js are aligned too, with zeros filling the gaps on either side of them."""
    reals = [number.real for number in numbers]
    padded, bare = _real_column(reals, precision, zeros=True), _real_column(reals, precision)
    imaginary = iter(_real_column([number.imag for number in numbers if number.imag], precision))
    texts = [
        (
            f"{_zero_filled_exponent(with_zeros)}J{_zero_filled(next(imaginary))}"
            if number.imag
            else alone
        )
        for number, with_zeros, alone in zip(numbers, padded, bare, strict=True)
    ]
    width = max(map(len, texts))
    return [text.ljust(width) for text in texts]


def _zero_filled(text: str) -> str:
    body = text.lstrip()
    zeros = "0" * (len(text) - len(body))
    return "¯" + zeros + body[1:] if body[0] == "¯" else zeros + body


def _zero_filled_exponent(text: str) -> str:
    mantissa, mark, exponent = text.partition("E")
    return mantissa + mark + _zero_filled(exponent.strip().rjust(len(exponent))) if mark else text


def column_texts(numbers: Array, precision: int, integers: bool) -> list[str]:
    """One column of a matrix, as texts of one width."""
    if integers:
        texts = vector_text(numbers, precision).split()
        width = max(map(len, texts))
        return [text.rjust(width) for text in texts]
    if numbers.dtype.kind == "c" and numbers.imag.any():
        return _complex_column(numbers.tolist(), precision)
    return _real_column(numbers.real.tolist(), precision)

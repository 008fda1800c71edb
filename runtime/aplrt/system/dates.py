"""``⎕DT``: converting and checking dates and times.

Each is read as an instant: an exact number of days since the start of 1970.
"""

from __future__ import annotations

import datetime
import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..arguments import integer_list, reals
from ..errors import APLError, DomainError, LengthError, within_limits
from ..state import state
from ..values import Value, from_items, items_of, normal, normalize, to_array, vector

_SECONDS = 86_400
_ORDINAL_OF_1970 = datetime.date(1970, 1, 1).toordinal()
_ZONES = dict(zip("YXWVUTSRQPONZABCDEFGHIKLM", range(-12, 13), strict=True))


def _day(date: str) -> Fraction:
    return Fraction(int(np.datetime64(date, "h").astype(np.int64)), 24)


class _Count(NamedTuple):
    epoch: Fraction
    per_second: int | None  # None counts days, with a fraction
    is_signed: bool = True


_COUNTS = {
    1: _Count(_day("1899-12-31"), None),
    2: _Count(_day("1970-01-01"), 60),
    10: _Count(_day("2000-01-01"), 10**9),
    11: _Count(_day("2024-01-01"), 1000),
    12: _Count(_day("1970-01-01"), 1000),
    13: _Count(_day("1970-01-01"), None),
    14: _Count(_day("2001-01-01"), 1000),
    15: _Count(_day("1970-01-01"), 10**6),
    16: _Count(_day("1970-01-01"), 10**9),
    17: _Count(_day("1900-01-01"), 10**6, False),
    20: _Count(_day("1970-01-01"), 1),
    21: _Count(_day("1980-01-01"), 250_000, False),
    22: _Count(_day("1582-10-15"), 10**7, False),
    31: _Count(_day("1601-01-01"), 10**7, False),
    32: _Count(_day("0001-01-01"), 10**7, False),
    33: _Count(_day("1899-12-30"), None),
    40: _Count(_day("1899-12-31"), None, False),
    41: _Count(_day("1904-01-01"), None, False),
    42: _Count(_day("1960-01-01"), 1000),
    43: _Count(_day("1582-10-14"), 1, False),
    44: _Count(_day("1960-01-01"), 1),
    50: _Count(_day("-4713-11-24T12"), None, False),
    51: _Count(_day("1800-01-01"), None, False),
    52: _Count(_day("1858-11-16T12"), None),
    53: _Count(_day("1858-11-17"), None),
    54: _Count(_day("1899-12-31T12"), None),
    55: _Count(_day("1950-01-01"), None),
    56: _Count(_day("1958-01-01"), None),
    70: _Count(_day("1978-01-01"), 1000, False),
}
_OLE, _EXCEL, _EXCELS_LEAP_DAY = 33, 40, 60
_EARLIEST, _LAST_STAMP = _day("-4713-01-01"), datetime.date(4000, 2, 28)


class _Stamp(NamedTuple):
    """A date of some parts, then hours, minutes, seconds and so many parts of a second."""

    parts: int
    date: Callable[..., datetime.date]
    split: Callable[[datetime.date], tuple[int, ...]]
    per_second: int


def _calendar(per_second: int) -> _Stamp:
    return _Stamp(3, datetime.date, lambda date: (date.year, date.month, date.day), per_second)


def _from_year_day(year: int, day: int) -> datetime.date:
    date = datetime.date(year, 1, 1) + datetime.timedelta(day - 1)
    if date.year != year:
        raise ValueError("no such day")
    return date


_DAY_ZERO = datetime.date(1899, 12, 31)
_STAMPS = {
    -1: _calendar(1000),
    -2: _calendar(10**6),
    -3: _calendar(10**9),
    -10: _Stamp(2, _from_year_day, lambda date: (date.year, date.timetuple().tm_yday), 10**6),
    -11: _Stamp(3, datetime.date.fromisocalendar, lambda date: tuple(date.isocalendar()), 10**6),
    -30: _Stamp(
        1, lambda n: _DAY_ZERO + datetime.timedelta(n), lambda date: ((date - _DAY_ZERO).days,), 1
    ),
}
_DIGITS, _DECIMAL, _DIGIT_PAIR, _DOS = 61, 60, -20, 30
_CODES = {*_COUNTS, *_STAMPS, _DIGITS, _DECIMAL, _DIGIT_PAIR, _DOS}


def _from_stamp(numbers: list[int], stamp: _Stamp, last: datetime.date = _LAST_STAMP) -> Fraction:
    defaults = [1] * stamp.parts + [0] * 4
    if len(numbers) > len(defaults) - (stamp.per_second == 1):
        raise ValueError("too many parts")
    *parts, hour, minute, second, rest = numbers + defaults[len(numbers) :]
    date, clock = stamp.date(*parts), datetime.time(hour, minute, second)
    if date > last or not 0 <= rest < stamp.per_second:
        raise ValueError("out of range")
    seconds = 3600 * clock.hour + 60 * minute + second + Fraction(rest, stamp.per_second)
    return date.toordinal() - _ORDINAL_OF_1970 + seconds / _SECONDS


def _to_stamp(instant: Fraction, stamp: _Stamp, last: datetime.date = _LAST_STAMP) -> list[int]:
    seconds, rest = divmod(math.floor(instant * _SECONDS * stamp.per_second), stamp.per_second)
    days, seconds = divmod(seconds, _SECONDS)
    if (date := datetime.date.fromordinal(days + _ORDINAL_OF_1970)) > last:
        raise ValueError("out of range")
    clock = [seconds // 3600, seconds // 60 % 60, seconds % 60]
    return [*stamp.split(date), *clock, *[rest] * (stamp.per_second > 1)]


def _from_digits(digits: int) -> Fraction:
    parts = [digits // 10**10, *(digits // 100**place % 100 for place in (4, 3, 2, 1, 0))]
    return _from_stamp(parts, _calendar(1), datetime.date.max)


def _from_count(number: float, code: int) -> Fraction:
    count, exact = _COUNTS[code], Fraction(number)
    if number < 0 and not count.is_signed:
        raise ValueError("negative")
    if count.per_second is not None:
        return count.epoch + exact / (count.per_second * _SECONDS)
    # A float cannot hold most times exactly, and one a shade early would lose a whole second.
    tick = Fraction(1, _SECONDS * (1000 if abs(number) > 2**16 else 100_000))
    exact = round(exact / tick) * tick
    if code == _OLE and number < 0:  # the fraction runs forwards from the day
        exact = 2 * math.trunc(exact) - exact
    if code == _EXCEL and math.floor(exact) in (0, _EXCELS_LEAP_DAY):
        raise ValueError("no such day")
    return count.epoch + exact - (code == _EXCEL and exact > _EXCELS_LEAP_DAY)


def _instant(item: Value, code: int | None) -> Fraction:
    if isinstance(item, str) and len(item) == 1:
        offset = time.localtime().tm_gmtoff if item == "J" else 3600 * _ZONES[item]
        return (Fraction(time.time_ns() // 1000, 10**6) + offset) / _SECONDS
    array = reals(to_array(item))
    code = code or (-1 if array.ndim else 1)
    if array.ndim != (code < 0):
        raise ValueError("the wrong rank")
    if code in _STAMPS:
        return _from_stamp(integer_list(array), _STAMPS[code])
    if code in _COUNTS:
        if (instant := _from_count(array.item(), code)) < _EARLIEST:
            raise ValueError("out of range")
        return instant
    if code == _DIGIT_PAIR:
        date, clock = integer_list(array) + [10101, 0][array.size :]
        return _from_digits(date * 10**6 + clock if 0 <= clock < 10**6 else 0)
    if code == _DOS:
        (bits,) = integer_list(array)
        date_parts = [1980 + (bits >> 25), bits >> 21 & 15, bits >> 16 & 31]
        clock_parts = [bits >> 11 & 31, bits >> 5 & 63, 2 * (bits & 31)]
        return _from_stamp(date_parts + clock_parts if 0 <= bits < 2**32 else [0], _calendar(1))
    return _from_digits(round(array.item() * 10**6) if code == _DECIMAL else integer_list(array)[0])


def _to_count(instant: Fraction, code: int) -> Value:
    count = _COUNTS[code]
    days = instant - count.epoch
    if days < 0 and not count.is_signed:
        raise ValueError("before the epoch")
    if count.per_second is not None:
        return normalize(math.floor(days * _SECONDS * count.per_second))
    if code == _OLE and days < 0:
        days = 2 * math.floor(days) - days
    days += code == _EXCEL and days >= _EXCELS_LEAP_DAY
    return int(days) if days.denominator == 1 else float(days)


def _written(instant: Fraction, code: int) -> Value:
    if code in _COUNTS:
        return _to_count(instant, code)
    if code in _STAMPS:
        return vector(*_to_stamp(instant, _STAMPS[code]))
    year, month, day, hour, minute, second = _to_stamp(instant, _calendar(1), datetime.date.max)
    if code == _DOS:
        if not 0 <= (year := year - 1980) < 128:
            raise ValueError("out of range")
        return year << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | second // 2
    date, clock = 10_000 * year + 100 * month + day, 10_000 * hour + 100 * minute + second
    digits = date * 10**6 + clock
    return {_DIGITS: digits, _DECIMAL: digits / 10**6, _DIGIT_PAIR: vector(date, clock)}[code]


def _converted(item: Value, source: int | None, target: int) -> Value:
    before = state.latest_error
    try:
        instant = _instant(item, source)
        return _written(instant, target) if target else 1
    except (ValueError, KeyError, OverflowError, APLError):
        if target:
            raise DomainError("invalid date-time") from None
        state.latest_error = before
        return 0


@within_limits
def convert_time(x: Value, y: Value) -> Value:
    """``X ⎕DT Y``: convert date-times between the forms with the codes X. 0 only checks them.

    >>> convert_time(20, [[1970, 1, 2]]), convert_time(0, [[2021, 2, 29]])
    (array([86400]), array([0]))
    """
    codes, array = integer_list(x), to_array(y)
    if len(codes) not in (1, 2):
        raise LengthError("one or two date-time codes are needed")
    if not set(codes[:-1]) <= _CODES or codes[-1] not in _CODES | {0}:
        raise DomainError("not a date-time code")
    source = codes[0] if codes[1:] else None
    results = [_converted(item, source, codes[-1]) for item in items_of(array)]
    fill = _written(Fraction(0), codes[-1]) * 0 if codes[-1] < 0 else 0
    return normal(from_items(results, array.shape, fill))

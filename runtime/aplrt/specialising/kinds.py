"""What is assumed of a value, and the test that makes sure of it."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..values import CharVector, is_vector

# APL2's tolerance cannot tell integers apart from about 2*43 up; this leaves room to count on.
MODEST_BITS, MOST_TOLERANCE = 42, 1e-13
# The names that the rewritten code adds start with a letter that no APL name can have.
MARK = "σ"
LONGEST = 9  # of the vectors that are taken item by item


class Kind(NamedTuple):
    name: str
    dtypes: str = ""  # of an array: ? l or d
    rank: int = 0


INT, FLOAT, REAL = Kind("int"), Kind("float"), Kind("real")  # a modest integer; finite; either
CHARACTER, TEXT, OTHER = Kind("character"), Kind("text"), Kind("other")
COMPLEX, NESTED_VECTOR = Kind("complex"), Kind("nested")  # the first is any single number
NUMBERS = (INT, FLOAT, REAL)
INTEGERS = np.dtype(np.int64).char
INTEGER_VECTOR = Kind("array", INTEGERS, 1)


def kind_of(value: Any) -> Kind:
    if type(value) is int:
        return (
            INT if value.bit_length() <= MODEST_BITS else REAL if value.bit_length() < 64 else OTHER
        )
    if type(value) is float:
        return FLOAT if math.isfinite(value) else OTHER
    if type(value) is complex:
        return COMPLEX
    if type(value) is str:
        return CHARACTER if len(value) == 1 else TEXT
    if type(value) is CharVector:
        return TEXT
    if type(value) is np.ndarray and value.ndim and value.dtype.char in f"?d{INTEGERS}":
        return Kind("array", value.dtype.char, value.ndim)
    return NESTED_VECTOR if is_vector(value) else OTHER


def joined(a: Kind | None, b: Kind) -> Kind:
    if a is None or a == b:
        return b
    if a in NUMBERS and b in NUMBERS:
        return REAL
    if {a, b} <= {*NUMBERS, COMPLEX}:
        return COMPLEX
    if a.rank == b.rank > 0 and "?" not in a.dtypes + b.dtypes:
        return Kind("array", f"d{INTEGERS}", a.rank)
    return OTHER


def finite_test(first: str) -> str:
    return f"-1e999 < {first} < 1e999"


def modest_test(first: str) -> str:
    return f"-{2.0**MODEST_BITS} < {first} < {2.0**MODEST_BITS}"


def test_for(kind: Kind, first: str, name: str, has_modest_reals: bool = False) -> str:
    """`first` evaluates the value, which `name` then holds."""
    of_type = f"{MARK}type({first}) is {MARK}"
    match kind.name:
        case "real" if has_modest_reals:
            return f"({of_type}float or {MARK}type({name}) is {MARK}int) and {modest_test(name)}"
        case "int":
            return f"{of_type}int and {name}.bit_length() <= {MODEST_BITS}"
        case "float":
            return f"{of_type}float and {finite_test(name)}"
        case "real":
            is_int = f"{MARK}type({name}) is {MARK}int and {name}.bit_length() < 64"
            return f"({test_for(FLOAT, first, name)} or {is_int})"
        case "array":
            has_dtype = f"{name}.dtype.char in {kind.dtypes!r}"
            return f"{of_type}array and {name}.ndim == {kind.rank} and {has_dtype}"
        case "complex":
            return f"({of_type}complex or {test_for(REAL, name, name)})"
        case "nested":
            return f"{of_type}array and {name}.ndim == 1 and {name}.dtype.metadata"
        case "character":
            return f"{of_type}str and {MARK}len({name}) == 1"
    return f"({of_type}str and {MARK}len({name}) != 1 or {MARK}type({name}) is {MARK}CharVector)"


class Notes:
    """What running one function has shown. A place is a variable, or a position in the text."""

    def __init__(self) -> None:
        self.kinds: dict[Hashable, Kind] = {}
        self.doubted: set[Hashable] = set()  # where Python's own operator will not do
        self.lows: dict[Hashable, float] = {}  # what an integer variable is never below
        self.lengths: dict[tuple[str, str], int] = {}  # a variable's, or 0 if not always one
        self.has_modest_reals = True  # so their arithmetic needs no more checks than an integer's
        self.changes = 0

    def admit(self, place: Hashable, value: Any) -> None:
        self.widen(place, kind := kind_of(value))
        if self.has_modest_reals and kind in NUMBERS and self.kinds[place] == REAL:
            self.has_modest_reals = abs(value) < 2**MODEST_BITS
            self.changes += not self.has_modest_reals

    def observe(self, place: tuple[str, str], value: Any) -> None:
        """What a variable holds."""
        self.admit(place, value)
        kind = kind_of(value)
        is_row = type(value) is tuple or (kind.rank == 1 and kind.dtypes != "?")
        length = len(value) if is_row and 1 < len(value) <= LONGEST else 0
        before = self.lengths.get(place)
        self.lengths[place] = length if before in (None, length) else 0
        self.changes += self.lengths[place] != (before or 0)

    def low(self, place: Hashable) -> float:
        return self.lows.get(place, 2)  # enough for `v[i-1]`

    def lower(self, place: Hashable, low: float) -> None:
        if (low := low if low >= 0 else -math.inf) < self.low(place):
            self.lows[place] = low
            self.changes += 1

    def widen(self, place: Hashable, kind: Kind) -> None:
        before = self.kinds.get(place)
        self.kinds[place] = joined(before, kind)
        self.changes += self.kinds[place] != before

    def doubt(self, place: Hashable) -> None:
        self.changes += place not in self.doubted
        self.doubted.add(place)

"""What a quick version calls on short lists of integers. `None` means that one is unfit."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from ..arrays.few import all_digits
from .progressions import stepping

BITS = 30  # so that a product of two is an integer still
_LONGEST, _LONGEST_RANGE = 40, 128  # beyond these, NumPy is the quicker

Integers = Sequence[int]


def listed(vector: Any) -> Integers | None:
    """`vector` is any view of integers."""
    if len(vector) > _LONGEST:
        return None
    items = vector.tolist() if hasattr(vector, "tolist") else list(vector)
    return None if items and not -(2**BITS) < min(items) <= max(items) < 2**BITS else items


def counted(first: int, step: int, length: int) -> Integers | None:
    return stepping(first, step, length, 2**BITS) if length <= _LONGEST_RANGE else None


def digits_in(radix: int, number: int) -> Integers | None:
    return all_digits(radix, number) if 1 < radix < 2**BITS and 0 < number < 2**40 else None


def paired(function: Callable[[int, int], int], x: Integers, y: Integers) -> Integers | None:
    return [*map(function, x, y)] if len(x) == len(y) else None


def with_left(function: Callable[[int, int], int], x: int, y: Integers) -> Integers:
    return [*map(function, itertools.repeat(x), y)]


def with_right(function: Callable[[int, int], int], x: Integers, y: int) -> Integers:
    return [*map(function, x, itertools.repeat(y))]


def squared(y: Integers) -> Integers:
    return [each * each for each in y]


def all_positive(y: Integers) -> Integers | None:
    return y if not y or min(y) > 0 else None


def kept(mask: Integers, y: Integers) -> Integers | None:
    return [*itertools.compress(y, mask)] if len(mask) == len(y) else None


def among(x: Integers, y: Integers) -> Integers:
    return [each in y for each in x]


def besides(x: Integers, y: Integers) -> Integers:
    return [each for each in x if each not in y]


_STARTS = listed, counted, digits_in
_STEPS = paired, with_left, with_right, squared, all_positive, kept, among, besides
HELPERS = {each.__name__: each for each in (*_STARTS, *_STEPS)}

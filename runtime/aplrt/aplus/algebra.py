"""Number bases and linear systems."""

from __future__ import annotations

import numpy as np

from ..arrays import algebra as common
from ..errors import within_limits
from ..values import Array, Value
from .errors import require
from .scalar import add, divide, multiply, residue, subtract
from .values import alike, array_of, checked_shape, normal, numbers


@within_limits
def decode(x: Value, y: Value) -> Value:
    """``x⊥y``: the value of the digits y in the mixed radix x."""
    radices, digits = numbers(x), numbers(y)
    require(radices.ndim <= 1 and digits.ndim, "rank")
    require(radices.size in (1, len(digits)), "length")
    total = np.zeros(
        digits.shape[1:],
        np.result_type(radices, digits) if array_of(y).dtype.kind in "if" else float,
    )
    for radix, digit in zip(
        np.broadcast_to(radices.reshape(-1), len(digits)).tolist(), digits, strict=True
    ):
        total = add(multiply(total, radix), digit)
    return normal(total)


@within_limits
def encode(x: Value, y: Value) -> Value:
    """``x⊤y``: the digits of y in the mixed radix x, along the first axis."""
    radices, rest = numbers(x), numbers(y)
    require(radices.ndim <= 1, "rank")
    shape, dtype, digits = (
        checked_shape(radices.shape + rest.shape),
        np.result_type(radices, rest),
        [],
    )
    for radix in radices.reshape(-1).tolist()[::-1]:
        digits.append(array_of(residue(radix, rest)))
        carried = array_of(subtract(rest, digits[-1]))
        rest = np.asarray(
            carried // (radix or 1) if dtype.kind == "i" else np.rint(divide(carried, radix or 1))
        )
    return normal(np.array(alike(digits[::-1]) if digits else [], dtype).reshape(shape))


def _matrix(value: Value) -> Array:
    require((array := array_of(value)).ndim <= 2, "rank")
    require(array.dtype.kind in "if", "domain", "numbers are needed")
    return array


def _tall(value: Value) -> Array:
    array = _matrix(value)
    require(array.ndim < 2 or array.shape[0] >= array.shape[1], "domain", "the matrix is too wide")
    return array


def matrix_inverse(y: Value) -> Value:
    """``⌹y``: the inverse; for a tall matrix, the left inverse."""
    return common.matrix_inverse(_tall(y))


def matrix_divide(x: Value, y: Value) -> Value:
    """``x⌹y``: solve y+.×r = x, by least squares if y is tall."""
    return common.matrix_divide(_matrix(x), _tall(y))

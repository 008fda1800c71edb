"""Number bases and linear systems."""

from __future__ import annotations

import contextlib
import functools
import itertools
from typing import Any

import numpy as np

from ..arguments import numbers, without_nan
from ..errors import DomainError, LengthError, RankError, within_limits
from ..scalar.arithmetic import add, divide, multiply, subtract
from ..scalar.deferred import LARGE, deferred, forced
from ..scalar.pervasion import finite, inexact, is_exact, largest, whole
from ..scalar.rounding import residue
from ..threads import in_blocks
from ..values import Array, Value, check_shape, items_of, normal, shape_text, to_array
from . import few


def _whole_digits(radices: list[int], array: Array) -> Array:
    digits, flat = np.empty((len(radices), array.size), np.int64), array.reshape(-1)

    def work(columns: slice) -> None:
        rest = flat[columns].astype(np.int64, copy=False)
        for at, radix in reversed(list(enumerate(radices))):
            if radix and radix & (radix - 1) == 0:
                carried = rest >> (radix.bit_length() - 1)
                np.bitwise_and(rest, radix - 1, out=digits[at, columns])
            else:
                carried = rest // (radix or 1)
                np.subtract(rest, carried * radix, out=digits[at, columns])
            rest = carried

    in_blocks(work, array.size, LARGE)
    return digits.reshape(len(radices), *array.shape)


@within_limits
def encode(x: Value, y: Value) -> Value:
    """``X⊤Y``: the digits of Y in the mixed radix X, along the first axis.

    >>> encode([24, 60, 60], 3725)
    array([1, 2, 5])
    """
    if (quick := few.digits_of(x, y)) is not None:
        return quick
    rest, radices = numbers(to_array(y)), numbers(to_array(x))
    shape = radices.shape + rest.shape
    check_shape(shape)
    if 0 in shape:
        return np.zeros(shape, np.int64)
    if (
        radices.ndim == 1
        and is_exact(radices, rest)
        and radices[1:].min(initial=1) > 0 <= radices[0]
    ):
        return _whole_digits(radices.tolist(), rest)
    columns = radices.reshape(radices.shape[:1] + (-1,) if radices.ndim else (1, 1))
    rest = np.broadcast_to(rest.reshape(-1), (columns.shape[1], rest.size))
    digits = []
    for radix in columns[::-1]:
        radix = np.broadcast_to(radix[:, None], rest.shape)
        exact = is_exact(radix, rest)
        digit = residue(radix, rest, tolerance=0 if exact else 1e-14)
        digits.append(digit)
        carried = subtract(rest, digit)
        if exact and is_exact(carried):
            rest = np.where(radix == 0, 0, carried // np.where(radix == 0, 1, radix))
        else:
            rest = whole(np.rint(divide(carried, radix, division=1)))
    return normal(np.stack(digits[::-1]).reshape(shape))


@within_limits
def decode(x: Value, y: Value) -> Value:
    """``X⊥Y``: the value of the digits Y in the mixed radix X.

    >>> decode(2, [1, 0, 1]), decode([24, 60, 60], [1, 2, 5])
    (5, 3725)
    """
    digits, radices = np.atleast_1d(numbers(to_array(y))), np.atleast_1d(numbers(to_array(x)))
    if digits.ndim == 1 and 0 < len(digits) <= 64 and radices.shape[-1] == 1:
        radix = x if type(x) in (int, float) else deferred(normal(radices[..., 0]))
        first, *others = items_of(digits)
        if others:
            return forced(
                functools.reduce(
                    lambda total, digit: add(multiply(total, radix), digit), others, first
                )
            )
    places = {radices.shape[-1], len(digits)}
    if len(places - {1}) > 1:
        raise LengthError(f"shapes {shape_text(radices.shape)} and {shape_text(digits.shape)}")
    count = min(places - {1}, default=1)
    shape = radices.shape[:-1] + digits.shape[1:]
    check_shape(shape)
    if count == 0 or 0 in shape:
        return normal(np.zeros(shape, np.int64))
    if radices.ndim == 1 and count == len(digits) <= 64 and is_exact(radices, digits):
        bases = np.broadcast_to(radices, count).tolist()[:0:-1]
        weights = [*itertools.accumulate(bases, int.__mul__, initial=1)][::-1]
        if sum(map(abs, weights)) * max(1, largest(digits)) < 2**62:
            return normal(np.asarray(np.einsum("i,i...", np.array(weights), digits)))
    radices = radices.reshape(-1, radices.shape[-1]).T[:, :, None]
    digits = digits.reshape(len(digits), 1, -1)
    full = (count, radices.shape[1], digits.shape[2])
    total = _horner(np.broadcast_to(radices, full), np.broadcast_to(digits, full))
    return normal(without_nan(total).reshape(shape))


def _horner(radices: Array, digits: Array) -> Array:
    """Merge neighbouring digits pairwise while there are many, then finish one by one."""
    try:
        while len(digits) > 64:
            odd = len(digits) % 2
            high, low = slice(odd, None, 2), slice(odd + 1, None, 2)
            merged = add(multiply(digits[high], radices[low]), digits[low])
            weights = multiply(radices[high], radices[low])
            digits = np.concatenate([digits[:odd], merged])
            radices = np.concatenate([radices[:odd], weights])
    except DomainError:
        pass  # a weight overflowed, yet the total may not: leading digits can be 0
    total = digits[0]
    for radix, digit in zip(radices[1:], digits[1:], strict=True):
        total = add(multiply(total, radix), digit)
    return total


def _as_matrix(array: Array) -> Array:
    if array.ndim > 2:
        raise RankError(f"a matrix, vector or scalar is needed, not rank {array.ndim}")
    array = finite(inexact(numbers(array)))
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _condensed(matrix: Array, targets: Array) -> tuple[Array, Array]:
    """Far fewer equations with the same least-squares solution: the R of each band's QR."""
    step, triangles = LARGE // 4, dict[int, Any]()

    @np.errstate(all="ignore")
    def work(rows: slice) -> None:
        triangles[rows.start] = np.linalg.qr(np.vstack((matrix[rows].T, targets[rows].T)).T, "r")

    in_blocks(work, len(matrix), step)
    both = finite(np.concatenate([triangles[at] for at in sorted(triangles)]))
    return both[:, : matrix.shape[1]], both[:, matrix.shape[1] :]


def _if_well_posed(square: Array, targets: Array) -> Array | None:
    """Spares the singular values: a matrix near singularity would make random targets grow."""
    if square.size < LARGE // 16:
        return None
    probes = np.random.default_rng(0).normal(size=(len(square), 3))
    try:
        both = np.linalg.solve(square, np.hstack((probes, targets)))
    except np.linalg.LinAlgError:
        return None
    return both[:, 3:] if np.linalg.norm(both[:, :3]) * np.linalg.norm(square) < 1e11 else None


def _solve(matrix: Array, targets: Array) -> Array:
    if len(matrix) >= LARGE and 0 < matrix.shape[1] <= LARGE // 64 - targets.shape[1]:
        with contextlib.suppress(DomainError):  # an overflow, which scaling may avoid
            matrix, targets = _condensed(matrix, targets)
    rows, columns = matrix.shape
    if rows < columns:
        raise LengthError("the matrix has fewer rows than columns")
    if columns == 0:
        return np.zeros((0, targets.shape[1]))
    if matrix.size == 1 and matrix.item() != 0:
        return to_array(divide(targets, matrix.item()))  # to the last bit, as ÷ gives it
    # Scaling by powers of 2 is exact, and keeps a column's units from looking like singularity.
    scale = np.ldexp(1.0, np.frexp(np.abs(matrix).max(0))[1] - 1)
    with np.errstate(all="ignore"):
        scaled = finite(matrix / scale)
        if rows == columns and (solution := _if_well_posed(scaled, targets)) is not None:
            return finite(solution / scale[:, None])
        spread = np.linalg.svd(scaled, compute_uv=False)
        if spread[-1] <= 2.0**-52 * spread[0]:
            raise DomainError("the matrix is singular")
        if rows > columns:
            rotation, scaled = np.linalg.qr(scaled)
            targets = rotation.conj().T @ targets
        try:
            return finite(np.linalg.solve(scaled, targets) / scale[:, None])
        except np.linalg.LinAlgError:
            raise DomainError("the matrix is singular") from None


@within_limits
def matrix_inverse(y: Value) -> Value:
    """``⌹Y``: the inverse; for a tall matrix, the left inverse.

    >>> matrix_inverse(np.array([[2, 0], [0, 4]]))
    array([[0.5 , 0.  ],
           [0.  , 0.25]])
    """
    array = to_array(y)
    matrix = _as_matrix(array)
    if matrix.shape[0] > matrix.shape[1] > 0:
        basis = np.linalg.qr(matrix)[0]  # spares an identity matrix of the long side
        return normal((_solve(matrix, basis) @ basis.conj().T).reshape(array.shape[::-1]))
    return normal(_solve(matrix, np.eye(len(matrix))).reshape(array.shape[::-1]))


@within_limits
def matrix_divide(x: Value, y: Value) -> Value:
    """``X⌹Y``: solve Y+.×R = X, by least squares if Y is tall.

    >>> matrix_divide([2, 8], np.array([[2, 0], [0, 4]]))
    array([1., 2.])
    """
    right, left = to_array(y), to_array(x)
    matrix, targets = _as_matrix(right), _as_matrix(left)
    if len(matrix) != len(targets):
        raise LengthError(f"shapes {shape_text(left.shape)} and {shape_text(right.shape)}")
    return normal(_solve(matrix, targets).reshape(right.shape[1:] + left.shape[1:]))

"""The scalar functions on one block, with what is known of it used to spare checks.

Each is named after the general kernel that it stands for, and returns `None` to leave the block
to that. NumPy's error state is set to raise, so finite arguments give a finite result.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..arrays.indexing import index
from ..scalar.rounding import real_floor
from ..scalar.short import QUIET, all_bits, unspread
from ..scalar.tolerance import equal_range
from ..values import CHARACTER, Array, code_points, to_array

_WIDTHS = tuple((np.dtype(f"i{size}"), 2 ** (8 * size - 1) - 1) for size in (1, 2, 4, 8))
_FLOAT, _BOOL = np.dtype(float), np.dtype(bool)
DOT_PIECE = 2**13  # too short for BLAS's own threads
Bounds = tuple[int, int]


class Unusual(Exception):
    """Overflow, a complex number or an error: the whole array takes the general path."""


class Part:
    """A block of one operand. `is_spare` says that nothing else will read it."""

    __slots__ = ("values", "kind", "scalar", "is_spare", "is_finite", "_bounds")

    def __init__(self, values: Array, is_spare: bool = False, bounds: Bounds | None = None) -> None:
        self.values, self.kind, self.is_spare = values, values.dtype.kind, is_spare
        scalar: Any = None if values.ndim else values.item()
        self.scalar = scalar
        self.is_finite = self.kind != "f" or (not values.ndim and math.isfinite(scalar))
        self._bounds: Bounds | None = (
            (0, 1) if self.kind == "b" else bounds if values.ndim else (scalar, scalar)
        )

    @property
    def bounds(self) -> Bounds:
        if self._bounds is None:
            bits = all_bits(self.values) if self.kind == "i" else -1
            self._bounds = (
                (0, bits) if bits >= 0 else (self.values.min().item(), self.values.max().item())
            )
        return self._bounds

    @property
    def magnitude(self) -> float:
        low, high = self.bounds
        if not (math.isfinite(low) and math.isfinite(high)):
            raise Unusual
        self.is_finite = True
        return max(-low, high)

    @property
    def rough_magnitude(self) -> float:
        """Of floats: no less than `magnitude`, and found in one pass where that is possible."""
        if self.values.flags.c_contiguous and not self.values.size % DOT_PIECE:
            pieces = self.values.reshape(-1, DOT_PIECE)
            if 1e-200 < (square := QUIET.copy().run(np.vecdot, pieces, pieces).max()) < 1e200:
                self.is_finite = True
                return 1.01 * math.sqrt(square)
        return self.magnitude

    def finite(self) -> Array:
        # The quickest pass that NumPy has. A sum that overflows only costs time.
        if not (
            self.is_finite or math.isfinite(np.einsum(self.values, range(self.values.ndim), ()))
        ):
            raise Unusual
        self.is_finite = True
        return self.values

    def numbers(self) -> Array:
        return self.values.view(np.int8) if self.kind == "b" else self.values


def parts_of(arrays: Iterable[Array]) -> dict[int, Part]:
    """By identity. Counts that are views of one array, as rotations are, share its bounds."""
    parts, wholes = dict[int, Part](), dict[int, Part]()
    for array in arrays:
        part = parts[id(array)] = Part(unspread(array))
        base = array.base if array.dtype.char == "b" else None
        if type(base) is np.ndarray and base.dtype == array.dtype and base.size < 2 * array.size:
            part._bounds = wholes.setdefault(id(base), Part(base)).bounds
    return parts


def _made(values: Array, is_finite: bool = True, bounds: Bounds | None = None) -> Part:
    part = Part(values, True, bounds)
    part.is_finite = is_finite
    return part


def _room(out: Array | None, dtype: np.dtype[Any], *parts: Part) -> Array | None:
    """Memory for a result: the final array's, or else that of an operand."""
    if out is not None and out.dtype == dtype:
        return out
    for part, other in (parts[0], parts[-1]), (parts[-1], parts[0]):
        if (
            part.is_spare
            and part.values.dtype == dtype
            and other.values.shape in (part.values.shape, ())
        ):
            return part.values
    return None


def _floats(function: np.ufunc, out: Array | None, *parts: Part) -> Part:
    """For a function that passes on an infinity or a NaN, so that the check can wait."""
    x, y = parts[0], parts[-1]
    if x.values.ndim and y.values.ndim and x.values.shape != y.values.shape:
        x.finite(), y.finite()  # together they are smaller than their result
    values = function(*[p.values for p in parts], out=_room(out, _FLOAT, *parts), dtype=_FLOAT)
    return _made(values, x.is_finite and y.is_finite)


def narrowest(reach: float, size: int = 1) -> np.dtype[Any] | None:
    """The first type of integer, of at least that size, that holds this magnitude."""
    return next((each for each, most in _WIDTHS if reach <= most and each.itemsize >= size), None)


def _integers(function: np.ufunc, out: Array | None, bounds: Bounds, *parts: Part) -> Part:
    """In the narrowest type that holds the arguments and the result."""
    reach = max(map(abs, (*bounds, *(end for part in parts for end in part.bounds))))
    size = max(part.values.itemsize if part.values.ndim else 1 for part in parts)
    if (dtype := narrowest(reach, size)) is None or reach >= 2**62:
        raise Unusual
    given = (part.numbers() if part.values.ndim else int(part.scalar) for part in parts)
    return _made(function(*given, out=_room(out, dtype, *parts), dtype=dtype), bounds=bounds)


def _arithmetic(function: np.ufunc, ends: Callable[[int, int], int]) -> Callable[..., Part]:
    def block(out: Array | None, x: Part, y: Part) -> Part:
        if "f" in (x.kind, y.kind):
            return _floats(function, out, x, y)
        corners = [ends(a, b) for a in x.bounds for b in y.bounds]
        return _integers(function, out, (min(corners), max(corners)), x, y)

    return block


_multiply = _arithmetic(np.multiply, int.__mul__)


def _extreme(function: np.ufunc, ends: Callable[[int, int], int]) -> Callable[..., Part]:
    on_numbers = _arithmetic(function, ends)

    def block(out: Array | None, x: Part, y: Part) -> Part:
        if x.kind == y.kind == "b":
            return _made(function(x.values, y.values))
        x.finite(), y.finite()
        return on_numbers(out, x, y)

    return block


def _fresh(function: np.ufunc, out: Array | None, *given: Array) -> Part | None:
    """The arguments are kept, since APL may have an answer where NumPy has none."""
    try:
        return _made(function(*given, out=_room(out, _FLOAT, _NOTHING), dtype=_FLOAT))
    except FloatingPointError:
        return None


_NOTHING = Part(np.array(False))


def _quotient(out: Array | None, x: Part, y: Part, division: int) -> Part | None:
    if y.scalar:
        y.finite()
        return _floats(np.divide, out, x, y)
    if result := _fresh(np.divide, out, x.values, y.finite()):
        result.is_finite = x.is_finite
    return result


def _power(out: Array | None, x: Part, y: Part) -> Part | None:
    if y.scalar == 2 and (x.kind == "f" or y.kind == "i"):
        return _multiply(out, x, x)
    if y.scalar in (3, 4) and "f" not in (x.kind, y.kind):
        x.is_spare = False
        square = _multiply(None, x, x)
        return _multiply(out, square, x if y.scalar == 3 else square)
    if y.scalar == 0.5:
        return _floats(np.sqrt, out, x)
    return _fresh(np.power, out, x.finite(), y.finite()) if "f" in (x.kind, y.kind) else None


def _real(function: np.ufunc) -> Callable[..., Part]:
    def block(out: Array | None, y: Part) -> Part:
        y.finite()
        return _floats(function, out, y)

    return block


CIRCULAR = {
    **{1: np.sin, 2: np.cos, 3: np.tan, 5: np.sinh, 6: np.cosh, 7: np.tanh},
    **{-1: np.arcsin, -2: np.arccos, -3: np.arctan, -5: np.arcsinh},
}


def _circular(out: Array | None, x: Part, y: Part) -> Part | None:
    return _real(CIRCULAR[x.scalar])(out, y) if x.scalar in CIRCULAR else None


def _absolute(out: Array | None, y: Part) -> Part:
    if y.kind == "f":
        return _floats(np.absolute, out, y)
    return y if y.bounds[0] >= 0 else _integers(np.absolute, out, (0, int(y.magnitude)), y)


def _sign(out: Array | None, y: Part) -> Part:
    values = y.finite()
    return _made((values > 0).view(np.int8) - (values < 0).view(np.int8), bounds=(-1, 1))


def rounded(function: np.ufunc, tolerance: float, values: Array, out: Array | None) -> Array:
    """Tolerant floor or ceiling, as floats. Only the numbers that are nearly whole need care."""
    part = Part(values)
    if (size := part.rough_magnitude) >= 2**30:  # too rough a bound would put many items in doubt
        size = part.magnitude
    if size >= 2**53:
        raise Unusual
    plain = function(values, out=None if out is values else out)
    gap = values - plain if function is np.floor else plain - values
    if gap.max() >= (edge := 1 - 2 * tolerance * (1 + size) - 2e-16):
        near, sign = np.nonzero(gap >= edge), 1 if function is np.floor else -1
        plain[near] = sign * real_floor(sign * values[near], tolerance)
    return plain


def _rounding(function: np.ufunc) -> Callable[..., Part]:
    def block(out: Array | None, y: Part, tolerance: float) -> Part:
        if y.kind != "f":
            return y
        whole = rounded(function, tolerance, y.values, None)
        if out is None or out.dtype != np.int64:
            return _made(whole.astype(np.int64))
        out[...] = whole
        return _made(out)

    return block


def _residue(out: Array | None, x: Part, y: Part, tolerance: float) -> Part | None:
    if "f" in (x.kind, y.kind) or max(x.magnitude, y.magnitude) * tolerance >= 1:
        return None
    if (modulus := x.scalar) is None:
        if x.values.min() <= 0:
            return None
        # Division is much quicker in 32 bits.
        dtype = np.int32 if max(x.magnitude, y.magnitude) < 2**31 else np.int64
        a, b = x.values.astype(dtype, copy=False), y.values.astype(dtype, copy=False)
        return _made((np.fmod if y.bounds[0] >= 0 else np.remainder)(b, a), bounds=(0, x.bounds[1]))
    if modulus <= 0:
        return None
    modulus = int(modulus)
    is_divided = bool(modulus & (modulus - 1))
    is_narrow = max(modulus, y.magnitude) < 2**30 and (is_divided or y.values.itemsize < 8)
    values: Array = y.values.astype(np.int32 if is_narrow else np.int64, copy=False)
    if is_divided:
        multiples = values // modulus  # which NumPy does by multiplying, unlike %
        multiples *= modulus
        return _made(np.subtract(values, multiples, out=multiples), bounds=(0, modulus - 1))
    return _made(values & (modulus - 1), bounds=(0, modulus - 1))


_MIRRORED = {np.less: np.greater, np.less_equal: np.greater_equal}
_MIRRORED |= {after: before for before, after in _MIRRORED.items()}


def _against_number(function: Any, out: Array | None, x: Array, y: float, tolerance: float) -> Part:
    low, high = equal_range(y, tolerance)
    if function is np.equal:
        return _made(np.logical_and(x >= low, x <= high, out=out))
    if function is np.not_equal:
        return _made(np.logical_or(x < low, x > high, out=out))
    return _made(function(x, low if function in (np.less, np.greater_equal) else high, out=out))


def _is_table(x: Part, y: Part) -> bool:
    return np.broadcast(x.values, y.values).size > 2 * (x.values.size + y.values.size)


def _ordered_floats(
    function: Any, out: Array | None, x: Part, y: Part, tolerance: float
) -> Part | None:
    """The sign of each difference decides, unless one is small enough for tolerance to tell."""
    if function in (np.less, np.greater_equal):
        function, x, y = _MIRRORED[function], y, x
    reach = 2 * tolerance * x.rough_magnitude
    gap = np.subtract(x.values, y.finite())
    if function in (np.equal, np.not_equal):
        np.abs(gap, out=gap)
    # As unsigned integers, negative floats come after all the positive ones.
    least = gap.view(np.uint64).min(keepdims=True).view(_FLOAT).item()
    if 0 <= least <= reach and np.count_nonzero(gap > 0) != np.count_nonzero(gap > reach):
        return None
    return _made(function(gap, 0, out=out))


def _comparison(function: Any) -> Callable[..., Part | None]:
    def block(out: Array | None, x: Part, y: Part, tolerance: float) -> Part | None:
        out, kinds = _room(out, _BOOL, _NOTHING), x.kind + y.kind
        if "U" in kinds:
            codes = (part.values.view(np.uint32) for part in (x, y))
            return _made(function(*codes, out=out)) if kinds == "UU" else None
        if "f" not in kinds:
            # Beside one modest integer, tolerance reaches no other.
            known = min(x, y, key=lambda part: (part.kind != "b", part.values.size))
            if 2 * known.magnitude * tolerance >= 1:
                return None
            if _is_table(x, y) and max(x.magnitude, y.magnitude) < 2**15:
                return _made(function(*(p.values.astype(np.int16) for p in (x, y)), out=out))
            given = (part.numbers() if part.values.ndim else int(part.scalar) for part in (x, y))
            return _made(function(*given, out=out))
        if y.scalar is not None and y.magnitude < 1e300:
            return _against_number(function, out, x.finite(), float(y.scalar), tolerance)
        if x.scalar is not None and x.magnitude < 1e300:
            mirrored = _MIRRORED.get(function, function)
            return _against_number(mirrored, out, y.finite(), float(x.scalar), tolerance)
        if kinds == "ff" and x.values.shape == y.values.shape:
            if result := _ordered_floats(function, out, x, y, tolerance):
                return result
        known, other = sorted((x, y), key=lambda part: (part.values.size, part.is_finite))
        reach = 2 * tolerance * known.magnitude
        if _is_table(x, y):
            # In a table, the nearest pairs are neighbours once both sides are in order.
            both = np.concatenate((known.values, other.finite()), None, dtype=_FLOAT)
            gap = np.diff(np.sort(both))
        else:
            gap = np.subtract(known.values, other.finite(), dtype=_FLOAT)
        near = np.count_nonzero(np.abs(gap, out=gap) <= reach)
        is_exact = not near or near == np.count_nonzero(gap == 0)
        return _made(function(x.values, y.values, out=out)) if is_exact else None

    return block


def _as_bits(part: Part) -> Array:
    """It has only 0 and 1, so its low bytes will serve."""
    return part.values if part.kind == "b" else part.values.astype(np.int8, copy=False).view(bool)


def _logic(function: np.ufunc) -> Callable[..., Part | None]:
    def block(out: Array | None, *given: Any) -> Part | None:
        parts = given[: function.nin]
        if any(
            part.kind == "f" or not 0 <= part.bounds[0] <= part.bounds[1] <= 1 for part in parts
        ):
            return None
        # NumPy's logic is slow with a scalar, and on anything wider than a byte.
        bits, room = list(map(_as_bits, parts)), _room(out, _BOOL, *parts)
        if function is np.logical_not:
            return _made(np.invert(bits[0], out=room))
        octets = None if room is None else room.view(np.uint8)
        found = function(bits[0].view(np.uint8), bits[1].view(np.uint8), out=octets)
        return _made(found.view(bool) if room is None else room)

    return block


def chosen(mask: Array, x: Array, y: Array) -> Array:
    """The general kernel for a guard: X where the mask holds, and Y elsewhere."""
    return np.where(mask, x, y)


def chosen_characters(mask: Array, x: Array, y: Array) -> Array:
    """Arithmetic on the bits has no branch to mispredict."""
    codes = np.multiply(code_points(x) ^ code_points(y), mask)
    return np.bitwise_xor(codes, code_points(y), out=codes).view(CHARACTER)


def _chosen(out: Array | None, mask: Part, x: Part, y: Part) -> Part:
    if "U" in (x.kind, y.kind) or mask.kind != "b":
        raise Unusual
    dtype: np.dtype[Any] = _FLOAT if "f" in (x.kind, y.kind) else np.dtype(np.int64)
    bounds = None
    if dtype.kind == "i" and all(
        not part.values.ndim or part.values.itemsize == 1 for part in (x, y)
    ):
        bounds = min(x.bounds + y.bounds), max(x.bounds + y.bounds)
        dtype = np.dtype(np.int8) if max(-bounds[0], bounds[1]) < 128 else dtype
    a, b = (part.finite().astype(dtype, copy=False).view(f"i{dtype.itemsize}") for part in (x, y))
    # Arithmetic on the bits has no branch to mispredict.
    bits = (a ^ b) * mask.values
    return _made(np.bitwise_xor(bits, b, out=bits).view(dtype), bounds=bounds)


def widened(counts: Array) -> Array:
    """The general kernel for narrow integers that a formula may read, but that none may keep."""
    return counts.astype(np.int64)


def looked_up(places: Array, padded: Array, origin: int) -> Array:
    """The general kernel for indexing a vector, which has `origin` spare items in front."""
    return to_array(index(padded[origin:], places, origin=origin))


def _looked_up(out: Array | None, places: Part, padded: Array, origin: int) -> Part | None:
    if places.kind != "i" or places.values.min() < origin:
        return None
    try:
        return _made(padded.take(places.values), is_finite=padded.dtype.kind == "i")
    except IndexError:
        return None


QUICK: dict[str, Callable[..., Part | None]] = {
    "_add": _arithmetic(np.add, int.__add__),
    "_subtract": _arithmetic(np.subtract, int.__sub__),
    "_multiply": _multiply,
    "quotient": _quotient,
    "_minimum": _extreme(np.minimum, min),
    "_maximum": _extreme(np.maximum, max),
    "_absolute": _absolute,
    "_sign": _sign,
    "_power": _power,
    "_exp": _real(np.exp),
    "_log": _real(np.log),
    "_circular": _circular,
    "_floor": _rounding(np.floor),
    "_ceiling": _rounding(np.ceil),
    "_residue": _residue,
    "same_scalars": _comparison(np.equal),
    "_not_equal": _comparison(np.not_equal),
    "_less": _comparison(np.less),
    "_less_equal": _comparison(np.less_equal),
    "_greater": _comparison(np.greater),
    "_greater_equal": _comparison(np.greater_equal),
    "_lcm": _logic(np.bitwise_and),
    "_gcd": _logic(np.bitwise_or),
    "_not": _logic(np.logical_not),
    "chosen": _chosen,
    "looked_up": _looked_up,
    "widened": lambda _, counts: counts,
}

"""The scalar functions. Unlike Dyalog's, they do not reach into boxes, and they have infinities."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..calling import innermost
from ..errors import within_limits
from ..scalar.comparison import close
from ..scalar.pervasion import conform, largest
from ..scalar.rounding import real_floor
from ..values import MAX_INTEGER, Array, Value, code_points
from .encoding import codes_of
from .errors import require
from .pending import Pending, deferring, in_blocks
from .values import (
    ATOMS,
    TOLERANCE,
    Symbol,
    array_of,
    family,
    is_symbolic,
    names_in,
    normal,
    normalize,
    numbers,
    objects,
    wholes,
)

Kernel = Callable[..., Any]
_REAL, _LIMIT = (int, float), 2.0**62


def defined(result: Any) -> Array:
    array = np.asarray(result)
    require(array.dtype.kind != "f" or not np.isnan(array).any(), "domain")
    return array


@within_limits
@np.errstate(all="ignore")
def applied(kernel: Kernel, *arrays: Array) -> Value:
    return normal(defined(kernel(*(conform(*arrays) if arrays[1:] else arrays))))


def _numeric(kernel: Kernel, *given: Value) -> Value:
    return applied(kernel, *map(numbers, given))


def _are_modest(x: Value, y: Value) -> bool:
    return type(x) in _REAL and type(y) in _REAL and -_LIMIT < x < _LIMIT and -_LIMIT < y < _LIMIT


def _are_alike(x: Value, y: Value) -> bool:
    return type(x) is type(y) and _are_modest(x, y)


def _exact(function: np.ufunc, bound: Callable[[int, int], int]) -> Kernel:
    def kernel(x: Array, y: Array) -> Any:
        if x.dtype.kind == y.dtype.kind == "i" and bound(largest(x), largest(y)) > MAX_INTEGER:
            estimate = function(x, y, dtype=np.float64)
            if np.abs(estimate).max(initial=0) >= 2.0**63:
                return estimate
        return function(x, y)

    return kernel


_add, _subtract = _exact(np.add, int.__add__), _exact(np.subtract, int.__add__)
_multiply = _exact(np.multiply, int.__mul__)


@in_blocks("_add")
def add(x: Value, y: Value) -> Value:
    """``x+y``: the sum. Integers that outgrow 64 bits become floats."""
    return x + y if _are_modest(x, y) else _numeric(_add, x, y)


@in_blocks("_subtract")
def subtract(x: Value, y: Value) -> Value:
    """``x-y``: the difference."""
    return x - y if _are_modest(x, y) else _numeric(_subtract, x, y)


@in_blocks("_multiply")
def multiply(x: Value, y: Value) -> Value:
    """``x×y``: the product."""
    return x * y if _are_modest(x, y) and -_LIMIT < x * y < _LIMIT else _numeric(_multiply, x, y)


@in_blocks("quotient", 0)
def divide(x: Value, y: Value) -> Value:
    """``x÷y``: the quotient. Division by 0 gives an infinity, and 0÷0 is a domain error."""
    return float(x) / y if _are_modest(x, y) and abs(y) > 1e-200 else _numeric(np.divide, x, y)


@in_blocks()
def _power(x: Value, y: Value) -> Value:
    return _numeric(np.float_power, x, y)


_fixed_power = in_blocks("_power")(innermost(_power))


@deferring
def power(x: Value, y: Value) -> Value:
    """``x*y``: x to the power y, always as a float."""
    return _fixed_power(x, float(y)) if type(y) in _REAL and abs(y) < _LIMIT else _power(x, y)


@in_blocks()
def log_base(x: Value, y: Value) -> Value:
    """``x⍟y``: the logarithm of y in base x."""
    return _numeric(lambda base, number: np.log(number) / np.log(base), x, y)


@in_blocks("_maximum")
def maximum(x: Value, y: Value) -> Value:
    """``x⌈y``: the larger of each pair."""
    return max(x, y) if _are_alike(x, y) else _numeric(np.maximum, x, y)


@in_blocks("_minimum")
def minimum(x: Value, y: Value) -> Value:
    """``x⌊y``: the smaller of each pair."""
    return min(x, y) if _are_alike(x, y) else _numeric(np.minimum, x, y)


def _residue(x: Array, y: Array) -> Any:
    modulus = np.where(x == 0, 1, x)
    result = np.mod(y, modulus)
    if result.dtype.kind == "f":
        ratio = y / modulus
        divides = np.abs(ratio - np.rint(ratio)) <= TOLERANCE * np.maximum(1, np.abs(ratio))
        result = np.where(divides, 0, result)
    return np.where(x == 0, y, result)


@in_blocks("_residue", TOLERANCE)
def residue(x: Value, y: Value) -> Value:
    """``x|y``: the remainder of y divided by x."""
    return (
        y % x if type(x) is int is type(y) and x and _are_modest(x, y) else _numeric(_residue, x, y)
    )


_CIRCULAR: dict[str, Kernel] = {
    **{"arctanh": np.arctanh, "arccosh": np.arccosh, "arcsinh": np.arcsinh},
    "tanarcsec": lambda y: np.sqrt(y * y - 1),
    **{"arctan": np.arctan, "arccos": np.arccos, "arcsin": np.arcsin},
    "sinarccos": lambda y: np.sqrt(1 - y * y),
    **{"sin": np.sin, "cos": np.cos, "tan": np.tan},
    "secarctan": lambda y: np.sqrt(1 + y * y),
    **{"sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh},
}


def _circular(x: Array, y: Array) -> Array:
    require((np.abs(x) < 8).all(), "domain", "the left argument of ○ runs from ¯7 to 7")
    codes, y = np.broadcast_arrays(x.astype(np.int64), y.astype(np.float64))
    result = np.empty(y.shape)
    for code in np.unique(codes).tolist():
        result[codes == code] = list(_CIRCULAR.values())[code + 7](y[codes == code])
    return result


@in_blocks("_circular")
def circular(x: Value, y: Value) -> Value:
    """``x○y``: the circular function that x names or numbers, such as `` `sin `` or 1."""
    if (which := array_of(x)).size and is_symbolic(which):
        codes = {name: at - 7 for at, name in enumerate(_CIRCULAR)}
        x = np.reshape([codes.get(name, 8) for name in names_in(which)], which.shape)
    return _numeric(_circular, x, y)


def arrays_match(x: Array, y: Array) -> bool:
    return x.shape == y.shape and family(x) == family(y) and bool(same_items(x, y).all())


def _items_match(x: Any, y: Any) -> bool:
    if type(x) in ATOMS or type(y) in ATOMS:
        return type(x) is type(y) and x == y
    return arrays_match(array_of(x), array_of(y))


def same_items(x: Array, y: Array) -> Array:
    if family(x) != family(y):
        return np.zeros(np.broadcast_shapes(x.shape, y.shape), bool)
    if x.dtype.kind == "O":
        return np.asarray(np.frompyfunc(_items_match, 2, 1)(x, y), bool)
    if x.dtype.kind == "U":
        return np.asarray(code_points(x) == code_points(y))
    return np.asarray(x == y if x.dtype.kind == y.dtype.kind == "i" else close(x, y, TOLERANCE))


def _is_same(x: float, y: float) -> bool:
    is_exact = type(x) is int is type(y)
    return x == y if is_exact else abs(x - y) <= TOLERANCE * max(abs(x), abs(y))


def _equal(x: Value, y: Value) -> Value:
    if _are_modest(x, y):
        return int(_is_same(x, y))
    return applied(same_items, array_of(x), array_of(y))


@in_blocks("same_scalars", TOLERANCE)
def equal(x: Value, y: Value) -> Value:
    """``x=y``: which items are equal, whatever their types."""
    return _equal(x, y)


@in_blocks("_not_equal", TOLERANCE)
def not_equal(x: Value, y: Value) -> Value:
    """``x≠y``: which items differ."""
    return 1 - _equal(x, y)


def sortable(*arrays: Array) -> list[Array]:
    """Numbers that are in the order of the items, which are all numbers, characters or symbols."""
    full = [each for each in arrays if each.size]
    require(len(set(map(family, full))) <= 1, "type", "the types do not agree")
    if full and full[0].dtype.kind == "O":
        places = {
            name: at for at, name in enumerate(sorted({n for a in full for n in names_in(a)}))
        }
        return [
            np.array([places[item.name] for item in a.flat], np.int64).reshape(a.shape)
            for a in arrays
        ]
    return [codes_of(a) if a.dtype.kind == "U" else numbers(a) for a in arrays]


def _less(x: Value, y: Value) -> Value:
    if _are_modest(x, y):
        return int(x < y and not _is_same(x, y))
    return applied(lambda a, b: (a < b) & ~same_items(a, b), *sortable(array_of(x), array_of(y)))


@in_blocks("_less", TOLERANCE)
def less(x: Value, y: Value) -> Value:
    """``x<y``, of numbers, characters or symbols."""
    return _less(x, y)


@in_blocks("_greater", TOLERANCE)
def greater(x: Value, y: Value) -> Value:
    """``x>y``, of numbers, characters or symbols."""
    return _less(y, x)


@in_blocks("_less_equal", TOLERANCE)
def less_equal(x: Value, y: Value) -> Value:
    """``x≤y``, of numbers, characters or symbols."""
    return 1 - _less(y, x)


@in_blocks("_greater_equal", TOLERANCE)
def greater_equal(x: Value, y: Value) -> Value:
    """``x≥y``, of numbers, characters or symbols."""
    return 1 - _less(x, y)


@in_blocks("_lcm")
def logical_and(x: Value, y: Value) -> Value:
    """``x^y``: whether both are other than 0."""
    if type(x) is int is type(y):
        return int(x != 0 != y)
    return applied(np.logical_and, wholes(x), wholes(y))


@in_blocks("_gcd")
def logical_or(x: Value, y: Value) -> Value:
    """``x∨y``: whether either is other than 0. With a symbol on the left, it is `cast`."""
    if type(x) is int is type(y):
        return int(x != 0 or y != 0)
    if array_of(x).dtype.kind == "O":
        from .conversion import cast

        return cast(x, y)
    return applied(np.logical_or, wholes(x), wholes(y))


def _qualified(context: Symbol, name: Symbol) -> Symbol:
    return name if "." in name.name else Symbol(f"{context.name}.{name.name}")


def qualify(x: Value, y: Value) -> Value:
    """``x∪y``: each name in y, qualified by the context in x unless it has one."""
    left, right = array_of(x), array_of(y)
    require(is_symbolic(left) and is_symbolic(right), "type", "symbols are needed")
    left, right = np.broadcast_arrays(*conform(left, right))
    return objects(map(_qualified, left.flat, right.flat), left.shape)


def identity(y: Value) -> Value:
    """``+y`` and ``⊢y``: the argument itself."""
    return normalize(y)


@deferring
def negate(y: Value) -> Value:
    """``-y``: the negative."""
    is_numeric = type(y) in (*_REAL, Pending) or array_of(y).dtype.kind in "if"
    return subtract(0 if is_numeric else 0.0, y)


@in_blocks("_sign")
def sign(y: Value) -> Value:
    """``×y``: ¯1, 0 or 1."""
    return _numeric(lambda array: np.sign(array).astype(np.int64), y)


@deferring
def reciprocal(y: Value) -> Value:
    """``÷y``: one over each number."""
    return divide(1, y)


@in_blocks("_absolute")
def absolute(y: Value) -> Value:
    """``|y``: the magnitude."""
    if _are_modest(y, 0):
        return abs(y)
    zero = np.array(0 if array_of(y).dtype.kind == "i" else 0.0)
    return _numeric(lambda array: np.maximum(array, _subtract(zero, array)), y)


@in_blocks("_exp")
def exp(y: Value) -> Value:
    """``*y``: e to the power y."""
    return _numeric(np.exp, y)


@in_blocks("_log")
def log(y: Value) -> Value:
    """``⍟y``: the natural logarithm."""
    return _numeric(np.log, y)


@deferring
def pi_times(y: Value) -> Value:
    """``○y``: the product with π."""
    return multiply(math.pi, y)


def _floor(y: Array) -> Any:
    if y.dtype.kind == "i":
        return y
    result = real_floor(y, TOLERANCE)
    return result.astype(np.int64) if (np.abs(result) < 2.0**63).all() else result


@in_blocks("_floor", TOLERANCE)
def floor(y: Value) -> Value:
    """``⌊y``: round down."""
    is_clear = type(y) in _REAL and -1e11 < y < 1e11 and y % 1 < 0.99
    return math.floor(y) if is_clear else _numeric(_floor, y)


@deferring
def ceiling(y: Value) -> Value:
    """``⌈y``: round up."""
    return negate(floor(negate(y)))


@in_blocks("_not")
def logical_not(y: Value) -> Value:
    """``~y``: 1 for 0, and 0 for any other whole number."""
    return int(y == 0) if type(y) is int else normal(wholes(y) == 0)

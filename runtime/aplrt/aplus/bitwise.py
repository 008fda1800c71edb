"""``f⍤``: logic on the bits of integers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..values import Value
from .encoding import characters_for, codes_of
from .errors import error, require
from .scalar import Kernel, applied
from .values import (
    array_of,
    names_in,
    normal,
    wholes,
)


def _bitwise(name: str, symbol: str, kernel: Kernel) -> Callable[[Value, Value], Value]:
    def function(x: Value, y: Value) -> Value:
        return applied(kernel, wholes(x), wholes(y))

    function.__name__ = function.__qualname__ = f"bitwise_{name}"
    function.__doc__ = f"``x{symbol}⍤y``: the function on each pair of bits."
    return function


bitwise_and = _bitwise("and", "^", np.bitwise_and)
bitwise_less = _bitwise("less", "<", lambda x, y: ~x & y)
bitwise_less_equal = _bitwise("less_equal", "≤", lambda x, y: ~x | y)
bitwise_equal = _bitwise("equal", "=", lambda x, y: ~(x ^ y))
bitwise_greater_equal = _bitwise("greater_equal", "≥", lambda x, y: x | ~y)
bitwise_greater = _bitwise("greater", ">", lambda x, y: x & ~y)
bitwise_not_equal = _bitwise("not_equal", "≠", np.bitwise_xor)


def bitwise_or(x: Value, y: Value) -> Value:
    """``x∨⍤y``: or on each pair of bits. With a symbol on the left, y's bytes in that type."""
    if (which := array_of(x)).dtype.kind != "O":
        return applied(np.bitwise_or, wholes(x), wholes(y))
    array, names = array_of(y), names_in(which)
    require(names in (["int"], ["float"], ["char"]), "domain")
    if array.dtype.kind == "O":
        raise error("nonce", "the address of a symbol is not supported")
    source = np.atleast_1d(codes_of(array).astype(np.uint8) if array.dtype.kind == "U" else array)
    dtype = np.dtype(np.uint8 if names == ["char"] else names[0])
    require(source.shape[-1] * source.itemsize % dtype.itemsize == 0, "length")
    result = np.ascontiguousarray(source).view(dtype)
    result = characters_for(result.astype(np.int64)) if names == ["char"] else result
    return normal(result.reshape(()) if not array.ndim and result.size == 1 else result)


def bitwise_not(y: Value) -> Value:
    """``~⍤y``: the complement of each bit."""
    return normal(~wholes(y))

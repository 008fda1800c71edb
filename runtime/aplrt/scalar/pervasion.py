"""How a scalar function reaches every number of its arguments.

A kernel takes simple ndarrays that broadcast together, and returns an ndarray.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from ..arguments import axis_list, has_finite_sum, without_nan
from ..errors import DomainError, LengthError, NonceError, RankError, within_limits
from ..references import Namespace
from ..values import (
    Array,
    Value,
    empty,
    from_items,
    is_simple_scalar,
    items_of,
    normal,
    normalize,
    prototype,
    shape_text,
    to_array,
)
from .deferred import LARGE, Deferred, combined, leaf
from .short import COMPARISONS, SHORT, greatest_magnitude

Kernel = Callable[..., Array]
# A NaN in an argument of these is a NaN in the result, so one check serves for both.
CHECK_RESULT: set[Kernel] = set()
_MANY = 16  # from this many, a nested array's vectors are taken together


def conform(left: Array, right: Array) -> tuple[Array, Array]:
    """The arguments with one shape, or with a one-item side made a scalar."""
    if left.shape == right.shape:
        return left, right
    if left.size == 1 and (right.size != 1 or left.ndim < right.ndim):
        return left.reshape(()), right
    if right.size == 1:
        return left, right.reshape(())
    error = LengthError if left.ndim == right.ndim else RankError
    raise error(f"shapes {shape_text(left.shape)} and {shape_text(right.shape)}")


def _stretch(low: Array, high: Array, axis: Value) -> Array:
    """The lower-rank argument, laid along the given axes of the other."""
    axes = axis_list(axis, high.ndim)
    if low.size == 1 and low.ndim != len(axes):
        return low.reshape(())
    if low.ndim != len(axes):
        raise RankError("the axes do not match the rank of the smaller argument")
    if low.shape != tuple(high.shape[number] for number in axes):
        raise LengthError(f"shapes {shape_text(low.shape)} and {shape_text(high.shape)}")
    shape = [length if number in axes else 1 for number, length in enumerate(high.shape)]
    return np.broadcast_to(low.transpose(np.argsort(axes)).reshape(shape), high.shape)


def monadic(kernel: Kernel, y: Value, *settings: Value) -> Value:
    if type(y) is Deferred and (later := combined(kernel, (y,), settings, False)):
        return later
    if (short := SHORT.get(kernel.__name__)) and (result := short(y, *settings)) is not None:
        return result
    return _within_limits(kernel, [to_array(y)], settings, False)


def dyadic(
    kernel: Kernel, x: Value, y: Value, axis: Value, *settings: Value, any_type: bool = False
) -> Value:
    """Apply a kernel between two arguments; with `any_type` it also takes non-numbers."""
    if (type(x) is Deferred or type(y) is Deferred) and axis is None:
        if later := combined(kernel, (x, y), settings, any_type):
            return later
    elif axis is None and (short := SHORT.get(kernel.__name__)):
        if type(x) is list or type(y) is list:
            y, x = normalize(y), normalize(x)
        if (result := short(x, y, *settings)) is not None:
            return result
    right, left = to_array(y), to_array(x)
    if axis is None:
        if left.ndim and right.ndim:
            left, right = conform(left, right)
    elif left.ndim <= right.ndim:
        left = _stretch(left, right, axis)
    else:
        right = _stretch(right, left, axis)
    return _within_limits(kernel, [left, right], settings, any_type)


def is_one_call(kernel: Kernel | None, arrays: list[Array]) -> bool:
    """Whether it is one light step on floats, too brief to gain from blocks and threads."""
    first, last = arrays[0], arrays[-1]
    is_light = kernel in CHECK_RESULT and "f" in (first.dtype.kind, last.dtype.kind)
    return is_light and max(first.size, last.size) < 32 * LARGE


def _in_blocks(kernel: Kernel, arrays: list[Array], settings: tuple[Value, ...]) -> Array | None:
    from ..fast import blocks, kernels

    if kernel.__name__ not in kernels.QUICK or is_one_call(kernel, arrays):
        return None
    shape = arrays[0].shape or arrays[-1].shape
    return blocks.in_one_pass(Deferred(kernel, tuple(map(leaf, arrays)), settings, shape))


def _beside_integer(name: str, arrays: list[Array], settings: tuple[Value, ...]) -> Array | None:
    """Logic or a comparison with one integer, which needs no check of the other side."""
    one, many = sorted(arrays, key=np.size)
    if one.ndim or "f" in (one.dtype.kind, many.dtype.kind):
        return None
    number = int(one)
    if name in COMPARISONS:
        is_modest = 2 * abs(number) * settings[0] < 1 and many.size < 32 * LARGE
        return COMPARISONS[name][one is arrays[0]](many, number) if is_modest else None
    if many.dtype.kind != "b" or number not in (0, 1):
        return None
    return many if number == (name == "_lcm") else np.full(many.shape, bool(number))


def _on_large(kernel: Kernel, arrays: list[Array], settings: tuple[Value, ...]) -> Array | None:
    if (name := kernel.__name__) in COMPARISONS or name in ("_lcm", "_gcd"):
        if (result := _beside_integer(name, arrays, settings)) is not None:
            return result
    is_logic = arrays[0].dtype.kind == arrays[-1].dtype.kind == "b" and kernel not in CHECK_RESULT
    return None if is_logic else _in_blocks(kernel, arrays, settings)


def _item(item: Value) -> Array:
    """Counts that a formula has left in bytes stay so."""
    is_narrow = type(item) is np.ndarray and item.dtype.char == "b" and item.size >= LARGE
    return item if is_narrow else to_array(item)


def _pervade(
    kernel: Kernel, arrays: list[Array], settings: tuple[Value, ...], any_type: bool
) -> Value:
    first, last = arrays[0], arrays[-1]
    if first.dtype.kind in "bif" and last.dtype.kind in "bif" and first.size and last.size:
        if first.size >= LARGE or last.size >= LARGE:
            if (result := _on_large(kernel, arrays, settings)) is not None:
                return result
            arrays = list(map(to_array, arrays))
        return _on_simple(kernel, arrays, settings)
    return on_whole_arrays(kernel, arrays, settings, any_type)


_within_limits = within_limits(_pervade)


@np.errstate(all="ignore")
def _on_simple(kernel: Kernel, arrays: list[Array], settings: tuple[Value, ...]) -> Value:
    first, last = arrays[0], arrays[-1]
    if kernel not in CHECK_RESULT:
        without_nan(first), without_nan(last)
    # NumPy answers 0-d operands with its own scalar types, so kernels never see them.
    if first.ndim and last.ndim:
        result = kernel(*arrays, *settings)
    else:
        result = kernel(*[each if each.ndim else each.reshape(1) for each in arrays], *settings)
    shape = first.shape or last.shape
    return (
        result
        if result.shape == shape and result.dtype.kind != "c"
        else normal(result.reshape(shape))
    )


def on_whole_arrays(
    kernel: Kernel, arrays: list[Array], settings: tuple[Value, ...], any_type: bool = True
) -> Value:
    """The general path."""
    shape = arrays[0].shape or arrays[-1].shape
    if 0 in shape:
        fills = [to_array(prototype(array)) for array in arrays]
        if len(arrays) == 2 and arrays[0].shape == arrays[1].shape:
            if any(isinstance(prototype(array), Namespace) for array in arrays):
                raise NonceError("an empty array of namespaces has no fill item")  # as in Dyalog
        return empty(shape, _pervade(_zeros, _conformed(fills), (), True))
    if any(_has_arrays_inside(array) for array in arrays):
        if max(array.size for array in arrays) >= _MANY:
            from ..fast.vectors import pervaded

            flat = functools.partial(_pervade, kernel, settings=settings, any_type=any_type)
            if (result := pervaded(flat, arrays)) is not None:
                return result
        columns = [items_of(np.broadcast_to(array, shape)) for array in arrays]
        results = [
            _pervade(kernel, _conformed([_item(item) for item in items]), settings, any_type)
            for items in zip(*columns, strict=True)
        ]
        return normal(from_items(results, shape))
    if not any_type and any(array.dtype.kind == "O" for array in arrays):
        arrays = [
            to_array(normal(each)) for each in arrays
        ]  # a part of a nested array may be simple
    if not any_type and any(array.dtype.kind in "OU" for array in arrays):
        raise DomainError("numbers are needed")
    return _on_simple(kernel, arrays, settings)


def _has_arrays_inside(array: Array) -> bool:
    return array.dtype.kind == "O" and not all(map(is_simple_scalar, array.flat))


def _conformed(arrays: list[Array]) -> list[Array]:
    return arrays if len(arrays) == 1 else list(conform(*arrays))


def _zeros(*arrays: Array) -> Array:
    return np.zeros(np.broadcast_shapes(*(array.shape for array in arrays)), np.int64)


def finite(result: Array) -> Array:
    """APL has no infinity and no NaN: a result that would be one is an error."""
    if not has_finite_sum(result) and np.count_nonzero(np.isfinite(result)) < result.size:
        raise DomainError("the result is not a finite number")
    return result


def is_exact(*arrays: Array) -> bool:
    return all(array.dtype.kind in "bi" for array in arrays)


def is_complex(*arrays: Array) -> bool:
    return any(array.dtype.kind == "c" for array in arrays)


def arithmetic(array: Array) -> Array:
    """Booleans as integers, since NumPy's Boolean arithmetic is logic."""
    return array.astype(np.int64) if array.dtype.kind == "b" else array


def inexact(array: Array) -> Array:
    return array.astype(np.float64) if array.dtype.kind in "bi" else array


def as_complex(array: Array) -> Array:
    # Adding zero turns ¯0 into 0, which decides the side of a branch cut.
    return array.astype(np.complex128) + 0.0


def largest(array: Array) -> int:
    """The greatest magnitude in an array of integers."""
    if array.dtype.kind == "b" or array.size == 0:
        return 1
    if array.size <= 4096:
        return greatest_magnitude(array)
    return max(int(array.max()), -int(array.min()))


def whole(array: Array) -> Array:
    """Whole floats as integers, if they all fit."""
    fits = array.dtype.kind == "f" and (np.abs(array) < 2.0**63).all()
    return array.astype(np.int64) if fits else array

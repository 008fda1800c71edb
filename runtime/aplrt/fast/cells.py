"""Many arguments of a function at once, and scalar functions of them.

Any other value is the same for every call.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..calling import Function
from ..scalar.deferred import LARGE, Deferred, leaf
from ..scalar.short import SHORT
from ..values import Array, Shape, Value, first_item, normal, to_array
from .blocks import in_one_pass
from .groups import Groups


class Unbatchable(Exception):
    pass


class Diverges(Unbatchable):
    """Only calls that have the same label can be made together."""

    def __init__(self, labels: Array) -> None:
        self.labels = labels


# A rule need not test for a form that would raise one of these by itself.
REFUSALS = (Unbatchable, LookupError, ValueError, AttributeError)


def _by_short_paths(node: Deferred) -> Value:
    if node.kernel is None:
        return node.operands[0] if node.shape else first_item(node.operands[0])
    if (short := SHORT.get(node.kernel.__name__)) is None or math.prod(node.shape) >= LARGE:
        return None
    given = list(map(_by_short_paths, node.operands))
    return None if any(each is None for each in given) else short(*given, *node.settings)


def computed(values: Array | Deferred) -> Array:
    if type(values) is not Deferred:
        return values  # type: ignore[return-value]
    result = values.operands[0] if values.kernel is None else _by_short_paths(values)
    result = in_one_pass(values) if result is None else result
    if result is None:
        raise Unbatchable
    return result


class Cells:
    """One cell for each call, under `depth` axes."""

    def __init__(self, values: Array | Deferred, depth: int) -> None:
        self.values, self.depth = values, depth
        self.frame, self.shape = values.shape[:depth], values.shape[depth:]

    @property
    def array(self) -> Array:
        array = self.values = computed(self.values)
        return array

    def check(self) -> None:
        """For when its items are not all used: computing them may be an error."""
        self.values = computed(self.values)

    def like(self, values: Value) -> Cells:
        return Cells(values if type(values) is Deferred else to_array(values), self.depth)


class Unlaid(Cells):
    """Cells that are never made into one array. Each kind has its own rules."""

    @property
    def array(self) -> NoReturn:
        raise Unbatchable

    def check(self) -> None:
        pass

    def flattened(self) -> tuple[Array, Array]:
        """The items of all the calls' vectors, end to end, and the lengths."""
        raise Unbatchable

    def laid_out(self) -> Value:
        return _of_one_length(*self.flattened(), self.frame)

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        raise Unbatchable


class Noted(Unlaid):
    """Scalars whose functions are only noted, to be computed along with what comes after."""

    def like(self, values: Value) -> Cells:
        return Noted(values, self.depth)

    def check(self) -> None:
        require(not getattr(self.values, "kernel", None))

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        require(getattr(function, "defers", False))
        return scalar(function, *given, **options)


# The values of a `Ragged` whose lengths alone are known. No rule accepts them.
UNSEEN = np.empty(0, object)


class Ragged(NamedTuple):
    """Vectors of any lengths but 0."""

    values: Array | Deferred
    groups: Groups

    def check(self) -> None:
        computed(self.values)

    def flattened(self) -> tuple[Array, Array]:
        require((array := computed(self.values)).dtype.kind in "bifU")
        return self.groups.gathered(array), self.groups.sizes

    def laid_out(self) -> Value:
        require(self.values is not UNSEEN)
        the_same(self.groups.sizes)
        return _of_one_length(*self.flattened(), self.groups.sizes.shape)

    @property
    def numbers(self) -> Array:
        if (array := computed(self.values)).ndim != 1 or array.dtype.kind not in "bif":
            raise Unbatchable
        return array


def require(condition: object) -> None:
    if not condition:
        raise Unbatchable


def the_same(labels: Array) -> Value:
    """The label that every call has."""
    if (labels != labels.flat[0]).any():
        raise Diverges(labels)
    return first_item(labels)


def _of_one_length(items: Array, lengths: Array, frame: Shape) -> Value:
    if not (length := the_same(lengths.reshape(frame))):
        return normal(items)
    return Cells(items.reshape(*frame, length, *items.shape[1:]), len(frame))


def settled(value: Value) -> Value:
    """Computed now, since it will be used more than once."""
    if isinstance(value, Ragged) and type(value.values) is Deferred:
        return Ragged(value.numbers, value.groups)
    return value.like(value.array) if type(value) is Cells else value


def is_batch(value: Value) -> bool:
    return isinstance(value, Cells | Ragged)


def shape_of(value: Value) -> Shape:
    require(not is_batch(value) or hasattr(value, "shape"))
    return value.shape if isinstance(value, Cells) else to_array(value).shape


def spread(value: Value, frame: Shape, shape: Shape) -> Array:
    """The value for every call, with a scalar extended to `shape`."""
    require(shape_of(value) in (shape, ()))
    if isinstance(value, Cells):
        return np.broadcast_to(
            value.array.reshape(frame + (value.shape or (1,) * len(shape))), frame + shape
        )
    return np.broadcast_to(to_array(value), frame + shape)


def _operand(value: Value, frame: Shape, shape: Shape) -> Value:
    if isinstance(value, Cells) and value.shape == shape:
        return value.values if type(value.values) is Deferred else leaf(value.array)
    return value if not (is_batch(value) or shape_of(value)) else leaf(spread(value, frame, shape))


def _ragged_operand(value: Value, groups: Groups) -> Value:
    if isinstance(value, Ragged):
        require(value.groups is groups and len(value.values.shape) == 1)
        return value.values if type(value.values) is Deferred else leaf(value.numbers)
    require(not shape_of(value))
    return leaf(groups.spread(value.array)) if isinstance(value, Cells) else value


def _along(axis: Value, x: Value, y: Value) -> tuple[Value, ...]:
    """The arguments of ``f[axis]``, a vector and a matrix, with the vector spread out."""
    shapes, first = (shape_of(x), shape_of(y)), next(filter(is_batch, (x, y)))
    short, long = sorted(shapes, key=len)
    require(type(axis) is int and axis in (0, 1) and type(first) is Cells)
    require(len(long) == 2 and short == (long[axis],))

    def spread_out(vector: Value) -> Cells:
        lines = np.expand_dims(spread(vector, first.frame, short), -1 - axis)
        return first.like(np.broadcast_to(lines, first.frame + long))

    return (spread_out(x), y) if shapes[0] == short else (x, spread_out(y))


def scalar(function: Function, *given: Value, **options: Value) -> Cells | Ragged:
    if (axis := options.pop("axis", None)) is not None:
        given = _along(axis, *given)
    if ragged := next((each for each in given if isinstance(each, Ragged)), None):
        result = function(*(_ragged_operand(each, ragged.groups) for each in given), **options)
        require(type(result) is Deferred)
        return Ragged(result, ragged.groups)
    first, shape = next(filter(is_batch, given)), max(map(shape_of, given), key=len)
    require(0 not in shape)
    result = function(*(_operand(each, first.frame, shape) for each in given), **options)
    require(type(result) is Deferred)
    return first.like(result)

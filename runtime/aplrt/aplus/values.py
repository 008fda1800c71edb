"""A+'s arrays as Python values.

Numbers and text are as in Dyalog. In an object array, an item that is a `Symbol` or a
`FunctionScalar` is itself, and any other is the contents of a box. The Null is an empty one.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import values as common
from ..calling import Function
from ..values import Array, Shape, Value
from .encoding import characters_for
from .errors import error, require

MAX_RANK = 9
TOLERANCE = 1e-13
INF = math.inf
NULL: Array = np.empty(0, object)
_REALS = (int, float, bool)


class Symbol:
    """One of A+'s symbols, such as `` `price ``. Its `name` has no backquote."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = str(name)

    def __eq__(self, other: object) -> bool:
        return type(other) is Symbol and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"Symbol({self.name!r})"


class FunctionScalar:
    """``<{f}``: a function as an item of an array."""

    __slots__ = ("function",)

    def __init__(self, function: Function) -> None:
        self.function = function

    def __eq__(self, other: object) -> bool:
        return type(other) is FunctionScalar and other.function == self.function

    def __hash__(self) -> int:
        return hash(self.function)


ATOMS = (Symbol, FunctionScalar)


def objects(items: Iterable[Any], shape: Shape | None = None) -> Array:
    array = np.fromiter(items, object)
    return array if shape is None else array.reshape(shape)


def array_of(value: Value) -> Array:
    """Any accepted argument, as an ndarray of int64, float64, characters or objects."""
    kind = type(value)
    if kind is np.ndarray and value.dtype.kind == "O":
        return value
    if kind is np.memmap or (
        kind is np.ndarray and value.dtype == "S1"
    ):  # a copy, since the file may change
        array = np.array(value, {"i": np.int64, "f": np.float64}.get(value.dtype.kind))
        return (
            characters_for(array.view(np.uint8).astype(np.int64))
            if array.dtype.kind == "S"
            else common.to_array(array)
        )
    if kind in ATOMS:
        return objects([value], ())
    if kind in (list, tuple) and not all(isinstance(each, (*_REALS, np.number)) for each in value):
        return objects(each if type(each) in ATOMS else normalize(each) for each in value)
    if callable(value):
        raise error("nondata", "a function was given where an array is needed")
    array = common.to_array(value)
    require(array.dtype.kind != "c", "type", "A+ has no complex numbers")
    return array.astype(np.int64) if array.dtype.kind == "b" else array


def normal(array: Any) -> Value:
    array = np.asarray(array)
    if array.dtype.kind == "O":
        return array
    return common.normal(array.astype(np.int64) if array.dtype.kind == "b" else array)


def normalize(value: Value) -> Value:
    is_plain = type(value) in (float, str) or (type(value) is int and abs(value) < 2**62)
    return value if is_plain else normal(array_of(value))


def symbol(name: str) -> Value:
    """`` `name ``: a scalar that is a symbol.

    >>> symbol("a").item()
    Symbol('a')
    """
    return objects([Symbol(name)], ())


def symbols(*names: str) -> Value:
    """`` `a `b ``: a vector of symbols.

    >>> symbols("a", "b").shape
    (2,)
    """
    return objects(map(Symbol, names))


def vector(*numbers: float) -> Value:
    """``1 2 3``: a vector of numbers.

    >>> vector(1, 2.5)
    array([1. , 2.5])
    """
    return array_of(numbers)


def item_for(value: Value) -> Any:
    """The item of ``<value``."""
    return FunctionScalar(value) if callable(value) else normalize(value)


def contents(item: Any) -> Value:
    """The opposite of `item_for`, though a symbol or a function scalar stays what it is."""
    return objects([item], ()) if type(item) in ATOMS else item


def disclosed_items(array: Array) -> list[Value]:
    if array.dtype.kind == "O":
        return list(map(contents, array.flat))
    return common.items_of(array)


def is_nested(array: Array) -> bool:
    return array.dtype.kind == "O" and not all(type(item) in ATOMS for item in array.flat)


def is_null(value: Value) -> bool:
    return type(value) is np.ndarray and value.dtype.kind == "O" and value.shape == (0,)


def is_symbolic(array: Array) -> bool:
    return array.dtype.kind == "O" and all(type(item) is Symbol for item in array.flat)


def names_in(array: Array) -> list[str]:
    require(is_symbolic(array), "type", "symbols are needed")
    return [item.name for item in array.flat]


def family(array: Array) -> str:
    """The general type: numbers, characters, or anything else."""
    return "f" if array.dtype.kind == "i" else array.dtype.kind


def numbers(value: Value) -> Array:
    array = array_of(value)
    if array.dtype.kind in "if":
        return array
    require(not array.size, "type", "numbers are needed")
    return np.zeros(array.shape, np.int64)


def wholes(value: Value) -> Array:
    """Restricted whole numbers, as integers."""
    array = numbers(value)
    if array.dtype.kind == "i":
        return array
    with np.errstate(all="ignore"):
        nearest = np.rint(array)
        is_whole = (np.abs(array - nearest) <= TOLERANCE * np.maximum(1, np.abs(nearest))) & (
            np.abs(nearest) < 2.0**63
        )
    require(is_whole.all(), "type", "whole numbers are needed")
    return np.asarray(nearest, np.int64)


def one_whole(value: Value, too_many: str = "nonce") -> int:
    if type(value) is int:
        return value
    array = wholes(value)
    require(array.size == 1, too_many, "one number is needed")
    return array.item()


def checked_shape(shape: Sequence[int]) -> Shape:
    require(len(shape) <= MAX_RANK, "maxrank", f"an array has at most {MAX_RANK} axes")
    common.check_shape(shape)
    return tuple(shape)


def filled(shape: Sequence[int], like: Array) -> Array:
    result = np.empty(checked_shape(shape), like.dtype)
    if like.dtype.kind == "O":
        is_symbol = like.size and type(like.flat[0]) is Symbol
        result[...] = objects([Symbol("") if is_symbol else NULL], ())
    else:
        result[...] = " " if like.dtype.kind == "U" else 0
    return result


def alike(arrays: Sequence[Array]) -> list[Array]:
    """The arrays in one type. An empty one has no say, unless all are empty."""
    deciding = [each for each in arrays if each.size] or arrays[-1:]
    require(len(set(map(family, deciding))) == 1, "type", "the types do not agree")
    dtype = deciding[0].dtype
    if dtype.kind == "i" and any(each.dtype.kind == "f" for each in deciding):
        dtype = np.dtype(float)
    return [
        each.astype(dtype, copy=False) if each.size else np.empty(each.shape, dtype)
        for each in arrays
    ]


class Slots(NamedTuple):
    names: list[str]
    values: Array


def slots_of(array: Array) -> Slots | None:
    """The parts of a slot-filler, whose names may yet repeat."""
    if array.dtype.kind != "O" or array.shape != (2,) or any(type(each) in ATOMS for each in array):
        return None
    names, values = map(array_of, array)
    if not (is_symbolic(names) and values.dtype.kind == "O" and names.size == values.size):
        return None
    return Slots(names_in(names), values) if max(names.ndim, values.ndim) <= 1 else None

"""APL arrays as plain Python and NumPy values.

Primitives convert each argument with `to_array`, work on the ndarray, and
convert back with `normal`.
"""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Iterable, Sequence
from numbers import Number
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np

from .errors import (
    APLSyntaxError,
    APLValueError,
    DomainError,
    LimitError,
    WorkspaceFull,
    within_limits,
)
from .references import Atom, as_reference

Value: TypeAlias = Any
Array: TypeAlias = np.ndarray[Any, Any]
Shape: TypeAlias = tuple[int, ...]

MAX_RANK = 15
MAX_INTEGER = 2**63 - 1
MAX_ITEMS = 2**40
DEFAULT_TOLERANCE = 1e-14
APL2_TOLERANCE = 1e-13

FEW = 32  # up to this many items, a Python list is quicker than NumPy's calls
_MANY = 256
CHARACTER = np.dtype("<U1")
# The metadata marks items as already in normal form, so they need no second look.
# An empty array also keeps its prototype there.
NESTED = np.dtype(object, metadata={"prototype": 0})

NUMBER_TYPES = frozenset({int, float, complex, bool})
_NATIVE = frozenset({CHARACTER, *(np.dtype(name) for name in ("?", "i8", "f8", "c16"))})
FORM = operator.attrgetter("ndim", "dtype")
_REAL = frozenset(np.dtype(name) for name in ("?", "i8", "f8"))


class CharVector(str):
    """A character vector of one item; a plain one-character `str` is a scalar."""

    __slots__ = ()


def text(characters: str) -> str:
    """A character vector, even of one item."""
    return CharVector(characters) if len(characters) == 1 else characters


def characters(string: str) -> Array:
    return np.frombuffer(string.encode("utf-32-le", "surrogatepass"), CHARACTER)


def _is_long_latin_text(array: Array) -> bool:
    return array.size > 4096 and array.dtype == CHARACTER and code_points(array).max() < 256


def string_of(array: Array) -> str:
    """The characters in ravel order. Unlike `tolist`, this keeps NUL."""
    if _is_long_latin_text(array):
        return code_points(array).astype(np.uint8).tobytes().decode("latin-1")
    return array.tobytes().decode("utf-32-le", "surrogatepass")


def code_points(array: Array) -> Array:
    return array.view(np.uint32)


def is_simple_scalar(item: Value) -> bool:
    """Whether a value in normal form has depth 0."""
    if type(item) is str:
        return len(item) == 1
    return not isinstance(item, np.ndarray | CharVector)


def is_nested(array: Array) -> bool:
    if array.dtype.kind != "O":
        return False
    if array.size == 0:
        return not is_simple_scalar(prototype(array))
    return not all(map(is_simple_scalar, array.flat))


def is_short(value: Value) -> bool:
    """Whether it is a vector of a few real numbers, and at least one."""
    is_vector = type(value) is np.ndarray and value.ndim == 1
    return is_vector and 0 < len(value) <= FEW and value.dtype in _REAL


def is_vector(value: Value) -> bool:
    """Whether it is an array of one axis, whose real numbers or items need no conversion."""
    if type(value) is not np.ndarray or value.ndim != 1:
        return False
    return (dtype := value.dtype) in _REAL or (dtype.kind == "O" and dtype.metadata is not None)


def to_array(value: Value) -> Array:
    """Any accepted argument, as an ndarray of one of the runtime's six dtypes."""
    kind = type(value)
    if kind is np.ndarray:
        if value.dtype in _NATIVE or (value.dtype.kind == "O" and value.dtype.metadata):
            return value
        return _adopt(value)
    if kind in NUMBER_TYPES:
        return np.array(_fit(value) if kind is int else value)
    if isinstance(value, str):
        if kind is np.str_:
            return to_array(str(value))
        is_scalar = len(value) == 1 and kind is not CharVector
        return characters(value).reshape(()) if is_scalar else characters(value)
    if isinstance(value, list | tuple | range):
        return _from_sequence(value)
    if isinstance(value, Atom):
        return enclosure(value)
    if isinstance(value, ModuleType | type):
        return enclosure(as_reference(value))
    if value is None:
        raise APLValueError("a name has no value, or a function gave no result")
    if hasattr(value, "__array__"):
        return to_array(np.asarray(value))
    if isinstance(value, Number) and not isinstance(value, complex):  # a fraction or a decimal
        return np.array(float(value))  # type: ignore[arg-type]
    if callable(value):
        raise APLSyntaxError("a function was given where an array is needed")
    raise DomainError(f"a Python {kind.__name__} is not an APL array")


def _fit(number: Value) -> Value:
    if type(number) is not int or -MAX_INTEGER <= number <= MAX_INTEGER:
        return number
    try:
        return float(number)
    except OverflowError:
        raise DomainError("the number is too large") from None


def _from_sequence(sequence: Sequence[Value]) -> Array:
    if not (kinds := set(map(type, sequence))):
        return np.zeros(0, np.int64)
    if kinds == {str} and len(sequence[0]) != 1:
        return np.fromiter(sequence, NESTED, len(sequence))
    if kinds <= {str, CharVector}:
        return from_items(list(sequence))
    if kinds <= NUMBER_TYPES:
        numbers = np.array(sequence)
        if numbers.dtype in _NATIVE:
            return numbers
    if kinds == {np.ndarray} and len(sequence) > FEW:
        if all(ndim and dtype in _REAL for ndim, dtype in set(map(FORM, sequence))):
            return np.fromiter(sequence, NESTED, len(sequence))
    return from_items([normalize(item) for item in sequence])


def _adopt(array: Array) -> Array:
    """Convert a caller's array of some other dtype."""
    kind = array.dtype.kind
    if kind in "iu":
        too_large = array.dtype.itemsize == 8 and array.size and int(array.max()) > MAX_INTEGER
        return array.astype(np.float64 if too_large else np.int64)
    if kind in "fc":
        return array.astype(np.float64 if kind == "f" else np.complex128)
    if kind in "UT":
        strings = [text(string) for string in array.ravel().tolist()]
        return from_items(strings, array.shape, "")
    if kind == "O":
        if array.size and type(array.flat[0]) is str:
            return _from_sequence(array.ravel().tolist()).reshape(array.shape)
        return from_items([normalize(item) for item in array.flat], array.shape)
    raise DomainError(f"an array of {array.dtype} is not an APL array")


def normalize(value: Value) -> Value:
    """Any accepted argument, in normal form."""
    kind = type(value)
    if kind is float or kind is str or kind is CharVector:
        return value
    if kind is int:
        return value if -MAX_INTEGER <= value <= MAX_INTEGER else _fit(value)
    if kind is np.ndarray and value.ndim and value.dtype in _REAL:
        return value
    if kind is list and len(value) <= FEW and list in map(type, value):
        return np.fromiter([*map(normalize, value)], NESTED, len(value))
    return normal(to_array(value))


def normal(array: Array, source: Array | None = None) -> Value:
    """An ndarray in normal form. If empty and nested, it takes the prototype of `source`."""
    kind = array.dtype.kind
    if array.ndim and kind in "bif":
        return array
    if kind == "O":
        if array.size and array.dtype.metadata:
            if _is_array(array.item(0)) or _is_array(array.item(-1)):
                return array
        if array.size == 0:
            array = empty(array.shape, prototype(array if source is None else source))
        else:
            array = _narrow(array)
        kind = array.dtype.kind
    if kind == "U":
        if array.ndim > 1:
            return array
        return text(string_of(array)) if array.ndim else string_of(array)
    if kind == "c" and not (array.imag.flat[:16].any() or array.imag.any()):
        array = array.real
    if array.ndim:
        return array
    item = array.item()
    if kind == "O":
        return item if is_simple_scalar(item) else array
    return int(item) if kind == "b" else item


def _is_array(item: Value) -> bool:
    return type(item) is np.ndarray or (type(item) is str and len(item) != 1)


def _narrow(array: Array) -> Array:
    """A non-empty object array, as numbers or characters if it holds only those."""
    first = array.flat[0]
    if type(first) in NUMBER_TYPES:
        uniform = all(type(item) in NUMBER_TYPES for item in array.flat)
    else:
        uniform = all(type(item) is str and len(item) == 1 for item in array.flat)
    if uniform:
        return from_items(array.ravel().tolist(), array.shape)
    return array if array.dtype.metadata else array.view(NESTED)


_one_item = functools.lru_cache(1024)(CharVector)


def texts(strings: list[str], singles: Array | None = None) -> Array:
    """A vector of character vectors. `singles` says which have one item, if that is known."""
    array = np.fromiter(strings, NESTED, len(strings))
    if len(strings) <= FEW and 1 not in map(len, strings):
        return array if strings else empty((0,), "")
    if singles is None:
        singles = np.flatnonzero(np.fromiter(map(len, strings), np.int32, len(strings)) == 1)
    array[singles] = np.fromiter(map(_one_item, array[singles]), NESTED, len(singles))
    return array if strings else empty((0,), "")


def ascii_codes(value: Value) -> Array | None:
    """A long text, at one byte for each character, if that is enough."""
    if type(value) is str and len(value) > _MANY and value.isascii():
        return np.frombuffer(value.encode(), np.uint8)
    return None


def items_of(array: Array) -> list[Value]:
    """The items in ravel order, each in normal form."""
    kind = array.dtype.kind
    if kind == "U":
        return list(string_of(array))
    if kind == "c":
        return [item if item.imag else item.real for item in array.ravel().tolist()]
    return (array.astype(np.int8) if kind == "b" else array).ravel().tolist()


def from_items(items: list[Value], shape: Shape | None = None, fill: Value = 0) -> Array:
    """An array of items that are in normal form. If there are none, `fill` is its prototype."""
    if not items:
        return empty((0,) if shape is None else shape, fill)
    if _is_array(items[0]):
        array = np.fromiter(items, NESTED, len(items))
    elif (kinds := set(map(type, items))) <= NUMBER_TYPES:
        array = np.array(items)
    elif kinds == {str} and set(map(len, items)) == {1}:
        array = characters("".join(items))
    else:
        array = np.fromiter(items, NESTED, len(items))
    return array if shape is None or shape == array.shape else array.reshape(shape)


def to_objects(array: Array) -> Array:
    if array.dtype.kind == "O":
        return array
    if _is_long_latin_text(array):
        return np.fromiter(map(chr, range(256)), NESTED)[code_points(array)]
    return np.fromiter(items_of(array), NESTED, array.size).reshape(array.shape)


def enclosure(item: Value) -> Array:
    """A 0-d object array that holds `item`."""
    holder = np.empty((), NESTED)
    holder[()] = item
    return holder


def scalar_of(item: Value) -> Array:
    """A 0-d array that holds `item`, in the narrowest dtype."""
    return to_array(item) if is_simple_scalar(item) else enclosure(item)


def empty(shape: Shape, fill: Value) -> Array:
    """An array with no items, whose prototype is `fill`."""
    if type(fill) in NUMBER_TYPES:
        return np.zeros(shape, np.int64)
    if type(fill) is str and len(fill) == 1:
        return np.zeros(shape, CHARACTER)
    return np.empty(shape, np.dtype(object, metadata={"prototype": fill}))


def prototype(array: Array) -> Value:
    """The fill item: the first item, with 0 for each number and a blank for each character."""
    kind = array.dtype.kind
    if kind != "O":
        return " " if kind == "U" else 0
    if array.size:
        return blank(array.flat[0])
    return array.dtype.metadata["prototype"] if array.dtype.metadata else 0


def blank(item: Value) -> Value:
    """The same structure, with 0 for each number and a blank for each character."""
    if isinstance(item, str):
        return CharVector(" ") if type(item) is CharVector else " " * len(item)
    if not isinstance(item, np.ndarray):
        return item if isinstance(item, Atom) else 0
    if item.size == 0:
        return item
    if item.dtype.kind == "O":
        return from_items([blank(inner) for inner in item.flat], item.shape)
    return filled(item.shape, item)


def filled(shape: Shape, like: Array) -> Array:
    """A new array of `like`'s dtype that holds its fill item throughout."""
    check_shape(shape)
    if like.dtype.kind not in "OU":
        return np.zeros(shape, like.dtype)
    result = np.empty(shape, NESTED if like.dtype.kind == "O" else CHARACTER)
    result[...] = enclosure(prototype(like))
    return result


def first_item(array: Array) -> Value:
    """The first item, or the prototype if there is none."""
    if array.size == 0:
        return prototype(array)
    return array.item(0) if array.dtype.kind in "Oif" else items_of(array.flat[:1])[0]


def subarray(array: Array, position: Sequence[int | slice]) -> Array:
    """A view of the cell at a position: a 0-d array, not the item, if every axis is given."""
    key: Any = (*position, ...)
    return array[key]


def common_dtype(arrays: Iterable[Array]) -> list[Array]:
    """The arrays, converted as needed for NumPy to hold their items together."""
    arrays = list(arrays)
    kinds = {array.dtype.kind for array in arrays}
    if len(kinds) == 1:
        return arrays
    if kinds <= set("bifc"):
        dtype = np.result_type(*{array.dtype for array in arrays})
        return [array.astype(dtype, copy=False) for array in arrays]
    return [to_objects(array) for array in arrays]


def check_shape(shape: Sequence[int]) -> None:
    """Refuse a result that APL could not hold, before NumPy tries to."""
    if len(shape) > MAX_RANK:
        raise LimitError(f"an array has at most {MAX_RANK} axes")
    if math.prod(shape) > MAX_ITEMS:
        raise WorkspaceFull(f"an array of shape {shape_text(shape)} does not fit in memory")
    if math.prod(filter(None, shape)) > MAX_INTEGER // 16:
        raise LimitError(f"the shape {shape_text(shape)} is too large")


def shape_text(shape: Sequence[int]) -> str:
    return " ".join(map(str, shape)) or "⍬"


@within_limits
def vector(*items: Value) -> Value:
    """``A B C``: a vector with one item for each argument.

    >>> vector(1, 2, 3)
    array([1, 2, 3])
    >>> vector("ab", 1).tolist()
    ['ab', 1]
    """
    if items and all([type(n) is np.ndarray and n.ndim and n.dtype in _REAL for n in items]):
        return np.fromiter(items, NESTED, len(items))
    return normal(_from_sequence(items))

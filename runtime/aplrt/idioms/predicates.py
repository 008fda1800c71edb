"""Questions about an array's shape and depth."""

from __future__ import annotations

from ..arrays.nesting import depth, first
from ..arrays.structure import ravel, shape
from ..operators.composition import beside
from ..operators.mapping import each
from ..scalar.comparison import equal
from ..values import Value, to_array, vector


def ndim(y: Value) -> int:
    """``≢⍴Y``: the number of axes.

    >>> ndim("abc")
    1
    """
    return to_array(y).ndim


def ndim_vector(y: Value) -> Value:
    """``⍴⍴Y``: the number of axes, as a one-item vector.

    >>> ndim_vector(5)
    array([0])
    """
    return vector(ndim(y))


def is_scalar(y: Value) -> Value:
    """``0=⍴⍴Y``: whether Y has no axes, as a one-item vector.

    >>> is_scalar(5)
    array([ True])
    """
    return equal(0, ndim_vector(y))


def empty_axes(y: Value) -> Value:
    """``0=⍴Y``: for each axis, whether its length is 0.

    >>> empty_axes([])
    array([ True])
    """
    return equal(0, shape(y))


def is_empty(y: Value) -> int:
    """``0∊⍴Y``: 1 if Y has no items.

    >>> is_empty(""), is_empty(0)
    (1, 0)
    """
    return int(to_array(y).size == 0)


def has_items(y: Value) -> int:
    """``~0∊⍴Y``: 1 unless Y is empty.

    >>> has_items("abc")
    1
    """
    return 1 - is_empty(y)


def has_rows(y: Value) -> int:
    """``0≠⊃⍴Y``: 1 if Y has a first axis that is not empty.

    >>> has_rows([1]), has_rows(1)
    (1, 0)
    """
    return int(any(to_array(y).shape[:1]))


def has_no_rows(y: Value) -> int:
    """``0=⊃⍴Y``: 1 if Y is a scalar, or its first axis is empty.

    >>> has_no_rows([])
    1
    """
    return 1 - has_rows(y)


def is_simple_scalar(y: Value) -> int:
    """``0=≡Y``: 1 for one number, character or namespace.

    >>> is_simple_scalar(5), is_simple_scalar([5])
    (1, 0)
    """
    if type(y) is int or type(y) is float:
        return 1
    return 0 if to_array(y).ndim else int(depth(y) == 0)


def is_simple_array(y: Value) -> int:
    """``1=≡Y``: 1 if Y has axes, and is not nested.

    >>> is_simple_array([5]), is_simple_array(5)
    (1, 0)
    """
    return int(depth(y) == 1)


def is_simple(y: Value) -> int:
    """``1=≡,Y``: 1 if Y is not nested.

    >>> is_simple(5), is_simple(["ab"])
    (1, 0)
    """
    return is_simple_array(ravel(y))


def lengths(y: Value) -> Value:
    """``⊃∘⍴¨Y``: the length of each item's first axis; 0 for a scalar.

    >>> lengths(["abc", "de"])
    array([3, 2])
    """
    return each(beside(first, shape))(y)

"""Operators that APL2 defines otherwise than Dyalog does."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ..arrays.nesting import enclose
from ..calling import Derived, Either, Function, as_dyadic, is_pervasive, unwrap
from ..errors import DomainError
from ..glyphs import GLYPH_OF
from ..operators import mapping, products, reduction
from ..purity import is_pure
from ..scalar.arithmetic import add, multiply
from ..scalar.deferred import Deferred, forced, in_formulas
from ..scalar.pervasion import conform
from ..values import Value, empty, is_nested, normal, prototype, to_array


def _inner(combine: Function, pair: Function, x: Value, y: Value) -> Value:
    left, right = np.atleast_1d(to_array(x)), np.atleast_1d(to_array(y))
    is_scalar = is_pervasive(as_dyadic(pair)) and is_pervasive(as_dyadic(combine))
    if (is_scalar and not is_nested(left) and not is_nested(right)) or not (
        left.size and right.size
    ):
        return products.inner(combine, pair)(left, right)
    rows, columns = enclose(left, axis=left.ndim - 1), enclose(right, axis=0)
    return mapping.each(reduction.reduce(combine))(products.outer(pair)(rows, columns))


def inner(combine: Function, pair: Function) -> Function:
    """``f.g``: apply g to each whole row of X and column of Y, and reduce each result by f.

    >>> from aplrt import catenate
    >>> inner(add, catenate)([1, 2], [3, 4])
    10
    """
    return Derived(".", (combine, pair), dyadic=_inner)


def dot(x: Value, y: Value) -> Value:
    """``X+.×Y``: the matrix product.

    >>> dot([1, 2], [3, 4])
    11
    """
    return _inner(add, multiply, x, y)


@in_formulas(dot)
def _deferred_dot(x: Value, y: Value) -> Value:
    if any(type(each) is Deferred for each in (x, y)):
        if not any(is_nested(to_array(each)) for each in (x, y) if type(each) is not Deferred):
            return products.deferred_dot(x, y)
    return dot(forced(x), forced(y))


def _is_primitive(function: Function) -> bool:
    if isinstance(function, Derived):
        operands = filter(callable, function.operands)
        return isinstance(function.operator, str) and all(map(_is_primitive, operands))
    function = unwrap(function.dyadic if isinstance(function, Either) else function)[0]
    return is_pure(function) or function in GLYPH_OF


def _each(function: Function, *arguments: Value) -> Value:
    arrays = list(map(to_array, arguments))
    if all(array.size for array in arrays) or _is_primitive(function):
        return mapping.each(function)(*arrays)
    shape = np.broadcast_shapes(*(each.shape for each in conform(arrays[0], arrays[-1])))
    return normal(empty(shape, prototype(arrays[-1])))


def each(function: Function) -> Function:
    """``f¨``. A defined function is not called when there are no items.

    >>> each(print)([]).size
    0
    """
    return Derived("¨", (function,), _each, _each)


def each_along(function: Function, y: Value, *, axis: Value) -> Value:
    """``f¨⊂[K]Y``: the function's result for each vector along an axis.

    >>> each_along(len, np.eye(2), axis=1)
    array([2, 2])
    """
    from ..idioms import parts

    if to_array(y).size:
        return parts.each_along(function, y, axis=axis)
    return each(function)(enclose(y, axis=axis))


def reduce(function: Function, *, axis: Value = None) -> Function:
    """``f/``. The width of a window is any array of one item.

    >>> reduce(add)(np.array([[2]]), [1, 2, 3])
    array([3, 5])
    """
    common: Any = reduction.reduce(function, axis=axis)

    def windows(function: Function, x: Value, y: Value, axis: Value) -> Value:
        width = to_array(x).reshape(()) if to_array(x).size == 1 else to_array(x)
        is_zero = not width.ndim and width.dtype.kind != "O" and not width.item()
        if is_zero and not is_pervasive(as_dyadic(function)):
            raise DomainError("the function has no identity element")
        return common.dyadic(function, width, y, axis)

    return dataclasses.replace(common, dyadic=windows)

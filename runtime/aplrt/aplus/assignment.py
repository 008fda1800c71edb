"""Selective assignment. Each function gives the changed array; a mapped file changes in place."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import growth, stores
from ..calling import Function
from ..errors import within_limits
from ..specialising import leave_quick_version
from ..values import Array, Value
from .calling import call
from .errors import require
from .mapped import appended_to_file, is_mapped, stored_form
from .selection import Path, is_one_place, key_for, path_to, subscripts_in, whole_cell
from .structure import catenate
from .values import (
    NULL,
    array_of,
    disclosed_items,
    family,
    is_null,
    item_for,
    normal,
    normalize,
    objects,
    wholes,
)


def _fitted(array: Array, value: Value) -> Array:
    """A selective assignment never changes a numeric array's type."""
    new = array_of(value)
    require(family(new) == family(array) or not new.size, "type", "the types do not agree")
    return wholes(new) if array.dtype.kind == "i" else new


def _store(target: Array, key: Any, value: Value) -> None:
    new, shape = (
        _fitted(array_of(target[(slice(0),) * target.ndim + (...,)]), value),
        np.broadcast_to(False, target.shape)[key].shape,
    )
    if new.size != 1:
        require(new.ndim == len(shape), "rank")
        require(new.shape == shape, "length")
    if new.size:
        new = new.reshape(()) if new.size == 1 else new
        target[key] = stored_form(new) if is_mapped(target) else new


def _replaced(whole: Value, path: Path, change: Callable[[Value], Value]) -> Value:
    if not path:
        return change(whole)
    array = array_of(whole).copy()
    inner = _replaced(disclosed_items(array[whole_cell(path[0])])[0], path[1:], change)
    _store(
        array,
        whole_cell(path[0]),
        objects([item_for(inner)], ()) if array.dtype.kind == "O" else inner,
    )
    return normal(array)


def _own(value: Value) -> Array:
    if is_mapped(value):
        leave_quick_version()
        require(value.flags.writeable, "domain", "the mapped file is open for reading only")
        return value
    return array_of(value).copy()


def _result(target: Array) -> Value:
    return target if is_mapped(target) else normal(target)


@within_limits
def amend(
    array: Value, *subscripts: Value, to: Value, path: Value = NULL, flat: bool = False
) -> Value:
    """``a[i;j]←y``; with a `path`, ``(p⊃a)[i;j]←y``; and with `flat`, ``(,a)[i]←y``."""

    def change(part: Value) -> Value:
        target = _own(part)
        view = target.reshape(-1) if flat else target
        _store(view, key_for(view, subscripts), to)
        return _result(target)

    return change(array) if is_null(path) else _replaced(array, path_to(path, array)[0], change)


def update(*given: Value, to: Value) -> Value:
    """``a[i;j]←y`` as ``a = update(a, i, j, to=y)``: `amend`, reusing a's memory if it can."""
    if type(given[0]) is not np.ndarray or not stores.is_unshared(given):
        return amend(*given, to=to)
    return _in_place(given[0], given[1:], to)


def update_chosen(*given: Value, to: Value) -> Value:
    """``(x#a)←y`` as ``a = update_chosen(a, x, to=y)``: `amend_chosen`, in a's memory if it can."""
    if type(given[0]) is not np.ndarray or not stores.is_unshared(given):
        return amend_chosen(*given, to=to)
    return _in_place(given[0], tuple(subscripts_in(given[1])), to)


def _in_place(array: Array, subscripts: tuple[Value, ...], to: Value) -> Value:
    if _is_item_of(array, to) and is_one_place(array, subscripts):
        array[subscripts] = to
    elif array_of(array) is array:
        _store(array, key_for(array, subscripts), to)
    else:
        return amend(array, *subscripts, to=to)
    return array


def _is_item_of(array: Array, number: Value) -> bool:
    return type(number) is stores.ITEM_TYPES.get(array.dtype) and abs(number) < 2**62


def extend(x: Value, y: Value) -> Value:
    """``x←x,y`` as ``x = extend(x, y)``: `catenate`, keeping room for more."""
    if type(x) is np.ndarray and x.ndim == 1 and len(x):
        is_alike = type(y) is np.ndarray and y.ndim == 1 and y.dtype == x.dtype
        if _is_item_of(x, y) or (is_alike and x.dtype in stores.ITEM_TYPES):
            return growth.append(x, y)
    return catenate(x, y)


def copy(y: Value) -> Value:
    """A function's own copy of an argument, which `update` may then change in place."""
    return y if callable(y) or is_mapped(y) else normal(array_of(y).copy())


def amend_chosen(
    array: Value, x: Value, *, to: Value, path: Value = NULL, flat: bool = False
) -> Value:
    """``(x#a)←y``."""
    return amend(array, *subscripts_in(x), to=to, path=path, flat=flat)


def amend_item(array: Value, *, to: Value, path: Value) -> Value:
    """``(p⊃a)←y``: new contents for one box or slot."""
    return _replaced(array, path_to(path, array)[0], lambda _: normalize(to))


def positions_chosen(array: Value, selection: Function, *left: Value, path: Value) -> Value:
    part = array_of(path_to(path, array)[1])
    return normal(wholes(call(selection, *left, normal(np.arange(part.size).reshape(part.shape)))))


def amend_selection(
    array: Value, selection: Function, *left: Value, to: Value, path: Value = NULL
) -> Value:
    """``(x f a)←y``: f picks what to replace from the positions of a's elements."""
    return amend(
        array, positions_chosen(array, selection, *left, path=path), to=to, path=path, flat=True
    )


@within_limits
def append(array: Value, to: Value, path: Value = NULL) -> Value:
    """``a[,]←y``: more items at the end; with a `path`, ``(p⊃a)[,]←y``."""
    if not is_null(path):
        return _replaced(array, path_to(path, array)[0], lambda part: append(part, to))
    if type(array) is np.ndarray and array.ndim == 1 and _is_item_of(array, to):
        return extend(array, to)
    old = array_of(array[:0] if is_mapped(array) and array.ndim else array)
    require(old.ndim, "rank")
    new = _fitted(old, to) if old.size or old.dtype.kind != "O" else array_of(to)
    require(new.ndim <= old.ndim, "rank")
    added = array_of(catenate(old[:0], new))
    if is_mapped(array):
        leave_quick_version()
        return appended_to_file(array, added)
    return (
        growth.append_rows(old, added.astype(old.dtype))
        if old.dtype.kind in "if"
        else catenate(old, added)
    )


def unpack_strand(y: Value, count: int) -> list[Value]:
    """``(a;b)←y``: the contents of each item; a scalar serves for all."""
    array = array_of(y)
    require(array.ndim <= 1, "rank")
    require(
        not array.ndim or array.size == count, "length", f"{count} names for {array.size} items"
    )
    return disclosed_items(array) * (1 if array.ndim else count)

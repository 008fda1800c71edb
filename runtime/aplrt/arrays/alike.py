"""The items of a nested array as one array, where they are alike enough to need no padding."""

from __future__ import annotations

import contextlib
import itertools
import operator

import numpy as np

from ..values import NESTED, Array, Value, check_shape, text


def _of_one_form(array: Array) -> list[Value] | None:
    """The items, if all are arrays of one shape and type."""
    items, form = array.ravel().tolist(), operator.attrgetter("shape", "dtype")
    is_alike = set(map(type, items)) == {np.ndarray} and len(set(map(form, items))) == 1
    return items if is_alike else None


def stacked(array: Array) -> Array | None:
    """A nested array with its items' axes added, if they are small, real and all alike."""
    model = array.flat[0]
    if type(model) is not np.ndarray or not 0 < model.size < 256 or model.dtype.kind not in "bif":
        return None
    if any(getattr(each, "shape", None) != model.shape for each in array.flat[1:9]):
        return None
    if (items := _of_one_form(array)) is None:
        return None
    check_shape(array.shape + model.shape)
    with contextlib.suppress(TypeError):  # an item with gaps in its memory
        return np.frombuffer(bytearray().join(items), model.dtype).reshape(
            array.shape + model.shape
        )
    return np.array(items).reshape(array.shape + model.shape)


def records_in(array: Array) -> list[Array] | None:
    """The items, if all are nested or mixed vectors of one length."""
    model = array.flat[0]
    is_record = type(model) is np.ndarray and model.ndim == 1 and model.dtype.kind == "O"
    return _of_one_form(array) if is_record and len(model) else None


def table_of(array: Array) -> Array | None:
    """`stacked`, for `records_in`."""
    if (records := records_in(array)) is None:
        return None
    items = itertools.chain.from_iterable(map(np.ndarray.tolist, records))
    return np.fromiter(items, NESTED, len(records) * len(records[0])).reshape(*array.shape, -1)


def joined_vectors(array: Array) -> Value:
    """The items end to end, if all are text or all are real vectors; otherwise `None`."""
    items = array.ravel().tolist() if array.dtype.kind == "O" else []
    if items and isinstance(items[0], str):
        with contextlib.suppress(TypeError):
            return text("".join(items))
    if (
        set(map(type, items)) == {np.ndarray}
        and len(forms := {(each.ndim, each.dtype.kind) for each in items}) == 1
    ):
        return np.concatenate(items) if forms <= {(1, kind) for kind in "bif"} else None
    return None

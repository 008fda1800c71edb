"""Reductions that only join their items, with each item copied once."""

from __future__ import annotations

import numpy as np

from ..arrays.alike import joined_vectors
from ..arrays.structure import catenate, catenate_first
from ..calling import Function
from ..values import Value, common_dtype, normal, text, to_array

_MANY = 256


def _end_to_end(items: list[Value], axis: int) -> Value:
    if (whole := joined_vectors(np.fromiter(items, object, len(items)))) is not None:
        return whole
    parts = [to_array(item) for item in items]
    if all(part.ndim <= 1 for part in parts):
        joined = [part.reshape(-1) for part in parts if part.size] or parts[:1]
        return normal(np.concatenate(common_dtype(joined)), joined[0])
    others = {part.shape[1:] if axis == 0 else part.shape[:-1] for part in parts}
    filled = [part for part in parts if part.size]
    if len(others) > 1 or not filled:
        return None
    return normal(np.concatenate(common_dtype(filled), axis))


def joined_at_once(function: Function, items: list[Value]) -> Value:
    """`None` leaves the items to be taken one at a time."""
    if len(items) < 2:
        return None
    if function is catenate or function is catenate_first:
        return _end_to_end(items, 0 if function is catenate_first else -1)
    if len(items) < _MANY:
        return None
    from ..fast.plain_dfns import joining_of, separator_of

    if all(isinstance(item, str) for item in items):
        if (separator := separator_of(function)) is not None:
            return text(separator.join(items))
    primitive, is_reversed = joining_of(function)
    return primitive and joined_at_once(primitive, items[::-1] if is_reversed else items)

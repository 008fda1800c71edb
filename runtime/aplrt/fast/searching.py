"""Searches in each call's own vector, or for each call's own items."""

from __future__ import annotations

import numpy as np

from ..arrays import ordering, search
from ..calling import Function
from ..operators import reduction
from ..scalar import comparison
from ..threads import in_blocks
from ..values import DEFAULT_TOLERANCE, Array, Value, to_array
from .blocks import BLOCK
from .cells import Cells, Ragged, Unbatchable, is_batch, require, scalar, shape_of, spread
from .lookup import exact_codes
from .totals import along_axis

_WIDEST = 64  # beyond this, a search for each call is quicker than comparing every pair


def _columns(value: Value, first: Cells) -> Array:
    """The items' axis comes first, since NumPy is slow along a short one."""
    array = spread(value, first.frame, shape_of(value))
    require(array.dtype.kind in "bifU" and array.size)
    return np.ascontiguousarray(array.reshape(array[..., 0].size, -1).T)


def _count_before(table: Array, sought: Array, tolerance: float) -> Array:
    """How many of a call's items come before the first match."""
    codes = [exact_codes(each, tolerance) for each in (table, sought)]
    is_exact = all(each is not None for each in codes)
    require((table.dtype.kind == "U") == (sought.dtype.kind == "U"))
    is_missing, count = np.ones(sought.shape, bool), np.zeros(sought.shape, np.int8)
    for column in codes[0] if is_exact else table:  # type: ignore[union-attr]
        if is_exact:
            is_missing &= codes[1] != column
        else:
            repeated = np.broadcast_to(column, sought.shape)
            is_missing &= comparison.not_equal(sought, repeated, tolerance=tolerance)
        count += is_missing
    return count


@np.errstate(all="ignore")
def _differences(columns: Array, items: Array, tolerance: float) -> Array:
    """Tolerance is worked out only if some number is close to its item without being the same."""
    if columns.dtype.kind == items.dtype.kind == "f":
        gaps = np.subtract(columns, items, out=np.empty(columns.shape))
        is_far = np.abs(gaps, out=gaps) > 4 * tolerance * np.abs(items)
        if np.count_nonzero(is_far) + np.count_nonzero(gaps == 0) == gaps.size:
            return is_far
    repeated = np.broadcast_to(items, columns.shape)
    return to_array(comparison.not_equal(columns.copy(), repeated, tolerance=tolerance))


def _places_by_band(table: Array, sought: Array, tolerance: float) -> Array:
    """Of one item in each short row."""
    require(table.dtype.kind in "bifU" and sought.dtype.kind in "bifU" and table.size)
    rows, items = table.reshape(-1, table.shape[-1]), sought.reshape(-1)
    places = np.empty(len(rows), np.int8)

    def work(band: slice) -> None:
        differs = _differences(rows[band].T, items[band], tolerance)
        is_missing, count = differs[0].copy(), differs[0].astype(np.int8)
        for column in differs[1:]:
            is_missing &= column
            count += is_missing.view(np.int8)
        places[band] = count

    in_blocks(work, len(rows), max(1, BLOCK // 2 // rows.shape[1]))
    return places.reshape(sought.shape)


def _in_own_table(
    function: Function,
    table: Cells,
    sought: Value,
    origin: int = 1,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Cells:
    require(len(shape_of(table)) == 1)
    if shape := shape_of(sought):
        require(len(shape) == 1 and table.shape[0] <= _WIDEST)
        count = _count_before(_columns(table, table), _columns(sought, table), tolerance)
        places = count.T.reshape(table.frame + shape)
    elif table.shape[0] < _WIDEST // 2 and is_batch(sought):
        places = _places_by_band(table.array, spread(sought, table.frame, ()), tolerance)
    else:
        same = scalar(comparison.equal, table, sought, tolerance=tolerance).array  # type: ignore[union-attr]
        first = same.argmax(-1)  # `any` is slow on short rows
        places = np.where((first > 0) | same[..., 0], first, same.shape[-1])
    if function is search.member:
        return table.like(places < table.shape[0])
    return table.like(np.add(places, origin, dtype=np.int64))


def looked_up(function: Function, x: Value, y: Value, **options: Value) -> Cells | Ragged:
    sought, table = (x, y) if function is search.member else (y, x)
    if isinstance(sought, Ragged) and not is_batch(table) and len(shape_of(table)) == 1:
        given = (sought.numbers if each is sought else each for each in (x, y))
        return Ragged(function(*given, **options), sought.groups)
    if isinstance(table, Ragged) and function is search.member and shape_of(sought) == ():
        return along_axis(reduction.any, scalar(comparison.equal, table, sought, **options))
    if is_batch(table) and function is not ordering.interval_index:
        return _in_own_table(function, table, sought, **options)
    require(isinstance(sought, Cells) and not is_batch(table) and len(shape_of(table)) == 1)
    given = (sought.array if each is sought else each for each in (x, y))
    return sought.like(function(*given, **options))


def count_among(_: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, looked_up(search.member, x, y, **options))


def unique_mask(_: Function, y: Value, tolerance: float = DEFAULT_TOLERANCE) -> Cells:
    require(len(shape_of(y)) == 1 and y.shape[0] <= _WIDEST)
    if (columns := exact_codes(_columns(y, y), tolerance)) is None:
        raise Unbatchable
    is_first = np.ones(columns.shape, bool)
    for at, column in enumerate(columns[:-1], 1):
        is_first[at:] &= columns[at:] != column
    return y.like(is_first.T.reshape(y.frame + y.shape))


def find(_: Function, x: Value, y: Value, tolerance: float = DEFAULT_TOLERANCE) -> Cells:
    require(not is_batch(x) and len(shape_of(x)) <= 1 == len(shape_of(y)))
    pattern = to_array(x).reshape(-1)
    require(0 < len(pattern) <= min(y.shape[0], _WIDEST))
    require("O" not in pattern.dtype.kind + y.array.dtype.kind)
    # One search of all the rows end to end, less the matches that run over an end.
    found = search.find(pattern, y.array.reshape(-1), tolerance=tolerance).reshape(y.array.shape)
    found[..., y.shape[0] - len(pattern) + 1 :] = False
    return y.like(found)


def count_found(function: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, find(function, x, y, **options))

"""Assignment to parts of an array. Each function returns a changed copy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..calling import Function, as_dyadic, is_pervasive, value_of
from ..errors import DomainError, LengthError, RankError, within_limits
from ..scalar.arithmetic import add, multiply
from ..scalar.pervasion import finite
from ..values import (
    Array,
    Shape,
    Value,
    common_dtype,
    first_item,
    from_items,
    is_nested,
    items_of,
    normal,
    normalize,
    scalar_of,
    shape_text,
    subarray,
    to_array,
    to_objects,
)
from .indexing import Path, default_property, locate, path_to

_MANY = 1024


def unpack(value: Value, count: int) -> list[Value]:
    """``A B C←Y``: one item for each of `count` names; a single item serves them all.

    >>> unpack([1, "ab"], 2), unpack(0, 2)
    ([1, 'ab'], [0, 0])
    """
    array = to_array(value)
    if array.shape == (count,):
        return items_of(array)
    if array.size == 1:
        return items_of(array) * count
    return unpack_argument(array, count)


def unpack_argument(value: Value, count: int) -> list[Value]:
    """``F(A B C)`` in a header: the items of an argument that must have exactly `count`.

    >>> unpack_argument([1, 2], 2)
    [1, 2]
    """
    array = to_array(value)
    if array.ndim > 1:
        raise RankError(f"{count} names for an array of rank {array.ndim}")
    if array.ndim and array.size != count:
        raise LengthError(f"{count} names for {array.size} items")
    return items_of(array) if array.ndim else items_of(array) * count


def unpacked_item(value: Value, count: int, at: int) -> Value:
    """What a trace records for one name of an unpacking."""
    return unpack_argument(value, count)[at]


def _fitted(values: Array, shape: Shape) -> Array:
    """New items for a selection of the given shape, as a vector."""
    if values.size == 1:
        return np.broadcast_to(values.reshape(()), shape).reshape(-1)
    # Axes of length 1 need not agree.
    if [n for n in values.shape if n != 1] != [n for n in shape if n != 1]:
        error = LengthError if values.ndim == len(shape) else RankError
        raise error(f"shape {shape_text(values.shape)} for a selection of {shape_text(shape)}")
    return values.reshape(-1)


def changes(
    array: Array, positions: Array, values: Array, by: Function | None
) -> tuple[Array, Array]:
    """Ravel positions and their new items: `values`, or what is there combined with them `by`."""
    values, positions = _fitted(values, positions.shape), positions.reshape(-1)
    if by is None or positions.size == 0:
        return positions, values
    return _combined(array.reshape(-1), positions, values, by)


def scatter(array: Array, positions: Array, values: Array, by: Function | None = None) -> Value:
    """A copy with the `changes`."""
    positions, values = changes(array, positions, values, by)
    if positions.size == 0:
        return normal(array)
    target, values = common_dtype([array, values])
    result = target.copy() if target is array or not target.flags.c_contiguous else target
    result.reshape(-1)[positions] = values
    return normal(result)


def _combined(flat: Array, positions: Array, values: Array, by: Function) -> tuple[Array, Array]:
    """Apply `by` in order, so that a repeated position is modified repeatedly."""
    if by is add and values.dtype.kind == "f" and len(flat) <= len(positions):
        if flat.dtype.kind in "bif" and np.isfinite(totals := flat.astype(np.float64)).all():
            with np.errstate(all="ignore"):
                np.add.at(totals, positions, values)
            return np.arange(len(flat)), finite(totals)
    if by is add and len(flat) <= len(positions) and values.dtype.kind in "bi":
        if flat.dtype.kind in "bif" and values.strides == (0,):  # as in counts[x]+←1
            counts = np.bincount(positions, minlength=len(flat))
            hit = np.flatnonzero(counts)
            return hit, to_array(add(flat[hit], multiply(counts[hit], first_item(values))))
    if len(flat) <= len(positions):
        is_hit = np.bincount(positions, minlength=len(flat)) > 0
        distinct, slots = np.flatnonzero(is_hit), (np.cumsum(is_hit) - 1)[positions]
    else:
        distinct, slots = np.unique(positions, return_inverse=True)
    if by is add and flat.dtype.kind in "bif" and values.dtype.kind == "f":
        totals = flat[distinct].astype(np.float64)
        with np.errstate(all="ignore"):
            np.add.at(totals, slots, values)
        return distinct, finite(totals)
    if by is add and flat.dtype.kind in "bi" and values.dtype.kind in "bi":
        if np.abs(values).sum(dtype=np.float64) < 2.0**53:
            totals = np.bincount(slots, values).astype(np.int64)
            return distinct, to_array(add(flat[distinct], totals))
    if len(distinct) == len(positions) and is_pervasive(by):
        return positions, to_array(by(normal(flat[positions]), normal(values)))
    function, current = as_dyadic(by), items_of(flat[distinct])
    for slot, value in zip(slots.tolist(), items_of(values), strict=True):
        current[slot] = normalize(value_of(function(current[slot], value)))
    return distinct, from_items(current)


def replace_item(whole: Value, path: Path, item: Value, by: Function | None = None) -> Value:
    """A copy of `whole` with `item` at the end of `path`."""
    if not path:
        return normalize(item if by is None else value_of(as_dyadic(by)(whole, item)))
    array = to_array(whole)
    inner = replace_item(first_item(subarray(array, path[0])), path[1:], item, by)
    position = np.ravel_multi_index(path[0], array.shape) if array.ndim else 0
    return scatter(array, np.array(position), scalar_of(inner))


@within_limits
def amend(
    array: Value, *subscripts: Value, to: Value, by: Function | None = None, origin: int = 1
) -> Value:
    """``A[I;J]←Y``, or with `by`, ``A[I;J]f←Y``. Subscripts are those of `index`.

    >>> amend("abc", 2, to="X")
    'aXc'
    """
    if member := default_property(array):
        new = to if by is None else as_dyadic(by)(member.read(array, subscripts, origin), to)
        member.write(array, new, subscripts, origin)
        return array
    values, target = to_array(to), to_array(array)
    positions = locate(target, subscripts, origin)
    if positions is not None:
        return scatter(target, positions, values, by)
    paths, result = to_array(subscripts[0]), normal(target)
    for steps, item in zip(items_of(paths), items_of(_fitted(values, paths.shape)), strict=True):
        result = replace_item(result, path_to(to_array(result), steps, origin)[0], item, by)
    return result


@within_limits
def amend_item(
    array: Value, path: Value, *, to: Value, by: Function | None = None, origin: int = 1
) -> Value:
    """``(I⊃A)←Y``: replace the one item that `pick` would give.

    >>> amend_item(["ab", "cd"], [2, 1], to="X").tolist()
    ['ab', 'Xd']
    """
    target = to_array(array)
    return replace_item(normal(target), path_to(target, path, origin)[0], to, by)


class _Map:
    """A copy of an array that has a serial number, from 1, in place of each simple scalar.

    Selecting from the copy shows which parts of the original a selection means. A whole
    sub-array is recognised by its identity, since primitives move items without copying them.
    """

    def __init__(self, array: Array) -> None:
        self.count = 0
        self.starts: list[int] = []  # the first serial number of each array
        self.arrays: list[tuple[Path, Shape]] = []
        self.paths: dict[int, Path] = {}
        self.copy = self._number(array, [])

    def _number(self, array: Array, path: Path) -> Array:
        start = self.count + 1
        self.starts.append(start)
        self.arrays.append((path, array.shape))
        self.count += array.size
        copy = np.arange(start, start + array.size).reshape(array.shape)
        if array.size and is_nested(array):
            copy = to_objects(copy)
            for position in np.ndindex(array.shape):
                inner = to_array(array[position])
                if inner.ndim or is_nested(inner):
                    subarray(copy, position)[...] = scalar_of(
                        self._number(inner, [*path, position])
                    )
        self.paths[id(copy)] = path
        return copy

    def path_of(self, selected: Value) -> Path | None:
        if isinstance(selected, np.ndarray):
            return self.paths.get(id(selected))
        owner = int(np.searchsorted(self.starts, selected, "right")) - 1
        path, shape = self.arrays[owner]
        position = np.unravel_index(selected - self.starts[owner], shape) if shape else ()
        return [*path, tuple(map(int, position))]

    def pair_items(self, selected: Value, value: Value) -> Iterator[tuple[Path, Value]]:
        """Each selected part with its new value, given item by item."""
        selection = to_array(selected)
        values = items_of(_fitted(to_array(value), selection.shape))
        for part, item in zip(items_of(selection), values, strict=True):
            yield from self.pair_whole(part, item)

    def pair_whole(self, part: Value, item: Value) -> Iterator[tuple[Path, Value]]:
        if isinstance(part, np.ndarray) or part:  # 0 is fill, which belongs nowhere
            path = self.path_of(part)
            yield from self.pair_items(part, item) if path is None else [(path, item)]


def _apply_changes(
    whole: Value, changes: Sequence[tuple[Path, Value]], by: Function | None
) -> Value:
    """Make many replacements, copying each array on the way only once."""
    if any(not path for path, _ in changes):
        for path, item in changes:
            whole = replace_item(whole, path, item, by)
        return whole
    grouped: dict[tuple[int, ...], list[tuple[Path, Value]]] = {}
    for path, item in changes:
        grouped.setdefault(path[0], []).append((path[1:], item))
    result = to_objects(to_array(whole)).copy()
    for position, inner in grouped.items():
        subarray(result, position)[...] = scalar_of(_apply_changes(result[position], inner, by))
    return normal(result, to_array(whole))


def _through_view(array: Array, serials: Array, values: Array) -> Value:
    """The serial numbers are a view of them all, so the same view of a copy is the selection."""
    fitted = values if values.shape == serials.shape else _fitted(values, serials.shape)
    target, fitted = common_dtype([array, fitted])
    result = target.copy()
    start = result.reshape(-1)[serials.item(0) - 1 :]
    steps = [each // serials.itemsize * result.itemsize for each in serials.strides]
    as_strided(start, serials.shape, steps)[...] = fitted.reshape(serials.shape)
    return normal(result)


@within_limits
def amend_selection(
    array: Value,
    selection: Callable[[Value], Value],
    *,
    to: Value,
    by: Function | None = None,
    nested: bool = False,
    whole: bool = False,
) -> Value:
    """``(f A)←Y``: replace the items that `selection` takes from the array.

    `nested` says that the selection looks inside items (``∊``, ``⊃``, ``¨``), and `whole`
    that it ends by disclosing one item, which Y replaces as it is.

    >>> amend_selection("abc", lambda items: items[:2], to="*")
    '**c'
    """
    target = to_array(array)
    if whole or (nested and is_nested(target)):
        numbered = _Map(target)
        selected = selection(numbered.copy)
        is_item = isinstance(selected, np.ndarray) and bool(numbered.path_of(selected))
        pair = numbered.pair_whole if whole or is_item else numbered.pair_items
        changes = list(pair(selected, normalize(to)))
        return _apply_changes(normal(target), changes, by)
    serials = to_array(selection((every := np.arange(1, target.size + 1)).reshape(target.shape)))
    if by is None and serials.base is every and serials.size >= _MANY and all(serials.strides):
        return _through_view(target, serials, to_array(to))
    if is_nested(serials):
        return amend_selection(target, selection, to=to, by=by, whole=True)
    if serials.dtype.kind not in "bi":
        raise DomainError("the expression does not select from the array")
    values, serials = _fitted(to_array(to), serials.shape), serials.reshape(-1)
    if not serials.all():  # 0 is fill, which belongs nowhere
        values, serials = values[serials > 0], serials[serials > 0]
    return scatter(target, serials - 1, values, by)

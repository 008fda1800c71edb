"""Small rotations of a large array, as views of one copy that runs on round its edges."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..values import Array, Shape, Value, from_items, normal


class _Wrapped(np.ndarray):
    """Every window of the original's shape is a rotation. Windows are views of a plain view."""

    original_shape: Shape


def place_in_base(view: Array) -> list[slice] | None:
    """Where a view lies in its base, if it is a block of that."""
    base = view.base
    if type(base) is not np.ndarray or not base.flags.c_contiguous:
        return None
    if (base.dtype, base.strides) != (view.dtype, view.strides):
        return None
    place, offset = [], view.ctypes.data - base.ctypes.data
    for length, room, stride in zip(view.shape, base.shape, base.strides, strict=True):
        start, offset = divmod(offset, stride) if room > 1 else (0, offset)
        if start + length > room:
            return None
        place.append(slice(start, start + length))
    return place


class Window(NamedTuple):
    """An array, as a part of a copy that has margins."""

    plain: Array
    place: list[slice]

    @classmethod
    def of(cls, array: Any) -> Window | None:
        whole = getattr(array.base, "base", None)
        is_one = type(whole) is _Wrapped and whole.original_shape == array.shape
        return cls(array.base, place) if is_one and (place := place_in_base(array)) else None

    @classmethod
    def in_copy(
        cls, array: Array, margin: int, axis: int, others: Iterable[int] = (0, -1)
    ) -> Window:
        """The margins are on that axis, and on the others if they are long."""
        margins = [0] * array.ndim
        for each in others:
            margins[each] = margin * (16 * margin <= array.shape[each])
        margins[axis] = margin
        pairs = list(zip(array.shape, margins, strict=True))
        whole = _Wrapped([length + 2 * width for length, width in pairs], array.dtype)
        whole.original_shape, plain = array.shape, whole.view(np.ndarray)
        place = [slice(width, width + length) for length, width in pairs]
        plain[tuple(place)] = array
        for number, (length, width) in enumerate(pairs):
            lines = plain.swapaxes(0, number)
            # NumPy is slow along a short axis, so a narrow margin goes a line at a time.
            parts: Iterable[Any] = range(width) if width < 4 else [slice(None)]
            for part in parts:
                lines[:width][part] = lines[length : length + width][part]
                lines[length + width :][part] = lines[width : 2 * width][part]
        return cls(plain, place)

    def can_turn(self, margin: int, axis: int) -> bool:
        return margin <= min(self.place[axis].start, self.plain.shape[axis] - self.place[axis].stop)

    def turned(self, amount: int, axis: int) -> Array:
        place = self.place.copy()
        place[axis] = slice(place[axis].start + amount, place[axis].stop + amount)
        return self.plain[tuple(place)]


def rotations(amounts: Array, arrays: Array, shape: Shape, axis: int) -> Value:
    """Each array rotated by its amount, along the first or last axis. `None` if they are unfit."""
    margin = max(-int(amounts.min()), int(amounts.max()))
    if any(4 * margin > each.shape[axis] for each in arrays.flat):
        return None
    windows = {}
    for key, array in {id(each): each for each in arrays.flat}.items():
        if not ((window := Window.of(array)) and window.can_turn(margin, axis)):
            window = Window.in_copy(array, margin, axis)
        windows[key] = window
    pairs = np.broadcast(amounts, arrays)
    return normal(from_items([windows[id(each)].turned(int(n), axis) for n, each in pairs], shape))

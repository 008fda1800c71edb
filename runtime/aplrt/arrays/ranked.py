"""A large vector in order, of which only the items that are asked for are found."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from ..values import Array

_SAMPLE = 4096
_MOST_ASKED = 16  # beyond this many items, a sort is quicker


class Ranked:
    """Stands for its real numbers, sorted. `index`, `tally` and `shape` need no more than this."""

    def __init__(self, vector: Array, descending: bool) -> None:
        self._vector, self._descending, self.shape = vector, descending, vector.shape
        self._asked = 0
        self._band = 0, vector[:0]  # a run of the sorted items, unordered, after how many others

    def __array__(self, *_: Any, **__: Any) -> Array:
        return self._whole

    @functools.cached_property
    def _whole(self) -> Array:
        from ..fast.sorting import in_order

        return in_order(self._vector)[:: -1 if self._descending else 1]

    @functools.cached_property
    def _sample(self) -> Array:
        # At random, since a fixed step could fall in with a pattern.
        return np.sort(np.random.default_rng(0).choice(self._vector, _SAMPLE))

    def _around(self, rank: int) -> tuple[int, Array]:
        """The sample shows between which values that item very probably lies."""
        vector, at, margin = self._vector, rank * _SAMPLE // self.shape[0], 2 * math.isqrt(_SAMPLE)
        low = self._sample[at - margin] if at >= margin else vector.min()
        high = self._sample[at + margin] if at + margin < _SAMPLE else vector.max()
        is_inside = vector >= low
        below = len(vector) - int(np.count_nonzero(is_inside))
        is_inside &= vector <= high
        return below, vector.compress(is_inside)

    def _item(self, rank: int) -> Any:
        below, band = self._band
        if not 0 <= rank - below < len(band):
            below, band = self._band = self._around(rank)
        if not 0 <= rank - below < len(band):
            below, band = 0, self._vector
        return np.partition(band, rank - below)[rank - below]

    def at(self, positions: Array) -> Array:
        """They count from 0, and are in range."""
        self._asked += positions.size
        if self._asked > _MOST_ASKED:
            return np.asarray(self._whole[positions])
        ranks = self.shape[0] - 1 - positions if self._descending else positions
        items = [*map(self._item, np.ravel(ranks).tolist())]
        return np.array(items, self._vector.dtype).reshape(positions.shape)

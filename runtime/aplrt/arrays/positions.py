"""Many short vectors of integers, such as positions, kept as columns and not one by one."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..values import Array
from .nesting import split


class Positions:
    """Indexing and grouping need no more than this. Anything else makes the vectors."""

    def __init__(self, *columns: Array) -> None:
        self.columns = columns

    def __getitem__(self, chosen: Any) -> Array:
        return split(np.stack([each[chosen] for each in self.columns], -1))

    def __array__(self, *_: Any, **__: Any) -> Array:
        return self[...]

    def codes(self, tolerance: float) -> Array | None:
        """An integer for each vector, equal exactly where they match; `None` if none could be."""
        bounds = [(int(each.min()), int(each.max())) for each in self.columns]
        is_exact = all(2 * max(-low, high) * tolerance < 1 for low, high in bounds)
        if not is_exact or math.prod(high - low + 1 for low, high in bounds) >= 2**62:
            return None
        codes = self.columns[0] - bounds[0][0]
        for column, (low, high) in zip(self.columns[1:], bounds[1:], strict=True):
            codes *= high - low + 1
            codes += column  # which may wrap round, until `low` is taken off
            codes -= low
        return codes

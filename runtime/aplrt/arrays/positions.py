"""Many short vectors of integers, such as positions, kept as columns and not one by one."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..values import Array
from .nesting import split


class Positions:
    """Indexing and grouping need no more than this. Anything else makes the vectors."""

    def __init__(self, *columns: Array) -> None:
        self.columns = columns

    def rows(self) -> Array:
        return np.stack(self.columns, -1)

    def __array__(self, *_: Any, **__: Any) -> Array:
        return split(self.rows())

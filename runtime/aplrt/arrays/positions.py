"""Many positions in a matrix, kept as rows and columns and not as a vector for each."""

from __future__ import annotations

from typing import Any

from ..values import Array


class Pairs:
    """Stands for ``rows,¨columns``, of integers. Indexing a matrix needs no more than this."""

    def __init__(self, rows: Array, columns: Array) -> None:
        self.rows, self.columns = rows, columns

    def __array__(self, *_: Any, **__: Any) -> Array:
        from ..operators.mapping import each
        from .structure import catenate

        return each(catenate)(self.rows, self.columns)

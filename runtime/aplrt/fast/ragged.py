"""Rules that give each call a vector of its own length."""

from __future__ import annotations

import numpy as np

from ..arguments import integers
from ..calling import Function
from ..idioms.selecting import ranges
from ..scalar.pervasion import finite, largest
from ..values import Array, Value
from .cells import Cells, Ragged, require, spread
from .groups import Runs

_MOST_ITEMS = 2**24


def _positive(y: Value) -> Array:
    require(type(y) is Cells and y.depth == 1 and not y.shape and y.array.dtype.kind == "i")
    require(0 < (numbers := integers(y.array)).min() and numbers.max() < 2**40)
    return numbers


def _short_lengths(y: Value) -> Array:
    """Longer vectors repay a call each."""
    lengths = _positive(y)
    require(lengths.mean() < 256 and lengths.sum() <= _MOST_ITEMS)
    return lengths


def counted(_: Function, y: Value, origin: int = 1) -> Ragged:
    """``⍳Y``."""
    lengths = _short_lengths(y)
    return Ragged(ranges(lengths, origin=origin), Runs(lengths))


def repeated(_: Function, x: Value, y: Value) -> Ragged:
    """``X⍴Y``, of a scalar."""
    lengths = _short_lengths(x)
    require((items := spread(y, x.frame, ())).dtype.kind in "bifU")
    return Ragged(items.repeat(lengths), Runs(lengths))


def digits(x: Value, y: Value) -> Ragged:
    """``X⊥⍣¯1⊢Y``."""
    require(type(x) is int and 1 < x < 2**20)
    rest, columns = _positive(y), list[Array]()
    used: list[Array] = []
    while rest.any():
        used.append(rest > 0)
        columns.append(rest - x * (rest := rest // x))
    mask = np.stack(used[::-1], 1)
    return Ragged(np.stack(columns[::-1], 1)[mask], Runs(np.add.reduce(used, dtype=np.int64)))


def running_totals(y: Ragged) -> Ragged:
    values, runs = y.numbers, y.groups
    require(type(runs) is Runs)
    if values.dtype.kind == "f":  # a difference of running totals would round otherwise
        with np.errstate(all="ignore"):
            return Ragged(finite(np.concatenate([*map(np.cumsum, runs.split(values))])), runs)
    require(largest(values) * len(values) < 2**62)
    totals = values.cumsum(dtype=np.int64)
    return Ragged(totals - runs.spread(totals[runs.firsts] - values[runs.firsts]), runs)

"""``⌹`` of many small square matrices, if none is near to singular."""

from __future__ import annotations

import numpy as np

from ..calling import Function
from ..scalar.pervasion import finite
from ..values import Array, Value
from .cells import Cells, is_batch, require, shape_of, spread

_WORST_CONDITION = 1e9


def _solved(matrices: Array, targets: Array) -> Array:
    """A matrix near singularity would make the solutions for random targets grow."""
    require(matrices.dtype.kind in "bif" and targets.dtype.kind in "bif")
    probes = np.random.default_rng(0).normal(size=(matrices.shape[-1], 2))
    probes = np.broadcast_to(probes, (*targets.shape[:-1], 2))
    with np.errstate(all="ignore"):
        both = np.linalg.solve(matrices, np.concatenate((probes, targets), -1))
        sizes = [np.einsum("...ij,...ij", e, e, dtype=float) for e in (matrices, both[..., :2])]
        require(((growth := sizes[0] * sizes[1]) < _WORST_CONDITION**2).all() and growth.all())
    return finite(both[..., 2:].copy())


def matrix_divide(_: Function, *given: Value) -> Cells:
    first, shape = next(filter(is_batch, given)), shape_of(given[-1])
    require(len(shape) == 2 and 1 < shape[0] == shape[1])
    targets = given[0] if given[1:] else np.eye(shape[0])
    require(len(own := shape_of(targets)) in (1, 2) and own[0] == shape[0] and 0 not in own)
    columns = spread(targets, first.frame, own).reshape(*first.frame, own[0], -1)
    solutions = _solved(spread(given[-1], first.frame, shape), columns)
    return first.like(solutions.reshape(first.frame + own))

"""Random numbers. `random` is the generator that ``⎕RL`` selects."""

from __future__ import annotations

import numpy as np

from ..arguments import at_most_vector, integers, non_negative, one_integer
from ..errors import DomainError, within_limits
from ..generators import Generator, Unseeded
from ..scalar.pervasion import monadic
from ..values import Array, Value, check_shape, to_array

UNSEEDED = Unseeded()


def _roll(y: Array, origin: int, random: Generator) -> Array:
    bounds = non_negative(integers(y)).reshape(-1)
    if not bounds.any():
        return random.fractions(len(bounds))
    if bounds.all():
        return random.below(bounds) + origin
    result = np.empty(len(bounds))
    result[bounds == 0] = random.fractions(int((bounds == 0).sum()))
    result[bounds != 0] = random.below(bounds[bounds != 0]) + origin
    return result


def roll(y: Value, *, origin: int = 1, random: Generator = UNSEEDED) -> Value:
    """``?Y``: a random index below each number; for 0, a fraction between 0 and 1.

    >>> roll(6) in range(1, 7)
    True
    """
    if type(y) is int and 0 <= y < 2**62:
        if type(random) is Unseeded:
            return random.one(y) + origin if y else random.one(0)
        return (random.below(np.array([y])) + origin if y else random.fractions(1)).item()
    return monadic(_roll, y, origin, random)


@within_limits
def deal(x: Value, y: Value, *, origin: int = 1, random: Generator = UNSEEDED) -> Value:
    """``X?Y``: X of the first Y indices at random, with no repeats.

    >>> sorted(deal(3, 3).tolist())
    [1, 2, 3]
    """
    size, count = (one_integer(at_most_vector(to_array(number))) for number in (y, x))
    if not 0 <= count <= size:
        raise DomainError(f"cannot deal {count} from {size}")
    check_shape([count])
    return random.sample(count, size) + origin

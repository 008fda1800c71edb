"""Random numbers, in the sequence of the GNU C library's generator, which A+ on Linux uses."""

from __future__ import annotations

import collections

import numpy as np

from ..values import Value
from .errors import require
from .values import checked_shape, normal, one_whole, wholes
from .workspace import current


class Generator:
    """Each number is the sum of those 3 and 31 places before it."""

    def __init__(self, seed: int) -> None:
        words = [seed % 2**32 or 1]
        while len(words) < 31:
            words.append(16807 * words[-1] % (2**31 - 1))
        self._words = collections.deque(words[3:] + words[:3], 31)
        for _ in range(310):
            self.below(1)

    def below(self, bound: int) -> int:
        self._words.append((self._words[0] + self._words[-3]) % 2**32)
        return (self._words[-1] >> 1) % bound


def _generator() -> Generator:
    workspace = current()
    if workspace.generator is None:
        workspace.generator = Generator(workspace.settings["rl"])
    return workspace.generator


def roll(y: Value) -> Value:
    """``?y``: a random index below each number."""
    bounds, generator = wholes(y), _generator()
    require(bounds.min(initial=1) > 0, "domain", "the numbers must be positive")
    return normal(
        np.fromiter(map(generator.below, bounds.reshape(-1).tolist()), np.int64).reshape(
            bounds.shape
        )
    )


def deal(x: Value, y: Value) -> Value:
    """``x?y``: x of the first y indices at random, with no repeats."""
    wholes(x), wholes(y)
    count, size, generator = one_whole(x, "domain"), one_whole(y, "domain"), _generator()
    require(0 <= count <= size, "domain", f"cannot deal {count} from {size}")
    result, moved = np.empty(checked_shape([count]), np.int64), dict[int, int]()
    for at in range(count):
        chosen = at + generator.below(size - at)
        result[at], moved[chosen] = moved.get(chosen, chosen), moved.get(at, at)
    return result

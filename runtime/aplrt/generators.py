"""The random number generators that ``⎕RL`` chooses among.

A seeded generator gives the sequence that Dyalog gives, so each draw depends on those
before it. Without a seed there is no sequence to keep, and NumPy draws whole arrays.
"""

from __future__ import annotations

import os
from typing import Protocol

import numpy as np

from .arguments import at_most_vector, integers, one_integer
from .errors import DomainError
from .values import Array, Value, items_of, to_array, vector

_FEW = 12  # draws that cost less than starting one of NumPy's generators


class Generator(Protocol):
    def link(self) -> Value:
        """The value of ``⎕RL``."""

    def below(self, bounds: Array) -> Array:
        """For each positive bound in a vector, a whole number from 0 up to it."""

    def fractions(self, count: int) -> Array:
        """Numbers strictly between 0 and 1."""

    def sample(self, count: int, size: int) -> Array:
        """Distinct whole numbers from 0 up to `size`."""


def _random_bits() -> int:
    """So many that no remainder of them shows a bias."""
    return int.from_bytes(os.urandom(16))


class Unseeded:
    def __init__(self, kind: int = 1) -> None:
        self.kind = kind

    def link(self) -> Value:
        return vector([], self.kind)

    @staticmethod
    def one(bound: int) -> float:
        """A whole number below the bound; for 0, a fraction."""
        return _random_bits() % bound if bound else (1 + _random_bits() % (2**53 - 1)) / 2**53

    # Fresh entropy for each call keeps threads and forked processes independent.
    def below(self, bounds: Array) -> Array:
        if 0 < len(bounds) <= _FEW:
            return np.array([*map(self.one, bounds.tolist())])
        return np.random.default_rng().integers(bounds)

    def fractions(self, count: int) -> Array:
        if 0 < count <= _FEW:
            return np.array([self.one(0) for _ in range(count)])
        return np.random.default_rng().integers(1, 2**53, count) / 2.0**53

    def sample(self, count: int, size: int) -> Array:
        if not 0 < count <= _FEW:
            return np.random.default_rng().choice(size, count, replace=False)
        drawn: dict[float, None] = {}
        while len(drawn) < count:
            drawn[self.one(size)] = None
        return np.array([*drawn])


class Lehmer:
    """Generator 0: each seed is the last times 16807, modulo 2*31 less 1."""

    MODULUS = 2**31 - 1

    def __init__(self, seed: int) -> None:
        self.seed = seed

    def link(self) -> Value:
        return vector(self.seed, 0)

    def fractions(self, count: int) -> Array:
        seeds = np.array([self.seed * 16807 % self.MODULUS])
        while len(seeds) < count:
            leap = pow(16807, len(seeds), self.MODULUS)
            seeds = np.append(seeds, seeds * leap % self.MODULUS)
        if count:
            self.seed = int(seeds[count - 1])
        return seeds[:count] / self.MODULUS

    def below(self, bounds: Array) -> Array:
        return (self.fractions(len(bounds)) * bounds).astype(np.int64)

    def sample(self, count: int, size: int) -> Array:
        chosen: dict[int, None] = {}
        while len(chosen) < count:  # a repeat is drawn again
            chosen |= dict.fromkeys(self.below(np.full(count - len(chosen), size)).tolist())
        return np.array(list(chosen), np.int64)


class MersenneTwister:
    """Generator 1: the 64-bit Mersenne Twister of Nishimura and Matsumoto."""

    SIZE, HALF = 312, 156

    def __init__(self, state: Array, used: int) -> None:
        self.state, self.used = state, used

    @classmethod
    def seeded(cls, seed: int) -> MersenneTwister:
        words = [seed]
        for step in range(1, cls.SIZE):
            words.append((6364136223846793005 * (words[-1] ^ words[-1] >> 62) + step) % 2**64)
        return cls(np.array(words, np.uint64), 0)

    @classmethod
    def resumed(cls, link: Array) -> MersenneTwister:
        if not 0 <= link[0] <= cls.SIZE:
            raise DomainError("not a saved state of ⎕RL")
        return cls(link[1:].astype(">i4").view(">u8").astype(np.uint64), int(link[0]))

    def link(self) -> Value:
        halves = self.state.astype(">u8").view(">i4").astype(np.int64)
        return vector(np.append(self.used, halves), 1)

    def _twist(self) -> None:
        state = self.state = self.state.copy()
        for start, stop in (0, self.HALF), (self.HALF, self.SIZE):
            at = np.arange(start, stop)
            mixed = state[at] & 0xFFFFFFFF80000000 | state[(at + 1) % self.SIZE] & 0x7FFFFFFF
            state[at] = state[at - self.HALF] ^ mixed >> 1 ^ (mixed & 1) * 0xB5026F5AA96619E9
        self.used = 0

    def _words(self, count: int) -> Array:
        blocks = [self.state[:0]]
        while count:
            if self.used == self.SIZE:
                self._twist()
            blocks.append(self.state[self.used : self.used + count])
            self.used += len(blocks[-1])
            count -= len(blocks[-1])
        words = np.concatenate(blocks)
        words ^= words >> 29 & 0x5555555555555555
        words ^= words << 17 & 0x71D67FFFEDA60000
        words ^= words << 37 & 0xFFF7EEE000000000
        return words ^ words >> 43

    def fractions(self, count: int) -> Array:
        return (self._words(count) >> 11 | 1) / 2.0**53

    def below(self, bounds: Array) -> Array:
        """Keep the low bits of a word, and draw again if they reach the bound."""
        result = np.empty(len(bounds), np.int64)
        stops = [*(np.flatnonzero(np.diff(bounds)) + 1).tolist(), len(bounds)]
        done = 0
        for stop in stops:
            while done < stop:
                bound = int(bounds[done])
                draws = self._words(stop - done) & (1 << (bound - 1).bit_length()) - 1
                kept = draws[draws < bound]
                result[done : done + len(kept)] = kept
                done += len(kept)
        return result

    def sample(self, count: int, size: int) -> Array:
        """The first steps of a Fisher-Yates shuffle, holding only the items that moved."""
        moved: dict[int, int] = {}
        for place, ahead in enumerate(self.below(size - np.arange(count)).tolist()):
            other = place + ahead
            moved[place], moved[other] = moved.get(other, other), moved.get(place, place)
        return np.array([moved[place] for place in range(count)], np.int64)


def generator_for(link: Value, current: Generator) -> Generator:
    """The generator after an assignment to ``⎕RL``: a seed, or a seed and a generator number."""
    given = at_most_vector(to_array(link))
    if given.size == 2:
        link, kind = items_of(given)[0], one_integer(items_of(given)[1])
    else:
        kind = items_of(current.link())[1]
    seed = integers(at_most_vector(to_array(link)))
    if seed.size == 0 and kind in (0, 1, 2):
        return Unseeded(kind)
    if kind == 1 and seed.size == 2 * MersenneTwister.SIZE + 1:
        return MersenneTwister.resumed(seed)
    if kind == 1 and seed.size == 1 and seed[0] >= 0:
        return MersenneTwister.seeded(int(seed[0]) or 1 + _random_bits() % (2**63 - 1))
    if kind == 0 and seed.size == 1 and 0 <= seed[0] < Lehmer.MODULUS:
        return Lehmer(int(seed[0]) or 1 + _random_bits() % (Lehmer.MODULUS - 1))
    raise DomainError("not a valid value for ⎕RL")

"""Tables and records of text and numbers are graded and searched as their cells compare."""

import functools
import random

import numpy as np
import pytest

import aplrt as apl
from aplrt.arrays.ordering import _compare
from aplrt.values import items_of

TEXTS = ["ab", "a", apl.CharVector("a"), "", "b"]
POOLS = [
    [*TEXTS, 1, -2.5],
    ["ab", 1, 1.0, 1 + 8e-15, 1 + 16e-15, 2**53, 2**53 + 1],
    [*TEXTS, 3, [1, 2], [1], ["ab", 1], ["a", 2]],
]


def records(seed, width):
    rng, pool = random.Random(seed), POOLS[seed % 3]
    rows = [[rng.choice(["cd", "ce"]), *rng.choices(pool, k=width - 1)] for _ in range(70)]
    return apl.vector(*rows)


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_grading(seed, width):
    vector = records(seed, width)
    keys = list(map(functools.cmp_to_key(_compare), items_of(vector)))
    for given in vector, apl.mix(vector):
        for grade, is_down in (apl.grade_up, False), (apl.grade_down, True):
            expected = sorted(range(70), key=keys.__getitem__, reverse=is_down)
            assert grade(given, origin=0).tolist() == expected


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_searching(seed, width):
    known, sought = records(seed, width)[:20], records(seed + 6, width)
    expected = [[*(apl.match(a, b) for a in known), 1].index(1) for b in sought]
    assert apl.index_of(known, sought, origin=0).tolist() == expected
    assert apl.index_of(apl.mix(known), apl.mix(sought), origin=0).tolist() == expected


def test_mixing_records():
    assert apl.mix([["ab", 1], ["c", [2, 3]]])[:, 0].tolist() == ["ab", "c"]
    assert apl.mix([["ab", 1], ["cd", 2, 3]])[0].tolist() == ["ab", 1, "  "]


def test_a_table_with_no_number_in_a_cell_cannot_be_graded():
    with pytest.raises(apl.DomainError):
        apl.grade_up(["ab", np.nan])

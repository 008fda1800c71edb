"""Primitives and operators against plain-Python models of their definitions."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aplrt as apl
from aplrt.values import items_of, to_array

small = st.integers(-9, 9)
large = st.integers(-(2**63) + 1, 2**63 - 1)
bits = st.lists(st.integers(0, 1), max_size=12)
numbers = st.lists(small, max_size=8)
# Neighbours here are tolerantly equal, but the ends of each run are not.
near = st.builds(lambda base, step: base * (1 + step * 6e-15), st.sampled_from([1, -3.5]), small)
nested = st.recursive(small | st.sampled_from("ab"), lambda inner: st.lists(inner, max_size=3))


@st.composite
def arrays(draw, min_rank=0, max_rank=3, min_length=0):
    shape = draw(st.lists(st.integers(min_length, 3), min_size=min_rank, max_size=max_rank))
    items = draw(st.lists(small, min_size=math.prod(shape), max_size=math.prod(shape)))
    return np.array(items, np.int64).reshape(shape)


def listed(value):
    return np.asarray(value).tolist()


def close(x, y):
    return abs(x - y) <= 1e-14 * max(abs(x), abs(y))


def fold(function, items):
    return functools.reduce(lambda right, left: function(left, right), reversed(items))


MODELS = {
    apl.add: lambda x, y: x + y,
    apl.subtract: lambda x, y: x - y,
    apl.multiply: lambda x, y: x * y,
    apl.minimum: min,
    apl.maximum: max,
    apl.residue: lambda x, y: y % x if x else y,
    apl.logical_or: math.gcd,
    apl.logical_and: lambda x, y: x * y // (math.gcd(x, y) or 1),
    apl.equal: lambda x, y: x == y,
    apl.not_equal: lambda x, y: x != y,
    apl.less: lambda x, y: x < y,
    apl.less_equal: lambda x, y: x <= y,
    apl.greater: lambda x, y: x > y,
    apl.greater_equal: lambda x, y: x >= y,
}
BOOLEAN_MODELS = MODELS | {apl.nand: lambda x, y: 1 - x * y, apl.nor: lambda x, y: x + y == 0}


def each_of(models):
    return pytest.mark.parametrize("function", models, ids=lambda function: function.__name__)


@each_of(MODELS)
@given(st.lists(st.tuples(small, small), min_size=1))
def test_scalar_functions_on_scalars_and_vectors(function, pairs):
    expected = [MODELS[function](x, y) for x, y in pairs]
    assert [function(x, y) for x, y in pairs] == expected
    assert listed(function(*map(list, zip(*pairs, strict=True)))) == expected


@each_of([apl.add, apl.subtract, apl.multiply])
@given(large, large)
def test_integers_never_wrap(function, x, y):
    exact = MODELS[function](x, y)
    for result in function(x, y), function([x], [y]).item():
        assert result == exact if abs(exact) < 2**62 else close(result, exact)


@given(near, near)
def test_comparisons_share_one_tolerance(x, y):
    equal = close(x, y)
    expected = [equal, not equal, x < y and not equal, x < y or equal, x > y and not equal]
    functions = [apl.equal, apl.not_equal, apl.less, apl.less_equal, apl.greater]
    assert [function(x, y) for function in functions] == expected
    assert [function([x], y).item() for function in functions] == expected


@given(nested)
def test_pervasion_reaches_every_depth(item):
    def model(item):
        return [model(inner) for inner in item] if isinstance(item, list) else int(item == 1)

    assert apl.match(apl.equal(item, 1), model(item))


@given(st.integers(-12, 12), st.integers(-12, 12))
def test_binomial_obeys_pascals_rule(k, n):
    if (k, n) != (0, 0):
        assert apl.binomial(k, n) == apl.binomial(k - 1, n - 1) + apl.binomial(k, n - 1)


@given(st.fractions(0, 50, max_denominator=40), st.fractions(0, 50, max_denominator=40))
def test_gcd_of_fractions(x, y):
    common = x.denominator * y.denominator
    expected = Fraction(math.gcd(int(x * common), int(y * common)), common)
    assert apl.logical_or(float(x), float(y)) == pytest.approx(expected, rel=1e-12)


@each_of(MODELS)
@given(arrays(min_rank=1, min_length=1), st.data())
def test_reduce_and_scan_along_any_axis(function, array, data):
    axis, model = data.draw(st.integers(0, array.ndim - 1)), MODELS[function]

    def scanned(row):
        return [int(fold(model, row[: n + 1].tolist())) for n in range(len(row))]

    expected = np.apply_along_axis(scanned, axis, array)
    assert listed(apl.scan(function, axis=axis)(array)) == listed(expected)
    assert listed(apl.reduce(function, axis=axis)(array)) == listed(expected.take(-1, axis))


@each_of(BOOLEAN_MODELS)
@given(bits.filter(bool))
def test_boolean_reductions_and_scans(function, items):
    expected = [fold(BOOLEAN_MODELS[function], items[: n + 1]) for n in range(len(items))]
    assert listed(apl.scan(function)(items)) == expected
    assert apl.reduce(function)(np.array(items, bool)) == expected[-1]


@given(numbers, st.integers(-4, 4).filter(bool))
def test_windowed_reduction(items, width):
    size = abs(width)
    if size <= len(items) + 1:
        windows = [items[at : at + size][:: width // size] for at in range(len(items) + 1 - size)]
        expected = [fold(MODELS[apl.subtract], window) for window in windows]
        assert listed(apl.reduce(apl.subtract)(width, items)) == expected


@each_of([apl.add, apl.maximum, apl.subtract])
@given(arrays(2, 2, min_length=1), st.data())
def test_inner_and_outer_product(function, left, data):
    columns = data.draw(
        st.lists(
            st.lists(small, min_size=left.shape[1], max_size=left.shape[1]), min_size=1, max_size=3
        )
    )
    products = [[[a * b for a, b in zip(r, c, strict=True)] for c in columns] for r in listed(left)]
    expected = [[fold(MODELS[function], each) for each in row] for row in products]
    assert listed(apl.inner(function, apl.multiply)(left, np.array(columns).T)) == expected
    table = [[MODELS[function](a, b) for b in columns[0]] for a in listed(left[0])]
    assert listed(apl.outer(function)(left[0], columns[0])) == table


@given(arrays(), st.data())
def test_take_and_drop(array, data):
    counts = data.draw(st.lists(st.integers(-4, 4), min_size=array.ndim, max_size=array.ndim))
    taken = to_array(apl.take(counts, array))
    assert taken.shape == tuple(map(abs, counts))
    for place in np.ndindex(taken.shape):
        axes = zip(place, counts, array.shape, strict=True)
        source = tuple(at + (length + count if count < 0 else 0) for at, count, length in axes)
        inside = all(0 <= at < length for at, length in zip(source, array.shape, strict=True))
        assert taken[place] == (array[source] if inside else 0)
    rest = [
        max(0, n - abs(c)) * (-1 if c > 0 else 1) for c, n in zip(counts, array.shape, strict=True)
    ]
    assert apl.match(apl.drop(counts, array), apl.take(rest, array))


@given(numbers, st.lists(st.integers(0, 3), max_size=3))
def test_reshape_cycles(items, shape):
    expected = list(itertools.islice(itertools.cycle(items or [0]), math.prod(shape)))
    assert listed(apl.ravel(apl.reshape(shape, items))) == expected


@given(st.lists(st.tuples(st.integers(-2, 3), small), min_size=2))
def test_replicate_and_expand(pairs):
    counts, items = map(list, zip(*pairs, strict=True))
    assert listed(apl.replicate(counts, items)) == [
        x * (n > 0) for n, x in pairs for _ in range(abs(n))
    ]
    kept = [x for n, x in pairs if n > 0]
    assert listed(apl.expand(counts, kept)) == [
        x * (n > 0) for n, x in pairs for _ in range(abs(n) or 1)
    ]


@given(arrays(2, 2, min_length=1), st.data())
def test_rotate_each_row(array, data):
    amounts = data.draw(st.lists(small, min_size=len(array), max_size=len(array)))
    rows = zip(listed(array), amounts, strict=True)
    assert listed(apl.rotate(amounts, array)) == [
        r[n % len(r) :] + r[: n % len(r)] for r, n in rows
    ]


@given(arrays(min_rank=1), st.data())
def test_dyadic_transpose(array, data):
    drawn = data.draw(st.lists(st.integers(0, 2), min_size=array.ndim, max_size=array.ndim))
    places = [sorted(set(drawn)).index(each) for each in drawn]
    result = apl.reorder_axes(places, array, origin=0)
    assert result.ndim == len(set(places))
    for at in np.ndindex(result.shape):
        assert result[at] == array[tuple(at[place] for place in places)]


@given(arrays(min_rank=1))
def test_mix_undoes_split(array):
    assert apl.match(apl.mix(apl.split(array)), array)
    assert apl.match(apl.mix(apl.split(array, axis=0), axis=0), array)


@given(st.lists(st.tuples(st.integers(0, 2), small), min_size=2))
def test_partitions(pairs):
    marks, items = map(list, zip(*pairs, strict=True))
    enclosed, partitioned = [], []
    for (mark, item), before in zip(pairs, [0, *marks], strict=False):
        enclosed += [[] for _ in range(mark)]
        partitioned += [[]] * (mark > before)
        for pieces in [enclosed] * bool(enclosed) + [partitioned] * bool(mark):
            pieces[-1].append(item)
    assert list(map(listed, apl.partitioned_enclose(marks, items))) == enclosed
    assert list(map(listed, apl.partition(marks, items))) == partitioned


cells = st.one_of(
    *(
        st.tuples(st.lists(item, max_size=7), st.lists(item, max_size=7))
        for item in (
            small,
            large,
            near,
            nested,
            st.builds(complex, near, near),
            st.lists(near, max_size=2),
        )
    )
)


@given(cells)
def test_search_functions_follow_match(pair):
    haystack, needles = (items_of(to_array(each)) for each in pair)

    def position(item):
        return next((n for n, each in enumerate(haystack) if apl.match(each, item)), len(haystack))

    assert listed(apl.index_of(*pair, origin=0)) == list(map(position, needles))
    assert listed(apl.member(*pair[::-1])) == [position(each) < len(haystack) for each in needles]
    assert listed(apl.unique_mask(pair[0])) == [position(x) == n for n, x in enumerate(haystack)]


@given(st.lists(st.tuples(near, near), min_size=1, max_size=6))
def test_rows_are_looked_up_tolerantly(rows):
    expected = [next(n for n, r in enumerate(rows) if all(map(close, r, row))) for row in rows]
    assert listed(apl.index_of(np.array(rows), np.array(rows), origin=0)) == expected


@given(bits, bits)
def test_find(pattern, items):
    pattern = pattern[:3]
    expected = [items[at : at + len(pattern)] == pattern for at in range(len(items))]
    assert listed(apl.find(pattern, items)) == expected


@given(
    numbers
    | st.lists(st.lists(small, min_size=1, max_size=3))
    | st.lists(st.text("ab", min_size=2))
)
def test_grades_are_stable_sorts(items):
    order = range(len(items))
    assert listed(apl.grade_up(items, origin=0)) == sorted(order, key=items.__getitem__)
    assert listed(apl.grade_down(items, origin=0)) == sorted(
        order, key=items.__getitem__, reverse=True
    )


@given(st.lists(nested, max_size=6), st.randoms())
def test_the_ordering_is_total(items, rng):
    def in_order(items):
        return apl.index(items, apl.grade_up(items))

    assert apl.match(in_order(items), in_order(rng.sample(items, len(items))))


@given(numbers, numbers)
def test_interval_index(edges, items):
    expected = [sum(edge <= item for edge in edges) for item in items]
    assert listed(apl.interval_index(sorted(edges), items)) == expected


@given(st.lists(st.integers(1, 9), max_size=80), st.integers(0, 10**12))
def test_decode_undoes_encode(radices, number):
    assert apl.decode([0, *radices], apl.encode([0, *radices], number)) == number


@given(st.lists(st.tuples(small, small), min_size=1))
def test_key_groups_in_order(pairs):
    groups = {}
    for name, value in pairs:
        groups.setdefault(name, []).append(value)
    result = apl.key(lambda _, values: apl.enclose(values))(*map(list, zip(*pairs, strict=True)))
    assert list(map(listed, result)) == list(groups.values())


@given(arrays(1, 1, min_length=1), st.lists(st.tuples(st.integers(0, 2), small), min_size=2))
def test_indexed_assignment_goes_in_order(array, changes):
    places, values = [at % len(array) for at, _ in changes], [value for _, value in changes]
    for by, model in (None, lambda _, new: new), *((f, MODELS[f]) for f in (apl.add, apl.subtract)):
        expected = listed(array)
        for at, value in zip(places, values, strict=True):
            expected[at] = model(expected[at], value)
        assert listed(apl.amend(array, places, to=values, by=by, origin=0)) == expected


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=5))
def test_format_keeps_every_digit_at_full_precision(items):
    text = apl.format(items, precision=17)
    assert [float(word.replace("¯", "-")) for word in text.split()] == items

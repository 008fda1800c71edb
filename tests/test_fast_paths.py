"""Each fast path gives what the general path gives, errors included."""

import gc
import os
import pickle
import random
import sys
import tracemalloc

import numpy as np
import pytest
from fast_cases import BODIES, POOLS
from support import check, load
from thresholds import fast_paths, general_paths

import aplrt as apl
from aplrt import apl2
from aplrt.fast import blocks, kernels, results
from aplrt.values import to_array

ROUNDS = int(os.environ.get("APL2PY_ROUNDS", 10))


def sample(rng, shape, pool):
    items = to_array([rng.choice(pool) for _ in range(int(np.prod(shape)))])
    return (
        apl.reshape(shape[::-1], items).T
        if shape[1:] and rng.random() < 0.2
        else apl.reshape(shape, items)
    )


def same(found, expected):
    if isinstance(found, apl.APLError) or isinstance(expected, apl.APLError):
        return isinstance(found, apl.APLError) and isinstance(expected, apl.APLError)
    if isinstance(found, str) or isinstance(expected, str):
        return type(found) is type(expected) and found == expected
    a, b = to_array(found), to_array(expected)
    if a.shape != b.shape or isinstance(found, np.ndarray) != isinstance(expected, np.ndarray):
        return False
    if isinstance(found, np.ndarray) and a is not found:
        return False  # not in normal form
    if a.dtype.kind == "O" or b.dtype.kind == "O":
        return a.dtype == b.dtype and all(map(same, a.flat, b.flat))
    if "f" in a.dtype.kind + b.dtype.kind or "c" in a.dtype.kind + b.dtype.kind:
        scale = np.abs(b[np.isfinite(b)]).max(initial=1)
        return np.allclose(a, b, rtol=1e-13, atol=1e-14 * scale, equal_nan=True)
    return np.array_equal(a, b)


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except apl.APLError as error:
        return error


@pytest.mark.parametrize("body", BODIES)
def test_fast_paths_agree_with_the_general_ones(body):
    function, rng = load(f"f←{{⍺⊢{body}}}")["f"], random.Random(body)
    for _ in range(ROUNDS):
        shape, pool = rng.choice(
            [[3], [17], [70], [6, 5], [20, 3], [2, 40], [3, 4, 3]]
        ), rng.choice(POOLS)
        x, y = sample(rng, shape, rng.choice([pool, pool, rng.choice(POOLS)])), sample(
            rng, shape, pool
        )
        before = pickle.dumps((x, y))
        with general_paths():
            expected = outcome(function, x, y)
        with fast_paths():
            found = outcome(function, x, y)
        assert same(found, expected), (x, y, found, expected)
        assert same(short := outcome(function, x, y), expected), (x, y, short, expected)
        assert pickle.dumps((x, y)) == before


@pytest.mark.parametrize("odd", ["b", apl.CharVector("a"), ("a", "b"), 7])
@pytest.mark.parametrize(
    "pool", [["ab", "cd"], ["ab", "a"], ["ab", apl.CharVector("a")], ["a", "b"]]
)
def test_a_list_of_strings_is_searched_as_its_array_is(odd, pool):
    strings = ["ab", "a", "", "cd", odd] * 80
    for function in apl.member, apl.intersection, apl.without:
        assert same(function(strings, pool), function(to_array(strings), pool))
    firsts = apl.replicate(apl.unique_mask(strings), strings)
    assert same(apl.unique(strings), firsts) and apl.count_distinct(strings) == len(firsts)


@pytest.mark.parametrize("last", ["abc", "z", "", apl.CharVector("z"), 7, ("a", "b")])
@pytest.mark.parametrize("first", [["ab", "cd"], ["a", "b"], ["abba", "a", "", "x y"]])
def test_many_strings_are_mapped_a_part_at_a_time(first, last, monkeypatch):
    monkeypatch.setattr("aplrt.fast.mapping.BLOCK", 8 * 20)
    monkeypatch.setattr("aplrt.operators.mapping.LARGE", 20)
    strings = (first * 20)[:20] + ["cab", "ba"] * 10 + [last]
    bodies = "⌽¨⍵;⊃¨⍵;≢¨⍵;2↑¨⍵;{⍵≡⌽⍵}¨⍵;{2<≢⍵:0.5 ⋄ 1}¨⍵;{2<≢⍵:⍵ ⋄ 1}¨⍵;⍵,¨⌽⍵;⍵~¨'a';(⊂'ab')≡¨⍵"
    for body in bodies.split(";"):
        function = load(f"f←{{{body}}}")["f"]
        with general_paths():
            expected = outcome(function, strings)
        for given in strings, to_array(strings):
            assert same(outcome(function, given), expected), body


def test_every_block_kernel_stands_for_a_real_one():
    modules = [vars(getattr(apl.scalar, name)) for name in dir(apl.scalar) if name[0] != "_"]
    assert {name for name in kernels.QUICK if not any(name in each for each in modules)} == {
        "chosen",
        "looked_up",
        "widened",
    }


@pytest.mark.parametrize(
    "body",
    [
        "{0=2|⍵:⍵÷2 ⋄ 1+3×⍵}¨,⍵",
        "{⍵÷+/⍵}⍤1⊢⍵",
        "{+/,⍵}⌺3 3⊢⍵",
        "{⍺,≢⍵}⌸7|,⍵",
        "{⍵=1:0 ⋄ ÷⍵-1}¨,⍵",
        "⍵(+.×⍤1)⍵",
        "⍵(-⍤1⍤1 2)⍵",
        "{(+/⍵)÷≢⍵}¨↓⍵",
        "≢¨(0≠7|,⍵)⊆,⍵",
        "⍵{+/(⍺-⍵)*2}⍤1⍤1 2⊢3↑⍵",
        "{⌈/{≢⍵}⌸3|⍵}⍤1⊢⍵",
        "{⌈/0,≢¨⊆⍨0=13|⍵}⍤1⊢⍵",
        "{{+/⍵}⌺3⊢⍵}⍤1⊢⍵",
        "∘.≡⍨⍕¨+/⍵",
        "{p←⍵ ⋄ ⌊/{+/|p-⍵}¨⍳3}⍤1⊢⍵",
        "{+/,⍵∘.<⍵}⍤1⊢⍵",
        "{+/10⊥⍣¯1⊢⍵}¨,⍵",
        "{+/⍳⍵}¨,⍵",
        "{a b←⍵ ⋄ a-b}¨⍵,¨⌽⍵",
        "{-/⍵}¨⍳(≢⍵)20",
        "{+/⍎¨⍕⍵}¨,⍵",
        "{⍵≡⌽⍵}∘⍕¨,⍵",
        "{x←⍵ ⋄ {0.5×⍵+x÷⍵}⍣≡⍵}¨,⍵",
        "{⌽(0=3|⍵)/⍵}⍤1⊢⍵",
        "{v←⍵ ⋄ v[1]←⊃⍸⍵∊⌽⍵ ⋄ 0@{2|⍵}v}⍤1⊢⍵",
        "{⌹2 2⍴⍵}⍤1⊢⍵",
        "(2|⊣/⍵){+/⍺↓⍵}⍤0 1⊢⍵",
        "{⍵[⍋⍵][3]+⍵[(⍋⍵)[2]]++/2↑⍵[⍒⍵]}⍤1⊢⍵",
    ],
)
def test_usual_operands_are_not_called_item_by_item(body, monkeypatch):
    found, at_once = [], results.at_once
    for module in "mapping", "results":
        monkeypatch.setattr(
            f"aplrt.fast.{module}.at_once",
            lambda *given: found.append(at_once(*given)) or found[-1],
        )
    load(f"f←{{{body}}}")["f"](np.arange(1, 401).reshape(40, 10))
    assert found and all(each is not None for each in found)


def test_an_operand_that_acts_is_called_once_for_each_item(capsys):
    names = load("n←0\nf←{{n+←1 ⋄ ⍵}¨⍵}\ng←{{⎕←⍵}¨⍵}\nh←{≢∪{?1E9+⍵}¨⍵}")
    names["f"](range(50)), names["g"](range(50))
    assert (names["n"], len(capsys.readouterr().out.split())) == (50, 50)
    assert names["h"]([0] * 50) > 40


def test_a_python_operand_keeps_pythons_meaning():
    assert apl.each(lambda y: y == 1)([1 + 2e-15] * 50).sum() == 0


@pytest.mark.parametrize(
    "body",
    ["+/⍵∘.×⍵", "+/,⍵∘.×⍵", "+⌿0=⍵∘.|⍵", "⌊/|⍵∘.-⍵", "(⍪⍵)⌈.+⍉⍪⍵[⍳9]", "{⍵⌊.+⍵}200 200⍴⍵"]
    + ["+/⍵∘.{⍺>⍵:⍺-⍵ ⋄ 0}⍵", "⌊⌿1+⍵∘.(|-)⍵", "{⍵+.{|⍺-⍵}⍵}200 200⍴⍵", "(⍵∘.≤⍵)+.×⍵÷2"],
)
def test_a_reduced_product_is_never_built_whole(body):
    function, given = load(f"f←{{{body}}}")["f"], np.arange(1, 3001)
    tracemalloc.start()
    function(given)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000 * 3000 * 8 / 3


@pytest.mark.parametrize("count", [9, 255, 256])
def test_a_sum_of_large_masks(count):
    mask = np.arange(70_000) % 3 == 0
    assert np.array_equal(apl.first(apl.sum(apl.vector(*[mask] * count))), count * mask)


@pytest.mark.parametrize("shape", [(300, 400), (90000,), (40, 50, 60)])
def test_rotations_share_one_copy(shape):
    array = np.random.default_rng(0).integers(0, 99, shape)
    across = apl.outer(apl.rotate)([-2, 0, 1], apl.enclose(array))
    for (down, right), found in np.ndenumerate(apl.outer(apl.rotate_first)([0, 3], across)):
        wanted = np.roll(np.roll(array, [2, 0, -1][right], -1), -3 * down, 0)
        assert np.array_equal(found, wanted) and found.base is not None


@pytest.mark.parametrize("values", [[False, True], [0, 1], [-9, 3], [1, 40]])
@pytest.mark.parametrize("total", ["+/,", "+/+⌿"])
def test_neighbours_are_counted_in_bytes_only_where_they_fit(values, total):
    board = np.random.default_rng(0).choice(values, (300, 300))
    counts = sum(np.roll(board * 1, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1))
    for wanted in counts[0, 0], counts[0, 0] - 256:
        source = f"f←{{{wanted} 4={total}¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵}}".replace("-", "¯")
        assert np.array_equal(load(source)["f"](board)[0], counts == wanted)


@pytest.mark.parametrize(("operand", "dtype"), [("⌈/,⍵", int), ("3=+/,⍵", bool), ("⍵[1;1]", int)])
def test_a_stencil_of_ones_and_zeros_has_the_type_of_any_other(operand, dtype):
    function = load(f"f←{{{{{operand}}}⌺3 3⊢⍵}}")["f"]
    board = np.random.default_rng(0).integers(0, 2, (300, 300))
    found = function(board)
    board[-1, -1] = 2
    assert found.dtype == dtype and np.array_equal(found[:-2], function(board)[:-2])


def test_a_formula_reads_rotations_and_repeats_in_place():
    function = load("f←{(1⊖⍵)+(¯2⊖⍵)+(1⌽⍵)+(¯1⌽⍵)-(⍴⍵)⍴⍺}")["f"]
    matrix, row = np.random.default_rng(0).integers(0, 99, (300, 400)), np.arange(400)
    rolls = (np.roll(matrix, *each) for each in [(-1, 0), (2, 0), (-1, 1), (1, 1)])
    assert np.array_equal(function(row, matrix), sum(rolls) - row)


def test_a_formula_lets_go_of_its_arrays():
    x = np.ones(10**5)
    before = sys.getrefcount(x)
    gc.disable()
    try:
        apl.formula(lambda: apl.sum(1 + 2 * x * x) + 3 * x)
        assert sys.getrefcount(x) == before
    finally:
        gc.enable()


def test_a_long_alternating_sum_keeps_apls_order():
    numbers, expected = 1 + np.random.default_rng(0).random(9001) * 1e-9, 0
    for each in numbers[::-1].tolist():
        expected = each - expected
    assert apl.reduce(apl.subtract)(numbers) == expected


def test_a_common_divisor_does_not_depend_on_its_neighbours():
    assert apl.logical_or([66719994479560.0, 0.5], [137325800500.0, 1])[0] == 20


def test_least_squares_on_many_rows():
    x, noise = np.random.default_rng(0).random((2, 70_000))
    matrix, y = np.column_stack((x * 0 + 1, x, 1e9 * x * x)), 2 + 3 * x + noise
    expected = np.polynomial.polynomial.polyfit(x, y, 2) / [1, 1, 1e9]
    assert np.allclose(apl.matrix_divide(y, matrix), expected, rtol=1e-9, atol=0)
    with pytest.raises(apl.DomainError):
        apl.matrix_divide(y, matrix * [1, 0, 1])


SINGLES = [
    0,
    1,
    -1,
    2,
    3,
    7,
    12,
    20,
    21,
    25,
    50,
    51,
    2**31,
    2**62,
    10**15 + 7,
    -3,
    0.1,
    0.3,
    0.5,
    -2.0,
    1e300,
    1 - 2j,
    1 + 2j,
]


@pytest.mark.parametrize("body", [*(f"⍺{each}⍵" for each in "+-×∧∨!≡⍳|⍟○*"), "!⍵", "|⍵"])
def test_single_numbers_give_what_vectors_of_one_do(body):
    function = load(f"f←{{⍺⊢{body}}}")["f"]
    for x in SINGLES:
        for y in SINGLES:
            left = np.array([x, 5]) if "⍳" in body else x
            expected = outcome(function, apl.ravel(left), np.array([y]))
            expected = expected if isinstance(expected, Exception) else apl.first(expected)
            assert same(outcome(function, left, y), expected), (x, y)


def test_joining_many_texts_with_a_dfn():
    assert load("f←{⊃{⍺,', ',⍵}/⍵}")["f"](["ab", "", "c"] * 50) == ", ".join(["ab", "", "c"] * 50)


@pytest.mark.parametrize("symbol", "<≤=≠")
def test_a_large_table_of_comparisons_is_tolerant(symbol):
    function, x = load(f"f←{{+/⍵∘.{symbol}⍵}}")["f"], np.random.default_rng(0).random(400)
    for item in x[7], x[300] * (1 + 4e-15):
        x[7] = item
        with general_paths():
            expected = function(x)
        assert same(function(x), expected)


def test_a_large_system_of_equations():
    matrix = np.random.default_rng(0).random((80, 80))
    assert np.allclose(matrix @ apl.matrix_divide(np.arange(80), matrix), np.arange(80))
    matrix[:, 7] = matrix[:, 3]
    with pytest.raises(apl.DomainError):
        apl.matrix_divide(np.arange(80), matrix)


@pytest.mark.parametrize("spread", [2, 1000, 10**12])
@pytest.mark.parametrize("grade", "⍋⍒")
def test_order_statistics_need_no_sort(spread, grade, monkeypatch):
    values = np.random.default_rng(0).integers(-spread, spread, 100_001)
    monkeypatch.setattr("aplrt.fast.sorting.in_order", None)
    function = load(f"f←{{s←⍵[{grade}⍵] ⋄ s[1 2],s[⌈0.25 0.5×≢s],s[⍴s]}}")["f"]
    ordered = np.sort(values)[:: 1 if grade == "⍋" else -1]
    assert np.array_equal(function(values), ordered[[0, 1, 25_000, 50_000, -1]])


@pytest.mark.parametrize("symbol", "<≤=≥>≠")
@pytest.mark.parametrize("scale", [1e-170, 1, -1e9, 1e170])
def test_large_vectors_of_floats_compare_tolerantly(symbol, scale):
    x, y = scale * np.random.default_rng(0).random((2, blocks.BLOCK))
    function = load(f"f←{{⍺{symbol}⍵}}")["f"]
    for step in 1e-9, 0, 4e-15, -4e-15, 4e-14:
        y[-7] = x[-7] * (1 + step)
        with general_paths():
            expected = function(x, y)
        assert same(function(x, y), expected)


@pytest.mark.parametrize("shape", [(300, 400), (30000, 3), (9, 70, 200)])
def test_rotations_of_rotations(shape):
    array = np.random.default_rng(0).integers(0, 99, shape)
    for first in apl.outer(apl.rotate_first)([-2, 1], apl.enclose(array)):
        for part in first, first[1:], first[::-1], first.T:
            for function, axis in (apl.rotate, -1), (apl.rotate_first, 0):
                found = apl.outer(function)([-2, 0, 1], apl.enclose(part))
                assert all(map(np.array_equal, found, (np.roll(part, n, axis) for n in (2, 0, -1))))


@pytest.mark.parametrize("length", [1, 2, 5, 8])
def test_short_rows_are_rotated(length):
    rows = np.arange(600 * length).reshape(2, 300, length)
    for count in range(-length, length + 1):
        assert np.array_equal(apl.rotate(count, rows), np.roll(rows, -count, -1))


def test_pairs_under_a_commuted_function():
    check("(2-⍨/1 4 9),¯2÷⍨/1 4", "3 5 0.25")


APL2_BODIES = (
    """⌊X-1E¯14 ⌈X÷3 X∨X-2 X∧2 X<1 (X≥1)∧X≠2 1○X 8○X 0⍟X X+1 +/X (⌈/X)-⌊/X ∨/X ∧/X ↑X 2↑X 1↓X
    X[⍋X] X⍳1 X+.×X ∨\\X 2∨/X +/X∘.<X ∪X (X>1)/X X,1 +/⌊¨X ⍴X X=⌽X""".split()
)


@pytest.mark.parametrize("body", APL2_BODIES)
def test_fast_paths_agree_in_apl2(body):
    source = f"∇R←G X\nR←{body}\n∇\n∇R←E X\nR←G¨X\n∇\n∇R←F X\nR←G¨⊂[2]X\n∇\n"
    names = load(source + "∇R←P X\nR←((⍳3)∘.≤,X)+.×,X\n∇", dialect="apl2")
    rng = random.Random(body)
    for _ in range(ROUNDS):
        function, x = names[rng.choice("EFFP")], sample(rng, [9, 3], rng.choice(POOLS))
        with general_paths():
            expected = outcome(function, x)
        with fast_paths():
            found = outcome(function, x)
        assert same(found, expected), (function, x, found, expected)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_apl2_grades_floats_that_are_nearly_equal_as_ties(seed):
    pool = [0.5, 0.5 + 1e-15, 0.5 + 2e-15, 2.0, 2 - 1e-15, -3.0, 7.0, np.inf]
    vector = np.array(random.Random(seed).choices(pool, k=12))
    for grade in apl2.grade_up, apl2.grade_down:
        assert grade(vector).tolist() == grade(vector[:, np.newaxis]).tolist()


@pytest.mark.parametrize("dtype", [bool, np.int64, np.int8])
@pytest.mark.parametrize(
    "count",
    [
        "n←⍵+(1⌽⍵)+¯1⌽⍵ ⋄ n←n+(1⊖n)+¯1⊖n",
        "n←⍵+(1⌽⍵)+(¯1⌽⍵)+(1⊖⍵)+(¯1⊖⍵)+(1⌽1⊖⍵)+(1⌽¯1⊖⍵)+(¯1⌽1⊖⍵)+¯1⌽¯1⊖⍵",
        "n←⊃+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵",
        "n←{+/,⍵}⌺3 3⊢⍵",
    ],
)
def test_neighbours_that_are_only_compared(count, dtype):
    board = np.pad(np.random.default_rng(0).random((300, 300)) < 0.4, 1)
    total = sum(np.roll(board, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1))
    names = load(f"f←{{{count} ⋄ (n=3)∨⍵∧n=4}}\ng←{{{count} ⋄ n}}")
    assert np.array_equal(names["f"](board.astype(dtype)), (total == 3) | (board & (total == 4)))
    assert (found := names["g"](board.astype(dtype))).dtype == np.int64 and (found == total).all()


@pytest.mark.parametrize(
    "body", ["1+⍵×⍵", "+/⍵+⍵", "1+2×2-/⍵", "⍵+(1⌽⍵)+¯1⌽⍵", "+/⍵=-⍵", "1+|⍵-1", "0⌈100⌊⍵"]
)
def test_a_callers_bytes_do_not_wrap(body):
    function, vector = load(f"f←{{{body}}}")["f"], np.arange(70000).astype(np.int8)
    found, expected = function(vector), function(vector.astype(np.int64))
    assert np.array_equal(found, expected) and np.result_type(found) == np.result_type(expected)


@pytest.mark.parametrize("items", [["ab", "c", "ab", ""], ["a", "b", "a"], ["ab", 1]])
def test_the_distinct_items_of_a_long_list(items):
    assert same(apl.unique(items * 200), apl.unique(to_array(items * 200)))


@pytest.mark.parametrize("letters", ["ab,\0é", "ab,⍳"])
def test_a_long_text_keeps_its_characters(letters):
    text = letters * 2000
    assert apl.reverse(apl.reverse(to_array(text))) == text
    spaced = apl.at(apl.enclose("--"), apl.bind(",", apl.equal))(text)
    assert apl.enlist(spaced) == text.replace(",", "--")

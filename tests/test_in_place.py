"""Arrays that are changed in place: none is copied, and no other name sees the change."""

import copy
import random
import tracemalloc

import numpy as np
import pytest
from looping import module
from support import check
from test_fast_paths import outcome, same
from thresholds import fast_paths

import apl2py
import aplrt as apl


def test_no_other_name_sees_a_change_in_place():
    check("a←⍳3 ⋄ a[1]←0 ⋄ b←a ⋄ c←1↓a ⋄ d←⊂a ⋄ a[2]←9 ⋄ b,c,∊d", "0 2 3 2 3 0 2 3")
    check("a←⍳99 ⋄ a,←1 ⋄ b←a ⋄ a,←2 ⋄ b,←3 ⋄ a[1]←7 ⋄ (¯2↑a),(¯2↑b),⊃b", "1 2 1 3 1")
    check("a←⍳99 ⋄ a,←1 ⋄ b←a ⋄ a←¯1↓a ⋄ a,←2 ⋄ (¯1↑a),¯1↑b", "2 1")


@pytest.mark.parametrize("seed", range(10))
def test_random_updates_and_appends_keep_every_earlier_value(seed):
    rng, kept = random.Random(seed), []
    array = model = apl.iota(5)
    items = [1, 0, 7, 2.5, [1, 2], *(["a", "bc", 1j] if seed % 2 else [])]
    with fast_paths():
        for _ in range(80):
            item, at, choice = rng.choice(items), rng.randint(1, len(model)), rng.random()
            if choice < 0.4:
                array, model = apl.append(array, item), apl.catenate(model, item)
            elif choice < 0.55:
                array = apl.update(array, [at, 1], to=apl.enclose(item))
                model = apl.amend(model, [at, 1], to=apl.enclose(item))
            elif choice < 0.7:
                array, model = apl.update_item(array, at, to=item), apl.amend_item(
                    model, at, to=item
                )
            elif choice < 0.85 and len(model) > 3:
                count = rng.choice([1, -1])
                array, model = apl.drop(count, array), apl.drop(count, model)
            else:
                kept.append((array, copy.deepcopy(model)))
    assert all(same(*pair) for pair in [*kept, (array, model)])


@pytest.mark.parametrize("line", ["X[⍵]←0", "X[⍵]+←1", "(⍵⊃X)←2", "X,←⍵", "X[⍵,1]←3", "(⍵⌷X)←0"])
def test_a_change_to_a_large_global_does_not_copy_it(line):
    step = module(f"X←⍳1E6\nf←{{{line} ⋄ 0}}")["f"]
    step(1), step(2)
    tracemalloc.start()
    step(3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5


@pytest.mark.parametrize(
    ("start", "line"),
    [("1E6⍴0", "X[i]←i"), ("5E5 2⍴'a'", "X[i;1]←'b'"), ("1E6⍴⊂''", "X[i]←⊂'bc'")]
    + [
        ("1E6⍴⊂''", "(i⊃X)←'bc'"),
        ("5E5 2⍴0", "X←X,[1]i 1"),
        ("2 5E5⍴0", "X←X,i 1"),
        ("1E6⍴0", "X←i@i⊢X"),
        ("5E5 2⍴0", "(i⌷X)←i 1"),
    ],
)
def test_a_change_to_a_global_that_another_function_sets_does_not_copy_it(start, line):
    names = module(f"∇start\nX←{start}\n∇\n∇step i\n{line}\n∇")
    with pytest.raises(apl.APLValueError):
        names["step"](1)
    names["start"](), names["step"](1), names["step"](2)
    kept = outcome(apl.select, 3, names["X"])
    tracemalloc.start()
    names["step"](3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5 and ("X←" in line or not same(apl.select(3, names["X"]), kept))


def test_changes_to_single_characters_and_enclosures():
    check("s←'abc' ⋄ t←s ⋄ s[2]←'X' ⋄ s t ⋄ (9@2)1.5 2 3", " aXc  abc\n1.5 9 3")
    check("m←2 2⍴'a' ⋄ m[1;1]←'b' ⋄ k←m ⋄ m[2;2]←'c' ⋄ m,k", "baba\nacaa")
    check("v←2⍴⊂'ab' ⋄ v[1]←⊂'c','d' ⋄ w←v ⋄ v[2]←⊂1 2 ⋄ ∊v w", "cd 1 2 cdab")


@pytest.mark.parametrize("line", ["n.X[⍵]←0", "n.X[⍵]+←1", "n.X,←⍵"])
def test_a_change_to_a_large_member_does_not_copy_it(line):
    names = module(f"n←⎕NS⍬ ⋄ n.X←Y←⍳1E6\nf←{{{line} ⋄ 0}}")
    names["f"](1), names["f"](2)
    tracemalloc.start()
    names["f"](3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5 and names["Y"][:3].tolist() == [1, 2, 3]


@pytest.mark.parametrize("line", ["(j⌷x)←y", "x←y@j⊢x", "x←(y@j)x"])
def test_cells_changed_in_a_loop(line):
    once = module(f"∇x←x f a;j;y\nj y←a\n{line}\n∇")["f"]
    source = f"∇x←x f a;i;j;y\nj y←a\n:For i :In ⍳70\n{line}\n:EndFor\n∇"
    assert "apl.update_" in apl2py.transpile(source)
    often = module(source)["f"]
    for x in [1, 2, 3], [0.5, 1.0], [True, False], "abc", np.eye(2), ["ab", "c"], 5, []:
        for j in 1, 2.0, 4, [2], [1, 2], []:
            for y in 7, 0.5, "z", [8, 9], [8]:
                given = apl.vector(j, y)
                assert same(outcome(often, x, given), outcome(once, x, given)), (x, j, y)


@pytest.mark.parametrize("piece", [[7, 8], [[0.5], [1]], 3, "ab", [1, 2, 3]])
def test_columns_appended_to_a_matrix(piece):
    piece = piece if isinstance(piece, str) else np.array(piece)
    matrix, kept = np.arange(200).reshape(2, 100), []
    for _ in range(40):
        expected = outcome(apl.catenate, matrix, piece)
        assert same(found := outcome(apl.append, matrix, piece), expected)
        if not isinstance(found, Exception):
            kept.append((outcome(apl.append, matrix, [5, 6]), apl.catenate(matrix, [5, 6])))
            matrix = apl.update(found, 1, 1, to=len(kept))
    assert all(same(*pair) for pair in kept)


FIELDS = """:Class C
:Field Public v←1 2 3
:Field Public Shared ReadOnly k←1 2 3
∇set i
:Access Public
v[i]←0
∇
∇fix i
:Access Public
k[i]←0
∇
:EndClass
a←⎕NEW C ⋄ b←⎕NEW C
"""


def test_a_change_to_a_field_reaches_no_other_instance():
    check(
        FIELDS + "a.set 1 ⋄ w←a.v ⋄ a.set 2 ⋄ b.v[3]←9 ⋄ w,a.v,b.v,(⎕NEW C).v",
        "0 2 3 0 0 3 1 2 9 1 2 3",
    )
    check(FIELDS + ":Trap 0 ⋄ a.fix 1 ⋄ :EndTrap ⋄ C.k", "1 2 3")


@pytest.mark.parametrize("line", ["a.set i", "a.v[i]←0", "a.v,←i", "a.v←a.v,i"])
def test_a_field_is_not_copied_at_each_change(line):
    names = module(FIELDS + f"a.v←⍳100000\n∇f n;i\n:For i :In ⍳n ⋄ {line} ⋄ :EndFor\n∇")
    names["f"](2)
    tracemalloc.start()
    names["f"](3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5


def test_a_row_of_text_is_stored_in_place():
    check("m←3 2⍴'.' ⋄ m[1;]←'ab' ⋄ n←m ⋄ m[2;]←'cd' ⋄ m[3;]←'e' ⋄ m,n", "abab\ncd..\nee..")
    matrix = apl.copy(apl.reshape([2, 2], "."))
    address = matrix.ctypes.data
    matrix = apl.update(matrix, 2, ..., to="a\0")
    assert matrix.ctypes.data == address and apl.ravel(matrix) == "..a\0"


@pytest.mark.parametrize("joining", ["⍪", ",", "{⍺⍪⍵}", "{⍵,⍺}"])
def test_a_reduction_that_joins_copies_each_item_once(joining, monkeypatch):
    calls, real = [], np.concatenate
    monkeypatch.setattr(np, "concatenate", lambda *given: calls.append(1) or real(*given))
    check(f"×/⍴⊃{joining}/300⍴⊂2 3⍴⍳6", "1800")
    assert len(calls) < 10

"""Recursion that hands on tuples and lists in place of arrays, against the arrays themselves."""

import itertools
import random

import numpy as np
import pytest
from looping import PROGRAMS, module
from test_fast_paths import outcome, same

import apl2py
import aplrt as apl
from aplrt.arrays.growth import Enclosed
from aplrt.specialising import Runner, sequence_steps
from aplrt.specialising.sequences import Nested, finished, firm, made
from aplrt.values import normalize

SEQUENCES = [(), (2,), (2, 1), (3, 0, 2**61), (0.5, 2.0), tuple(range(1, 128))]
SEQUENCES += [
    Nested(each) for each in ([(1,)], ["a", 1, 2], [1, 2.5, ()], ["ab", "c", "d"], [(), ()])
]
SEQUENCES += [Nested([(1, 2), Nested([(3,), 4])]), Nested([(1,), (2.5,), (), (3,), (4,)])]
OTHERS = [0, 1, -1, 2, 9, 1.5, 2**62, "a", "ab", "", np.arange(3), np.arange(40), np.eye(2)]
OTHERS += [np.array([True, False]), apl.vector([1], "ab"), apl.enclose([1]), apl.take(0, ["ab"])]
BOXES = [Enclosed((each,)) for each in (1, "a", "ab", (1, 2), Nested([()]))]


@pytest.mark.parametrize(("name", "count"), sequence_steps.STEPS)
def test_each_step_agrees_with_its_namesake(name, count):
    step, pool = sequence_steps.STEPS[name, count], SEQUENCES + OTHERS
    pool = pool + BOXES * (name in ("catenate", "concatenate", "append", "ravel"))
    calls = list(itertools.product(pool, repeat=count or 2))
    if not count:
        rng = random.Random(0)
        calls += [rng.choices(pool, k=3) for _ in range(500)]
    if name.startswith("unpack"):
        calls = list(itertools.product(pool, (2, 3)))
    for given in calls:
        if name == "take" and apl.tally(firm(given[0])) > 2:
            continue
        found, expected = outcome(step, *given), outcome(getattr(apl, name), *map(firm, given))
        if name.startswith("unpack") and not isinstance(expected, apl.APLError):
            found, expected = apl.vector(*map(finished, found)), apl.vector(*expected)
        assert same(finished(found), expected), (given, found, expected)


def test_a_strand_agrees_with_the_runtimes():
    for items in itertools.product(SEQUENCES + OTHERS, repeat=2):
        assert same(finished(made(items)), apl.vector(*map(firm, items))), items


def normal(function, *arguments):
    return outcome(lambda: normalize(function(*arguments)))


def value(rng, names, depth=2):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([*names, *names, "⍺", "⍬", "1 2", "0.5", "(⍳⍺)", "'ab'", "(0⍴⊂⍬)"])
    x, y = value(rng, names, depth - 1), value(rng, names, depth - 1)
    forms = [
        f"({x}),{y}",
        f"({x})({y})",
        f"⍺({x})⍺",
        f"(1↓{x})⍵",
        f"(⊂{x}),{y}",
        f"⍺,({x}),{y}",
        f"⍺,{x}",
    ]
    forms += [f + x for f in "1↓ ¯1↓ 2↑ ⊃ ⊃⌽ ⌽ , ,⊂ ≢ ⍴ ≢¨ ⊃,/ ⍺,¨ ⍺∘,¨ h¨ ⊂ ∊ ⍕≢ ⊃¨".split()]
    forms += [f"({x})≡{y}", f"({x})~{y}", f"(⊂{x}),¨{y}", f"{{⍵,⍺}}⍨¨{x}", f"{{h ⍵ 1}}¨{x}"]
    forms += [f"⍺+{x}", f"+/{x}", f"+/h¨{x}", f"(1 2,{x})[2 1]", f"2⊃⍺,{x},0", f"(⍺>1)/{x}"]
    forms += [f"({x}),¨⊂{y}", f"h¨({x}),¨⊂{y}", f"({x}){{⍵,⍺}}¨⊂{y}"]
    forms += [f"0.5×{x}", f"({x})-{y}", f"{{0=⍴⍵:1 ⋄ ⊃⍵}}{x}", f"{{1<⍴⍵:⍵,0 ⋄ ⍵}}{x}"]
    return f"({rng.choice(forms)})"


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_random_recursion_on_vectors(seed, soon_hot, monkeypatch):
    rng = random.Random(seed)
    last, given, result = value(rng, ["⍵"], 1), value(rng, ["⍵", "T"]), value(rng, ["r", "r", "⍵"])
    step = rng.choice([f"r←(⍺-1)∇ {given}", f"r s←((⍺-1)∇ {given})⍵", f"r←⍺,(⍺-1)∇ {given}"])
    tail = rng.choice(["", "", f"⍺=3:(⍺-1)∇ {value(rng, ['⍵'])} ⋄"])
    source = f"h←{{0=≡⍵:⍵ ⋄ ≢⍵,1}}\nf←{{⍺=0:{last} ⋄ {tail} {step} ⋄ {result}}}"
    names = module(f"T←1(2 3)\n{source}")
    starts = [np.arange(3), 2, np.arange(40) / 2, apl.vector([1, 2], [], 3), "xyz"]
    for start, table in zip(starts, [[1, [2, 3]], (1, 2.5), 4, [1], "ab"], strict=True):
        names["T"] = table
        found = normal(names["f"], 4, start)
        with monkeypatch.context() as patch:
            patch.setattr(Runner, "_current", lambda *_: None)
            expected = normal(names["f"], 4, start)
        assert same(found, expected), (source, start, found, expected)


TREE = """insert←{0=≢⍵:⍺ ⍬ ⍬ ⋄ k l r←⍵ ⋄ ⍺<k:k(⍺ ∇ l)r ⋄ k l(⍺ ∇ r)}
    listed←{0=≢⍵:⍬ ⋄ (∇ 2⊃⍵),(⊃⍵),∇ 3⊃⍵}
    ∇r←f v;t;x\nt←⍬\n:For x :In v ⋄ t←x insert t ⋄ :EndFor\nr←listed t\n∇"""


def test_a_tree_is_built_without_an_array_for_each_node(monkeypatch):
    function, keys = module(TREE)["f"], np.random.default_rng(0).permutation(100)
    assert function(keys).tolist() == list(range(100))
    monkeypatch.setattr(np, "fromiter", None)
    assert function(keys).tolist() == list(range(100))


def test_a_part_that_is_shared_is_converted_once(soon_hot):
    doubled = module("f←{⍵=0:1 2 ⋄ t←∇ ⍵-1 ⋄ t t}")["f"](60)
    assert apl.pick([2] * 61, doubled) == 2


def test_a_large_sequence_is_not_converted_at_each_step(monkeypatch):
    function = module("f←{⍵=0:⍬ ⋄ t←∇ ⍵-1 ⋄ (≢1⌽t)t}")["f"]
    made, real = [], np.fromiter
    monkeypatch.setattr(np, "fromiter", lambda *given: made.append(0) or real(*given))
    assert apl.first(function(2000)) == 2 and len(made) < 20 * 2000


def test_a_callers_list_is_converted_once_for_a_run(monkeypatch):
    function = module("f←{g←⍵ ⋄ {⍵=0:0 ⋄ (⊃⍵⊃g)+∇ ⍵-1}≢g}")["f"]
    rows, made, real = [[each, 0] for each in range(200)], [], np.array
    monkeypatch.setattr(np, "array", lambda *given: made.append(0) or real(*given))
    assert function(rows) == sum(range(200)) and len(made) < 20 * 200


def test_a_call_that_gives_no_result_is_an_error_in_a_strand(soon_hot):
    with pytest.raises(apl.APLValueError):
        module("g←{⍵<9:⍵}\nf←{⍵=0:0 ⋄ (∇ ⍵-1)+≢(g ⍵)(1 2)}")["f"](12)


@pytest.mark.parametrize(
    "edit", ["r * 2", "r + r", "r[r > 1]", "apl.each(lambda k: r * k)(2)", "r + apl.tally(L + L)"]
)
def test_an_edit_that_uses_pythons_operators_still_gets_arrays(edit, soon_hot, monkeypatch):
    python = apl2py.transpile("f←{⍵=0:1 2 ⋄ r←⍵,∇ ⍵-1 ⋄ ⌽r}").replace("apl.reverse(r)", edit)
    python = python.replace("apl.each(", "apl.first(apl.each(").replace("k)(2)", "k)(2))")
    apl.specialising.TEXTS.append(python)
    exec(python, names := {"L": [1, 2]})
    found = names["f"](8)
    monkeypatch.setattr(Runner, "_current", lambda *_: None)
    assert found.tolist() == names["f"](8).tolist()


def test_a_long_nested_vector_is_not_copied_for_each_item_dropped(monkeypatch):
    names = module("h←{⍵=0:⍬ ⋄ (⊂⍵ 1),∇ ⍵-1}\nk←{⍺=0:h ⍵ ⋄ 1↓(⍺-1)∇ ⍵}")
    copied, real = [], sequence_steps.made
    monkeypatch.setattr(sequence_steps, "made", lambda y: copied.append(len(y)) or real(y))
    assert apl.tally(names["k"](400, 500)) == 100 and sum(copied) < 10 * 500


def test_a_stack_of_vectors_is_not_copied_at_each_push(monkeypatch):
    source = """pair←{⍵,⍵}\n∇r←f n;i;s\ns←⍬\n:For i :In ⍳n
        s,←⊂pair i ⋄ s,←⊂pair 1+i ⋄ s←¯1↓s\n:EndFor\nr←≢s\n∇"""
    function, stores = module(source)["f"], []
    real = apl.arrays.stores._in_new_store
    monkeypatch.setattr(apl.arrays.stores, "_in_new_store", lambda *y: stores.append(0) or real(*y))
    assert function(2000) == 2000 and len(stores) < 100

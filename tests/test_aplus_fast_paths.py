"""Random A+ by its fast paths and by its general ones, which must agree even in type."""

import os
import random
import re

import numpy as np
import pytest
from thresholds import fast_paths, general_paths

import apl2py
from aplrt import APLError
from aplrt.aplus import Symbol

ROUNDS = int(os.environ.get("APL2PY_ROUNDS", 25))
_SHARED = (
    "S+S ¦ S-S ¦ S×S ¦ S÷S ¦ S⌈S ¦ S⌊S ¦ S|S ¦ |S ¦ -S ¦ ⌊S ¦ ⌈S ¦ ×S ¦ ÷S ¦ S*2 ¦ (|S)*0.5 ¦ B"
)
_TESTS = "S<S ¦ S≤S ¦ S=S ¦ S≠S ¦ S≥S ¦ S>S ¦ B^B ¦ B∨B ¦ ~B ¦ (⌊S)^B"
IN_LOOPS = {
    "S": f"{_SHARED} ¦ S*J ¦ 2*J ¦ 1○S ¦ *J ¦ ⌊S÷3 ¦ 7|S ¦ v[J] ¦ m[J;J] ¦ #r ¦ g S ¦ if B S else S"
    " ¦ +/v ¦ 0⊃(S;1) ¦ +/m[J;] ¦ +/2↑v ¦ h{J}",
    "B": f"{_TESTS} ¦ t[J]='b' ¦ S∊v",
    "J": "3|⌊S ¦ B ¦ 2-B",
}
STEPS = """a←S ¦ b←99⌊S ¦ b←b+1 ¦ v[J]←S ¦ v[J]←⌊S ¦ m[J;J]←S ¦ r←r,S ¦ r[,]←⌊S ¦ w←v ¦ w[J]←S
    ¦ if B a←b else b←a ¦ (j←J) do v[j]←v[j]+1 ¦ (a;b)←(b;S) ¦ total←total+S ¦ table[J]←⌊S
    ¦ log[,]←S ¦ t[J]←'b' ¦ t←t,t[J] ¦ {j←0; while (j<J) j←j+1; b←j} ¦ v[0 1]←v[1 0] ¦ m[J]←⌊S
    ¦ (J#v)←⌊S ¦ n←n,S ¦ n←n,S,S ¦ if (S<low) low←S ¦ (J#m)←1+J#v"""
LOOP = """g x:if (x>3) x÷2 else x+1
h n:if (n<1) 1 else (h n-1)+n
a f v:{{b←1; r←⍳0; w←v; m←⍳3 3; t←'abc'; n←(); low←Inf;
(.total)←0; (.table)←⍳3; (.log)←0.5 1;
(i←9) do {{k←b×2; {}}}; (a;b;n;low;r;v;w;m;t;.total;.table;.log)}}
"""
ON_ARRAYS = {
    "S": f"{_SHARED} ¦ S*3 ¦ S*B ¦ 2○S ¦ *B ¦ ⍟|S ¦ ○S ¦ 5|S ¦ S-+/S ¦ +\\S ¦ ⌈\\S ¦ ⌽S ¦ 1⌽S"
    " ¦ S-⌊/S ¦ S×#S ¦ S+∨/B ¦ g S",
    "B": _TESTS,
}
ENDS = "S ¦ +/S ¦ ⌈/S ¦ ^/B ¦ 1+×/S ¦ 2×+/S∘.×S ¦ 0=+/0=S∘.<S ¦ B/S ¦ 1↓S ¦ S,S ¦ (S)[1] ¦ 4↑S"
ENDS += " ¦ x[⍋S] ¦ ⍒S ¦ S+.×S ¦ y[0⌈2⌊⌊S] ¦ +/+/S∘.-S"
GUARDS = ["{}", "if (0<+/x) {} else 2×x", "if (x[0]>y[0]) +/{} else 0.5", "if (2=#x) 0 else {}"]
NUMBERS = [0, 1, 5, -3, 2.5, 1 + 4e-14, 2**42 - 9, 2**44, 2**61, 1e300, np.inf]
VECTORS = [[3, 1, 4], [0.5, 2.0, -1.0], [2**53, 1, 2**53 + 1], [True, False, True], [np.inf, 1, 2]]


def filled(rng, forms, leaves, form, depth):
    def part(found):
        if depth <= 0 or rng.random() < 0.25:
            return f"({rng.choice(leaves[found[0]].split())})"
        inner = rng.choice(forms[found[0]].split("¦")).strip()
        return f"({filled(rng, forms, leaves, inner, depth - 1)})"

    return re.sub("[SBJ]", part, form)


def module(python):
    exec(python, names := {"__name__": "random"})
    return names


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except APLError as error:
        return Symbol(error.name)


def same(found, expected):
    if type(found) is not type(expected):
        return False
    if isinstance(found, str | Symbol | int):
        return found == expected
    found, expected = np.asarray(found), np.asarray(expected)
    if (found.shape, found.dtype) != (expected.shape, expected.dtype):
        return False
    if found.dtype.kind == "f":
        return np.allclose(found, expected, rtol=1e-12, atol=1e-12)
    return all(map(same, found.ravel().tolist(), expected.ravel().tolist()))


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_random_loops(seed, soon_hot):
    rng, leaves = random.Random(seed), {"S": "a b i 2 0.5 ¯1", "B": "1 i>4", "J": "0 2 3|i"}
    steps = (re.sub(r"\b(total|table|log)\b", r"(.\1)", n) for n in rng.sample(STEPS.split("¦"), 3))
    body = "; ".join(filled(rng, IN_LOOPS, leaves, n.strip(), rng.randint(0, 2)) for n in steps)
    python = apl2py.transpile(LOOP.format(body), dialect="aplus")
    assert "@apl.specialised" in python
    quick, plain = module(python)["f"], module(re.sub("@apl.(spec|recu).*", "", python))["f"]
    for a in [2, *rng.sample(NUMBERS, 3)]:
        given = np.array(vector := rng.choice(VECTORS[:2] * 3 + VECTORS))
        found, expected = outcome(quick, a, given), outcome(plain, a, given)
        assert same(found, expected) and given.tolist() == vector, (body, a, vector)


def some_numbers(rng, shape, is_summed):
    """In a sum, huge numbers would cancel differently in another order."""
    pool = rng.choice(
        [[0, 1], [-3, 0, 1, 2, 7], [0.5, -1.25, 3.0, 3 - 1e-13], [1, 2, 5], [0.25, 8.0]]
    )
    pool = pool + rng.choice([[]] * 6 + [[2**61], [np.inf], [] if is_summed else [1e300]])
    return np.reshape(rng.choices(pool, k=np.prod(shape)), shape)


@pytest.mark.parametrize("seed", range(3 * ROUNDS))
def test_random_formulas_and_cells(seed):
    rng, leaves = random.Random(seed), {"S": "x y x y x+2 0.5×y", "B": "x>1 y=x"}
    body = filled(rng, ON_ARRAYS, leaves, rng.choice(ENDS.split("¦")).strip(), rng.randint(1, 2))
    source = f"""g x:x+1\nx f y:{body}\nx c y:{rng.choice(GUARDS).format(f'({body})')}
x rows y:x (c@1) y\nx each y:>(<@1 x) c¨ <@1 y\n"""
    names = module(apl2py.transpile(source, dialect="aplus"))
    calls = [("f", (40,), (40,)), ("f", (9, 5), (9, 5)), ("each", (4, 3), (4, 3))]
    for name, *shapes in [*calls, ("rows", (7, 3), (7, 3)), ("rows", (3,), (2, 4, 3))]:
        x, y = (some_numbers(rng, shape, "+/" in body) for shape in shapes)
        with fast_paths():
            found = outcome(names[name], x, y)
        with general_paths():
            expected = outcome(names[name], x, y)
        assert same(found, expected), (source, name, x, y)


def test_a_loop_is_not_begun_again_once_it_has_written_to_a_mapped_file(tmp_path, soon_hot):
    source = "f m:{t←1; (i←90) do {m[0]←m[0]+1; t←t×3}; m[0]}\nfile g x:{file⌶x; 1⌶file}\n"
    names = module(apl2py.transpile(source, dialect="aplus"))
    assert names["f"](names["g"](str(tmp_path / "count.m"), np.array([0, 0]))) == 90

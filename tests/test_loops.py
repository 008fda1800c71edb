"""Specialised loops, and arrays changed in place, against the plain calls that they stand for."""

import copy
import os
import random
import tracemalloc

import numpy as np
import pytest
from support import check
from test_fast_paths import outcome, same
from thresholds import fast_paths

import apl2py
import aplrt as apl
from aplrt.scalar.tolerance import equal_range
from aplrt.specialising import linking

PROGRAMS = int(os.environ.get("APL2PY_ROUNDS", 25)) * 3
NUMBERS = "0 1 2 3 7 ¯1 0.5 1.5 1000 16807 1E10 2147483647".split()


@pytest.fixture
def soon_hot(monkeypatch):
    monkeypatch.setattr(linking, "_TICKS", 3)
    monkeypatch.setattr(linking, "_SLOW_TICK", 10)


def module(source, plainly=False):
    python = apl2py.transpile(source)
    if plainly:
        for quick, plain in {
            "@apl.specialised": "",
            "apl.update(": "apl.amend(",
            "apl.update_item": "apl.amend_item",
            "apl.append(": "_joined(",
        }.items():
            python = python.replace(quick, plain)
    names = {"__name__": "loops", "_joined": _joined}
    exec(python, names)
    return names


def _joined(array, *pieces):
    for piece in pieces:
        array = apl.catenate(array, piece)
    return array


def expression(rng, depth=2):
    if depth == 0 or rng.random() < 0.2:
        items = ["v[1+3|i]", "(⊃⌽v)", "m[2;1+2|i]", "U[1+2|i]"]
        return rng.choice([*"aabbiGN", "(≢v)", *items, rng.choice(NUMBERS)])
    inner = expression(rng, depth - 1)
    if rng.random() < 0.25:
        functions = "- | ⌊ ⌈ ⌊0.5+ 1○ ⍟1+| 2*⍨ 3*⍨ ¯1*⍨ 1.5*3| ⌊0.5× 0.5*⍨| h k"
        return f"({rng.choice(functions.split())} {inner})"
    if rng.random() < 0.1:
        other = expression(rng, 0)
        forms = [f"{f}/{other} {inner}" for f in "+⌈⌊"] + [f"{inner}∊1 2 a", f"{inner}≡{other}"]
        forms += [f"{g} {other} {inner}" for g in "pq"] + [
            "⌈/v[1 2+2|i]",
            f"p a,{inner}",
            "p v[1 2]",
            f"(1+2|i)⊃{other} {inner}",
            rng.choice([f"(1+2|i)({other}>1)⌷m", "(1+3|i)⌷v", f"+/{inner}>1 2 a"]),
            f"{rng.choice('∧∨')}/{rng.choice(['0=3 5|', '1 a<', '1 0×'])}{inner}",
            f"{rng.choice('+⌈')}/{rng.choice(['¯2', '3', '¯5'])}↑{rng.choice('vr')}",
            f"{{⍵+{other}÷2}}⍣(3|i)⊢{inner}",
            f"{other}{{⍺⌈⌊⍵÷2}}⍣{rng.choice(['=', '≡', '{⍺≥⍵-9}'])}⊢99||{inner}",
            f"(⌊100|{inner}){rng.choice('∧∨')}i-3",
            rng.choice(["⎕UCS c", "'xay'⍳c", "⎕A⍳c", f"v⍳{other}"]),
        ]
        return f"({rng.choice(forms)})"
    if rng.random() < 0.1:
        return f"(⌊{inner}÷{rng.choice(NUMBERS[1:])})"
    return f"({expression(rng, depth - 1)}{rng.choice('+++---××÷||⌈⌊<≤=≥>≠')}{inner})"


def progression(rng):
    steps = ["1+", "⌽", "1↓", "¯1↓", "(2|i)+", "(3|i)↓", "2×", "4-", "(2|i)×", "(1-3|i)↓", "b+"]
    return "".join(rng.choices(steps, k=rng.randint(0, 2))) + rng.choice(["⍳2", "⍳3|i", "⍳≢v"])


def statement(rng, depth=1):
    value, index = expression(rng), rng.choice(["1+3|i", "2", "≢v", "1+3|⌊b"])
    forms = [
        f"a←{value}",
        f"b←1000|{value}",
        f"a+←{value}",
        f"a b←b {value}",
        f"v[{index}]←{value}",
    ]
    forms += [f"v[{index}]+←{value}", f"v,←{value}", f"r,←{value}", f"m[1+2|i;1]←{value}"]
    forms += rng.sample(
        ["w←v", "v←w", "r,←w[2]", "r,←+/v", "v←¯1↓v,0", "v,←i ⋄ v←¯1↓v", "w←1↓v", "(2⊃v)←a"], 2
    )
    forms += rng.sample(
        [f"v[1,{index}]←v[({index}),1]", f"v[2 3]←a {value}", "j←1+2|i ⋄ v[j+0 1]←v[j+1 0]"]
        + ["s,←'xyz'[1+3|i]", "s←¯1↓s", "s[1]←⊃⌽s", "a+←(⊃s)∊'xy'", "a+←s≡'ab'", "r,←≢s", "w←s"]
        + [
            "r,←i ⋄ a+←⊃r ⋄ r←1↓r ⋄ r,←b",
            "s←1↓s ⋄ s,←'q'",
            "w←1↓w ⋄ a+←⊃w",
            "m[2;]+←a,i",
            "m[;1]←m[1;]",
        ]
        + [f"r,←(a>b)/{value}", f"v,←(2|i)/{value}", f"m[i;]←a {value}", "a b←m[1+2|i;]"]
        + [f"j←1+2|i ⋄ m[j;]←b,{value}", f"r,←⊂i {value}", f"r,←i {value}", f"t⍪←i {value}"]
        + ["s,←(2|i)/⊃s", "c←⊃⌽s", "t⍪←i", "t⍪←(2|i)/a", "r,←(3|i)/b"]
        + [f"r←{value},r", "v←i,v", "r←((2|i)/i),r", "s←c,s", "s←s,c,'-'", "s←(3|i)↓s", "s←¯1↑s"]
        + ["w←(v>2)/v", "w←(3|i)↑v", "w←(2-i)↓v", "w←2↑w", "w←m[1+2|i;]", "w←,i", "r,←⊂s", "r,←⊂v"]
        + [":For j :In v ⋄ a+←j ⋄ :EndFor", ":For j :In 2↑r ⋄ r,←j ⋄ :EndFor", "a+←v[i-2×⌊i÷2]"]
        + [":For j :In 1↓⍳⍴v ⋄ b←v[j-1] ⋄ :End", ":For j :In ⌽1↓⌽⍳3 ⋄ b←v[j-1] ⋄ :End"]
        + ["a+←r⍳i", "r,←(~(5|i)∊r)/5|i", "b←v[v⍳⊃v]", "w←i+(1+2|i)⊃(1 0)(0 2)", "a+←+/h¨i-1 2"]
        + ["j←2-i ⋄ :For e :In j↓⍳≢v ⋄ b←v[e] ⋄ :End", "v[(2+2×2|i)÷2]←i", "w←v-1 0 2 1"]
        + [":For j :In ⍳2 2 ⋄ a+←⊃j ⋄ :End", "j←i ⋄ j-←20 ⋄ a+←v[4⌊j]", "a+←v[4⌊⌊0.5×i+i>1]"]
        + ["b←0J0.5+b*2", "a←a×0J1", "a←|0J1-a", "a+←(1+2|i)⊃1 2(3 4)", "a←{⍵÷2}twice a"]
        + ["w←v 'ab' ⋄ w←(1+2|i)⊃w", "a+←+/h¨v", "a+←⌈/{⍵×i}¨v", "a+←0=≡w", "a←-twice a"]
        + [":For j :In 7|i,2×i ⋄ a+←j ⋄ :EndFor", "a+←i∊v", "b←¯1*i"]
        + [f"{each}[{progression(rng)}]←{value}" for each in ("v", "w")]
        + [f"{use}[{progression(rng)}]" for use in ("w←v", "a+←+/v", "r,←'abcdef'", "w←s", "a←+/r")]
        + [f":For j :In {progression(rng)} ⋄ r,←j ⋄ :End", f"m[{progression(rng)};]←i", "w←⌽v"]
        + [f"w←m[1+2|i;{progression(rng)}]", f"m[2;{progression(rng)}]←a", "a+←s≡⌽s"]
        + ["a+←+/h¨i-⍳3", "v[⍳2]←a i", "w←a×⍳3", "a+←⌈/v[⍳3]", "a+←at i"]
        + ["s,←⍕i", "s←s,'pq'", "s,←s", "s,←(3|i)↑'xy'", "t,←i", "m,←i a", "r,←⊂i a ⋄ b←≢r"],
        9,
    )
    if depth and rng.random() < 0.3:
        test = f"{expression(rng, 1)}{rng.choice('<≤=≥>≠')}{expression(rng, 1)}"
        test = rng.choice([test, f"({test})∧a>0", f"~({test})∨b=1", "(⍴v)>i", "2|⌊0.5×b"])
        test = rng.choice([test, test, f"(i≤2×⍴v)∧~{test}", f"((⍴s)=⍴w)∨{test}", "(⍴r)>(⍴v)-w"])
        return f":If {test}\n{statement(rng, 0)}\n:Else\n{statement(rng, 0)}\n:EndIf"
    return rng.choice(forms)


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_random_loops(seed, soon_hot):
    rng = random.Random(seed)
    body = "\n".join(statement(rng) for _ in range(rng.randint(1, 4)))
    acting = rng.choice(["", "", "N+←1", "U[2]+←1", ":Trap 999 ⋄ N+←1 ⋄ :EndTrap"])
    own = rng.choice([";b;c;i;j;n;r;s;t;w;m"] * 2 + ["", ";i;n;w", ";b;c;i;j;n;r;s;t;w;m;N"])
    k = rng.choice(["r←y", "N←1000|N+y ⋄ r←N", "U[1]←r←y", "r←0 ⋄ :For e :In ⍳3 ⋄ r+←e×y ⋄ :End"])
    indices = rng.choice(["⍳n", "1↓⍳n", "¯2↓⌽⍳n"])
    source = f"""G←{rng.choice(NUMBERS)} ⋄ N←0 ⋄ U←1 2\nh←{{⍵>3:⍵-1 ⋄ ⍵×2}}\n∇r←k y\n{k}\n∇
        p←{{x y←⍵ ⋄ x>y:(⊃⍵)-⍵[2] ⋄ +/⍵}}\nq←{{⊃⌽2×⍵}}\ntwice←{{⍺⍺ ⍺⍺ ⍵}}
        TABLE←{rng.choice(["1 2 3", "0.5 2", "1=1 0 1", "1(2 3)4"])}\nat←{{⊃TABLE[1+3|⍵]}}
        ∇z←a f v{own}\nn←24 ⋄ b←1 ⋄ c←'a' ⋄ r←⍬ ⋄ s←'ab' ⋄ w←v ⋄ t←m←2 2⍴0 ⋄ {"N←2" * ("N" in own)}
        :For i :In {indices}\n{acting}\n{body}\n:EndFor\nz←a b r s t v w m N\n∇"""
    names, plain_names = module(source), module(source, plainly=True)
    quick, plain = names["f"], plain_names["f"]
    vectors = [[3, 1, 4, 1], [0.5, 2.0, -1.0, 8.0], [True, False, True, True], [2**50, 1, 2**62, 0]]
    for a in rng.sample([0, 1, 5, -3, 2.5, 1 + 4e-15, 2**44, 2**61, 1e300], 4):
        v = np.array(rng.choice(vectors))
        expected, before = outcome(plain, a, v), v.copy()
        with fast_paths():
            found = outcome(quick, a, v)
        assert same(found, expected), (source, a, v, found, expected)
        assert np.array_equal(v, before)
        for name in "NUbeijrstwm":
            left, wanted = names.get(name), plain_names.get(name)
            assert left is wanted or same(left, wanted), (source, a, v, name, left, wanted)


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_random_progressions(seed, soon_hot):
    rng = random.Random(seed)
    forms = ["v[{}]←i", "r,←v[{}]", "r,←+/v[{}]", "k←{} ⋄ v[k]←0", ":For j :In {} ⋄ r,←j ⋄ :End"]
    forms += ["w←v ⋄ v[{}]←1 ⋄ r,←w", "w←v[{}] ⋄ v[2]←1 ⋄ r,←w", "m[{};2]←i", "r,←,m[;{}]"]
    body = rng.choice(forms).format(progression(rng).replace("≢v", "4"))
    source = f"""∇z←f v;b;i;j;k;m;r;w\nr←⍬ ⋄ b←2 ⋄ m←20 20⍴v
        :For i :In ⍳12\n{body}\n:EndFor\nz←r v m\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for v in np.arange(20), np.arange(20) / 2, np.arange(20) > 9, np.arange(3):
        assert same(outcome(quick, v), outcome(plain, v)), (source, v)


def test_a_progression_is_never_made(monkeypatch):
    source = """∇r←f n;i;s\ns←n⍴1 ⋄ r←0\n:For i :In 1↓⍳100
        s[i×1↓⍳⌊n÷i]←0 ⋄ r+←+/s[(i-1)+⍳3]\n:EndFor\n∇"""
    function, expected = module(source)["f"], module(source, plainly=True)["f"](500)
    assert function(500) == expected
    made, real = [], np.arange
    monkeypatch.setattr(np, "arange", lambda *given: made.append(given) or real(*given))
    assert function(500) == expected and not made


def integers(rng, depth=3):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["p", "p", "q", "(⍳3)", "(⍳4|i)", "(1↓⍳i)", "(3⊥⍣¯1⊢i+a)"])
    inner, other = integers(rng, depth - 1), integers(rng, depth - 1)
    side, symbol = rng.choice(["i", "a", "3", "¯2", "(≢p)", "p", inner]), rng.choice("++--×||=<≥≠")
    forms = [f"{side}{symbol}{inner}", f"{inner}{symbol}{side}", f"{inner}*2", f"⌽{inner}"]
    forms += [f"{inner}{f}{rng.choice([other, side])}" for f in ",~∊"] + [f"({inner}>1)/{inner}"]
    return f"({rng.choice(forms)})"


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_random_steps_on_short_lists(seed, soon_hot):
    rng = random.Random(seed)
    forms = ["r,←⊂{}", "r,←+/{}", "r,←∧/0≠{}", "r,←∨/{}", "q←9|{} ⋄ q←(5⌊≢q)↑q", "q,←2|+/{}"]
    forms += ["k←i+⍳3|i ⋄ r,←+/k,{}", "k←⍳i-3 ⋄ :If i>4 ⋄ :AndIf 2<+/k,{} ⋄ r,←i ⋄ :End"]
    body = "\n".join(rng.choice(forms).format(integers(rng)) for _ in range(2))
    source = f"∇r←a f p;i;k;q\nr←⍬ ⋄ q←1 2 3\n:For i :In ⍳9\n{body}\n:EndFor\nr,←q\n∇"
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for a, p in (2, [3, 1, 2]), (0, [0, -5, 2]), (2**41, [2**29] * 3), (1, [2**40]), (0.5, [1, 2]):
        assert same(outcome(quick, a, p), outcome(plain, a, p)), (source, a, p)


def test_steps_on_short_lists_make_no_arrays(monkeypatch, soon_hot):
    function = module("f←{⍵=0:0 ⋄ (∧/0≠(1↓⍳⌊⍵*0.5)|⍵)+(+/(10⊥⍣¯1⊢⍵)*2)+∇ ⍵-1}")["f"]
    squares = sum(int(digit) ** 2 for n in range(101) for digit in str(n))
    assert function(100) == 26 + squares
    monkeypatch.setattr(np, "array", None)
    monkeypatch.setattr(np, "arange", None)
    assert function(100) == 26 + squares


COUNTING = "∇r←f n;i\nr←0\n:For i :In ⍳n\nr+←3|i×n\n:EndFor\n∇"


def test_a_hot_loop_stops_calling_the_runtime(monkeypatch):
    function = module(COUNTING)["f"]
    assert function(1000) == 1000
    monkeypatch.setattr(apl, "residue", None)
    assert function(2000) == 2001


def test_a_function_that_was_edited_to_act_runs_once():
    python = apl2py.transpile(COUNTING).replace("    r = 0\n", "    r = 0\n    calls.append(n)\n")
    apl.specialising.TEXTS.append(python)
    exec(python, names := {"calls": []})
    assert (names["f"](1000), names["f"](n=3), names["calls"]) == (1000, 0, [1000, 3])


@pytest.mark.parametrize(
    "body",
    ["({1+3×⍵}⍣⍵)1", "{1000003|⍺+31×⍵}/⍳⍵", "{⍺×⍵}/1+3|⍳⍵", "+/{⍬{⍵<1:≢⍺ ⋄ (⍺,⍵)∇ ⍵÷2}⍵}¨⍳⍵"]
    + [
        "({⍵[2],+/⍵}⍣⍵)0 1",
        "({a b←⍵ ⋄ b(a÷2)}⍣⍵)1 2",
        "({(⊃⍵),⌊/⍵+1}⍣⍵)0 1",
        "{⍵,⍵÷2}¨⍳⍵",
        "{⍺,+/⍵}/⍳⍵",
        "{⍺←⍬ ⋄ ⍵=0:⍺ ⋄ (⍺,⍵÷1+⍵<99)∇ ⍵-1}¨⍵↑⍵",
        "{⍺←0 ⋄ ⍵<2:⍺ ⋄ 0=7|⍵:∇ ⍵-1 ⋄ (⍺+⍵)∇ ⍵-1}¨50|⍳⍵",
        "{⍺←,0 ⋄ ⍵>99:⍺ ⋄ (⍺,⍵)∇ ⍵+≢⍺}¨⍳⍵",
        "{⍺←1 ⋄ ⍵<2:⍺ ⋄ (∇ ⍵÷3)+0.5 ∇ ⍵÷3}¨⍳⍵",
        "d←{⍵≤1:⍺⍺ ⍵ ⋄ (∇⌊⍵÷2)+⍺⍺ ⍵} ⋄ +/{k←⍵ ⋄ {k|⍵×3}d ⍵}¨⍳⍵",
        "d←{⍵≤1:⍺⍺ ⍵ ⋄ (∇⌊⍵÷2)+2 ⍺⍺ ⍵} ⋄ +/{-d{⍵×3}d ⍵}¨⍳⍵",
        "{⍵+÷⍵}⍣{⍺>99}⍵÷⍵",
        "t←⍵⍴'abc' ⋄ {⍵<2:0 ⋄ (t[⍵]='a')+∇⌊⍵÷2}¨⍳⍵",
        "2{⍵>700:⍵,⍺ ⋄ ⍵+1}⍣{2=≢⍺}⍵-⍵",
        "+/{⍵{0.5×⍵+⍺÷⍵}⍣=1}¨⍳⍵",
        "R←⍬ ⋄ n←⍵ ⋄ ({R,←⍵ ⋄ ⍵+1}⍣{(⍺>2×n)∨n≤≢R}0),≢R",
        "N←0 ⋄ r←{⍵×1.1}⍣{N+←1 ⋄ ⍺>1E40}1 ⋄ N r",
    ],
)
def test_an_operand_that_is_called_many_times(body, monkeypatch):
    function = module(f"f←{{{body}}}")["f"]
    found = function(600)
    monkeypatch.setattr(apl.specialising, "_MANY", 10**9)
    assert same(found, function(600))


def test_the_range_of_tolerantly_equal_floats():
    rng = np.random.default_rng(0)
    for number in [
        0.0,
        1.0,
        -2.0,
        5e-324,
        *(rng.normal(size=300) * 10.0 ** rng.integers(-15, 15, 300)),
    ]:
        low, high = equal_range(float(number), 1e-14)
        edges = np.nextafter(low, -np.inf), low, high, np.nextafter(high, np.inf)
        assert [apl.equal(float(each), float(number)) for each in edges] == [0, 1, 1, 0]


def test_a_callee_can_be_replaced():
    names = module("g←{⍵+1}\n∇r←f n;i\nr←0\n:For i :In ⍳n\nr+←g i\n:EndFor\n∇")
    assert names["f"](500) == 125750
    names["g"] = lambda y: 1
    assert names["f"](500) == 500


def test_an_error_in_a_hot_loop_is_apls():
    function = module("∇r←f v;i\nr←0\n:For i :In ⍳300\nr+←v[300-i]\n:EndFor\n∇")["f"]
    with pytest.raises(apl.APLIndexError):
        function(np.arange(300))


def test_recursion_that_overflows_or_goes_deep():
    names = module("fact←{⍵≤1:1 ⋄ ⍵×∇ ⍵-1}\ndown←{⍵=0:0 ⋄ 1+∇ ⍵-1}\never←{1+∇ ⍵}")
    assert (
        names["fact"](100) == pytest.approx(9.332621544e157)
        and names["fact"](20) == 2432902008176640000
    )
    assert names["down"](100_000) == 100_000
    with pytest.raises(apl.WorkspaceFull):
        names["ever"](1)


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


def test_a_loop_gathers_what_it_appends():
    source = "∇r←f n;i\nr←''\n:For i :In ⍳n\nr,←⍕i\n:EndFor\n∇"
    assert "new_items.append(" in apl2py.transpile(source)
    check(source + "\nf 11 ⋄ ⍴f 1 ⋄ ''≡f 0", "1234567891011\n1\n1")
    check("∇r←f n;i\nr←0 2⍴0\n:For i :In ⍳n\nr⍪←i 0\nr⍪←9\n:EndFor\n∇\n,f 2", "1 0 9 9 2 0 9 9")


def test_a_loop_that_acts_does_so_once_and_stops_calling_the_runtime(capsys, monkeypatch):
    names = module("∇f n\nT←0\n:For i :In ⍳n\nT+←3|i×n\n:If i=300 ⋄ ⎕←T ⋄ :EndIf\n:EndFor\n∇")
    names["f"](1000)
    assert (names["T"], names["i"], capsys.readouterr().out) == (1000, 1000, "300\n")
    monkeypatch.setattr(apl, "residue", None)
    names["f"](2000)
    assert names["T"] == 2001


def test_an_error_in_a_loop_that_acts_is_trapped_with_its_work_kept():
    source = "∇r←f n;i\nT←0\n:Trap 11\n:For i :In ⍳n\nT+←1+0×÷500-i\n:EndFor\n:EndTrap\nr←T\n∇"
    assert "@apl.specialised" in apl2py.transpile(source)
    assert module(source)["f"](900) == 499


def test_recursion_with_several_arguments_in_a_vector():
    tak = module("f←{x y z←⍵ ⋄ y≥x:z ⋄ ∇(∇(x-1)y z)(∇(y-1)z x)(∇(z-1)x y)}")["f"]
    assert (tak([18, 12, 6]), tak([9.5, 6, 3])) == (7, 4)
    pair = module("f←{n a←⍵ ⋄ n=0:⍵ ⋄ ∇(n-1)(a+n)}")["f"]([500, 0])
    assert isinstance(pair, np.ndarray) and pair.tolist() == [0, 125250]


def test_tail_calls_between_functions_are_quick_and_can_go_on_for_ever():
    even = module("ev←{⍵=0:1 ⋄ od ⍵-1}\nod←{⍵=0:0 ⋄ ev ⍵-1}")["ev"]
    assert [even(n) for n in (200, 201, 250_001, 300)] == [1, 0, 0, 1]


def test_a_queue_that_an_inner_loop_adds_to():
    source = """∇r←a f n;q;x;y\nq←,a ⋄ r←0\n:While 0<≢q\nx←⊃q ⋄ q←1↓q ⋄ r+←x
        :For y :In (2×x),3×x\n:If y<n ⋄ q,←y ⋄ :EndIf\n:EndFor\n:EndWhile\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    assert [quick(a, 3000) for a in (1, 1.5, 2)] == [plain(a, 3000) for a in (1, 1.5, 2)]


@pytest.mark.parametrize("place", ["c[?6]", "c[1+6|die 0]", "((?6)⊃c)", "m[?2;?3]"])
def test_a_random_subscript_is_rolled_once(place):
    source = f"""die←{{⍵+?6}}\n∇r←f n;i;c;m\nc←6⍴0 ⋄ m←2 3⍴0
        :For i :In ⍳n\n{place}+←1\n:EndFor\nr←c+,m\n∇"""
    function = module(source)["f"]
    assert [function(3000).sum() for _ in range(3)] == [3000] * 3


def test_a_loop_over_globals_leaves_them_as_apl_would(monkeypatch):
    names = module("∇f n\nT←0 ⋄ V←⍬\n:For i :In ⍳n\nT+←3|i×n ⋄ V,←÷900-i\n:EndFor\n∇")
    with pytest.raises(apl.DomainError):
        names["f"](1000)
    assert (names["T"], names["i"], len(names["V"])) == (900, 900, 899)
    monkeypatch.setattr(apl, "residue", None)
    names["f"](500)
    assert (names["T"], names["i"], len(names["V"])) == (501, 500, 500)


def test_an_abandoned_run_takes_back_what_it_assigned():
    source = """X←1 ⋄ SEEN←500⍴0\n∇step i\nX×←2 ⋄ SEEN[i]+←1\n∇
        ∇f n;i\n:For i :In ⍳n\nstep 1+500|i\n:EndFor\n∇"""
    (names := module(source))["f"](500)
    assert names["X"] == 2.0**500 and names["SEEN"].tolist() == [1] * 500


def test_recursion_that_fills_its_enclosing_functions_table():
    body = "⍵≤2:1 ⋄ 0≠m[⍵]:m[⍵] ⋄ c+←1 ⋄ m[⍵]←(∇ ⍵-1)+∇ ⍵-2 ⋄ m[⍵]"
    function = module(f"f←{{m←⍵⍴0 ⋄ c←0 ⋄ g←{{{body}}} ⋄ c,g ⍵}}")["f"]
    assert function(90).tolist() == [88, 2880067194370816120]
    assert function(100).tolist() == [98, pytest.approx(3.54224848179e20)]


def test_short_loops_on_a_large_global_do_not_go_on_copying_it():
    step = module("X←1E6⍴0\n∇f n;i\n:For i :In ⍳3\nX[n+i]+←2×i\n:EndFor\n∇")["f"]
    for at in range(200):
        step(at)
    tracemalloc.start()
    step(3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5


@pytest.mark.parametrize("line", ["n.X[⍵]←0", "n.X[⍵]+←1", "n.X,←⍵"])
def test_a_change_to_a_large_member_does_not_copy_it(line):
    names = module(f"n←⎕NS⍬ ⋄ n.X←Y←⍳1E6\nf←{{{line} ⋄ 0}}")
    names["f"](1), names["f"](2)
    tracemalloc.start()
    names["f"](3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**5 and names["Y"][:3].tolist() == [1, 2, 3]


def test_an_operators_loop_with_one_operand_after_another(capsys):
    source = """∇r←(g sum)n;i\nr←0\n:For i :In ⍳n\nr+←g i×2\n:EndFor\n∇\nN←0
        f←{k←⍵ ⋄ ({⍵×k}sum 500),({N+←1 ⋄ ⍵÷4}sum 500),(-sum 500),{⍵=900:⊃⎕←0 ⋄ 1}sum 500}"""
    names = module(source)
    for k in 1, 0.5, 2**50:
        assert names["f"](k).tolist() == pytest.approx([250500 * k, 62625, -250500, 499])
    assert (names["N"], capsys.readouterr().out) == (1500, "0\n" * 3)


@pytest.mark.parametrize("is_at_front", [True, False])
def test_a_vector_that_each_step_extends_is_not_copied_each_time(is_at_front, monkeypatch):
    step = "(1+⊃⍵),⍵" if is_at_front else "⍵,1+⊃⌽⍵"
    names = module(f"fold←{{⊃{{{step}}}/⍵⍴1}}\npower←{{{{{step}}}⍣(⍵-1),1}}")
    made, real = [], np.empty
    monkeypatch.setattr(np, "empty", lambda *given: made.append(1) or real(*given))
    for name in "fold", "power":
        found = names[name](5000)
        assert found.base is None
        assert found.tolist() == list(range(1, 5001))[:: -1 if is_at_front else 1]
    assert len(made) < 1000


def test_a_step_that_extends_its_argument_twice():
    check("⊃⌽{a←⍵,1 ⋄ b←⍵,2 ⋄ ⍵,(⊃⌽a)+(⊃⌽b)+⊃⌽⍵}⍣600,0", "1800")
    check("K←⍬ ⋄ r←{K,←⊂⍵ ⋄ (≢⍵),⍵}⍣600,0 ⋄ r[2]←0 ⋄ ⊃600⊃K", "599")


def test_a_walk_over_a_tree():
    total = module("f←{0=≡⍵:⍵ ⋄ +/∇¨⍵}")["f"]
    for leaf in 1, 0.5, 2**61:
        tree = leaf
        for _ in range(8):
            tree = apl.vector(tree, 0, tree)
        assert total(tree) == 256 * leaf


def apl2_expression(rng, depth=2):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([*"AABI", "V[1+3|I]", "(↑V)", "(2⌷V)", "(⍴V)", *rng.sample(NUMBERS, 2)])
    inner = apl2_expression(rng, depth - 1)
    if rng.random() < 0.3:
        return f"({rng.choice('- | ⌊ ⌈ ⌊0.5× ⌊1E¯14-⍨ ⌈1E¯12+ 1○ ↑1↓I, +/V⍳'.split())} {inner})"
    return f"({apl2_expression(rng, depth - 1)}{rng.choice('++--××÷||⌈⌊<≤=≥>≠∧∨')}{inner})"


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_random_loops_in_apl2(seed, soon_hot):
    rng = random.Random(seed)
    forms = ["A←{}", "B←1000|{}", "V[2]←{}", "R←R,{}", "→(A<{})/L", "R←R,A=A+I", "V←(2↓V),2↑V"]
    body = "\n".join(rng.choice(forms).format(apl2_expression(rng)) for _ in range(3))
    source = f"∇R←A F V;B;I\nB←1 ⋄ I←0 ⋄ R←⍳0\nL:→(24<I←I+1)/E\n{body}\n→L\nE:R←R,A,B,V\n∇"
    python = apl2py.transpile(source, dialect="apl2")
    assert "@apl.specialised" in python
    exec(python, quick := {"__name__": "quick"})
    exec(python.replace("@apl.specialised", ""), plain := {"__name__": "plain"})
    for a in rng.sample([0, 1, 5, -3, 2.5, 1 + 4e-14, 2**42 - 9, 2**44, 1e300], 4):
        v = np.array(rng.choice([[3, 1, 4, 1], [0.5, 2.0, -1.0, 8.0], [2**44, 1, 2**44 + 1, 0]]))
        found, expected = (outcome(each["F"], a, v) for each in (quick, plain))
        assert same(found, expected), (source, a, v, found, expected)


def test_a_hot_loop_in_apl2_stops_calling_the_runtime(monkeypatch):
    source = "∇R←F N\nR←0\nL:R←R+3|N×N\n→(0<N←N-1)/L\n∇"
    exec(apl2py.transpile(source, dialect="apl2"), names := {"__name__": "quick"})
    assert names["F"](999) == 666
    monkeypatch.setattr(apl.apl2, "less", None)
    assert names["F"](3000) == 2000


def test_recursion_inside_an_operand():
    catalan = module("f←{⍵≤1:⍺ ⋄ a n←⍺ ⍵ ⋄ +/{(a f ⍵-1)×a f n-⍵}¨⍳⍵}")["f"]
    assert (catalan(1, 9), catalan(1, 8)) == (4862, 1430)
    plain = module("f←{⍵≤1:⍺ ⋄ a n←⍺ ⍵ ⋄ r←{(a f ⍵-1)×a f n-⍵}¨⍳⍵ ⋄ ⊃⌽+\\r}")["f"]
    assert catalan(0.5, 8) == pytest.approx(plain(0.5, 8))


def row(rng, depth=2):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["p", "p", "q", "q", "1 0", "0.5 2", "(a,i)", "(i 2)", "w"])
    inner = row(rng, depth - 1)
    single = rng.choice(["a", "i", "2", "0", "(a÷4)", f"(+/{row(rng, 0)})", "p[2]", "(⊃⌽q)"])
    symbol = rng.choice("++--×÷|⌈⌊<=∧")
    forms = [f"{left}{symbol}{inner}" for left in (single, row(rng, depth - 1))]
    forms += [f"{rng.choice(['⌽', '-', '|', '⌊', '1⌽', '¯3⌽', 'turn ', '99|'])}{inner}"]
    forms += [rng.choice([f"1↓{inner},{single}", f"¯2↑{single},{inner}", f"2↑1↓{inner}"])]
    return f"({rng.choice(forms)})"


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_random_loops_on_short_vectors(seed, soon_hot):
    rng = random.Random(seed)
    forms = ["p←99⌊{}", "q←¯9⌈{}", "p+←{}", "a←⌈/{}", "a+←0∊{}", "a+←p≡{}", "r,←{}", "a b←{}"]
    forms += ["p q←q {}", ":If i=9 ⋄ q←i,{} ⋄ :EndIf", "a←(≢p)+⊃{}", "r,←(1+2|i)⊃{}"]
    forms += ["p+←(3 2⍴⍳6)[1+3|i;]", "q×←(1+2|i)⊃{} a", "a←+/last¨(p+1){}", "p←p-(2 3⍴a)[1;]"]
    body = "\n".join(rng.choice(forms).format(row(rng)) for _ in range(3))
    source = f"""turn←{{⍵[1]>⍵[2]:⍵-1 0 ⋄ ⌽⍵}}\nlast←{{⊃⌽⍵-1}}
        ∇z←w f p;a;b;i;q;r\na←1 ⋄ q←2 3 ⋄ r←⍬
        :For i :In ⍳12\n{body}\n:EndFor\nz←a,r,p,q\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for _ in range(4):
        given = rng.choices([[3, 1], [0, 1], [0.5, -2.0], [2**50, 1], [True, False], 2], k=2)
        assert same(outcome(quick, *given), outcome(plain, *given)), (source, given)


def test_a_short_vector_is_taken_item_by_item(monkeypatch):
    names = module("paths←{0∊⍵:1 ⋄ (∇ ⍵-1 0)+∇ ⍵-0 1}\nfib←{⍺←0 1 ⋄ ⍵=0:⊃⍺ ⋄ (1000|1↓⍺,+/⍺)∇ ⍵-1}")
    assert (names["paths"]([6, 6]), names["fib"](300)) == (924, 600)
    monkeypatch.setattr(apl.scalar.arithmetic, "dyadic", None)
    monkeypatch.setattr(apl.scalar.rounding, "dyadic", None)
    assert (names["paths"]([7, 5]), names["fib"](301)) == (792, 801)


@pytest.mark.parametrize("piece", ["⍵", "⍵÷2", "⍵ 1", "⊂⍵ 1", "⍕⍵", "(2|⍵)/⍵", "÷650-⍵", "2 2⍴⍵"])
@pytest.mark.parametrize("start", ["⍬", "''", "2 1⍴0"])
def test_an_outer_name_that_is_only_appended_to(piece, start, monkeypatch):
    source = f"R←{start}\nf←{{+/{{R,←{piece} ⋄ 1}}¨⍳⍵}}"
    quick, plain = module(source), module(source, plainly=True)
    found = outcome(quick["f"], 700)
    monkeypatch.setattr(apl.specialising, "_MANY", 10**9)
    assert same(found, outcome(plain["f"], 700)) and same(quick["R"], plain["R"])


def test_recursion_that_appends_to_a_global():
    names = module("M←⍬\nh←{⍺=0:0 ⋄ a b c←⍵ ⋄ _←(⍺-1)∇ a c b ⋄ M,←⊂a c ⋄ (⍺-1)∇ b a c}")
    names["h"](9, [1, 2, 3]), names["h"](1, [7, 8, 9])
    assert len(names["M"]) == 512 and names["M"][[255, 511]].sum().tolist() == [8, 12]


@pytest.mark.parametrize("start", ["⍵⍴0", "⍵⍴0.5", "⍵⍴0=0 1", "⍵⍴'a'", "1↓⍳⍵+1", "(⍵-1)⍴0"])
def test_an_operand_that_sets_items_of_an_outer_vector(start, monkeypatch):
    body = f"k←r←{start} ⋄ _←{{⍵=300:k⊢←r ⋄ r[⍵]←⍵×⍵}}¨⍳⍵ ⋄ _←{{r[⍵]←0.5}}¨600⍴2 ⋄ k r"
    function = module(f"f←{{{body}}}")["f"]
    found = outcome(function, 700)
    monkeypatch.setattr(apl.specialising, "_MANY", 10**9)
    assert same(found, outcome(function, 700))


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


@pytest.mark.parametrize("start", ["3⍴⊂⍬", "⍳3", "'ab' 'c' ''", "2⍴⊂⍬", "⊂⍬"])
@pytest.mark.parametrize("key", ["1+3|i", "(2+2×3|i)÷2", ",2"])
def test_items_that_a_loop_appends_to(start, key):
    for piece in "i", "i 0.5", "⊂⍕i", "'x'", "≢2⊃r":
        source = f"∇r←f n;i\nr←{start}\n:For i :In ⍳n\n(({key})⊃r),←{piece}\n:EndFor\n∇"
        quick, plain = module(source)["f"], module(source, plainly=True)["f"]
        assert same(outcome(quick, 90), outcome(plain, 90)), source


@pytest.mark.parametrize(
    ("ending", "is_narrow"),
    [("+/s", True), ("⍸s", True), ("s/⍳n", True), ("s", False), ("s[⍳3]", False)],
)
def test_a_sieve_is_boolean_unless_the_result_would_show_it(ending, is_narrow):
    source = f"""∇r←f n;i;s\ns←0,(n-1)⍴1\n:For i :In 1↓⍳⌊n*0.5
        :If s[i] ⋄ s[i×1↓⍳⌊n÷i]←0 ⋄ :EndIf\n:EndFor\nr←{ending}\n∇"""
    assert ("True" in apl2py.transpile(source)) == is_narrow
    flags = np.array([n > 1 and all(n % k for k in range(2, n)) for n in range(1, 101)], int)
    found = module(source)["f"](100)
    assert same(found, module(f"f←{{s←⍵ ⋄ n←≢s ⋄ {ending}}}")["f"](flags))
    assert np.asarray(found).dtype == np.int64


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


@pytest.mark.parametrize(
    "items", ["⍳3", "⍳600", "⍳0", "⍳2 2", "⍳¯1", "'ab' 'c'", "0⍴⊂1 2", "5", "2 2⍴⍳4"]
)
@pytest.mark.parametrize("step", ["r,←⍵ ⋄ 0", "r,←⊂⍵ ⋄ ⍵≢2:1", "r,←⎕IO", "r,←⍺,⍵", "r,←⍵ ⋄ ⍵ 1"])
def test_each_for_its_effects_alone(items, step):
    source = f"f←{{⎕IO←⍵ ⋄ r←⍬ ⋄ 0::⎕EN,r ⋄ _←{{{step}}}¨{items} ⋄ ENDING}}"
    quick, kept = source.replace("ENDING", "r"), source.replace("ENDING", "r⊣_")
    assert "apl.for_each" in apl2py.transpile(quick) and "apl.each" in apl2py.transpile(kept)
    assert same(module(quick)["f"](0), module(kept)["f"](0))

"""Random loops, specialised, against the plain calls that they stand for."""

import random

import numpy as np
import pytest
from looping import PROGRAMS, module
from test_fast_paths import outcome, same
from thresholds import fast_paths

import apl2py

NUMBERS = "0 1 2 3 7 ¯1 0.5 1.5 1000 16807 1E10 2147483647".split()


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
            rng.choice(["+/m[1+2|i;2-0 1]", "⌈/m[2 1;1+2|i]", "+/,m[1 2;2 1]", "⊃+/m[w;1 2]"]),
            rng.choice([f"1 2 1+.×a {other} {inner}", "v[1 2]+.×a b", f"⌈/a {inner}*2"]),
            rng.choice(["+/,m[(2|i)+1 1;2 1]", f"+/a b÷1++/{other} 1*2", "1 2+.×a b 1"]),
            rng.choice([f"⊃{{⍺+⍵×{other}}}/v", "≢⊃{⍺,⍵}/v", "{⍺÷⍵}/v", "≡{⍺⌈⍵ a}/v", "{⍺-⍵}/r"]),
            rng.choice(["⊃+/m[;1 2]", "p m[2;2 1]", "+/m[i;1 2]"]),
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
        + ["m[⊂2,1+2|i]←a", "a+←m[⊂(1+2|i)2]", "j←1+2|i 1 ⋄ m[⊂j]+←1 ⋄ b←m[⊂⌽j]", "m[⊂i 1]←b"]
        + [f"v,←i,{value},2", "v,←a i ⋄ a b←¯2↑v ⋄ v←¯2↓v", "r←¯3↓r ⋄ r,←i i", "r∪←3|i", "s←¯2↓s"]
        + ["a+←+/2↑(2|i)↓v", "a+←+/¯3↑i↓r", "w←1↑1↓s", "a+←+/1 2○i b", "w←i×(2 1)⊃(1 0)(0 2)"]
        + ["a+←2⊥0=5 3|i", "b←10⊥i a", "a+←+/∪i,b÷2", "r←1↓r ⋄ a+←⊃r", "s←1↓s ⋄ c←⊃⌽s"]
        + ["a+←two i b 3", "a+←two v", "r,←two ⌽i a", "a+←two,i", ":If 0=⍴r ⋄ r,←i ⋄ :EndIf"]
        + [":If i>20 ⋄ z←r ⋄ :Return ⋄ :EndIf", "m[1+2|i;]←2↑v", "m[2;]←0.5×m[1;]"]
        + [f"v←v,{value}+¯1↑v", "v[2]←2×1↑v", "r,←1+¯1↑r", "v,←⍴v", "w←1+¯1↑v", "v[1 2]←1↑v"]
        + [f"a←×/i {value}", "b←×/v[1 2]", ":If a>1↑v ⋄ b+←1 ⋄ :EndIf", "v[⍳2]←¯1↑v", "(2⊃w)←1↑v"]
        + [
            "s[1]←⎕UCS 65+i",
            "s[1 2]←'pq'",
            "s[⌽⍳≢s]←c",
            "s[1+2|i 3]←2↑⍕100×i",
            "w←s[2 1 2]",
            "s[i]←c",
        ]
        + ["s[⍳2]←1 2", "s[1+2|i]←⊃⍕i ⋄ w←s[(3|i)⍴1]", "s[1]←,c", "c←⎕UCS i-3", "s[⍳2]←,c"]
        + ["b←2147483648|12345+⌊b×1103515245", "b←1048576|i×4611686018427387", "b←7|1-i×2*50"]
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
    before, after = (statement(rng, 0) if seed % 2 else "" for _ in range(2))
    source = f"""G←{rng.choice(NUMBERS)} ⋄ N←0 ⋄ U←1 2\nh←{{⍵>3:⍵-1 ⋄ ⍵×2}}\n∇r←k y\n{k}\n∇
        p←{{x y←⍵ ⋄ x>y:(⊃⍵)-⍵[2] ⋄ +/⍵}}\nq←{{⊃⌽2×⍵}}\ntwo←{{⌈/2↑⍵}}\ntwice←{{⍺⍺ ⍺⍺ ⍵}}
        TABLE←{rng.choice(["1 2 3", "0.5 2", "1=1 0 1", "1(2 3)4"])}\nat←{{⊃TABLE[1+3|⍵]}}
        ∇z←a f v{own}\nn←24 ⋄ b←1 ⋄ c←'a' ⋄ r←⍬ ⋄ s←'ab' ⋄ w←v ⋄ t←m←2 2⍴0 ⋄ {"N←2" * ("N" in own)}
        i←2\n{before}\n:For i :In {indices}\n{acting}\n{body}\n:EndFor\n{after}
        z←a b r s t v w m N\n∇\n∇z←a g v;y\n:For y :In ⍳2 ⋄ z←a f v ⋄ :EndFor\n∇"""
    names, plain_names = module(source), module(source, plainly=True)
    quick, plain = (each["g" if seed % 2 else "f"] for each in (names, plain_names))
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


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_random_stacks_and_queues_of_pairs(seed, soon_hot):
    rng = random.Random(seed)
    forms = ["s,←⊂i a", "s,←(i 1)(a 2)", "s,←⊂p", "s←1↓s", "s←¯1↓s", "a b←⊃s", "a b←⊃⌽s", "r,←≢s"]
    forms += [":If 2|i ⋄ s,←⊂b,i ⋄ :EndIf", "p←9|1+⊃⌽s", "p←⊃s ⋄ p←9|p+1 0", "r,←⊂⊃s"]
    rarer = ["s,←i", "s,←⊂'ab'", "r,←⊂s", "r,←⊂1⊃s", "s←2↓s", "s←,⊂1 2 3", "s[1]←⊂i i", "s←(⊂p),s"]
    rarer += [":For e :In s ⋄ r,←⊂e ⋄ :EndFor", "s,←⊂0.5 i", "r,←∨/s∊⊂p"]
    lines = [
        *rng.sample(forms, 3),
        rng.choice(["s←1↓s", "s←¯1↓s"]),
        rng.choice([*rarer, *[""] * 11]),
    ]
    body, ending = "\n".join(rng.sample(lines, 5)), rng.choice(
        ["", ":For i :In ⍳40 ⋄ s←1↓s ⋄ :End"]
    )
    source = f"""∇z←f s;a;b;e;i;p;r\nr←⍬ ⋄ a←b←1 ⋄ p←1 2
        :For i :In ⍳12\n{body}\n:EndFor\n{ending}\nz←a b p r s (⊃s)\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for s in [[1, 2]] * 20, [[1, 2]], ["ab", [3, 4]], [[1, 2], 5, 6]:
        assert same(outcome(quick, s), outcome(plain, s)), (source, s)


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_random_loops_that_build_a_row_at_each_turn(seed, soon_hot):
    rng = random.Random(seed)
    inner = ["c,←9|c[j]+p[1]", "c,←j÷2 ⋄ c[1]←j", "c←j,c", "c,←≢c ⋄ :If j=2 ⋄ :Leave ⋄ :EndIf"]
    after = ["p←c", "r,←+/c", "c,←i", "c[1]←7", "c←¯1↓c", ":If 2|i ⋄ c,←0 ⋄ :EndIf", "p[1]←i"]
    after += [":If 2|i ⋄ :For j :In ⍳2 ⋄ c,←j ⋄ :EndFor ⋄ :EndIf", ":If i=5 ⋄ :Continue ⋄ :EndIf"]
    source = f"""∇z←f p;c;i;j;r\nr←⍬\n:For i :In ⍳9\nc←,i
        :For j :In ⍳3 ⋄ {rng.choice(inner)} ⋄ :EndFor
        {" ⋄ ".join(rng.choices(after, k=4))}\n:EndFor\nz←p c r\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for p in [1, 2], [0.5]:
        assert same(outcome(quick, p), outcome(plain, p)), (source, p)


def real_step(rng, depth=2):
    if depth == 0:
        return rng.choice([*"ssst", "1", "2", "3", "0.5", "1000", "1048576"])
    x, y = real_step(rng, rng.randrange(depth)), real_step(rng, depth - 1)
    forms = [f"{x}{function}{y}" for function in "++--××=<≥⌈"]
    forms += [f"2|{y}", f"~2|{y}", f"7|{y}", f"{y}÷2", f"{y}÷3", f"(1+2|{y})⊃{x} t", f"{y}*2"]
    return f"({rng.choice(forms)})"


@pytest.mark.parametrize("seed", range(PROGRAMS // 3))
def test_numbers_that_change_type_keep_their_exact_values(seed, soon_hot):
    rng = random.Random(seed)
    source = f"""∇z←t f s;i\n:For i :In ⍳12\n:If 2|i ⋄ s←{real_step(rng, 3)}
        :ElseIf s=t ⋄ t←s÷2 ⋄ :Else ⋄ s t←t {real_step(rng)} ⋄ :EndIf\n:EndFor\nz←(,s)(,t)\n∇"""
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for given in [(6, 27), (8.0, 3), (-5, 2.5), (3, 2**41 + 1), (1 + 4e-15, 1), (2**61, 1e300)]:
        found, expected = outcome(quick, *given), outcome(plain, *given)
        assert same(found, expected), (source, given, found, expected)
        if isinstance(expected, np.ndarray):
            assert [each.item() for each in found] == [each.item() for each in expected], source

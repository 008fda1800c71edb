"""Specialised loops: what they spare, and what they must leave as APL would."""

import tracemalloc

import numpy as np
import pytest
from looping import module
from support import check
from test_fast_paths import outcome, same

import apl2py
import aplrt as apl
from aplrt.scalar.tolerance import equal_range


def test_a_progression_is_never_made(monkeypatch):
    source = """∇r←f n;i;s\ns←n⍴1 ⋄ r←0\n:For i :In 1↓⍳100
        s[i×1↓⍳⌊n÷i]←0 ⋄ r+←+/s[(i-1)+⍳3]\n:EndFor\n∇"""
    function, expected = module(source)["f"], module(source, plainly=True)["f"](500)
    assert function(500) == expected
    made, real = [], np.arange
    monkeypatch.setattr(np, "arange", lambda *given: made.append(given) or real(*given))
    assert function(500) == expected and not made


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
        "d←{⍵<10:⍵ ⋄ (10|⍵)+∇⌊⍵÷10} ⋄ ((d⍣≡)¨⍳⍵),(d⍣2)¨⍳⍵",
        "d←{2<≢⍵:⍵ ⋄ 9<⊃⍵:∇ ⍵÷7 ⋄ ⍵,1} ⋄ ((d⍣≡)¨⍳⍵),(d⍣1)¨⍳⍵",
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


@pytest.mark.parametrize(
    "items", ["⍳3", "⍳600", "⍳0", "⍳2 2", "⍳¯1", "'ab' 'c'", "0⍴⊂1 2", "5", "2 2⍴⍳4"]
)
@pytest.mark.parametrize("step", ["r,←⍵ ⋄ 0", "r,←⊂⍵ ⋄ ⍵≢2:1", "r,←⎕IO", "r,←⍺,⍵", "r,←⍵ ⋄ ⍵ 1"])
def test_each_for_its_effects_alone(items, step):
    source = f"f←{{⎕IO←⍵ ⋄ r←⍬ ⋄ 0::⎕EN,r ⋄ _←{{{step}}}¨{items} ⋄ ENDING}}"
    quick, kept = source.replace("ENDING", "r"), source.replace("ENDING", "r⊣_")
    assert "apl.for_each" in apl2py.transpile(quick) and "apl.each" in apl2py.transpile(kept)
    assert same(module(quick)["f"](0), module(kept)["f"](0))


def test_a_stack_of_pairs_makes_no_arrays_in_its_loop(monkeypatch, soon_hot):
    function = module("""∇c←f n;s;i;j\ns←,⊂n 0 ⋄ c←0
        :While 0<≢s\ni j←⊃⌽s ⋄ s←¯1↓s ⋄ c+←j
        :If i>0 ⋄ s,←((i-1)0)((i-1)1) ⋄ :EndIf\n:EndWhile\n∇""")["f"]
    assert function(4) == 15
    monkeypatch.setattr(apl, "append", None)
    monkeypatch.setattr("aplrt.arrays.growth._appended", None)
    assert function(6) == 63


@pytest.mark.parametrize(
    "loop",
    [
        ":Repeat\nr,←i ⋄ i+←1\n:Until i>n",
        "L:r,←i ⋄ i+←1\n→(i>n)/0\ni+←0\n→L",
        ":For i :In ⍳99\nr,←i\n:If i=n ⋄ :Return ⋄ :EndIf\n:EndFor",
    ],
)
def test_a_loop_that_builds_the_result_is_left_by_break(loop):
    source = f"∇r←f n;i\nr←⍬ ⋄ i←1\n{loop}\n∇"
    python = apl2py.transpile(source)
    assert python.count("return") == 1 and "new_items.append(i)" in python
    assert module(source)["f"](3).tolist() == [1, 2, 3]


@pytest.mark.parametrize("base", ["⍵", "⍵÷2", "⍵ 1", "⍵×2*55", "'a'"])
def test_a_sum_of_recursive_calls(base, soon_hot):
    source = f"f←{{⍵≤1:{base} ⋄ +/∇¨⍵-1 2}}"
    expected = outcome(module(source.replace("+/∇¨", "+/⊢∇¨"))["f"], 9)
    assert same(outcome(module(source)["f"], 9), expected)


@pytest.mark.parametrize("store", ["r[i]←⎕UCS 97", "r[i+0 1]←'a',⊃⍕i", "r[i+⍳2]←r[1 1]"])
def test_a_text_is_not_copied_for_each_store(store, monkeypatch):
    source = f"∇r←f n;i\nr←'a',(n+2)⍴'.'\n:For i :In ⍳n ⋄ {store} ⋄ :EndFor\n∇"
    function, expected = module(source)["f"], module(source, plainly=True)["f"](300)
    assert function(300) == expected
    monkeypatch.setattr(apl, "update", None)
    assert function(300) == expected

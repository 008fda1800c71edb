"""The Python that loops and recursion become under a signature."""

import numpy as np
import pytest
from support import load, typed

import aplrt as apl
from apl2py.sources import from_text
from apl2py.translation import translate
from apl2py.typed.signatures import Type


@pytest.mark.parametrize(
    "line, written",
    [
        (":For i :In ⍳3 ⋄ r[i,i+1]←r[(i+1),i]", "r_items[i - 1], r_items[i] = "),
        (":For i :In ⍳3 ⋄ r[r[i],4]←r[1],2", "np.array("),
        (":For i :In ⍳3 ⋄ r,←(⊃⌽r)+i⊃v", "r_items[-1]"),
        (":For i :In 1 3 ⋄ r[i]←i", "for i in [1, 3]:"),
        (":For i j :InEach v(⌽v) ⋄ r[i]⌈←j", "zip("),
        (":For i :In v ⋄ :Select i ⋄ :CaseList 1 3 ⋄ r[1]+←i ⋄ :EndSelect", "i in (1, 3)"),
    ],
)
def test_loops_over_items_stay_plain(line, written):
    source, v = f"∇r←f v;i;j\nr←v\n{line}\n:EndFor\n∇", np.array([2, 1, 4, 3])
    python, names = typed(source, f={"right": Type("int", 1)})
    assert written in python and "apl." not in python
    assert names["f"](v).tolist() == load(source)["f"](v).tolist()


@pytest.mark.parametrize(
    "loop, written",
    [
        ("j←1 ⋄ :While j≤n ⋄ r+←j ⋄ j+←1 ⋄ :EndWhile", "for j in range(1, n + 1):"),
        ("j←n ⋄ :While j>0 ⋄ r+←j ⋄ j←j-2 ⋄ :EndWhile", "for j in range(n, 0, -2):"),
        ("j←n ⋄ :While j≥1 ⋄ r+←j ⋄ j-←1 ⋄ :EndWhile", "for j in range(n, 0, -1):"),
        (":For i :In 1↓⍳3 ⋄ j←i ⋄ :While j<n ⋄ r+←j ⋄ j+←i ⋄ :EndWhile ⋄ :EndFor", "(i, n, i):"),
        ("j←1 ⋄ :While j≤n ⋄ r+←j ⋄ j+←1 ⋄ :EndWhile ⋄ r+←j", "while"),
        ("j←1 ⋄ :While j≤n ⋄ r+←j ⋄ n-←1 ⋄ j+←1 ⋄ :EndWhile", "while"),
        ("j←1 ⋄ :While j≤n ⋄ j+←1 ⋄ r+←j ⋄ j+←1 ⋄ :EndWhile", "while"),
        ("j←1 ⋄ :While j≤n-j ⋄ r+←j ⋄ j+←1 ⋄ :EndWhile", "while"),
        ("i←n-7 ⋄ j←1 ⋄ :While j≤n-7 ⋄ r+←j ⋄ j+←i ⋄ :EndWhile", "while"),
    ],
)
def test_a_while_that_only_counts_is_a_for(loop, written):
    source = f"∇r←f n;i;j\nr←0\n{loop}\n∇"
    python, names = typed(source, f={"right": Type("int")})
    assert written in python
    assert [names["f"](n) for n in (0, 7, 10)] == [load(source)["f"](n) for n in (0, 7, 10)]


@pytest.mark.parametrize("origin", [0, 1])
@pytest.mark.parametrize("source", "⌽⍳n 2↓⍳n ⌽2↓⍳n (n-5)↓⍳n ⌽(n-5)↓⍳n ¯1↓⍳n ⌽⍳⍴v".split())
def test_a_loop_over_some_indices_is_a_range(source, origin):
    source = f"""⎕IO←{origin}\n∇r←f n;i;v\nr←0 ⋄ v←n⍴3
        :For i :In {source}\nr←v[i]+2×r ⋄ v[i]←r\n:EndFor\nr+←v+.×⍳n\n∇"""
    python, names = typed(source, f={"right": Type("int")})
    assert python.count("arange") == 1
    assert [names["f"](n) for n in (1, 3, 8)] == [load(source)["f"](n) for n in (1, 3, 8)]


@pytest.mark.parametrize(
    ("start", "step", "is_guarded"),
    [("3", "d+←2", False), ("i×i", "d←d+i", False), ("3", "d-←1", True), ("n", "d+←1", True)],
)
def test_a_modulus_that_only_counts_up_is_not_tested(start, step, is_guarded):
    body = f":For i :In ⍳3\nd←{start}\n:For k :In ⍳5\nr+←d|k+9 ⋄ {step}\n:EndFor\n:EndFor"
    python, names = typed(source := f"∇r←f n;d;i;k\nr←0\n{body}\n∇", f={"right": Type("int")})
    assert ("if d else" in python) == is_guarded and names["f"](0) == load(source)["f"](0)


def test_a_loop_starts_from_pythons_own_number():
    source = "∇e←f v;x\ne←v[1]\n:For x :In v\ne←0.5×e+x\n:EndFor\n∇"
    found = typed(source, f={"right": Type("float", 1)})[1]["f"](np.array([1.0, 3]))
    assert found == 2 and type(found) is float


def test_a_branch_on_a_vectors_shape_is_a_plain_comparison():
    source = "∇r←f v;i\nr←i←0\nL:→((⍴v)<i←i+1)/0\nr←r+v[i]×i\n→L\n∇"
    python, names = typed(source, f={"right": Type("float", 1)})
    assert "len(v_items) < i" in python and names["f"](np.array([0.5, 2])) == 4.5


def test_a_test_of_two_shapes_is_plain_logic():
    source = "∇r←a f b;i\nr←0 ⋄ i←1\n:While (i≤⍴a)∧i≤(⍴b)-1\nr+←a[i]×b[i] ⋄ i+←1\n:EndWhile\n∇"
    python, names = typed(source, f=dict.fromkeys(("left", "right"), Type("int", 1)))
    assert "i < len(a_items) and i < len(b_items) - 1" in python
    assert names["f"](np.array([1, 2, 3]), np.array([4, 5, 6])) == 14


def test_recursion_over_a_few_values_makes_no_array():
    python, names = typed("f←{⍵≤1:⍵ ⋄ +/∇¨⍵-1 2}", f={"right": Type("int")})
    assert "f(omega - 1) + f(omega - 2)" in python and names["f"](10) == 55


def test_the_last_assignment_of_a_result_may_change_its_rank():
    source = "∇r←f m;i\nr←m\n:For i :In 1↓⍳≢m\nr[i]+←r[i-1]\n:EndFor\nr←⊃⌽r\n∇"
    python = translate(from_text(source), signatures={"f": {"right": Type("int", 1)}}).python
    exec(python, names := {})
    assert "apl." not in python and "-> int" in python and names["f"](np.arange(5)) == 10


def test_an_early_return_keeps_its_own_type():
    source = "∇R←f N\nR←N÷2\n→(N<2)/0\nR←N\n∇\n∇R←g N\nR←N\n→(N<2)/0\nR←(g N-1)+g N-2\n∇"
    signatures = dict.fromkeys("fg", {"right": Type("int")})
    python = translate(from_text(source), signatures=signatures).python
    assert "def f(N: int) -> float" in python and "def g(N: int) -> int" in python


def test_what_a_signature_leaves_to_the_runtime_is_specialised():
    source = "g←{⍵×2}\n∇r←f n;i\nr←0\n:For i :In ⍳n\nr+←g i\n:EndFor\n∇"
    signatures = {"f": {"right": Type("int")}}
    assert "@apl.specialised" in translate(from_text(source), signatures=signatures).python
    signatures["g"] = signatures["f"]
    assert "apl." not in translate(from_text(source), signatures=signatures).python


def test_printing_at_the_top_level_is_no_obstacle():
    python, names = typed("f←{⍵+1}\n⎕←f 1", f={"right": Type("int")})
    assert "omega: int" in python and names["f"](2) == 3


@pytest.mark.parametrize(
    ("source", "expected", "is_guarded"),
    [
        ("f←{⍵=0:⍺ ⋄ ⍵ ∇ ⍵|⍺}", 6, False),
        ("∇a←a f b\n:While b≠0\na b←b(b|a)\n:EndWhile\n∇", 6, False),
        ("∇a←a f b\n:If b>0\nb←b-18 ⋄ a←b|a\n:EndIf\n∇", 12, True),
        ("∇a←a f b;i\n:If b>0\n:For i :In ⍳2\na←b|a ⋄ b←0\n:EndFor\n:EndIf\n∇", 12, True),
    ],
)
def test_a_modulus_is_not_tested_for_zero_twice(source, expected, is_guarded):
    python, names = typed(source, f={"left": Type("int"), "right": Type("int")})
    assert (names["f"](12, 18), " else " in python) == (expected, is_guarded)


@pytest.mark.parametrize("origin", [0, 1])
def test_a_vector_that_is_counted_or_measured_is_a_list(origin):
    source = f"""⎕IO←{origin}\n∇r←f v;i;s\ns←0 ⋄ r←,0.5
        :For i :In ⍳⍴v ⋄ s+←v[i] ⋄ :EndFor\n:While 4>≢r ⋄ r,←s ⋄ :EndWhile\n∇"""
    python, names = typed(source, f={"right": Type("int", 1)})
    assert names["f"](np.array([1, 2, 4])).tolist() == [0.5, 7, 7, 7]
    assert "v_items[" in python and "r_items.append(" in python


def plain_and_right(source, *arguments, **types):
    python, names = typed(source, f=types)
    assert np.allclose(names["f"](*arguments), load(source)["f"](*arguments))
    assert "apl." not in python.replace("@apl.", "")
    return python


@pytest.mark.parametrize(
    ("step", "written"),
    [
        ("p+←0.5×p[2],-⊃p", "p_1, p_2 = "),
        ("p←1↓p,+/|p", "p_2, abs(p_1) + abs(p_2)"),
        ("p←⌽p ⋄ p[1]←i", "p[0] = i"),
        ("p←p,i", "p = np.concatenate("),
        ("p←p×p[1+2|i]", "p = p * "),
    ],
)
def test_a_short_vector_is_a_variable_for_each_item(step, written):
    source = f"∇p←f n;i\np←1 2\n:For i :In ⍳n\n{step}\n:EndFor\n∇"
    assert written in plain_and_right(source, 4, right=Type("int"))


def test_a_repeated_step_on_a_pair_makes_no_arrays():
    python = plain_and_right("f←{{⍵[2],+/⍵}⍣⍵⊢0 1}", 10, right=Type("int"))
    assert "item_1, item_2 = item_2, item_1 + item_2" in python


def test_an_argument_that_is_only_taken_apart_can_be_a_tuple():
    source = "f←{n k←⍵ ⋄ k∊0 n:1 ⋄ (∇(n-1)k)+∇(n-1)(k-1)}"
    assert "f((n - 1, k))" in plain_and_right(source, np.array([6, 3]), right=Type("int", 1))


@pytest.mark.parametrize(
    ("body", "written"),
    [
        ("g←{⍵=0:⍺ ⋄ (⍺+⍵÷2)∇ ⍵-1} ⋄ 0 g ⍵", "def g(alpha: float, omega: int) -> float:"),
        ("n←⍵ ⋄ +/{⍵<2:n ⋄ 1+∇⌊⍵÷2}¨⍳⍵", "def function(omega: int) -> int:"),
    ],
)
def test_an_inner_function_has_the_types_that_its_calls_give_it(body, written):
    assert written in plain_and_right(f"f←{{{body}}}", 9, right=Type("int"))


@pytest.mark.parametrize("use", ["(g ⍵)+g ⍵ 1", "(g ⍵)+g⍤0⊢⍳3", "(g ⍵)+g 'a'≡⍵", "(g ⍵)+2 g 3"])
def test_an_inner_function_that_is_used_in_other_ways_has_no_types(use):
    python, names = typed(source := f"f←{{g←{{0=⊃⍵:0 ⋄ +/⍵}} ⋄ {use}}}", f={"right": Type("int")})
    assert "def g(omega):" in python and np.array_equal(names["f"](4), load(source)["f"](4))


@pytest.mark.parametrize(
    "guards", ["2|⍵:1+∇ 1+3×⍵ ⋄ 1+∇ ⍵÷2", "0=2|⍵:1+∇ 2÷⍨⍵ ⋄ 1+∇ 1+3×⍵", "1=2|⍵:1+∇ ⍵+1 ⋄ 1+∇ ⍵÷2"]
)
def test_a_division_that_a_test_shows_to_be_exact_gives_an_integer(guards):
    assert "omega // 2" in plain_and_right(f"f←{{⍵=1:0 ⋄ {guards}}}", 27, right=Type("int"))


def test_a_list_stays_one_if_that_serves_the_rest_of_the_function():
    source = """∇r←f n;i;v\nv←n⍴1\n:For i :In 2+⍳n-2 ⋄ v[i]←v[i-1]+v[i-2] ⋄ :EndFor
        :For i :In ⍳n ⋄ v[i]×←i ⋄ :EndFor\nr←v[2]++/v\n∇"""
    python = plain_and_right(source, 9, right=Type("int"))
    assert python.count("tolist") == 1 and "np.array" not in python and "range(2, n)" in python


def test_a_loop_over_a_function_with_inner_recursion_is_specialised_as_a_whole():
    source = "f←{+/{⍵{⍵=0:⍺ ⋄ 1+⍺ ∇ ⍵-1}3}¨⍳⍵}"
    python, names = typed(source, f={"right": Type("int")})
    assert "@apl.specialised\ndef f(" in python and names["f"](100) == 5350


@pytest.mark.parametrize(
    "source",
    [
        "f←{⍺←1 ⋄ ⍵=0:⍺ ⋄ (⍺×⍵)∇ ⍵-1}",
        "f←{⍺←1 ⋄ ⍵=0:⍺ ⋄ ⍺×⍵×∇ ⍵-1}",
        "∇r←{a} f n\n:If 0=⎕NC'a' ⋄ a←1 ⋄ :EndIf\nr←a××/⍳n\n∇",
    ],
)
@pytest.mark.parametrize("sides", [["right"], ["left", "right"]])
def test_a_left_argument_with_a_default_can_be_left_out(source, sides):
    python, names = typed(f"{source}\ng←{{(f¨⍵),2 f¨⍵}}", f=dict.fromkeys(sides, Type("int")))
    assert ": int | None" in python and "-> int" in python
    assert (names["f"](4), names["f"](2, 4)) == (24, 48)
    assert names["g"](np.array([3, 4])).tolist() == [6, 24, 12, 48]


@pytest.mark.parametrize(
    ("body", "written"),
    [
        (":For j :In ⍳3 ⋄ v[j+0 1]←v[j+1 0] ⋄ :EndFor ⋄ r←v", "v_items[j - 1], v_items[j] = "),
        ("r←⍬ ⋄ :For j :In v ⋄ r←r,j,(2×j),0 ⋄ :EndFor", "extend((j, 2 * j, 0))"),
        ("m←2 2⍴v ⋄ r←0 ⋄ :For j :In ⍳≢m ⋄ a b←m[j;] ⋄ r+←a×b ⋄ :EndFor", "a, b = m_items[j]\n"),
    ],
)
def test_a_loop_makes_no_array_of_a_few_items(body, written):
    source = f"∇r←f v;a;b;j;m\n{body}\n∇"
    assert written in plain_and_right(source, np.array([2, 1, 4, 3]), right=Type("int", 1))


def test_a_local_that_holds_a_vectors_shape_is_its_length():
    source = "∇R←f X;I;N\nR←(N←⍴X)⍴0 ⋄ I←1\nL:→(I>N)/E\nR[I]←X[I]×I ⋄ I←I+1 ⋄ →L\nE:R←R,N\n∇"
    assert "N = len(X)" in plain_and_right(source, np.array([3, 1, 2]), right=Type("int", 1))


def test_a_name_that_an_andif_assigns_is_set_in_the_body_alone():
    source = "∇r←f v;p\nr←0\n:If 0<≢v\n:AndIf 1<p←⊃v\nr←p\n{}:EndIf\n∇"
    plain_and_right(source.format(""), np.array([3]), right=Type("int", 1))
    with pytest.raises(apl.APLValueError):
        load(source.format(":Else\nr←p\n"))["f"](np.zeros(0))


def test_a_number_that_the_items_of_a_short_vector_share_is_computed_once():
    source = "∇p←f n;i\np←3 4\n:For i :In ⍳n\np+←p÷(+/p*2)*0.5\n:EndFor\n∇"
    assert plain_and_right(source, 3, right=Type("int")).count("sqrt") == 1


def test_a_small_constant_table_is_a_list_in_each_loop_that_reads_it():
    loop = "∇s←{} v;x\ns←1\n:For x :In v ⋄ s←T[s;x] ⋄ :EndFor\n∇\n"
    source, vector = "T←2 2⍴2 1 1 2\n" + loop.format("f") + loop.format("g"), Type("int", 1)
    python, names = typed(source, f={"right": vector}, g={"right": vector})
    assert python.count("T.tolist()") == 2 and "= T[" not in python
    assert (names["f"](np.array([1, 2, 1])), names["g"](np.array([1]))) == (1, 2)


@pytest.mark.parametrize("source", ["f←{{⍵,2×⊃⌽⍵}⍣⍵⊢,1}", "f←{(,1){⍵=0:⍺ ⋄ (⍺,2×⊃⌽⍺)∇ ⍵-1}⍵}"])
def test_a_vector_that_each_step_extends_is_not_copied_each_time(source):
    python, names = typed(source, f={"right": Type("int")})
    assert "np.concatenate" not in python and names["f"](3).tolist() == [1, 2, 4, 8]


def test_an_inner_function_keeps_its_own_origin():
    source = "f←{v←⍵ ⋄ g←{⎕IO←0 ⋄ a←+/v[⍳2] ⋄ a,⍳1↑⍴v} ⋄ g 0}"
    found = typed(source, f={"right": Type("int", 1)})[1]["f"](np.array([1, 10, 100]))
    assert found.tolist() == [11, 0, 1, 2]


@pytest.mark.parametrize(
    ("body", "written"),
    [
        ("j←1 ⋄ :For a :In 1↓⍳≢v ⋄ :If v[a]>v[j] ⋄ j←a ⋄ :End ⋄ :End ⋄ r←j", "return j + 1"),
        (
            "a←1 ⋄ b←≢v ⋄ :While a<b ⋄ m←⌊(a+b)÷2 ⋄ :If v[m]<3 ⋄ a←m+1 ⋄ :Else ⋄ b←m ⋄ :End ⋄ :End"
            " ⋄ r←v[a]",
            "if v[m] < 3",
        ),
        ("r←0 ⋄ j←≢v ⋄ :Repeat ⋄ r+←v[j] ⋄ j-←2 ⋄ :Until j<1", "if j < 0"),
        ("r←0 ⋄ :For j :In ⌽¯1+2×⍳2 ⋄ r←v[j]+10×r ⋄ :End", "range(0, 3, 2)[::-1]"),
    ],
)
def test_an_index_counts_from_zero_where_that_saves_steps(body, written):
    source = f"∇r←f v;a;b;j;m\n{body}\n∇"
    assert written in plain_and_right(source, np.array([2, 1, 4, 3]), right=Type("int", 1))


@pytest.mark.parametrize(
    "step", ["r⌈←v[i]-i", "r←r⌈v[i]-i", "r←(v[i]-i)⌊r", "v[1]⌈←v[i]×2 ⋄ r←v[1]"]
)
def test_a_running_extreme_is_a_test(step):
    source = f"∇r←f v;i\nr←0\n:For i :In ⍳≢v ⋄ {step} ⋄ :EndFor\n∇"
    assert "if candidate " in plain_and_right(source, np.array([2, 1, 9, 3]), right=Type("int", 1))


def test_a_sieve_stores_booleans_in_slices():
    source = "∇r←f n;s;i\ns←0,29⍴1\n:For i :In 1↓⍳5 ⋄ s[i×(i-1)↓⍳⌊n÷i]←0 ⋄ :EndFor\nr←+/s\n∇"
    python, names = typed(source, f={"right": Type("int")})
    assert "i)] = False" in python and names["f"](30) == 10
    with pytest.raises(IndexError):
        names["f"](32)


def test_an_inner_function_reads_its_table_from_a_list():
    source = "f←{c←⍵ ⋄ 1{⍵=0:1 ⋄ (⍵<0)∨⍺>≢c:0 ⋄ (⍺ ∇ ⍵-c[⍺])+(⍺+1)∇ ⍵}9}"
    assert "c_items[" in plain_and_right(source, np.array([5, 2, 1]), right=Type("int", 1))


def test_a_table_that_changes_after_its_reader_is_defined_is_read_afresh():
    source = "f←{c←⍵ ⋄ g←{⍵=0:0 ⋄ c[⍵]+∇ ⍵-1} ⋄ c←c×2 ⋄ g 2}"
    assert typed(source, f={"right": Type("int", 1)})[1]["f"](np.array([5, 2])) == 14


def test_the_rows_of_a_table_are_lists_in_the_inner_loop():
    source = """∇r←f v;p;c;i;j\np←0,v\n:For i :In ⍳3\nc←,i
        :For j :In ⍳≢v ⋄ c,←p[j+1]+c[j] ⋄ :EndFor\np←c\n:EndFor\nr←p\n∇"""
    python = plain_and_right(source, np.array([5, 2, 1]), right=Type("int", 1))
    assert "c_items.append(p_items[j + 1] + c_items[j])" in python


def test_not_of_a_fraction_is_still_an_error():
    _, names = typed("f←{~⍵}", f={"right": Type("float")})
    assert names["f"](1.0) == 0
    with pytest.raises(apl.DomainError):
        names["f"](0.5)

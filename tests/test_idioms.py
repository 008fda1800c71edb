"""Each idiom is recognised, and gives what its primitives give."""

import functools

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from support import check, load

import apl2py
import aplrt as apl
from apl2py.emit import idiom_table, idioms

shapes = array_shapes(min_dims=0, max_dims=2, min_side=0, max_side=3)
simple = st.one_of(
    arrays(np.int64, shapes, elements=st.integers(0, 3)),
    arrays(np.float64, shapes, elements=st.sampled_from([-1.5, 0.5, 1, 1 + 1e-15, 2.5])),
    arrays("<U1", shapes, elements=st.sampled_from("ab  ")),
)
values = st.one_of(simple, st.lists(simple, max_size=3))


def apl_text(pattern):
    if isinstance(pattern, idiom_table.AnyArray):
        return {"X": "⍺", "Y": "⍵", "Z": "2 1"}[pattern.name]
    if not isinstance(pattern, tuple):
        return repr(pattern).replace("-", "¯")
    *left, function, right = pattern
    if function[0] == "[":
        return f"({apl_text(left[0])})[{apl_text(right)}{function[1:]}"
    return "".join(f"({apl_text(each)})" for each in left) + f"{function}({apl_text(right)})"


@functools.cache
def both_forms(source):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(idioms, "recognised", lambda *_: None)
        literal = load(source)["f"]
    return load(source)["f"], literal


def result(function, x, y):
    try:
        return apl.call(function, x, y)
    except apl.APLError as error:
        return error


@pytest.mark.parametrize("idiom", idiom_table.IDIOMS, ids=lambda each: apl_text(each.pattern))
def test_an_idiom_is_one_call(idiom):
    python = apl2py.transpile(f"f←{{{apl_text(idiom.pattern)}}}")
    assert f"return apl.{idiom.function.__name__}(" in python and python.count("apl.") == 1


@pytest.mark.parametrize("prelude", ["", "⎕IO←0 ⋄ ⎕CT←0 ⋄ ⎕ML←3\n"])
@pytest.mark.parametrize("phrase", [*(apl_text(i.pattern) for i in idiom_table.IDIOMS), "⍺,⍵,⍺"])
@settings(max_examples=20)
@given(values, values)
@example("", "")
@example(" ", " ")
@example(1, 0)
@example(["ab", "", "c"], ",")
def test_an_idiom_means_what_its_primitives_do(prelude, phrase, x, y):
    named, literal = (result(f, x, y) for f in both_forms(f"{prelude}f←{{{phrase}}}"))
    if isinstance(literal, apl.APLError) or isinstance(named, apl.APLError):
        assert type(named) is type(literal)
    else:
        assert apl.match(named, literal, tolerance=0)


@pytest.mark.parametrize(
    ("source", "call"),
    [
        ("f←{' '(≠⊆⊢)⍵}", 'apl.split_on(" ", omega)'),
        ("f←{+/(↓⍺)∊↓⍵}", "apl.sum(apl.rows_among(alpha, omega))"),
        ("f←{{⍵[⍋⍵]}⍵,1}", "apl.sort(joined)"),
        ("f←{⍺{(↓⍺)⍳↓⍵}⍵}", "apl.index_of_rows(alpha, omega)"),
        ("f←{(∨\\⍵≠' ')/⍵}", "apl.trim_left(omega)"),
        ("⎕ML←3\nf←{↑⌽⍵}", "apl.last(omega)"),
        ("⎕ML←3\nf←{(⍵≠',')⊂⍵}", 'apl.split_on(",", omega)'),
        ("f←{∨/¨'ab'∘⍷¨⍵}", 'apl.each_contains("ab", omega)'),
        ("f←{≢' '(≠⊆⊢)⍵}", 'apl.tally(apl.split_on(" ", omega))'),
        ("f←{≢¨⊆⍨⍵>1}", "apl.each_run(apl.tally, mask, mask)"),
        ("f←{0∊⍴⍵:0 ⋄ 1}", "if apl.is_empty(omega):"),
    ],
)
def test_other_spellings(source, call):
    assert call in apl2py.transpile(source)


def test_what_only_looks_like_an_idiom():
    check("a←3 1 2 ⋄ b←1 2 3 ⋄ b[⍋a] ⋄ a[⍋a←⌽a]", "2 3 1\n1 2 3")
    check("⎕ML←3 ⋄ ⊃⌽(1 2)(3 4)", "3 4\n1 2")
    check("x←1 ⋄ x,(x←2),x", "2 2 1")


def test_eulers_identity():
    check("1+*○0J1 ⋄ *○0J0.5 0J¯0.5 0", "0\n0J1 0J¯1 1")


def test_an_idiom_can_select_what_is_assigned():
    check("v←1 2 3 ⋄ (⊃⌽v)←9 ⋄ v ⋄ m←2 2⍴⍳4 ⋄ (⊢/m)←0 ⋄ m", "1 2 9\n1 0\n3 0")


@pytest.mark.parametrize("pattern", ["aa", "aba", "éa"])
@pytest.mark.parametrize("length", [2**18, 2**18 + 1, 2**19 + 2])
def test_counting_in_a_long_text(pattern, length):
    text = ("abaaéabab" * length)[:length]
    assert apl.count_found(pattern, text) == sum(text.startswith(pattern, n) for n in range(length))


def test_substituting_characters():
    check("t←'banana é' ⋄ ('AÉxy',t)[('aéan',t)⍳t] ⋄ ('AB',t)[('a',t)⍳t]", "bAyAyA É\nBAaAaAa")


def test_a_mask_with_an_end_joined_to_it_stays_boolean():
    assert "apl.catenate(True, " in apl2py.transpile("f←{+/¨(1,2≠/⍵)⊂⍵}")
    assert "apl.catenate(True, " in apl2py.transpile("f←{∊⌽¨(1,2≠/⍵)⊂⍵}")
    check("v←3 3 4 ⋄ +/¨(1,2≠/v)⊂v ⋄ ⍸0,(v>3),1 ⋄ (1,2 0)/v ⋄ (0,1)/5 6", "6 4\n4 5\n3 3 3\n6")


@pytest.mark.parametrize("vectors", ["↓⍺", "(⊣/⍺),¨⊢/⍺"])
@pytest.mark.parametrize(
    "use", ["⍵[V]", "m←⍵ ⋄ m[V]+←1 ⋄ m", "-@(V)⊢⍵", "7@(V)⊢⍵", "{⍺ ⍵}⌸V", "(V){⍺,+/⍵}⌸⊢/⍺", "⊢⌸V"]
)
def test_vectors_that_are_never_made_mean_the_same(vectors, use):
    function = load(f"f←{{{use.replace('V', vectors)}}}")["f"]
    literal = load(f"f←{{v←{vectors} ⋄ {use.replace('V', 'v')}}}")["f"]
    rng = np.random.default_rng(0)
    for shape in (3, 2), (20, 1), (20, 2), (300, 2), (300, 3), (2, 20, 2):
        places = rng.integers(1, 4, shape)
        for x in places, places + 1, places / 1, places + 2**62, places * 2**40:
            for y in np.arange(9).reshape(3, 3), np.ones((3, 3, 3)), ["abc", "def", "ghi"]:
                found, expected = result(function, x, y), result(literal, x, y)
                assert type(found) is type(expected)
                assert isinstance(found, apl.APLError) or apl.match(found, expected)


@pytest.mark.parametrize("sought", ["a", "ab", "", apl.CharVector("a"), 1])
def test_searching_each_of_many_texts(sought):
    named, literal = both_forms("f←{∨/¨(⊂⍺)⍷¨⍵}")
    for last in "xab", [1, 2]:
        strings = ["ab", "a", "", apl.CharVector("a"), "ba", last] * 9
        assert apl.match(named(sought, strings), literal(sought, strings))

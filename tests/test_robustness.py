"""Whatever it is given, the product answers or raises an APLError: nothing else, and no warning."""

import contextlib
import itertools
import random

import numpy as np
import pytest
from support import as_script, check, in_session

import apl2py
import aplrt as apl
from aplrt.glyphs import GLYPHS
from aplrt.values import NUMBER_TYPES, Atom, CharVector, is_simple_scalar

ODD_ARRAYS = [
    0,
    1,
    -3,
    2.5,
    1e308,
    2**62,
    1 + 2j,
    "a",
    "",
    "ab",
    CharVector("\0"),
    apl.NULL,
    apl.vector(),
    apl.vector(2),
    apl.vector(1, 0),
    apl.vector(2, -1, 0),
    apl.vector(1e-320, 1e300j),
    np.array([True, False]),
    np.array([-(2**63), 2**63 - 1]),
    apl.vector(1, "a"),
    apl.vector("ab", [1, 2]),
    apl.vector([1, 2], [2, 1]),
    apl.enclose([1, 2]),
    apl.enclose([]),
    apl.reshape(0, apl.enclose("ab")),
    apl.reshape([0, 2], 0),
    apl.reshape([2, 0], "a"),
    apl.reshape([1, 1], 1),
    apl.reshape([2, 2], [1, 2, 3, 4]),
    apl.reshape([2, 2], ["ab", 1, "c"]),
    apl.reshape([2, 1, 2], "abc"),
]
PAIRS = list(itertools.product(ODD_ARRAYS, repeat=2))
SYMBOLS = [symbol for symbol in GLYPHS if symbol != "⍎"]


def assert_normal(value):
    if not isinstance(value, np.ndarray):
        assert type(value) in (*NUMBER_TYPES, str) or isinstance(value, Atom | CharVector)
        assert type(value) is not CharVector or len(value) == 1
        assert type(value) is not int or abs(value) <= 2**63
    elif value.dtype.kind == "O":
        items = list(value.flat)
        for item in items:
            assert_normal(item)
        assert value.ndim or not is_simple_scalar(items[0])
        assert not items or not all(type(item) in NUMBER_TYPES for item in items)
        assert not items or not all(type(item) is str and len(item) == 1 for item in items)
    else:
        assert value.dtype in (bool, np.int64, np.float64, np.complex128, "<U1")
        assert value.ndim > (value.dtype.kind == "U")
        assert value.dtype.kind == "U" or np.isfinite(value).all()


def exercise(function, cases):
    for arguments in cases:
        with contextlib.suppress(apl.APLError):
            try:
                if (result := function(*arguments)) is not None:  # ⍕⍣¯1 executes, maybe nothing
                    assert_normal(result)
            except Exception as error:
                error.add_note(f"arguments: {arguments}")
                raise


@pytest.mark.parametrize("symbol", SYMBOLS)
def test_primitive_functions_on_odd_arrays(symbol):
    glyph, singles = GLYPHS[symbol], [(y,) for y in ODD_ARRAYS]
    for function, cases in (glyph.monadic, singles), (glyph.dyadic, PAIRS):
        if function is not None:
            exercise(function, cases)
            for axis in (0, 1, -0.5, [], [1, 0], "a"):
                exercise(apl.using(function, axis=axis), cases[:: 1 + len(cases) // 130])


@pytest.mark.parametrize("symbol", SYMBOLS)
def test_operators_on_odd_arrays(symbol):
    glyph, rng = GLYPHS[symbol], random.Random(symbol)
    f = apl.either(glyph.monadic or glyph.dyadic, glyph.dyadic)
    f = f if glyph.monadic else glyph.dyadic
    modest = [pair for pair in PAIRS if not any(each is ODD_ARRAYS[5] for each in pair)]
    for derive in (
        apl.reduce,
        apl.scan,
        apl.each,
        apl.outer,
        apl.key,
        lambda f: apl.inner(f, apl.add),
        lambda f: apl.inner(apl.add, f),
        lambda f: apl.rank(f, rng.choice([0, 1, -1, [0, 1]])),
        lambda f: apl.iterate(f, -1),
        lambda f: apl.iterate(apl.commute(f), -1),
        lambda f: apl.at(f, rng.choice(ODD_ARRAYS)),
        lambda f: apl.at(rng.choice(ODD_ARRAYS), f),
        lambda f: apl.stencil(f, rng.choice([2, 3, [1, 3]])),
    ):
        cases = [(y,) for y in ODD_ARRAYS] + rng.sample(modest, 30)
        exercise(lambda *arguments, derive=derive: derive(f)(*arguments), cases)


def test_indexing_and_system_functions_on_odd_arrays():
    exercise(apl.index, PAIRS)
    exercise(lambda x, y: apl.index(x, y, y), PAIRS)
    for new in ODD_ARRAYS[::5]:
        exercise(lambda x, y, new=new: apl.amend(x, y, to=new), PAIRS)
        exercise(lambda x, y, new=new: apl.amend_item(x, y, to=new, by=apl.add), PAIRS)
    for monadic in apl.ucs, apl.fold_case, apl.name_class, apl.name_list, apl.json, apl.fix:
        exercise(monadic, [(y,) for y in ODD_ARRAYS])
    for dyadic in apl.ucs_encoded, apl.map_case, apl.convert_json, apl.signal_message:
        exercise(dyadic, PAIRS)
    exercise(lambda x, y: apl.regex_search(x, y)(x), PAIRS)


def random_line(rng):
    pieces = [*"+-×⍴,⌽↑↓⊂⊃=⍳≢⊢/¨⍨∘⍤@", "∘.", "←", "⋄", "a", "b", "f", "1", "2", "0 1", "'xy'", "⍬"]

    def phrase(depth, in_dfn):
        chosen = []
        for _ in range(rng.randint(1, 5)):
            if depth < 2 and rng.random() < 0.25:
                opener, closer = rng.choice(["()", "()", "[]", "{}"])
                chosen.append(opener + phrase(depth + 1, in_dfn or opener == "{") + closer)
            else:
                chosen.append(rng.choice(pieces + ["⍺", "⍵", "⍵", ":", "::", "⍺⍺"] * in_dfn))
        return " ".join(chosen)

    return f"{phrase(0, False)} {rng.choice(['a', 'b', '2', '1 2'])}"


@pytest.mark.parametrize("seed", range(8))
def test_random_lines_agree_between_module_and_session(seed):
    rng = random.Random(seed)
    for _ in range(60):
        source = "a←1 2 ⋄ b←2 2⍴⍳4 ⋄ f←⌽\n" + random_line(rng)
        script, session = as_script(source), in_session(source)
        if "ERROR" not in script + session:
            assert script == session, source


def test_long_and_deep_lines():
    check("1+" * 2000 + "0", "2000")
    check("(" * 100 + "1" + "+1)" * 100, "101")
    assert as_script("+/" + " ".join(["1"] * 20000)) == "20000"
    with pytest.raises(apl.LimitError):
        apl2py.transpile("(" * 5000 + "1" + ")" * 5000)


def test_very_deep_arrays_fail_cleanly():
    assert as_script("a←⊂⍣5000⊢1 2 ⋄ ≡a") == "LIMIT ERROR"


def test_a_selection_may_hold_another_selective_assignment():
    check("x←1 2 3 ⋄ ((1+(¯1↑x)←1)↑x)←0 ⋄ x", "0 0 1")


def test_only_an_inner_function_assigns_a_local():
    check("∇r←f;a;g\ng←{⍵:1 ⋄ 2 ⋄ a[1]←0}\nr←g 1\n→0\na←1\n∇\nf", "1")


def test_an_empty_array_is_replicated_at_once():
    check("⍴1E15⌿1 0⍴0", "1E15 0")
    check("×⍴1000000000000000/1 0⍴0", " 1 0", "aplus")

"""Plain NumPy from declared types, and learning those types."""

import ast
import copy
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import load, typed
from workspaces import cli, write

import aplrt as apl
from apl2py.typed.signatures import Type

EXAMPLES = Path(__file__).parent.parent / "examples"
SAMPLES = {
    Type("bool"): True,
    Type("int"): 3,
    Type("float"): 2.5,
    Type("bool", 1): np.array([True, False, True]),
    Type("int", 1): np.array([3, 1, 3]),
    Type("float", 1): np.array([1.5, 4.25, 0.5]),
    Type("bool", 2): np.array([[1, 0, 1], [0, 0, 1], [1, 1, 0]], bool),
    Type("float", 2): np.array([[2, 1.5, 1], [3, 7, 0.5], [1, 1, 4]]),
}
MONADIC = "- | ÷ ○ * ⍟ ⌊ ⌈ + ~ ≢ ⍴ ⍳ ⍸ ⍋ ⍒ , ⍪ ⌽ ⊖ ⍉ +/ ×/ ⌈/ ⌊⌿ ∧/ ∨/ +\\ ×⍀ 2| 1○ 1↓ ¯1↓ (+/÷≢)"
DYADIC = "+ - × ÷ * ⌈ ⌊ | ∧ ∨ < = ≥ +.× +/ , / ⌽ ⍴ ⌹"
BODIES = [
    *(f"{each}⍵" for each in MONADIC.split()),
    *(f"⍺{each}⍵" for each in DYADIC.split()),
    *"×⍵ !⍵ ⊃⍵ ∪⍵ ∊⍵ ⌹⍵ ⌈\\⍵ ≠\\⍵ ∧⍀⍵ +/[1]⍵ ⌽[1]⍵ 2-/⍵ ¯2-/⍵ 2↑⍵ ¯5↑⍵ ⊃⌽⍵ ⍳⍴⍵ ¯3○⍵ (⍴⍵)⍴0".split(),
    *"⍺⍪⍵ ⍺⌿⍵ ⍺⊖⍵ ⍺↓⍵ ⍺⊃⍵ ⍺⌷⍵ ⍺∊⍵ ⍺~⍵ ⍺∩⍵ ⍺≡⍵ ⍺⊥⍵ ⍺!⍵ ⍺⍲⍵ ⍺⌈/⍵ ⍺,⍵,⍺ ⍺,[1]⍵".split(),
    *"⍺+{⍺-⍵÷2}/⍵ ⍺∘.×⍵ ⍺∘.=⍵ ⍺∘.⌈⍵ ⍺∨.∧⍵ ⍺∧.=⍵ ⍺⌊.+⍵ ⍺[⍵;] ⍺[;⍵] ⍺[⍵;⍵] ⍺[⍵;2] ⍺[1+⍵-1]".split(),
    *(
        "⍺ ⍵",
        "⍺ 2⍴⍵",
        "1 ¯1↓⍵",
        "1 2 4⍸⍵",
        "{⍵×⍵}¨⍵",
        "⍺{⍺-⍵}¨⍵",
        "({⍵+⍵}⍣⍺)⍵",
        "2⍟1+⍵",
        "2÷⍨/⍵",
        "⌊(-⍺)÷1+⍵×⍵",
        "(⍳⍵)∘.|⍳⍵",
        "⊃3↓⍵",
        *"⊃⍋⍵ ⊃⍒⍵ ⊃⍋3↓⍵ +/{⍵×⍵}¨⍵-⍳3 ⌈/{-⍵}¨⍳⍵ ⌊/⍺{⍺-⍵}¨⍵ {⍵÷2}¨⍺,⍵ +/{⍵>1}¨⍵".split(),
        "+/{⍵+1}¨⍵×1 2",
    ),
    *("x←⍺ ⋄ x[2]←⍵ ⋄ x", "x←⍺ ⋄ x[⍵]+←2 ⋄ x,⍺", "x←⍺ ⋄ x[;⍵]×←2 ⋄ x", "x←⍵ ⋄ x+←1 ⋄ x,⍵"),
    *("x←⍵ ⋄ y←⌽x ⋄ x[1]←0 ⋄ x,y,⍵", "x←⍵ ⋄ y←x ⋄ y[1]←0 ⋄ x[2]←0 ⋄ x,y"),
    *("x←⍺ ⋄ x[⍵]⌈←2 ⋄ x", "x←⍺ ⋄ x[1;]⌊←⍵ ⋄ x", "x←⍺ ⋄ x[1,⍵]←x[⍵,1] ⋄ x", "(⊂⍵)∊2 3"),
    *("(⍺>1)∧⍵≠3", "1+(⍺=3)∨~⍵", "x←⍺ ⋄ x[⍵ 2]←0 (⊃⌽x) ⋄ x"),
    *("⍵*2", "⍵*0.5", "⍵*¯1", "⍺[⍵]", "⍵[⍋⍵]", "⍵+⍵+⍵", "-⍵×⍵", "⍵-(⍵-1)"),
]


@pytest.mark.parametrize("body", BODIES)
def test_plain_numpy_gives_what_apl_does(body):
    source, plain = f"f←{{{body}}}", 0
    general, sides = load(source)["f"], ["left", "right"] if "⍺" in body else ["right"]
    for types in np.ndindex(*[len(SAMPLES)] * len(sides)):
        types = [list(SAMPLES)[at] for at in types]
        arguments = [SAMPLES[each] for each in types]
        try:
            expected = general(*arguments)
        except apl.APLError:
            continue
        python, names = typed(source, f=dict(zip(sides, types, strict=True)))
        if "apl." in python:
            continue
        with np.errstate(all="ignore"):
            found = names["f"](*(given := copy.deepcopy(arguments)))
        assert all(map(np.array_equal, given, arguments)), python
        plain += 1
        if np.isfinite(found).all():  # 0÷0 is a documented difference
            assert np.shape(found) == np.shape(expected), python
            assert np.allclose(found, expected, rtol=1e-12), python
    assert plain


SAVE = """∇bal←rate SAVE deposits;i
bal←0
:For i :In ⍳≢deposits
  :If deposits[i]>0
    bal←deposits[i]+bal×1+rate÷12
  :EndIf
:EndFor
∇"""


def test_loops_and_conditions():
    python, names = typed(SAVE, SAVE={"left": Type("float"), "right": Type("float", 1)})
    assert (
        "apl" not in python.replace("apl2py", "")
        and "for i in range(len(deposits_items))" in python
    )
    assert names["SAVE"](12.0, np.array([1.0, -1, 5])) == 7


SIEVE = """∇primes←SIEVE n;i;j;marks
marks←n⍴1 ⋄ primes←⍬
:For i :In 1↓⍳n
  :If marks[i]
    primes,←i ⋄ j←i×i
    :While j≤n
      marks[j]←0 ⋄ j+←i
    :EndWhile
  :EndIf
:EndFor
∇"""


def test_indexed_assignment_and_appending_in_loops():
    python, names = typed(SIEVE, SIEVE={"right": Type("int")})
    assert (
        "apl." not in python
        and "marks_items[j] = False" in python
        and "new_items.append(i)" in python
    )
    assert names["SIEVE"](20).tolist() == [2, 3, 5, 7, 11, 13, 17, 19]


def test_an_array_that_is_read_while_it_grows():
    source = "∇r←f n;i\nr←1 1\n:For i :In ⍳n\nr,←+/¯2↑r\n:EndFor\n∇"
    assert typed(source, f={"right": Type("int")})[1]["f"](3).tolist() == [1, 1, 2, 3, 5]


@pytest.mark.parametrize(
    "body",
    [
        "r←(1+2,n)⍴0\n:For i :In ⍳n\nr[2;i+1]←r[2;i]+i\nr[3;i]←i>1\n:EndFor",
        "r←1 1\n:For i :In ⍳n\nr←r,r[i]+r[i+1]\n:EndFor",
        "r←n⍴0.5\n:For i :In ⌽⍳n\nr[i]+←i\n:If i=2\nr←r[i],i\n:Leave\n:EndIf\n:EndFor",
        "v←n⍴0\n:For i :In 1↓⍳n\nv[i]←i=i\n:EndFor\nr←(9 8 7)[v[2]]",
        "r←v←n⍴0\n:For i :In ⍳n\nv[i]←i÷2 ⋄ r[i]+←v[n]+1\n:EndFor",
        "r v←1 0.5\n:For i :In ⍳n\nr v+←v(-r)\n:EndFor",
        "r←⍬\n:For i :In ⍳9\n:If ~(n|i×i)∊r\nr,←n|i×i\n:EndIf\n:EndFor",
        "r←i←0\n:While n≥i←i+1\nr+←i÷2\n:EndWhile",
    ],
)
def test_loops_that_take_an_item_at_a_time(body):
    source = f"∇r←f n;i;v\n{body}\n∇"
    python, names = typed(source, f={"right": Type("int")})
    assert "apl." not in python
    assert np.array_equal(names["f"](4), load(source)["f"](4))


def test_whole_floats_and_truth_values_keep_their_meaning():
    source = "⎕IO←0\nf←{v←3⍴⍵ ⋄ at←0 ⋄ at←⍵>1 ⋄ v[at]←0.5 ⋄ v}"
    assert typed(source, f={"right": Type("float")})[1]["f"](2).tolist() == [2, 0.5, 2]


def test_a_constant_global_has_a_type():
    python, names = typed("RATES←0.5 2\nf←{⍵×RATES[2]}", f={"right": Type("float")})
    assert "return omega * RATES[1]" in python and names["f"](3.0) == 6


def test_multiple_assignment():
    python, names = typed("f←{a b←⍵ ⋄ a-b}", f={"right": Type("int", 1)})
    assert "apl." not in python and names["f"](np.array([5, 3])) == 2


def test_other_callers_are_checked_and_converted():
    source = "twice←{⍵+⍵}\nuse←{twice ⍵}\neach←{twice¨⍵}"
    _, names = typed(source, twice={"right": Type("int", 1)})
    assert names["use"](np.array([True, False])).tolist() == [2, 0]
    with pytest.raises(apl.RankError):
        names["each"]([1, 2])
    with pytest.raises(apl.DomainError):
        names["use"]([0.5])


def test_recursion():
    source = "gcd←{⍵=0:⍺ ⋄ ⍵ ∇ ⍵|⍺}\nfib←{⍵≤1:⍵ ⋄ (∇ ⍵-1)+∇ ⍵-2}"
    number = {"right": Type("int")}
    python, names = typed(source, gcd={"left": Type("int"), **number}, fib=number)
    assert (names["gcd"](12, 18), names["fib"](10)) == (6, 55)
    assert "def fib(omega: int) -> int" in python


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("[g]\nright='int'", "no such function"),
        ("[f]\nright='text'", "'text' is not a type"),
        ("[f]\nleft='int'", "needs exactly right"),
        ("[f]\nomega='int'", "only left and right"),
        ("[f", "s.toml"),
        ("[half]\nright='int'", "calls itself"),
        ("[opt]\nright='int'", "left argument is optional"),
    ],
)
def test_bad_signatures(toml, cause):
    write({"s.toml": toml, "m.apl": "f←{⍵}\nhalf←{⍵<1:⍵ ⋄ ∇ ⍵÷2}\nopt←{⍺←⍵ ⋄ ⍺+⍵}"}, ".")
    result = cli("show", "m.apl", "--signatures", "s.toml")
    assert result.exit_code == 1 and cause in result.stderr


def run(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    "driver",
    [
        {"use.apl": "mean 1 2 4 ⋄ mean 1.5 2 ⋄ name'ab'"},
        {"use.py": "import m\nm.mean([1, 2, 4]), m.mean([1.5, 2]), m.name('ab')"},
    ],
)
def test_learning(driver):
    write({"m.apl": "mean←{(+/⍵)÷≢⍵}\nname←{⍵,'!'}", **driver}, ".")
    assert "Left out: name" in run("apl2py", "learn", "m.apl", "--using", *driver)
    assert Path("m.toml").read_text().startswith('[mean]\nright = "float[]"\n')
    cli("convert", "m.apl", "-o", "m.py", "--signatures", "m.toml")
    python = Path("m.py").read_text()
    assert (
        "def mean(omega: NDArray[np.float64]) -> float:\n    return omega.sum() / len(omega)"
        in python
    )
    assert "1 passed" in run("pytest", "-q", "test_m.py")


TYPED_CALLS = {
    "stats": {
        **dict.fromkeys(("mean", "spread", "deviation", "median"), ([2.0, 7, 1],)),
        **dict.fromkeys(("correlation", "fit"), ([1.5, 4.25, 0.5], [2.0, 7, 1])),
        "smooth": (2, [2.0, 7, 1]),
    },
    "loan": {"CENTS": (2.718,), "PAYMENT": (6.0, [9e3, 24]), "SCHEDULE": (6.0, [9e3, 24])},
    "life": {
        **dict.fromkeys(("neighbours", "step"), (np.tri(5, dtype=bool),)),
        "after": (3, np.tri(5, dtype=bool)),
    },
}


@pytest.mark.parametrize("name", TYPED_CALLS)
def test_the_typed_examples(name):
    module = EXAMPLES / "typed" / f"{name}.py"
    arguments = EXAMPLES / f"{name}.apl", "--signatures", module.with_suffix(".toml"), "-o", module
    assert cli("convert", *arguments, "--check").exit_code == 0
    plain, general = (runpy.run_path(str(each)) for each in (module, EXAMPLES / f"{name}.py"))
    written = {getattr(n, "name", ""): n for n in ast.parse(module.read_text("utf-8")).body}
    for function, given in TYPED_CALLS[name].items():
        # An APL error must stay one that APL code can trap.
        text = ast.unparse(written[function]).replace("apl.signal_message", "")
        assert written[function].returns and "apl." not in text
        given = [np.array(each) if isinstance(each, list) else each for each in given]
        assert plain[function](*given) == pytest.approx(general[function](*given))


def test_the_typed_examples_pass_mypy():
    modules = (EXAMPLES / "typed").glob("*.py")
    assert "Success" in run("mypy", "--follow-imports=silent", *modules)


def test_jit_needs_signatures():
    assert "--signatures" in cli("show", "-e", "f←{⍵}", "--jit").stderr

"""Plain NumPy from declared types, and learning those types."""

import ast
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import load
from workspaces import cli, write

import aplrt as apl
from apl2py.sources import from_text
from apl2py.translation import translate
from apl2py.typed.signatures import Type

EXAMPLES = Path(__file__).parent.parent / "examples"
SAMPLES = {
    Type("bool"): True,
    Type("int"): 3,
    Type("float"): 2.5,
    Type("bool", 1): np.array([True, False, True]),
    Type("int", 1): np.array([3, 1, 3]),
    Type("float", 1): np.array([1.5, 4.25, 0.5]),
    Type("float", 2): np.array([[2, 1.5, 1], [3, 7, 0.5], [1, 1, 4]]),
}
MONADIC = "- | ÷ ○ * ⍟ ⌊ ⌈ + ~ ≢ ⍴ ⍳ ⍸ ⍋ ⍒ , ⍪ ⌽ ⊖ ⍉ +/ ×/ ⌈/ ⌊⌿ ∧/ ∨/ +\\ ×⍀ 2| 1○ 1↓ ¯1↓ (+/÷≢)"
DYADIC = "+ - × ÷ * ⌈ ⌊ | ∧ ∨ < = ≥ +.× +/ , / ⌽ ⍴ ⌹"
BODIES = [
    *(f"{each}⍵" for each in MONADIC.split()),
    *(f"⍺{each}⍵" for each in DYADIC.split()),
    *("⍵*2", "⍵*0.5", "⍵*¯1", "⍺[⍵]", "⍵[⍋⍵]", "⍵+⍵+⍵", "-⍵×⍵", "⍵-(⍵-1)"),
]


def typed(source, **signatures):
    python = translate(from_text(source), formatted=False, signatures=signatures).python
    exec(python, names := {"__name__": "typed"})
    return python, names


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
        with np.errstate(all="ignore"):
            found = names["f"](*arguments)
        if "apl." in python:
            continue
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
        and "for i in range(1, len(deposits) + 1)" in python
    )
    assert names["SAVE"](12.0, np.array([1.0, -1, 5])) == 7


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
    write({"s.toml": toml, "m.apl": "f←{⍵}\nhalf←{⍵<1:⍵ ⋄ ∇ ⍵÷2}\nopt←{⍺←1 ⋄ ⍺+⍵}"}, ".")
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


def test_the_typed_example(tmp_path):
    stats = EXAMPLES / "typed" / "stats.py"
    arguments = EXAMPLES / "stats.apl", "--signatures", stats.with_suffix(".toml"), "-o", stats
    assert cli("convert", *arguments, "--check").exit_code == 0
    functions = [
        n for n in ast.parse(stats.read_text("utf-8")).body if isinstance(n, ast.FunctionDef)
    ]
    assert all(each.returns and "apl." not in ast.unparse(each) for each in functions)
    plain, general = (runpy.run_path(str(each)) for each in (stats, EXAMPLES / "stats.py"))
    x, y = SAMPLES[Type("float", 1)], np.array([2.0, 7, 1])
    for each in functions:
        given = [2 if each.name == "smooth" else x, y][-len(each.args.args) :]
        assert plain[each.name](*given) == pytest.approx(general[each.name](*given))


def test_the_typed_example_passes_mypy():
    pytest.importorskip("mypy")
    assert "Success" in run("mypy", "--follow-imports=silent", EXAMPLES / "typed" / "stats.py")

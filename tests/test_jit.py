"""Functions with signatures, compiled by Numba."""

import numpy as np
import pytest
from support import load

from apl2py.sources import from_text
from apl2py.translation import translate
from apl2py.typed.signatures import Type
from aplrt import specialising

pytest.importorskip("numba")


def compiled(source):
    made = translate(from_text(source), signatures={"f": {"right": Type("int")}}, uses_jit=True)
    specialising.TEXTS.append(made.python)
    exec(made.python, names := {"__name__": "typed"})
    return names["f"]


def test_jit():
    source, number = "fib←{⍵≤1:⍵ ⋄ (∇ ⍵-1)+∇ ⍵-2}\ntext←{⍕⍵}", {"right": Type("int")}
    made = translate(from_text(source), signatures={"fib": number, "text": number}, uses_jit=True)
    exec(made.python, names := {"__name__": "typed"})
    assert names["fib"](20) == 6765
    with pytest.warns(UserWarning, match="Numba cannot compile text"):
        assert names["text"](12) == "12"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "body",
    [
        "g←{⍵<2:⍵ ⋄ (∇ ⍵-1)+∇ ⍵-2} ⋄ g ⍵",
        "n←⍵ ⋄ h←{⍵=0:n ⋄ ⍵} ⋄ +/{⍵=0:h ⍵ ⋄ 1+∇ ⍵-1}¨⍳⍵",
        "{⍺-2×⍵}/⍳⍵",
    ],
)
def test_jit_takes_inner_recursion_and_folds(body):
    assert compiled(source := f"f←{{{body}}}")(9) == load(source)["f"](9)


def test_an_inner_function_that_cannot_be_moved_runs_as_python():
    with pytest.warns(UserWarning, match="Numba cannot compile f"):
        assert compiled("f←{n←0 ⋄ g←{⍵=0:n ⋄ n+←⍵ ⋄ 1+∇ ⍵-1} ⋄ g ⍵}")(3) == 9


@pytest.mark.filterwarnings("error")
def test_an_error_in_compiled_code_is_no_refusal():
    with pytest.raises(IndexError):
        compiled("f←{(⍳3)[⍵]}")(9)


@pytest.mark.filterwarnings("error")
def test_jit_takes_defaults_inner_functions_and_unpacking():
    source = """g←{⍺←1 ⋄ ⍵=0:⍺ ⋄ ⍺×⍵×∇ ⍵-1}
        f←{a b←⍵ ⋄ (g a)++/0{⍵=0:⍺ ⋄ (⍺+⍵)∇ ⍵-1}¨⍳b}"""
    signatures = {"f": {"right": Type("int", 1)}, "g": {"right": Type("int")}}
    made = translate(from_text(source), signatures=signatures, uses_jit=True)
    exec(made.python, names := {"__name__": "typed"})
    assert (names["f"](np.array([4, 3])), names["g"](3)) == (34, 6)

"""A session's long-running code is translated as a module, and nothing can tell."""

import gc
import linecache

import pytest
from support import in_session

from apl2py import execution, sealing
from aplrt.specialising import members

LOOP = "∇r←f n;i\nr←0\n:For i :In ⍳n ⋄ r+←{} ⋄ :EndFor\n∇\n"


@pytest.fixture
def modules(monkeypatch):
    made, make = [], sealing._module
    monkeypatch.setattr(sealing, "_module", lambda *given: made.append(make(*given)) or made[-1])
    return made


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (LOOP.format("i") + "f 4\n⎕IO←0\nf 4", "10\n6"),
        (LOOP.format("k×i") + "k←2\nf 3\nk←0.5 1\nf 3", "12\n3 6"),
        (LOOP.format("g i") + "g←{⍵}\nf 3\ng←{⍵×⍵}\nf 3\ng←-\nf 3", "6\n14\n¯6"),
        (LOOP.format("i=1+1E¯11") + "f 1\n⎕CT←1E¯10\nf 1", "0\n1"),
        ("f←{⍵<1:0 ⋄ 1+f ⍵-1}\nf 3\ng←f\nf←{9}\ng 3", "3\n10"),
        ("f←{⍵<1:0 ⋄ 1+∇ ⍵-1}\nf 30000", "30000"),
        ("x←⍳1000\ny←+/{⍵>2:1 ⋄ 0}¨x\ny\n1+⍎'z←⊃{-⍵}¨x'\nz", "998\n0\n¯1"),
        (LOOP.format("÷3-i") + ":Trap 11 ⋄ f 5 ⋄ :Else ⋄ ⎕EN ⋄ :EndTrap\nf 2", "11\n1.5"),
    ],
)
def test_sealed_code_follows_the_workspace(source, expected, modules):
    assert in_session(source) == expected and any(modules)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (LOOP.format("⎕←i") + "f 2", "1\n2\n3"),
        (LOOP.format("k←i") + "f 2\nk", "3\n2"),
        (LOOP.format("i").replace("r←f", "{r}←f") + "f 2\n1+f 2", "4"),
        (LOOP.format("?1E9") + "⎕RL←7 ⋄ a←f 2 ⋄ ⎕RL←7 ⋄ a=f 2", "1"),
        ("k←1\nn←⎕NS⍬\nn.k←5\nn⍎'+/{k+#.k}¨⍳1000'", "6000"),
        ("n←0\n_←{n+←1}¨⍳1000\nn", "1000"),
        ("∇r←f n\n⎕IO←0\n:Repeat ⋄ r←⍳n ⋄ :Until 1\n∇\nf 2\n⍳2", "0 1\n0 1"),
    ],
)
def test_code_that_does_more_than_give_a_result_stays_live(source, expected, modules):
    assert in_session(source) == expected and not any(modules)


def test_a_statement_can_name_a_function_that_it_derives():
    assert in_session("g←{⍵+1}⍣1000\ng 1\nh←({⍵×⍺}∘1000)\nh 2") == "1001\n2000"


def test_sealed_code_formats_by_the_settings_of_apl2():
    source = "∇R←F N\nL:R←'55.55'⍕N\n→(0>N)/L\n∇\nF 1.5\n⎕FC←',.'\nF 1.5"
    assert in_session(source, "apl2").split() == ["1.5", "1,5"]


def test_a_module_is_freed_with_the_text_that_made_it(monkeypatch):
    monkeypatch.setattr(members, "_members", {})
    before = set(linecache.cache)
    assert in_session("x←⍳2000\n+/{⍵×2+⍵}¨x").strip() == "2672669000"
    made = {name for name in set(linecache.cache) - before if name.startswith("<sealed")}
    execution.units.cache_clear()
    members._members.clear()
    gc.collect()
    assert made and not made & set(linecache.cache)

"""Long texts in loops that print or trap: changed in place, with no other difference."""

import random

import pytest
from looping import PROGRAMS, module
from support import outcome as printed
from test_fast_paths import outcome, same
from thresholds import fast_paths

from aplrt.specialising import drafts

PIECES = ["'a'", "'⍝'", "(,'é')", "'xyz'", "''", "⍬", "7", "(⊂'ab')", "(⍕i)", "y", "(⎕UCS 55296)"]
PLACES = ["i", "1", "0", "(≢x)", "(1+≢x)", "(1 2 3)", "(,2)", "⍬", "(2÷1)", "(2 1⍴1 2)", "(2 2)"]
COUNTS = ["0", "1", "¯1", "2", "¯3", "(≢x)", "(1-≢x)", "(-≢x)", "(1+≢x)", "(,1)"]
LINES = """x[P]←T;(P⊃x)←T;(P⌷x)←T;x←T@P⊢x;x,←T;x←x,T;x,←T;x←N↓x;x←T,x;y←x;y←3↑x;x←y,'pq';x[P]←x[P]
⎕←S x[P];⎕←S P⊃x;⎕←S P⌷x;⎕←S N↑x;⎕←S N↓x;⎕←S ⍴x;⎕←S ⊃x;⎕←S ⊃⌽x;⎕←S ⊢/x;⎕←0∊⍴x;⎕←S x;x←⌽x
⎕←1+2×(x[P]='a')∨i<≢x;⎕←+/1+x='a';:If 'a'≡x[i] ⋄ r←x ⋄ →0 ⋄ :EndIf""".replace("\n", ";")


def random_function(rng):
    def line():
        choices = {"P": PLACES, "T": PIECES, "N": COUNTS}
        parts = rng.choice(LINES.split(";"))
        return "".join(rng.choice(choices[c]) if c in choices else c for c in parts)

    body = "".join(f":Trap 0 ⋄ {line()} ⋄ :Else ⋄ ⎕←⎕EN ⋄ :EndTrap\n" for _ in range(6))
    shown = "S←{(⍴⍵)(≡⍵)({0::⍵ ⋄ ⎕UCS ⍵}⍵)}"
    return f"{shown}\n∇r←f x;i;y\ny←'k'\n:For i :In ⍳6\nx,←'b'\n{body}:EndFor\nr←x y\n∇"


def run(function, argument):
    results = []
    return printed(lambda: results.append(outcome(function, argument))), results[0]


@pytest.mark.parametrize("seed", range(PROGRAMS // 6))
def test_a_draft_behaves_as_its_text(seed):
    source = random_function(random.Random(seed))
    quick, plain = module(source)["f"], module(source, plainly=True)["f"]
    for start in "some text", "", "⍳⍴", [1, 2]:
        with fast_paths():
            (shown, result), (expected, wanted) = run(quick, start), run(plain, start)
        assert shown == expected and same(result, wanted), source


@pytest.mark.parametrize(
    "line",
    ["x[i]←'b'", "x[i+0 1]←'bc'", "(i⊃x)←'b'", "x,←'ab'", "x←x,⍕≢x", "x,←'a' ⋄ x←1↓x"]
    + ["x,←'⍝' ⋄ k←1+2×(x[i]='a')∧'b'≠⊃⌽x"],
)
def test_a_loop_that_traps_copies_its_text_only_at_the_ends(line, monkeypatch):
    source = f"∇x←f x;i;k\n:For i :In ⍳300\n:Trap 0 ⋄ {line} ⋄ :EndTrap\n:EndFor\n∇"
    lengths, part = [], drafts.Draft.part
    monkeypatch.setattr(
        drafts.Draft, "part", lambda d, a, b: lengths.append(b - a) or part(d, a, b)
    )
    text = "a" * 10_000
    assert module(source)["f"](text) == module(source, plainly=True)["f"](text)
    assert len(text) <= sum(lengths) < 3 * len(text)


def test_an_operand_sees_the_text_and_an_error_leaves_it_whole():
    source = """∇r←f x;i
:Trap 0
:For i :In 1 2 1E6 ⋄ x[i]←'b' ⋄ :EndFor
:Else
r←x({x[⍵]}¨1 3)
:EndTrap
∇"""
    assert module(source)["f"]("a" * 5000).tolist() == ["bb" + "a" * 4998, "ba"]

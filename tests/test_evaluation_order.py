"""Random statements whose calls assign, against the same steps written one to a line."""

import itertools
import os
import random
import re

import pytest
from test_fast_paths import outcome, same

import apl2py

ROUNDS = int(os.environ.get("APL2PY_ROUNDS", 25))
START = "X←1 2 3 ⋄ N←1 ⋄ LOG←⍬"
CALLEES = """g←{LOG,←⍵ ⋄ X[1+3|N]+←⍵ ⋄ N⊢←7|N+⍵+1 ⋄ N}
h←{LOG,←⍺,⍵ ⋄ X⊢←1⌽X ⋄ 5|⍺+2×⍵}"""
PRELUDE = f"{START}\n∇r←z\nr←g 2\n∇\n{CALLEES}\n"
FRAMES = {
    "globals": "∇r←f{at} y\n{start}\n{body}\nr←X N y LOG\n∇",
    "members": "∇r←f{at} y\n{start}\n{body}\nr←X N y LOG\n∇",
    "locals": "∇r←f{at} y;X;N;LOG\n{start}\n{body}\nr←X N y LOG\n∇",
    "closures": "f{at}←{{y←⍵ ⋄ {start}\n{callees}\n{body}\nX N y LOG}}",
}
# Each gives a whole number. A, B and C are numbers and V is a vector, evaluated from the right.
NUMBERS = """A+B; A-B; A-⍨B; A⌈B; A=B; 9|A×B; g A; A h B; A h⍨B; V[1+3|A]; (1+3|A)⊃V; +/V; ⊃⌽V; ≢V
    ; ⊃A B; ⊃⌽A B C; +/A,B,C; A(+-⌈)B; A(h+h)B; (g+g)A; A{⍺-⍵}B; A{⍵}B; A⊣B; A⊢B; A∘h B; (h∘A)B
    ; g⍣(2|A)⊢B; A∊V; V⍳A; +/A=V; ⊃(1+2|A)↓V; ⊃h/V; ⌊0.5+A÷1+|B; (A>B)∧C>2; ⊃(A>B)⌽V; {N+g ⍵}A
    ; (A+⊢)B; (A h g)B; A(h∘g)B; A+.×B; ⊃A∘.h B; ⊃A⌽[1]V; +/[A*0]V; (A⍨)B; ⊃(A+B)↓V,C; A≡B; ⊃⍋V"""
LEAVES = ["N", "N", "y", "2", "g 1", "N←3", "z", "y←1", "{⍵+N}0"]
VECTORS = "A B C; A,B,C; A+V; A⌽V; g¨V; A h¨V; V[1+3|A B C]; (A@2)V; 3⍴A,V; 3↑A,V"
STATEMENTS = """N←A; N+←A; X←V; X+←A; X[1+3|A]←B; X[1+3|A]+←B; ((1+3|A)⊃X)←B; ((3|A)↑X)←B; LOG,←A
    ; ((3|A)↓X)+←B; LOG←LOG,A; N y←A B; y←A; y+←A; X[1 2]←A B; :if A>B ⋄ y←0 ⋄ :end
    ; :for k :in V ⋄ y+←g k ⋄ :end; y←A+B×C; y(+∘g)←A; (N y)+←A B"""


def statement(rng):
    lines, numbers = [], itertools.count()

    def filled(forms, depth):
        form = rng.choice(forms.replace("\n", "").split(";")).strip()
        whole, stepped = list(form), list(form)
        for at in reversed(range(len(form))):
            if form[at] in "ABCV":
                whole[at], stepped[at] = value(form[at] == "V", depth - 1)
        whole, stepped = "".join(whole), "".join(stepped)
        return whole, stepped.replace("LOG←LOG,", "LOG,←")

    def value(is_vector, depth):
        if depth <= 0 or rng.random() < 0.2:
            whole = stepped = "X" if is_vector else rng.choice(LEAVES)
        else:
            whole, stepped = filled(VECTORS if is_vector else NUMBERS, depth)
        lines.append(f"{(name := f't{next(numbers)}')}←{stepped}")
        return f"({whole})", f"({name})"

    whole, stepped = filled(STATEMENTS, rng.randint(1, 3))
    return whole, "\n".join([*lines, stepped])


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_statement_runs_from_the_right(seed):
    rng, frame = random.Random(seed), list(FRAMES)[seed % len(FRAMES)]
    pairs = [statement(rng) for _ in range(6)]
    if frame == "closures":
        usable = (pair for pair in pairs if not re.search(r"^(:|y\()", pair[0]))
        pairs = [[each.replace("z", "g 2") for each in pair] for pair in usable]
    source = PRELUDE + "\n".join(
        FRAMES[frame].format(at=at, start=START, callees=CALLEES, body=body)
        for at, body in enumerate(itertools.chain(*pairs))
    )
    if frame == "members":
        source = "n←⎕NS⍬\n" + re.sub(r"\b([XN])\b", r"n.\1", source)
    exec(apl2py.transpile(source), names := {"__name__": "order"})
    for at, pair in enumerate(pairs):
        found, expected = (outcome(names[f"f{2 * at + side}"], 4) for side in (0, 1))
        assert not isinstance(found, Exception) and same(found, expected), pair[0]

"""Random statements whose calls assign, against the same steps written one to a line."""

import itertools
import os
import random

import pytest
from test_fast_paths import outcome, same

import apl2py

ROUNDS = int(os.environ.get("APL2PY_ROUNDS", 25))
PRELUDE = """X←1 2 3 ⋄ N←1 ⋄ LOG←⍬
∇r←z
r←g 2
∇
g←{LOG,←⍵ ⋄ X[1+3|N]+←⍵ ⋄ N⊢←7|N+⍵+1 ⋄ N}
h←{LOG,←⍺,⍵ ⋄ X⊢←1⌽X ⋄ 5|⍺+2×⍵}
"""
# Each gives a whole number. A, B and C are numbers and V is a vector, evaluated from the right.
NUMBERS = """A+B; A-B; A-⍨B; A⌈B; A=B; 9|A×B; g A; A h B; A h⍨B; V[1+3|A]; (1+3|A)⊃V; +/V; ⊃⌽V; ≢V
    ; ⊃A B; ⊃⌽A B C; +/A,B,C; A(+-⌈)B; A(h+h)B; (g+g)A; A{⍺-⍵}B; A{⍵}B; A⊣B; A⊢B; A∘h B; (h∘A)B
    ; g⍣(2|A)⊢B; A∊V; V⍳A; +/A=V; ⊃(1+2|A)↓V; ⊃h/V; ⌊0.5+A÷1+|B; (A>B)∧C>2; ⊃(A>B)⌽V; {N+g ⍵}A
    ; (A+⊢)B; (A h g)B; A(h∘g)B; A+.×B; ⊃A∘.h B; ⊃A⌽[1]V; +/[A*0]V; (A⍨)B; ⊃(A+B)↓V,C; A≡B; ⊃⍋V"""
LEAVES = ["N", "N", "y", "2", "g 1", "N←3", "z", "y←1"]
VECTORS = "A B C; A,B,C; A+V; A⌽V; g¨V; A h¨V; V[1+3|A B C]; (A@2)V; 3⍴A,V; 3↑A,V"
STATEMENTS = """N←A; N+←A; X←V; X+←A; X[1+3|A]←B; X[1+3|A]+←B; ((1+3|A)⊃X)←B; ((3|A)↑X)←B; LOG,←A
    ; LOG←LOG,A; N y←A B; y←A; y+←A; X[1 2]←A B; :if A>B ⋄ y←0 ⋄ :end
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
    rng = random.Random(seed)
    pairs = [statement(rng) for _ in range(6)]
    functions = (
        f"∇r←f{at} y\nX←1 2 3 ⋄ N←1 ⋄ LOG←⍬\n{body}\nr←X N y LOG\n∇"
        for at, body in enumerate(itertools.chain(*pairs))
    )
    exec(apl2py.transpile(PRELUDE + "\n".join(functions)), names := {"__name__": "order"})
    for at, pair in enumerate(pairs):
        found, expected = (outcome(names[f"f{2 * at + side}"], 4) for side in (0, 1))
        assert not isinstance(found, Exception) and same(found, expected), pair[0]

"""Random numeric functions, with a signature and without."""

import os
import random
import re

import numpy as np
import pytest

from apl2py.sources import from_text
from apl2py.translation import translate
from apl2py.typed.signatures import Type
from aplrt import specialising
from aplrt.specialising import members

ROUNDS = int(os.environ.get("APL2PY_ROUNDS", 25))
# A number, an integer, an index and a bit; four numbers, four bits, any vector; a matrix.
FORMS = {
    "S": """S+S S-S S×S S⌈S S⌊S S÷4 |S -S ×S ⌊S÷2 ⌈S÷4 I|S B×S -B +/L ⌈/V ⊃L ⊃⌽L V[J] M[J;J] V+.×V
        S*2 I I B J⊃V -/V +/,M 2*J ×/5|V 2⊥V S*B ⌈/W (+/÷≢)V J⌷V S-⍨S B÷2 same(S) V⌈.+V""",
    "I": "I+I I×I 7|I ⌊S B ≢L +/W J I-I ⌊I÷2 ⊃⍋V B+B B-B B⌈B ×S V⍳S I∨J J!5 ⊃⍴L I⌊B B|I B×B 2⊥W",
    "J": "1+4|I 1+B B+1 2-B (3-1)+B (1+⍨1)-B (⊃2,3)+B ({⍵}1)+B (-⍨-1)+B+1 1+B×B 1+B⌈B 1+~B ⊃⍒V",
    "B": "S>S S=S S≤S B∧B B∨B ~B ∧/W ∨/W W[J] S∊L B≠B B⍲B B<B V≡V ⊃W ⊃⌽W ⌊/W V∧.=V 2|I ~B∨B",
    "V": r"""V+V V-S S×V ⌽V I⌽V B⌽V +\V ⌈\V V[⍋V] V[⍒V] ⍋V ⍒W V×W W+W W-W -W M[J;] M[;J] +/M +⌿M
        M+.×V ⍳4 4⍴S S,1↓V (¯1↓V),S {⍵×2}¨V V⌈V +\W 4↑L ¯4↑L |V V÷2 ⌊V÷2 2-/V,S (S)(S)(S)(S) W+.×M
        V[J,J,J,J] {⍵+1}⍣J⊢V W V[1+W] 1+W 2+/W,B ×\W ,V ⊢V 0|V own(V) {⍵}V W×B W⌈B 4⍴L,S""",
    "W": r"V>S V=V W∧W ~W W∨B ⌽W V∊L ∧\W ≠\W W≠W ∨/M>S 4⍴B B,1↓W 2</V,S {⍵>1}¨V ⌈\W",
    "L": """V W/V ∪V ⍸W I↓V B↓V B/V B/S J⍴S B⍴S ⍳J ⍳B V~L V∩L L,L L,S ⌽L L+S {⍵[⍋⍵]}L J↑V
        ⍬ r (2|⌊V)/V""",
    "M": r"V∘.+V V∘.×W ⍉M M+S ⌽M ⊖M M+.×M (4,4)⍴V W∘.∧W V⍪1↓M M×M +\M +⍀M V∘.=V I⊖M M[⍋V;] M[;⍒V]",
}
LEAVES = {"S": "a b 2 0.5 ¯1", "I": "i 3 k 0 ¯2", "J": "1 4 i", "B": "a>1 1 t", "V": "v w u"}
LEAVES |= {"W": "v>1 f", "L": "r v", "M": "m"}
STATEMENTS = """a←8|S b←9|I k←9|I t←B t←2|I v[J]←8|S v[J]+←5|I w←v v←w w←8|V u←9|⌊V u[J]←8|S f←W
    f[J]←B f[J]←5|I m[J;J]←8|S m[J;]←8|V m←8|M r,←8|S r,←8|L r←8|L (a)(b)←b,a w←⌽v w←m[J;] w[J]←8|S
    v[J,J]←8|S b+←B w+←1 m[;J]+←1 u←w←v b⌈←8|S w←V m←⍉m w←own(v) (w)(v)←(v)(w) w[⍳4]←⌽w w[J,J]+←1
    m[J;]←m[;J] w[J,J]←w[J,J] b←8|(w[J]←2)+⊃w r←r,B u[J]⌈←B r←1↓r""".split()
STATEMENTS += [
    ":if B ⋄ w[J]←1 ⋄ :else ⋄ b←k ⋄ :end",
    ":for e :in w ⋄ w[J]←e ⋄ :end",
    ":for e :in L ⋄ b←8|b+e ⋄ :end",
    ":for e :in V>S ⋄ u[1+e]+←1 ⋄ :end",
    ":if B ⋄ :leave ⋄ :end",
    ":if I<⍴L ⋄ k←9|k+1 ⋄ :end",
    *(f":for e :in {each} ⋄ b←8|b+e×v[i] ⋄ :end" for each in ("1+⍳¯1+J", "1↓¯1↓⍳≢L", "⌽⍳J", "⌽⍳3")),
    ":for e :in ⍳≢v ⋄ u[e]←9|⌊w[e]+v[e] ⋄ :end",
    ":for e :in r ⋄ b←8|b+e ⋄ :end",
    *("r←¯1↓r", "r←(8|S),r", "r←B,r", "b←8|b+⊃⌽r"),
    *(f":for n :in {each} ⋄ w[n]←8|v[n-1]+m[n;n] ⋄ :end" for each in ("1↓⍳4", "⌽1↓⍳≢w", "1+⍳J-1")),
    ":for n :in ⍳3 ⋄ u[n+1]←9|u[n]+⌊v[n] ⋄ :end ⋄ k←n",
    *("b←8|b++/¯2↑r", "b←+/3↑w", "r,←8|+/¯2↑r", "h⍪←S,I,B,S", "h⍪←V"),
    ":for n :in k↓⍳4 ⋄ b←8|b+v[n] ⋄ :end",
    "n←0 ⋄ :while (⍴w)>n ⋄ n+←1 ⋄ b←8|b+w[n] ⋄ :end",
    *("b←8|b+unknown(S)", "k←9|⌊unknown(I)", "w[J]←unknown(8|S)", "t←B ⋄ b←t+unknown(t)"),
    *(
        f":if {test} ⋄ b←8|b+w[J] ⋄ :end"
        for test in ("(I≤⍴w)∧B∨I>(⍴v)-1", "(⍴w)>unknown(I)", "(I<⍴w)∧unknown(B)", "1∊(⍴w)>I")
    ),
    *(f":for e :in {each} ⋄ b←8|e+2×b ⋄ :end" for each in ("⌽I↓⍳4", "⌽2↓⍳≢w", "(k-2)↓⍳⍴w")),
    *("k←9|+/{⍵×k}¨k-1 2", "k←9|⌈/{⍵+i}¨⍳J", "b←8|+/same¨k+⍳3", "k←9|⌊/{⌊w[⍵]}¨J,J", "k←⊃⍒w"),
    "e←1 ⋄ :for n :in ⍳3 ⋄ k←e|k+7 ⋄ e+←n ⋄ :end",
    *("w←v←8|V ⋄ w[J]←8|S", "u←w←4⍴I ⋄ w[J]←0.5", "(a)(b)+←(3|b)(3|a)", "(k)(b)⌈←(9|I)(8|S)"),
    ":if ~(5|I)∊r ⋄ r,←5|I ⋄ :end",
    ":if B ⋄ :continue ⋄ :end",
    "e←1 ⋄ :while e≤J ⋄ w[e]+←B ⋄ e+←1 ⋄ :end",
    *(f":for e :in {each} ⋄ b←8|e+2×b ⋄ :end" for each in ("I+⍳J", "⌽¯1+⍳3", "(⍳J-1)+I", "⌽k+⍳k")),
    *(
        f":if {test} ⋄ {then} ⋄ :else ⋄ {then} ⋄ :end"
        for test in ("0=2|k", "2|k", "~2|k", "1=2|k", "0≠i|k", "(3|k)=0", "0<2|k", "k≠0")
        for then in ("b←k÷2", "b←(i÷⍨k)+k÷3 ⋄ k←9|k+1 ⋄ b+←k÷2")
    ),
    ":for e :in ⍳2⊃⍴m ⋄ m[i;e]←8|m[e;i]+(⍴m)[1] ⋄ :end",
    *("p←8|p+S,I", "p←⌽p ⋄ b←8|p[1]", "p←8|(⊃⌽p),+/p", "p←8|1↓p,S", "p×←¯1 ⋄ (a)(b)←p", "p[2]←I"),
    *("p←8|(B)(I)", "p←9|⌊p÷2 ⋄ k←⌈/|p", "p←8|p-⌽p×S ⋄ r,←p", "p←(2⊃p),8|S ⋄ b←p[1+2|i]"),
    *("b←⊃{8|⍵[2],+/⍵}⍣J⊢S,I", "k←9|+/{9|(⌽⍵)+1,k}⍣J⊢(I)(2)", "p←{⍵×0.5}⍣i⊢p"),
    *("b←8|(S){⍵<1:⍺ ⋄ (⍺+⍵÷2)∇(⍵-1)}J", "k←9|+/{⍵<1:k ⋄ 1+∇(⍵-1)}¨⍳J", "b←8|+/{same(⍵)+b}¨V"),
    *("k←9|{(x)(y)←⍵ ⋄ x<1:y ⋄ 1+∇(x-1)(y+u[x])}(J)(I)", "w←{⍵<1:v ⋄ ∇(⍵-1)}J ⋄ w[J]←8|S"),
    *(f":for e :in {each} ⋄ b←8|e+2×b ⋄ :end" for each in ("i↓⍳J", "⌽(i-1)↓⍳3", "i+⍳4-i")),
    *("b←8|+/m[J;3-0 1]", "b←8|⌈/w[B+⍳3]", "k←9|⌊+/k×m[J,J;i]", "p←8|m[⍳2;J]", "b←8|⊃⌽v[J,J]"),
    *("b←8|{⍺-⍵÷2}/V", "k←9|{x←⍺×2 ⋄ x-⍵}/I,u", "b←8|⊃{⍺>⍵}/V", "k←9|{⍺+⍵+⍵}/W"),
    *("w[J]÷←4", "w[J,J]÷←2", "b←8|+/,m[(1+B)+0 1;⍳3]", "b←8|1 2 1+.×(S)(I)(a)", "k←9|⌊p+.×p"),
    *("p←8|p÷1+(+/p*2)*0.5", "p←8|p×(1+|b)÷2+|+/p-a×a+1", "b←8|+/{x←⍵÷4 ⋄ ⊃{⍺+x×⍵}/v}¨⍳J"),
    *("b←8|+/{⍵>2:a ⋄ ⍵×2}¨V", "b←8|w[e←J]+w[1] ⋄ w[e]←b", "k←⌊9|+/w[e←J]×w ⋄ w[e]←k"),
    *(
        f"q←⍴{vector} ⋄ {use}"
        for vector in "wr"
        for use in ("r←q⍴8|S", "r,←q", "r←8|(q-1)↓r,q×2", ":if q>I ⋄ b←⊃q ⋄ :end", "b←≢⍴q+1")
    ),
    *("r←(q←⍴v)↑r ⋄ r,←⍳q+1", "r,←q←⍴v ⋄ b←+/,(q,q)⍴v", "q←⍴v ⋄ q+←1 ⋄ r,←q"),
    ":if B ⋄ :andif 1<e←J ⋄ w[e]←w[e-1] ⋄ :end",
    "n←4 ⋄ :while n>1 ⋄ :andif w[e←⌊n÷2]>w[n] ⋄ w[e,n]←w[n,e] ⋄ n←e ⋄ :end",
    *("(e)(n)←2 ⋄ b←e+n", "b←8|+/3↑(i-1)↓r", "b←8|+/¯2↑i↓w", "k←u⍳I", "u,←9|I ⋄ k←u⍳k ⋄ u←¯1↓u"),
    *("r,←(8|S),8|S ⋄ (a)(b)←¯2↑r ⋄ r←¯2↓r", "u,←k,i ⋄ (e)(n)←2↑u ⋄ k←9|e+n ⋄ u←2↓u"),
    *("k←T[J;J]", "b←8|T[J;J]×U[J]", "w←T[J;] ⋄ w[J]←0.5", "b←⌊99×+/1○(S)(I)", "p←⌊9×2○p"),
    *("r←r,8|S+¯1↑r", "r,←8|2×1↑L", "r←(1↑w),r", "b←≢⍴1+¯1↑r", "r←8|(1↑⍴m)↑r", "b←+/,(⌽⍴m)⍴¯1↑L"),
    *(":for e :in ⍳¯1↑⍴h ⋄ b←8|b+e ⋄ :end", ":if S>1↑r ⋄ k←5 ⋄ :end", "b←8|+/,m,⊃¯1↑w,1↑r"),
    *("t←∧/S>w[J,J]", "k←+/S≥T[J;]", "t←∨/(I)(2)=k", "b←8|×/w[J,J]", "k←9|×/T[J;]+i", "p←2↓T[J;]"),
    *("r,←(B)/b", "r←r,(B)/0.5", "r←8|{⍵,1+⊃⌽⍵}⍣J⊢v", "r←8|(w){⍵<1:⍺ ⋄ (⍺,⍵÷2)∇(⍵-1)}J"),
    *("w[(1+B)+0 1]←w[(1+B)+1 0]", "w[⍳2]←⌽w[⍳2]", "u[J,J,J]←1 2 3", "u[4-0 1]←k+1 2"),
    *("r,←(8|S),B,k", "r←r,w[J,J]", "r,←⌽k×1 2", "(a)(b)(e)(n)←m[J;] ⋄ m[J;J]←8|a+n"),
    *("b←8|{⍺←1 ⋄ ⍵<1:⍺ ⋄ (⍺+⍵÷2)∇(⍵-1)}J", "k←9|+/{⍺←2 ⋄ ⍵<1:⍺ ⋄ ⍺+∇(⍵-1)}¨⍳J"),
    *(f":for n :in {each} ⋄ w[n]←8|v[n]+n ⋄ :end" for each in ("2×⍳2", "⌽¯1+2×⍳2", "i×⍳⌊4÷i")),
    *(f"w[{each}]←8|S" for each in ("2×⍳2", "i×(i-1)↓⍳⌊4÷i", "(⍳J)-0", "¯1↓1+⍳J", "1↓¯1+2×⍳2")),
    *("w[1+⍳3]←w[⍳3]", "w[i]←w[i]⌈S", "u[J]⌊←I", "b←S⌊b", "k←k⌈9|I", "m[i;J]⌈←8|S", "b←8|b*2"),
    "e←1 ⋄ n←4 ⋄ :while e<n ⋄ q←⌊(e+n)÷2 ⋄ :if w[q]<S ⋄ e←q+1 ⋄ :else ⋄ n←q ⋄ :end ⋄ :end ⋄ k←e",
    "e←J ⋄ :while (2×e)≤4 ⋄ w[e]←w[2×e]+w[e] ⋄ e×←2 ⋄ :end ⋄ b←8|w[e]+e÷2",
    "e←J ⋄ :repeat ⋄ b←8|b+w[e]×v[e]-u[e] ⋄ e←e-B+1 ⋄ :until 1>e ⋄ k←9|I-e",
    "e←1 ⋄ :for n :in 1↓⍳4 ⋄ :if w[n]>w[e] ⋄ :orif n=e+I ⋄ e←n ⋄ :end ⋄ :end ⋄ r,←e,v[e],e⊃u",
    "q←0 1,2⍴1 ⋄ q[J]←0 ⋄ q[2×⍳2]←1 ⋄ :if q[J] ⋄ k←+/q ⋄ :end ⋄ r,←(⍸q),q/w",
    "q←,8|S ⋄ :for n :in ⍳3 ⋄ q,←8|q[n]+w[n+1] ⋄ :if B ⋄ :leave ⋄ :end ⋄ :end ⋄ w←4↑q",
    "q←w ⋄ :for n :in 1↓⍳4 ⋄ q[n]←8|q[n-1]+w[n]+S ⋄ :end ⋄ (w)(q)←(q)(w) ⋄ b←+/q",
    *("k←9|{⍵<1:0 ⋄ u[⍵]+∇(⍵-1)}J", "r←8|k↑r", "r←3↑8|S", "f←4↑B", "e←-J ⋄ r←e↑w"),
    *("b←8|{⍵<1:⍵ ⋄ ∇(⍵>2)}I", "b←8|+/(V){⍵<1:⍺ ⋄ x←⍺ ⋄ x[⍵]←0 ⋄ x∇(⍵-1)}J"),
]
SOURCE = """T←4 4⍴3 1 2
U←0.5 2 3 4
same←{{⍵}}\nown←{{⍵}}\nunknown←{{⍵}}\n∇z←a g v;b;e;f;h;i;k;m;n;p;q;r;t;u;w
b←1 ⋄ k←2 ⋄ t←a<2 ⋄ r←⍬ ⋄ w←v ⋄ u←⍳4 ⋄ f←1 0 0 1=1 ⋄ m←4 4⍴⍳5
h←0 4⍴0 ⋄ p←1 2
:For i :In ⍳4\n{}\n:EndFor\n{}\nz←a,b,k,t,p,r,u,v,w,f,,m⍪h\n∇"""
NUMBERS = {"int": 3, "float": 1.5}
VECTORS = {"int": [3, -1, 4, 1], "float": [0.5, 2, -1.25, 2]}


def filled(rng, form, depth):
    def part(found):
        if depth <= 0 or rng.random() < 0.25:
            return f"({rng.choice(LEAVES[found[0]].split())})"
        return f"({filled(rng, rng.choice(FORMS[found[0]].split()), depth - 1)})"

    return re.sub("[SIJBVWLM]", part, form)


def function(source, signatures):
    python = translate(from_text(source), formatted=False, signatures=signatures).python
    specialising.TEXTS.append(python)
    exec(python, names := {"__name__": "random"})
    return names["g"]


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_a_signature_changes_no_answer(seed, monkeypatch):
    monkeypatch.setattr(members, "_TICKS", 2)
    monkeypatch.setattr(members, "_SLOW_TICK", 10)
    rng = random.Random(seed)
    lines = (filled(rng, rng.choice(STATEMENTS), rng.randint(0, 2)) for _ in range(3))
    ending = rng.choice(["", "k←(+/u)+⌈/u ⋄ u←0", "b←w[2]+⊃⌽r", ":For i :In u ⋄ k+←u[1]×i ⋄ :End"])
    source, left, right = SOURCE.format(body := "\n".join(lines), ending), *rng.choices(
        [*NUMBERS], k=2
    )
    source = source.replace(rng.choice(["r,u,v,", "w,f,", "u,v,w,", "t,p,"]), "")
    signatures = {"g": {"left": Type(left), "right": Type(right, 1)}}
    signatures |= {"same": {"right": Type("float")}, "own": {"right": Type("float", 1)}}

    expected = function(source, {})(NUMBERS[left], np.array(VECTORS[right]))
    found = function(source, signatures)(NUMBERS[left], given := np.array(VECTORS[right]))
    assert np.shape(found) == expected.shape and np.allclose(found, expected), body
    assert given.tolist() == VECTORS[right], body

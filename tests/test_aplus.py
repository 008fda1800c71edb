"""The A+ language, as a module and in a session. The expected answers are those of A+ 4.22."""

import pytest
from aplus_oracle import needs_aplus, real
from support import rows_of, table

EXPRESSIONS = r"""
1e-3.5 40.358.62.7↵Inf ¯Inf↵∨2.0↵∨9223372036854775807 ⇒  0.001 0.5 40.358 0.62 0.7↵ Inf ¯Inf↵
   `float↵ `float
'a''b\n'↵"\t\"\101"↵`int∨"\373",'←' ⇒ a'b\n↵t"A↵ 251 251
`a`b.c `↵()↵∨()↵(;) ⇒  `a `b.c `↵ `null↵<↵<
x←⍳2 3↵x[;1]↵x[1]↵1 2 3[1]↵(1;2)#x ⇒  1 4↵ 3 4 5↵ 2↵ 5
1 ¯1÷0↵2*3↵∨2*3↵9007199254740992×4096 ⇒  Inf ¯Inf↵ 8↵ `float↵ 3.689348815e+19
x←1 2↵(x×2)+x÷0↵(-x)+3<x ⇒  Inf Inf↵ ¯1 ¯2
(↓1;↓2);↵(a←1)+a←5↵a+({a←7;a})↵{a←8;a}+a ⇒  2↵ 1↵ 6↵ 14↵ 15
+/@1⍳2 3↵1 2,@0 0 0⊢3 4↵⍴¨(1 2;'abc')↵2(+;×)[1]¨3 ⇒  3 12↵ 1 3↵ 1 4↵↵ 2 3↵ 2 4↵<  2↵<  3↵ 6
⍴¯2↑@1⍳0 3 ⇒  0 2
`b⊃(`a`b;(1;'x'))↵_issf(`a`a;(1;2))↵5^⍤3↵'ab'~'cd' ⇒ x↵ 0↵ 1↵ab↵cd
'zi4,f6.1,<|>,e8.2' _fmt (7;0.25;1500)↵'i2' _fmt `a ⇒ 0007   0.2|   1.5E3↵??
_ss{2 3⍴'xababx';'ab'}↵_index_of{(`a`b`a;1 2 3);(`a`c;3 1)} ⇒  0 1↵ 1 0↵ 2 3
$rl 7↵3?10↵$pp 3↵○1 ⇒  7 0 5↵ 3.14
$mode ascii↵a:=1 -3 // two↵rho each (a;1)↵max/a % 2↵a ⇒ <  2↵<↵ 0.5↵ 1 -3
$mode uni↵a:=I.#2↵a O.+ a↵S.?~(a;a) ⇒  0 1↵ 1 2↵<  2↵<  2
"""
DEFINITIONS = r"""
f{a;b;c}:(a;c)↵f{1;2;}↵n{}:7↵n{}+1↵a d b:a-b↵d{5;3} ⇒ <  1↵<↵ 8↵ 2
r n:if (n) 1+&n-1 else 0↵r 900 ⇒  900
f{x}:{(g)←x;h←x;.k←x}↵f 1↵g,k↵0⊃do h ⇒  1↵ 1 1↵ 4
(f twice)x:f f x↵-twice 3↵(f by n)x:n×f x↵(-by 2)3↵(f on g)x:f g x↵(⍴on⍳)2 ⇒  3↵ ¯6↵ 2
ap{f;x}:f{x}↵ap{+/;1 2}↵p←×↵2 p 3↵(ap;+/) ⇒  3↵ 6↵< .ap↵<  +/
$cx w↵x←3↵f y:x+y+.z↵$cx .↵z←1↵w←10↵w.f w↵g w:w+w.x↵g 1 ⇒  14↵ 4
this←2↵class←this+1↵d:class↵range{max}:max⌈d↵range 1 ⇒  3
f x:x+1↵f 1↵f x:x+2↵f 1↵f↵$ex f↵0⊃do f{1} ⇒  2↵ 3↵f x:x+2↵ 4
f x:{a←x;⍎'a←a+1';a}↵f 1↵g{sum}:⍎¨<'sum'↵g 2↵0⍎'1 2+1 2 3'↵`c⍎'v←3'↵`c%`v ⇒  2↵<  2↵ 8↵ 3
f{x}:{y←x}↵_locals{f}↵_valence{f}↵_nc{;`f} ⇒ <  `.f↵<  `x↵<  `y↵ 1↵ `fns
"""
CONTROL = r"""
1+if (0) 2 else 3↵∨if (0) 1↵if (1) if (0) 1 else 2 ⇒  4↵ `null↵ 2
c x:case (x) {1 2;'a';x←3;'b';'c'}↵c 2↵c 3↵c 4 ⇒ a↵b↵c
k n:{z←⍳0;(*i←n) do z←z,i;z,i}↵k 3↵n←2↵n do ↓n↵n ⇒  2 1 0 3↵ 0↵ 1↵ 1↵ 2
k n:{z←0;(i←n) do (j←i) do z←z+j;z}↵k 5↵∨0 do 1 ⇒  10↵ `null
w x:while (x>0) x←x-1↵w 3↵e x:1+if (x) ←5 else 2↵(e 0),e 1 ⇒  0↵ 3 5
do ↑'oops'↵do {←3;4}↵do 0÷0 ⇒ <  ¯1↵< oops↵<  0↵<  3↵<  9↵< domain
"""
ASSIGNMENT = r"""
(a;b)←(1;2)↵(a;b)←(b;a)↵a,b↵(a;b)←<5↵a,b ⇒  2 1↵ 5 5
x←⍳5↵y←x↵x[1]←9↵(2#x)←8↵(¯1↑x)←7↵x[,]←6↵x↵y ⇒  0 9 8 3 7 6↵ 0 1 2 3 4
f x:{((m←x>1)/x)←0;x,m}↵f 1 2 ⇒  1 0 0 1
f v:{(i←#v) do v[i]←2×v[i];v}↵u←1 2↵f u↵u ⇒  2 4↵ 1 2
a←(1 2;3)↵(0⊃a)[,]←4↵(0⊃a)[0]←0↵(1⊃a)←'x'↵a ⇒ <  0 2 4↵< x
(%`z)←⍳2↵(%`z)[0]←5↵z↵(%¨`a`b)←(1;2)↵a+b ⇒  5 1↵ 3
"""
DEPENDENCIES = r"""
a←1↵b:↓a+1↵c:b×2↵c↵c↵a←2↵c↵b←0↵c ⇒  2↵ 4↵ 4↵ 3↵ 6↵ 0
y:u+s↵u:y-s↵s←1↵u←2↵y↵y←10↵u ⇒  3↵ 9
q[i]:{↓#i;10×m[i]}↵m←⍳3↵q↵m[1]←7↵q↵m[,]←4 5↵q ⇒  0↵ 0 10 20↵ 1↵ 0 70 20↵ 2↵ 0 70 20 40 50
f x:x+1↵e:f 1↵e↵f x:x+2↵e↵_def `e ⇒  2↵ 3↵e:f 1
cb{d;v;i}:↓(d;v;i)↵a←1 2↵`a _scb (cb;'s')↵a[1]←5 ⇒ < s↵<  5↵< <  1
pre{d;v}:v×2↵`b _spcb (pre;)↵b←4↵b ⇒  8
"""
MAPPED = r"""
'f'⌶⍳2 2↵m←1⌶'f'↵c←1↑m↵m[0;0]←9↵c↵⌶'f' ⇒  0 1↵ 9 1↵ 2 3
'f'⌶⍳2↵n←_items{5;'f'}↵m←1⌶'f'↵m[,]←7 8↵⌶'f'↵l←2⌶'f'↵l[0]←5↵m[0] ⇒  0 1 7 8↵ 0
'f'⌶'a←b'↵t←1⌶'f'↵t[0]←'⍳'↵⌶'f' ⇒ ⍳←b
"""
ALL = EXPRESSIONS + DEFINITIONS + CONTROL + ASSIGNMENT + DEPENDENCIES + MAPPED


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


test_answers = table(ALL, "aplus")

test_errors = table(
    r"""
1+'a' ⇒ TYPE ERROR
≤1 ⇒ VALENCE ERROR
f x:x↵1 f 2 ⇒ VALENCE ERROR
a+1 ⇒ VALUE ERROR
f x:{y;y←1}↵f 1 ⇒ VALUE ERROR
f{1}↵f x:x ⇒ VALUE ERROR
w.y ⇒ VALUE ERROR
x←1↵x{2} ⇒ NONFUNCTION ERROR
1[()] ⇒ RANK ERROR
↑`rank ⇒ RANK ERROR
↑'mine' ⇒ SIGNAL
if (1 2) 3 ⇒ DOMAIN ERROR
r x:r x↵r 1 ⇒ WS FULL
1 2 (3) ⇒ SYNTAX ERROR
(1+2)←3 ⇒ SYNTAX ERROR
f{x;x}:x ⇒ SYNTAX ERROR
f{a;b;c;d;e;g;h;i;j;k}:1 ⇒ SYNTAX ERROR
{1 ⇒ SYNTAX ERROR
$ls ⇒ NONCE ERROR
do `int∨⍤`a ⇒ NONCE ERROR
""",
    "aplus",
)


@needs_aplus
@pytest.mark.parametrize(("source", "expected"), rows_of(ALL))
def test_the_real_interpreter_gives_the_expected_answers(source, expected, tmp_path):
    assert real([source], tmp_path) == [expected]

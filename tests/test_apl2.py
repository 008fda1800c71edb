"""The APL2 dialect, as a module and in a session. The answers are GNU APL 1.8's or 1.9's."""

import runpy

import pytest
from fuzzing import transfer_file
from support import load, table
from workspaces import cli

import apl2py
import aplrt
from apl2py.views.page import meaning
from aplrt import apl2, aplus

test_binding = table(
    r"""
A←1 2 ⋄ A A[1] ⋄ 'ab' 'cd'[1] ⇒  1 2  1↵ ab c
1 2 3[2] ⇒ RANK ERROR
A←1 2 ⋄ ⌽⍤1 A ⋄ -⍣2 A ⇒ 2 1↵1 2
X←5 ⋄ X Y←1 2 ⋄ X ⋄ (X Y)←3 4 ⋄ X ⇒  5  1 2↵5↵3
A←1 ⋄ A+←1 ⇒ SYNTAX ERROR
(+,-)1 ⇒ SYNTAX ERROR
F←+/ ⇒ SYNTAX ERROR
A¯B←$2a ⋄ A¯B # a comment ⇒ 42
⍴"a" ⋄ ⎕UCS "\n\"" ⇒ 1↵10 34
L←⎕INP 'END'↵one↵2↵END↵⍴¨L↵(,¨'<>') ⎕INP 'END'↵a<1+1>b↵END ⇒  3  1↵ a2b
""",
    "apl2",
)

test_primitives = table(
    r"""
↑(1 2)3 ⋄ ⊃(1 2)3 ⋄ ≡1(2 3) ⋄ 1 1 0 2⊂'abcd' ⇒ 1 2↵1 2↵3 0↵2↵ ab d
1=1+1E¯13 ⋄ ⎕CT ⋄ ⌊2.9999999999999 ⋄ ⌊99.999999999995 ⋄ ⌊3.5J4.5 ⇒ 1↵1E¯13↵3↵99↵4J4
'a'<'b' 1 ⋄ 0J1<1 ⋄ ⍋'Adam' 'Zoo' 1 ⋄ ⍋1.0000000000001 1 ⇒ 1 1↵1↵3 2 1↵1 2
5⍳6 ⋄ (2 2⍴⍳4)⍳3 ⋄ 0⍟2 ⋄ 8○1 ¯1 ⇒ 2↵ 2 1↵0↵0J¯1.414213562 0J1.414213562
(2 2⍴⍳4)+.,2 2⍴⍳4 ⋄ (2 2⍴'a1b2')+.∊'123' ⋄ ≡(1 2)(3 4)+.×1 2 ⇒  7  9↵11 13↵1 1↵3
1 0 1\2 2⍴1 2 'a' 'b' ⋄ 1 ¯1 1/1 2 ⇒ 1 0 2↵a   b↵1 0 2
⍴(1 1⍴1=1)○0J1 ⇒ 1 1
¯1 2/1 2 ⇒ LENGTH ERROR
1↑2 2⍴1 ⇒ LENGTH ERROR
⍴{⎕←⍵}¨⍬ ⋄ ⍴↑5↑¨0⍴⊂'abc' ⋄ ⊣1 ⋄ 1+⊣1 ⇒ 0↵5↵1
""",
    "apl2",
)

test_display = table(
    r"""
2*40 ⋄ 1E10 ⋄ 'ab' 'cd' 1 (2 3) ⋄ ⍴⍕⊂'ab' ⇒ 1099511627776↵1E10↵ ab cd 1  2 3↵4
2 2⍴(2 2⍴1) 1 2 (1 2) ⇒  1 1     1↵ 1 1↵↵   2   1 2
3 1⍴'title' 1.5 100 ⋄ 2 1⍴3J4 2.5J¯1 ⇒    title↵     1.5↵   100↵  3J4↵2.5J¯1
⎕PW←30 ⋄ 2 14⍴10+⍳28 ⇒ 11 12 13 14 15 16 17 18 19 20↵      21 22 23 24↵
  25 26 27 28 29 30 31 32 33 34↵      35 36 37 38
5 2⍕.5 ¯.5 ⋄ 6 1⍕'ab' 1 ⋄ ⎕FC[4]←'?' ⋄ 3 1⍕100 ⇒   .50 ¯.50↵    ab   1.0↵???
1E15/0 3⍴'' ⋄ 1 ⇒ 1
3 1⍕100 ⇒ DOMAIN ERROR
' 55@ $53.50'⍕2 2⍴3 4.9 12 .5 ⋄ 'DUE $5,555.50'⍕1712.78 ⇒   3@  $4.90↵ 12@   $.50↵DUE $1,712.78
' (55.10)'⍕¯3.4 4.5 ⋄ ' -551.20CR'⍕¯4 40 ⇒   (3.40)   4.50↵   -4.00     40.00CR
'0006/06/06'⍕1991 2 17 ⋄ ' 8555.59'⍕7.3 ⋄ ' ¯1.7000E¯01'⍕¯25.784 ⇒ 1991/02/17↵ ⋆⋆⋆7.30↵ ¯2.5784E 01
⎕FC←',.' ⋄ '5,555.50'⍕1234.5 ⋄ 1.5 ⇒ 1.234,50↵1,5
""",
    "apl2",
)

test_definitions = table(
    r"""
∇Z←A F B↵→(0≠⎕NC 'A')/L↵A←10↵L:Z←A+B↵∇↵F 1 ⋄ 1 F 1 ⇒ 11↵2
∇Z←A F B↵Z←A+B↵∇↵F 1 ⇒ VALUE ERROR
∇Z←AVG[X] B↵Z←(+/[X]B)÷(⍴B)[X]↵∇↵AVG[1] 2 2⍴⍳4 ⋄ {χ+⍵}[1]2 ⇒ 2 3↵3
G←{Q←⍵} ⋄ G 3 ⋄ Q ⋄ L←1 ⋄ {L+L←⍵;L}2 ⋄ L ⇒ 3↵3↵4↵1
∇Z←F B;T↵T←0 ⋄ ⊣{T←T+⍵}¨B ⋄ Z←T↵∇↵F ⍳3 ⋄ ⎕NC 'T' ⇒ 6↵0
+{⍶/⍵}1 2 ⋄ {1}+1 ⋄ {⍵×⍵←⍵+1}1 ⇒ 3↵2↵4
{⍵:1}1 ⇒ SYNTAX ERROR
⎕FX 'Z←F B' ' Z←B+1  ⍝ c' ⋄ ⎕CR 'F' ⋄ 1 ⎕AT 'F' ⋄ ⎕NL 3 ⋄ ⎕EX 'F' ⇒ F↵Z←F B↵Z←B+1  ⍝ c↵1 1 0↵F↵1
""",
    "apl2",
)

test_events = table(
    r"""
'⎕ET' ⎕EA '1 2+1 2 3' ⋄ 1+'0' ⎕EA '÷0' ⋄ '⎕EM[1;]' ⎕EA '≤1' ⇒ 5 3↵1↵VALENCE ERROR
∇Z←F B↵Z←'→E' ⎕EA '÷B'↵→0↵E:Z←'no'↵∇↵F 2 ⋄ F 0 ⇒ 0.5↵no
∇F B↵⎕ES (B>5)/'too big'↵∇↵F 1 ⋄ '⎕ET,⎕EM[1;]' ⎕EA 'F 9' ⇒ 0 1 too big
⎕ES 5 4 ⇒ DOMAIN ERROR
⎕EC '1+1' ⋄ ↑⎕EC 'A←1' ⋄ ↑⎕EC '' ⋄ ⎕EC '→3' ⋄ 2↑⎕EC '÷0' ⋄ ⎕ET ⇒  1  0 0  2↵2↵3↵ 4  0 0  3↵
   0  5 4↵0 0
'0' ⎕EA '⎕FIO[1] 0' ⇒ NONCE ERROR
⎕AF 'a⍴' ⋄ ⎕AF 97 ⋄ ⎕UCS ⎕TC ⋄ ⎕RL←5 ⋄ ⎕RL ⇒ 97 230↵a↵8 13 10↵5
A←2 2⍴1.5 2 3 ¯4 ⋄ 2 ⎕TF 'A' ⋄ 1 ⎕TF 'A' ⋄ 1 ⎕TF 'CV 1 2 ab' ⋄ V ⇒ A←2 2⍴1.5 2 3 ¯4↵
  NA 2 2 2 1.5 2 3 ¯4↵V↵ab
M←N←1 'a''b' (0⍴⊂1 2)(⊂,3)"\n" ⋄ T←2 ⎕TF 'N' ⋄ N←0 ⋄ 2 ⎕TF T ⋄ M≡N ⇒ N↵1
""",
    "apl2",
)


def test_the_python_takes_apl2s_defaults_for_granted():
    assert apl2py.transpile("F←{↑⍵=⍺}", dialect="apl2").endswith(
        "import aplrt.apl2 as apl\n\n\ndef F(alpha, omega):\n"
        "    return apl.first(apl.equal(omega, alpha))\n"
    )


def test_no_module_of_a_runtime_hides_a_function():
    for name in dir(aplrt):
        assert (
            callable(getattr(apl2, name, None))
            or not callable(getattr(aplrt, name))
            or name[0] == "_"
        )
    assert all(callable(getattr(aplus, f.__name__)) for f in aplus.glyphs.SYSTEM_FUNCTIONS.values())


OBJECTS = [
    "N⎕IO 0 0",
    "A⎕CT←1E¯13",
    "CT 2 2 3 it's ⍳",
    "AN←2⍴(2 2⍴⍳4)('a\nb' 1.5)",
    "FF 0 0 0 0 ⎕FX 'Z←F X' ('Z←',(⎕UCS 9075),'X') '⍝ " + "long " * 30 + "'",
    "FG 2 2 7 Z←G X  Z←X+1  ",
    "FH ⎕FX '',(⎕UCS 955),'←⍺ ',(⎕UCS 955),'1 ⍵' '',(⎕UCS 955),'←⍺-⍵'",
]


@pytest.mark.parametrize("line_end", [b"\r\n", b"\n", b""])
def test_a_transfer_file(tmp_path, line_end):
    (tmp_path / "old.atf").write_bytes(transfer_file(*OBJECTS).replace(b"\r\n", line_end))
    assert cli("convert", tmp_path / "old.atf", "-o", tmp_path, "--strict").exit_code == 0
    names = runpy.run_path(str(tmp_path / "old.py"))
    assert (names["F"](2).tolist(), names["G"](1), names["H"](5, 3)) == ([0, 1], 2, 2)
    assert ["".join(row) for row in names["T"]] == ["it'", "s ⍳"]
    assert (names["N"][0].tolist(), names["N"][1].tolist()) == ([[0, 1], [2, 3]], ["a\nb", 1.5])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (transfer_file(*OBJECTS)[:-246], "ends in the middle"),
        (transfer_file("NA 1 3 1 2"), "old.atf:1: this object is not in a transfer form"),
        ("XNA 0 1".ljust(80).encode("cp037"), "EBCDIC"),
        (b"hello", "not a record"),
        (b"", "no objects"),
    ],
)
def test_a_bad_transfer_file(tmp_path, data, cause):
    (tmp_path / "old.atf").write_bytes(data)
    assert cause in cli("check", tmp_path / "old.atf").output


def test_a_dump_is_whole_on_import():
    dump = """#!/usr/local/bin/apl --script
∇Z←TOTAL
 Z←+/,B
∇
B←2 2⍴0 ⍝ prolog
  (,B)[⍳2]←1 2
  (,B)[2+⍳2]←3 4
⎕FC←(,⎕UCS 46 44 8902 48 95 175)
⎕L←0
⎕LX←' '
  ⎕LX←0⍴⎕LX
⎕PS←0 0
⎕R←0
⎕RL←16807
"""
    assert load(dump, dialect="apl2")["TOTAL"]() == 10


def test_commands_in_a_script(tmp_path):
    (tmp_path / "wslib5").mkdir()
    (tmp_path / "wslib5/LIB.apl").write_text("F←{⍵+1}\nG←2\n)OFF\nG←3\n")
    (tmp_path / "main.apl").write_text(")CLEAR\n)COPY 5 LIB\n]COLOR OFF\nF G\n)ERASE G\n⎕NC 'G'\n")
    assert cli("run", "--dialect", "apl2", tmp_path / "main.apl").output == "3\n0\n"


def test_the_page_gives_apl2s_meanings():
    assert meaning("↑", "apl2").startswith(meaning("⊃").split("\n")[0])
    assert meaning("⊆").split("\n")[1] in meaning("⊂", "apl2")

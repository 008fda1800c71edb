import pytest
from support import check, table

test_names = table(r"""
a←b←2 ⋄ a+b ⇒ 4
a b←1 'xy' ⋄ b a ⇒  xy  1
(a b)←⊂1 2 ⋄ a,b ⇒ 1 2 1 2
(a(b c))←1(2 3) ⋄ c b a ⇒ 3 2 1
a b←1 2 ⋄ a b←b a ⋄ a b ⇒ 2 1
a b←1 2 3 ⇒ LENGTH ERROR
a b←2 1⍴0 ⇒ RANK ERROR
+a b←1 2 ⋄ 1+c←5 ⇒ 1 2↵6
a←⍳3 ⋄ b←a ⋄ b[1]←9 ⋄ a ⇒ 1 2 3
if←1 ⋄ if_←2 ⋄ apl←3 ⋄ ∆x←4 ⋄ __name__←5 ⋄ alpha←6 ⋄ {if if_ apl ∆x __name__ alpha ⍺}⍨7
   ⇒ 1 2 3 4 5 6 7
""")

test_modified = table(r"""
a←1 2 ⋄ a×←3 ⋄ a,←0 ⋄ a ⇒ 3 6 0
a←1 ⋄ ⎕←a+←5 ⋄ a ⇒ 5↵6
a←⍳4 ⋄ a/⍨←2|a ⋄ a↓⍨←1 ⋄ a ⇒ 3
a←1 2 ⋄ a,∘⊂←3 4 ⋄ a ⇒ 1 2  3 4
a←1 2 ⋄ a,[0.5]←3 4 ⋄ a ⇒ 1 2↵3 4
a←2 ⋄ a{⍺*⍵}←3 ⋄ a(+-×)←2 ⋄ a ⇒ ¯6
plus←+ ⋄ a←1 ⋄ a plus←2 ⋄ a ⇒ 3
a b←1 2 ⋄ a b+←10 20 ⋄ (a b)×←2 ⋄ a b ⇒ 22 44
a+←1 ⇒ VALUE ERROR
""")

test_indexed = table(r"""
a←⍳3 ⋄ a[3 1]←7 8 ⋄ a[2]←0.5 ⋄ a ⇒ 8 0.5 7
a←'abc' ⋄ a[2]←1 ⋄ a[3]←⊂'xy' ⋄ a ⇒ a 1  xy
a←1 'b' ⋄ a[2]←2 ⋄ a+1 ⇒ 2 3
a←0=⍳2 ⋄ a[1]←5 ⋄ a ⇒ 5 0
m←2 2⍴0 ⋄ m[;2]←1 2 ⋄ m[⊂1 1]←9 ⋄ m ⇒ 9 1↵0 2
a←'ab' 'cd' ⋄ a[⊂2 1]←'X' ⋄ a ⇒  ab  Xd
a←3⍴0 ⋄ a[1 1 3]+←1 ⋄ a[2 2]-←1 2 ⋄ a ⇒ 2 ¯3 1
a←⍬ ⍬ ⋄ a[1 2 1],←1 2 3 ⋄ a ⇒  1 3  2
a←⍳3 ⋄ a[1 2]←1 2 3 ⇒ LENGTH ERROR
a←⍳3 ⋄ a[4]←0 ⇒ INDEX ERROR
a←⍳3 ⋄ a[⍬]←'x' ⋄ a ⇒ 1 2 3
""")

test_selective = table(r"""
a←⍳4 ⋄ (2↑a)←0 ⋄ (¯1↑a)←9 ⋄ a ⇒ 0 0 3 9
a←⍳3 ⋄ (5↑a)←⍳5 ⋄ (⌽a)←7 8 9 ⋄ a ⇒ 9 8 7
a←'hello' ⋄ ((a='l')/a)←'LM' ⋄ a ⇒ heLMo
m←2 2⍴0 ⋄ (1 1⍉m)←1 2 ⋄ (1⌷[2]m)+←10 ⋄ m ⇒ 11 0↵10 2
a←1 2 ⋄ (⊃a)←'ab' ⋄ (2⊃a)←3 4 ⋄ (2 1⊃a)×←2 ⋄ a ⇒  ab  6 4
a←'ab' 'cd' ⋄ (1↑¨a)←'*' ⋄ (⊃⌽a)←5 ⋄ a ⇒  *b  5
a←'ab' 'cd' ⋄ (⊃¨a)←(1 2)3 ⋄ a ⇒   1 2 b  3 d
a←(1 2)(3(4 5)) ⋄ (∊a)←⌽∊a ⋄ a ⇒  5 4  3  2 1
a←'ab' 'cd' ⋄ (1↓2⊃a)←'X' ⋄ (,1⊃a)←'pq' ⋄ a ⇒  pq  cX
a←'ab' 'cd' ⋄ (1↑a)←⊂'xyz' ⋄ a ⇒  xyz  cd
a←⍳4 ⋄ (⌽a)[1]←0 ⋄ a[2 3][1]←7 ⋄ (3⍴a)+←1 ⋄ a ⇒ 2 8 4 0
a←1 2 ⋄ (⊢/a)←5 ⋄ a ⇒ 1 5
a←⍳3 ⋄ (1+a)←0 ⇒ SYNTAX ERROR
f←{x←⍵ ⋄ (1↓(m←x>1)/x)←0 ⋄ m,x} ⋄ f 1 2 3 ⇒ 0 1 1 1 2 0
""")

test_order_of_evaluation = table(r"""
a←1 ⋄ (a←5)+a ⋄ a+a←2 ⇒ 6↵4
a←1 ⋄ (a←3)a(a←2)a ⇒ 3 2 2 1
(⎕←1)+⎕←2 ⇒ 2↵1↵3
n←0 ⋄ next←{n+←1 ⋄ n} ⋄ (next 0)(next 0),n ⋄ n,next 0 ⇒ 2 1 0↵3 3
n←0 ⋄ next←{n+←1 ⋄ n} ⋄ (n×2)+(next 0)×n+1 ⇒ 3
i←1 ⋄ a←10 20 ⋄ a[i←2]+a[i] ⇒ 30
m←2 2⍴⍳4 ⋄ m[⎕←1;⎕←2] ⇒ 2↵1↵2
a←1 ⋄ (a←10)+∘(a∘×)a ⇒ 11
a←1 ⋄ a∘+a←5 ⋄ a⊣a←7 ⇒ 10↵7
a←⍳3 ⋄ a[1]←a[2]←a[3] ⋄ a ⇒ 3 3 3
(f←-)3 ⋄ f 4 ⇒ ¯3↵¯4
""")


@pytest.mark.parametrize("space", ["", "n."])
@pytest.mark.parametrize(
    "line, expected",
    [
        ("X[1]←g 2", "2 2 9"),
        ("X[g 2]←7", "1 7 9"),
        ("X[1]+←g 2", "3 2 9"),
        ("(1⊃X)←g 2", "2 2 9"),
        ("((g 2)⊃X)←7", "1 7 9"),
        ("(1↑X)←g 2", "2 2 9"),
        ("((g 2)↑X)←7", "7 7 9"),
        ("X+←g 2", "3 4 11"),
        ("X,←g 2", "1 2 9 2"),
        ("X←X,g 2", "1 2 9 2"),
        ("X←(g 2),X", "2 1 2 3"),
    ],
)
def test_an_array_is_read_after_the_calls_that_change_it(space, line, expected):
    source = f"n←⎕NS⍬ ⋄ X←1 2 3\ng←{{X[3]←9 ⋄ ⍵}}\n∇f\n{line}\n∇\nf ⋄ X"
    check(source.replace("X", space + "X"), expected)

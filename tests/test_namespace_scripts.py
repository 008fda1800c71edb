"""Namespaces that a script defines, in one module and in a session."""

from support import check, table

test_namespaces = table("""
:Namespace a↵x←2↵f←{x×⍵}↵:EndNamespace↵a.f 4 ⋄ a.x←3 ⋄ a.f¨1 2 ⋄ a ⇒ 8↵3 6↵#.a
:Namespace a↵∇r←f y↵r←##.b.g y↵∇↵:EndNamespace↵:Namespace b↵g←{⍵=0:0 ⋄ 1+#.a.f ⍵-1}↵
  :EndNamespace↵a.f 500 ⇒ 500
:Namespace a↵y←f 2↵∇r←f x↵r←x+1↵∇↵:EndNamespace↵a.y ⇒ 3
:Namespace a↵⎕IO←0↵:Namespace b↵f←{⍳⍵}↵:EndNamespace↵:EndNamespace↵a.b.f 2 ⋄ ⍳2 ⋄ a.⍳2 ⋄ a.b.##
   ⇒ 0 1↵1 2↵0 1↵#.a
:Namespace a↵f←{⍳⍵}↵:EndNamespace↵a.f 2 ⋄ a.⎕IO←0 ⋄ a.f 2 ⋄ a.⎕IO ⎕IO ⇒ 1 2↵0 1↵0 1
:Namespace a↵v←1↵f←{v+⍵}↵:EndNamespace↵:Namespace b↵v←10↵f←{v×⍵}↵:EndNamespace↵(a b).f 2 3 ⋄ (a b).v
   ⋄ (a b).(v+1) ⇒ 3 30↵1 10↵2 11
:Namespace a↵v←1↵∇r←f↵r←v↵∇↵:EndNamespace↵∇r←g s;v↵v←5↵r←s.f↵∇↵g a ⇒ 1
:Namespace a↵∇r←f↵r←##.h↵∇↵:EndNamespace↵∇r←h↵r←v↵∇↵∇r←g;v↵v←5↵r←a.f↵∇↵g ⇒ 5
:Namespace a↵∇r←f↵r←#.v↵∇↵:EndNamespace↵∇r←g;v↵v←5↵r←a.f↵∇↵g ⇒ 5
:Namespace a↵v←4↵f←{v+⍵}↵:EndNamespace↵∇r←g↵:With a↵r←f v↵w←1↵:EndWith↵∇↵g ⋄ a.w ⇒ 8↵1
:Namespace a↵twice←{⍺⍺ ⍺⍺ ⍵}↵:EndNamespace↵(2∘×)a.twice 3 ⋄ s←a ⋄ -s.twice 1 ⇒ 12↵1
:Namespace a↵x←1↵f←{⍵}↵:EndNamespace↵a.⎕NL ¯2 ¯3 ⋄ ⎕NC⊂,'a' ⋄ ⎕NC'a.f' ⋄ a⍎'x' ⋄ ⎕NL ¯9
   ⇒  f  x↵9.1↵3↵1↵ a
:Namespace a↵f←{⍎⍵}↵x←7↵:EndNamespace↵x←1 ⋄ a.f'x+0' ⋄ a.f'##.x+0' ⇒ 7↵1
:Namespace u↵double←{2×⍵}↵∇r←n↵r←k↵∇↵:EndNamespace↵:Namespace a↵:Include u↵k←3↵:EndNamespace↵
  a.double a.n ⇒ 6
:Namespace u↵double←{2×⍵}↵:EndNamespace↵⎕PATH←'#.u'↵f←{1+double ⍵}↵f 3 ⇒ 7
double←{2×⍵}↵⎕PATH←'↑'↵:Namespace a↵f←{double ⍵}↵:EndNamespace↵a.f 3 ⇒ 6
:Namespace a↵f←{⎕THIS}↵:EndNamespace↵a≡a.f 0 ⋄ a.⎕DF'home' ⋄ a ⋄ a.(⎕NS'') ⇒ 1↵home↵#.a.[Namespace]
:Namespace a↵:EndNamespace↵a.missing ⇒ VALUE ERROR
n←⎕NS'' ⋄ n.f←{⍵+1} ⋄ n.f 2 ⋄ n.(a b)←1 2 ⋄ n.(a+b) ⇒ 3↵3
f←{⍵+1} ⋄ n←⎕NS'f' ⋄ n.f 2 ⇒ 3
n←⎕FIX':Namespace' 'f←{⍵+v}' 'v←2' ':EndNamespace' ⋄ n⍎'f 1' ⇒ 3
≢2 ⎕FIX':Namespace p' ':EndNamespace' 'q←{⍵}' ⋄ ⎕NC⍪'pq' ⇒ 2↵9 3
⎕FIX':Namespace p' 'x←(' ':EndNamespace' ⇒ DOMAIN ERROR
""")

test_state_indicator = table("""
∇r←g↵r←⎕SI ⎕LC↵∇↵∇r←f↵⍝↵r←g↵∇↵f ⇒   g  f   1 2
:Namespace a↵∇r←g↵r←⎕XSI,⎕RSI↵∇↵:EndNamespace↵f←{1⊢a.g}↵f 0 ⇒  #.a.g  #.f  #  #
:Namespace a↵∇r←g n↵r←(⊃⎕RSI)⍎n↵∇↵:EndNamespace↵∇r←f;v↵v←8↵r←a.g'v'↵∇↵f ⇒ 8
⍴⎕SI ⋄ ⍴⎕LC ⇒ 0↵0
∇r←f n↵→(n=0)/end↵r←f n-1 ⋄ →0↵end:r←≢⎕SI↵∇↵f 400 ⇒ 401
∇f↵⎕SHADOW'v'↵⎕NC'v'↵v←2↵g↵∇↵∇g↵v↵∇↵v←1 ⋄ f ⋄ v ⇒ 0↵2↵1
∇r←{x}f y↵r←900⌶⍬↵x←0↵r,←900⌶⍬↵∇↵f 0 ⋄ 1 f 0 ⇒ 1 1↵0 0
""")

test_trap = table("""
∇r←f y;⎕TRAP↵⎕TRAP←11 'E' '→bad'↵r←÷y↵→0↵bad:r←⎕EN↵∇↵f 2 ⋄ f 0 ⋄ ÷0 ⇒ 0.5↵11↵DOMAIN ERROR
g←{÷⍵}↵∇r←f y;⎕TRAP↵⎕TRAP←0 'C' 'r←¯1 ⋄ →0'↵r←g y↵∇↵f 0 ⇒ ¯1
∇r←f y;⎕TRAP↵⎕TRAP←(5 'N')(0 'C' '→bad')↵r←1 2+y↵→0↵bad:r←0↵∇↵f'a' ⋄ f⍳3 ⇒ 0↵LENGTH ERROR
∇r←f y;⎕TRAP;t↵t←'→','bad'↵⎕TRAP←0 'C' t↵r←÷y↵→0↵bad:r←7↵∇↵f 0 ⇒ 7
∇r←f y;⎕TRAP↵⎕TRAP←11 'E' 'y←1 ⋄ →⎕LC'↵r←÷y↵∇↵f 0 ⇒ 1
∇r←f y;⎕TRAP↵r←0↵⎕TRAP←11 'C' '→again'↵again:r+←1↵÷r>2↵∇↵f 0 ⇒ 1↵3
∇g↵⎕SIGNAL 500↵∇↵∇r←f;⎕TRAP↵⎕TRAP←500 'E' '→l'↵g↵l:r←⎕EN↵∇↵f ⇒ 500
g←{÷⍵}↵∇r←f;⎕TRAP↵⎕TRAP←0 'E' '→l'↵r←g 0↵l:r←1↵∇↵f ⇒ NONCE ERROR
⎕TRAP←11 'E' '→x' ⋄ ⍴⎕TRAP ⋄ ⎕TRAP←0⍴⎕TRAP ⋄ ⍴⎕TRAP ⋄ ⎕TRAP←1 'X' ⇒ 1↵0↵DOMAIN ERROR
""")

test_values_by_name = table("""
a←1 ⋄ ⎕VGET'a' ⋄ ⎕VGET('a' 0)('b' 5) ⋄ ⎕VGET⊂'b' 7 ⋄ ⎕VGET'b' ⇒ 1↵1 5↵7↵VALUE ERROR
p←(x:1)(y:2) ⋄ p ⎕VGET⊂'x' 0 ⋄ (⊃p)⎕VGET ¯2 ⇒ 1 0↵  x  1
n←() ⋄ n ⎕VSET(↑'ab' 'cd')(1 2) ⋄ n.(ab cd) ⋄ ⎕VSET⊂'z' 3 ⋄ z ⇒ 1 2↵3
f←{⍵} ⋄ ⎕VGET'f' ⇒ DOMAIN ERROR
∇r←{x}f y↵r←{0<⎕NC ⍵:⍎⍵ ⋄ 9}'x'↵∇↵f 0 ⋄ 2 f 0 ⇒ 9↵2
f←{⍺←1 ⋄ ⍺+⍵} ⋄ v←5 ⋄ {(⍎⍵)2}¨'fv' ⋄ n←'f' ⋄ r←3(⍎n)4 ⋄ r ⇒ 3  5 2↵7
∇p y↵y↵∇↵∇run name↵(⍎name)'hi'↵∇↵run'p' ⇒ hi
f←+/ ⋄ g←{⍵} ⋄ ≡o←⎕OR'g' ⋄ _←⎕EX'g' ⋄ ⎕←⎕FX o ⋄ ⍕⎕OR'f' ⋄ ⎕SE ⇒ 1↵g↵+/↵⎕SE
{0::⎕DMX.Message≡'' ⋄ 1+⍵}'a' ⋄ {0::⎕DMX.Message ⋄ 1 2+⍵}⍳3
   ⇒ 1↵Mismatched left and right argument shapes
∇f↵∇↵g←{⍵} ⋄ 11 ⎕ATX,¨'fg' ⇒ 0 ¯2
""")


def test_statements_between_conditions():
    check(
        "∇r←f y\nr←0\n:If y>0\nr←1\n:AndIf y>1\nr←2\n:ElseIf y=¯1\n"
        "r+←3\n:OrIf y=¯2\nr+←10\n:End\n∇\n"
        "f¨2 1 ¯1 ¯2 0",
        "2 4 10 13 3",
    )

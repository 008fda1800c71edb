import io

from support import as_script, in_session, table

test_execute = table(r"""
⍎'1+1' ⋄ ⍎'' ⋄ ⍎'1 ⋄ 2' ⋄ ⍎¨'1 ¯2' '3.5' ⇒ 2↵1↵2↵ 1 ¯2  3.5
t←'x←4' ⋄ ⍎t ⋄ x+1 ⋄ y←⍎t ⋄ y ⇒ 5↵4
t←'f←{⍵×2}' ⋄ ⍎t ⋄ f 4 ⋄ f¨1 2 ⇒ 8↵2 4
{a←⍵ ⋄ ⍎⍺}⍨'a,⍵' ⇒ a,⍵a,⍵
{x←1 ⋄ _←⍎⍵ ⋄ x}'x←2' ⇒ 2
{x←1 ⋄ _←{⍎⍵}⍵ ⋄ x}'x+←2' ⇒ 3
{_←⍎⍵ ⋄ new+1}'new←2' ⋄ ⎕NC'new' ⇒ 3↵2
k←1 ⋄ 'k'{⍎⍺,'←⍵'}5 ⋄ k ⇒ 5
k←1 ⋄ {k←2 ⋄ _←'k'{⍎⍺,'←⍵'}⍵ ⋄ k}5 ⋄ k ⇒ 5↵1
n←(a:1 ⋄ b:2) ⋄ 'a b'n.{⍎⍺,'←⍵'}5 6 ⋄ n.(a b) ⇒ 5 6
∇r←f y;k↵'k'{⍎⍺,'←⍵'}y↵r←k↵∇↵f 7 ⋄ ⎕NC'k' ⇒ 7↵0
⍎'g←','-' ⋄ {k←g ⍵ ⋄ k}4 ⋄ ⎕NC'k' ⇒ ¯4↵0
t←'-' ⋄ f←⍎t ⋄ f 3 ⇒ ¯3
∇r←g t;f↵f←⍎t↵r←f¨3 4↵∇↵g'-' ⇒ ¯3 ¯4
∇r←g t;f↵f←⍎t↵r←f 3↵∇↵g¨'-' '7' ⇒ ¯3  7 3
up←{⍵+1} ⋄ down←{⍵-1}↵∇r←g y;f;n↵r←⍬↵:For n :In 1 2↵f←⍎n⊃'up' 'down'↵r,←f -y↵:End↵∇↵g 5 ⇒ ¯4 ¯6
∇r←g t;f;h↵f←⍎t↵h←f¨↵r←1+(f 3),h 4 5↵∇↵g'-' ⇒ ¯2 ¯3 ¯4
0=1E¯309 ⋄ 0=⍎'1E¯3','09' ⋄ 0=1E¯307 ⇒ 1↵1↵0
_←{⎕VSET⊂'k'⍵}5 ⋄ k ⇒ 5
∇r←f y;k↵k←5↵r←g y↵∇↵∇r←g t↵r←⍎t↵∇↵f'k×2' ⇒ 10
∇r←f y;k↵⍎y↵r←k↵∇↵f'k←7' ⋄ ⎕NC'k' ⇒ 7↵0
{⊃(⊢,(⍎⍵))¨3}'-' ⇒ 3 ¯3
{2::'bad' ⋄ ⍎⍵}¨'1+' '(1' ⇒  bad  bad
a←⍎0⍴'x' ⇒ VALUE ERROR
⍎1 ⇒ DOMAIN ERROR
""")

test_fix = table(r"""
⎕FX'r←f y' 'r←y+1' ⋄ f 1 ⇒ 2
t←'r←f y' 'r←y+1' ⋄ ⎕←⎕FX t ⋄ f 1 ⋄ _←⎕FX↑'r←x f y' 'r←x×y' ⋄ 2 f 3 ⇒ f↵2↵6
⎕FX,⊂'g←{⍵×2}' ⋄ g 4 ⇒ 8
⎕FX'r←1 f' 'r←0' ⋄ ⎕FX'f' 'a←1' ':If a' ⇒ 1↵3
v←1 ⋄ ⎕FX,⊂'v y' ⇒ 1
∇r←f y↵r←y×2↵∇↵t←⎕VR'f' ⋄ ⎕EX'f' ⋄ ⎕FX t ⋄ f 4 ⇒ 8
∇r←f y↵r←y↵∇↵⎕FX(1↑⎕NR'f'),⊂'r←-y' ⋄ f 4 ⇒ ¯4
∇r←f y;g↵⎕FX'r←g y'y↵r←g 1↵∇↵f'r←y+1' ⋄ ⎕NC'g' ⇒ 2↵0
""")

test_representations = table(r"""
∇ r ← f  y  ⍝ note↵:If y>1↵r←y + 1↵:EndIf↵end:r←'a' 'b'↵∇↵⎕CR'f'
   ⇒  r←f y  ⍝ note↵ :If y>1↵     r←y+1↵ :EndIf↵end:r←'a' 'b'
∇r←f y↵r←y↵∇↵⎕VR'f' ⋄ ≢⎕NR'f' ⇒      ∇ r←f y↵[1]    r←y↵     ∇↵2
f←{⍵ + 1} ⋄ ⎕CR'f' ⋄ ⍴⎕CR'none' ⋄ p←+ ⋄ ⍴⎕CR'p' ⇒  f←{⍵+1}↵0 0↵1
f←+/ ⋄ f ⋄ g←{⍵ + 1} ⋄ g ⋄ 2∘× ⋄ +.× ⋄ ⊢ ⋄ ⍣2 ⇒ +/↵{⍵+1}↵2 ∘×↵+.×↵⊢↵⍣ 2
∇r←f y↵r←y↵∇↵f ⋄ f¨ ⋄ +⌿÷≢ ⋄ ⊣ ⇒  ∇f↵ ∇f ¨↵ +⌿ ÷≢↵⊣
""")

test_names = table(r"""
a←1 ⋄ f←- ⋄ op←{⍺⍺ ⍵} ⋄ ⎕NC↑'a' 'f' 'op' 'no' '1x' ⇒ 2 3 4 0 ¯1
∇t↵∇↵a←1 ⋄ d←{⍵} ⋄ s←+/ ⋄ ⎕NC,¨'atds' ⇒ 2.1 3.1 3.2 3.3
⎕NC'a' ⋄ a←1 ⋄ ⎕NC'a' ⇒ 0↵2
∇f↵here:⎕NC'here'↵∇↵f ⇒ 1
b←1 ⋄ ∆a←2 ⋄ if←3 ⋄ f←- ⋄ ⎕NL ¯2 ⋄ ⎕NL 3 ⋄ 'b'⎕NL-2 3 ⇒  b  if  ∆a↵f↵ b
a←1 ⋄ ⎕EX'a' ⋄ ⎕NC'a' ⋄ +⎕EX'bb' '1' ⋄ a ⇒ 0↵1 0↵VALUE ERROR
f←{⍵} ⋄ ⎕EX'f' ⋄ f←5 ⋄ f+1 ⇒ 6
f←{⍵} ⋄ ⎕EX'f' ⋄ f 1 ⇒ VALUE ERROR
""")

test_events = table(r"""
⎕SIGNAL 5 ⇒ LENGTH ERROR
⎕SIGNAL ⍬ ⋄ 'no'⎕SIGNAL 0/11 ⋄ 1 ⇒ 1
⎕SIGNAL 2000 ⇒ DOMAIN ERROR
{0::⎕DMX.(EN Message) ⋄ ⎕SIGNAL⊂('EN' 300)('Message' 'why')}0 ⇒ 300  why
{0::⊃⎕DM ⋄ ÷0}0 ⋄ ⎕EN ⋄ ⎕DMX.EN ⋄ ⎕SIGNAL 0 ⋄ ⎕EN ⇒ DOMAIN ERROR↵11↵0↵0
⎕EM 3 ⋄ ⎕EM 900 ⇒ INDEX ERROR↵ERROR NUMBER 900
""")

test_characters = table(r"""
3↑⎕A ⋄ ¯2↑⎕D ⋄ ⎕UCS'a⍴' ⋄ ⎕UCS 2 1⍴72 105 ⇒ ABC↵89↵97 9076↵H↵i
⎕UCS⌽⎕UCS 0 65 0 ⋄ ≢⎕UCS 0 0 ⋄ ⎕UCS⊃⎕UCS 0 1 ⇒ 0 65 0↵2↵0
'UTF-8'⎕UCS'é' ⋄ 'UTF-8'⎕UCS 195 169 ⋄ 'UTF-16'⎕UCS⎕UCS,65536 ⇒ 195 169↵é↵55296 56320
'UTF-8'⎕UCS,255 ⇒ DOMAIN ERROR
⎕UCS ¯1 ⇒ DOMAIN ERROR
⎕C'AbÇ' 1 ⋄ 1 ⎕C'aß' ⇒  abç  1↵Aß
⍞←'a' ⋄ ⍞←1 2 ⋄ ⎕←'b' ⇒ a1 2↵b
""")

test_patterns = table(r"""
'(\w)(\w+)'⎕R'\u1\2'⊢'one two' ⇒ One Two
(,¨'ab')⎕R(,¨'ba')⊢'abba' 'cab' ⇒  baab  cba
'\d+'⎕R{⍕2×⍎⍵.Match}'x12y3' ⇒ x24y6
'o.'⎕S 0 1⊢'foo bob' ⋄ '\w+'⎕S'&'⊢'ab cd' ⇒  1 2  5 2↵ ab  cd
'A'⎕R'-'⍠1⊢'aA' ⋄ '.'⎕R'-'⍠'ML' 1⊢'ab' ⋄ '.'⎕R'-'⍠'Regex' 0⊢'a.b' ⇒ --↵-b↵a-b
'<.+>'⎕S'&'⍠'Greedy' 0⊢'<a><b>' ⇒  <a>  <b>
'^'⎕R'>'⍠'Mode' 'M'⊢,¨'ab' ⋄ '^'⎕R'>'⍠'Mode' 'D'⊢,¨'ab' ⇒  >a  >b↵ >a  b
'\w'⎕R'-'⊢'aé' ⋄ '\w'⎕R'-'⍠'UCP' 1⊢'aé' ⇒ -é↵--
'('⎕R''⊢'a' ⇒ DOMAIN ERROR
'a'⎕R''⍠'Colour' 1⊢'a' ⇒ DOMAIN ERROR
(+⍠1)2 ⇒ DOMAIN ERROR
""")

test_json = table(r"""
j←⎕JSON'{"a":[1,-2.5,"x"],"b c":null}' ⋄ j.a ⋄ j.⎕NL ¯2 ⋄ ⎕JSON j
   ⇒ 1 ¯2.5  x↵ a  ⍙b⍙32⍙c↵{"a":[1,-2.5,"x"],"b c":null}
1 ⎕JSON'é"' ⋄ 1(⎕JSON⍠'Charset' 'ASCII')'é' ⋄ ⎕JSON⊂'true' ⇒ "é\""↵"\u00E9"↵true
m←⎕JSON⍠'M'⊢'{"k":[7]}' ⋄ m[;1 4] ⋄ 1(⎕JSON⍠'M')m ⇒ 0 1↵1 2↵2 3↵{"k":[7]}
⎕JSON⍠'HighRank' 'Split'⊢2 2⍴⍳4 ⋄ ⎕JSON⍠'Compact' 0⊢,1 ⇒ [[1,2],[3,4]]↵[↵  1↵]
⎕JSON 2 2⍴0 ⇒ DOMAIN ERROR
⎕JSON'[1,' ⇒ DOMAIN ERROR
""")

test_namespaces = table(r"""
n←(a:1 ⋄ b:'xy') ⋄ n.a+≢n.b ⋄ n ⋄ ⎕NC'n' ⇒ 3↵#.[Namespace]↵9
n←⎕NS'' ⋄ m←n ⋄ m.v←1 2 ⋄ n.v,←3 ⋄ n.v[1]←9 ⋄ (⊃⌽n.v)←0 ⋄ m.v ⋄ n=m ⇒ 9 2 0↵1
s←()() ⋄ s.(a b)←(1 2)(3 4) ⋄ s.a ⋄ s[2].b ⋄ s.(a×b) ⇒ 1 3↵4↵2 12
n←(a:()) ⋄ (n.x n.a.y)←1 2 ⋄ n.x n.a.y ⇒ 1 2
n←() ⋄ n.f←{⍵+1} ⋄ n.f 1 ⋄ n.f¨1 2 ⇒ 2↵2 3
n←() ⋄ n.(k←4) ⋄ n⍎'k+1' ⋄ n.{k×⍵}2 ⋄ n.⎕NC'k' ⋄ ⎕NC'k' ⇒ 5↵8↵2↵0
n←() ⋄ n.⎕IO←0 ⋄ n.(⍳2) ⋄ ⍳2 ⇒ 0 1↵1 2
v←5 ⋄ ⎕←'s.t'⎕NS'v' ⋄ s.t.v ⋄ s.t.## ⇒ #.s.t↵5↵#.s
x←1 ⋄ {x←2 ⋄ #.x←#.x+⍵ ⋄ x}10 ⋄ x ⋄ # ⇒ 2↵11↵#
∇r←f n↵:With n↵r←a+1 ⋄ b←7↵:EndWith↵∇↵p←(a:1) ⋄ f p ⋄ p.b ⇒ 2↵7
n←() ⋄ n.missing ⇒ VALUE ERROR
""")


def test_input(monkeypatch):
    for run in as_script, in_session:
        monkeypatch.setattr("sys.stdin", io.StringIO("Ann\nk+1\n"))
        assert run("k←2 ⋄ ⍞←'Name: ' ⋄ n←⍞ ⋄ ≢n ⋄ 10×⎕") == "Name: 9\n⎕:\n30"


def test_the_end_of_input_is_an_apl_event(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    assert as_script("⍞") == "EOF INTERRUPT"

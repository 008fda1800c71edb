import itertools

import pytest
from support import check, table

HEADS = {"f": "f", "(F f)": "(-f)", "(F f G)": "(-f|)", "(V f W)": "(1 f 2)"}


@pytest.mark.parametrize("result", ["", "R←", "{R}←"])
@pytest.mark.parametrize(("head", "left"), list(itertools.product(HEADS, ["", "X ", "{X} "])))
def test_header_models(result, head, left):
    middle = {"f": "Y", "(F f)": "F Y", "(F f G)": "G F Y", "(V f W)": "V+W+Y"}[head]
    value = {"f": "7", "(F f)": "¯7", "(F f G)": "7", "(V f W)": "10"}[head]
    source = f"∇ {result}{left}{head} Y\n{'R' if result else '⎕'}←{middle}\n∇\n"
    for given in "", "0 ":
        call = f"{given}{HEADS[head]} 7"
        if left != "{X} " and bool(left) != bool(given):
            check(source + call, "SYNTAX ERROR")
        else:
            check(source + call, "" if result == "{R}←" else value)
            check(f"{source}z←{call} ⋄ z", value if result else f"{value}\nVALUE ERROR")


test_headers = table(r"""
∇r←f↵r←5↵∇↵f+f ⋄ f f ⇒ 10↵5 5
∇(a b)←f(x y)↵a←x+y ⋄ b←x-y↵∇↵f 5 3 ⋄ f 1 2 3 ⇒ 8 2↵LENGTH ERROR
∇r←f y;a↵⍝ about↵;b;c↵a b c←y↵r←a+b+c↵∇↵b←0 ⋄ f 1 2 3 ⋄ b ⇒ 6↵0
∇r←f r↵r+←1↵∇↵f 1 ⇒ 2
∇r←f y↵:If y ⋄ r←1 ⋄ :EndIf↵∇↵f 0 ⋄ f 1 ⋄ 1+f 0 ⇒ 1↵VALUE ERROR
∇r←f y;t↵r←t↵∇↵t←1 ⋄ f 0 ⇒ VALUE ERROR
∇r←{x}f y↵:If 0=⎕NC'x' ⋄ x←⊢ ⋄ :EndIf↵r←x-y↵∇↵f 3 ⋄ 5 f 3 ⇒ ¯3↵2
∇ r←f y↵[1]   r←y↵[2]   →4↵[3]   r←0↵[4]   r+←1↵[5] ∇↵f 1 ⇒ 2
∇f←{↵⍵+1↵}↵∇↵f 1 ⇒ 2
∇r←x(f op g)y↵r←x f g y↵∇↵1(+op-)2 ⋄ 1(2 op 3)4 ⋄ 1(,op 3)4 ⇒ ¯1↵1 2 3 4↵1 3 4
∇r←f y↵r←y↵∇↵1 f¨2 ⇒ SYNTAX ERROR
""")

test_dynamic_scope = table(r"""
∇r←g↵r←v↵∇↵∇r←f v↵r←g↵∇↵v←1 ⋄ f 2 ⋄ g ⇒ 2↵1
∇g↵v←9↵∇↵∇r←f;v↵g↵r←v↵∇↵v←1 ⋄ f ⋄ v ⇒ 9↵1
∇r←f v↵r←g 0↵∇↵g←{v} ⋄ f 3 ⇒ 3
∇r←g↵r←v↵∇↵{v←⍵ ⋄ g}4 ⇒ 4
∇r←g y↵r←h y↵∇↵∇r←f y;h↵h←-↵r←g y↵∇↵f 2 ⇒ ¯2
∇r←g y↵r←h y↵∇↵∇r←f h↵r←g 1↵∇↵h←- ⋄ f 2 ⋄ g 2 ⇒ 2 1↵¯2
∇g↵÷v↵∇↵∇f v↵g↵∇↵v←4 ⋄ {0::v ⋄ f 0}0 ⋄ g ⇒ 4↵0.25
∇r←f n;t↵t←n↵:If n>0 ⋄ r←f n-1 ⋄ :Else ⋄ r←⍬ ⋄ :EndIf↵r,←t↵∇↵f 2 ⇒ 0 1 2
∇r←f y;k↵k←10↵r←{k×⍵}¨y↵∇↵f 1 2 ⇒ 10 20
∇set↵total←5↵∇↵set ⋄ total ⇒ 5
""")

test_control_structures = table(r"""
∇f y↵:If y=1↵'a'↵:ElseIf y=2↵:OrIf y=3↵'b'↵:Else↵'c'↵:End↵∇↵f¨⍳4 ⇒ a↵b↵b↵c
:If 0 ⋄ :AndIf ÷0 ⋄ 1 ⋄ :Else ⋄ 2 ⋄ :EndIf ⇒ 2
a←0 ⋄ :If 1 ⋄ :OrIf a←1 ⋄ a ⋄ :EndIf ⋄ :If 1 ⋄ :AndIf 2=a←2 ⋄ a ⋄ :EndIf ⇒ 0↵2
i←0 ⋄ :While 3>i←i+1 ⋄ i ⋄ :EndWhile ⇒ 1↵2
i←0 ⋄ :While i<9 ⋄ i+←1 ⋄ :Until i=2 ⋄ :OrIf i=5 ⋄ i ⇒ 2
i←0 ⋄ :Repeat ⋄ i+←1 ⋄ :If i<3 ⋄ :Continue ⋄ :EndIf ⋄ i ⋄ :Until i≥2 ⋄ -i ⇒ ¯2
:For a :In 2 2⍴'ab' 1 ⋄ a ⋄ :EndFor ⇒ ab↵1↵ab↵1
:For a b :In (1 2)(3 4) ⋄ a×b ⋄ :EndFor ⇒ 2↵12
:For a b :InEach (1 2)'xy' ⋄ a b ⋄ :EndFor ⇒ 1 x↵2 y
:For i :In ⍳2 1 ⋄ i ⋄ :EndFor ⋄ :For i :In ⍳≢'ab' ⋄ i ⋄ :EndFor ⇒ 1 1↵2 1↵1↵2
:for i :in ⍳9 ⋄ :if i=3 ⋄ :leave ⋄ :endif ⋄ :endfor ⋄ i ⇒ 3
:For i :In ⍬ ⋄ :EndFor ⋄ i ⇒ VALUE ERROR
range←5 ⋄ :For i :In ⍳2 ⋄ i+range ⋄ :EndFor ⇒ 6↵7
∇f y↵:Select y↵:Case 'ab'↵1↵:CaseList 1 'cd'↵2↵:Else↵3↵:EndSelect↵∇↵f¨'ab' 'cd' 1(,1)
   ⇒ 1↵2↵2↵3
∇f y↵:Trap 5 11↵1 2÷y↵:Case 5↵'length'↵:Else↵⎕EN↵:EndTrap↵∇↵f¨(1 2 3)0 1 ⇒ length↵11↵1 2
:Trap 5 ⋄ ÷0 ⋄ :Case 11 ⋄ 'no' ⋄ :EndTrap ⇒ DOMAIN ERROR
:Trap 0 ⋄ ÷0 ⋄ :CaseList 4+⍳2 ⋄ 'no' ⋄ :EndTrap ⋄ 'on' ⇒ on
:Trap ⍬ ⋄ ÷0 ⋄ :EndTrap ⇒ DOMAIN ERROR
:Trap 200 ⋄ :Trap 0 ⋄ ÷0 ⋄ :Else ⋄ ⎕SIGNAL 200 ⋄ :End ⋄ :Else ⋄ ⎕DMX.EN ⋄ :End ⇒ 200
∇r←f↵r←1↵:Return↵r←2↵∇↵f ⇒ 1
∇r←f↵r←1↵:GoTo end↵r←2↵end:↵∇↵f ⇒ 1
:If 2 ⋄ :EndIf ⇒ DOMAIN ERROR
""")

test_branches = table(r"""
∇f y↵→(y=1)/a ⋄ →(y=2)⍴b ⋄ →(y≠3)↓c ⋄ →d×⍳y=4↵0 ⋄ →0↵a:1 ⋄ →0↵b:2 ⋄ →0↵c:3 ⋄ →0↵d:4↵∇↵f¨⍳5
   ⇒ 1↵2↵3↵4↵0
∇f y↵→((y<0),y>0)/neg,pos↵0 ⋄ →0↵neg:'-' ⋄ →0↵pos:'+'↵∇↵f¨¯1 0 1 ⇒ -↵0↵+
∇f y↵→(a,b,0)[y]↵a:'a'↵b:'b'↵∇↵f¨⍳3 ⇒ a↵b↵b
∇f y↵→(y=0)/a↵'none'↵a:↵∇↵f 1 0 ⋄ f 1 1 ⇒ none
∇f y↵→y↵2↵3↵∇↵f 3 ⋄ f ⍬ ⋄ f 9 ⇒ 3↵2↵3
∇f↵→⎕LC+2↵1↵2↵∇↵f ⇒ 2
∇r←a IF c↵r←c/a↵∇↵∇f y↵top:y↵→top IF 0<y←y-1↵∇↵f 2 ⇒ 2↵1
∇r←f↵r←a b↵a:↵b:↵∇↵f ⇒ 2 3
∇f;⎕IO↵⎕IO←0↵→a×⍳1↵1↵a:2↵∇↵f ⇒
∇f;i;j↵:For i :In ⍳3↵:For j :In ⍳3↵→(3=i×j)/out↵:End↵:End↵0↵out:i j↵∇↵f ⇒ 1 3
∇f↵→in↵:If 0↵in:1↵:Else↵2↵:EndIf↵3↵∇↵f ⇒ 1↵3
∇f y↵→test↵more:y↵y-←1↵test:→(y>0)/more↵∇↵f 2 ⇒ 2↵1
∇f y↵⍎(y>1)/'→big'↵'small' ⋄ →0↵big:'big'↵∇↵f¨1 2 ⇒ small↵big
∇f y↵⍎y,'/b'↵'a'↵b:'b' ⋄ t←'→'↵∇↵f'→1' ⋄ f'→0' ⇒ b↵a↵b
""")

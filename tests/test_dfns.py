from support import as_script, check, table

test_guards_and_results = table(r"""
f←{⍵<0:'neg' ⋄ ⍵=0:'zero' ⋄ 'pos'} ⋄ f¨¯1 0 1 ⇒  neg  zero  pos
{,1:'one'}0 ⋄ {⍵ ⋄ ÷0}5 ⇒ one↵5
{2:0}0 ⇒ DOMAIN ERROR
{1 1:0}0 ⇒ LENGTH ERROR
{}0 ⋄ {0:1}0 ⋄ {1:}0 ⋄ {}¨1 2 ⇒
a←{0:1}0 ⇒ VALUE ERROR
1+{}0 ⇒ VALUE ERROR
{⍺}0 ⇒ VALUE ERROR
1{⍵}2 ⋄ (⎕←1){⍵}2 ⇒ 2↵1↵2
{⍺←2 ⋄ ⍺×⍵}3 ⋄ 5{⍺←÷0 ⋄ ⍺×⍵}3 ⇒ 6↵15
f←{⍺←⊢ ⋄ ⍺-⍵} ⋄ f 3 ⋄ 5 f 3 ⋄ f¨1 2 ⇒ ¯3↵2↵¯1 ¯2
f←{⍺←{⍵×2} ⋄ ⍺-⍵} ⋄ f 3 ⋄ 5 f 3 ⇒ ¯6↵2
over←{⍺←⍣0 ⋄ (⍵⍵ ⍺)⍺⍺(⍵⍵ ⍵)} ⋄ -over| ¯3 ⋄ ¯5-over|¯3 ⇒ ¯3↵2
f←{0=⎕NC'⍺':'one' ⋄ 'two'} ⋄ f 0 ⋄ 0 f 0 ⇒ one↵two
""")

test_shy_results = table(r"""
f←{r←⍵} ⋄ f 1 ⋄ ⊢f 2 ⋄ f¨3 4 ⋄ ⎕←f 5 ⇒ 2↵5
f←{⍵:r←1 ⋄ 0} ⋄ f 1 ⋄ f 0 ⋄ (f 1)+f 1 ⇒ 0↵2
f←{r←⍵} ⋄ g←{f ⍵} ⋄ h←{x←f ⍵ ⋄ x} ⋄ g 1 ⋄ h 1 ⇒ 1
f←{⍵:r←1 ⋄ 0} ⋄ g←{⍵:_←f 1 ⋄ _←f 1 ⋄ 1} ⋄ g 1 ⋄ g 0 ⇒ 1
op←{⍺⍺ ⍵} ⋄ {r←⍵}op 1 ⋄ -op 2 ⇒ ¯2
{⎕←⍵}¨1 2 ⋄ {r←⍺+⍵}/1 2 ⇒ 1↵2↵3
""")

test_scope = table(r"""
x←1 ⋄ {x←x+⍵ ⋄ x}10 ⋄ x ⇒ 11↵1
x←1 ⋄ g←{x} ⋄ {x←2 ⋄ g ⍵}0 ⇒ 1
{x←1 ⋄ g←{x} ⋄ x←2 ⋄ g 0}0 ⇒ 2
x←5 ⋄ {g←{x} ⋄ a←g 0 ⋄ x←2 ⋄ a,g 0}0 ⇒ 5 2
{n←0 ⋄ _←{n+←⍵}¨⍳4 ⋄ n}0 ⇒ 10
v←0 0 ⋄ _←{v[⍵]←7}2 ⋄ v ⇒ 0 7
x←1 ⋄ _←{x∘←⍵}4 ⋄ x ⋄ _←{x⊢←⍵}5 ⋄ x ⇒ 4↵5
{even←{⍵=0:1 ⋄ odd ⍵-1} ⋄ odd←{⍵=0:0 ⋄ even ⍵-1} ⋄ even ⍵}7 ⇒ 0
f←{g ⍵} ⋄ g←{⍵+1} ⋄ f 1 ⋄ g←{⍵×10} ⋄ f 1 ⇒ 2↵10
f←{⍵=0:0 ⋄ {k←⍵ ⋄ k+1}∇ ⍵-1} ⋄ f 3 ⋄ {⍵=0:0 ⋄ {k←⍵ ⋄ k+2}∇ ⍵-1}3 ⇒ 3↵6
{⍵}undefined ⇒ VALUE ERROR
quiet←{r←⍵} ⋄ {⍵}quiet 1 ⋄ quiet 2 ⇒ 1
∇none y↵∇↵{⍵}none 1 ⇒ VALUE ERROR
f←{f←⍵ ⋄ f=0:0 ⋄ f+∇ f-1} ⋄ f 3 ⇒ 6
f←{⍵=0:0 ⋄ 1+∇ ⍵-1} ⋄ g←f ⋄ f←- ⋄ g 3 ⇒ 3
from←{0} ⋄ {from step←⍵ ⋄ from+step}1 2 ⇒ 3
x←1 ⋄ {⍵:x←2 ⋄ x}0 ⇒ 1
f←{g ⍵} ⋄ f 1 ⋄ g←- ⇒ VALUE ERROR
""")

test_operators = table(r"""
twice←{⍺⍺ ⍺⍺ ⍵} ⋄ {⍵×3}twice 1 ⋄ ⌽twice'ab' ⇒ 9↵ab
op←{⍺⍺,⍵} ⋄ 1 op 2 ⋄ -op 2 ⇒ 1 2↵¯2
op←{f←⍺⍺ ⋄ f ⍵⍵ ⍵} ⋄ (1 op 2)3 ⋄ (-op 2)3 ⋄ (1 op-)3 ⋄ (-op-)3 ⇒ 1 2 3↵¯2 ¯3↵¯2↵3
pow←{⍺=0:⍵ ⋄ (⍺-1)∇ ⍺⍺ ⍵} ⋄ 3{⍵×2}pow 1 ⇒ 8
exp←{⍺=0:⍺⍺ ⍵ ⋄ (⍺-1)⍺⍺∘⍺⍺ ∇∇ ⍵} ⋄ 3(1∘+)exp 0 ⇒ 8
fold←{⍺⍺/⍵} ⋄ +fold ⍳4 ⋄ +fold ⍬ ⋄ {⍵}fold ⍳4 ⇒ 10↵0↵4
1(+{⍺⍺ ⍵})2 ⋄ (-{⍺←9 ⋄ ⍺ ⍺⍺ ⍵})2 ⇒ 2↵7
""")

test_error_guards = table(r"""
{11::'domain' ⋄ 5::'length' ⋄ 1 2+⍵}¨'a'(1 2 3)1 ⇒  domain  length  2 3
{0::⎕EN ⋄ 0::÷0 ⋄ ⍳¯1 1⌷⍵}0 ⇒ 11
{5::0 ⋄ ÷⍵}0 ⇒ DOMAIN ERROR
{t←1 ⋄ 11::t ⋄ t←2 ⋄ ÷0}0 ⇒ 1
{0::⎕DMX.(EN EM) ⋄ 'oops'⎕SIGNAL 500}0 ⇒ 500  oops
{(500+⍳2)::'mine' ⋄ ⎕SIGNAL ⍵}502 ⇒ mine
{6::'value' ⋄ missing}0 ⋄ {2::'syntax' ⋄ ⊤⍵}0 ⇒ value↵syntax
{11::∇ ⍵+1 ⋄ ÷⍵}0 ⇒ 1
""")


def test_tail_calls_use_no_stack():
    check("{⍺←0 ⋄ ⍵=0:⍺ ⋄ (⍺+1)∇ ⍵-1}250000", "250000")
    assert as_script("even←{⍵=0:1 ⋄ odd ⍵-1} ⋄ odd←{⍵=0:0 ⋄ even ⍵-1} ⋄ even 250001") == "0"


def test_deep_recursion():
    check("{⍵=0:0 ⋄ 1+∇ ⍵-1}100000", "100000")
    check("f←{⍵=0:0 ⋄ 1+⊃f¨,⍵-1} ⋄ f 5000", "5000")


def test_endless_recursion_can_be_trapped():
    assert as_script("f←{1+f ⍵} ⋄ {1::'full' ⋄ f ⍵}0") == "full"

import threading

from support import load, table

test_system_variables = table(r"""
⎕IO ⎕ML ⎕CT ⎕DIV ⎕PP ⎕PW ⎕FR ⇒ 1 1 1E¯14 0 10 80 645
⎕IO←0 ⋄ ⍳2 ⋄ 'ab'[0] ⋄ ⍋2 1 ⋄ 'ab'⍳'b' ⋄ 0⊃'ab' ⋄ +/[0]2 1⍴3 ⇒ 0 1↵a↵1 0↵1↵a↵6
⎕IO←0 ⋄ 9@0⊢1 2 ⋄ {⊂⍵}⌸'aa' ⋄ ⍳¨1 2 ⋄ ⍸⍣¯1⊢,1 ⋄ ⍴1,[¯0.5]2 3 ⇒ 9 2↵ 0 1↵ 0  0 1↵0 1↵2 2
⍳2 ⋄ ⎕IO←0 ⋄ ⍳2 ⋄ ⎕IO+←1 ⋄ ⍳2 ⇒ 1 2↵0 1↵1 2
f←⍳ ⋄ g←⊢⌸ ⋄ f 1 ⋄ ⎕IO←0 ⋄ f 1 ⋄ g,5 ⇒ 1↵0↵0
{⎕IO←0 ⋄ ⍳⍵}2 ⋄ ⍳2 ⇒ 0 1↵1 2
{a←⍳1 ⋄ ⎕IO←0 ⋄ a,⍳1}0 ⇒ 1 0
∇r←g↵r←⍳1↵∇↵∇r←f;⎕IO↵⎕IO←0↵r←g↵∇↵f,g ⇒ 0 1
∇f↵⎕IO←0↵∇↵⍳1 ⋄ f ⋄ ⍳1 ⇒ 1↵0
∇r←f y;⎕IO↵⎕IO←y↵r←÷⍳1↵∇↵{0::⍳1 ⋄ f 0}0 ⇒ 1
⎕IO←2 ⇒ DOMAIN ERROR
⎕ML←0 ⋄ ∊1 'ab' ⋄ ⊃'ab' 'c' ⇒ 0↵ab
⎕ML←2 ⋄ ↑'ab' 'c' ⋄ ⊃'ab' 'c' ⋄ ≡1(2 3) ⇒ ab↵ab↵c↵2
⎕IO ⎕ML←0 3 ⋄ 1 1 0 1⊂'abcd' ⋄ ⍳1 ⇒  ab  d↵0
:For m :In 1 3 ⋄ ⎕ML←m ⋄ ⍴⊃'ab' 'c' ⋄ ≢1 1⊂'ab' ⋄ ↑¨⊂1 2 ⋄ :End ⇒ 2↵2↵ 1 2↵2 2↵1↵1
⎕CT←0 ⋄ 0.3=0.1+0.2 ⋄ 0.3∊0.1+0.2 ⋄ ⌊1-1E¯15 ⋄ =/0.3,0.1+0.2 ⇒ 0↵0↵0↵0
⎕CT←1E¯10 ⋄ 1=1+1E¯11 ⋄ ≢∪1 1+0 1E¯11 ⇒ 1↵1
⎕CT←1 ⇒ DOMAIN ERROR
⎕DIV←1 ⋄ 1 0÷0 ⋄ ÷0 ⋄ {1+2×⍵÷0}3 ⇒ 0 0↵0↵1
⎕PP←3 ⋄ ○1 ⋄ ⍕2÷3 ⋄ 12345 ⇒ 3.14↵0.667↵12345
⎕PP←17 ⋄ 0.1+0.2 ⇒ 0.30000000000000004
⎕FR←1287 ⇒ NONCE ERROR
⍎'⎕IO←',⍕0 ⋄ ⍳1 ⇒ 0
""")

# The seeded sequences are those in Dyalog's pages on ⎕RL and deal.
test_random = table(r"""
⎕RL←16807 ⋄ 10?10 ⋄ x←?1000⍴1000 ⋄ 3↑⊃⎕RL ⇒ 4 1 6 5 2 9 7 10 3 8↵100 ¯465541037 ¯1790786136
⎕RL←16807 0 ⋄ ?9 9 9 ⋄ ⎕RL ⇒ 2 7 5↵984943658 0
⎕RL←16807 0 ⋄ 13?52 ⇒ 7 40 24 28 12 3 36 49 20 44 2 35 1
⎕RL←5 ⋄ a←?9⍴99 ⋄ s←⎕RL ⋄ b←?9⍴99 ⋄ ⎕RL←s ⋄ (b≡?9⍴99),a≡b ⇒ 1 0
⎕RL←⍬ ⋄ ⎕RL≡⍬ 1 ⇒ 1
r←?99⍴0 ⋄ ∧/(r>0)∧r<1 ⋄ (⍳9)≡{⍵[⍋⍵]}9?9 ⋄ ?1(1 1) ⇒ 1↵1↵1  1 1
3?2 ⇒ DOMAIN ERROR
?1.5 ⇒ DOMAIN ERROR
""")


def test_modules_keep_their_own_origin():
    zero, one = load("⎕IO←0 ⋄ f←{⍳⍵}"), load("f←{⍳⍵}")
    assert (zero["f"](2).tolist(), one["f"](2).tolist()) == ([0, 1], [1, 2])


def test_a_local_setting_stays_in_its_thread():
    module = load("within←{⎕IO←⍵ ⋄ ⍺⍺ 0} ⋄ first←{⊃⍳1}")
    seen = []

    def look_from_both_threads(_):
        other = threading.Thread(target=lambda: seen.append(module["first"](0)))
        other.start()
        other.join()
        return module["first"](0)

    assert module["within"](look_from_both_threads)(0) == 0
    assert seen == [1]

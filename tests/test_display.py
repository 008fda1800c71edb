from support import table

test_numbers = table(r"""
¯1.50 0.0 ¯0 1E3 ⇒ ¯1.5 0 0 1000
2÷3 ⋄ 0.000001 1E¯7 ⋄ 12345678901 ⇒ 0.6666666667↵0.000001 1E¯7↵1.23456789E10
9999999999.6 ⋄ 2*31 ⇒ 1E10↵2147483648
3 2⍴1.5 100 ¯22 2.25 3 0 ⇒   1.5 100↵¯22     2.25↵  3     0
⍪1.5E¯9 200 ⇒ 1.5E¯9↵2.0E2
⍪1J2 10.5J¯3 ⇒  1.0J02↵10.5J¯3
2 1 2⍴⍳4 ⋄ 2 1 1 1⍴'ab' ⇒ 1 2↵↵3 4↵a↵↵↵b
⍬ ⋄ 0 3⍴0 ⋄ 2 0⍴0 ⋄ 1 ⇒ ↵↵↵1
""")

test_mixed_and_nested = table(r"""
1 'a' 'b' 2 ⇒ 1 ab 2
'|',⍨⍕1(2 3)'a' 'bc' ⇒ 1  2 3 a bc |
2 2⍴'name' 'qty' 'fig' 12 ⇒  name  qty↵ fig    12
(2 2⍴⍳4)'x'(⊂⊂5 6) ⇒  1 2 x   5 6↵ 3 4
2 2⍴'a' 1.5 10 'b' ⇒  a 1.5↵10   b
⍴⍕5 ⋄ ⍴⍕'a' ⋄ ⍴⍕2 3⍴10 ⋄ ⍴⍕(1 2)(3 4) ⋄ ⍴⍕,⊂2 2⍴0 ⇒ 1↵↵2 8↵10↵2 5
""")

test_print_width = table(r"""
⎕PW←42 ⋄ 10+⍳16 ⇒ 11 12 13 14 15 16 17 18 19 20 21 22 23 24↵      25 26
⎕PW←42 ⋄ 2 44⍴'ab' ⇒ ababababababababababababababababababababab↵
  ababababababababababababababababababababab↵↵      ab↵      ab
""")

test_format_by_specification = table(r"""
6 2⍕1.005 ¯0.125 ¯0.001 ⇒   1.01 ¯0.13  0.00
1⍕2 2⍴1 10.25 100 2 ⇒    1.0 10.3↵ 100.0  2.0
3 0 5 1⍕2.5 3 ⋄ 2 0⍕100 ⇒   3  3.0↵**
9 ¯3⍕1234 0.05 ⇒   1.23E3   5.00E¯2
0 18⍕÷3 ⇒  0.3333333333333333__
⍴4 1⍕0 3⍴0 ⋄ ⍴2⍕⍬ ⇒ 0 12↵0
1 2 3⍕1 ⇒ LENGTH ERROR
2⍕'a' ⇒ DOMAIN ERROR
""")

⍝ Numerical methods as defined operators: each takes a function and gives a new one.

slope←{
    ⍝ The derivative of ⍺⍺ at ⍵, by central differences
    h←1E¯6×1⌈|⍵
    ((⍺⍺ ⍵+h)-⍺⍺ ⍵-h)÷2×h
}

∇ x←(f root)guess;tries;change
  ⍝ A zero of f near the guess, by Newton's method
  x←guess
  :For tries :In ⍳50
      change←(f x)÷f slope x
      x-←change
      :If 1E¯12>|change
          :Return
      :EndIf
  :EndFor
  'no root was found' ⎕SIGNAL 11
∇

∇ area←from(f integral panels)to;width;weights
  ⍝ The area under f, by Simpson's rule over the given number of panels
  width←(to-from)÷2×panels
  weights←1,((¯1+2×panels)⍴4 2),1
  area←(width÷3)×weights+.×f from+width×0,⍳2×panels
∇

sine←1∘○
'√2' ({2-⍵*2}root 1)
'area under a half wave' (0(sine integral 200)○1)

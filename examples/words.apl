⍝ Splitting, counting and wrapping text.

words←{
    ⍝ The runs of letters, in lower case
    lower←⎕C ⍵
    (lower∊⎕C ⎕A)⊆lower
}

commonest←{
    ⍝ The ⍺ (by default 3) commonest words, each beside its count
    ⍺←3
    table←{⍺,≢⍵}⌸words ⍵
    order←⍒table[;2]
    table[(⍺⌊≢order)↑order;]
}

∇ lines←width wrap text;line;word
  ⍝ Break the text at blanks into lines no longer than width, where its words allow
  lines←0⍴⊂''
  line←''
  :For word :In (text≠' ')⊆text
      :If 0=≢line
          line←word
      :ElseIf width≥1+(≢line)+≢word
          line,←' ',word
      :Else
          lines,←⊂line
          line←word
      :EndIf
  :EndFor
  :If 0<≢line
      lines,←⊂line
  :EndIf
∇

opening←'It was the best of times, it was the worst of times, it was the age of wisdom'
↑30 wrap opening
4 commonest opening

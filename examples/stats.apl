⍝ Descriptive statistics and a straight-line fit.

mean←+/÷≢                          ⍝ Arithmetic mean
spread←⌈/-⌊/                       ⍝ Largest less smallest
deviation←{(mean(⍵-mean ⍵)*2)*0.5} ⍝ Standard deviation of a population

median←{
    ⍝ The middle value, or the mean of the middle two
    sorted←⍵[⍋⍵]
    middle←0.5×1+≢⍵
    mean sorted[(⌊middle),⌈middle]
}

correlation←{
    ⍝ Pearson's coefficient
    x←⍺-mean ⍺
    y←⍵-mean ⍵
    (mean x×y)÷(deviation x)×deviation y
}

fit←{⍵⌹1,⍪⍺}                       ⍝ Intercept and slope of ⍵ against ⍺, by least squares
smooth←{(⍺+/⍵)÷⍺}                  ⍝ Moving average over ⍺ items

hours←2 4 4 4 5 5 7 9
marks←51 58 62 60 66 69 78 88
'mean' (mean hours) 'median' (median hours) 'deviation' (deviation hours)
'correlation',7 3⍕hours correlation marks
'fit',7 2⍕hours fit marks

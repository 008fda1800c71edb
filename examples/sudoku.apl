⍝ A sudoku solver. A grid is a 9 by 9 matrix with 0 for an empty cell.

⎕IO←0

row←9/⍳9
column←81⍴⍳9
box←(3×⌊row÷3)+⌊column÷3
⍝ Which cells share a row, a column or a box
peers←(row∘.=row)∨(column∘.=column)∨box∘.=box

search←{
    ⍝ Every solution of the 81 cells ⍵, as a list
    empty←⍸⍵=0
    0=≢empty:,⊂⍵
    digits←1+⍳9
    free←~peers[empty;]∨.∧⍵∘.=digits
    best←⊃⍋+/free   ⍝ the cell with the fewest choices
    choices←free[best;]/digits
    0=≢choices:⍬
    cells←⍵
    place←{(⍵@(empty[best]))cells}
    ⊃,/∇∘place¨choices
}

solve←{
    ⍝ The one solution of the grid ⍵
    found←search,⍵
    1≠≢found:'the puzzle needs exactly one solution' ⎕SIGNAL 11
    9 9⍴⊃found
}

puzzle←[
    5 3 0 0 7 0 0 0 0
    6 0 0 1 9 5 0 0 0
    0 9 8 0 0 0 0 6 0
    8 0 0 0 6 0 0 0 3
    4 0 0 8 0 3 0 0 1
    7 0 0 0 2 0 0 0 6
    0 6 0 0 0 0 2 8 0
    0 0 0 4 1 9 0 0 5
    0 0 0 0 8 0 0 7 9
]
solve puzzle

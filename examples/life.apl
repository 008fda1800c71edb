⍝ Conway's Game of Life, on a board whose edges wrap round.

neighbours←{
    ⍝ How many of the eight cells around each cell are alive
    columns←(1⊖⍵)+⍵+¯1⊖⍵
    (1⌽columns)+(¯1⌽columns)+columns-⍵
}

step←{
    ⍝ The next generation
    count←neighbours ⍵
    (count=3)∨⍵∧count=2
}

after←{(step⍣⍺)⍵}      ⍝ The board ⍵, ⍺ generations later
picture←{'.#'[1+⍵]}

glider←[0 1 0
        0 0 1
        1 1 1]
board←5 5↑glider
{picture ⍵ after board}¨0 1 2 3 4

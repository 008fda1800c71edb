"""Translated from sudoku.apl by apl2py."""

import aplrt as apl

# A sudoku solver. A grid is a 9 by 9 matrix with 0 for an empty cell.

# ⎕IO←0 is compiled into the calls.

row = apl.replicate(9, apl.iota(9, origin=0))
column = apl.reshape(81, apl.iota(9, origin=0))
box = apl.formula(lambda: 3 * apl.floor(row / 3) + apl.floor(column / 3))
# Which cells share a row, a column or a box
peers = apl.formula(
    lambda: apl.outer(apl.equal)(row, row)
    | (apl.outer(apl.equal)(column, column) | apl.outer(apl.equal)(box, box))
)


@apl.recursive
def search(omega):
    """Every solution of the 81 cells ⍵, as a list"""
    empty = apl.where(apl.equal(omega, 0), origin=0)
    if apl.tally(empty) == 0:
        return apl.ravel(apl.enclose(omega))
    digits = apl.add(1, apl.iota(9, origin=0))
    free = apl.logical_not(
        apl.inner(apl.logical_or, apl.logical_and)(
            apl.index(peers, empty, ..., origin=0), apl.outer(apl.equal)(omega, digits)
        )
    )
    # the cell with the fewest choices
    best = apl.index_of_smallest(apl.sum(free), origin=0)
    choices = apl.replicate(apl.index(free, best, ..., origin=0), digits)
    if apl.tally(choices) == 0:
        return apl.vector()
    cells = omega

    def place(omega):
        return apl.at(omega, apl.index(empty, best, origin=0), origin=0)(cells)

    return apl.join(apl.each(apl.beside(search, place))(choices))


def solve(omega):
    """The one solution of the grid ⍵"""
    found = search(apl.ravel(omega))
    if apl.tally(found) != 1:
        return apl.signal_message("the puzzle needs exactly one solution", 11)
    return apl.reshape([9, 9], apl.first(found))


puzzle = apl.stack(
    [5, 3, 0, 0, 7, 0, 0, 0, 0],
    [6, 0, 0, 1, 9, 5, 0, 0, 0],
    [0, 9, 8, 0, 0, 0, 0, 6, 0],
    [8, 0, 0, 0, 6, 0, 0, 0, 3],
    [4, 0, 0, 8, 0, 3, 0, 0, 1],
    [7, 0, 0, 0, 2, 0, 0, 0, 6],
    [0, 6, 0, 0, 0, 0, 2, 8, 0],
    [0, 0, 0, 4, 1, 9, 0, 0, 5],
    [0, 0, 0, 0, 8, 0, 0, 7, 9],
)

if __name__ == "__main__":
    apl.display(solve(puzzle))

# apl2py lines: "sudoku.apl" 9:5 10:6 11:7 13:9 19:11 22:13 23:14 25:15 26:16 32:17 33:18 34:19 36:20 38:21 41:22 44:25 46:27 47:28 49:29 52:32 64:0 65:43
# apl2py checksum: a740ea305b015833

"""Translated from life.apl by apl2py."""

import aplrt as apl

# Conway's Game of Life, on a board whose edges wrap round.


def neighbours(omega):
    """How many of the eight cells around each cell are alive"""
    columns = apl.formula(
        lambda: apl.rotate_first(1, omega) + (omega + apl.rotate_first(-1, omega))
    )
    return apl.formula(
        lambda: apl.rotate(1, columns) + (apl.rotate(-1, columns) + (columns - omega))
    )


def step(omega):
    """The next generation"""
    count = neighbours(omega)
    return apl.formula(lambda: (count == 3) | (omega & (count == 2)))


def after(alpha, omega):
    """The board ⍵, ⍺ generations later"""
    return apl.iterate(step, alpha)(omega)


def picture(omega):
    return apl.index(".#", apl.add(1, omega))


glider = apl.stack([0, 1, 0], [0, 0, 1], [1, 1, 1])
board = apl.take([5, 5], glider)

if __name__ == "__main__":
    results = apl.each(lambda omega: picture(after(omega, board)))([0, 1, 2, 3, 4])
    apl.display(results)

# apl2py lines: "life.apl" 8:3 10:5 13:6 18:9 20:11 21:12 24:15 29:16 33:18 34:21 36:0 37:22
# apl2py checksum: 73aeb6506b4dbecc

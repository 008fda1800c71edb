"""Translated from life.apl by apl2py."""

import numpy as np
from numpy.typing import NDArray

import aplrt as apl

# Conway's Game of Life, on a board whose edges wrap round.


def neighbours(omega: NDArray[np.bool_]) -> NDArray[np.int64]:
    """How many of the eight cells around each cell are alive"""
    columns = np.roll(omega, -1, axis=0) + (
        omega.astype(np.int64) + np.roll(omega, 1, axis=0).astype(np.int64)
    )
    return np.roll(columns, -1, axis=-1) + (
        np.roll(columns, 1, axis=-1) + (columns - omega)
    )


def step(omega: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The next generation"""
    count = neighbours(omega)
    return (count == 3) | omega & (count == 2)


def after(alpha: int, omega: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The board ⍵, ⍺ generations later"""
    result = omega
    for _ in range(alpha):
        result = step(result)
    return result


def picture(omega):
    return apl.index(".#", apl.add(1, omega))


glider = apl.stack([0, 1, 0], [0, 0, 1], [1, 1, 1])
board = apl.take([5, 5], glider)

if __name__ == "__main__":
    for_each = apl.each(
        lambda omega: picture(apl.declared(after, "int", "bool[,]")(omega, board))
    )
    apl.display(for_each([0, 1, 2, 3, 4]))

# apl2py lines: "life.apl" 11:3 13:5 16:6 21:9 23:11 24:12 27:15 35:16 39:18 40:21 42:0 43:22
# apl2py checksum: ffe6880e30f21d28

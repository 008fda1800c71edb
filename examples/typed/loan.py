"""Translated from loan.apl by apl2py."""

import math

import numpy as np
from numpy.typing import NDArray

import aplrt as apl

# A repayment schedule, in the traditional style of labels and branches.


def PAYMENT(RATE: float, LOAN: NDArray[np.float64]) -> float:
    """The level monthly payment on LOAN (amount, months) at RATE per cent a year"""
    AMOUNT, MONTHS = LOAN.tolist()
    I = RATE / 1200
    if I != 0:
        return CENTS(AMOUNT * (I / (1 - math.pow(1 + I, -MONTHS))))
    return CENTS(AMOUNT / MONTHS)


def CENTS(X: float) -> float:
    """Round to the nearest cent"""
    return 0.01 * math.floor(0.5 + 100 * X)


def SCHEDULE(RATE: float, LOAN: NDArray[np.float64]) -> NDArray[np.float64]:
    """A row for each month: its number, the interest, the capital repaid and the balance"""
    BALANCE, MONTHS = LOAN.tolist()
    if MONTHS < 1:
        apl.signal_message("A LOAN RUNS FOR AT LEAST A MONTH", 11)
    DUE = PAYMENT(RATE, LOAN)
    TABLE = np.zeros((0, 4))
    MONTH = 0
    new_rows = []
    while True:
        MONTH += 1
        INTEREST = CENTS(BALANCE * (RATE / 1200))
        REPAID = DUE - INTEREST
        if MONTH >= MONTHS:
            REPAID = BALANCE  # the last payment takes up the rounding
        BALANCE = CENTS(BALANCE - REPAID)
        new_rows.append((MONTH, INTEREST, REPAID, BALANCE))
        if MONTH >= MONTHS:
            break
    TABLE = np.vstack((TABLE, np.array(new_rows, np.float64))) if new_rows else TABLE
    return TABLE


def REPORT(TABLE):
    apl.display("MONTH  INTEREST   CAPITAL   BALANCE")
    apl.display(apl.format_fields([5, 0, 10, 2, 10, 2, 10, 2], TABLE))
    joined = apl.catenate(
        "TOTAL",
        apl.format_fields([10, 2], apl.sum(apl.index(TABLE, ..., [2, 3]), axis=0)),
    )
    apl.display(joined)


if __name__ == "__main__":
    REPORT(apl.declared(SCHEDULE, "float", "float[]")(6, apl.vector(1000, 6)))

# apl2py lines: "loan.apl" 13:3 15:5 16:6 17:7 18:8 19:10 22:13 24:15 27:18 29:20 30:21 32:22 33:23 34:24 37:25 38:26 39:27 40:28 41:29 42:30 43:31 44:32 50:35 51:36 52:37 53:38 60:0 61:41
# apl2py checksum: 31f50a8e8a759c4b

"""Translated from loan.apl by apl2py."""

import aplrt as apl

# A repayment schedule, in the traditional style of labels and branches.


def PAYMENT(RATE, LOAN):
    """The level monthly payment on LOAN (amount, months) at RATE per cent a year"""
    AMOUNT, MONTHS = apl.unpack(LOAN, 2)
    I = apl.divide(RATE, 1200)
    if not apl.any_holds(apl.equal(I, 0)):
        return CENTS(apl.formula(lambda: AMOUNT * (I / (1 - (1 + I) ** -MONTHS))))
    return CENTS(apl.divide(AMOUNT, MONTHS))


def CENTS(X):
    """Round to the nearest cent"""
    return apl.formula(lambda: 0.01 * apl.nearest_integer(100 * X))


@apl.specialised
def SCHEDULE(RATE, LOAN):
    """A row for each month: its number, the interest, the capital repaid and the balance"""
    BALANCE, MONTHS = apl.unpack(LOAN, 2)
    if apl.any_holds(apl.less(MONTHS, 1)):
        apl.signal_message("A LOAN RUNS FOR AT LEAST A MONTH", 11)
    DUE = PAYMENT(RATE, LOAN)
    TABLE = apl.reshape([0, 4], 0)
    MONTH = 0
    new_rows = []
    while True:
        MONTH += 1
        INTEREST = CENTS(apl.formula(lambda: BALANCE * (RATE / 1200)))
        REPAID = apl.subtract(DUE, INTEREST)
        if not apl.any_holds(apl.less(MONTH, MONTHS)):
            REPAID = BALANCE  # the last payment takes up the rounding
        BALANCE = CENTS(apl.subtract(BALANCE, REPAID))
        new_rows.append(apl.concatenate(MONTH, INTEREST, REPAID, BALANCE))
        if not apl.any_holds(apl.less(MONTH, MONTHS)):
            break
    TABLE = apl.append_rows(TABLE, *new_rows)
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
    REPORT(SCHEDULE(6, apl.vector(1000, 6)))

# apl2py lines: "loan.apl" 8:3 10:5 11:6 12:7 13:8 14:10 17:13 19:15 22:18 25:20 26:21 28:22 29:23 30:24 33:25 34:26 35:27 36:28 37:29 38:30 39:31 40:32 46:35 47:36 48:37 49:38 56:0 57:41
# apl2py checksum: 8023bf6ca1d0c8ff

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


def SCHEDULE(RATE, LOAN):
    """A row for each month: its number, the interest, the capital repaid and the balance"""
    BALANCE, MONTHS = apl.unpack(LOAN, 2)
    if apl.any_holds(apl.less(MONTHS, 1)):
        apl.signal_message("A LOAN RUNS FOR AT LEAST A MONTH", 11)
    DUE = PAYMENT(RATE, LOAN)
    TABLE = apl.reshape([0, 4], 0)
    MONTH = 0
    while True:
        MONTH += 1
        INTEREST = CENTS(apl.formula(lambda: BALANCE * (RATE / 1200)))
        REPAID = apl.subtract(DUE, INTEREST)
        if not apl.any_holds(apl.less(MONTH, MONTHS)):
            REPAID = BALANCE  # the last payment takes up the rounding
        BALANCE = CENTS(apl.subtract(BALANCE, REPAID))
        TABLE = apl.catenate_first(
            TABLE, apl.concatenate(MONTH, INTEREST, REPAID, BALANCE)
        )
        if not apl.any_holds(apl.less(MONTH, MONTHS)):
            break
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

# apl2py lines: "loan.apl" 8:3 10:5 11:6 12:7 13:8 14:10 17:13 19:15 22:18 24:20 25:21 27:22 28:23 29:24 31:25 32:26 33:27 34:28 35:29 36:30 37:31 40:32 45:35 46:36 47:37 48:38 55:0 56:41
# apl2py checksum: 168c314817909cd3

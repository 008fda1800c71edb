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
    apl.signal_message(
        "A LOAN RUNS FOR AT LEAST A MONTH", apl.replicate(apl.less(MONTHS, 1), 11)
    )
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

# apl2py lines: "loan.apl" 8:3 10:5 11:6 12:7 13:8 14:10 17:13 19:15 22:18 24:20 25:21 28:22 29:23 30:24 32:25 33:26 34:27 35:28 36:29 37:30 38:31 41:32 46:35 47:36 48:37 49:38 56:0 57:41
# apl2py checksum: 748d6bd5adc7007a

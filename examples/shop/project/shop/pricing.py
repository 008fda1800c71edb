"""Translated from pricing by apl2py."""

import aplrt as apl

root = apl.package(".", __package__)

BREAKS = apl.vector(0, 10, 100)


def Cents(omega):
    """Round to the nearest cent"""
    return apl.formula(lambda: 0.01 * apl.nearest_integer(100 * omega))


def Cost(quantities, products):
    """What each quantity of a product costs, after the discount for bulk"""
    prices = apl.index(
        root.CATALOGUE, apl.index_of(apl.index(root.CATALOGUE, ..., 1), products), 2
    )
    Discount_result = Discount(quantities)
    return Cents(apl.formula(lambda: prices * (quantities * (1 - Discount_result))))


def Discount(omega):
    """The fraction taken off a quantity"""
    return apl.index(RATES, apl.interval_index(BREAKS, omega))


RATES = apl.vector(0, 0.05, 0.2)

# apl2py lines: "pricing/BREAKS.apla" 7:1 "pricing/Cents.aplf" 10:1 "pricing/Cost.aplf" 15:1 17:3 20:4 "pricing/Discount.aplf" 24:1 26:3 "pricing/RATES.apla" 29:1
# apl2py checksum: 5c454ca6d2b4d381

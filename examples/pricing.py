"""Translated from pricing.+ by apl2py."""

import aplrt.aplus as apl

this = apl.own_context(globals())

# A book of European calls, priced by Black and Scholes.
# Assign an input, and whatever depends on it is computed again when it is next read.

this.spot = 100.0
this.rate = 0.05
this.volatility = 0.2
this.strike = apl.vector(90, 100, 110)
this.years = apl.vector(0.5, 1, 2)
this.held = apl.vector(200, -100, 50)


def normal(x):
    """The normal distribution function, to 7 places (Abramowitz and Stegun, 26.2.17)"""
    t = apl.reciprocal(apl.formula(lambda: 1 + 0.2316419 * apl.absolute(x)))
    series = apl.rank(apl.decode, [0, 1])(
        t,
        apl.vector(1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153, 0),
    )
    tail = apl.formula(
        lambda: series * (apl.exp(-0.5 * (x * x)) / apl.pi_times(2) ** 0.5)
    )
    return apl.absolute(apl.formula(lambda: (x >= 0) - tail))


@apl.dependency(this, "deviation", on="volatility years")
def deviation():
    return apl.formula(lambda: this.volatility * this.years**0.5)


@apl.dependency(this, "d1", on="spot strike years rate volatility deviation")
def d1():
    return apl.formula(
        lambda: (
            apl.log(this.spot / this.strike)
            + this.years * (this.rate + 0.5 * this.volatility**2)
        )
        / this.deviation
    )


@apl.dependency(this, "delta", on="normal d1")
def delta():
    return normal(this.d1)


@apl.dependency(this, "price", on="spot delta strike rate years normal d1 deviation")
def price():
    normal_result = normal(apl.subtract(this.d1, this.deviation))
    return apl.formula(
        lambda: this.spot * this.delta
        - this.strike * (apl.exp(-(this.rate * this.years)) * normal_result)
    )


@apl.dependency(this, "position", by_item="held price")
def position(i):
    """A trade recomputes only its own line"""
    return apl.multiply(apl.index(this.held, i), apl.index(this.price, i))


@apl.dependency(this, "worth", on="position")
def worth():
    return apl.sum(this.position)


if __name__ == "__main__":
    apl.show(apl.format_fields(8.2, this.price))
    apl.show(apl.format_fields(10.2, this.worth))
    this.spot = 105.0
    apl.show(apl.format_fields(10.2, this.worth))
    apl.change(apl.place(this, "held"), apl.amend, 1, to=0)
    apl.show(apl.format_fields(10.2, this.worth))

# apl2py lines: "pricing.+" 10:4 11:5 12:6 13:7 14:8 15:9 18:11 20:13 21:14 25:15 28:16 31:19 36:20 47:21 52:22 61:23 67:24 72:0 73:26 74:27 75:28 76:29 77:30 78:31
# apl2py checksum: 435c012abeeae28e

"""Translated from calculus.apl by apl2py."""

import aplrt as apl

# Numerical methods as defined operators: each takes a function and gives a new one.


@apl.monadic_operator
def slope(left_operand, omega):
    """The derivative of ⍺⍺ at ⍵, by central differences"""
    h = apl.multiply(1e-06, apl.maximum(1, apl.absolute(omega)))
    result = left_operand(apl.subtract(omega, h))
    result_2 = left_operand(apl.add(omega, h))
    return apl.formula(lambda: (result_2 - result) / (2 * h))


@apl.monadic_operator
@apl.specialised
def root(f, guess):
    """A zero of f near the guess, by Newton's method"""
    x = guess
    for tries in range(1, 51):
        change = apl.divide(f(x), slope(f)(x))
        x = apl.subtract(x, change)
        if apl.holds(apl.greater(1e-12, apl.absolute(change))):
            return x
    apl.signal_message("no root was found", 11)
    return x


@apl.operator
def integral(f, panels, from_, to):
    """The area under f, by Simpson's rule over the given number of panels"""
    width = apl.formula(lambda: (to - from_) / (2 * panels))
    weights = apl.concatenate(
        1, apl.reshape(apl.formula(lambda: -1 + 2 * panels), [4, 2]), 1
    )
    f_result = f(
        apl.formula(lambda: from_ + width * apl.catenate(0, apl.iota(2 * panels)))
    )
    return apl.formula(lambda: width / 3 * apl.dot(weights, f_result))


sine = apl.bind(1, apl.circular)

if __name__ == "__main__":
    items = apl.vector("√2", root(lambda omega: apl.formula(lambda: 2 - omega**2))(1))
    apl.display(items)
    apl.display(
        apl.vector("area under a half wave", integral(sine, 200)(0, apl.pi_times(1)))
    )

# apl2py lines: "calculus.apl" 8:3 11:5 12:6 17:9 21:11 22:12 23:13 24:14 25:15 27:19 31:22 34:24 35:25 38:26 44:29 46:0 47:30 49:31
# apl2py checksum: f9dd6dee8cc6833b

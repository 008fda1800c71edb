"""Translated from stats.apl by apl2py."""

import aplrt as apl

# Descriptive statistics and a straight-line fit.


def mean(omega):
    """Arithmetic mean"""
    return apl.divide(apl.sum(omega), apl.tally(omega))


def spread(omega):
    """Largest less smallest"""
    return apl.subtract(apl.max(omega), apl.min(omega))


def deviation(omega):
    """Standard deviation of a population"""
    mean_result = mean(omega)
    return apl.power(mean(apl.formula(lambda: (omega - mean_result) ** 2)), 0.5)


def median(omega):
    """The middle value, or the mean of the middle two"""
    sorted_ = apl.sort(omega, lazily=True)
    middle = apl.formula(lambda: 0.5 * (1 + apl.tally(omega)))
    return mean(
        apl.index(sorted_, apl.catenate(apl.floor(middle), apl.ceiling(middle)))
    )


def correlation(alpha, omega):
    """Pearson's coefficient"""
    x = apl.subtract(alpha, mean(alpha))
    y = apl.subtract(omega, mean(omega))
    deviation_result = deviation(y)
    deviation_result_2 = deviation(x)
    mean_result = mean(apl.multiply(x, y))
    return apl.formula(lambda: mean_result / (deviation_result_2 * deviation_result))


def fit(alpha, omega):
    """Intercept and slope of ⍵ against ⍺, by least squares"""
    return apl.matrix_divide(omega, apl.catenate(1, apl.table(alpha)))


def smooth(alpha, omega):
    """Moving average over ⍺ items"""
    return apl.divide(apl.reduce(apl.add)(alpha, omega), alpha)


hours = apl.vector(2, 4, 4, 4, 5, 5, 7, 9)
marks = apl.vector(51, 58, 62, 60, 66, 69, 78, 88)

if __name__ == "__main__":
    apl.display(
        apl.vector(
            "mean", mean(hours), "median", median(hours), "deviation", deviation(hours)
        )
    )
    apl.display(
        apl.catenate(
            "correlation", apl.format_fields([7, 3], correlation(hours, marks))
        )
    )
    apl.display(apl.catenate("fit", apl.format_fields([7, 2], fit(hours, marks))))

# apl2py lines: "stats.apl" 8:3 13:4 18:5 24:7 26:9 27:10 28:11 33:14 35:16 36:17 37:18 43:21 48:22 53:24 54:25 56:0 57:26 62:27 67:28
# apl2py checksum: 6009dda8627b6ed6

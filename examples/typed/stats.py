"""Translated from stats.apl by apl2py."""

import math

import numpy as np
from numpy.typing import NDArray

import aplrt as apl

# Descriptive statistics and a straight-line fit.


def mean(omega: NDArray[np.float64]) -> float:
    """Arithmetic mean"""
    return omega.sum() / len(omega)


def spread(omega: NDArray[np.float64]) -> float:
    """Largest less smallest"""
    return omega.max() - omega.min()


def deviation(omega: NDArray[np.float64]) -> float:
    """Standard deviation of a population"""
    return math.sqrt(mean((omega - mean(omega)) ** 2))


def median(omega: NDArray[np.float64]) -> float:
    """The middle value, or the mean of the middle two"""
    sorted_ = np.sort(omega)
    middle = 0.5 * (1 + len(omega))
    return mean(sorted_[np.array([math.floor(middle), math.ceil(middle)]) - 1])


def correlation(alpha: NDArray[np.float64], omega: NDArray[np.float64]) -> float:
    """Pearson's coefficient"""
    x = alpha - mean(alpha)
    y = omega - mean(omega)
    return mean(x * y) / (deviation(x) * deviation(y))


def fit(alpha: NDArray[np.float64], omega: NDArray[np.float64]) -> NDArray[np.float64]:
    """Intercept and slope of ⍵ against ⍺, by least squares"""
    value = alpha[:, np.newaxis]
    return np.asarray(
        np.linalg.lstsq(np.column_stack((np.full(len(value), 1), value)), omega)[0],
        np.float64,
    )


def smooth(alpha: int, omega: NDArray[np.float64]) -> NDArray[np.float64]:
    """Moving average over ⍺ items"""
    return (
        np.lib.stride_tricks.sliding_window_view(omega, abs(alpha)).sum(axis=1) / alpha
    )


hours = apl.vector(2, 4, 4, 4, 5, 5, 7, 9)
marks = apl.vector(51, 58, 62, 60, 66, 69, 78, 88)

if __name__ == "__main__":
    apl.display(
        apl.vector(
            "mean",
            apl.declared(mean, "float[]")(hours),
            "median",
            apl.declared(median, "float[]")(hours),
            "deviation",
            apl.declared(deviation, "float[]")(hours),
        )
    )
    joined = apl.catenate(
        "correlation",
        apl.format_fields(
            [7, 3], apl.declared(correlation, "float[]", "float[]")(hours, marks)
        ),
    )
    apl.display(joined)
    joined_2 = apl.catenate(
        "fit",
        apl.format_fields(
            [7, 2], apl.declared(fit, "float[]", "float[]")(hours, marks)
        ),
    )
    apl.display(joined_2)

# apl2py lines: "stats.apl" 13:3 18:4 23:5 28:7 30:9 31:10 32:11 35:14 37:16 38:17 39:18 42:21 51:22 58:24 59:25 61:0 62:26 72:27 79:28
# apl2py checksum: b296d5ffa1ab9bfb

"""Which numbers comparison tolerance makes equal."""

from __future__ import annotations

import functools
import math


@functools.lru_cache(256)
def equal_range(number: float, tolerance: float) -> tuple[float, float]:
    """The least and the greatest float that are tolerantly equal to a finite number."""
    size = abs(number)
    low, high = size - tolerance * size, size + tolerance * size
    while size - low > tolerance * size:
        low = math.nextafter(low, size)
    while (above := math.nextafter(high, math.inf)) - size <= tolerance * above:
        high = above
    while high - size > tolerance * high:
        high = math.nextafter(high, size)
    return (low, high) if number >= 0 else (-high, -low)

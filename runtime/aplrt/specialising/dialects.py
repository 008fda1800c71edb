"""What the specialiser needs to know of each dialect."""

from __future__ import annotations

from typing import NamedTuple

from ..values import APL2_TOLERANCE, DEFAULT_TOLERANCE


class Dialect(NamedTuple):
    name: str
    tolerance: float = APL2_TOLERANCE  # which is also that of A+
    origin: int = 1  # where a call does not say
    has_common_arrays: bool = True  # so tuples and lists can stand for its vectors
    has_function_values: bool = False  # which an argument or an array can then hold
    has_fixed_types: bool = False  # so storing an item never changes the array's type


DYALOG = Dialect("dyalog", DEFAULT_TOLERANCE)
APL2 = Dialect("apl2")
APLUS = Dialect(
    "aplus", origin=0, has_common_arrays=False, has_function_values=True, has_fixed_types=True
)
_PACKAGE = __name__.rsplit(".", 2)[0]
BY_RUNTIME = {_PACKAGE: DYALOG, f"{_PACKAGE}.apl2": APL2, f"{_PACKAGE}.aplus": APLUS}

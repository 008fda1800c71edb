"""APL2's system variables, where their defaults and ranges are not Dyalog's."""

from __future__ import annotations

from typing import Any

from .. import settings as common
from ..arguments import one_integer, reals, single
from ..errors import DomainError
from ..values import Value, to_array, vector

TOLERANCE = common.APL2_DEFAULTS["⎕CT"]
FORMAT_CONTROL = common.SYSTEM_VARIABLES["⎕FC"].default
_FIRST_SEED = 16807
_LEHMER = 0  # the generator that IBM's APLs use


class Settings(common.Settings):
    """One module's system variables, which start with APL2's values.

    >>> Settings().tolerance
    1e-13
    """

    def __init__(self, *varying: str, **fixed: Value) -> None:
        own = {common.SYSTEM_VARIABLES[n].option: each for n, each in common.APL2_DEFAULTS.items()}
        super().__init__(*varying, **own | fixed)
        self.link = _FIRST_SEED

    def __getattr__(self, option: str) -> Any:
        found = super().__getattr__(option)
        return found[0] if option == "link" else found

    def __setattr__(self, option: str, value: Value) -> None:
        if option == "link":
            value = vector(one_integer(value) % (2**31 - 1) or 1, _LEHMER)
        super().__setattr__(option, value)

    def _checked(self, option: str, value: Value) -> Any:
        if option == "tolerance" and 0 <= (number := reals(single(to_array(value))).item()) < 1:
            return min(number, 1e-9)
        if option == "precision":
            value = min(one_integer(value), 17)
        if option == "width":
            if not 30 <= (width := one_integer(value)) <= 32767:
                raise DomainError("the value must be from 30 to 32767")
            return width
        return super()._checked(option, value)

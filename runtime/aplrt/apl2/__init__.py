"""The runtime that modules translated from APL2 call. They import it as ``apl``.

It has every name in `aplrt`. Those that are written here differ, and none may change or go.
"""

# ruff: noqa: F401
import sys as _sys
from typing import Any as _Any

from ..calling import option_names as _option_names
from ..catalogue import APL2_EXPORTS as _OWN
from ..catalogue import load as _load
from ..formulas import evaluated as _evaluated
from .arrays import (
    depth,
    drop,
    expand,
    expand_first,
    index_of,
    interval_index,
    replicate,
    replicate_first,
    select,
    take,
    unique,
)
from .calling import any_error, with_axis
from .characters import ATOMIC_VECTOR, terminal_controls
from .fields import format_fields
from .layout import display, format, perform, write
from .names import canonical_representation, name_class, name_list
from .operators import dot, each, each_along, inner, reduce
from .ordering import grade_down, grade_up
from .scalar import Variant as _Variant
from .scalar import (
    ceiling,
    circular,
    floor,
    greater,
    greater_equal,
    less,
    less_equal,
    log_base,
    logical_and,
    logical_or,
)
from .settings import Settings

_COMMON = _sys.modules[__name__.rpartition(".")[0]]


def formula(expression: _Any) -> _Any:
    """Evaluate a lambda's operators as APL2's functions.

    >>> letters = "ab"
    >>> formula(lambda: letters < "b")
    array([1, 0])
    """
    return _evaluated(expression, _sys.modules[__name__])


def __getattr__(name: str) -> _Any:
    if name.startswith("__"):
        raise AttributeError(name)
    found = _load(name) if name in _OWN else getattr(_COMMON, name)
    is_tolerant = callable(found) and "tolerance" in _option_names(found)
    return globals().setdefault(name, _Variant.of(found) if is_tolerant else found)

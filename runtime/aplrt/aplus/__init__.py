"""The runtime that modules translated from A+ call. They import it as ``apl``.

Generated code depends on every name here, and on every function in `glyphs`, so none may change.
"""

# ruff: noqa: F401
import sys as _sys
from typing import Any as _Any

from ..calling import either, value_of
from ..errors import APLError
from ..formulas import evaluated as _evaluated
from ..recursion import recursive
from ..specialising import specialised
from ..system.output import quiet_on_import
from . import glyphs as _glyphs
from .assignment import (
    amend,
    amend_chosen,
    amend_item,
    amend_selection,
    append,
    copy,
    extend,
    unpack_strand,
    update,
    update_chosen,
)
from .boxes import strand
from .calling import call, monadic_operator, operator, source
from .commands import command
from .control import (
    clock,
    executing_with,
    fail,
    failure,
    holds,
    is_case,
    leave,
    lent,
    repetitions,
    success,
    time_since,
    times,
)
from .conversion import cast
from .display import show
from .errors import Signal
from .operators import each, rank
from .pending import Pending as _Pending
from .pending import pending as _pending
from .references import assign, assign_all, change, place, places
from .selection import index
from .values import INF, NULL, FunctionScalar, Symbol, symbol, symbols, vector
from .variables import defines, dependency
from .workspace import Context, context, own_context

_PRIMITIVES = [
    function for glyph in _glyphs.GLYPHS.values() for function in glyph[1:] if callable(function)
]
globals().update(
    {function.__name__: function for function in (*_PRIMITIVES, *_glyphs.SYSTEM_FUNCTIONS.values())}
)


def formula(expression: _Any) -> _Any:
    """Evaluate a lambda's ``+ - * / **`` and comparisons as A+'s ``+ - × ÷ *`` and its own.

    >>> prices = [100, 200]
    >>> formula(lambda: prices / 0 + 1)
    array([inf, inf])
    """
    return _evaluated(expression, _sys.modules[__name__], Deferred=_Pending, deferred=_pending)


def __getattr__(name: str) -> _Any:
    """Tells type checkers that there are more names than are written here."""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

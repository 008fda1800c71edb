"""What APL2's defined functions have that Dyalog's lack."""

from __future__ import annotations

import functools

from ..calling import (
    Derived,
    Either,
    Function,
    innermost,
    option_names,
    shy,
    unwrap,
    using,
    value_of,
)
from ..catalogue import APL2_EVENTS
from ..control import events
from ..errors import APLSyntaxError
from ..glyphs import GLYPH_OF
from ..scalar.arithmetic import subtract
from ..values import Value


def with_axis(function: Function, axis: Value, *, origin: int = 1) -> Function:
    """``f[X]`` for a defined function, which takes X as its one keyword argument.

    >>> with_axis(lambda y, *, X=None: y + X, 1)(2)
    3
    """
    if hasattr(function := value_of(function), "with_axis"):
        return function.with_axis(axis)
    if isinstance(function, Derived | Either) or unwrap(function)[0] in GLYPH_OF:  # an operand
        return using(function, axis=subtract(axis, origin))
    if not (names := option_names(innermost(function))):
        raise APLSyntaxError("the function does not take an axis")

    @functools.wraps(function)
    def given(*arguments: Value) -> Value:
        return function(*arguments, **{names[0]: axis})

    return given


def hide(y: Value) -> Value:
    """``⊣Y``: a 0 that is not displayed.

    >>> hide("anything")
    0
    """
    value_of(y)
    return shy(0)


def any_error() -> tuple[type[BaseException], ...]:
    """For an `except` clause: matches what ``⎕EA`` traps, which is all but what apl2py lacks.

    >>> from aplrt import reciprocal
    >>> try:
    ...     reciprocal(0)
    ... except any_error():
    ...     print("trapped")
    trapped
    """
    return events(list(APL2_EVENTS))

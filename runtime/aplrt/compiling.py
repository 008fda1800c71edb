"""``--jit``: functions with signatures, compiled by Numba when they are first called."""

from __future__ import annotations

import functools
import warnings
from types import FunctionType
from typing import Any

from .calling import Function, innermost
from .errors import library
from .values import Value


def _dispatcher(function: Function, made: dict[Function, Any]) -> Any:
    """Numba can call only what it has compiled, so each function gets globals that hold those."""
    if function not in made:
        plain = innermost(function)
        # Numba links a recursive call only within a module that can be imported.
        names: dict[str, Any] = plain.__globals__ | {"__name__": __name__}
        numba = library("numba", "--jit")
        made[function] = numba.njit(FunctionType(plain.__code__, names), boundscheck=True)
        for name in plain.__code__.co_names:
            if getattr(names.get(name), "is_jit", False):
                names[name] = _dispatcher(names[name], made)
    return made[function]


def jit(function: Function) -> Function:
    """Compile a plain NumPy function with Numba. One that Numba refuses warns, and runs as it is.

    >>> jit(abs).__name__
    'abs'
    """
    chosen: list[Function] = []

    @functools.wraps(function)
    def compiled(*arguments: Value) -> Value:
        if not chosen:
            chosen.append(_dispatcher(compiled, {}))
        try:
            return chosen[0](*arguments)
        except Exception as error:
            if chosen[0] is function or not isinstance(error, library("numba", "--jit").NumbaError):
                raise
        warnings.warn(f"Numba cannot compile {function.__name__}, so Python runs it", stacklevel=2)
        chosen[0] = function
        return function(*arguments)

    vars(compiled)["is_jit"] = True
    return compiled

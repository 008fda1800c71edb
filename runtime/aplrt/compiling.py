"""``--jit``: functions with signatures, compiled by Numba when they are first called."""

from __future__ import annotations

import functools
import traceback
import warnings
from typing import Any

from .calling import Function, innermost
from .errors import library
from .specialising import specialised
from .values import Value


def _dispatcher(function: Function, made: dict[Function, Any]) -> Any:
    """Numba can call only what it has compiled, so each function gets globals that hold those."""
    from .lifting import lifted
    from .specialising.sources import codes_in

    if function not in made:
        plain = innermost(function)
        # Numba links a recursive call only within a module that can be imported.
        names: dict[str, Any] = plain.__globals__ | {"__name__": __name__}
        numba = library("numba", "--jit")
        compiled = functools.partial(numba.njit, boundscheck=True)
        outer, inner = lifted(plain, names)
        made[function] = compiled(outer)
        names.update({each.__name__: compiled(each) for each in inner})
        for name in {name for code in codes_in(plain.__code__) for name in code.co_names}:
            if getattr(names.get(name), "is_jit", False):
                names[name] = _dispatcher(names[name], made)
    return made[function]


def _is_refusal(error: Exception) -> bool:
    """Not all that Numba refuses is a NumbaError, but compiled code runs in none of its frames."""
    frames = traceback.walk_tb(error.__traceback__)
    return any(frame.f_globals.get("__name__", "").startswith("numba.") for frame, _ in frames)


def jit(function: Function) -> Function:
    """Compile a plain NumPy function with Numba. One that Numba refuses warns, and runs as it is.

    >>> jit(abs).__name__
    'abs'
    """
    chosen: list[Function] = []
    in_python = function if hasattr(function, "uncounted") else specialised(function)

    @functools.wraps(function)
    def compiled(*arguments: Value) -> Value:
        if not chosen:
            chosen.append(_dispatcher(compiled, {}))
        if len(arguments) == 1 and getattr(function, "ambivalent", False):
            arguments = None, *arguments
        try:
            return chosen[0](*arguments)
        except Exception as error:
            if chosen[0] is in_python or not _is_refusal(error):
                raise
        warnings.warn(f"Numba cannot compile {function.__name__}, so Python runs it", stacklevel=2)
        chosen[0] = in_python
        return in_python(*arguments)

    vars(compiled)["is_jit"] = True
    return compiled

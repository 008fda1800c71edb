"""Dfns that are one call of a primitive, which a reduction or a scan can use in their place."""

from __future__ import annotations

import contextlib
from types import FunctionType

from ..calling import Function, parameters
from ..purity import RUNTIME
from ..values import Value
from .batches import Run
from .cells import REFUSALS
from .paths import Path, paths_of

_LEFT, _RIGHT = object(), object()


def _only_call(function: Function) -> list[Value]:
    """The function that it calls, and the arguments; nothing if it does more than that."""
    is_dfn = type(function) is FunctionType and function.__globals__.get("apl") is RUNTIME
    if is_dfn and parameters(function) == ("alpha", "omega"):
        match paths_of(function.__code__):
            case [Path([call], [], result)] if result is call:
                if not (call.options or call.is_python):
                    run = Run(function, [_LEFT, _RIGHT], (), 0)  # type: ignore[arg-type]
                    with contextlib.suppress(*REFUSALS):
                        return list(map(run.value, call.parts))
    return []


def separator_of(function: Function) -> str | None:
    """What a function such as ``{⍺,'-',⍵}``, which only joins its arguments, puts between them."""
    match _only_call(function):
        case [RUNTIME.catenate | RUNTIME.concatenate, first, *between, last]:
            if first is _LEFT and last is _RIGHT and all(isinstance(e, str) for e in between):
                return "".join(between)
    return None


def joining_of(function: Function) -> tuple[Function | None, bool]:
    """The ``,`` or ``⍪`` of the likes of ``{⍺,⍵}``, and whether it is given ⍵ first."""
    match _only_call(function):
        case [RUNTIME.catenate | RUNTIME.catenate_first as primitive, first, last]:
            if {id(first), id(last)} == {id(_LEFT), id(_RIGHT)}:
                return primitive, first is _RIGHT
    return None, False


def primitive_of(function: Function) -> Function | None:
    """The ``+`` of ``{⍺+⍵}``."""
    match _only_call(function):
        case [primitive, first, last] if getattr(primitive, "pervasive", False):
            if first is _LEFT and last is _RIGHT:
                return primitive
    return None

"""Functions as arrays: what the session shows for one, and what ``⎕CR`` builds on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..calling import Curried, Derived, Either, Function, parameters, unwrap, using
from ..glyphs import GLYPH_OF
from ..naming import apl_name
from ..values import Value, normalize, vector


def source(*lines: str) -> Callable[[Any], Any]:
    """Keep a function's APL text with it, for a program that asks for it.

    >>> source(" r←f y", " r←y")(lambda y: y).source
    (' r←f y', ' r←y')
    """

    def attach(function: Any) -> Any:
        function.source = lines
        return function

    return attach


def is_dfn(function: Any) -> bool:
    known = getattr(function, "is_dfn", None)
    function = getattr(function, "function", function)  # the body of an operator
    return (parameters(function) or ("",))[-1] == "omega" if known is None else known


def _shown(function: Any) -> Value:
    lines = getattr(function, "source", None)
    if lines and len(lines) == 1 and is_dfn(function) and not getattr(function, "operands", 0):
        return lines[0][lines[0].index("{") :]
    name = getattr(function, "__name__", "")
    return "∇" + (apl_name(name) or name)


def _parts(function: Derived, axis: Value, defined: Callable[[Any], Value]) -> list[Value]:
    operands = [function_form(operand, defined) for operand in function.operands]
    operator = function.operator
    if operator == "":
        return operands
    if operator == "∘.":
        return ["∘", ".", *operands]
    if operator in ("/", "\\") and isinstance(axis, int) and axis == 0:
        operator = "⌿" if operator == "/" else "⍀"
    return [
        operands[0],
        operator if isinstance(operator, str) else defined(operator),
        *operands[1:],
    ]


def function_form(function: Any, defined: Callable[[Any], Value] = _shown) -> Value:
    """The parts of a function as a nested array; `defined` gives those that have a definition."""
    if not callable(function):
        return normalize(function)
    if isinstance(function, Either):
        return function_form(function.original or _meaningful_half(function), defined)
    base, options = unwrap(function)
    if "variant" in options and options["variant"].given is not None:
        bare = using(function, variant=options["variant"].variants.defaults)
        return vector(function_form(bare, defined), "⍠", options["variant"].given)
    if isinstance(base, Derived):
        return vector(*_parts(base, (base.options | options).get("axis"), defined))
    if isinstance(base, Curried):
        return vector(function_form(base.operator, defined), function_form(base.right, defined))
    if base in GLYPH_OF:
        return GLYPH_OF[base].symbol
    return getattr(base, "symbol", None) or defined(base)


def _meaningful_half(function: Either) -> Function:
    base = unwrap(function.dyadic)[0]
    return function.dyadic if base in GLYPH_OF or hasattr(base, "symbol") else function.monadic

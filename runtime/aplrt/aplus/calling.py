"""A+'s functions as Python callables. Each takes a fixed number of arguments, up to nine."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..calling import Either, Function, innermost, parameters
from ..errors import within_limits
from ..naming import apl_name
from ..values import Value
from .errors import error, require
from .values import FunctionScalar, array_of, normal


def function_in(value: Value) -> Function | None:
    """That of a function scalar."""
    array = array_of(value)
    item = array.flat[0] if array.size == 1 else None
    return item.function if type(item) is FunctionScalar else None


@within_limits
def call(function: Function, *arguments: Value) -> Value:
    """``f{a;b}``, where the function or its valence is not known until now."""
    require(function is not None, "value", "a function is not defined")
    require(callable(function), "nonfunction")
    if isinstance(function, Operator):
        return function(*arguments)
    if isinstance(function, Either):
        require(len(arguments) in (1, 2), "valence")
    elif (names := parameters(function)) is not None and len(names) != len(arguments):
        raise error("valence", f"{name_of(function)} takes {len(names)}, not {len(arguments)}")
    return function(*arguments)


@dataclass(frozen=True, eq=False)
class Derived:
    """What an operator gives. `run` takes the operands, and then the arguments."""

    run: Function
    operands: tuple[Any, ...]

    def __call__(self, *arguments: Value) -> Value:
        return call(self.run, *self.operands, *arguments)


class Operator:
    """A defined operator: call it with its operands to get the function."""

    def __init__(self, function: Function, operands: int) -> None:
        functools.update_wrapper(self, function)
        self.function, self.operands = function, operands

    def __reduce__(self) -> str:
        return self.function.__qualname__

    def __call__(self, *operands: Any) -> Function:
        require(len(operands) == self.operands, "valence")
        given = (each if callable(each) else normal(array_of(each)) for each in operands)
        return Derived(self.function, tuple(given))


def operator(function: Function) -> Operator:
    """Define an operator with two operands, which come first among the parameters."""
    return Operator(function, 2)


def monadic_operator(function: Function) -> Operator:
    """Define an operator with one operand, which comes first among the parameters."""
    return Operator(function, 1)


def source(*lines: str, names: str = "") -> Callable[[Any], Any]:
    """Keep a definition's A+ text and its local `names`, for a program that may ask for them."""

    def attach(function: Any) -> Any:
        function.source, function.local_names = lines, names.split()
        return function

    return attach


def name_of(function: Any) -> str:
    """A defined function's qualified name, or a primitive's symbol in the current mode."""
    from .glyphs import spelling_of  # which imports every primitive

    own = getattr(function, "__name__", "")
    context = getattr(innermost(getattr(function, "function", function)), "__globals__", {}).get(
        "__context__", ""
    )
    return spelling_of(function) or getattr(
        function, "qualified", f"{context}.{apl_name(own) or own}"
    )


def is_primitive(function: Any) -> bool:
    from .glyphs import spelling_of

    return bool(spelling_of(function))


def form_of(function: Any) -> str:
    if not isinstance(function, Derived):
        name = name_of(function)
        return name if name[0] == "_" or not is_primitive(function) else f" {name}"
    left, *right = (
        form_of(each).strip() if callable(each) else " ".join(map(str, array_of(each).flat))
        for each in function.operands
    )
    return f"({left}{name_of(function.run)}{''.join(right)})"

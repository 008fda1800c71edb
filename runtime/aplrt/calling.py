"""How APL's functions map onto Python callables.

A function takes ``(y)`` or ``(x, y)``. One whose parameters are named `alpha` and `omega`
follows the rules for a dfn: it ignores a left argument that it has no use for, and gets
`None` for one that is not given. `None` is also what a function with no result returns.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import FunctionType, MethodType, ModuleType
from typing import Any, NoReturn, Protocol, TypeAlias

from .errors import APLSyntaxError, APLValueError, NonceError, within_limits
from .references import as_reference, is_translated
from .state import state
from .values import Value

Function: TypeAlias = Callable[..., Any]
Options: TypeAlias = dict[str, Any]

_DEFINITIONS = (ModuleType, type)
_TAKES_ANY_NUMBER = 0x04  # inspect.CO_VARARGS


def value_of(result: Value, name: str | None = None) -> Value:
    """A value that is about to be used: VALUE ERROR if it is missing.

    >>> value_of(3)
    3
    """
    state.shy = False
    if type(result) is float or type(result) is int:
        return result
    if result is None:
        raise APLValueError(f"undefined name: {name}" if name else "no result was provided")
    return (
        as_reference(result)
        if isinstance(result, _DEFINITIONS) and is_translated(result)
        else result
    )


def shy(result: Value) -> Value:
    """Mark a result on its way out of a function as not to be displayed.

    >>> shy(3)
    3
    """
    state.shy = True
    return result


def innermost(function: Function) -> Function:
    while type(function) is FunctionType and "__wrapped__" in function.__dict__:
        function = function.__dict__["__wrapped__"]
    return function


def parameters(function: Function) -> tuple[str, ...] | None:
    """The names of a Python function's arguments, if it takes a fixed number."""
    if type(function) is MethodType:
        return (names := parameters(function.__func__)) and names[1:]
    function = innermost(function)
    if type(function) is not FunctionType or function.__defaults__:
        return None
    code = function.__code__
    return None if code.co_flags & _TAKES_ANY_NUMBER else code.co_varnames[: code.co_argcount]


def is_niladic(function: Any) -> bool:
    return getattr(function, "is_niladic", False) is True or parameters(function) == ()


def option_names(function: Function) -> tuple[str, ...]:
    """The keyword options (axis, origin and so on) that a primitive or derived function takes."""
    if isinstance(function, Derived):
        return tuple(function.options)
    if isinstance(function, Configured):
        return option_names(function.function)
    if isinstance(function, Either):
        return option_names(function.monadic) + option_names(function.dyadic)
    code = getattr(innermost(function), "__code__", None)
    return code.co_varnames[code.co_argcount :][: code.co_kwonlyargcount] if code else ()


def needs_left_argument(*_: Value) -> NoReturn:
    raise APLSyntaxError("the function requires a left argument")


def takes_no_left_argument(*_: Value) -> NoReturn:
    raise APLSyntaxError("the function does not take a left argument")


def _takes_no_axis(*_: Value) -> NoReturn:
    raise APLSyntaxError("the function does not take an axis")


def _fixed_parameters(function: Function) -> tuple[str, ...] | None:
    if function is None:
        raise APLValueError("a function is not defined")
    if not callable(function):
        raise APLSyntaxError("an array was given where a function is needed")
    if isinstance(function, Configured):
        return parameters(function.function)
    return None if getattr(function, "ambivalent", False) else parameters(function)


def takes_exactly(function: Function, count: int) -> bool:
    """The usual case, told quickly. A wrapper's own code takes no fixed arguments."""
    return type(function) is FunctionType and function.__code__.co_argcount == count


def as_monadic(function: Function) -> Function:
    """What to call with one argument."""
    if takes_exactly(function, 1):
        return function
    if isinstance(function, Either):
        return function.monadic
    names = _fixed_parameters(function)
    if names is None or len(names) == 1:
        return function
    return functools.partial(function, None) if names == ("alpha", "omega") else needs_left_argument


def as_dyadic(function: Function) -> Function:
    """What to call with two arguments."""
    if takes_exactly(function, 2):
        return function
    if isinstance(function, Either):
        return function.dyadic
    names = _fixed_parameters(function)
    if names is None or len(names) == 2:
        return function
    return (lambda _, y: function(y)) if names == ("omega",) else takes_no_left_argument


def call(function: Function, *arguments: Value) -> Value:
    """Call a function whose valence is not known until now.

    >>> call(lambda omega: omega, "ignored", 5)
    5
    """
    if not arguments:
        return value_of(function)()
    return (as_monadic if len(arguments) == 1 else as_dyadic)(function)(*arguments)


def ambivalent(function: Function) -> Function:
    """Let a function be called without its left argument, which is then `None`.

    >>> ambivalent(lambda x, y: (x, y))(2)
    (None, 2)
    """
    count = innermost(function).__code__.co_argcount

    @functools.wraps(function)
    def either_valence(*arguments: Value, **options: Value) -> Value:
        if len(arguments) == count - 1:
            return function(*arguments[:-1], None, arguments[-1], **options)
        return function(*arguments, **options)

    either_valence.ambivalent = True  # type: ignore[attr-defined]
    return either_valence


@dataclass(frozen=True)
class Either:
    """A function with one meaning for one argument and another for two."""

    monadic: Function
    dyadic: Function
    original: Function | None = None  # the function that was adapted, if any

    def __call__(self, *arguments: Value) -> Value:
        return (self.monadic if len(arguments) == 1 else self.dyadic)(*arguments)


def either(monadic: Function, dyadic: Function) -> Function:
    """Both meanings of a glyph, where the number of arguments is not yet known.

    >>> from aplrt import negate, subtract
    >>> minus = either(negate, subtract)
    >>> minus(3), minus(5, 3)
    (-3, 2)
    """
    return Either(monadic, dyadic)


class OptionSource(Protocol):
    def options(self, names: tuple[str, ...]) -> Options:
        """The current values of those of the named options that it holds."""


@dataclass(frozen=True, eq=False)
class Configured:
    """A primitive or derived function with some of its options set."""

    function: Function
    fixed: Options
    settings: OptionSource | None = None

    def options(self) -> Options:
        if self.settings is None:
            return self.fixed
        return self.settings.options(option_names(self.function)) | self.fixed

    def __call__(self, *arguments: Value) -> Value:
        return self.function(*arguments, **self.options())


def using(
    function: Function, settings: OptionSource | None = None, /, **options: Value
) -> Function:
    """A function with keyword options set, or read from `settings` at each call.

    >>> from aplrt import iota
    >>> using(iota, origin=0)(3)
    array([0, 1, 2])
    """
    if isinstance(function, Either):
        halves = function.monadic, function.dyadic
        return Either(*(using(half, settings, **options) for half in halves))
    earlier = function if isinstance(function, Configured) else Configured(function, {})
    settings, options = settings or earlier.settings, earlier.fixed | options
    accepted = option_names(function)
    if "axis" in options and "axis" not in accepted:
        return _takes_no_axis
    fixed = {name: value for name, value in options.items() if name in accepted}
    return replace(earlier, fixed=fixed, settings=settings) if accepted else function


def unwrap(function: Function) -> tuple[Function, Options]:
    """A function without its options, and those that are set."""
    if isinstance(function, Configured):
        return function.function, function.options()
    return function, {}


def is_pervasive(function: Function) -> bool:
    """Whether it is a scalar primitive, which needs no loop to apply item by item."""
    if type(function) is FunctionType:
        return getattr(function, "pervasive", False)
    base, options = unwrap(function)
    return getattr(base, "pervasive", False) and options.get("axis") is None


@dataclass(eq=False)  # freezing would make each one five times dearer to create
class Derived:
    """The result of an operator or a train. Its implementations take the operands first."""

    operator: Any  # a glyph, a defined operator, or "" for a train
    operands: tuple[Any, ...]
    monadic: Function = needs_left_argument
    dyadic: Function = takes_no_left_argument
    options: Options = field(default_factory=dict)

    @within_limits
    def __call__(self, *arguments: Value, **options: Value) -> Value:
        implementation = self.monadic if len(arguments) == 1 else self.dyadic
        if implementation is needs_left_argument or implementation is takes_no_left_argument:
            implementation()
        if not (options or self.options):
            return implementation(*self.operands, *arguments)
        return implementation(*self.operands, *arguments, **(self.options | options))


def any_valence(operand: Any) -> Any:
    if not callable(operand) or _fixed_parameters(operand) is None:
        return value_of(operand)
    return Either(as_monadic(operand), as_dyadic(operand), operand)


class Operator:
    """A defined operator: call it with its operands to get the function."""

    def __init__(self, function: Function, operands: int) -> None:
        functools.update_wrapper(self, function)
        self.function, self.operands = function, operands

    def __get__(self, instance: Any, owner: type | None = None) -> Operator:
        """As a method, it runs in the instance."""
        if instance is None:
            return self
        return Operator(MethodType(self.function, instance), self.operands)

    def __reduce__(self) -> str:
        return self.function.__qualname__

    def __call__(self, *operands: Any) -> Function:
        if len(operands) != self.operands:
            raise APLSyntaxError(f"the operator takes {self.operands} operands")
        return Derived(self, operands, self._apply, self._apply)

    def _apply(self, *given: Any) -> Value:
        operands = [any_valence(operand) for operand in given[: self.operands]]
        arguments = given[self.operands :]
        wanted = (parameters(self.function) or ())[self.operands :]
        if len(arguments) != len(wanted) and not getattr(self.function, "ambivalent", False):
            if wanted[-1] != "omega":
                (needs_left_argument if len(wanted) == 2 else takes_no_left_argument)()
            arguments = (None, *arguments)[-len(wanted) :]
        try:
            return self.function(*operands, *arguments)
        except TypeError as error:
            if all(map(callable, operands)) or "not callable" not in str(error):
                raise
            raise NonceError("the operator was translated for a function operand") from error


def operator(function: Function) -> Operator:
    """Define an operator with two operands, which come first among the parameters.

    >>> both = operator(lambda f, g, y: (f(y), g(y)))
    >>> both(abs, str)(-1)
    (1, '-1')
    """
    return Operator(function, 2)


def monadic_operator(function: Function) -> Operator:
    """Define an operator with one operand, which comes first among the parameters.

    >>> twice = monadic_operator(lambda f, y: f(f(y)))
    >>> twice(lambda y: 2 * y)(5)
    20
    """
    return Operator(function, 1)


def primitive_operator(symbol: str, derive: Function) -> Function:
    """A primitive operator that has been given a name, with its settings filled in.

    >>> primitive_operator("¨", lambda f: f).operands
    1
    """
    vars(derive).update(symbol=symbol, operands=derive.__code__.co_argcount)
    return derive


class Curried:
    operands = 1

    def __init__(self, operator: Function, right: Any) -> None:
        self.operator, self.right = operator, right

    def __call__(self, left: Any) -> Function:
        return self.operator(left, self.right)


def with_right_operand(operator: Function, right: Any) -> Function:
    """A dyadic operator given only its right operand, as in ``inverse←⍣¯1``.

    >>> from aplrt import iterate, negate
    >>> with_right_operand(iterate, 3)(negate)(5)
    -5
    """
    return Curried(operator, right)

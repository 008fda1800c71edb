"""Arithmetic written with Python's operators and evaluated by APL's rules."""

from __future__ import annotations

from collections.abc import Callable
from types import CellType, CodeType, FunctionType
from typing import Any

from .calling import Function
from .scalar import arithmetic, comparison, exponential
from .values import Value

_OPERATORS: dict[str, Function] = {
    "add": arithmetic.add,
    "sub": arithmetic.subtract,
    "mul": arithmetic.multiply,
    "truediv": arithmetic.divide,
    "pow": exponential.power,
}
_COMPARISONS: dict[str, Function] = {
    "lt": comparison.less,
    "le": comparison.less_equal,
    "eq": comparison.equal,
    "ne": comparison.not_equal,
    "ge": comparison.greater_equal,
    "gt": comparison.greater,
}


class _Term:
    """Stands in for a value while a formula is traced, and records what is done to it.

    Its own attributes have double underscores, so that no member of a namespace is taken for one.
    """

    def __init__(self, code: str, constants: list[Any]) -> None:
        self.__text__, self.__constants__ = code, constants

    def __code_for__(self, operand: Any) -> str:
        if isinstance(operand, _Term):
            return operand.__text__
        if isinstance(operand, list):
            return f"[{', '.join(map(self.__code_for__, operand))}]"
        self.__constants__.append(operand)
        return f"c{len(self.__constants__) - 1}"

    def __record__(self, function: Any, /, *arguments: Any, **options: Any) -> _Term:
        parts = [*map(self.__code_for__, arguments)]
        parts += [f"{name}={self.__code_for__(value)}" for name, value in options.items()]
        return _Term(f"{self.__code_for__(function)}({', '.join(parts)})", self.__constants__)

    def __call__(self, *arguments: Any, **options: Any) -> _Term:
        return self.__record__(self, *arguments, **options)

    def __getattr__(self, name: str) -> _Term:
        return _Term(f"{self.__text__}.{name}", self.__constants__)

    def __neg__(self) -> _Term:
        return self.__record__(arithmetic.negate, self)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot contain `if`, `and`, `or` or `not`")


def _record(function: Function, reflected: bool) -> Callable[[_Term, Any], _Term]:
    if reflected:
        return lambda term, other: term.__record__(function, other, term)
    return lambda term, other: term.__record__(function, term, other)


for _name, _function in (_OPERATORS | _COMPARISONS).items():
    setattr(_Term, f"__{_name}__", _record(_function, reflected=False))
for _name, _function in _OPERATORS.items():
    setattr(_Term, f"__r{_name}__", _record(_function, reflected=True))

_compiled: dict[CodeType, Function] = {}


def _compile(expression: FunctionType) -> Function:
    code, constants = expression.__code__, list[Any]()
    names = {name: _Term(f"names[{name!r}]", constants) for name in code.co_names}
    cells = [_Term(f"cells[{n}].cell_contents", constants) for n in range(len(code.co_freevars))]
    traced = FunctionType(code, names, closure=tuple(map(CellType, cells)))()
    body = _Term("", constants).__code_for__(traced)
    # Only identifiers reach the text: every constant is passed by name.
    return eval(f"lambda names, cells: {body}", {f"c{n}": c for n, c in enumerate(constants)})


def formula(expression: Any) -> Value:
    """Evaluate a lambda's ``+ - * / **`` as APL's ``+ - × ÷ *``.

    So lists are vectors, shapes must agree, 0÷0 is 1, and integers never wrap. The lambda
    is traced once; it may hold names, numbers and calls, but no conditions.

    >>> prices = [10, 20]
    >>> formula(lambda: prices * 2 + 1)
    array([21, 41])
    """
    evaluate = _compiled.get(expression.__code__)
    if evaluate is None:
        evaluate = _compiled[expression.__code__] = _compile(expression)
    return evaluate(expression.__globals__, expression.__closure__)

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
    """Stands in for a value while a formula is traced, and records what is done to it."""

    def __init__(self, code: str, constants: list[Any]) -> None:
        self._code, self._constants = code, constants

    def _code_for(self, operand: Any) -> str:
        if isinstance(operand, _Term):
            return operand._code
        if isinstance(operand, list):
            return f"[{', '.join(map(self._code_for, operand))}]"
        self._constants.append(operand)
        return f"c{len(self._constants) - 1}"

    def _call(self, function: Any, /, *arguments: Any, **options: Any) -> _Term:
        parts = [*map(self._code_for, arguments)]
        parts += [f"{name}={self._code_for(value)}" for name, value in options.items()]
        return _Term(f"{self._code_for(function)}({', '.join(parts)})", self._constants)

    def __call__(self, *arguments: Any, **options: Any) -> _Term:
        return self._call(self, *arguments, **options)

    def __getattr__(self, name: str) -> _Term:
        return _Term(f"{self._code}.{name}", self._constants)

    def __neg__(self) -> _Term:
        return self._call(arithmetic.negate, self)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot contain `if`, `and`, `or` or `not`")


def _record(function: Function, reflected: bool) -> Callable[[_Term, Any], _Term]:
    if reflected:
        return lambda term, other: term._call(function, other, term)
    return lambda term, other: term._call(function, term, other)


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
    body = _Term("", constants)._code_for(traced)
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

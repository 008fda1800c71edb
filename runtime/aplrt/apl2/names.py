"""System functions about names, which take and give only simple arrays."""

from __future__ import annotations

import os
import sys

import numpy as np

from ..arguments import integer_list, one_integer, text_argument
from ..arrays.nesting import mix
from ..calling import Operator, parameters
from ..catalogue import APL2_NAMES
from ..errors import DomainError, NonceError
from ..naming import APL2_NAME, apl_name
from ..scoping import Scope
from ..system.names import class_of, names_in
from ..values import CHARACTER, Value, from_items, normal, text, to_array

_NO_SCOPE = Scope({})


def matrix_of(lines: list[str]) -> Value:
    return (
        mix(from_items(list(map(text, lines)), (len(lines),)))
        if lines
        else np.empty((0, 0), CHARACTER)
    )


def _class_in(scope: Scope, name: str) -> int:
    if name.upper() in APL2_NAMES:
        return APL2_NAMES[name.upper()]
    return class_of(scope.peek(name)) if APL2_NAME.fullmatch(name) or name in ("⍺", "⍵") else -1


def name_class(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕NC Y``: 0 for a free name, 2 a variable, 3 a function, 4 an operator, ¯1 no name.

    >>> name_class("a", scope=Scope({"a": 5}))
    2
    """
    names, shape = names_in(y)
    return normal(np.array([_class_in(scope, name) for name in names], np.int64).reshape(shape))


def name_list(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕NL Y``: a matrix of the names of these classes.

    >>> name_list(2, scope=Scope({"a": 5})).tolist()
    [['a']]
    """
    if not {*(wanted := integer_list(y))} <= {1, 2, 3, 4, 5, 6}:
        raise DomainError("the classes are from 1 to 6")
    names = filter(None, map(apl_name, scope.module))
    return matrix_of(sorted(name for name in names if class_of(scope.peek(name)) in wanted))


def lines_of(value: Value) -> list[str]:
    return list(getattr(value, "source", ())) if callable(value) else []


def canonical_representation(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕CR Y``: a function's lines, as a matrix.

    >>> canonical_representation("nothing").shape
    (0, 0)
    """
    return matrix_of(lines_of(scope.peek(text_argument(y).strip())))


def _valences(value: Value) -> list[int]:
    if not callable(value):
        return [int(value is not None), 0, 0]
    operands = getattr(value, "operands", 0)
    function = value.function if isinstance(value, Operator) else value
    count = abs(getattr(value, "valence", None) or len(parameters(function) or ()) - operands)
    header = (*lines_of(value), "←")[0]
    return [int("←" in header), max(0, count), operands]


def attributes_of(x: Value, y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``1 ⎕AT Y``: whether each name has a result, its arguments and its operands.

    >>> attributes_of(1, "a", scope=Scope({"a": 5}))
    array([1, 0, 0])
    """
    if one_integer(x) != 1:
        raise NonceError("⎕AT is not supported, other than for valences")
    names, shape = names_in(y)
    return np.array([_valences(scope.peek(name)) for name in names], np.int64).reshape(*shape, 3)


def environment(y: Value) -> Value:
    """``⎕ENV Y``: a row for each environment variable whose name starts with Y.

    >>> environment("no such name").shape
    (0, 2)
    """
    start = text_argument(y) if to_array(y).size else ""
    found = [
        text(each) for pair in os.environ.items() if pair[0].startswith(start) for each in pair
    ]
    return from_items(found, (len(found) // 2, 2), "")


def command_arguments() -> Value:
    """``⎕ARG``: the words of the program's command line.

    >>> command_arguments().ndim
    1
    """
    return from_items(list(map(text, sys.argv)), (len(sys.argv),), "")

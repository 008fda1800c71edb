"""System functions that inspect and erase names."""

from __future__ import annotations

import functools
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from ..arguments import at_most_vector, integers, reals, text_argument
from ..arrays.nesting import enclose, mix, split
from ..arrays.structure import ravel
from ..calling import Configured, Curried, Derived, Either, Operator, parameters, shy, value_of
from ..errors import DomainError, NonceError, RankError
from ..formatting.functions import function_form, is_dfn
from ..glyphs import GLYPH_OF
from ..naming import NAME, SPECIAL
from ..references import Namespace, ObjectRepresentation
from ..scoping import Scope
from ..values import (
    CHARACTER,
    Shape,
    Value,
    from_items,
    is_nested,
    items_of,
    normal,
    text,
    to_array,
)

_NO_SCOPE = Scope({})


def _is_defined_by_text(function: Any) -> bool:
    built_in = isinstance(function, Configured | Curried | Derived | Either) or function in GLYPH_OF
    return not (built_in or hasattr(function, "symbol"))


def class_of(value: Value) -> int:
    """``⎕NC`` of a name with this value: 0 none, 2 array, 3 function, 4 operator, 9 namespace.

    >>> class_of(None), class_of([1, 2]), class_of(abs)
    (0, 2, 3)
    """
    if isinstance(value, ModuleType | type):
        return 9
    if callable(value):
        return 4 if getattr(value, "operands", 0) in (1, 2) else 3
    return 0 if value is None else 9 if isinstance(value, Namespace) else 2


def _subclass_of(value: Value) -> float:
    if isinstance(value, Either) and value.original is not None:
        value = value.original
    if not callable(value):
        return 0 if value is None else value.__kind__ if isinstance(value, Namespace) else 2.1
    return round(
        class_of(value) + (0.1 + 0.1 * is_dfn(value) if _is_defined_by_text(value) else 0.3), 1
    )


def _class_in(scope: Scope, name: str) -> float:
    if not (NAME.fullmatch(name) or name in SPECIAL):
        return 9.1 if name in ("#", "##", "⎕THIS") else -1
    return scope.class_of_member(name) or _subclass_of(scope.peek(name))


def names_in(y: Value) -> tuple[list[str], Shape]:
    """The names in a character vector, matrix or list, and the shape of an answer for each."""
    array = to_array(y)
    if array.ndim > 2 - is_nested(array):
        raise RankError("a name, or a matrix or vector of names, is needed")
    listed = array if is_nested(array) else to_array(split(array))
    return [text_argument(name).strip() for name in items_of(listed)], listed.shape


def _for_each_name(y: Value, scope: Scope, answer: Callable[[Scope, str], Value]) -> Value:
    names, shape = names_in(y)
    return normal(from_items([answer(*scope.holder(name)) for name in names], shape))


def name_class(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕NC Y``: the `class_of` each name, or ¯1 if it is not valid. A nested Y adds subclasses.

    >>> name_class(["total", "other", "1st"], scope=Scope({"total": 5}))
    array([ 2.1,  0. , -1. ])
    """
    if is_nested(to_array(y)):
        return _for_each_name(y, scope, _class_in)
    return _for_each_name(y, scope, lambda scope, name: int(_plain(_class_in(scope, name))))


def _plain(number: float) -> float:
    """A class without the sign that marks a member seen from outside."""
    return number if number == -1 else abs(number)


def _attribute(number: int, scope: Scope, name: str) -> Value:
    value, full = scope.peek(name) if NAME.fullmatch(name) else None, _plain(_class_in(scope, name))
    function: Any = value.function if isinstance(value, Operator) else value
    operands = getattr(value, "operands", 0) if callable(value) else 0
    valence = getattr(value, "valence", None) if callable(value) else 0
    if valence is None:
        names = parameters(function)
        is_either = names is None or is_dfn(value) or getattr(function, "ambivalent", False)
        valence = -2 if is_either else len(names or ()) - operands
    known = {11: valence, 12: operands, 40: int(full), 41: round(full % 1 * 10), 42: full}
    if number not in (0, *known):
        raise NonceError(f"attribute {number} is not supported")
    return known.get(number, text(name) if full > 0 else "")


def attributes(x: Value, y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``X ⎕ATX Y``: facts about names: 0 name, 11 and 12 valences, 40 to 42 class.

    >>> attributes(11, "size", scope=Scope({"size": lambda y: y}))
    1
    """
    numbers = integers(x)
    answers = [_for_each_name(y, scope, functools.partial(_attribute, n)) for n in numbers.flat]
    return normal(from_items(answers, numbers.shape)) if numbers.ndim else answers[0]


def expunge(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕EX Y``: erase the names. Gives 1 for each that is now free.

    >>> expunge("total", scope=Scope({"total": 5}))
    1
    """

    def erase(scope: Scope, name: str) -> int:
        if not NAME.fullmatch(name):
            return 0
        if scope.peek(name) is not None:
            scope.owner(name)[name] = None
        return 1

    return shy(_for_each_name(y, scope, erase))


def name_list(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕NL Y``: the names in the classes Y, as a matrix; as a list if a class is negative.

    >>> name_list(-2, scope=Scope({"total": 5, "f": abs})).tolist()
    ['total']
    """
    return names_starting_with(None, y, scope=scope)


def names_starting_with(x: Value, y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``X ⎕NL Y``: those of `name_list` that begin with a letter in X.

    >>> names_starting_with("a", -2, scope=Scope({"age": 5, "total": 6})).tolist()
    ['age']
    """
    classes = at_most_vector(reals(to_array(y)))
    wanted = {round(abs(float(number)), 1) for number in classes.tolist()}
    if not all(1 <= number < 10 for number in wanted):
        raise DomainError("not a name class")
    initials = None if x is None else text_argument(x)
    found = [
        text(name)
        for name in sorted(scope.names())
        if {int(full := _plain(_class_in(scope, name))), full} & wanted
        and (initials is None or name[0] in initials)
    ]
    listed = from_items(found, fill="")
    return listed if (classes < 0).any() else mix(listed)


def _representation(y: Value, scope: Scope, form: Callable[[list[str]], Value]) -> Value:
    def defined(function: Any) -> Value:
        if not hasattr(function, "source"):
            raise NonceError("the APL text of this function was not kept")
        return form(list(function.source))

    scope, name = scope.holder(text_argument(y).strip())
    function = scope[name] if NAME.fullmatch(name) or name in SPECIAL else None
    if not callable(function):
        return form([])
    if isinstance(function, Either) and function.original is not None:
        function = function.original
    parts = function_form(function, defined)
    if isinstance(parts, str) and not _is_defined_by_text(function):
        return ravel(enclose(parts))
    return parts


def nested_representation(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕NR Y``: the lines of the function named Y.

    >>> nested_representation("missing").shape
    (0,)
    """
    return _representation(y, scope, lambda lines: from_items(list(map(text, lines)), fill=""))


def canonical_representation(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕CR Y``: the lines of the function named Y, as a matrix.

    >>> canonical_representation("missing").shape
    (0, 0)
    """
    nothing = np.zeros((0, 0), CHARACTER)
    return _representation(
        y, scope, lambda lines: mix(list(map(text, lines))) if lines else nothing
    )


def _listing(lines: list[str]) -> str:
    numbered = [f"[{n}]".ljust(6) + line for n, line in enumerate(lines[1:], 1)]
    return "\r".join(["     ∇" + lines[0], *numbered, "     ∇"]) if lines else ""


def vector_representation(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕VR Y``: the function named Y as the editor lists it, with line numbers.

    >>> vector_representation("missing")
    ''
    """
    return _representation(y, scope, _listing)


def object_representation(y: Value, *, scope: Scope = _NO_SCOPE) -> Value:
    """``⎕OR Y``: an array's value, or a function as a scalar that can be shown or given to ``⎕FX``.

    >>> object_representation("total", scope=Scope({"total": 5}))
    5
    """
    holder, name = scope.holder(text_argument(y).strip())
    if isinstance(value := value_of(holder[name], name), Namespace):
        raise NonceError("⎕OR of a namespace is not supported")
    if not callable(value):
        return value
    if not _is_defined_by_text(value):
        return ObjectRepresentation((), function_form(value))
    lines = tuple(items_of(nested_representation(y, scope=scope)))
    return ObjectRepresentation(lines, vector_representation(y, scope=scope))

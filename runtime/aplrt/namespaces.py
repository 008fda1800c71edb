"""Reading from the namespaces that the system provides, such as ``⎕DMX``."""

from __future__ import annotations

from collections.abc import Callable

from .errors import DomainError
from .values import Namespace, Value, from_items, normal, normalize, to_array


def within(reference: Value, expression: Callable[[Namespace], Value]) -> Value:
    """``X.(…)``: evaluate in a namespace, or in each of an array of them.

    >>> within(Namespace(age=41), lambda space: space.age + 1)
    42
    """
    if isinstance(reference, Namespace):
        return normalize(expression(reference))
    array = to_array(reference)
    if array.dtype.kind != "O":
        raise DomainError("only a namespace has members")
    return normal(from_items([within(item, expression) for item in array.flat], array.shape))


def member_of(reference: Value, name: str) -> Value:
    """``X.name``: a member of a namespace, or of each in an array of them.

    >>> member_of(Namespace(age=41), "age")
    41
    """
    return within(reference, lambda space: getattr(space, name))

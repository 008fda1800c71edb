"""Each, for an operand that is called only for what it does."""

from __future__ import annotations

from collections.abc import Sequence

from ..arrays.indexing import iota
from ..calling import Function, as_monadic, value_of
from ..errors import within_limits
from ..operators.mapping import each
from ..specialising import many_calls
from ..values import Value, items_of, to_array


@within_limits
def _called_on(function: Function, items: Sequence[Value]) -> None:
    kinds = many_calls(as_monadic(function), len(items), lambda f: set(map(type, map(f, items))))
    value_of(None if type(None) in kinds else 0)


def for_each(function: Function, y: Value) -> None:
    """``_←f¨Y``: call the function on each item, for what it does. Its results are not kept.

    >>> for_each(lambda item: print(item) or 0, [7])
    7
    """
    if (array := to_array(y)).size:
        _called_on(function, items_of(array))
    else:
        value_of(each(function)(array))


def for_each_index(function: Function, y: Value, *, origin: int = 1) -> None:
    """``_←f¨⍳Y``: `for_each` of the first Y indices.

    >>> for_each_index(lambda index: print(index) or 0, 1)
    1
    """
    if type(y) is int and 0 < y < 2**31:
        _called_on(function, range(origin, origin + y))
    else:
        for_each(function, iota(y, origin=origin))

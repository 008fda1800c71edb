"""What control structures and branches need from values."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterable, Iterator
from typing import Any, NoReturn

import numpy as np

from .arguments import at_most_vector, booleans, integer_list, integers, non_negative, single
from .arrays.assignment import unpack
from .arrays.indexing import iota
from .arrays.structure import lengths
from .errors import APLError, APLSyntaxError, DomainError, LengthError, NonceError, numbered_error
from .values import Value, first_item, items_of, to_array


def holds(condition: Value) -> bool:
    """The test of a guard or ``:If``, which must be a single 0 or 1.

    >>> holds([1]), holds(0)
    (True, False)
    """
    if type(condition) in (int, float) and condition in (0, 1):
        return condition == 1
    return booleans(single(to_array(condition))).item()


def any_holds(conditions: Value) -> bool:
    """The test in ``→conditions/label``: whether any count is above 0.

    >>> any_holds([0, 1]), any_holds([])
    (True, False)
    """
    if type(conditions) is int and conditions >= 0:
        return conditions > 0
    counts = at_most_vector(to_array(conditions))
    if counts.dtype.kind == "b":
        return bool(np.count_nonzero(counts))
    counts = integers(counts)
    if counts.min(initial=0) < 0:
        raise NonceError("a negative count in a branch")
    return bool(counts.any())


def all_hold(conditions: Value) -> bool:
    """The test in ``→conditions⍴label``: whether no count is 0.

    >>> all_hold(1), all_hold([1, 0])
    (True, False)
    """
    if type(conditions) is int and conditions >= 0:
        return conditions > 0
    return bool(non_negative(integers(at_most_vector(to_array(conditions)))).all())


def branch_target(lines: Value) -> int | None:
    """``→Y``: the line to go to, or `None` to carry on.

    >>> branch_target([5, 9]), branch_target([])
    (5, None)
    """
    array = at_most_vector(to_array(lines))
    return integers(first_item(array)).item() if array.size else None


def items(array: Value) -> list[Value]:
    """``:For x :In Y``: the items in ravel order.

    >>> items("ab")
    ['a', 'b']
    """
    return items_of(to_array(array))


def indices(y: Value, *, origin: int = 1) -> Iterable[Value]:
    """``:For i :In ⍳Y``: the indices, without building an array of them.

    >>> indices(3)
    range(1, 4)
    """
    if type(y) is int and 0 <= y < 2**40:
        return range(origin, origin + y)
    shape = lengths(y)
    return range(origin, origin + shape[0]) if len(shape) == 1 else items(iota(y, origin=origin))


def items_in_step(arrays: Value, count: int) -> Iterable[tuple[Value, ...]]:
    """``:For a b :InEach Y``: corresponding items of `count` arrays.

    >>> list(items_in_step([[1, 2], "ab"], 2))
    [(1, 'a'), (2, 'b')]
    """
    columns = [items(array) for array in unpack(arrays, count)]
    sizes = {len(column) for column in columns} - {1}
    if len(sizes) > 1:
        raise LengthError("the arrays of :InEach differ in length")
    length = max(sizes, default=1)
    return zip(
        *(column * length if len(column) == 1 else column for column in columns), strict=True
    )


def event_number(error: BaseException | None) -> int:
    if isinstance(error, KeyboardInterrupt):
        return 1003
    return error.number if isinstance(error, APLError) else 0


def is_among(number: int, wanted: list[int]) -> bool:
    return number != 0 and (number in wanted or number // 1000 * 1000 in wanted)


def events(numbers: Value) -> tuple[type[BaseException], ...]:
    """For an `except` clause: matches the APL events with these numbers.

    0 stands for every error, and 1000 for every interrupt.

    >>> try:
    ...     fail(200, "no such account")
    ... except events([200, 201]):
    ...     print("trapped")
    trapped
    """
    error, wanted = sys.exception(), integer_list(numbers)
    if min(wanted, default=0) < 0:
        raise DomainError("an event number cannot be negative")
    return (type(error),) if error is not None and is_among(event_number(error), wanted) else ()


def fail(number: int, message: str) -> NoReturn:
    """Raise the error that a statement gives whenever it is reached.

    >>> fail(16, "⎕NA is not supported")
    Traceback (most recent call last):
    aplrt.errors.NonceError: NONCE ERROR: ⎕NA is not supported
    """
    raise numbered_error(number, message)


class Unavailable:
    """Stands for an array that could not be made, and says why when it is used."""

    def __init__(self, number: int, message: str) -> None:
        self.number, self.message = number, message

    def __array__(self, *_: Value, **__: Value) -> NoReturn:
        raise numbered_error(self.number, self.message)


class _Uncallable(Unavailable):
    __call__ = Unavailable.__array__


@contextlib.contextmanager
def postponed(names: Any, *arrays: str, functions: tuple[str, ...] = ()) -> Iterator[None]:
    """On import, keep the error of an assignment that cannot run until its names are used.

    >>> with postponed(names := {}, "version"):
    ...     names["version"] = fail(16, "⎕WG is not supported")
    >>> holds(names["version"])
    Traceback (most recent call last):
    aplrt.errors.NonceError: NONCE ERROR: ⎕WG is not supported
    """
    try:
        yield
    except (NonceError, APLSyntaxError) as error:
        if isinstance(names, dict) and names.get("__name__") == "__main__":
            raise
        names.update(dict.fromkeys(arrays, Unavailable(error.number, error.message)))
        names.update(dict.fromkeys(functions, _Uncallable(error.number, error.message)))


class Abort(SystemExit):
    """A bare ``→``, which ends every function under way. No trap catches it."""

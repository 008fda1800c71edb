"""The runtime's functions of the same names, for sequences. Each leaves the rest to those."""

from __future__ import annotations

import builtins
import operator
from collections.abc import Callable, Sequence
from itertools import repeat

import numpy as np

from ..arrays.growth import Enclosed
from ..arrays.stores import ITEM_TYPES
from ..calling import Function
from ..operators.folds import of_few
from ..purity import RUNTIME as apl
from ..values import FEW, Value, text
from .kinds import MODEST_BITS
from .sequences import LONGEST_TUPLE, SEQUENCES, Nested, finished, firm, items, made, numbers

_ndarray = np.ndarray
_MODEST, _LARGE = 2**MODEST_BITS, 2**62


def tally(y: Value) -> int:
    if (kind := type(y)) in SEQUENCES or (kind is _ndarray and y.ndim):
        return len(y)
    return apl.tally(y)


def shape(y: Value) -> Value:
    return (len(y),) if type(y) in SEQUENCES else apl.shape(y)


def is_simple_scalar(y: Value) -> int:
    return 0 if type(y) in SEQUENCES else apl.is_simple_scalar(y)


def _has_items(y: Value) -> bool:
    """Whether an array is a vector, whose `item` gives what APL would."""
    return y.ndim == 1 and (y.dtype in ITEM_TYPES or y.dtype.metadata is not None)


def first(y: Value) -> Value:
    if (kind := type(y)) in SEQUENCES:
        return y[0] if y else 0
    return y.item(0) if kind is _ndarray and y.dtype in ITEM_TYPES and y.size else apl.first(y)


def last(y: Value) -> Value:
    return (y[-1] if y else 0) if type(y) in SEQUENCES else apl.last(y)


def unpack(y: Value, count: int) -> Sequence[Value]:
    if (kind := type(y)) in SEQUENCES:
        if len(y) == count:
            return y
    elif kind is _ndarray and _has_items(y) and len(y) == count:
        return y.tolist()
    return apl.unpack(firm(y), count)


def unpack_argument(y: Value, count: int) -> Sequence[Value]:
    is_fit = type(y) in SEQUENCES and len(y) == count
    return y if is_fit else apl.unpack_argument(firm(y), count)


def pick(x: Value, y: Value, origin: int = 1) -> Value:
    if type(y) in SEQUENCES:
        if type(x) is int and 0 <= x - origin < len(y):
            return y[x - origin]
        if type(x) is tuple and x and type(y) is Nested:
            inner = pick(x[0], y, origin)
            return pick(x[1:], inner, origin) if x[1:] else inner
    return apl.pick(firm(x), firm(y), origin=origin)


def index(y: Value, at: Value, origin: int = 1) -> Value:
    if type(y) in SEQUENCES:
        if type(at) is int and 0 <= at - origin < len(y):
            item = y[at - origin]
            return item if type(y) is tuple else apl.enclose(firm(item))
        if type(at) is tuple and at and type(at[0]) is int:
            if origin <= builtins.min(at) and builtins.max(at) < len(y) + origin:
                return made([y[each - origin] for each in at])
    elif type(at) is tuple and type(y) is _ndarray and y.size <= FEW and (few := items(y)):
        return index(few, at, origin)
    return apl.index(firm(y), firm(at), origin=origin)


def drop(x: Value, y: Value) -> Value:
    """A long `Nested` would be copied at each step, where an array is only viewed."""
    if type(x) is int:
        if (kind := type(y)) is tuple or (kind is _ndarray and y.ndim and y.dtype in ITEM_TYPES):
            return y[x:] if x >= 0 else y[:x]
        if kind is Nested and len(y) <= LONGEST_TUPLE:
            rest = y[x:] if x >= 0 else y[:x]
            return made(rest) if rest else apl.take(0, firm(Nested(y[:1])))
    return apl.drop(firm(x), firm(y))


def take(x: Value, y: Value) -> Value:
    if type(x) is int and x:
        if (kind := type(y)) in SEQUENCES or (
            kind is _ndarray and y.ndim and y.dtype in ITEM_TYPES
        ):
            if abs(x) <= len(y) and (kind is not Nested or abs(x) <= LONGEST_TUPLE):
                part = y[:x] if x > 0 else y[x:]
                return made(part) if kind is Nested else part
    return apl.take(firm(x), firm(y))


def reverse(y: Value) -> Value:
    if (kind := type(y)) is tuple:
        return y[::-1]
    return Nested(y[::-1]) if kind is Nested else apl.reverse(y)


def ravel(y: Value) -> Value:
    if (kind := type(y)) is int or kind is float:
        return (y,)
    return y if kind in SEQUENCES else made(y) if kind is Enclosed else apl.ravel(y)


def iota(y: Value, origin: int = 1) -> Value:
    if type(y) is int and 0 <= y <= FEW:
        return tuple(range(origin, origin + y))
    return apl.iota(firm(y), origin=origin)


def _piece(y: Value) -> Sequence[Value] | None:
    """What it adds to a catenation."""
    if (kind := type(y)) is int or kind is float:
        return (y,)
    if kind is Nested:
        return y
    if kind is _ndarray and y.shape == (0,):
        return ()
    return items(made(y) if kind is Enclosed else y)


def catenate(x: Value, y: Value) -> Value:
    a: Value = x if (kind := type(x)) is tuple else (x,) if kind is int else None
    b: Value = y if (other := type(y)) is tuple else (y,) if other is int else None
    if a is None or b is None:
        if kind is other is str:
            return text(x + y)
        a, b = _piece(x) if a is None else a, _piece(y) if b is None else b
        if a is None or b is None:
            return apl.catenate(firm(x), firm(y))
        if type(a) is Nested or type(b) is Nested:
            (longer := Nested(a)).extend(b)
            return longer
    if not (a and b):
        return a or b or apl.catenate(firm(x), firm(y))
    whole = a + b if type(a[0]) is type(b[0]) else (*map(float, a + b),)
    return whole if len(whole) <= LONGEST_TUPLE else numbers(whole)


def concatenate(*parts: Value) -> Value:
    whole = parts[-1]
    if type(whole) is _ndarray and len(whole.shape) == 1 and len(whole) > FEW:
        if Nested not in map(type, parts):
            return apl.concatenate(*map(firm, parts))
    for part in parts[-2::-1]:
        whole = catenate(part, whole)
    return whole


def append(x: Value, y: Value) -> Value:
    """An array keeps room for more, which a sequence cannot."""
    if type(x) in SEQUENCES and len(x) < LONGEST_TUPLE:
        return catenate(x, y)
    return apl.append(firm(finished(x)), firm(y))


def join(y: Value) -> Value:
    if type(parts := items(y)) is Nested and SEQUENCES.issuperset(map(type, parts)):
        if len(parts) <= 4:
            return concatenate(*parts)
        if whole := [each for part in parts for each in part]:
            return made(whole)
    if type(y) is Nested and 1 < len(y) <= FEW and type(y[0]) in SEQUENCES:
        return concatenate(*y)
    return apl.join(firm(y))


def _integers(y: Value, bound: int) -> tuple[int, ...] | None:
    found = (y,) if type(y) is int else items(y)
    if type(found) is not tuple or (found and type(found[0]) is not int):
        return None
    return (
        None if found and not -bound < builtins.min(found) <= builtins.max(found) < bound else found
    )


def without(x: Value, y: Value) -> Value:
    kept = _integers(x, _MODEST)
    unwanted = y if type(y) is tuple else (y,) if type(y) is int else items(y)
    if kept and type(unwanted) is tuple and (not unwanted or type(unwanted[0]) is int):
        return tuple([each for each in kept if each not in unwanted])
    return apl.without(firm(x), firm(y))


def match(x: Value, y: Value) -> int:
    if type(x) in SEQUENCES or type(y) in SEQUENCES:
        if tally(x) != tally(y):
            return 0
        if type(x) is type(y) is tuple and x == y:
            return 1
    return apl.match(firm(x), firm(y))


def not_match(x: Value, y: Value) -> int:
    return 1 - match(x, y)


def _on_numbers(name: str, function: Callable[[float, float], float]) -> Function:
    general = getattr(apl, name)

    def step(x: Value, y: Value) -> Value:
        kinds = type(x), type(y)
        if tuple in kinds and x is not None is not y:
            a = repeat(x) if kinds[0] is int or kinds[0] is float else items(x)
            b = repeat(y) if kinds[1] is int or kinds[1] is float else items(y)
            if _go_together(a, b):
                result = (*map(function, a, b),)  # type: ignore[arg-type]
                if builtins.sum(map(abs, result)) < _LARGE:  # which a NaN is not
                    return result
        return general(firm(x), firm(y))

    return step


def _go_together(x: Value, y: Value) -> bool:
    if type(x) is tuple and x:
        return type(y) is repeat or (type(y) is tuple and len(x) == len(y))
    return type(x) is repeat and type(y) is tuple and len(y) > 0


def _reduction(name: str, function: Function) -> Function:
    general = getattr(apl, name)

    def step(y: Value) -> Value:
        if type(y) is tuple and y and (result := of_few(function, y)) is not None:  # type: ignore[arg-type]
            return result
        return general(firm(y))

    return step


def each(quick: Function, general: Function, *arguments: Value) -> Value:
    """`general` is the same operand as `quick`, for arrays."""
    x, y = arguments[0], arguments[-1]
    many = x if type(y) is Enclosed else y
    is_long = type(many) is _ndarray and many.size > FEW and quick is not general
    if right := not is_long and items(many):
        if len(arguments) == 1:
            return _results([*map(quick, right)])
        if type(y) is Enclosed:
            return _results([*map(quick, right, repeat(y[0]))])
        if (kind := type(x)) is int or kind is float or kind is Enclosed:
            return _results([*map(quick, repeat(x[0] if kind is Enclosed else x), right)])
        if (left := items(x)) and len(left) == len(right):
            return _results([*map(quick, left, right)])
    return apl.each(general)(*map(firm, arguments))


def _results(results: list[Value]) -> Value:
    if results[0] is None and all(result is None for result in results):
        return None
    return made(results)


_MONADIC = tally, shape, is_simple_scalar, first, last, reverse, ravel, iota, join
_DYADIC = unpack, unpack_argument, pick, index, drop, take, catenate, append, without, match
_REDUCTIONS = {"sum": apl.add, "max": apl.maximum, "min": apl.minimum}
_ARITHMETIC = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}

# By name and number of arguments, where 0 is any number.
STEPS: dict[tuple[str, int], Function] = {
    ("concatenate", 0): concatenate,
    **{(step.__name__, 1): step for step in _MONADIC},
    **{(step.__name__, 2): step for step in (*_DYADIC, not_match)},
    **{(name, 1): _reduction(name, function) for name, function in _REDUCTIONS.items()},
    **{(name, 2): _on_numbers(name, function) for name, function in _ARITHMETIC.items()},
}

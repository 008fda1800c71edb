"""The batches that an operand holds, as a dfn holds the names of the dfn around it."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from types import CellType, FunctionType

from ..calling import Configured, Derived, Either
from ..purity import is_pure
from ..values import Value
from .cells import is_batch, require

_DEEPEST = 8


def with_batches(change: Callable[[Value], Value], value: Value, depth: int = 0) -> Value:
    """A batch changed; or a function, with every batch that it holds changed."""

    def changed(part: Value) -> Value:
        return with_batches(change, part, depth + 1)

    require(depth < _DEEPEST)
    if is_batch(value):
        return change(value)
    if isinstance(value, Derived):
        return dataclasses.replace(value, operands=tuple(map(changed, value.operands)))
    if isinstance(value, Configured):
        return dataclasses.replace(value, function=changed(value.function))
    if isinstance(value, Either):
        return Either(changed(value.monadic), changed(value.dyadic))
    if type(value) is FunctionType and value.__closure__ and "apl" in value.__globals__:
        held = [each.cell_contents for each in value.__closure__]
        require(not value.__defaults__ and not value.__dict__)
        closure = tuple(CellType(changed(each)) for each in held)
        return FunctionType(value.__code__, value.__globals__, closure=closure)
    return value


def _has_batch_operand(value: Value) -> bool:
    if isinstance(value, Derived):
        return any(map(_has_batch_operand, value.operands))
    if isinstance(value, Either):
        return _has_batch_operand(value.monadic) or _has_batch_operand(value.dyadic)
    return _has_batch_operand(value.function) if isinstance(value, Configured) else is_batch(value)


def is_constant(function: Value) -> bool:
    """Whether it is pure, and the same function for every call."""
    return is_pure(function) and not _has_batch_operand(function)

"""The float arithmetic of a formula, planned once as NumPy calls that each block then replays.

Little Python runs between the calls, so threads seldom wait for its lock. NumPy's error state is
set to raise, which leaves only the infinities and NaNs that were there to begin with.
"""

from __future__ import annotations

import dataclasses
import enum
import functools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..scalar.deferred import Deferred
from ..scalar.short import unspread
from ..values import Array, Shape
from .kernels import CIRCULAR, Part, rounded

# These pass an infinity on, so one check at the end serves for all of them.
_PASSING: dict[str, np.ufunc] = {
    "_add": np.add,
    "_subtract": np.subtract,
    "_multiply": np.multiply,
    "_absolute": np.absolute,
}
_EXTREMES: dict[str, np.ufunc] = {"_minimum": np.minimum, "_maximum": np.maximum}
_ROUNDINGS: dict[str, np.ufunc] = {"_floor": np.floor, "_ceiling": np.ceil}
_REAL: dict[str, np.ufunc] = {"_exp": np.exp, "_log": np.log}
_NOWHERE, _OUT = 0, 1


class _Doubt(enum.IntEnum):
    NONE = 0
    GIVEN = 1  # a NaN is an error, but an infinity is not one yet
    COMPUTED = 2


@dataclasses.dataclass
class _Slot:
    number: int
    shape: Shape
    doubt: _Doubt = _Doubt.NONE
    is_float: bool = True
    is_spare: bool = False


def _name(node: Deferred) -> str:
    return node.kernel.__name__ if node.kernel else ""


def _scalar(node: Deferred) -> Any:
    return None if node.kernel or node.shape else node.operands[0].item()


def _is_float(node: Deferred) -> bool:
    name = _name(node)
    if not name:
        return node.operands[0].dtype.kind == "f"
    if name == "_circular":
        return _scalar(node.operands[0]) in CIRCULAR
    if name == "_log_base":
        return 1 < (_scalar(node.operands[0]) or 0) < math.inf
    if name in _PASSING or name in _EXTREMES or name == "_power":
        return any(map(_is_float, node.operands))
    return name in _REAL or name == "quotient"


def can_tape(node: Deferred) -> bool:
    return node.kernel is not None and _is_float(node)


def joint_shape(shapes: Iterable[Shape]) -> Shape:
    if len(distinct := {*shapes} - {()}) == 1:
        return distinct.pop()
    return tuple(map(max, zip(*distinct, strict=True)))


def _multiplied_out(exponent: int, values: Array, out: Array | None, dtype: type = float) -> Array:
    square = np.square(values, dtype=dtype)
    return np.multiply(square, values if exponent == 3 else square, out=out)


def _are_few_exponents(node: Deferred) -> bool:
    if node.kernel or (exponents := unspread(node.operands[0])).dtype.kind != "i":
        return False
    return 1 < exponents.size <= 12 and 0 <= exponents.min() <= exponents.max() <= 8


def _powers(bases: Array, exponents: Array, out: Array | None, dtype: type = float) -> Array:
    """A table such as ``x∘.*0 1 2 3`` by multiplying, which is several times quicker."""
    shape = np.broadcast_shapes(np.shape(bases), exponents.shape)
    if exponents.ndim != len(shape) or np.size(bases) * exponents.size != math.prod(shape):
        return np.power(bases, exponents, out=out, dtype=dtype)
    raised: list[Any] = [1, np.asarray(bases, dtype)]
    for count in range(2, exponents.max() + 1):
        raised.append(raised[count // 2] * raised[count - count // 2])
    table = np.empty(shape) if out is None else out
    for at, count in np.ndenumerate(exponents):
        places = zip(at, exponents.shape, strict=True)
        table[tuple(slice(i, i + 1 if n > 1 else None) for i, n in places)] = raised[count]
    return table


def _logarithm(log_of_base: float, values: Array, out: Array | None, dtype: type = float) -> Array:
    natural = np.log(values, out=out, dtype=dtype)
    return np.divide(natural, log_of_base, out=natural)


def _check(values: Array, out: None) -> None:
    Part(values).finite()


class Tape:
    """Its inputs are the arrays, and the parts of the formula that are not float arithmetic."""

    def __init__(self, root: Deferred, shape: Shape, shape_of: Callable[[Deferred], Shape]) -> None:
        self._inputs: list[tuple[int, Deferred, bool]] = []  # slot, node, and whether to check it
        self.has_scratch = False
        self._shape, self._shape_of = shape, shape_of
        self._slots: list[Any] = [None, None]
        self._steps: list[tuple[Callable[..., Any], list[int], int, int]] = []
        self._arrays: dict[int, _Slot] = {}
        self._free: list[_Slot] = []
        result = self._value(root, may_use_out=True)
        self._result, self._is_finite = result.number, not result.doubt
        del self._shape_of  # a cycle with its owner would keep the arrays alive

    def _slot(self, shape: Shape, value: Any = None) -> _Slot:
        self._slots.append(value)
        return _Slot(len(self._slots) - 1, shape)

    def _input(self, node: Deferred) -> _Slot:
        if (number := _scalar(node)) is not None and math.isfinite(number):
            return self._slot((), float(number))
        if (key := id(node if node.kernel else node.operands[0])) not in self._arrays:
            slot = self._arrays[key] = self._slot(self._shape_of(node))
            # An array that is spread is quicker to check than what is made from it.
            is_checked = node.kernel is not None or slot.shape != self._shape
            self._inputs.append((slot.number, node, is_checked))
            self.has_scratch |= node.kernel is not None
            slot.is_float = _is_float(node)
            slot.doubt = _Doubt.GIVEN if slot.is_float and not is_checked else _Doubt.NONE
        return self._arrays[key]

    def _clear(self, slot: _Slot, doubt: _Doubt) -> None:
        if slot.doubt >= doubt:
            self._steps.append((_check, [slot.number], _NOWHERE, _NOWHERE))
            slot.doubt = _Doubt.NONE

    def _step(self, function: Any, given: list[_Slot], may_use_out: bool, doubt: _Doubt) -> _Slot:
        shape = joint_shape(each.shape for each in given)
        if not all(each.is_float for each in given):
            function = functools.partial(function, dtype=float)
        self._free += [each for each in given if each.is_spare]
        if may_use_out and shape == self._shape:
            room = number = _OUT
        elif spare := next((each for each in self._free[::-1] if each.shape == shape), None):
            self._free.remove(spare)
            room = number = spare.number
        else:
            room, number, self.has_scratch = _NOWHERE, self._slot(shape).number, True
        self._steps.append((function, [each.number for each in given], room, number))
        return _Slot(number, shape, doubt, is_spare=number != _OUT)

    def _operands(self, node: Deferred, may_use_out: bool) -> list[_Slot]:
        """The longest goes first, and in the result's own memory."""
        slots = {}
        for at, each in sorted(enumerate(node.operands), key=lambda pair: -pair[1].steps):
            slots[at] = self._value(each, may_use_out)
            may_use_out &= slots[at].number != _OUT
        return [slots[at] for at in sorted(slots)]

    def _extreme(self, node: Deferred, may_use_out: bool) -> _Slot:
        """Against a number, `clip` is the quicker, and it can do two at once."""
        ends: dict[str, float] = {}
        while _name(node) in _EXTREMES.keys() - ends.keys():
            one, other = sorted(node.operands, key=lambda each: _scalar(each) is None)
            if (number := _scalar(one)) is None or not math.isfinite(number):
                break
            wider = ends | {_name(node): float(number)}
            if wider.get("_maximum", -math.inf) > wider.get("_minimum", math.inf):
                break
            ends, node = wider, other
            if not _is_float(node):
                break
        function: Any = np.clip if ends else _EXTREMES[_name(node)]
        given = [self._value(node, may_use_out)] if ends else self._operands(node, may_use_out)
        for each in given:
            self._clear(each, _Doubt.COMPUTED)
        if ends:
            limits = ends.get("_maximum", -math.inf), ends.get("_minimum", math.inf)
            given += [self._slot((), each) for each in limits]
        return self._step(function, given, may_use_out, max(each.doubt for each in given))

    def _value(self, node: Deferred, may_use_out: bool) -> _Slot:
        name = _name(node)
        function: Any
        if not name or self._shape_of(node) == ():
            return self._input(node)
        if name in _ROUNDINGS and _is_float(node.operands[0]):
            function = functools.partial(rounded, _ROUNDINGS[name], node.settings[0])
            self.has_scratch = True
            return self._step(function, self._operands(node, False), may_use_out, _Doubt.NONE)
        if not can_tape(node):
            return self._input(node)
        if name in _EXTREMES:
            return self._extreme(node, may_use_out)
        given, exponent = self._operands(node, may_use_out), _scalar(node.operands[-1])
        if name == "_power" and exponent in (2, 0.5):
            function, given = np.square if exponent == 2 else np.sqrt, given[:1]
        elif name == "_power" and exponent in (3, 4):
            function, given = functools.partial(_multiplied_out, int(exponent)), given[:1]
            self.has_scratch = True
        elif name == "quotient":
            function = np.divide
            self._clear(given[1], _Doubt.COMPUTED)
        elif name in _PASSING:
            function = _PASSING[name]
        else:
            function = np.power if name == "_power" else _REAL.get(name)
            if name == "_power" and _are_few_exponents(node.operands[1]):
                function, self.has_scratch = _powers, True
            if name == "_log_base":
                base = np.log(float(_scalar(node.operands[0])))
                function, given = functools.partial(_logarithm, base), given[1:]
            if name == "_circular":
                function, given = CIRCULAR[_scalar(node.operands[0])], given[1:]
            for each in given:
                self._clear(each, _Doubt.GIVEN)
        is_doubted = any(each.doubt for each in given)
        return self._step(function, given, may_use_out, _Doubt(2 * is_doubted))

    def run(self, part_of: Callable[[Deferred], Part], out: Array | None) -> Part:
        slots = self._slots.copy()
        slots[_OUT] = out if out is not None and out.dtype.kind == "f" else None
        for number, node, is_checked in self._inputs:
            part = part_of(node)
            slots[number] = part.finite() if is_checked else part.values
        for function, given, room, number in self._steps:
            slots[number] = function(*[slots[each] for each in given], out=slots[room])
        result = Part(slots[self._result], is_spare=True)
        result.is_finite = self._is_finite
        return result

"""Deferred scalar functions, computed a cache-sized block at a time, and perhaps reduced."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import without_nan
from ..errors import APLError
from ..scalar.deferred import Deferred
from ..scalar.pervasion import is_one_call, on_whole_arrays
from ..scalar.short import COMPARISONS, SHORT, unspread
from ..state import state
from ..threads import in_blocks, of_each_block
from ..values import Array, Shape, first_item, to_array
from .allocator import keep_freed_blocks
from .kernels import DOT_PIECE, QUICK, Part, Unusual, parts_of
from .tapes import Tape, can_tape, joint_shape

BLOCK = 2**17  # a smaller one would suit the cache, but has threads waiting for Python's lock
_CHEAP = frozenset(
    "_add _subtract _multiply _absolute _minimum _maximum _lcm _gcd _not same_scalars _not_equal"
    " _less _less_equal _greater _greater_equal widened".split()
)
_STRICT = np.errstate(all="raise", under="ignore")
Arrangement = Callable[[Array], Array]

keep_freed_blocks()


def _wide(values: Array) -> Array:
    return values.astype(np.int64, copy=False) if values.dtype.kind == "i" else values


@np.errstate(all="ignore")
def _general(node: Deferred, parts: list[Part]) -> Part:
    assert node.kernel is not None
    checked = (part.finite() if part.is_spare else without_nan(part.values) for part in parts)
    given = (np.atleast_1d(_wide(each)) for each in checked)
    result = Part(node.kernel(*given, *node.settings))
    # One item that is complex, or too large for an integer, changes the type of them all.
    if result.kind not in "bif" or (result.kind == "f" and result.magnitude >= 2**53):
        raise Unusual
    if all(part.values.ndim == 0 for part in parts):
        return Part(result.values.reshape(()))
    return result


def _applied(node: Deferred, given: list[Part], out: Array | None) -> Part:
    assert node.kernel is not None
    quick = QUICK.get(node.kernel.__name__)
    if quick is None or not any(part.values.ndim for part in given):
        return _general(node, given)
    return quick(out, *given, *node.settings) or _general(node, given)


def _dot(x: Array, y: Array) -> Any:
    """By BLAS, in pieces too short for its own threads, on whose number the answer would depend."""
    whole = len(x) - len(x) % DOT_PIECE
    pieces = (each[:whole].reshape(-1, DOT_PIECE) for each in (x, y))
    return np.vecdot(*pieces).sum() + x[whole:] @ y[whole:]


def is_narrow(node: Deferred) -> bool:
    """Whether it is logic or counting on Booleans, so that eight times the items fit a block."""
    if node.kernel is None:
        array = node.operands[0]
        return array.itemsize == 1 or (array.dtype.kind == "i" and not array.ndim)
    return node.kernel.__name__ in _CHEAP and all(map(is_narrow, node.operands))


def _is_table_of_bits(node: Deferred) -> bool:
    """Whether it is logic on tables of comparisons, whose items are no wider than a byte."""
    name = getattr(node.kernel, "__name__", "")
    if name in COMPARISONS:
        return all(not each.kernel and 0 in each.operands[0].strides for each in node.operands)
    return name in ("_lcm", "_gcd", "_not") and all(map(_is_table_of_bits, node.operands))


def _is_logic_on_counts(node: Deferred) -> bool:
    """Whether only its arguments can be wider than a byte, as with a board of 0s and 1s."""
    if getattr(node.kernel, "__name__", "") not in ("_lcm", "_gcd", "_not"):
        return is_narrow(node)
    return all(not each.kernel or _is_logic_on_counts(each) for each in node.operands)


def _cost(node: Deferred) -> int:
    """Roughly, in additions."""
    if node.kernel is None:
        return 0 if node.operands[0].flags.c_contiguous else 1
    if _is_table_of_bits(node):
        return node.steps
    name = node.kernel.__name__
    own = 1 if name in _CHEAP and (name not in ("_lcm", "_gcd") or is_narrow(node)) else 8
    return own + sum(map(_cost, node.operands))


def _shared_steps(root: Deferred) -> set[int]:
    """The identities of those that several others use."""
    seen, shared, pending = set[int](), set[int](), [root]
    while pending:
        if id(node := pending.pop()) in seen:
            shared.add(id(node))
        elif node.kernel:
            seen.add(id(node))
            pending += node.operands
    return shared


class _Pass:
    """One evaluation. `arranged` gives each array the layout whose first axis is cut up."""

    def __init__(self, root: Deferred, arranged: Arrangement, fills: bool = False) -> None:
        self._root = root
        leaves = {id(each): each for each in root.arrays}
        laid_out = {key: arranged(each) if each.ndim else each for key, each in leaves.items()}
        self.shape: Shape = next(each.shape for each in laid_out.values() if each.ndim)
        self._arrays = {key: unspread(each) for key, each in laid_out.items()}
        self._steady = {
            key: Part(a) for key, a in self._arrays.items() if not a.ndim or len(a) == 1
        }
        self._tapes: dict[int, Tape | None] = {}
        self._shared = _shared_steps(root) if root.steps > 2 else set()
        row = math.prod(self.shape[1:])
        is_by_planes = len(self.shape) > 2 and row >= BLOCK // 4
        self.step = 1 if is_by_planes else max(1, self._block_size(fills) // row)
        # How many blocks repay a thread.
        is_small, cost = self.step * row < BLOCK // 2, max(1, _cost(root))
        self.share = self.shape[0] if is_small else -(-5 * BLOCK // (self.step * row * cost))

    def _block_size(self, fills: bool) -> int:
        """Larger where nothing is kept between steps."""
        root = self._root
        if is_narrow(root):
            return 8 * BLOCK
        if _is_table_of_bits(root) or _is_logic_on_counts(root):
            return 4 * BLOCK
        is_lean = fills and (tape := self._tape(root)) and not tape.has_scratch
        return 2 * BLOCK if is_lean or root.steps < 2 else BLOCK

    def _shape_of(self, node: Deferred) -> Shape:
        return joint_shape({self._arrays[id(each)].shape for each in node.arrays})

    def _tape(self, node: Deferred) -> Tape | None:
        if id(node) not in self._tapes:
            is_fit = can_tape(node) and self._shape_of(node) != ()
            self._tapes[id(node)] = Tape(node, self.shape, self._shape_of) if is_fit else None
        return self._tapes[id(node)]

    def _part(self, node: Deferred, parts: dict[int, Part], out: Array | None) -> Part:
        if node.kernel is None:
            return parts[id(node.operands[0])]
        if id(node) not in self._shared:
            return self._step(node, parts, out)
        if id(node) not in parts:
            parts[id(node)] = self._step(node, parts, None)
            parts[id(node)].is_spare = False
        return parts[id(node)]

    def _step(self, node: Deferred, parts: dict[int, Part], out: Array | None) -> Part:
        assert node.kernel is not None
        if tape := self._tape(node):
            try:
                return tape.run(lambda each: self._part(each, parts, None), out)
            except FloatingPointError:  # APL may have an answer, as it has for 0÷0
                self._tapes[id(node)] = None
        return _applied(node, [self._part(each, parts, None) for each in node.operands], out)

    def _parts(self, rows: slice) -> dict[int, Part]:
        return {key: self._steady.get(key) or Part(a[rows]) for key, a in self._arrays.items()}

    def inner_product(self, rows: slice) -> Array | None:
        """Sums along the last axis of a product or a square of floats, without the products."""
        name, parts = getattr(self._root.kernel, "__name__", ""), self._parts(rows)
        if name not in ("_multiply", "_power"):
            return None
        x, y = (self._part(each, parts, None) for each in self._root.operands)
        if name == "_power" and y.scalar == 2:
            y = x
        elif name == "_power":
            return None
        shape = (min(rows.stop, self.shape[0]) - rows.start, *self.shape[1:])
        if not (x.kind == y.kind == "f" and x.values.shape == y.values.shape == shape):
            return None
        dot = _dot if len(shape) == 1 else functools.partial(np.einsum, "ij,ij->i")
        return Part(np.asarray(dot(x.values, y.values))).finite()

    def block(self, rows: slice, out: Array | None = None, is_turned: bool = False) -> Part:
        parts = self._parts(rows)
        if is_turned:
            order: Any = "C" if len(self.shape) > 2 else "K"  # or NumPy would turn them back
            parts = {key: Part(np.asarray(p.values.T, order=order)) for key, p in parts.items()}
        return self._part(self._root, parts, out)


def _axes_by_stride(root: Deferred) -> list[int]:
    """As the largest operand lies in memory, so that NumPy's inner loops are long."""
    if len(root.shape) == 1:
        return [0]
    largest = max(map(unspread, root.arrays), key=np.size)
    axes = range(len(root.shape))
    if largest.shape == root.shape:
        return sorted(axes, key=lambda n: -abs(largest.strides[n]))
    return [1, 0] if len(axes) == 2 and root.shape[1] <= 8 < root.shape[0] else [*axes]


def _filled(
    shape: Shape,
    whole: _Pass,
    block: Callable[[slice, Array | None], Array],
    is_float: bool = False,
    keeps_bytes: bool = False,
) -> Array:
    """An array from its blocks. Unless the type is known, a small first one shows it."""
    if is_float:
        start, result = 0, np.empty(shape)
    else:
        first = block(slice(0, start := max(1, whole.step // 256)), None)
        first = first if keeps_bytes and first.itemsize == 1 else _wide(first)
        result = np.empty(shape, first.dtype)
        result[:start] = first

    def work(rows: slice) -> None:
        out = result[rows]
        if (values := block(rows, out)) is not out:
            if not np.can_cast(values.dtype, result.dtype):
                raise Unusual
            out[...] = values

    in_blocks(work, shape[0], whole.step, start, whole.share)
    return result


def attempted(work: Callable[[], Array]) -> Array | None:
    before = state.latest_error
    try:
        return work()
    except (Unusual, FloatingPointError, APLError):
        state.latest_error = before
        return None


def _in_bytes(node: Deferred, parts: dict[int, Part], shared: set[int]) -> Part:
    """Narrow steps on whole arrays, which need none of a `_Pass`'s planning."""
    if node.kernel is None:
        return parts[id(node.operands[0])]
    if id(node) not in parts:
        given = [_in_bytes(each, parts, shared) for each in node.operands]
        if id(node) not in shared:
            return _applied(node, given, None)
        parts[id(node)] = _applied(node, given, None)
        parts[id(node)].is_spare = False
    return parts[id(node)]


@_STRICT
def _as_one_block(root: Deferred, keeps_bytes: bool) -> Array:
    result = _in_bytes(root, parts_of(root.arrays), _shared_steps(root))
    values = result.values if keeps_bytes and result.values.itemsize == 1 else _wide(result.values)
    is_own = result.is_spare or values is not result.values
    is_whole = is_own and values.shape == root.shape
    return values if is_whole else np.broadcast_to(values, root.shape).copy()


def in_one_pass(root: Deferred, keeps_bytes: bool = False) -> Array | None:
    """`None` if some item needs the general path."""
    if math.prod(root.shape) <= 8 * BLOCK and is_narrow(root):
        return attempted(lambda: _as_one_block(root, keeps_bytes))
    axes = _axes_by_stride(root)
    is_flat = all(each.transpose(axes).flags.c_contiguous for each in root.arrays if each.ndim)
    shape = [root.shape[axis] for axis in axes]
    # An axis of length 1 in front would leave nothing to cut up.
    lengths = [-1] if is_flat else [length for length in shape if length != 1] or [1]
    whole = _Pass(root, lambda array: array.transpose(axes).reshape(lengths), fills=True)

    @_STRICT
    def block(rows: slice, out: Array | None) -> Array:
        return whole.block(rows, out).finite()

    result = attempted(lambda: _filled(whole.shape, whole, block, can_tape(root), keeps_bytes))
    if result is None or len(shape) == 1:
        return result
    return result.reshape(shape).transpose(sorted(range(len(axes)), key=axes.__getitem__))


def _generally(node: Deferred) -> Array:
    if node.kernel is None:
        return _wide(node.operands[0])
    arrays = [_generally(each) for each in node.operands]
    takes_any = node.kernel.__name__ in ("same_scalars", "_not_equal")
    return to_array(on_whole_arrays(node.kernel, arrays, node.settings, takes_any))


def computed(root: Deferred) -> Array:
    is_single = root.steps == 1 and is_one_call(root.kernel, list(root.arrays))
    if not is_single:
        result = in_one_pass(root)
    else:
        given = (each if each.ndim else first_item(each) for each in root.arrays)
        result = SHORT[getattr(root.kernel, "__name__", "")](*given, *root.settings)
    return _generally(root) if result is None else result


def _folded(function: np.ufunc, part: Part, shape: Shape, axis: int) -> Array:
    values = np.broadcast_to(part.values, shape) if part.values.shape != shape else part.values
    if function is not np.add:
        is_logic = function in (np.logical_and, np.logical_or)
        if part.kind == "U" or (is_logic and part.kind != "b"):
            raise Unusual
        part.finite()
        return function.reduce(values, axis)
    if part.kind == "f":
        return Part(np.asarray(np.add.reduce(values, axis))).finite()
    if part.kind == "U" or (reach := part.magnitude * shape[axis]) >= 2**62:
        raise Unusual
    if part.kind == "b" and values.ndim == 1:
        return np.array(np.count_nonzero(values))
    if part.kind == "b":
        return np.add.reduce(values.view(np.int8), axis, np.int16 if reach < 2**15 else np.int64)
    return np.add.reduce(values, axis, np.int64)


def _total(function: np.ufunc, root: Deferred) -> Array:
    whole = _Pass(root, np.asarray)
    is_dot = function is np.add and len(whole.shape) == 1
    is_dot = is_dot and whole.inner_product(slice(0, 1)) is not None

    @_STRICT
    def work(rows: slice) -> Array:
        shape = (rows.stop - rows.start, *whole.shape[1:])
        total = whole.inner_product(rows) if is_dot else None
        return _wide(_folded(function, whole.block(rows), shape, 0)) if total is None else total

    totals = np.array(of_each_block(work, whole.shape[0], whole.step, whole.share))
    return _wide(np.asarray(_STRICT(_folded)(function, Part(totals), totals.shape, 0)))


def _along(function: np.ufunc, root: Deferred, axis: int) -> Array:
    kept = 1 if axis == 0 else 0
    whole = _Pass(root, lambda array: np.moveaxis(array, kept, 0))
    along = axis or 1
    is_turned = math.prod(whole.shape[1:]) < min(32, whole.shape[0])  # so that inner loops are long
    is_dot = function is np.add and len(whole.shape) == 2 and axis == 1
    is_dot = is_dot and _STRICT(whole.inner_product)(slice(0, 2)) is not None

    @_STRICT
    def block(rows: slice, _: Array | None) -> Array:
        shape = (min(rows.stop, whole.shape[0]) - rows.start, *whole.shape[1:])
        if is_dot and (totals := whole.inner_product(rows)) is not None:
            return totals
        if is_turned:
            turned = whole.block(rows, is_turned=True)
            return _folded(function, turned, shape[::-1], len(shape) - 1 - along).T
        return _folded(function, whole.block(rows), shape, along)

    return _filled(whole.shape[:along] + whole.shape[along + 1 :], whole, block)


def _brief_factors(root: Deferred) -> list[Array]:
    """The float vectors of a plain product or square that is too brief to gain from threads."""
    if root.steps != 1 or len(root.shape) != 1 or root.shape[0] >= 16 * BLOCK:
        return []
    name, (x, *others) = getattr(root.kernel, "__name__", ""), root.arrays
    is_square = name == "_power" and not others[0].ndim and others[0] == 2
    factors = [x, x] if is_square else [x, *others] if name == "_multiply" else []
    is_fit = all(each.dtype.kind == "f" and each.strides == (8,) for each in factors)
    return factors if is_fit else []


def reduced(function: np.ufunc, root: Deferred, axis: int) -> Array | None:
    """The reduction, without the whole of what is reduced ever being in memory."""
    if function is np.add and (factors := _brief_factors(root)):
        return attempted(lambda: Part(np.asarray(_STRICT(_dot)(*factors))).finite())
    if axis == 0 and math.prod(root.shape[1:]) <= BLOCK // 16:
        return attempted(lambda: _STRICT(_total)(function, root))
    return attempted(lambda: _along(function, root, axis))

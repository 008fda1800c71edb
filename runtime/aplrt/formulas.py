"""Arithmetic written with Python's operators and evaluated by APL's rules."""

from __future__ import annotations

import itertools
import weakref
from types import FunctionType
from typing import Any, NoReturn

import numpy as np

from . import formula_steps as steps
from .arrays.indexing import index
from .arrays.nesting import enlist, first
from .arrays.structure import ravel, reshape, rotate, rotate_first, transpose
from .calling import Function, as_dyadic
from .operators import reduction
from .operators.composition import commute
from .operators.products import outer, outer_product
from .purity import RUNTIME, is_pure
from .scalar.arithmetic import add, divide, multiply, subtract
from .scalar.brief import briefly, divisor
from .scalar.comparison import equal, greater, greater_equal, less, less_equal, not_equal
from .scalar.deferred import Deferred, deferred
from .tracing import Node, Trace, Untraceable
from .values import Shape, Value

_COMPARISONS = (equal, not_equal, less, less_equal, greater_equal, greater)
_SYMBOLS = {add: "+", subtract: "-", multiply: "*", divide: "/"}


def _callee(node: Node) -> Any:
    return node.parts[0].key if node.form == "call" and node.parts[0].form == "constant" else None


def _defers(node: Node) -> bool:
    """Whether the call gives a `Deferred` when it is given one."""
    function = _callee(node)
    if function is index:
        return len(node.parts) == 3 and node.parts[2].form not in ("constant", "list")
    is_table = hasattr(function, "deferring")
    return getattr(function, "defers", False) or is_table or function is steps.pairs


def _symbol(node: Node) -> str:
    return "" if node.options else _SYMBOLS.get(_callee(node), "")


def _is_rotation(node: Node) -> bool:
    return _callee(node) in (rotate, rotate_first) and not node.options


def _total_of_name(node: Node) -> tuple[Any, ...] | None:
    """What every mention of one such reduction has in common."""
    if _callee(node) not in (reduction.sum, reduction.max, reduction.min) or node.options:
        return None
    name = node.parts[-1]
    return (_callee(node), name.form, name.key) if name.form in ("cell", "global") else None


def _count_narrowly(total: Node) -> None:
    if total.options or _defers(items := total.parts[1]):
        return
    if _callee(items) is reduction.sum and not _defers(items.parts[1]):
        total.parts = [Node("constant", steps.narrow_sum_of_sums), items.parts[1]]
        total.options = items.options
    else:
        total.parts = [Node("constant", steps.narrow_sum), items]


def _name_outer_product(node: Node) -> None:
    """Spelled so, a table is computed along with the scalar functions around it."""
    if len(node.parts) == 3 and _callee(derived := node.parts[0]) is outer and not node.options:
        node.parts = [Node("constant", outer_product), *derived.parts[1:], *node.parts[1:]]


def _name_pairs(node: Node) -> None:
    if len(node.parts) != 3 or _callee(derived := node.parts[0]) is not reduction.reduce:
        return
    operand, (width, y) = derived.parts[1], node.parts[1:]
    if node.options or derived.options or width.form != "constant" or width.key not in (2, -2):
        return
    if _callee(operand) is commute:
        operand, width = operand.parts[1], Node("constant", -width.key)
    if operand.form == "constant" and getattr(operand.key, "defers", False):
        if as_dyadic(operand.key) is operand.key and type(width.key) is int:
            node.parts = [Node("constant", steps.pairs), operand, width, y]


class _Compiler:
    """Only identifiers reach the text: every constant is passed by name."""

    def __init__(self, shared_axes: Shape, is_pure: bool) -> None:
        """Rotations along `shared_axes` are views of one copy."""
        self._shared_axes, self._is_pure = shared_axes, is_pure
        self.names: dict[str, Any] = {
            "array": np.ndarray,
            "Deferred": Deferred,
            "deferred": deferred,
            "briefly": briefly,
            "divisor": divisor,
        }
        self._numbers = itertools.count()
        self._totals: dict[tuple[Any, ...], str] = {}

    def _constant(self, value: Any) -> str:
        self.names[name := f"c{next(self._numbers)}"] = value
        return name

    def value(self, node: Node) -> str:
        text = self._text(node)
        return f"(t.__array__() if type(t := {text}) is Deferred else t)" if _defers(node) else text

    def compact_value(self, node: Node) -> str:
        if _defers(node):
            return f"{self._constant(steps.in_bytes)}({self._text(node)})"
        if _callee(node) is first and _callee(total := node.parts[1]) is reduction.sum:
            _count_narrowly(total)
        return self.value(node)

    def _view(self, node: Node) -> str:
        """Text for what a scalar function will only read."""
        function, given = _callee(node), node.parts[1:]
        if function is transpose and len(given) == 1 and not node.options:
            return f"{self._constant(transpose)}({self._view(given[0])})"
        if function is reshape and not node.options:
            head = f"{self._constant(steps.reshaped)}("
        elif self._shared_axes and _is_rotation(node):
            constants = map(self._constant, (steps.rotated, self._shared_axes, function))
            head = "{}(wrapped, {}, {}, ".format(*constants)
        else:
            return self.value(node)
        read = self._view if _is_rotation(node) and _is_rotation(given[-1]) else self.value
        return f"{head}{', '.join([*map(self.value, given[:-1]), read(given[-1])])})"

    def _operand(self, node: Node) -> str:
        if _defers(node) or node.form in ("constant", "list"):
            return self._text(node)
        return f"(deferred(t) if type(t := {self._view(node)}) is array else t)"

    def _text(self, node: Node) -> str:
        match node.form:
            case "constant":
                return self._constant(node.key)
            case "global":
                return f"names[{node.key!r}]"
            case "cell":
                return f"cells[{node.key}].cell_contents"
            case "member":
                return f"{self.value(node.parts[0])}.{node.key}"
            case "list":
                return f"[{', '.join(map(self.value, node.parts))}]"
        if (key := _total_of_name(node)) and self._is_pure:
            if key in self._totals:
                return self._totals[key]
            self._totals[key] = f"total{len(self._totals)}"
            return f"({self._totals[key]} := {self._call(node)})"
        return self._call(node)

    def _both_ways(self, node: Node, operands: list[str]) -> tuple[str, str]:
        """With Python's operators and with calls. All that is not arithmetic joins `operands`."""
        if not (symbol := _symbol(node)):
            operands.append(self._operand(node))
            return (f"x{len(operands)}",) * 2
        (a, x), (b, y) = (self._both_ways(each, operands) for each in node.parts[1:])
        b = f"divisor({b})" if symbol == "/" and _symbol(node.parts[2]) else b
        return f"({a} {symbol} {b})", f"{self._constant(_callee(node))}({x}, {y})"

    def _arithmetic(self, node: Node) -> str:
        bodies = self._both_ways(node, operands := list[str]())
        parameters = ", ".join(f"x{number + 1}" for number in range(len(operands)))
        ways = (self._constant(eval(f"lambda {parameters}: {each}", self.names)) for each in bodies)
        return f"briefly({', '.join([*ways, *operands])})"

    def _call(self, node: Node) -> str:
        function, (head, *given) = _callee(node), node.parts
        if _symbol(node) and any(map(_symbol, given)):
            return self._arithmetic(node)
        if tabulated := getattr(function, "deferring", None):
            return f"{self._constant(tabulated)}({', '.join(map(self.value, given))})"
        if function is index and _defers(node):
            options = "".join(f", {name}={self.value(n)}" for name, n in node.options.items())
            vector, places = self.value(given[0]), self._operand(given[1])
            return f"{self._constant(steps.looked_up)}({vector}, {places}{options})"
        if function is steps.pairs:
            return f"{self._constant(steps.pairs)}({', '.join(map(self.value, given))})"
        if (product := getattr(function, "on_deferred", None)) and any(map(_defers, given)):
            return f"{self._constant(product)}({', '.join(map(self._text, given))})"
        if function in _COMPARISONS and _callee(given[0]) is reduction.sum:
            _count_narrowly(given[0])
        is_total = getattr(function, "__name__", "") in steps.REDUCTIONS
        if is_total and (flattened := _callee(inner := given[0])) in (ravel, enlist):
            is_plain = function is getattr(reduction, function.__name__) and not inner.options
            if is_plain and not node.options and _defers(table := inner.parts[1]):
                heads = map(self._constant, (steps.grand_total, function, flattened))
                return "{}({}, {}, {})".format(*heads, self._text(table))
        is_fused = is_total and _defers(given[0])
        parts = [*map(self._operand if _defers(node) or is_fused else self.value, given)]
        parts += [f"{name}={self.value(each)}" for name, each in node.options.items()]
        return f"{self.value(head)}({', '.join(parts)})"


def _refuse(_: Node) -> NoReturn:
    raise Untraceable("a formula cannot contain `if`, `and`, `or` or `not`")


# By the identity of the code, since its hash would be computed at every call.
_compiled: dict[int, Function] = {}


def _compile(
    expression: FunctionType, runtime: Any = RUNTIME, compact: bool = False, **deferring: Any
) -> Function:
    root = (trace := Trace(_refuse, True, runtime)).run(expression)
    for each in trace.calls:
        _name_outer_product(each)
        _name_pairs(each)
    axes = [steps.axis_of(_callee(each)) for each in trace.calls if _is_rotation(each)]
    shared_axes = tuple({*axes}) if axes[1:] else ()
    compiler = _Compiler(shared_axes, all(is_pure(_callee(each)) for each in trace.calls))
    compiler.names |= deferring
    body = compiler.compact_value(root) if compact else compiler.value(root)
    if shared_axes:
        body = f"(wrapped := {{}}, {body})[1]"
    weakref.finalize(expression.__code__, _compiled.pop, id(expression.__code__), None)
    evaluate = _compiled[id(expression.__code__)] = eval(
        f"lambda names, cells: {body}", compiler.names
    )
    return evaluate


def evaluated(expression: Any, runtime: Any, **deferring: Any) -> Value:
    """With another dialect's functions, and perhaps its own `Deferred` and `deferred`."""
    evaluate = _compiled.get(id(expression.__code__)) or _compile(expression, runtime, **deferring)
    return evaluate(expression.__globals__, expression.__closure__)


def formula(expression: Any, *, compact: bool = False) -> Value:
    """Evaluate a lambda's ``+ - * / ** & | ~`` and comparisons as APL's ``+ - × ÷ * ∧ ∨ ~``.

    So lists are vectors, shapes must agree, 0÷0 is 1, comparison is tolerant, and integers never
    wrap. Large arrays are computed in one pass. The lambda is traced once; it may hold names,
    numbers and calls, but no conditions. `compact` is for a count that only primitives will
    read: a large one may then be in bytes.

    >>> prices, rate = [100, 200], 0.5
    >>> formula(lambda: prices * (1 + rate))
    array([150., 300.])
    """
    evaluate = _compiled.get(id(expression.__code__)) or _compile(expression, compact=compact)
    return evaluate(expression.__globals__, expression.__closure__)

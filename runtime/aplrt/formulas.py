"""Arithmetic written with Python's operators and evaluated by APL's rules."""

from __future__ import annotations

import itertools
from types import CodeType, FunctionType
from typing import Any, NoReturn

import numpy as np

from .calling import Function
from .operators.products import deferred_outer, outer_product
from .purity import RUNTIME
from .scalar.deferred import Deferred, deferred
from .tracing import Node, Trace, Untraceable
from .values import Value

_REDUCTIONS = ("sum", "max", "min", "all", "any")


def _callee(node: Node) -> Any:
    return node.parts[0].key if node.form == "call" and node.parts[0].form == "constant" else None


def _defers(node: Node) -> bool:
    """Whether the call gives a `Deferred` when it is given one."""
    function = _callee(node)
    return getattr(function, "defers", False) or function is outer_product


class _Compiler:
    """Only identifiers reach the text: every constant is passed by name."""

    def __init__(self) -> None:
        self.names: dict[str, Any] = {
            "array": np.ndarray,
            "Deferred": Deferred,
            "deferred": deferred,
        }
        self._numbers = itertools.count()

    def _constant(self, value: Any) -> str:
        self.names[name := f"c{next(self._numbers)}"] = value
        return name

    def value(self, node: Node) -> str:
        text = self._text(node)
        return f"(t.__array__() if type(t := {text}) is Deferred else t)" if _defers(node) else text

    def _operand(self, node: Node) -> str:
        text = self._text(node)
        if _defers(node) or node.form in ("constant", "list"):
            return text
        return f"(deferred(t) if type(t := {text}) is array else t)"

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
        function, (head, *given) = _callee(node), node.parts
        if function is outer_product:
            return f"{self._constant(deferred_outer)}({', '.join(map(self.value, given))})"
        is_fused = getattr(function, "__name__", "") in _REDUCTIONS and _defers(given[0])
        parts = [*map(self._operand if _defers(node) or is_fused else self.value, given)]
        parts += [f"{name}={self.value(each)}" for name, each in node.options.items()]
        return f"{self.value(head)}({', '.join(parts)})"


def _refuse(_: Node) -> NoReturn:
    raise Untraceable("a formula cannot contain `if`, `and`, `or` or `not`")


# By the identity of the code, which is kept: its hash would be computed at every call.
_compiled: dict[int, Function] = {}
_kept: list[CodeType] = []


def _compile(expression: FunctionType, runtime: Any = RUNTIME) -> Function:
    compiler = _Compiler()
    body = compiler.value(Trace(_refuse, True, runtime).run(expression))
    _kept.append(expression.__code__)
    evaluate = _compiled[id(expression.__code__)] = eval(
        f"lambda names, cells: {body}", compiler.names
    )
    return evaluate


def evaluated(expression: Any, runtime: Any) -> Value:
    """A formula, with another dialect's functions for Python's operators."""
    evaluate = _compiled.get(id(expression.__code__)) or _compile(expression, runtime)
    return evaluate(expression.__globals__, expression.__closure__)


def formula(expression: Any) -> Value:
    """Evaluate a lambda's ``+ - * / ** & | ~`` and comparisons as APL's ``+ - × ÷ * ∧ ∨ ~``.

    So lists are vectors, shapes must agree, 0÷0 is 1, comparison is tolerant, and integers never
    wrap. Large arrays are computed in one pass. The lambda is traced once; it may hold names,
    numbers and calls, but no conditions.

    >>> prices, rate = [100, 200], 0.5
    >>> formula(lambda: prices * (1 + rate))
    array([150., 300.])
    """
    evaluate = _compiled.get(id(expression.__code__)) or _compile(expression)
    return evaluate(expression.__globals__, expression.__closure__)

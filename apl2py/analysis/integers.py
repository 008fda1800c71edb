"""Which values are certainly modest integers, on which Python's operators agree with APL's."""

from __future__ import annotations

import functools
from collections import defaultdict
from typing import NamedTuple

from .. import tree
from ..tree import Variable, is_primitive
from .call_graph import CallGraph
from .givens import Way, givens
from .scopes import Scopes
from .unset import Unset

# Comparison tolerance cannot tell integers apart from about 2*46 up.
_MAX_BITS = 46
# No array is this long, and no loop counts this far in steps of a few.
_COUNT_BITS, _STEP_BITS = 42, 4


class Integer(NamedTuple):
    bits: int
    is_natural: bool


_NOT_YET = Integer(0, True)


def counted_by(source: tree.Expression) -> tree.Expression | None:
    """The n of ``⍳n``."""
    if isinstance(source, tree.Count):
        return source
    if (
        isinstance(source, tree.Apply)
        and is_primitive(source.function, "⍳")
        and source.left is None
    ):
        return source.right
    return None


class Integers:
    def __init__(self, graph: CallGraph, scopes: Scopes, unset: Unset) -> None:
        self._sources: dict[Variable, list[tree.Expression | None]] = defaultdict(list)
        for definition in graph.definitions.values():
            for parameter in definition.parameters:
                self._sources[parameter].append(None)
        for nodes in graph.nodes.values():
            for node in nodes:
                if isinstance(node, tree.Assign | tree.For):
                    self._note(node)
        # Another module can assign a global, so only the script itself may rely on one.
        self._known = {
            variable: _NOT_YET
            for variable in self._sources
            if scopes.is_private(variable)
            and variable not in unset.variables
            and variable not in scopes.used_outside
        }
        if unset.is_live:
            self._known = {v: each for v, each in self._known.items() if v.owner > tree.MODULE}
        while any([self._widen(variable) for variable in list(self._known)]):
            pass
        self.of = functools.cache(self.of)  # type: ignore[method-assign]

    def _note(self, node: tree.Assign | tree.For) -> None:
        for variable, way, value, _ in givens(node):
            limit = counted_by(value) if way is Way.ITEM else None
            self._sources[variable].append(value if way is Way.WHOLE else limit)

    def _widen(self, variable: Variable) -> bool:
        before = after = self._known[variable]
        for source in self._sources[variable]:
            if (found := self.of(source)) is None:
                del self._known[variable]
                return True
            after = Integer(max(after.bits, found.bits), after.is_natural and found.is_natural)
        self._known[variable] = after
        return after != before

    def of(self, node: tree.Expression | None) -> Integer | None:
        if isinstance(node, tree.Literal) and type(node.value) is int:
            return _bounded(node.value.bit_length(), node.value >= 0)
        if isinstance(node, tree.Name):
            return self._known.get(node.variable)
        if isinstance(node, tree.Assign) and node.kind is tree.Kind.ARRAY:
            return self.of(node.value)
        if isinstance(node, tree.Count):
            return Integer(_COUNT_BITS, True)
        if not isinstance(node, tree.Apply):
            return None
        if node.left is None:
            return self._monadic(node)
        if not is_primitive(node.function, "+", "-", "×", "|", "⌈", "⌊"):
            return None
        if (x := self.of(node.left)) is None or (y := self.of(node.right)) is None:
            return None
        if is_primitive(node.function, "⌈", "⌊"):
            either = any if is_primitive(node.function, "⌈") else all
            return Integer(max(x.bits, y.bits), either((x.is_natural, y.is_natural)))
        is_natural = x.is_natural and y.is_natural and not is_primitive(node.function, "-")
        if is_primitive(node.function, "|"):
            is_modulus = isinstance(node.left, tree.Literal) and x.is_natural and x.bits
            return x if is_modulus else None
        if is_primitive(node.function, "×"):
            return _bounded(x.bits + y.bits, is_natural)
        is_step = any(
            isinstance(side, tree.Literal) and n.bits <= _STEP_BITS
            for side, n in ((node.left, x), (node.right, y))
        )
        largest = max(x.bits, y.bits)
        return _bounded(largest if is_step and largest >= _COUNT_BITS else largest + 1, is_natural)

    def _monadic(self, node: tree.Apply) -> Integer | None:
        if is_primitive(node.function, "≢", "≡"):
            return Integer(_COUNT_BITS, is_primitive(node.function, "≢"))
        if is_primitive(node.function, "-", "|") and (y := self.of(node.right)):
            return Integer(y.bits, is_primitive(node.function, "|"))
        return None


def _bounded(bits: int, is_natural: bool) -> Integer | None:
    return Integer(bits, is_natural) if bits <= _MAX_BITS else None

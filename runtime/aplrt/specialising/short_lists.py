"""Several steps on short vectors of integers, taken on lists so that no array is made between."""

from __future__ import annotations

import ast
import contextlib
from typing import NamedTuple

from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    literal_of,
    require,
    runtime_name,
    without_formula,
)
from .kinds import INT, INTEGER_VECTOR, MARK, MODEST_BITS
from .list_steps import BITS
from .number_rules import as_test
from .progressions import is_progression, progression, single_integer

_ARITHMETIC = {"add": "add", "subtract": "sub", "multiply": "mul", "residue": "mod"}
_COMPARISONS = {"less": "lt", "less_equal": "le", "equal": "eq", "not_equal": "ne"}
_COMPARISONS |= {"greater_equal": "ge", "greater": "gt"}
_COUNT_BITS = 12


class _List(NamedTuple):
    text: str
    bits: int = BITS  # an item's, at most
    steps: int = 0  # the calls of the runtime that it spares
    is_mask: bool = False


def are_digits(node: ast.expr) -> bool:
    """``X⊥⍣¯1⊢Y``."""
    is_call = isinstance(node, ast.Call) and len(node.args) == 2 and not node.keywords
    return is_call and ast.unparse(getattr(node, "func", node)) == "apl.iterate(apl.decode, -1)"


class _Lists:
    def __init__(self, r: Rewriter, root: ast.expr) -> None:
        self._r, self._root = r, root

    def _fit(self, call: str) -> str:
        return self._r.provided(Term(MARK + call, INT), "{0} is not None", self._root, "lists")

    def _side(self, node: ast.expr) -> _List | Term:
        with contextlib.suppress(NotInlined):
            return self.of(node)
        return single_integer(self._r, node)

    def _spread(self, node: ast.expr) -> _List:
        side = self._side(node)
        return side if isinstance(side, _List) else _List(f"({side.text},)", side.bits)

    def _scalar(self, name: str, left: ast.expr, right: ast.expr) -> _List:
        require(self._may_be(left) or self._may_be(right))
        x, y = self._side(left), self._side(right)
        steps = 1 + sum(each.steps for each in (x, y) if isinstance(each, _List))
        bits = x.bits + y.bits if name == "multiply" else max(x.bits, y.bits) + 1
        # Beyond this, tolerance could tell.
        require(bits <= (62 if name in ("add", "subtract", "multiply") else MODEST_BITS + 1))
        if name == "residue":
            x, y, bits = y, self._modulus(x), x.bits
        given = f"{MARK}operators.{(_ARITHMETIC | _COMPARISONS)[name]}, {x.text}, {y.text}"
        if isinstance(x, _List) and isinstance(y, _List):
            text = self._fit(f"paired({given})")
        else:
            require(isinstance(x, _List) or isinstance(y, _List))
            text = f"{MARK}with_{'right' if isinstance(x, _List) else 'left'}({given})"
        return _List(text, 1 if name in _COMPARISONS else bits, steps, name in _COMPARISONS)

    def _modulus(self, x: _List | Term) -> _List | Term:
        if isinstance(x, _List):
            return x._replace(text=self._fit(f"all_positive({x.text})"))
        return x._replace(text=self._r.provided(x, "{0} > 0", self._root, "lists"))

    def _may_be(self, node: ast.expr) -> bool:
        """Whether it has a vector to start from, so that nothing is presumed of a mere number."""
        return any(
            runtime_name(each) in ("iota", "iterate")
            or (isinstance(each, ast.Name) and self._r.term(each).kind == INTEGER_VECTOR)
            for each in ast.walk(node)
            if isinstance(each, ast.expr)
        )

    def _start(self, node: ast.expr) -> _List | None:
        r = self._r
        match node:
            case ast.Name() if (held := r.term(node)).kind == INTEGER_VECTOR:
                return _List(self._fit(f"listed({r.storage(held)})"))
            case ast.Call(args=[x, y]) if are_digits(node):
                radix, number = single_integer(r, x), single_integer(r, y)
                text = self._fit(f"digits_in({radix.text}, {number.text})")
                return _List(text, min(radix.bits, BITS), 1)
        if is_progression(node):
            with contextlib.suppress(NotInlined):
                return _List(self._fit(f"counted({progression(r, node).text})"), steps=1)
        return None

    def of(self, node: ast.expr) -> _List:
        if start := self._start(node := without_formula(node)):
            return start
        require(isinstance(node, ast.Call) and not node.keywords and self._may_be(node))
        match runtime_name(node), getattr(node, "args", None):
            case name, [x, y] if name in _ARITHMETIC or name in _COMPARISONS:
                return self._scalar(name, x, y)
            case "power", [x, y] if type(exponent := literal_of(y)) is int and exponent == 2:
                require((base := self.of(x)).bits <= 31)
                return _List(f"{MARK}squared({base.text})", 2 * base.bits, base.steps + 1)
            case "reverse", [y]:
                return (whole := self.of(y))._replace(text=f"{whole.text}[::-1]")
            case "catenate" | "concatenate", [_, _, *_] as given:
                parts = list(map(self._spread, given))
                require(not all(each.is_mask for each in parts))
                text = f"[{', '.join(f'*{each.text}' for each in parts)}]"
                return _List(text, max(n.bits for n in parts), 1 + sum(n.steps for n in parts))
            case "without" | "member" as name, [x, y]:
                a, b = self.of(x), self._spread(y)
                require(max(a.bits, b.bits) <= MODEST_BITS)
                if name == "member":
                    return _List(f"{MARK}among({a.text}, {b.text})", 1, 1 + a.steps + b.steps, True)
                text = f"{MARK}besides({a.text}, {b.text})"
                return a._replace(text=text, steps=2 + a.steps + b.steps)
            case "replicate", [x, y]:
                require((a := self.of(x)).is_mask)
                text = self._fit(f"kept({a.text}, {(b := self.of(y)).text})")
                return b._replace(text=text, steps=a.steps + b.steps)
        raise NotInlined


def on_lists(r: Rewriter, node: ast.expr) -> Term:
    """A list is a sequence of modest integers, or of truth values for a mask."""
    require(r.around.is_dyalog and not r.around.changing)
    lists, node = _Lists(r, node), without_formula(node)
    match runtime_name(node), node:
        case "sum" | "any" | "all" as name, ast.Call(args=[y], keywords=[]):
            require((found := lists.of(y)).steps and found.bits + _COUNT_BITS <= 62)
            if name == "sum":
                return Term(f"{MARK}sum({found.text})", INT, found.bits + _COUNT_BITS)
            require(found.is_mask)
            return as_test(f"{MARK}{name}({found.text})")
    require(not r.around.has_sequences)
    require((found := lists.of(node)).steps > 1 and not found.is_mask)
    return Term(f"{MARK}as_array({found.text}, {MARK}integers)", INTEGER_VECTOR)

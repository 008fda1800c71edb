"""What a ``for`` goes through: a range, a view or a tuple, where one of those will do."""

from __future__ import annotations

import ast
import contextlib
import math
from typing import NamedTuple

from . import vectors
from .expressions import NotInlined, Term, literal_of, runtime_name
from .kinds import INT, MARK, OTHER, TEXT
from .progressions import as_range
from .rules import is_in_any_order
from .sources import expression_of
from .stores import Stores
from .variables import names_in


class _Range(NamedTuple):
    text: str
    low: float
    is_rising: bool


class Headings(Stores):
    def _range(self, node: ast.expr) -> _Range | None:
        """``⍳n``, perhaps reversed or with some dropped."""
        match runtime_name(node), node:
            case "iota" | "indices", ast.Call(args=[count], keywords=named):
                options = "".join(f", {each.arg}={self.plain(each.value)}" for each in named)
                origin = literal_of(named[0].value) if named else 1
                made = Term(f"{MARK}apl_indices({self.plain(count)}{options})", OTHER)
                with contextlib.suppress(NotInlined):
                    text = self.provided(made, f"{MARK}type({{0}}) is {MARK}Range", node, "range")
                    return _Range(text, origin or 0, is_rising=True)
            case "times", _:
                return _Range(self.plain(node), 0, is_rising=False)
            case "", ast.Call(ast.Name(name), given) if name == f"{MARK}range":
                low = self.term(given[0]).low if given[1:] else 0
                return _Range(self.plain(node), -math.inf if given[2:] else low, not given[2:])
            case "reverse", ast.Call(args=[inner], keywords=[]) if whole := self._range(inner):
                return _Range(f"{whole.text}[::-1]", whole.low, is_rising=False)
            case "drop", ast.Call(args=[first, inner], keywords=[]):
                if type(cut := literal_of(first)) is int and (whole := self._range(inner)):
                    text = f"{whole.text}[{cut}:]" if cut >= 0 else f"{whole.text}[:{cut}]"
                    return whole._replace(text=text, low=whole.low + max(0, cut) * whole.is_rising)
                if isinstance(first, ast.Name) and (dropped := self.term(first)).kind == INT:
                    with contextlib.suppress(NotInlined):
                        start = self.provided(dropped, "{0} >= 0", node)
                        if whole := self._range(inner):
                            return whole._replace(text=f"{whole.text}[{start}:]")
        if self.is_inlining and not self.around.changing:
            with contextlib.suppress(NotInlined):
                return _Range(as_range(self, node), -math.inf, is_rising=False)
        return None

    def _items(self, array: ast.expr, loop: ast.For, is_inner: bool) -> str:
        if isinstance(array, ast.Name) and (held := self.term(array)).text in self.viewed:
            stored = (n for n in ast.walk(loop) if isinstance(getattr(n, "ctx", None), ast.Store))
            is_plain = (held.kind.rank == 1 or held.kind == TEXT) and held.kind.dtypes != "?"
            if is_plain and array.id not in names_in(*stored):
                return self.storage(held)
        if is_inner and is_in_any_order(self, array):
            with contextlib.suppress(NotInlined):
                return vectors.as_tuple(self, array).text
        return f"{MARK}items({self.plain(array)})"

    def _heading(self, loop: ast.For, is_inner: bool) -> list[str]:
        """Rewrites what the loop goes through, and gives the checks of its variables."""
        source, array = loop.iter, None
        if isinstance(source, ast.Call) and runtime_name(source) == "items":
            (array,) = source.args
        if counted := self._range(array or source):
            text = counted.text
        else:
            text = self._items(array, loop, is_inner) if array else self.plain(source)
        loop.iter = expression_of(text, source)
        if counted and isinstance(loop.target, ast.Name):
            self._fits(loop.target.id, INT, counted.low)
            return []
        return self._checked(*names_in(loop.target))

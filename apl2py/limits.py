"""How large and how deep a source may be. Each is far beyond real use."""

from __future__ import annotations

from .diagnostics import LIMIT, Fault
from .tree import Span

MAX_NESTING = 500
MAX_WORDS = 10_000


def check_operators(depth: int, span: Span) -> None:
    if depth > MAX_NESTING:
        raise Fault(f"operators nest more than {MAX_NESTING} deep", span, LIMIT)


class Gauge:
    """Counts the names and glyphs that one expression, with those around it, has so far."""

    def __init__(self) -> None:
        self._starts, self._count = [0], 0

    def open(self, span: Span) -> None:
        self._starts.append(self._count)
        if len(self._starts) > MAX_NESTING + 1:
            raise Fault(f"brackets nest more than {MAX_NESTING} deep", span, LIMIT)

    def close(self) -> None:
        self._count = self._starts.pop() if self._starts[1:] else 0

    def separate(self) -> None:
        self._count = self._starts[-1]

    def word(self, span: Span) -> None:
        self._count += 1
        if self._count > MAX_WORDS:
            raise Fault(f"an expression has more than {MAX_WORDS:,} names and glyphs", span, LIMIT)

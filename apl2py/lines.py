"""Generated Python, matched line by line with the APL that it came from."""

from __future__ import annotations

import ast
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from .emit.marks import Draft
from .sources import Source


class Piece(NamedTuple):
    """A simple statement, or the head of a compound one."""

    statement: ast.stmt
    first: int
    last: int
    origin: int | None  # its line in the workspace's corpus

    @property
    def is_compound(self) -> bool:
        return self.last != self.statement.end_lineno


def _statements(node: ast.AST) -> Iterator[ast.stmt]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _first_line(statement: ast.stmt) -> int:
    return min(each.lineno for each in (statement, *getattr(statement, "decorator_list", ())))


def _last_line_of_head(statement: ast.stmt, lines: list[str]) -> int:
    if (inner := next(_statements(statement), None)) is None:
        return statement.end_lineno or statement.lineno
    last = _first_line(inner) - 1
    while last > statement.lineno and lines[last - 1].strip()[:1] in ("", "#"):
        last -= 1
    return last


def pieces_of(draft: Draft, python: str) -> list[Piece]:
    """`python` has the draft's statements, however it is laid out."""
    drafted, final = ast.parse(draft.python), ast.parse(python)
    lines, pieces, origin = python.split("\n"), [], None
    for before, statement in zip(_statements(drafted), _statements(final), strict=True):
        # A statement with no mark is a further step of the one before it, or the module's own.
        is_modules_own = statement.col_offset == 0 and isinstance(statement, ast.If | ast.ClassDef)
        origin = draft.origins.get(_first_line(before), None if is_modules_own else origin)
        last = _last_line_of_head(statement, lines)
        pieces.append(Piece(statement, _first_line(statement), last, origin))
    return pieces


class AplLines:
    """A corpus's lines, shared out so that each goes with one statement's line."""

    def __init__(self, corpus: Source, origins: set[int]) -> None:
        self._corpus, self._origins = corpus, origins
        self._texts: dict[int, list[str]] = {}

    def _lines(self, source: Source) -> list[str]:
        if id(source) not in self._texts:
            self._texts[id(source)] = source.text.rstrip("\n").split("\n")
        return self._texts[id(source)]

    def text(self, line: int) -> str:
        source, number = self._corpus.place(line)
        return "".join(self._lines(source)[number - 1 : number])

    def with_followers(self, origin: int) -> range:
        """A line, and those around it that have no Python of their own, such as ``:EndIf``."""
        source, number = self._corpus.place(origin)
        start, end = origin - number + 1, origin - number + 1 + len(self._lines(source))
        after = next((n for n in range(origin + 1, end) if n in self._origins), end)
        is_first = not any(n in self._origins for n in range(origin - 1, start - 1, -1))
        return range(start if is_first else origin, after)


def _as_comment(text: str, indent: int) -> str:
    shown = "".join(each if each.isprintable() else " " for each in text.strip())
    return f"{' ' * indent}# APL: {shown}"


def with_apl(draft: Draft, apl: AplLines) -> str:
    """The draft, with each line of APL code as a comment at its statement."""
    lines, seen = draft.python.split("\n"), set[int]()
    above: dict[int, list[str]] = {}
    pieces = pieces_of(draft, draft.python)
    for origin, group in itertools.groupby(pieces, key=lambda piece: piece.origin):
        if origin is None or origin in seen:
            continue
        seen.add(origin)
        first, *others = group
        last = (first, *others)[-1]
        kept = itertools.takewhile(str.strip, reversed(lines[: first.first - 1][-20:]))
        already = {line.strip() for line in kept}  # an unsupported statement shows its own APL
        for line in apl.with_followers(origin):
            is_after = line > origin and not last.is_compound
            at, piece = (last.last + 1, last) if is_after else (first.first, first)
            text = apl.text(line)
            comment = _as_comment(text, piece.statement.col_offset)
            if text.strip()[:1] not in ("", "⍝") and comment.strip() not in already:
                above.setdefault(at, []).append(comment)
    numbered = enumerate(lines, 1)
    return "\n".join(each for at, line in numbered for each in (*above.get(at, ()), line))


class Row(NamedTuple):
    origin: int | None
    apl: range  # empty where the line has been shown already
    python: range


def rows_of(pieces: list[Piece], python: str, apl: AplLines) -> list[Row]:
    """All the Python in order, cut wherever it comes from another APL line."""
    groups = [list(group) for _, group in itertools.groupby(pieces, key=lambda each: each.origin)]
    ends = [group[-1].last + 1 for group in groups[:-1]] + [python.rstrip("\n").count("\n") + 2]
    lines, rows, seen, start = python.split("\n"), [], set[int](), 1
    for group, end in zip(groups, ends, strict=True):
        while end < len(lines) and not lines[end - 1].strip():  # blank lines close a row
            end += 1
        origin = group[0].origin
        shown = range(0) if origin is None or origin in seen else apl.with_followers(origin)
        seen.update(shown)
        rows.append(Row(origin, shown, range(start, end)))
        start = end
    return rows

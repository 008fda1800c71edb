"""Which APL line each statement came from, carried as comments that never reach the output."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import libcst as cst

from .. import tree

_MARK = "#\0"  # a user's comment cannot hold a NUL


class Draft(NamedTuple):
    python: str
    origins: dict[int, int]  # the APL line of the statement that starts at a Python line


def line_of(statement: tree.Statement) -> int | None:
    heads = (getattr(statement, field, None) for field in ("test", "source", "value"))
    nodes = tree.walk(*filter(None, heads), into_definitions=False)
    lines = (node.span.line for node in nodes if node.span != tree.NOWHERE)
    return statement.span.line or min(lines, default=None)


def mark(line: int) -> cst.EmptyLine:
    return cst.EmptyLine(comment=cst.Comment(f"{_MARK}{line}"))


def without_marks(lines: Iterable[cst.EmptyLine]) -> list[cst.EmptyLine]:
    return [each for each in lines if not (each.comment and each.comment.value.startswith(_MARK))]


def draft(marked: str) -> Draft:
    lines: list[str] = []
    origins = {}
    for line in marked.split("\n"):
        if (text := line.lstrip(" ")).startswith(_MARK):
            origins[len(lines) + 1] = int(text.removeprefix(_MARK))
        else:
            lines.append(line)
    return Draft("\n".join(lines), origins)

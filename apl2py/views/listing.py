"""What a view shows: the rows of each module, or of one function."""

from __future__ import annotations

import ast
import difflib
from typing import NamedTuple

from aplrt.errors import APLValueError

from ..diagnostics import Function
from ..lines import Piece, Row, rows_of
from ..report.check import Report
from ..translation import Translation


class Listing(NamedTuple):
    name: str  # the module's file; empty for a lone module
    lines: list[str]
    rows: list[Row]

    @property
    def python(self) -> str:
        shown = (self.lines[line - 1] for row in self.rows for line in row.python)
        return "\n".join(shown).strip("\n") + "\n"


def listings(translation: Translation) -> list[Listing]:
    return [
        Listing(
            name, python.split("\n"), rows_of(translation.pieces[name], python, translation.apl)
        )
        for name, python in translation.files.items()
    ]


def _extent(pieces: list[Piece], function: Function) -> range:
    """The Python lines of a function, with the steps that it is built from."""
    own = [piece for piece in pieces if piece.origin == function.span.line]
    definitions = (
        piece
        for piece in own
        if isinstance(piece.statement, ast.FunctionDef)
        and piece.statement.name.strip("_") == function.variable.name.strip("_")
    )
    own = list(definitions)[:1] or own
    ends = (piece.statement.end_lineno or piece.last for piece in own)
    return range(own[0].first, max(ends) + 1) if own else range(0)


def _within(listing: Listing, extent: range) -> Listing:
    rows = [
        row._replace(python=shared)
        for row in listing.rows
        if (shared := range(max(row.python.start, extent.start), min(row.python.stop, extent.stop)))
    ]
    return listing._replace(rows=rows)


def function_listings(translation: Translation, name: str) -> list[Listing]:
    """Each function that has the name, which may be dotted."""
    report, wanted = Report(translation), "." + name.removeprefix("#.")
    chosen = [each for each in report.functions if f".{report.name_of(each)}".endswith(wanted)]
    if not chosen:
        names = [each.variable.name for each in report.functions]
        close = difflib.get_close_matches(name.rpartition(".")[2], names, 1)
        raise APLValueError(f"there is no function {name}" + "".join(f"; try {n}" for n in close))
    return [
        _within(listing, extent)
        for listing in listings(translation)
        for function in chosen
        if (extent := _extent(translation.pieces[listing.name], function))
    ]

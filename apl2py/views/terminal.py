"""Listings as text, with colour codes that `click.echo` drops unless it writes to a terminal."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Iterator

import pygments
from pygments.formatters import TerminalFormatter
from pygments.lexers import APLLexer, PythonLexer

from ..lines import AplLines
from .listing import Listing

_WIDEST_APL = 60


def coloured(python: str) -> str:
    return pygments.highlight(python, PythonLexer(stripnl=False), TerminalFormatter())


def _cells(text: str, width: int) -> list[str]:
    """A line of APL, folded and padded to the column's width."""
    printable = "".join(each if each.isprintable() else " " for each in text.rstrip())
    parts = textwrap.wrap(printable, width, subsequent_indent=" " * 4, break_on_hyphens=False)
    lexer, formatter = APLLexer(), TerminalFormatter()
    return [
        pygments.highlight(part, lexer, formatter).rstrip("\n") + " " * (width - len(part))
        for part in parts or [""]
    ]


def side_by_side(listing: Listing, apl: AplLines) -> Iterator[str]:
    python = coloured("\n".join(listing.lines)).split("\n")
    lengths = (len(apl.text(line).rstrip()) for row in listing.rows for line in row.apl)
    width = min(max(8, *lengths, 0), _WIDEST_APL)
    for row in listing.rows:
        left = [cell for line in row.apl for cell in _cells(apl.text(line), width)]
        right = [python[line - 1] for line in row.python]
        for cell, code in itertools.zip_longest(left, right):
            yield f"{cell or ' ' * width} │ {code or ''}".rstrip()

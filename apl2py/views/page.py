"""Listings as one self-contained HTML page."""

from __future__ import annotations

import functools
import inspect
import re
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from importlib import resources
from typing import Any

import pygments
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from aplrt.glyphs import MIGRATIONS
from aplrt.vocabulary import OPERATORS, meanings_of

from ..diagnostics import Finding
from ..lines import Row
from ..report.advice import suggestion
from ..report.check import Report, status
from ..translation import Translation
from .listing import Listing

_TOKEN = re.compile(
    r"(?P<comment>⍝.*)|(?P<string>'[^']*'?)|(?P<keyword>(?<![^ ⋄]):[A-Za-z]+)"
    r"|(?P<other>[\w∆⍙ ¯]+(?:\.\d+)?)|(?P<symbol>⎕[A-Za-z]*|⍺⍺|⍵⍵|∇∇|##|∘\.|.)"
)
_SYNTAX = {
    "←": "Assignment",
    "→": "Branch to a line; 0 leaves the function",
    "⋄": "Separates statements",
    "⍺": "The left argument",
    "⍵": "The right argument",
    "⍺⍺": "The left operand",
    "⍵⍵": "The right operand",
    "⍶": "The left operand",
    "⍹": "The right operand",
    "∇": "In a dfn, the function itself. Elsewhere it opens or closes a definition.",
    "∇∇": "The operator itself",
    "⍬": "The empty numeric vector",
    "#": "The root namespace",
    "##": "The parent namespace",
}


_APLUS_TOKEN = re.compile(
    r"""(?P<comment>⍝.*|//.*)|(?P<string>'[^']*'?|"(?:[^"\\]|\\.)*"?)"""
    r"|(?P<keyword>\b(?:if|else|while|case|do)\b|^\s*\$\w+)|(?P<other>[`\d.A-Za-z][\w.]*|[ ¯]+)"
    r"|(?P<symbol>_\w+|∘\..|[+⌈⌊]\.[+×]|[+×⌈⌊^∨][/\\]|.⍤|.)"
)


def _aplus_functions(symbol: str) -> list[Any]:
    from aplrt.aplus import glyphs, operators

    others = glyphs.SYSTEM_FUNCTIONS | {"¨": operators.each, "@": operators.rank}
    return list(glyphs.GLYPHS[symbol][1:]) if symbol in glyphs.GLYPHS else [others.get(symbol)]


def _in_apl2(function: Any) -> Any:
    from aplrt import apl2

    return getattr(apl2, (MIGRATIONS[function][3] if function in MIGRATIONS else function).__name__)


@functools.cache
def meaning(symbol: str, dialect: str = "dyalog") -> str:
    """What a glyph or a system name does, in the words of the runtime's own docstrings."""
    is_aplus = dialect == "aplus"
    functions = (
        _aplus_functions(symbol) if is_aplus else list(meanings_of(symbol := symbol.upper()))
    )
    if not is_aplus and (operator := OPERATORS.get(symbol)):
        functions += [operator.derive, operator.with_array]
    if dialect == "apl2":
        functions = list(meanings_of("⎕EM′")) if symbol == "⎕EM" else functions
        functions = list(map(_in_apl2, filter(None, functions)))
    docs = (inspect.getdoc(each) or "" for each in dict.fromkeys(filter(None, functions)))
    summaries = (" ".join(doc.split("\n\n")[0].replace("`", "").split()) for doc in docs)
    return "\n".join(summaries) if is_aplus else _SYNTAX.get(symbol) or "\n".join(summaries)


def _apl_html(line: str, dialect: str) -> str:
    parts, token = [], _APLUS_TOKEN if dialect == "aplus" else _TOKEN
    for kind, text in ((found.lastgroup, found[0]) for found in token.finditer(line)):
        said = meaning(text, dialect) if kind == "symbol" else ""
        title = f' title="{escape(said)}"' if said else ""
        is_plain = kind == "other" or (kind == "symbol" and not said)
        parts.append(
            escape(text) if is_plain else f'<span class="{kind}"{title}>{escape(text)}</span>'
        )
    return "".join(parts)


def _resource(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


class Page:
    def __init__(self, translation: Translation, listings: list[Listing], title: str) -> None:
        self._translation, self._listings, self._title = translation, listings, title
        self._report = Report(translation)
        self._shown = {line for each in listings for row in each.rows for line in row.apl}
        self._findings: dict[int, list[Finding]] = defaultdict(list)
        for finding in self._report.findings:
            self._findings[finding.span.line].append(finding)

    def _note(self, finding: Finding) -> str:
        text = f"{finding.category}: {finding.message} → {suggestion(finding)}"
        return f'<p class="finding {finding.category}">{escape(text)}</p>'

    def _apl_line(self, line: int) -> str:
        source, number = self._translation.workspace.corpus.place(line)
        place = escape(f"{source.name}:{number}")
        code = _apl_html(self._translation.apl.text(line), self._translation.workspace.dialect)
        notes = "".join(map(self._note, self._findings.get(line, ())))
        return f'<pre id="L{line}"><b title="{place}">{number}</b>{code}</pre>{notes}'

    def _row(self, row: Row, python: list[str]) -> str:
        left = "".join(map(self._apl_line, row.apl))
        right = "".join(f"<pre><b>{line}</b>{python[line - 1]}</pre>" for line in row.python)
        link = "" if row.origin is None else f' data-line="{row.origin}"'
        cells = f'<div class="apl">{left}</div><div class="python">{right}</div>'
        return f'<div class="row"{link}>{cells}</div>'

    def _sections(self) -> Iterator[str]:
        for listing in self._listings:
            lexer, formatter = PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)
            python = pygments.highlight("\n".join(listing.lines), lexer, formatter).split("\n")
            yield f"<h2>{escape(listing.name or self._title)}</h2>"
            yield from (self._row(row, python) for row in listing.rows)

    def _index(self) -> Iterator[str]:
        for function in self._report.functions:
            if (line := function.span.line) in self._shown:
                name, state = escape(self._report.name_of(function)), status(function)
                label = f" <small>{state}</small>" * (state != "translated")
                yield f'<a class="{state}" href="#L{line}">{name}{label}</a>'

    def html(self) -> str:
        title, colours = escape(self._title), HtmlFormatter().get_token_style_defs(".python")  # type: ignore[no-untyped-call]
        return "\n".join(
            [
                '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                '<meta name="generator" content="apl2py">',
                f"<title>{title}: APL and Python</title>",
                "<style>",
                _resource("page.css"),
                *colours,
                "</style>",
                f"<nav><h1>{title}</h1><p>{self._report.summary()}</p>",
                *self._index(),
                "</nav>",
                "<main>",
                *self._sections(),
                "</main>",
                "<script>",
                _resource("page.js"),
                "</script>\n</html>\n",
            ]
        )

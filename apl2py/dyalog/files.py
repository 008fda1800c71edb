"""What each kind of source file holds, as parts of the outline."""

from __future__ import annotations

import contextlib
import re

from .. import tree
from ..diagnostics import Fault
from ..sources import Source
from ..sources.folders import FUNCTION_SUFFIXES, File
from ..tree import Span
from .headers import parse_header
from .lexer import Line, deep, lines_of, tokenize
from .outline import Given, Part, Sentence, is_dfn_definition, outline, tradfn_from
from .recovery import read_on
from .tokens import Token, Type

_LINE_ENDS = {"cr": "\r", "lf": "\n", "crlf": "\r\n"}


def parts_of(file: File, corpus: Source, keep_going: bool) -> list[Part]:
    """Adds the file's text to `corpus`, which is what the parts' spans and offsets refer to."""
    if file.suffix == ".apla":
        return _array(file, corpus)
    return [part for source in file.sources for part in _code(file, source, corpus, keep_going)]


def _tokens(text: str, first_line: int, corpus: Source) -> list[Token]:
    tokens = tokenize(text, first_line, corpus.dialect)
    offset = corpus.store(text)
    for token in deep(tokens):
        token.start, token.end = token.start + offset, token.end + offset
    return tokens


def _is_bare_function(file: File, text: str) -> bool:
    """Whether the file is one traditional function, with no ∇ around it."""
    if file.suffix not in (*FUNCTION_SUFFIXES, ".dyalog", ".apl"):
        return False
    with contextlib.suppress(Fault):
        tokens = lines_of(tokenize(text.lstrip("\n").partition("\n")[0]))[0].tokens
        if tokens and not is_dfn_definition(tokens):
            name = parse_header(tokens, tokens[0].span).name
            is_alias = tokens[0].text == file.name and len(tokens) > 1 and tokens[1].is_glyph("←")
            if file.suffix in FUNCTION_SUFFIXES:
                return not is_alias
            return name == file.name and not (is_alias or re.search(r"(?m)^\s*∇\s*$", text))
    return False


def _code(file: File, source: Source, corpus: Source, keep_going: bool) -> list[Part]:
    first_line, is_bare = corpus.include(source), _is_bare_function(file, source.text)
    blank = len(source.text) - len(source.text.lstrip("\n")) if is_bare else 0

    def read(text: str) -> tuple[list[Token], list[Part]]:
        tokens = _tokens(text, first_line + blank, corpus)
        if not is_bare:
            return tokens, outline(tokens, first_line)
        lines = lines_of(tokens, first_line + blank)
        while not (lines[-1].tokens or lines[-1].comment):
            lines.pop()
        return tokens, [tradfn_from(lines)]

    text = source.text[blank:]
    return read_on(text, first_line + blank, is_bare, read) if keep_going else read(text)[1]


def _array(file: File, corpus: Source) -> list[Part]:
    (source,) = file.sources
    span = Span(corpus.include(source), 1)
    kind = Type.SYSTEM if file.name.startswith("⎕") else Type.NAME
    name = Token(kind, file.name, span, 0, 0)
    try:
        if file.array_form:
            return [Given(name, _plain_text(source.text, file.array_form, span))]
        tokens = _tokens(f"{file.name}←{source.text.strip()}", span.line, corpus)
        code: list[Line] = [line for line in lines_of(tokens) if line.tokens]
        if len(code) > 1:
            raise Fault("the file must hold one array", code[1].tokens[0].span)
        remarks = [token.remark for token in deep(tokens, False) if token.type is Type.COMMENT]
        return [*(Sentence([], span, each) for each in remarks), Sentence(code[0].tokens, span)]
    except Fault as fault:
        return [Given(name, fault)]


def _plain_text(text: str, form: str, span: Span) -> tree.Expression:
    lines = text.removesuffix("\n").split("\n")
    if form in _LINE_ENDS:
        return _vector("".join(line + _LINE_ENDS[form] for line in lines))
    if form not in ("mat", "vec"):
        raise Fault(f".{form}.apla is not a form of array", span)
    rows = tuple(map(_vector, lines))
    return tree.Stack(rows) if form == "mat" else tree.Strand(rows)


def _vector(text: str) -> tree.Expression:
    literal = tree.Literal(text)
    return tree.Apply(tree.Primitive(","), None, literal) if len(text) == 1 else literal

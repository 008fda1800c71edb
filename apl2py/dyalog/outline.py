"""The shape of a file above its expressions: definitions, labels and control structures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ..diagnostics import Fault, Unfinished
from ..spaces import Space
from ..tree import Expression, Span
from .headers import Header, local_names, parse_header
from .lexer import Line, deep, lines_of, split
from .tokens import Token, Tokens, Type


@dataclass
class Sentence:
    """What stands between diamonds. With no tokens, a comment or a blank line."""

    tokens: list[Token]
    span: Span
    comment: str | None = None
    keyword: str | None = None  # in lower case, without its colon


@dataclass
class LineStart:
    number: int  # counted from the header
    label: Token | None


@dataclass
class Clause:
    opener: Sentence
    body: list[Part] = field(default_factory=list)


@dataclass
class Structure:
    clauses: list[Clause]  # the last is the closing keyword, and has no body


@dataclass
class Tradfn:
    header: Header
    lines: list[Line]  # the header's is first
    doc: list[str]
    body: list[Part]


@dataclass(eq=False)
class Script:
    """A namespace, class or interface, once it has its space."""

    space: Space
    parts: list[Part]
    opener: Sentence | None = None
    refusal: Fault | None = None


@dataclass
class Declared:
    """A field or a property."""

    name: Token
    comment: str | None = None


@dataclass
class Given:
    """An array that a file holds in some other form than APL."""

    name: Token
    value: Expression | Fault


@dataclass
class Refused:
    fault: Fault


Part: TypeAlias = Sentence | LineStart | Structure | Tradfn | Script | Declared | Given | Refused

# Not a keyword of APL: `ahead` makes `⍎counts/'text'` a structure that starts with it.
WHEN_ANY = "whenany"
_CONDITIONS = ("andif", "orif")
# For each opening keyword: those that may continue it, and those that close it.
_STRUCTURES = {
    "if": (("elseif", "else", *_CONDITIONS), ("endif",)),
    "while": (_CONDITIONS, ("endwhile", "until")),
    "repeat": ((), ("endrepeat", "until")),
    "for": ((), ("endfor",)),
    "select": (("case", "caselist", "else"), ("endselect",)),
    "trap": (("case", "caselist", "else"), ("endtrap",)),
    "with": ((), ("endwith",)),
    "hold": (("else",), ("endhold",)),
    "disposable": ((), ("enddisposable",)),
    "section": ((), ("endsection",)),
    **{word: ((), (f"end{word}",)) for word in ("namespace", "class", "interface", "property")},
}
_STATEMENTS = ("leave", "continue", "return", "goto")
DECLARATIONS = ("access", "implements", "signature", "attribute", "using")
_DECLARATIONS = (*DECLARATIONS, "require", "include", "field")
_ANY_TOKENS = (
    *_DECLARATIONS,
    "section",
    "endsection",
    "namespace",
    "class",
    "interface",
    "property",
)
_KEYWORDS = {"end", *_STRUCTURES, *_STATEMENTS, *_DECLARATIONS} | {
    word for inner, closers in _STRUCTURES.values() for word in inner + closers
}
_TAKE_EXPRESSION = {*_STRUCTURES, *_CONDITIONS, "elseif", "until", "case", "caselist", "goto"} - {
    "repeat"
}


def _sentence(tokens: list[Token]) -> Sentence:
    span = tokens[0].span
    if not tokens[0].is_glyph(":"):
        return Sentence(tokens, span)
    word = tokens[1].text if len(tokens) > 1 and tokens[1].type is Type.NAME else ""
    keyword = word.lower()
    if keyword not in _KEYWORDS:
        raise Fault(f":{word} is not a keyword", span)
    if keyword not in _ANY_TOKENS:
        if bool(tokens[2:]) != (keyword in _TAKE_EXPRESSION):
            needs = "takes no" if tokens[2:] else "needs an"
            raise Fault(f":{word} {needs} expression", span)
    return Sentence(tokens[2:], span, keyword=keyword)


def _sentences(line: Line, tokens: Tokens) -> list[Sentence]:
    sentences = [_sentence(run) for run in split(tokens, "⋄") if run]
    sentences = sentences or [Sentence([], Span(line.number, 1))]
    sentences[-1].comment = line.remark
    return [Sentence([], Span(line.number, 1), each) for each in line.inner_remarks] + sentences


def _nest(parts: Sequence[Part]) -> list[Part]:
    """Gather the sentences of each control structure."""
    top: list[Part] = []
    opened: list[Structure] = []
    just_closed: Structure | None = None  # :Until takes further conditions
    for part in parts:
        keyword = part.keyword if isinstance(part, Sentence) else None
        body = opened[-1].clauses[-1].body if opened else top
        if not isinstance(part, Sentence) or keyword in (None, *_STATEMENTS, *_DECLARATIONS):
            body.append(part)
            just_closed = just_closed if is_empty(part) else None
        elif keyword in _STRUCTURES:
            opened.append(Structure([Clause(part)]))
            body.append(opened[-1])
            just_closed = None
        elif just_closed is not None and keyword in _CONDITIONS:
            just_closed.clauses.append(Clause(part))
        else:
            closes = _continue(opened[-1] if opened else None, part)
            finished = opened.pop() if closes else None
            just_closed = finished if keyword == "until" else None
    if opened:
        opener = opened[-1].clauses[0].opener
        raise Unfinished(f":{str(opener.keyword).capitalize()} is not closed", opener.span)
    return top


def is_empty(part: Part) -> bool:
    if isinstance(part, Sentence):
        return not part.tokens and part.keyword is None
    return isinstance(part, LineStart) and part.label is None


def _continue(structure: Structure | None, sentence: Sentence) -> bool:
    """Add a clause; true if it closes the structure."""
    keyword = sentence.keyword
    inner, closers = (
        _STRUCTURES[str(structure.clauses[0].opener.keyword)] if structure else ((), ())
    )
    closes = keyword in (*closers, "end")
    if structure is None or not (closes or keyword in inner):
        raise Fault("this keyword does not belong to an open structure", sentence.span)
    last = structure.clauses[-1]
    if last.opener.keyword == "else" and not closes:
        raise Fault("nothing but the end can follow :Else", sentence.span)
    if keyword in _CONDITIONS:
        if last.opener.keyword in _CONDITIONS and last.opener.keyword != keyword:
            raise Fault(":AndIf and :OrIf cannot be mixed", sentence.span)
    structure.clauses.append(Clause(sentence))
    return closes


def tradfn_from(lines: list[Line]) -> Tradfn:
    """A function from its header line, without the ∇, and the lines of its body."""
    first = lines[0]
    header = parse_header(
        first.tokens, first.tokens[0].span if first.tokens else Span(first.number, 1)
    )
    doc = [] if first.remark is None else [first.remark]
    parts: list[Part] = []
    in_preamble = True
    for line in lines[1:]:
        tokens, label = line.tokens, None
        if len(tokens) > 1 and tokens[0].type is Type.NAME and tokens[1].is_glyph(":", "::"):
            label, colon, *tokens = tokens
            if colon.text == "::":  # a label's colon, then a keyword's
                tokens.insert(0, Token(Type.GLYPH, ":", colon.span, colon.start + 1, colon.end))
        parts.append(LineStart(line.number - first.number, label))
        if in_preamble and tokens and tokens[0].is_glyph(";"):
            header.locals += local_names(tokens)
            tokens = []
        if in_preamble and len(tokens) > 1 and tokens[0].text + tokens[1].text.lower() == ":access":
            parts += _sentences(Line(tokens, None, line.number), tokens)
            tokens = []
        in_preamble = in_preamble and not tokens and label is None
        if in_preamble:
            doc += [] if line.remark is None else [line.remark]
        elif tokens or label is None or line.comment:
            parts += _sentences(line, tokens)
    return Tradfn(header, lines, doc, _nest(parts))


def _starts_with_del(line: Line) -> bool:
    return bool(line.tokens) and line.tokens[0].is_glyph("∇", "⍫")


def is_dfn_definition(tokens: Tokens) -> bool:
    """``name←{…}``, as opposed to the header ``r←{x} f y``."""
    return (
        len(tokens) == 3
        and tokens[0].type is Type.NAME
        and tokens[1].is_glyph("←")
        and tokens[2].is_group("{")
    )


def _definition(opening: Line, rest: Iterator[Line]) -> Iterator[Part]:
    lines = [Line(opening.tokens[1:], opening.comment, opening.number)]
    for line in rest:
        if not _starts_with_del(line):
            lines.append(line)
        elif len(line.tokens) > 1:
            break
        elif is_dfn_definition(lines[0].tokens):  # the editor lists a dfn between dels too
            yield from (each for line in lines for each in _sentences(line, line.tokens))
            return
        else:
            yield tradfn_from(lines)
            yield from _sentences(line, []) if line.comment else ()
            return
    raise Unfinished("the definition has no closing ∇", opening.tokens[0].span)


def outline(tokens: Tokens, first_line: int = 1) -> list[Part]:
    parts: list[Part] = []
    lines = iter(lines_of(tokens, first_line))
    for line in lines:
        if _starts_with_del(line):
            parts += _definition(line, lines)
        else:
            parts += _sentences(line, line.tokens)
    return _nest(parts)


def flattened(parts: Sequence[Part]) -> Iterator[Part]:
    """Every part, including the keywords and contents of structures."""
    for part in parts:
        if isinstance(part, Structure):
            for clause in part.clauses:
                yield clause.opener
                yield from flattened(clause.body)
        else:
            yield part


def tokens_in(parts: Sequence[Part]) -> Iterator[Token]:
    for part in flattened(parts):
        if isinstance(part, Tradfn):
            yield from part.header.locals
            yield from tokens_in(part.body)
        elif isinstance(part, Script):
            yield from tokens_in(part.parts)
        elif isinstance(part, Sentence):
            yield from deep(part.tokens)

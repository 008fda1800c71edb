"""What a definition is called, what it takes, and which names are its own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..diagnostics import Fault
from ..tree import Kind
from .lexer import Token, Type

_MOST_ARGUMENTS = 9
# Each form has n for a name; the number says which of them is being defined.
_FORMS = {
    r"n|n\[n\]": (Kind.ARRAY, 0),
    r"nn|n\{(n(;n)*)?\}": (Kind.FUNCTION, 0),
    r"nnn": (Kind.FUNCTION, 1),
    r"\(nn\)n": (Kind.MONADIC_OPERATOR, 1),
    r"n\(nn\)n": (Kind.MONADIC_OPERATOR, 2),
    r"\(nnn\)n": (Kind.DYADIC_OPERATOR, 1),
    r"n\(nnn\)n": (Kind.DYADIC_OPERATOR, 2),
}


class Header(NamedTuple):
    name: Token
    kind: Kind
    operands: tuple[str, ...]
    arguments: tuple[str, ...]


def header_of(tokens: list[Token], colon: int) -> Header:
    head, span = tokens[:colon], tokens[colon].span
    form = "".join("n" if token.type is Type.NAME else token.mark or "?" for token in head)
    found = next((each for pattern, each in _FORMS.items() if re.fullmatch(pattern, form)), None)
    if [token.value for token in tokens[colon + 1 : colon + 2]] == ["="]:
        raise Fault(":= needs $mode ascii or $mode uni", span)
    if found is None:
        raise Fault("what is before the colon is not a header", span)
    (kind, at), names = found, [token for token in head if token.type is Type.NAME]
    given = [token.value for token in names]
    count = {Kind.MONADIC_OPERATOR: 1, Kind.DYADIC_OPERATOR: 2}.get(kind, 0)
    operands = (*given[at - 1 : at], *given[at + 1 : at + count]) if count else ()
    del given[at]
    if len(set(given)) < len(given) or any("." in name for name in given):
        raise Fault("each argument needs a name of its own, with no context", span)
    if len(given) > _MOST_ARGUMENTS:
        raise Fault(f"a function takes at most {_MOST_ARGUMENTS} arguments", span)
    return Header(names[at], kind, operands, tuple(n for n in given if n not in operands))


def _targets(tokens: list[Token], arrow: int) -> Iterator[Token]:
    """``a←`` and ``(a;b)←`` make locals. A name in parentheses of its own stays global."""
    if tokens[arrow - 1].mark != ")":
        yield tokens[arrow - 1]
        return
    at = arrow - 2
    while at > 0 and tokens[at].type is Type.NAME and tokens[at - 1].mark == ";":
        yield tokens[at]
        at -= 2
    if 0 < at < arrow - 2 and tokens[at - 1].mark == "(":
        yield tokens[at]


def locals_in(tokens: list[Token]) -> list[str]:
    arrows = (at for at, token in enumerate(tokens) if token.mark == "←")
    found = (token for at in arrows for token in list(_targets(tokens, at))[::-1])
    return list(dict.fromkeys(t.value for t in found if t.type is Type.NAME and "." not in t.value))

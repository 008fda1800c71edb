"""The header of a traditional function or operator."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..diagnostics import Fault, unsupported
from ..tree import Kind, Span
from .lexer import split
from .tokens import Token, Tokens, Type


@dataclass
class Header:
    name: str
    span: Span
    operands: tuple[str, ...] = ()
    left: str | None = None
    left_is_optional: bool = False
    right: str | tuple[str, ...] | None = None  # a tuple is a namelist
    result: str | tuple[str, ...] | None = None
    shy: bool = False
    locals: list[Token] = field(default_factory=list)
    axis: str | None = None  # in GNU APL

    @property
    def kind(self) -> Kind:
        if self.operands:
            return Kind.MONADIC_OPERATOR if len(self.operands) == 1 else Kind.DYADIC_OPERATOR
        return Kind.NILADIC if self.right is None else Kind.FUNCTION

    @property
    def inputs(self) -> list[str]:
        return [*self.operands, *as_names(self.left), *as_names(self.right), *as_names(self.axis)]


def as_names(names: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names or ()


def _name(token: Token) -> str:
    if token.type is not Type.NAME:
        raise Fault("a name is needed here in the header", token.span)
    return token.text


def _name_or_list(token: Token) -> str | tuple[str, ...]:
    return tuple(map(_name, token.inside)) if token.is_group("(") and token.inside else _name(token)


def _unbraced(token: Token) -> tuple[Token, bool]:
    if token.is_group("{") and len(token.inside) == 1:
        return token.inside[0], True
    return token, False


def local_names(tokens: Tokens) -> list[Token]:
    """The names in ``;a;b;⎕IO``."""
    names = []
    for run in split(tokens, ";")[1:]:
        if len(run) != 1 or run[0].type not in (Type.NAME, Type.SYSTEM):
            raise Fault("each ; must be followed by one local name", (run or tokens)[-1].span)
        names += run
    return names


def parse_header(tokens: Tokens, span: Span) -> Header:
    model = split(tokens, ";")[0]
    result, shy = None, False
    if len(model) > 2 and model[1].is_glyph("←"):
        inner, shy = _unbraced(model[0])
        if inner.is_group("{") and inner.inside:  # {a b} is short for {(a b)}
            result, shy = tuple(map(_name, inner.inside)), True
        else:
            result = _name_or_list(inner)  # type: ignore[assignment]
        model = model[2:]
    axis = model.pop(-2) if len(model) > 2 and model[-2].is_group("[") else None
    if not 1 <= len(model) <= 3 or (axis and len(axis.inside) != 1):
        raise Fault("not a valid function header", model[-1].span if model else span)
    middle = model[len(model) // 3]
    is_operator = middle.is_group("(") and len(middle.inside) in (2, 3) and len(model) > 1
    names = list(map(_name, middle.inside if is_operator else [middle]))
    header = Header(names.pop(len(names) > 1), span, tuple(names), result=result, shy=shy)
    header.right = _name_or_list(model[-1]) if len(model) > 1 else None
    if len(model) == 3:
        left, header.left_is_optional = _unbraced(model[0])
        header.left = _name(left)
    if axis and is_operator:
        raise unsupported("an operator with an axis", axis.span)
    header.axis = _name(axis.inside[0]) if axis else None
    if len(set(header.inputs)) < len(header.inputs):
        raise Fault("the same name is given to two arguments or operands", span)
    header.locals = local_names(tokens)
    return header

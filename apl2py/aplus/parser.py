"""One entry's tokens to syntax. As in A+, a name is a function if it is one by then."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

from aplrt.aplus.glyphs import SYSTEM_FUNCTIONS

from ..diagnostics import Fault
from ..limits import check_operators
from ..tree import OPERATOR_KINDS, Kind, Node
from . import syntax, targets
from .headers import header_of, locals_in
from .lexer import Entry, Token, Type
from .syntax import Word, kind_of

_ENDS = (")", "]", "}", ";", "else")
KindOf = Callable[[str], Kind | None]


class Parser:
    """`known` gives the class of a qualified name, and `own` those of the locals.

    `guesses` lets a global of no known class be a function, where nothing else would parse.
    """

    def __init__(
        self, entry: Entry, context: str, known: KindOf, own: dict[str, Kind], guesses: bool
    ) -> None:
        self._entry, self._tokens, self._at = entry, entry.tokens, 0
        self._context, self._known, self._own, self._guesses = context, known, own, guesses
        self._defined: Word | None = None

    def statement(self) -> Node:
        colon = next((at for at, token in enumerate(self._tokens) if token.mark == ":"), None)
        if colon is None and [token.mark for token in self._tokens] != ["→"]:
            return self._sequence()
        return syntax.Null(span=self._entry.span) if colon is None else self._definition(colon)

    def _sequence(self) -> Node:
        items = self._items("")
        return syntax.Group(items, span=items[0].span) if items[1:] else items[0]

    def _definition(self, colon: int) -> syntax.Definition:
        header, span = header_of(self._tokens, colon), self._tokens[0].span
        self._own = {}
        name = self._defined = dataclasses.replace(self._word(header.name), kind=header.kind)
        given = (*header.operands, *header.arguments)
        others = tuple(n for n in locals_in(self._tokens) if n not in (*given, name.name))
        self._own = dict.fromkeys((*given, *others), Kind.ARRAY)
        self._own |= {n: Kind.FUNCTION for n in header.operands if n in (given[0], "g")}
        self._context, self._at = str(name.context), colon + 1
        parts = header.operands, header.arguments, others, self._sequence()
        return syntax.Definition(name, *parts, self._entry.text.strip(), span=span)

    @property
    def _next(self) -> Token:
        if self._at < len(self._tokens):
            return self._tokens[self._at]
        return Token(Type.MARK, "", self._tokens[-1].span)

    def _is_at_end(self) -> bool:
        return self._at >= len(self._tokens) or self._next.mark in _ENDS

    def _takes(self, mark: str) -> bool:
        is_there = self._at < len(self._tokens) and self._next.mark == mark
        self._at += is_there
        return is_there

    def _items(self, closer: str) -> tuple[Node, ...]:
        items = [self._optional()]
        while self._takes(";"):
            items.append(self._optional())
        if not (self._takes(closer) if closer else self._at == len(self._tokens)):
            raise Fault(f"this {self._next.value} is out of place", self._next.span)
        return tuple(items)

    def _optional(self) -> Node:
        return syntax.Null(span=self._next.span) if self._is_at_end() else self._expression()

    def _expression(self) -> Node:
        token, span = self._next, self._next.span
        if self._is_at_end():
            raise Fault("an expression is missing here", span)
        if token.mark in ("←", "if", "while", "case", "do", "time"):
            self._at += 1
            return self._control(token)
        first = self._term()
        if self._takes("←"):
            targets.check(first)
            return syntax.Assignment(first, self._expression(), span=span)
        if self._is_at_end():
            return first
        if kind_of(first) is not Kind.ARRAY:
            return syntax.Application(first, (self._expression(),), span=span)
        if self._takes("do"):
            return syntax.Do(first, self._expression(), span=span)
        if self._may_be_function(first) and not self._function_follows():
            return syntax.Application(_as_function(first), (self._expression(),), span=span)
        place = self._next.span
        function = self._term()
        if kind_of(function) is not Kind.FUNCTION:
            if self._is_at_end() or not self._may_be_function(function):
                raise Fault("a function is missing between two values", place)
            function = _as_function(function)
        return syntax.Application(function, (first, self._expression()), span=span)

    def _may_be_function(self, term: Node) -> bool:
        is_global = isinstance(term, Word) and term.context is not None
        return self._guesses and is_global and self._known(term.qualified) is None  # type: ignore[attr-defined]

    def _function_follows(self) -> bool:
        """Looks at one term, and not inside its brackets, so that nothing is parsed twice."""
        token, depth, end = self._next, 0, self._at
        if token.type is Type.MARK and token.mark not in ("(", "&"):
            return False
        while end == self._at or depth or end < len(self._tokens) and self._tokens[end].mark == "[":
            mark = self._tokens[end].mark
            depth += (mark in ("(", "[", "{")) - (mark in (")", "]", "}"))
            end += 1
        after = self._tokens[end] if end < len(self._tokens) else None
        if after is None or after.mark in (*_ENDS, "←", "{", "do"):
            return False
        if self._operator_kind(after):
            return True
        if token.mark == "(":
            inside = self._tokens[self._at + 1 : end - 1]
            is_derived = any(map(self._operator_kind, inside[-3:])) and after.type is not Type.GLYPH
            return is_derived or bool(inside) and inside[-1].type is Type.GLYPH
        if token.type is not Type.NAME:
            return token.type is Type.GLYPH or token.mark == "&"
        word = self._word(token)
        is_likely = self._may_be_function(word) and after.type is not Type.GLYPH
        return is_likely or word.kind is Kind.FUNCTION or token.value in SYSTEM_FUNCTIONS

    def _control(self, keyword: Token) -> Node:
        span = keyword.span
        if keyword.mark == "←":
            return (
                syntax.Null(span=span)
                if self._is_at_end()
                else syntax.Result(self._expression(), span=span)
            )
        if keyword.mark in ("do", "time"):
            form = syntax.Protected if keyword.mark == "do" else syntax.Timed
            return form(self._expression(), span=span)
        test, body = self._operand(), self._optional()
        if keyword.mark == "while":
            return syntax.While(test, body, span=span)
        if keyword.mark == "case":
            return syntax.Case(
                test, body.items if isinstance(body, syntax.Group) else (), span=span
            )
        return syntax.If(test, body, self._expression() if self._takes("else") else None, span=span)

    def _operator_kind(self, token: Token) -> Kind | None:
        kind = {"¨": Kind.MONADIC_OPERATOR, "@": Kind.DYADIC_OPERATOR}.get(token.mark)
        if token.mark == "&" and self._defined:
            kind = self._defined.kind
        elif token.type is Type.NAME:
            kind = self._word(token).kind
        return kind if kind in OPERATOR_KINDS else None

    def _term(self) -> Node:
        term, operators = self._operand(), 0
        while kind := self._operator_kind(token := self._next):
            check_operators(operators := operators + 1, token.span)
            if token.mark in ("¨", "@"):
                self._at += 1
            operator = syntax.Glyph(token.mark) if token.mark in ("¨", "@") else self._atom()
            operands = (term, self._operand()) if kind is Kind.DYADIC_OPERATOR else (term,)
            term = syntax.Derivation(operator, operands, span=term.span)
        is_constant = isinstance(term, syntax.Constant | syntax.Symbols)
        if not is_constant and self._takes("{"):
            arguments = () if self._takes("}") else self._items("}")
            return syntax.Application(term, arguments, span=term.span)
        return term

    def _operand(self) -> Node:
        found = self._atom()
        while kind_of(found) is Kind.ARRAY and self._takes("["):
            found = syntax.Index(found, self._items("]"), span=found.span)
        return found

    def _run_of(self, token: Token) -> tuple[object, ...]:
        values = [token.value]
        while self._next.type is token.type:
            values.append(self._next.value)
            self._at += 1
        return tuple(values)

    def _atom(self) -> Node:
        token, span = self._next, self._next.span
        self._at += 1
        match token.type, token.mark:
            case Type.NUMBER, _:
                numbers = self._run_of(token)
                return syntax.Constant(numbers if numbers[1:] else token.value, span=span)  # type: ignore[arg-type]
            case Type.STRING, _:
                return syntax.Constant(token.value, span=span)
            case Type.SYMBOL, _:
                return syntax.Symbols(self._run_of(token), span=span)  # type: ignore[arg-type]
            case Type.NAME, _ if token.value not in SYSTEM_FUNCTIONS:
                return self._word(token)
            case Type.NAME | Type.GLYPH, _:
                return syntax.Glyph(token.value, span=span)
            case _, "&" if self._defined:
                is_data = self._defined.kind is Kind.ARRAY
                return syntax.Itself(Kind.FUNCTION if is_data else self._defined.kind, span=span)
            case _, "{":
                items = self._items("}")
                return syntax.Group(items, self._tokens[self._at - 1].span.line, span=span)
            case _, "(" if self._takes(")"):
                return syntax.Parenthesised(syntax.Null(span=span), span=span)
            case _, "(":
                items = self._items(")")
                return (
                    syntax.Strand(items, span=span)
                    if items[1:]
                    else syntax.Parenthesised(items[0], span=span)
                )
        raise Fault(
            (
                f"this {token.value} is out of place"
                if token.value
                else "an expression is missing here"
            ),
            span,
        )

    def _word(self, token: Token) -> Word:
        context, dot, name = token.value.rpartition(".")
        if not dot and name in self._own:
            return Word(name, None, self._own[name], span=token.span)
        word = Word(name, context if dot else self._context, span=token.span)
        is_defined = self._defined and self._defined.qualified == word.qualified
        kind = self._defined.kind if is_defined else self._known(word.qualified)  # type: ignore[union-attr]
        return dataclasses.replace(word, kind=kind) if kind else word


def _as_function(word: Node) -> Node:
    assert isinstance(word, Word)
    return dataclasses.replace(word, kind=Kind.FUNCTION)

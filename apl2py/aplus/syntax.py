"""A+ as it is written, where every statement is an expression."""

from __future__ import annotations

from ..diagnostics import Fault
from ..tree import Kind, Node, node


@node
class Constant(Node):
    value: int | float | str | tuple[int | float, ...]


@node
class Symbols(Node):
    names: tuple[str, ...]


class Null(Node):
    """``()``, or a place that is left empty."""


@node
class Word(Node):
    name: str
    context: str | None  # none for a local
    kind: Kind = Kind.ARRAY

    @property
    def qualified(self) -> str:
        return self.name if self.context is None else f"{self.context}.{self.name}"


@node
class Glyph(Node):
    """A primitive or system function, or ``¨`` or ``@``."""

    symbol: str


@node
class Itself(Node):
    kind: Kind


@node
class Parenthesised(Node):
    inner: Node


@node
class Strand(Node):
    items: tuple[Node, ...]


@node
class Group(Node):
    items: tuple[Node, ...]
    last_line: int = 0


@node
class Index(Node):
    array: Node
    subscripts: tuple[Node, ...]


@node
class Derivation(Node):
    operator: Node
    operands: tuple[Node, ...]


@node
class Application(Node):
    function: Node
    arguments: tuple[Node, ...]


@node
class Assignment(Node):
    target: Node
    value: Node


@node
class Result(Node):
    value: Node


@node
class If(Node):
    test: Node
    then: Node
    otherwise: Node | None


@node
class While(Node):
    test: Node
    body: Node


@node
class Case(Node):
    subject: Node
    items: tuple[Node, ...]


@node
class Do(Node):
    count: Node
    body: Node


@node
class Protected(Node):
    body: Node


@node
class Timed(Node):
    body: Node


@node
class Definition(Node):
    """Its name's kind is that of an array if it is a dependency, whose argument is its index."""

    name: Word
    operands: tuple[str, ...]
    arguments: tuple[str, ...]
    locals: tuple[str, ...]
    body: Node
    text: str

    @property
    def is_dependency(self) -> bool:
        return self.name.kind is Kind.ARRAY


@node
class Command(Node):
    word: str
    rest: tuple[str, ...]


@node
class Refused(Node):
    fault: Fault
    text: str


def bare(expression: Node) -> Node:
    while isinstance(expression, Parenthesised):
        expression = expression.inner
    return expression


def kind_of(expression: Node) -> Kind:
    match bare(expression):
        case Word(kind=kind) | Itself(kind=kind):
            return kind
        case Glyph() | Derivation():
            return Kind.FUNCTION
    return Kind.ARRAY


def applies(expression: Node, symbol: str, valence: int) -> tuple[Node, ...] | None:
    """The arguments, if the expression is this primitive with so many."""
    match bare(expression):
        case Application(Glyph(found), arguments) if (found, len(arguments)) == (symbol, valence):
            return arguments
    return None


def counter_of(loop: Do) -> tuple[Word | None, Node, bool]:
    """The variable that a loop counts in, its count, and whether it counts down."""
    starred = applies(loop.count, "*", 1)
    count = bare(starred[0] if starred else loop.count)
    target, value = (count.target, count.value) if isinstance(count, Assignment) else (count, count)
    if isinstance(word := bare(target), Word):
        return word, value, bool(starred)
    return None, loop.count, False

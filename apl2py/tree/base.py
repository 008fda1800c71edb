"""What every node has, and how names are identified."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar, dataclass_transform

T = TypeVar("T")


class Span(NamedTuple):
    line: int
    column: int


NOWHERE = Span(0, 0)


class Kind(enum.Enum):
    """A name's class, which decides how a line binds."""

    ARRAY = "an array"
    NILADIC = "a niladic function"
    FUNCTION = "a function"
    HYBRID = "a slash"
    MONADIC_OPERATOR = "a monadic operator"
    DYADIC_OPERATOR = "a dyadic operator"


OPERATOR_KINDS = (Kind.MONADIC_OPERATOR, Kind.DYADIC_OPERATOR)

# A namespace or class owns its globals, and the names that its functions leave to their callers.
MODULE = 0  # the outermost one; the others have numbers below `ANY_SPACE`
CALLER = -1  # owns the dfn locals that executed text can see
ANY_SPACE = -2  # owns the members of references that are not known until run time
INVENTED = "·"  # starts the name of a variable that is not in the source


class Route(enum.Enum):
    """How a name is reached."""

    PLAIN = enum.auto()
    DOTTED = enum.auto()  # through its namespace or class
    BASE = enum.auto()  # through ⎕BASE


class Variable(NamedTuple):
    owner: int  # the id of the definition that it is local to, or of its space
    name: str

    @property
    def is_global(self) -> bool:
        return self.owner == MODULE or self.owner < ANY_SPACE


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def node(cls: type[T]) -> type[T]:
    """Only the type checker keeps it frozen, since a frozen dataclass is slow to create."""
    return dataclass(eq=False)(cls)


@node
class Node:
    span: Span = field(default=NOWHERE, kw_only=True)


class Expression(Node):
    """Gives an array, a function or an operator."""


class Test(Node):
    """Gives a Python truth value."""


@node
class Statement(Node):
    comment: str | None = field(default=None, kw_only=True)


Block: TypeAlias = tuple[Statement, ...]
LabelName: TypeAlias = int | str  # a line number, or a name for a place between lines

"""Nodes for a front end that chooses the runtime's functions itself."""

from __future__ import annotations

from .base import Block, Expression, node
from .expressions import Name


@node
class Runtime(Expression):
    """A function or a constant of the runtime."""

    name: str


@node
class Call(Expression):
    """The arguments are evaluated from the right. `keywords` name the last of them."""

    function: Expression
    arguments: tuple[Expression | None, ...]
    keywords: tuple[str, ...] = ()
    acts: bool = False  # it may do more than give a result


class Constant(Call):
    """It only puts its arguments together, so it can be evaluated at any time."""


class Count(Call):
    """It gives a count, or the numbers below one."""


@node
class Attribute(Expression):
    holder: Name
    name: str
    acts: bool = False


@node
class Compound(Expression):
    """Statements that leave a value in `result`."""

    body: Block
    result: Name


@node
class Lending(Expression):
    """Locals, in a form that lets others read and assign them."""

    names: tuple[Name, ...]


class Globals(Expression):
    """The module's own."""


class Imported(Expression):
    """The module of this package that has the name which it is assigned to."""

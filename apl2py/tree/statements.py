"""The nodes for tests and statements."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .base import (
    Block,
    Expression,
    LabelName,
    Node,
    Statement,
    Test,
    Variable,
    node,
)
from .expressions import (
    Name,
)

if TYPE_CHECKING:
    from ..spaces import Space


@node
class Holds(Test):
    """`check` names the runtime function that reads the value as true or false."""

    value: Expression
    check: str = "holds"


@node
class Not(Test):
    test: Test


@node
class Joined(Test):
    tests: tuple[Test, ...]
    needs_all: bool


@node
class IsUnset(Test):
    name: Name


@node
class IsFunction(Test):
    name: Name


@node
class IsAmong(Test):
    name: Name
    values: tuple[LabelName, ...] | range


@node
class IsTrue(Test):
    name: Name


@node
class Evaluate(Statement):
    """Displays its value, unless that is shy."""

    value: Expression


@node
class Return(Statement):
    value: Expression | None = None
    shy: bool = False
    optional: bool = False  # a result that was never set is no error


@node
class If(Statement):
    test: Test
    then: Block
    otherwise: Block = ()


@node
class Loop(Statement):
    body: Block
    test: Test | None = None


@node
class For(Statement):
    target: Expression
    source: Expression
    body: Block
    in_step: bool = False


@node
class Handler(Statement):
    events: Expression
    body: Block


@node
class Try(Statement):
    body: Block
    handlers: tuple[Handler, ...]


@node
class Remark(Statement):
    """A line with only a comment, or a blank one."""


@node
class Label(Statement):
    name: LabelName


@node
class Goto(Statement):
    label: LabelName


@node
class Jump(Statement):
    """Goes to the label in `target`, if it is one of `labels`."""

    target: Name
    labels: tuple[LabelName, ...]


@node
class Abort(Statement):
    pass


@node
class Reraise(Abort):
    pass


@node
class Declaration(Statement):
    """A field or a property."""

    variable: Variable


@node
class Enclosed(Statement):
    """The statements of another namespace or class."""

    space: int
    body: Block


@node
class Break(Statement):
    pass


@node
class Continue(Statement):
    pass


@node
class Case(Statement):
    labels: tuple[LabelName, ...]  # none for the default
    body: Block


@node
class Dispatch(Statement):
    """Runs the case that `line` names, again and again."""

    line: Name
    cases: tuple[Case, ...]


@node
class Program(Node):
    body: Block
    spaces: dict[int, Space]
    dialect: str = "dyalog"
    is_exposed: bool = False  # its globals can be reached in ways that the tree does not show

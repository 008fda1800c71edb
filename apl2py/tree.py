"""The one tree that front ends build, analyses read and the emitter turns into Python."""

from __future__ import annotations

import dataclasses
import enum
import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar, dataclass_transform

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

MODULE = 0  # owns globals, and names that a function leaves to its callers
CALLER = -1  # owns the dfn locals that executed text can see
INVENTED = "·"  # starts the name of a variable that is not in the source


class Variable(NamedTuple):
    owner: int  # the id of the definition that it is local to, or MODULE or CALLER
    name: str


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def node(cls: type[T]) -> type[T]:
    return dataclass(frozen=True, eq=False)(cls)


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


@node
class Literal(Expression):
    value: int | float | complex | str | tuple[int | float | complex, ...] | None


@node
class Name(Expression):
    variable: Variable
    kind: Kind = Kind.ARRAY


@node
class System(Expression):
    """A system variable, constant or niladic function, ⎕ or ⍞."""

    name: str


@node
class Strand(Expression):
    items: tuple[Expression, ...]
    from_left: bool = False  # array notation is evaluated in reading order


@node
class Stack(Expression):
    """Array notation in brackets: the cells of an array of rank 2 or more."""

    cells: tuple[Expression, ...]


@node
class Index(Expression):
    array: Expression
    subscripts: tuple[Expression | None, ...]


@node
class Hole(Expression):
    """The array in a `Selection`, or the namespace in a `Within`."""


@node
class Member(Expression):
    reference: Expression
    name: str | tuple[str, ...]  # several only as a target


@node
class Inside(Expression):
    """Text to evaluate in another namespace, at run time."""

    reference: Expression
    text: str
    kind: Kind


@node
class NewNamespace(Expression):
    names: tuple[str, ...]
    values: tuple[Expression, ...]


@node
class NamespaceOf(Expression):
    """A namespace, given by a reference or by its name."""

    value: Expression


@node
class Within(Expression):
    reference: Expression
    expression: Expression


@node
class Primitive(Expression):
    """A primitive or system function."""

    symbol: str


@node
class PrimitiveOperator(Expression):
    symbol: str


@node
class Curried(Expression):
    operator: Expression
    right: Expression


@node
class Derived(Expression):
    operator: Expression
    operands: tuple[Expression, ...]
    kinds: tuple[Kind, ...]


@node
class WithAxis(Expression):
    function: Expression
    axis: Expression


@node
class Train(Expression):
    tines: tuple[Expression, ...]
    starts_with_array: bool = False


@node
class Itself(Expression):
    """∇, or with `bare`, ∇∇."""

    definition: int
    bare: bool = False


@node
class Apply(Expression):
    function: Expression
    left: Expression | None
    right: Expression | None


@node
class Selection(Expression):
    """The target of a selective assignment."""

    name: Name | Member
    expression: Expression


@node
class Assign(Expression):
    target: Expression
    value: Expression
    kind: Kind = Kind.ARRAY
    modifier: Expression | None = None
    exact: bool = False  # a list of names in a header takes no scalar extension
    optional: bool = False  # the value may be missing


@node
class ExecutedFunction(Expression):
    """``(⍎…)`` where a function is needed."""

    call: Expression


@node
class NameClass(Expression):
    """⎕NC of one name that is known when translating."""

    name: Name


@node
class LineNumber(Expression):
    """The line that a branch to `lines` leads to, if any."""

    lines: Expression
    executes: bool = False  # `lines` is text, which may branch when it is run


@node
class Choice(Expression):
    """The first alternative whose test holds; the last needs none."""

    tests: tuple[Test, ...]
    alternatives: tuple[Expression, ...]


@node
class Deferred(Expression):
    """Text that can only be bound once its names' classes are known, at run time."""

    text: str


@node
class Failure(Expression):
    number: int
    message: str


@node
class Definition(Expression):
    """A function or operator, of either style."""

    id: int
    kind: Kind
    is_dfn: bool
    body: Block
    operands: tuple[Variable, ...] = ()
    left: Variable | None = None
    right: Variable | None = None
    left_is_optional: bool = False
    is_named: bool = True  # false for a dfn that is used where it stands
    locals: tuple[Variable, ...] = ()
    local_settings: tuple[str, ...] = ()
    doc: tuple[str, ...] = ()
    source: tuple[str, ...] = ()

    @property
    def parameters(self) -> tuple[Variable, ...]:
        return (*self.operands, *filter(None, (self.left, self.right)))


@node
class LateDefinition(Expression):
    """A definition in executed text, which is translated when it is called."""

    text: str
    name: str
    kind: Kind
    is_dfn: bool
    source: tuple[str, ...]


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
    file_name: str


@functools.cache
def _field_names(cls: type) -> tuple[str, ...]:
    return tuple(each.name for each in dataclasses.fields(cls) if each.name != "span")


def children(parent: Node) -> Iterator[Node]:
    for name in _field_names(type(parent)):  # type: ignore[arg-type]
        value = getattr(parent, name)
        if isinstance(value, Node):
            yield value
        elif type(value) is tuple:
            yield from (item for item in value if isinstance(item, Node))


def walk(*roots: Node, into_definitions: bool = True) -> Iterator[Node]:
    """Every node, each before its children."""
    pending = list(reversed(roots))
    while pending:
        current = pending.pop()
        yield current
        if into_definitions or not isinstance(current, Definition):
            pending += reversed(list(children(current)))


N = TypeVar("N", bound=Node)


def map_children(parent: N, change: Callable[[Any], Node]) -> N:
    """A copy with each child changed, or the node itself if none does change."""
    changed: dict[str, Any] = {}
    for name in _field_names(type(parent)):  # type: ignore[arg-type]
        value = getattr(parent, name)
        if isinstance(value, Node):
            if (new := change(value)) is not value:
                changed[name] = new
        elif type(value) is tuple:
            items = tuple(change(item) if isinstance(item, Node) else item for item in value)
            if any(a is not b for a, b in zip(items, value, strict=True)):
                changed[name] = items
    return dataclasses.replace(parent, **changed) if changed else parent


def blocks_of(statement: Statement) -> list[Block]:
    if isinstance(statement, If):
        return [statement.then, statement.otherwise]
    if isinstance(statement, Try):
        return [statement.body, *(handler.body for handler in statement.handlers)]
    if isinstance(statement, Dispatch):
        return [case.body for case in statement.cases]
    return [statement.body] if isinstance(statement, Loop | For) else []


def map_blocks(statement: Statement, change: Callable[[Block], Block]) -> Statement:
    replace = dataclasses.replace
    if isinstance(statement, If):
        return replace(
            statement, then=change(statement.then), otherwise=change(statement.otherwise)
        )
    if isinstance(statement, Try):
        handlers = tuple(replace(each, body=change(each.body)) for each in statement.handlers)
        return replace(statement, body=change(statement.body), handlers=handlers)
    if isinstance(statement, Dispatch):
        cases = tuple(replace(case, body=change(case.body)) for case in statement.cases)
        return replace(statement, cases=cases)
    if isinstance(statement, Loop | For):
        return replace(statement, body=change(statement.body))
    return statement


def statements_in(block: Block | list[Statement]) -> Iterator[Statement]:
    """Every statement at any depth, but not those of nested definitions."""
    for statement in block:
        yield statement
        for inner in blocks_of(statement):
            yield from statements_in(inner)


def assigned_names(target: Expression) -> list[Name]:
    """The names that an assignment to `target` changes."""
    if isinstance(target, Strand):
        return [name for item in target.items for name in assigned_names(item)]
    if isinstance(target, Index):
        return assigned_names(target.array)
    if isinstance(target, Selection):
        return assigned_names(target.name)
    return [target] if isinstance(target, Name) else []


def negated(test: Test) -> Test:
    if isinstance(test, Joined):
        return Joined(tuple(map(negated, test.tests)), not test.needs_all)
    return test.test if isinstance(test, Not) else Not(test)


def assignment(name: Name, value: Expression, optional: bool = False) -> Evaluate:
    return Evaluate(Assign(name, value, name.kind, optional=optional))


def is_primitive(function: Node | None, *symbols: str) -> bool:
    return isinstance(function, Primitive | PrimitiveOperator) and function.symbol in symbols


def is_function(value: Expression) -> bool:
    """Whether an expression gives a function or an operator, rather than an array."""
    if isinstance(value, Name | Assign | Inside):
        return value.kind is not Kind.ARRAY
    return isinstance(value, _FUNCTION_NODES)


_FUNCTION_NODES = (
    Primitive,
    PrimitiveOperator,
    Curried,
    Derived,
    WithAxis,
    Train,
    Itself,
    Definition,
    LateDefinition,
    ExecutedFunction,
)


def changes_member(target: Expression) -> bool:
    """Whether an assignment to `target` changes something in another namespace."""
    if isinstance(target, Strand):
        return any(map(changes_member, target.items))
    if isinstance(target, Index | Selection):
        return changes_member(target.array if isinstance(target, Index) else target.name)
    return isinstance(target, Member)

"""The nodes that give arrays, functions and operators."""

from __future__ import annotations

from .base import (
    Block,
    Expression,
    Kind,
    Route,
    Test,
    Variable,
    node,
)


@node
class Literal(Expression):
    value: int | float | complex | str | tuple[int | float | complex, ...] | None


@node
class Name(Expression):
    variable: Variable
    kind: Kind = Kind.ARRAY
    route: Route = Route.PLAIN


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
class MemberFunction(Expression):
    """A function or operator in a namespace that is not known until run time."""

    reference: Expression
    name: str
    kind: Kind
    may_be_array: bool = False


@node
class InNamespace(Expression):
    """A primitive or system function that runs in another namespace."""

    reference: Expression
    function: Primitive


@node
class Reference(Expression):
    """A namespace or class that is known when translating, as a value."""

    space: int


@node
class BaseConstruction(Expression):
    argument: Expression | None


@node
class RuntimeCall(Expression):
    name: str
    arguments: tuple[Expression, ...]


@node
class TrapEvents(Expression):
    """The events that the definitions in ⎕TRAP handle."""

    definitions: Expression
    is_local: bool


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
    text: str = ""  # the APL that it stands for


@node
class Definition(Expression):
    """A function or operator, of either style."""

    id: int
    kind: Kind
    is_dfn: bool
    body: Block
    name: str = ""  # a traditional function's own
    operands: tuple[Variable, ...] = ()
    left: Variable | None = None
    right: Variable | None = None
    left_is_optional: bool = False
    is_named: bool = True  # false for a dfn that is used where it stands
    locals: tuple[Variable, ...] = ()
    local_settings: tuple[str, ...] = ()
    doc: tuple[str, ...] = ()
    source: tuple[str, ...] = ()
    arguments: tuple[Variable, ...] = ()  # in place of `left` and `right`, any number
    axis: Variable | None = None
    decorators: tuple[Expression, ...] = ()
    recurses: bool = False  # in a way that the call graph may not show

    @property
    def parameters(self) -> tuple[Variable, ...]:
        return (*self.operands, *filter(None, (self.left, self.right, self.axis)), *self.arguments)


@node
class LateDefinition(Expression):
    """A definition in executed text, which is translated when it is called."""

    text: str
    name: str
    kind: Kind
    is_dfn: bool
    source: tuple[str, ...]

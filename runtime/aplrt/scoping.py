"""Names that must be found at run time: dynamic scope, and the scope that ``⍎`` sees."""

from __future__ import annotations

import contextlib
import importlib
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import CellType, ModuleType
from typing import Any

import numpy as np

from .errors import NonceError
from .naming import SPECIAL, apl_name, python_name
from .references import Namespace
from .values import Value, first_item, normalize, to_array

_SPACES = ("#", "##", "⎕THIS")


@contextlib.contextmanager
def local(names: dict[str, Any] | Scope, /, *unset: str, **values: Value) -> Iterator[None]:
    """Localise a namespace's names, so that the functions called meanwhile see these instead.

    >>> names = {"rate": 1}
    >>> with local(names, rate=2):
    ...     names["rate"]
    2
    >>> names["rate"]
    1
    """
    values = dict.fromkeys(unset) | values
    if isinstance(names, Scope):
        values = {apl_name(name) or name: value for name, value in values.items()}
    hidden = {name: names.get(name) for name in values}
    names.update(values)
    try:
        yield
    finally:
        names.update(hidden)


class Computed:
    """What a name holds when functions give and take its value."""

    read: Callable[..., Value]
    write: Callable[..., None]


class Scope:
    """The names in view, by their APL spelling: a module's, then those of each dfn in turn.

    >>> Scope({"lambda_": 3})["lambda"]
    3
    """

    is_dfn = True  # if it has an outer scope
    makes_locals = True

    def __init__(self, module: dict[str, Any]) -> None:
        self.module = module
        self.outer: Scope | None = None
        self.cells: dict[str, CellType] = {}
        self.borrowed: Sequence[str] = ()
        self.arguments: dict[str, Value] = {}

    def __reduce__(self) -> Any:
        if self.outer is not None:
            raise TypeError("the locals of a running function cannot be pickled")
        return Namespace.__open__, (self.namespace(),)

    def inner(
        self, variables: Callable[[], Any], borrowed: tuple[str, ...] = (), /, **renamed: str
    ) -> Scope:
        """The scope of a dfn, whose locals are those that the lambda `variables` mentions.

        `borrowed` are the outer names that it reads; `renamed` gives the APL name for each
        identifier that does not follow from it.
        """
        scope = Scope(self.module)
        scope.outer, scope.borrowed = self, borrowed
        special = {identifier: name for name, identifier in SPECIAL.items()} | renamed
        pairs = zip(variables.__code__.co_freevars, variables.__closure__ or (), strict=True)
        scope.cells = {special.get(key) or apl_name(key) or key: cell for key, cell in pairs}
        return scope

    def for_text(self) -> Scope:
        """The scope as ``⍎`` has it, which sets the name in view and makes no local of a dfn."""
        if self.outer is None or not self.is_dfn:
            return self
        scope = Scope(self.module)
        scope.outer, scope.cells, scope.makes_locals = self.outer, self.cells, False
        return scope

    @property
    def dialect(self) -> str:
        """That of the runtime which its module imports."""
        return (
            "apl2"
            if getattr(self.module.get("apl"), "__name__", "").endswith(".apl2")
            else "dyalog"
        )

    def home(self) -> Scope:
        """The scope of the namespace or instance itself, without any dfn's locals."""
        return self.outer.home() if self.outer is not None and self.is_dfn else self

    def _own(self, name: str) -> Value:
        try:
            return self.cells[name].cell_contents
        except (KeyError, ValueError):  # ValueError is a cell with no value yet
            return None

    def owner(self, name: str) -> Scope:
        """The scope whose value of a name is in view."""
        scope = self
        while scope.outer is not None and name not in ("⍺", "⍵") and scope._own(name) is None:
            scope = scope.outer
        return scope

    def peek(self, name: str) -> Value:
        """What a name holds, without running a property's function."""
        owner = self.owner(name)
        if owner.outer is not None:
            return owner._own(name)
        if name in SPECIAL:
            return self.arguments.get(name)
        value = self.module.get(identifier := python_name(name))
        if type(value) is ModuleType:  # any but a submodule is only the Python's import
            if value.__name__ != f"{self.module.get('__name__')}.{identifier}":
                return None
        return normalize(value) if isinstance(value, ModuleType | type) else value

    def __getitem__(self, name: str) -> Value:
        value = self.peek(name)
        return value.read() if isinstance(value, Computed) else value

    def get(self, name: str) -> Value:
        return self[name]

    def __setitem__(self, name: str, value: Value) -> None:
        if self.outer is None:
            self.module[python_name(name)] = value
        elif not self.makes_locals and (owner := self.owner(name)) is not self:
            (owner if owner.outer is not None else self.home())[name] = value
        elif name in self.borrowed and name not in self.cells:
            raise NonceError(
                f"this line cannot make {name} local, as its dfn uses the outer {name}"
            )
        else:
            self.cells.setdefault(name, CellType()).cell_contents = value

    def update(self, values: Mapping[str, Value]) -> None:
        for name, value in values.items():
            self[name] = value

    def class_of_member(self, name: str) -> float | None:
        """``⎕NC`` of a field or property, which does not depend on its value."""
        return None if self.outer is None else self.outer.class_of_member(name)

    def namespace(self) -> Namespace:
        """The module as a value. A module that is not inside another is the root."""
        return _namespace_of(self.module, "#", None)

    def moved_to(self, space: Namespace) -> Scope:
        """The scope inside a namespace. A dfn's arguments stay in view, but not its locals."""
        if space is self.namespace():
            return self
        scope = space.__open__()
        scope.arguments = {name: self[name] for name in SPECIAL}
        return scope

    def holder(self, path: str) -> tuple[Scope, str]:
        """For a dotted name, the scope that holds its last part, and that part."""
        before, _, name = path.rpartition(".")
        found = self.find(before) if before else None
        found = found.read() if isinstance(found, Computed) else found
        while isinstance(found, np.ndarray):  # an array of namespaces is judged by its first
            found = first_item(to_array(found))
        if isinstance(found, Namespace):
            return self.moved_to(found).home(), name
        return Scope({}) if before else self, name

    def find(self, path: str) -> Value:
        """What a name that may be dotted holds, or `None`."""
        scope, name = self.holder(path)
        if name not in _SPACES:
            return scope.peek(name)
        space = scope.namespace()
        while name != "⎕THIS" and space.__parent__ is not None:
            space, name = space.__parent__, "⎕THIS" if name == "##" else name
        return space

    def names(self) -> set[str]:
        if self.outer is not None:
            return {name for name in self.cells if name[0] not in "⍺⍵∇"} | self.outer.names()
        return set(filter(None, map(apl_name, list(self.module))))


def _namespace_of(names: dict[str, Any], label: str, parent: Namespace | None) -> Namespace:
    if "__namespace__" not in names:
        space = Namespace()
        space.__dict__ = names
        names.update(__namespace__=space, __label__=label, __parent__=parent)
    return names["__namespace__"]


def module_scope(names: dict[str, Any], path: str = "", *, top: str = "") -> Scope:
    """The scope of a module at this path in its package, which is ``#`` or else ``#.top``.

    >>> module_scope({}, top="stats").namespace()
    #.stats
    """
    if "__namespace__" in names:
        return Scope(names)
    outer, _, label = path.rpartition(".")
    if path:
        package = vars(sys.modules[names["__name__"].rpartition(".")[0]])
        _namespace_of(names, label, module_scope(package, outer, top=top).namespace())
    elif top:
        root = Scope({})
        root[top] = _namespace_of(names, top, root.namespace())
    return Scope(names)


def package(relative: str, anchor: str) -> ModuleType:
    """The package around a module, which no ``import`` statement can name relatively.

    >>> package("..", "email.mime").__name__
    'email'
    """
    return importlib.import_module(relative, anchor)


def adopt(space: Namespace, members: Mapping[str, Any], home: dict[str, Any] | None) -> None:
    """Put a namespace or class inside `home`, and those that its script defines inside it."""
    if home is not None:
        space.__parent__ = Scope(home).namespace()
    for member in list(members.values()):
        inner = vars(member).get("__reference__") if isinstance(member, type) else member
        if isinstance(inner, Namespace) and inner is not space and inner.__parent__ is None:
            inner.__parent__ = space


def namespace_script(home: dict[str, Any] | None = None) -> Callable[[type], Namespace]:
    """``:Namespace`` within a module: makes a class statement define a namespace instead.

    >>> @namespace_script()
    ... class rates:
    ...     vat = 0.2
    >>> rates, rates.vat
    (#.rates, 0.2)
    """

    def define(body: type) -> Namespace:
        members = {name: each for name, each in vars(body).items() if not name.startswith("__")}
        space = Namespace(**members, __origin__=(body.__module__, body.__qualname__))
        space.__label__ = apl_name(body.__name__) or body.__name__
        adopt(space, members, home)
        return space

    return define

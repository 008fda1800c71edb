"""Names that must be found at run time: dynamic scope, and the scope that ``⍎`` sees."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from types import CellType
from typing import Any

import numpy as np

from .errors import NonceError
from .naming import SPECIAL, apl_name, python_name
from .values import Namespace, Value, first_item, to_array


@contextlib.contextmanager
def local(names: dict[str, Any], /, *unset: str, **values: Value) -> Iterator[None]:
    """Localise module-level names, so that the functions called meanwhile see these instead.

    >>> names = {"rate": 1}
    >>> with local(names, rate=2):
    ...     names["rate"]
    2
    >>> names["rate"]
    1
    """
    values = dict.fromkeys(unset) | values
    hidden = {name: names.get(name) for name in values}
    names.update(values)
    try:
        yield
    finally:
        names.update(hidden)


class Scope:
    """The names in view, by their APL spelling: a module's, then those of each dfn in turn.

    >>> Scope({"lambda_": 3})["lambda"]
    3
    """

    def __init__(self, module: dict[str, Any]) -> None:
        self.module = module
        self.outer: Scope | None = None
        self.cells: dict[str, CellType] = {}
        self.borrowed: tuple[str, ...] = ()
        self.arguments: dict[str, Value] = {}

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

    def _own(self, name: str) -> Value:
        try:
            return self.cells[name].cell_contents
        except (KeyError, ValueError):  # ValueError is a cell with no value yet
            return None

    def owner(self, name: str) -> Scope:
        """The scope whose value of a name is in view."""
        scope = self
        while scope.outer is not None and scope._own(name) is None and name not in ("⍺", "⍵"):
            scope = scope.outer
        return scope

    def __getitem__(self, name: str) -> Value:
        owner = self.owner(name)
        if owner.outer is not None:
            return owner._own(name)
        return self.arguments.get(name) if name in SPECIAL else self.module.get(python_name(name))

    def __setitem__(self, name: str, value: Value) -> None:
        if self.outer is None:
            self.module[python_name(name)] = value
        elif name in self.borrowed and name not in self.cells:
            raise NonceError(f"⍎ cannot make {name} local to a dfn that uses the outer {name}")
        else:
            self.cells.setdefault(name, CellType()).cell_contents = value

    def namespace(self) -> Namespace:
        """The module as a value. A module that is not inside another is the root."""
        if "__namespace__" not in self.module:
            space = Namespace()
            space.__dict__ = self.module
            self.module.update(__namespace__=space, __label__="#")
        return self.module["__namespace__"]

    def moved_to(self, space: Namespace) -> Scope:
        """The scope inside a namespace. A dfn's arguments stay in view, but not its locals."""
        if vars(space) is self.module:
            return self
        scope = Scope(vars(space))
        scope.arguments = {name: self[name] for name in SPECIAL}
        return scope

    def holder(self, path: str) -> tuple[Scope, str]:
        """For a dotted name, the scope that holds its last part, and that part."""
        before, _, name = path.rpartition(".")
        found = self.find(before) if before else None
        while isinstance(found, np.ndarray):  # an array of namespaces is judged by its first
            found = first_item(to_array(found))
        return (
            Scope(vars(found)) if isinstance(found, Namespace) else Scope({}) if before else self
        ), name

    def find(self, path: str) -> Value:
        """The value of a name that may be dotted, or `None`."""
        scope, name = self.holder(path)
        if name not in ("#", "##", "⎕THIS"):
            return scope[name]
        space = scope.namespace()
        while name != "⎕THIS" and space.__parent__ is not None:
            space, name = space.__parent__, "⎕THIS" if name == "##" else name
        return space

    def names(self) -> set[str]:
        if self.outer is not None:
            return {name for name in self.cells if name[0] not in "⍺⍵∇"} | self.outer.names()
        return set(filter(None, map(apl_name, list(self.module))))

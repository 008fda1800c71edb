"""A global name: its value, its definition as a dependency, and its callbacks."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..calling import Function, parameters
from ..errors import APLError, MissingMember
from ..naming import python_name
from ..values import Value
from .assignment import amend, append
from .calling import call
from .values import NULL, normalize, symbol
from .workspace import Context, Workspace, is_scaffolding


class Callback(NamedTuple):
    function: Function
    data: Value


class Items(NamedTuple):
    """The items along the first axis that were changed, or that must be computed again."""

    indices: list[int]
    are_new: bool


class Change(NamedTuple):
    """How a selective assignment makes the new value from the old one and its right argument."""

    apply: Callable[[Value, Value], Value]
    indices: Value
    path: Value
    items: Items | None


class Variable:
    def __init__(self, workspace: Workspace, qualified: str) -> None:
        self.workspace, self.qualified = workspace, qualified
        self.context, _, self.name = qualified.rpartition(".")
        self._key = python_name(self.name)
        if is_scaffolding(self._key, self.saved):
            self._key += " "
        self.definition: Any = None
        self.is_stale, self.is_busy = False, False
        self.stale_items: Items | None = None  # if only those are
        self.callback: Callback | None = None
        self.preset: Callback | None = None
        self.attributes: dict[str, Value] = {}
        self.client_data: Value = NULL

    @property
    def saved(self) -> Value:
        return self.workspace.store(self.context).get(self._key)

    @saved.setter
    def saved(self, value: Value) -> None:
        self.workspace.store(self.context)[self._key] = value

    def read(self) -> Value:
        if self.is_stale and not self.is_busy and self.workspace.settings["Df"]:
            self._evaluate()
        if (value := self.saved) is None:
            raise MissingMember(f"undefined name: {self.qualified}")
        return value

    @contextlib.contextmanager
    def _busy(self) -> Iterator[None]:
        before, self.is_busy = self.is_busy, True
        try:
            yield
        finally:
            self.is_busy = before

    def _evaluate(self) -> None:
        items, definition = self.stale_items, self.definition
        self.is_stale, self.stale_items = False, None
        indices = NULL if items is None else np.array(items.indices, np.int64)
        try:
            with self._busy():
                value = definition(*[indices] * definition.is_itemwise)
                value = self._called(self.preset, value, indices, NULL)
        except APLError:
            self.is_stale = self.saved is None
            raise
        if items is not None:
            value = (
                append(self.saved, value) if items.are_new else amend(self.saved, indices, to=value)
            )
        self.saved = value

    def _called(
        self, callback: Callback | None, value: Value, indices: Value, path: Value
    ) -> Value:
        if callback is None or not self.workspace.settings["Sf"]:
            return value
        given = callback.data, value, indices, path, symbol(self.context), symbol(self.name)
        names = parameters(callback.function)
        with self._busy():
            return call(callback.function, *given[: len(given if names is None else names)])

    def assign(self, value: Value, change: Change | None = None) -> None:
        indices, path = (NULL, NULL) if change is None else (change.indices, change.path)
        if self.preset is not None and not self.is_busy:
            value = self._called(self.preset, value, indices, path)
        if change is not None:
            self.saved = change.apply(self.read(), value)
        else:
            self.saved = (
                value if callable(value) or isinstance(value, np.memmap) else normalize(value)
            )
        self.validate()
        with self._busy() if self.definition is None else contextlib.nullcontext():
            self.tell_dependents(change and change.items)
        self.validate()
        if not self.is_busy:
            self._called(self.callback, value, indices, path)

    def validate(self) -> None:
        self.is_stale, self.stale_items = False, None

    def tell_dependents(self, items: Items | None = None) -> None:
        pending = [(self, items)]
        while pending:
            changed, items = pending.pop()
            for each in self.workspace.dependents.get(changed.qualified, {}).values():
                own = items if changed.qualified in each.definition.by_item else None
                if each is not self and not each.is_busy and each._invalidate(own):
                    pending.append((each, own and each.stale_items))

    def _invalidate(self, items: Items | None) -> bool:
        """Whether that is news."""
        before = self.is_stale, self.stale_items
        if items is not None and self.is_stale:
            earlier = self.stale_items
            is_alike = earlier is not None and earlier.are_new == items.are_new
            items = (
                Items([*earlier.indices, *items.indices], items.are_new)
                if earlier and is_alike
                else None
            )
        self.is_stale = True
        self.stale_items = items and items._replace(indices=list(dict.fromkeys(items.indices)))
        return (self.is_stale, self.stale_items) != before

    def define(self, definition: Any) -> None:
        """`None` leaves an ordinary variable."""
        for name in self.definition.sources if self.definition else ():
            self.workspace.dependents[name].pop(self.qualified, None)
        self.definition, self.is_stale, self.stale_items = definition, definition is not None, None
        if definition is not None:
            for name in definition.sources:
                self.workspace.dependents[name][self.qualified] = self
            self.is_busy = False
            self.tell_dependents()


def dependency(holder: Context, name: str, on: str = "", by_item: str = "") -> Function:
    """Make the function give a variable's value, when that is read after a source has changed.

    `on` lists the sources. An itemwise dependency's function takes the indices to compute, and
    `by_item` lists the sources whose items correspond to them.
    """
    workspace, context = holder.__workspace__, holder.__context__

    def define(function: Any) -> Value:
        function.by_item = {workspace.variable(each, context).qualified for each in by_item.split()}
        function.sources = {
            workspace.variable(each, context).qualified for each in on.split()
        } | function.by_item
        function.is_itemwise = bool(parameters(function))
        variable = workspace.variable(name, context)
        variable.define(function)
        return variable.saved if function.__name__ == python_name(name) else None

    return define


def defines(holder: Context, name: str) -> Function:
    """Make the function that follows the value of a name in a context."""

    def define(function: Any) -> Value:
        variable = holder.__workspace__.variable(name, holder.__context__)
        function.qualified = variable.qualified
        variable.define(None)
        variable.saved = function
        variable.tell_dependents()
        return function

    return define


def assign_together(variables: Sequence[Variable], values: Sequence[Value]) -> None:
    """``(a;b)←…``: those that are dependencies do not invalidate each other."""
    for variable, value in zip(variables, values, strict=True):
        variable.assign(value)
    for variable in variables:
        variable.validate()

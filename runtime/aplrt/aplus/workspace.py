"""Contexts, and what A+ keeps for each of their names: dependencies, callbacks and attributes."""

from __future__ import annotations

import contextlib
import gc
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ..errors import MissingMember
from ..naming import apl_name, python_name
from ..values import Value

if TYPE_CHECKING:
    from .variables import Variable

KEY = "__workspace__"
SETTINGS = {
    "pp": 10,
    "rl": 1,
    "mode": "apl",
    "cx": "",
    "stop": 2,
    "Gf": 1,
    "Sf": 1,
    "Df": 1,
    "Xf": 1,
}


class Workspace:
    def __init__(self, root: dict[str, Any]) -> None:
        self.settings = dict[str, Any](SETTINGS)
        self.folders: list[Path] = []  # of the scripts that are being loaded
        self.generator: Any = None
        self.stores: dict[str, dict[str, Any]] = {"": root}  # each context's values
        self.variables: dict[str, Variable] = {}  # by qualified name
        self.dependents: dict[str, dict[str, Variable]] = defaultdict(dict)
        root[KEY] = self

    def store(self, context: str) -> dict[str, Any]:
        return self.stores.setdefault(context, {})

    def peek(self, qualified: str) -> Value:
        """What is stored, without making the context or computing a dependency."""
        context, _, name = qualified.rpartition(".")
        return self.stores.get(context, {}).get(python_name(name))

    def variable(self, name: str, context: str | None = None) -> Variable:
        """An unqualified name is in `context`, or else in the current one."""
        qualified = (
            name if "." in name else f"{self.settings['cx'] if context is None else context}.{name}"
        )
        if qualified not in self.variables:
            from .variables import Variable

            self.variables[qualified] = Variable(self, qualified)
        return self.variables[qualified]

    def names_in(self, context: str) -> list[str]:
        """Those that have a value or a definition, the latest first."""
        store = self.store(context)
        own = [
            name
            for key, value in store.items()
            if value is not None and not is_scaffolding(key, value) and (name := apl_name(key))
        ]
        defined = [v.name for v in self.variables.values() if v.context == context and v.definition]
        return list(dict.fromkeys(own + defined))[::-1]

    @contextlib.contextmanager
    def keeping(self, *settings: str) -> Iterator[None]:
        before = {name: self.settings[name] for name in settings}
        try:
            yield
        finally:
            self.settings.update(before)


def is_scaffolding(key: str, value: Any) -> bool:
    """Whether a module's global is only the way to another context, or a function of one."""
    qualified = getattr(value, "qualified", None)
    is_guest = qualified and value.__name__ == key != python_name(qualified.rpartition(".")[2])
    return bool(is_guest) or isinstance(value, ModuleType | Context)


_default = Workspace({})


def current() -> Workspace:
    """That of the nearest translated code among the callers."""
    frame: Any = sys._getframe(1)
    while frame is not None:
        names = frame.f_globals
        if KEY in names:
            return names[KEY]
        if names.get("apl") is sys.modules[__package__ or ""]:
            return Workspace(names)
        frame = frame.f_back
    return _default


class Context:
    """A context's variables as attributes. Reading computes a dependency; setting tells them."""

    __slots__ = ("__workspace__", "__context__")
    __workspace__: Workspace
    __context__: str

    def __init__(self, workspace: Workspace, name: str) -> None:
        object.__setattr__(self, "__workspace__", workspace)
        object.__setattr__(self, "__context__", name)

    def __getattr__(self, identifier: str) -> Value:
        if identifier.startswith("__"):
            raise AttributeError(identifier)
        return variable_of(self, apl_name(identifier) or identifier).read()

    def __setattr__(self, identifier: str, value: Value) -> None:
        variable_of(self, apl_name(identifier) or identifier).assign(value)

    def __dir__(self) -> list[str]:
        return list(map(python_name, self.__workspace__.names_in(self.__context__)))


def variable_of(holder: Context, name: str) -> Variable:
    return holder.__workspace__.variable(name, holder.__context__)


class _Module(ModuleType):
    """A translated module, whose attributes are its context's."""

    def __getattribute__(self, identifier: str) -> Any:
        names = super().__getattribute__("__dict__")
        known = names[KEY].variables.get(f"{names['__context__']}.{apl_name(identifier)}")
        if known and known.definition:
            return known.read()
        if identifier.startswith("__") or names.get(identifier) is not None:
            return super().__getattribute__(identifier)
        raise MissingMember(f"undefined name: {names['__context__']}.{identifier}")

    def __setattr__(self, identifier: str, value: Any) -> None:
        if isinstance(value, ModuleType) or (name := apl_name(identifier)) is None:
            return super().__setattr__(identifier, value)
        vars(self)[KEY].variable(name, vars(self)["__context__"]).assign(value)


def _module_of(names: dict[str, Any]) -> ModuleType | None:
    known = sys.modules.get(names.get("__name__", ""))
    if known is not None and vars(known) is names:
        return known
    holders = gc.get_referrers(names) if names.get("__spec__") else ()  # loaded, but not entered
    return next((each for each in holders if isinstance(each, ModuleType)), None)


def own_context(names: dict[str, Any], context: str = "", in_package: bool = False) -> Context:
    """Make a module's globals the variables of a context: the root, unless one is named."""
    package = names["__package__"] if in_package else ""
    root = vars(sys.modules[package]) if context else names
    workspace = root.get(KEY) or Workspace(root)
    names[KEY], names["__context__"], workspace.stores[context] = workspace, context, names
    if (module := _module_of(names)) is not None:
        module.__class__ = _Module
    return Context(workspace, context)


def context(name: str) -> Context:
    """Another context of the calling code's workspace; "" is the root."""
    return Context(current(), name)

"""The scalars that are neither numbers nor characters: namespaces and ``⎕NULL``."""

from __future__ import annotations

import functools
import importlib
import sys
from dataclasses import dataclass, field
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .errors import DomainError, MissingMember

if TYPE_CHECKING:
    from .scoping import Scope


class Atom:
    """A simple scalar that is neither a number nor a character."""

    def __shown__(self) -> Any:
        return repr(self)


@dataclass(frozen=True)
class ObjectRepresentation(Atom):
    """What ``⎕OR`` makes of a function. Unlike other scalars, it has depth 1."""

    lines: tuple[str, ...]  # its definition, unless it has none of its own
    form: Any = field(compare=False)

    def __shown__(self) -> Any:
        return self.form


class Null(Atom):
    """The type of `NULL` (``⎕NULL``)."""

    def __repr__(self) -> str:
        return "[Null]"

    def __reduce__(self) -> str:
        return "NULL"


NULL = Null()


class Namespace(Atom):
    """A reference to named arrays and functions, which are its attributes.

    Its own facts have double underscores, which no APL name maps to.
    """

    __parent__: Namespace | None = None
    __label__ = ""  # the name that it was made under, if any
    __display__: Any = None  # what ⎕DF gave it
    __kind__ = 9.1

    def __init__(self, /, **members: Any) -> None:
        vars(self).update(members, __namespace__=self)

    def __open__(self) -> Scope:
        """Its members, by their APL names."""
        from .scoping import Scope

        return Scope(vars(self))

    def __indexed__(self) -> Any:
        return None

    def __path_name__(self) -> str:
        return self.__label__ or "[Namespace]"

    def __full_name__(self) -> str:
        if self.__label__ in ("#", "⎕SE"):
            return self.__label__
        parent = self.__parent__
        return f"{'#' if parent is None else parent.__full_name__()}.{self.__path_name__()}"

    def __repr__(self) -> str:
        return self.__display__ if isinstance(self.__display__, str) else self.__full_name__()

    def __shown__(self) -> Any:
        return repr(self) if self.__display__ is None else self.__display__

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        raise MissingMember(f"undefined name: {name}")

    def __reduce_ex__(self, protocol: Any) -> Any:
        if location := _location(self):
            return _imported, location
        members = {k: v for k, v in vars(self).items() if k not in ("apl", "__builtins__")}
        outer = self.__parent__
        if outer is not None and outer.__label__ == "#" and not _location(outer):
            del members["__parent__"]  # it would take a whole session along
        return object.__new__, (type(self),), members


def _location(space: Namespace) -> tuple[str, str] | None:
    """Where in a translated module a namespace is defined, if importing that gives it back."""
    own = vars(space)
    module, path = own.get("__origin__", (own.get("__name__"), ""))
    is_there = module in sys.modules and (path or vars(sys.modules[module]) is own)
    return (module, path) if is_there else None


def _imported(module: str, path: str) -> Any:
    found = functools.reduce(getattr, path.split(".") * bool(path), importlib.import_module(module))
    return found if path else as_reference(found)


def is_translated(value: ModuleType | type) -> bool:
    return ("__reference__" if isinstance(value, type) else "apl") in vars(value)


def as_reference(value: ModuleType | type) -> Namespace:
    if not is_translated(value):
        raise DomainError(f"{value.__name__} was not translated from APL")
    if isinstance(value, type):
        return vars(value)["__reference__"]
    from .scoping import Scope

    return Scope(vars(value)).namespace()

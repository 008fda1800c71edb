"""Classes and their instances, and the names that each shows from inside and from outside."""

from __future__ import annotations

import contextlib
import functools
import itertools
import weakref
from collections.abc import Iterator, Mapping
from types import FunctionType
from typing import Any

from ..errors import APLError, APLSyntaxError, LengthError, NonceError
from ..naming import apl_name, member_name, private_name, python_name
from ..references import Namespace
from ..scoping import Computed, Scope, adopt
from ..settings import Settings
from ..values import Shape, Value, normalize, to_array, vector
from .members import Field, Property, Variable

_serial_numbers = itertools.count()


def lineage(cls: type) -> list[Any]:
    return [each for each in cls.__mro__ if "__reference__" in vars(each)]


def marks(member: Any) -> Mapping[str, Any]:
    """What a declaration or a decorator has recorded on a member."""
    member = member.__func__ if isinstance(member, staticmethod) else member
    return {} if isinstance(member, Namespace | type) else getattr(member, "__dict__", {})


def _declared(cls: type, attribute: str) -> Any:
    return next((vars(each)[attribute] for each in lineage(cls) if attribute in vars(each)), None)


class ClassReference(Namespace):
    """A class as an APL value. The class itself is callable, so it would pass for a function."""

    __kind__ = 9.4

    def __init__(self, cls: Any) -> None:
        self.__target__, self.__label__ = cls, cls.__dict__.get("__label__", apl_name(cls.__name__))
        self.__kind__ = 9.5 if Interface in cls.__bases__ else 9.4

    def __open__(self) -> Scope:
        return MemberScope(self.__target__, None)

    def __getattr__(self, name: str) -> Value:
        return forwarded(self, name)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return normalize, (self.__target__,)


def forwarded(space: Namespace, name: str) -> Value:
    value = None if name.startswith("__") else space.__open__()[apl_name(name) or name]
    return Namespace.__getattr__(space, name) if value is None else value


class ClassType(type):
    __reference__: ClassReference

    def __setattr__(cls, name: str, value: Value) -> None:
        if isinstance(member := _declared(cls, name), Variable | Property):
            return member.__set__(cls, value)
        is_function = type(value) is FunctionType and name != "__del__"
        super().__setattr__(name, staticmethod(value) if is_function else value)


class Object(Namespace, metaclass=ClassType):
    """The base of translated classes. Several arguments reach the constructor as one vector.

    Private members have Python's own two underscores, so derived classes do not see them.

    >>> class Account(Object):
    ...     balance = Field(0)
    >>> Account(), Account().balance
    (#.[Account], 0)
    """

    __kind__ = 9.2
    __interfaces__: tuple[Any, ...] = ()
    __instances__: weakref.WeakValueDictionary[int, Object]

    def __init_subclass__(
        cls, home: dict[str, Any] | None = None, interfaces: tuple[Any, ...] = ()
    ) -> None:
        if Object not in cls.__bases__ and cls.__name__ in {b.__name__ for b in lineage(cls)}:
            raise NonceError(f"the class {cls.__name__} has the same name as one that it extends")
        if cls.__module__ == __name__ and cls.__name__ == "Interface":
            return
        cls.__reference__, cls.__interfaces__ = ClassReference(cls), interfaces
        cls.__instances__ = weakref.WeakValueDictionary()
        adopt(cls.__reference__, vars(cls), home)
        if any(marks(each).get("destroys") for each in vars(cls).values()):
            cls.__del__ = _destroy

    def __init__(self, *arguments: Value) -> None:
        self.__parent__ = type(self).__reference__.__parent__
        self.__instances__[next(_serial_numbers)] = self
        given = (
            vector(*arguments) if arguments[1:] else normalize(arguments[0]) if arguments else None
        )
        _construct(self, lineage(type(self)), given)

    def __open__(self) -> Scope:
        return MemberScope(self, None)

    def __path_name__(self) -> str:
        return f"[{type(self).__reference__.__label__ or 'Unnamed'}]"

    def __indexed__(self) -> Property | None:
        members = (each for cls in lineage(type(self)) for each in vars(cls).values())
        return next((each for each in members if isinstance(each, Property) and each.default), None)


class Interface(Object):
    """``:Interface``: the methods and properties that a class promises to have.

    >>> class Swimmer(Interface):
    ...     pass
    >>> normalize(Swimmer)
    #.Swimmer
    """

    def __init__(self, *arguments: Value) -> None:
        raise APLSyntaxError("an interface has no instances")


def _destroy(instance: Object) -> None:
    for cls in lineage(type(instance)):
        for member in vars(cls).values():
            if marks(member).get("destroys"):
                with contextlib.suppress(APLError):  # there is no caller to give it to
                    member(instance)


def _construct(instance: Object, classes: list[Any], argument: Value) -> None:
    for cls in classes:
        members = vars(cls).values()
        by_items = {m.constructs: m for m in members if "constructs" in marks(m)}
        if argument is None and not by_items:
            continue
        if argument is None and 0 in by_items:
            by_items[0](instance)
            return
        shape: Shape = () if argument is None else to_array(argument).shape
        chosen = by_items.get(
            shape[0] if len(shape) == 1 and shape[0] else None, by_items.get(None)
        )
        if chosen is None or argument is None:
            raise LengthError(f"no constructor of {cls.__name__} takes such an argument")
        chosen(instance, argument)
        return
    if argument is not None:
        raise LengthError("there is no base class to take the argument")


def construct_base(instance: Object, cls: type, argument: Value = None) -> None:
    """``:Implements Constructor :Base Y``: run the constructor of the class that `cls` extends.

    >>> class Account(Object):
    ...     pass
    >>> construct_base(Account(), Account)
    """
    _construct(instance, lineage(cls)[1:], argument)


def settings_in(subject: Any, cls: Any) -> Settings:
    """The settings of a method that runs in `subject`. An instance starts with its class's.

    >>> class Account(Object):
    ...     apl_settings = Settings("origin", origin=0)
    >>> settings_in(Account(), Account).origin
    0
    """
    if "apl_settings" not in vars(cls):
        cls.apl_settings = Settings()
    if isinstance(subject, type):
        return cls.apl_settings
    own = vars(subject).setdefault("__settings__", {})
    return own.get(cls) or own.setdefault(cls, cls.apl_settings.copy())


class _PropertyOf(Computed):
    def __init__(self, member: Property, subject: Any) -> None:
        self.read = functools.partial(member.read, subject)
        self.write = functools.partial(member.write, subject)


class MemberScope(Scope):
    """The members of a class or an instance, as code in the class `inside` sees them.

    From outside, that is `None`, and `start` is the class whose public members are seen.
    """

    is_dfn = False

    def __init__(self, subject: Any, inside: Any, start: Any = None, as_base: bool = False) -> None:
        self.subject, self.inside, self.as_base = subject, inside, as_base
        self.cls = subject if isinstance(subject, type) else type(subject)
        self.start = start or inside or self.cls
        settings = settings_in(subject, self.start)
        super().__init__({"__namespace__": normalize(subject), "apl_settings": settings})
        self.outer = Scope(self.module)

    def _attribute(self, name: str) -> str:
        public = python_name(name)
        if self.inside is None:
            return public
        private = private_name(self.inside, public)
        is_public = private not in vars(self.inside) and _declared(self.start, public) is not None
        return public if is_public else private

    def _member(self, attribute: str) -> Any:
        member = _declared(self.start, attribute)
        if marks(member).get("is_overridable") and not self.as_base:
            versions = (vars(each).get(attribute) for each in lineage(self.cls))
            return next(v for v in versions if v is member or marks(v).get("overrides"))
        return member

    def _own(self, name: str) -> Value:
        member, is_class = (
            self._member(attribute := self._attribute(name)),
            self.subject is self.cls,
        )
        if member is None:
            return self._undeclared(attribute, name)
        is_shared = isinstance(member, staticmethod | type | Namespace) or marks(member).get(
            "shared"
        )
        if is_class and self.inside is None and not is_shared:
            return None
        if isinstance(member, Property):
            return _PropertyOf(member, self.subject)
        if isinstance(member, Variable):
            return member.held_by(None if is_class else self.subject)
        if isinstance(member, type | Namespace):
            return normalize(member)
        return member.__get__(self.subject) if hasattr(type(member), "__get__") else member

    def _undeclared(self, attribute: str, name: str) -> Value:
        """A variable of the instance, or else a class that encloses this one or is beside it."""
        if (value := vars(self.subject).get(attribute)) is not None or self.inside is None:
            return value
        space = self.inside.__reference__
        if space.__label__ == name:
            return space
        sibling = space.__parent__ and space.__parent__.__open__().peek(name)
        return sibling if isinstance(sibling, ClassReference) else None

    def __setitem__(self, name: str, value: Value) -> None:
        if isinstance(member := self._member(attribute := self._attribute(name)), Property):
            return member.write(self.subject, value)
        setattr(self.subject, attribute, value)

    def names(self) -> set[str]:
        return {name for name in self._candidates() if name and self._own(name) is not None}

    def _candidates(self) -> Iterator[str | None]:
        holders = [self.subject, *lineage(self.start)]
        for attribute, member in (pair for each in holders for pair in vars(each).items()):
            is_special = "constructs" in marks(member)
            if not (
                is_special
                or any(
                    attribute.startswith(private_name(c, ""))
                    for c in holders[1:]
                    if c is not self.inside
                )
            ):
                yield member_name(self.inside, attribute) if self.inside else apl_name(attribute)

    def class_of_member(self, name: str) -> float | None:
        member = self._member(self._attribute(name))
        if self._own(name) is None and not (
            isinstance(member, Field) and self.subject is not self.cls
        ):
            return None
        kind = 2.2 if isinstance(member, Field) else 2.3 if isinstance(member, Property) else None
        return kind and kind * (-1 if self.inside is None else 1)


def inside(subject: Any, cls: type | None = None) -> Scope:
    """The names in view in a namespace, or in a method of `cls` that runs in `subject`.

    >>> class Account(Object):
    ...     __pin = Field(1234)
    >>> inside(Account(), Account)["pin"]
    1234
    """
    if isinstance(subject, type | Object):
        return MemberScope(subject, cls or subject)
    return subject.__open__()

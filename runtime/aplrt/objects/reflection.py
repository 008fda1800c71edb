"""System functions for classes: ``⎕NEW``, ``⎕CLASS``, ``⎕BASE`` and ``⎕INSTANCES``."""

from __future__ import annotations

from typing import Any

from ..arguments import at_most_vector
from ..errors import DomainError, LengthError, NonceError
from ..naming import apl_name, member_name, python_name
from ..references import Namespace
from ..scoping import Scope
from ..values import Value, items_of, normalize, to_array, vector
from .model import ClassReference, Interface, MemberScope, Object, forwarded, lineage, marks


def _class(value: Value) -> Any:
    if not isinstance(reference := normalize(value), ClassReference):
        raise DomainError("a class is needed")
    return reference.__target__


def new(y: Value) -> Value:
    """``⎕NEW Y``: an instance of the class that is Y's first item. A second is its argument.

    >>> class Account(Object):
    ...     pass
    >>> new(Account)
    #.[Account]
    """
    items = items_of(at_most_vector(to_array(y)))
    if items and isinstance(items[0], str):
        raise NonceError("GUI objects are not supported")
    if len(items) not in (1, 2):
        raise LengthError("a class is needed, and then at most one argument")
    return _class(items[0])(*items[1:])


def class_hierarchy(y: Value) -> Value:
    """``⎕CLASS Y``: the class and those that it extends, each with its interfaces.

    >>> class Account(Object):
    ...     pass
    >>> class_hierarchy(Account())[0].tolist()
    [#.Account]
    """
    classes = lineage(type(y) if isinstance(y, Object) else _class(y))
    return vector(*([each, *each.__interfaces__] for each in classes))


class _InterfaceScope(MemberScope):
    def __init__(self, subject: Object, interface: type) -> None:
        super().__init__(subject, None)
        self.interface = interface

    def _attribute(self, name: str) -> str:
        wanted = [apl_name(self.interface.__name__), name]
        for cls in lineage(self.cls):
            for attribute, member in vars(cls).items():
                if wanted in (each.split(".")[-2:] for each in marks(member).get("implements", ())):
                    return attribute
        return python_name(name) if python_name(name) in vars(self.interface) else ""

    def names(self) -> set[str]:
        return {member_name(self.interface, each) for each in vars(self.interface)} - {""}


class View(Namespace):
    """An instance as one of its base classes or interfaces shows it."""

    __kind__ = 9.2

    def __init__(self, scope: MemberScope) -> None:
        vars(self)["__scope__"] = scope

    def __open__(self) -> Scope:
        return self.__scope__

    def __getattr__(self, name: str) -> Value:
        return forwarded(self, name)

    def __setattr__(self, name: str, value: Value) -> None:
        self.__scope__[apl_name(name) or name] = value

    def __repr__(self) -> str:
        return repr(normalize(self.__scope__.subject))


def cast(x: Value, y: Value) -> Value:
    """``X ⎕CLASS Y``: the instance Y with the members that the class or interface X gives it.

    >>> class Account(Object):
    ...     def kind(self): return "plain"
    >>> class Savings(Account):
    ...     def kind(self): return "savings"
    >>> cast(Account, Savings()).kind()
    'plain'
    """
    cls, classes = _class(x), lineage(y if isinstance(y, type) else type(y))
    if Interface in cls.__bases__ and any(cls in each.__interfaces__ for each in classes):
        return View(_InterfaceScope(y, cls))
    if cls not in classes:
        raise DomainError("the instance is not of that class or interface")
    return View(MemberScope(y, None, cls))


def base(*, scope: Scope) -> Value:
    """``⎕BASE``: the running instance or class, with the members of the class that it extends.

    >>> class Account(Object):
    ...     def kind(self): return "plain"
    >>> class Savings(Account):
    ...     def kind(self): return "savings"
    >>> base(scope=MemberScope(Savings(), Savings)).kind()
    'plain'
    """
    home = scope.home()
    if not isinstance(home, MemberScope) or not lineage(home.start)[1:]:
        raise DomainError("⎕BASE needs a class that extends another")
    return View(MemberScope(home.subject, None, lineage(home.start)[1], as_base=True))


def instances(y: Value) -> Value:
    """``⎕INSTANCES Y``: the instances of a class, and of those that extend it, oldest first.

    >>> class Account(Object):
    ...     pass
    >>> kept = Account()
    >>> instances(Account).tolist()
    [#.[Account]]
    """
    if not isinstance(reference := normalize(y), Namespace):
        raise DomainError("a reference is needed")
    found: dict[int, Object] = {}
    pending = [reference.__target__] if isinstance(reference, ClassReference) else []
    while pending:
        found.update((cls := pending.pop()).__instances__)
        pending += cls.__subclasses__()
    return vector(*(found[number] for number in sorted(found)))

"""Namespaces as values: making them, and reaching into one or into an array of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .arrays.assignment import unpack
from .calling import Function, as_dyadic, call, value_of
from .dynamic import execute, text_argument
from .errors import APLSyntaxError, DomainError, NonceError
from .naming import python_name
from .scalar.pervasion import conform
from .scoping import Scope
from .settings import SYSTEM_VARIABLES, settings_of
from .values import Namespace, Value, from_items, items_of, normal, normalize, to_array


def namespace(members: dict[str, Value] | None = None, *, scope: Scope | None = None) -> Namespace:
    """``(name:value ⋄ …)``: a new namespace, inside that of `scope`.

    >>> namespace({"age": 41}).age
    41
    """
    space = Namespace(**{python_name(name): normalize(v) for name, v in (members or {}).items()})
    space.__parent__ = None if scope is None else scope.namespace()
    return space


def _distributed(reference: Value, action: Callable[..., Value], *arguments: Value) -> Value:
    """Act on a namespace, or on each in an array with the corresponding items of the arguments."""
    if isinstance(reference, Namespace):
        return action(reference, *arguments)
    array = to_array(reference)
    if array.size == 0:
        raise NonceError("an empty array of namespaces has no prototype")
    if array.dtype.kind != "O":
        raise DomainError("only a namespace has members")
    columns = [items_of(conform(array, to_array(each))[1]) for each in arguments]
    if any(len(column) not in (1, array.size) for column in columns):
        raise NonceError("a single namespace in an array cannot take several arguments")
    results = [
        _distributed(item, action, *(column[at % len(column)] for column in columns))
        for at, item in enumerate(array.flat)
    ]
    if all(result is None for result in results):
        return None
    return normal(from_items([normalize(result) for result in results], array.shape))


def within(reference: Value, expression: Callable[[Namespace], Value]) -> Value:
    """``X.(…)``: evaluate in a namespace, or in each of an array of them.

    >>> within(namespace({"age": 41}), lambda space: space.age + 1)
    42
    """
    return _distributed(reference, lambda space: normalize(expression(space)))


def _read(space: Namespace, name: str) -> Value:
    if name in SYSTEM_VARIABLES:
        return settings_of(space).by_name(name)
    if name in ("##", "⎕THIS"):
        return space if name == "⎕THIS" else space.__parent__ or space
    member = value_of(vars(space).get(python_name(name)), name)
    if callable(member):
        raise NonceError(f"{name} is a function, but was translated as an array")
    return member


def member_of(reference: Value, name: str) -> Value:
    """``X.name``: a member of a namespace, or of each in an array of them.

    >>> member_of([namespace({"age": 41}), namespace({"age": 7})], "age")
    array([41,  7])
    """
    return _distributed(reference, lambda space: _read(space, name))


def set_member(
    reference: Value, name: str | tuple[str, ...], value: Any, *, by: Function | None = None
) -> None:
    """``X.name←Y``, ``X.(a b)←Y`` and ``X.name f←Y``. An array of namespaces shares out Y.

    >>> person = namespace()
    >>> set_member(person, ("name", "age"), ["Ann", 41])
    >>> person.age
    41
    """

    def assign(space: Namespace, new: Any) -> None:
        if isinstance(name, tuple):
            for each, item in zip(name, unpack(new, len(name)), strict=True):
                set_member(space, each, item, by=by)
            return
        new = new if by is None else as_dyadic(by)(_read(space, name), new)
        if name in SYSTEM_VARIABLES:
            return settings_of(space).set_by_name(name, new)
        old = vars(space).get(python_name(name))
        if old is not None and callable(old) != callable(new):
            raise APLSyntaxError(f"{name} cannot change class")
        vars(space)[python_name(name)] = new if callable(new) else normalize(new)

    if callable(value):
        _distributed(reference, lambda space: assign(space, value))
    else:
        _distributed(reference, assign, value_of(value))


def resolve(reference: Value, *, scope: Scope) -> Value:
    """A namespace, given by reference or by name, as ``:With`` and dyadic ``⍎`` take it.

    >>> resolve("#", scope=Scope({}))
    #
    """
    if not isinstance(reference, str):
        return reference
    path = reference.strip()
    found = scope.find(path) if path else scope.namespace()
    if not isinstance(value_of(found, path), Namespace):
        raise DomainError(f"{path} is not a namespace")
    return found


def execute_in(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X⍎Y``: run the text in namespace X, or in each of an array of them.

    >>> execute_in(namespace({"age": 41}), "age+1")
    42
    """
    here, source = scope or Scope({}), text_argument(y)
    if isinstance(x, str) and not x:
        return execute(source, scope=here)
    return _distributed(
        resolve(x, scope=here), lambda space: execute(source, scope=here.moved_to(space))
    )


@dataclass(frozen=True, eq=False)
class _InEach:
    reference: Value
    source: str
    scope: Scope

    def __call__(self, *arguments: Value) -> Value:
        def apply(space: Namespace, *items: Value) -> Value:
            return call(function_in(space, self.source, scope=self.scope), *items)

        return _distributed(self.reference, apply, *arguments)


def function_in(reference: Value, source: str, *, scope: Scope) -> Function:
    """``X.f``: a function or operator in a namespace. An array of them shares out the arguments.

    >>> function_in(namespace({"age": 41}), "⎕NC", scope=Scope({}))("age")
    2
    """
    if isinstance(reference, Namespace):
        return execute(source, scope=scope.moved_to(reference))
    return _InEach(reference, source, scope)


def this(*, scope: Scope) -> Namespace:
    """``⎕THIS``: the namespace that the code runs in.

    >>> this(scope=Scope({}))
    #
    """
    return scope.namespace()


def parent(*, scope: Scope) -> Namespace:
    """``##``: the namespace around `this`; the root is its own.

    >>> parent(scope=Scope({}))
    #
    """
    return scope.find("##")


def root(*, scope: Scope) -> Namespace:
    """``#``: the outermost namespace.

    >>> root(scope=Scope({}))
    #
    """
    return scope.find("#")

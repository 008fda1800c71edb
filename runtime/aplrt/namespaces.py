"""Namespaces as values: making them, and reaching into one or into an array of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays.assignment import amend, unpack
from .arrays.growth import append
from .arrays.indexing import index
from .arrays.structure import catenate
from .arrays.updating import update
from .calling import Function, as_dyadic, call, is_niladic, using, value_of
from .dynamic import execute
from .errors import APLSyntaxError, DomainError, NonceError
from .naming import python_name
from .purity import is_pure
from .references import Namespace
from .scalar.arithmetic import REAL, add, multiply, subtract
from .scalar.pervasion import conform
from .scoping import Computed, Scope
from .settings import SYSTEM_VARIABLES, settings_of
from .state import state
from .values import Value, from_items, items_of, normal, normalize, to_array

_SUMS = (add, subtract, multiply)
_ARRAYS = (int, float, str, np.ndarray)


def namespace(members: dict[str, Value] | None = None, *, scope: Scope | None = None) -> Namespace:
    """``(name:value ⋄ …)``: a new namespace, inside that of `scope`.

    >>> namespace({"age": 41}).age
    41
    """
    space = Namespace(**{python_name(name): normalize(v) for name, v in (members or {}).items()})
    space.__parent__ = None if scope is None else scope.namespace()
    return space


def reference(subject: Any) -> Namespace:
    """A translated module or class as an APL value.

    >>> reference(namespace())
    #.[Namespace]
    """
    return normalize(subject)


def distributed(spaces: Value, action: Callable[..., Value], *arguments: Value) -> Value:
    """Act on a namespace, or on each in an array with the corresponding items of the arguments."""
    if isinstance(spaces, Namespace) or isinstance(spaces := normalize(spaces), Namespace):
        return action(spaces, *arguments)
    array = to_array(spaces)
    if array.size == 0:
        raise NonceError("an empty array of namespaces has no prototype")
    if array.dtype.kind != "O" or not hasattr(spaces, "ndim"):
        raise DomainError("only a namespace has members")
    columns = [items_of(conform(array, to_array(each))[1]) for each in arguments]
    if any(len(column) not in (1, array.size) for column in columns):
        raise NonceError("a single namespace in an array cannot take several arguments")
    results = [
        distributed(item, action, *(column[at % len(column)] for column in columns))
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
    return distributed(reference, lambda space: normalize(expression(space)))


def _read(space: Namespace, name: str) -> Value:
    if name in SYSTEM_VARIABLES:
        return settings_of(space).by_name(name)
    if name in ("##", "⎕THIS"):
        return space if name == "⎕THIS" else space.__parent__ or space
    member = value_of(space.__open__()[name], name)
    if callable(member) and not is_niladic(member):
        raise NonceError(f"{name} is a function, but was translated as an array")
    return value_of(member()) if callable(member) else member


def _plain_slot(reference: Value, name: Any) -> str | None:
    """The attribute that holds an ordinary array in one ordinary namespace, or in a field."""
    if not isinstance(reference, Namespace) or type(name) is not str:
        return None
    slot = python_name(name)
    if type(reference) is not Namespace:
        declared = next((vars(c)[slot] for c in type(reference).__mro__ if slot in vars(c)), None)
        if isinstance(declared, Namespace) or not getattr(declared, "is_plain_slot", False):
            return None
    return slot if type(vars(reference).get(slot)) in _ARRAYS else None


def member_of(reference: Value, name: str) -> Value:
    """``X.name``: a member of a namespace, or of each in an array of them.

    >>> member_of([namespace({"age": 41}), namespace({"age": 7})], "age")
    array([41,  7])
    """
    if slot := _plain_slot(reference, name):
        return value_of(vars(reference)[slot])
    return distributed(reference, lambda space: _read(space, name))


def _property(reference: Value, name: str) -> Computed | None:
    if isinstance(reference, Namespace | type):
        reference = normalize(reference).__open__()
    member = reference.peek(name) if isinstance(reference, Scope) else None
    return member if isinstance(member, Computed) else None


def index_member(reference: Value, name: str, *subscripts: Value, origin: int = 1) -> Value:
    """``X.name[I]``, where the member may be a numbered or keyed property.

    >>> index_member(namespace({"ages": [41, 7]}), "ages", 2)
    7
    """
    if member := _property(reference, name):
        return member.read(subscripts, origin)
    return index(member_of(reference, name), *subscripts, origin=origin)


def amend_member(
    reference: Value,
    name: str,
    *subscripts: Value,
    to: Value,
    by: Function | None = None,
    origin: int = 1,
) -> None:
    """``X.name[I]←Y``, where the member may be a numbered or keyed property.

    >>> amend_member(family := namespace({"ages": [41, 7]}), "ages", 2, to=8)
    >>> family.ages
    array([41,  8])
    """
    if (slot := _plain_slot(reference, name)) and (by is None or is_pure(by)):
        members: Any = vars(reference)
        # Spreading the subscripts would make one more holder of the array, and so a copy.
        match subscripts:
            case (at,):
                members[slot] = update(members[slot], at, to=to, by=by, origin=origin)
                return None
            case row, column:
                members[slot] = update(members[slot], row, column, to=to, by=by, origin=origin)
                return None
    if member := _property(reference, name):
        new = to if by is None else as_dyadic(by)(member.read(subscripts, origin), to)
        return member.write(new, subscripts, origin)
    whole = amend(member_of(reference, name), *subscripts, to=to, by=by, origin=origin)
    set_member(reference, name, whole)


def set_member(
    reference: Value, name: str | tuple[str, ...], value: Any, *, by: Function | None = None
) -> None:
    """``X.name←Y``, ``X.(a b)←Y`` and ``X.name f←Y``. An array of namespaces shares out Y.

    >>> person = namespace()
    >>> set_member(person, ("name", "age"), ["Ann", 41])
    >>> person.age
    41
    """
    if type(value) in REAL and type(reference) is Namespace and type(name) is str:
        numbers, key = reference.__dict__, python_name(name)
        if type(old := numbers.get(key)) in REAL and (by is None or by in _SUMS):
            numbers[key], state.shy = normalize(value) if by is None else by(old, value), False
            return
    if type(value) in _ARRAYS and (slot := _plain_slot(reference, name)):
        members: Any = vars(reference)
        value = value_of(value)
        if by is catenate:
            value = append(members[slot], value)
        elif by is not None:
            value = value_of(as_dyadic(by)(members[slot], value))
        members[slot] = normalize(value)
        return

    def assign(space: Namespace, new: Any) -> None:
        if isinstance(name, tuple):
            for each, item in zip(name, unpack(new, len(name)), strict=True):
                set_member(space, each, item, by=by)
            return
        new = new if by is None else as_dyadic(by)(_read(space, name), new)
        if name in SYSTEM_VARIABLES:
            return settings_of(space).set_by_name(name, new)
        scope = space.__open__()
        if (old := scope.peek(name)) is not None and callable(old) != callable(new):
            raise APLSyntaxError(f"{name} cannot change class")
        scope[name] = new if callable(new) else normalize(new)

    if callable(value := value_of(value)):
        distributed(reference, lambda space: assign(space, value))
    else:
        distributed(reference, assign, value)


def resolve(reference: Value, *, scope: Scope) -> Value:
    """A namespace, given by reference or by name, as ``:With`` and dyadic ``⍎`` take it.

    >>> resolve("#", scope=Scope({}))
    #
    """
    if not isinstance(reference, str):
        return normalize(reference)
    path = reference.strip()
    found = scope.find(path) if path else scope.namespace()
    if not isinstance(value_of(found, path), Namespace):
        raise DomainError(f"{path} is not a namespace")
    return found


class _InEach:
    def __init__(self, spaces: Value, find: Callable[[Namespace], Function]) -> None:
        self.spaces, self.find = spaces, find

    def __call__(self, *arguments: Value) -> Value:
        return distributed(
            self.spaces, lambda space, *items: call(self.find(space), *items), *arguments
        )


def _function(reference: Value, find: Callable[[Namespace], Function]) -> Function:
    spaces = normalize(reference)
    return find(spaces) if isinstance(spaces, Namespace) else _InEach(spaces, find)


def function_in(reference: Value, source: str, *, scope: Scope) -> Function:
    """``X.(f)``: the function that the text gives in a namespace, or in each of an array of them.

    >>> function_in(namespace({"age": 41}), "⎕NC", scope=Scope({}))("age")
    2
    """
    return _function(reference, lambda space: execute(source, scope=scope.moved_to(space)))


def member_function(reference: Value, name: str) -> Function:
    """``X.f``: a function or operator in a namespace. An array of them shares out the arguments.

    >>> member_function(Namespace(size=abs), "size")(-3)
    3
    """

    def find(space: Namespace) -> Function:
        member = value_of(space.__open__().peek(name), name)
        if not callable(member) or is_niladic(member):
            raise NonceError(f"{name} gives an array, but was translated as a function")
        return member

    return _function(reference, find)


def invoke(reference: Value, name: str, *arguments: Value) -> Value:
    """``X.f Y``: call a method, or a function in a namespace or in each of an array of them.

    >>> invoke(Namespace(size=abs), "size", -3)
    3
    """
    if arguments:
        return call(member_function(reference, name), *arguments)

    def result(space: Namespace) -> Value:
        member = space.__open__().peek(name)
        return member() if is_niladic(member) else _read(space, name)

    return distributed(reference, result)


def in_namespace(reference: Value, function: Function) -> Function:
    """``X.⎕NL``: a primitive or system function, with the settings and names of a namespace.

    >>> from aplrt import name_class
    >>> in_namespace(namespace({"age": 41}), name_class)("age")
    2
    """
    return _function(reference, lambda s: using(function, settings_of(s), scope=s.__open__()))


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

"""What a class declares: fields, properties, and the marks on its methods."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from types import MethodType
from typing import Any, TypeVar

import numpy as np

from ..arguments import integer_list
from ..arrays.assignment import amend
from ..arrays.indexing import index
from ..calling import Function, Operator, parameters, value_of
from ..control import Unavailable
from ..errors import APLSyntaxError, LengthError, MissingMember, RankError
from ..naming import member_name
from ..references import Namespace
from ..scoping import Computed
from ..values import Value, from_items, items_of, normal, normalize, to_array, vector

F = TypeVar("F", bound=Function)


class Variable:
    """A name that a class's code uses without declaring it. It is `None` until it has a value.

    >>> Variable(0, shared=True).value
    0
    """

    read_only = False

    def __init__(self, value: Value = None, *, shared: bool = False) -> None:
        self.value, self.shared = value, shared
        self._keep()

    def _keep(self) -> None:
        """A second holder stops `update` from changing in place what must stay as it is."""
        self._kept = self.value if self.read_only or not self.shared else None

    def __set_name__(self, owner: type, name: str) -> None:
        self.attribute, self.name = name, member_name(owner, name)

    def held_by(self, instance: Any) -> Value:
        return self.value if instance is None else vars(instance).get(self.attribute, self.value)

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        return self.held_by(instance)

    def __set__(self, subject: Any, value: Value) -> None:
        """Given the class, this sets what an instance starts with."""
        if self.read_only and self.value is not None:
            raise APLSyntaxError(f"{self.name} is read-only")
        if isinstance(value, type) or not (
            value is None or callable(value) or isinstance(value, Unavailable)
        ):
            value = normalize(value)
        if self.shared or isinstance(subject, type):
            self.value = value
            self._keep()
        else:
            vars(subject)[self.attribute] = value


class Field(Variable):
    """``:Field``: a value for each instance, or one that they all share.

    >>> class Account:
    ...     balance = Field(0)
    >>> Account().balance
    0
    """

    def __init__(self, value: Value = None, *, shared: bool = False, read_only: bool = False):
        self.read_only = read_only
        super().__init__(value, shared=shared)

    @property
    def is_plain_slot(self) -> bool:
        """Whether an instance's value can be read and written in its own attributes."""
        return not (self.shared or self.read_only)

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if (value := self.held_by(instance)) is None:
            raise MissingMember(f"undefined name: {self.name}")
        return value


class Property(Computed):
    """``:Property``: a value that functions give and take. `shape` is for a numbered one.

    >>> class Circle:
    ...     area = Property(get=lambda self: 3.14)
    >>> Circle().area
    3.14
    """

    def __init__(
        self,
        get: Any = None,
        set: Any = None,
        shape: Any = None,
        *,
        keyed: bool = False,
        default: bool = False,
        shared: bool = False,
    ) -> None:
        self._functions = {"get": get, "set": set, "shape": shape}
        self.keyed, self.is_numbered = keyed, shape is not None
        self.default, self.shared = default, shared

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = member_name(owner, name)

    def _call(self, role: str, subject: Any, **details: Value) -> Value:
        if (function := self._functions[role]) is None:
            raise APLSyntaxError(f"the property {self.name} has no {role} function")
        bound = function.__get__(subject)
        if parameters(bound) == ():
            return bound()
        return bound(Namespace(Name=self.name, **details))

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None and not self.shared:
            return self
        return self.read(owner if instance is None else instance)

    def __set__(self, subject: Any, value: Value) -> None:
        self.write(subject, value)

    def read(self, subject: Any, subscripts: Sequence[Value] = (), origin: int = 1) -> Value:
        if self.keyed:
            result = value_of(self._call("get", subject, **_keys(subscripts)))
            return _fitting(result, subscripts, extends=False)
        if not self.is_numbered:
            whole = value_of(self._call("get", subject))
            return index(whole, *subscripts, origin=origin) if subscripts else whole
        positions, indexers = self._positions(subject, subscripts, origin)
        items = [value_of(self._call("get", subject, Indexers=each)) for each in indexers]
        return normal(from_items(items, positions.shape))

    def write(
        self, subject: Any, value: Value, subscripts: Sequence[Value] = (), origin: int = 1
    ) -> None:
        if self.keyed:
            new = _fitting(normalize(value), subscripts, extends=True)
            self._call("set", subject, NewValue=new, **_keys(subscripts))
        elif self.is_numbered:
            positions, indexers = self._positions(subject, subscripts, origin)
            values = (
                amend(positions, *[...] * positions.ndim, to=value) if positions.ndim else value
            )
            for each, item in zip(indexers, items_of(to_array(values)), strict=True):
                self._call("set", subject, NewValue=item, Indexers=each)
        else:
            if subscripts:
                value = amend(self.read(subject), *subscripts, to=value, origin=origin)
            self._call("set", subject, NewValue=normalize(value))

    def _positions(
        self, subject: Any, subscripts: Sequence[Value], origin: int
    ) -> tuple[np.ndarray[Any, Any], list[Value]]:
        """The positions selected, and each one's index as the class's own ``⎕IO`` counts it."""
        shape = integer_list(value_of(self._call("shape", subject)))
        every = np.arange(np.prod(shape, dtype=np.int64)).reshape(shape)
        positions = to_array(index(every, *subscripts, origin=origin) if subscripts else every)
        own = getattr(getattr(subject, "apl_settings", None), "origin", 1)
        indexers = np.stack(np.unravel_index(positions.ravel(), shape), 1) + own
        return positions, list(indexers) if len(shape) > 1 else indexers.ravel().tolist()


def _keys(subscripts: Sequence[Value]) -> dict[str, Value]:
    return {
        "Indexers": vector(*(() if each is ... else each for each in subscripts)),
        "IndexersSpecified": vector(*(int(each is not ...) for each in subscripts)),
    }


def _fitting(value: Value, subscripts: Sequence[Value], extends: bool) -> Value:
    """A keyed property's value must have the shape of its keys."""
    if subscripts and not any(each is ... for each in subscripts):
        shape = tuple(length for each in subscripts for length in to_array(each).shape)
        given = to_array(value).shape
        if given != shape and not (extends and given == ()):
            raise (LengthError if len(given) == len(shape) else RankError)("the keys do not fit")
    return value


def constructor(function: F | None = None, *, items: int | None = None) -> Any:
    """``:Implements Constructor``. One with `items` is chosen for a vector of that length.

    >>> constructor(items=2)(lambda self, pair: None).constructs
    2
    """
    if function is None:
        return functools.partial(constructor, items=items)
    is_niladic = len(parameters(function) or ()) == 1
    vars(function).update(constructs=0 if is_niladic else items)
    return function


def destructor(function: F) -> F:
    """``:Implements Destructor``: called when Python frees the instance.

    >>> destructor(lambda self: None).destroys
    True
    """
    vars(function).update(destroys=True)
    return function


def overridable(function: F) -> F:
    """``:Access Overridable``: the class's own calls go to a derived class's `override`.

    >>> overridable(lambda self: None).is_overridable
    True
    """
    vars(function).update(is_overridable=True)
    return function


def override(function: F) -> F:
    """``:Access Override``: replaces an `overridable` method, even inside the base class.

    >>> override(lambda self: None).overrides
    True
    """
    vars(function).update(overrides=True)
    return function


def implements(*methods: str) -> Callable[[F], F]:
    """``:Implements Method Interface.Name``

    >>> implements("Swimmer.Swim")(lambda self: None).implements
    ('Swimmer.Swim',)
    """

    def mark(function: F) -> F:
        vars(function).update(implements=methods)
        return function

    return mark


def bound(method: Function, subject: Any) -> Function:
    """A private method that a shared one calls, and that so runs in the class itself.

    >>> bound(lambda self, y: (self, y), "class")(1)
    ('class', 1)
    """
    return method.__get__(subject) if isinstance(method, Operator) else MethodType(method, subject)

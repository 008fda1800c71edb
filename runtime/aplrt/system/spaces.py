"""``⎕NS``: making namespaces, and copying into them."""

from __future__ import annotations

import copy

from ..calling import shy, value_of
from ..errors import DomainError, NonceError
from ..namespaces import namespace
from ..naming import NAME, python_name
from ..scoping import Scope
from ..values import Namespace, Value, from_items, is_nested, items_of, normal, text, to_array
from .names import names_in


def _child(outer: Namespace, name: str) -> Namespace:
    """The namespace with this name inside another, made if there is none."""
    existing = vars(outer).get(python_name(name))
    if callable(existing) or not NAME.fullmatch(name):
        raise DomainError(f"{name} cannot name a namespace")
    if not isinstance(existing, Namespace):
        existing = vars(outer)[python_name(name)] = namespace(scope=Scope(vars(outer)))
        existing.__label__ = name
    return existing


def _put(target: Namespace, name: str, value: Value, source: Namespace) -> None:
    """A namespace that lives in `source` is cloned, and a function gets its new home."""
    if isinstance(value, Namespace) and value.__parent__ is source and value.__label__:
        return _merge(_child(target, name), value)
    if hasattr(value, "scope"):
        value = copy.copy(value)
        value.scope = Scope(vars(target))
    elif callable(value):
        raise NonceError(f"copying the translated function {name} is not supported")
    vars(target)[python_name(name)] = value


def _merge(target: Namespace, source: Namespace) -> None:
    members = Scope(vars(source))
    for name in sorted(members.names()):
        if members[name] is not None and members[name] is not target:
            _put(target, name, members[name], source)


def _fill(target: Namespace, y: Value, scope: Scope) -> Namespace:
    items = items_of(to_array(y))
    if items and all(isinstance(item, Namespace) for item in items):
        for source in items:
            _merge(target, source)
        return target
    for path in filter(None, names_in(y)[0]):
        holder, name = scope.holder(path)
        _put(target, name, value_of(holder[name], path), holder.namespace())
    return target


def new_namespace(y: Value, *, scope: Scope | None = None) -> Namespace:
    """``⎕NS Y``: a new namespace with copies of the named arrays, or of Y's members.

    >>> new_namespace("age", scope=Scope({"age": 41})).age
    41
    """
    scope = scope or Scope({})
    return _fill(namespace(scope=scope), y, scope)


def fill_namespace(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕NS Y``: copy into the namespace X, made if need be. Gives its full name.

    >>> fill_namespace("data", "")
    '#.data'
    """
    scope, targets = scope or Scope({}), to_array(x)
    if isinstance(x, str):
        space = scope.namespace()
        for name in filter(None, x.strip().split(".")):
            space = Scope(vars(space)).find(name) if name in ("#", "##") else _child(space, name)
        x = space
    elif not isinstance(x, Namespace):
        if targets.size and not (is_nested(targets) or targets.dtype.kind == "O"):
            raise DomainError("the left argument must name or refer to namespaces")
        names = [fill_namespace(each, y, scope=scope) for each in items_of(targets)]
        return shy(normal(from_items(names, targets.shape, "")))
    return shy(text(repr(_fill(x, y, scope))))

"""``⎕NS`` and ``⎕DF``: making namespaces, copying into them, and how they are shown."""

from __future__ import annotations

import copy
import dis
import functools
from types import CodeType, FunctionType

from ..calling import Function, Operator, innermost, shy, value_of
from ..errors import DomainError, NonceError
from ..namespaces import namespace
from ..naming import NAME
from ..references import NULL, Namespace
from ..scoping import Scope
from ..settings import settings_of
from ..values import Value, from_items, is_nested, items_of, normal, normalize, text, to_array
from .names import names_in


def _child(outer: Namespace, name: str) -> Namespace:
    """The namespace with this name inside another, made if there is none."""
    existing = outer.__open__().peek(name)
    if callable(existing) or not NAME.fullmatch(name):
        raise DomainError(f"{name} cannot name a namespace")
    if not isinstance(existing, Namespace):
        existing = outer.__open__()[name] = namespace(scope=outer.__open__())
        existing.__label__ = name
    return existing


def is_self_contained(function: Function) -> bool:
    """Whether a translated function uses none of its namespace's names, and so works anywhere."""
    inner = innermost(function.function if isinstance(function, Operator) else function)
    if type(inner) is not FunctionType or inner.__closure__:
        return False
    codes = [inner.__code__]
    for code in codes:
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
    used = [
        step for code in codes for step in dis.get_instructions(code) if "GLOBAL" in step.opname
    ]
    return {step.argval for step in used} <= {"apl", "range", "callable"}


def _put(target: Namespace, name: str, value: Value, source: Namespace) -> None:
    """A namespace that lives in `source` is cloned, and a function gets its new home."""
    if type(value) is Namespace and value.__parent__ is source and value.__label__:
        return _merge(_child(target, name), value)
    if hasattr(value, "scope") and callable(value):
        value = copy.copy(value)
        value.scope = target.__open__()
    elif callable(value) and not is_self_contained(value):
        raise NonceError(f"{name} was translated for its own namespace, and cannot be copied")
    target.__open__()[name] = value


def _merge(target: Namespace, source: Namespace) -> None:
    members = source.__open__()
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
    scope, targets, x = scope or Scope({}), to_array(x), normalize(x)
    if isinstance(x, str):
        space = scope.namespace()
        for name in filter(None, x.strip().split(".")):
            space = space.__open__().find(name) if name in ("#", "##") else _child(space, name)
        x = space
    elif not isinstance(x, Namespace):
        if targets.size and not (is_nested(targets) or targets.dtype.kind == "O"):
            raise DomainError("the left argument must name or refer to namespaces")
        names = [fill_namespace(each, y, scope=scope) for each in items_of(targets)]
        return shy(normal(from_items(names, targets.shape, "")))
    return shy(text(_fill(x, y, scope).__full_name__()))


def display_form(y: Value, *, scope: Scope | None = None) -> Value:
    """``⎕DF Y``: show the namespace or instance as the text Y. Gives the form that it had.

    >>> _ = display_form("home", scope=(scope := Scope({})))
    >>> scope.namespace()
    home
    """
    space = (scope or Scope({})).namespace()
    if y is not NULL and to_array(y).dtype.kind != "U":
        raise DomainError("a display form is a simple character array, or ⎕NULL")
    before, space.__display__ = space.__display__, None if y is NULL else normalize(y)
    return shy(NULL if before is None else before)


def holder_on_path(name: str, space: Namespace) -> Namespace | None:
    """The first namespace on ``⎕PATH`` that has a function of this name.

    >>> holder_on_path("missing", namespace())
    """
    around = [space]
    while around[-1].__parent__ is not None:
        around.append(around[-1].__parent__)
    paths = next(filter(None, (settings_of(each).path for each in around)), "")
    for path in paths.split():
        for each in around[1:] if path == "↑" else [space.__open__().find(path)]:
            if isinstance(each, Namespace) and callable(each.__open__().peek(name)):
                return each
    return None


@functools.cache
def session_object() -> Namespace:
    """``⎕SE``: a second root, which can be compared and passed around but has nothing in it.

    >>> session_object()
    ⎕SE
    """
    return Namespace(__label__="⎕SE")

"""System functions that read, set and localise variables by name."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

from ..arguments import text_argument
from ..arrays.assignment import unpack
from ..arrays.nesting import mix
from ..calling import ambivalent, shy, value_of
from ..errors import DomainError
from ..namespaces import resolve, set_member
from ..naming import NAME, python_name
from ..references import Namespace
from ..scoping import Scope, local
from ..settings import SYSTEM_VARIABLES, settings_of
from ..state import state
from ..values import Value, from_items, is_nested, items_of, normal, to_array, vector
from .names import name_list, names_in
from .variants import Chosen, Variants

_SETTING = Variants(Trigger=(1, 0))


def _in_each(x: Value, scope: Scope, action: Callable[[Scope], Value]) -> Value:
    if x is None:
        return action(scope)
    if isinstance(space := resolve(x, scope=scope), Namespace):
        return action(scope.moved_to(space).home())
    spaces = to_array(space)
    if spaces.dtype.kind != "O" and spaces.size:
        raise DomainError("the left argument must name or refer to namespaces")
    return normal(
        from_items([_in_each(each, scope, action) for each in items_of(spaces)], spaces.shape)
    )


def _pair(item: Value) -> tuple[str, Value]:
    parts = to_array(item)
    if parts.dtype.kind != "O":
        return text_argument(parts), None
    if parts.shape != (2,):
        raise DomainError("a name, or a name and a value, is needed")
    return text_argument(parts[0]), parts[1]


def _pairs(y: Value) -> tuple[list[tuple[str, Value]], bool]:
    """Each name with its value, if it has one, and whether they come as a list."""
    array = to_array(y)
    if array.ndim == 2:
        return [(name, None) for name in names_in(array)[0]], True
    if not is_nested(array):
        return [_pair(array)], False
    if array.shape == (2,) and to_array(array[0]).ndim == 2:
        names = names_in(array[0])[0]
        return list(zip(names, unpack(array[1], len(names)), strict=True)), True
    return list(map(_pair, items_of(array))), array.ndim > 0


def _holder(scope: Scope, path: str) -> tuple[Scope, str]:
    holder, name = scope.holder(path.strip())
    name = name.upper() if name.startswith("⎕") else name
    if not (NAME.fullmatch(name) or name in SYSTEM_VARIABLES) or callable(holder.peek(name)):
        raise DomainError(f"{path} cannot name an array")
    return holder, name


def _value(scope: Scope, path: str, fallback: Value) -> Value:
    holder, name = _holder(scope, path)
    if name in SYSTEM_VARIABLES:
        return settings_of(holder.namespace()).by_name(name)
    return value_of(fallback if (found := holder[name]) is None else found, path)


def _by_class(scope: Scope, classes: Value) -> Value:
    if not set(abs(to_array(classes)).astype(int).ravel().tolist()) <= {2, 8, 9}:
        raise DomainError("only arrays have values")
    names = items_of(name_list(-abs(to_array(classes)), scope=scope))
    values = [scope[name] for name in names]
    if (to_array(classes) < 0).any():
        return normal(from_items(list(map(vector, names, values)), fill=vector("", 0)))
    return vector(mix(from_items(names, fill="")), values)


@ambivalent
def get_values(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕VGET Y``: the values of names in the namespaces X. A name may come with a fallback.

    >>> get_values(Namespace(age=41), ["age", ["height", 0]])
    array([41,  0])
    """
    array = to_array(y)
    if array.dtype.kind in "bif" and array.size:
        return _in_each(x, scope or Scope({}), lambda inner: _by_class(inner, array))
    pairs, is_list = _pairs(y)

    def values(inner: Scope) -> Value:
        found = [_value(inner, *pair) for pair in pairs]
        if is_list or (array.ndim == 0 and is_nested(array) and pairs[0][1] is None):
            return normal(from_items(found, None if is_list else ()))
        return found[0]

    return _in_each(x, scope or Scope({}), values)


@ambivalent
def set_values(
    x: Value, y: Value, *, scope: Scope | None = None, variant: Chosen = _SETTING.defaults
) -> Value:
    """``X ⎕VSET Y``: assign in the namespaces X, from pairs of a name and a value.

    >>> set_values(Namespace(), [["age", 41]]).age
    41
    """
    pairs = _pairs(y)[0]
    if any(value is None for _, value in pairs):
        raise DomainError("each name needs a value")

    def assign(inner: Scope) -> Value:
        for path, value in pairs:
            holder, name = _holder(inner, path)
            if name in SYSTEM_VARIABLES:
                set_member(holder.namespace(), name, value)
            else:
                holder[name] = value
        return inner.namespace()

    return shy(_in_each(x, (scope or Scope({})).for_text(), assign))


@contextlib.contextmanager
def shadowing() -> Iterator[None]:
    """Around the body of a function: the names that it gives to `shadow` are restored after it.

    >>> with shadowing():
    ...     pass
    """
    outer = state.shadows
    with contextlib.ExitStack() as state.shadows:
        try:
            yield
        finally:
            state.shadows = outer


def shadow(y: Value, *, scope: Scope | None = None) -> Value:
    """``⎕SHADOW Y``: make the names local to the function that is running.

    >>> names = {"rate": 1}
    >>> with shadowing():
    ...     _ = shadow("rate", scope=Scope(names))
    ...     names["rate"] = 2
    >>> names["rate"]
    1
    """
    names, home = " ".join(names_in(y)[0]).split(), (scope or Scope({})).home()
    for name in names:
        if not (NAME.fullmatch(name) or name.upper() in SYSTEM_VARIABLES):
            raise DomainError(f"{name} cannot be made local")
    for name in names if state.shadows is not None else ():
        if setting := SYSTEM_VARIABLES.get(name.upper()):
            state.shadows.enter_context(settings_of(home.namespace()).local(setting.option))
        else:
            state.shadows.enter_context(local(home, python_name(name)))
    return shy(vector(*[1] * len(names)))

"""The variant operator ``⍠``, and how a system function declares the options that it sets."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..arguments import integer_list, one_integer, text_argument
from ..arrays.matching import match
from ..calling import Derived, Either, Function, Options, innermost, unwrap, using
from ..errors import DomainError, NonceError
from ..values import Value, items_of, normalize, to_array

FLAG = (0, 1)


class Checked(NamedTuple):
    """An option with too many values to list."""

    default: Any
    check: Callable[[Value], Any]


class Variants:
    """Each option's allowed values, with its default first; an integer alone allows any.

    The first option is the principal one. A function takes the choice as its `variant` keyword.
    """

    def __init__(self, unsupported: tuple[str, ...] = (), **allowed: tuple[Any, ...] | int) -> None:
        self.allowed, self.unsupported = allowed, unsupported
        values = {
            name: each if isinstance(each, int) else each[0] for name, each in allowed.items()
        }
        self.defaults = Chosen(self, values, None)

    def checked(self, name: str, value: Value) -> Any:
        if name in self.unsupported:
            raise NonceError(f"the option {name} is not supported")
        allowed = self.allowed.get(name, ())
        if isinstance(allowed, Checked):
            return allowed.check(value)
        if isinstance(allowed, int):
            return one_integer(value)
        for each in allowed:
            if isinstance(each, tuple | int):
                if to_array(value).dtype.kind in "bif" and integer_list(value) == integer_list(
                    each
                ):
                    return each
            elif match(value, each) or (
                isinstance(value, str) and isinstance(each, str) and value == each
            ):
                return each
        raise DomainError(f"invalid option or value: {name}")


class Chosen(NamedTuple):
    variants: Variants
    values: Options
    given: Value  # the last operand of ⍠, for display


def option_pairs(options: Value, principal: str) -> list[list[Value]]:
    array = to_array(options)
    items = items_of(array)
    if array.ndim == 0 and not (
        len(inner := items_of(to_array(items[0]))) == 2
        and isinstance(inner[0], str)
        and len(inner[0]) > 1
    ):
        return [[principal, items[0]]]
    if len(items) == 2 and isinstance(items[0], str):
        return [items]
    pairs = [items_of(to_array(item)) for item in items]
    if any(len(pair) != 2 for pair in pairs):
        raise DomainError("options are pairs of a name and a value")
    return pairs


def _current(function: Function) -> Chosen | None:
    base, options = unwrap(function.dyadic if isinstance(function, Either) else function)
    declared = (
        base.options
        if isinstance(base, Derived)
        else getattr(innermost(base), "__kwdefaults__", None)
    )
    return ((declared or {}) | options).get("variant")


def variant(function: Function, options: Value) -> Function:
    """``f⍠B``: the function with options, given as name and value pairs.

    >>> from aplrt import regex_replace
    >>> variant(regex_replace("a", "x"), ["IC", 1])("Aa")
    'xx'
    """
    if (current := _current(function)) is None:
        raise DomainError("the function has no options")
    variants, values = current.variants, dict(current.values)
    for name, value in option_pairs(options, next(iter(values))):
        values[text_argument(name)] = variants.checked(text_argument(name), value)
    return using(function, variant=Chosen(variants, values, normalize(options)))

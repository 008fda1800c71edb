"""What NumPy has a word for: a primitive's result type and Python, given its arguments' types.

A template's X and Y are the left and right arguments. No rule means that the runtime is called,
and that the result's type is not known.
"""

from __future__ import annotations

from typing import NamedTuple

from .signatures import Type

INT, INT_VECTOR, BOOL_VECTOR = Type("int"), Type("int", 1), Type("bool", 1)
_WIDTHS = ("bool", "int", "float")


class Rule(NamedTuple):
    type: Type
    template: str
    is_view: bool = False  # the result may share memory with an argument


class Operand(NamedTuple):
    type: Type
    value: object = None  # of a literal
    length: int | None = None  # of a vector, if its form shows it
    is_positive: bool = False
    is_inert: bool = False  # it can be left unevaluated
    is_variable: bool = False  # its Python cannot be a constant
    is_name: bool = False
    is_nonzero: bool = False
    is_natural: bool = False
    is_multiple: bool = False  # of what it is divided by

    @property
    def item(self) -> str:
        return self.type.item

    @property
    def rank(self) -> int:
        return self.type.rank


def widest(*given: Type | Operand) -> str:
    return max((each.item for each in given), key=_WIDTHS.index)


def numeric(*given: Type | Operand) -> str:
    return widest(INT, *given)


def dtype(item: str) -> str:
    return "np.bool_" if item == "bool" else f"np.{item}64"


def converted(item: str, name: str, given: Type | Operand) -> str:
    if given.item == item:
        return name
    return f"{name}.astype({dtype(item)})" if given.rank else f"{item}({name})"


def number(name: str, given: Type | Operand) -> str:
    """NumPy's + of Booleans is `or`."""
    return converted(numeric(given), name, given)


def plus(text: str, amount: int) -> str:
    return f"{text} {'+' if amount > 0 else '-'} {abs(amount)}" if amount else text

"""Dyadic ``⍕``: by widths and precisions, or by example."""

from __future__ import annotations

import math

from ..arguments import integer_list, reals, text_argument
from ..errors import DomainError, LengthError, within_limits
from ..formatting.specification import MAX_FIELD, scaled
from ..values import Array, Value, characters, check_shape, items_of, normal, to_array
from .pictures import by_example, decimals
from .settings import FORMAT_CONTROL


def overflowed(width: int, control: str) -> str:
    if control[3] == "0":
        raise DomainError("the number does not fit its field")
    return control[3] * width


def _text(item: Value, places: int, control: str) -> str:
    if isinstance(item, str):
        return item
    if not isinstance(item, int | float):
        raise DomainError("real numbers and text are needed")
    if places < 0:
        return scaled(item, -places).replace(".", control[0]).replace("¯", control[5])
    whole, fraction = decimals(abs(item), places)
    return control[5] * (item < 0) + (
        whole.lstrip("0") + control[0] + fraction if places else whole
    )


def _column(items: list[Value], width: int, places: int, control: str) -> list[str]:
    texts = [_text(item, places, control) for item in items]
    if places < 0:  # the Es line up
        longest = max((len(each.partition("E")[2]) for each in texts), default=0)
        texts = [each.ljust(each.find("E") + 1 + longest) for each in texts]
    if all(isinstance(item, str) for item in items):  # aligned on the left, as one block
        longest = max(map(len, texts), default=0)
        texts = [each.ljust(longest) for each in texts]
    width = width or max(map(len, texts), default=0) + 1
    return [
        each.rjust(width) if len(each) <= width else overflowed(width, control) for each in texts
    ] or [" " * width]


def _by_specification(x: Value, table: Array, control: str) -> list[list[str]]:
    fields, count = integer_list(x), table.shape[1]
    if len(fields) in (1, 2):
        fields = [0, *fields][-2:] * count
    if len(fields) != 2 * count:
        raise LengthError(f"{len(fields)} format numbers for {count} columns")
    if min(fields[::2], default=0) < 0 or max(map(abs, fields), default=0) > MAX_FIELD:
        raise DomainError("a width or precision is out of range")
    check_shape((len(table), sum(map(abs, fields))))
    given = zip(table.T, fields[::2], fields[1::2], strict=True)
    return [_column(items_of(column), width, places, control) for column, width, places in given]


@within_limits
def format_fields(x: Value, y: Value, *, format_control: str = FORMAT_CONTROL) -> Value:
    """``X⍕Y``: numbers as text. X is widths and numbers of decimals, or a picture of the result.

    >>> format_fields([5, 2], [0.5, 20]), format_fields("$5,553.50", 1712.8)
    ('  .5020.00', '$1,712.80')
    """
    array = to_array(y)
    table = array.reshape(math.prod(array.shape[:-1]), array.shape[-1] if array.ndim else 1)
    if to_array(x).dtype.kind == "U":
        columns = by_example(text_argument(x), reals(table), format_control, overflowed)
    else:
        columns = _by_specification(x, table, format_control)
    content = "".join(map("".join, zip(*columns, strict=True))) if array.size else ""
    return normal(
        characters(content).reshape(*array.shape[:-1], sum(len(each[0]) for each in columns))
    )

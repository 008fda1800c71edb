"""``⎕TF``: variables and functions as text, and back."""

from __future__ import annotations

import math
import re

from ..arguments import one_integer, text_argument
from ..dynamic import execute, fix
from ..errors import APLError, DomainError
from ..formatting.numbers import number_text
from ..naming import APL2_NAME
from ..scoping import Scope
from ..state import state
from ..values import Array, Value, is_simple_scalar, items_of, prototype, string_of, text, to_array
from .names import lines_of, matrix_of

_MIGRATION = re.compile(rf"([NCF])(⎕?{APL2_NAME.pattern}) (\d{{1,2}})(?: |$)(.*)", re.DOTALL)


def quoted(content: str) -> str:
    if "\n" in content or "\r" in content or "\x85" in content:
        return f"(⎕UCS {' '.join(str(ord(each)) for each in content)})"
    return "'" + content.replace("'", "''") + "'"


def _numeral(number: Value) -> str:
    return (
        str(int(number)).replace("-", "¯") if isinstance(number, int) else number_text(number, 17)
    )


def _item(item: Value) -> str:
    if not is_simple_scalar(item):
        return f"({_expression(to_array(item))})"
    return quoted(item) if isinstance(item, str) else _numeral(item)


def _expression(array: Array) -> str:
    items = items_of(array) or [prototype(array)]
    listed = quoted("".join(items)) if array.dtype.kind == "U" else " ".join(map(_item, items))
    listed = "⊂" + listed if len(items) == 1 and not is_simple_scalar(items[0]) else listed
    return f"{' '.join(map(str, array.shape))}⍴{listed}" if array.ndim else listed


def _migration_form(name: str, value: Value) -> str:
    array = to_array(matrix_of(lines_of(value)) if callable(value) else value)
    if array.dtype.kind == "O":
        raise DomainError("form 1 is for simple arrays of one type")
    kind = "F" if callable(value) else "C" if array.dtype.kind == "U" else "N"
    data = " ".join(map(_numeral, items_of(array))) if kind == "N" else string_of(array)
    return f"{kind}{name} {' '.join(map(str, (array.ndim, *array.shape)))} {data}"


def from_migration_form(form: str) -> tuple[str, str] | None:
    """The name in a form 1, and the statement that defines it."""
    if (found := _MIGRATION.fullmatch(form)) is None:
        return None
    kind, name, rank, rest = found.groups()
    *lengths, data = (rest + " " * bool(int(rank)) * (rest.count(" ") < int(rank))).split(
        " ", int(rank)
    )
    if len(lengths) != int(rank) or not all(
        each.isdecimal() and len(each) < 10 for each in lengths
    ):
        return None
    count, shape = math.prod(map(int, lengths)), " ".join(lengths) or "⍬"
    if kind == "N":
        is_sound = len(data.split()) == count and re.fullmatch(r"[\d .¯EeJj]*", data)
        return (
            (name, f"{name}←{shape + '⍴' if lengths else ''}{data.strip() or 0}")
            if is_sound
            else None
        )
    if count > len(data) + 80:  # a record may have lost its trailing blanks
        return None
    data = data[:count].ljust(count)
    if kind == "C":
        return name, f"{name}←{shape + '⍴' if lengths else ''}{quoted(data)}"
    width = max(1, int(lengths[-1])) if lengths else 1
    return name, "⎕FX " + " ".join(quoted(data[at : at + width]) for at in range(0, count, width))


def _established(statement: str, scope: Scope) -> Value:
    if found := re.match(rf"(⎕?{APL2_NAME.pattern}) *←", statement):
        execute(statement, scope=scope)
        return text(found[1])
    lines = re.fullmatch(r"[01 ]*⎕FX(.*)", statement, re.DOTALL | re.IGNORECASE)
    name = lines and fix(execute(lines[1], scope=scope), scope=scope)
    return name if isinstance(name, str) else ""


def transfer_form(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕TF Y``: the form 1 or 2 of the name Y. Given a form, define it and give the name.

    >>> transfer_form(2, "A", scope=Scope({"A": [1, 2]}))
    'A←2⍴1 2'
    """
    if (form := one_integer(x)) not in (1, 2):
        raise DomainError("the forms are 1 and 2")
    given, scope = text_argument(y), scope or Scope({})
    if APL2_NAME.fullmatch(name := given.strip()):
        if (value := scope.peek(name)) is None:
            return ""
        if form == 1:
            return text(_migration_form(name, value))
        lines = " ".join(map(quoted, lines_of(value)))
        return text(f"⎕FX {lines}" if callable(value) else f"{name}←{_expression(to_array(value))}")
    try:
        return _established(
            given if form == 2 else (from_migration_form(given) or ("", ""))[1], scope
        )
    except APLError:
        return ""
    finally:
        state.shy = False

"""Raising errors, catching them in executed text, and asking about the last one."""

from __future__ import annotations

import re

import numpy as np

from ..arguments import integer_list, text_argument, texts_argument
from ..control import Abort
from ..dynamic import Branch, execute, fix
from ..errors import APLError, DomainError, LengthError, NonceError, numbered_error
from ..scoping import Scope
from ..state import state
from ..values import (
    CHARACTER,
    Value,
    from_items,
    is_nested,
    items_of,
    normalize,
    text,
    to_array,
    vector,
)
from .layout import format
from .names import matrix_of

# Each event type's message, and the number that the common runtime has for it.
_EVENTS = {
    (1, 1): ("INTERRUPT", 1003),
    (1, 3): ("WS FULL", 1),
    (1, 4): ("SYSTEM LIMIT", 10),
    (2, 2): ("SYNTAX ERROR", 2),
    (3, 1): ("VALUE ERROR", 6),
    (5, 1): ("VALENCE ERROR", 2),
    (5, 2): ("RANK ERROR", 4),
    (5, 3): ("LENGTH ERROR", 5),
    (5, 4): ("DOMAIN ERROR", 11),
    (5, 5): ("INDEX ERROR", 3),
    (5, 6): ("AXIS ERROR", 4),
}
_OWN_EVENT, _OWN_NUMBER = (0, 1), 500
_BY_MESSAGE = {(5, 1): "left argument|one argument alone", (5, 6): r"\bax[ie]s\b"}


def _type_of(error: APLError) -> tuple[int, ...]:
    if "ET" in error.details:
        return tuple(error.details["ET"])
    if "⎕" not in error.message and error.number in (2, 4):
        for event, pattern in _BY_MESSAGE.items():
            if re.search(pattern, error.message):
                return event
    return next((event for event, each in _EVENTS.items() if each[1] == error.number), _OWN_EVENT)


def event_type() -> Value:
    """``⎕ET``: the two numbers for the last error.

    >>> _ = LengthError()
    >>> event_type()
    array([5, 3])
    """
    return np.array((0, 0) if state.latest_error is None else _type_of(state.latest_error))


def event_report() -> Value:
    """``⎕EM``: three rows, with the last error's message in the first. The others are blank.

    >>> _ = LengthError()
    >>> "".join(event_report()[0])
    'LENGTH ERROR'
    """
    if (error := state.latest_error) is None:
        return np.empty((3, 0), CHARACTER)
    standard = _EVENTS.get(_type_of(error), (error.name,))[0]  # type: ignore[arg-type]
    return matrix_of([error.details.get("EM", standard), "", ""])


def simulate_with_message(x: Value, y: Value) -> None:
    """``X ⎕ES Y``: raise an error of the event type Y, with the message X. An empty Y does not.

    >>> simulate_with_message("too long", [5, 3])
    Traceback (most recent call last):
    aplrt.errors.LengthError: LENGTH ERROR: too long
    """
    if not to_array(y).size:
        return
    if len(event := tuple(integer_list(y))) != 2:
        raise LengthError("an event type is two numbers")
    if event == (0, 0):
        state.latest_error = None
        return
    name, number = _EVENTS.get(event, ("", _OWN_NUMBER))  # type: ignore[arg-type]
    error = numbered_error(number, message := text_argument(x))
    error.name, error.is_signalled = name or "ERROR", True
    error.details = {"ET": event, "EM": message or name}
    raise error


def simulate(y: Value) -> None:
    """``⎕ES Y``: raise an error with this message or event type, unless Y is empty.

    >>> simulate("")
    """
    if to_array(y).dtype.kind != "U" or not to_array(y).size:
        return simulate_with_message("", y)
    simulate_with_message(y, _OWN_EVENT)


def _is_trappable(error: APLError) -> bool:
    """What apl2py lacks must not pass for the program's own error."""
    return not isinstance(error, NonceError | Abort)


def execute_alternate(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕EA Y``: execute Y, or X if that fails.

    >>> execute_alternate("0", "÷0")
    0
    """
    text_argument(x), text_argument(y)
    try:
        return execute(y, scope=scope)
    except APLError as error:
        if not _is_trappable(error):
            raise
    return execute(x, scope=scope)


def execute_controlled(y: Value, *, scope: Scope | None = None) -> Value:
    """``⎕EC Y``: a return code, the event type, and the result of executing Y or its ``⎕EM``.

    >>> execute_controlled("1+1").tolist()
    [1, array([0, 0]), 2]
    """
    text_argument(y)
    before, nothing, state.shy = state.latest_error, np.zeros((0, 0), np.int64), False
    try:
        result = execute(y, scope=scope)
        code = 3 if result is None else 2 if state.shy else 1
    except Branch as branch:
        code, result = 4, branch.line
    except Abort:
        code, result = 5, None
    except APLError as error:
        if not _is_trappable(error):
            raise
        return vector(0, event_type(), event_report())
    finally:
        state.latest_error, state.shy = before, False
    return vector(code, [0, 0], nothing if result is None else normalize(result))


def fix_with_properties(
    x: Value, y: Value, *, origin: int = 1, scope: Scope | None = None
) -> Value:
    """``X ⎕FX Y``: define a function. Its four execution properties, X, have no effect.

    >>> fix_with_properties([0, 0, 0, 0], ["Z←F X", "Z←X"])
    'F'
    """
    if to_array(x).dtype.kind == "U":
        raise NonceError("a native function is not supported")
    if not {*integer_list(x)} <= {0, 1}:
        raise DomainError("the properties are 0 or 1")
    return fix(y, origin=origin, scope=scope)


def _expanded(line: str, pattern: re.Pattern[str], scope: Scope | None) -> list[str]:
    lines = [""]
    for at, part in enumerate(pattern.split(line)):
        value = execute(part, scope=scope) if at % 2 else part
        array = to_array("" if value is None else value)
        pieces = items_of(array) if is_nested(array) else [format(array)]
        first, *others = [text_argument(format(each)) for each in pieces] or [""]
        lines[-1:] = [lines[-1] + first, *others]
    return lines


def here_document(x: Value, y: Value, *, scope: Scope | None = None) -> Value:
    """``X ⎕INP 'END'``: the lines Y, with what is between the marks X executed.

    >>> here_document(["<%", "%>"], ["a<% 1+1 %>", "bc"]).tolist()
    ['a2', 'bc']
    """
    marks = texts_argument(x) if is_nested(to_array(x)) else [text_argument(x)]
    pattern = re.compile(f"{re.escape(marks[0])}(.*?)(?:{re.escape(marks[-1]) or '$'}|$)")
    lines = [
        each
        for line in items_of(to_array(y))
        for each in _expanded(text_argument(line), pattern, scope)
    ]
    return from_items(list(map(text, lines)), (len(lines),), "")

"""Signalling errors, and asking about the last one."""

from __future__ import annotations

import re
import sys

from ..arguments import at_most_vector, integers, one_integer, text_argument
from ..calling import shy
from ..control import event_number
from ..errors import EVENT_MESSAGES, APLError, DomainError, numbered_error
from ..references import Namespace
from ..state import state
from ..values import (
    Value,
    empty,
    from_items,
    is_nested,
    items_of,
    normal,
    normalize,
    text,
    to_array,
    vector,
)

# Where Dyalog's wording is known, a program that reads ⎕DMX.Message gets that.
_MESSAGES = {
    ".*the function has no right argument": "Missing right argument",
    "no result was provided|.* gave no result": (
        "No result was provided when the context expected one"
    ),
    ".* does not take a left argument": "The function does not take a left argument",
    "(real |whole )?numbers are needed|only 0 and 1 are allowed": "",
    "the result is not a finite number": (
        "⎕FR=645 limits arithmetic to the range +/-1.79E308 (approx)"
    ),
    r"shapes (\d+ and \d+|\d+ \d+ and \d+ \d+)": "Mismatched left and right argument shapes",
}
_SETTABLE = ("Category", "EM", "EN", "ENX", "HelpURL", "Message", "OSError", "Vendor")


def _signallable(number: int) -> int:
    if not (1 <= number <= 999 or number == 1006):
        raise DomainError(f"event {number} cannot be signalled")
    return number


def _from_pairs(specification: Value) -> APLError:
    array = to_array(specification)
    rows = list(array) if array.ndim == 2 else items_of(array)
    pairs = [items_of(to_array(row)) for row in rows]
    if any(
        len(pair) != 2 or not isinstance(pair[0], str) or pair[0] not in _SETTABLE for pair in pairs
    ):
        raise DomainError("Unexpected name in signalled ⎕DMX specification")
    members = {name: value for name, value in pairs}
    if "EN" not in members:
        raise DomainError("a signalled ⎕DMX specification needs EN")
    number = _signallable(one_integer(members.pop("EN")))
    error = numbered_error(number, text_argument(members.get("Message", "")))
    error.details, error.is_signalled = members, True
    return error


def signal(y: Value) -> Value:
    """``⎕SIGNAL Y``: raise the error with this number, or these members of ``⎕DMX``.

    An empty Y does nothing, and 0 forgets the last error.

    >>> signal(11)
    Traceback (most recent call last):
    aplrt.errors.DomainError: DOMAIN ERROR
    """
    events = items_of(at_most_vector(to_array(y)))
    if events and is_nested(to_array(y)):
        raise _from_pairs(events[0])
    if events and one_integer(events[0]) == 0:
        state.latest_error = state.untrapped_error = None
        return shy(normalize(y))
    return signal_message("", y)


def signal_message(x: Value, y: Value) -> Value:
    """``X ⎕SIGNAL Y``: raise error number Y with the message X. An empty Y does nothing.

    >>> signal_message("rate is negative", 11)
    Traceback (most recent call last):
    aplrt.errors.DomainError: DOMAIN ERROR: rate is negative
    """
    events = items_of(at_most_vector(to_array(y)))
    if not events:
        return shy(normalize(y))
    number, message = _signallable(one_integer(events[0])), text_argument(x)
    error = numbered_error(number, message)
    error.details = {"EM": text(message), "Message": ""} if message else {}
    error.is_signalled = True
    raise error


def error_number() -> int:
    """``⎕EN``: the number of the last error, or 0.

    >>> _ = signal(0)
    >>> error_number()
    0
    """
    return event_number(sys.exception() if _interrupted() else state.latest_error)


def _interrupted() -> bool:
    return isinstance(sys.exception(), KeyboardInterrupt)


def event_message(y: Value) -> Value:
    """``⎕EM Y``: the standard message for each event number.

    >>> event_message(5)
    'LENGTH ERROR'
    """
    numbers = integers(y)
    messages = [EVENT_MESSAGES.get(n, f"ERROR NUMBER {n}") for n in numbers.ravel().tolist()]
    return normal(from_items(messages, numbers.shape, "")) if numbers.ndim else messages[0]


def _diagnostic_message(error: APLError | None) -> Value:
    return vector(error.details.get("EM", error.name), "", "") if error else empty((0,), "")


def diagnostic_message() -> Value:
    """``⎕DM``: the last error's message. The lines for its source and caret are empty.

    >>> _ = DomainError()
    >>> diagnostic_message().tolist()
    ['DOMAIN ERROR', '', '']
    """
    return _diagnostic_message(state.latest_error)


def _dyalogs_message(error: APLError) -> str:
    found = (said for pattern, said in _MESSAGES.items() if re.fullmatch(pattern, error.message))
    return next(found, error.message.replace("undefined name", "Undefined name"))


class Diagnostics(Namespace):
    def __shown__(self) -> Value:
        rows = ["EM", self.EM, "Message", self.Message] if self.EN else []
        return from_items(rows, (len(rows) // 2, 2 * bool(rows)), " ")


def diagnostics() -> Namespace:
    """``⎕DMX``: the error that is being handled, with the members EN, EM, Message and so on.

    >>> try:
    ...     signal(5)
    ... except APLError:
    ...     diagnostics().EM
    'LENGTH ERROR'
    """
    handled = sys.exception()
    error = handled if isinstance(handled, APLError) else state.untrapped_error
    members = {
        "Category": "",
        "DM": _diagnostic_message(error),
        "EM": error.name if error else "",
        "EN": error.number if error else 0,
        "ENX": 0,
        "HelpURL": "",
        "InternalLocation": vector("", 0),
        "Message": text(_dyalogs_message(error)) if error else "",
        "OSError": vector(0, 0, ""),
        "Vendor": "Dyalog" if error else "",
    }
    return Diagnostics(**members | (error.details if error else {}))

"""``⎕TRAP``: the definitions that it holds, and which of them an error meets."""

from __future__ import annotations

import sys
from types import FrameType

from ..arguments import at_most_vector, integer_list, text_argument
from ..control import event_number, is_among
from ..errors import DomainError, NonceError
from ..values import Value, empty, items_of, text, to_array, vector

NO_TRAPS = empty((0,), vector((), "", ""))


def _definition(item: Value) -> Value:
    parts = items_of(at_most_vector(to_array(item)))
    action = text_argument(parts[1]) if parts[1:] else ""
    if len(parts) != {"C": 3, "E": 3, "N": 2, "S": 2}.get(action):
        raise DomainError("a trap is events, then C or E and an expression, or N or S")
    return vector(integer_list(parts[0]), action, *(text(text_argument(p)) for p in parts[2:]))


def trap_definitions(value: Value) -> Value:
    items = items_of(at_most_vector(to_array(value)))
    is_single = len(items) in (2, 3) and isinstance(items[1], str)
    return vector(*map(_definition, [value] if is_single else items)) if items else NO_TRAPS


def matching(definitions: Value, error: BaseException | None) -> tuple[str, str] | None:
    """The action, C or E, and the expression of the trap that catches the error."""
    for events, action, *expression in map(items_of, items_of(definitions)):
        if is_among(event_number(error), integer_list(events)):
            return (action, expression[0]) if expression else None
    return None


def _is_function(frame: FrameType) -> bool:
    name, variables = frame.f_code.co_name, frame.f_code.co_varnames
    return (
        "apl" in frame.f_globals
        and name != "__run"
        and (name != "<lambda>" or "omega" in variables)
    )


def trapped(definitions: Value, *, is_local: bool = True) -> tuple[type[BaseException], ...]:
    """For an `except` clause: matches the events that these ``⎕TRAP`` definitions handle here.

    >>> try:
    ...     raise DomainError()
    ... except trapped(traps := trap_definitions([11, "C", "→0"])):
    ...     trap_expression(traps)
    '→0'
    """
    error = sys.exception()
    found = matching(definitions, error)
    if error is None or found is None or (found[0] == "C" and not is_local):
        return ()
    import traceback

    _, *below = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    # ⎕SIGNAL ends its own function before the event happens.
    if found[0] == "E" and sum(map(_is_function, below)) > getattr(error, "is_signalled", False):
        raise NonceError("a ⎕TRAP with action E cannot act inside a called function") from error
    return (type(error),)


def trap_expression(definitions: Value) -> str:
    """In the handler that `trapped` chose: the expression that is to be run.

    >>> trap_expression(NO_TRAPS)
    ''
    """
    return (matching(definitions, sys.exception()) or ("", ""))[1]

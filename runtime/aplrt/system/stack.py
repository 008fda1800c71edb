"""The state indicator: which functions are running, on which lines, and from where."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from types import FrameType

from ..references import Namespace
from ..scoping import Scope
from ..state import state
from ..values import Value, from_items, normal, text, vector


@dataclass(slots=True)
class Call:
    """A function that can be running when the stack is read keeps one in its local `_apl_call`.

    >>> Call("report", Scope({})).line
    0
    """

    name: str
    scope: Scope
    line: int = 0


def _calls() -> Iterator[Call]:
    frame: FrameType | None
    for frame in sys._getframe(), *reversed(state.waiting_frames):
        while frame is not None:
            if "_apl_call" in frame.f_code.co_varnames and "_apl_call" in frame.f_locals:
                yield frame.f_locals["_apl_call"]
            frame = frame.f_back


def _texts(texts: Iterator[str]) -> Value:
    return normal(from_items(list(map(text, texts)), fill=""))


def _callers() -> list[Namespace]:
    scopes = [call.scope for call in _calls()]
    return [scope.namespace() for scope in scopes[1:]] + [scope.find("#") for scope in scopes[-1:]]


def state_indicator() -> Value:
    """``⎕SI``: the names of the running functions, the innermost first.

    >>> def report():
    ...     _apl_call = Call("report", Scope({}))
    ...     return state_indicator()
    >>> report().tolist()
    ['report']
    """
    return _texts(call.name for call in _calls())


def extended_state_indicator() -> Value:
    """``⎕XSI``: as `state_indicator`, with each function's namespace.

    >>> extended_state_indicator().tolist()
    []
    """
    return _texts(f"{call.scope.namespace().__full_name__()}.{call.name}" for call in _calls())


def line_counter() -> Value:
    """``⎕LC``: the line that each running function is on.

    >>> line_counter().tolist()
    []
    """
    return vector(*(call.line for call in _calls()))


def calling_spaces() -> Value:
    """``⎕RSI``: the namespace that each running function was called from.

    >>> calling_spaces().tolist()
    []
    """
    return vector(*_callers())


def calling_space_names() -> Value:
    """``⎕NSI``: the names of the `calling_spaces`.

    >>> calling_space_names().tolist()
    []
    """
    return _texts(map(repr, _callers()))

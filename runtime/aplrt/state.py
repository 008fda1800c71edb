"""What the runtime remembers between calls, for each thread."""

from __future__ import annotations

import _thread
import time
from types import FrameType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import APLError


class _ThreadState(_thread._local):
    latest_error: APLError | None = None  # what ⎕EN reports
    untrapped_error: APLError | None = None  # what ⎕DMX reports outside a handler
    shy = False  # whether the result being returned is not to be displayed
    is_quiet = False  # a module is being imported, so nothing is displayed
    is_boxed = False  # nested arrays are displayed in boxes
    shadows: Any = None  # restores what ⎕SHADOW hides, when the running function ends
    waiting_frames: tuple[FrameType, ...] = ()  # those that moved their work to a deeper stack
    is_sharing = False  # this thread has a share of an operation, and starts no others
    depth = 0  # calls of recursive functions under way
    open_line: tuple[object, str] = (None, "")  # a stream, and what ⍞ left on its last line


state = _ThreadState()
STARTED = time.monotonic()

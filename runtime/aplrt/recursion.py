"""Recursion as deep as APL allows, within CPython's limits."""

from __future__ import annotations

import _thread
import contextlib
import contextvars
import functools
import sys
from collections.abc import Iterator
from types import FunctionType, MethodType
from typing import TYPE_CHECKING, Any, NamedTuple

from .calling import Function, as_dyadic, as_monadic
from .errors import WorkspaceFull
from .specialising import Runner
from .state import state
from .values import Value

if TYPE_CHECKING:
    import threading

MAX_DEPTH = 200_000

# The caller's stack serves up to a modest depth; past that, work moves to a large one.
_RAISE_LIMIT_AT, _CHANGE_STACK_AT = 24, 256
_FRAMES_ON_CALLERS_STACK = 6000
_STACK_SIZES = (2**30, 2**28 - 2**20, 2**26)
_STACK_BYTES_PER_FRAME = 640

_lock = _thread.allocate_lock()
_limits_wanted: list[int] = []
_hosts_limit = 0


@contextlib.contextmanager
def _recursion_limit(extra_frames: int) -> Iterator[None]:
    """Raise the process's limit for as long as any thread needs it raised."""
    global _hosts_limit
    with _lock:
        if not _limits_wanted:
            _hosts_limit = sys.getrecursionlimit()
        _limits_wanted.append(extra_frames)
        sys.setrecursionlimit(_hosts_limit + max(_limits_wanted))
    try:
        yield
    finally:
        with _lock:
            _limits_wanted.remove(extra_frames)
            sys.setrecursionlimit(_hosts_limit + max(_limits_wanted, default=0))


def _start(thread_for: Function) -> threading.Thread:
    """Start a thread with the largest stack that the system grants."""
    import threading

    for size in _STACK_SIZES:
        with _lock, contextlib.suppress(ValueError, RuntimeError):
            usual = threading.stack_size(size)
            try:
                thread = thread_for(size)
                thread.start()
                return thread
            finally:
                threading.stack_size(usual)
    raise WorkspaceFull("no room for a deeper stack")


def _interrupt(thread: threading.Thread) -> None:
    import ctypes

    exception = ctypes.py_object(KeyboardInterrupt)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), exception)


def on_deep_stack(function: Function, *arguments: Any) -> Any:
    """Call a function in a thread with a very large stack, and wait for it."""
    import threading

    remembered, context = dict(vars(state)), contextvars.copy_context()
    outcome: dict[str, Any] = {}
    finished, waiting, caller = threading.Event(), state.waiting_frames, sys._getframe(1)

    def work(stack_size: int) -> None:
        vars(state).update(remembered, waiting_frames=(*waiting, caller))
        try:
            with _recursion_limit(stack_size // _STACK_BYTES_PER_FRAME):
                outcome["result"] = context.run(function, *arguments)
        except (RecursionError, WorkspaceFull) as error:
            # Its traceback would run to hundreds of thousands of lines.
            outcome["error"] = WorkspaceFull(getattr(error, "message", "the recursion is too deep"))
        except BaseException as error:
            outcome["error"] = error
        finally:
            remembered.update(vars(state))
            finished.set()

    thread = _start(lambda size: threading.Thread(target=work, args=(size,), daemon=True))
    try:
        finished.wait()
    except BaseException:
        _interrupt(thread)
        raise
    vars(state).update(remembered, waiting_frames=waiting)
    if "error" in outcome:
        raise outcome.pop("error")
    return outcome["result"]


class TailCall(NamedTuple):
    function: Function
    arguments: tuple[Value, ...]


def tail_call(function: Function, *arguments: Value) -> TailCall:
    """Return this from a `recursive` function to make the call after its own frame is gone.

    >>> count_down = recursive(lambda n: tail_call(count_down, n - 1) if n else "done")
    >>> count_down(10**5)
    'done'
    """
    plain = getattr(function, "uncounted", None) if type(function) is FunctionType else None
    if type(plain) is FunctionType and plain.__code__.co_argcount == len(arguments):
        return tuple.__new__(TailCall, (function, arguments))
    return TailCall((as_monadic if len(arguments) == 1 else as_dyadic)(function), arguments)


def uncounted(function: Function) -> Function:
    if type(function) is MethodType:
        return MethodType(uncounted(function.__func__), function.__self__)
    return getattr(function, "uncounted", function)


def run_counted(function: Function, arguments: tuple[Value, ...]) -> Value:
    """Make one call of a recursive function, and any tail calls that it leads to."""
    depth = state.depth
    state.depth = depth + 1
    try:
        if depth >= _RAISE_LIMIT_AT:
            if depth == _RAISE_LIMIT_AT:
                with _recursion_limit(_FRAMES_ON_CALLERS_STACK):
                    return run_counted(function, arguments)
            if depth == _CHANGE_STACK_AT:
                return on_deep_stack(run_counted, function, arguments)
            if depth > MAX_DEPTH:
                raise WorkspaceFull("the recursion is too deep")
        result = function(*arguments)
        while type(result) is TailCall:
            function, arguments = result
            result = uncounted(function)(*arguments)
        return result
    finally:
        state.depth = depth


def recursive(function: Function) -> Function:
    """Let a function recurse 200,000 deep. Deeper than that is WS FULL.

    >>> total = recursive(lambda n: n + total(n - 1) if n else 0)
    >>> total(5000)
    12502500
    """

    runner = Runner(function, run_counted, on_deep_stack)

    @functools.wraps(function)
    def counted(*arguments: Value, **axis: Value) -> Value:
        if axis:
            return run_counted(functools.partial(function, **axis), arguments)
        return run_counted(runner.plain, arguments) if runner.is_off else runner.run(arguments)

    counted.uncounted = function  # type: ignore[attr-defined]
    return counted

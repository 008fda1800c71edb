"""Threads that wait briefly for more work, since starting one costs a pass over an array.

Those that wait are dismissed before a fork, so the child inherits no thread and no lock.
"""

from __future__ import annotations

import _thread
import atexit
import contextlib
import os
from collections.abc import Callable

_LINGER = 0.05  # seconds
Job = Callable[[], object]


def _held_lock() -> _thread.LockType:
    (lock := _thread.allocate_lock()).acquire()
    return lock


class _Helper:
    def __init__(self) -> None:
        self._called, self._job = _held_lock(), list[tuple[Job | None, _thread.LockType]]()
        _thread.start_new_thread(self._serve, ())

    def give(self, job: Job | None) -> _thread.LockType:
        """`None` dismisses it."""
        self._job.append((job, finished := _held_lock()))
        self._called.release()
        return finished

    def _is_called(self) -> bool:
        while not self._called.acquire(timeout=_LINGER):
            with contextlib.suppress(ValueError):  # it has just been taken, so work is coming
                _waiting.remove(self)
                return False
        return True

    def _serve(self) -> None:
        while self._is_called():
            job, finished = self._job.pop()
            try:
                if job is None:
                    return
                job()
                del job  # which holds arrays, and so would have them copied to be changed
                _waiting.append(self)
            finally:
                finished.release()


_waiting: list[_Helper] = []


def started(job: Job) -> _thread.LockType | None:
    """A lock that is released when the job is done; `None` if there is no thread for it."""
    with contextlib.suppress(IndexError):
        return _waiting.pop().give(job)
    try:
        return _Helper().give(job)
    except RuntimeError:  # the system has no more, or Python is shutting down
        return None


def _dismiss_all() -> None:
    with contextlib.suppress(IndexError):
        while True:
            _waiting.pop().give(None).acquire()


atexit.register(_dismiss_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_dismiss_all, after_in_child=_waiting.clear)

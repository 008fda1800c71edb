"""Work on large arrays, shared among threads."""

from __future__ import annotations

import contextvars
import functools
import os
from collections.abc import Callable
from typing import TypeVar

from .errors import DomainError
from .state import state

_MOST_BY_DEFAULT = 8  # the interpreter's lock is taken between blocks, which limits the gain
_chosen: int | None = None
T = TypeVar("T")


def set_threads(count: int | None) -> None:
    """Use this many threads on large arrays. `None` restores the default.

    That is ``APLRT_THREADS``, or else the number of processors, up to 8.

    >>> set_threads(None)
    """
    global _chosen
    if count is not None and (type(count) is not int or count < 1):
        raise DomainError(f"the number of threads must be 1 or more, not {count!r}")
    _chosen = count


def thread_count() -> int:
    if _chosen is not None:
        return _chosen
    if given := os.environ.get("APLRT_THREADS"):
        if not (given.isdecimal() and int(given)):
            raise DomainError(f"APLRT_THREADS must be 1 or more, not {given!r}")
        return int(given)
    has_affinity = hasattr(os, "sched_getaffinity")
    return min(
        _MOST_BY_DEFAULT, len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    )


def in_blocks(
    work: Callable[[slice], object], length: int, step: int, start: int = 0, share: int = 2
) -> None:
    """Call `work` for each block of a range, in any order. The first error stops the rest.

    A thread is used only if there are `share` blocks for it.
    """
    starts = range(start, length, step)
    pending, errors = iter(starts), list[BaseException]()

    def drain() -> None:
        was_sharing, state.is_sharing = state.is_sharing, True
        try:
            for at in pending:
                if errors:
                    break
                work(slice(at, min(at + step, length)))
        except BaseException as error:
            errors.append(error)
        finally:
            state.is_sharing = was_sharing

    helpers = []
    for _ in range(0 if state.is_sharing else min(thread_count(), len(starts) // share) - 1):
        from .helper_threads import started  # so that work on one thread leaves `fork` alone

        helpers.append(started(functools.partial(contextvars.copy_context().run, drain)))
    drain()
    for finished in filter(None, helpers):
        finished.acquire()
    if errors:
        raise errors[0]


def of_each_block(work: Callable[[slice], T], length: int, step: int, share: int = 2) -> list[T]:
    """In order, so that what is made of them does not depend on the threads."""
    found = dict[int, T]()
    in_blocks(lambda rows: found.setdefault(rows.start, work(rows)), length, step, share=share)
    return [found[start] for start in sorted(found)]

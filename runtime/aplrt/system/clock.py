"""The time of day, time used, and waiting."""

from __future__ import annotations

import datetime
import os
import time

from ..arguments import non_negative, reals, single
from ..calling import shy
from ..errors import DomainError
from ..state import STARTED
from ..values import Value, to_array, vector


def stamp_of(moment: datetime.datetime) -> Value:
    return vector(*moment.timetuple()[:6], moment.microsecond // 1000)


def user_number() -> int:
    return os.geteuid() if hasattr(os, "geteuid") else 0


def timestamp() -> Value:
    """``⎕TS``: the local year, month, day, hour, minute, second and millisecond.

    >>> timestamp().shape
    (7,)
    """
    return stamp_of(datetime.datetime.now())


def account_information() -> Value:
    """``⎕AI``: the user's number, then processor, elapsed and keying time in milliseconds.

    >>> account_information().shape
    (4,)
    """
    times = time.process_time(), time.monotonic() - STARTED
    return vector(user_number(), *(int(1000 * seconds) for seconds in times), 0)


def delay(y: Value) -> Value:
    """``⎕DL Y``: wait for Y seconds. Gives the time that passed.

    >>> delay(0.01) >= 0.01
    True
    """
    start = time.monotonic()
    try:
        time.sleep(non_negative(reals(single(to_array(y)))).item())
    except (OverflowError, ValueError):
        raise DomainError("the delay is out of range") from None
    return shy(time.monotonic() - start)

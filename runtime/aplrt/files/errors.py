"""The operating system's errors as APL's."""

from __future__ import annotations

import errno
import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from ..errors import APLError, numbered_error, within_limits
from ..values import text, vector

P = ParamSpec("P")
T = TypeVar("T")

TIE, ACCESS, INDEX, FULL, NAME, DAMAGED, TIED, NO_SPACE = 18, 19, 20, 21, 22, 23, 24, 34
_EVENTS = {
    errno.ENOENT: NAME,
    errno.EEXIST: NAME,
    errno.ENOTDIR: NAME,
    errno.ENAMETOOLONG: NAME,
    errno.ENOSPC: NO_SPACE,
}


def _from_system(error: OSError) -> APLError:
    cause = error.strerror or str(error)
    message = f"{error.filename}: {cause}" if error.filename is not None else cause
    result = numbered_error(_EVENTS.get(error.errno or 0, ACCESS), message)
    result.details = {"OSError": vector(1, error.errno or 0, text(cause))}
    return result


def uses_files(function: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(function)
    def guarded(*arguments: P.args, **options: P.kwargs) -> T:
        try:
            return function(*arguments, **options)
        except OSError as error:
            raise _from_system(error) from None
        except OverflowError:
            raise numbered_error(11, "a size or position is too large") from None

    return within_limits(guarded)

"""Has the C library keep freed blocks, since fresh pages cost more than the work done in them."""

from __future__ import annotations

import contextlib
import ctypes
import os

_LARGEST_KEPT = 31 * 2**20  # just under glibc's own limit


def keep_freed_blocks() -> None:
    """glibc keeps what is no larger than something it has seen freed. No page is touched here.

    That is what freeing any such array does, and it yields to the host's own `mallopt`.
    """
    with contextlib.suppress(AttributeError, ValueError, OSError):
        if os.confstr("CS_GNU_LIBC_VERSION"):
            library = ctypes.CDLL(None)
            library.malloc.restype = ctypes.c_void_p
            library.free(ctypes.c_void_p(library.malloc(ctypes.c_size_t(_LARGEST_KEPT))))

"""Where in the APL an error happened, by the table of lines that ends a generated module."""

from __future__ import annotations

import bisect
import os
import re
from collections.abc import Iterable
from types import FrameType, TracebackType

from .lazy_patterns import lazily_compiled
from .naming import apl_name

TABLE = "# apl2py lines: "
SEAL = lazily_compiled(r"\n# apl2py checksum: ([0-9a-f]+)\n\Z")
_ENTRY = r'("(?:[^"\\]|\\.)*")|(\d+):(\d+)'


def checksum(text: str) -> str:
    import hashlib

    return hashlib.sha256(text.rstrip("\n").encode("utf-8", "surrogatepass")).hexdigest()[:16]


def table(entries: Iterable[tuple[int, str, int]]) -> str:
    """From Python lines, each with an APL file and line: ``"stats.apl" 6:1 7:3``."""
    import json

    words, latest = [], None
    for python_line, file, line in entries:
        words += [json.dumps(file)] * (file != latest) + [f"{python_line}:{line}"]
        latest = file
    return TABLE + " ".join(words)


def _apl_place(text: str, python_line: int) -> str:
    """Empty if the module has been edited, as its lines may have moved."""
    import json

    seal = SEAL.search(text)
    if seal is None or seal[1] != checksum(text[: seal.start()]):
        return ""
    starts, places, file = [], [], ""
    for quoted, start, line in re.findall(_ENTRY, text[: seal.start()].rpartition(TABLE)[2]):
        if quoted:
            file = json.loads(quoted)
        else:
            starts.append(int(start))
            places.append(f"{file}:{line}" if line != "0" else "")
    at = bisect.bisect_right(starts, python_line)
    return places[at - 1] if at else ""


def _function(frame: FrameType) -> str:
    """The function that the workspace defines, rather than one inside it."""
    parts = frame.f_code.co_qualname.partition(".<locals>")[0].split(".")
    names = [apl_name(part.removeprefix("__")) for part in parts]
    return ".".join(filter(None, names)) if all(names) else ""


def whereabouts(traceback: TracebackType | None) -> str:
    """The innermost place in a translated module, as ``in mean, stats.apl:3 (stats.py:8)``."""
    import linecache

    frames = []
    while traceback is not None:
        frames.append((traceback.tb_frame, traceback.tb_lineno))
        traceback = traceback.tb_next
    for frame, line in reversed(frames):
        if "apl" not in frame.f_globals:
            continue
        path = frame.f_code.co_filename
        if "\n" + TABLE in (text := "".join(linecache.getlines(path, frame.f_globals))):
            python, place = f"{os.path.basename(path)}:{line}", _apl_place(text, line)
            where, function = f"{place} ({python})" if place else python, _function(frame)
            return f"in {function}, {where}" if function else f"at {where}"
    return ""

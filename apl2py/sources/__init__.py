"""Source text, from files or as given."""

from __future__ import annotations

import bisect
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from aplrt.errors import LimitError, NonceError, numbered_error

from .decoding import decoded
from .tidying import tidied

FILE_NAME_ERROR = 22
MAX_SIZE = 10_000_000
_MAX_BYTES = 4 * MAX_SIZE
_WORKSPACE_MARK = b"\xaa\x03"
_HOW_TO_EXPORT = """{name} is a binary workspace, which only Dyalog can read. Export it there:
    )XLOAD {workspace}
    ]LINK.Export # {folder} -arrays -sysvars
Then convert the folder:
    apl2py convert {folder} -o OUT"""


@dataclass
class Source:
    """A text, or all the texts of a workspace end to end, so that a line number is unique."""

    text: str  # with "\n" between lines
    name: str
    _included: list[tuple[int, Source]] = field(default_factory=list)  # each with its first line
    dialect: str = "dyalog"

    def include(self, other: Source) -> int:
        """Give another source line numbers here, and return the first."""
        start, last = self._included[-1] if self._included else (0, None)
        first = start + 1 + (last.text.count("\n") if last else 0)
        self._included.append((first, other))
        return first

    def store(self, text: str) -> int:
        """Keep text that tokens point into, and return its offset."""
        self.text += "\n" + text
        return len(self.text) - len(text)

    def place(self, line: int) -> tuple[Source, int]:
        """The source that a line is from, and its number there."""
        at = bisect.bisect_right(self._included, line, key=lambda pair: pair[0])
        first, source = self._included[at - 1] if at else (1, self)
        return source, line - first + 1


def from_text(text: str, name: str = "<source>", dialect: str = "dyalog") -> Source:
    if len(text) > MAX_SIZE:
        raise LimitError(f"{name} is larger than {MAX_SIZE:,} characters")
    return Source(tidied(text), name, dialect=dialect)


def from_bytes(
    data: bytes, name: str, dialect: str = "dyalog", encoding: str | None = None
) -> Source:
    if data.startswith(_WORKSPACE_MARK) or name.lower().endswith(".dws"):
        paths = {
            "workspace": Path(name).absolute(),
            "folder": Path(name).absolute().with_suffix(""),
        }
        quoted = {key: f'"{path}"' if " " in str(path) else path for key, path in paths.items()}
        raise NonceError(_HOW_TO_EXPORT.format(name=name, **quoted))
    if re.match(rb"<\?xml[^>]*>\s*<!DOCTYPE Workspace", data):
        raise NonceError(f"{name} is a workspace that GNU APL saved; export it with )OUT or )DUMP")
    if len(data) > _MAX_BYTES:
        raise LimitError(f"{name} is larger than {MAX_SIZE:,} characters")
    if dialect == "apl2":
        from .transfer import is_transfer_file, source_in

        if name.lower().endswith(".atf") or is_transfer_file(data):
            return Source(source_in(data, name, encoding), name)
    return from_text(decoded(data, name, dialect, encoding), name)


def bytes_in(stream: BinaryIO) -> bytes:
    """No more than shows a source to be too large."""
    return stream.read(_MAX_BYTES + 1)


def from_file(path: Path, dialect: str = "dyalog", encoding: str | None = None) -> Source:
    try:
        with path.open("rb") as file:
            return from_bytes(bytes_in(file), str(path), dialect, encoding)
    except OSError as error:
        raise numbered_error(FILE_NAME_ERROR, f"{path}: {error.strerror}") from None

"""Source text, from files or as given."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from aplrt.errors import numbered_error

_FILE_NAME_ERROR, _TRANSLATION_ERROR = 22, 92


@dataclass(frozen=True)
class Source:
    text: str  # with "\n" between lines
    name: str


def from_text(text: str, name: str = "<source>") -> Source:
    return Source(re.sub("\r\n?|\x85", "\n", text.removeprefix("\ufeff")), name)


def from_bytes(data: bytes, name: str) -> Source:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "UTF-16" if is_utf16 else "UTF-8"
    try:
        return from_text(data.decode(encoding), name)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = f"{name}:{line}: the file is not {encoding} text; save it as UTF-8"
        raise numbered_error(_TRANSLATION_ERROR, message) from None


def from_file(path: Path) -> Source:
    try:
        return from_bytes(path.read_bytes(), str(path))
    except OSError as error:
        raise numbered_error(_FILE_NAME_ERROR, f"{path}: {error.strerror}") from None

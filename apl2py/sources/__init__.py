"""Source text, from files or as given."""

from __future__ import annotations

import bisect
import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path

from aplrt.errors import NonceError, numbered_error

FILE_NAME_ERROR, _TRANSLATION_ERROR = 22, 92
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


def from_text(text: str, name: str = "<source>") -> Source:
    return Source(re.sub("\r\n?|\x85", "\n", text.removeprefix("\ufeff")), name)


def _is_aplus_encoding(data: bytes) -> bool:
    """A few of A+'s bytes, such as those of ``÷¯``, are also valid UTF-8."""
    from aplrt.aplus.encoding import GLYPHS

    try:
        text = data.decode()
    except UnicodeDecodeError:
        return True
    code = re.sub(r"""'[^']*'|"[^"]*"|//.*|[\u0370-\u03ff\u2000-\u2fff\ufeff\s]""", "", text)
    return not (code.isascii() or GLYPHS.intersection(text))


def from_bytes(data: bytes, name: str, dialect: str = "dyalog") -> Source:
    if data.startswith(_WORKSPACE_MARK) or name.lower().endswith(".dws"):
        paths = {
            "workspace": Path(name).absolute(),
            "folder": Path(name).absolute().with_suffix(""),
        }
        quoted = {key: f'"{path}"' if " " in str(path) else path for key, path in paths.items()}
        raise NonceError(_HOW_TO_EXPORT.format(name=name, **quoted))
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if dialect == "aplus" and not is_utf16 and _is_aplus_encoding(data):
        from aplrt.aplus.encoding import decoded

        return from_text(decoded(data), name)
    encoding = "UTF-16" if is_utf16 else "UTF-8"
    try:
        return from_text(data.decode(encoding), name)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = f"{name}:{line}: the file is not {encoding} text; save it as UTF-8"
        raise numbered_error(_TRANSLATION_ERROR, message) from None


def from_file(path: Path, dialect: str = "dyalog") -> Source:
    try:
        return from_bytes(path.read_bytes(), str(path), dialect)
    except OSError as error:
        raise numbered_error(FILE_NAME_ERROR, f"{path}: {error.strerror}") from None

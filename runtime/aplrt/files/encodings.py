"""Text to bytes and back, by Dyalog's names for encodings."""

from __future__ import annotations

import codecs
import re

from ..arguments import integer_list, text_argument
from ..errors import DomainError, numbered_error
from ..values import Value, normalize, to_array

_TRANSLATION_ERROR = 92
_MARK = "\ufeff"
# In the order that their byte-order marks must be tried.
_UNICODE = ("UTF-32LE", "UTF-32BE", "UTF-8", "UTF-16LE", "UTF-16BE")
_UNMAPPED = "\ufffe"
_WINDOWS = "".join(bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(256))
_TABLES = {"ASCII": _WINDOWS[:128], "WINDOWS-1252": _WINDOWS, "ANSI": _WINDOWS}

LINE_END = re.compile("\r\n|[\n\r\x85\v\f\u2028\u2029]")
NEWLINES = ((10,), (13,), (13, 10), (133,))


def _table(encoding: Value) -> str | None:
    """The character for each byte, unless the encoding is a Unicode one."""
    if to_array(encoding).dtype.kind == "U":
        return _TABLES.get(text_argument(encoding).upper())
    points = integer_list(encoding)
    mapped = [point for point in points if point != -1]
    is_valid = len(points) == 256 and all(0 <= point <= 0x10FFFF for point in mapped)
    if not is_valid or len(set(mapped)) < len(mapped):
        raise DomainError("an encoding is a name, or 256 distinct code points")
    return "".join(_UNMAPPED if point == -1 else chr(point) for point in points)


def _unicode(encoding: Value) -> tuple[str, bool]:
    """The codec, and whether a byte-order mark is to be written."""
    given = text_argument(encoding)
    found = re.fullmatch(
        "(UTF-8)(-(?:NO)?BOM)?|(UTF-16|UTF-32)([LB]E)?(-(?:NO)?BOM)?", given.upper()
    )
    if found is None:
        raise DomainError(f"{given} is not an encoding")
    if found[1]:
        return found[1], found[2] == "-BOM"
    return found[3] + (found[4] or "LE"), found[5] != "-NOBOM"


def _likely(data: bytes) -> str:
    """Text in UTF-16 or UTF-32 shows by where its zero bytes fall."""
    head = data[:4096]
    for name, size, low in (
        ("UTF-32LE", 4, 0),
        ("UTF-32BE", 4, 3),
        ("UTF-16LE", 2, 0),
        ("UTF-16BE", 2, 1),
    ):
        high = head[abs(low - size // 2) :: size]
        if len(data) % size == 0 and 2 * high.count(0) > len(high) > 2 * head[low::size].count(0):
            return name
    try:
        data.decode("UTF-8")
    except UnicodeDecodeError:
        return "Windows-1252"
    return "UTF-8"


def decode(data: bytes, encoding: Value = None) -> tuple[str, Value]:
    """The text, and the encoding that was used. A byte-order mark overrules the one given."""
    marked = next((name for name in _UNICODE if data.startswith(_MARK.encode(name))), None)
    if encoding is None or to_array(encoding).size == 0:
        encoding = marked or _likely(data)
    table = None if marked else _table(encoding)
    try:
        if table is not None:
            return codecs.charmap_decode(data, "strict", table)[0], normalize(encoding)
        codec = marked or _unicode(encoding)[0]
        return data.decode(codec)[bool(marked) :], codec + ("-BOM" if marked else "-NOBOM")
    except UnicodeDecodeError as error:
        message = f"byte {error.start} is not valid in the encoding"
        raise numbered_error(_TRANSLATION_ERROR, message) from None


def encode(content: str, encoding: Value = None, at_start: bool = True) -> bytes:
    encoding = "UTF-8" if encoding is None or to_array(encoding).size == 0 else encoding
    try:
        if (table := _table(encoding)) is not None:
            mapping = {ord(each): byte for byte, each in enumerate(table) if each != _UNMAPPED}
            return codecs.charmap_encode(content, "strict", mapping)[0]
        codec, is_marked = _unicode(encoding)
        return (_MARK * (is_marked and at_start) + content).encode(codec)
    except UnicodeEncodeError as error:
        message = f"the encoding has no U+{ord(error.object[error.start]):04X}"
        raise numbered_error(_TRANSLATION_ERROR, message) from None


def lines_of(content: str) -> list[str]:
    lines = LINE_END.split(content)
    return lines if lines[-1] else lines[:-1]

"""A file's bytes as text."""

from __future__ import annotations

import codecs
import re

from aplrt.errors import NonceError, numbered_error

_TRANSLATION_ERROR = 92
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_NOT_CODE = re.compile(r"""'[^']*'|"[^"]*"|//.*|[\u0370-\u03ff\u2000-\u2fff\ufeff\s]""")


def _has_utf8_glyphs(data: bytes) -> bool:
    return re.search(rb"\xe2[\x86-\x8e][\x80-\xbf]", data) is not None


def _unicode_form(data: bytes) -> str:
    """UTF-16 with no mark shows in its blanks, digits and line ends, half of whose bytes are 0."""
    if marked := next((form for mark, form in _MARKS.items() if data.startswith(mark)), None):
        return marked
    even, odd = data[::2].count(0), data[1::2].count(0)
    if (
        len(data) % 2
        or _has_utf8_glyphs(data)
        or max(even, odd) <= max(4 * min(even, odd), len(data) // 16)
    ):
        return "UTF-8"
    return "UTF-16BE" if even > odd else "UTF-16LE"


def _is_aplus_encoding(data: bytes) -> bool:
    """A few of A+'s bytes, such as those of ``÷¯``, are also valid UTF-8."""
    from aplrt.aplus.encoding import GLYPHS

    try:
        text = data.decode()
    except UnicodeDecodeError:
        return True
    return not (_NOT_CODE.sub("", text).isascii() or GLYPHS.intersection(text))


def _advice(data: bytes) -> str:
    from .transfer import is_transfer_file

    if is_transfer_file(data):
        return "it looks like a transfer file, so try --dialect apl2"
    if re.search(rb"[\w\])]\xfb[\w('\"`\xa1-\xff]|^\$(cx|load|mode) ", data, re.MULTILINE):
        return "it looks like A+, so try --dialect aplus"
    if b"\0\0\0\0" in data:
        return "if it is a saved APL2 workspace, export it with )OUT"
    return "name its encoding with --encoding"


def decoded(data: bytes, name: str, dialect: str, encoding: str | None) -> str:
    form = encoding or _unicode_form(data)
    if dialect == "aplus" and not encoding and form == "UTF-8" and _is_aplus_encoding(data):
        from aplrt.aplus.encoding import decoded

        return decoded(data)
    try:
        return data.decode(form)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"{name}:{line}: the file is not {form} text; {_advice(data)}"
        raise numbered_error(_TRANSLATION_ERROR, message) from None
    except LookupError:
        raise NonceError(f"{form} is not a text encoding that Python knows") from None

"""What saving, mailing and pasting do to source, undone. Line numbers are kept."""

from __future__ import annotations

import re
import unicodedata

_QUOTED = re.compile(r"""('[^'\n]*'|"[^"\n]*"|⍝.*)""")
_LISTINGS = {
    r"^[ \t]*∇[^\n'⍝]*\[⎕\d*\] *∇[ \t]*$": "",  # the request for a listing
    r"^[ \t]*∇[ \t]*\n[ \t]*\[0\]": "\n∇",
    r"^[ \t]*(?:\[\d+\][ \t]*)?∇[ \t]+(?=\d+[-/.]\d+[-/.]\d)": "∇ ⍝ ",  # when it was last changed
}


def _composed(text: str) -> str:
    """Quotes hold data, so they are changed only if the whole text was plainly decomposed."""
    parts = _QUOTED.split(text)
    code = [unicodedata.normalize("NFC", part) for part in parts[::2]]
    if code != parts[::2] and unicodedata.is_normalized("NFD", text):
        return unicodedata.normalize("NFC", text)
    parts[::2] = code
    return "".join(parts)


def tidied(text: str) -> str:
    text = re.sub("\r\n?|\x85", "\n", text.removeprefix("\ufeff").rstrip("\x1a"))
    if not (text.isascii() or unicodedata.is_normalized("NFC", text)):
        text = _composed(text)
    for pattern, replacement in _LISTINGS.items() if "∇" in text else ():
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    return text

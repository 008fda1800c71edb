"""The signs that a source is in another dialect than it was read as."""

from __future__ import annotations

import functools
import re

_QUOTED = re.compile(r"'[^'\n]*'|⍝.*")
_SIGNS = {
    "aplus": (
        "A+",
        r"^ *\$(?:mode|cx|load|pp)\b|`[a-z]|^[\w. ]+\{[\w; ]*\} *:|^[\w. ]+: *\{ *$"
        r"|\b(?:if|while|case) *\([^\n]*\) *\{|\) *do\b",
    ),
    "dyalog": (
        "Dyalog APL",
        r"⍺⍺|[⌸⌺⍥⍛⍠]|(?i:⎕(?:ML|DIV|SIGNAL|TRAP|DMX|NS|NEW|THIS|FIX|NGET|NPUT)\b"
        r"|:(?:Namespace|Class|Trap)\b)|\{[^{}\n]*[⍺⍵][^{}\n]*:",
    ),
    "apl2": (
        "APL2",
        r"[⍶⍹χ]|(?i:⎕(?:EA|EC|ES|ET|AF|TF|FC|FIO|INP|ENV|ARG|SYL|PR)\b)|^#!.*\bapl\b"
        r"|^[X ][ACFN]\S+[ ←].{60}|(?:←|,) *\"|^ *\)COPY \d",
    ),
}


@functools.lru_cache(maxsize=4)
def advice(text: str, dialect: str) -> str:
    """To be added to an error's message; empty if there is no sign."""
    code = "\n".join(_QUOTED.sub("''", line[:200]) for line in text.split("\n", 5000)[:5000])
    counts = {name: len(re.findall(signs, code, re.M)) for name, (_, signs) in _SIGNS.items()}
    if dialect == "aplus" and re.search("[∇⋄⍵⍺]|⎕[A-Z]", code):
        counts["dyalog"] += 1
    likely = max(counts, key=lambda name: (counts[name], name == dialect))
    if likely == dialect:
        return ""
    return f"; this looks like {_SIGNS[likely][0]}, so try --dialect {likely}"

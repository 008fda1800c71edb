"""APL's glyphs typed as a backtick and a key, on Dyalog's US layout."""

from __future__ import annotations

import re

_ROWS = {
    "`1234567890-=": "⋄¨¯<≤=≥>≠∨∧×÷",
    "qwertyuiop[]\\": "?⍵∊⍴~↑↓⍳○*←→⊢",
    "asdfghjkl;'": "⍺⌈⌊_∇∆∘'⎕⍎⍕",
    "zxcvbnm,./": "⊂⊃∩∪⊥⊤|⍝⍀⌿",
    "~!@#$%^&*()_+": "⌺⌶⍫⍒⍋⌽⍉⊖⍟⍱⍲!⌹",
    'ETIOP{}|FJKL:"Z<>?': "⍷⍨⍸⍥⍣⍞⍬⊣⍛⍤⌸⌷≡≢⊆⍪⍙⍠",
}
KEYS = {key: glyph for pair in _ROWS.items() for key, glyph in zip(*pair, strict=True)}
_TYPED = re.compile(r"`,.*|⍝.*|'[^'\n]*'|`.")


def with_glyphs(text: str) -> str:
    """A backtick in quotes or in a comment stays a backtick.

    >>> with_glyphs("+/`i3 `` 'a`i'")
    "+/⍳3 ⋄ 'a`i'"
    """

    def replaced(found: re.Match[str]) -> str:
        is_key = found[0][0] == "`" and found[0][1] in KEYS
        return KEYS[found[0][1]] + found[0][2:] if is_key else found[0]

    return _TYPED.sub(replaced, text)


def chart() -> str:
    return "\n".join(
        "  ".join(f"`{key} {glyph}" for key, glyph in list(KEYS.items())[at : at + 13])
        for at in range(0, len(KEYS), 13)
    )

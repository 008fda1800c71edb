"""A+'s single-byte encoding. A byte that is not one of its glyphs is read as Latin-1."""

from __future__ import annotations

import numpy as np

from ..values import CHARACTER, Array, code_points

_GLYPHS = "←¨¯∨×⌈⌊÷≠≤≥⍟⍉⍳⍴⌽↑↓⍋⍒≡⊥⊤∊⊂⊃⌹○∘⌶⍕⍎⊣⊢∪⍤⍝→"
_BYTES = bytes.fromhex(
    "fb a1 a2 a9 ab d3 c4 df a8 a4 a6 f0 f4 c9 d2 f7 d9 d5 e8"
    "e7 bd c2 ce c5 da d8 ad cf ca e0 ee e2 dd db d6 ae e3 fd"
)
GLYPHS = frozenset(_GLYPHS)
# Latin-1's own ¯ and × would be taken for the glyphs, so they get two characters that are spare.
_SPECIAL = dict(zip(_BYTES, _GLYPHS, strict=True)) | {0xAF: "©", 0xD7: "«"}
CHARACTERS = "".join(_SPECIAL.get(code, chr(code)) for code in range(256))
_POINTS = np.array(list(map(ord, CHARACTERS)), np.uint32)
_CODES = np.arange(_POINTS.max() + 1)
_CODES[_POINTS] = np.arange(256)


def decoded(data: bytes) -> str:
    return data.decode("latin-1").translate(_SPECIAL)


def codes_of(text: Array) -> Array:
    """A character that A+ lacks keeps its code point."""
    points = code_points(text).astype(np.int64)
    return np.where(points < len(_CODES), _CODES[np.minimum(points, len(_CODES) - 1)], points)


def characters_for(codes: Array) -> Array:
    return np.asarray(_POINTS[codes % 256]).view(CHARACTER)

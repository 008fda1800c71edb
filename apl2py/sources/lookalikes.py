"""Characters that fonts, editors and other APLs put in place of a glyph."""

from __future__ import annotations

_EVERYWHERE = {"∈": "∊", "ε": "∊", "∣": "|", "⋆": "*", "∗": "*", "−": "-", "–": "-", "∼": "~"}
_EVERYWHERE |= {"ι": "⍳", "ρ": "⍴", "‾": "¯", "∖": "\\", "⩽": "≤", "⩾": "≥", "◦": "∘", "⟘": "⊥"}
_EVERYWHERE |= {"ϵ": "∊", "⋸": "⍷", "⟵": "←", "⟶": "→", "⋂": "∩", "⋃": "∪", "ϱ": "⍴"}
_EVERYWHERE |= dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\ufeff\f\v", " ")
_APL = {"^": "∧", "◊": "⋄", "♦": "⋄", "α": "⍺", "ω": "⍵", "Δ": "∆", "▯": "⎕"}
_TABLES = {"aplus": str.maketrans(_EVERYWHERE | {"∧": "^"})}
_DEFAULT = str.maketrans(_EVERYWHERE | _APL)


def plain_glyphs(text: str, dialect: str = "dyalog") -> str:
    """Character for character, so that strings and comments can be taken from the original."""
    return text.translate(_TABLES.get(dialect, _DEFAULT))

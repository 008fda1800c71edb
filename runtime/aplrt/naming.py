"""APL names as Python names, and back. The mapping needs no context and never collides."""

from __future__ import annotations

import functools
import keyword

from .lazy_patterns import lazily_compiled

_LETTERS = "A-Za-z_À-ÖØ-öø-þ∆⍙Ⓐ-Ⓩ"
NAME = lazily_compiled(f"[{_LETTERS}][{_LETTERS}0-9]*")
APL2_NAME = lazily_compiled(f"[{_LETTERS}][{_LETTERS}0-9¯]*")

SPECIAL = {"⍺": "alpha", "⍵": "omega", "⍺⍺": "left_operand", "⍵⍵": "right_operand"}
_RESERVED = frozenset(
    {
        *keyword.kwlist,
        *SPECIAL.values(),
        *"globals self staticmethod super apl _apl_call".split(),
        *(f"apl_{word}" for word in "settings scope initialise runtime".split()),
    }
)
# The substitutes are Greek letters, which APL names cannot contain.
_SUBSTITUTES = {"∆": "Δ", "⍙": "δ", "¯": "ν"} | {
    chr(ord("Ⓐ") + n): f"λ{chr(65 + n)}" for n in range(26)
}
_TO_PYTHON = str.maketrans(_SUBSTITUTES)
_DUNDER_GUARD = "ι"


def _is_reserved(name: str) -> bool:
    stem = name.rstrip("_")
    is_numbered = stem[-1:].isdigit() and stem.rstrip("0123456789") in ("apl_scope", "apl_base")
    return stem in _RESERVED or is_numbered


@functools.lru_cache(4096)
def python_name(name: str) -> str:
    """The identifier for an APL name: itself, unless Python or the runtime needs that."""
    if name in SPECIAL:
        return SPECIAL[name]
    if name.startswith("__"):
        name = _DUNDER_GUARD + name
    return name + "_" if _is_reserved(name) else name.translate(_TO_PYTHON)


def apl_name(identifier: str) -> str | None:
    """The APL name that an identifier stands for, if any."""
    name = identifier.removeprefix(_DUNDER_GUARD)
    for original, substitute in _SUBSTITUTES.items():
        name = name.replace(substitute, original)
    if _is_reserved(name):
        name = name[:-1]
    return name if APL2_NAME.fullmatch(name) and python_name(name) == identifier else None


def private_identifier(identifier: str) -> str:
    """A private member as a class's own code spells it. Python hides only some such names."""
    return "__" + identifier + _DUNDER_GUARD * identifier.endswith("_")


def private_name(cls: type, identifier: str) -> str:
    """The attribute that Python makes of a private member."""
    prefix = cls.__name__.lstrip("_")
    return ("_" + prefix) * bool(prefix) + private_identifier(identifier)


def member_name(cls: type, attribute: str) -> str:
    """The APL name of a class's attribute, public or private; empty if it has none."""
    if attribute.startswith(prefix := private_name(cls, "")):
        attribute = attribute.removeprefix(prefix).removesuffix(_DUNDER_GUARD)
    return apl_name(attribute) or ""

"""Which of the runtime's functions do nothing but give a result, and so can be called afresh."""

from __future__ import annotations

import sys
from typing import Any

from .calling import Configured, Derived, Either

RUNTIME = sys.modules[__package__ or ""]
_PACKAGES = (
    *("scalar", "arrays", "operators", "idioms", "formatting", "control", "values"),
    *("apl2.arrays", "apl2.fields", "apl2.operators", "apl2.ordering"),
    *("aplus.assignment", "aplus.boxes", "aplus.conversion", "aplus.operators", "aplus.scalar"),
    *("aplus.bitwise", "aplus.search", "aplus.selection", "aplus.structure", "aplus.values"),
)
_OTHERS = frozenset(
    "formula value_of shy call either using ucs fold_case map_case signal signal_message".split()
    + "format holds is_case repetitions times".split()
)
_NOT_THESE = frozenset("roll deal postponed events source".split())


def is_pure(function: Any) -> bool:
    """An operator counts, though what it derives is only as pure as its operands."""
    if isinstance(function, Either):
        return is_pure(function.monadic) and is_pure(function.dyadic)
    if isinstance(function, Configured):
        return is_pure(function.function)
    if isinstance(function, Derived):
        is_primitive = isinstance(function.operator, str) and function.operator[:1] not in (
            "⎕",
            "⍠",
        )
        return is_primitive and all(
            not callable(each) or is_pure(each) for each in function.operands
        )
    name, module = getattr(function, "__name__", ""), getattr(function, "__module__", None) or ""
    if not module.startswith(f"{RUNTIME.__name__}.") or name in _NOT_THESE:
        return False
    if module.endswith("aplus.operators") and name == "each":  # which can call an array's function
        return False
    return name in _OTHERS or module.removeprefix(f"{RUNTIME.__name__}.").startswith(_PACKAGES)

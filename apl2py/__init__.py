"""Translate APL into readable Python that runs on NumPy."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .importer import install, uninstall

if TYPE_CHECKING:
    from .magic import load_ipython_extension
    from .session import Session
    from .translation import transpile

__all__ = ["Session", "install", "load_ipython_extension", "transpile", "uninstall"]

# These load on first use, so that importing a cached module does not load the translator.
_HOMES = {"Session": "session", "load_ipython_extension": "magic", "transpile": "translation"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)

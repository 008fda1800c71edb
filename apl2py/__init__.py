"""Translate APL into readable Python that runs on NumPy."""

from .session import Session
from .translation import transpile

__all__ = ["Session", "transpile"]

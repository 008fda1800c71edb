"""The ``apl2py`` command."""

from . import converting, running, showing  # noqa: F401  (each adds its commands)
from .common import main

__all__ = ["main"]

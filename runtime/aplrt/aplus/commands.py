"""System commands, other than ``$load``."""

from __future__ import annotations

import os

from . import names
from .display import printed, text_of
from .values import names_in, symbol
from .workspace import SETTINGS, current

_REMOVING = {"ex": names.expunge, "undef": names.undefine, "excxt": names.expunge_context}
_SHOWN = {("cx", ""): ".", ("stop", 0): "0 off", ("stop", 1): "1 on", ("stop", 2): "2 trace"}
_LISTING = ("vars", "fns", "ops", "deps", "globs", "cxs", "xfs")
COMMANDS = frozenset({*SETTINGS, *_REMOVING, *_LISTING, "def", "dep", "cd", "off"})
# These manage memory, a terminal or suspended functions, and there are none to manage.
WITHOUT_EFFECT = frozenset({"", "wa", "maplim", "reset", "si", "Tf", "Ef"})


def _setting(name: str, given: list[str]) -> None:
    now = current().settings[name]
    if not given:
        printed(f"{now:02}" if name == "pp" else _SHOWN.get((name, now), str(now)))
    elif isinstance(now, str):
        names.set_system_variable(symbol(name), symbol(given[0].strip(".")))
    elif given[0].isdecimal():  # A+ ignores anything else
        names.set_system_variable(symbol(name), int(given[0]))


def command(line: str) -> None:
    """Carry out a system command, such as ``$pp 3`` or ``$vars``."""
    word, *rest = line.removeprefix("$").split()
    if word in SETTINGS:
        _setting(word, rest)
    elif word in _REMOVING:
        for name in rest:
            _REMOVING[word](symbol(name))
    elif word == "off":
        raise SystemExit
    elif word == "cd":
        names.change_directory(symbol(rest[0] if rest else os.path.expanduser("~")))
    elif word == "def":
        printed(*(text_of(names.definition_of(symbol(name))) for name in rest))
    elif word == "dep":
        found = (each for name in rest for each in names_in(names.dependents(symbol(name))))
        printed(*(each.removeprefix(".") for each in found))
    else:
        context = rest[0].strip(".") if rest else current().settings["cx"]
        printed("".join(f" {name}" for name in names.names_of_class(context, word)))

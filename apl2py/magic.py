"""``%%apl`` and ``%apl`` for IPython and Jupyter."""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import MutableMapping
from typing import Any

from aplrt import APLError
from aplrt.naming import NAME, python_name
from aplrt.values import normalize

from .session import Session
from .translation import transpile


class Magic:
    """One APL session, which trades the names in each cell with the notebook's own."""

    def __init__(self, names: MutableMapping[str, Any]) -> None:
        self.names, self.session = names, Session()
        self._exchanged: dict[str, Any] = {}

    def __call__(self, line: str, cell: str | None = None) -> None:
        """Run APL. Arrays and functions pass by name to and from Python.

        ``%%apl --show`` prints the cell's Python instead.
        """
        source, options = (line, []) if cell is None else (cell, line.split())
        try:
            if options == ["--show"]:
                print(transpile(source), end="")
            elif options:
                print("The only option of %%apl is --show.", file=sys.stderr)
            else:
                self._run(source)
        except APLError as error:
            from IPython.core.error import UsageError  # shown without a traceback

            raise UsageError(str(error)) from error

    def _run(self, source: str) -> None:
        scope = self.session.scope
        for name in set(NAME.findall(source)):
            value = self.names.get(python_name(name))
            if value is not None and value is not self._exchanged.get(name):
                self._take(
                    name, value, is_assigned=re.search(rf"(?<!\w){name} *←", source) is not None
                )
        before = {name: scope.peek(name) for name in scope.names()}
        try:
            self.session.run(source)
        finally:
            for name in scope.names():
                if (value := scope.peek(name)) is not None and value is not before.get(name):
                    self.names[python_name(name)] = self._exchanged[name] = value

    def _take(self, name: str, value: Any, is_assigned: bool) -> None:
        if callable(value) and is_assigned:  # such as IPython's own `exit`
            return
        # A value that is no array stays Python's; the word may be only in a comment.
        with contextlib.suppress(APLError):
            self.session.scope[name] = value if callable(value) else normalize(value)
            self._exchanged[name] = value


def load_ipython_extension(shell: Any) -> None:
    """What ``%load_ext apl2py`` calls."""
    shell.register_magic_function(Magic(shell.user_ns).__call__, "line_cell", "apl")

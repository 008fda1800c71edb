"""A workspace that keeps its names from one piece of source to the next."""

from __future__ import annotations

import contextlib
from typing import Any

from aplrt import Abort, APLError, Branch, Scope
from aplrt.settings import SYSTEM_VARIABLES, settings_of
from aplrt.state import state
from aplrt.system.traps import matching

from .execution import run_line
from .sources import from_text
from .translation import check_dialect


class Session:
    """Runs APL as its interactive session would, by way of generated Python.

    >>> session = Session()
    >>> session.run("double←{2×⍵}")
    >>> session.run("double ⍳3")
    2 4 6
    """

    def __init__(self, dialect: str = "dyalog") -> None:
        check_dialect(dialect)
        self.dialect = dialect
        self.scope = Scope(dict[str, Any](__name__="__main__"))
        if dialect == "apl2":
            from aplrt import apl2
            from aplrt.apl2.settings import Settings

            every = (each.option for each in SYSTEM_VARIABLES.values())
            self.scope.module.update(apl=apl2, apl_settings=Settings(*every))
        elif dialect == "aplus":
            from aplrt.aplus.workspace import Workspace

            self.workspace = Workspace({})
        self._errors: tuple[APLError | None, APLError | None] = None, None

    def run(self, source: str) -> None:
        """Print what APL would. An error is raised; what ran before it stays in effect."""
        if self.dialect == "aplus":
            from .aplus.execution import run

            return run(from_text(source, "<session>", "aplus"), self.workspace)
        state.latest_error, state.untrapped_error = self._errors
        try:
            with contextlib.suppress(Abort, Branch):  # nothing is suspended, so both just stop
                self._run_with_traps(source)
        except APLError as error:
            state.latest_error = state.untrapped_error = error
            raise
        finally:
            self._errors = state.latest_error, state.untrapped_error
            state.open_line = None, ""

    def _run_with_traps(self, source: str) -> None:
        try:
            run_line(source, self.scope, "<session>")
        except APLError as error:
            if (trap := matching(settings_of(self.scope.namespace()).trap, error)) is None:
                raise
            run_line(trap[1], self.scope, "⎕TRAP")

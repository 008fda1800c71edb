"""An interactive session on a terminal, or on lines from a pipe."""

from __future__ import annotations

import contextlib
import sys

from aplrt import APLError

from .diagnostics import Fault, Unfinished
from .dyalog.lexer import tokenize
from .dyalog.outline import outline
from .session import Session

_PROMPT, _CONTINUATION = " " * 6, "    · "


def _is_unfinished(text: str) -> bool:
    """Whether a bracket, a definition or a control structure is still open."""
    try:
        outline(tokenize(text))
    except Fault as fault:
        return isinstance(fault, Unfinished)
    return False


def _read() -> str:
    on_terminal = sys.stdin.isatty()
    text = input(_PROMPT * on_terminal)
    with contextlib.suppress(EOFError):  # running what there is shows what it lacks
        while _is_unfinished(text):
            text += "\n" + input(_CONTINUATION * on_terminal)
    return text


def repl(dialect: str) -> None:
    session = Session(dialect)
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401  (gives `input` line editing and history)
    while True:
        try:
            if (text := _read()).strip().lower() == ")off":
                return
            session.run(text)
        except EOFError:
            return
        except APLError as error:
            print(error, file=sys.stderr)
        except KeyboardInterrupt:
            print("\nINTERRUPT", file=sys.stderr)

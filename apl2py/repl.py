"""An interactive session on a terminal, or on lines from a pipe."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from aplrt import APLError

from .console import Console
from .keyboard import KEYS, with_glyphs

_PROMPT, _CONTINUATION = " " * 6, "    · "
_HISTORY_LINES = 2000


def _read(console: Console) -> str:
    typed = str if console.is_aplus else with_glyphs  # in A+ a backtick starts a symbol
    on_terminal = sys.stdin.isatty()
    text = typed(input(_PROMPT * on_terminal))
    with contextlib.suppress(EOFError):  # running what there is shows what it lacks
        while console.is_unfinished(text):
            text += "\n" + typed(input(_CONTINUATION * on_terminal))
    return text


@contextlib.contextmanager
def _line_editing(has_keys: bool) -> Iterator[None]:
    """History that outlasts the session, and glyphs that appear as they are typed."""
    try:
        import readline
    except ImportError:
        yield
        return
    if has_keys and "libedit" not in (readline.__doc__ or ""):
        for key, glyph in KEYS.items():
            readline.parse_and_bind(f'"`\\x{ord(key):02x}": "{glyph}"')
    history = os.environ.get("APL2PY_HISTORY") or Path.home() / ".apl2py_history"
    readline.set_history_length(_HISTORY_LINES)
    with contextlib.suppress(OSError):
        readline.read_history_file(history)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            readline.write_history_file(history)


def repl(dialect: str) -> None:
    console = Console(dialect)
    with _line_editing(not console.is_aplus) if sys.stdin.isatty() else contextlib.nullcontext():
        while True:
            try:
                if (text := _read(console)).strip().lower() == ")off":
                    return
                console.enter(text)
            except EOFError:
                return
            except APLError as error:
                print(error, file=sys.stderr)
            except KeyboardInterrupt:
                print("\nINTERRUPT", file=sys.stderr)

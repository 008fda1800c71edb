"""The session's output and input: ``⎕`` and ``⍞``."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterable, Iterator

from ..arrays.nesting import enclose
from ..calling import Function, shy, value_of
from ..dynamic import execute
from ..errors import numbered_error, within_limits
from ..formatting.boxes import boxed, has_boxes
from ..formatting.functions import function_form
from ..formatting.layout import folded, picture
from ..scoping import Scope
from ..state import state
from ..values import Value, normalize, text, to_array


def _open_line() -> str:
    stream, content = state.open_line
    return content if stream is sys.stdout else ""


def _emit(content: str) -> None:
    if state.is_quiet:
        return
    content = content.replace("\r\n", "\n").replace("\r", "\n")
    try:
        sys.stdout.write(content)
    except UnicodeEncodeError as error:
        sys.stdout.write(content.encode(error.encoding, "backslashreplace").decode(error.encoding))
    state.open_line = sys.stdout, (_open_line() + content).rpartition("\n")[2]


@within_limits
def display(value: Value, *, precision: int = 10, width: int = 80) -> None:
    """``⎕←Y``: print an array or a function as APL does. No result (`None`) prints nothing.

    >>> display([1, -2.5, "a"])
    1 ¯2.5 a
    """
    if value is not None:
        if callable(value):
            value = function_form(value)
            value = enclose(value) if isinstance(value, str) and value[0] == "∇" else value
        array = to_array(value)
        is_boxed = state.is_boxed and has_boxes(array)
        rows = boxed(array, precision).rows if is_boxed else folded(array, precision, width)
        write_lines(rows)


def write_lines(rows: Iterable[str]) -> None:
    _emit("\n" * bool(_open_line()) + "".join(row + "\n" for row in rows))


def echo(y: Value, *, precision: int = 10, width: int = 80) -> Value:
    """``⎕∘←``: `display` as a function, which passes its argument on.

    >>> _ = echo("hello")
    hello
    """
    display(value_of(y), precision=precision, width=width)
    return shy(normalize(y))


def perform(function: Function, *arguments: Value, precision: int = 10, width: int = 80) -> None:
    """Make the call that a statement ends with, and display the result unless it is shy.

    >>> perform(shy, 1)
    >>> perform(abs, -1)
    1
    """
    state.shy = False
    result = function(*arguments)
    hidden, state.shy = state.shy, False
    if not hidden:
        display(result, precision=precision, width=width)


@within_limits
def write(value: Value, *, precision: int = 10) -> None:
    """``⍞←Y``: print without ending the line.

    >>> write("a"); write(1); write("\\n")
    a1
    """
    array = to_array(value)
    rows = picture(array, precision).rows
    _emit(rows[0] if array.ndim < 2 and len(rows) == 1 else "".join(row + "\n" for row in rows))
    sys.stdout.flush()


def read_line() -> str:
    """``⍞``: a line of input, after any prompt that `write` left on the line.

    >>> import io
    >>> from unittest.mock import patch
    >>> with patch("sys.stdin", io.StringIO("yes")):
    ...     read_line()
    'yes'
    """
    prompt, line = _open_line(), sys.stdin.readline()
    if not line:
        raise numbered_error(1005, "there is no more input")
    state.open_line = None, ""
    return text(prompt + line.rstrip("\r\n"))


def read_value(*, scope: Scope | None = None) -> Value:
    """``⎕``: prompt for an APL expression and evaluate it.

    >>> import io
    >>> from unittest.mock import patch
    >>> with patch("sys.stdin", io.StringIO("6×7")):
    ...     read_value()
    ⎕:
    42
    """
    while True:
        display("⎕:")
        if (line := read_line()).strip():
            return value_of(execute(line, scope=scope))


@contextlib.contextmanager
def quiet_on_import(module_name: str) -> Iterator[None]:
    """Run a statement that a module needs, but let it print only when run as a script.

    >>> with quiet_on_import("a_module"):
    ...     display("not shown")
    """
    was_quiet, state.is_quiet = state.is_quiet, state.is_quiet or module_name != "__main__"
    try:
        yield
    finally:
        state.is_quiet = was_quiet

"""Running APL both ways: as a translated module, and in a session."""

import contextlib
import io

import pytest

import apl2py
import aplrt
from apl2py.sources import from_text
from apl2py.translation import translate
from aplrt import specialising


def load(source, name="translated", dialect="dyalog"):
    """The names of a translated module, after importing it."""
    names = {"__name__": name}
    python = translate(from_text(source), dialect, formatted=False).python
    specialising.TEXTS.append(python)
    exec(python, names)
    return names


def outcome(action):
    """What is printed, less trailing blanks, and then the name of any APL error."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        try:
            action()
        except aplrt.APLError as error:
            print(error.name)
    return "\n".join(line.rstrip() for line in printed.getvalue().splitlines())


def as_script(source, dialect="dyalog"):
    return outcome(lambda: load(source, "__main__", dialect))


def in_session(source, dialect="dyalog"):
    return outcome(lambda: apl2py.Session(dialect).run(source))


def check(source, expected, dialect="dyalog"):
    assert (found := as_script(source, dialect)) == expected, f"as a script: {found!r}"
    assert (found := in_session(source, dialect)) == expected, f"in a session: {found!r}"


def rows_of(text):
    """From lines of the form `source ⇒ output`, where ↵ stands for a new line.

    An indented line continues the one above.
    """
    lines = text.strip().replace("\n  ", "").split("\n")
    rows = [[side.replace("↵", "\n") for side in line.split(" ⇒")] for line in lines if line]
    return [pytest.param(source, shown.removeprefix(" "), id=source[:60]) for source, shown in rows]


def table(text, dialect="dyalog"):
    """A test of each of the rows."""

    @pytest.mark.parametrize(("source", "expected"), rows_of(text))
    def test(source, expected):
        check(source, expected, dialect)

    return test


def typed(source, **signatures):
    python = translate(from_text(source), formatted=False, signatures=signatures).python
    exec(python, names := {"__name__": "typed"})
    return python, names

"""Running APL both ways: as a translated module, and in a session."""

import contextlib
import io

import pytest

import apl2py
import aplrt
from apl2py.sources import from_text
from apl2py.translation import translate


def load(source, name="translated"):
    """The names of a translated module, after importing it."""
    names = {"__name__": name}
    exec(translate(from_text(source), formatted=False).python, names)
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


def as_script(source):
    return outcome(lambda: load(source, "__main__"))


def in_session(source):
    return outcome(lambda: apl2py.Session().run(source))


def check(source, expected):
    assert (found := as_script(source)) == expected, f"as a script: {found!r}"
    assert (found := in_session(source)) == expected, f"in a session: {found!r}"


def table(text):
    """A test from lines of the form `source ⇒ output`, where ↵ stands for a new line.

    An indented line continues the one above.
    """
    lines = text.strip().replace("\n  ", "").split("\n")
    rows = [[side.replace("↵", "\n") for side in line.split(" ⇒")] for line in lines if line]

    @pytest.mark.parametrize(("source", "expected"), rows, ids=[row[0][:60] for row in rows])
    def test(source, expected):
        check(source, expected.removeprefix(" "))

    return test

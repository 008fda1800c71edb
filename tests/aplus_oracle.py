"""The answers of the real A+ interpreter, and of apl2py in the same form."""

import contextlib
import io
import shutil
import subprocess

import pytest

import apl2py
from aplrt import APLError
from aplrt.aplus.encoding import CHARACTERS, decoded
from aplrt.aplus.errors import code_and_name

needs_aplus = pytest.mark.skipif(not shutil.which("a+"), reason="a+ is not installed")
_TO_BYTES = {ord(character): code for code, character in enumerate(CHARACTERS)}
_MARK = "~~~"


def encoded(text):
    return text.translate(_TO_BYTES).encode("latin-1")


def tidy(text):
    return "\n".join(line.rstrip() for line in text.split("\n")).strip("\n")


def real(lines, folder):
    """What each line prints when it is loaded. None after a+ has crashed."""
    script = "$mode apl\n$Ef 0\n" + "".join(f"{line}\n'{_MARK}'\n" for line in lines) + "$off\n"
    (folder / "oracle.+").write_bytes(encoded(script))
    done = subprocess.run(
        ["a+", "-q", "oracle.+"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=60,
    )
    answers = decoded(done.stdout).split(f"{_MARK}\n")[:-1]
    return [*map(tidy, answers), *[None] * (len(lines) - len(answers))]


def ours(lines):
    session = apl2py.Session(dialect="aplus")
    for line in lines:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            try:
                session.run(line)
            except APLError as error:
                print("error:", code_and_name(error)[1])
        yield tidy(printed.getvalue())

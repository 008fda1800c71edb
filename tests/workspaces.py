"""Making source folders, converting them, and importing the result."""

import importlib
import itertools
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from apl2py.cli import main

_numbers = itertools.count()


def cli(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def write(files, folder="src"):
    for name, content in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")


def python(code, *options):
    """What a fresh interpreter prints."""
    done = subprocess.run([sys.executable, *options, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def package(monkeypatch, tmp_path):
    """A function from files to their imported package, which has a name of its own."""
    monkeypatch.syspath_prepend(tmp_path)

    def converted(files, *options):
        write(files)
        name = f"converted{next(_numbers)}"
        result = cli("convert", "src", "-o", name, *options)
        assert result.exit_code == 0, result.stderr
        importlib.invalidate_caches()
        return importlib.import_module(name)

    return converted

"""What the tests and the examples in docstrings share."""

import sys

import numpy as np
import pytest

from aplrt.state import state


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Run in an empty folder, with no earlier error, and leave no file tied."""
    monkeypatch.chdir(tmp_path)
    state.latest_error = None
    yield
    for name in "aplrt.files.native", "aplrt.files.components":
        if module := sys.modules.get(name):
            module.TIES.untie(module.TIES.numbers())


@pytest.fixture(autouse=True, scope="session")
def numpy_in_doctests(doctest_namespace):
    doctest_namespace["np"] = np

"""The reference page and the runtime's docstrings keep up with the runtime."""

import inspect
import runpy
from pathlib import Path

import aplrt

DOCS = Path(__file__).parent.parent / "docs"


def test_the_reference_is_current():
    page = runpy.run_path(str(DOCS / "write_reference.py"))["page"]()
    assert page == (DOCS / "reference.md").read_text(encoding="utf-8"), "run write_reference.py"


def test_every_public_function_shows_an_example():
    functions = {
        name: each for name in dir(aplrt) if inspect.isfunction(each := getattr(aplrt, name))
    }
    public = {name: each for name, each in functions.items() if not name.startswith("_")}
    assert [name for name, each in public.items() if ">>>" not in (each.__doc__ or "")] == []

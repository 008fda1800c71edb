"""Translated code inside a Python project: its values, imports, pickles and notebooks."""

import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from support import load
from traitlets.config import Config
from workspaces import cli, python, write

import apl2py
import aplrt as apl

FUNCTIONS = load("mean←{(+/⍵)÷≢⍵} ⋄ zap←{v←⍵ ⋄ v[1]←0 ⋄ v} ⋄ count←{{⍺,≢⍵}⌸⍵} ⋄ top←{⍵[⍒⍵]}")


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "column",
    [
        [1, 2, 6],
        pd.Series([1, 2, 6], index=[7, 8, 9]),
        pd.Series([1, 2, 6], dtype="Int64"),
        pd.Series([1, 2, 6], dtype="category"),
        np.array([1, 2, 6], np.float32),
        np.array([1, 2, 6], ">i2"),
        read_only(np.array([1, 2, 6])),
        np.array([6, 0, 2, 0, 1])[::-2],
        np.array([[1, 0], [2, 0], [6, 0]])[:, 0],
    ],
    ids=lambda column: str(getattr(column, "dtype", "list")),
)
def test_columns(column):
    assert FUNCTIONS["mean"](column) == 3
    assert FUNCTIONS["zap"](column).tolist() == [0, 2, 6]
    assert FUNCTIONS["top"](column).tolist() == [6, 2, 1]
    assert list(column) == [1, 2, 6]


def test_frames_and_text_columns():
    frame = pd.DataFrame({"name": ["a", "bc", "a"], "x": [1, 2, 3], "y": [0.5, 1, 1.5]})
    assert apl.sum(frame[["x", "y"]]).tolist() == [1.5, 3, 4.5]
    counts = FUNCTIONS["count"](frame["name"])
    assert counts.tolist() == [["a", 2], ["bc", 1]]


def test_infinity_is_compared_but_is_never_a_result():
    assert apl.grade_up([math.inf, 1]).tolist() == [2, 1] and apl.less(1, math.inf)
    with pytest.raises(apl.DomainError):
        apl.add([1, math.inf], 1)


@pytest.mark.parametrize("size", [3, 10_000])
def test_nan_can_be_moved_but_not_computed_with(size):
    column = np.append(np.ones(size), math.nan)
    assert apl.tally(apl.reverse(column)) == size + 1
    for compute in FUNCTIONS["mean"], apl.negate, apl.floor, lambda y: apl.multiply(2, y):
        with pytest.raises(apl.DomainError):
            compute(column)


@pytest.mark.parametrize("size", [3, 10_000])
def test_nan_is_not_compared_or_sorted(size):
    column = np.append(np.arange(size), math.nan)
    dyadic = apl.less, apl.equal, apl.maximum, apl.index_of, apl.member, apl.match
    for compute in *(lambda y, f=f: f(y, y) for f in dyadic), apl.grade_up, apl.unique, apl.max:
        with pytest.raises(apl.DomainError):
            compute(column)


def test_other_missing_values_are_refused():
    for column in (
        pd.Series(["a", None], dtype=object),
        pd.Series([pd.NA, "a"], dtype=object),
        pd.Series([pd.NaT]),
    ):
        with pytest.raises(apl.APLError):
            apl.tally(column)


def test_importing_changes_nothing_in_the_host():
    write({"zero.apl": "⎕IO←0\n⎕←x←⍳2\nf←{⍳⍵}\nf 3", "one.apl": "f←{⍳⍵}"}, ".")
    for name in "zero", "one":
        cli("convert", f"{name}.apl", "-o", f"{name}.py")
    code = """
import sys, warnings, numpy as np
def host():
    return np.geterr(), sys.getrecursionlimit(), warnings.filters[:], sys.stdout, sys.path[:]
before = host()
import one, zero
loaded = {'apl2py', 'regex', 'json5', 'sqlite3'} & set(sys.modules)
print(host() == before, one.f(1), zero.f(1), loaded)
"""
    assert python(code) == "True [1] [0] set()\n"


def test_a_star_import_has_names_that_load_on_first_use():
    code = "import copy\nfrom aplrt import *\n"
    code += "print(member_of(namespace({'n': 2}), 'n'), Settings.__name__, copy.copy(3))"
    assert python(code) == "2 Settings 3\n"


def test_the_import_hook_caches_bytecode(monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    code = "import apl2py, sys; apl2py.install(); import stats\n"
    code += "print(stats.f(2), 'libcst' in sys.modules)"
    write({"stats.apl": "f←{⍵+1}\n⎕←'not on import'"}, ".")
    assert [python(code), python(code)] == ["3 True\n", "3 False\n"]
    write({"stats.apl": "f←{⍵+2}\n⎕←'not on import'"}, ".")
    assert python(code) == "4 True\n"
    next(Path("__pycache__").iterdir()).write_bytes(b"damaged")
    assert python(code) == "4 True\n"


def test_the_import_hook_shows_where_source_is_bad(monkeypatch, tmp_path):
    write({"faulty.apl": "f←{⍵+}"}, ".")
    monkeypatch.syspath_prepend(tmp_path)
    apl2py.install()
    try:
        with pytest.raises(apl.APLSyntaxError, match="faulty.apl:1"):
            __import__("faulty")
    finally:
        apl2py.uninstall()


def test_functions_and_values_pickle(package):
    app = package(
        {
            "a.apl": "⎕IO←0\nf←{⍺←1 ⋄ ⍵≤0:⍺ ⋄ 1+∇ ⍵-1}\nop←{⍺⍺ ⍵}\n"
            "each←{⍳⍵}¨\nuse←{each⍣1⊢⍵}\nnew←{(x:⍵)}",
            "n/g.aplf": "g←{⎕THIS}",
            "C.aplc": ":Class C\n:Field Public x←1\n∇r←F\n:Access Public\n"
            "r←⍎'x+0',''\n∇\n:EndClass",
        }
    )

    def copy(value):
        return pickle.loads(pickle.dumps(value))

    assert (copy(app.f)(2), copy(app.op(app.f))(2), copy(app.op)(abs)(-1)) == (3, 3, 1)
    assert copy(app.each)(2).item().tolist() == [0, 1]
    assert copy(app.new(4)).x == 4 and copy(app.n.g(0)) is app.n.g(0)
    (instance := app.C()).x = 5
    assert (instance.F(), copy(instance).F(), copy(instance.F)()) == (5, 5, 5)
    for value in (
        apl.reshape(0, apl.enclose("ab")),
        apl.CharVector("a"),
        apl.vector(apl.NULL, app.C),
    ):
        assert apl.match(copy(value), value) and apl.match(apl.first(copy(value)), apl.first(value))
    error = copy(pytest.raises(apl.APLError, apl.signal_message, "why", 500).value)
    assert (error.number, error.message) == (500, "why")


def test_a_sessions_functions_pickle():
    (session := apl2py.Session()).run("k←2 ⋄ g←{k×⍵} ⋄ f←{1+g ⍵}")
    assert pickle.loads(pickle.dumps(session.scope["f"]))(3) == 7


def no_history():
    return Config({"HistoryManager": {"enabled": False}})


def test_the_cell_magic(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    names = {"prices": [1, 2], "unrelated": {"a": 1}}
    (shell := InteractiveShell(user_ns=names, config=no_history())).run_line_magic(
        "load_ext", "apl2py"
    )
    shell.run_cell_magic("apl", "", "double←{2×⍵} ⍝ unrelated\ntotal←+/double prices\ntotal")
    names["prices"] = [5]
    shell.run_line_magic("apl", "double prices")
    assert (capsys.readouterr().out, names["total"], names["double"](4)) == ("6\n10\n", 6, 8)
    assert shell.run_cell("%%apl\n1 2+1 2 3").success is False
    assert "LENGTH ERROR" in capsys.readouterr().err

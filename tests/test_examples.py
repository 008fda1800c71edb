"""Each example's Python is what the translator writes today, and gives the right answers."""

import itertools
import math
import runpy
import statistics
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from support import in_session, outcome
from workspaces import cli

import aplrt
from apl2py.sources.folders import dialect_of, read

EXAMPLES = Path(__file__).parent.parent / "examples"
SHOP = EXAMPLES / "shop"
SOURCES = sorted([*EXAMPLES.glob("*.apl"), *EXAMPLES.glob("*.+")])
each_example = pytest.mark.parametrize("source", SOURCES, ids=[path.stem for path in SOURCES])


def example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


@each_example
def test_the_python_is_current(source):
    assert cli("convert", source, "-o", EXAMPLES, "--check", "--strict").exit_code == 0


def test_the_shop_package_is_current():
    assert (
        cli("convert", SHOP / "apl", "-o", SHOP / "project/shop", "--check", "--strict").exit_code
        == 0
    )


def shop_program(name):
    command = [sys.executable, SHOP / "project" / name]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def test_a_python_project_uses_the_shop():
    assert shop_program("invoice.py").splitlines() == [
        "Invoice for Example Ltd",
        "bolt       500      48.00",
        "hinge       12      65.55",
        "bracket      3       7.20",
        "Total              120.75",
    ]


def test_the_shop_prices_partitions_on_a_dask_cluster():
    costs = [0.12 * n * (1 - (0.2 if n >= 100 else 0.05 * (n >= 10))) for n in range(1, 100_001)]
    total = sum(math.floor(100 * cost + 0.5 + 1e-6) for cost in costs) / 100
    assert shop_program("partitions.py") == f"{total:,.2f}\n"


@each_example
def test_prints_as_a_session_does_and_only_when_run(source):
    script = str(source.with_suffix(".py"))
    printed = outcome(lambda: runpy.run_path(script, run_name="__main__"))
    assert printed == in_session(source.read_text(encoding="utf-8"), dialect_of(read(source)))
    assert printed and "ERROR" not in printed
    assert outcome(lambda: runpy.run_path(script)) == ""


def test_statistics():
    stats, x, y = example("stats"), [3, 1, 4, 1, 5, 9], [2.5, 7, 1, 8, 2, 8]
    assert stats["median"](x) == statistics.median(x)
    assert stats["spread"](x) == 8
    assert stats["deviation"](x) == pytest.approx(statistics.pstdev(x))
    assert stats["correlation"](x, y) == pytest.approx(statistics.correlation(x, y))
    assert stats["fit"](x, y) == pytest.approx(statistics.linear_regression(x, y)[::-1])
    assert stats["smooth"](2, x).tolist() == [2, 2.5, 2.5, 3, 7]


def test_loan():
    loan = example("loan")
    assert loan["PAYMENT"](6, [200_000, 360]) == pytest.approx(1199.10)
    assert loan["PAYMENT"](0, [1200, 12]) == 100
    table = loan["SCHEDULE"](6, [200_000, 360])
    assert table[0].tolist() == pytest.approx([1, 1000, 199.10, 199_800.90])
    assert (len(table), table[-1, 3], table[:, 2].sum()) == (360, 0, pytest.approx(200_000))
    with pytest.raises(aplrt.DomainError):
        loan["SCHEDULE"](6, [1000, 0])


def test_a_glider_moves_one_cell_in_four_generations():
    life = example("life")
    assert (life["after"](4, life["board"]) == np.roll(life["board"], (1, 1), (0, 1))).all()


def test_sudoku():
    sudoku = example("sudoku")
    puzzle = sudoku["puzzle"]
    grid = sudoku["solve"](puzzle)
    boxes = [grid[r : r + 3, c : c + 3].ravel() for r, c in itertools.product((0, 3, 6), repeat=2)]
    assert all(sorted(group) == list(range(1, 10)) for group in [*grid, *grid.T, *boxes])
    assert (grid[puzzle > 0] == puzzle[puzzle > 0]).all()


def test_words():
    words = example("words")
    assert words["wrap"](20, words["opening"]).tolist() == textwrap.wrap(words["opening"], 20)
    assert words["commonest"]("To be, or not to BE").tolist() == [["to", 2], ["be", 2], ["or", 1]]


def test_operators_take_python_functions():
    calculus = example("calculus")
    assert calculus["root"](math.cos)(1) == pytest.approx(math.pi / 2)
    assert calculus["integral"](np.exp, 50)(0, 1) == pytest.approx(math.e - 1)


def test_the_pricing_model_follows_its_inputs(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    model, normal = __import__("pricing"), statistics.NormalDist().cdf
    del sys.modules["pricing"]
    for spot in 100, 120:
        model.spot = spot
        d1 = (math.log(spot / 100) + 0.05 + 0.02) / 0.2
        call = spot * normal(d1) - 100 * math.exp(-0.05) * normal(d1 - 0.2)
        assert model.price[1] == pytest.approx(call, abs=1e-4)
        assert model.worth == pytest.approx(model.price @ [200, -100, 50])

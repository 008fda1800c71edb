"""Checks each workload's answer, and prints its time and memory as ratios to its twin's."""

from __future__ import annotations

import functools
import statistics
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
import on_arrays
import on_scalars
import rivals
import translating
from measuring import best_times, peak_memory, translated, translated_aplus
from workload import Workload, agree

Row = dict[str, float | str]
# Below this, a peak is the interpreter's bookkeeping and not the data's.
_LEAST_MEMORY = 2**20


def _checked(work: Workload, function: Any, arguments: tuple[Any, ...], expected: Any) -> Any:
    if not agree(function(*arguments), expected):
        raise click.ClickException(f"{work.name} gives a wrong answer")
    return functools.partial(function, *arguments)


def _typed(
    work: Workload, folder: Path, arguments: tuple[Any, ...], expected: Any
) -> Iterator[tuple[str, float | str]]:
    for column, uses_jit in ("Signatures", False), ("`--jit`", True):
        with warnings.catch_warnings(record=True) as refusals:
            warnings.simplefilter("always")
            call = _checked(work, translated(work, folder, True, uses_jit), arguments, expected)
        ours, twin = best_times(call, lambda: work.twin(*arguments))
        yield column, "refused" if refusals else ours / twin


def _row(work: Workload, folder: Path, parts: Sequence[str]) -> Row:
    arguments = work.arguments(np.random.default_rng(0), work.size)
    expected, function = work.twin(*arguments), translated(work, folder)
    calls = _checked(work, function, arguments, expected), lambda: work.twin(*arguments)
    ours, twin = best_times(*calls)
    used, needed = (max(_LEAST_MEMORY, peak_memory(call)) for call in calls)
    row: Row = {"Twin, ms": 1000 * twin, "apl2py": ours / twin, "Memory": used / needed}
    if "growth" in parts:
        larger = work.arguments(np.random.default_rng(0), 10 * work.size)
        large, large_twin = best_times(
            lambda: function(*larger), lambda: work.twin(*larger), seconds=0
        )
        row |= {"At 10×": large / large_twin}
    if "typed" in parts and work.signature:
        row.update(_typed(work, folder, arguments, expected))
    if "rivals" in parts:
        others = rivals.libjay(work, arguments, expected), rivals.aplus(
            work, arguments, expected, folder
        )
        for name, seconds in zip(("libjay", "A+"), others, strict=True):
            row[name] = seconds if isinstance(seconds, str) else seconds / twin
        if work.aplus:
            call = _checked(work, translated_aplus(work, folder), arguments, expected)
            ours, twin = best_times(call, calls[1], seconds=0)
        row["From A+"] = ours / twin if work.aplus else ""
    return row


def _print(*cells: float | str) -> None:
    texts = (
        each if isinstance(each, str) else f"{each:.{2 if each < 10 else 0}f}" for each in cells
    )
    click.echo(f"| {' | '.join(texts)} |")


def _table(title: str, workloads: list[Workload], parts: Sequence[str]) -> None:
    rows: list[Row] = []
    for work in workloads:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(_row(work, Path(folder), parts))
        if len(rows) == 1:
            click.echo()
            _print(title, *rows[0])
            _print(*["---"] * (1 + len(rows[0])))
        _print(work.name, *(rows[-1].get(column, "") for column in rows[0]))
    if rows:
        columns = (
            [n for row in rows if isinstance(n := row.get(key), float)] for key in list(rows[0])[1:]
        )
        _print(
            "**Geometric mean**",
            "",
            *(statistics.geometric_mean(each) if each else "" for each in columns),
        )


_PARTS = ("growth", "typed", "rivals", "translation")


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
@click.option("--skip", multiple=True, type=click.Choice(_PARTS), help="May be repeated.")
@click.option("--quick", is_flag=True, help="Skip them all.")
def main(names: tuple[str, ...], skip: tuple[str, ...], quick: bool) -> None:
    parts = [] if quick else [each for each in _PARTS if each not in skip]
    for title, module in ("Arrays", on_arrays), ("Loops", on_scalars):
        chosen = [w for w in module.WORKLOADS if not names or {w.name, title.lower()} & set(names)]
        _table(title, chosen, parts)
    if "translation" in parts and (not names or "translation" in names):
        click.echo("\n| Measure | Ratio |\n| --- | --- |")
        for measure, ratio in translating.figures(5000):
            _print(measure, ratio)


if __name__ == "__main__":
    main()

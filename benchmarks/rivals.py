"""The same workloads in libjay and in A+, each in a process of its own with a time limit.

Each gives seconds, or a word that says why it has none.
"""

from __future__ import annotations

import importlib.util
import multiprocessing
import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from measuring import best_times
from workload import Workload, agree

PATIENCE = 10
_HEADER = 14  # the 64-bit words before the items of an A+ mapped file


def _in_libjay(source: str, arguments: tuple[Any, ...], expected: Any, report: Any) -> None:
    from jay.lang import APL  # type: ignore[import-untyped]

    data = {
        name: each.tolist() if getattr(each, "dtype", None) == np.dtype(object) else each
        for name, each in zip("yx", arguments[::-1], strict=False)
    }
    try:
        call = "{x} f {y}" if "x" in data else "f {y}"
        kernel = APL.create_compiler(APL.Dialect.dyalog).compile(f"{source}\n{call}", data)
        found = kernel()
        found = found if isinstance(found, int | float | str) else found.tolist()
        report.put(best_times(kernel)[0] if agree(found, expected) else "differs")
    except Exception:
        report.put("fails")


def libjay(work: Workload, arguments: tuple[Any, ...], expected: Any) -> float | str:
    if importlib.util.find_spec("jay") is None:
        return "absent"
    context = multiprocessing.get_context("spawn")
    report = context.SimpleQueue()
    process = context.Process(target=_in_libjay, args=(work.apl, arguments, expected, report))
    process.start()
    process.join(PATIENCE)
    outcome = report.get() if not report.empty() else "too slow" if process.is_alive() else "fails"
    process.kill()
    return outcome


def _write_mapped(path: Path, value: Any) -> None:
    array = np.asarray(value)
    is_float = array.dtype.kind == "f"
    header = [
        0,
        is_float,
        array.ndim,
        array.size,
        *array.shape,
        *[0] * (9 - array.ndim),
        len(np.atleast_1d(array)),
    ]
    path.write_bytes(
        np.array(header, np.int64).tobytes()
        + array.astype(float if is_float else np.int64).tobytes()
    )


def _read_mapped(path: Path) -> Any:
    _, is_float, rank, size, *shape = np.fromfile(path, np.int64, _HEADER)
    return np.fromfile(path, float if is_float else np.int64, size, offset=8 * _HEADER).reshape(
        shape[:rank]
    )


def aplus(work: Workload, arguments: tuple[Any, ...], expected: Any, folder: Path) -> float | str:
    if not work.aplus:
        return ""
    if shutil.which("a+") is None:
        return "absent"
    names = ["xx", "yy"][-len(arguments) :]
    lines = ["$mode ascii", work.aplus]
    for name, value in zip(names, arguments, strict=True):
        _write_mapped(folder / f"{name}.m", value)
        lines.append(f"{name}:=0+0 beam '{name}.m'")
    call = " f ".join(["", *names][-2:])
    lines += [
        "now{}:0 24 60 60 1000 pack -5 take sys.ts{}",
        f"'result.m' beam {call};",
        f"timed{{}}:{{n:=0;t:=now{{}};while (300>now{{}}-t) {{{call};n:=n+1}};(now{{}}-t)%1000*n}}",
        "timed{}",
        "$off",
    ]
    (folder / "timed.+").write_text("\n".join(lines) + "\n")
    (folder / "result.m").unlink(missing_ok=True)
    try:
        done = subprocess.run(
            ["a+", "timed.+"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE,
        )
        return (
            float(done.stdout.split()[-1])
            if agree(_read_mapped(folder / "result.m"), expected)
            else "differs"
        )
    except subprocess.TimeoutExpired:
        return "too slow"
    except (OSError, ValueError, IndexError):
        return "fails"

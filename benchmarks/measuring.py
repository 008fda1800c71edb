"""Time and memory of one call, and the translated function to call."""

from __future__ import annotations

import importlib.util
import itertools
import math
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

from workload import Workload

from apl2py.sources import from_text
from apl2py.translation import translate
from apl2py.typed.signatures import SIDES, Signatures, type_named

_numbers = itertools.count()


def translated(work: Workload, folder: Path, is_typed: bool = False, uses_jit: bool = False) -> Any:
    """As a user has it: written to a file, and imported."""
    types = [type_named(each, work.name) for each in work.signature]
    signatures: Signatures = (
        {"f": dict(zip(SIDES[::-1], types[::-1], strict=False))} if is_typed else {}
    )
    if is_typed and "gcd←" in work.apl:
        signatures["gcd"] = dict.fromkeys(SIDES, types[0])
    made = translate(from_text(work.apl), signatures=signatures, uses_jit=uses_jit)
    return _imported(made.python, folder)


def translated_aplus(work: Workload, folder: Path) -> Any:
    source = from_text(f"$mode ascii\n{work.aplus}\n", dialect="aplus")
    return _imported(translate(source, "aplus").python, folder)


def _imported(python: str, folder: Path) -> Any:
    (path := folder / f"workload{next(_numbers)}.py").write_text(python, "utf-8")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module.f


def best_times(*calls: Callable[[], Any], seconds: float = 1.0) -> list[float]:
    """The calls take turns, so that each meets the same conditions."""
    best, stop = [math.inf] * len(calls), time.perf_counter() + seconds
    for turn in itertools.count():
        for at, call in enumerate(calls):
            # A turn outlasts the time for which BLAS's idle threads spin after the one before.
            end = time.perf_counter() + min(0.13, seconds / 3)
            while True:
                start = time.perf_counter()
                call()
                best[at] = min(best[at], (now := time.perf_counter()) - start)
                if now > end:
                    break
        if turn and time.perf_counter() > stop:
            break
    return best


def peak_memory(call: Callable[[], Any]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak

"""What it costs to translate, to import the runtime, and to execute text again."""

from __future__ import annotations

import compileall
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import black
from measuring import best_times

import apl2py
import aplrt

_UNIT = """∇ r←a Total{n} v;i;part
⍝ A weighted total, less the largest part
r←0 ⋄ i←0
next:→((≢v)<i←i+1)/done
part←v[i]×a+{n}÷100 ⋄ r+←part
→next
done:r←r-Largest{n} v
∇
Largest{n}←{{0=≢⍵:0 ⋄ ⌈/|⍵-(+/⍵)÷≢⍵}}
Words{n}←{{{{⍵[⍋⍵]}}∪' '(≠⊆⊢)⍵}}
"""
_IMPORTS = """
import time
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import aplrt
print(middle - start, time.perf_counter() - middle)
"""


def _seconds(lines: int) -> tuple[float, float]:
    source = "".join(_UNIT.format(n=n) for n in range(lines // _UNIT.count("\n")))
    start = time.perf_counter()
    python = apl2py.transpile(source)
    middle = time.perf_counter()
    black.format_str(python, mode=black.Mode())
    return middle - start, time.perf_counter() - middle


def figures(lines: int) -> Iterator[tuple[str, float]]:
    _seconds(10)
    (small, black_small), (large, black_large) = _seconds(lines), _seconds(10 * lines)
    yield f"Translating {lines:,} lines, against black on the output", small / black_small
    yield f"Translating {10 * lines:,} lines, against black on the output", large / black_large
    yield f"Translating {10 * lines:,} lines, against {lines:,}", large / small
    compileall.compile_dir(Path(aplrt.__file__).parent, quiet=1)  # as pip does
    runs = [subprocess.check_output([sys.executable, "-c", _IMPORTS]).split() for _ in range(12)]
    numpy, runtime = (min(map(float, column)) for column in zip(*runs, strict=True))
    yield "What `import aplrt` adds, against `import numpy`", runtime / numpy
    names = {"__name__": "executing"}
    exec(apl2py.transpile("f←{x←⍳9 ⋄ ⍎⍵}"), names)
    texts = (f"+/x×{n}" for n in range(3, 10**6))
    again, anew = best_times(lambda: names["f"]("+/x×2"), lambda: names["f"](next(texts)))  # type: ignore[operator]
    yield "`⍎` of a repeated text, against a new one", again / anew

"""A step that adds a number to one end of ⍵ and reads only that end, as in ``{(⍺+0.9×⊃⍵),⍵}/``.

It is given that one number in place of the whole vector.
"""

from __future__ import annotations

import itertools
import math
from types import FunctionType
from typing import Any

import numpy as np

from ..arrays.nesting import first
from ..arrays.structure import catenate
from ..calling import Function, takes_exactly
from ..idioms.selecting import last
from ..purity import RUNTIME
from ..specialising import is_repeatable, many_calls
from ..values import Value, is_vector, to_array
from .paths import Path, paths_of


def _growing_end(path: Path, argument: int) -> int | None:
    """0 for the front and ¯1 for the back."""

    def is_whole(node: Any) -> bool:
        return node.form == "argument" and node.key == argument

    result = path.result
    if result.form != "call" or result.parts[0].key is not catenate or result.options:
        return None
    end = -is_whole(result.parts[1])
    if not is_whole(whole := result.parts[2 + end]):
        return None
    reads = [each for each in path.calls if each.parts[0].key is (last if end else first)]
    if any(is_whole(part) for each in path.calls for part in each.options.values()):
        return None
    return end if whole.uses == 1 + sum(is_whole(each.parts[-1]) for each in reads) else None


def unrolled(function: Function, steps: list[Value] | int, start: Value) -> Value:
    """`steps` is a count for ``⍣``, or the items for ``/``. `None` for any other function."""
    if type(function) is not FunctionType or function.__globals__.get("apl") is not RUNTIME:
        return None
    is_fold = isinstance(steps, list)
    paths = paths_of(function.__code__) if takes_exactly(function, 1 + is_fold) else []
    end, *others = {_growing_end(each, int(is_fold)) for each in paths} or {None}
    if end is None or others or not is_repeatable(function):
        return None
    known = np.atleast_1d(to_array(start))
    if not (is_vector(known) and len(known) and known.dtype.kind in "if"):
        return None

    def drive(step: Function) -> list[Value] | None:
        found, item = list[Value](), known.item(end)
        for left in zip(steps[-2::-1]) if isinstance(steps, list) else itertools.repeat((), steps):
            if type(pair := step(*left, item)) is not tuple:
                if not (is_vector(pair) and len(pair) == 2 and pair.dtype.kind in "if"):
                    return None
                pair = pair.tolist()
            elif len(pair) != 2:
                return None
            found.append(item := pair[end])
        return found

    if (found := many_calls(function, math.inf, drive)) is None:
        return None
    return catenate(known, found) if end else catenate(found[::-1], known)

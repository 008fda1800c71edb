"""A task, in APL and as an expert would write it in Python."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Arguments = Callable[[np.random.Generator, int], tuple[Any, ...]]


class Workload(NamedTuple):
    """`apl` defines ``f``. So does `aplus`, in ASCII mode, where A+ can express the task."""

    name: str
    apl: str
    arguments: Arguments  # for a size, which is about the number of steps or items
    twin: Callable[..., Any]
    aplus: str
    size: int
    signature: tuple[str, ...]


def collector(found: list[Workload], default_size: int) -> Callable[..., Any]:
    def workload(
        apl: str,
        arguments: Arguments,
        aplus: str = "",
        size: int = default_size,
        signature: str = "",
    ) -> Any:
        def add(twin: Callable[..., Any]) -> None:
            found.append(
                Workload(twin.__name__, apl, arguments, twin, aplus, size, tuple(signature.split()))
            )

        return add

    return workload


def agree(found: Any, expected: Any) -> bool:
    if isinstance(expected, str) or (isinstance(expected, list) and isinstance(expected[0], str)):
        return list(found) == list(expected)
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    return found.shape == expected.shape and np.allclose(found, expected, rtol=1e-9, atol=1e-9)

"""``apl2py learn``: signatures and tests, from the calls that the user's own program makes."""

from __future__ import annotations

import functools
import importlib
import runpy
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from aplrt import APLError, Scope
from aplrt.naming import python_name
from aplrt.values import to_array

from ..execution import run_line
from ..sources import from_file
from .signatures import SIDES, Signatures, Type

_ITEMS = {"b": "bool", "i": "int", "f": "float"}
# A test file stays readable with a few small calls of each function.
_CALLS_KEPT, _ITEMS_KEPT = 5, 500
_TESTS = '''"""Calls that apl2py learn recorded, with the answers that APL's rules gave."""

import numpy as np

import {module}


def check(found, expected):
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-12)
'''


def _type_of(value: Any) -> Type | None:
    try:
        array = to_array(value)
    except APLError:
        return None
    return Type(_ITEMS[array.dtype.kind], array.ndim) if array.dtype.kind in _ITEMS else None


def _common(types: set[Type | None]) -> Type | None:
    known = [each for each in types if each is not None]
    if len(known) < len(types) or len({each.rank for each in known}) > 1:
        return None
    return max(known, key=lambda each: list(_ITEMS.values()).index(each.item))


def _source(array: np.ndarray, item: str) -> str:
    items = array.astype(item).tolist()
    if not array.ndim:
        return repr(items)
    return f"np.array({items})" if array.size else f"np.zeros({array.shape}, {item})"


class Recorder:
    def __init__(self) -> None:
        self._seen: dict[str, set[tuple[Type | None, ...]]] = defaultdict(set)
        self._calls: dict[str, dict[str, list[np.ndarray]]] = defaultdict(dict)

    def _watched(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def watched(*arguments: Any) -> Any:
            self._seen[name].add(types := tuple(map(_type_of, arguments)))
            result = function(*arguments)
            if all(types) and len(self._calls[name]) < _CALLS_KEPT and _type_of(result):
                arrays = [to_array(each).copy() for each in (*arguments, result)]
                if sum(each.size for each in arrays) <= _ITEMS_KEPT:
                    self._calls[name][repr([each.tolist() for each in arrays])] = arrays
            return result

        return watched

    def run(self, module_name: str, folder: str, functions: list[str], driver: Path) -> None:
        """`folder` holds the translated module, which a Python driver imports by its name."""
        sys.path[:0] = [folder, str(driver.resolve().parent)]
        module = importlib.import_module(module_name)
        for name in functions:
            *path, own = map(python_name, name.split("."))
            holder: Any = module
            for part in path:
                holder = getattr(holder, part, None)
            if type(holder) is type(module) and isinstance(vars(holder).get(own), FunctionType):
                setattr(holder, own, self._watched(name, getattr(holder, own)))
        if driver.suffix != ".py":
            return run_line(from_file(driver).text, Scope(vars(module)), str(driver))
        sys.argv = [str(driver)]
        try:
            runpy.run_path(str(driver), run_name="__main__")
        except SystemExit as stop:
            if stop.code:
                raise

    def called(self) -> list[str]:
        return sorted(self._seen)

    def signature(self, name: str) -> dict[str, Type] | None:
        """None unless every call had numbers, and the same ranks."""
        calls = self._seen[name]
        sides = [{each[at] for each in calls if len(each) >= -at} for at in (-2, -1)]
        types = [_common(side) for side in sides if side]
        known = [each for each in types if each]
        return dict(zip(SIDES[-len(known) :], known, strict=False)) if known == types else None

    def _tests(self, module: str, signatures: Signatures) -> Iterator[str]:
        for name, types in signatures.items():
            path, items = [*map(python_name, name.split("."))], [t.item for t in types.values()]
            if self._calls[name]:
                yield f"def test_{'_'.join(path)}():"
            for *arguments, result in self._calls[name].values():
                given = map(_source, arguments, items[-len(arguments) :])
                call = f"{module}.{'.'.join(path)}({', '.join(given)})"
                yield f"    check({call}, {_source(result, _ITEMS[result.dtype.kind])})"

    def tests(self, module: str, signatures: Signatures) -> str:
        import black

        text = "\n".join([_TESTS.format(module=module), *self._tests(module, signatures)])
        return black.format_str(text, mode=black.Mode())

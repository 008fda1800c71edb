"""Moves the sizes at which the runtime takes its fast paths, so that small arrays can test them."""

import contextlib
import importlib
import pkgutil
import sys

import pytest

import aplrt.aplus.batches
import aplrt.fast
import aplrt.specialising.sites

for _module in pkgutil.iter_modules(aplrt.fast.__path__):
    importlib.import_module(f"aplrt.fast.{_module.name}")
for _name in "append", "sort", "formula", "each_row", "join":
    getattr(aplrt, _name)

_SMALL = {"LARGE": 4, "BLOCK": 16, "_BLOCK": 16, "_MANY": 2, "_SHORTEST_GROWN": 2}
_MODULES = [vars(module) for name, module in sys.modules.items() if name.startswith("aplrt.")]


@contextlib.contextmanager
def _sizes(values):
    with pytest.MonkeyPatch.context() as patch:
        for names in _MODULES:
            for name in values.keys() & names.keys():
                patch.setitem(names, name, values[name])
        yield patch


def fast_paths():
    return _sizes(_SMALL | {"ORDERED_SUM_LIMIT": 8, "FEW": 0})


@contextlib.contextmanager
def general_paths():
    declined = dict.fromkeys(("is_vector", "with_one_more"), lambda *_: None)
    with _sizes(dict.fromkeys(_SMALL, 2**40) | {"FEW": 0} | declined) as patch:
        patch.setattr("aplrt.arrays.few.joined", lambda *_: None)
        patch.setattr("aplrt.arrays.few.stacked", lambda *_: None)
        patch.setattr("aplrt.fast.lookup.first_positions", lambda *_: None)
        yield

"""A rewritten ``def`` as a code object, and the helpers that its text names."""

from __future__ import annotations

import array
import ast
import collections
import functools
import math
import operator
import sys
from collections.abc import Iterable
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NoReturn

import numpy as np

from ..arrays.growth import Enclosed
from ..arrays.stores import is_unshared, with_one_more
from ..calling import Function, ambivalent, as_dyadic, as_monadic
from ..purity import RUNTIME
from ..values import FEW, CharVector, enclosure, is_vector, normalize, text
from . import Miss, drafts, list_steps, sequence_steps, sequences
from .aplus_forms import with_pieces
from .gathering import fill_buckets
from .item_rules import position, total_of_few
from .kinds import MARK
from .operator_rules import fitted, folded, repeated, total_of_each
from .outer_names import export
from .piles import unpiled
from .progressions import span, stepping
from .sources import codes_in
from .splitting import spread
from .survey import Impure
from .text_steps import characters_at, stored_in_text

_WRAPPERS = ("counted", "quick", "either_valence")


def _owned(*given: Any) -> Any:
    return given[0] if is_unshared(given) else given[0].copy()


def _items(value: Any) -> Any:
    """As `apl.items`, without a list of them all."""
    if type(value) in sequences.SEQUENCES:
        return value
    if is_vector(value) and (kind := value.dtype.kind) != "b":
        return value.tolist() if kind == "O" or len(value) <= FEW else memoryview(value)
    return value if type(value) is str else RUNTIME.items(value)


def _growable(vector: Any) -> Any:
    return array.array(vector.dtype.char, vector.tobytes())


def _queue(vector: Any) -> Any:
    return collections.deque(vector if isinstance(vector, str) else vector.tolist())


def _are_all(kind: type, items: Any) -> bool:
    return type(items) is list and {kind}.issuperset(map(type, items))


def _joined(characters: Iterable[str]) -> str:
    return text("".join(characters))


def _alike(numbers: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(map(float, numbers)) if float in map(type, numbers) else numbers


def _number(value: Any) -> None:
    """``+=`` would change an array in place, which could not be undone."""
    if not isinstance(value, int | float | np.number):
        raise Miss


class _Literals(dict[str, Any]):
    def __missing__(self, python: str) -> Any:
        return self.setdefault(python, normalize(eval(python, {"apl": RUNTIME})))


def _unusual() -> NoReturn:
    raise ArithmeticError


_HELPERS: dict[str, Any] = {
    **{
        each.__name__: each
        for each in (type, int, float, complex, str, len, abs, min, max, sum, ord, chr, list, tuple)
    },
    **{name: getattr(math, name) for name in "floor ceil sqrt exp log sin cos tan pi".split()},
    **{
        "array": np.ndarray,
        "view": memoryview,
        "owned": _owned,
        "number": _number,
        "unusual": _unusual,
    },
    **{"items": _items, "growable": _growable, "settled": np.array},
    **{"CharVector": CharVector, "joined": _joined, "alike": _alike, "normal": normalize},
    **list_steps.HELPERS,
    **{f"step_{name}": step for (name, _), step in sequence_steps.STEPS.items()},
    **{
        each.__name__: each
        for each in (sequences.made, sequences.firm, sequence_steps.each, as_monadic, as_dyadic)
    },
    **{"partial": functools.partial, "sequences": sequences.SEQUENCES, "Nested": sequences.Nested},
    **{"operators": operator, "any": any, "all": all},
    "literals": _Literals(),
    "Range": range,
    "queue": _queue,
    "few_items": sequences.items,
    "export": export,
    "spread": spread,
    "with_pieces": with_pieces,
    "fill_buckets": fill_buckets,
    "lists": collections.defaultdict,
    "with_one_more": with_one_more,
    **{"holders": getattr(sys, "getrefcount", None), "integers": np.dtype(np.int64)},
    **{
        each.__name__: each
        for each in (repeated, folded, total_of_each, fitted, position, Enclosed)
    },
    **{
        each.__name__: each
        for each in (span, stepping, total_of_few, unpiled, characters_at, stored_in_text)
    },
    **{each.__name__: each for each in (drafts.is_worth_drafting, drafts.read, drafts.changed)},
    "undrafted": drafts.settled,
    "as_array": np.array,
    "zeros": np.zeros,
    "enclosure": enclosure,
    "locals": locals,
    "isinstance": isinstance,
    "are_all": _are_all,
    "lapses": (Miss, Exception),
}


def unwrapped(function: Any) -> tuple[FunctionType, bool]:
    """Without the runtime's decorators, and whether its left argument is optional."""
    is_ambivalent = getattr(function, "ambivalent", False)
    while type(function) is FunctionType and function.__code__.co_name in _WRAPPERS:
        if not function.__globals__["__name__"].startswith(f"{RUNTIME.__name__}."):
            break
        function = function.__dict__["__wrapped__"]
    if type(function) is not FunctionType:
        raise Impure
    return function, is_ambivalent


def cells_of(function: FunctionType) -> dict[str, CellType]:
    return dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))


def with_optional_left(function: FunctionType) -> Function:
    """As `apl.ambivalent`, but quicker to call."""
    if function.__code__.co_argcount != 2:
        return ambivalent(function)

    def either_valence(x: Any, y: Any = ...) -> Any:
        return function(None, x) if y is ... else function(x, y)

    vars(either_valence)["ambivalent"] = True
    return either_valence


def built(
    definition: ast.FunctionDef, like: CodeType, free: set[str], modules: Iterable[str] = ()
) -> CodeType:
    """Python compiles a call of a module's member differently, so it is told the `modules`."""
    used = {each.id for each in ast.walk(definition) if isinstance(each, ast.Name)}
    names = {name for name in used if name.startswith(MARK)} | free
    outer: Any = ast.parse(f"def _({', '.join(sorted(names))}):\n def {MARK}(): pass")
    outer.body[0].name = like.co_qualname.partition(".")[0].replace("<lambda>", MARK * 2)
    inner = outer.body[0].body[0]
    inner.args, inner.body = definition.args, definition.body
    inner.lineno = inner.end_lineno = definition.lineno
    outer.body += ast.parse("\n".join(f"import {name}" for name in used.intersection(modules))).body
    made = compile(outer, like.co_filename, "exec", dont_inherit=True)
    code = next(each for each in codes_in(made) if each.co_name == MARK)
    return code.replace(co_name=like.co_name, co_qualname=like.co_qualname)


def cell_for(marked: str, others: dict[str, Any], runtime: ModuleType) -> CellType:
    name = marked.removeprefix(MARK)
    if name.startswith("apl_"):
        return CellType(getattr(runtime, name.removeprefix("apl_")))
    return CellType(others[name] if name in others else _HELPERS[name])

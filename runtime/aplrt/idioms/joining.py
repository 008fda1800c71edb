"""Joining arrays, and cutting them up."""

from __future__ import annotations

import contextlib
import functools

import numpy as np

from ..arrays import few
from ..arrays.nesting import enlist, first, mix, partition, partitioned_enclose, split
from ..arrays.search import member
from ..arrays.selection import drop
from ..arrays.structure import catenate, catenate_first, transpose
from ..arrays.text import fields, runs, with_nuls
from ..operators.mapping import each
from ..operators.reduction import reduce
from ..scalar.comparison import equal, not_equal
from ..scalar.logic import logical_not
from ..values import DEFAULT_TOLERANCE, FEW, Value, is_vector, text, to_array


def concatenate(*parts: Value) -> Value:
    """``X,Y,Z``: several arrays end to end, joined from the right.

    >>> concatenate("a", "bc", "d")
    'abcd'
    """
    if len(parts) > 1 and {int, float}.issuperset(map(type, parts)):
        return to_array(parts)
    if len(parts) > 1 and (whole := few.joined(parts)) is not None:
        return whole
    if all(isinstance(each, str) for each in parts) and len(parts) > 1:
        return text("".join(parts))
    return functools.reduce(lambda joined, part: catenate(part, joined), reversed(parts))


def catenate_items(y: Value) -> Value:
    """``,/Y``: the items of each row end to end, enclosed.

    >>> catenate_items(["ab", "cd"]).item()
    'abcd'
    """
    return reduce(catenate)(y)


def stack_items(y: Value) -> Value:
    """``⍪/Y``: the items of each row one below another, enclosed.

    >>> stack_items([np.eye(2), np.eye(2)]).item().shape
    (4, 2)
    """
    return reduce(catenate_first)(y)


def _items_joined(items: list[Value]) -> Value:
    return few.joined(items) if np.ndarray in map(type, items) else None


def join(y: Value) -> Value:
    """``⊃,/Y``: the items end to end.

    >>> join(["ab", "cd"])
    'abcd'
    """
    if is_vector(y) and 1 < len(y) <= FEW and (whole := _items_joined(y.tolist())) is not None:
        return whole
    return first(catenate_items(y))


def join_rows(y: Value) -> Value:
    """``⊃⍪/Y``: the items one below another.

    >>> join_rows([np.eye(2), np.eye(2)]).shape
    (4, 2)
    """
    return first(stack_items(y))


def _joined_texts(separator: Value, texts: Value) -> str | None:
    if type(separator) is str and len(separator) == 1:
        items = texts if type(texts) is list else to_array(texts)
        if type(items) is np.ndarray:
            items = items.ravel().tolist() if items.dtype.kind == "O" else []
        if items:
            with contextlib.suppress(TypeError):
                return text(separator.join(items))
    return None


def join_with(x: Value, y: Value) -> Value:
    """``1↓∊X,¨Y``: the items of Y, with the scalar X between them.

    >>> join_with("-", ["ab", "cd"])
    'ab-cd'
    """
    joined = _joined_texts(x, y)
    return drop(1, enlist(each(catenate)(x, y))) if joined is None else joined


def join_by(x: Value, y: Value) -> Value:
    """``¯1↓∊X,¨Y``: the items of X, with the scalar Y between them.

    >>> join_by(["ab", "cd"], "-")
    'ab-cd'
    """
    joined = _joined_texts(y, x)
    return drop(-1, enlist(each(catenate)(x, y))) if joined is None else joined


def split_on(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``(X≠Y)⊆Y``: the runs of Y between the separators X. Empty runs are left out.

    >>> split_on(",", "ab,,cd").tolist()
    ['ab', 'cd']
    """
    if type(x) is str and len(x) == 1 and type(y) is str and len(y) > 1:
        return runs(y, x)
    return partition(not_equal(x, y, tolerance=tolerance), y)


def split_fields(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``1↓¨(X=Y)⊂Y``: what follows each separator X in Y. Empty fields are kept.

    >>> split_fields(",", ",ab,,cd").tolist()
    ['ab', '', 'cd']
    """
    if type(x) is str and len(x) == 1 and type(y) is str and len(y) > 1 and x in y:
        return fields(y, x)
    return each(drop)(1, partitioned_enclose(equal(x, y, tolerance=tolerance), y))


def split_at(x: Value, y: Value) -> Value:
    """``1↓¨X⊂Y``: what follows each item of Y that X marks, up to the next.

    >>> split_at([1, 0, 0, 1, 0, 0], ",ab;cd").tolist()
    ['ab', 'cd']
    """
    if type(x) is np.ndarray and (marked := with_nuls(y, x, at=True)) and "\0" in marked:
        return fields(marked, "\0")
    return each(drop)(1, partitioned_enclose(x, y))


def split_on_any(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``(~Y∊X)⊆Y``: the runs of Y between any of the separators X.

    >>> split_on_any(",;", "ab,cd;ef").tolist()
    ['ab', 'cd', 'ef']
    """
    return partition(logical_not(member(y, x, tolerance=tolerance)), y)


def zip_items(y: Value) -> Value:
    """``↓⍉↑Y``: the first items of the vectors in Y, then their second items, and so on.

    >>> zip_items(["ab", "cd"]).tolist()
    ['ac', 'bd']
    """
    return split(transpose(mix(y)))

"""Rules for the functions that select, arrange and search."""

from __future__ import annotations

from collections.abc import Sequence

from .rules import (
    BOOL_VECTOR,
    INT,
    INT_VECTOR,
    Operand,
    Rule,
    converted,
    dtype,
    number,
    plus,
    widest,
)
from .signatures import Type

# The axis that each works along, unless another is given.
AXES = {"⌽": -1, "⊖": 0, ",": -1, "⍪": 0, "/": -1, "⌿": 0, "\\": -1, "⍀": 0}
_FILLS = {"bool": "False", "int": "0", "float": "0.0"}


def _sliced(part: str, axis: int, rank: int) -> str:
    return f"Y[{':, ' * (axis % rank)}{part}]"


def monadic(symbol: str, y: Operand, origin: int, axis: int) -> Rule | None:
    match symbol:
        case "≢" if y.rank:
            return Rule(INT, "len(Y)")
        case "⍴" if y.rank:
            return Rule(INT_VECTOR, "np.array(Y.shape)")
        case "⍳" if y.type == INT or (y.type == INT_VECTOR and y.length == 1):
            count = "Y[0]" if y.rank else "Y"
            return Rule(
                INT_VECTOR, f"np.arange(1, {count} + 1)" if origin else f"np.arange({count})"
            )
        case "⍸" if y.type == BOOL_VECTOR:
            return Rule(INT_VECTOR, plus("np.flatnonzero(Y)", origin))
        case "⍸" if y.type == INT_VECTOR:
            return Rule(INT_VECTOR, plus("np.repeat(np.arange(len(Y)), Y)", origin))
        case "⍋" if y.rank == 1:
            return Rule(INT_VECTOR, plus("np.argsort(Y, kind='stable')", origin))
        case "⍒" if y.rank == 1:
            return Rule(INT_VECTOR, plus(f"np.argsort(-{number('Y', y)}, kind='stable')", origin))
        case "," | "∊":
            return Rule(Type(y.item, 1), "Y.ravel()" if y.rank else "np.array([Y])", is_view=True)
        case "⍪" if y.rank == 1:
            return Rule(Type(y.item, 2), "Y[:, np.newaxis]", is_view=True)
        case "⌽" | "⊖" if y.rank:
            return Rule(y.type, _sliced("::-1", axis, y.rank), is_view=True)
        case "⍉" if y.rank:
            return Rule(y.type, "Y.T", is_view=True)
        case "⊃":
            first = "Y[0] if len(Y)" if y.rank == 1 else "Y.flat[0] if Y.size"
            return Rule(Type(y.item), f"{first} else {_FILLS[y.item]}" if y.rank else "Y")
        case "∪" if y.rank == 1:
            return Rule(y.type, "Y[np.sort(np.unique(Y, return_index=True)[1])]")
        case "⌹" if y.rank == 2:
            return Rule(Type("float", 2), f"np.linalg.pinv({number('Y', y)}).astype(np.float64)")
    return None


def last(y: Operand) -> Rule:
    item = "Y[-1] if len(Y)" if y.rank == 1 else f"Y[{'0, ' * (y.rank - 1)}-1] if Y.size"
    return Rule(Type(y.item), f"{item} else {_FILLS[y.item]}" if y.rank else "Y")


def extreme_place(is_smallest: bool, y: Operand, origin: int) -> Rule | None:
    place = plus(f"int(Y.arg{'min' if is_smallest else 'max'}())", origin)
    return Rule(INT, f"{place} if len(Y) else 0") if y.rank == 1 else None


def total_of_end(x: Operand, y: Operand) -> Rule | None:
    part = "Y[X:]" if _counts(x, y) < (0,) else "Y[:X]"
    item = widest(INT, y)
    return Rule(Type(item), f"{item}({part}.sum())") if y.rank == 1 else None


def _catenation(x: Operand, y: Operand, axis: int) -> Rule | None:
    rank, sides = max(x.rank, y.rank, 1), {"X": x, "Y": y}
    result = Type(widest(x, y), rank)
    if not (x.rank or y.rank):
        is_mixed = x.item != y.item
        return Rule(
            result,
            f"np.array([{number('X', x)}, {number('Y', y)}])" if is_mixed else "np.array([X, Y])",
        )
    if rank == 1:
        parts = (name if given.rank else f"[{name}]" for name, given in sides.items())
        return Rule(result, f"np.concatenate(({', '.join(parts)}))")
    if x.rank == y.rank:
        return Rule(result, f"np.concatenate((X, Y), axis={axis})")
    if rank > 2:
        return None
    matrix = "X" if x.rank == 2 else "Y"
    length, stack = (f"len({matrix})", "column_stack") if axis else (f"{matrix}.shape[1]", "vstack")
    parts = (name if given.rank else f"np.full({length}, {name})" for name, given in sides.items())
    return Rule(result, f"np.{stack}(({', '.join(parts)}))")


def _counts(x: Operand, y: Operand) -> tuple[int, ...]:
    """The literal left argument of take or drop."""
    counts = x.value if isinstance(x.value, tuple) else (x.value,)
    return counts if x.value is not None and x.item == "int" and len(counts) <= y.rank else ()


def _take(x: Operand, y: Operand) -> Rule | None:
    if not y.rank and type(x.value) is int and x.value > 0:
        rest = f"np.zeros({x.value - 1}, {dtype(y.item)})"
        return Rule(Type(y.item, 1), f"np.concatenate(([Y], {rest}))")
    if x.item != "int" or x.rank > 1 or not y.rank:
        return None
    if x.type == INT and x.is_name and y.is_name:
        return Rule(y.type, "Y[:X] if 0 <= X <= len(Y) else apl.take(X, Y)", is_view=True)
    if y.rank > 1 or not (counts := _counts(x, y)):
        return Rule(y.type, "apl.take(X, Y)", is_view=True)  # NumPy cannot both cut and pad
    fill = f"np.zeros(max(0, {abs(counts[0])} - len(Y)), Y.dtype)"
    parts = f"Y[:{counts[0]}], {fill}" if counts[0] >= 0 else f"{fill}, Y[{counts[0]}:]"
    return Rule(y.type, f"np.concatenate(({parts}))")


def _drop(x: Operand, y: Operand) -> Rule | None:
    if counts := _counts(x, y):
        parts = (f"{count or ''}:" if count >= 0 else f":{count}" for count in counts)
        return Rule(y.type, f"Y[{', '.join(parts)}]", is_view=True)
    if x.type == INT and y.rank:
        return Rule(y.type, "Y[X:]" if x.is_natural else "Y[X:] if X >= 0 else Y[:X]", is_view=True)
    return None


def _reshape(x: Operand, y: Operand) -> Rule | None:
    if x.item != "int" or x.rank > 1 or not (rank := x.length if x.rank else 1):
        return None
    shape = "tuple(X)" if x.rank else "X"
    return Rule(Type(y.item, rank), f"np.resize(Y, {shape})" if y.rank else f"np.full({shape}, Y)")


def _replicate(x: Operand, y: Operand, axis: int) -> Rule | None:
    if x.item == "float" or x.rank > 1:
        return None
    if x.type == BOOL_VECTOR and y.rank:
        return Rule(y.type, _sliced("X", axis, y.rank))
    along = f", axis={axis}" * (y.rank > 1)
    counts = number("X", x) if y.rank or not x.rank else "X.sum()"
    return Rule(Type(y.item, y.rank or 1), f"np.repeat(Y, {counts}{along})")


def dyadic(symbol: str, x: Operand, y: Operand, origin: int, axis: int) -> Rule | None:
    match symbol:
        case "," | "⍪":
            return _catenation(x, y, axis)
        case "/" | "⌿":
            return _replicate(x, y, axis)
        case "↑":
            return _take(x, y)
        case "↓":
            return _drop(x, y)
        case "⍴":
            return _reshape(x, y)
        case "⌽" | "⊖" if x.type == INT and y.rank:
            return Rule(y.type, f"np.roll(Y, -X{f', axis={axis}' * (y.rank > 1)})")
        case "⊃" | "⌷" if x.type == INT and (y.rank == 1 or (symbol == "⌷" and y.rank)):
            return Rule(Type(y.item, y.rank - 1), f"Y[{plus('X', -origin)}]", is_view=True)
        case "∊":
            return (
                Rule(Type("bool", x.rank), "np.isin(X, Y)" if x.rank else "X in Y")
                if y.rank
                else None
            )
        case "~" | "∩" if x.rank == 1 and y.rank <= 1:
            return Rule(x.type, f"X[{'~' * (symbol == '~')}np.isin(X, Y)]")
        case "⍳" if x.rank == 1:
            return Rule(Type("int", y.rank), f"apl.index_of(X, Y{', origin=0' * (not origin)})")
        case "⍸" if x.rank == 1:
            counts = "np.searchsorted(X, Y, side='right')"
            return Rule(
                Type("int", y.rank), plus(counts if y.rank else f"int({counts})", origin - 1)
            )
        case "≡" | "≢" if not (x.rank or y.rank):
            return Rule(Type("bool"), "X == Y" if symbol == "≡" else "X != Y")
        case "≡" | "≢":
            return Rule(Type("bool"), f"{'not ' * (symbol == '≢')}np.array_equal(X, Y)")
        case "⊥" if not x.rank and y.rank == 1:
            item = widest(INT, x, y)
            return Rule(Type(item), f"{item}(np.polyval({converted(item, 'Y', y)}, X))")
        case "⌹" if x.rank in (1, 2) and y.rank == 2:
            return Rule(Type("float", x.rank), "np.asarray(np.linalg.lstsq(Y, X)[0], np.float64)")
    return None


def strand(items: Sequence[Operand]) -> Rule | None:
    if any(each.rank for each in items):
        return None
    item = widest(*items)
    names = (
        f"I{at}" if item == "bool" else number(f"I{at}", each) for at, each in enumerate(items)
    )
    return Rule(Type(item, 1), f"np.array([{', '.join(names)}])")


def subscripted(array: Operand, subscripts: Sequence[Operand | None], origin: int) -> Rule | None:
    """The array is I0, and the subscripts that are not elided are I1, I2 and so on."""
    given = [each for each in subscripts if each is not None]
    if len(subscripts) != array.rank or any(each.item != "int" for each in given):
        return None
    names = iter(plus(f"I{at}", -origin) for at in range(1, len(given) + 1))
    parts = [":" if each is None else next(names) for each in subscripts]
    ranks = [1 if each is None else each.rank for each in subscripts]
    spread = [at for at, each in enumerate(subscripts) if each and each.rank]
    # NumPy pairs arrays of indices off, and moves their axes to the front if a slice parts them.
    if len(spread) > 1 or (spread and array.rank > 2 and len(given) > 1):
        if ranks != [1, 1]:
            return None
        parts = [f"np.ix_({', '.join(parts)})"]
    while parts[1:] and parts[-1] == ":":
        parts.pop()
    return Rule(Type(array.item, sum(ranks)), f"I0[{', '.join(parts)}]", is_view=not spread)

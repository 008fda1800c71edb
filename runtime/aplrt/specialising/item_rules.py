"""Taking one item of an array or a text, and searching short ones, without calling the runtime."""

from __future__ import annotations

import ast
import collections
import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ..operators import reduction
from ..operators.folds import of_few
from ..scalar.arithmetic import add
from ..system.characters import ALPHABET
from ..values import FEW, Value
from . import piles, vector_rules, vectors
from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    literal_of,
    options_of,
    require,
    runtime_name,
)
from .kinds import (
    CHARACTER,
    INT,
    INTEGER_VECTOR,
    INTEGERS,
    MARK,
    NESTED_VECTOR,
    NUMBERS,
    OTHER,
    TEXT,
    Kind,
)
from .number_rules import COUNT_BITS, as_test, length_of, truth, whole
from .parts import as_subscripts, is_number, parts
from .progressions import as_slice, is_progression


def subscripts(r: Rewriter, nodes: list[ast.expr], origin: int) -> str:
    """An index below the origin becomes `None`, since Python would count it from the end."""
    texts = []
    for node in nodes:
        term = r.as_value(r.number(node))
        text = term.text if term.kind == INT else f"{MARK}int({whole(r, node, term)})"
        stem, shift = term.stem if term.stem and term.kind == INT else (text, 0)
        position = stem if shift == origin else f"({stem} + {shift - origin})"
        if type(term.literal) is int and term.literal >= origin:
            texts.append(str(term.literal - origin))
        elif term.low >= origin and (term.kind == INT or term.is_whole):
            texts.append(position)
        elif text.isidentifier():
            texts.append(f"{position} if {text} >= {origin} else None")
        else:
            first, name = r.twice(position)
            texts.append(f"{name} if {first} >= 0 else None")
    return ", ".join(texts)


def _is_elided(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value is ...


def slices(r: Rewriter, held: Term, nodes: list[ast.expr], origin: int) -> list[str]:
    """Subscripts that are progressions, single or elided."""
    require(len(nodes) == (held.kind.rank or held.kind == TEXT) and not r.around.changing)
    keys = []
    for axis, node in enumerate(nodes):
        if is_progression(node):
            limit = f"{held.text}.shape[{axis}]" if axis else length_of(r, held).text
            keys.append(as_slice(r, node, origin, limit))
        else:  # a `None` would add an axis, where a sum fails as it should
            keys.append(":" if _is_elided(node) else f"0 + ({subscripts(r, [node], origin)})")
    return keys


def _sliced(r: Rewriter, held: Term, nodes: list[ast.expr], origin: int) -> Term:
    key = ", ".join(slices(r, held, nodes, origin))
    if held.kind == TEXT:
        return Term(f"{MARK}joined({r.storage(held)}[{key}])", TEXT)
    if held.kind.rank == 1:
        return Term(f"{MARK}as_array({r.storage(held)}[{key}])", held.kind)
    rank = sum(is_progression(each) or _is_elided(each) for each in nodes)
    return Term(f"{held.text}[{key}].copy()", held.kind._replace(rank=rank))


def total_of_few(items: Any) -> Value:
    """`items` is any view of numbers."""
    total = of_few(add, items.tolist()) if 0 < len(items) <= FEW else None
    return reduction.sum(np.array(items)) if total is None else total


def _total(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    match y:
        case ast.Call(args=[ast.Name() as array, chosen]) if runtime_name(y) == "index":
            if is_progression(chosen) and (held := r.term(array)).kind.rank == 1:
                require(r.around.is_dyalog)
                (key,) = slices(r, held, [chosen], options_of(y, ["origin"]).get("origin", 1))
                return Term(f"{MARK}total_of_few({r.storage(held)}[{key}])", OTHER)
        case ast.Call(args=[_, ast.Call()]) if runtime_name(y) == "take" and not parts(y):
            require(r.around.is_dyalog and (cut := r.term(y)).kind.rank == 1)
            return Term(f"{MARK}total_of_few({cut.text})", OTHER)
    return vectors.total(r, node, y)


def _index(r: Rewriter, node: ast.Call, *given: ast.expr, origin: int = 1) -> Term:
    array, *indices = given if runtime_name(node) == "index" else given[::-1]
    if (
        runtime_name(node) == "index"
        and isinstance(array, ast.Name)
        and r.term(array).kind.rank > 1
    ):
        indices = as_subscripts(indices)
    if vectors.is_loose(r, array) and len(indices) == 1:
        item = f"{r.term(array).text}[{subscripts(r, indices, origin)}]"
        return vectors.if_tuple(r, node, array, item)
    if runtime_name(array) == "vector" and len(indices) == 1:
        if type(at := literal_of(indices[0])) is int and at >= origin:
            with contextlib.suppress(NotInlined):
                return vectors.item_of(r, array, at - origin)
        return Term(f"{vectors.as_tuple(r, array).text}[{subscripts(r, indices, origin)}]", OTHER)
    held = r.term(array) if isinstance(array, ast.Name | ast.Constant) else Term("", OTHER)
    if held.kind == NESTED_VECTOR and runtime_name(node) == "pick":
        require(held.text not in r.viewed)
        return Term(f"{held.text}.item({subscripts(r, indices, origin)})", OTHER)
    if runtime_name(node) == "index" and any(map(is_progression, indices)):
        return _sliced(r, held, indices, origin)
    if held.kind.rank == len(indices) == 2 and _is_elided(indices[1]):
        # A `None` would add an axis, where a sum fails as it should.
        row = f"{held.text}[0 + ({subscripts(r, indices[:1], origin)})].copy()"
        return Term(row, held.kind._replace(rank=1))
    if indices and held.text in r.around.changing:
        place = r.place(array)
        kind = r.notes.kinds.get(place, Kind("array", INTEGERS, len(indices)))
        require(kind.rank)
        held = r.guarded(held.text, kind, place)
    elif indices and held.text in r.around.data and held.text not in r.variables:
        place = held.text, "outer"
        kind = r.notes.kinds.get(place, Kind("array", INTEGERS, len(indices)))
        require((kind.rank or kind == TEXT) and not any(map(parts, indices)))
        held = r.guarded(held.text, kind, place)
    require(indices and len(indices) == (held.kind.rank or held.kind == TEXT))
    is_listed = held.kind == TEXT and held.text in r.viewed and r.around.dialect.has_common_arrays
    if is_listed and runtime_name(node) == "index":
        if parts(indices[0]) or r.operand(indices[0]).kind not in NUMBERS:
            found = f"{MARK}characters_at({r.storage(held)}, {r.plain(indices[0])}, {origin})"
            return Term(r.provided(Term(found, TEXT), "{0} is not None", node, "text"), TEXT)
    return r.item(held, subscripts(r, indices, origin))


def _selected(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, origin: int = 1) -> Term:
    indices = parts(x) or [x]
    require(isinstance(y, ast.Name) and (held := r.term(y)).kind.rank == len(indices))
    return r.item(held, subscripts(r, indices, origin))


def _any_or_all(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require(items := parts(y))
    symbol = " | " if runtime_name(node) == "any" else " & "
    return as_test(symbol.join(f"({truth(r, node, each)})" for each in items))


def _unpacked(r: Rewriter, node: ast.Call, y: ast.expr, count: ast.expr) -> Term:
    match y:
        case ast.Call(args=[ast.Name() as array, row, ast.Constant(every)]) if every is ...:
            held, origin = r.term(array), options_of(y, ["origin"]).get("origin", 1)
            require(runtime_name(y) == "index" and held.kind.rank == 2 and held.kind.dtypes != "?")
            at, length = subscripts(r, [row], origin), r.number(count).text
            is_fit = f"{held.text}.shape[1] == {length}"
            # A `None` would add an axis, where a sum fails as it should.
            return Term(
                f"({held.text}[0 + ({at})].tolist() if {is_fit} else {r.doubt(node)})", OTHER
            )
    if runtime_name(y) == "vector" and len(parts(y)) == literal_of(count):
        return vectors.as_tuple(r, y)
    if runtime_name(y) == "take":
        require(len(vectors.numbers(r, y)) == literal_of(count))
        return vectors.as_tuple(r, y)
    if item := piles.end_of(r, y):
        (first, name), length = r.twice(item), r.plain(count)
        is_fit = f"{MARK}type({first}) is {MARK}tuple and {MARK}len({name}) == {length}"
        general = f"{MARK}apl_{runtime_name(node)}({name}, {length})"
        return Term(f"({name} if {is_fit} else {general})", OTHER)
    return vectors.unpacked(r, node, y, count)


def _end(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    if runtime_name(y) == "vector":
        return Term(f"{vectors.as_tuple(r, y).text}[{-(runtime_name(node) == 'last')}]", OTHER)
    if isinstance(y, ast.Name) and r.term(y).kind in NUMBERS:
        return r.term(y)
    if vectors.is_loose(r, y):
        return vectors.if_tuple(r, node, y, f"{r.term(y).text}[{-(runtime_name(node) == 'last')}]")
    if item := piles.end_of(r, node):
        return Term(f"{MARK}normal({item})", OTHER)
    if isinstance(y, ast.Name) and (held := r.term(y)).kind == NESTED_VECTOR:
        at = f"{-(runtime_name(node) == 'last')} if {MARK}len({held.text}) else {r.doubt(node)}"
        return Term(f"{held.text}.item({at})", OTHER)
    require(isinstance(y, ast.Name) and ((held := r.term(y)).kind.rank == 1 or held.kind == TEXT))
    return _end_item(r, held, is_last=runtime_name(node) == "last")


def _end_item(r: Rewriter, held: Term, is_last: bool) -> Term:
    end, is_filled = r.item(held, str(-is_last)), length_of(r, held).text
    fill = " " if held.kind == TEXT else 0.0 if held.kind.dtypes == "d" else 0
    return end._replace(text=f"({end.text} if {is_filled} else {fill!r})")


def _taken(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    if r.place(node) in r.tested and literal_of(x) in (1, -1) and isinstance(y, ast.Name):
        if (held := r.term(y)).kind.rank == 1:
            return _end_item(r, held, is_last=literal_of(x) == -1)
    return vector_rules.RULES["take"](r, node, x, y)


def _tally(r: Rewriter, node: ast.expr, y: ast.expr) -> Term:
    if runtime_name(y) == "vector" and (items := parts(y)) and all(map(is_number, items)):
        return Term(str(len(items)), INT, 4, low=len(items))
    require(isinstance(y, ast.Name))
    held = r.term(y)
    if held.kind.rank or held.kind in (TEXT, NESTED_VECTOR):
        return length_of(r, held)
    text = f"{r.reader('tally')}({held.text})"
    if r.around.has_sequences:
        text = f"({MARK}len({held.text}) if {MARK}type({held.text}) in {MARK}sequences else {text})"
    return Term(text, INT, COUNT_BITS, low=0)


def _is_simple_scalar(r: Rewriter, node: ast.expr, y: ast.expr) -> Term:
    first, name = r.twice(r.plain(y))
    is_other = f"({MARK}type({name}) is not {MARK}array or not {name}.ndim)"
    general = f"{is_other} and {r.reader('is_simple_scalar')}({name}) == 1"
    return as_test(f"{MARK}type({first}) is {MARK}int or {general}")


def _match(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    symbol = "==" if runtime_name(node) == "match" else "!="
    if parts(x) and parts(y):
        require({each.kind for side in (x, y) for each in vectors.numbers(r, side)} == {INT})
        return as_test(f"{vectors.as_tuple(r, x).text} {symbol} {vectors.as_tuple(r, y).text}")
    a, b = r.operand(x), r.operand(y)
    is_viewed = a.text in r.viewed or b.text in r.viewed
    require(a.kind == b.kind and a.kind in (INT, CHARACTER, TEXT) and not is_viewed)
    if a.kind == INT:
        b = r.modest(b, y)
        require(b.kind == INT)
    return as_test(f"{a.text} {symbol} {b.text}")


def position(items: Any, sought: int) -> int:
    """`items` is any view of integers. A long one is searched by NumPy."""
    if type(items) is not memoryview and (len(items) < 100 or type(items) is collections.deque):
        try:
            return items.index(sought)
        except ValueError:
            return len(items)
    same = np.asarray(items) == sought
    return at if len(items) and same[at := int(same.argmax())] else len(items)


def _position(r: Rewriter, pool: ast.expr, sought: ast.expr) -> str:
    held = r.term(pool)
    require(held.kind == INTEGER_VECTOR and held.text in r.viewed)
    require((item := r.modest(r.number(sought), sought)).kind == INT)
    return f"{MARK}position({r.storage(held)}, {r.as_value(item).text})"


def _member(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    match x:
        case ast.Call(args=[inner], keywords=[]) if runtime_name(x) == "enclose":
            x = inner
    item = r.operand(x)
    if item.kind == CHARACTER:
        pool = r.term(y)
        require(pool.kind in (TEXT, CHARACTER) and pool.text not in r.viewed)
        return as_test(f"{item.text} in {pool.text}")
    if isinstance(y, ast.Name) and r.term(y).text in r.viewed:
        return as_test(f"{_position(r, y, x)} < {length_of(r, r.term(y)).text}")
    terms = vectors.numbers(r, y)
    require(all(each.kind == INT for each in (item, *terms)))
    return as_test(f"{item.text} in ({', '.join(each.text for each in terms)})")


def _index_of(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, origin: int = 1) -> Term:
    if isinstance(x, ast.Name):
        return Term(f"({_position(r, x, y)} + {origin})", INT, COUNT_BITS, low=origin)
    pool = ALPHABET if ast.unparse(x) == "apl.ALPHABET" else literal_of(x)
    require(type(pool) is str and len(pool) > 1 and (sought := r.term(y)).kind == CHARACTER)
    return Term(f"({pool!r}.find({sought.text}) % {len(pool) + 1} + {origin})", INT, COUNT_BITS)


def _code_point(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    if (term := r.term(y)).kind == INT:
        code = r.provided(r.as_value(term), "0 <= {0} < 0xD800", node)
        return Term(f"{MARK}chr({code})", CHARACTER)
    require(term.kind == CHARACTER)
    return Term(f"{MARK}ord({term.text})", INT, 21)


RULES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(("index", "pick"), _index),
    **dict.fromkeys(("first", "last"), _end),
    **dict.fromkeys(("match", "not_match"), _match),
    **dict.fromkeys(("min", "max"), vectors.extreme),
    **dict.fromkeys(("unpack", "unpack_argument"), _unpacked),
    "enclose": vectors.enclosed,
    "sum": _total,
    "take": _taken,
    "product": vectors.product,
    "dot": vectors.dot,
    "decode": vectors.decoded,
    **dict.fromkeys(("any", "all"), _any_or_all),
    "select": _selected,
    "is_simple_scalar": _is_simple_scalar,
    "member": _member,
    "ucs": _code_point,
    "index_of": _index_of,
    "tally": _tally,
}

"""``⎕JSON``: JSON text to arrays and namespaces, and back."""

from __future__ import annotations

import json as python_json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..arguments import integer_list, integers, one_integer, text_argument
from ..arrays.indexing import index
from ..arrays.nesting import cells_of, enclose, split
from ..calling import Options
from ..errors import DomainError, LengthError, RankError, library, within_limits
from ..namespaces import namespace
from ..naming import NAME
from ..references import NULL, Namespace
from ..values import (
    NUMBER_TYPES,
    Value,
    from_items,
    is_simple_scalar,
    items_of,
    normal,
    normalize,
    text,
    to_array,
    vector,
)
from .variants import Chosen, Variants

_VARIANTS = Variants(
    Format=("D", "M"),
    Compact=(1, 0),
    Null=(enclose("null"), NULL),
    HighRank=("Error", "Split"),
    Charset=("Unicode", "ASCII"),
    Dialect=("JSON", "JSON5"),
)
_OBJECT, _ARRAY, _NUMBER, _STRING, _NULL, _WORD, _SCRIPT = range(1, 8)


class _Object(NamedTuple):
    pairs: list[tuple[str, Any]]


class _Raw(NamedTuple):
    content: str


def _mangled(name: str) -> str:
    """A member's name as an APL name."""
    if NAME.fullmatch(name) and not name.startswith("⍙"):
        return name
    return "⍙" + "".join(c if c != "⍙" and NAME.fullmatch("a" + c) else f"⍙{ord(c)}⍙" for c in name)


def _demangled(name: str) -> str:
    plain = re.sub("⍙([0-9]{1,6})⍙", lambda code: chr(int(code[1])), name[1:])
    return plain if _mangled(plain) == name else name


def _not_json(word: str) -> NoReturn:
    raise DomainError(f"JSON import: {word} is not valid")


def _leaf(item: Any, options: Options) -> tuple[Value, int]:
    if item is None:
        return options["Null"], _NULL
    if isinstance(item, bool | _Raw):
        return enclose(item.content if isinstance(item, _Raw) else str(item).lower()), _WORD
    if isinstance(item, str):
        return text(item), _STRING
    if (number := normalize(item)) - number != 0:
        _not_json("so large a number")
    return number, _NUMBER


def _as_data(item: Any, options: Options) -> Value:
    if isinstance(item, _Object):
        space = namespace({_mangled(name): _as_data(inner, options) for name, inner in item.pairs})
        space.__label__ = "[JSON object]"
        return space
    if isinstance(item, list):
        return vector(*(_as_data(inner, options) for inner in item))
    return _leaf(item, options)[0]


def _as_rows(item: Any, depth: int, name: str, options: Options) -> Iterator[Value]:
    if not isinstance(item, _Object | list):
        yield from (depth, text(name), *_leaf(item, options))
        return
    yield from (depth, text(name), vector(), _OBJECT if isinstance(item, _Object) else _ARRAY)
    for key, inner in item.pairs if isinstance(item, _Object) else (("", each) for each in item):
        yield from _as_rows(inner, depth + 1, key, options)


def _imported(y: Value, options: Options) -> Value:
    array = to_array(y)
    content = "\n".join(map(text_argument, array if array.ndim == 2 else [array]))
    is_json5 = options["Dialect"] == "JSON5"
    try:
        parser, constant = (
            (library("json5", "JSON5"), _Raw) if is_json5 else (python_json, _not_json)
        )
        parsed = parser.loads(content, object_pairs_hook=_Object, parse_constant=constant)
    except ValueError as error:
        raise DomainError(f"JSON import: {error}") from None
    if options["Format"] == "D":
        return _as_data(parsed, options)
    cells = list(_as_rows(parsed, 0, "", options))
    return from_items(cells, (len(cells) // 4, 4))


def _dataset(code: int, data: Value) -> tuple[list[Value], list[list[Value]]]:
    """The names of the fields, and the records."""
    array = to_array(data)
    if code == 2 and array.ndim == 2 and len(array):
        return items_of(array[0]), [items_of(row) for row in array[1:]]
    if code not in (3, 4) or array.shape != (2,) or to_array(array[0]).ndim != 5 - code:
        raise DomainError("JSON export: the wrapper is not valid")
    values, names = map(to_array, items_of(array))
    if code == 3:
        return items_of(names), [items_of(row) for row in values]
    columns = [
        items_of(to_array(each if to_array(each).ndim < 2 else split(each))) for each in values
    ]
    if len(set(map(len, columns))) > 1:
        raise LengthError("JSON export: the columns differ in length")
    return items_of(names), [list(record) for record in zip(*columns, strict=True)]


def _chosen(items: list[Any], selection: list[Value], options: Options) -> list[Any]:
    if not selection or to_array(selection[0]).size == 0:
        return items
    positions = index(np.arange(len(items)), selection[0], origin=options["origin"])
    return [items[at] for at in integer_list(positions)]


def _unwrapped(wrapper: list[Value], options: Options) -> Any:
    if not 2 <= len(wrapper) <= 4:
        raise DomainError("JSON export: the right argument cannot be converted")
    if (code := one_integer(wrapper[0])) == 1:
        return _Raw(text_argument(wrapper[1]))
    names, records = _dataset(code, wrapper[1])
    if any(len(record) != len(names) for record in records):
        raise LengthError("JSON export: one name is needed for each field")
    fields = _chosen(list(enumerate(map(text_argument, names))), wrapper[3:], options)
    return [
        _Object([(name, _from_data(record[at], options)) for at, name in fields])
        for record in _chosen(records, wrapper[2:], options)
    ]


def _from_data(item: Value, options: Options) -> Any:
    if isinstance(item, Namespace):
        members = item.__open__()
        names = [name for name in sorted(members.names()) if members[name] is not None]
        if any(callable(members[name]) for name in names):
            raise DomainError("JSON export: a function cannot be converted")
        return _Object([(_demangled(n), _from_data(members[n], options)) for n in names])
    if item is NULL and options["Null"] is NULL:
        return _Raw("null")
    if isinstance(item, str) or (type(item) in (int, float) and math.isfinite(item)):
        return item
    array = to_array(item)
    if array.ndim == 0 and not is_simple_scalar(item):
        if isinstance(array.item(), str):
            return _Raw(array.item())
        return _unwrapped(items_of(to_array(array.item())), options)
    if array.ndim == 0 or (array.ndim > 1 and options["HighRank"] != "Split"):
        raise DomainError("JSON export: the right argument cannot be converted")
    return [
        _from_data(each, options)
        for each in (items_of(array) if array.ndim == 1 else cells_of(array, 1))
    ]


def _from_rows(y: Value, options: Options) -> Any:
    table = to_array(y)
    if table.ndim != 2 or table.shape[1] != 4 or not table.size:
        raise RankError("JSON export: a matrix of four columns is needed")
    top: list[Any] = []
    open_containers: list[Any] = [top]
    for number, row in enumerate(items_of(to_array(split(table))), 1):
        depth, name, value, kind = items_of(to_array(row))
        depth, kind = integers([depth, kind]).tolist()
        item = (
            _Object([]) if kind == _OBJECT else [] if kind == _ARRAY else _from_data(value, options)
        )
        expected = {_NUMBER: NUMBER_TYPES, _STRING: {str}}.get(kind, {_Raw})
        is_valid = kind in (_OBJECT, _ARRAY) or (
            kind <= _SCRIPT and isinstance(item, tuple(expected))
        )
        if not is_valid or not 0 <= depth < len(open_containers) or (depth == 0 and top):
            raise DomainError(f"JSON export: row {number} does not fit its type or depth")
        del open_containers[depth + 1 :]
        if isinstance(container := open_containers[depth], _Object):
            container.pairs.append((text_argument(name), item))
        else:
            container.append(item)
        open_containers += [item] if kind in (_OBJECT, _ARRAY) else []
    return top[0]


def _escape(written: str, options: Options) -> str:
    written = written[:2] + written[2:].upper()
    return written.replace("u00", "x") if options["Dialect"] == "JSON5" else written


def _key(name: str, options: Options) -> str:
    is_bare = options["Dialect"] == "JSON5" and name.replace("$", "_").isidentifier()
    is_bare &= name.isascii() or options["Charset"] != "ASCII"
    return name if is_bare else _written(name, options, "")


def _written(item: Any, options: Options, margin: str) -> str:
    if isinstance(item, _Raw):
        return item.content
    if isinstance(item, str):
        quoted = python_json.dumps(item, ensure_ascii=options["Charset"] == "ASCII")
        return re.sub(r"\\(?:u....|.)", lambda escape: _escape(escape[0], options), quoted)
    if not isinstance(item, _Object | list):
        whole = int(item) if item == int(item) and abs(item) < 2**53 else item
        return re.sub(r"e\+?(-?)0*", r"E\1", repr(whole))
    inner = margin and margin + "  "
    if isinstance(item, _Object):
        colon = ": " if margin else ":"
        parts = [_key(key, options) + colon + _written(v, options, inner) for key, v in item.pairs]
    else:
        parts = [_written(each, options, inner) for each in item]
    opener, closer = "{}" if isinstance(item, _Object) else "[]"
    ending = "," * (bool(margin) and options["Dialect"] == "JSON5") + margin
    return opener + ",".join(inner + part for part in parts) + ending * bool(parts) + closer


def convert_json(
    x: Value, y: Value, *, origin: int = 1, variant: Chosen = _VARIANTS.defaults
) -> Value:
    """``X ⎕JSON Y``: import JSON text if X is 0, and export Y as JSON if X is 1.

    >>> convert_json(1, [1, "two"])
    '[1,"two"]'
    """
    return _converted(one_integer(x), y, variant.values | {"origin": origin})


@within_limits
def _converted(direction: int, y: Value, options: Options) -> Value:
    if direction not in (0, 1):
        raise DomainError("the left argument of ⎕JSON is 0 or 1")
    if direction == 0:
        return _imported(y, options)
    item = (_from_data if options["Format"] == "D" else _from_rows)(normal(to_array(y)), options)
    return text(_written(item, options, "" if options["Compact"] else "\r"))


def json(y: Value, *, origin: int = 1, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``⎕JSON Y``: import Y if it is text, and export it otherwise.

    >>> json('{"age": 41}').age
    41
    """
    return _converted(int(to_array(y).dtype.kind != "U"), y, variant.values | {"origin": origin})

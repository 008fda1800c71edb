"""Many strings as arguments at once, and the rules for them, which are Python's own methods."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..arrays import indexing, matching, nesting, search, selection, structure
from ..arrays.text import are_texts
from ..calling import Function
from ..idioms import blanks, joining, selecting, sorting
from ..operators import reduction
from ..scalar import comparison, logic
from ..system.characters import fold_case, map_case, ucs
from ..values import (
    Array,
    CharVector,
    Shape,
    Value,
    characters,
    code_points,
    enclosure,
    from_items,
    normal,
    texts,
    to_array,
)
from .cells import Cells, Diverges, Ragged, Unlaid, is_batch, require, the_same
from .groups import Runs


class Texts(Unlaid):
    """With `is_given`, a plain `str` of one character is a scalar. Otherwise all are vectors."""

    def __init__(self, strings: list[str], frame: Shape, is_given: bool = False) -> None:
        self.strings, self.frame, self.depth, self.is_given = strings, frame, len(frame), is_given

    @classmethod
    def of(cls, array: Array) -> Texts | None:
        if not isinstance(array.flat[0], str):
            return None
        is_text = are_texts(strings := array.ravel().tolist())
        return cls(strings, array.shape, is_given=True) if is_text else None

    @classmethod
    def merged(cls, mask: Array, *sides: Texts | str) -> Texts:
        """The first where the mask holds, and the second elsewhere."""
        strings = np.empty(mask.shape, object)
        for where, side in zip((mask, ~mask), sides, strict=True):
            if isinstance(side, Texts):
                strings[where] = (
                    np.fromiter(side.strings, object) if side.is_given else texts(side.strings)
                )
            else:
                strings[where] = enclosure(side)
        return cls(strings.ravel().tolist(), mask.shape, is_given=True)

    def items(self) -> Value:
        array = from_items(self.strings) if self.is_given else texts(self.strings)
        return normal(array.reshape(self.frame))

    def each(self, results: Iterable[Any], dtype: type) -> Cells:
        return Cells(np.fromiter(results, dtype, len(self.strings)).reshape(self.frame), self.depth)

    def flattened(self) -> tuple[Array, Array]:
        if self.has_scalars():
            raise Diverges(self.scalars.reshape(self.frame))
        return characters("".join(self.strings)), self.lengths.ravel()

    def laid_out(self) -> Value:
        if self.scalars.all():
            return Cells(characters("".join(self.strings)).reshape(self.frame), self.depth)
        the_same(self.lengths)
        return super().laid_out()

    @functools.cached_property
    def lengths(self) -> Array:
        return self.each(map(len, self.strings), np.int64).array

    @functools.cached_property
    def scalars(self) -> Array:
        """Which are characters, in ravel order."""
        if not self.is_given:
            return np.zeros(len(self.strings), bool)
        singles = np.flatnonzero(found := self.lengths.ravel() == 1)
        found[singles] = [type(self.strings[at]) is str for at in singles.tolist()]
        return found

    def has_scalars(self) -> bool:
        return bool(self.scalars.any())

    def is_scalar(self, at: int) -> bool:
        return self.is_given and _is_character(self.strings[at])

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        if function is search.index_of:
            return _first_place(given[0], given[1], options.get("origin", 1))
        require(options.keys() <= {"tolerance", "lazily"})
        if function in (selection.take, selection.drop) and type(given[0]) is Cells:
            return _cut_each(function, *given)
        require(all(isinstance(each, Texts) or not is_batch(each) for each in given))
        if _Marks in map(type, given):
            return _of_marks(function, *given)
        require(function in _RULES)
        return _RULES[function](function, *given)


class _Marks(Texts):
    """Which characters of each string are among some letters, or which are not."""

    def __init__(self, whole: Texts, letters: str, is_among: bool) -> None:
        require(not whole.has_scalars())
        super().__init__(whole.strings, whole.frame)
        self.whole, self.letters, self.is_among = whole, letters, is_among

    def flattened(self) -> tuple[Array, Array]:
        items, lengths = self.whole.flattened()
        found = to_array(search.member(items, self.letters))
        return (found if self.is_among else ~found), lengths

    def laid_out(self) -> Value:
        the_same(self.lengths)
        return Unlaid.laid_out(self)


def _of_marks(function: Function, marks: Value, *others: Value) -> Value:
    require(type(marks) is _Marks)
    if function is logic.logical_not:
        return _Marks(marks.whole, marks.letters, not marks.is_among)
    if function is selection.replicate and others[0] is marks.whole and not marks.is_among:
        return _without(function, marks.whole, marks.letters)
    require(function in (reduction.any, reduction.all))
    letters = frozenset(marks.letters)
    is_about_none = marks.is_among == (function is reduction.any)
    found = marks.each(
        map(letters.isdisjoint if is_about_none else letters.issuperset, marks.strings), bool
    )
    return found.like(~found.array) if function is reduction.any else found


def _compared(function: Function, x: Value, y: Value) -> _Marks:
    many, letter = (x, y) if type(x) is Texts else (y, x)
    require(_is_character(letter))
    return _Marks(many, letter, function is comparison.equal)


def _distinct(_: Function, y: Texts) -> Texts:
    return Texts(list(map("".join, map(dict.fromkeys, y.strings))), y.frame)


class _Found(Unlaid):
    """A search's Booleans, of which only whether there is a 1 can be told."""

    def __init__(self, has_any: Cells) -> None:
        self.has_any, self.frame, self.depth = has_any, has_any.frame, has_any.depth

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        has_one = function is search.member and type(given[0]) is int and given[0] == 1
        require((function is reduction.any or has_one) and not options)
        return given[-1].has_any


class Fields(Unlaid):
    """The runs between the separators of each string."""

    def __init__(self, lines: Texts, separator: str) -> None:
        self.lines, self.separator = lines, separator
        self.frame, self.depth = lines.frame, lines.depth

    def _runs(self) -> Iterator[list[str]]:
        pieces = map(str.split, self.lines.strings, itertools.repeat(self.separator))
        return (each if "" not in each else [*filter(None, each)] for each in pieces)

    def _all(self) -> tuple[list[str], Runs]:
        lines, separator = self.lines.strings, self.separator
        pieces = separator.join(lines).split(separator)
        if all(pieces):
            counts = (
                self.lines.each(map(str.count, lines, itertools.repeat(separator)), int).array + 1
            )
        else:
            pieces = list(filter(None, pieces))
            counts = self.lines.each(map(len, self._runs()), int).array
        require(pieces)
        return pieces, Runs(counts.ravel())

    def pieces(self) -> tuple[Texts, Runs]:
        require(self.depth == 1)
        pieces, runs = self._all()
        require(runs.sizes.all())
        return Texts(pieces, (len(pieces),)), runs

    def items(self) -> Value:
        """Each vector of runs is a view of one vector of them all."""
        pieces, runs = self._all()
        lines = runs.as_items(texts(pieces), self.frame)
        lines[runs.sizes.reshape(self.frame) == 0] = enclosure(texts([]))
        return lines

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        *left, fields = given
        require(type(fields) is Fields and options.keys() <= {"origin"})
        if function is structure.tally:
            return fields.lines.each(map(len, fields._runs()), np.int64)
        if function is indexing.pick:
            require(type(left[0]) is int and (at := left[0] - options.get("origin", 1)) >= 0)
        else:
            at = {nesting.first: 0, selecting.last: -1}[function]
        return Texts(list(map(operator.itemgetter(at), fields._runs())), fields.frame)


def _split(_: Function, x: Value, y: Value) -> Fields:
    require(_is_character(x) and not y.has_scalars())
    return Fields(y, x)


def _is_character(value: Value) -> bool:
    return type(value) is str and len(value) == 1


def _cut(function: Function, x: Value, y: Texts) -> Texts:
    require(type(x) is int and abs(x) < 2**20)
    if function is selection.drop:
        part = slice(x, None) if x >= 0 else slice(x)
        return Texts([each[part] for each in y.strings], y.frame)
    if x == 1:
        return Texts([each[:1] or " " for each in y.strings], y.frame)
    part, padded = (slice(x), str.ljust) if x >= 0 else (slice(x, None), str.rjust)
    strings = [each[part] for each in y.strings]
    if len("".join(strings)) < abs(x) * len(strings):
        strings = list(map(padded, strings, itertools.repeat(abs(x))))
    return Texts(strings, y.frame)


def _cut_each(function: Function, x: Cells, y: Texts) -> Texts:
    """With a count for each string."""
    require(type(y) is Texts and not x.shape and x.array.dtype.kind == "i")
    require(0 <= x.array.min() and x.array.max() < 2**20)
    pairs = zip(y.strings, x.array.ravel().tolist(), strict=True)
    if function is selection.drop:
        return Texts([each[count:] for each, count in pairs], y.frame)
    return Texts([each[:count].ljust(count) for each, count in pairs], y.frame)


def _first_place(x: Value, y: Value, origin: int) -> Cells:
    require(type(x) is Texts and _is_character(y) and not x.has_scalars())
    found = x.each(map(str.find, x.strings, itertools.repeat(y)), np.int64)
    if (is_absent := found.array < 0).any():
        found.array[is_absent] = x.lengths[is_absent]
    return found.like(found.array + origin)


def _joined(_: Function, *parts: Value) -> Texts:
    require(all(isinstance(each, Texts | str) for each in parts))
    columns = (each.strings if type(each) is Texts else itertools.repeat(each) for each in parts)
    strings = list(map("".join, zip(*columns, strict=False)))
    return Texts(strings, next(filter(is_batch, parts)).frame)


def _reversed(_: Function, y: Texts) -> Texts:
    strings = list(map(operator.itemgetter(slice(None, None, -1)), y.strings))
    for at in np.flatnonzero(y.lengths == 1).tolist() if y.is_given else ():
        strings[at] = y.strings[at]  # which must keep its type
    return Texts(strings, y.frame, y.is_given)


def _recased(function: Function, *given: Value) -> Texts:
    *left, y = given
    require(type(y) is Texts and all(type(each) is int for each in left))
    require("".join(y.strings).isascii())
    function(*left, "")  # which refuses a wrong left argument
    convert = str.upper if left == [1] else str.lower
    if not y.is_given:
        return Texts(list(map(convert, y.strings)), y.frame)
    strings = [convert(e) if type(e) is str else CharVector(convert(e)) for e in y.strings]
    return Texts(strings, y.frame, is_given=True)


def _without(_: Function, x: Value, y: Value) -> Texts:
    require(type(x) is Texts and isinstance(y, str))
    table = dict.fromkeys(map(ord, y))
    return Texts([each.translate(table) for each in x.strings], x.frame)


def _sorted(_: Function, y: Texts) -> Texts:
    require(not y.has_scalars())
    return Texts(list(map("".join, map(sorted, y.strings))), y.frame)


def _end(function: Function, y: Texts) -> Cells:
    at = 0 if function is nesting.first else -1
    ends = "".join([each[at] if each else " " for each in y.strings])
    return Cells(characters(ends).reshape(y.frame), y.depth)


def _match(function: Function, x: Value, y: Value) -> Cells:
    many, other = (x, y) if type(x) is Texts else (y, x)
    require(isinstance(other, Texts | str))
    is_one = isinstance(other, str)
    others = itertools.repeat(other) if is_one else other.strings
    same = many.each(map(operator.eq, many.strings, others), bool).array.reshape(-1)
    # Python takes a character and a vector of one character to be equal.
    for at in np.flatnonzero(same).tolist() if not is_one or len(other) == 1 else ():
        if len(many.strings[at]) == 1:
            is_scalar = _is_character(other) if is_one else other.is_scalar(at)
            same[at] = many.is_scalar(at) == is_scalar
    same = same if function is matching.match else ~same
    return Cells(same.astype(np.int64).reshape(many.frame), many.depth)


def _containing(sought: str, y: Texts) -> Cells:
    return y.each(map(operator.contains, y.strings, itertools.repeat(sought)), bool)


def _find(_: Function, x: Value, y: Value) -> _Found:
    require(type(x) is str and x)
    return _Found(_containing(x, y))


def _member(_: Function, x: Value, y: Value) -> Cells:
    if type(x) is Texts and isinstance(y, str):
        return _Marks(x, y, is_among=True)
    require(_is_character(x))
    return _containing(x, y)


def _count(function: Function, x: Value, y: Value) -> Cells:
    many, letters = (x, y) if type(x) is Texts else (y, x)
    is_set = function is selecting.count_among and many is x and isinstance(letters, str)
    require(is_set or (function is selecting.count and _is_character(letters)))
    total = np.zeros(many.frame, np.int64)
    for letter in set(letters):
        total += many.each(map(str.count, many.strings, itertools.repeat(letter)), np.int64).array
    return Cells(total, many.depth)


def _trimmed(function: Function, y: Texts) -> Texts:
    require(not y.has_scalars())
    return Texts(list(map(_TRIMS[function], y.strings, itertools.repeat(" "))), y.frame)


def _code_points(_: Function, y: Texts) -> Ragged:
    items, lengths = y.flattened()
    require(y.depth == 1 and lengths.all())
    return Ragged(code_points(items).astype(np.int64), Runs(lengths))


_TRIMS: dict[Function, Any] = {
    **dict.fromkeys((blanks.trim_left, blanks.drop_leading_blanks), str.lstrip),
    **dict.fromkeys((blanks.trim_right, blanks.drop_trailing_blanks), str.rstrip),
    blanks.trim: str.strip,
}
_RULES: dict[Function, Any] = {
    **dict.fromkeys((selection.take, selection.drop), _cut),
    **dict.fromkeys((structure.catenate, joining.concatenate), _joined),
    **dict.fromkeys((nesting.first, selecting.last), _end),
    **dict.fromkeys((matching.match, matching.not_match), _match),
    **dict.fromkeys((selecting.count, selecting.count_among), _count),
    structure.reverse: _reversed,
    structure.tally: lambda _, y: Cells(y.lengths, y.depth),
    **dict.fromkeys((fold_case, map_case), _recased),
    search.without: _without,
    search.unique: _distinct,
    **dict.fromkeys((comparison.equal, comparison.not_equal), _compared),
    sorting.sort: _sorted,
    structure.ravel: lambda _, y: Texts(y.strings, y.frame),
    sorting.top_items: lambda function, x, y: _cut(selection.take, x, _sorted(function, y)),
    joining.split_on: _split,
    search.find: _find,
    search.member: _member,
    **dict.fromkeys(_TRIMS, _trimmed),
    ucs: _code_points,
}

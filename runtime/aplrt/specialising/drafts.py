"""A long text that a loop changes in place, which a `str` cannot be.

Each step is given the runtime's function that it stands for, and leaves anything unusual to that.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..calling import Function
from ..values import Value, text
from .text_steps import places_of

_MANY = 2000  # a shorter text is quicker to copy
_CODECS = {1: "latin-1", 4: "utf-32-le"}


class Draft:
    """One local variable holds it, and nothing else. It is never a scalar."""

    __slots__ = ("_bytes", "_width")

    def __init__(self, string: str) -> None:
        self._bytes, self._width = bytearray(), 1
        self.replace(0, 0, string)

    def __len__(self) -> int:
        return len(self._bytes) // self._width

    def __repr__(self) -> str:
        return repr(settled(self))

    def part(self, start: int, stop: int) -> str:
        with memoryview(self._bytes) as view:
            run = view[start * self._width : stop * self._width]
            return str(run, _CODECS[self._width], "surrogatepass")

    def replace(self, start: int, stop: int, new: str) -> None:
        try:
            encoded = new.encode(_CODECS[self._width], "surrogatepass")
        except UnicodeEncodeError:
            old = self.part(0, len(self)).encode(_CODECS[4], "surrogatepass")
            self._bytes, self._width = bytearray(old), 4
            return self.replace(start, stop, new)
        self._bytes[start * self._width : stop * self._width] = encoded


def is_worth_drafting(value: Value) -> bool:
    return type(value) is Draft or (type(value) is str and len(value) >= _MANY)


def settled(value: Value) -> Value:
    return text(value.part(0, len(value))) if type(value) is Draft else value


def _item(draft: Draft, index: Value, origin: int = 1) -> Value:
    is_fit = type(index) is int and 0 <= (place := index - origin) < len(draft)
    return draft.part(place, place + 1) if is_fit else None


def _items(draft: Draft, indices: Value, origin: int = 1) -> Value:
    if type(indices) is int:
        return _item(draft, indices, origin)
    if (places := places_of(indices, len(draft), origin)) is None:
        return None
    return text("".join([draft.part(at, at + 1) for at in places]))


def _taken(draft: Draft, count: Value) -> Value:
    if type(count) is not int or abs(count) > (length := len(draft)):
        return None
    return text(draft.part(0, count) if count >= 0 else draft.part(length + count, length))


def _dropped(draft: Draft, count: Value) -> Value:
    if type(count) is not int or abs(count) >= (length := len(draft)):
        return None
    return _taken(draft, count - length if count >= 0 else length + count)


def _stored(draft: Draft, indices: Value, to: Value, origin: int = 1) -> bool:
    if type(indices) is int:
        return _stored_one(draft, indices, to, origin)
    if not isinstance(to, str) or (places := places_of(indices, len(draft), origin)) is None:
        return False
    characters = to * len(places) if type(to) is str and len(to) == 1 else to
    if is_fit := len(characters) == len(places):
        for at, character in zip(places, characters, strict=True):
            draft.replace(at, at + 1, character)
    return is_fit


def _stored_one(draft: Draft, index: Value, to: Value, origin: int = 1) -> bool:
    is_single = type(index) is int and type(to) is str and len(to) == 1
    if is_fit := is_single and 0 <= (place := index - origin) < len(draft):
        draft.replace(place, place + 1, to)
    return is_fit


def _extended(draft: Draft, piece: Value) -> bool:
    if is_fit := isinstance(piece, str):
        draft.replace(len(draft), len(draft), piece)
    return is_fit


def _shortened(draft: Draft, count: Value) -> bool:
    if is_fit := type(count) is int and abs(count) <= (length := len(draft)):
        draft.replace(*((0, count) if count >= 0 else (length + count, length)), "")
    return is_fit


# By the runtime's name: which argument is the text, how many there are, and the step.
Step = tuple[int, int, Callable[..., Value]]
READS: dict[str, Step] = {
    "tally": (0, 1, len),
    "shape": (0, 1, lambda draft: np.array([len(draft)])),
    "is_empty": (0, 1, lambda draft: int(not len(draft))),
    "first": (0, 1, lambda draft: _item(draft, 1)),
    "last": (0, 1, lambda draft: _item(draft, len(draft))),
    "last_along": (0, 1, lambda draft: _item(draft, len(draft))),
    "index": (0, 2, _items),
    "pick": (1, 2, _item),
    "select": (1, 2, _item),
    "take": (1, 2, _taken),
    "drop": (1, 2, _dropped),
}
CHANGES: dict[str, Step] = {
    "append": (0, 2, _extended),
    "update": (0, 2, _stored),
    "update_item": (0, 2, _stored_one),
    "update_cells": (0, 2, _stored_one),
    "update_at": (0, 2, _stored_one),
    "drop": (1, 2, _shortened),
}


def read(name: str, function: Function, *given: Value, **options: Value) -> Value:
    at, _, step = READS[name]
    if type(draft := given[at]) is Draft:
        if (found := step(draft, *given[:at], *given[at + 1 :], **options)) is not None:
            return found
    return function(*map(settled, given), **options)


def changed(name: str, function: Function, *given: Value, **options: Value) -> Value:
    """The text must be worth drafting. If this fails, it is as it was."""
    at, _, step = CHANGES[name]
    draft = given[at] if type(given[at]) is Draft else Draft(given[at])
    if step(draft, *given[:at], *given[at + 1 :], **options):
        return draft
    return function(*map(settled, given), **options)

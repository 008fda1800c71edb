"""Tie numbers: the process's tables of open files."""

from __future__ import annotations

import atexit
import contextlib
import os
import threading
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

import numpy as np

from ..arguments import integer_list, one_integer
from ..arrays.nesting import mix
from ..calling import shy
from ..errors import DomainError, numbered_error
from ..values import CHARACTER, Value, text, vector
from .errors import NAME, TIE


class Tie(Protocol):
    name: str  # as it was given
    path: str

    def close(self) -> None: ...


T = TypeVar("T", bound=Tie)


class Ties(Generic[T]):
    """`sign` is that of the tie numbers."""

    def __init__(self, sign: int) -> None:
        self._sign, self._lock = sign, threading.RLock()
        self._open: dict[int, T] = {}
        atexit.register(lambda: self.untie(self.numbers()))

    def __getitem__(self, number: Value) -> T:
        if (tie := self._open.get(number := one_integer(number))) is None:
            raise numbered_error(TIE, f"no file is tied to {number}".replace("-", "¯"))
        return tie

    def tie(self, number: int, path: str, opened: Callable[[], T]) -> Value:
        """0 takes the first free number. A file that is tied already is tied anew."""
        if number * self._sign < 0:
            raise DomainError("the tie number has the wrong sign")
        with self._lock:
            same = [n for n, tie in self._open.items() if tie.path == os.path.realpath(path)]
            if number in self._open and number not in same:
                raise numbered_error(TIE, "the tie number is in use")
            if os.path.exists(path):
                self.untie(same)
            free = (
                n for n in range(self._sign, self._sign * 2**31, self._sign) if n not in self._open
            )
            chosen = number or next((n for n in same if n not in self._open), 0) or next(free)
            self._open[chosen] = opened()
        return shy(chosen) if number else chosen

    def untie(self, numbers: Value) -> Value:
        untied = []
        for number in integer_list(numbers):
            with contextlib.suppress(KeyError):
                self._open.pop(number).close()
                untied.append(number)
        return vector(*untied)

    def erase(self, name: str, number: int) -> Value:
        if name != (tie := self[number]).name:
            raise numbered_error(NAME, f"the file was tied as {tie.name}")
        self.untie(number)
        os.remove(tie.path)
        return shy(number)

    def numbers(self) -> Value:
        return vector(*self._open)

    def names(self) -> Value:
        return name_matrix([tie.name for tie in self._open.values()])


def name_matrix(names: list[str]) -> Value:
    return mix(list(map(text, names))) if names else np.zeros((0, 0), CHARACTER)


def check_unused(path: str) -> None:
    if os.path.lexists(path):
        raise numbered_error(NAME, f"{path}: it already exists")

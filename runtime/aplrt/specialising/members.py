"""What is known of each ``def``, and the versions that have been compiled from it."""

from __future__ import annotations

import ast
import functools
import statistics
import time
from collections.abc import Hashable
from types import CodeType, FunctionType
from typing import Any, NoReturn

from . import Miss, aplus_forms, dialect_of, gathering, outer_names, statements
from .building import built
from .dialects import APLUS
from .expressions import Surroundings
from .kinds import Notes
from .sources import definition_of
from .survey import Impure, Survey

_TICKS, _SLOW_TICK = 64, 2e-4  # loops whose turns take longer than this are working on arrays
_MOST_VERSIONS, MOST_STRIKES = 24, 3


class Member:
    """What is known of one ``def``, for every function that is made from it."""

    def __init__(self, survey: Survey, code: CodeType) -> None:
        self.survey, self.code, self.notes = survey, code, Notes()
        self.is_hot, self.versions, self.strikes = not survey.is_rewritten, 0, 0
        self.only_appended = gathering.only_appended(survey)
        self.ticks: list[float] = []
        self._compiled: dict[Hashable, tuple[int, CodeType]] = {}

    @functools.cached_property
    def with_sequences(self) -> Member:
        """What is known of it in units that hand on sequences."""
        return Member(self.survey, self.code)

    @property
    def is_spent(self) -> bool:
        return self.strikes >= MOST_STRIKES or self.versions > _MOST_VERSIONS

    def miss(self, *details: Any) -> NoReturn:
        raise Miss(self.notes, *details)

    def tick(self) -> None:
        if len(ticks := self.ticks) < _TICKS:
            return ticks.append(time.perf_counter())
        if not self.strikes:
            if (
                statistics.median(b - a for a, b in zip(ticks, ticks[1:], strict=False))
                < _SLOW_TICK
            ):
                raise Miss(None)
            self.strikes = MOST_STRIKES

    def compiled(self, is_hot: bool, bound: frozenset[str], around: Surroundings) -> CodeType:
        key = is_hot, bound, around
        if key in self._compiled and self._compiled[key][0] == self.notes.changes:
            return self._compiled[key][1]
        definition = self.survey.definition
        definition = gathering.with_buckets(definition) if is_hot else definition
        if around.gathered:
            definition = gathering.with_lists(definition, around.gathered)
        if around.exported:
            definition = outer_names.with_locals(definition, around.exported)
        if self.survey.is_rewritten and is_hot:
            definition = aplus_forms.veiled(definition) if around.dialect is APLUS else definition
            definition = statements.specialised(definition, self.notes, around)
        elif not is_hot or any(isinstance(each, ast.AugAssign) for each in ast.walk(definition)):
            definition = statements.watched(definition)
        if around.exported:
            definition = outer_names.with_export(definition, around.exported)
        code = built(definition, self.code, {*bound, *self.code.co_freevars})
        self._compiled[key] = self.notes.changes, code
        return code


_MOST_MEMBERS = 4096  # or code that `⍎` makes would be kept for good
_members: dict[int, tuple[CodeType, Member | None]] = {}


def member_for(function: FunctionType) -> Member:
    code = function.__code__
    if (known := _members.get(id(code))) is None:
        if len(_members) >= _MOST_MEMBERS:
            _members.clear()
        known = _members[id(code)] = code, None
        if dialect_of(function) and (definition := definition_of(function)):
            known = _members[id(code)] = code, Member(Survey(definition), code)
    if (member := known[1]) is None:
        raise Impure
    return member

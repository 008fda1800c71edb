"""A function and all that it calls, compiled afresh and joined so that they call each other."""

from __future__ import annotations

import builtins
import collections
import functools
from collections.abc import Callable, Iterator, Sequence
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

from ..calling import Function, Operator, any_valence
from ..errors import APLError
from ..purity import RUNTIME, is_pure
from ..values import normalize
from . import Miss, dialect_of, gathering, operand_in, outer_names
from .building import cell_for, cells_of, unwrapped, with_optional_left
from .dialects import APLUS, DYALOG
from .expressions import DefinedOperator, Surroundings
from .kinds import MARK, Notes
from .members import MOST_STRIKES, member_for
from .sequence_calls import GAINERS
from .sequences import finished
from .sources import codes_in
from .survey import Chain, Impure, Survey, alias

_BUILTINS = frozenset("abs bool float int isinstance len max min range sum tuple zip".split())
# An unseeded roll may be made again, since nothing can tell.
_ALSO_PURE = "roll deal ambivalent monadic_operator operator declared stride".split()


def _holder(function: FunctionType, name: str) -> outer_names.Holder:
    return cells_of(function).get(name, function.__globals__), name


def _converted(value: Any) -> Any:
    try:
        return normalize(value)
    except APLError:  # which is for its first use to report
        return [*value]


def _giving_arrays(function: Function) -> Function:
    return lambda *arguments: finished(function(*arguments))


class _Datum(NamedTuple):
    """An outer name that keeps its value during a run."""

    read: Callable[[], Any]
    is_list: bool  # or a tuple
    cell: CellType | None  # which holds it as an array


class _Link(NamedTuple):
    """A function, and what its outer names were found to be."""

    own: CellType  # which will hold its new version
    is_ambivalent: bool
    bound: dict[str, CellType]
    data: set[str]
    takers: set[str]
    operators: set[DefinedOperator]


class Unit:
    def __init__(
        self, function: Function, is_driven: bool, operands: Sequence[Function], is_observed: bool
    ) -> None:
        self._is_driven, self._root = is_driven, member_for(unwrapped(function)[0])
        self._dialect = dialect_of(function) or DYALOG
        self._notes: dict[int, Notes] = {}  # by the identity of a compiled code
        self._relied_on: list[tuple[Callable[[], Any], Any]] = []
        self._links: dict[FunctionType, _Link] = {}
        self._assigned: list[outer_names.Holder] = []
        self._callers: list[FunctionType] = []
        self._operators: list[tuple[CellType, CellType, int]] = []  # each, its function, operands
        self.recurses = self.has_tail_calls = False
        self._data: list[_Datum] = []
        if self._root.is_spent:
            raise Impure
        root = self._linked(function)
        self._operands = {each: self._linked(each) for each in operands if not is_pure(each)}
        surveys = [member_for(each).survey for each in self._links]
        self._changing = frozenset(name for each in surveys for name in each.assigned)
        self._users = collections.Counter(
            name for each in surveys for name in {*each.assigned, *(c[0] for c in each.chains)}
        )
        if any(c[-1] in self._changing for each in surveys for c in each.chains if c[1:]):
            raise Impure
        self._gathered = {
            name: (holder, list[Any]())
            for name in self._changing
            if self._dialect.has_common_arrays and not is_observed
            if (holder := self._only_appended(name))
        }
        for each, link in self._links.items():
            self._bind_data(each, link)
        self._has_sequences = self._suits_sequences(surveys, unwrapped(function)[0])
        if self._has_sequences:
            self._root = self._root.with_sequences
        for each, link in self._links.items():
            self._make(each, link, is_root=link.own is root)
        for cell, inner, count in self._operators:
            cell.cell_contents = Operator(inner.cell_contents, count)
        self.function: Function = root.cell_contents
        if self._has_sequences:
            self.function = _giving_arrays(root.cell_contents)

    def _suits_sequences(self, surveys: list[Survey], root: FunctionType) -> bool:
        """Whether vectors are made or taken apart, and handed from one call to another."""
        if self._changing or self._root.with_sequences.is_spent:
            return False
        if root.__globals__["apl"] is not RUNTIME or any(
            e.is_typed or e.has_tuples for e in surveys
        ):
            return False
        if any(each.is_list and each.cell is None for each in self._data):
            return False
        if self.recurses and any(each.indexes_in_a_loop for each in surveys):
            return False  # which is quickest on arrays of one kind
        callees = surveys if self.recurses else surveys[1:]
        return any(("apl", name) in each.chains for each in callees for name in GAINERS)

    @property
    def assigns(self) -> bool:
        return bool(self._assigned)

    def _only_appended(self, name: str) -> outer_names.Holder | None:
        """Its holder, if all who use the name mean the same one and do no more than that."""
        users = [each for each in self._links if name in member_for(each).only_appended]
        owners = {id(_holder(each, name)[0]) for each in users}
        is_so = len(users) == self._users[name] and len(owners) == 1
        return _holder(users[0], name) if is_so else None

    def takes(self, operands: Sequence[Function]) -> bool:
        return all(each in self._operands or is_pure(each) for each in operands)

    def with_quick_operands(self, arguments: tuple[Any, ...]) -> Iterator[Any]:
        for each in arguments:
            if callable(each) and (cell := self._operands.get(operand_in(each))):
                quick = cell.cell_contents
                each = quick if operand_in(each) is each else any_valence(quick)
            yield each

    def undoably(self, call: Function, *arguments: Any) -> Any:
        """A call that fails leaves every outer name as it was."""
        snapshot = outer_names.Snapshot(self._assigned)
        try:
            result = call(*arguments)
            for holder, pieces in self._gathered.values():
                outer_names.extend(holder, pieces)
            if snapshot.has_function():
                raise Miss
        except BaseException:
            snapshot.restore()
            raise
        finally:
            for _, pieces in self._gathered.values():
                pieces.clear()
        if snapshot.was_costly():
            self.strike()
        return result

    def is_current(self) -> bool:
        for read, value in self._relied_on:
            if read() is not value:
                return False
        for read, is_list, cell in self._data:
            if isinstance(value := read(), (list, tuple)) != is_list:
                return False
            if cell is not None:
                cell.cell_contents = _converted(value)
        return self._root.strikes < MOST_STRIKES

    def _resolved(self, function: FunctionType, chain: Chain) -> Any:
        cells = cells_of(function)
        name, *members = chain
        read: Callable[[], Any] = functools.partial(function.__globals__.get, name)
        if name in cells:
            read = functools.partial(outer_names.read, (cells[name], name), None)
        elif name in _BUILTINS and name not in function.__globals__:
            return getattr(builtins, name)
        elif name not in function.__globals__ or name == "range":
            raise Impure
        for member in members:
            if not isinstance(holder := read(), ModuleType):
                raise Impure
            read = functools.partial(getattr, holder, member, None)
        if name != "apl" and (members or callable(read())):
            self._relied_on.append((read, read()))
        return read()

    def _linked(self, wrapped: Function) -> CellType:
        function, is_ambivalent = unwrapped(wrapped)
        if function in self._links:
            self.recurses |= function in self._callers
            return self._links[function].own
        link = self._links[function] = _Link(CellType(), is_ambivalent, {}, set(), set(), set())
        member, (_, _, bound, data, takers, _) = member_for(function), link
        self.has_tail_calls |= member.survey.has_tail_calls
        self._callers.append(function)
        if (dialect_of(function) is APLUS) != (self._dialect is APLUS):
            raise Impure
        for chain in member.survey.chains:
            value = self._resolved(function, chain)
            if callable(value) and chain[0] in member.survey.assigned:
                raise Impure
            is_library = chain[0] in _BUILTINS and value is getattr(builtins, chain[0])
            is_library |= member.survey.is_typed and chain[0] in ("math", "np") and len(chain) == 2
            if chain[0] == "apl":
                is_also_pure = chain[1] in _ALSO_PURE and self._dialect.has_common_arrays
                if callable(value) and not (is_pure(value) or is_also_pure):
                    raise Impure
            elif type(value) is Operator:
                self._link_operator(link, alias(chain), value)
            elif callable(value) and not (is_library or is_pure(value)):
                is_called = alias(chain) in member.survey.only_called
                if self._dialect.has_function_values and not is_called:
                    raise Impure
                bound[alias(chain)] = self._linked(value)
                if not member_for(unwrapped(value)[0]).survey.is_typed:
                    takers.add(alias(chain))
            elif callable(value) or chain[1:]:
                bound[alias(chain)] = CellType(value)
            else:
                data.add(chain[0])
        self._callers.pop()
        return link.own

    def _link_operator(self, link: _Link, name: str, operator: Operator) -> None:
        function, is_ambivalent = unwrapped(operator.function)
        inner = link.bound[f"{MARK}applying_{name}"] = self._linked(operator.function)
        link.bound[name] = CellType()
        self._operators.append((link.bound[name], inner, operator.operands))
        if not is_ambivalent:
            valences = member_for(function).survey.valences()[: operator.operands]
            count = function.__code__.co_argcount - operator.operands
            link.operators.add(DefinedOperator(name, valences, count))

    def _exported(self, survey: Survey, is_called_once: bool) -> frozenset[str]:
        """Fetching an array shares it, so that each call would copy it."""
        names = {name for name in survey.own_globals if self._users[name] == 1}
        if names and not is_called_once:
            names -= outer_names.read_first(survey.definition)
        return frozenset(() if self.recurses else names)

    def _bind_data(self, function: FunctionType, link: _Link) -> None:
        """A caller's list is converted once for a run, and not at each use."""
        survey = member_for(function).survey
        for name in link.data - self._changing:
            read = functools.partial(outer_names.read, _holder(function, name), None)
            is_list = isinstance(read(), list | tuple)
            if is_list and name in survey.only_given and self._dialect.has_common_arrays:
                link.bound[name] = CellType(_converted(read()))
            self._data.append(_Datum(read, is_list, link.bound.get(name)))

    def _make(self, function: FunctionType, link: _Link, is_root: bool) -> None:
        member, names = member_for(function), function.__globals__
        member = member.with_sequences if self._has_sequences else member
        cells = cells_of(function)
        self._assigned += [_holder(function, name) for name in member.survey.assigned]
        exported = self._exported(member.survey, is_root and not self._is_driven)
        around = Surroundings(
            data=frozenset(link.data - self._changing),
            changing=self._changing,
            exported=exported,
            gathered=frozenset(member.only_appended & self._gathered.keys()),
            takers=frozenset(link.takers),
            operators=frozenset(link.operators),
            dialect=dialect_of(function) or DYALOG,
            is_typed=member.survey.is_typed,
            has_sequences=self._has_sequences,
            is_busy=self.recurses or self._is_driven or not is_root,
            gives_tuple=self._is_driven
            and is_root
            and not (self.recurses or member.survey.is_typed),
        )
        code = member.compiled(self._root.is_hot, frozenset(link.bound), around)
        self._notes.update(dict.fromkeys(map(id, codes_in(code)), member.notes))
        tick = int if self._root.is_hot else self._root.tick
        helpers, cells = {"miss": member.miss, "tick": tick, "names": names}, cells | link.bound
        cells |= {gathering.list_for(n): CellType(self._gathered[n][1]) for n in around.gathered}
        closure = (
            cells[n] if n in cells else cell_for(n, helpers, names["apl"]) for n in code.co_freevars
        )
        made = FunctionType(code, names, closure=tuple(closure))
        link.own.cell_contents = with_optional_left(made) if link.is_ambivalent else made

    def strike(self) -> None:
        self._root.strikes += 1

    def learn(self, miss: Miss) -> None:
        """Note the value that did not fit, and every variable of the calls that were under way."""
        self._root.is_hot = True
        self._root.versions += 1
        match miss.args:
            case ():
                self._root.strikes = MOST_STRIKES
            case Notes() as notes, place:
                notes.doubt(place)
            case Notes() as notes, place, value:
                notes.admit(place, value)
        traceback = miss.__traceback__
        while traceback:
            frame, traceback = traceback.tb_frame, traceback.tb_next
            if known := self._notes.get(id(frame.f_code)):
                for name, value in frame.f_locals.items():
                    is_variable = not name.startswith(MARK) or name.startswith(f"{MARK}outer_")
                    if is_variable and value is not None:  # which a default may replace
                        known.observe((frame.f_code.co_name, name), value)


def linked(
    function: Function,
    is_driven: bool,
    operands: Sequence[Function] = (),
    is_observed: bool = False,
) -> Unit | None:
    """`None` if it may do more than assign, has no source, or has not repaid the trouble."""
    try:
        return Unit(function, is_driven, operands, is_observed)
    except (Impure, RecursionError):
        return None

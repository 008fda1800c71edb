"""Which variable each name means, and its class.

A line cannot be bound until its names' classes are known, and they may be set anywhere in
the workspace. So the source is parsed repeatedly: each pass reads the `Facts` that the one
before it gathered, until they stop changing.
"""

from __future__ import annotations

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..spaces import Space
from ..tree import (
    ANY_SPACE,
    CALLER,
    MODULE,
    NOWHERE,
    Expression,
    Joined,
    Kind,
    Name,
    Span,
    Test,
    Variable,
    negated,
)


class Meaning(NamedTuple):
    kind: Kind | None  # None if it is known only at run time
    operator: Span | None = None  # where the defined operator that it stands for begins
    curried: Kind | None = None  # the class of the right operand, if that is supplied already


ARRAY, FUNCTION, UNKNOWN = Meaning(Kind.ARRAY), Meaning(Kind.FUNCTION), Meaning(None)
LOST = Meaning(Kind.ARRAY, NOWHERE)  # set by a line that cannot run, so that any use of it fails


def place_of(space: int) -> Span:
    """Where the facts about a namespace's own names are kept."""
    return Span(-1, space)


MEMBER_SPAN = place_of(ANY_SPACE)


@dataclass
class Facts:
    # By the place of the definition that owns them, then by name.
    meanings: dict[Span, dict[str, set[Meaning]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(set))
    )
    operand_kinds: dict[Span, set[tuple[Kind, ...]]] = field(
        default_factory=lambda: defaultdict(set)
    )
    # The outermost definitions: the names that each leaves free, and the name it has.
    free_names: dict[Span, set[Variable]] = field(default_factory=lambda: defaultdict(set))
    function_names: dict[Variable, Span] = field(default_factory=dict)
    traditional: set[tuple[int, Span]] = field(default_factory=set)  # each with its space
    function_assignments: set[Span] = field(default_factory=set)
    # The names that ⍎ sets, and whether its line spells a function's name.
    executed: dict[Variable, bool] = field(default_factory=dict)
    referenced: set[int] = field(default_factory=set)  # the spaces that are used as values

    def of(self, owner: Span, name: str) -> set[Meaning]:
        return self.meanings.get(owner, {}).get(name, set())


class Callers:
    """What a name can mean in a function, by being local to one that leads to it."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._reached: dict[Span, set[Span]] = {}
        self._localising: dict[Variable, list[Span]] = defaultdict(list)
        for space, place in facts.traditional:
            for name in facts.meanings.get(place, ()):
                self._localising[Variable(space, name)].append(place)

    def meanings(self, callee: Span, variable: Variable) -> set[Meaning]:
        callers = [
            each for each in self._localising.get(variable, ()) if callee in self._from(each)
        ]
        return {meaning for each in callers for meaning in self._facts.of(each, variable.name)}

    def anywhere(self, variable: Variable) -> set[Meaning]:
        places = self._localising.get(variable, ())
        return {meaning for each in places for meaning in self._facts.of(each, variable.name)}

    def _from(self, caller: Span) -> set[Span]:
        if caller not in self._reached:
            places, seen, pending = self._facts.function_names, set[Span](), [caller]
            while pending:
                names = self._facts.free_names.get(pending.pop(), ())
                called = {places[name] for name in names if name in places}
                pending += called - seen
                seen |= called
            self._reached[caller] = seen
        return self._reached[caller]


def merged(meanings: Iterable[Meaning]) -> Meaning | None:
    """One meaning for several, `UNKNOWN` if their classes conflict, or `None` for none."""
    distinct = set(meanings)
    if len({meaning.kind for meaning in distinct}) > 1:
        return UNKNOWN
    return max(distinct, key=lambda meaning: meaning.operator or NOWHERE, default=None)


@dataclass
class Frame:
    """A definition that is being parsed, or the module.

    Where a name is an array in some calls and a function in others, the frame has several
    variants, one for each outcome of its `switches`.
    """

    id: int
    place: Span
    parent: Frame | None = None
    is_dfn: bool = False
    is_named: bool = False  # so its body may run long after it is defined
    declared: set[str] = field(default_factory=set)
    labels: dict[str, int] = field(default_factory=dict)
    operand_count: int = 0
    switches: list[Test] = field(default_factory=list)
    variants: list[tuple[bool, ...]] = field(default_factory=lambda: [()])
    active: list[int] = field(default_factory=lambda: [0])
    known: dict[str, list[Meaning]] = field(default_factory=dict)
    switched: set[str] = field(default_factory=set)  # names that a switch tests directly
    default_left: Expression | None = None  # the function that ⍺ stands for when it is missing
    inherited: dict[str, Variable] = field(default_factory=dict)
    invented: list[Variable] = field(default_factory=list)
    local_settings: list[str] = field(default_factory=list)
    uses_left: bool = False
    left_is_optional: bool = False
    is_monadic: Name | None = None  # what holds 900⌶, if that is used

    @property
    def is_traditional(self) -> bool:
        return self.parent is not None and not self.is_dfn

    def learn(self, name: str, meaning: Meaning) -> None:
        if name not in self.switched:
            by_variant = self.known.setdefault(name, [meaning] * len(self.variants))
            for number in self.active:
                by_variant[number] = meaning

    def add_switch(self, test: Test, name: str, if_true: Meaning) -> None:
        """Double the variants: where the test holds, the name has this meaning, not an array's."""
        count = len(self.variants)
        self.switches.append(test)
        self.variants = [(*variant, value) for value in (True, False) for variant in self.variants]
        self.known = {other: meanings * 2 for other, meanings in self.known.items()}
        self.known[name] = [if_true] * count + [ARRAY] * count
        self.switched.add(name)
        self.active = list(range(2 * count))

    def groups(self, mentioned: set[str]) -> list[list[int]]:
        """The active variants, gathered by what they make of the mentioned names."""
        names = sorted(mentioned & self.known.keys())
        by_kinds = defaultdict(list)
        for number in self.active:
            by_kinds[tuple(self.known[name][number].kind for name in names)].append(number)
        return list(by_kinds.values())

    def test_for(self, group: list[int], others: list[int]) -> Test:
        """The shortest test that tells one group of variants from the others."""
        positions = range(len(self.switches))
        for size in range(1, len(self.switches) + 1):
            for used in itertools.combinations(positions, size):
                inside, outside = (
                    {tuple(self.variants[number][at] for at in used) for number in numbers}
                    for numbers in (group, others)
                )
                if not inside & outside:
                    return _joined([self._all_of(used, each) for each in sorted(inside)], False)
        raise AssertionError("distinct variants differ in some switch")

    def _all_of(self, used: tuple[int, ...], values: tuple[bool, ...]) -> Test:
        tests = [self.switches[at] for at in used]
        return _joined([t if v else negated(t) for t, v in zip(tests, values, strict=True)], True)


def _joined(tests: list[Test], needs_all: bool) -> Test:
    return tests[0] if len(tests) == 1 else Joined(tuple(tests), needs_all)


# For executed text: whether a name belongs to a calling dfn, and its class if it has a value.
Environment = Callable[[str], tuple[bool, Kind | None]]


class Names:
    """Looks names up and records assignments, during one pass."""

    def __init__(
        self, prior: Facts, spaces: dict[int, Space], environment: Environment | None, in_dfn: bool
    ) -> None:
        self.prior, self.facts, self.spaces = prior, Facts(), spaces
        self.environment, self.in_dfn = environment, in_dfn
        self.module = self.frame = Frame(MODULE, place_of(MODULE))
        self._callers = Callers(prior)
        self._members: dict[str, set[Meaning]] = {}

    @property
    def space(self) -> Space:
        return self.spaces[self.module.id]

    @contextlib.contextmanager
    def inside(self, space: Space) -> Iterator[None]:
        outer = self.module
        self.module = self.frame = Frame(space.id, place_of(space.id))
        try:
            yield
        finally:
            self.module = self.frame = outer

    def look_up(self, name: str, start: Frame | None = None) -> tuple[Variable, Meaning | None]:
        """The variable and its meaning; no meaning if nothing in view ever sets it."""
        frame, runs_later, outermost = start or self.frame, False, None
        while frame.parent is not None:
            later = self.prior.of(frame.place, name)
            if name in frame.known:
                return Variable(frame.id, name), frame.known[name][frame.active[0]]
            if name in frame.declared:
                return Variable(frame.id, name), merged(
                    later or self.prior.of(self.module.place, name)
                )
            if frame.is_dfn and runs_later and later:
                self._inherit(frame, name)
                return Variable(frame.id, name), merged(later)
            runs_later, outermost, frame = runs_later or frame.is_named, frame, frame.parent
        return self._look_up_free(name, outermost, runs_later)

    def _inherit(self, frame: Frame, name: str) -> None:
        """Until a dfn sets its local, the functions inside it see the outer array of that name."""
        outer, meaning = self.look_up(name, frame.parent)
        if meaning == ARRAY and self.prior.of(frame.place, name) == {ARRAY}:
            frame.inherited[name] = outer

    def _look_up_free(
        self, name: str, outermost: Frame | None, runs_later: bool
    ) -> tuple[Variable, Meaning | None]:
        lexical, kind = self.environment(name) if self.environment else (False, None)
        if name in self.module.known and not runs_later:
            return (
                Variable(CALLER if self.in_dfn else self.module.id, name),
                self.module.known[name][0],
            )
        variable = Variable(CALLER if lexical else self._holder(name).id, name)
        if kind is not None:
            return variable, Meaning(kind)
        meanings = self.meanings_of(variable if variable.is_global else Variable(MODULE, name))
        if outermost is not None:
            self.facts.free_names[outermost.place].add(variable)
            meanings = meanings | self._callers.meanings(outermost.place, variable)
        return variable, merged(meanings)

    def _holder(self, name: str) -> Space:
        """The space that a free name belongs to: a class inherits, and a program borrows."""
        space = self.space
        if space.is_class and name not in space.members:
            return space.declaring(name) or space
        if space.is_script and space.parent and not self.prior.of(self.module.place, name):
            return space.parent if self.prior.of(place_of(space.parent.id), name) else space
        return space

    def localised(self, variable: Variable) -> set[Meaning]:
        """What the functions of its space make of a name that they localise."""
        return self._callers.anywhere(variable)

    def member_meanings(self, name: str) -> set[Meaning]:
        """What a name can be in a namespace that is not known until run time."""
        if name not in self._members:
            found, others = set(self.prior.of(MEMBER_SPAN, name)), set[Meaning]()
            for space in self.spaces.values():
                meanings = self.meanings_of(Variable(space.id, name))
                meanings = meanings or ({ARRAY} if name in space.children else set())
                if space.is_class:
                    found |= meanings if space.declaring(name) else set()
                else:
                    (found if space.id in self.prior.referenced else others).update(meanings)
            self._members[name] = found or others
        return self._members[name]

    def meanings_of(self, variable: Variable) -> set[Meaning]:
        space = self.spaces[variable.owner]
        if space.is_foreign and variable.name in space.members:
            return {Meaning(space.members[variable.name].kind)}
        return self.prior.of(place_of(variable.owner), variable.name)

    def assign(self, name: str, meaning: Meaning) -> Variable:
        frame = self.frame
        if frame.parent is not None and not frame.is_dfn and name not in frame.declared:
            holder = self._holder(name) if self.space.is_class else self.space
            return self.assign_in(holder, name, meaning)
        frame.learn(name, meaning)
        self.facts.meanings[frame.place][name].add(meaning)
        return Variable(CALLER if frame.parent is None and self.in_dfn else frame.id, name)

    def assign_in(self, space: Space, name: str, meaning: Meaning) -> Variable:
        self.facts.meanings[place_of(space.id)][name].add(meaning)
        return Variable(space.id, name)

    def note_function(self, name: str, place: Span) -> None:
        self.facts.function_names[Variable(self.module.id, name)] = place

    def note_operands(self, operator: Meaning, kinds: tuple[Kind, ...]) -> None:
        if operator.operator is not None:
            curried = () if operator.curried is None else (operator.curried,)
            self.facts.operand_kinds[operator.operator].add(kinds + curried)

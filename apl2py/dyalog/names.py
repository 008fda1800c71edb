"""Which variable each name means, and its class.

A line cannot be bound until its names' classes are known, and they may be set anywhere in
the workspace. So the source is parsed repeatedly: each pass reads the `Facts` that the one
before it gathered, until they stop changing.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..tree import CALLER, MODULE, Expression, Joined, Kind, Span, Test, Variable, negated


class Meaning(NamedTuple):
    kind: Kind | None  # None if it is known only at run time
    operator: Span | None = None  # where the defined operator that it stands for begins
    curried: Kind | None = None  # the class of the right operand, if that is supplied already


ARRAY, FUNCTION, UNKNOWN = Meaning(Kind.ARRAY), Meaning(Kind.FUNCTION), Meaning(None)
MODULE_SPAN = Span(-1, -1)
MEMBER_SPAN = Span(-2, -2)  # stands for all other namespaces together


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
    free_names: dict[Span, set[str]] = field(default_factory=lambda: defaultdict(set))
    function_names: dict[Span, str] = field(default_factory=dict)
    traditional: set[Span] = field(default_factory=set)
    function_assignments: set[Span] = field(default_factory=set)

    def of(self, owner: Span, name: str) -> set[Meaning]:
        return self.meanings.get(owner, {}).get(name, set())

    def localised_by_callers(self, callee: Span, name: str) -> set[Meaning]:
        """What a name can mean in a function, by being local to one that leads to it."""
        found: set[Meaning] = set()
        for caller in self.traditional:
            if self.of(caller, name) and self._reaches(caller, callee):
                found |= self.of(caller, name)
        return found

    def _reaches(self, caller: Span, callee: Span) -> bool:
        places = {name: place for place, name in self.function_names.items()}
        seen, pending = set[Span](), [caller]
        while pending:
            called = {
                places[name] for name in self.free_names.get(pending.pop(), ()) if name in places
            }
            pending += called - seen
            seen |= called
        return callee in seen


def merged(meanings: Iterable[Meaning]) -> Meaning | None:
    """One meaning for several, `UNKNOWN` if their classes conflict, or `None` for none."""
    distinct = set(meanings)
    if len({meaning.kind for meaning in distinct}) > 1:
        return UNKNOWN
    return max(distinct, key=lambda meaning: meaning.operator or MODULE_SPAN, default=None)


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

    def __init__(self, prior: Facts, environment: Environment | None, in_dfn: bool) -> None:
        self.prior, self.facts = prior, Facts()
        self.environment, self.in_dfn = environment, in_dfn
        self.module = self.frame = Frame(MODULE, MODULE_SPAN)
        self._from_callers: dict[tuple[Span, str], set[Meaning]] = {}
        self._localised = {name for at in prior.traditional for name in prior.meanings.get(at, ())}

    def look_up(self, name: str, start: Frame | None = None) -> tuple[Variable, Meaning | None]:
        """The variable and its meaning; no meaning if nothing in view ever sets it."""
        frame, runs_later, outermost = start or self.frame, False, None
        while frame.parent is not None:
            later = self.prior.of(frame.place, name)
            if name in frame.known:
                return Variable(frame.id, name), frame.known[name][frame.active[0]]
            if name in frame.declared:
                return Variable(frame.id, name), merged(later or self.prior.of(MODULE_SPAN, name))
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
        if outermost is not None:
            self.facts.free_names[outermost.place].add(name)
        lexical, kind = self.environment(name) if self.environment else (False, None)
        if name in self.module.known and not runs_later:
            return Variable(CALLER if self.in_dfn else MODULE, name), self.module.known[name][0]
        variable = Variable(CALLER if lexical else MODULE, name)
        if kind is not None:
            return variable, Meaning(kind)
        meanings = self.prior.of(MODULE_SPAN, name)
        if outermost is not None and name in self._localised:
            key = outermost.place, name
            if key not in self._from_callers:
                self._from_callers[key] = self.prior.localised_by_callers(*key)
            meanings = meanings | self._from_callers[key]
        return variable, merged(meanings)

    def assign(self, name: str, meaning: Meaning) -> Variable:
        frame = self.frame
        if frame.parent is not None and not frame.is_dfn and name not in frame.declared:
            self.facts.meanings[MODULE_SPAN][name].add(meaning)
            self.facts.free_names[frame.place].add(name)
            return Variable(MODULE, name)
        frame.learn(name, meaning)
        self.facts.meanings[frame.place][name].add(meaning)
        return Variable(CALLER if frame.parent is None and self.in_dfn else frame.id, name)

    def note_operands(self, operator: Meaning, kinds: tuple[Kind, ...]) -> None:
        if operator.operator is not None:
            curried = () if operator.curried is None else (operator.curried,)
            self.facts.operand_kinds[operator.operator].add(kinds + curried)

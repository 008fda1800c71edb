"""The state of one pass over a source, and the rules that every statement shares."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple, TypeVar

from aplrt.naming import NAME

from .. import tree
from ..diagnostics import NONCE, VALUE, Fault, Finding, Function
from ..sources import Source
from ..tree import INVENTED, Kind, Span, Variable
from .ahead import Rewriter
from .lexer import deep
from .names import ARRAY, FUNCTION, LOST, UNKNOWN, Frame, Meaning, Names
from .outline import Sentence, Structure
from .tokens import Token, Tokens, Type

T = TypeVar("T")


@dataclass(slots=True)
class Phrase:
    """A bound piece of a line."""

    node: tree.Expression
    meaning: Meaning
    span: Span

    @property
    def kind(self) -> Kind | None:
        return self.meaning.kind


class Doubt(NamedTuple):
    """A name whose class is not known."""

    token: Token
    is_ambiguous: bool  # it has several; otherwise it has none
    may_be_defined: bool = True  # as the program runs


@dataclass
class Traits:
    """What a look at the tokens shows about the whole source."""

    executed: bool = False  # it runs in a live workspace, which can change at any time
    # The spaces in which ⍎ or ⎕FX may give meaning to names that nothing assigns.
    defining: frozenset[int] = frozenset()
    sets_origin: bool = False
    is_open: bool = False  # it is one script in a live workspace, whose other names are unknown
    search_path: str = ""  # what ⎕PATH is set to
    sets_member_settings: bool = False
    quoted: frozenset[str] = frozenset()  # the words in strings that may come to name functions


@dataclass
class Parser:
    source: Source
    names: Names
    traits: Traits
    rewriter: Rewriter
    functions: list[Function] = field(default_factory=list)
    refusals: list[Fault] = field(default_factory=list)  # what the expression has that cannot run
    findings: list[Finding] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)  # those that stop the translation
    failure_count: int = 0
    trap_depth: int = 0
    unresolved: list[Doubt] = field(default_factory=list)
    defines_function: bool = False  # the statement being parsed gives a function a name
    translates_definitions: bool = True
    namespace_path: str = ""  # names the namespace, inside the parentheses of X.(…)
    dfn_lines: set[Token] = field(default_factory=set)  # how those with more below them open
    with_reference: tree.Name | None = None
    substitutes: dict[Token, Phrase] = field(default_factory=dict)  # for groups already evaluated
    with_path: str = ""  # how the :With line names its namespace
    executes_function: bool = False  # (⍎…) is taken to give a function
    line_number: int | None = None  # what ⎕LC stands for
    counter: itertools.count[int] = field(default_factory=lambda: itertools.count(1))

    @property
    def frame(self) -> Frame:
        return self.names.frame

    @property
    def is_apl2(self) -> bool:
        return self.source.dialect == "apl2"

    @property
    def outermost(self) -> Frame:
        frame = self.frame
        while frame.parent is not None and frame.parent.parent is not None:
            frame = frame.parent
        return frame

    def note_dynamic(self, message: str, token: Token) -> None:
        self.findings.append(Finding("dynamic", message, token.span))

    def text_of(self, tokens: Tokens) -> str:
        return self.source.text[tokens[0].start : tokens[-1].end]

    def invent(self, hint: str, kind: Kind = Kind.ARRAY) -> tree.Name:
        variable = Variable(self.frame.id, f"{INVENTED}{hint} {next(self.counter)}")
        self.frame.invented.append(variable)
        return tree.Name(variable, kind)

    def lines_of(self, part: Sentence | Structure) -> str:
        """The whole lines of source that a part is on."""
        ends = [part] if isinstance(part, Sentence) else [each.opener for each in part.clauses]
        (source, first), (_, last) = (self.source.place(ends[n].span.line) for n in (0, -1))
        return "\n".join(source.text.split("\n")[first - 1 : last])

    def failure(self, fault: Fault, text: str = "") -> tree.Failure:
        """What stands in for text that cannot run: the error, raised when it is reached."""
        self.failure_count += fault.number != NONCE
        category = {NONCE: "unsupported", VALUE: "undefined"}.get(fault.number, "error")
        self.findings.append(Finding(category, fault.message, fault.span))
        if category == "error" and not self.trap_depth and fault.span not in self.rewriter.spans:
            self.faults.append(fault)
        source, line = self.source.place(fault.span.line)
        place = "" if self.traits.executed else f"{PurePath(source.name).name}:{line}: "
        return tree.Failure(fault.number, place + fault.message, text, span=fault.span)

    def take_as_array(self, since: int) -> None:
        """An undefined name before a dot is a namespace, so its line need not wait to be bound."""
        if not (self.traits.executed or self.traits.is_open):
            self.unresolved[since:] = [
                each._replace(may_be_defined=False) for each in self.unresolved[since:]
            ]

    def refuse(self, fault: Fault, kind: Kind) -> Phrase:
        """Go on binding the expression, to learn what it assigns; it then fails as a whole."""
        self.refusals.append(fault)
        return Phrase(tree.Hole(), Meaning(kind), fault.span)

    def by_variant(self, tokens: Tokens, build: Callable[[], T]) -> tuple[list[tree.Test], list[T]]:
        """Build something once for each way that the classes of the tokens' names can fall."""
        frame = self.frame
        if len(frame.active) == 1:
            return [], [build()]
        mentioned = {token.text for token in deep(tokens) if token.type is Type.NAME}
        mentioned |= {t.text for t in deep(tokens, into_braces=False) if t.type is Type.GLYPH}
        everything, groups = frame.active, frame.groups(mentioned)
        results, marks = [], [(len(self.findings), len(self.faults))]
        for frame.active in groups:
            results.append(build())
            marks.append((len(self.findings), len(self.faults)))
        frame.active = everything
        if any(before[1] == after[1] for before, after in itertools.pairwise(marks)):
            # A line that suits only some of the variants is no fault: the others may not reach it.
            kept = [each for each in self.findings[marks[0][0] :] if each.category != "error"]
            self.findings[marks[0][0] :], self.faults[marks[0][1] :] = kept, []
        tests = [
            frame.test_for(group, [number for later in groups[at + 1 :] for number in later])
            for at, group in enumerate(groups[:-1])
        ]
        return tests, results

    def guarded(self, tokens: Tokens, parse: Callable[[Tokens], Phrase]) -> Phrase:
        """Parse one whole expression. If that cannot be done now, defer it or make it fail."""
        outer = self.unresolved, self.defines_function, self.refusals
        self.unresolved, self.refusals = self._executed_functions(tokens, False), []
        self.defines_function = tokens[0].span in self.names.prior.function_assignments or (
            len(tokens) > 2 and tokens[1].is_glyph("←") and tokens[-1].is_group("{")
        )
        try:
            phrase = self._settled(tokens, self._attempt(tokens, parse), None)
        except Fault as fault:
            self.unresolved += self._executed_functions(tokens, True)
            phrase = self._settled(tokens, None, fault)
        finally:
            self.unresolved, self.defines_function, self.refusals = outer
        if isinstance(phrase.node, tree.Assign) and phrase.kind is not Kind.ARRAY:
            self.names.facts.function_assignments.add(tokens[0].span)
        self._note_executed(tokens, phrase.node)
        return phrase

    def _note_executed(self, tokens: Tokens, node: tree.Expression) -> None:
        if len(tokens) > 3 and tokens[2].is_glyph("⍎") and isinstance(node, tree.Assign):
            if isinstance(node.target, tree.Name):
                texts = (t.string.strip() for t in deep(tokens) if t.type is Type.STRING)
                meanings = [self.names.look_up(text)[1] for text in texts if NAME.fullmatch(text)]
                self.names.facts.executed[node.target.variable] = FUNCTION in meanings

    def _executed_functions(self, tokens: Tokens, is_faulty: bool) -> list[Doubt]:
        """The names that ⍎ set, where there is a sign that it gave them a function."""
        executed = self.names.facts.executed
        if not (executed and self._can_defer()):
            return []
        spellings = {variable.name for variable in executed}
        used = tokens[2 * _has_arrow(tokens[:2]) :]
        runs = [used, *(t.inside for t in deep(used, False) if t.inside and t.text != "{")]
        return [
            Doubt(token, True, False)
            for run in runs
            for token, after in itertools.zip_longest(run, run[1:])
            if token.type is Type.NAME and token.text in spellings
            if (variable := self.names.look_up(token.text)[0]) in executed
            if is_faulty or executed[variable] or (after and _follows_function(after))
        ]

    def _can_defer(self) -> bool:
        is_running_now = self.traits.executed and self.frame.parent is None
        return not is_running_now and not self.with_reference

    def _attempt(self, tokens: Tokens, parse: Callable[[Tokens], Phrase]) -> Phrase:
        """``(⍎…)`` gives an array, unless the line binds only if it gives a function."""
        try:
            return parse(tokens)
        except Fault:
            if self.executes_function or not any(token.is_glyph("⍎") for token in deep(tokens)):
                raise
        self.executes_function = True
        try:
            return parse(tokens)
        finally:
            self.executes_function = False

    def _settled(self, tokens: Tokens, phrase: Phrase | None, fault: Fault | None) -> Phrase:
        span = tokens[0].span
        if broken := next((token.fault for token in deep(tokens, False) if token.fault), None):
            target, failure = self._lost_targets(tokens), self.failure(*broken)
            return Phrase(tree.Assign(target, failure) if target else failure, ARRAY, span)
        if self.refusals:
            return self._refused(tokens, phrase)
        can_change = any(each.is_ambiguous or each.may_be_defined for each in self.unresolved)
        if self.unresolved and can_change and self._can_defer():
            if fault is None or fault.number != NONCE:
                return self._deferred(tokens, phrase)
        if fault is not None and fault.number != NONCE and (lost := self._lost_name(tokens)):
            fault = Fault(f"{lost.text} is set by a line that cannot run", lost.span, NONCE)
        if fault is not None and fault.number != NONCE and self.unresolved:
            token = self.unresolved[0][0]
            fault = Fault(f"undefined name: {token.text}", token.span, VALUE)
        if fault is not None:
            target = self._lost_targets(tokens)
            failure = self.failure(fault, self.text_of(tokens))
            return Phrase(tree.Assign(target, failure) if target else failure, ARRAY, span)
        for token, *_ in self.unresolved:
            self.findings.append(Finding("undefined", f"undefined name: {token.text}", token.span))
        assert phrase is not None
        return phrase

    def _refused(self, tokens: Tokens, phrase: Phrase | None) -> Phrase:
        first, *others = sorted(self.refusals, key=lambda fault: fault.span)
        failure, span = self.failure(first, self.text_of(tokens)), tokens[0].span
        self.findings += [Finding("unsupported", each.message, each.span) for each in others]
        if phrase is None:
            target = self._lost_targets(tokens)
            return Phrase(tree.Assign(target, failure) if target else failure, ARRAY, span)
        node = phrase.node
        if isinstance(node, tree.Assign) and (names := tree.assigned_names(node.target)):
            whole = names[0] if len(names) == 1 else tree.Strand(tuple(names))
            return Phrase(tree.Assign(whole, failure, node.kind), phrase.meaning, span)
        return Phrase(
            tree.Assign(tree.Hole(), failure) if _has_arrow(tokens) else failure, ARRAY, span
        )

    def _lost_name(self, tokens: Tokens) -> Token | None:
        start = next((at for at, token in enumerate(tokens) if token.is_glyph("←")), 0)
        names = (token for token in deep(tokens[start:], False) if token.type is Type.NAME)
        return next((t for t in names if self.names.look_up(t.text)[1] == LOST), None)

    def _lost_targets(self, tokens: Tokens) -> tree.Expression | None:
        """The names that a line which cannot run would have set. A script's may be of any class."""
        names = list(itertools.takewhile(lambda token: token.type is Type.NAME, tokens))
        if not names or not any(
            token.is_glyph("←") for token in tokens[len(names) : len(names) + 1]
        ):
            return None
        if self.frame.parent is not None or self.defines_function or self.traits.executed:
            return self._leading_target(tokens, FUNCTION if self.defines_function else ARRAY)
        return tree.Strand(tuple(tree.Name(self.names.assign(t.text, LOST)) for t in names))

    def _leading_target(self, tokens: Tokens, meaning: Meaning) -> tree.Name | None:
        if len(tokens) > 2 and tokens[0].type is Type.NAME and tokens[1].is_glyph("←"):
            variable = self.names.assign(tokens[0].text, meaning)
            return tree.Name(variable, meaning.kind or Kind.ARRAY)
        return None

    def _deferred(self, tokens: Tokens, attempt: Phrase | None) -> Phrase:
        token = next(
            each.token for each in self.unresolved if each.is_ambiguous or each.may_be_defined
        )
        span = tokens[0].span
        self.note_dynamic(f"the class of {token.text} is known only at run time", token)
        ends_unknown = any(token is tokens[-1] for token, *_ in self.unresolved)
        gives_array = attempt is not None and attempt.kind is Kind.ARRAY and not ends_unknown
        if attempt is None or isinstance(attempt.node, tree.Assign):
            self._leading_target(tokens, ARRAY if gives_array else UNKNOWN)
        deferred: tree.Expression = tree.Deferred(self.text_of(tokens), span=span)
        assigns = isinstance(attempt.node, tree.Assign) if attempt else _has_arrow(tokens)
        return Phrase(tree.Assign(tree.Hole(), deferred) if assigns else deferred, ARRAY, span)


def starts_array(token: Token) -> bool:
    is_word = token.type in (Type.NAME, Type.NUMBER, Type.STRING, Type.SYSTEM)
    return is_word or token.is_group("(") or token.is_glyph("⍺", "⍵", "⍬", "⊂")


def _follows_function(token: Token) -> bool:
    return starts_array(token) or token.is_glyph("¨", "⍣")


def _has_arrow(tokens: Tokens) -> bool:
    return any(token.is_glyph("←") for token in tokens[1:3])


def chained(tests: list[tree.Test], blocks: list[list[tree.Statement]]) -> list[tree.Statement]:
    """if, elif and else, from the results of `Parser.by_variant`."""
    result = blocks[-1]
    for test, block in zip(reversed(tests), reversed(blocks[:-1]), strict=True):
        result = [tree.If(test, tuple(block), tuple(result))]
    return result

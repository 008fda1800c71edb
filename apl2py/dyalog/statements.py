"""The statements of a traditional function or a script, control structures included."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import tree
from ..diagnostics import Fault, Function, unsupported
from ..tree import is_primitive
from . import assignments, branches, executed, expressions, scripts, tradfns
from .outline import (
    DECLARATIONS,
    WHEN_ANY,
    Clause,
    Declared,
    Given,
    LineStart,
    Part,
    Refused,
    Script,
    Sentence,
    Structure,
    Tradfn,
    is_empty,
)
from .parser import Parser, Phrase, chained
from .tokens import Tokens, Type

Statements = list[tree.Statement]
_CONDITIONS = ("andif", "orif")


def _commented(statements: Statements, comment: str | None) -> Statements:
    if comment is None:
        return statements
    if not statements or statements[0].comment is not None:
        return [tree.Remark(comment=comment), *statements]
    return [dataclasses.replace(statements[0], comment=comment), *statements[1:]]


def _remarks(*sentences: Sentence) -> Statements:
    return [tree.Remark(comment=each.comment) for each in sentences if each.comment is not None]


@dataclass
class Body:
    """Turns the parts of one function, or of the script, into statements."""

    parser: Parser
    routine: branches.Routine | None = None
    loops: list[tuple[str, str]] = field(default_factory=list)  # labels to go on, and to leave
    line: int | None = None

    def block(self, parts: Sequence[Part]) -> tree.Block:
        build = self._part if self.routine else self._recorded
        return tuple(statement for part in parts for statement in build(part))

    def _recorded(self, part: Part) -> Statements:
        """A part of a script; if it defines a function, `check` reports on that."""
        start, statements = len(self.parser.findings), self._part(part)
        for each in statements if isinstance(part, Tradfn | Sentence) else ():
            node = each.value if isinstance(each, tree.Evaluate) else None
            if isinstance(node, tree.Assign) and isinstance(node.target, tree.Name):
                if node.target.kind is not tree.Kind.ARRAY:
                    findings = tuple(self.parser.findings[start:])
                    self.parser.functions.append(
                        Function(node.target.variable, each.span, findings)
                    )
        return statements

    def _part(self, part: Part) -> Statements:
        if isinstance(part, LineStart):
            self.line = part.number
            return [tree.Label(part.number)]
        if isinstance(part, Tradfn):
            return [tradfns.define(self.parser, part)]
        if isinstance(part, Script):
            return [scripts.script(self.parser, part)]
        if isinstance(part, Declared):
            return [scripts.declared(self.parser, part)]
        try:
            if isinstance(part, Refused):
                raise part.fault
            if isinstance(part, Given):
                return [scripts.given(self.parser, part)]
            if isinstance(part, Structure):
                return self._structure(part)
            return _commented(self._sentence(part), part.comment)
        except Fault as fault:
            text = self.parser.lines_of(part) if isinstance(part, Structure | Sentence) else ""
            return [tree.Evaluate(self.parser.failure(fault, text))]

    def _sentence(self, sentence: Sentence) -> Statements:
        keyword, tokens = sentence.keyword, sentence.tokens
        if keyword in ("leave", "continue"):
            if not self.loops:
                raise Fault(f":{keyword.capitalize()} is not inside a loop", sentence.span)
            return [tree.Goto(self.loops[-1][keyword == "leave"])]
        if keyword == "return":
            if self.routine is None:
                raise Fault(":Return is not inside a function", sentence.span)
            return [self.routine.exit]
        if keyword == "goto":
            return self._branch(tokens)
        if keyword in DECLARATIONS:
            return scripts.declaration(
                self.parser, sentence, self.routine.name if self.routine else None
            )
        if keyword == "field":
            raise Fault(":Field is not inside a class", sentence.span)
        if keyword is not None:
            raise unsupported(f":{keyword.capitalize()}", sentence.span)
        if not tokens:
            return [tree.Remark()]
        if tokens[0].is_glyph("→"):
            return self._branch(tokens[1:]) if tokens[1:] else [tree.Abort()]

        def build() -> Statements:
            return executed.either_way(self.parser, tokens, lambda: self._evaluation(tokens))

        return chained(*self.parser.by_variant(tokens, build))

    def _evaluation(self, tokens: Tokens) -> Statements:
        def parse(tokens: Tokens) -> Phrase:
            return expressions.expression(self.parser, tokens)

        node, routine = self.parser.guarded(tokens, parse).node, self.routine
        if routine and routine.executes_branches and isinstance(node, tree.Apply):
            if is_primitive(node.function, "⍎") and node.left is None and node.right:
                line = tree.LineNumber(node.right, executes=True, span=node.span)
                return branches.jump(self.parser, routine, line, None, computes=False)
        return [tree.Evaluate(node, span=tokens[0].span)]

    def _array(self, tokens: Tokens) -> tree.Expression:
        def parse(tokens: Tokens) -> Phrase:
            return expressions.array_phrase(self.parser, tokens)

        tests, nodes = self.parser.by_variant(
            tokens, lambda: self.parser.guarded(tokens, parse).node
        )
        return tree.Choice(tuple(tests), tuple(nodes)) if tests else nodes[0]

    def _branch(self, tokens: Tokens) -> Statements:
        self.parser.line_number = self.line
        target = self._array(tokens)
        self.parser.line_number = None
        if self.routine is not None:
            return branches.branch(self.parser, self.routine, target)
        if not self.parser.traits.executed:
            raise unsupported("a branch outside a function", tokens[0].span)
        return [tree.Evaluate(tree.LineNumber(target))]

    def _structure(self, structure: Structure) -> Statements:
        clauses = structure.clauses
        opener = clauses[0].opener
        if opener.keyword == "section":
            return [*_remarks(opener), *self.block(clauses[0].body)]
        if opener.keyword == "hold":  # with no APL threads, nothing else can hold the tokens
            unused = tree.Assign(tree.Hole(), self._array(opener.tokens))
            taken = [] if isinstance(unused.value, tree.Literal) else [tree.Evaluate(unused)]
            return [*_remarks(opener), *taken, *self.block(clauses[0].body)]
        if opener.keyword in ("if", WHEN_ANY):
            return self._if(clauses) + _remarks(clauses[-1].opener)
        if opener.keyword in ("while", "repeat", "for"):
            return self._loop(clauses)
        if opener.keyword in ("select", "trap", "with"):
            build = {"select": self._select, "trap": self._trap, "with": self._with}[opener.keyword]
            return _commented(build(clauses), opener.comment) + _remarks(clauses[-1].opener)
        raise unsupported(f":{str(opener.keyword).capitalize()}", opener.span)

    def _condition(
        self, clauses: list[Clause]
    ) -> tuple[Statements, tree.Test, Statements, list[Clause]]:
        """A test with its :AndIf or :OrIf lines.

        Gives what must run before it, the test, its comments, and the clauses from its last.
        """
        count = 1
        while count < len(clauses) and clauses[count].opener.keyword in _CONDITIONS:
            count += 1
        openers = [clause.opener for clause in clauses[:count]]
        needs_all = openers[-1].keyword == "andif"
        between = [part for each in clauses[: count - 1] for part in each.body]
        if not all(map(is_empty, between)):
            return *self._in_steps(clauses[:count], needs_all), [], clauses[count - 1 :]
        check = "any_holds" if openers[0].keyword == WHEN_ANY else "holds"
        tests = tuple(tree.Holds(self._array(opener.tokens), check) for opener in openers)
        test = tree.Joined(tests, needs_all) if tests[1:] else tests[0]
        remarks = _remarks(*openers[1:], *(part for part in between if isinstance(part, Sentence)))
        return [], test, remarks, clauses[count - 1 :]

    def _in_steps(self, clauses: list[Clause], needs_all: bool) -> tuple[Statements, tree.Test]:
        """Conditions with statements between them, which run only while the outcome is open."""
        outcome = self.parser.invent("outcome")

        def step(at: int) -> Statements:
            opener = clauses[at].opener
            value = tree.RuntimeCall("holds", (self._array(opener.tokens),))
            found = _commented([tree.assignment(outcome, value)], opener.comment if at else None)
            if at + 1 == len(clauses):
                return found
            rest = (*self.block(clauses[at].body), *step(at + 1))
            is_open = tree.IsTrue(outcome) if needs_all else tree.Not(tree.IsTrue(outcome))
            return [*found, tree.If(is_open, rest)]

        return step(0), tree.IsTrue(outcome)

    def _if(self, clauses: list[Clause]) -> Statements:
        opener = clauses[0].opener
        if opener.keyword == "else":
            return [*_remarks(opener), *self.block(clauses[0].body)]
        if opener.keyword not in ("if", "elseif", WHEN_ANY):
            return []
        steps, test, remarks, (last, *rest) = self._condition(clauses)
        then = (*remarks, *self.block(last.body))
        return [
            *steps,
            tree.If(test, then, tuple(self._if(rest)), comment=opener.comment, span=opener.span),
        ]

    def _loop(self, clauses: list[Clause]) -> Statements:
        opener, number = clauses[0].opener, next(self.parser.counter)
        again, leave = f"again {number}", f"leave {number}"
        body: Statements = []
        if opener.keyword == "while":
            steps, test, remarks, clauses = self._condition(clauses)
            body = [*steps, tree.If(tree.negated(test), (tree.Goto(leave),)), *remarks]
        header = self._for_header(opener) if opener.keyword == "for" else None
        self.loops.append((again, leave))
        body += [*self.block(clauses[0].body), tree.Label(again)]
        self.loops.pop()
        closer = clauses[1].opener
        if closer.keyword == "until":
            _, test, remarks, _ = self._condition(clauses[1:])
            body += [*remarks, tree.If(test, (tree.Goto(leave),), comment=closer.comment)]
        else:
            body += _remarks(closer)
        loop = dataclasses.replace(
            header or tree.Loop(()), body=tuple(body), comment=opener.comment
        )
        return [loop, tree.Label(leave)]

    def _for_header(self, opener: Sentence) -> tree.For:
        tokens = opener.tokens
        at = next((at for at, token in enumerate(tokens) if token.is_glyph(":")), len(tokens))
        word = tokens[at + 1].text.lower() if at + 2 < len(tokens) else ""
        if at == 0 or word not in ("in", "ineach") or tokens[at + 1].type is not Type.NAME:
            raise Fault(":For needs names, then :In or :InEach and an array", opener.span)
        source = self._array(tokens[at + 2 :])
        target = assignments.names(self.parser, tokens[:at])
        in_step = word == "ineach" and isinstance(target, tree.Strand)
        return tree.For(target, source, (), in_step, span=opener.span)

    def _cases(self, subject: tree.Expression, clauses: list[Clause]) -> Statements:
        opener = clauses[0].opener
        if opener.keyword not in ("case", "caselist"):
            return self._if(clauses)
        value = self._array(opener.tokens)
        if opener.keyword == "case":
            test = tree.Apply(tree.Primitive("≡"), subject, value)
        else:
            test = tree.Apply(
                tree.Primitive("∊"), tree.Apply(tree.Primitive("⊂"), None, subject), value
            )
        then = self.block(clauses[0].body)
        rest = tuple(self._cases(subject, clauses[1:]))
        return [tree.If(tree.Holds(test), then, rest, comment=opener.comment)]

    def _select(self, clauses: list[Clause]) -> Statements:
        subject = self._array(clauses[0].opener.tokens)
        remarks = _remarks(*(part for part in clauses[0].body if isinstance(part, Sentence)))
        tokens = [token for clause in clauses[1:] for token in clause.opener.tokens]
        if isinstance(subject, tree.Name) and all(
            t.type in (Type.NUMBER, Type.STRING) for t in tokens
        ):
            return remarks + self._cases(subject, clauses[1:])
        selector = self.parser.invent("selector")
        return [tree.assignment(selector, subject), *remarks, *self._cases(selector, clauses[1:])]

    def _with(self, clauses: list[Clause]) -> Statements:
        parser, outer = self.parser, (self.parser.with_reference, self.parser.with_path)
        reference = self._array(clauses[0].opener.tokens)
        reference = (
            reference if isinstance(reference, tree.Reference) else tree.NamespaceOf(reference)
        )
        space = parser.with_reference = parser.invent("space")
        parser.with_path = parser.text_of(clauses[0].opener.tokens).strip("'")
        body = self.block(clauses[0].body)
        parser.with_reference, parser.with_path = outer
        return [tree.assignment(space, reference), *body]

    def _trap(self, clauses: list[Clause]) -> Statements:
        events = self._array(clauses[0].opener.tokens)
        self.parser.trap_depth += 1
        body = self.block(clauses[0].body)
        self.parser.trap_depth -= 1
        cases = self._cases(tree.System("⎕EN"), clauses[1:])
        return [tree.Try(body, _handlers(events, tuple(cases)))]


def _numbers(node: tree.Expression | None) -> tuple[int, ...] | None:
    if not isinstance(node, tree.Literal):
        return None
    values = node.value if isinstance(node.value, tuple) else (node.value,)
    whole = tuple(value for value in values if isinstance(value, int))
    return whole if len(whole) == len(values) else None


def _handlers(events: tree.Expression, cases: tree.Block) -> tuple[tree.Handler, ...]:
    """One handler for each :Case whose numbers are constant and all trapped."""
    case = cases[0] if len(cases) == 1 else None
    if isinstance(case, tree.If) and isinstance(case.test, tree.Holds):
        test, trapped = case.test.value, _numbers(events)
        if isinstance(test, tree.Apply) and trapped and (numbers := _numbers(test.right)):
            subject = test.left.right if isinstance(test.left, tree.Apply) else test.left
            is_case = isinstance(subject, tree.System) and subject.span == tree.NOWHERE
            is_scalar = isinstance(test.right, tree.Literal) and isinstance(test.right.value, int)
            covered = all(
                n % 1000 and (n in trapped or n // 1000 * 1000 in trapped) for n in numbers
            )
            if is_case and covered and (is_scalar or is_primitive(test.function, "∊")):
                first = tree.Handler(tree.Literal(numbers), case.then, comment=case.comment)
                return first, *_handlers(events, case.otherwise)
    return (tree.Handler(events, cases),)

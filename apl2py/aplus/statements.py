"""Expression groups and control statements, whose values go where they are wanted."""

from __future__ import annotations

import collections
import dataclasses
from collections.abc import Callable, Iterable

from .. import tree
from ..tree import INVENTED, Block, Node, Variable
from . import syntax
from .assignments import assignment
from .expressions import NULL, value
from .lexer import Comment
from .names import Names, discarded, runtime
from .syntax import Word, bare

# Makes the statements that use a value. There is none for a value that is not wanted.
Sink = Callable[[tree.Expression], Block] | None
_CONTROL = (syntax.Group, syntax.If, syntax.Case, syntax.While, syntax.Do, syntax.Protected)
_ANY_ERROR = tree.Literal(0)


def returned(result: tree.Expression) -> Block:
    return (tree.Return(result),)


def shown(result: tree.Expression) -> Block:
    if isinstance(result, tree.Failure):
        return (discarded(result),)
    return () if result is NULL else (discarded(runtime("show", result, acts=True)),)


def _into(name: tree.Name) -> Callable[[tree.Expression], Block]:
    return lambda result: (tree.assignment(_again(name), result),)


def _again(name: tree.Name) -> tree.Name:
    """Analyses tell a name that is read from one that is assigned by the node's identity."""
    return tree.Name(name.variable)


class Lowering:
    def __init__(self, names: Names, comments: Iterable[Comment] = ()) -> None:
        self.names, self.comments = names, collections.deque(comments)
        self.copied: set[str] = set()  # the arguments that a loop changes in place
        self.can_return = False
        self._loops: list[Node] = []
        self._is_protected = False

    @property
    def is_in_loop(self) -> bool:
        return bool(self._loops)

    def may_reuse(self, word: Word) -> bool:
        definition = self.names.definition
        if definition is None or word.qualified not in (
            *definition.operands,
            *definition.arguments,
        ):
            return True
        self.copied |= {word.name} if self._loops else set()
        return word.name in self.copied

    def remarks(self, before: float) -> Block:
        found = []
        while self.comments and self.comments[0].line < before:
            found.append(tree.Remark(comment=self.comments.popleft().text))
        return tuple(found)

    def compound(self, node: Node) -> tree.Expression:
        result = self.names.invented("value")
        body = self.block(node, _into(result))
        is_given = any(
            isinstance(n, tree.Name) and n.variable == result.variable for n in tree.walk(*body)
        )
        return tree.Compound(body if is_given else (*body, *_into(result)(NULL)), result)

    def block(self, node: Node, sink: Sink) -> Block:
        node = bare(node)
        above = () if isinstance(node, syntax.Null) else self.remarks(node.span.line)
        if isinstance(node, syntax.Group):
            parts = [self.block(each, None) for each in node.items[:-1]]
            parts += [self.block(node.items[-1], sink), self.remarks(node.last_line)]
            return (*above, *(each for part in parts for each in part))
        own = [
            each if each.span.line else dataclasses.replace(each, span=node.span)
            for each in self._statements(node, sink)
        ]
        is_beside = self.comments and self.comments[0].line == node.span.line
        if own and is_beside and not own[0].comment and not isinstance(own[0], tree.Remark):
            own[0] = dataclasses.replace(own[0], comment=self.comments.popleft().text)
        return (*above, *own)

    def _statements(self, node: Node, sink: Sink) -> Block:
        match node:
            case syntax.If(test, then, otherwise):
                holds, first = tree.Holds(value(self, test)), self.block(then, sink)
                return (tree.If(holds, first, self.block(otherwise or syntax.Null(), sink)),)
            case syntax.Case():
                return self._case(node, sink)
            case syntax.While() | syntax.Do():
                return self._loop(node, sink)
            case syntax.Protected(body):
                return self._protected(body, sink)
            case syntax.Timed(body):
                start = self.names.invented("start")
                spent = runtime("time_since", _again(start), acts=True)
                steps = *_into(start)(runtime("clock", acts=True)), *self.block(body, None)
                return (*steps, *(sink(spent) if sink else ()))
            case syntax.Result(result):
                return self._result(result, node.span)
            case syntax.Assignment():
                return self._assignment(node, sink)
        result = value(self, node)
        is_signal = syntax.applies(node, "↑", 1) or isinstance(result, tree.Failure)
        if sink and not is_signal:
            return sink(result)
        return (
            ()
            if isinstance(result, tree.Literal | tree.Runtime | tree.Constant)
            else (discarded(result),)
        )

    def _result(self, result: Node, span: tree.Span) -> Block:
        if self._is_protected:
            return (discarded(runtime("leave", value(self, result), acts=True)),)
        if self.can_return:
            return self.block(result, returned)
        return (
            discarded(
                self.names.refuse("← for a result outside a function is not supported", span)
            ),
        )

    def _assignment(self, node: syntax.Assignment, sink: Sink) -> Block:
        word, new = bare(node.target), bare(node.value)
        if isinstance(word, Word) and self.names.is_plain(word):
            name = self.names.place(word)
            assert isinstance(name, tree.Name)
            if isinstance(new, _CONTROL):
                steps = self.block(new, _into(name))
            else:
                steps = (assignment(self, word, new),)
            return (*steps, *(sink(_again(name)) if sink else ()))
        if sink is None:
            return (assignment(self, node.target, new),)
        held = self.names.invented("value")
        steps = *self.block(new, _into(held)), assignment(self, node.target, _again(held))
        return (*steps, *sink(_again(held)))

    def _case(self, node: syntax.Case, sink: Sink) -> Block:
        subject, steps = value(self, node.subject), Block()
        if isinstance(subject, tree.Failure):
            return (discarded(subject),)
        tests = node.items[0 : len(node.items) - 1 : 2]
        is_steady = isinstance(subject, tree.Name) and all(
            isinstance(each, syntax.Constant | syntax.Symbols) for each in tests
        )
        if not (isinstance(subject, tree.Literal) or (is_steady and tests)):
            subject, steps = (held := self.names.invented("subject")), _into(held)(subject)
        branches = []
        for test, body in zip(tests, node.items[1::2], strict=True):
            above = self.remarks(test.span.line)
            each = _again(subject) if isinstance(subject, tree.Name) else subject
            holds = tree.Holds(runtime("is_case", each, value(self, test)))
            branches.append(tree.If(holds, (*above, *self.block(body, sink)), span=test.span))
        rest = self.block(node.items[-1] if len(node.items) % 2 else syntax.Null(), sink)
        for branch in reversed(branches):
            rest = (dataclasses.replace(branch, otherwise=rest),)
        return (*steps, *rest)

    def _protected(self, body: Node, sink: Sink) -> Block:
        # The sink's own errors are not caught, unless it is one that has none.
        held = self.names.invented("outcome") if sink is shown else None
        use = _into(held) if held else sink
        before, self._is_protected = self._is_protected, True
        attempt = self.block(body, use and (lambda result: use(runtime("success", result))))
        self._is_protected = before
        failure = runtime("failure", acts=True)
        handler = tree.Handler(_ANY_ERROR, use(failure) if use else (discarded(failure),))
        return (tree.Try(attempt, (handler,)), *(shown(_again(held)) if held else ()))

    def _loop(self, node: syntax.While | syntax.Do, sink: Sink) -> Block:
        last = self.names.invented("result") if sink else None
        keep = _into(last) if last else None
        if isinstance(node, syntax.While):
            self._loops.append(node)
            test = tree.Holds(value(self, node.test))
            steps: Block = (tree.Loop(self.block(node.body, keep), test),)
            self._loops.pop()
        else:
            steps = self._counted(node, keep)
        return (*_into(last)(NULL), *steps, *sink(_again(last))) if sink and last else steps

    def _counted(self, node: syntax.Do, sink: Sink) -> Block:
        word, limit, descends = syntax.counter_of(node)
        count, before, after = value(self, limit), Block(), Block()
        if word and self._is_read_later(word, node):
            held = self.names.invented("count")
            before = _into(held)(tree.Count(tree.Runtime("repetitions"), (count,)))
            count, after = _again(held), (assignment(self, word, _again(held)),)
        target = (
            self.names.place(word)
            if word
            else tree.Name(Variable(self.names.owner, f"{INVENTED}_"))
        )
        options = (tree.Literal(True),) * descends
        source = tree.Count(tree.Runtime("times"), (count, *options), ("descending",) * descends)
        self._loops.append(node)
        body = self.block(node.body, sink)
        self._loops.pop()
        return (*before, tree.For(target, source, body), *after)

    def _is_read_later(self, word: Word, loop: syntax.Do) -> bool:
        """Whether anything could see that a counter ends at its count."""
        definition = self.names.definition
        if word.context is not None or definition is None or self.names.survey.executes:
            return True
        nodes = list(tree.walk(definition.body))
        spared = {bare(n.target) for n in nodes if isinstance(n, syntax.Assignment)}
        for other in (n for n in nodes if isinstance(n, syntax.Do)):
            counter = syntax.counter_of(other)[0]
            if counter and counter.qualified == word.name and other not in self._loops:
                spared.update(tree.walk(other.body))
        if not self._loops:
            spared.update(tree.walk(loop.count))
            items = definition.body.items if isinstance(definition.body, syntax.Group) else ()
            spared.update(tree.walk(*items[: items.index(loop) if loop in items else 0]))
        return any(
            isinstance(n, Word) and n.qualified == word.name and n not in spared for n in nodes
        )

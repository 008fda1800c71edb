"""Gotos to ``if``, ``while``, ``break``, ``continue`` and ``return``.

Backward gotos become loops, which leaves only forward ones. A forward goto disappears when
the statements that it skips move into the arm that does not take it. Where that cannot be
done, a short ending is copied to the goto, or else a flag carries the jump outwards.
"""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .. import tree
from ..tree import Block, Goto, If, Label, LabelName, Remark, Statement, map_blocks, statements_in

Labels = frozenset[LabelName]
NO_LABELS: Labels = frozenset()
_LONGEST_COPIED_ENDING = 3
_EXITS = (Goto, tree.Return, tree.Abort, tree.Break, tree.Continue)


class Irreducible(Exception):
    """Something jumps into the middle of a loop or a block."""


def targets_in(block: Sequence[Statement]) -> set[LabelName]:
    found: set[LabelName] = set()
    for statement in statements_in(tuple(block)):
        if isinstance(statement, Goto):
            found.add(statement.label)
        elif isinstance(statement, tree.Jump):
            found.update(statement.labels)
    return found


def labels_in(block: Sequence[Statement]) -> set[LabelName]:
    return {each.name for each in statements_in(tuple(block)) if isinstance(each, Label)}


def _remark(statement: Statement) -> Block:
    return () if statement.comment is None else (Remark(comment=statement.comment),)


def substitute(block: Block, change: Callable[[Statement], Block | None]) -> Block:
    """Replace statements at any depth, where `change` gives something for them."""
    result: list[Statement] = []
    for statement in block:
        new = change(statement)
        result += [map_blocks(statement, lambda b: substitute(b, change))] if new is None else new
    return tuple(result)


def _redirect(block: Block, replacements: dict[LabelName, Block]) -> Block:
    def change(statement: Statement) -> Block | None:
        if isinstance(statement, Goto) and statement.label in replacements:
            new = replacements[statement.label]
            if len(new) == 1 and new[0].comment is None:
                return (dataclasses.replace(new[0], comment=statement.comment),)
            return (*_remark(statement), *new)
        return None

    return substitute(block, change)


def code_of(block: Sequence[Statement]) -> list[Statement]:
    return [statement for statement in block if not isinstance(statement, Remark | Label)]


def falls_through(block: Sequence[Statement]) -> bool:
    last = next((each for each in reversed(block) if not isinstance(each, Remark)), None)
    if isinstance(last, If | tree.Try):
        return any(map(falls_through, tree.blocks_of(last)))
    return not isinstance(last, _EXITS)


def without_dead_code(block: Block) -> Block:
    """Drop the labels that nothing goes to, and what then cannot be reached."""
    while True:
        targets = targets_in(block)
        block = _live(block, targets)
        if targets_in(block) == targets:
            return block


def _live(block: Block, targets: set[LabelName]) -> Block:
    result: list[Statement] = []
    reachable = True
    for statement in block:
        if isinstance(statement, Label) and statement.name not in targets:
            continue
        if isinstance(statement, Remark):
            result.append(statement)
        elif reachable or labels_in([statement]) & targets:
            result.append(map_blocks(statement, lambda inner: _live(inner, targets)))
            reachable = falls_through(result[-1:])
        else:
            result += _remark(statement)
    return tuple(result)


def jump_as_gotos(statement: Statement) -> Block | None:
    if not isinstance(statement, tree.Jump):
        return None
    return tuple(If(tree.IsAmong(statement.target, (n,)), (Goto(n),)) for n in statement.labels)


def _shortcuts(block: Block) -> dict[LabelName, Block]:
    """For labels that only return or go on elsewhere, the statement that does so."""
    found: dict[LabelName, Block] = {}
    following: Statement | None = None
    for statement in reversed(block):
        if isinstance(statement, Label) and isinstance(following, tree.Return | Goto):
            found[statement.name] = (dataclasses.replace(following, comment=None),)
        elif not isinstance(statement, Label | Remark):
            following = statement
    return found


def _lone_goto(statement: Statement) -> LabelName | None:
    """The label of ``if test: goto label``."""
    if isinstance(statement, If) and not statement.otherwise and len(statement.then) == 1:
        return statement.then[0].label if isinstance(statement.then[0], Goto) else None
    return None


def _join(first: tree.Test, second: tree.Test, needs_all: bool) -> tree.Test:
    tests = [
        inner
        for test in (first, second)
        for inner in (
            test.tests if isinstance(test, tree.Joined) and test.needs_all == needs_all else (test,)
        )
    ]
    return tree.Joined(tuple(tests), needs_all)


@dataclass
class _LoopExits:
    breaks: Labels = NO_LABELS
    continues: Labels = NO_LABELS


class Structurer:
    def __init__(self, owner: int) -> None:
        self.owner, self.numbers = owner, itertools.count(1)

    def new_label(self) -> str:
        return f"place {next(self.numbers)}"

    def new_name(self, hint: str) -> tree.Name:
        return tree.Name(tree.Variable(self.owner, f"{tree.INVENTED}{hint} f{next(self.numbers)}"))

    def structure(self, block: Block) -> Block:
        block = without_dead_code(substitute(block, jump_as_gotos))
        block = without_dead_code(_redirect(block, _shortcuts(block)))
        return self._sequence(self._with_loops(block), NO_LABELS, _LoopExits())

    def _with_tests_first(self, block: Block) -> Block:
        """A loop that is entered at its closing test, turned to start there."""
        places = {each.name: at for at, each in enumerate(block) if isinstance(each, Label)}
        for at, entry in enumerate(block):
            if isinstance(entry, Goto) and (start := places.get(entry.label, at)) > at:
                heads = _labels_ahead(list(block[at + 1 :]), NO_LABELS)
                for end, closing in enumerate(block[start:], start):
                    if isinstance(closing, If) and _lone_goto(closing) in heads:
                        leave = self.new_label()
                        test = If(
                            tree.negated(closing.test), (Goto(leave),), comment=closing.comment
                        )
                        turned = (
                            *block[start:end],
                            test,
                            *block[at + 1 : start],
                            entry,
                            Label(leave),
                        )
                        return (*block[:at], *turned, *self._with_tests_first(block[end + 1 :]))
        return block

    def _with_loops(self, block: Block) -> Block:
        block = self._with_tests_first(block)
        last_goto = {label: at for at, each in enumerate(block) for label in targets_in([each])}
        result: list[Statement] = []
        at = 0
        while at < len(block):
            statement = block[at]
            end = last_goto.get(statement.name, at) if isinstance(statement, Label) else at
            if isinstance(statement, Label) and end > at:
                inside = at
                while (inside := inside + 1) <= end:  # a loop that starts inside ends inside
                    if isinstance(label := block[inside], Label):
                        end = max(end, last_goto.get(label.name, end))
                result += [statement, *self._loop(statement.name, block[at + 1 : end + 1])]
                at = end + 1
            else:
                result.append(map_blocks(statement, self._with_loops))
                at += 1
        return tuple(result)

    def _loop(self, head: LabelName, body: Block) -> Block:
        again, leave = self.new_label(), self.new_label()
        *most, last = body
        if isinstance(last, If) and _lone_goto(last) == head:
            ending: Block = (If(tree.negated(last.test), (Goto(leave),), comment=last.comment),)
        else:
            ending = (last, Goto(leave)) if falls_through([last]) else (last,)
        body = _redirect((*most, *ending), {head: (Goto(again),)})
        return tree.Loop((*self._with_loops(body), Label(again))), Label(leave)

    def _sequence(self, block: Sequence[Statement], follow: Labels, loop: _LoopExits) -> Block:
        """`follow` are the labels that falling off the end of the block leads to."""
        done: list[Statement] = []
        rest = list(block)
        while rest:
            statement = rest.pop(0)
            if isinstance(statement, Label):
                continue
            if not (targets := targets_in([statement])):
                done.append(map_blocks(statement, lambda b: self._sequence(b, NO_LABELS, loop)))
                continue
            here = _labels_ahead(rest, follow)
            is_loop = isinstance(statement, tree.Loop | tree.For)
            direct = NO_LABELS if is_loop else loop.breaks | loop.continues
            far = frozenset(targets - labels_in([statement]) - here - direct)
            if (merged := _merged_tests(statement, rest)) is not None:
                rest = merged
            elif far:
                rest = self._bring_nearer(statement, rest, here, far, follow)
            else:
                done += self._resolved(statement, here, loop)
        return tuple(done)

    def _resolved(self, statement: Statement, here: Labels, loop: _LoopExits) -> Block:
        if isinstance(statement, Goto):
            if statement.label in here:
                return _remark(statement)
            exit = tree.Break if statement.label in loop.breaks else tree.Continue
            return (exit(comment=statement.comment),)
        if isinstance(statement, tree.Loop | tree.For):
            at_end = itertools.takewhile(
                lambda s: isinstance(s, Label | Remark), statement.body[::-1]
            )
            here, loop = (again := frozenset(labels_in(list(at_end)))), _LoopExits(here, again)
        return (map_blocks(statement, lambda block: self._sequence(block, here, loop)),)

    def _bring_nearer(
        self, statement: Statement, rest: list[Statement], here: Labels, far: Labels, follow: Labels
    ) -> list[Statement]:
        """Rewrite a statement that jumps past what follows it; returns it with the rest."""
        ahead = [at for at, each in enumerate(rest) if isinstance(each, Label) and each.name in far]
        stop = ahead[0] if ahead else len(rest) if far & follow else None
        arms = [statement.then, statement.otherwise] if isinstance(statement, If) else []
        reaching = [arm for arm in arms if falls_through(arm) or targets_in(arm) & here]
        if isinstance(statement, Goto) or (arms and len(reaching) <= 1):
            if stop is None or stop == 0:
                raise Irreducible
            if not reaching:
                return [statement, *(s for s in rest[:stop] if isinstance(s, Remark)), *rest[stop:]]
            assert isinstance(statement, If)
            side = "then" if reaching[0] is statement.then else "otherwise"
            grown = dataclasses.replace(statement, **{side: (*reaching[0], *rest[:stop])})  # type: ignore[arg-type]
            return [grown, *rest[stop:]]
        if not any(isinstance(each, tree.Try) for each in statements_in([statement])):
            for at in ahead:
                label = rest[at]
                if isinstance(label, Label) and (ending := _short_ending(rest[at + 1 :])):
                    rewritten = _redirect((statement,), {label.name: ending})
                    return list(self._pruned((*rewritten, *rest)))
        return self._with_flags(statement, rest, here, far)

    @staticmethod
    def _pruned(block: Block) -> Block:
        return _live(block, targets_in(block))

    def _with_flags(
        self, statement: Statement, rest: list[Statement], here: Labels, far: Labels
    ) -> list[Statement]:
        after = self.new_label()
        replacements: dict[LabelName, Block] = {label: (Goto(after),) for label in here}
        before: list[Statement] = []
        checks: list[Statement] = []
        for label in sorted(far, key=str):
            flag = self.new_name(f"skip_to_line_{label}" if isinstance(label, int) else "leaving")
            before.append(tree.assignment(flag, tree.Literal(False)))
            replacements[label] = (tree.assignment(flag, tree.Literal(True)), Goto(after))
            checks.append(If(tree.IsTrue(flag), (Goto(label),)))
        return [*before, *_redirect((statement,), replacements), Label(after), *checks, *rest]


def _labels_ahead(rest: list[Statement], follow: Labels) -> Labels:
    """The labels that mean the same as carrying on."""
    found: set[LabelName] = set()
    for statement in rest:
        if isinstance(statement, Label):
            found.add(statement.name)
        elif not isinstance(statement, Remark):
            return frozenset(found)
    return follow | found


def _merged_tests(first: Statement, rest: list[Statement]) -> list[Statement] | None:
    """Two conditional gotos in a row, as one with ``or`` or ``and``."""
    if not rest or not isinstance(first, If) or not isinstance(second := rest[0], If):
        return None
    label, other = _lone_goto(first), _lone_goto(second)
    if label is None or other is None:
        return None
    if label == other:
        test = _join(first.test, second.test, needs_all=False)
    elif label in _labels_ahead(rest[1:], NO_LABELS):
        test = _join(tree.negated(first.test), second.test, needs_all=True)
    else:
        return None
    comment = "; ".join(filter(None, (first.comment, second.comment))) or None
    return [If(test, second.then, comment=comment), *rest[1:]]


def _short_ending(block: list[Statement]) -> Block:
    """The statements up to a return, if they are few and plain enough to be repeated."""
    ending: list[Statement] = []
    for statement in code_of(block)[: _LONGEST_COPIED_ENDING + 1]:
        ending.append(statement)
        if isinstance(statement, tree.Return):
            return tuple(ending)
        has_definition = any(isinstance(node, tree.Definition) for node in tree.walk(statement))
        if not isinstance(statement, tree.Evaluate) or has_definition:
            break
    return ()

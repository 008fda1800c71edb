"""The statements of A+ scripts, as one module or as a module for each context."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from aplrt.aplus.commands import COMMANDS, WITHOUT_EFFECT

from .. import tree
from ..analysis.script import When
from ..diagnostics import Finding, Function
from ..spaces import Form, Space
from ..tree import MODULE, Block, Node, Variable
from . import syntax
from .definitions import defined
from .names import Names, discarded, runtime, unused
from .scripts import Statement
from .statements import Lowering, shown
from .survey import Level, Survey, changed_by, globals_in

_LISTING = "vars fns ops deps globs cxs def dep off".split()


class Module(NamedTuple):
    name: str  # empty for the root context
    program: tree.Program
    plan: list[When]


def command(names: Names, node: syntax.Command) -> Block:
    text = " ".join((f"${node.word}", *node.rest))
    if node.word in WITHOUT_EFFECT or (
        node.word == "cx" and node.rest and not names.survey.is_reflective
    ):
        return (tree.Remark(comment=f" {text}"),) * bool(node.span.line)
    if node.word in COMMANDS:
        done: tree.Expression = runtime("command", tree.Literal(text), acts=True)
    else:
        done = names.refuse(f"the command ${node.word} is not supported", node.span, text=text)
    return (tree.Evaluate(discarded(done).value, span=node.span),)


def preamble(names: Names, modules: Mapping[str, str]) -> Iterator[tree.Statement]:
    for context, alias in sorted(names.aliases.items(), key=lambda pair: pair[0] != names.home):
        value: tree.Expression = runtime("context", tree.Literal(context))
        if context == names.home:
            given = [tree.Literal(context)] * bool(context)
            options = {"in_package": tree.Literal(True)} if modules else {}
            value = runtime("own_context", tree.Globals(), *given, **options, acts=False)
        yield tree.assignment(
            alias, tree.Imported() if context in modules and context != names.home else value
        )


def _is_data(node: Node | None) -> bool:
    """An assignment of one name, to a value that needs no other."""
    if not (isinstance(node, syntax.Assignment) and isinstance(node.target, syntax.Word)):
        return False
    return not any(globals_in(node.value))


class Program:
    def __init__(self, statements: Sequence[Statement], is_package: bool) -> None:
        self._statements, self._is_package = statements, is_package
        self._survey = Survey(statements)
        self.findings: list[Finding] = []
        self.functions: list[Function] = []
        nodes = [each.node for each in statements if each.node]
        self._words = {word.qualified for node in nodes for word in globals_in(node)}
        outside = (node for node in nodes if not isinstance(node, syntax.Definition))
        self._given = Counter(word.qualified for node in outside for word in changed_by(node))
        self._modules: dict[str, str] = {}
        self._homes = self._shared_out()
        self._end = self._end_of_definitions()

    def _spelled_in(self, context: str) -> set[str]:
        return {name for c, _, name in (w.rpartition(".") for w in self._words) if c == context}

    def _home_of(self, node: Node) -> str:
        """What a context has for good goes in its module. The rest runs in order, in the root's."""
        word = getattr(node, "name" if isinstance(node, syntax.Definition) else "target", None)
        if not (self._is_package and isinstance(word, syntax.Word)):
            return ""
        times = len(self._survey.definitions.get(word.qualified, ())) + self._given[word.qualified]
        is_constant = _is_data(node) and not self._survey.level(node.value)  # type: ignore[attr-defined]
        return (
            str(word.context)
            if times == 1 and (is_constant or isinstance(node, syntax.Definition))
            else ""
        )

    def _shared_out(self) -> list[str]:
        homes, home = [], ""
        for statement in reversed(self._statements):  # comments go with what follows them
            homes.append(home := self._home_of(statement.node) if statement.node else home)
        taken = self._spelled_in("") | {"this", "root"}
        used = {
            name.rpartition(".")[0]
            for name in (*self._survey.definitions, *self._survey.assignments)
        }
        for context in sorted(used - {""}) if self._is_package else ():
            everywhere = {name.rpartition(".")[2] for name in self._words}
            folded = {each for each in taken if each.lower() == context.lower()}
            name = self._modules[context] = unused(
                context, everywhere | taken | ({context} if folded else set()), "_context"
            )
            taken.add(name)
        return homes[::-1]

    def _end_of_definitions(self) -> int:
        """What comes after this is the script's own work, which an import leaves out."""
        end, seen = 0, set[str]()
        for at, (node, _, _) in enumerate(self._statements):
            if node is None or isinstance(node, syntax.Command):
                is_setting = node and node.rest and node.word not in _LISTING
                end = (
                    at + 1
                    if is_setting and not any(s.node for s in self._statements[end:at])
                    else end
                )
                continue
            new = {word.qualified for word in changed_by(node)} - seen
            is_wanted = new & self._survey.used_by_definitions
            is_plain = (
                isinstance(node, syntax.Assignment) and new and not self._survey.level(node.value)
            )
            is_next = not any(s.node for s in self._statements[end:at][:64]) if is_plain else False
            registers = any(
                isinstance(n, syntax.Glyph) and n.symbol in ("_scb", "_spcb")
                for n in tree.walk(node)
            )
            if (
                isinstance(node, syntax.Definition)
                or is_wanted
                or is_next
                or registers
                or self._is_package
            ):
                end = at + 1
            seen |= set() if isinstance(node, syntax.Definition) else new
        return end

    def _when(self, at: int, node: Node, block: Block) -> When:
        if isinstance(node, syntax.Definition):
            return When.ALWAYS
        if any(isinstance(each, tree.Failure) for each in tree.walk(*block)):
            return When.AS_SCRIPT
        if isinstance(node, syntax.Command):
            is_setting = node.rest and node.word not in _LISTING
            return (
                When.ALWAYS
                if is_setting and (at < self._end or self._is_package)
                else When.AS_SCRIPT
            )
        if at >= self._end or self._survey.level(node) < Level.CHANGES:
            return When.AS_SCRIPT
        is_silent = isinstance(node, syntax.Assignment) and not self._survey.level(node.value)
        return When.ALWAYS if is_silent else When.QUIETLY

    def _lowered(self, names: Names, statement: Statement) -> Block:
        node, comments, _ = statement
        lowering, start = Lowering(names, comments), len(names.findings)
        if isinstance(node, syntax.Definition):
            result = defined(names, node, comments)
            variable = Variable(MODULE, node.name.qualified.removeprefix("."))
            self.functions.append(Function(variable, node.span, tuple(names.findings[start:])))
            return (result,)
        if isinstance(node, syntax.Command):
            return command(names, node)
        block = lowering.block(node, None if is_silent(node) else shown) if node else ()
        return (*block, *lowering.remarks(math.inf))

    def _module(self, context: str) -> Module:
        names = Names(self._survey, context, self._spelled_in(context), self._modules)
        body, plan = list[tree.Statement](), list[When]()
        if self._modules or self._survey.dependencies:
            names.holder(context)
        for each in () if context else self._modules:
            names.holder(each)
        for at, (statement, home) in enumerate(zip(self._statements, self._homes, strict=True)):
            if home == context:
                body += (block := self._lowered(names, statement))
                when = self._when(at, statement.node, block) if statement.node else When.ALWAYS
                plan += [when] * len(block)
        self.findings += names.findings
        opening = (*preamble(names, self._modules), tree.Remark())
        spaces = {MODULE: Space(MODULE, "#", Form.MODULE, is_script=True)}
        is_exposed = self._survey.is_reflective or bool(self._modules)
        program = tree.Program((*opening, *body), spaces, "aplus", is_exposed)
        return Module(self._modules.get(context, ""), program, [When.ALWAYS] * len(opening) + plan)

    def modules(self) -> list[Module]:
        return [self._module(context) for context in ("", *self._modules)]


def is_silent(node: Node) -> bool:
    return isinstance(syntax.bare(node), syntax.Assignment)

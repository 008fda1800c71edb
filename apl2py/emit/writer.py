"""The Python that is being written: the open block, the function around it, and its names."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import libcst as cst

from aplrt.calling import Function, option_names
from aplrt.naming import python_name
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..analysis import Analysis
from ..analysis.settings import BY_OPTION
from ..tree import CALLER, INVENTED, MODULE, Variable
from . import syntax
from .syntax import Code, Keywords

LINE_WIDTH = 88
Line = cst.SimpleStatementLine | cst.BaseCompoundStatement
SETTINGS, SCOPE = "apl_settings", "apl_scope"


@tree.node
class Computed(tree.Expression):
    """Python that is already written, standing in for a node."""

    code: Code


@dataclass
class Block:
    depth: int
    statements: list[Line] = field(default_factory=list)
    waiting: list[cst.EmptyLine] = field(default_factory=list)  # lines above the next statement

    def add(self, statement: Line | cst.BaseSmallStatement) -> None:
        if isinstance(statement, cst.BaseSmallStatement):
            statement = cst.SimpleStatementLine([statement])
        if self.waiting:
            statement = statement.with_changes(
                leading_lines=[*self.waiting, *statement.leading_lines]
            )
        self.statements.append(statement)
        self.waiting = []

    def remark(self, text: str | None) -> None:
        blank = cst.EmptyLine(indent=False)
        self.waiting.append(blank if text is None else cst.EmptyLine(comment=syntax.comment(text)))

    def absorb(self, other: Block) -> None:
        for statement in other.statements:
            self.add(statement)
        self.waiting += other.waiting

    def comment_on(self, at: int, text: str) -> None:
        """Put a comment after the statement, or above it if the line would be too long."""
        statement, comment = self.statements[at], syntax.comment(text)
        trailer = cst.TrailingWhitespace(cst.SimpleWhitespace("  "), comment)
        changed: Line
        if isinstance(statement, cst.SimpleStatementLine):
            changed = statement.with_changes(trailing_whitespace=trailer)
            width = len(syntax.source_of(statement.body[0]))
        else:
            changed = statement.with_changes(body=statement.body.with_changes(header=trailer))
            head = statement.with_changes(body=cst.IndentedBlock([]), leading_lines=[])
            width = len(syntax.source_of(head).partition("\n")[0]) + len("el")
        if 4 * self.depth + width + 2 + len(comment.value) > LINE_WIDTH:
            return self.comment_above(at, text)
        self.statements[at] = changed

    def comment_above(self, at: int, text: str) -> None:
        statement, line = self.statements[at], cst.EmptyLine(comment=syntax.comment(text))
        self.statements[at] = statement.with_changes(leading_lines=[*statement.leading_lines, line])

    def suite(self) -> cst.IndentedBlock:
        if not self.statements:
            self.add(cst.Pass())
        return cst.IndentedBlock(self.statements, footer=self.waiting)


class Writer:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.block = Block(0)
        self.owner = MODULE  # the definition being written
        self.own_names: dict[int, str] = {}  # what each definition is called in Python
        self.hole: Code | None = None
        self.in_formula = False
        self.depth = 0  # of the calls that are open in the current statement
        self.uses_settings = False
        names = [
            n for nodes in analysis.graph.nodes.values() for n in nodes if isinstance(n, tree.Name)
        ]
        parameters = [v for each in analysis.graph.definitions.values() for v in each.parameters]
        self._in_source = {python_name(v.name) for v in (*(n.variable for n in names), *parameters)}
        self._taken: dict[int, set[str]] = {}
        self._identifiers: dict[Variable, str] = {}
        self._hiding = self._locals_that_hide()

    def _locals_that_hide(self) -> set[Variable]:
        """A dfn may read an outer name before making it local; a Python function cannot."""
        graph, found = self.analysis.graph, set()
        for owner, nodes in graph.nodes.items():
            lineage = list(graph.lineage(owner))
            for node in nodes:
                if isinstance(node, tree.Name):
                    is_global = self.analysis.scopes.is_global(node.variable)
                    for number in lineage:
                        if number == node.variable.owner and not is_global:
                            break
                        found.add(Variable(number, node.variable.name))
        return found

    def is_free(self, identifier: str) -> bool:
        """Whether a Python builtin can be used, since no APL name hides it."""
        return identifier not in self._in_source and not self.analysis.is_live

    def fresh(self, hint: str) -> str:
        """An identifier that means nothing else in the outermost function being written."""
        outermost = self._outermost()
        taken = self._taken.setdefault(outermost, set())
        hint = python_name(hint)
        if self.analysis.is_live or (outermost == MODULE and self.analysis.scopes.reflecting):
            hint = "__" + hint  # not the spelling of any APL name
        identifier, number = hint, 1
        while identifier in taken or identifier in self._in_source:
            identifier, number = f"{hint}_{(number := number + 1)}", number
        taken.add(identifier)
        return identifier

    def release(self, identifier: str) -> None:
        """Give back a fresh identifier that turned out not to be needed."""
        self._taken[self._outermost()].discard(identifier)

    def _outermost(self) -> int:
        return [MODULE, *self.analysis.graph.lineage(self.owner)][-1]

    def identifier(self, variable: Variable) -> str:
        if variable not in self._identifiers:
            if variable.name[0] == INVENTED:
                chosen = self.fresh(variable.name[1:].split()[0])
            elif variable in self._hiding and not self.analysis.scopes.is_global(variable):
                chosen = self.fresh(f"local_{variable.name}")
            else:
                chosen = python_name(variable.name)
            self._identifiers[variable] = chosen
        return self._identifiers[variable]

    def variable(self, variable: Variable) -> Code:
        if variable.owner == CALLER:
            return syntax.subscript(syntax.name(SCOPE), syntax.literal(variable.name))
        return syntax.name(self.identifier(variable))

    def scope_name(self, owner: int) -> str:
        depth = len(set(self.analysis.graph.lineage(owner)) & self.analysis.scopes.lending)
        return f"{SCOPE}{depth or ''}"

    def add(self, statement: Line | cst.BaseSmallStatement) -> None:
        self.block.add(statement)

    def save(self, code: Code, hint: str = "value") -> Code:
        """Evaluate something now, and give the name that holds it."""
        target = syntax.name(self.fresh(hint))
        self.add(syntax.assign(target, code))
        return target

    @contextlib.contextmanager
    def new_block(self, indent: int = 1) -> Iterator[Block]:
        outer = self.block, self.depth, self.in_formula
        self.block, self.depth, self.in_formula = Block(self.block.depth + indent), 0, False
        try:
            yield self.block
        finally:
            self.block, self.depth, self.in_formula = outer

    def settings(self) -> Code:
        self.uses_settings = True
        return syntax.name(SETTINGS)

    def constant(self, name: str) -> object | None:
        """A system variable's value here, unless it varies."""
        settings = self.analysis.settings
        return None if name in settings.varying else settings.value(name, self.owner)

    def setting(self, name: str) -> Code:
        if name == "⎕RL":
            return syntax.attribute(self.settings(), "link")
        if (value := self.constant(name)) is not None:
            return syntax.literal(value)
        return syntax.attribute(self.settings(), SYSTEM_VARIABLES[name].option)

    def options(self, function: Function, varying: bool = True) -> Keywords:
        """The keyword arguments that a runtime function needs here; defaults are left out."""
        found: Keywords = {}
        for option in option_names(function):
            if option == "scope":
                found[option] = syntax.name(self.scope_name(self.owner))
            elif (name := BY_OPTION.get(option)) is None:
                continue
            elif (value := self.constant(name)) is None:
                if varying:
                    found[option] = syntax.attribute(self.settings(), option)
            elif value != SYSTEM_VARIABLES[name].default:
                found[option] = syntax.literal(value)
        return found

    def varies(self, function: Function) -> bool:
        names = (BY_OPTION.get(option) for option in option_names(function))
        return any(name in self.analysis.settings.varying for name in names)

    def call(self, function: Function, /, *arguments: Code, **keywords: Code) -> Code:
        """A call of a runtime function, with the settings that it depends on."""
        return syntax.call_runtime(
            function.__name__, *arguments, **keywords, **self.options(function)
        )

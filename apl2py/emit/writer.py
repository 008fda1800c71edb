"""The Python that is being written: the open block, the function around it, and its names."""

from __future__ import annotations

import builtins
import contextlib
import copy
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import libcst as cst

from aplrt.calling import Function, option_names
from aplrt.naming import python_name
from aplrt.settings import SYSTEM_VARIABLES, attribute_for, default_of

from .. import tree
from ..analysis import Analysis
from ..analysis.settings import BY_OPTION
from ..spaces import Space
from ..tree import CALLER, INVENTED, MODULE, Route, Variable
from ..typed.signatures import Type
from . import access, nouns, steps, syntax
from .syntax import Code, Keywords

LINE_WIDTH = 88
CALL = "_apl_call"  # only the runtime may read it, and linters accept that of such a name
# Less those that only the `site` module or an interactive shell adds, which vary.
_BUILTINS = frozenset(
    name
    for name, value in vars(builtins).items()
    if name.islower() and getattr(value, "__module__", "") in ("builtins", "io", "_io")
    if name[0] != "_"
)
Line = cst.SimpleStatementLine | cst.BaseCompoundStatement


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
        self.put_above(at, cst.EmptyLine(comment=syntax.comment(text)))

    def put_above(self, at: int, line: cst.EmptyLine) -> None:
        statement = self.statements[at]
        self.statements[at] = statement.with_changes(leading_lines=[*statement.leading_lines, line])

    def suite(self) -> cst.IndentedBlock:
        if not self.statements:
            self.add(cst.Pass())
        return cst.IndentedBlock(self.statements, footer=self.waiting)


class Writer:
    """Writes one module, which imports the modules `imported`."""

    def __init__(
        self,
        analysis: Analysis,
        module: Space,
        imported: Sequence[Space] = (),
        in_package: bool = False,
    ) -> None:
        self.analysis, self.module, self.is_in_package = analysis, module, in_package
        self.block = Block(0)
        self.owner = module.id  # the definition or the space being written
        self.open_body: Space | None = None  # the space whose class statement this is
        self.own_names: dict[int, Code] = {}  # how each definition's own code refers to it
        self.hole: Code | None = None
        self.names_functions = False  # an operand is a `def`, never a `lambda`
        self.in_formula = False
        self.depth = 0  # of the calls that are open in the current statement
        self.uses_scope = False
        self.libraries: set[str] = set()  # the names that plain NumPy code needs imported
        self.copied: set[tree.Node] = set()  # the values that it must copy
        self.gathered: dict[Variable, Code] = {}  # the list that a loop appends to instead
        self.gathered_rows: set[Variable] = set()  # the matrices that are given single rows
        self.from_zero: set[Variable] = set()  # the integers that are one less than in APL
        self.listed: dict[Variable, Code] = {}  # the list that stands for an array in a loop
        self.own_copies: set[Variable] = set()  # the parameters that were copied on entry
        self.loop_depth = 0
        self.with_settings: set[Space] = set()
        self.modules_used: set[Space] = set()
        graph = analysis.graph
        self._owners = graph.owners_in[module.id]
        names = [
            n for owner in self._owners for n in graph.nodes[owner] if isinstance(n, tree.Name)
        ]
        parameters = [
            v for n in self._owners if n > MODULE for v in graph.definitions[n].parameters
        ]
        used = [
            n.variable
            for n in names
            if n.route is not Route.DOTTED or n.variable.owner == module.id
        ]
        self._in_source = {python_name(v.name) for v in (*used, *parameters)}
        self._in_source |= {
            python_name(v.name) for v in analysis.scopes.used_outside if v.owner == module.id
        }
        self._in_source |= set(map(python_name, module.children))
        self._taken: dict[int, set[str]] = {}
        self._identifiers: dict[Variable, str] = {}
        self._hiding = self._locals_that_hide()
        self.aliases = {each: self._alias(each) for each in imported}

    @property
    def space(self) -> Space:
        return self.analysis.graph.spaces[self.analysis.graph.home(self.owner)]

    @property
    def is_typed(self) -> bool:
        return self.owner in self.analysis.types.declared

    def type_of(self, node: tree.Expression) -> Type | None:
        return self.analysis.types.of(node, self.owner) if self.is_typed else None

    def _alias(self, imported: Space) -> str:
        name = "root" if imported.name == "#" else python_name(imported.name)
        if imported.parent is self.module:
            return name
        # Text that runs here, or an assignment through a reference, could replace the import.
        scopes = self.analysis.scopes
        is_exposed = self.module.id in scopes.escaping
        taken = self._in_source | (scopes.quoted | scopes.member_names if is_exposed else set())
        while name in taken:
            name += "_module"
        self._in_source.add(name)
        return name

    def _locals_that_hide(self) -> set[Variable]:
        """A dfn may read an outer name before making it local; a Python function cannot."""
        graph, found = self.analysis.graph, set()
        for owner in self._owners:
            lineage, here = list(graph.lineage(owner)), graph.spaces[graph.home(owner)]
            spaces = [here]
            for node in graph.nodes[owner]:
                if isinstance(node, tree.Reference):
                    spaces.append(graph.spaces[node.space])
                elif isinstance(node, tree.Name):
                    is_global = self.analysis.scopes.is_global(node.variable)
                    holder = graph.spaces.get(graph.home(node.variable.owner), self.module)
                    if is_global and holder is not self.module:
                        spaces.append(holder)
                        continue
                    for number in lineage:
                        if number == node.variable.owner and not is_global:
                            break
                        found.add(Variable(number, node.variable.name))
            children = {
                s.name for each in spaces for s in each.outwards() if s.parent is self.module
            }
            found |= {Variable(number, name) for number in lineage for name in children}
        return found

    def is_free(self, identifier: str) -> bool:
        """Whether a Python builtin can be used, since no APL name hides it."""
        scopes = self.analysis.scopes
        if identifier in self._in_source or self.analysis.is_live or identifier in self._attributes:
            return False
        is_exposed = self.module.id in scopes.escaping
        return not (
            is_exposed and (identifier in scopes.quoted or identifier in scopes.member_names)
        )

    @functools.cached_property
    def _attributes(self) -> set[str]:
        nodes = self.analysis.graph.every_node()
        return {node.name for node in nodes if isinstance(node, tree.Attribute)}

    def fresh(self, hint: str) -> str:
        """An identifier that means nothing else in the outermost function being written."""
        outermost = self._outermost()
        taken = self._taken.setdefault(outermost, set())
        hint = python_name(hint)
        if self.analysis.is_live or (
            outermost == self.module.id and outermost in self.analysis.scopes.escaping
        ):
            hint = "__" + hint  # not the spelling of any APL name
        identifier, number = hint, 1
        while identifier in taken or identifier in self._in_source:
            identifier, number = f"{hint}_{(number := number + 1)}", number
        taken.add(identifier)
        return identifier

    def is_temporary(self, code: Code) -> bool:
        if not isinstance(code, cst.Name):
            return False
        return code.value not in self._in_source and code.value not in self._identifiers.values()

    def reserve(self, identifier: str) -> None:
        """Keep `fresh` from hiding an outer identifier that this function uses."""
        self._taken.setdefault(self._outermost(), set()).add(identifier)

    def release(self, identifier: str) -> None:
        """Give back a fresh identifier that turned out not to be needed."""
        self._taken[self._outermost()].discard(identifier)

    def _outermost(self) -> int:
        return [self.space.id, *self.analysis.graph.lineage(self.owner)][-1]

    def identifier(self, variable: Variable) -> str:
        if variable not in self._identifiers:
            if variable.name[0] == INVENTED:
                chosen = self.fresh(variable.name[1:].split()[0])
            elif variable in self._hiding and not self.analysis.scopes.is_global(variable):
                chosen = self.fresh(f"local_{variable.name}")
            elif variable.name in _BUILTINS and not self.analysis.scopes.is_global(variable):
                chosen = self.fresh(f"{variable.name}_")
            else:
                chosen = python_name(variable.name)
            self._identifiers[variable] = chosen
        return self._identifiers[variable]

    def variable(self, variable: Variable, route: Route = Route.PLAIN) -> Code:
        if variable.owner == CALLER:
            return syntax.subscript(syntax.name(access.SCOPE), syntax.literal(variable.name))
        if variable in self.listed:
            return self.listed[variable]
        if self.analysis.scopes.is_global(variable):
            return access.variable(self, variable, route)
        return syntax.name(self.identifier(variable))

    def looking_into(self, inner: tree.Definition) -> Writer:
        """For questions about a function that is not yet being written."""
        (other := copy.copy(self)).owner = inner.id
        return other

    def scope(self, owner: int) -> Code:
        """The names in view in a definition: its space's, and the locals that dfns lend."""
        depth = len(set(self.analysis.graph.lineage(owner)) & self.analysis.scopes.lending)
        return syntax.name(f"{access.SCOPE}{depth}") if depth else access.scope(self)

    def add(self, statement: Line | cst.BaseSmallStatement) -> None:
        if isinstance(statement, cst.Assign | cst.Return | cst.Expr) and statement.value:
            statement = statement.with_changes(value=self.in_steps(statement.value))
        self.block.add(statement)

    def in_steps(self, code: Code) -> Code:
        """Nobody reads executed text's Python, and a step in a class would become a member."""
        if self.analysis.is_live or self.open_body is not None:
            return code
        return steps.within_depth(self, code)

    def note_line(self, node: tree.Node, span: tree.Span) -> None:
        """Before something that may read ``⎕LC``, record which line this is."""
        if span != tree.NOWHERE and self.analysis.stack.reads_line(self.owner, node):
            line = span.line - self.analysis.graph.definitions[self.owner].span.line
            step = syntax.assign(syntax.attribute(syntax.name(CALL), "line"), syntax.literal(line))
            before = self.block.statements[-1].body if self.block.statements else None
            if not (isinstance(before, Sequence) and before[0].deep_equals(step)):
                self.add(step)

    def save(self, code: Code, hint: str = "") -> Code:
        """Evaluate something now, and give the name that holds it."""
        target = syntax.name(self.fresh(hint or nouns.for_value(code)))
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
        return access.settings(self)

    def constant(self, name: str) -> object | None:
        """A system variable's value here, unless it varies."""
        settings = self.analysis.settings
        return None if settings.varies(name, self.owner) else settings.value(name, self.owner)

    def setting(self, name: str) -> Code:
        if SYSTEM_VARIABLES[name].is_number and (value := self.constant(name)) is not None:
            return syntax.literal(value)
        return syntax.attribute(self.settings(), attribute_for(name))

    def default(self, name: str) -> Any:
        """The value of a system variable that the runtime's functions take for granted."""
        return default_of(name, self.analysis.program.dialect)

    def _option_names(self, function: Function) -> tuple[str, ...]:
        if self.analysis.program.dialect == "apl2":
            from aplrt import apl2

            function = getattr(apl2, function.__name__)
        return option_names(function)

    def options(self, function: Function, varying: bool = True) -> Keywords:
        """The keyword arguments that a runtime function needs here; defaults are left out."""
        found: Keywords = {}
        for option in self._option_names(function):
            if option == "scope":
                found[option] = self.scope(self.owner)
            elif (name := BY_OPTION.get(option)) is None:
                continue
            elif (value := self.constant(name)) is None:
                if varying:
                    found[option] = syntax.attribute(self.settings(), option)
            elif value != self.default(name):
                found[option] = syntax.literal(value)
        return found

    def varies(self, function: Function) -> bool:
        names = (BY_OPTION.get(option) for option in self._option_names(function))
        return any(name and self.analysis.settings.varies(name, self.owner) for name in names)

    def call(self, function: Function, /, *arguments: Code, **keywords: Code) -> Code:
        """A call of a runtime function, with the settings that it depends on."""
        return syntax.call_runtime(
            function.__name__, *arguments, **keywords, **self.options(function)
        )

"""How one Python module reaches each A+ name."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

from .. import tree
from ..diagnostics import NONCE, Finding
from ..tree import INVENTED, MODULE, Kind, Variable
from . import syntax
from .survey import Survey
from .syntax import Word

# The contexts that A+ fills from C, or from its own scripts.
_FOREIGN = {"s": "a screen", "t": "a table of screens", "adap": "adap", "i": "adap"}
_FOREIGN |= dict.fromkeys(("sys", "c", "b", "p"), "a call of C")
LENT = "local"


def runtime(
    name: str, *arguments: tree.Expression | None, acts: bool = False, **keywords: tree.Expression
) -> tree.Call:
    return tree.Call(tree.Runtime(name), (*arguments, *keywords.values()), tuple(keywords), acts)


def constant(name: str, *arguments: tree.Expression) -> tree.Constant:
    return tree.Constant(tree.Runtime(name), arguments)


def discarded(value: tree.Expression) -> tree.Evaluate:
    return tree.Evaluate(tree.Assign(tree.Hole(), value))


def unused(name: str, taken: set[str], suffix: str = "_") -> str:
    while name in taken:
        name += suffix
    return name


class Names:
    """`home` is the context whose variables are the module's own; executed text has none.

    `modules` gives the module of each context in a package.
    """

    def __init__(
        self, survey: Survey, home: str | None, taken: set[str], modules: Mapping[str, str]
    ) -> None:
        self.survey, self.home, self._taken, self._modules = survey, home, taken, modules
        self.aliases: dict[str, tree.Name] = {}
        self.findings: list[Finding] = []
        self.owner = MODULE
        self.definition: syntax.Definition | None = None
        self.lent: tuple[str, ...] = ()  # the caller's locals, which executed text can see
        self._numbers = itertools.count(1)
        self._taken |= set(modules.values())

    def number(self) -> int:
        return next(self._numbers)

    def invented(self, hint: str) -> tree.Name:
        return tree.Name(Variable(self.owner, f"{INVENTED}{hint} {self.number()}"))

    def spare(self, name: str, suffix: str = "_") -> str:
        self._taken.add(found := unused(name, self._taken, suffix))
        return found

    def holder(self, context: str) -> tree.Name:
        if context not in self.aliases:
            wanted = "this" if context == self.home else context or "root"
            is_imported = context != self.home and context in self._modules
            name = self._modules[context] if is_imported else self.spare(wanted, "_context")
            self.aliases[context] = tree.Name(Variable(MODULE, name))
        return tree.Name(self.aliases[context].variable)

    def is_plain(self, word: Word) -> bool:
        if word.context is None:
            return self.definition is not None
        return word.context == self.home and not self.survey.is_watched(word.qualified)

    def is_watched(self, word: Word) -> bool:
        return word.context is not None and self.survey.is_watched(word.qualified)

    def place(self, word: Word, kind: Kind = Kind.ARRAY) -> tree.Name | tree.Attribute:
        if self.is_plain(word):
            owner = self.owner if word.context is None else MODULE
            return tree.Name(Variable(owner, word.name), kind, span=word.span)
        if word.context is None:
            return tree.Attribute(tree.Name(Variable(self.owner, LENT)), word.name)
        acts = self.survey.reading_acts(word.qualified)
        return tree.Attribute(self.holder(word.context), word.name, acts, span=word.span)

    def read(self, word: Word) -> tree.Expression:
        name, survey = word.qualified, self.survey
        is_made = survey.is_live or (survey.is_reflective and word.name in survey.quoted)
        is_made &= survey.is_live or word.context not in ("s", "sys", "adap")
        if word.context is not None and not (survey.is_defined(name) or is_made):
            if word.name[0] == "_":
                return self.refuse(f"the system function {word.name} is not supported", word.span)
            if what := _FOREIGN.get(word.context):
                return self.refuse(f"{name} ({what}) is not supported", word.span)
            self.findings.append(
                Finding("undefined", f"undefined name: {name.lstrip('.')}", word.span)
            )
        is_function = word.context is not None and name in survey.definitions
        return self.place(
            word, Kind.FUNCTION if is_function and name not in survey.assignments else Kind.ARRAY
        )

    def refuse(
        self, message: str, span: tree.Span, number: int = NONCE, text: str = ""
    ) -> tree.Failure:
        self.findings.append(Finding("unsupported" if number == NONCE else "error", message, span))
        return tree.Failure(number, message, text, span=span)

    def variable(self, word: Word) -> tree.Expression:
        """The runtime's own object for a global."""
        return constant("place", self.holder(str(word.context)), tree.Literal(word.name))

    def locals(self) -> tree.Expression | None:
        """What executed text is given."""
        if self.definition is None:
            return tree.Name(Variable(self.owner, LENT)) if self.lent else None
        own = (*self.definition.operands, *self.definition.arguments, *self.definition.locals)
        return (
            tree.Lending(tuple(tree.Name(Variable(self.owner, each)) for each in own))
            if own
            else None
        )

"""What a whole A+ program does with its global names."""

from __future__ import annotations

import enum
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from aplrt.aplus.glyphs import SYSTEM_FUNCTIONS

from .. import tree
from ..analysis.call_graph import components
from ..tree import Kind, Node
from . import syntax
from .scripts import Statement
from .syntax import Word
from .targets import words_assigned


class Level(enum.IntEnum):
    PURE = 0
    SHOWS = 1  # it prints, signals or looks names up
    CHANGES = 2


_ABOUT_NAMES = {
    name for name, function in SYSTEM_FUNCTIONS.items() if function.__module__.endswith(".names")
}
_ONLY_READING = "_alldep _atts _def _dep _gcb _gcd _get _gpcb _gsv _locals _name _nc _nl _valence"
_LEVELS = dict.fromkeys((*_ABOUT_NAMES, *"⍎?⌶", "_items"), Level.CHANGES)
_LEVELS |= dict.fromkeys(("%", *_ONLY_READING.split()), Level.SHOWS)
_MONADIC_LEVELS = _LEVELS | dict.fromkeys("↓↑^", Level.SHOWS)
_NOT_NAMING = {"_gsv", "_ssv", "_cd", "_exit", "_valence", "_name", "_locals"}
_NAMING_COMMANDS = "vars fns ops deps globs cxs ex excxt undef def dep".split()


def globals_in(node: Node) -> Iterator[Word]:
    return (n for n in tree.walk(node) if isinstance(n, Word) and n.context is not None)


def changed_by(node: Node) -> Iterator[Word]:
    """The names that anything inside it assigns."""
    for inner in tree.walk(node):
        if isinstance(inner, syntax.Assignment):
            yield from words_assigned(inner.target)
        elif isinstance(inner, syntax.Do) and (counter := syntax.counter_of(inner)[0]):
            yield counter


class Survey:
    """Names are qualified throughout. `is_live` is for a workspace of which nothing is known."""

    def __init__(self, statements: Iterable[Statement], is_live: bool = False) -> None:
        self.is_live = is_live
        self.definitions: dict[str, list[syntax.Definition]] = defaultdict(list)
        self.assignments: Counter[str] = Counter()
        self.quoted: set[str] = set()
        self.glyphs: set[str] = set()
        self.contexts: dict[str, None] = {}
        self._commands: set[str] = set()
        self._shows_function = False
        for node in filter(None, (each.node for each in statements)):
            self._look_at(node)
        self.executes = is_live or bool(self.glyphs & {"⍎", "_load"})
        self.is_reflective = self.executes or bool(
            self.glyphs & ({"%"} | _ABOUT_NAMES - _NOT_NAMING)
            or self._commands & {*_NAMING_COMMANDS}
        )
        self._uses = {
            name: {word.qualified for each in found for word in globals_in(each.body)}
            for name, found in self.definitions.items()
        }
        self.dependencies = {
            name for name, found in self.definitions.items() if any(d.is_dependency for d in found)
        }
        self.sources = {name for each in self.dependencies for name in self._uses[each]}
        self.used_by_definitions = set[str]().union(*self._uses.values())
        self.recursive: set[str] = set()
        self._levels: dict[str, Level] = {}
        self._follow_calls()

    def _look_at(self, statement: Node) -> None:
        if isinstance(statement, syntax.Definition):
            self.definitions[statement.name.qualified].append(statement)
        elif isinstance(statement, syntax.Command):
            self._commands.add(statement.word)
            self.quoted.update(name.rpartition(".")[2] for name in statement.rest)
        self.assignments.update(w.qualified for w in changed_by(statement) if w.context is not None)
        for node in tree.walk(statement):
            match node:
                case syntax.Glyph(symbol):
                    self.glyphs.add(symbol)
                case Word(context=str(context)):
                    self.contexts[context] = None
                case syntax.Constant(str(text)):
                    self.quoted.update(re.findall(r"\w+", text))
                case syntax.Symbols(names):
                    self.quoted.update(name.rpartition(".")[2] for name in names)
        last = statement.items[-1] if isinstance(statement, syntax.Group) else statement
        self._shows_function |= syntax.kind_of(last) is not Kind.ARRAY

    def _follow_calls(self) -> None:
        def called(name: str) -> list[str]:
            return [each for each in self._uses[name] if each in self._uses]

        for cycle in components(self._uses, called):
            if cycle[1:] or cycle[0] in self._uses[cycle[0]]:
                self.recursive.update(cycle)
            self._levels |= dict.fromkeys(cycle, Level.PURE)
            bodies = (each.body for name in cycle for each in self.definitions[name])
            self._levels |= dict.fromkeys(cycle, max(map(self.level, bodies)))

    @property
    def keeps_text(self) -> bool:
        """Whether the program may ask for a definition's A+."""
        formats = "⍕" in self.glyphs and "<" in self.glyphs and self.is_reflective
        asks = self.glyphs & {"_def", "_locals"} or "def" in self._commands
        return bool(self.executes or self._shows_function or formats or asks)

    def is_defined(self, name: str) -> bool:
        return name in self.definitions or name in self.assignments

    def fixed_definition(self, name: str) -> syntax.Definition | None:
        """That of a name which is given nothing else."""
        found = self.definitions.get(name, [])
        is_named = self.is_reflective and name.rpartition(".")[2] in self.quoted
        is_fixed = len(found) == 1 and name not in self.assignments
        return found[0] if is_fixed and not (is_named or self.is_live) else None

    def is_watched(self, name: str) -> bool:
        """Whether reading or assigning it may run something."""
        found = self.definitions.get(name, ())
        if name in self.dependencies or self.is_live:
            return True
        if len(found) == 1 and name not in self.assignments:
            return False
        has_callbacks = bool(self.glyphs & {"_scb", "_spcb"})
        return name in self.sources or (not found and (self.executes or has_callbacks))

    def reading_acts(self, name: str) -> bool:
        return self.is_live or (name in self.dependencies and bool(self._levels[name]))

    def of_calling(self, function: Node, valence: int) -> Level:
        match syntax.bare(function):
            case syntax.Glyph(symbol):
                return (_MONADIC_LEVELS if valence == 1 else _LEVELS).get(symbol, Level.PURE)
            case syntax.Derivation() as derived if isinstance(derived.operator, syntax.Glyph):
                return self.of_calling(derived.operands[0], valence)
            case Word(context=str()) as word if word.qualified not in self.assignments:
                if not self.is_live:
                    return self._levels.get(word.qualified, Level.CHANGES)
        return Level.CHANGES

    def level(self, expression: Node) -> Level:
        found = Level.PURE
        for node in tree.walk(expression):
            if isinstance(node, syntax.Application):
                found = max(found, self.of_calling(node.function, len(node.arguments)))
            elif isinstance(node, Word) and node.qualified in self.dependencies:
                found = max(found, self._levels.get(node.qualified, Level.PURE))
            elif isinstance(node, syntax.Assignment) and not words_assigned(node.target):
                return Level.CHANGES
        return (
            Level.CHANGES if any(w.context is not None for w in changed_by(expression)) else found
        )

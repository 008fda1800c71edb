"""Scripts read in order, as ``$load`` would, into one list of statements."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from aplrt.aplus.glyphs import MODES
from aplrt.errors import APLError

from .. import tree
from ..diagnostics import Fault, unsupported
from ..sources import Source
from ..sources.folders import APLUS_SUFFIXES, File, Folder, files_in, read_file
from ..tree import Kind, Node
from . import syntax
from .headers import header_of
from .lexer import Comment, Entry, Lexer
from .parser import KindOf, Parser

# The scripts that come with A+ for screens and communication.
_LIBRARIES = ("s", "t", "adap", "idap", "dap", "disp", "dio", "bigs", "apter")
_CONTEXT = re.compile(r"(?:[A-Za-z_]\w*)?", re.ASCII)


class Statement(NamedTuple):
    node: Node | None  # none where there are only comments
    comments: Sequence[Comment]
    context: str


def parsed(
    entry: Entry, context: str, known: KindOf, own: dict[str, Kind], guesses: bool
) -> Node | None:
    if entry.fault:
        raise entry.fault
    if entry.command is not None:
        word, *rest = entry.command.split() or [""]
        return syntax.Command(word, tuple(rest), span=entry.span)
    return Parser(entry, context, known, own, guesses).statement() if entry.tokens else None


def find_script(name: str, folders: Sequence[Path]) -> Path | None:
    paths = (folder / (name + suffix) for suffix in ("", *APLUS_SUFFIXES) for folder in folders)
    with contextlib.suppress(OSError, ValueError):
        return next((path for path in paths if path.is_file()), None)
    return None


def _loaded_by(file: File) -> Iterator[Path]:
    for line in file.sources[0].text.split("\n"):
        if (words := line.split())[:1] == ["$load"] and words[1:] and file.path:
            if found := find_script(words[1], [file.path.parent]):
                yield found.resolve()


def _given_kind(value: Node) -> Kind:
    while isinstance(value := syntax.bare(value), syntax.Group | syntax.Assignment):
        value = value.items[-1] if isinstance(value, syntax.Group) else value.value
    return syntax.kind_of(value)


class Reader:
    def __init__(self, corpus: Source, libraries: Sequence[Path]) -> None:
        self.statements: list[Statement] = []
        self.faults: list[Fault] = []
        self.paths: set[Path] = set()
        self._corpus, self._libraries = corpus, list(libraries)
        self._kinds: dict[str, Kind] = {}
        self._functions: dict[str, str] = {}  # the text of each, while it stands
        self._open: list[Path] = []
        self._context, self._mode = "", "apl"

    def read(self, source: File | Folder) -> None:
        """A folder's scripts are in order of name, less those that another loads."""
        if isinstance(source, File):
            return self._script(source)
        self._libraries.append(source.path)
        files = list(files_in(source))
        loaded = {path for file in files for path in _loaded_by(file)}
        for file in sorted(files, key=lambda each: Path(each.origin).resolve() in loaded):
            if Path(file.origin).resolve() not in self.paths:
                self._script(file)

    def _script(self, file: File) -> None:
        path, before = Path(file.origin).resolve(), (self._context, self._mode)
        is_repeat = path in self.paths
        self.paths |= {path} if file.path else set()
        self._open.append(path)
        for source in file.sources:
            lexer = Lexer(source.text, self._corpus.include(source))
            while not lexer.is_finished:
                entry = lexer.entry(self._mode)
                node = self._parsed(entry)
                if isinstance(node, syntax.Command):
                    self._obey(node, file)
                elif not (is_repeat and self._changes_nothing(node)):
                    self._note(node)
                    self._add(node, entry.comments)
        self._open.pop()
        for word, value in zip(("cx", "mode"), before, strict=True):
            if self._open or word == "cx" or self._libraries:
                self._obey(syntax.Command(word, (value or ".",)), file)

    def _add(self, node: Node | None, comments: Sequence[Comment] = ()) -> None:
        self.statements.append(Statement(node, comments, self._context))

    def _parsed(self, entry: Entry) -> Node | None:
        try:
            return parsed(entry, self._context, self._kinds.get, {}, guesses=True)
        except Fault as fault:
            self.faults.append(fault)
            refused = syntax.Refused(fault, entry.text, span=entry.span)
        with contextlib.suppress(Fault, StopIteration):  # so that only a call of it fails
            colon = next(at for at, token in enumerate(entry.tokens) if token.mark == ":")
            header = header_of(entry.tokens, colon)
            context, dot, name = header.name.value.rpartition(".")
            word = syntax.Word(name, context if dot else self._context, header.kind)
            parts = header.operands, header.arguments, (), refused, entry.text
            return syntax.Definition(word, *parts, span=entry.span)
        return refused

    def _changes_nothing(self, node: Node | None) -> bool:
        if not isinstance(node, syntax.Definition):
            return node is None
        return self._functions.get(node.name.qualified) == node.text

    def _note(self, node: Node | None) -> None:
        if isinstance(node, syntax.Definition):
            self._kinds[node.name.qualified] = node.name.kind
            self._functions[node.name.qualified] = "" if node.is_dependency else node.text
        for inner in tree.walk(node) if node else ():
            if isinstance(inner, syntax.Assignment):
                word = syntax.bare(inner.target)
                if isinstance(word, syntax.Word) and word.context is not None:
                    self._functions.pop(word.qualified, None)
                    if not isinstance(node, syntax.Definition):
                        self._kinds[word.qualified] = _given_kind(inner.value)

    def _obey(self, command: syntax.Command, file: File) -> None:
        word, first = command.word, (*command.rest, "")[0]
        if word == "load" and first:
            return self._load(command, first, file)
        if word == "cx" and first:
            if not _CONTEXT.fullmatch(first.strip(".")):
                fault = unsupported(f"the context {first}, which is not a name,", command.span)
                return self._add(syntax.Refused(fault, f"$cx {first}", span=command.span))
            if first.strip(".") == self._context:
                return
            self._context = first.strip(".")
        elif word == "mode" and first in MODES:
            if first == self._mode:
                return
            self._mode = first
        for name in command.rest if word == "ex" else ():
            qualified = name if "." in name else f"{self._context}.{name}"
            self._kinds.pop(qualified, None)
            self._functions.pop(qualified, None)
        self._add(command)

    def _load(self, command: syntax.Command, name: str, file: File) -> None:
        path = find_script(name, [file.path.parent if file.path else Path(), *self._libraries])
        try:
            if path is None:
                what = "the library" if name in _LIBRARIES else "$load of the missing script"
                raise unsupported(f"{what} {name}", command.span)
            if path.resolve() in self._open:
                raise unsupported(f"$load of {name} while it is loading", command.span)
            try:
                script = read_file(path, "aplus", file.encoding)
            except APLError as error:
                raise Fault(error.message, command.span, error.number) from None
        except Fault as fault:
            return self._add(syntax.Refused(fault, f"$load {name}", span=command.span))
        self._script(script)

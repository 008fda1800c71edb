"""Files and folders gathered into one outline, with a space for each namespace and class."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from aplrt.errors import APLError
from aplrt.naming import APL2_NAME

from ..diagnostics import Fault, unsupported
from ..sources import Source, folders
from ..sources.folders import (
    PROGRAM_SUFFIXES,
    File,
    Folder,
    files_in,
    find_workspace,
    read_file,
)
from ..spaces import Form, Space
from ..tree import ANY_SPACE, MODULE, NOWHERE
from . import commands
from .ahead import Rewriter
from .copying import copied, copy_request, defined_name
from .files import parts_of
from .outline import Part, Refused, Script, Sentence, Structure, is_empty, tokens_in
from .tokens import Type

_FORMS = {"namespace": Form.INLINE, "class": Form.CLASS, "interface": Form.INTERFACE}


@dataclass
class Workspace:
    corpus: Source
    keep_going: bool = False
    libraries: Sequence[Path] = ()  # where ⎕CY looks, besides the source's own folder
    spaces: dict[int, Space] = field(default_factory=dict)
    scripts: dict[Space, Script] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    is_package: bool = False
    paths: set[Path] = field(default_factory=set)  # of the files that have been read

    def __post_init__(self) -> None:
        self.spaces[MODULE] = self.top = Space(MODULE, "#", Form.MODULE)
        self.rewriter = Rewriter(self.corpus)

    @property
    def dialect(self) -> str:
        return self.corpus.dialect

    def add_space(self, name: str, form: Form, parent: Space | None, origin: str = "") -> Space:
        space = Space(ANY_SPACE - len(self.spaces), name, form, parent, origin=origin)
        self.spaces[space.id] = space
        if parent is not None:
            parent.children[name] = space
        return space

    def load(self, source: File | Folder) -> None:
        if isinstance(source, Folder):
            self.is_package, self.top.origin = True, str(source.path)
            self.paths = {file.path.resolve() for file in files_in(source) if file.path}
            self.parts = self._folder(source, self.top)
            if self._is_mounted(source.name):
                self._mount(source.name)
            return
        self.top.origin = source.origin
        self.paths = {source.path.resolve()} if source.path else set()
        parts = self.read(source)
        code = [part for part in parts if not is_empty(part)]
        if len(code) == 1 and _keyword(code[0]) == "namespace" and not self.top.is_foreign:
            assert isinstance(code[0], Structure)
            self._mount(_name(code[0], source))
            at, self.top.is_scripted = parts.index(code[0]), True
            parts[at : at + 1] = _contents(code[0])
        self.top.is_script = not self.top.is_scripted
        self.parts = self._nested(parts, self.top, source)

    def _is_mounted(self, name: str) -> bool:
        """Whether the code takes its folder to be ``#.name``, rather than ``#`` itself."""
        texts = [token.text for token in tokens_in(self.parts)]
        paths = zip(texts, texts[1:], texts[2:], strict=False)
        is_own = name in map(defined_name, self.parts)
        return ("#", ".", name) in paths and name not in self.top.children and not is_own

    def _mount(self, name: str) -> None:
        root = self.add_space("#", Form.INLINE, None)
        root.is_foreign, root.children[name] = True, self.top
        self.top.name, self.top.parent = name, root

    def _folder(self, folder: Folder, space: Space) -> list[Part]:
        parts: list[Part] = []
        # Settings come first, so that what follows inherits them.
        for file in sorted(folder.files, key=lambda each: not each.name.startswith("⎕")):
            if file.suffix in PROGRAM_SUFFIXES:
                parts.append(self._program(file, space))
            else:
                parts += self._nested(self.read(file), space, file)
            parts.append(Sentence([], NOWHERE))
        for inner in folder.folders:
            child = space.children.get(inner.name)
            if child is None or child.form is not Form.MODULE or child.is_script:
                child = self.add_space(
                    _unused(inner.name, space), Form.MODULE, space, str(inner.path)
                )
                parts.append(self.scripts.setdefault(child, Script(child, [])))
            self.scripts[child].parts += self._folder(inner, child)
        return parts

    def _program(self, file: File, parent: Space) -> Script:
        space = self.add_space(_unused(file.name, parent), Form.MODULE, parent, file.origin)
        space.is_script = True
        return Script(space, self._nested(self.read(file), space, file))

    def read(self, file: File) -> list[Part]:
        parts = self.rewriter.parts(parts_of(file, self.corpus, self.keep_going))
        if self.dialect == "apl2":
            return self._obeyed(parts, file)
        return [new for part in parts for new in self._required(part, file)]

    def _obeyed(self, parts: list[Part], file: File) -> list[Part]:
        """With each command that can be carried out now in its place."""
        result: list[Part] = []
        folders = [file.path.parent if file.path else Path(), *self.libraries]
        for part in parts:
            if not isinstance(part, Sentence) or not (words := commands.words_of(part)):
                result.append(part)
            elif words[0] == ")OFF":
                break
            elif commands.has_no_effect(words, all(map(is_empty, result))):
                result.append(Sentence([], part.span, f" {part.tokens[0].text}"))
            elif words[0] == ")ERASE":
                erasing = (f"⊣⎕EX '{name} '" for name in words[1:] if APL2_NAME.fullmatch(name))
                result += (self.rewriter.sentence(text, part.span) for text in erasing)
            else:
                copy = commands.copy_of(words, folders)
                result += self._copied_script(copy, part, file) if copy else [part]
        return result

    def _copied_script(self, copy: commands.Copy, command: Sentence, file: File) -> list[Part]:
        if copy.path.resolve() in self.paths:
            return []
        self.paths.add(copy.path.resolve())
        try:
            parts = self.read(read_file(copy.path, "apl2", file.encoding))
        except APLError as error:
            return [Refused(Fault(error.message, command.span, error.number))]
        if copy.names is None:
            return parts
        self.paths.discard(copy.path.resolve())
        return copied(parts, copy.names) or [command]

    def _required(self, part: Part, file: File) -> list[Part]:
        if not isinstance(part, Sentence) or part.keyword != "require":
            return [part]
        address = "".join(token.text for token in part.tokens).strip()
        if not address.startswith("file://"):
            return [Refused(unsupported(":Require of anything but file://", part.span))]
        folder = file.path.parent if file.path else Path()
        path = folder / address.removeprefix("file://").replace("\\", "/")
        try:
            if path.resolve() in self.paths:
                return []
            self.paths.add(path.resolve())
            return self.read(read_file(path, None, file.encoding))
        except APLError as error:
            return [Refused(Fault(error.message, part.span, error.number))]

    def _nested(self, parts: Sequence[Part], space: Space, file: File) -> list[Part]:
        result: list[Part] = []
        for part in parts:
            if isinstance(part, Structure) and _keyword(part) == "section":
                result += self._nested(_contents(part), space, file)
            elif isinstance(part, Structure) and _keyword(part) in _FORMS:
                result.append(self._script(part, space, file))
            else:
                result += self._copies(part, space, file) or [part]
        return result

    def _script(self, structure: Structure, parent: Space, file: File) -> Part:
        opener, name = structure.clauses[0].opener, _name(structure, file)
        if name in parent.children:
            return Refused(unsupported(f"a second definition of {name}", opener.span))
        form = _FORMS[str(opener.keyword)]
        if form is Form.INLINE and self.is_package and parent.form is Form.MODULE:
            form = Form.INLINE if parent.is_script else Form.MODULE
        space = self.add_space(name, form, parent, file.origin)
        space.is_scripted = True
        self.scripts[space] = Script(space, self._nested(_contents(structure), space, file), opener)
        return self.scripts[space]

    def _copies(self, part: Part, space: Space, file: File) -> list[Part] | None:
        """A ``⎕CY`` of constant names, done now if the source of its workspace can be found."""
        if (request := copy_request(part)) is None:
            return None
        names, workspace = request
        own = [file.path.parent] if file.path else []
        around = [Path(self.top.origin).resolve().parent] if self.is_package else []
        path = find_workspace(workspace, [*own, *around, *self.libraries])
        if path is None or path.resolve() == Path(self.top.origin).resolve():
            return None
        source = folders.read(path, "dyalog", file.encoding)
        if isinstance(source, Folder):
            source.files = [each for each in source.files if each.suffix not in PROGRAM_SUFFIXES]
        self.paths |= {
            each.path.resolve()
            for each in (files_in(source) if isinstance(source, Folder) else [source])
            if each.path
        }
        files = source.files if isinstance(source, Folder) else [source]
        inside = {each.name: each for each in getattr(source, "folders", ())}
        wanted = [inside[name] for name in (names or inside) if name in inside]
        others = None if names is None else [name for name in names if name not in inside]
        found = copied([new for each in files for new in self.read(each)], others)
        if found is None:
            return None
        inner = self._folder(Folder("", path, [], wanted), space) if self.is_package else []
        return (
            None
            if wanted and not inner
            else [*self._nested(found, space, files[0] if files else file), *inner]
        )


def _keyword(part: Part) -> str | None:
    return part.clauses[0].opener.keyword if isinstance(part, Structure) else None


def _name(structure: Structure, file: File) -> str:
    tokens = structure.clauses[0].opener.tokens
    return tokens[0].text if tokens and tokens[0].type is Type.NAME else file.name or "Unnamed"


def _contents(structure: Structure) -> list[Part]:
    """The body, between the comments on its first and last lines."""
    opener, closer = structure.clauses[0].opener, structure.clauses[-1].opener
    before, after = ([Sentence([], s.span, s.comment)] * bool(s.comment) for s in (opener, closer))
    return [*before, *structure.clauses[0].body, *after]


def _unused(name: str, parent: Space) -> str:
    return _unused(name + "_", parent) if name in parent.children else name

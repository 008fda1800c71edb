"""Source to the text of its modules, through every stage."""

from __future__ import annotations

import contextlib
import functools
import gc
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from aplrt import locations, specialising
from aplrt.errors import APLError, DomainError, NonceError
from aplrt.recursion import on_deep_stack

from . import tree
from .analysis import Analysis
from .blackening import blackened
from .diagnostics import LIMIT, Fault, located
from .dyalog.program import Parsed, parse_workspace
from .dyalog.workspace import Workspace
from .emit import modules
from .emit.marks import Draft
from .lines import AplLines, Piece, pieces_of, with_apl
from .output import sealed
from .sources import Source, from_text
from .sources.folders import File, Folder, text_file
from .spaces import Form, Space
from .typed.signatures import Signatures

DIALECTS = ("dyalog", "apl2", "aplus")
_FIRST_LINE = tree.Span(1, 1)


@dataclass(frozen=True)
class Translation:
    files: dict[str, str]  # by their paths inside the output; a lone module's is ""
    workspace: Workspace
    parsed: Parsed
    errors: list[APLError]  # the syntax errors that `keep_going` passed over
    drafts: dict[str, Draft]

    @functools.cached_property
    def pieces(self) -> dict[str, list[Piece]]:
        return {name: pieces_of(self.drafts[name], python) for name, python in self.files.items()}

    @functools.cached_property
    def apl(self) -> AplLines:
        return _apl_lines(self.workspace, self.drafts)

    def sealed(self, name: str = "") -> str:
        """A module as it is stored: with the table that errors find their APL line in."""
        runs = itertools.groupby(self.pieces[name], key=lambda piece: piece.origin)
        entries, file = [], ""
        for origin, pieces in runs:
            if origin is not None:
                source, line = self.workspace.corpus.place(origin)
                file = self._short_name(source)
            if file:
                entries.append((next(pieces).first, file, line if origin else 0))
        return sealed(self.files[name], locations.table(entries) if entries else "")

    def _short_name(self, source: Source) -> str:
        """The same wherever the source is, and however it was named on the command line."""
        path, top = Path(source.name), Path(self.workspace.top.origin)
        is_inside = path != top and path.is_relative_to(top)
        return path.relative_to(top).as_posix() if is_inside else path.name

    @property
    def python(self) -> str:
        return self.files[""]


def _apl_lines(workspace: Workspace, drafts: dict[str, Draft]) -> AplLines:
    origins = {line for draft in drafts.values() for line in draft.origins.values()}
    return AplLines(workspace.corpus, origins)


def check_dialect(dialect: str) -> None:
    if dialect not in DIALECTS:
        raise DomainError(f"unknown dialect {dialect!r}; the dialects are {', '.join(DIALECTS)}")


class _Options(NamedTuple):
    is_vendored: bool
    signatures: Signatures | None
    uses_jit: bool


# What a front end found, and what writes each module.
_Plan = tuple[Parsed, dict[Space, Callable[[], Draft]]]


def _from_apl(source: File | Folder, workspace: Workspace, options: _Options) -> _Plan:
    workspace.load(source)
    parsed, in_package = parse_workspace(workspace), workspace.is_package
    analysis = functools.cache(
        lambda: Analysis(parsed.program, signatures=options.signatures, uses_jit=options.uses_jit)
    )

    def write(space: Space) -> Draft:
        return modules.module(analysis(), space, in_package, options.is_vendored and in_package)

    spaces = (each for each in workspace.spaces.values() if each.form is Form.MODULE)
    return parsed, {space: functools.partial(write, space) for space in spaces}


def _from_aplus(source: File | Folder, workspace: Workspace, options: _Options) -> _Plan:
    from .aplus.program import Module, Program
    from .aplus.scripts import Reader

    if options.signatures:
        raise NonceError("signatures are not supported for A+")
    top, reader = workspace.top, Reader(workspace.corpus, workspace.libraries)
    reader.read(source)
    workspace.paths, workspace.is_package = reader.paths, isinstance(source, Folder)
    top.origin = source.origin if isinstance(source, File) else str(source.path)
    program = Program(reader.statements, workspace.is_package)

    def write(module: Module) -> Draft:
        analysis = Analysis(module.program, plan=module.plan)
        return modules.aplus_module(analysis, top, options.is_vendored and workspace.is_package)

    writers: dict[Space, Callable[[], Draft]] = {
        workspace.add_space(each.name, Form.MODULE, top) if each.name else top: functools.partial(
            write, each
        )
        for each in program.modules()
    }
    whole = tree.Program((), workspace.spaces, "aplus")
    return Parsed(whole, program.findings, reader.faults, program.functions), writers


def translate(
    source: Source | File | Folder,
    dialect: str = "dyalog",
    *,
    formatted: bool = True,
    keep_going: bool = False,
    is_vendored: bool = False,
    keeps_apl: bool = False,
    signatures: Signatures | None = None,
    uses_jit: bool = False,
    libraries: Sequence[Path] = (),
    progress: Callable[[list[Space]], Iterable[Space]] = iter,
) -> Translation:
    """With `keep_going`, a statement with a syntax error raises it when reached, not now.

    With `keeps_apl`, each APL line is a comment.
    `progress` is given the modules, and gives each back when it is to be written.
    """
    check_dialect(dialect)
    workspace = Workspace(Source("", "", dialect=dialect), keep_going, libraries)
    options = _Options(is_vendored, signatures, uses_jit)

    def work() -> Translation:
        given = text_file(source) if isinstance(source, Source) else source
        front_end = _from_aplus if dialect == "aplus" else _from_apl
        parsed, writers = front_end(given, workspace, options)
        faults = sorted(parsed.faults, key=lambda fault: fault.span)
        if faults and not keep_going:
            raise faults[0]
        drafts, files, finish = {}, {}, blackened if formatted else str
        for space in progress(list(writers)):
            name = _file_name(space) if workspace.is_package else ""
            drafts[name] = writers[space]()
            check_compiles(drafts[name].python, _start_of(space, parsed))
            if not keeps_apl:  # which must wait until every module has claimed its lines
                files[name] = finish(drafts[name].python)
        if keeps_apl:
            apl = _apl_lines(workspace, drafts)
            files = {name: finish(with_apl(draft, apl)) for name, draft in drafts.items()}
        errors = [located(fault, workspace.corpus) for fault in faults]
        return Translation(files, workspace, parsed, errors, drafts)

    try:
        # Every stage recurses on the tree, and one line of APL can be thousands deep.
        with without_collection():
            return on_deep_stack(work)
    except Fault as fault:
        raise located(fault, workspace.corpus) from None


def _file_name(module: Space) -> str:
    return (
        "/".join(modules.package_path(module) + ["__init__"] * modules.is_package(module)) + ".py"
    )


def _start_of(module: Space, parsed: Parsed) -> tree.Span:
    own = (each.span for each in parsed.functions if each.variable.owner == module.id)
    return next(own, _FIRST_LINE)


def check_compiles(python: str, span: tree.Span = _FIRST_LINE) -> None:
    """CPython allows about 20 nested loops and traps, and 100 levels of indentation."""
    try:
        compile(python, "<generated>", "exec", dont_inherit=True)
    except SyntaxError as error:
        if "too many" not in str(error):
            raise
        raise Fault(f"nested too deeply for Python: {error.msg}", span, LIMIT) from None


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """The trees are kept to the end, so looking through them for garbage is a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def transpile(source: str, *, dialect: str = "dyalog") -> str:
    """Translate APL source into the text of one Python module.

    >>> print(transpile("mean←{(+/⍵)÷≢⍵}"), end="")
    \"""Translated from APL by apl2py.\"""
    <BLANKLINE>
    import aplrt as apl
    <BLANKLINE>
    <BLANKLINE>
    def mean(omega):
        return apl.divide(apl.sum(omega), apl.tally(omega))
    """
    python = translate(from_text(source), dialect).python
    specialising.TEXTS.append(python)  # so that it is as quick under `exec` as from a file
    return python

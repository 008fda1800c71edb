"""The ``apl2py`` command."""

from __future__ import annotations

import functools
import importlib
import io
import json
import linecache
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from aplrt import APLError, Scope, quiet_on_import
from aplrt.locations import whereabouts
from aplrt.naming import python_name
from aplrt.settings import settings_of

from .emit.modules import VENDORED
from .execution import run_line
from .output import Output, runtime_files, sealed
from .report.check import Report
from .sources import from_bytes, from_file
from .sources.folders import File, Folder, read, text_file
from .spaces import Space
from .translation import DIALECTS, Translation, translate
from .tree import Span
from .views.listing import Listing

Translator = Callable[..., Translation]
_RUNNING = "apl_workspace"


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        """APL's glyphs need UTF-8 whatever the locale, and its errors need no traceback."""
        for stream in sys.stdin, sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        try:
            return super().invoke(context)
        except APLError as error:
            sys.stdout.flush()
            click.echo(error, err=True)
            context.exit(1)


@click.group(cls=_Commands)
@click.version_option(package_name="apl2py")
def main() -> None:
    """Translate APL into readable Python that runs on NumPy."""


_dialect = click.option(
    "--dialect", type=click.Choice(DIALECTS), default="dyalog", show_default=True
)
_keep_going = click.option(
    "--keep-going",
    is_flag=True,
    help="Let a line with a syntax error fail only when it is reached.",
)


_with_apl = click.option("--with-apl", is_flag=True, help="Keep each APL line as a comment.")


def _reads_source(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its SOURCE, and a function that translates it."""

    @click.argument("path", metavar="[SOURCE]", required=False)
    @click.option("-e", "expression", metavar="EXPR", help="APL text, in place of SOURCE.")
    @click.option(
        "--library",
        "libraries",
        multiple=True,
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        help="A folder with the source of workspaces that ⎕CY names. May be repeated.",
    )
    @_dialect
    @functools.wraps(command)
    def reading(
        path: str | None,
        expression: str | None,
        libraries: list[Path],
        dialect: str,
        **options: Any,
    ) -> None:
        if (path is None) == (expression is None):
            raise click.UsageError(
                "Give one of a file, a folder, - for standard input, or -e EXPR."
            )
        source: File | Folder
        if path is None:
            source = text_file(from_bytes(os.fsencode(expression or ""), "<expression>"))
        elif path == "-":
            source = text_file(from_bytes(sys.stdin.buffer.read(), "<stdin>"))
        else:
            source = read(Path(path))
        command(
            source, functools.partial(translate, source, dialect, libraries=libraries), **options
        )

    return reading


def _warn(report: Report) -> None:
    for line in report.lines():
        click.echo(line, err=True)


def _progress(modules: list[Space]) -> Iterator[Space]:
    if not sys.stderr.isatty():
        yield from modules
        return
    shown = click.progressbar(
        modules, label="Translating", file=sys.stderr, item_show_func=lambda s: s and s.path
    )
    with shown as each:
        yield from each


def _is_partly_sound(translation: Translation) -> bool:
    """Whether each syntax error is inside a function, and some other function has none."""
    functions = translation.parsed.functions
    faulty = [{f.span for f in each.findings if f.category == "error"} for each in functions]
    inside = {fault.span for fault in translation.parsed.faults} <= set[Span]().union(*faulty)
    return inside and not all(faulty)


def _target(source: File | Folder, output: str) -> Path:
    target = Path(output)
    if isinstance(source, Folder):
        if target.is_file() or target.suffix == ".py":
            raise click.UsageError("OUT must be a folder when SOURCE is one.")
        return target
    if target.is_dir() or output.endswith(("/", os.sep)):
        if source.path is None:
            raise click.UsageError("OUT must name a file when SOURCE is not one.")
        target /= f"{python_name(source.name)}.py"
    if source.path is not None and target.exists() and target.samefile(source.path):
        raise click.UsageError("OUT is the source file itself.")
    return target


def _output(translation: Translation, target: Path, is_vendored: bool) -> Output:
    is_package = translation.workspace.is_package
    folder = target if is_package else target.parent
    runtime = runtime_files(VENDORED if is_package else "aplrt") if is_vendored else {}
    files = {folder / (name or target.name): translation.sealed(name) for name in translation.files}
    files |= {folder / name: sealed(text) for name, text in runtime.items()}
    return Output(files, target if is_package else None)


def _write(output: Output, force: bool) -> None:
    if not force and (objections := output.objections()):
        raise click.ClickException(
            "\n".join([*objections, "Nothing was written. --force replaces them."])
        )
    output.write()


@main.command()
@_reads_source
@click.option(
    "-o", "--output", metavar="OUT", required=True, help="The module or package to write."
)
@_keep_going
@click.option("--strict", is_flag=True, help="Fail, after writing, if anything needs attention.")
@click.option("--force", is_flag=True, help="Replace files that were edited, or are not apl2py's.")
@click.option("--check", "only_check", is_flag=True, help="Write nothing; fail if OUT is stale.")
@click.option("--vendor", is_flag=True, help="Include the runtime, so that only NumPy is needed.")
@_with_apl
def convert(
    source: File | Folder,
    translated: Translator,
    output: str,
    keep_going: bool,
    strict: bool,
    force: bool,
    only_check: bool,
    vendor: bool,
    with_apl: bool,
) -> None:
    """Write a file as a Python module, or a folder as a package."""
    target = _target(source, output)
    translation = translated(
        keep_going=True, is_vendored=vendor, keeps_apl=with_apl, progress=_progress
    )
    is_tolerant = keep_going or isinstance(source, Folder) or source.suffix == ".ipynb"
    if translation.errors and not (is_tolerant or _is_partly_sound(translation)):
        raise translation.errors[0]
    result, report = _output(translation, target, vendor), Report(translation, vendor)
    try:
        if not only_check:
            _write(result, force)
        elif stale := result.changed() + result.obsolete():
            raise click.ClickException("\n".join(f"{path} is out of date" for path in stale))
    except OSError as error:
        raise click.ClickException(
            f"cannot write {error.filename or target}: {error.strerror}"
        ) from None
    for error_in_source in translation.errors:
        click.echo(error_in_source, err=True)
    _warn(report)
    if vendor and any(finding.category == "dynamic" for finding in report.findings):
        click.echo(
            "A vendored runtime has no translator: what is dynamic raises NONCE ERROR.", err=True
        )
    click.echo(f"{target}: {report.summary()}", err=True)
    if strict and report.findings:
        sys.exit(1)


@main.command()
@_reads_source
@_keep_going
@_with_apl
@click.option("--side-by-side", is_flag=True, help="Pair each APL line with its Python.")
@click.option("--function", metavar="NAME", help="Show only this function.")
@click.option(
    "--html",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a page with the APL beside the Python.",
)
def show(
    source: File | Folder,
    translated: Translator,
    keep_going: bool,
    with_apl: bool,
    side_by_side: bool,
    function: str | None,
    html: Path | None,
) -> None:
    """Print the Python for SOURCE."""
    from .views import listing, terminal

    is_tolerant = keep_going or isinstance(source, Folder) or html is not None
    translation = translated(keep_going=is_tolerant, keeps_apl=with_apl)
    is_whole = function is None
    chosen = (
        listing.listings(translation)
        if function is None
        else listing.function_listings(translation, function)
    )
    if html is not None:
        return _write_page(html, translation, chosen, source.name or "APL")
    for each in chosen:
        if each.name:
            click.echo(f"# ---- {each.name} ----")
        if side_by_side:
            click.echo("\n".join(terminal.side_by_side(each, translation.apl)))
        else:
            python = translation.sealed() if is_whole and not each.name else each.python
            click.echo(
                terminal.coloured(python) if sys.stdout.isatty() else python, nl=bool(each.name)
            )
    if is_whole:
        _warn(Report(translation))


def _write_page(path: Path, translation: Translation, chosen: list[Listing], title: str) -> None:
    from .views.page import Page

    if path.resolve() in translation.workspace.paths:
        raise click.UsageError("FILE is one of the source files.")
    try:
        Output({path: Page(translation, chosen, title).html()}).write()
    except OSError as error:
        raise click.ClickException(f"cannot write {path}: {error.strerror}") from None


@main.command()
@_reads_source
@_keep_going
def run(source: File | Folder, translated: Translator, keep_going: bool) -> None:
    """Translate SOURCE, then run it. For a folder, run its ⎕LX."""
    translation = translated(formatted=False, keep_going=keep_going or isinstance(source, Folder))
    if isinstance(source, File):
        name, python = f"{source.origin} (translated)", translation.sealed()
        linecache.cache[name] = len(python), None, python.splitlines(keepends=True), name
        exec(compile(python, name, "exec", dont_inherit=True), {"__name__": "__main__"})
        return
    with tempfile.TemporaryDirectory() as folder:
        _output(translation, Path(folder, _RUNNING), False).write()
        sys.path.insert(0, folder)
        scope = Scope(vars(importlib.import_module(_RUNNING)))
        if not (latent := settings_of(scope.namespace()).latent_expression):
            raise click.ClickException(
                f"{source.path} has no ⎕LX to run; convert it and import it."
            )
        try:
            run_line(latent, scope, "⎕LX")
        except APLError as error:  # its place can be found only while the modules exist
            error.location = error.location or whereabouts(error.__traceback__)
            raise


@main.command()
@_reads_source
@click.option("--json", "as_json", is_flag=True, help="Print the report as a JSON object.")
@click.option("--vendor", is_flag=True, help="Also report what would need more than NumPy.")
def check(source: File | Folder, translated: Translator, as_json: bool, vendor: bool) -> None:
    """Report what translates, and what needs attention. Fails on a syntax error."""
    translation = translated(formatted=False, keep_going=True)
    report = Report(translation, vendor)
    if as_json:
        click.echo(json.dumps(report.as_json(), ensure_ascii=False, indent=2))
    else:
        click.echo("\n".join([*report.details(), report.summary()]))
    if translation.errors:
        raise translation.errors[0]


@main.command()
@_dialect
def repl(dialect: str) -> None:
    """Start an interactive APL session. End it with )off or Ctrl-D."""
    from .repl import repl as start

    start(dialect)


@main.command()
@click.argument("transcript", type=click.Path(path_type=Path))
@click.option(
    "--load",
    "workspaces",
    multiple=True,
    metavar="SOURCE",
    type=click.Path(path_type=Path),
    help="A file or folder that the session had loaded. May be repeated.",
)
@_dialect
def verify(transcript: Path, workspaces: list[Path], dialect: str) -> None:
    """Replay the log of a real APL session, and report each answer that differs."""
    from .console import Console
    from .fixing import load
    from .transcripts import Replay, difference

    replay = Replay(from_file(transcript), console := Console(dialect))
    with quiet_on_import(""):
        for path in workspaces:
            load(read(path), console.session.scope)
    count = differing = 0
    for answer in replay.answers():
        count += 1
        if not answer.agrees:
            differing += 1
            click.echo("\n".join(difference(answer, str(transcript))))
    if not count:
        raise click.ClickException(f"{transcript} has no input, which a log indents by six spaces")
    click.echo(f"{count} entered: {count - differing} agree, {differing} differ")
    sys.exit(1 if differing else 0)

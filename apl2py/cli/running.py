"""``run``, ``repl`` and ``verify``: the commands that run APL."""

from __future__ import annotations

import importlib.util
import linecache
import sys
import tempfile
from pathlib import Path

import click

from aplrt import APLError, Scope, quiet_on_import
from aplrt.locations import whereabouts
from aplrt.settings import settings_of

from ..execution import run_line
from ..sources import from_file
from ..sources.folders import File, Folder, read
from .common import (
    Translator,
    dialect_option,
    encoding_option,
    keep_going_option,
    main,
    output_of,
    reads_source,
)

_RUNNING = "apl_workspace"


@main.command()
@reads_source
@keep_going_option
def run(source: File | Folder, translated: Translator, keep_going: bool) -> None:
    """Translate SOURCE, then run it. For a folder, run its ⎕LX, or its A+ scripts."""
    translation = translated(formatted=False, keep_going=keep_going or isinstance(source, Folder))
    if isinstance(source, File):
        name, python = f"{source.origin} (translated)", translation.sealed()
        linecache.cache[name] = len(python), None, python.splitlines(keepends=True), name
        exec(compile(python, name, "exec", dont_inherit=True), {"__name__": "__main__"})
        return
    with tempfile.TemporaryDirectory() as folder:
        output_of(translation, Path(folder, _RUNNING), False).write()
        sys.path.insert(0, folder)
        if translation.workspace.dialect == "aplus":
            return _run_package(Path(folder, _RUNNING))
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


def _run_package(folder: Path) -> None:
    """Its ``__init__`` as the main program, which is what loading the scripts would be."""
    spec = importlib.util.spec_from_file_location(_RUNNING, folder / "__init__.py")
    assert spec is not None and spec.origin is not None
    package = sys.modules[_RUNNING] = importlib.util.module_from_spec(spec)
    for path in sorted(set(folder.glob("*.py")) - {Path(spec.origin)}):
        importlib.import_module(f"{_RUNNING}.{path.stem}")
    package.__name__ = "__main__"
    exec(compile(Path(spec.origin).read_bytes(), spec.origin, "exec"), vars(package))


@main.command()
@dialect_option
def repl(dialect: str | None) -> None:
    """Start an interactive APL session. End it with )off or Ctrl-D."""
    from ..repl import repl as start

    start(dialect or "dyalog")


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
@dialect_option
@encoding_option
def verify(
    transcript: Path, workspaces: list[Path], dialect: str | None, encoding: str | None
) -> None:
    """Replay the log of a real APL session, and report each answer that differs."""
    from ..console import Console
    from ..fixing import load
    from ..transcripts import Replay, difference

    if dialect == "aplus":
        raise click.UsageError("verify reads the logs of Dyalog and APL2 only.")
    replay = Replay(
        from_file(transcript, encoding=encoding), console := Console(dialect or "dyalog")
    )
    with quiet_on_import(""):
        for path in workspaces:
            load(read(path, dialect, encoding), console.session.scope)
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

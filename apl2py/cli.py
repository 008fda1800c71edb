"""The ``apl2py`` command."""

from __future__ import annotations

import functools
import io
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from aplrt import APLError

from . import sources
from .report.check import Report
from .translation import DIALECTS, Translation, translate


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


def _reads_source(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command its SOURCE: a file, - for standard input, or the text after -e."""

    @click.argument("path", metavar="[SOURCE]", required=False)
    @click.option("-e", "expression", metavar="EXPR", help="APL text, in place of SOURCE.")
    @_dialect
    @functools.wraps(command)
    def reading(path: str | None, expression: str | None, **options: Any) -> None:
        if (path is None) == (expression is None):
            raise click.UsageError("Give one of a file, - for standard input, or -e EXPR.")
        if path is None:
            source = sources.from_bytes(os.fsencode(expression or ""), "<expression>")
        elif path == "-":
            source = sources.from_bytes(sys.stdin.buffer.read(), "<stdin>")
        else:
            source = sources.from_file(Path(path))
        command(source, **options)

    return reading


def _warn(translation: Translation) -> None:
    for line in Report(translation).lines():
        click.echo(line, err=True)


def _write_whole(path: Path, content: str) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(content, encoding="utf-8", newline="\n")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise click.ClickException(f"cannot write {path}: {error.strerror}") from None


@main.command()
@_reads_source
@click.option(
    "-o", "--output", metavar="OUT", required=True, help="The module, or a folder for it."
)
@_keep_going
def convert(source: sources.Source, dialect: str, output: str, keep_going: bool) -> None:
    """Write SOURCE as a Python module."""
    target, original = Path(output), Path(source.name)
    if target.is_dir() or output.endswith(("/", os.sep)):
        if source.name.startswith("<"):
            raise click.UsageError("OUT must name a file when SOURCE is not one.")
        target /= original.with_suffix(".py").name
    if target.exists() and original.exists() and target.samefile(original):
        raise click.UsageError("OUT is the source file itself.")
    translation = translate(source, dialect, keep_going=keep_going)
    _write_whole(target, translation.python)
    _warn(translation)
    click.echo(f"{target}: {Report(translation).summary()}", err=True)


@main.command()
@_reads_source
@_keep_going
def show(source: sources.Source, dialect: str, keep_going: bool) -> None:
    """Print the Python for SOURCE."""
    translation = translate(source, dialect, keep_going=keep_going)
    click.echo(translation.python, nl=False)
    _warn(translation)


@main.command()
@_reads_source
@_keep_going
def run(source: sources.Source, dialect: str, keep_going: bool) -> None:
    """Translate SOURCE, then run it."""
    python = translate(source, dialect, formatted=False, keep_going=keep_going).python
    exec(
        compile(python, source.name + " (translated)", "exec", dont_inherit=True),
        {"__name__": "__main__"},
    )


@main.command()
@_reads_source
@click.option("--json", "as_json", is_flag=True, help="Print the report as a JSON object.")
def check(source: sources.Source, dialect: str, as_json: bool) -> None:
    """Report what translates, and what needs attention. Fails on a syntax error."""
    translation = translate(source, dialect, formatted=False, keep_going=True)
    report = Report(translation)
    if as_json:
        click.echo(json.dumps(report.as_json(), ensure_ascii=False, indent=2))
    else:
        click.echo("\n".join([*report.lines(), report.summary()]))
    if translation.errors:
        raise translation.errors[0]


@main.command()
@_dialect
def repl(dialect: str) -> None:
    """Start an interactive APL session. End it with )off or Ctrl-D."""
    from .repl import repl as start

    start(dialect)

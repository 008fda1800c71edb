"""What the commands share."""

from __future__ import annotations

import functools
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from aplrt import APLError

from ..emit.modules import VENDORED
from ..output import Output, runtime_files, sealed
from ..report.check import Report
from ..sources import bytes_in, from_bytes
from ..sources.folders import File, Folder, dialect_of, read, text_file
from ..translation import DIALECTS, Translation, translate
from ..typed.signatures import read as read_signatures

Translator = Callable[..., Translation]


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


dialect_option = click.option(
    "--dialect",
    type=click.Choice(DIALECTS),
    help="[default: aplus for .+ and .a files, apl2 for .atf, otherwise dyalog]",
)


def _known_encoding(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    try:
        b"\0\0\0\0".decode(name or "ascii", "replace")
    except (LookupError, ValueError):
        raise click.BadParameter(f"{name} is not a text encoding that Python knows") from None
    return name


encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="The source's, as Python names it.  [default: UTF-8 or UTF-16]",
)


keep_going_option = click.option(
    "--keep-going",
    is_flag=True,
    help="Let a line with a syntax error fail only when it is reached.",
)


with_apl_option = click.option("--with-apl", is_flag=True, help="Keep each APL line as a comment.")


def reads_source(command: Callable[..., None]) -> Callable[..., None]:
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
    @click.option(
        "--signatures",
        metavar="FILE",
        type=click.Path(path_type=Path),
        help="A TOML file of argument types, for functions to become plain NumPy.",
    )
    @click.option("--jit", is_flag=True, help="Compile the functions with signatures, by Numba.")
    @dialect_option
    @encoding_option
    @functools.wraps(command)
    def reading(
        path: str | None,
        expression: str | None,
        libraries: list[Path],
        signatures: Path | None,
        jit: bool,
        dialect: str | None,
        encoding: str | None,
        **options: Any,
    ) -> None:
        if (path is None) == (expression is None):
            raise click.UsageError(
                "Give one of a file, a folder, - for standard input, or -e EXPR."
            )
        if jit and not signatures:
            raise click.UsageError("--jit compiles the functions that --signatures declares.")
        source: File | Folder
        if path is None:
            source = text_file(from_bytes(os.fsencode(expression or ""), "<expression>"))
        elif path == "-":
            source = text_file(
                from_bytes(bytes_in(sys.stdin.buffer), "<stdin>", dialect or "dyalog", encoding)
            )
        else:
            source = read(Path(path), dialect, encoding)
        declared = read_signatures(signatures) if signatures else None
        translated = functools.partial(
            translate,
            source,
            dialect or dialect_of(source),
            libraries=libraries,
            signatures=declared,
            uses_jit=jit,
        )
        command(source, translated, **options)

    return reading


def warn(report: Report) -> None:
    for line in report.lines():
        click.echo(line, err=True)


def output_of(translation: Translation, target: Path, is_vendored: bool) -> Output:
    is_package = translation.workspace.is_package
    folder = target if is_package else target.parent
    runtime = runtime_files(VENDORED if is_package else "aplrt") if is_vendored else {}
    files = {folder / (name or target.name): translation.sealed(name) for name in translation.files}
    files |= {folder / name: sealed(text) for name, text in runtime.items()}
    return Output(files, target if is_package else None)


def write(output: Output, force: bool) -> None:
    if not force and (objections := output.objections()):
        raise click.ClickException(
            "\n".join([*objections, "Nothing was written. --force replaces them."])
        )
    output.write()

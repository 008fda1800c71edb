"""``convert``, ``check`` and ``learn``: the commands that migrate a workspace."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import click

from aplrt.naming import python_name

from ..analysis import Analysis
from ..analysis.types import Refusal, Types
from ..output import Output, sealed
from ..report.check import Report
from ..sources.folders import File, Folder
from ..spaces import Space
from ..translation import Translation, without_collection
from ..tree import Span
from ..typed.signatures import Signatures, as_toml
from .common import (
    Translator,
    keep_going_option,
    main,
    output_of,
    reads_source,
    warn,
    with_apl_option,
    write,
)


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


@main.command()
@reads_source
@click.option(
    "-o", "--output", metavar="OUT", required=True, help="The module or package to write."
)
@keep_going_option
@click.option("--strict", is_flag=True, help="Fail, after writing, if anything needs attention.")
@click.option("--force", is_flag=True, help="Replace files that were edited, or are not apl2py's.")
@click.option("--check", "only_check", is_flag=True, help="Write nothing; fail if OUT is stale.")
@click.option("--vendor", is_flag=True, help="Include the runtime, so that only NumPy is needed.")
@with_apl_option
@without_collection()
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
    result, report = output_of(translation, target, vendor), Report(translation, vendor)
    try:
        if not only_check:
            write(result, force)
        elif stale := result.changed() + result.obsolete():
            raise click.ClickException("\n".join(f"{path} is out of date" for path in stale))
    except OSError as error:
        raise click.ClickException(
            f"cannot write {error.filename or target}: {error.strerror}"
        ) from None
    for error_in_source in translation.errors:
        click.echo(error_in_source, err=True)
    warn(report)
    if vendor and any(finding.category == "dynamic" for finding in report.findings):
        click.echo(
            "A vendored runtime has no translator: what is dynamic raises NONCE ERROR.", err=True
        )
    click.echo(f"{target}: {report.summary()}", err=True)
    if strict and report.findings:
        sys.exit(1)


@main.command()
@reads_source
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
@reads_source
@click.option(
    "--using",
    "driver",
    required=True,
    metavar="SCRIPT",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="APL that calls the functions, or Python that imports the module by SOURCE's name.",
)
@click.option("-o", "--output", metavar="FILE", help="The signatures.  [default: NAME.toml]")
@click.option("--tests", metavar="FILE", help="The pytest file.  [default: test_NAME.py]")
@click.option("--force", is_flag=True, help="Replace files that were edited, or are not apl2py's.")
def learn(
    source: File | Folder,
    translated: Translator,
    driver: Path,
    output: str | None,
    tests: str | None,
    force: bool,
) -> None:
    """Run SCRIPT, and write the signatures and tests that its calls show."""
    from ..typed.learning import Recorder

    if source.path is None:
        raise click.UsageError("SOURCE must be a file or a folder.")
    translation = translated(
        formatted=False, keep_going=isinstance(source, Folder), signatures=None, uses_jit=False
    )
    if translation.workspace.dialect == "aplus":
        raise click.UsageError("Signatures are not supported for A+.")
    name, report, recorder = python_name(source.name), Report(translation), Recorder()
    with tempfile.TemporaryDirectory() as folder:
        module = Path(folder, name if translation.workspace.is_package else f"{name}.py")
        output_of(translation, module, False).write()
        recorder.run(name, folder, list(map(report.name_of, report.functions)), driver)
    analysis, learnt = Analysis(translation.parsed.program), Signatures()
    for function in recorder.called():
        if types := recorder.signature(function):
            learnt[function] = types
        else:
            click.echo(f"Left out: {function} was not always given numbers of one rank", err=True)
    while True:
        try:
            Types(analysis, learnt)
            break
        except Refusal as refusal:
            click.echo(f"Left out: {refusal.message}", err=True)
            del learnt[refusal.function]
    if not learnt:
        raise click.ClickException(f"{driver} called no function that can have a signature")
    files = {
        Path(output or f"{name}.toml"): sealed(as_toml(learnt)),
        Path(tests or f"test_{name}.py"): sealed(recorder.tests(name, learnt)),
    }
    try:
        write(Output(files), force)
    except OSError as error:
        raise click.ClickException(f"cannot write {error.filename}: {error.strerror}") from None
    click.echo(f"{' and '.join(map(str, files))}: {', '.join(learnt)}", err=True)

"""``show``."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..output import Output
from ..report.check import Report
from ..sources.folders import File, Folder
from ..translation import Translation
from ..views.listing import Listing
from .common import (
    Translator,
    keep_going_option,
    main,
    reads_source,
    warn,
    with_apl_option,
)


@main.command()
@reads_source
@keep_going_option
@with_apl_option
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
    from ..views import listing, terminal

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
        warn(Report(translation))


def _write_page(path: Path, translation: Translation, chosen: list[Listing], title: str) -> None:
    from ..views.page import Page

    if path.resolve() in translation.workspace.paths:
        raise click.UsageError("FILE is one of the source files.")
    try:
        Output({path: Page(translation, chosen, title).html()}).write()
    except OSError as error:
        raise click.ClickException(f"cannot write {path}: {error.strerror}") from None

"""``⎕NCOPY`` and ``⎕NMOVE``."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable

from ..calling import Options, shy
from ..errors import numbered_error
from ..system.variants import FLAG, Chosen, Variants
from ..values import Value, is_nested, to_array
from .errors import NAME, uses_files
from .paths import file_name, for_each_name, matching

_COPYING = Variants(
    Wildcard=FLAG,
    IfExists=("Error", "Skip", "Replace", "ReplaceIfNewer"),
    PreserveAttributes=FLAG,
    unsupported=("ProgressCallback",),
)
_MOVING = Variants(
    Wildcard=FLAG, IfExists=("Error", "Skip"), RenameOnly=FLAG, unsupported=("ProgressCallback",)
)


def _may_write(source: str, target: str, options: Options) -> bool:
    if not os.path.lexists(target):
        return True
    if options["IfExists"] == "Error" or os.path.isdir(source) != os.path.isdir(target):
        raise numbered_error(NAME, f"{target}: it already exists")
    if options["IfExists"] == "ReplaceIfNewer":
        return os.path.getmtime(source) > os.path.getmtime(target)
    return options["IfExists"] == "Replace"


def _copy(source: str, target: str, options: Options) -> int:
    if os.path.isdir(source):
        inside = os.path.join(os.path.realpath(source), "")
        if os.path.join(os.path.realpath(target), "").startswith(inside):
            raise numbered_error(NAME, f"{source}: a directory cannot be copied into itself")
        if not os.path.isdir(target):
            os.mkdir(target)
        for name in os.listdir(source):
            _copy(os.path.join(source, name), os.path.join(target, name), options)
    elif _may_write(source, target, options):
        (shutil.copy2 if options["PreserveAttributes"] else shutil.copyfile)(source, target)
    else:
        return 0
    return 1


def _move(source: str, target: str, options: Options) -> int:
    if not _may_write(source, target, options):
        return 0
    (os.rename if options["RenameOnly"] else shutil.move)(source, target)
    return 1


def _transfer(x: Value, y: Value, action: Callable[..., int], options: Options) -> Value:
    destination = file_name(x)
    is_folder = os.path.isdir(destination)
    is_several = is_nested(to_array(y)) and to_array(y).size > 1
    if (options["Wildcard"] or is_several) and not is_folder:
        raise numbered_error(NAME, f"{destination}: it is not a directory")

    def one(source: str) -> int:
        base = os.path.basename(source.rstrip("/"))
        if is_folder and base in (".", ".."):
            raise numbered_error(NAME, f"{source}: it has no name of its own")
        return action(
            source, os.path.join(destination, base) if is_folder else destination, options
        )

    return shy(for_each_name(y, lambda name: sum(map(one, matching(name, options["Wildcard"])))))


@uses_files
def copy_files(x: Value, y: Value, *, variant: Chosen = _COPYING.defaults) -> Value:
    """``X ⎕NCOPY Y``: copy the files or directories Y to X, or into it.

    >>> os.mkdir("reports")
    >>> copy_files("backup", "reports")
    1
    """
    return _transfer(x, y, _copy, variant.values)


@uses_files
def move_files(x: Value, y: Value, *, variant: Chosen = _MOVING.defaults) -> Value:
    """``X ⎕NMOVE Y``: move the files or directories Y to X, or into it.

    >>> os.mkdir("reports")
    >>> move_files("archive", "reports"), os.listdir()
    (1, ['archive'])
    """
    return _transfer(x, y, _move, variant.values)

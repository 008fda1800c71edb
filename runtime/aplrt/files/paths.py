"""Names of files and directories: splitting, finding, making and deleting."""

from __future__ import annotations

import fnmatch
import os
import shutil
import tempfile
from collections.abc import Callable

from ..arguments import one_integer, text_argument
from ..calling import ambivalent, shy
from ..errors import DomainError, numbered_error
from ..system.variants import FLAG, Chosen, Variants
from ..values import Value, from_items, is_nested, items_of, normal, text, to_array, vector
from .errors import NAME, uses_files

_WILDCARD = Variants(Wildcard=FLAG)
_UNIQUE = Variants(Unique=FLAG)


def file_name(value: Value) -> str:
    name = text_argument(value)
    try:
        is_valid = b"\0" not in os.fsencode(name)
    except UnicodeEncodeError:
        is_valid = False
    if not is_valid:
        raise numbered_error(NAME, "not a valid name for a file")
    return name


def for_each_name(y: Value, action: Callable[[str], Value], fill: Value = 0) -> Value:
    array = to_array(y)
    if not is_nested(array):
        return action(file_name(array))
    results = [action(file_name(name)) for name in items_of(array)]
    return normal(from_items(results, array.shape, fill))


def split_folder(name: str) -> tuple[str, str]:
    """The folder, with its last separator, and the rest."""
    base = os.path.basename(name)
    return name[: len(name) - len(base)], base


def matches(name: str, pattern: str) -> bool:
    return fnmatch.fnmatch(name, pattern.replace("[", "[[]"))


def matching(name: str, is_pattern: bool) -> list[str]:
    """The files that a name stands for. A plain name is kept even if there is no such file."""
    if not is_pattern:
        return [name]
    folder, pattern = split_folder(name)
    names = sorted(os.listdir(folder or ".")) if os.path.isdir(folder or ".") else []
    return [folder + each for each in names if matches(each, pattern)]


def _choice(x: Value, highest: int) -> int:
    if not 0 <= (choice := 0 if x is None else one_integer(x)) <= highest:
        raise DomainError(f"the left argument must be from 0 to {highest}")
    return choice


def _absolute(name: str) -> str:
    """Unlike `os.path.abspath`, this keeps a final separator, and `..`, which may cross a link."""
    whole = os.path.join(os.getcwd(), name).replace(os.sep, "/")
    first, *middle, last = whole.split("/")
    parts = [part for part in middle if part not in ("", ".")] + [last] * (last != ".")
    return first + "/" + "/".join(parts)


@ambivalent
@uses_files
def path_parts(x: Value, y: Value) -> Value:
    """``X ⎕NPARTS Y``: the folder, base name and extension. If X is 1, the folder is absolute.

    >>> path_parts("data/sales.csv").tolist()
    ['data/', 'sales', '.csv']
    """
    is_absolute = _choice(x, 1)

    def parts(name: str) -> Value:
        folder, base = split_folder(_absolute(name) if is_absolute else name)
        at = base.rfind(".") if "." in base and base.strip(".") else len(base)
        return vector(text(folder), text(base[:at]), text(base[at:]))

    return for_each_name(y, parts, vector("", "", ""))


@uses_files
def file_exists(y: Value, *, variant: Chosen = _WILDCARD.defaults) -> Value:
    """``⎕NEXISTS Y``: whether each file or directory exists.

    >>> file_exists([os.getcwd(), "missing.txt"])
    array([1, 0])
    """
    is_pattern = variant.values["Wildcard"]
    return for_each_name(y, lambda name: int(any(map(os.path.lexists, matching(name, is_pattern)))))


@ambivalent
@uses_files
def make_directory(x: Value, y: Value, *, variant: Chosen = _UNIQUE.defaults) -> Value:
    """``X ⎕MKDIR Y``: make directories. X adds 1 if they may exist, and 2 to make their parents.

    >>> make_directory(3, "reports/2024"), make_directory(3, "reports/2024")
    (1, 0)
    """
    with_parents, may_exist = divmod(_choice(x, 3), 2)

    def make(name: str) -> Value:
        folder, base = split_folder(name if variant.values["Unique"] else name.rstrip("/") or name)
        if with_parents and folder:
            os.makedirs(folder, exist_ok=True)
        if variant.values["Unique"]:
            return folder + os.path.basename(tempfile.mkdtemp("", base, folder or "."))
        if may_exist and os.path.isdir(name):
            return 0
        os.mkdir(name)
        return 1

    return shy(for_each_name(y, make))


@ambivalent
@uses_files
def delete_files(x: Value, y: Value, *, variant: Chosen = _WILDCARD.defaults) -> Value:
    """``X ⎕NDELETE Y``: delete files. X adds 1 if they may be missing, and 2 for whole trees.

    >>> delete_files(1, "missing.txt")
    0
    """
    with_contents, may_be_missing = divmod(_choice(x, 3), 2)

    def delete(name: str) -> int:
        if may_be_missing and not os.path.lexists(name):
            return 0
        if not os.path.isdir(name) or os.path.islink(name):
            os.remove(name)
        else:
            (shutil.rmtree if with_contents else os.rmdir)(name)
        return 1

    is_pattern = variant.values["Wildcard"]
    return shy(for_each_name(y, lambda name: sum(map(delete, matching(name, is_pattern)))))

"""``⎕NINFO``: facts about files."""

from __future__ import annotations

import datetime
import os
import stat
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..arguments import integer_list, integers
from ..calling import Options, ambivalent
from ..errors import DomainError, NonceError
from ..system.clock import stamp_of
from ..system.variants import FLAG, Checked, Chosen, Variants
from ..values import Value, from_items, is_nested, items_of, normal, text, to_array, vector
from .errors import uses_files
from .native import TIES
from .paths import file_name, matches, split_folder

_VARIANTS = Variants(
    Wildcard=FLAG,
    Recurse=Checked([0], integer_list),
    Follow=(1, 0),
    unsupported=("ProgressCallback",),
)
_TYPES = (
    stat.S_IFDIR,
    stat.S_IFREG,
    stat.S_IFCHR,
    stat.S_IFLNK,
    stat.S_IFBLK,
    stat.S_IFIFO,
    stat.S_IFSOCK,
)
_DAY_NUMBER_OF_1970 = 25_568


class _File(NamedTuple):
    name: str
    status: os.stat_result
    position: int = 0


def _stamp(seconds: float) -> Value:
    return stamp_of(datetime.datetime.fromtimestamp(seconds))


def _day_number(seconds: float) -> float:
    return _DAY_NUMBER_OF_1970 + seconds / 86_400


def _type(file: _File) -> int:
    kind = stat.S_IFMT(file.status.st_mode)
    return _TYPES.index(kind) + 1 if kind in _TYPES else 0


def _owner(file: _File) -> str:
    try:
        import pwd

        return text(pwd.getpwuid(file.status.st_uid).pw_name)
    except (ImportError, KeyError):
        return ""


# For each property: how to find it, and the prototype of a list of them.
_PROPERTIES: dict[int, tuple[Callable[[_File], Value], Value]] = {
    0: (lambda file: text(file.name), ""),
    1: (_type, 0),
    2: (lambda file: file.status.st_size, 0),
    3: (lambda file: _stamp(file.status.st_mtime), vector(*[0] * 7)),
    4: (lambda file: text(str(file.status.st_uid)), ""),
    5: (_owner, ""),
    6: (lambda file: int(split_folder(file.name)[1].startswith(".")), 0),
    7: (lambda file: text(os.readlink(file.name)) if _type(file) == 4 else "", ""),
    8: (lambda file: file.position, 0),
    9: (lambda file: _stamp(file.status.st_atime), vector(*[0] * 7)),
    10: (lambda file: _stamp(file.status.st_ctime), vector(*[0] * 7)),
    11: (lambda file: int(os.access(file.name, os.R_OK)), 0),
    12: (lambda file: int(os.access(file.name, os.W_OK)), 0),
    13: (lambda file: _day_number(file.status.st_mtime), 0),
    14: (lambda file: _day_number(file.status.st_atime), 0),
    15: (lambda file: _day_number(file.status.st_ctime), 0),
}


def _found(folder: str, pattern: str, depth: int, options: Options) -> Iterator[str]:
    try:
        names = sorted(os.listdir(folder or "."))
    except PermissionError:
        if options["Recurse"][0] != 2:
            raise
        return
    for name in names:
        if matches(name, pattern) if options["Wildcard"] else name == pattern:
            yield folder + name
        if depth and os.path.isdir(folder + name):
            if options["Follow"] or not os.path.islink(folder + name):
                yield from _found(f"{folder}{name}/", pattern, depth - 1, options)


def _files(item: Value, options: Options) -> list[_File]:
    if to_array(item).dtype.kind != "U" and to_array(item).size:
        tie = TIES[item]
        return [_File(tie.name, os.fstat(tie.file.fileno()), tie.file.tell())]
    name, (recurses, *limit) = file_name(item), options["Recurse"]
    if not (options["Wildcard"] or recurses):
        return [_File(name, os.stat(name, follow_symlinks=options["Follow"]))]
    folder, pattern = split_folder(name)
    depth = (limit or [-1])[0] if recurses else 0
    names = _found(folder, pattern, depth, options) if os.path.isdir(folder or ".") else ()
    return [
        _File(each, os.stat(each, follow_symlinks=options["Follow"] and os.path.exists(each)))
        for each in names
    ]


@ambivalent
@uses_files
def file_information(x: Value, y: Value, *, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``X ⎕NINFO Y``: properties of files, such as 0 name, 1 type, 2 size and 3 time changed.

    >>> os.mkdir("reports")
    >>> file_information([0, 1], "reports").tolist()
    ['reports', 1]
    """
    wanted, given, options = to_array(0 if x is None else x), to_array(y), variant.values
    if is_nested(wanted):
        raise NonceError("setting a file's properties is not supported")
    if len(options["Recurse"]) not in (1, 2) or options["Recurse"][0] not in (0, 1, 2):
        raise DomainError("invalid option or value: Recurse")
    is_list = given.dtype.kind == "O" or (given.dtype.kind != "U" and given.ndim > 0)
    files = [
        file for item in (items_of(given) if is_list else [y]) for file in _files(item, options)
    ]
    is_list = is_list or options["Wildcard"] or options["Recurse"][0]

    def answer(number: int) -> Value:
        find, fill = _PROPERTIES.get(number, (lambda _: vector(), vector()))
        return normal(from_items(list(map(find, files)), fill=fill)) if is_list else find(files[0])

    return normal(from_items(list(map(answer, items_of(integers(wanted)))), wanted.shape))

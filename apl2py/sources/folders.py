"""Files and folders, as Link and SALT lay a workspace out in them."""

from __future__ import annotations

import contextlib
import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from aplrt.errors import numbered_error
from aplrt.naming import NAME

from . import FILE_NAME_ERROR, Source, from_file
from .notebooks import cells_of

FUNCTION_SUFFIXES = (".aplf", ".aplo")
PROGRAM_SUFFIXES = (".apls", ".ipynb")
APLUS_SUFFIXES = (".+", ".a")
SUFFIXES = (".apl", ".dyalog", ".apln", ".aplc", ".apli", ".apla", *FUNCTION_SUFFIXES)
_SUFFIXES_IN = {
    "dyalog": (*SUFFIXES, *PROGRAM_SUFFIXES),
    "aplus": APLUS_SUFFIXES,
    "apl2": (".apl", ".atf"),
}
_DIALECTS = {".+": "aplus", ".a": "aplus", ".atf": "apl2"}
_ARCHIVE = b"!<arch>"  # a C library also ends in .a


@dataclass
class File:
    name: str  # of the item that it holds
    suffix: str
    sources: list[Source]  # a notebook has one for each cell
    array_form: str = ""  # cr, lf, crlf, mat or vec, for an array that is kept as plain text
    path: Path | None = None
    encoding: str | None = (
        None  # if one was named, which then holds for the files that it brings in
    )

    @property
    def origin(self) -> str:
        return str(self.path or self.sources[0].name)


@dataclass
class Folder:
    name: str
    path: Path
    files: list[File] = field(default_factory=list)
    folders: list[Folder] = field(default_factory=list)


def item_name(stem: str) -> str:
    """A case code, in octal after a hyphen, has a bit for each capital; the first is lowest."""
    if coded := re.fullmatch("(.+)-([0-7]+)", stem):
        if (bits := int(coded[2], 8)) < 2 ** len(coded[1]):
            return "".join(
                c.upper() if bits >> n & 1 else c.lower() for n, c in enumerate(coded[1])
            )
    stem = unicodedata.normalize("NFC", stem)
    if stem.startswith("⎕") and stem[1:].isalpha():
        return stem.upper()
    letters = "".join(each if NAME.fullmatch("a" + each) else "_" for each in stem)
    return letters if NAME.fullmatch(letters) else "_" + letters


def text_file(source: Source) -> File:
    return File("", "", [source])


def files_in(folder: Folder) -> Iterator[File]:
    return itertools.chain(folder.files, *map(files_in, folder.folders))


def dialect_of(source: File | Folder) -> str:
    """The one that its files' names suggest."""
    files = [source] if isinstance(source, File) else files_in(source)
    found = {_DIALECTS.get(each.suffix, "dyalog") for each in files}
    return found.pop() if len(found) == 1 else "dyalog"


def _is_source(path: Path, dialect: str | None) -> bool:
    if path.suffix == ".a":
        with contextlib.suppress(OSError), path.open("rb") as file:
            if file.read(len(_ARCHIVE)) == _ARCHIVE:
                return False
    return path.suffix.lower() in _SUFFIXES_IN[dialect or "dyalog"]


def read_file(path: Path, dialect: str | None = None, encoding: str | None = None) -> File:
    suffix = path.suffix.lower()
    source = from_file(path, dialect or _DIALECTS.get(suffix, "dyalog"), encoding)
    stem, _, form = path.stem.partition(".") if suffix == ".apla" else (path.stem, "", "")
    sources = cells_of(source) if suffix == ".ipynb" else [source]
    return File(item_name(stem), suffix, sources, form.lower(), path, encoding)


def read_folder(
    path: Path, above: Sequence[Path] = (), dialect: str | None = None, encoding: str | None = None
) -> Folder:
    folder = Folder(item_name(path.resolve().name), path)
    try:
        entries = sorted(each for each in path.iterdir() if not each.name.startswith("."))
    except OSError as error:
        raise numbered_error(FILE_NAME_ERROR, f"{path}: {error.strerror}") from None
    above = [*above, path.resolve()]
    for entry in entries:
        if entry.is_dir() and entry.resolve() not in above:
            inner = read_folder(entry, above, dialect, encoding)
            folder.folders += [inner] if inner.files or inner.folders or _is_empty(entry) else []
        elif (entry.is_file() or not entry.exists()) and _is_source(entry, dialect):
            folder.files.append(read_file(entry, dialect, encoding))
    return folder


def _is_empty(path: Path) -> bool:
    """An empty folder is an empty namespace; one that holds only other things is not."""
    return all(each.name.startswith(".") for each in path.iterdir())


def read(path: Path, dialect: str | None = None, encoding: str | None = None) -> File | Folder:
    if not path.is_dir():
        return read_file(path, dialect, encoding)
    tried = (
        read_folder(path, (), each, encoding) for each in ([dialect] if dialect else _SUFFIXES_IN)
    )
    folder = next((each for each in tried if any(files_in(each))), None) or read_folder(
        path, (), dialect
    )
    if not (folder.files or folder.folders):
        for binary in sorted(path.glob("*.dws")):
            from_file(binary)  # says how to export it
        suffixes = " ".join(_SUFFIXES_IN[dialect or "dyalog"])
        raise numbered_error(FILE_NAME_ERROR, f"{path}: it holds no APL source ({suffixes})")
    return folder


def find_workspace(name: str, folders: Sequence[Path]) -> Path | None:
    """The source of the workspace that ``⎕CY`` names: a folder, or a script."""
    stem = re.sub(r"(?i)\.dws$", "", name.strip().replace("\\", "/"))
    candidates = [
        folder / (stem + suffix)
        for folder in folders
        for suffix in ("", ".apl", ".dyalog", ".apln")
    ]
    return next((each for each in candidates if stem and "\0" not in stem and each.exists()), None)

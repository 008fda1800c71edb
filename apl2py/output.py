"""Writing generated files: all or none, and never over what a person has written."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import aplrt
from aplrt.locations import SEAL, checksum


def sealed(python: str, footer: str = "") -> str:
    """With a last line that shows, later, whether the rest has been edited."""
    is_in_block = python.rstrip("\n").rpartition("\n")[2].startswith((" ", ")"))
    last = re.findall(r"(?m)^(?:def|class|@|[^\s#)\]])\w*", python)[-1:]
    gap = "\n\n" if is_in_block and last in (["def"], ["class"]) else "\n"
    text = python + gap + (footer and footer + "\n")
    return f"{text}# apl2py checksum: {checksum(text)}\n"


def runtime_files(folder: str) -> dict[str, str]:
    """The runtime's own source, for a copy of it in `folder`."""
    root = Path(aplrt.__file__).parent
    return {
        f"{folder}/{path.relative_to(root).as_posix()}": path.read_text(encoding="utf-8")
        for path in sorted(root.rglob("*.py"))
    }


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="surrogateescape")  # any line ending reads as \n


def _objection(path: Path) -> str | None:
    """Why a file that exists may not be replaced."""
    if path.is_dir() or (seal := SEAL.search(text := _text(path))) is None:
        edited = path.is_file() and "# apl2py checksum: " in _text(path)
        return "was edited since apl2py wrote it" if edited else "was not written by apl2py"
    return None if seal[1] == checksum(text[: seal.start()]) else "was edited since apl2py wrote it"


@dataclass
class Output:
    files: Mapping[Path, str]
    package: Path | None = None  # a folder whose other generated files are obsolete

    def changed(self) -> list[Path]:
        return [
            path for path, text in self.files.items() if not path.is_file() or _text(path) != text
        ]

    def obsolete(self) -> list[Path]:
        """Generated modules of namespaces that are gone. Another package inside is left alone."""
        return (
            [path for path in self._modules(self.package) if SEAL.search(_text(path))]
            if self.package
            else []
        )

    def _modules(self, folder: Path) -> Iterator[Path]:
        for path in sorted(folder.iterdir()) if folder.is_dir() else ():
            if path.is_dir() and not path.is_symlink():
                yield from self._modules(path) if self._is_ours(path) else ()
            elif path.suffix == ".py" and path not in self.files and self._is_ours(path):
                yield path

    def _is_ours(self, path: Path) -> bool:
        """Whether the package imported it when it was last written, or holds it now."""
        start = path.parent / "__init__.py"
        if any(each.is_relative_to(path) for each in self.files) or "apl_runtime" in path.parts:
            return True
        imports = rf"(?m)^from \. import {re.escape(path.stem)}\b"
        return start.is_file() and (path == start or bool(re.search(imports, _text(start))))

    def objections(self) -> list[str]:
        existing = [path for path in (*self.changed(), *self.obsolete()) if os.path.lexists(path)]
        return [f"{path} {reason}" for path in existing if (reason := _objection(path))]

    def write(self) -> None:
        """Each file is drafted first, so that a full disk or an interrupt changes nothing."""
        obsolete = self.obsolete()
        drafts = {
            path: path.with_name(f".{path.name}.{os.getpid()}.tmp") for path in self.changed()
        }
        new_folders = {folder for path in drafts for folder in path.parents if not folder.exists()}
        try:
            for path, draft in drafts.items():
                if path.is_dir():
                    raise IsADirectoryError(21, "Is a directory", str(path))
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_text(self.files[path], encoding="utf-8", newline="\n")
            try:
                _put_in_place(drafts, obsolete)
            except KeyboardInterrupt:  # half of one package and half of another would be worse
                _put_in_place(drafts, obsolete)
                raise
        finally:
            for draft in drafts.values():
                with contextlib.suppress(OSError):
                    draft.unlink()
            for folder in sorted(new_folders | {path.parent for path in obsolete}, reverse=True):
                with contextlib.suppress(OSError):  # only an empty one goes
                    folder.rmdir()


def _put_in_place(drafts: Mapping[Path, Path], obsolete: list[Path]) -> None:
    for path, draft in drafts.items():
        if draft.exists():
            draft.replace(path)
    for path in obsolete:
        path.unlink(missing_ok=True)
        for compiled in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
            compiled.unlink()
        with contextlib.suppress(OSError):  # an empty folder would import as a package
            (path.parent / "__pycache__").rmdir()

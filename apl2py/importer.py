"""``import stats`` for ``stats.apl``, with its bytecode cached as a Python module's is."""

from __future__ import annotations

import functools
import hashlib
import importlib.abc
import importlib.machinery
import importlib.util
import marshal
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import CodeType, ModuleType

SUFFIXES = (".apl", ".apln", ".aplc", ".aplf", ".aplo", ".dyalog", ".+", ".a", ".atf")


@functools.cache
def _translator_stamp() -> bytes:
    """Changes whenever apl2py does, as the same source may then give other code."""
    files = sorted(Path(__file__).parent.rglob("*.py"))
    return repr([(each.name, each.stat().st_mtime_ns) for each in files]).encode()


def _stamp(paths: Sequence[str]) -> bytes:
    digest = hashlib.sha256(importlib.util.MAGIC_NUMBER + _translator_stamp())
    for path in paths:
        digest.update(hashlib.sha256(Path(path).read_bytes()).digest())
    return digest.digest()


class Loader(importlib.machinery.SourceFileLoader):
    def _translated(self) -> tuple[str, list[str]]:
        """The Python, and the files that it came from."""
        from .sources.folders import dialect_of, read_file
        from .translation import translate

        translation = translate(file := read_file(Path(self.path)), dialect_of(file))
        return translation.sealed(), sorted(map(str, translation.workspace.paths))

    def _loaded(self) -> tuple[str, CodeType]:
        cache = importlib.util.cache_from_source(f"{self.path}.py")
        try:
            paths, stamp, python, code = marshal.loads(Path(cache).read_bytes())
            if stamp == _stamp(paths) and str(Path(self.path).resolve()) in paths:
                return python, code
        except (OSError, ValueError, EOFError, TypeError):
            pass  # there is no cache, or it is damaged
        python, paths = self._translated()
        # No file has this name, so a traceback asks `get_source` and does not show APL's lines.
        code = compile(python, f"{self.path}.py", "exec", dont_inherit=True)
        if not sys.dont_write_bytecode:
            self.set_data(cache, marshal.dumps((paths, _stamp(paths), python, code)))
        return python, code

    def get_source(self, fullname: str) -> str:
        """The Python, so that a traceback shows the lines that ran."""
        return self._loaded()[0]

    def get_code(self, fullname: str) -> CodeType:
        return self._loaded()[1]


class Finder(importlib.abc.MetaPathFinder):
    """It is asked last, so a Python module of the same name always wins."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        name = fullname.rpartition(".")[2]
        folders = [
            Path(each) for each in (sys.path if path is None else path) if isinstance(each, str)
        ]
        for file in (
            folder.absolute() / (name + suffix) for folder in folders for suffix in SUFFIXES
        ):
            if os.path.isfile(file):
                return importlib.util.spec_from_file_location(
                    fullname, file, loader=Loader(fullname, str(file))
                )
        return None


def install() -> None:
    """Let ``import`` find APL files on `sys.path`, and inside packages."""
    if not any(isinstance(finder, Finder) for finder in sys.meta_path):
        sys.meta_path.append(Finder())


def uninstall() -> None:
    """Undo `install`."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, Finder)]

"""Component files, kept in SQLite. Dyalog's own binary files are not read."""

from __future__ import annotations

import contextlib
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..arguments import integer_list, integers, one_integer
from ..calling import shy
from ..errors import APLError, LengthError, NonceError, numbered_error
from ..system.clock import user_number
from ..system.variants import FLAG, Chosen, Variants
from ..values import Value, from_items, items_of, normal, normalize, to_array, vector
from .errors import ACCESS, DAMAGED, FULL, INDEX, NO_SPACE, TIED, uses_files
from .paths import file_name
from .serial import from_stored, to_stored
from .ties import Ties, check_unused, name_matrix

FORMAT_VERSION = 1
_APPLICATION = b"APL2"
_EXTENSION = ".dcf"
_NO_LIMIT = 2.0**64
_SCHEMA = f"""
    PRAGMA application_id = {int.from_bytes(_APPLICATION, "big")};
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE file (first INTEGER NOT NULL, next INTEGER NOT NULL, size_limit REAL NOT NULL);
    CREATE TABLE components (
        number INTEGER PRIMARY KEY, structure TEXT NOT NULL, data BLOB NOT NULL,
        user INTEGER NOT NULL, written REAL NOT NULL
    );
"""
_EVENTS = {"BUSY": TIED, "FULL": NO_SPACE, "READONLY": ACCESS, "CANTOPEN": ACCESS, "IOERR": ACCESS}
# SQLite always journals, so these change nothing.
_CREATING = Variants(J=(1, 0, 2, 3), C=(1, 0), Z=FLAG, U=(1, 0), S=(64,))
_TYING = Variants(Mode=("P", "R", "W"))


def _is_component_file(path: str) -> bool:
    with open(path, "rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and header[68:] == _APPLICATION


@contextlib.contextmanager
def _as_file_errors(name: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cause = getattr(error, "sqlite_errorname", "_").split("_")[1]
        raise numbered_error(_EVENTS.get(cause, DAMAGED), f"{name}: {error}") from None


class ComponentTie:
    def __init__(self, name: str, path: str, is_exclusive: bool, mode: str = "P") -> None:
        self.name, self.path, self.is_exclusive = name, os.path.realpath(path), is_exclusive
        self._lock, self._mode = threading.Lock(), mode
        if mode == "W" and not os.access(path, os.W_OK):
            raise numbered_error(ACCESS, f"{path}: the file is not writable")
        self.open()

    def open(self) -> None:
        is_writable = self._mode != "R" and os.access(self.path, os.W_OK)
        address = f"{Path(self.path).as_uri()}?mode={'rw' if is_writable else 'ro'}"
        with _as_file_errors(self.name):
            self._database = sqlite3.connect(
                address, uri=True, timeout=2, isolation_level=None, check_same_thread=False
            )
        try:
            if self.is_exclusive:
                self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
            with self.transaction("EXCLUSIVE" if self.is_exclusive and is_writable else "") as data:
                if data.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                    raise NonceError(f"{self.name} was written by a later release of apl2py")
        except APLError:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    @contextlib.contextmanager
    def transaction(self, kind: str = "") -> Iterator[sqlite3.Connection]:
        with self._lock, _as_file_errors(self.name), self._database:
            self._database.execute(f"BEGIN {kind}")
            yield self._database


TIES = Ties[ComponentTie](sign=1)


def _numbers(y: Value, count: int) -> list[int]:
    """So many numbers, and then any passnumber, which counts for nothing here."""
    if len(numbers := integer_list(y)) not in (count, count + 1):
        raise LengthError(f"{count} numbers are needed, and then any passnumber")
    return numbers[:count]


def _with_extension(name: str) -> str:
    return name if "." in os.path.basename(name) else name + _EXTENSION


def _component(database: sqlite3.Connection, columns: str, number: int) -> Any:
    query = f"SELECT {columns} FROM components WHERE number = ?"
    if (row := database.execute(query, [number]).fetchone()) is None:
        raise numbered_error(INDEX, f"there is no component {number}")
    return row


def _store(database: sqlite3.Connection, number: int, value: Value) -> Value:
    row = number, *to_stored(normalize(value)), user_number(), time.time()
    database.execute("REPLACE INTO components VALUES (?, ?, ?, ?, ?)", row)
    size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    if database.execute(f"SELECT ({size}) > size_limit FROM file").fetchone()[0]:
        raise numbered_error(FULL, "the file would pass its size limit")
    return shy(number)


@uses_files
def create_component_file(x: Value, y: Value, *, variant: Chosen = _CREATING.defaults) -> Value:
    """``X ⎕FCREATE Y``: make a component file and tie it. X may add a size limit to the name.

    >>> create_component_file("sales", 0), os.listdir()[0][:9]
    (1, 'sales.dcf')
    """
    given, *limit = items_of(to_array(x)) if to_array(x).dtype.kind == "O" else [x]
    name, size = file_name(given), (one_integer(limit[0]) if limit else 0) or _NO_LIMIT
    check_unused(path := _with_extension(name))

    def created() -> ComponentTie:
        open(path, "xb").close()
        with (
            _as_file_errors(name),
            contextlib.closing(sqlite3.connect(os.path.abspath(path))) as new,
        ):
            new.executescript(f"BEGIN; {_SCHEMA} INSERT INTO file VALUES (1, 1, {size}); COMMIT")
        return ComponentTie(name, path, is_exclusive=True)

    return TIES.tie(_numbers(y, 1)[0], path, created)


def _tie(x: Value, y: Value, is_exclusive: bool, mode: str) -> Value:
    name = file_name(x)
    path = _with_extension(name) if os.path.exists(_with_extension(name)) else name

    def opened() -> ComponentTie:
        if not _is_component_file(path):
            raise NonceError(
                f"{path} was not written by apl2py. Dyalog's own component files cannot be read;"
                " export their contents from Dyalog, for example as array notation"
            )
        return ComponentTie(name, path, is_exclusive, mode)

    return TIES.tie(_numbers(y, 1)[0], path, opened)


@uses_files
def tie_component_file(x: Value, y: Value, *, variant: Chosen = _TYING.defaults) -> Value:
    """``X ⎕FTIE Y``: open a component file for this process alone. A tie of 0 takes a free one.

    >>> _ = untie_component_files(create_component_file("sales", 0))
    >>> tie_component_file("sales", 0)
    1
    """
    return _tie(x, y, True, variant.values["Mode"])


@uses_files
def share_component_file(x: Value, y: Value, *, variant: Chosen = _TYING.defaults) -> Value:
    """``X ⎕FSTIE Y``: open a component file that other processes may share.

    >>> _ = untie_component_files(create_component_file("sales", 0))
    >>> share_component_file("sales", 4)
    4
    """
    return _tie(x, y, False, variant.values["Mode"])


@uses_files
def untie_component_files(y: Value) -> Value:
    """``⎕FUNTIE Y``: close component files. Gives the numbers that were tied.

    >>> untie_component_files([create_component_file("sales", 3), 9])
    array([3])
    """
    return shy(TIES.untie(y))


@uses_files
def append_component(x: Value, y: Value) -> Value:
    """``X ⎕FAPPEND Y``: store X as a new last component. Gives its number.

    >>> append_component([1, "two"], create_component_file("sales", 0))
    1
    """
    with TIES[_numbers(y, 1)].transaction("IMMEDIATE") as database:
        (number,) = database.execute("SELECT next FROM file").fetchone()
        database.execute("UPDATE file SET next = next + 1")
        return _store(database, number, x)


@uses_files
def replace_component(x: Value, y: Value) -> Value:
    """``X ⎕FREPLACE Y``: store X in place of a component. Y is the tie and its number.

    >>> tie = create_component_file("sales", 0)
    >>> replace_component("new", [tie, append_component("old", tie)])
    1
    """
    tie, number = _numbers(y, 2)
    with TIES[tie].transaction("IMMEDIATE") as database:
        _component(database, "number", number)
        return _store(database, number, x)


@uses_files
def read_component(y: Value) -> Value:
    """``⎕FREAD Y``: Y is a tie, and the number of a component or a vector of them.

    >>> tie = create_component_file("sales", 0)
    >>> read_component([tie, append_component("first", tie)])
    'first'
    """
    if len(parts := items_of(to_array(y))) not in (2, 3):
        raise LengthError("a tie and component numbers are needed, and then any passnumber")
    with TIES[parts[0]].transaction() as database:
        rows = [_component(database, "structure, data", n) for n in integer_list(parts[1])]
    try:
        values = [from_stored(*row) for row in rows]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise numbered_error(38, "the component cannot be read") from None
    return normal(from_items(values)) if integers(parts[1]).ndim else values[0]


@uses_files
def drop_components(y: Value) -> Value:
    """``⎕FDROP Y``: Y is a tie and a count: from the start, or if negative from the end.

    >>> _ = append_component("only", tie := create_component_file("sales", 0))
    >>> drop_components([tie, 1])
    array([1])
    """
    tie, count = _numbers(y, 2)
    with TIES[tie].transaction("IMMEDIATE") as database:
        first, end = database.execute("SELECT first, next FROM file").fetchone()
        if abs(count) > end - first:
            raise numbered_error(INDEX, f"the file has {end - first} components")
        kept = (first + count, end) if count >= 0 else (first, end + count)
        database.execute("DELETE FROM components WHERE number < ? OR number >= ?", kept)
        database.execute("UPDATE file SET first = ?, next = ?", kept)
    return shy(vector(*range(first, kept[0]), *range(kept[1], end)))


@uses_files
def component_file_size(y: Value) -> Value:
    """``⎕FSIZE Y``: the first component's number, the next one's, the size and its limit.

    >>> component_file_size(create_component_file("sales", 0))[:2]
    array([1., 1.])
    """
    tie = TIES[_numbers(y, 1)]
    with tie.transaction() as database:
        first, end, limit = database.execute("SELECT first, next, size_limit FROM file").fetchone()
    return vector(first, end, os.path.getsize(tie.path), limit)


@uses_files
def component_information(y: Value) -> Value:
    """``⎕FRDCI Y``: a component's size, who wrote it, and when, in 60ths of a second from 1970.

    >>> tie = create_component_file("sales", 0)
    >>> component_information([tie, append_component("first", tie)]).shape
    (3,)
    """
    tie, number = _numbers(y, 2)
    columns = "length(structure) + length(data), user, CAST(60 * written AS INTEGER)"
    with TIES[tie].transaction() as database:
        return vector(*_component(database, columns, number))


def _exclusive(y: Value) -> ComponentTie:
    if not (tie := TIES[_numbers(y, 1)]).is_exclusive:
        raise numbered_error(ACCESS, f"{tie.name}: the file must be tied exclusively")
    return tie


@uses_files
def erase_component_file(x: Value, y: Value) -> Value:
    """``X ⎕FERASE Y``: untie and delete a component file. X is the name that it was tied by.

    >>> erase_component_file("sales", create_component_file("sales", 0)), os.listdir()
    (1, [])
    """
    _exclusive(y)
    return TIES.erase(file_name(x), _numbers(y, 1)[0])


@uses_files
def rename_component_file(x: Value, y: Value) -> Value:
    """``X ⎕FRENAME Y``: give a tied component file the name X.

    >>> rename_component_file("new", create_component_file("old", 0)), os.listdir()
    (1, ['new.dcf'])
    """
    tie, name = _exclusive(y), file_name(x)
    check_unused(path := _with_extension(name))
    tie.close()
    try:
        os.rename(tie.path, path)
        tie.name, tie.path = name, os.path.realpath(path)
    finally:
        tie.open()
    return shy(_numbers(y, 1)[0])


@uses_files
def copy_component_file(x: Value, y: Value, *, variant: Chosen = _CREATING.defaults) -> Value:
    """``X ⎕FCOPY Y``: copy a tied component file to the name X. Gives the copy's tie number.

    >>> copy_component_file("backup", create_component_file("sales", 0))
    2
    """
    tie, name = TIES[_numbers(y, 1)], file_name(x)
    check_unused(path := _with_extension(name))
    with tie.transaction() as database:
        with contextlib.closing(sqlite3.connect(os.path.abspath(path))) as copy:
            database.backup(copy)
    return tie_component_file(name, 0)


@uses_files
def component_files_in(y: Value) -> Value:
    """``⎕FLIB Y``: the names of the component files in a directory, as a matrix.

    >>> _ = create_component_file("sales", 0)
    >>> "".join(component_files_in("")[0])
    'sales'
    """
    folder = file_name(y)
    paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder or "."))]
    readable = [path for path in paths if os.path.isfile(path) and os.access(path, os.R_OK)]
    # Closing a second handle on a tied file would release this process's lock on it.
    tied = {TIES[number].path for number in TIES.numbers()}
    found = [p for p in readable if os.path.realpath(p) in tied or _is_component_file(p)]
    return name_matrix([path.removesuffix(_EXTENSION) for path in found])


def component_file_numbers() -> Value:
    """``⎕FNUMS``: the numbers of the tied component files.

    >>> component_file_numbers().tolist()
    []
    """
    return TIES.numbers()


def component_file_names() -> Value:
    """``⎕FNAMES``: the names of the tied component files, as a matrix.

    >>> component_file_names().shape
    (0, 0)
    """
    return TIES.names()

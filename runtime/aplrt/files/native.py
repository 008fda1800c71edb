"""Native files: bytes, read and written through a negative tie number."""

from __future__ import annotations

import os
import secrets
import time

from ..arguments import integer_list, one_integer
from ..calling import shy
from ..errors import DomainError, LengthError, NonceError, numbered_error
from ..system.representation import BOOLEAN, data_type, dtype_for, from_bytes, to_bytes
from ..system.variants import FLAG, Chosen, Variants
from ..values import Value, normal, normalize, to_array
from .encodings import decode, encode
from .errors import uses_files
from .paths import file_name
from .ties import Ties, check_unused

_CREATING = Variants(Unique=FLAG, IfExists=("Error", "Replace"))
_TIMEOUT = 1006


class NativeTie:
    def __init__(self, name: str, mode: str) -> None:
        self.name, self.path = name, os.path.realpath(name)
        self.file = open(name, mode + "b", buffering=0)

    def close(self) -> None:
        self.file.close()

    def seek(self, position: int) -> None:
        """¯1 stays at the current position."""
        if position < -1:
            raise DomainError("a position cannot be negative")
        if position >= 0:
            self.file.seek(position)

    def write(self, data: bytes) -> None:
        remaining = memoryview(data)
        while remaining:
            remaining = remaining[self.file.write(remaining) :]


TIES = Ties[NativeTie](sign=-1)


def _numbers(y: Value, required: int, *defaults: int) -> list[int]:
    given = integer_list(y)
    if not required <= len(given) <= required + len(defaults):
        raise LengthError(f"from {required} to {required + len(defaults)} numbers are needed")
    return [*given, *defaults[len(given) - required :]]


@uses_files
def create_file(x: Value, y: Value, *, variant: Chosen = _CREATING.defaults) -> Value:
    """``X ⎕NCREATE Y``: make the file X and tie it to the number Y; 0 takes a free number.

    >>> untie_files(create_file("data.bin", -7))
    array([-7])
    """
    name = file_name(x)
    if variant.values["Unique"]:
        name = secrets.token_hex(4).join(os.path.splitext(name))
    elif variant.values["IfExists"] == "Error":
        check_unused(name)
    mode = "x+" if variant.values["IfExists"] == "Error" else "w+"
    return TIES.tie(one_integer(y), name, lambda: NativeTie(name, mode))


@uses_files
def tie_file(x: Value, y: Value) -> Value:
    """``X ⎕NTIE Y``: open the file X. Y is a tie number, or 0 for a free one, then any mode.

    >>> _ = untie_files(create_file("data.bin", 0))
    >>> untie_files(tie_file("data.bin", 0))
    array([-1])
    """
    name = file_name(x)
    number, mode = _numbers(y, 1, 2 if os.access(name, os.W_OK) else 0)
    return TIES.tie(number, name, lambda: NativeTie(name, "r+" if mode % 16 else "r"))


@uses_files
def untie_files(y: Value) -> Value:
    """``⎕NUNTIE Y``: close native files. Gives the numbers that were tied.

    >>> untie_files(-5).tolist()
    []
    """
    return shy(TIES.untie(y))


@uses_files
def read_bytes(y: Value) -> Value:
    """``⎕NREAD Y``: Y is a tie, a data type, a count (¯1 for all) and any starting byte.

    >>> _ = append_bytes("hello", tie := create_file("data.bin", 0))
    >>> read_bytes([tie, 80, 2, 1])
    'el'
    """
    number, code, count, position = _numbers(y, 3, -1)
    tie, size = TIES[number], 1 if code == BOOLEAN else dtype_for(code).itemsize
    if count < -1:
        raise DomainError("a count cannot be negative")
    tie.seek(position)
    if os.path.isfile(tie.path):
        count = min(count, file_size(number))
    return normal(from_bytes(tie.file.read(count * size if count >= 0 else -1), code))


@uses_files
def read_rest(number: Value, encoding: Value) -> tuple[str, Value]:
    return decode(TIES[number].file.read(), encoding)


@uses_files
def append_text(number: Value, content: str, encoding: Value) -> int:
    TIES[number].seek(size := file_size(number))
    TIES[number].write(data := encode(content, encoding, at_start=size == 0))
    return len(data)


def _write(x: Value, tie: NativeTie, position: int, code: int) -> Value:
    array = to_array(x)
    data = to_bytes(array, code or (80 if array.dtype.kind == "U" else data_type(array)))
    tie.seek(position)
    tie.write(data)
    return shy(tie.file.tell())


@uses_files
def append_bytes(x: Value, y: Value) -> Value:
    """``X ⎕NAPPEND Y``: write X at the end. Y is a tie and any data type. Gives the new size.

    >>> append_bytes([1, 2], [create_file("data.bin", 0), 323])
    8
    """
    number, code = _numbers(y, 1, 0)
    return _write(x, TIES[number], file_size(number), code)


@uses_files
def replace_bytes(x: Value, y: Value) -> Value:
    """``X ⎕NREPLACE Y``: write X over a file's bytes. Y is a tie, a position and any data type.

    >>> replace_bytes("abc", [create_file("data.bin", 0), 2])
    5
    """
    number, position, code = _numbers(y, 2, 0)
    return _write(x, TIES[number], position, code)


@uses_files
def file_size(y: Value) -> int:
    """``⎕NSIZE Y``: the number of bytes in a tied file.

    >>> file_size(create_file("data.bin", 0))
    0
    """
    return os.fstat(TIES[y].file.fileno()).st_size


@uses_files
def resize_file(x: Value, y: Value) -> Value:
    """``X ⎕NRESIZE Y``: cut or extend a tied file to X bytes.

    >>> file_size(resize_file(10, create_file("data.bin", 0)))
    10
    """
    if (size := one_integer(x)) < 0:
        raise DomainError("a size cannot be negative")
    TIES[y].file.truncate(size)
    return shy(one_integer(y))


@uses_files
def rename_file(x: Value, y: Value) -> Value:
    """``X ⎕NRENAME Y``: give a tied file the name X.

    >>> _ = rename_file("new.bin", create_file("old.bin", 0))
    >>> os.listdir()
    ['new.bin']
    """
    tie, name = TIES[y], file_name(x)
    check_unused(name)
    os.rename(tie.path, name)
    tie.name, tie.path = name, os.path.realpath(name)
    return shy(one_integer(y))


@uses_files
def erase_file(x: Value, y: Value) -> Value:
    """``X ⎕NERASE Y``: untie and delete a file. X must be the name that it was tied by.

    >>> _ = erase_file("data.bin", create_file("data.bin", 0))
    >>> os.listdir()
    []
    """
    return TIES.erase(file_name(x), one_integer(y))


@uses_files
def lock_file(x: Value, y: Value) -> Value:
    """``X ⎕NLOCK Y``: unlock (0), or lock for reading (1) or writing (2), within any timeout.

    Y is a tie, then any offset and number of bytes.

    >>> lock_file(2, create_file("data.bin", -3))
    -3
    """
    try:
        import fcntl
    except ImportError:
        raise NonceError("⎕NLOCK is not supported on this system") from None
    (kind, timeout), (number, start, length) = _numbers(x, 1, -1), _numbers(y, 1, 0, 0)
    if kind not in (0, 1, 2):
        raise DomainError("a lock is 0, 1 or 2")
    command = (fcntl.LOCK_UN, fcntl.LOCK_SH, fcntl.LOCK_EX)[kind]
    command |= fcntl.LOCK_NB if kind and timeout >= 0 else 0
    deadline = time.monotonic() + timeout
    while True:
        try:
            fcntl.lockf(TIES[number].file, command, length, start)
            return shy(normalize(y))
        except (BlockingIOError, PermissionError):
            if time.monotonic() >= deadline:
                raise numbered_error(_TIMEOUT, "the file is locked") from None
            time.sleep(0.05)


def tied_numbers() -> Value:
    """``⎕NNUMS``: the numbers of the tied native files.

    >>> tied_numbers().tolist()
    []
    """
    return TIES.numbers()


def tied_names() -> Value:
    """``⎕NNAMES``: the names of the tied native files, as a matrix.

    >>> tied_names().shape
    (0, 0)
    """
    return TIES.names()

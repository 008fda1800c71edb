"""``⎕NGET`` and ``⎕NPUT``: whole text files."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ..arguments import integer_list, one_integer, text_argument, texts_argument
from ..arrays.nesting import mix
from ..calling import ambivalent, shy
from ..errors import DomainError, LengthError
from ..system.variants import Chosen, Variants
from ..values import Value, from_items, is_nested, items_of, normal, text, to_array, vector
from .encodings import LINE_END, NEWLINES, decode, encode, lines_of
from .errors import uses_files
from .paths import file_name

_VARIANTS = Variants(NEOL=(1, 0, 2, -1))


def _name_and_flag(y: Value) -> tuple[str, int]:
    array = to_array(y)
    name, *flags = items_of(array) if array.dtype.kind == "O" and array.size else [y]
    if len(flags) > 1:
        raise LengthError("a file's name and one flag are needed")
    if (flag := one_integer(flags[0]) if flags else 0) not in (0, 1, 2):
        raise DomainError("the flag is 0, 1 or 2")
    return file_name(name), flag


@ambivalent
@uses_files
def read_text(x: Value, y: Value) -> Value:
    """``X ⎕NGET Y``: a file's text, its encoding and its newline. X gives the encoding.

    After the name, a flag of 1 asks for a list of lines, and 2 for a matrix.

    >>> _ = write_text("hello", "note.txt")
    >>> read_text("note.txt")[:2].tolist()
    ['hello\\n', 'UTF-8-NOBOM']
    """
    name, flag = _name_and_flag(y)
    content, encoding = decode(Path(name).read_bytes(), x)
    first = re.search("\r\n|[\n\r\x85]", content)
    newline = [ord(each) for each in (first[0] if first else "")]
    if flag == 0:
        return vector(text(LINE_END.sub("\n", content)), encoding, newline)
    lines = from_items(list(map(text, lines_of(content))), fill="")
    return vector(normal(lines) if flag == 1 else mix(lines), encoding, newline)


def _newline(codes: Value) -> str:
    if codes is None or to_array(codes).size == 0:
        return os.linesep
    if tuple(integer_list(codes)) not in NEWLINES:
        raise DomainError("a newline is 10, 13, 13 10 or 133")
    return "".join(map(chr, integer_list(codes)))


def _ended(line: str, newline: str, normalising: int) -> str:
    if normalising > 0:
        line = (LINE_END if normalising == 2 else re.compile("(?<!\r)\n")).sub(newline, line)
    return line if LINE_END.search(line[-1:]) else line + newline


def _content(given: Value, newline: str, normalising: int) -> str:
    array = to_array(given)
    if array.ndim == 2:
        lines = [text_argument(row).rstrip(" ") for row in array]
    else:
        lines = texts_argument(array) if array.size else []
    last = [lines.pop()] if lines and normalising < 0 else []
    return "".join([_ended(line, newline, normalising) for line in lines] + last)


@uses_files
def write_text(x: Value, y: Value, *, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``X ⎕NPUT Y``: write text, which X may follow with an encoding and a newline.

    After the name, a flag of 1 replaces the file and 2 appends. Gives the number of bytes.

    >>> write_text([["ab", "c"], "ASCII", 10], "letters.txt")
    5
    """
    name, flag = _name_and_flag(y)
    parts = items_of(to_array(x)) if is_nested(to_array(x)) and to_array(x).size else [x]
    if len(parts) > 3:
        raise LengthError("the left argument is content, encoding and newline; enclose the lines")
    given, encoding, newline = [*parts, None, None][:3]
    is_first = flag < 2 or not os.path.exists(name) or os.path.getsize(name) == 0
    data = encode(_content(given, _newline(newline), variant.values["NEOL"]), encoding, is_first)
    with open(name, "xwa"[flag] + "b") as file:
        return shy(file.write(data))

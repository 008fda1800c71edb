"""``⎕CSV``: tables to delimited text and back.

Python's `csv` module cannot say which blanks were quoted, which trimming depends on.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..arguments import integer_list, one_integer, reals, single, text_argument, texts_argument
from ..arrays.nesting import mix
from ..calling import Options, shy
from ..errors import DomainError, LengthError, RankError
from ..files.encodings import NEWLINES, decode, encode
from ..files.errors import uses_files
from ..files.native import TIES
from ..files.paths import file_name
from ..values import (
    CHARACTER,
    Value,
    from_items,
    is_nested,
    items_of,
    normal,
    text,
    to_array,
    vector,
)
from .variants import FLAG, Checked, Chosen, Variants

_IGNORED, _TEXT, _NUMBER, _NUMBER_OR_FILL, _NUMBER_OR_TEXT, _NUMBER_OR_EMPTY = range(6)
_BREAKS = "\n\r\x85\v\f\u2028\u2029"
_NUMERAL = re.compile(r"[-+¯]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+¯]?[0-9]+)?")


def _character(value: Value) -> str:
    if len(given := text_argument(value)) > 1:
        raise DomainError("the option takes one character")
    return given


_VARIANTS = Variants(
    Invert=(0, 1, 2),
    Separator=Checked(",", _character),
    Widths=Checked([], integer_list),
    Decimal=(".", ","),
    Thousands=Checked("", _character),
    Trim=(1, 0),
    Ragged=FLAG,
    Fill=Checked(0, lambda value: normal(reals(single(to_array(value))).reshape(()))),
    Records=0,
    QuoteChar=Checked('"', _character),
    EscapeChar=Checked("", _character),
    DoubleQuote=(1, 0),
    IfExists=("Error", "Replace"),
    Overwrite=FLAG,
    LineEnding=(tuple(map(ord, os.linesep)), *NEWLINES),
)


def _marks(options: Options) -> tuple[str, str, str]:
    separator, quote, escape = options["Separator"], options["QuoteChar"], options["EscapeChar"]
    if not separator or len(set(separator + quote + escape)) < len(separator + quote + escape):
        raise DomainError("Separator, QuoteChar and EscapeChar must differ")
    return separator, quote, escape


def _delimited(content: str, options: Options) -> Iterator[tuple[list[str], int]]:
    """Each record, and the offset that it ends at."""
    separator, quote, escape = map(re.escape, _marks(options))
    trimmed = " \t".replace(options["Separator"], "")
    blanks = f"[{trimmed}]*" if options["Trim"] else ""
    escaped = f"{escape}(?:\r\n|.)" if escape else "(?!)"
    doubled = quote * 2 if quote and options["DoubleQuote"] else "(?!)"
    quoted = (
        f"{quote}((?:[^{quote}{escape}]++|{escaped}|{doubled})*+){quote}" if quote else "(?!)()"
    )
    bare = f"(?!{quote or '(?!)'})((?:[^{separator}{escape}{_BREAKS}]|{escaped})*?)"
    ending = f"({separator}|\r\n|[{_BREAKS}]|\\Z)"
    field = re.compile(f"{blanks and blanks + '+'}(?:{quoted}|{bare}){blanks}{ending}", re.DOTALL)
    special = [re.compile(f"{escaped}|\r\n?{extra}", re.DOTALL) for extra in ("", f"|{doubled}")]
    at, number, record = 0, 1, list[str]()
    while at < len(content) or record:
        if (found := field.match(content, at)) is None:
            raise DomainError(f"record {number} has a stray or missing quote or escape")
        inside = found[2] if found[1] is None else found[1]
        record.append(
            special[found[1] is not None].sub(lambda m: m[0][-1].replace("\r", "\n"), inside)
        )
        at = found.end()
        if found[3] != options["Separator"]:
            yield record, at
            number, record = number + 1, []


def _fixed(content: str, options: Options) -> Iterator[tuple[list[str], int]]:
    ends = np.cumsum([0, *options["Widths"]]).tolist()
    lines = re.finditer(f"(?!\\Z)([^{_BREAKS}]*)(?:\r\n|[{_BREAKS}])?", content)
    for number, line in enumerate(lines, 1):
        if len(line[1]) != ends[-1] and not options["Ragged"]:
            raise DomainError(f"record {number} has {len(line[1])} characters, not {ends[-1]}")
        fields = [line[1].ljust(ends[-1])[a:b] for a, b in zip(ends, ends[1:], strict=False)]
        yield [each.strip(" \t") if options["Trim"] else each for each in fields], line.end()


def _parsed(content: str, has_header: bool, options: Options) -> tuple[list[list[str]], int]:
    records, end = [], 0
    for record, end in (_fixed if options["Widths"] else _delimited)(content, options):
        records.append(record)
        if len(records) - has_header == options["Records"] > 0:
            return records, end
    return records, end


def _records(source: Value, about: Value, has_header: bool, options: Options) -> list[list[str]]:
    array = to_array(source)
    if is_nested(array):
        return _parsed("".join(f"{s}\n" for s in texts_argument(array)), has_header, options)[0]
    if isinstance(about, str) and about == "S":
        return _parsed(text_argument(array), has_header, options)[0]
    if array.dtype.kind == "U":
        content = decode(Path(file_name(source)).read_bytes(), about)[0]
        return _parsed(content, has_header, options)[0]
    file = TIES[source].file
    content, encoding = decode(file.read(), about if to_array(about).size else "UTF-8")
    records, end = _parsed(content, has_header, options)
    file.seek(-len(encode(content[end:], encoding, at_start=False)), os.SEEK_CUR)
    return records


def _value(field: str, kind: int, record: int, options: Options) -> Value:
    if kind == _TEXT:
        return text(field)
    digits = field.strip(" \t").replace(options["Thousands"], "")
    digits = digits.translate(str.maketrans(".,", ",.")) if options["Decimal"] == "," else digits
    if _NUMERAL.fullmatch(digits) and math.isfinite(number := float(digits.replace("¯", "-"))):
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    if kind == _NUMBER_OR_TEXT:
        return text(field)
    if kind == _NUMBER_OR_FILL or (kind == _NUMBER_OR_EMPTY and not digits):
        return options["Fill"]
    raise DomainError(f"record {record} has {field!r} where a number is needed")


def _column(values: list[Value], kind: int, inversion: int) -> Value:
    column = from_items(values, fill="" if kind == _TEXT else 0)
    return mix(column) if kind == _TEXT and inversion == 1 else normal(column)


def _is_plain_source(parts: list[Value]) -> bool:
    """Lines of text alone, rather than a source followed by its description."""
    if not all(isinstance(each, str) for each in parts):
        return False
    return len(parts) != 1 and not (
        len(parts) == 2 and re.fullmatch("|[SN]|UTF-.*|ASCII|ANSI|WINDOWS-1252", parts[1].upper())
    )


@uses_files
def read_csv(y: Value, *, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``⎕CSV Y``: a table from a file or text. Y may add a description, types and a header flag.

    >>> read_csv(["Ann,41", "S", [1, 2]]).tolist()
    [['Ann', 41]]
    """
    options, parts = variant.values, items_of(to_array(y))
    parts = [y] if to_array(y).dtype.kind == "U" or _is_plain_source(parts) else parts
    if not 1 <= len(parts) <= 4:
        raise LengthError("a source, a description, column types and a header flag are allowed")
    source, about, types, header = parts + [None, "", (), 0][len(parts) :]
    kinds, has_header = integer_list(types) or [_TEXT], bool(one_integer(header))
    records = _records(source, about, has_header, options)
    is_listed = to_array(types).ndim == 1 and to_array(types).size > 0
    if options["Ragged"] and not (is_listed or options["Widths"]):
        raise DomainError("ragged records need column types or widths")
    kinds = kinds if is_listed else kinds * (len(records[0]) if records else 0)
    if not set(kinds) <= set(range(6)) or (options["Invert"] == 1 and _NUMBER_OR_TEXT in kinds):
        raise DomainError("invalid column type")
    kept, rows = [at for at, kind in enumerate(kinds) if kind != _IGNORED], []
    for number, record in enumerate(records, 1):
        if len(record) != len(kinds) and not options["Ragged"]:
            raise DomainError(f"record {number} has {len(record)} fields, not {len(kinds)}")
        record += [""] * len(kinds)
        own = [_TEXT] * len(kinds) if has_header and number == 1 else kinds
        rows.append([_value(record[at], own[at], number, options) for at in kept])
    labels = from_items(rows.pop(0) if has_header and rows else [], fill="")
    if options["Invert"]:
        columns = [([row[n] for row in rows], kinds[at]) for n, at in enumerate(kept)]
        table = vector(*(_column(*each, options["Invert"]) for each in columns))
    else:
        cells = [cell for row in rows for cell in row]
        table = normal(from_items(cells, (len(rows), len(kept)), ""))
    return vector(table, labels) if has_header else table


def _rows(data: Value) -> list[list[Value]]:
    array = to_array(data)
    if array.ndim == 2:
        return [items_of(row) for row in array]
    if array.ndim != 1 or not is_nested(array):
        raise RankError("a matrix, or a vector of columns, is needed")
    columns = [
        (
            [text_argument(row) for row in each]
            if each.dtype == CHARACTER and each.ndim == 2
            else items_of(each)
        )
        for each in map(to_array, items_of(array))
    ]
    if len(set(map(len, columns))) > 1:
        raise LengthError("the columns differ in length")
    return [list(row) for row in zip(*columns, strict=True)]


def _numeral(number: float, options: Options, width: int | None) -> str:
    for digits in range(17, 0, -1):
        short = float(f"{number:.{digits}g}") if digits < 17 else number
        plain = int(short) if short == int(short) and abs(short) < 2**63 else short
        written = re.sub(r"e\+?(-?)0*", r"E\1", f"{plain:,}")
        written = written.translate({ord(","): options["Thousands"], ord("."): options["Decimal"]})
        if width is None or len(written) <= width:
            break
    return written


def _field(item: Value, options: Options, width: int | None) -> str:
    is_number = type(item) in (int, float) and math.isfinite(item)
    content = _numeral(item, options, width) if is_number else text_argument(item)
    content = content.strip(" \t") if options["Trim"] else content
    if width is not None:
        if len(content) > width:
            raise DomainError(f"{content!r} is wider than its column")
        return content.rjust(width) if is_number else content.ljust(width)
    separator, quote, escape = _marks(options)
    content = content.replace(escape, escape * 2) if escape else content
    if not set(content) & set(separator + quote + _BREAKS):
        return content
    if quote and (quote not in content or options["DoubleQuote"] or escape):
        return (
            quote
            + content.replace(quote, (quote if options["DoubleQuote"] else escape) + quote)
            + quote
        )
    if not escape:
        raise DomainError(f"{content!r} can be neither quoted nor escaped")
    return "".join(escape * (each in separator + _BREAKS) + each for each in content)


def _line(row: list[Value], options: Options) -> str:
    widths = options["Widths"] or [None] * len(row)
    if len(widths) != len(row):
        raise LengthError("one width is needed for each column")
    fields = (_field(item, options, width) for item, width in zip(row, widths, strict=True))
    return ("" if options["Widths"] else options["Separator"]).join(fields)


def _with_header(x: Value) -> list[list[Value]]:
    array = to_array(x)
    if array.shape == (2,) and is_nested(array):
        data, labels = map(to_array, array)
        is_table = data.ndim == 2 and (data.dtype != CHARACTER or len(data) != labels.size)
        are_columns = is_nested(data) and not all(isinstance(each, str) for each in data.flat)
        if is_nested(labels) and labels.ndim == 1 and (is_table or are_columns):
            rows = [items_of(labels), *_rows(data)]
            if len(set(map(len, rows))) > 1:
                raise LengthError("one label is needed for each column")
            return rows
    return _rows(x)


@uses_files
def write_csv(x: Value, y: Value, *, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``X ⎕CSV Y``: write a table, or a table and its header, to the file Y, or as text.

    >>> write_csv([["Ann", "Bo, Jr"], [41, 7]], ["", "N"]).tolist()
    ['Ann,41', '"Bo, Jr",7']
    """
    options, given = variant.values, to_array(y)
    target, about = [*(items_of(given) if given.dtype.kind == "O" else [y]), "", ""][:2]
    newline = "".join(map(chr, options["LineEnding"]))
    lines = [_line(row, options) for row in _with_header(x)]
    content = "".join(line.replace("\n", newline) + newline for line in lines)
    if to_array(target).size == 0:
        is_list = text_argument(about) == "N"
        return from_items(list(map(text, lines)), fill="") if is_list else text(content)
    if to_array(target).dtype.kind != "U":
        tie = TIES[target]
        tie.write(data := encode(content, about, at_start=tie.file.tell() == 0))
        return shy(len(data))
    data, replaces = encode(content, about), options["Overwrite"] or options["IfExists"] != "Error"
    with open(file_name(target), "wb" if replaces else "xb") as file:
        return shy(file.write(data))

"""The TOML file that declares functions' argument types."""

from __future__ import annotations

import json
import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from aplrt.errors import DomainError

from ..sources import from_file

SIDES = ("left", "right")
_SPELLING = re.compile(r"(bool|int|float)(\[,{0,14}\])?")
_DTYPES = {"bool": "np.bool_", "int": "np.int64", "float": "np.float64"}


class Type(NamedTuple):
    item: str  # bool, int or float
    rank: int = 0

    def __str__(self) -> str:
        return f"{self.item}[{',' * (self.rank - 1)}]" if self.rank else self.item

    @property
    def annotation(self) -> str:
        return f"NDArray[{_DTYPES[self.item]}]" if self.rank else self.item


Signatures = dict[str, dict[str, Type]]


def type_named(spelling: object, place: str) -> Type:
    if not (found := _SPELLING.fullmatch(str(spelling).replace(" ", ""))):
        raise DomainError(f"{place}: {spelling!r} is not a type such as int, float[] or bool[,]")
    return Type(found[1], len(found[2]) - 1 if found[2] else 0)


def _flattened(table: dict[str, object], name: str, file: str) -> Signatures:
    found: Signatures = {}
    for key, value in table.items():
        path = f"{name}.{key}".removeprefix(".")
        if isinstance(value, dict):
            found |= _flattened(value, path, file)
        elif name and key in SIDES:
            found.setdefault(name, {})[key] = type_named(value, f"{file}: {path}")
        else:
            raise DomainError(f"{file}: {path}: a function's table has only left and right")
    return found


def read(path: Path) -> Signatures:
    try:
        return _flattened(tomllib.loads(from_file(path).text), "", str(path))
    except tomllib.TOMLDecodeError as error:
        raise DomainError(f"{path}: {error}") from None


def as_toml(signatures: Signatures) -> str:
    tables = []
    for name, types in signatures.items():
        key = name if name.isascii() else json.dumps(name, ensure_ascii=False)
        lines = (f'{side} = "{types[side]}"\n' for side in SIDES if side in types)
        tables.append(f"[{key}]\n{''.join(lines)}")
    return "\n".join(tables)

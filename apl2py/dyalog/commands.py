"""The system commands in an APL2 script, such as those that ``)DUMP`` writes."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .outline import Part, Sentence
from .tokens import Type

_COPYING = (")COPY", ")PCOPY", ")COPY_ONCE", ")LOAD", ")IN")
# These concern only the interpreter's own session.
_WITHOUT_EFFECT = ")WSID )SIC )RESET )SI )SIS )SINL )CHECK ]COLOR ]XTERM ]LOG ]PSTAT".split()


def words_of(part: Part) -> list[str]:
    """The command, in capitals, and its arguments; nothing for another part."""
    tokens = part.tokens if isinstance(part, Sentence) and not part.keyword else ()
    if not tokens or tokens[0].type is not Type.COMMAND:
        return []
    command, *rest = tokens[0].text.partition("⍝")[0].split()
    return [command.upper(), *rest]


def has_no_effect(words: list[str], is_first: bool) -> bool:
    return words[0] in _WITHOUT_EFFECT or (words[0] == ")CLEAR" and is_first)


class Copy(NamedTuple):
    path: Path
    names: list[str] | None


def copy_of(words: list[str], folders: Sequence[Path]) -> Copy | None:
    """Library n is a folder ``wslibn``, in or beside one of the folders."""
    command, *rest = words
    number = rest.pop(0) if rest[1:] and rest[0].isdecimal() else None
    if command not in _COPYING or not rest or "\0" in rest[0]:
        return None
    places = ["", *(f"{up}wslib{number}" for up in ("", "../") if number)]
    suffixes = (".atf", "") if command == ")IN" else (".apl", "")
    paths = (
        folder / place / (rest[0] + each)
        for folder in folders
        for place in places
        for each in suffixes
    )
    found = next((path for path in paths if os.path.isfile(path)), None)
    return Copy(found, rest[1:] or None) if found else None

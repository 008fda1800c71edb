"""Workspace transfer files, which ``)OUT`` writes, as APL2 source.

A record has 80 columns: ``X`` if it ends an object, a blank if more follow, or ``*`` for a comment;
then 71 of text, and a sequence number.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from aplrt.apl2.characters import WORKSTATION
from aplrt.apl2.transfer import from_migration_form, quoted
from aplrt.errors import APLError, DomainError, NonceError
from aplrt.naming import APL2_NAME

_RECORD, _TEXT = 80, 71
_EBCDIC_STARTS = [(mark + kind).encode("cp037") for mark in "X *" for kind in "ACFN("]
_STRING = r"'(?:[^']|'')*+'"
_PIECE = rf"{_STRING}|\(,?⎕(?:UCS|AF)[ \d]+\)|⎕(?:UCS|AF)[ \d]+(?=\))"
_PIECES = rf"(?:{_PIECE})(?:,(?:{_PIECE}))*+"
_LINE = rf"{_PIECES}|\((?:\d*⍴|,)?{_PIECES}\)"
_FIXING = re.compile(rf"[01 ]*⎕FX((?: *(?:{_LINE}))+) *")
# They describe the session or the last error, and cannot be set.
_PASSED_OVER = re.compile(r"⎕(?!(CT|FC|IO|LX|PP|PR|PW|RL)←)[A-Z]+←")


def is_transfer_file(data: bytes) -> bool:
    first = data[:200].split(b"\n")[0].rstrip(b"\r")
    return len(first) == _RECORD and re.match(rb"[X ][ACFN]|\*\(", first) is not None


def _records(data: bytes, name: str, encoding: str | None) -> list[str]:
    if encoding:
        text = data.decode(encoding, "replace")
    elif data[:2] in _EBCDIC_STARTS:
        raise NonceError(
            f"{name} is in EBCDIC, which is not supported; export it from a workstation"
        )
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = "".join(WORKSTATION[byte] for byte in data)
    text = text.rstrip("\x1a")
    # A record may hold a line end of its own, so its full length counts first.
    ends = r"(?:\r\n|[\r\n\x85]|\Z)"
    pattern = rf"(?s)(.{{{_RECORD}}}){ends}|([^\r\n\x85]{{0,{_RECORD}}}){ends}|(.{{{_RECORD}}})"
    if len(first := re.split(ends, text, maxsplit=1)[0]) > _RECORD and not len(text) % _RECORD:
        return re.findall(rf"(?s).{{{_RECORD}}}", text)
    if len(first) not in (0, _RECORD):
        pattern = rf"()([^\r\n\x85]{{0,{_RECORD}}}){ends}|(.{{{_RECORD}}})"
    return ["".join(found) for found in re.findall(pattern, text)]


def _fault(name: str, number: int, problem: str) -> APLError:
    return DomainError(f"{name}:{number}: {problem}")


def _objects(records: list[str], name: str) -> Iterator[tuple[int, str]]:
    """Each with the number of its first record."""
    parts: list[str] = []
    for number, record in enumerate(records, 1):
        if record[:1] not in ("X", " ", "*", ""):
            raise _fault(name, number, "this is not a record of a transfer file")
        if record[:1] in ("X", " "):
            parts.append(record[1 : 1 + _TEXT].ljust(_TEXT))
        if record[:1] == "X":
            yield number + 1 - len(parts), "".join(parts)
            parts = []
    if "".join(parts).strip():
        raise _fault(name, len(records), "the file ends in the middle of an object")


def _on_one_line(statement: str) -> str:
    def requoted(found: re.Match[str]) -> str:
        return quoted(found[0][1:-1].replace("''", "'"))

    return re.sub("[\r\n\x85]", " ", re.sub(_STRING, requoted, statement)).strip()


def _text(piece: str) -> str:
    if piece[0] == "'":
        return piece[1:-1].replace("''", "'")
    codes = (int(each[:7]) % 0xD800 for each in re.findall(r"\d+", piece))
    return "".join(
        WORKSTATION[n] if "AF" in piece and n < len(WORKSTATION) else chr(n) for n in codes
    )


def _function(statement: str, name: str = "") -> str:
    """Between dels, where its lines allow that."""
    found = _FIXING.fullmatch(statement)
    written = re.findall(_LINE, found[1]) if found else []
    lines = ["".join(map(_text, re.findall(_PIECE, each))).rstrip() for each in written]
    if not found or any(re.search(r"[\r\n\x85]|^\s*[∇⍫]", line) for line in lines):
        return f"⊣{_on_one_line(statement)}"
    if lines[0].startswith("λ←") and lines[1:] and APL2_NAME.fullmatch(name):
        own = "".join(lines[0].partition(";")[1:])
        return f"{name}←{{{lines[1].removeprefix('λ←')}{own}}}"
    while not lines[-1] and lines[1:]:
        lines.pop()
    return "\n".join(["", f"∇{lines[0].strip()}", *lines[1:], "∇"])


def _statement(content: str) -> str | None:
    if content[0] == "A":
        return _on_one_line(content[1:])
    if content[0] == "F" and (
        fixing := re.match(r"[^']*?((?:[01] ){0,4}⎕FX.*)", content, re.S | re.I)
    ):
        return _function(fixing[1].rstrip(), content[1:].partition(" ")[0])
    found = from_migration_form(content)
    return found and (_function if content[0] == "F" else str)(found[1])


def source_in(data: bytes, name: str, encoding: str | None = None) -> str:
    statements = []
    for number, content in _objects(_records(data, name, encoding), name):
        if (statement := _statement(content)) is None:
            raise _fault(name, number, "this object is not in a transfer form")
        statements.append(f"⍝ {statement}" if _PASSED_OVER.match(statement) else statement)
    if not statements:
        raise _fault(name, 1, "the file holds no objects")
    return "\n".join(statements) + "\n"

"""What the lexer makes."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..diagnostics import Fault
from ..tree import Span


class Type(enum.Enum):
    NUMBER = enum.auto()
    STRING = enum.auto()
    NAME = enum.auto()
    SYSTEM = enum.auto()
    GLYPH = enum.auto()
    GROUP = enum.auto()
    COMMENT = enum.auto()
    NEWLINE = enum.auto()
    COMMAND = enum.auto()


@dataclass(eq=False)
class Token:
    type: Type
    text: str  # for a group, its opening bracket
    span: Span
    start: int  # offsets in the source
    end: int
    inside: list[Token] = field(default_factory=list)
    original: Token | None = None  # a group as it was written, if its inside has been rewritten
    fault: tuple[Fault, str] | None = None  # for `BROKEN`, with the text

    def is_glyph(self, *symbols: str) -> bool:
        return self.text in symbols and self.type is Type.GLYPH

    def is_group(self, opener: str) -> bool:
        return self.text == opener and self.type is Type.GROUP

    @property
    def string(self) -> str:
        return self.text[1:-1].replace("''", "'")

    @property
    def remark(self) -> str:
        return self.text[1:].rstrip()


Tokens = Sequence[Token]

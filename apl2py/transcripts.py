"""``apl2py verify``: replaying the log of a real APL session."""

from __future__ import annotations

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from aplrt import APLError
from aplrt.errors import EVENT_MESSAGES

from .console import Console
from .sources import Source

_INPUT = re.compile(r" {6}\S| {4,6}∇|\t\S")
_CARET = re.compile(r" *[∧^] *")
_EDITOR_LINE = re.compile(r"\s*\[\d+\]")
_EVENT = re.compile(f"⍎?({'|'.join(EVENT_MESSAGES.values())})(:.*)?")
# These change only the real session's own state, so there is nothing to compare.
_HOUSEKEEPING = re.compile(r"(?i)\)(off|save|reset|sic|si|wsid)\b|\](dinput|rows)\b|→$")


@dataclass
class Answer:
    line: int
    entered: str
    logged: list[str]
    given: list[str]

    @property
    def agrees(self) -> bool:
        return self.logged == self.given


def _trimmed(lines: list[str]) -> list[str]:
    lines = [line.rstrip() for line in lines]
    while lines and not lines[-1]:
        lines.pop()
    return lines


class Replay:
    """Input is what the log indents by six spaces, unless it is part of an answer."""

    def __init__(self, log: Source, console: Console) -> None:
        self._lines, self._at = [line.rstrip() for line in log.text.split("\n")], 0
        self._console = console
        # The log does not show its ⎕PW, which was at least as wide as any answer.
        widest = max((len(line) for line in self._lines if not _INPUT.match(line)), default=0)
        console.session.run(f"⎕PW←{min(max(80, widest), 32767)}")

    def _peek(self, ahead: int = 0) -> str:
        return "".join(self._lines[self._at + ahead : self._at + ahead + 1])

    def _entered(self) -> str:
        text = self._peek().strip()
        self._at += 1
        while self._console.is_unfinished(text) and self._at < len(self._lines):
            line = self._peek()
            # Otherwise it is the real session's complaint about an unpaired bracket.
            if not (line[:1].isspace() or _EDITOR_LINE.match(line) or line[:1] in "}∇·"):
                break
            text += "\n" + (_EDITOR_LINE.sub("", line) if text[0] != "∇" else line).lstrip(" ·")
            self._at += 1
        return text

    def _given(self, text: str) -> list[str]:
        output = io.StringIO()
        try:
            with contextlib.redirect_stdout(output):
                self._console.enter(text)
        except APLError as error:
            said = error.message if error.is_signalled and error.message else error.name
            return [*output.getvalue().splitlines(), said]
        return _trimmed(output.getvalue().split("\n"))

    def _logged(self, given: list[str]) -> list[str]:
        """The answer, with an error's report cut down to its name."""
        found: list[str] = []
        while self._at < len(self._lines):
            line, is_reported = self._peek(), bool(_CARET.fullmatch(self._peek(2)))
            event = _EVENT.fullmatch(line)
            is_error = bool(event) or (is_reported and not _INPUT.match(line))
            # An answer's own line may have six spaces too, and then has a length like ours.
            ours = given[len(found)] if len(found) < len(given) else ""
            if _INPUT.match(line) and not (_INPUT.match(ours) and len(ours) == len(line)):
                break
            found.append(event[1] if event and line != ours else line)
            self._at += 3 if is_error and is_reported else 1
        return _trimmed(found)

    def answers(self) -> Iterator[Answer]:
        while self._at < len(self._lines) and not _INPUT.match(self._peek()):
            self._at += 1  # the banner
        while self._at < len(self._lines):
            line, text = self._at + 1, self._entered()
            if _HOUSEKEEPING.match(text):
                self._logged([])
            else:
                given = self._given(text)
                yield Answer(line, text, self._logged(given), given)


def difference(answer: Answer, file: str) -> Iterator[str]:
    yield f"{file}:{answer.line}: {answer.entered.splitlines()[0]}"
    for label, lines in ("APL", answer.logged), ("apl2py", answer.given):
        for at, line in enumerate(lines or ["(nothing)"]):
            yield f"    {label + ':' if at == 0 else '':<8}{line}"

"""A session with the commands that are typed at its prompt, such as ``]box on``."""

from __future__ import annotations

import re
import textwrap

from aplrt.errors import DomainError, NonceError
from aplrt.state import state

from .diagnostics import Fault, Unfinished
from .dyalog.lexer import tokenize
from .dyalog.outline import outline
from .keyboard import chart
from .session import Session
from .sources import from_text
from .translation import translate
from .views.listing import listings

_COMMAND = re.compile(r"\s*([)\]][A-Za-z]\S*)(.*)")
_HELP = """]box on|off  Draw boxes around the items of nested arrays.
]python      Show the Python for the last line. ]py is the same.
)vars )fns )ops  List names.
)clear       Forget every name.
)off         Leave."""
_KEYS = "Type a glyph as a backtick and a key:"
_LISTED = {")vars": "2", ")fns": "3", ")ops": "4"}


class Console:
    def __init__(self, dialect: str = "dyalog") -> None:
        self.session, self._is_boxed = Session(dialect), False
        self._earlier: list[str] = []  # what has run, which gives the last line's names meaning
        self._last, self._last_ran = "", False

    @property
    def is_aplus(self) -> bool:
        return self.session.dialect == "aplus"

    def is_unfinished(self, text: str) -> bool:
        """Whether a bracket, a definition or a control structure is still open."""
        if self.is_aplus:
            from .aplus.lexer import Lexer

            entry = Lexer(text).entry(self.session.workspace.settings["mode"])
            return isinstance(entry.fault, Unfinished)
        try:
            outline(tokenize(text, dialect=self.session.dialect))
        except Fault as fault:
            return isinstance(fault, Unfinished)
        return False

    def enter(self, text: str) -> None:
        """Run APL, or carry out a command."""
        if command := _COMMAND.fullmatch(text):
            self._obey(command[1].lower(), command[2].lower().split())
        elif text.strip():
            self._earlier += [self._last] * self._last_ran
            self._last, self._last_ran = text, False
            self._run(text)
            self._last_ran = True

    def _run(self, text: str) -> None:
        was_boxed, state.is_boxed = state.is_boxed, self._is_boxed
        try:
            self.session.run(text)
        finally:
            state.is_boxed = was_boxed

    def _obey(self, command: str, words: list[str]) -> None:
        if command in ("]box", "]boxing"):
            self._set_boxing(words)
        elif command in ("]py", "]python"):
            print(self._python())
        elif command in _LISTED and self.is_aplus:
            self.session.run(f"${command[1:]}")
        elif command in _LISTED and self.session.dialect == "apl2":
            self.session.run(f"⎕NL {_LISTED[command]}")
        elif command in _LISTED:
            self.session.run(f"{{×≢⍵:⎕←1↓∊' ',¨⍵}}⎕NL ¯{_LISTED[command]}")
        elif command == ")clear":
            self.session, self._earlier = Session(self.session.dialect), []
            self._last, self._last_ran = "", False
            print("clear ws")
        elif command in ("]help", ")help"):
            print(_HELP, *[] if self.is_aplus else (_KEYS, chart()), sep="\n")
        else:
            raise NonceError(f"{command} is not supported; ]help lists the commands")

    def _set_boxing(self, words: list[str]) -> None:
        if words not in ([], ["on"], ["off"]):
            raise DomainError("]box takes on or off, and no options")
        print("Was" if words else "Is", "ON" if self._is_boxed else "OFF")
        self._is_boxed = words == ["on"] if words else self._is_boxed

    def _python(self) -> str:
        """The last line as `convert` would write it, after the lines before it."""
        before = "".join(f"{text}\n" for text in self._earlier)
        translation = translate(
            from_text(before + self._last), self.session.dialect, keep_going=True
        )
        (listing,), place = listings(translation), translation.workspace.corpus.place
        rows = [
            row
            for row in listing.rows
            if row.origin is not None and place(row.origin)[1] > before.count("\n")
        ]
        return textwrap.dedent(listing._replace(rows=rows).python).rstrip()

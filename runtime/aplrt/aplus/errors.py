"""The errors that only A+ has, and the codes that protected execution gives for all of them."""

from __future__ import annotations

from ..errors import APLError, DomainError, NonceError, numbered_error

_NAMES = (
    """interrupt wsfull stack value valence type rank length domain index mismatch nonce maxrank
    nonfunction parse maxitems invalid nondata""".split()
)
CODES = {name: code for code, name in enumerate(_NAMES, 1)}
# Those that Dyalog has too keep its classes and numbers.
_SHARED = {
    "wsfull": 1,
    "parse": 2,
    "index": 3,
    "rank": 4,
    "length": 5,
    "value": 6,
    "domain": 11,
    "nonce": 16,
}
_FIRST_OWN = 100
VALENCE = _FIRST_OWN + CODES["valence"]


class Signal(APLError):
    """``↑x``. It has the name of the error that x spells, if there is one."""

    name, number = "SIGNAL", _FIRST_OWN

    def __init__(self, message: str = "") -> None:
        super().__init__(message)
        if message in CODES:
            self.name = error(message).name


class ExecutionFailed(DomainError):
    """Outside protected execution, A+ reports any error in executed text as this."""


def error(kind: str, message: str = "") -> APLError:
    """The error that A+ calls `kind`, such as "type".

    >>> error("type").name
    'TYPE ERROR'
    """
    if kind in _SHARED:
        return numbered_error(_SHARED[kind], message)
    made = APLError(message)
    made.name, made.number = f"{kind.upper()} ERROR", _FIRST_OWN + CODES[kind]
    return made


def require(condition: object, kind: str, message: str = "") -> None:
    if not condition:
        raise error(kind, message)


def is_refusal(failure: BaseException) -> bool:
    """Whether the lack is apl2py's own, which protected execution must not hide."""
    return isinstance(failure, NonceError) and "not supported" in failure.message


def code_and_name(failure: BaseException) -> tuple[int, str]:
    while isinstance(failure, ExecutionFailed) and failure.__cause__:
        failure = failure.__cause__
    if isinstance(failure, Signal) or not isinstance(failure, APLError):
        return -1, getattr(failure, "message", "")
    shared = {number: name for name, number in _SHARED.items()} | {10: "stack"}
    name = "stack" if "recursion" in failure.message else shared.get(failure.number)
    name = name or {_FIRST_OWN + code: each for each, code in CODES.items()}.get(
        failure.number, "domain"
    )
    return CODES[name], name

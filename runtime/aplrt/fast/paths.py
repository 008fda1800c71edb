"""The ways through a function, found by tracing it once for each outcome of its guards."""

from __future__ import annotations

import dis
import functools
from collections.abc import Sequence
from types import CellType, CodeType, FunctionType, ModuleType
from typing import NamedTuple

from ..purity import RUNTIME
from ..tracing import Node, Trace
from ..values import Value
from .cells import require

_MOST_PATHS = 16
# Anything else could act, loop, or test a stand-in without its knowing.
_HARMLESS = (
    *("LOAD_", "STORE_FAST", "CALL", "PRECALL", "KW_NAMES", "PUSH_NULL", "RESUME", "RETURN_VALUE"),
    *("RETURN_CONST", "BINARY_OP", "COMPARE_OP", "UNARY_", "TO_BOOL", "BUILD_LIST", "BUILD_TUPLE"),
    *(
        "LIST_EXTEND",
        "MAKE_",
        "SET_FUNCTION_ATTRIBUTE",
        "COPY",
        "SWAP",
        "POP_TOP",
        "NOP",
        "NOT_TAKEN",
    ),
    *("JUMP_FORWARD", "JUMP_IF_", "EXTENDED_ARG", "UNPACK_SEQUENCE"),
    *(f"POP_JUMP_{way}IF_{truth}" for way in ("", "FORWARD_") for truth in ("TRUE", "FALSE")),
)


class Path(NamedTuple):
    """One way through a function. Each test comes after a number of its calls."""

    calls: list[Node]
    tests: list[tuple[int, Node, bool]]
    result: Node


class Replay:
    """The values of a path's nodes, in one call of the function."""

    def __init__(self, function: FunctionType, arguments: Sequence[Value], depth: int) -> None:
        self.function, self.arguments, self.depth = function, arguments, depth
        self.results: list[Value] = []

    def value(self, node: Node) -> Value:
        match node.form:
            case "constant":
                return node.key
            case "call":
                return self.results[node.key]
            case "argument":
                return self.arguments[node.key]
            case "global" if node.key in self.function.__globals__:
                return self.function.__globals__[node.key]
        return self.compound(node)

    def compound(self, node: Node) -> Value:
        require(node.form == "list" and all(each.form == "constant" for each in node.parts))
        return [each.key for each in node.parts]


def _is_harmless(code: CodeType) -> bool:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return all(map(_is_harmless, inner)) and all(
        each.opname.startswith(_HARMLESS)
        or (each.opname == "STORE_DEREF" and each.argval in code.co_cellvars)
        for each in dis.get_instructions(code)
    )


def _followed(function: FunctionType, answers: list[bool], runtime: ModuleType) -> Path:
    tests: list[tuple[int, Node, bool]] = []

    def decide(node: Node) -> bool:
        tests.append((len(trace.calls), node, (*answers[len(tests) :], True)[0]))
        return tests[-1][2]

    trace = Trace(decide, runtime=runtime)
    result = trace.run(function)
    for number, call in enumerate(trace.calls):
        call.key = number
    return Path(trace.calls, tests, result)


@functools.lru_cache(1024)
def paths_of(code: CodeType, runtime: ModuleType = RUNTIME) -> list[Path]:
    """None at all for a function that cannot be traced."""
    if code.co_kwonlyargcount or code.co_flags & 0x2C or not _is_harmless(code):
        return []
    closure = (CellType(),) * len(code.co_freevars)
    function, found, pending = (
        FunctionType(code, {"apl": runtime}, closure=closure),
        list[Path](),
        [list[bool]()],
    )
    while pending and len(found) < _MOST_PATHS:
        try:
            found.append(path := _followed(function, answers := pending.pop(), runtime))
        except (TypeError, AttributeError, NameError, ArithmeticError):
            return []
        given = [answer for *_, answer in path.tests]
        pending += [[*given[:at], False] for at in range(len(answers), len(given))]
    return [] if pending else found

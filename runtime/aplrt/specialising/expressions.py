"""Calls of the runtime, rewritten with Python's operators where the kinds of their values allow."""

from __future__ import annotations

import ast
import contextlib
import copy
import itertools
import math
from collections.abc import Hashable
from typing import Any, NamedTuple

from .dialects import DYALOG, Dialect
from .kinds import (
    CHARACTER,
    FLOAT,
    INT,
    MARK,
    MODEST_BITS,
    NUMBERS,
    OTHER,
    REAL,
    TEXT,
    Kind,
    Notes,
    finite_test,
    kind_of,
    test_for,
)

_OPERATORS: dict[type, str] = {
    **{
        ast.Add: "add",
        ast.Sub: "subtract",
        ast.Mult: "multiply",
        ast.Div: "divide",
        ast.Pow: "power",
    },
    **{
        ast.BitAnd: "logical_and",
        ast.BitOr: "logical_or",
        ast.Invert: "logical_not",
        ast.USub: "negate",
    },
    **{ast.Lt: "less", ast.LtE: "less_equal", ast.Eq: "equal", ast.NotEq: "not_equal"},
    **{ast.GtE: "greater_equal", ast.Gt: "greater"},
}
_ONLY_READING = frozenset("add subtract multiply divide equal not_equal index_of member".split())


class Term(NamedTuple):
    """Python text, with what is known of its value."""

    text: str
    kind: Kind
    bits: int = MODEST_BITS  # an integer's, at most; or any number's, if it is bounded
    is_test: bool = False  # it is True or False, and stands for 1 or 0
    is_finite: bool = True  # false while a float's check is put off
    literal: Any = None
    low: float = -math.inf  # an integer's, at least
    stem: tuple[str, int] | None = None  # if it is other text plus a constant
    is_bounded: bool = False
    is_whole: bool = False  # though it may be a float

    @property
    def size(self) -> float:
        """The bits of its whole part, at most."""
        if type(self.literal) is float:
            return math.frexp(self.literal)[1] if abs(self.literal) >= 1 else 1
        return self.bits if self.kind == INT or self.is_bounded else math.inf

    @property
    def is_modest_whole(self) -> bool:
        """Tolerance cannot touch it."""
        return (self.kind == INT or self.is_whole) and self.size <= MODEST_BITS


class ItemCall(ast.Call):
    """A scalar function of one item. As written, on a whole vector, it could fail wrongly."""


class NotInlined(Exception):
    pass


def require(condition: object) -> None:
    if not condition:
        raise NotInlined


class DefinedOperator(NamedTuple):
    name: str
    valences: tuple[int, ...]  # with how many arguments it calls each operand; 0 if that varies
    arguments: int


class Surroundings(NamedTuple):
    """What a ``def`` may assume of the names and functions around it."""

    data: frozenset[str] = frozenset()  # the outer names that keep their values
    changing: frozenset[str] = frozenset()  # those that a call may assign
    exported: frozenset[str] = frozenset()  # its locals that stand for globals
    gathered: frozenset[str] = frozenset()  # the outer names that are only appended to
    takers: frozenset[str] = frozenset()  # the functions that take a tuple for a short vector
    operators: frozenset[DefinedOperator] = frozenset()
    dialect: Dialect = DYALOG
    is_typed: bool = False  # so Python's own comparisons must go on giving `bool`
    is_busy: bool = False  # it is called often, so what lies outside its loops counts too
    gives_tuple: bool = False
    has_sequences: bool = False  # so a value of no known kind may be one

    @property
    def is_dyalog(self) -> bool:
        return self.dialect is DYALOG

    @property
    def tolerance(self) -> float:
        return self.dialect.tolerance

    def without(self, names: set[str]) -> Surroundings:
        """Where locals hide some of the functions."""
        operators = frozenset(each for each in self.operators if each.name not in names)
        return self._replace(takers=self.takers - names, operators=operators)


def runtime_name(node: ast.expr) -> str:
    match node:
        case ast.Call(func=ast.Attribute(ast.Name("apl"), name)):
            return name
    return ""


def literal_of(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node) if isinstance(node, ast.Constant | ast.UnaryOp) else None
    except ValueError:
        return None


def is_literal_array(node: ast.expr) -> bool:
    items = node.args if runtime_name(node) == "vector" else getattr(node, "elts", None)  # type: ignore[attr-defined]
    return bool(items and all(literal_of(n) is not None or is_literal_array(n) for n in items))


def as_calls(node: ast.expr) -> ast.expr:
    """The body of a formula, with each operator as the call that it stands for."""
    parts: list[ast.expr]
    if literal_of(node) is not None:
        return node
    match node:
        case ast.BinOp(left, operator, right):
            name, parts = _OPERATORS.get(type(operator)), [left, right]
        case ast.Compare(left, [comparison], [right]):
            name, parts = _OPERATORS.get(type(comparison)), [left, right]
        case ast.UnaryOp(sign, operand):
            name, parts = _OPERATORS.get(type(sign)), [operand]
        case ast.Call():
            node = copy.copy(node)
            node.args = list(map(as_calls, node.args))
            return node
        case ast.List(items):
            return ast.copy_location(ast.List(list(map(as_calls, items)), ast.Load()), node)
        case _:
            return node
    if name is None:
        raise NotInlined
    function = ast.Attribute(ast.Name("apl", ast.Load()), name, ast.Load())
    return ast.copy_location(ast.Call(function, list(map(as_calls, parts)), []), node)


def without_formula(node: ast.expr) -> ast.expr:
    match node:
        case ast.Call(args=[ast.Lambda(body=body)]) if runtime_name(node) == "formula":
            return as_calls(body)
    return node


class Rewriter:
    """For the expressions of one ``def``."""

    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self.variables: dict[str, Kind] = {}
        self.lows: dict[str, float] = {}
        self.renamed: dict[str, str] = {}  # outer names, each read once into a local
        self.viewed: set[str] = set()  # the arrays that have a memoryview beside them
        self.shown: set[str] = set()  # the variables whose values the statement hands on
        self.around = Surroundings()
        self.loose: set[str] = set()  # the variables that may hold a tuple
        self.bounded: set[str] = set()  # the variables of either type that are kept modest
        self.is_inlining = False
        self.has_loops = False
        self.tested: set[Hashable] = set()  # where a vector of one is as good as a scalar
        self._numbers = itertools.count()

    @staticmethod
    def place(node: ast.expr, aspect: str = "") -> Hashable:
        return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset, aspect

    def twice(self, text: str) -> tuple[str, str]:
        """Text that evaluates something, and text that gives it again."""
        if text.isidentifier() or text.isdigit():
            return text, text
        name = f"{MARK}{next(self._numbers)}"
        return f"({name} := {text})", name

    def doubt(self, node: ast.expr, aspect: str = "") -> str:
        """Text that abandons the run, so that the next version calls the runtime here."""
        if self.place(node, aspect) in self.notes.doubted:
            raise NotInlined
        return f"{MARK}miss({self.place(node, aspect)!r})"

    def provided(self, term: Term, condition: str, node: ast.expr, aspect: str = "") -> str:
        """In `condition`, {0} evaluates the term and {1} is its value."""
        first, name = self.twice(term.text)
        return f"({name} if {condition.format(first, name)} else {self.doubt(node, aspect)})"

    def guarded(self, text: str, kind: Kind, place: Hashable) -> Term:
        if kind == OTHER:
            return Term(text, OTHER)
        first, name = self.twice(text)
        test = test_for(kind, first, name, is_modest := self.notes.has_modest_reals)
        text = f"({name} if {test} else {MARK}miss({place!r}, {name}))"
        return Term(text, kind, is_bounded=is_modest and kind == REAL)

    def finite(self, term: Term) -> Term:
        if term.is_finite:
            return term
        first, name = self.twice(term.text)
        return term._replace(
            text=f"({name} if {finite_test(first)} else {MARK}unusual())", is_finite=True
        )

    def modest(self, term: Term, node: ast.expr) -> Term:
        """An integer that tolerance cannot touch, or else any real."""
        if term.kind != INT or term.bits <= MODEST_BITS:
            return term
        if self.place(node, "wide") in self.notes.doubted:
            return term._replace(kind=REAL)
        text = self.provided(term, f"{{0}}.bit_length() <= {MODEST_BITS}", node, "wide")
        return Term(text, INT, low=term.low)

    def as_value(self, term: Term) -> Term:
        return (
            Term(f"(1 if {term.text} else 0)", INT, 1, low=0) if term.is_test else self.finite(term)
        )

    def reader(self, name: str) -> str:
        """The runtime's function, for a value of any kind."""
        return f"{MARK}{'step' if self.around.has_sequences else 'apl'}_{name}"

    def storage(self, held: Term) -> str:
        return f"{MARK}view_{held.text}" if held.text in self.viewed else held.text

    def item(self, held: Term, key: str) -> Term:
        is_viewed = held.kind == TEXT or held.text in self.viewed
        text = f"{self.storage(held)}[{key}]" if is_viewed else f"{held.text}.item({key})"
        if held.kind == TEXT:
            return Term(text, CHARACTER)
        if held.kind.dtypes == "?":
            return Term(f"({text})", INT, 1, is_test=True)
        if len(held.kind.dtypes) > 1:
            return Term(text, OTHER)
        return (
            Term(text, FLOAT, is_finite=False) if held.kind.dtypes == "d" else Term(text, INT, 64)
        )

    def plain(self, node: ast.expr) -> str:
        """Text whose value is exactly the original's."""
        return self.whole_value(node).text

    def loosely(self, node: ast.expr) -> str:
        """As `plain`, but a short vector may be a tuple."""
        from .rules import is_in_any_order
        from .vectors import as_tuple

        if (
            self.is_inlining
            and self.around.dialect.has_common_arrays
            and is_in_any_order(self, node)
        ):
            with contextlib.suppress(NotInlined):
                return as_tuple(self, node).text
        return self.plain(node)

    def operand(self, node: ast.expr) -> Term:
        """With a kind, which is checked here if it is not already known."""
        term = self.term(node)
        if term.kind != OTHER or isinstance(node, ast.Constant | ast.List | ast.Starred):
            return term
        return self.guarded(
            term.text, self.notes.kinds.get(self.place(node), INT), self.place(node)
        )

    def whole_value(self, node: ast.expr) -> Term:
        """As `plain`, with its kind if that is known."""
        if isinstance(node, ast.Name):
            self.shown.add(node.id)
        return self.as_value(self.term(node))

    def number(self, node: ast.expr) -> Term:
        if (term := self.operand(node)).kind not in NUMBERS:
            raise NotInlined
        return term

    def term(self, node: ast.expr) -> Term:
        if (value := literal_of(node)) is not None:
            text = (
                repr(value)
                if isinstance(value, str) or str(value).isdigit()
                else f"({ast.unparse(node)})"
            )
            bits, low = (value.bit_length(), value) if type(value) is int else (0, -math.inf)
            return Term(text, kind_of(value), bits, literal=value, low=low)
        if isinstance(node, ast.Name):
            name = self.renamed.get(node.id, node.id)
            kind = self.variables.get(name, OTHER)
            low = self.lows.get(name, -math.inf) if kind == INT else -math.inf
            return Term(name, kind, low=low, is_bounded=name in self.bounded)
        if self.is_inlining or self.around.is_busy:
            from .rules import inlined
            from .short_lists import on_lists

            with contextlib.suppress(NotInlined):
                return inlined(self, node)
            with contextlib.suppress(NotInlined):
                require(type(node) is ast.Call)
                return on_lists(self, node)
        require(not isinstance(node, ItemCall))
        if self.around.has_sequences and isinstance(node, ast.Call):
            from .sequence_calls import written

            return written(self, node)
        return Term(self.as_written(node), OTHER)

    def only_read(self, node: ast.expr) -> str:
        """A literal that no result can share memory with is made only once."""
        if is_literal_array(node):
            return f"{MARK}literals[{ast.unparse(node)!r}]"
        match node:
            case ast.Call(args=[index, table], keywords=[]) if runtime_name(node) == "pick":
                if is_literal_array(table):
                    return f"{MARK}apl_pick({self.plain(index)}, {self.only_read(table)})"
        return self.plain(node)

    def as_written(self, node: ast.expr) -> str:
        match node:
            case ast.Call(function, given, named) if runtime_name(node) != "formula":
                name = runtime_name(node)
                takes = isinstance(function, ast.Name) and function.id in self.around.takers
                read = self.only_read if name in _ONLY_READING else self.plain
                parts = [
                    *map(self.loosely if takes else read, given),
                    *(f"{k.arg}={self.plain(k.value)}" for k in named),
                ]
                return (
                    f"{f'{MARK}apl_{name}' if name else self.plain(function)}({', '.join(parts)})"
                )
            case ast.BoolOp(operator, values):
                word = " and " if isinstance(operator, ast.And) else " or "
                return f"({word.join(map(self.plain, values))})"
            case ast.List(items) if self.is_inlining:
                return f"[{', '.join(map(self.plain, items))}]"
        self.shown.update(each.id for each in ast.walk(node) if isinstance(each, ast.Name))
        if self.around.has_sequences:
            from .sequence_calls import for_python

            node = for_python(self, node)
        return (
            ast.unparse(node)
            if isinstance(node, ast.Starred | ast.Attribute)
            else f"({ast.unparse(node)})"
        )

    def condition(self, node: ast.expr) -> str:
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return f"(not {self.condition(operand)})"
            case ast.BoolOp(operator, values):
                word = " and " if isinstance(operator, ast.And) else " or "
                return f"({word.join(map(self.condition, values))})"
        term = self.finite(self.term(node))
        is_loose = self.around.has_sequences and term.kind == OTHER and not runtime_name(node)
        is_loose &= term.literal is None
        return (
            f"{MARK}firm({term.text})" if is_loose and type(node) is not ast.Compare else term.text
        )


def result_kind(x: Term, y: Term) -> Kind:
    return FLOAT if FLOAT in (x.kind, y.kind) else INT if x.kind == y.kind == INT else REAL


def options_of(call: ast.Call, allowed: Any) -> dict[str, Any]:
    options = {str(each.arg): literal_of(each.value) for each in call.keywords}
    require(all(name in allowed and type(value) in (int, float) for name, value in options.items()))
    return options

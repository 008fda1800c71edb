"""Short ways to build libcst nodes, with parentheses only where Python needs them."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import libcst as cst

Code: TypeAlias = cst.BaseExpression
Keywords: TypeAlias = dict[str, Code]

_LAMBDA, _OR, _AND, _NOT, _COMPARISON, _BITS, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(11)
_BINARY = {
    "&": (cst.BitAnd, _BITS),
    "|": (cst.BitOr, _BITS),
    "+": (cst.Add, _SUM),
    "-": (cst.Subtract, _SUM),
    "*": (cst.Multiply, _PRODUCT),
    "/": (cst.Divide, _PRODUCT),
    "%": (cst.Modulo, _PRODUCT),
    "**": (cst.Power, _POWER),
}
_LEVELS = dict(_BINARY.values())
_AUGMENTED: dict[str, Callable[[], cst.BaseAugOp]] = {
    "+": cst.AddAssign,
    "-": cst.SubtractAssign,
    "*": cst.MultiplyAssign,
    "/": cst.DivideAssign,
}
# In pairs of opposites.
_COMPARISONS = {
    "<": cst.LessThan,
    ">=": cst.GreaterThanEqual,
    "==": cst.Equal,
    "!=": cst.NotEqual,
    "<=": cst.LessThanEqual,
    ">": cst.GreaterThan,
    "is": cst.Is,
    "is not": cst.IsNot,
    "in": cst.In,
    "not in": cst.NotIn,
}
_ATOMS = frozenset({cst.Name, cst.Attribute, cst.Call, cst.Integer})
_TIGHT_EQUALS = cst.AssignEqual(cst.SimpleWhitespace(""), cst.SimpleWhitespace(""))
_EMPTY_MODULE = cst.Module(body=[])
# Comments that Python's tools would take as instructions.
_DIRECTIVE = re.compile(
    r"\s*(fmt:|yapf:|type:|noqa|ruff:|mypy:|pylint:|isort:|flake8:)", re.IGNORECASE
)


def _level(code: Code) -> int:
    if type(code) in _ATOMS or code.lpar:
        return _ATOM
    if isinstance(code, cst.BinaryOperation):
        return _LEVELS[type(code.operator)]
    if isinstance(code, cst.UnaryOperation):
        return _NOT if isinstance(code.operator, cst.Not) else _SIGN
    if isinstance(code, cst.BooleanOperation):
        return _AND if isinstance(code.operator, cst.And) else _OR
    if isinstance(code, cst.Comparison):
        return _COMPARISON
    return _LAMBDA if isinstance(code, cst.Lambda | cst.IfExp) else _ATOM


def _at_least(level: int, code: Code) -> Code:
    if _level(code) >= level:
        return code
    return code.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def source_of(node: cst.CSTNode) -> str:
    return _EMPTY_MODULE.code_for_node(node)


@functools.lru_cache(4096)
def name(identifier: str) -> cst.Name:
    return cst.Name(identifier)


def attribute(owner: Code, member: str) -> Code:
    return cst.Attribute(_at_least(_ATOM, owner), name(member))


@functools.cache
def runtime(member: str) -> Code:
    return attribute(name("apl"), member)


def subscript(owner: Code, key: Code) -> Code:
    return cst.Subscript(owner, [cst.SubscriptElement(cst.Index(key))])


def literal(value: Any) -> Code:
    if value is None or isinstance(value, bool):
        return name(str(value))
    if isinstance(value, str):
        return cst.SimpleString(repr(value))
    if isinstance(value, complex):
        imaginary = cst.Imaginary(f"{_short(abs(value.imag))}j")
        if value.real == 0 and value.imag > 0:
            return imaginary
        return binary(literal(_short(value.real)), "+" if value.imag > 0 else "-", imaginary)
    if value < 0:
        return minus(literal(-value))
    if value == math.inf:
        return runtime("INF")
    return cst.Integer(str(value)) if isinstance(value, int) else cst.Float(repr(value))


def _short(number: float) -> int | float:
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def listed(items: Iterable[Code]) -> Code:
    return cst.List([cst.Element(item) for item in items])


def tupled(items: Iterable[Code], bare: bool = False) -> Code:
    elements = [cst.Element(item) for item in items]
    return cst.Tuple(elements, lpar=[], rpar=[]) if bare else cst.Tuple(elements)


def keyword(key: str, value: Code) -> cst.Arg:
    return cst.Arg(value, name(key), _TIGHT_EQUALS)


def call(function: Code, *arguments: Code, **keywords: Code) -> Code:
    named = [keyword(key, value) for key, value in keywords.items()]
    return cst.Call(_at_least(_ATOM, function), [*map(cst.Arg, arguments), *named])


def call_runtime(member: str, /, *arguments: Code, **keywords: Code) -> Code:
    return call(runtime(member), *arguments, **keywords)


def binary(left: Code, symbol: str, right: Code) -> Code:
    operator, level = _BINARY[symbol]
    if level == _BITS:  # few readers know how & and | bind
        return cst.BinaryOperation(_at_least(_SIGN, left), operator(), _at_least(_SIGN, right))
    if symbol == "**":
        return cst.BinaryOperation(_at_least(_ATOM, left), operator(), _at_least(_SIGN, right))
    return cst.BinaryOperation(_at_least(level, left), operator(), _at_least(level + 1, right))


def minus(operand: Code) -> Code:
    return cst.UnaryOperation(cst.Minus(), _at_least(_ATOM, operand))


def compare(first: Code, *rest: tuple[str, Code]) -> Code:
    targets = [cst.ComparisonTarget(_COMPARISONS[op](), _at_least(_SUM, each)) for op, each in rest]
    return cst.Comparison(_at_least(_SUM, first), targets)


def logical_not(operand: Code) -> Code:
    return cst.UnaryOperation(cst.Not(), _at_least(_NOT, operand))


def opposite(test: Code) -> Code:
    """Of a condition, in which no comparison can meet a NaN."""
    if isinstance(test, cst.UnaryOperation) and isinstance(test.operator, cst.Not):
        return test.expression
    if isinstance(test, cst.Comparison) and len(test.comparisons) == 1:
        (target,) = test.comparisons
        at = list(_COMPARISONS.values()).index(type(target.operator))
        return compare(test.left, (list(_COMPARISONS)[at ^ 1], target.comparator))
    return logical_not(test)


def joined(operands: Sequence[Code], needs_all: bool) -> Code:
    result = _at_least(_AND, operands[0])
    for operand in operands[1:]:
        operator = cst.And() if needs_all else cst.Or()
        result = cst.BooleanOperation(result, operator, _at_least(_AND, operand))
    return result


def parameters(names: Iterable[str]) -> cst.Parameters:
    return cst.Parameters([cst.Param(name(each)) for each in names])


def lambda_(names: Iterable[str], body: Code) -> Code:
    return cst.Lambda(parameters(names), body)


def with_flag(call: Code, flag: str) -> Code:
    """The call, with a keyword argument that is true."""
    given = cst.ensure_type(call, cst.Call).args
    return call.with_changes(args=[*given, keyword(flag, literal(True))])


def is_simple(code: Code) -> bool:
    """Whether it costs nothing to write twice."""
    if isinstance(code, cst.UnaryOperation):
        return isinstance(code.expression, cst.BaseNumber)
    return isinstance(code, cst.Name | cst.BaseNumber | cst.SimpleString | cst.Ellipsis)


def assign(target: Code, value: Code) -> cst.BaseSmallStatement:
    return cst.Assign([cst.AssignTarget(target)], value)  # type: ignore[arg-type]


def augmented(target: Code, symbol: str, value: Code) -> cst.BaseSmallStatement:
    return cst.AugAssign(target, _AUGMENTED[symbol](), value)  # type: ignore[arg-type]


def reassign(target: Code, value: Code) -> cst.BaseSmallStatement:
    """``x = x + y`` as ``x += y``, for a number."""
    if isinstance(value, cst.BinaryOperation) and isinstance(target, cst.Name):
        symbol = source_of(value.operator).strip()
        if symbol in _AUGMENTED and value.left.deep_equals(target):
            return augmented(target, symbol, value.right.with_changes(lpar=[], rpar=[]))
    return assign(target, value)


def _printable(text: str) -> str:
    return "".join(
        c if c.isprintable() or c == "\t" else c.encode("unicode_escape").decode() for c in text
    )


def comment(text: str) -> cst.Comment:
    text = _printable(text.rstrip())
    if _DIRECTIVE.match(text):
        return cst.Comment(f"# ⍝{text}")
    return cst.Comment("#" + (text if text[:1] in ("", " ") else " " + text))


def _escaped(line: str) -> str:
    return _printable(line.replace("\\", "\\\\")).replace('"""', '\\"\\"\\"')


def docstring(lines: Sequence[str], indent: str) -> cst.BaseSmallStatement:
    whole = " ".join(lines).rstrip()
    is_raw = "\\" in whole and whole.isprintable() and '"""' not in whole and whole[-1] != "\\"
    texts = [(line if is_raw else _escaped(line)).rstrip() for line in lines]
    margin = min((len(text) - len(text.lstrip()) for text in texts[1:] if text), default=0)
    body = "\n".join([texts[0].strip(), *((indent + text[margin:]).rstrip() for text in texts[1:])])
    ending = "\n" + indent if texts[1:] else " " * body.endswith('"')
    return cst.Expr(cst.SimpleString(f'{"r" * is_raw}"""{body}{ending}"""'))

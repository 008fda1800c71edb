"""Each runtime function on single numbers, as Python that agrees with it or abandons the run."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from typing import Any

from ..scalar.tolerance import equal_range
from ..system.characters import ALPHABET
from ..values import DEFAULT_TOLERANCE
from . import vectors
from .expressions import (
    NotInlined,
    Rewriter,
    Term,
    as_calls,
    literal_of,
    require,
    result_kind,
    runtime_name,
)
from .kinds import (
    CHARACTER,
    FLOAT,
    INT,
    INTEGERS,
    MARK,
    MODEST_BITS,
    NUMBERS,
    OTHER,
    REAL,
    TEXT,
    Kind,
    joined,
)
from .repetition import repetition

_COUNT_BITS = 42
_ARITHMETIC = {"add": "+", "subtract": "-", "multiply": "*"}
_COMPARISONS = {
    "less": "<",
    "less_equal": "<=",
    "equal": "==",
    "not_equal": "!=",
    "greater_equal": ">=",
    "greater": ">",
}
_MIRRORED = str.maketrans("<>", "><")
_NATIVE: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Mod: "%"}
_NATIVE |= {ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">"}


def _test(text: str) -> Term:
    return Term(f"({text})", INT, 1, is_test=True)


def combined(r: Rewriter, node: ast.expr, symbol: str, x: Term, y: Term) -> Term:
    text, kind = f"({x.text} {symbol} {y.text})", result_kind(x, y)
    if kind == FLOAT:
        return Term(text, FLOAT, is_finite=False)
    if kind == REAL:
        return Term(r.provided(Term(text, REAL), "-4e18 < {0} < 4e18", node), REAL)
    bits = x.bits + y.bits if symbol == "*" else max(x.bits, y.bits) + 1
    # No run is long enough to count from 2*45 to 2*46 in small steps.
    if symbol != "*" and max(x.bits, y.bits) == MODEST_BITS and min(x.bits, y.bits) <= 4:
        bits = MODEST_BITS
    if bits <= 62:
        return Term(text, INT, bits)
    if r.place(node, "wide") not in r.notes.doubted:
        return r.modest(Term(text, INT, bits), node)
    return Term(r.provided(Term(text, INT), "{0}.bit_length() <= 62", node), INT, 62)


def _arithmetic(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    return combined(r, node, _ARITHMETIC[runtime_name(node)], r.number(x), r.number(y))


def _nonzero(r: Rewriter, node: ast.expr, term: Term) -> str:
    return term.text if term.literal else f"({r.finite(term).text} or {r.doubt(node)})"


def _divide(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    *left, y = map(r.number, sides)
    return Term(f"({left[0].text if left else 1} / {_nonzero(r, node, y)})", FLOAT, is_finite=False)


def _negate(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    term = r.number(y)
    require(term.kind != INT or term.bits <= 62 or (term := r.modest(term, y)).kind == INT)
    text = f"(0 - {term.text})" if runtime_name(node) == "negate" else f"{MARK}abs({term.text})"
    return Term(text, term.kind, term.bits, is_finite=term.is_finite)


def _extreme(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    x, y = (r.as_value(r.number(each)) for each in sides)
    (first, a), (second, b) = r.twice(x.text), r.twice(y.text)
    symbol = "<" if runtime_name(node) == "minimum" else ">"
    return Term(
        f"({a} if {first} {symbol} {second} else {b})", joined(x.kind, y.kind), max(x.bits, y.bits)
    )


def _rounded(
    r: Rewriter, node: ast.Call, y: ast.expr, tolerance: float = DEFAULT_TOLERANCE
) -> Term:
    name = runtime_name(node)
    require(tolerance == DEFAULT_TOLERANCE)
    if (
        name == "floor"
        and isinstance(y, ast.Call)
        and runtime_name(y) == "divide"
        and not y.keywords
    ):
        a, b = (r.modest(r.number(each), each) for each in y.args)
        if a.kind == b.kind == INT:
            return Term(f"({a.text} // {_nonzero(r, node, b)})", INT, a.bits)
    term = r.number(y)
    if name == "nearest_integer":
        name, term = "floor", Term(f"(0.5 + {term.text})", FLOAT)
    if term.kind == INT:
        return r.as_value(term)
    first, value = r.twice(r.provided(term, "-1e11 < {0} < 1e11", node))
    is_clear = f"{'-' * (name == 'ceiling')}{first} % 1 < 0.99"
    return Term(
        f"({MARK}{name[:5].rstrip('i')}({value}) if {is_clear} else {MARK}apl_{name}({value}))",
        INT,
        38,
    )


def _whole(r: Rewriter, node: ast.expr, term: Term) -> str:
    is_modest = f"{{0}} % 1 == 0 and -{2.0**MODEST_BITS} < {{1}} < {2.0**MODEST_BITS}"
    return term.text if term.kind == INT else r.provided(term, is_modest, node)


def _residue(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, tolerance: float = 0) -> Term:
    require(tolerance <= DEFAULT_TOLERANCE)
    a, b = r.modest(r.number(x), x), r.modest(r.number(y), y)
    modulus = _nonzero(r, node, a._replace(text=_whole(r, node, a), is_finite=True))
    return Term(f"({_whole(r, node, b)} % {modulus})", result_kind(a, b), a.bits)


def _power(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    base, exponent = r.number(x), literal_of(y)
    if exponent == 0.5:
        return Term(
            f"{MARK}sqrt({r.provided(base, '{0} >= 0', node)})", FLOAT, is_finite=base.is_finite
        )
    require(exponent == 2 and type(exponent) is int)
    first, name = r.twice(base.text)
    return combined(r, node, "*", base._replace(text=first), base._replace(text=name))


def _transcendental(r: Rewriter, node: ast.Call, *sides: ast.expr) -> Term:
    name, y = runtime_name(node), r.number(sides[-1])
    if name == "pi_times":
        return Term(f"({MARK}pi * {y.text})", FLOAT, is_finite=False)
    if name == "circular":
        require((code := literal_of(sides[0])) in (1, 2, 3))
        name = ("sin", "cos", "tan")[int(code) - 1]
    low, high = {"exp": (-700, 700), "log": (0, 4e18)}.get(name, (-4e18, 4e18))
    return Term(f"{MARK}{name}({r.provided(y, f'{low} < {{0}} < {high}', node)})", FLOAT)


def _with_literal(symbol: str, text: str, number: float, tolerance: float) -> Term:
    low, high = equal_range(float(number), tolerance) if number else (0, 0)
    if symbol in ("==", "!=") and low != high:
        return _test(f"{'not ' * (symbol == '!=')}{low!r} <= {text} <= {high!r}")
    return _test(f"{text} {symbol} {low if symbol in ('<', '>=') else high!r}")


def _single(r: Rewriter, node: ast.expr) -> Term:
    """A test cannot tell a vector of one item, such as ``⍴v``, from that item."""
    match node:
        case ast.Call(args=[ast.Name() as name]) if runtime_name(node) == "shape":
            if (kind := r.term(name).kind).rank == 1 or kind == TEXT:
                return _tally(r, node, name)
        case ast.Name() if (held := r.term(node)).kind.rank == 1 and len(held.kind.dtypes) == 1:
            return r.item(held, f"0 if {_tally(r, node, node).text} == 1 else {r.doubt(node)}")
    return r.operand(node)


def _comparison(
    r: Rewriter, node: ast.Call, *sides: ast.expr, tolerance: float = DEFAULT_TOLERANCE
) -> Term:
    symbol = _COMPARISONS[runtime_name(node)]
    read = _single if r.tested == r.place(node) else Rewriter.operand
    x, y = (r.finite(read(r, each)) for each in sides)
    if x.kind == y.kind == CHARACTER and symbol in ("==", "!="):
        return _test(f"{x.text} {symbol} {y.text}")
    require(x.kind in NUMBERS and y.kind in NUMBERS and tolerance <= DEFAULT_TOLERANCE)
    # Beside one modest integer, tolerance reaches no other.
    if x.kind == y.kind == INT and min(x.bits, y.bits) > MODEST_BITS:
        y = r.modest(y, sides[1])
    if x.kind == y.kind == INT or not tolerance:
        return _test(f"{x.text} {symbol} {y.text}")
    for mirror, other, number in (symbol, x, y.literal), (
        symbol.translate(_MIRRORED),
        y,
        x.literal,
    ):
        if number is not None and abs(number) < 2**53:
            return _with_literal(mirror, other.text, number, tolerance)
    (first, a), (second, b) = r.twice(x.text), r.twice(y.text)
    above = f"{a} - {b} > {tolerance} * ({a} if {a} > -{b} else -{b})"
    below = f"{b} - {a} > {tolerance} * ({b} if {b} > -{a} else -{a})"
    strict = {
        ">": f"{first} > {second} and {above}",
        "<": f"{first} < {second} and {below}",
        "!=": f"{above} if {first} > {second} else {below}",
    }
    opposite = {"<=": ">", ">=": "<", "==": "!="}
    return _test(strict.get(symbol) or f"not ({strict[opposite[symbol]]})")


def truth(r: Rewriter, node: ast.expr, side: ast.expr) -> str:
    term = r.number(side)
    if term.kind != INT:
        return f"({r.provided(term, '({0} == 0 or {1} == 1)', node)} == 1)"
    if term.is_test or term.literal in (0, 1):
        return term.text
    return r.provided(term, "0 <= {0} <= 1", node)


def _logic(r: Rewriter, node: ast.Call, *sides: ast.expr, tolerance: float = 0) -> Term:
    if (name := runtime_name(node)).endswith(("holds", "hold")):
        match sides[0]:
            case ast.Call(args=[ast.Lambda(body=tested)]) | tested:
                r.tested = r.place(tested)
    bits = [truth(r, node, each) for each in sides]
    if name in ("holds", "any_holds", "all_hold", "logical_not"):
        return _test("not " * (name == "logical_not") + bits[0])
    both = f"{bits[0]} {'&' if name in ('logical_and', 'nand') else '|'} {bits[1]}"
    return _test(f"not ({both})" if name in ("nand", "nor") else both)


def subscripts(r: Rewriter, nodes: list[ast.expr], origin: int) -> str:
    """An index below the origin becomes `None`, since Python would count it from the end."""
    texts = []
    for node in nodes:
        term = r.as_value(r.number(node))
        text = term.text if term.kind == INT else f"{MARK}int({_whole(r, node, term)})"
        if type(term.literal) is int and term.literal >= origin:
            texts.append(str(term.literal - origin))
        else:
            first, name = r.twice(text)
            texts.append(f"{name}{' - 1' * origin} if {first} >= {origin} else None")
    return ", ".join(texts)


def _index(r: Rewriter, node: ast.Call, *given: ast.expr, origin: int = 1) -> Term:
    array, *indices = given if runtime_name(node) == "index" else given[::-1]
    if vectors.is_loose(r, array) and len(indices) == 1:
        item = f"{r.term(array).text}[{subscripts(r, indices, origin)}]"
        return vectors.if_tuple(r, node, array, item)
    if runtime_name(array) == "vector" and len(indices) == 1:
        return Term(f"{vectors.as_tuple(r, array).text}[{subscripts(r, indices, origin)}]", OTHER)
    held = r.term(array) if isinstance(array, ast.Name | ast.Constant) else Term("", OTHER)
    if indices and held.text in r.around.changing:
        place = r.place(array)
        kind = r.notes.kinds.get(place, Kind("array", INTEGERS, len(indices)))
        require(kind.rank)
        held = r.guarded(held.text, kind, place)
    require(indices and len(indices) == (held.kind.rank or held.kind == TEXT))
    return r.item(held, subscripts(r, indices, origin))


def _selected(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, origin: int = 1) -> Term:
    indices = vectors.parts(x) or [x]
    require(isinstance(y, ast.Name) and (held := r.term(y)).kind.rank == len(indices))
    return r.item(held, subscripts(r, indices, origin))


def _any_or_all(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require(items := vectors.parts(y))
    symbol = " | " if runtime_name(node) == "any" else " & "
    return _test(symbol.join(f"({truth(r, node, each)})" for each in items))


def _unpacked(r: Rewriter, node: ast.Call, y: ast.expr, count: ast.expr) -> Term:
    match y:
        case ast.Call(args=[ast.Name() as array, row, ast.Constant(every)]) if every is ...:
            held, origin = r.term(array), options_of(y, ["origin"]).get("origin", 1)
            require(runtime_name(y) == "index" and held.kind.rank == 2 and held.kind.dtypes != "?")
            at, length = subscripts(r, [row], origin), r.number(count).text
            is_fit = f"{held.text}.shape[1] == {length}"
            # A `None` would add an axis, where a sum fails as it should.
            return Term(
                f"({held.text}[0 + ({at})].tolist() if {is_fit} else {r.doubt(node)})", OTHER
            )
    return vectors.unpacked(r, node, y, count)


def _end(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    if vectors.is_loose(r, y) and runtime_name(node) == "first":
        return vectors.if_tuple(r, node, y, f"{r.term(y).text}[0]")
    require(isinstance(y, ast.Name) and ((held := r.term(y)).kind.rank == 1 or held.kind == TEXT))
    doubt, name = r.doubt(node), r.storage(held)
    return r.item(held, f"{-(runtime_name(node) == 'last')} if {MARK}len({name}) else {doubt}")


def _rest(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    require(type(count := literal_of(x)) is int and isinstance(y, ast.Name))
    require((held := r.term(y)).kind.rank == 1)
    return Term(f"{r.plain(y)}[{f'{count}:' if count >= 0 else f':{count}'}]", held.kind)


def _tally(r: Rewriter, node: ast.expr, y: ast.expr) -> Term:
    require(isinstance(y, ast.Name))
    held = r.term(y)
    is_sized = held.kind.rank or held.kind == TEXT
    return Term(f"{MARK}{'len' if is_sized else 'apl_tally'}({r.storage(held)})", INT, _COUNT_BITS)


def _match(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    symbol = "==" if runtime_name(node) == "match" else "!="
    a, b = r.operand(x), r.operand(y)
    is_viewed = a.text in r.viewed or b.text in r.viewed
    require(a.kind == b.kind and a.kind in (INT, CHARACTER, TEXT) and not is_viewed)
    if a.kind == INT:
        b = r.modest(b, y)
        require(b.kind == INT)
    return _test(f"{a.text} {symbol} {b.text}")


def _member(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    match x:
        case ast.Call(args=[inner], keywords=[]) if runtime_name(x) == "enclose":
            x = inner
    item = r.operand(x)
    if item.kind == CHARACTER:
        pool = r.term(y)
        require(pool.kind in (TEXT, CHARACTER) and pool.text not in r.viewed)
        return _test(f"{item.text} in {pool.text}")
    terms = vectors.numbers(r, y)
    require(all(each.kind == INT for each in (item, *terms)))
    return _test(f"{item.text} in ({', '.join(each.text for each in terms)})")


def _place_in_text(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr, origin: int = 1) -> Term:
    pool = ALPHABET if ast.unparse(x) == "apl.ALPHABET" else literal_of(x)
    require(type(pool) is str and len(pool) > 1 and (sought := r.term(y)).kind == CHARACTER)
    return Term(f"({pool!r}.find({sought.text}) % {len(pool) + 1} + {origin})", INT, _COUNT_BITS)


def _code_point(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    require((term := r.term(y)).kind == CHARACTER)
    return Term(f"{MARK}ord({term.text})", INT, 21)


def _checked_name(r: Rewriter, node: ast.Call, *given: ast.expr) -> Term:
    require(len(given) == 2 and isinstance(given[0], ast.Name))
    term = (r.operand if given[0].id in r.around.changing else r.term)(given[0])  # type: ignore[attr-defined]
    require(term.kind in NUMBERS)
    return term


def _formula(r: Rewriter, node: ast.Call, expression: ast.expr) -> Term:
    if not isinstance(expression, ast.Lambda):
        raise NotInlined
    return inlined(r, as_calls(expression.body))


RULES: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(_ARITHMETIC, _arithmetic),
    **dict.fromkeys(_COMPARISONS, _comparison),
    **dict.fromkeys(("divide", "reciprocal"), _divide),
    **dict.fromkeys(("negate", "absolute"), _negate),
    **dict.fromkeys(("minimum", "maximum"), _extreme),
    **dict.fromkeys(("floor", "ceiling", "nearest_integer"), _rounded),
    **dict.fromkeys(("exp", "log", "circular", "pi_times"), _transcendental),
    **dict.fromkeys(
        "holds any_holds all_hold logical_not logical_and logical_or nand nor".split(), _logic
    ),
    **dict.fromkeys(("index", "pick"), _index),
    **dict.fromkeys(("first", "last"), _end),
    **dict.fromkeys(("match", "not_match"), _match),
    **dict.fromkeys(("min", "max"), vectors.extreme),
    **dict.fromkeys(("unpack", "unpack_argument"), _unpacked),
    "enclose": vectors.enclosed,
    "sum": vectors.total,
    **dict.fromkeys(("any", "all"), _any_or_all),
    "select": _selected,
    "drop": _rest,
    "member": _member,
    "ucs": _code_point,
    "index_of": _place_in_text,
    "value_of": _checked_name,
    "residue": _residue,
    "power": _power,
    "tally": _tally,
    "formula": _formula,
}


def opaque_calls(node: ast.AST) -> Iterator[ast.Call]:
    """The outermost calls that have no rule, and so may roll or assign."""
    if isinstance(node, ast.Call) and runtime_name(node) not in (*RULES, *vectors.STRANDS):
        yield node
    else:
        for each in ast.iter_child_nodes(node):
            yield from opaque_calls(each)


def is_in_any_order(r: Rewriter, *nodes: ast.AST) -> bool:
    """Whether no call among them can assign what another part reads. The rules need that."""
    if not r.around.changing:
        return True
    calls = [call for node in nodes for call in opaque_calls(node)]
    if len(calls) != 1:
        return not calls
    inside = set(ast.walk(calls[0]))
    names = (each for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name))
    return all(each in inside or each.id not in r.around.changing for each in names)


def options_of(call: ast.Call, allowed: Any) -> dict[str, Any]:
    options = {str(each.arg): literal_of(each.value) for each in call.keywords}
    require(all(name in allowed and type(value) in (int, float) for name, value in options.items()))
    return options


def _native(r: Rewriter, node: ast.expr, symbol: str | None, *sides: ast.expr) -> Term:
    """Python's own operator, which the translator writes between integers."""
    x, y = map(r.number, sides)
    require(symbol and x.kind == y.kind == INT)
    if symbol == "%":
        return Term(f"({x.text} % {y.text})", INT, y.bits)
    if isinstance(node, ast.Compare):
        return _test(f"{x.text} {symbol} {y.text}")
    return combined(r, node, str(symbol), x, y)


def inlined(r: Rewriter, node: ast.expr) -> Term:
    require(is_in_any_order(r, node))
    match node:
        case ast.BinOp(left, operator, right):
            return _native(r, node, _NATIVE.get(type(operator)), left, right)
        case ast.Compare(left, [comparison], [right]) if type(comparison) in _NATIVE:
            return _native(r, node, _NATIVE[type(comparison)], left, right)
        case ast.Call(ast.Call(args=operands) as derived, given, []):
            require(runtime_name(derived) == "iterate")
            return repetition(r, operands, given)
        case ast.Call() if rule := RULES.get(runtime_name(node)):
            code = rule.__code__
            options = options_of(
                node, code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            )
            return rule(r, node, *node.args, **options)
    raise NotInlined

"""Vectors of a few numbers, taken item by item or kept as tuples, so that no array is made.

A tuple goes only where it is expected: to a variable that is merely read from, or to a rewritten
function, which makes an array of it otherwise.
"""

from __future__ import annotations

import ast
import contextlib
import functools
from collections.abc import Collection

from .expressions import NotInlined, Rewriter, Term, literal_of, require, runtime_name
from .kinds import FLOAT, INT, LONGEST, MARK, NUMBERS, OTHER, joined
from .number_rules import combined
from .parts import STRANDS, is_number, parts
from .piles import end_of

# Each takes a tuple quickly, as the argument at this position.
_READERS = dict.fromkeys("unpack unpack_argument index sum first last".split(), 0)
_READERS |= {"pick": 1, "take": 1}


def _ends(r: Rewriter, node: ast.Call, count: int, y: ast.expr) -> list[Term]:
    """``¯2↑v`` and the like, where `v` is long enough."""
    require(1 < abs(count) <= LONGEST and isinstance(y, ast.Name) and not node.keywords)
    require((held := r.term(y)).kind.rank == 1 or is_loose(r, y))
    first, *rest = range(count) if count > 0 else range(count, 0)
    if held.kind.rank:
        is_long = f"{MARK}len({r.storage(held)}) >= {abs(count)}"
        keys = f"{first} if {is_long} else {r.doubt(node)}", *map(str, rest)
        items = [r.item(held, key) for key in keys]
    else:
        found, few = r.twice(f"{MARK}few_items({held.text})")
        is_long = f"{MARK}type({found}) is {MARK}tuple and {MARK}len({few}) >= {abs(count)}"
        items = [Term(f"({few}[{first}] if {is_long} else {r.doubt(node)})", OTHER)]
        items += (Term(f"{few}[{each}]", OTHER) for each in rest)
    kind = r.notes.kinds.get(r.place(node), INT)
    terms = [r.guarded(t.text, kind, r.place(node)) if t.kind == OTHER else t for t in items]
    require(all(each.kind in NUMBERS for each in terms))
    return [r.as_value(r.modest(each, node)) for each in terms]


def numbers(r: Rewriter, node: ast.expr) -> list[Term]:
    match node:
        case ast.Call(args=[x, ast.Name() as y]) if (
            runtime_name(node) == "take" and type(literal_of(x)) is int
        ):
            return _ends(r, node, literal_of(x), y)
    require(found := parts(node))
    return [r.as_value(r.modest(r.number(each), each)) for each in found]


def as_tuple(r: Rewriter, node: ast.expr) -> Term:
    """One float makes floats of all the items, as it does in an array."""
    if runtime_name(node) in STRANDS[1:]:  # a name of unknown kind here is seldom a scalar
        require(not any(isinstance(n, ast.Name) and r.term(n).kind == OTHER for n in parts(node)))
    terms = numbers(r, node)
    kinds = {each.kind for each in terms}
    texts = (
        f"{MARK}float({t.text})" if FLOAT in kinds and t.kind != FLOAT else t.text for t in terms
    )
    text = f"({', '.join(texts)})"
    if FLOAT in kinds or kinds == {INT}:
        return Term(text, OTHER)
    first, held = r.twice(text)
    types = (f"{MARK}type({held if at else first}[{at}])" for at in range(len(terms)))
    return Term(f"({held} if {' is '.join(types)} else {MARK}alike({held}))", OTHER)


def extreme(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    terms = numbers(r, y)
    kind = FLOAT if any(each.kind == FLOAT for each in terms) else terms[0].kind
    for each in terms if kind != FLOAT else ():
        kind = joined(kind, each.kind)
    if kind != INT:
        return Term(f"{MARK}{runtime_name(node)}({as_tuple(r, y).text})", kind)
    text, symbol = terms[0].text, "<" if runtime_name(node) == "min" else ">"
    for each in terms[1:]:
        (first, a), (second, b) = r.twice(text), r.twice(each.text)
        text = f"({a} if {first} {symbol} {second} else {b})"
    return Term(text, INT)


def enclosed(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    return Term(f"{MARK}enclosure({MARK}as_array({as_tuple(r, y).text}))", OTHER)


def compressed(r: Rewriter, node: ast.expr) -> tuple[str, ast.expr]:
    """The test and the item of ``test/item``."""
    match node:
        case ast.Call(args=[x, y], keywords=[]) if runtime_name(node) == "replicate":
            test = r.number(x)
            require(test.kind == INT)
            return test.text if test.is_test else r.provided(test, "0 <= {0} <= 1", node), y
    raise NotInlined


def as_piece(r: Rewriter, node: ast.expr) -> str:
    """What a loop gathers to append, as a tuple."""
    match node:
        case ast.Call(args=[item], keywords=[]) if runtime_name(node) == "enclose":
            with contextlib.suppress(NotInlined):
                return f"{MARK}Enclosed(({as_tuple(r, item).text},))"
            return f"{MARK}Enclosed(({r.plain(item)},))"
    if runtime_name(node) != "replicate":
        return as_tuple(r, node).text
    test, item = compressed(r, node)
    return f"({r.as_value(r.number(item)).text},)[:{test}]"


def is_loose(r: Rewriter, node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id in r.loose and r.term(node).kind == OTHER


def if_tuple(r: Rewriter, node: ast.Call, name: ast.expr, text: str, length: int = 0) -> Term:
    """`text` serves where the variable holds a tuple, and the call where it holds an array."""
    held = r.term(name).text
    test = f"{MARK}type({held}) is {MARK}tuple" + f" and {MARK}len({held}) == {length}" * bool(
        length
    )
    return Term(f"({text} if {test} else {r.as_written(node)})", OTHER)


def unpacked(r: Rewriter, node: ast.Call, y: ast.expr, count: ast.expr) -> Term:
    require(is_loose(r, y) and type(length := literal_of(count)) is int and length > 1)
    return if_tuple(r, node, y, r.term(y).text, length)


def total(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    if is_loose(r, y):
        held = r.term(y).text
        term = if_tuple(r, node, y, f"{held}[0] + {held}[1]", 2)
        if (kind := r.notes.kinds.get(r.place(node), INT)) not in NUMBERS:
            raise NotInlined
        return r.guarded(term.text, kind, r.place(node))
    terms = numbers(r, y)
    if len({each.kind for each in terms}) > 1 and any(each.kind == FLOAT for each in terms):
        terms = [Term(f"{MARK}float({each.text})", FLOAT) for each in terms]
    return functools.reduce(lambda x, y: combined(r, node, "+", x, y), terms)


def product(r: Rewriter, node: ast.Call, y: ast.expr) -> Term:
    terms = numbers(r, y)
    require(len({each.kind for each in terms}) == 1 and terms[0].kind in (INT, FLOAT))
    return functools.reduce(lambda x, y: combined(r, node, "*", x, y), terms)


def dot(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    """As `few.product` takes it."""
    left, right = numbers(r, x), numbers(r, y)
    require(len(left) == len(right))
    kinds = {each.kind for each in (*left, *right)}
    if FLOAT in kinds:
        left = [Term(f"{MARK}float({t.text})", FLOAT) if t.kind != FLOAT else t for t in left]
    products = (combined(r, node, "*", *pair) for pair in zip(left, right, strict=True))
    return functools.reduce(lambda a, b: combined(r, node, "+", a, b), products)


def decoded(r: Rewriter, node: ast.Call, x: ast.expr, y: ast.expr) -> Term:
    digits, radix = numbers(r, y), r.term(x)
    require(radix.kind == INT and radix.literal and all(each.kind == INT for each in digits))

    def step(total: Term, digit: Term) -> Term:
        return combined(r, node, "+", combined(r, node, "*", total, radix), digit)

    return functools.reduce(step, digits)


def item_of(r: Rewriter, y: ast.expr, position: int) -> Term:
    """One of a variable's numbers, if it has been split."""
    items = parts(y) if runtime_name(y) == "vector" else []
    require(position < len(items) and all(map(is_number, items)))
    require(len({r.term(each).kind for each in items}) == 1)
    return r.term(items[position])


def spread(r: Rewriter, node: ast.Call) -> Term:
    """The numbers for a variable that has been split."""
    value, length = node.args[0], literal_of(node.args[1])
    if isinstance(value, ast.Name):
        return if_tuple(r, node, value, r.term(value).text, length)
    if (item := end_of(r, value)) or (runtime_name(value) == "pick" and not parts(value)):
        rest = ", ".join(map(ast.unparse, node.args[1:]))
        return Term(f"{ast.unparse(node.func)}({item or r.only_read(value)}, {rest})", OTHER)
    if runtime_name(value) == "index" and (row := r.term(value)).kind.rank == 1:
        require(row.kind.dtypes != "?")
        return Term(
            r.provided(Term(f"{row.text}.tolist()", OTHER), f"{MARK}len({{0}}) == {length}", node),
            OTHER,
        )
    require(len(parts(value)) == length)
    return as_tuple(r, value)


def loose_names(definition: ast.FunctionDef, takers: Collection[str]) -> set[str]:
    """The parameters that are only read from, or handed to those who take tuples."""
    fit = set[int]()
    pending: list[ast.AST] = [*definition.body]
    while pending:
        if isinstance(node := pending.pop(), ast.FunctionDef | ast.Lambda):
            continue
        pending += ast.iter_child_nodes(node)
        if not isinstance(node, ast.Call):
            continue
        if runtime_name(node) == "formula" and isinstance(node.args[0], ast.Lambda):
            pending.append(node.args[0].body)
        elif (at := _READERS.get(runtime_name(node))) is not None:
            fit.update(map(id, node.args[at : at + 1]))
        elif isinstance(node.func, ast.Name) and node.func.id in takers:
            fit.update(map(id, node.args))
    names = (node for node in ast.walk(definition) if isinstance(node, ast.Name))
    unfit = {each.id for each in names if isinstance(each.ctx, ast.Load) and id(each) not in fit}
    return {each.arg for each in definition.args.args} - unfit


def gathering_lists(definition: ast.FunctionDef) -> set[str]:
    """The names that are only added to, and handed to the runtime to be appended."""
    fit = set[ast.AST]()
    for node in ast.walk(definition):
        if isinstance(node, ast.Attribute) and node.attr == "append":
            fit.add(node.value)
        elif isinstance(node, ast.Call) and runtime_name(node) == "extend":
            fit.update(node.args[1:])
        elif isinstance(node, ast.Call) and runtime_name(node) == "append_rows":
            fit.update(each.value for each in node.args if isinstance(each, ast.Starred))
    read = [n for n in ast.walk(definition) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load]
    return {each.id for each in read} - {each.id for each in read if each not in fit}

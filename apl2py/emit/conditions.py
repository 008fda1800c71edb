"""Tests as Python conditions."""

from __future__ import annotations

import libcst as cst

from .. import tree
from . import arrays, nouns, plain, syntax
from .syntax import Code
from .writer import Writer

# Each comparison, and its opposite.
_COMPARISONS = {
    "<": ("<", ">="),
    "≤": ("<=", ">"),
    "=": ("==", "!="),
    "≠": ("!=", "=="),
    "≥": (">=", "<"),
    ">": (">", "<="),
}


_MIRRORED = str.maketrans("<>", "><")
# These give a single 0 or 1, which Python can test as it is.
_PREDICATES = (
    """is_case match not_match is_empty has_items has_rows has_no_rows is_simple is_simple_array
    is_simple_scalar""".split()
)


def condition(writer: Writer, test: tree.Test, negate: bool = False) -> Code:
    match test:
        case tree.Not():
            return condition(writer, test.test, not negate)
        case tree.Joined():
            return _joined(writer, tree.negated(test) if negate else test)  # type: ignore[arg-type]
        case tree.IsUnset():
            subject = writer.variable(test.name.variable)
            return syntax.compare(subject, ("is not" if negate else "is", syntax.literal(None)))
        case tree.IsAmong():
            return _among(writer, test, negate)
        case tree.IsTrue():
            code = writer.variable(test.name.variable)
        case tree.IsFunction() if writer.is_free("callable"):
            code = syntax.call(syntax.name("callable"), writer.variable(test.name.variable))
        case tree.IsFunction():
            kind = syntax.call_runtime("class_of", writer.variable(test.name.variable))
            return syntax.compare(kind, ("!=" if negate else "==", syntax.literal(3)))
        case tree.Holds(tree.Apply(tree.Primitive("~"), None, tree.Expression() as inner), "holds"):
            return condition(writer, tree.Holds(inner), not negate)
        case tree.Holds() if (truth := plain.truth(writer, test, negate)) is not None:
            return writer.in_steps(truth)
        case tree.Holds():
            if (comparison := _comparison(writer, test.value, negate)) is not None:
                return writer.in_steps(comparison)
            code = arrays.value(writer, test.value, for_primitive=True)
            if nouns.runtime_name(code) not in _PREDICATES:
                code = syntax.call_runtime(test.check, code)
            code = writer.in_steps(code)
    return syntax.logical_not(code) if negate else code


def _among(writer: Writer, test: tree.IsAmong, negate: bool) -> Code:
    subject, values = writer.variable(test.name.variable), test.values
    if len(values) == 1:
        return syntax.compare(subject, ("!=" if negate else "==", syntax.literal(values[0])))
    group = syntax.tupled(map(syntax.literal, values))
    numbers = [each for each in values if isinstance(each, int)]
    if len(numbers) > 3 and list(values) == list(range(numbers[0], numbers[-1] + 1)):
        if writer.is_free("range"):
            group = syntax.call(
                syntax.name("range"), *map(syntax.literal, (numbers[0], numbers[-1] + 1))
            )
    return syntax.compare(subject, ("not in" if negate else "in", group))


def _comparison(writer: Writer, node: tree.Expression, negate: bool) -> Code | None:
    """Python's own comparison, between values that are known to be modest integers."""
    if not (isinstance(node, tree.Apply) and isinstance(node.function, tree.Primitive)):
        return None
    match node:
        case tree.Apply(
            tree.Primitive("="), tree.Literal(0), tree.Apply(tree.Primitive("≡"), None)
        ):
            return None  # the idiom need not measure the whole depth
    integers, tolerance = writer.analysis.integers, writer.constant("⎕CT")
    sides = [_as_scalar(node.right), _as_scalar(node.left)]
    if node.function.symbol not in _COMPARISONS or not all(map(integers.of, sides)):
        return None
    if not isinstance(tolerance, int | float) or tolerance > writer.default("⎕CT"):
        return None
    right, left = arrays.in_order(writer, sides)
    operator = _COMPARISONS[node.function.symbol][negate]
    if isinstance(node.left, tree.Literal):  # APL writes 0=n where Python writes n == 0
        left, right, operator = right, left, operator.translate(_MIRRORED)
    return syntax.compare(left, (operator, right))


def _as_scalar(node: tree.Expression | None) -> tree.Expression | None:
    """A test cannot tell the one-item vector ``⍴⍴Y`` from the scalar ``≢⍴Y``."""
    match node:
        case tree.Apply(tree.Primitive("⍴"), None, tree.Apply(tree.Primitive("⍴"), None) as shape):
            return tree.Apply(tree.Primitive("≢"), None, shape)
    return node


def _joined(writer: Writer, test: tree.Joined) -> Code:
    """A later test that needs statements of its own runs only if it is reached."""
    codes = [condition(writer, test.tests[0])]
    for later in test.tests[1:]:
        with writer.new_block() as needed:
            code = condition(writer, later)
        if needed.statements:
            outcome = writer.save(syntax.joined(codes, test.needs_all), "outcome")
            needed.add(syntax.assign(outcome, code))
            writer.add(
                cst.If(outcome if test.needs_all else syntax.logical_not(outcome), needed.suite())
            )
            codes = [outcome]
        else:
            codes.append(code)
    return syntax.joined(codes, test.needs_all)


def chosen(writer: Writer, choice: tree.Choice) -> Code:
    result = syntax.name(writer.fresh("value"))
    suites = []
    for alternative in choice.alternatives:
        with writer.new_block() as block:
            writer.add(syntax.assign(result, arrays.value(writer, alternative)))
        suites.append(block.suite())
    chain: cst.If | cst.Else = cst.Else(suites[-1])
    for test, suite in reversed(list(zip(choice.tests, suites, strict=False))):
        chain = cst.If(condition(writer, test), suite, chain)
    assert isinstance(chain, cst.If)
    writer.add(chain)
    return result

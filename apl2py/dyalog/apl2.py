"""Where APL2's lines bind otherwise than Dyalog's, or mean something else."""

from __future__ import annotations

from collections.abc import Sequence

from aplrt.catalogue import APL2_NAMES

from .. import tree
from ..diagnostics import Fault, unsupported
from ..tree import Kind, is_primitive
from .names import ARRAY
from .parser import Parser, Phrase
from .tokens import Token

# Those that would be taken for another APL's if they were only called unsupported.
_DYALOGS = "ML DIV SIGNAL TRAP DMX NS NEW THIS FIX NGET NPUT CSV VGET NULL OPT FR".split()
_UNSUPPORTED_ARRAYS = "WA SYL UL SVE NLT SI LRM".split()
_NO_MONADIC = "↓⌷⊆"
_SHY_IN_DYALOG = ("⎕EX", "⎕FX", "⎕DL")


def refusal(parser: Parser, token: Token) -> Phrase | None:
    """For a system name that APL2 lacks, or that apl2py does."""
    name = token.text
    if name in ("⎕", "⍞") or name.endswith("′") or name in APL2_NAMES:
        return None
    if name[1:] in _DYALOGS:
        raise Fault(f"{name} is not a system name in APL2", token.span)
    kind = Kind.ARRAY if name[1:] in _UNSUPPORTED_ARRAYS else Kind.FUNCTION
    return parser.refuse(unsupported(name, token.span), kind)


def with_brackets_bound(phrases: Sequence[Phrase]) -> list[Phrase]:
    """Brackets index the one item before them, and not a whole strand."""
    result: list[Phrase] = []
    for phrase in phrases:
        if phrase.kind is None and result and result[-1].kind is Kind.ARRAY:
            assert isinstance(phrase.node, tree.Index)
            subject = result.pop()
            indexed = tree.Index(subject.node, phrase.node.subscripts, span=phrase.span)
            phrase = Phrase(indexed, ARRAY, subject.span)
        result.append(phrase)
    return result


def _is_number(phrase: Phrase) -> bool:
    return isinstance(phrase.node, tree.Literal) and isinstance(phrase.node.value, int | float)


def runs_of(phrases: Sequence[Phrase]) -> list[list[Phrase]]:
    """Cut after each right operand, which is one item or some numbers, so no strand takes it."""
    runs, is_operand = [list[Phrase]()], False
    for phrase in phrases:
        before = runs[-1][-1] if runs[-1] else None
        if before and is_operand and not (_is_number(before) and _is_number(phrase)):
            runs.append([])
            is_operand = False
        is_operand |= bool(
            before and before.kind is Kind.DYADIC_OPERATOR and phrase.kind is Kind.ARRAY
        )
        runs[-1].append(phrase)
    return runs


def application(
    parser: Parser, function: Phrase, left: tree.Expression | None, right: tree.Expression
) -> tree.Expression | None:
    """One that is not Dyalog's."""
    node, span = function.node, function.span
    symbol = node.symbol if isinstance(node, tree.Primitive) else ""
    if left is None and symbol and symbol in _NO_MONADIC:
        raise Fault(f"{symbol} requires a left argument in APL2", span)
    if left is None and symbol in ("⊣", "⎕INP′"):
        return tree.Apply(tree.Primitive("⊣′"), None, right) if symbol == "⊣" else right
    if symbol in ("⎕CR", "⎕FX", "⎕SI") and left is not None:
        is_native = isinstance(left, tree.Literal) and isinstance(left.value, str)
        if symbol != "⎕FX" or is_native:
            what = "a native function" if is_native else f"{symbol} with a left argument"
            return parser.refuse(unsupported(what, span), Kind.ARRAY).node
        node = tree.Primitive("⎕FX′", span=span)
    if not any(
        is_primitive(each, *_SHY_IN_DYALOG, "⎕FX′")
        for each in tree.walk(node, into_definitions=False)
    ):
        return None
    return tree.Apply(tree.Primitive("⊢"), None, tree.Apply(node, left, right, span=span))

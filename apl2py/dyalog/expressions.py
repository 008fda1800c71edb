"""Binding a line's phrases by Dyalog's strengths: strands, then operators, then functions."""

from __future__ import annotations

from collections.abc import Sequence

from aplrt.naming import NAME
from aplrt.vocabulary import OPERATORS

from .. import tree
from ..diagnostics import Fault
from ..limits import check_operators
from ..tree import OPERATOR_KINDS, Kind, Span, is_primitive
from . import apl2, assignments, atoms, members
from .lexer import split
from .names import ARRAY, FUNCTION, Meaning
from .parser import Parser, Phrase
from .tokens import Token, Tokens, Type

_FUNCTIONS = (Kind.FUNCTION, Kind.HYBRID)
_OPERANDS = (Kind.ARRAY, *_FUNCTIONS)
# Which operand of a primitive operator may be an array.
_ARRAY_OPERANDS = {
    0: ("⍨", "∘", "@", "⎕R", "⎕S"),
    1: ("∘", "⍤", "⍣", "@", "⌺", "⍠", "⎕OPT", "⎕R", "⎕S"),
}
_BRACKETS = Meaning(None)


def expression(parser: Parser, tokens: Tokens) -> Phrase:
    """Works leftwards one assignment at a time, since each may change a name's class."""
    end, assigned = len(tokens), list[Phrase]()
    while True:
        arrow = next((at for at in reversed(range(end)) if tokens[at].is_glyph("←")), -1)
        phrases = _phrases(parser, tokens[arrow + 1 : end]) + assigned
        if not phrases:
            raise Fault("there is nothing to assign", tokens[arrow].span)
        runs = apl2.runs_of(apl2.with_brackets_bound(phrases)) if parser.is_apl2 else [phrases]
        stranded = [phrase for run in runs for phrase in _with_strands(run)]
        value = _applied(parser, _with_operators(parser, stranded))
        if arrow < 0:
            return value
        assignment, end = assignments.assignment(parser, tokens[: arrow + 1], value)
        assigned = [assignment]


def array_phrase(parser: Parser, tokens: Tokens) -> Phrase:
    phrase = expression(parser, tokens)
    if phrase.kind is not Kind.ARRAY:
        raise Fault("an array is needed here; a right argument is missing", tokens[-1].span)
    return phrase


def array(parser: Parser, tokens: Tokens) -> tree.Expression:
    return array_phrase(parser, tokens).node


def is_index(token: Token) -> bool:
    return token.is_group("[") and not atoms.is_array_notation(token)


def _phrases(parser: Parser, tokens: Tokens) -> list[Phrase]:
    """One phrase for each token. What follows a dot waits until its left is known."""
    early: dict[int, Phrase] = {}
    if [token.text for token in tokens[-3:-1]] == ["900", "⌶"] and parser.frame.is_traditional:
        return [*_phrases(parser, tokens[:-3]), _is_monadic(parser, tokens[-2])]
    for at in reversed(range(len(tokens))):
        if is_index(tokens[at]):
            runs = split(tokens[at].inside, ";")[::-1]
            subscripts = tuple(array(parser, run) if run else None for run in runs)[::-1]
            early[at] = Phrase(tree.Index(tree.Hole(), subscripts), _BRACKETS, tokens[at].span)
        elif not (at and tokens[at - 1].is_glyph(".")):
            unresolved = len(parser.unresolved)
            early[at] = atoms.atom(parser, tokens[at])
            if tokens[at].type is Type.NAME and any(
                t.is_glyph(".") for t in tokens[at + 1 : at + 2]
            ):
                parser.take_as_array(unresolved)
    phrases: list[Phrase] = []
    for at, token in enumerate(tokens):
        if at in early:
            phrases.append(early[at])
        elif len(phrases) > 1 and _ends_in_array(phrases[:-1]):
            phrases.pop()
            start = max(n for n, phrase in enumerate(phrases) if phrase.kind is not None)
            (reference,) = _with_strands(phrases[start:])
            phrases[start:] = [members.dotted(parser, reference, token)]
        else:
            phrases.append(atoms.atom(parser, token))
    return phrases


def _is_monadic(parser: Parser, beam: Token) -> Phrase:
    """``900⌶⍬``: whether the function was called without a left argument."""
    frame = parser.frame
    frame.is_monadic = frame.is_monadic or parser.invent("is_monadic")
    return Phrase(frame.is_monadic, ARRAY, beam.span)


def _ends_in_array(phrases: list[Phrase]) -> bool:
    """Whether the last phrase, before any brackets, is an array."""
    return next((each.kind for each in reversed(phrases) if each.kind), None) is Kind.ARRAY


def strand(
    items: Sequence[tree.Expression], span: Span, from_left: bool = False
) -> tree.Expression:
    values = [item.value if isinstance(item, tree.Literal) else None for item in items]
    if all(isinstance(value, int | float | complex) for value in values):
        return tree.Literal(tuple(values), span=span)  # type: ignore[arg-type]
    return tree.Strand(tuple(items), from_left, span=span)


def _stranded(run: list[Phrase]) -> Phrase:
    if len(run) == 1:
        return run[0]
    return Phrase(strand([each.node for each in run], run[0].span), ARRAY, run[0].span)


def _with_strands(phrases: list[Phrase]) -> list[Phrase]:
    """Join adjacent arrays. Brackets index the strand since the last brackets."""
    result: list[Phrase] = []
    indexed: list[Phrase] = []
    fresh: list[Phrase] = []
    for phrase in [*phrases, None]:
        if phrase is not None and phrase.kind is Kind.ARRAY:
            fresh.append(phrase)
        elif phrase is not None and phrase.kind is None and (fresh or indexed):
            assert isinstance(phrase.node, tree.Index)
            subject = _stranded(fresh) if fresh else indexed.pop()
            node = tree.Index(subject.node, phrase.node.subscripts, span=phrase.span)
            indexed, fresh = [*indexed, Phrase(node, ARRAY, subject.span)], []
        else:
            result += [_stranded(indexed + fresh)] if indexed or fresh else []
            result += [] if phrase is None else [phrase]
            indexed, fresh = [], []
    return result


def _with_operators(parser: Parser, phrases: list[Phrase]) -> list[Phrase]:
    """Operators take one phrase on their right, and all that is bound so far on their left."""
    stack: list[Phrase] = []
    for phrase in phrases:
        top = stack[-1].kind if stack else None
        if phrase.kind is None:
            phrase = _with_axis(stack.pop() if top in _FUNCTIONS else None, phrase)
        elif top is Kind.DYADIC_OPERATOR and phrase.kind in _OPERANDS:
            phrase = _with_right_operand(parser, stack.pop(), phrase)
        top = stack[-1].kind if stack else None
        if phrase.kind is Kind.HYBRID and top in _FUNCTIONS:
            phrase = _reduction(parser, stack.pop(), phrase)
        elif phrase.kind is Kind.MONADIC_OPERATOR and top in _OPERANDS:
            phrase = _derived(parser, stack.pop(), phrase)
        stack.append(phrase)
    return stack


def _with_axis(function: Phrase | None, brackets: Phrase) -> Phrase:
    assert isinstance(brackets.node, tree.Index)
    axis, *others = brackets.node.subscripts
    if function is None:
        raise Fault("brackets must follow an array or a function", brackets.span)
    if axis is None or others:
        raise Fault("an axis is one expression", brackets.span)
    return Phrase(tree.WithAxis(function.node, axis), function.meaning, function.span)


def _operand_kind(operand: Phrase) -> Kind:
    return Kind.ARRAY if operand.kind is Kind.ARRAY else Kind.FUNCTION


def _checked_operand(
    parser: Parser, operator: tree.Expression, operand: Phrase, side: int
) -> Phrase:
    """A variable where a function is needed is an error only once the result is applied."""
    if not isinstance(operator, tree.PrimitiveOperator) or operand.kind is not Kind.ARRAY:
        return operand
    if operator.symbol in _ARRAY_OPERANDS[side]:
        return operand
    fault = Fault(f"{operator.symbol} needs a function, not an array", operator.span)
    if parser.unresolved or parser.refusals or parser.traits.executed or operand.meaning != ARRAY:
        raise fault
    if not isinstance(operand.node, tree.Name):
        raise fault
    number, body = next(parser.counter), (tree.Return(parser.failure(fault)),)
    right = tree.Variable(number, "⍵")
    failing = tree.Definition(
        number, Kind.FUNCTION, True, body, right=right, is_named=False, source=(" {}",)
    )
    return Phrase(failing, FUNCTION, operand.span)


def _with_right_operand(parser: Parser, operator: Phrase, right: Phrase) -> Phrase:
    right = _checked_operand(parser, operator.node, right, 1)
    if is_primitive(operator.node, "∘."):
        node = tree.Derived(operator.node, (right.node,), (Kind.FUNCTION,), span=operator.span)
        return Phrase(node, FUNCTION, operator.span)
    meaning = Meaning(Kind.MONADIC_OPERATOR, operator.meaning.operator, _operand_kind(right))
    return Phrase(tree.Curried(operator.node, right.node), meaning, operator.span)


def _derived(parser: Parser, left: Phrase, operator: Phrase) -> Phrase:
    bare = operator.node.operator if isinstance(operator.node, tree.Curried) else operator.node
    left = _checked_operand(parser, bare, left, 0)
    node, operands, kinds = operator.node, [left.node], [_operand_kind(left)]
    parser.names.note_operands(operator.meaning, tuple(kinds))
    if isinstance(node, tree.Curried) and operator.meaning.curried is not None:
        operands.append(node.right)
        kinds.append(operator.meaning.curried)
        node = node.operator
    if is_primitive(node, "∘") and parser.is_apl2:
        raise Fault("APL2 has ∘ only in an outer product", operator.span)
    if is_primitive(node, "∘") and Kind.FUNCTION not in kinds:
        raise Fault("one operand of ∘ must be a function", operator.span)
    derived = tree.Derived(node, tuple(operands), tuple(kinds), span=operator.span)
    inner, depth = left.node, 1
    while isinstance(inner, tree.Derived):
        inner, depth = inner.operands[0], depth + 1
    check_operators(depth, operator.span)
    return Phrase(derived, FUNCTION, left.span)


def _reduction(parser: Parser, left: Phrase, slash: Phrase) -> Phrase:
    node = slash.node
    if isinstance(node, tree.WithAxis):
        bare = _reduction(parser, left, Phrase(node.function, slash.meaning, slash.span))
        return Phrase(tree.WithAxis(bare.node, node.axis), FUNCTION, left.span)
    if isinstance(node, tree.Primitive) and node.symbol in OPERATORS:
        node = tree.PrimitiveOperator(node.symbol, span=slash.span)
    return _derived(parser, left, Phrase(node, Meaning(Kind.MONADIC_OPERATOR), slash.span))


def _applied(parser: Parser, phrases: list[Phrase]) -> Phrase:
    if len(phrases) == 1:
        return phrases[0]
    for phrase in phrases:
        if phrase.kind in OPERATOR_KINDS:
            raise Fault("the operator lacks an operand", phrase.span)
    result = phrases.pop()
    if result.kind is not Kind.ARRAY:
        if parser.is_apl2:
            raise Fault("the function has no right argument", result.span)
        return _train(phrases, result)
    while phrases:
        function = phrases.pop()
        if function.kind is Kind.ARRAY:  # an operand has been taken from its strand
            raise Fault("a function is missing between two values", function.span)
        left = phrases.pop() if phrases and phrases[-1].kind is Kind.ARRAY else None
        node = _application(parser, function, left.node if left else None, result.node)
        result = Phrase(node, ARRAY, (left or function).span)
    return result


def _application(
    parser: Parser, function: Phrase, left: tree.Expression | None, right: tree.Expression
) -> tree.Expression:
    if parser.is_apl2 and (own := apl2.application(parser, function, left, right)):
        return own
    asks_about = right.value if isinstance(right, tree.Literal) and left is None else None
    if is_primitive(function.node, "⎕NC") and isinstance(asks_about, str):
        if (known := _name_class(parser, asks_about.strip())) is not None:
            return known
    if is_primitive(function.node, "⎕NS") and asks_about in ("", ()):
        return tree.NewNamespace((), ())
    atoms.check_valence(function, left is not None)
    return tree.Apply(function.node, left, right, span=function.span)


def _name_class(parser: Parser, name: str) -> tree.Expression | None:
    frame = parser.frame
    if name in frame.labels:
        return tree.Literal(1)
    if name in ("⍺", "⍵", "⍺⍺", "⍵⍵") and name in frame.known:
        frame.uses_left |= name == "⍺"
        frame.left_is_optional |= name == "⍺"
        if name == "⍺" and frame.default_left is not None:
            is_missing = tree.IsUnset(tree.Name(tree.Variable(frame.id, name)))
            return tree.Choice((is_missing,), (tree.Literal(3), tree.Literal(2)))
        return tree.NameClass(tree.Name(tree.Variable(frame.id, name)))
    if NAME.fullmatch(name):
        variable, space = parser.names.look_up(name)[0], parser.names.space
        is_plain = not (space.is_class or name in space.children)
        if not variable.is_global or is_plain:
            return tree.NameClass(tree.Name(variable))
    return None


def _train(phrases: list[Phrase], result: Phrase) -> Phrase:
    last = result
    while phrases:
        middle = phrases.pop()
        if middle.kind is Kind.ARRAY:
            raise Fault("the function has no right argument", last.span)
        tines = [phrases.pop(), middle, result] if phrases else [middle, result]
        starts_with_array = tines[0].kind is Kind.ARRAY
        node = tree.Train(tuple(tine.node for tine in tines), starts_with_array, span=middle.span)
        result = Phrase(node, FUNCTION, tines[0].span)
    return result

"""Single tokens as phrases: literals, names, glyphs and bracketed groups."""

from __future__ import annotations

from aplrt.calling import option_names
from aplrt.catalogue import APL2_ONLY, CONSTANTS, EXECUTING, NILADIC_FUNCTIONS, SYSTEM_FUNCTIONS
from aplrt.glyphs import GLYPHS, MIGRATIONS
from aplrt.settings import SYSTEM_VARIABLES
from aplrt.vocabulary import OPERATORS, is_reflective, meanings_of

from .. import tree
from ..diagnostics import Fault, unsupported
from ..tree import CALLER, Kind, Variable
from . import apl2, dfns, expressions, members, references, refusals
from .lexer import BROKEN, lines_of, number_value, split
from .names import ARRAY, FUNCTION, Meaning
from .parser import Doubt, Parser, Phrase
from .tokens import Token, Type


def operator_kind(symbol: str) -> Kind:
    if symbol in GLYPHS:
        return Kind.HYBRID
    takes_right = len(OPERATORS[symbol].valences) == 2 or symbol == "∘."
    return Kind.DYADIC_OPERATOR if takes_right else Kind.MONADIC_OPERATOR


def atom(parser: Parser, token: Token) -> Phrase:
    span, text = token.span, token.text
    if token.type is Type.NUMBER:
        return Phrase(
            tree.Literal(number_value(token, parser.source.dialect), span=span), ARRAY, span
        )
    if token.type is Type.STRING:
        return Phrase(tree.Literal(token.string, span=span), ARRAY, span)
    if token.type is Type.NAME:
        return _name(parser, token)
    if token in parser.substitutes:
        return parser.substitutes[token]
    if token.type is Type.GROUP:
        return dfns.dfn(parser, token) if text == "{" else _group(parser, token)
    if token.type is Type.COMMAND:
        raise unsupported(f"the command {text.split()[0]}", span)
    if parser.is_apl2 and token.type is Type.SYSTEM:
        if refused := apl2.refusal(parser, token):
            return refused
    elif text in APL2_ONLY:
        raise refusals.refusal(token)
    elif text in refusals.KINDS:
        return parser.refuse(refusals.refusal(token), refusals.KINDS[text])
    if text in OPERATORS:
        kind = operator_kind(text)
        node = tree.Primitive if kind is Kind.HYBRID else tree.PrimitiveOperator
        return Phrase(node(text, span=span), Meaning(kind), span)
    if text in EXECUTING:
        parser.note_dynamic(f"{text.rstrip('′')} needs the translator at run time", token)
    if text == "⎕SHADOW" and parser.frame.is_dfn:
        return parser.refuse(unsupported("⎕SHADOW in a dfn", span), Kind.FUNCTION)
    space = tree.Hole() if parser.namespace_path else parser.with_reference
    if space is not None and _depends_on_space(parser, text):
        return Phrase(tree.InNamespace(space, tree.Primitive(text, span=span)), FUNCTION, span)
    if text in GLYPHS or text in SYSTEM_FUNCTIONS:
        return Phrase(tree.Primitive(text, span=span), FUNCTION, span)
    is_system = token.type is Type.SYSTEM or text in NILADIC_FUNCTIONS
    return _system(parser, token) if is_system else _special(parser, token)


def _depends_on_space(parser: Parser, symbol: str) -> bool:
    """Whether a function would act differently in another namespace."""
    if symbol in NILADIC_FUNCTIONS:
        return False
    functions = [function for function in meanings_of(symbol) if function]
    has_settings = any(
        f in MIGRATIONS or set(option_names(f)) - {"axis", "variant"} for f in functions
    )
    return is_reflective(symbol) or (has_settings and parser.traits.sets_member_settings)


def _system(parser: Parser, token: Token) -> Phrase:
    span, name = token.span, token.text
    if name == "⎕LC" and parser.line_number is not None:
        return Phrase(tree.Literal((parser.line_number,), span=span), ARRAY, span)
    if parser.namespace_path and name in SYSTEM_VARIABLES:
        return members.named(parser, tree.Hole(), token)
    if parser.with_reference is not None and name in (*SYSTEM_VARIABLES, "##", "⎕THIS"):
        return members.named(parser, parser.with_reference, token)
    if name not in (*SYSTEM_VARIABLES, *CONSTANTS, *NILADIC_FUNCTIONS):
        raise refusals.refusal(token)
    if (space := references.special(parser, name)) is not None:
        return Phrase(tree.Reference(space.id, span=span), ARRAY, span)
    return Phrase(tree.System(name, span=span), ARRAY, span)


def _name(parser: Parser, token: Token) -> Phrase:
    if parser.namespace_path:
        return members.named(parser, tree.Hole(), token)
    variable, meaning = parser.names.look_up(token.text)
    if parser.with_reference is not None and variable.is_global:
        return members.named(parser, parser.with_reference, token)
    if meaning is None and variable.is_global and (found := references.elsewhere(parser, token)):
        return found
    return named(parser, token, variable, meaning)


def named(
    parser: Parser,
    token: Token,
    variable: Variable,
    meaning: Meaning | None,
    route: tree.Route = tree.Route.PLAIN,
) -> Phrase:
    span = token.span
    if meaning is None or meaning.kind is None:
        owner = variable.owner if variable.is_global else parser.names.space.id
        parser.unresolved.append(Doubt(token, meaning is not None, owner in parser.traits.defining))
        meaning = ARRAY
    name = tree.Name(variable, meaning.kind or Kind.ARRAY, route, span=span)
    if meaning.kind is Kind.NILADIC:
        return Phrase(tree.Apply(name, None, None, span=span), ARRAY, span)
    return Phrase(name, meaning, span)


def _special(parser: Parser, token: Token) -> Phrase:
    span, text, frame = token.span, token.text, parser.frame
    if text == "⍬":
        return Phrase(tree.Literal((), span=span), ARRAY, span)
    if text == BROKEN:
        raise Fault("this character is not part of APL", span)
    if text not in ("⍺", "⍵", "⍺⍺", "⍵⍵", "∇", "∇∇"):
        raise Fault(f"{text} is out of place here", span)
    if frame.parent is None and parser.names.environment and parser.names.environment(text)[1]:
        kind = parser.names.environment(text)[1] or Kind.ARRAY
        return Phrase(tree.Name(Variable(CALLER, text), kind, span=span), Meaning(kind), span)
    if not frame.is_dfn:
        raise Fault(f"{text} has a meaning only inside a dfn", span)
    if text == "∇":
        return Phrase(tree.Itself(frame.id, span=span), FUNCTION, span)
    if text == "∇∇":
        meaning = Meaning(tree.OPERATOR_KINDS[frame.operand_count - 1], frame.place)
        return Phrase(tree.Itself(frame.id, bare=True, span=span), meaning, span)
    frame.uses_left |= text == "⍺"
    meaning = frame.known[text][frame.active[0]]
    if text == "⍺" and meaning != ARRAY and frame.default_left is not None:
        return Phrase(frame.default_left, meaning, span)
    name = tree.Name(Variable(frame.id, text), meaning.kind or Kind.ARRAY, span=span)
    return Phrase(name, meaning, span)


def is_array_notation(group: Token) -> bool:
    return any(token.type is Type.NEWLINE or token.is_glyph("⋄") for token in group.inside)


def _group(parser: Parser, group: Token) -> Phrase:
    span = group.span
    runs = [run for line in lines_of(group.inside) for run in split(line.tokens, "⋄") if run]
    if parser.is_apl2 and (not runs or is_array_notation(group)):
        raise Fault("brackets hold one expression, on one line", span)
    if group.text == "(" and (not runs or any(token.is_glyph(":") for token in runs[0][:2])):
        return members.literal(parser, runs, group)
    if not is_array_notation(group):
        inner = expressions.expression(parser, group.inside)
        if parser.executes_function and group.inside[0].is_glyph("⍎"):
            return Phrase(tree.ExecutedFunction(inner.node), FUNCTION, span)
        return Phrase(inner.node, inner.meaning, span)
    if not runs:
        raise Fault("array notation needs at least one value", span)
    items = tuple(expressions.array(parser, run) for run in runs)
    if group.text == "[":
        return Phrase(tree.Stack(items, span=span), ARRAY, span)
    return Phrase(expressions.strand(items, span, from_left=True), ARRAY, span)


def check_valence(function: Phrase, is_dyadic: bool) -> None:
    """Refuse a primitive that has no meaning for this number of arguments."""
    node = function.node
    if isinstance(node, tree.Primitive):
        if meanings_of(node.symbol)[is_dyadic] is None:
            problem = "does not take" if is_dyadic else "requires"
            raise Fault(f"{node.symbol} {problem} a left argument", function.span)

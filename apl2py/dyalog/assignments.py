"""What stands to the left of ``←``."""

from __future__ import annotations

import dataclasses

from aplrt.catalogue import APL2_ONLY, SYSTEM_FUNCTIONS
from aplrt.settings import SYSTEM_VARIABLES
from aplrt.vocabulary import OPERATORS

from .. import tree
from ..diagnostics import Fault, unsupported
from ..tree import Kind, is_primitive
from . import atoms, expressions, members, references, refusals
from .names import ARRAY
from .parser import Parser, Phrase
from .tokens import Token, Tokens, Type

_SELECT_MONADICALLY = tuple(",⍪⌽⊖⊃⍉∊⌷⊢⊣↑")
_SELECT_DYADICALLY = tuple("↑↓⌽⊖⍴⊃⍉/⌿\\⍀⌷⊢")


def assignment(parser: Parser, tokens: Tokens, value: Phrase) -> tuple[Phrase, int]:
    """The assignment whose arrow ends `tokens`, and where in them its target begins."""
    *before, arrow = tokens
    if not before:
        raise Fault("← has nothing to assign to", arrow.span)
    if parser.is_apl2:
        return _in_apl2(parser, before, value, arrow)
    if value.kind is not Kind.ARRAY and _is_member(parser, before):
        start = _chain_start(parser, before)
        member = members.target(parser, before[start:], value.meaning)
        node = tree.Assign(member, value.node, value.kind or Kind.FUNCTION)
        return Phrase(node, value.meaning, arrow.span), start
    if value.kind is not Kind.ARRAY:
        return _function_assignment(parser, before[-1], value), len(before) - 1
    end = _modifier_start(parser, before)
    modifier = None
    if end == len(before) - 1 and before[-1].is_glyph("∘"):  # x∘← sets the x that is in view
        modifier = None if before[end - 1].type is Type.SYSTEM else tree.Primitive("⊢")
    elif end < len(before):
        function = expressions.expression(parser, before[end:])
        if function.kind not in (Kind.FUNCTION, Kind.HYBRID):
            raise Fault("a function or a name is needed before ←", before[-1].span)
        atoms.check_valence(function, is_dyadic=True)
        modifier = function.node  # type: ignore[assignment]
    start = _target_start(parser, before[:end], arrow)
    target = _target(parser, before[start:end], is_modified=modifier is not None)
    node = tree.Assign(target, value.node, modifier=modifier, span=arrow.span)
    return Phrase(node, ARRAY, before[start].span), start


def _in_apl2(
    parser: Parser, before: list[Token], value: Phrase, arrow: Token
) -> tuple[Phrase, int]:
    """There is no modified assignment, and a list of names needs parentheses."""
    if value.kind is not Kind.ARRAY:
        if not isinstance(value.node, tree.Definition | tree.LateDefinition | tree.Name):
            raise Fault("only a lambda can be given a name in APL2", arrow.span)
        return _function_assignment(parser, before[-1], value), len(before) - 1
    start = max(0, _chain_start(parser, before))
    node = tree.Assign(_target(parser, before[start:], False), value.node, span=arrow.span)
    return Phrase(node, ARRAY, before[start].span), start


def _assigned(parser: Parser, name: str) -> tree.Variable:
    """A lambda's assignment goes to whatever the name means around it."""
    names, inner = parser.names, parser.frame
    while parser.is_apl2 and names.frame.is_dfn and name not in names.frame.declared:
        names.look_up(name)
        names.frame = names.frame.parent or names.module
    try:
        return names.assign(name, ARRAY)
    finally:
        names.frame = inner


def _is_member(parser: Parser, tokens: Tokens) -> bool:
    """Whether the tokens end in a dot and a member, rather than in an inner product."""
    if len(tokens) < 3 or not tokens[-2].is_glyph("."):
        return False
    before = tokens[:-2]
    while before and expressions.is_index(before[-1]):
        before = before[:-1]
    return bool(before) and (_is_array(parser, before[-1]) or _is_member(parser, before))


def _chain_start(parser: Parser, tokens: Tokens) -> int:
    """Where the last array begins, with its brackets and dots; ¯1 if there is none."""
    end = len(tokens)
    while end and expressions.is_index(tokens[end - 1]):
        end -= 1
    return _chain_start(parser, tokens[: end - 2]) if _is_member(parser, tokens[:end]) else end - 1


def _kind(parser: Parser, token: Token) -> Kind | None:
    meaning = parser.names.look_up(token.text)[1]
    return meaning and meaning.kind


def _function_assignment(parser: Parser, token: Token, value: Phrase) -> Phrase:
    assert value.kind is not None
    if parser.with_reference is not None:
        raise unsupported("naming a function inside :With", token.span)
    if token.text == "⎕":
        return Phrase(
            tree.Assign(tree.System("⎕"), value.node, value.kind), value.meaning, token.span
        )
    if token.type is not Type.NAME:
        raise Fault("a function or operator can be assigned only to one name", token.span)
    _check_class(parser, token, is_array=False)
    name = tree.Name(parser.names.assign(token.text, value.meaning), value.kind, span=token.span)
    node = value.node
    if isinstance(node, tree.Definition | tree.LateDefinition) and node.source[0][1] == "{":
        source = (f" {token.text}←{node.source[0][1:]}", *node.source[1:])
        node = dataclasses.replace(node, source=source)
        if isinstance(node, tree.LateDefinition):
            node = dataclasses.replace(node, name=token.text)
        elif parser.frame.parent is None:
            parser.names.note_function(token.text, node.span)
    return Phrase(tree.Assign(name, node, value.kind, span=token.span), value.meaning, token.span)


def _check_class(parser: Parser, token: Token, is_array: bool) -> None:
    """In a live workspace, a variable cannot become a function, nor a function a variable."""
    names = parser.names
    if token.text in parser.frame.labels:
        raise Fault(f"{token.text} is a label", token.span)
    if names.environment and parser.frame.parent is None and not names.in_dfn:
        kind = names.environment(token.text)[1]
        if kind is not None and (kind is Kind.ARRAY) != is_array:
            raise Fault(f"{token.text} is {kind.value}, and cannot change class", token.span)


def _is_array(parser: Parser, token: Token) -> bool:
    """Whether a token is an array, as far as that shows without parsing it."""
    if token.type is Type.NAME:
        return _kind(parser, token) in (Kind.ARRAY, Kind.NILADIC, None)
    if token.type is Type.GROUP:
        inside = token.inside
        while inside and expressions.is_index(inside[-1]):
            inside = inside[:-1]
        if token.text != "(" or not inside:
            return token.text != "{"
        if _is_member(parser, inside):
            return True
        operand_start = len(inside)
        while operand_start and _is_array(parser, inside[operand_start - 1]):
            operand_start -= 1
        if operand_start == len(inside):
            return False
        return not (operand_start and _takes_right_operand(parser, inside[:operand_start]))
    if token.type is Type.SYSTEM:
        is_refused = refusals.KINDS.get(token.text) is Kind.FUNCTION
        return not (token.text in OPERATORS or token.text in SYSTEM_FUNCTIONS or is_refused)
    if token.text in parser.frame.known:
        return parser.frame.known[token.text][parser.frame.active[0]] == ARRAY
    return token.type is not Type.GLYPH or token.is_glyph("⍬", "#", "##")


def _takes_right_operand(parser: Parser, tokens: Tokens) -> bool:
    """Whether the last token is a dyadic operator. A dot after an array is not."""
    token = tokens[-1]
    if token.is_glyph(".") and _is_member(parser, [*tokens, token]):
        return False
    if token.type is Type.NAME:
        return _kind(parser, token) is Kind.DYADIC_OPERATOR
    is_operator = token.type is not Type.STRING and token.text in OPERATORS
    return is_operator and atoms.operator_kind(token.text) is Kind.DYADIC_OPERATOR


def _modifier_start(parser: Parser, tokens: Tokens) -> int:
    """Where the function of a modified assignment begins; the end, if there is none."""
    if _is_member(parser, tokens):
        return len(tokens)
    if tokens[-1].type is Type.NAME:
        # A dfn takes `x f←` as two names; elsewhere f modifies x if it is a function.
        follows_operator = len(tokens) > 2 and _takes_right_operand(parser, tokens[:-1])
        follows_target = len(tokens) > 1 and _is_array(parser, tokens[-2])
        modifies = follows_target and not parser.frame.is_dfn and not _is_array(parser, tokens[-1])
        if not (modifies or (follows_operator)):
            return len(tokens)
    start = len(tokens)
    while start:
        end = start
        while end and expressions.is_index(tokens[end - 1]):
            end -= 1
        is_operand = end > 1 and _takes_right_operand(parser, tokens[: end - 1])
        if not end or _is_member(parser, tokens[:end]):
            break
        if _is_array(parser, tokens[end - 1]) and not is_operand:
            break
        start = end - 1
    return start


def _chains(parser: Parser, tokens: Tokens) -> list[Tokens]:
    """The tokens as adjacent arrays, each with its brackets and dots."""
    found: list[Tokens] = []
    while tokens:
        start = max(0, _chain_start(parser, tokens))
        found, tokens = [tokens[start:], *found], tokens[:start]
    return found


def _is_member_function(parser: Parser, chain: Tokens) -> bool:
    last = chain[-1]
    if last.type is not Type.NAME:
        return not (last.is_group("(") or last.text in SYSTEM_VARIABLES)
    space = references.space_named(parser, chain[:-2])
    known = space and parser.names.meanings_of(tree.Variable(space.id, last.text))
    kinds = {meaning.kind for meaning in known or parser.names.member_meanings(last.text)}
    if parser.names.environment is not None:
        kinds = {parser.names.environment("".join(token.text for token in chain))[1]} - {None}
    return bool(kinds) and Kind.ARRAY not in kinds


def _is_name(parser: Parser, chain: Tokens, is_bracketed: bool = False) -> bool:
    """Whether a chain is a name, or a list of names, that an array can be assigned to."""
    token = chain[-1]
    if len(chain) > 1:
        return _is_member(parser, chain) and not _is_member_function(parser, chain)
    if token.is_group("("):
        return bool(token.inside) and all(
            _is_name(parser, each, True) for each in _chains(parser, token.inside)
        )
    if token.type is Type.SYSTEM:
        return token.text in SYSTEM_VARIABLES
    # (f x)← selects, unless a dfn is making a local with the name of an outer function.
    hides_function = is_bracketed and parser.frame.is_dfn and not parser.is_apl2
    return token.type is Type.NAME and (
        hides_function or _kind(parser, token) in (Kind.ARRAY, None)
    )


def _is_list_of_new_locals(parser: Parser, tokens: Tokens) -> bool:
    """A dfn's line that opens with ``a b←`` makes locals, even with the names of outer functions.

    Applying the function would end the dfn, so that reading is left for its last line.
    """
    opens_line = tokens[0] in parser.dfn_lines
    return opens_line and all(_is_name(parser, [token], is_bracketed=True) for token in tokens)


def _target_start(parser: Parser, tokens: Tokens, arrow: Token) -> int:
    start = _chain_start(parser, tokens)
    if start < 0:
        raise Fault("← has nothing to assign to", arrow.span)
    if _is_list_of_new_locals(parser, tokens):
        return 0
    if tokens[-1].type is Type.NAME or _is_name(parser, tokens[start:]):
        while start and _is_name(
            parser, tokens[(before := max(0, _chain_start(parser, tokens[:start]))) : start]
        ):
            is_operand = before and _takes_right_operand(parser, tokens[:before])
            if is_operand or not (_is_array(parser, tokens[start - 1]) or before < start - 1):
                break
            start = before
    return start


def _target(parser: Parser, tokens: Tokens, is_modified: bool) -> tree.Expression:
    last = _chains(parser, tokens)[-1]
    if expressions.is_index(last[-1]) or (last[-1].is_group("(") and not _is_name(parser, last)):
        return _part_of_array(expressions.array(parser, tokens), tokens[0])
    return names(parser, tokens, is_modified)


def names(parser: Parser, tokens: Tokens, is_modified: bool = False) -> tree.Expression:
    """A name, or a strand of names at any depth, as the target of an assignment."""
    if len(chains := _chains(parser, tokens)) > 1:
        items = tuple(names(parser, chain, is_modified) for chain in chains)
        return tree.Strand(items, span=tokens[0].span)
    token = tokens[-1]
    if _is_member(parser, tokens):
        return members.target(parser, tokens, ARRAY)
    if parser.with_reference and (token.type is Type.NAME or token.text in SYSTEM_VARIABLES):
        if not parser.frame.is_dfn and token.text not in parser.frame.declared:
            return members.member_target(parser, parser.with_reference, [token], ARRAY)
    if token.is_group("(") and token.inside:
        return names(parser, token.inside, is_modified)
    if parser.is_apl2 and parser.frame.is_dfn and token.is_glyph("⍺", "⍵"):
        return atoms.atom(parser, token).node
    if token.type is Type.NAME and is_modified:
        return tree.Name(parser.names.look_up(token.text)[0], span=token.span)
    if token.type is Type.NAME:
        _check_class(parser, token, is_array=True)
        return tree.Name(_assigned(parser, token.text), span=token.span)
    if token.type is Type.SYSTEM and (parser.is_apl2 or token.text in APL2_ONLY):
        if isinstance(atoms.atom(parser, token).node, tree.Hole):
            raise unsupported(f"setting {token.text}", token.span)
    if token.text in ("⎕", "⍞", *SYSTEM_VARIABLES) and token.type is Type.SYSTEM:
        if (
            token.text in SYSTEM_VARIABLES
            and parser.frame.is_dfn
            and not (is_modified or parser.is_apl2)
        ):
            parser.frame.local_settings.append(token.text)
        return tree.System(token.text, span=token.span)
    if token.text in (*refusals.KINDS, "⎕AVU") and token.type is Type.SYSTEM:
        raise unsupported(f"setting {token.text}", token.span)
    if token.type is Type.SYSTEM:
        atoms.atom(parser, token)  # says so if the name is unknown
    raise Fault("only a name can be assigned to", token.span)


def _part_of_array(node: tree.Expression, token: Token) -> tree.Expression:
    if isinstance(node, tree.Index) and getattr(node.array, "name", "") in ("⎕RL", "⎕TRAP", "⎕FC"):
        return node
    if isinstance(node, tree.Index) and isinstance(node.array, tree.Name | tree.Member):
        _check_changeable(node.array)
        return node
    name, selection = _hollowed(node, token)
    return name if isinstance(selection, tree.Hole) else tree.Selection(name, selection)


def _check_changeable(name: tree.Name | tree.Member) -> None:
    if isinstance(name, tree.Name) and name.variable.name in ("⍺", "⍵", "⍺⍺", "⍵⍵"):
        raise Fault(f"{name.variable.name} cannot be assigned to", name.span)


def _hollowed(
    node: tree.Expression | None, token: Token
) -> tuple[tree.Name | tree.Member, tree.Expression]:
    """The name that an expression selects from, and the expression with a hole for it."""
    if isinstance(node, tree.Name | tree.Member):
        _check_changeable(node)
        return node, tree.Hole()
    if isinstance(node, tree.Index):
        name, inner = _hollowed(node.array, token)
        return name, dataclasses.replace(node, array=inner)
    if isinstance(node, tree.Apply) and _selects(node.function, node.left is not None):
        name, inner = _hollowed(node.right, token)
        return name, dataclasses.replace(node, right=inner)
    raise Fault("the left of ← must be names, or select from one named array", token.span)


def _selects(function: tree.Expression, is_dyadic: bool) -> bool:
    if isinstance(function, tree.WithAxis):
        return _selects(function.function, is_dyadic)
    if isinstance(function, tree.Derived):
        operand = function.operands[0]
        if is_primitive(function.operator, "/", "⌿"):
            return is_primitive(operand, "⊢", "⊣")
        return is_primitive(function.operator, "¨") and _selects(operand, is_dyadic)
    if isinstance(function, tree.Name):  # it may well stand for a primitive that does
        return True
    symbols = _SELECT_DYADICALLY if is_dyadic else _SELECT_MONADICALLY
    return is_primitive(function, *symbols)

"""Traditional functions and operators."""

from __future__ import annotations

from aplrt.catalogue import EXECUTING
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..diagnostics import Fault
from ..tree import Variable
from . import refusals, statements, traps
from .branches import Routine
from .headers import as_names
from .lexer import deep
from .listing import plain_listing, tradfn_listing
from .names import ARRAY, FUNCTION, Frame, Meaning
from .operands import Usage, bind_operands, for_usage
from .outline import LineStart, Tradfn, flattened
from .parser import Parser
from .tokens import Type

# Each local that is an array here and a function there doubles the variants.
_MAX_SWITCHES = 4


def meaning_of(tradfn: Tradfn) -> Meaning:
    return Meaning(tradfn.header.kind, tradfn.header.span if tradfn.header.operands else None)


def define(parser: Parser, tradfn: Tradfn) -> tree.Statement:
    header, facts = tradfn.header, parser.names.facts
    source = _listing(parser, tradfn)
    if header.axis and not parser.is_apl2:
        parser.failure(Fault("a defined function takes no axis", header.span))
    name = tree.Name(parser.names.assign(header.name, meaning_of(tradfn)), header.kind)
    parser.names.note_function(header.name, header.span)
    facts.traditional.add((parser.names.space.id, header.span))
    value: tree.Expression
    if parser.translates_definitions:
        count = len(header.operands)
        value = for_usage(
            parser, header.span, count, lambda usage: _definition(parser, tradfn, usage)
        )
    else:
        value = tree.LateDefinition(
            "\n".join(["∇" + source[0], *source[1:], "∇"]), header.name, header.kind, False, source
        )
    return tree.Evaluate(tree.Assign(name, value, header.kind), span=header.span)


def _listing(parser: Parser, tradfn: Tradfn) -> tuple[str, ...]:
    return (plain_listing if parser.is_apl2 else tradfn_listing)(tradfn, parser.source.text)


def _may_lack_left(parser: Parser, tradfn: Tradfn) -> bool:
    """Any of APL2's can be called without its left argument, which is of use only if it asks."""
    if not parser.is_apl2 or tradfn.header.left is None:
        return False
    tokens = deep([token for line in tradfn.lines[1:] for token in line.tokens])
    return parser.traits.executed or any(t.text in ("⎕NC", "⎕EX", *EXECUTING) for t in tokens)


def _frame(parser: Parser, tradfn: Tradfn, usage: Usage) -> Frame:
    header = tradfn.header
    frame = Frame(next(parser.counter), header.span, parser.names.module, is_named=True)
    for part in reversed(list(flattened(tradfn.body))):
        if isinstance(part, LineStart) and part.label is not None:
            frame.labels[part.label.text] = part.number
    listed = [token.text for token in header.locals if token.type is Type.NAME]
    arrays = [
        *as_names(header.left),
        *as_names(header.right),
        *as_names(header.axis),
        *frame.labels,
    ]
    frame.declared = {*header.inputs, *as_names(header.result), *listed, *frame.labels}
    bind_operands(parser, frame, header.operands, usage)
    for name in sorted(frame.declared - frame.switched):
        both = parser.names.prior.of(frame.place, name) == {ARRAY, FUNCTION}
        if both and len(frame.switches) < _MAX_SWITCHES:
            frame.add_switch(tree.IsFunction(tree.Name(Variable(frame.id, name))), name, FUNCTION)
    for name in arrays:
        frame.learn(name, ARRAY)
        parser.names.facts.meanings[frame.place][name].add(ARRAY)
    return frame


def _local_settings(parser: Parser, tradfn: Tradfn) -> tuple[str, ...]:
    settings = []
    for token in tradfn.header.locals:
        if token.text in SYSTEM_VARIABLES:
            settings.append(token.text)
        elif token.type is Type.SYSTEM and not (
            parser.is_apl2 or token.text in (*refusals.KINDS, "⎕AVU")
        ):
            # Localising alone changes nothing; a statement that sets such a name is reported.
            parser.failure(refusals.refusal(token))
    return tuple(dict.fromkeys(settings))


def _names(frame: Frame, names: str | tuple[str, ...]) -> tree.Expression:
    if isinstance(names, str):
        return tree.Name(Variable(frame.id, names))
    return tree.Strand(tuple(_names(frame, name) for name in names))


def _definition(parser: Parser, tradfn: Tradfn, usage: Usage) -> tree.Definition:
    header, outer, frame = tradfn.header, parser.frame, _frame(parser, tradfn, usage)
    result = None if header.result is None else _names(frame, header.result)
    tokens = list(deep([token for line in tradfn.lines for token in line.tokens]))
    executes = any(token.text in ("⍎", "⎕EA") for token in tokens) or not traps.is_known(tradfn)
    routine = Routine(
        header.name,
        tree.Return(result, header.shy, optional=True),
        line_count=max(
            (p.number for p in flattened(tradfn.body) if isinstance(p, LineStart)), default=0
        ),
        executes_branches=executes
        and any(token.type is Type.STRING and "→" in token.text for token in tokens),
    )
    parser.names.frame = frame
    try:
        body = statements.Body(parser, routine).block(tradfn.body)
        if traps.has_handler(tradfn):
            body = traps.handled(parser, tradfn, routine, body)
        opening: list[tree.Statement] = []
        right = Variable(frame.id, header.right) if isinstance(header.right, str) else None
        if isinstance(header.right, tuple):
            argument = parser.invent("argument")
            right = argument.variable
            opening.append(
                tree.Evaluate(tree.Assign(_names(frame, header.right), argument, exact=True))
            )
    finally:
        parser.names.frame = outer
    if frame.is_monadic is not None:
        answer: tree.Expression = tree.Literal(int(header.left is None))
        if header.left is not None and header.left_is_optional:
            is_missing = tree.IsUnset(tree.Name(Variable(frame.id, header.left)))
            answer = tree.Choice((is_missing,), (tree.Literal(1), tree.Literal(0)))
        opening.append(tree.assignment(frame.is_monadic, answer))
    used = {node.variable for node in tree.walk(*body) if isinstance(node, tree.Name)}
    opening += [
        tree.assignment(tree.Name(Variable(frame.id, label)), tree.Literal(line))
        for label, line in reversed(frame.labels.items())
        if Variable(frame.id, label) in used or routine.executes_branches
    ]
    return tree.Definition(
        frame.id,
        header.kind,
        is_dfn=False,
        name=header.name,
        body=(*opening, *body, routine.exit),
        operands=tuple(Variable(frame.id, name) for name in header.operands),
        left=None if header.left is None else Variable(frame.id, header.left),
        right=right,
        left_is_optional=header.left_is_optional or _may_lack_left(parser, tradfn),
        locals=(*(Variable(frame.id, name) for name in sorted(frame.declared)), *frame.invented),
        local_settings=_local_settings(parser, tradfn),
        doc=tuple(tradfn.doc),
        source=_listing(parser, tradfn),
        axis=Variable(frame.id, header.axis) if header.axis else None,
        span=header.span,
    )

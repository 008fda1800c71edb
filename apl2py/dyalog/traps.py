"""``⎕TRAP`` in a traditional function, as a handler around its body that can go back into it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from .. import tree
from ..diagnostics import Fault
from . import branches, statements
from .lexer import deep
from .outline import Sentence, Tradfn, flattened, outline
from .parser import Parser
from .tokens import Token, Tokens, Type

_RESUME = "resume"


def _values(tradfn: Tradfn) -> Iterator[Tokens]:
    """What the function assigns to ``⎕TRAP``."""
    for part in flattened(tradfn.body):
        tokens = part.tokens if isinstance(part, Sentence) else []
        for at, token in enumerate(tokens):
            if token.text == "⎕TRAP" and any(t.is_glyph("←") for t in tokens[at + 1 : at + 4]):
                yield tokens[at + 1 :]


def _is_constant(tokens: Tokens) -> bool:
    literal = (Type.NUMBER, Type.STRING, Type.GROUP)
    flat = [token for token in deep(tokens) if token.text != "⎕TRAP"]
    commas = [at for at, token in enumerate(flat) if token.is_glyph(",")]
    joins_text = any(at and flat[at - 1].type is Type.STRING for at in commas)
    return not joins_text and all(t.type in literal or t.is_glyph(*"←⊂,⍴⍬") for t in flat)


def _expressions(values: list[Tokens]) -> dict[str, Token]:
    strings = [token for tokens in values for token in deep(tokens) if token.type is Type.STRING]
    pairs = zip(strings, strings[1:], strict=False)
    return {text.string: text for action, text in pairs if action.string in ("C", "E")}


def is_known(tradfn: Tradfn) -> bool:
    """Whether each expression that the function's traps can run is in its text."""
    return all(map(_is_constant, _values(tradfn)))


def has_handler(tradfn: Tradfn) -> bool:
    return bool(_expressions(list(_values(tradfn)))) or not is_known(tradfn)


def handled(
    parser: Parser, tradfn: Tradfn, routine: branches.Routine, body: tree.Block
) -> tree.Block:
    values, traps = list(_values(tradfn)), tree.System("⎕TRAP")
    expression, line = parser.invent("expression"), parser.invent("line")
    handler: list[tree.Statement] = [
        tree.assignment(expression, tree.RuntimeCall("trap_expression", (traps,)))
    ]
    known, otherwise = _expressions(values), tree.Block()
    cases = [(text, _action(parser, routine, token)) for text, token in known.items()]
    if not is_known(tradfn) or any(action is None for _, action in cases):
        parser.note_dynamic("a ⎕TRAP expression is known only at run time", values[0][0])
        executed = tree.LineNumber(expression, executes=True)
        otherwise = tuple(branches.jump(parser, routine, executed, None, computes=True))
    for text, action in reversed(cases):
        if action is not None:
            matches = tree.Apply(tree.Primitive("≡"), expression, _text(text))
            otherwise = (tree.If(tree.Holds(matches), action, otherwise),)
    targets: set[tree.LabelName] = set()
    handler += [*_resuming(otherwise, line, targets), tree.Reraise()]
    is_local = any(token.text == "⎕TRAP" for token in tradfn.header.locals)
    entry = [tree.Jump(line, tuple(sorted(targets)))] if targets else []
    events = tree.TrapEvents(traps, is_local)
    attempt = tree.Try((*entry, *body, routine.exit), (tree.Handler(events, tuple(handler)),))
    start = [tree.assignment(line, tree.Literal(0)), tree.Label(_RESUME)] if targets else []
    return *start, attempt


def _text(content: str) -> tree.Expression:
    literal = tree.Literal(content)
    return tree.Apply(tree.Primitive(","), None, literal) if len(content) == 1 else literal


def _action(parser: Parser, routine: branches.Routine, string: Token) -> tree.Block | None:
    with contextlib.suppress(Fault):
        parts = outline(parser.rewriter.tokens([string]))
        if all(isinstance(part, Sentence) and part.keyword is None for part in parts):
            return statements.Body(parser, routine).block(parts)
    return None


def _resuming(block: tree.Block, line: tree.Name, targets: set[tree.LabelName]) -> tree.Block:
    """Turn each branch into a new attempt, which starts at the line."""
    result: list[tree.Statement] = []
    for statement in block:
        if isinstance(statement, tree.Goto):
            targets.add(statement.label)
            result += tree.assignment(line, tree.Literal(statement.label)), tree.Goto(_RESUME)
        elif isinstance(statement, tree.Jump):
            targets.update(statement.labels)
            again = tree.assignment(line, statement.target), tree.Goto(_RESUME)
            result.append(tree.If(tree.IsAmong(statement.target, statement.labels), again))
        else:
            result.append(tree.map_blocks(statement, lambda inner: _resuming(inner, line, targets)))
    return tuple(result)

"""Functions, operators and dependencies as definitions of the shared tree."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from .. import tree
from ..tree import Kind, Variable
from . import syntax
from .lexer import Comment
from .names import Names, constant, runtime
from .statements import Lowering, returned
from .survey import globals_in
from .syntax import Word


def _by_item(definition: syntax.Definition) -> set[str]:
    """The sources that are only ever indexed by an itemwise dependency's own index."""
    indexed = {
        node.array
        for node in tree.walk(definition.body)
        if isinstance(node, syntax.Index) and isinstance(index := node.subscripts[0], Word)
        if index.qualified in definition.arguments
    }
    words = list(globals_in(definition.body))
    return {w.qualified for w in words} - {w.qualified for w in words if w not in indexed}


def _as_dependency(names: Names, definition: syntax.Definition) -> tree.Expression:
    own, body = definition.name, definition.body
    set_only = {syntax.bare(n.target) for n in tree.walk(body) if isinstance(n, syntax.Assignment)}
    sources = {w.qualified: None for w in globals_in(body) if w not in set_only}
    sources.pop(own.qualified, None)
    by_item = _by_item(definition)
    whole, items = (
        [name.removeprefix(f"{own.context}.") for name in sources if (name in by_item) == wanted]
        for wanted in (False, True)
    )
    lists = {"on": whole, "by_item": items}
    options = {key: tree.Literal(" ".join(each)) for key, each in lists.items() if each}
    return runtime(
        "dependency", names.holder(str(own.context)), tree.Literal(own.name), **options, acts=False
    )


def _decorators(names: Names, definition: syntax.Definition) -> Iterator[tree.Expression]:
    word = definition.name
    if definition.is_dependency:
        yield _as_dependency(names, definition)
    elif not names.is_plain(word):
        yield constant("defines", names.holder(str(word.context)), tree.Literal(word.name))
    if names.survey.keeps_text:
        lists_locals = names.survey.is_live or "_locals" in names.survey.glyphs
        own = tree.Literal(" ".join((*definition.arguments, *definition.locals)))
        lines = map(tree.Literal, definition.text.split("\n"))
        yield runtime("source", *lines, **({"names": own} if lists_locals else {}), acts=False)


def _doc(lowering: Lowering, body: tree.Node) -> tuple[str, ...]:
    """The comments above the first statement, or beside the only line."""
    first = body.items[0] if isinstance(body, syntax.Group) else body
    is_one_line = len({node.span.line for node in tree.walk(body)} - {0}) == 1
    lines = [each.comment or "" for each in lowering.remarks(first.span.line + is_one_line)]
    text = "\n".join(lines).strip("\n")
    return tuple(text.split("\n")) if text.strip() else ()


def defined(names: Names, node: syntax.Definition, comments: Sequence[Comment]) -> tree.Statement:
    word, survey, outer = node.name, names.survey, names.owner
    decorators = tuple(_decorators(names, node))
    names.owner, names.definition = (number := names.number()), node
    lowering = Lowering(names, comments)
    lowering.can_return = True
    doc = _doc(lowering, node.body)
    body = (*lowering.block(node.body, returned), *lowering.remarks(math.inf))
    copies = [Variable(number, name) for name in sorted(lowering.copied)]
    steps = (tree.assignment(tree.Name(each), runtime("copy", tree.Name(each))) for each in copies)
    names.owner, names.definition = outer, None
    operands, arguments, others = (
        tuple(Variable(number, name) for name in each)
        for each in (node.operands, node.arguments, node.locals)
    )
    kind = Kind.FUNCTION if node.is_dependency else word.kind
    definition = tree.Definition(
        number,
        kind,
        True,
        (*steps, *body),
        operands=operands,
        arguments=arguments,
        locals=others,
        doc=doc,
        decorators=decorators,
        recurses=not node.is_dependency and (survey.is_live or word.qualified in survey.recursive),
        span=node.span,
    )
    is_own = word.context == names.home or survey.is_live
    name = word.name if is_own else names.spare(f"{word.context or 'root'}_{word.name}")
    return tree.Evaluate(
        tree.Assign(tree.Name(Variable(outer, name), kind), definition, kind), span=node.span
    )

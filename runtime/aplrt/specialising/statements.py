"""A ``def``, rewritten: first only to be watched, and then for the kinds that were seen."""

from __future__ import annotations

import ast
import contextlib
import copy

from . import vectors
from .expressions import NotInlined, Surroundings, Term, literal_of, runtime_name
from .headings import Headings
from .kinds import MARK, NUMBERS, OTHER, Notes
from .parts import parts
from .rules import is_in_any_order
from .sources import expression_of, parsed
from .splitting import SPREAD, split
from .survey import bound_in
from .temporaries import without_temporaries
from .variables import IN_PLACE, names_in

Block = list[ast.stmt]


def _as_assignment(node: ast.AugAssign) -> ast.Assign:
    name = ast.copy_location(ast.Name(getattr(node.target, "id", ""), ast.Load()), node.target)
    value = ast.copy_location(ast.BinOp(name, node.op, node.value), node)
    return ast.copy_location(ast.Assign([node.target], value), node)


class _Watcher(ast.NodeTransformer):
    def _ticking(self, node: ast.For | ast.While | ast.FunctionDef) -> ast.stmt:
        self.generic_visit(node)
        node.body[:0] = parsed(f"{MARK}tick()", node)
        return node

    visit_For = visit_While = visit_FunctionDef = _ticking

    def visit_AugAssign(self, node: ast.AugAssign) -> Block:
        return [*parsed(f"{MARK}number({ast.unparse(node.target)})", node), node]


def watched(definition: ast.FunctionDef) -> ast.FunctionDef:
    return _Watcher().visit(copy.deepcopy(definition))


def _first_with_alpha(block: Block) -> tuple[ast.stmt, Block]:
    """The first statement, past any assignments that have nothing to do with ⍺, and the others."""
    for at, node in enumerate(block):
        if not isinstance(node, ast.Assign) or "alpha" in names_in(node):
            return node, [*block[:at], *block[at + 1 :]]
    return block[0], block[1:]


def _left_default(definition: ast.FunctionDef) -> tuple[Block, Block]:
    """A leading ``⍺←literal`` and the rest. Only once that has run does ⍺ have one kind."""
    block = definition.body
    match block:
        case [ast.While(ast.Constant(True), inner) as loop]:
            first, later = _first_with_alpha(inner)
            given = (n.value for n in ast.walk(loop) if isinstance(n, ast.Assign))
            if any(ast.unparse(n) == "None" for each in given for n in ast.walk(each)):
                return [], block
            rest: Block = [copy.copy(loop)]
            rest[0].body = later  # type: ignore[attr-defined]
        case _:
            first, rest = _first_with_alpha(block)
    match first:
        case ast.If(test, [ast.Assign([ast.Name("alpha")], value)], []):
            is_literal = set(names_in(value)) <= {"apl"} and "lambda" not in ast.unparse(value)
            if is_literal and ast.unparse(test) == "alpha is None":
                return [first], rest
    return [], block


class _Scope(Headings):
    def __init__(self, definition: ast.FunctionDef, notes: Notes, around: Surroundings) -> None:
        self._default, body = _left_default(definition)
        definition = copy.copy(definition)
        if around.dialect.has_common_arrays and not around.exported:
            if not (around.changing or around.is_typed):
                parameters = {each.arg for each in definition.args.args}
                body = without_temporaries(body, bound_in(definition) - parameters)
            body = split(definition, body, notes, around)
        self._body, definition.body = body, [*self._default, *body]
        super().__init__(definition, notes, around._replace(takers=around.takers | {SPREAD}))

    def _assigned(self, target: str, pairs: list[tuple[str, ast.expr]]) -> list[str]:
        """The check comes afterwards, since a temporary would be one more holder of an array."""
        terms = []
        for name, node in pairs:
            self.shown.update([node.id] if isinstance(node, ast.Name) else [])
            is_loose = name in self.loose and self.is_inlining and parts(node)
            term = Term(self.loosely(node), OTHER) if is_loose else self.term(node)
            terms.append(self._storable(name, term, node))
        names = [name for name, _ in pairs]
        unsure = [
            n
            for n, term in zip(names, terms, strict=True)
            if not self._fits(n, term.kind, term.low)
        ]
        values = ", ".join(term.text for term in terms) + "," * (target not in names)
        return [f"{target} = {values}", *self._guards(*unsure), *self._views(*names)]

    def _assignment(self, target: ast.expr, value: ast.expr) -> list[str]:
        if isinstance(target, ast.Name):
            name = target.id
            if isinstance(value, ast.Call):
                with contextlib.suppress(NotInlined):
                    return self._in_place(name, value)
                with contextlib.suppress(NotInlined):
                    return self._outer_item(name, value)
            # A view would make the runtime copy.
            is_reused = runtime_name(value) in IN_PLACE and name in self.viewed
            if is_reused and self.is_inlining:
                self.notes.doubt(self._place(name))
            return [
                *[f"{MARK}view_{name} = None"] * is_reused,
                *self._assigned(name, [(name, value)]),
            ]
        names = list(names_in(target))
        match target, value:
            case ast.Tuple(places), ast.Tuple(values) if len(places) == len(values) != len(names):
                text = ", ".join(map(self.plain, values))
                return [f"{ast.unparse(target)} = {text}", *self._checked(*names)]
        if not (
            isinstance(value, ast.Tuple)
            and len(value.elts) == len(names) == len(getattr(target, "elts", ()))
        ):
            return [f"{ast.unparse(target)} = {self.plain(value)}", *self._checked(*names)]
        pairs = list(zip(names, value.elts, strict=True))
        if names[0] in self.viewed and names[0] not in names_in(*value.elts[1:]):
            if len(pairs) == 2 and is_in_any_order(self, value):  # as in a tail call
                first, second = zip(target.elts, value.elts, strict=True)  # type: ignore[attr-defined]
                return [*self._assignment(*first), *self._disowned(), *self._assignment(*second)]
        return self._assigned(ast.unparse(target), pairs)

    def _simple(self, node: ast.stmt) -> list[str] | None:
        match node:
            case ast.Assign([target], value):
                return self._assignment(target, value)
            case ast.Assign(targets, value):
                names = list(names_in(*targets))
                return [
                    " = ".join([*map(ast.unparse, targets), self.plain(value)]),
                    *self._checked(*names),
                ]
            case ast.AnnAssign(target, value=given):
                return ["pass"] if given is None else self._assignment(target, given)
            case ast.AugAssign(ast.Name(name)):
                check = [f"{MARK}number({name})"] * (self.variables.get(name) not in NUMBERS)
                return check + (self._simple(_as_assignment(node)) or [])
            case ast.Return(ast.expr() as value):
                result = self.loosely(value) if self.around.gives_tuple else self.plain(value)
                shown, self.shown = self.shown | self.around.exported, set()
                return [*self._settled(shown if self.is_inlining else set()), f"return {result}"]
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "append"), [piece], [])):
                if name in self.gathering and self.is_inlining and is_in_any_order(self, piece):
                    with contextlib.suppress(NotInlined):
                        return [f"{name}.append({vectors.as_piece(self, piece)})"]
                return [self.plain(node.value)]
            case ast.Expr(value) if literal_of(value) is None:
                return [self.plain(value)]
        return None

    def _turn(self, body: Block) -> Block:
        """An array that each turn starts, and an inner loop extends, is whole after that loop."""
        started, written = set[str](), Block()
        for node in body:
            written += self._statement(node)
            match node:
                case ast.Assign([ast.Name(name)], value) if name not in names_in(value):
                    started.add(name)
                case ast.For() | ast.While():
                    self._whole = started & self._grown - self._piles
                    written += parsed("\n".join(self._settled(self._whole)), node)
        return written

    def _loop(self, node: ast.For | ast.While) -> Block:
        outer, mentioned = self.is_inlining, set(names_in(node))
        heading = self._heading(node, outer) if isinstance(node, ast.For) else []
        before = parsed("\n".join(self._disowned()), node)
        self.is_inlining, self._whole = True, set()
        if isinstance(node, ast.While):
            node.test = expression_of(self.condition(node.test), node.test)
            self._disowned()
        node.body = [*parsed("\n".join(heading), node), *self._turn(node.body)]
        self.is_inlining, self._whole = outer, set()
        return [
            *before,
            node,
            *parsed("\n".join(self._settled(set() if outer else mentioned)), node),
        ]

    def _statement(self, node: ast.stmt) -> Block:
        if (lines := self._simple(node)) is not None:
            return parsed("\n".join(lines + self._disowned()), node)
        node = copy.copy(node)
        if isinstance(node, ast.For | ast.While):
            return self._loop(node)
        if isinstance(node, ast.If):
            node.test = expression_of(self.condition(node.test), node.test)
            self._disowned()  # a test keeps nothing
            node.body, node.orelse = self._block(node.body), self._block(node.orelse)
        elif isinstance(node, ast.Match):
            node.cases = [
                ast.match_case(c.pattern, c.guard, self._block(c.body)) for c in node.cases
            ]
        elif isinstance(node, ast.FunctionDef):
            around = self.around._replace(exported=frozenset(), gives_tuple=False)
            node = _Scope(node, self.notes, around).written()
        elif isinstance(node, ast.With):
            node.body = self._block(node.body)
        return [node]

    def _block(self, block: Block) -> Block:
        return [new for node in block for new in self._statement(node)]

    def written(self) -> ast.FunctionDef:
        definition = copy.copy(self._definition)
        opening = [f"{local} = {name}" for name, local in self.renamed.items()]
        opening += [line for each in definition.args.args for line in self._received(each.arg)]
        opening += self._checked(*self.renamed.values())
        checks = parsed("\n".join(opening), definition)
        definition.body = [*self._default, *checks, *self._block(self._body)]
        return definition


def specialised(definition: ast.FunctionDef, notes: Notes, around: Surroundings) -> ast.FunctionDef:
    """Writing it can show that a variable needs a wider kind, and then it is written again."""
    while True:
        before, result = notes.changes, _Scope(definition, notes, around).written()
        if notes.changes == before:
            return result

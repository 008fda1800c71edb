"""A ``def``, rewritten: first only to be watched, and then for the kinds that were seen."""

from __future__ import annotations

import ast
import copy
from collections.abc import Hashable, Iterator

from .expressions import NotInlined, Rewriter, Term, literal_of, runtime_name
from .kinds import INT, MARK, NUMBERS, OTHER, Notes, joined
from .rules import inlined, options_of, subscripts, truth
from .survey import bound_in, own_nodes

_IN_PLACE = ("update", "update_item", "append", "append_rows")
Block = list[ast.stmt]


def _parsed(text: str, like: ast.stmt | ast.expr) -> Block:
    """With the line of the original, which an error will name."""
    module = ast.parse(text)
    for node in ast.walk(module):
        if isinstance(node, ast.stmt | ast.expr | ast.excepthandler | ast.arg | ast.keyword):
            node.lineno = node.end_lineno = like.lineno
            node.col_offset = node.end_col_offset = 0
    return module.body


def _expression(text: str, like: ast.expr) -> ast.expr:
    return _parsed(text, like)[0].value  # type: ignore[attr-defined]


def _as_assignment(node: ast.AugAssign) -> ast.Assign:
    name = ast.copy_location(ast.Name(getattr(node.target, "id", ""), ast.Load()), node.target)
    value = ast.copy_location(ast.BinOp(name, node.op, node.value), node)
    return ast.copy_location(ast.Assign([node.target], value), node)


class _Watcher(ast.NodeTransformer):
    def _ticking(self, node: ast.For | ast.While | ast.FunctionDef) -> ast.stmt:
        self.generic_visit(node)
        node.body[:0] = _parsed(f"{MARK}tick()", node)
        return node

    visit_For = visit_While = visit_FunctionDef = _ticking

    def visit_AugAssign(self, node: ast.AugAssign) -> Block:
        return [*_parsed(f"{MARK}number({ast.unparse(node.target)})", node), node]


def watched(definition: ast.FunctionDef) -> ast.FunctionDef:
    return _Watcher().visit(copy.deepcopy(definition))


def _names(*roots: ast.AST) -> Iterator[str]:
    return (node.id for root in roots for node in ast.walk(root) if isinstance(node, ast.Name))


class _Scope(Rewriter):
    def __init__(self, definition: ast.FunctionDef, notes: Notes, outer_data: set[str]) -> None:
        super().__init__(notes)
        self._definition, nodes = definition, list(own_nodes(definition))
        loops = [node for node in nodes if isinstance(node, ast.For | ast.While)]
        own = bound_in(definition)
        self._outer_data = outer_data | (
            own - {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        )
        hot = set(_names(*(loops or definition.body)))
        self.is_inlining = not loops
        self.renamed = {
            name: f"{MARK}outer_{name}" for name in sorted(hot & outer_data - own) if loops
        }
        self._typed = (hot & own & self._outer_data) | set(self.renamed.values())
        for name in self._typed:
            self.variables[name] = notes.kinds.get(self._place(name), INT)
        closures = (n for n in nodes if isinstance(n, ast.Lambda | ast.FunctionDef))
        formulas = {
            id(n.args[0]) for n in nodes if isinstance(n, ast.Call) and runtime_name(n) == "formula"
        }
        captured = set(_names(*(each for each in closures if id(each) not in formulas)))
        self.viewed = {
            name
            for name, kind in self.variables.items()
            if loops
            and kind.rank
            and name not in captured
            and self._place(name) not in notes.doubted
        }

    def _place(self, name: str) -> Hashable:
        return self._definition.name, name

    def _stored(self, name: str, term: Term, node: ast.expr | None = None) -> str:
        """The text of a value that has the variable's kind."""
        term = self.as_value(self.modest(term, node) if node and name in self._typed else term)
        if name not in self._typed:
            return term.text
        if term.kind != OTHER:
            self.notes.widen(self._place(name), term.kind)
        wanted = self.variables[name]
        if term.kind != OTHER and joined(wanted, term.kind) == wanted:
            return term.text
        return self.guarded(term.text, wanted, self._place(name)).text

    def _views(self, *names: str) -> list[str]:
        return [
            f"{MARK}view_{n} = {MARK}view({n}); {MARK}owns_{n} = False"
            for n in names
            if n in self.viewed
        ]

    def _checked(self, *names: str) -> list[str]:
        guards = (self._stored(name, Term(name, OTHER)) for name in names)
        return [f"{n} = {g}" for n, g in zip(names, guards, strict=True) if g != n] + self._views(
            *names
        )

    def _item_assignment(self, name: str, call: ast.Call) -> list[str]:
        kind, named = self.variables.get(name, OTHER), {
            each.arg: each.value for each in call.keywords
        }
        if not (self.is_inlining and name in self.viewed and len(call.args) == 1 + kind.rank):
            raise NotInlined
        value, rest = named["to"], [each for each in call.keywords if each.arg not in ("to", "by")]
        origin = options_of(ast.Call(call.func, [], rest), ["origin"]).get("origin", 1)
        if "by" in named:
            function = ast.Attribute(ast.Name("apl"), "index")
            old = ast.copy_location(ast.Call(function, call.args, rest), call.func)
            value = ast.copy_location(ast.Call(named["by"], [old, value], []), call)
        term = inlined(self, value) if "by" in named else self.number(value)
        if term.kind not in NUMBERS or (term.kind != INT and "d" not in kind.dtypes):
            raise NotInlined
        item = truth(self, call, value) if kind.dtypes == "?" else self.as_value(term).text
        key, view = subscripts(self, call.args[1:], origin), f"{MARK}view_{name}"
        store = f"{view}[{key}] = {MARK}item"
        if len(kind.dtypes) > 1:  # the first float makes floats of the integers
            widened = f"{name} = {name}.astype({MARK}float); {view} = {MARK}view({name})"
            store = f"try: {store}\nexcept TypeError: {widened}; {store}"
        owning = f"{view} = None; {name} = {MARK}owned({name}); {MARK}owns_{name} = True"
        owning += f"; {view} = {MARK}view({name})"
        return [
            f"{MARK}item = {item}",
            *self._disowned(),
            f"if not {MARK}owns_{name}: {owning}",
            store,
        ]

    def _assignment(self, target: ast.expr, value: ast.expr) -> list[str]:
        if isinstance(target, ast.Name):
            name = target.id
            if isinstance(value, ast.Call) and runtime_name(value) in _IN_PLACE:
                try:
                    if (
                        runtime_name(value).startswith("update")
                        and ast.unparse(value.args[0]) == name
                    ):
                        return self._item_assignment(name, value)
                except NotInlined:
                    pass
                if self.is_inlining and name in self.viewed:  # a view would make the runtime copy
                    self.notes.doubt(self._place(name))
            self.shown.update([value.id] if isinstance(value, ast.Name) else [])
            return [f"{name} = {self._stored(name, self.term(value), value)}", *self._views(name)]
        names = list(_names(target))
        if not (
            isinstance(value, ast.Tuple)
            and len(value.elts) == len(names) == len(getattr(target, "elts", ()))
        ):
            return [f"{ast.unparse(target)} = {self.plain(value)}", *self._checked(*names)]
        self.shown.update(each.id for each in value.elts if isinstance(each, ast.Name))
        values = (
            self._stored(n, self.term(each), each)
            for n, each in zip(names, value.elts, strict=True)
        )
        return [f"{ast.unparse(target)} = {', '.join(values)},", *self._views(*names)]

    def _disowned(self) -> list[str]:
        """An array that was handed on may be shared from now on."""
        names, self.shown = sorted(self.shown & self.viewed), set()
        return [f"{MARK}owns_{name} = False" for name in names]

    def _simple(self, node: ast.stmt) -> list[str] | None:
        match node:
            case ast.Assign([target], value):
                return self._assignment(target, value)
            case ast.Assign(targets, value):
                names = list(_names(*targets))
                return [
                    " = ".join([*map(ast.unparse, targets), self.plain(value)]),
                    *self._checked(*names),
                ]
            case ast.AugAssign(ast.Name(name)):
                check = [f"{MARK}number({name})"] * (self.variables.get(name) not in NUMBERS)
                return check + (self._simple(_as_assignment(node)) or [])
            case ast.Return(ast.expr() as value):
                return [f"return {self.plain(value)}"]
            case ast.Expr(value) if literal_of(value) is None:
                return [self.plain(value)]
        return None

    def _loop(self, node: ast.For | ast.While) -> Block:
        outer, heading = self.is_inlining, list[str]()
        if isinstance(node, ast.For):
            source = node.iter
            node.iter = _expression(self.plain(source), source)
            is_range = isinstance(source, ast.Call) and ast.unparse(source.func) == f"{MARK}range"
            if isinstance(source, ast.Call) and runtime_name(source) == "indices":
                is_range = self.term(source.args[0]).kind in NUMBERS
            if is_range and isinstance(node.target, ast.Name):
                self._stored(node.target.id, Term("", INT))
            else:
                heading = self._checked(*_names(node.target))
        self.is_inlining = True
        if isinstance(node, ast.While):
            node.test = _expression(self.condition(node.test), node.test)
        before = _parsed("\n".join(self._disowned()), node)
        node.body = [*_parsed("\n".join(heading), node), *self._block(node.body)]
        self.is_inlining = outer
        return [*before, node]

    def _statement(self, node: ast.stmt) -> Block:
        if (lines := self._simple(node)) is not None:
            return _parsed("\n".join(lines + self._disowned()), node)
        node = copy.copy(node)
        if isinstance(node, ast.For | ast.While):
            return self._loop(node)
        if isinstance(node, ast.If):
            node.test = _expression(self.condition(node.test), node.test)
            self.shown.clear()  # a test keeps nothing
            node.body, node.orelse = self._block(node.body), self._block(node.orelse)
        elif isinstance(node, ast.Match):
            node.cases = [
                ast.match_case(c.pattern, c.guard, self._block(c.body)) for c in node.cases
            ]
        elif isinstance(node, ast.FunctionDef):
            node = _Scope(node, self.notes, self._outer_data).written()
        return [node]

    def _block(self, block: Block) -> Block:
        return [new for node in block for new in self._statement(node)]

    def written(self) -> ast.FunctionDef:
        definition = copy.copy(self._definition)
        opening = [f"{local} = {name}" for name, local in self.renamed.items()]
        opening += self._checked(
            *(each.arg for each in definition.args.args), *self.renamed.values()
        )
        definition.body = [*_parsed("\n".join(opening), definition), *self._block(definition.body)]
        return definition


def specialised(definition: ast.FunctionDef, notes: Notes, outer_data: set[str]) -> ast.FunctionDef:
    """Writing it can show that a variable needs a wider kind, and then it is written again."""
    while True:
        before, result = notes.changes, _Scope(definition, notes, outer_data).written()
        if notes.changes == before:
            return result

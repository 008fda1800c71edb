"""A ``def``, rewritten: first only to be watched, and then for the kinds that were seen."""

from __future__ import annotations

import ast
import contextlib
import copy
from collections.abc import Hashable, Iterator

from . import vectors
from .expressions import NotInlined, Rewriter, Term, Tuples, literal_of, require, runtime_name
from .kinds import CHARACTER, INT, MARK, NUMBERS, OTHER, TEXT, Kind, Notes, joined, test_for
from .rules import RULES, options_of, subscripts, truth
from .survey import bound_in, own_nodes

_IN_PLACE = ("update", "update_item", "append", "append_rows", "extend")
Block = list[ast.stmt]


def parsed(text: str, like: ast.stmt | ast.expr) -> Block:
    """With the line of the original, which an error will name."""
    module = ast.parse(text)
    for node in ast.walk(module):
        if isinstance(node, ast.stmt | ast.expr | ast.excepthandler | ast.arg | ast.keyword):
            node.lineno = node.end_lineno = like.lineno
            node.col_offset = node.end_col_offset = 0
    return module.body


def _expression(text: str, like: ast.expr) -> ast.expr:
    return parsed(text, like)[0].value  # type: ignore[attr-defined]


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


def _names(*roots: ast.AST) -> Iterator[str]:
    return (node.id for root in roots for node in ast.walk(root) if isinstance(node, ast.Name))


class _Scope(Rewriter):
    def __init__(
        self, definition: ast.FunctionDef, notes: Notes, outer_data: set[str], tuples: Tuples
    ) -> None:
        super().__init__(notes)
        self._definition, nodes = definition, list(own_nodes(definition))
        loops = [node for node in nodes if isinstance(node, ast.For | ast.While)]
        own = bound_in(definition)
        self.tuples = tuples._replace(takers=tuples.takers - own)
        self.loose = vectors.loose_names(definition, self.tuples.takers)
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
        changes = [
            (runtime_name(node), ast.unparse(node.args[0]), len(node.args))
            for node in (inner for loop in loops for inner in ast.walk(loop))
            if isinstance(node, ast.Call) and runtime_name(node) in _IN_PLACE and node.args
        ]
        changed = {name for _, name, _ in changes}
        self.viewed = {
            name
            for name, kind in self.variables.items()
            if loops
            and (kind.rank or (kind == TEXT and name in changed))
            and name not in captured
            and self._place(name) not in notes.doubted
        }

        # In place of the view, text has a list, and a vector that is extended an `array.array`.
        self._texts = {name for name in self.viewed if self.variables[name] == TEXT}
        self._grown = self._texts | {
            name
            for function, name, count in changes
            if (function, count) == ("append", 2) and name in self.viewed
            if self.variables[name].rank == 1 and self.variables[name].dtypes != "?"
        }

        self._queues = {
            name
            for node in (inner for loop in loops for inner in ast.walk(loop))
            if isinstance(node, ast.Call) and runtime_name(node) == "drop" and len(node.args) == 2
            if literal_of(node.args[0]) == 1 and (name := ast.unparse(node.args[1])) in self._grown
            if len(self.variables[name].dtypes) <= 1
        } - {
            ast.unparse(n.args[0])
            for n in nodes
            if isinstance(n, ast.Call) and runtime_name(n) == "index"
        }

    def _place(self, name: str) -> Hashable:
        return self._definition.name, name

    def _fits(self, name: str, kind: Kind) -> bool:
        """Whether a value of this kind can be given to the variable without a check."""
        if name in self._typed and kind != OTHER:
            self.notes.widen(self._place(name), kind)
        wanted = self.variables.get(name, OTHER)
        return joined(wanted, kind) == wanted

    def _assigned(self, target: str, pairs: list[tuple[str, ast.expr]]) -> list[str]:
        """The check comes afterwards, since a temporary would be one more holder of an array."""
        terms = []
        for name, node in pairs:
            self.shown.update([node.id] if isinstance(node, ast.Name) else [])
            is_loose = name in self.loose and self.is_inlining and vectors.parts(node)
            term = Term(self.loosely(node), OTHER) if is_loose else self.term(node)
            terms.append(self.as_value(self.modest(term, node) if name in self._typed else term))
        names = [name for name, _ in pairs]
        unsure = [n for n, term in zip(names, terms, strict=True) if not self._fits(n, term.kind)]
        values = ", ".join(term.text for term in terms) + "," * (target not in names)
        return [f"{target} = {values}", *self._guards(*unsure), *self._views(*names)]

    def _guards(self, *names: str) -> list[str]:
        return [
            f"if not ({test_for(kind, name, name)}): {MARK}miss({self._place(name)!r}, {name})"
            for name in names
            if (kind := self.variables.get(name, OTHER)) != OTHER
        ]

    def _maker(self, name: str) -> str:
        if name in self._queues:
            return "queue"
        return "list" if name in self._texts else "growable" if name in self._grown else "view"

    def _settled(self, names: set[str]) -> list[str]:
        return [
            (
                f"{name} = {MARK}joined({MARK}view_{name})"
                if name in self._texts
                else f"{name} = {MARK}settled({MARK}view_{name}{f', {name}.dtype' * (name in self._queues)})"
            )
            for name in sorted(names & self._grown)
        ]

    def _views(self, *names: str) -> list[str]:
        return [
            f"{MARK}view_{n} = {MARK}{self._maker(n)}({n}); {MARK}owns_{n} = False"
            for n in names
            if n in self.viewed
        ]

    def _checked(self, *names: str) -> list[str]:
        return self._guards(*names) + self._views(*names)

    def _item_assignment(self, name: str, call: ast.Call) -> list[str]:
        rank = self.variables.get(name, OTHER).rank or name in self._texts
        require(self.is_inlining and name in self.viewed and len(call.args) == 1 + rank)
        named = {each.arg: each.value for each in call.keywords}
        value, rest = named["to"], [each for each in call.keywords if each.arg not in ("to", "by")]
        origin = options_of(ast.Call(call.func, [], rest), ["origin"]).get("origin", 1)
        if "by" in named:
            function = ast.Attribute(ast.Name("apl"), "index")
            old = ast.copy_location(ast.Call(function, call.args, rest), call.func)
            value = ast.copy_location(ast.Call(named["by"], [old, value], []), call)
            require(runtime_name(value) in RULES and not vectors.parts(call.args[1]))
        places = vectors.parts(call.args[1]) if rank == 1 else []
        values = vectors.parts(value) if places else [value]
        require(len(values) == max(1, len(places)))
        # Every item and place is found before any is stored, as in a swap.
        found, stores, view = [], [], f"{MARK}view_{name}"
        for at, each in enumerate(values):
            found.append(f"{MARK}item{at} = {self._item(name, call, each)}")
            key = subscripts(self, places[at : at + 1] or call.args[1:], origin)
            if places:
                found.append(f"{MARK}key{at} = {key}")
            store = f"{view}[{f'{MARK}key{at}' if places else key}] = {MARK}item{at}"
            stores.append(self._widening(name, store))
        owning = f"{view} = None; {name} = {MARK}owned({name}); {MARK}owns_{name} = True"
        owning = f"if not {MARK}owns_{name}: {owning}; {view} = {MARK}view({name})"
        return [*found, *self._disowned(), *[owning] * (name not in self._grown), *stores]

    def _item(self, name: str, call: ast.Call, value: ast.expr) -> str:
        if self.variables[name].dtypes == "?":
            return truth(self, call, value)
        term = self.operand(value)
        require(term.kind == CHARACTER if name in self._texts else term.kind in NUMBERS)
        if term.kind not in (INT, CHARACTER):
            self.notes.widen(self._place(name), self.variables[name]._replace(dtypes="d"))
        is_converted = name in self._queues and self.variables[name].dtypes == "d"
        return f"{f'{MARK}float' * is_converted}({self.as_value(term).text})"

    def _widening(self, name: str, store: str) -> str:
        """The first float makes floats of an array's integers."""
        if len(self.variables[name].dtypes) <= 1:
            return store
        view = f"{MARK}view_{name}"
        widened = f"{name} = {MARK}settled({view}, {MARK}float)"
        widened += f"; {view} = {MARK}{self._maker(name)}({name})"
        return f"try: {store}\nexcept TypeError: {widened}; {store}"

    def _in_place(self, name: str, call: ast.Call) -> list[str]:
        function, given = runtime_name(call), list(map(ast.unparse, call.args))
        if function in ("update", "update_item") and given[0] == name:
            return self._item_assignment(name, call)
        if self.is_inlining and name in self._grown and not call.keywords:
            if function == "append" and given[:-1] == [name]:
                item = self._item(name, call, call.args[1])
                return [
                    f"{MARK}item = {item}",
                    self._widening(name, f"{MARK}view_{name}.append({MARK}item)"),
                ]
            if function == "drop" and given == ["-1", name]:
                return [f"if {MARK}view_{name}: {MARK}view_{name}.pop()"]
            if function == "drop" and given == ["1", name] and name in self._queues:
                return [f"if {MARK}view_{name}: {MARK}view_{name}.popleft()"]
        raise NotInlined

    def _assignment(self, target: ast.expr, value: ast.expr) -> list[str]:
        if isinstance(target, ast.Name):
            name = target.id
            if isinstance(value, ast.Call):
                with contextlib.suppress(NotInlined):
                    return self._in_place(name, value)
            # A view would make the runtime copy.
            is_reused = runtime_name(value) in _IN_PLACE and name in self.viewed
            if is_reused and self.is_inlining:
                self.notes.doubt(self._place(name))
            return [
                *[f"{MARK}view_{name} = None"] * is_reused,
                *self._assigned(name, [(name, value)]),
            ]
        names = list(_names(target))
        if not (
            isinstance(value, ast.Tuple)
            and len(value.elts) == len(names) == len(getattr(target, "elts", ()))
        ):
            return [f"{ast.unparse(target)} = {self.plain(value)}", *self._checked(*names)]
        return self._assigned(ast.unparse(target), list(zip(names, value.elts, strict=True)))

    def _disowned(self) -> list[str]:
        """An array that was handed on may be shared from now on."""
        names, self.shown = sorted(self.shown & self.viewed), set()
        for name in self._grown.intersection(names) if self.is_inlining else ():
            self.notes.doubt(self._place(name))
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
                result = self.loosely(value) if self.tuples.is_result else self.plain(value)
                shown, self.shown = self.shown, set()
                return [*self._settled(shown if self.is_inlining else set()), f"return {result}"]
            case ast.Expr(value) if literal_of(value) is None:
                return [self.plain(value)]
        return None

    def _range(self, node: ast.expr) -> str | None:
        """``⍳n``, perhaps reversed or with some dropped, as a range."""
        match runtime_name(node), node:
            case "iota", ast.Call(args=[ast.Name() as count], keywords=named):
                options = "".join(f", {each.arg}={self.plain(each.value)}" for each in named)
                is_single = self.term(count).kind in NUMBERS
                return f"{MARK}apl_indices({self.plain(count)}{options})" if is_single else None
            case "reverse", ast.Call(args=[inner], keywords=[]):
                return (text := self._range(inner)) and f"{text}[::-1]"
            case "drop", ast.Call(args=[first, inner], keywords=[]):
                if type(cut := literal_of(first)) is int and (text := self._range(inner)):
                    return f"{text}[{cut}:]" if cut >= 0 else f"{text}[:{cut}]"
        return None

    def _loop(self, node: ast.For | ast.While) -> Block:
        outer, heading, mentioned = self.is_inlining, list[str](), set(_names(node))
        if isinstance(node, ast.For):
            source = node.iter
            is_items = isinstance(source, ast.Call) and runtime_name(source) == "items"
            text = f"{MARK}items({self.plain(source.args[0])})" if is_items else self.plain(source)  # type: ignore[attr-defined]
            counted = self._range(source.args[0]) if is_items else None  # type: ignore[attr-defined]
            if is_items and self.is_inlining and not counted and vectors.parts(few := source.args[0]):  # type: ignore[attr-defined]
                with contextlib.suppress(NotInlined):
                    text = vectors.as_tuple(self, few).text
            node.iter = _expression(counted or text, source)
            is_range = isinstance(source, ast.Call) and ast.unparse(source.func) == f"{MARK}range"
            if isinstance(source, ast.Call) and runtime_name(source) == "indices":
                is_range = self.term(source.args[0]).kind in NUMBERS
            if (is_range or counted) and isinstance(node.target, ast.Name):
                self._fits(node.target.id, INT)
            else:
                heading = self._checked(*_names(node.target))
        before = parsed("\n".join(self._disowned()), node)
        self.is_inlining = True
        if isinstance(node, ast.While):
            node.test = _expression(self.condition(node.test), node.test)
            self._disowned()
        node.body = [*parsed("\n".join(heading), node), *self._block(node.body)]
        self.is_inlining = outer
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
            node.test = _expression(self.condition(node.test), node.test)
            self._disowned()  # a test keeps nothing
            node.body, node.orelse = self._block(node.body), self._block(node.orelse)
        elif isinstance(node, ast.Match):
            node.cases = [
                ast.match_case(c.pattern, c.guard, self._block(c.body)) for c in node.cases
            ]
        elif isinstance(node, ast.FunctionDef):
            node = _Scope(node, self.notes, self._outer_data, Tuples(self.tuples.takers)).written()
        return [node]

    def _block(self, block: Block) -> Block:
        return [new for node in block for new in self._statement(node)]

    def _received(self, name: str) -> list[str]:
        """A tuple becomes an array, unless it is only read from."""
        if name in self.loose:
            return self._checked(name)
        firmed = f"if {MARK}type({name}) is {MARK}tuple: {name} = {MARK}normal({name})"
        if (kind := self.variables.get(name, OTHER)) == OTHER:
            return [firmed]
        unfit = f"if not ({test_for(kind, name, name)}):"
        return [
            unfit,
            *(f"    {line}" for line in (firmed, *self._guards(name))),
            *self._views(name),
        ]

    def written(self) -> ast.FunctionDef:
        definition = copy.copy(self._definition)
        opening = [f"{local} = {name}" for name, local in self.renamed.items()]
        opening += [line for each in definition.args.args for line in self._received(each.arg)]
        opening += self._checked(*self.renamed.values())
        definition.body = [*parsed("\n".join(opening), definition), *self._block(definition.body)]
        return definition


def specialised(
    definition: ast.FunctionDef, notes: Notes, outer_data: set[str], tuples: Tuples
) -> ast.FunctionDef:
    """Writing it can show that a variable needs a wider kind, and then it is written again."""
    while True:
        before, result = notes.changes, _Scope(definition, notes, outer_data, tuples).written()
        if notes.changes == before:
            return result

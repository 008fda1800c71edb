"""The variables of one ``def``: their kinds, and the views that stand for its arrays."""

from __future__ import annotations

import ast
import math
from collections.abc import Hashable, Iterator

from . import vectors
from .expressions import (
    Rewriter,
    Surroundings,
    Term,
    literal_of,
    runtime_name,
)
from .kinds import (
    INT,
    MARK,
    MODEST_BITS,
    NESTED_VECTOR,
    NUMBERS,
    OTHER,
    REAL,
    TEXT,
    Kind,
    Notes,
    joined,
    modest_test,
    test_for,
)
from .survey import bound_in, declared_in, own_nodes

UPDATES = ("update", "update_item", "update_at", "update_cells", "update_chosen")
IN_PLACE = (*UPDATES, "append", "append_rows", "extend")


def names_in(*roots: ast.AST) -> Iterator[str]:
    return (node.id for root in roots for node in ast.walk(root) if isinstance(node, ast.Name))


def _calls(nodes: list[ast.AST], *functions: str) -> list[ast.Call]:
    calls = (node for node in nodes if isinstance(node, ast.Call))
    return [each for each in calls if each.args and runtime_name(each) in functions]


def _subjects(nodes: list[ast.AST], *functions: str) -> set[str]:
    return {ast.unparse(each.args[0]) for each in _calls(nodes, *functions)}


def _prefixed(node: ast.AST) -> str:
    """The variable in ``v←x,v``."""
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(args=[_, ast.Name(last)]) as call):
            return name if name == last and runtime_name(call) == "catenate" else ""
    return ""


def _unpacked_each_turn(nodes: list[ast.AST]) -> set[str]:
    """In an innermost loop, where a view would not last long enough to repay its making."""
    loops = [each for each in nodes if isinstance(each, ast.For | ast.While)]
    innermost = (loop for loop in loops if sum(each in loops for each in ast.walk(loop)) == 1)
    assignments = (each for loop in innermost for each in loop.body if type(each) is ast.Assign)
    unpacking = (each for each in assignments if runtime_name(each.value) == "unpack")
    return {name for each in unpacking for name in names_in(*each.targets)}


class Variables(Rewriter):
    def __init__(self, definition: ast.FunctionDef, notes: Notes, around: Surroundings) -> None:
        super().__init__(notes)
        self._definition, nodes = definition, list(own_nodes(definition))
        loops = [node for node in nodes if isinstance(node, ast.For | ast.While)]
        own = bound_in(definition)
        functions = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        rebound = declared_in(ast.walk(definition), ast.Nonlocal)
        self.around = around.without(own)._replace(
            data=(around.data | (own - functions)) - rebound,
            changing=(around.changing - own) | rebound,
        )
        if around.dialect.has_common_arrays and not around.is_typed:
            self.around = self.around._replace(takers=self.around.takers | functions - rebound)
        if around.dialect.has_common_arrays and not around.has_sequences:
            self.loose = vectors.loose_names(definition, self.around.takers) - rebound
        self._whole: set[str] = set()  # the grown arrays that have all that their views have
        self._origin = around.dialect.origin
        self.gathering = vectors.gathering_lists(definition)
        outer_data = around.data - rebound
        self._looped = set(names_in(*loops))
        hot = set(names_in(*definition.body)) if around.is_busy or not loops else self._looped
        self.is_inlining, self.has_loops = not loops, bool(loops)
        self.renamed = {
            name: f"{MARK}outer_{name}" for name in sorted(self._looped & outer_data - own)
        }
        self._typed = (hot & own & self.around.data) | set(self.renamed.values())
        for name in self._typed:
            self.variables[name] = notes.kinds.get(self._place(name), INT)
            self.lows[name] = notes.low(self._place(name))
        if notes.has_modest_reals:
            self.bounded = {name for name in self._typed if self.variables[name] == REAL}
        self._choose_views(nodes, [inner for loop in loops for inner in ast.walk(loop)])

    def _choose_views(self, nodes: list[ast.AST], in_loops: list[ast.AST]) -> None:
        """In place of a memoryview, text has a list, a queue a deque, and what grows an `array`."""
        closures = (n for n in nodes if isinstance(n, ast.Lambda | ast.FunctionDef))
        formulas = {id(each.args[0]) for each in _calls(nodes, "formula")}
        captured = set(names_in(*(each for each in closures if id(each) not in formulas)))
        prefixed = {name for node in in_loops if (name := _prefixed(node))}
        changed, kinds = _subjects(in_loops, *IN_PLACE) | prefixed, self.variables
        self._changed = changed
        fleeting = _unpacked_each_turn(nodes) - changed
        drops = [each.args for each in _calls(in_loops, "drop")]
        popped = {ast.unparse(given[-1]) for given in drops if literal_of(given[0]) in (1, -1)}
        piled = {
            n for n in popped if kinds.get(n) == NESTED_VECTOR and not self.around.has_sequences
        }
        looped = self._looped | {*self.renamed.values()}
        self.viewed = {
            name
            for name in (kinds.keys() & looped) - captured - fleeting
            if self._place(name) not in self.notes.doubted
            if kinds[name].rank or (kinds[name] == TEXT and name in changed) or name in piled
        }
        self._texts = {name for name in self.viewed if kinds[name] == TEXT}
        extended = self.viewed & (_subjects(in_loops, "append", "extend") | prefixed)
        self._piles = self.viewed & piled
        self._grown = (
            self._texts
            | self._piles
            | {name for name in extended if kinds[name].rank == 1 and kinds[name].dtypes != "?"}
        )
        beheaded = {ast.unparse(given[-1]) for given in drops if literal_of(given[0]) == 1}
        queues = (self._grown & (beheaded | prefixed)) - _subjects(nodes, "index")
        self._queues = {name for name in queues if len(kinds[name].dtypes) <= 1} | self._piles

    def _place(self, name: str) -> Hashable:
        return self._definition.name, name

    def _fits(self, name: str, kind: Kind, low: float) -> bool:
        """Whether a value of this kind can be given to the variable without a check."""
        self.notes.lower(self._place(name), low)
        if name in self._typed and kind != OTHER:
            self.notes.widen(self._place(name), kind)
        wanted = self.variables.get(name, OTHER)
        return joined(wanted, kind) == wanted

    def _storable(self, name: str, term: Term, node: ast.expr) -> Term:
        term = self.modest(term, node) if name in self._typed else term
        if name in self.bounded and term.kind in NUMBERS and term.size > MODEST_BITS:
            first, value = self.twice(term.text)
            miss = f"{MARK}miss({self._place(name)!r}, {value})"
            return Term(f"({value} if {modest_test(first)} else {miss})", term.kind)
        return self.as_value(term)

    def _guards(self, *names: str) -> list[str]:
        for name in names:
            self.notes.lower(self._place(name), -math.inf)
        return [line for name in names for line in self._guard(name)]

    def _guard(self, name: str) -> list[str]:
        if (kind := self.variables.get(name, OTHER)) == OTHER:
            return []
        is_fit = test_for(kind, name, name, name in self.bounded)
        test = f"if not ({is_fit}): {MARK}miss({self._place(name)!r}, {name})"
        firmed = f"if {MARK}type({name}) is {MARK}tuple: {name} = {MARK}firm({name})"
        return [firmed, test] if self.around.has_sequences and name in self._changed else [test]

    def _maker(self, name: str) -> str:
        if name in self._queues:
            return "queue"
        return "list" if name in self._texts else "growable" if name in self._grown else "view"

    def _settled(self, names: set[str]) -> list[str]:
        lines = []
        for name in sorted(names & self._piles):
            lines.append(f"{name} = {MARK}unpiled({MARK}view_{name}, {name}, {MARK}removed_{name})")
        for name in sorted(names & self._grown - self._piles):
            maker = "joined" if name in self._texts else "settled"
            dtype = f", {name}.dtype" * (name in self._queues - self._texts)
            lines.append(f"{name} = {MARK}{maker}({MARK}view_{name}{dtype})")
        return lines

    def _views(self, *names: str) -> list[str]:
        return [
            f"{MARK}view_{n} = {MARK}{self._maker(n)}({n}); {MARK}owns_{n} = False"
            + f"; {MARK}removed_{n} = None" * (n in self._piles)
            for n in names
            if n in self.viewed
        ]

    def _checked(self, *names: str) -> list[str]:
        return self._guards(*names) + self._views(*names)

    def _disowned(self) -> list[str]:
        """An array that was handed on may be shared from now on."""
        names, self.shown = sorted(self.shown & self.viewed), set()
        for name in self._grown.intersection(names) - self._whole if self.is_inlining else ():
            self.notes.doubt(self._place(name))
        return [f"{MARK}owns_{name} = False" for name in names]

    def _received(self, name: str) -> list[str]:
        """A tuple becomes an array, unless it is only read from."""
        is_foreign = not self.around.dialect.has_common_arrays
        if name in self.loose or self.around.has_sequences or is_foreign:
            return self._checked(name)
        firmed = f"if {MARK}type({name}) is {MARK}tuple: {name} = {MARK}normal({name})"
        if (kind := self.variables.get(name, OTHER)) == OTHER:
            return [firmed]
        unfit = f"if not ({test_for(kind, name, name, name in self.bounded)}):"
        return [
            unfit,
            *(f"    {line}" for line in (firmed, *self._guards(name))),
            *self._views(name),
        ]

"""The variables of one ``def``: their kinds, and the views through which arrays are changed."""

from __future__ import annotations

import ast
import math
import textwrap
from collections.abc import Hashable, Iterator

from ..arrays.stores import IS_COUNTED
from . import piles, vectors
from .expressions import (
    NotInlined,
    Rewriter,
    Surroundings,
    literal_of,
    options_of,
    require,
    runtime_name,
)
from .gathering import subject_of
from .item_rules import slices, subscripts
from .kinds import (
    CHARACTER,
    FLOAT,
    INT,
    INTEGERS,
    MARK,
    NESTED_VECTOR,
    NUMBERS,
    OTHER,
    TEXT,
    Kind,
    Notes,
    joined,
    test_for,
)
from .number_rules import note_tested, truth
from .parts import as_subscripts, parts
from .progressions import is_progression
from .rules import RULES, is_in_any_order, opaque_calls
from .survey import bound_in, declared_in, own_nodes

_UPDATES = ("update", "update_item", "update_at", "update_cells", "update_chosen")
IN_PLACE = (*_UPDATES, "append", "append_rows", "extend")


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
        if around.has_sequences:
            self.around = self.around._replace(takers=self.around.takers | functions - rebound)
        elif not around.is_aplus:
            self.loose = vectors.loose_names(definition, self.around.takers) - rebound
        self._whole: set[str] = set()  # the grown arrays that have all that their views have
        self._origin = int(not around.is_aplus)
        self.gathering = vectors.gathering_lists(definition)
        outer_data = around.data - rebound
        hot = set(names_in(*(loops or definition.body)))
        self.is_inlining, self.has_loops = not loops, bool(loops)
        self.renamed = {
            name: f"{MARK}outer_{name}" for name in sorted(hot & outer_data - own) if loops
        }
        self._typed = (hot & own & self.around.data) | set(self.renamed.values())
        for name in self._typed:
            self.variables[name] = notes.kinds.get(self._place(name), INT)
            self.lows[name] = notes.low(self._place(name))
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
        self.viewed = {
            name
            for name in kinds.keys() - captured - fleeting
            if in_loops and self._place(name) not in self.notes.doubted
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

    def _guards(self, *names: str) -> list[str]:
        for name in names:
            self.notes.lower(self._place(name), -math.inf)
        return [line for name in names for line in self._guard(name)]

    def _guard(self, name: str) -> list[str]:
        if (kind := self.variables.get(name, OTHER)) == OTHER:
            return []
        test = f"if not ({test_for(kind, name, name)}): {MARK}miss({self._place(name)!r}, {name})"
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

    def _with_fixed_subscripts(self, call: ast.Call) -> tuple[ast.Call, list[str]]:
        """One that is used twice is found once, since a roll would differ the second time."""
        given, lines = call.args[:1], []
        for at, node in enumerate(call.args[1:]):
            if next(opaque_calls(node), None):
                lines.append(f"{MARK}at{at} = {self.plain(node)}")
                node = ast.copy_location(ast.Name(f"{MARK}at{at}", ast.Load()), node)
            given.append(node)
        return ast.copy_location(ast.Call(call.func, given, call.keywords), call), lines

    def _item_assignment(self, name: str, call: ast.Call) -> list[str]:
        rank = self.variables.get(name, OTHER).rank or name in self._texts
        if rank > 1 and runtime_name(call) == "update":
            given = [call.args[0], *as_subscripts(call.args[1:])]
            call = ast.copy_location(ast.Call(call.func, given, call.keywords), call)
        require(self.is_inlining and name in self.viewed and len(call.args) == 1 + rank > 1)
        named = {each.arg: each.value for each in call.keywords}
        value, rest = named["to"], [each for each in call.keywords if each.arg not in ("to", "by")]
        found = list[str]()
        require(runtime_name(call) == "update" or not (rank > 1 or parts(call.args[1])))
        origin = options_of(ast.Call(call.func, [], rest), ["origin"]).get("origin", self._origin)
        if "by" in named:
            call, found = self._with_fixed_subscripts(call)
            function = ast.Attribute(ast.Name("apl"), "index")
            old = ast.copy_location(ast.Call(function, call.args, rest), call.func)
            value = ast.copy_location(ast.Call(named["by"], [old, value], []), call)
            require(runtime_name(value) in RULES and not parts(call.args[1]))
        if any(map(is_progression, call.args[1:])) and not parts(value):
            return self._slice_assignment(name, call, value, origin)
        places = self._keys(call, value, origin)
        values = parts(value) if places else [value]
        require(len(values) == max(1, len(places)))
        # Every item and place is found before any is stored, as in a swap.
        stores, view = [], f"{MARK}view_{name}"
        for at, each in enumerate(values):
            found.append(f"{MARK}item{at} = {self._item(name, call, each)}")
            key = places[at] if places else subscripts(self, call.args[1:], origin)
            if places:
                found.append(f"{MARK}key{at} = {key}")
            store = f"{view}[{f'{MARK}key{at}' if places else key}] = {MARK}item{at}"
            stores.append(self._widening(name, store))
        return [*found, *self._disowned(), *self._owning(name), *stores]

    def _owning(self, name: str) -> list[str]:
        view = f"{MARK}view_{name}"
        owning = f"{view} = None; {name} = {MARK}owned({name}); {MARK}owns_{name} = True"
        owning = f"if not {MARK}owns_{name}: {owning}; {view} = {MARK}view({name})"
        return [owning] * (name not in self._grown)

    def _slice_assignment(
        self, name: str, call: ast.Call, value: ast.expr, origin: int
    ) -> list[str]:
        """One number, in every place of a progression."""
        require(runtime_name(call) == "update" and name not in self._grown)
        require(not any(each.arg == "by" for each in call.keywords))
        keys = slices(self, self.term(call.args[0]), call.args[1:], origin)
        found = f"{MARK}item = {self._item(name, call, value)}"
        require(len(self.variables[name].dtypes) == 1)
        key = ", ".join("..." if each == ":" else each for each in keys)
        require(key.count("...") <= 1)
        lines = [f"{found}; {MARK}key = {key}", *self._disowned(), *self._owning(name)]
        return [*lines, f"{name}[{MARK}key] = {MARK}item"]

    def _outer_item(self, name: str, call: ast.Call) -> list[str]:
        """A number stored in a vector that other functions can see, and that has no view."""
        require(self.is_inlining and name in self.around.changing and IS_COUNTED)
        require(runtime_name(call) == "update" and len(call.args) == 2)
        require(subject_of(call) == name and is_in_any_order(self, *call.args, *call.keywords))
        value, *rest = call.keywords
        require(value.arg == "to" and not next(opaque_calls(call.args[1]), None))
        origin = options_of(ast.Call(call.func, [], rest), ["origin"]).get("origin", self._origin)
        item, key = self.as_value(self.number(value.value)), subscripts(self, call.args[1:], origin)
        require(item.kind in (INT, FLOAT))
        dtypes = "d" if item.kind == FLOAT else f"d{INTEGERS}"
        is_fit = test_for(Kind("array", dtypes, 1), name, name)
        is_alone = f"{name}.base is None and {MARK}holders({name}) == 2"
        options = "".join(f", {ast.unparse(each)}" for each in rest)
        general = f"{MARK}apl_update({name}, {MARK}key + {origin}, to={MARK}item{options})"
        return [
            f"{MARK}item = {item.text}; {MARK}key = 0 + ({key})",
            f"if {is_fit} and {is_alone}: {name}[{MARK}key] = {MARK}item",
            f"else: {name} = {general}",
        ]

    def _item(self, name: str, call: ast.Call, value: ast.expr) -> str:
        is_flat = runtime_name(call) in ("update", "append", "catenate")
        if is_flat and self.variables[name].rank == 1 and not parts(call.args[1]):
            note_tested(self, value)
        dtypes, is_aplus = self.variables[name].dtypes, self.around.is_aplus
        if dtypes == "?":
            require(not is_aplus)
            return truth(self, call, value)
        term = self.operand(value)
        if is_aplus and INTEGERS in dtypes and runtime_name(call) != "extend":
            require(term.kind == INT)  # storing never changes the array's type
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

    def _adding(self, name: str, call: ast.Call, piece: ast.expr, method: str) -> list[str]:
        if name in self._texts and method == "append(" and runtime_name(piece) != "replicate":
            if (term := self.term(piece)).kind in (TEXT, OTHER) and term.text not in self.viewed:
                is_text = f"{MARK}isinstance({{0}}, {MARK}str)"
                return [f"{MARK}view_{name}.extend({self.provided(term, is_text, call)})"]
        if method == "append(" and name not in self._texts and (several := parts(piece)):
            found = [
                f"{MARK}item{at} = {self._item(name, call, n)}" for at, n in enumerate(several)
            ]
            stores = (f"{MARK}view_{name}.append({MARK}item{at})" for at in range(len(several)))
            return [*found, *(self._widening(name, each) for each in stores)]
        test = ""
        if runtime_name(piece) == "replicate":
            test, piece = vectors.compressed(self, piece)
        line = f"{MARK}item = {self._item(name, call, piece)}"
        store = self._widening(name, f"{MARK}view_{name}.{method}{MARK}item)")
        return [line, f"if {test}:\n{textwrap.indent(store, ' ')}" if test else store]

    def _keys(self, call: ast.Call, value: ast.expr, origin: int) -> list[str]:
        """Where each item of a short vector goes; nowhere, if the subscripts are single."""
        match call.args[1:]:
            case [chosen]:
                return [subscripts(self, [each], origin) for each in parts(chosen)]
            case [row, ast.Constant(every)] if every is ...:
                require(isinstance(row, ast.Name) and (count := len(parts(value))))
                is_fit = f"{self.term(call.args[0]).text}.shape[1] == {count}"
                at = f"({subscripts(self, [row], origin)})"
                first = f"{at}, 0 if {is_fit} else {self.doubt(call, 'row')}"
                return [first, *(f"{MARK}key0[0], {column}" for column in range(1, count))]
        return []

    def _piling(self, name: str, call: ast.Call) -> list[str]:
        view = f"{MARK}view_{name}"
        match runtime_name(call), list(map(ast.unparse, call.args)):
            case "drop", ["1" | "-1" as count, subject] if subject == name:
                return [f"if {view}: {MARK}removed_{name} = {view}.pop{'left' * (count == '1')}()"]
            case "append", [subject, _] if subject == name and (new := piles.added(call.args[1])):
                items = "".join(f"{vectors.as_tuple(self, each).text}, " for each in new)
                return [f"{view}.extend(({items}))"]
        raise NotInlined

    def _in_place(self, name: str, call: ast.Call) -> list[str]:
        function, given = runtime_name(call), list(map(ast.unparse, call.args))
        require(is_in_any_order(self, *call.args, *call.keywords))
        self._whole.discard(name)
        if function in _UPDATES and given[0] == name:
            return self._item_assignment(name, call)
        if self.is_inlining and name in self._grown and not call.keywords:
            if name in self._piles:
                return self._piling(name, call)
            is_piece = function == "append" or (function == "extend" and self.around.is_aplus)
            if is_piece and given[:-1] == [name]:
                return self._adding(name, call, call.args[1], "append(")
            if function == "catenate" and given[1:] == [name]:
                method = "appendleft(" if name in self._queues else "insert(0, "
                return self._adding(name, call, call.args[0], method)
            if function == "extend" and given[:-1] == [name] and given[1].isidentifier():
                require(item := {"l": "int", "d": "float"}.get(self.variables[name].dtypes, ""))
                is_alike = f"{MARK}are_all({MARK}{item}, {given[1]})"
                return [
                    f"if not {is_alike}: {self.doubt(call)}",
                    f"{MARK}view_{name}.extend({given[1]})",
                ]
            if function == "drop" and given == ["-1", name]:
                return [f"if {MARK}view_{name}: {MARK}view_{name}.pop()"]
            if function == "drop" and given[1:] == [name] and name not in self._queues:
                if type(count := literal_of(call.args[0])) is int and count < 0:
                    return [f"del {MARK}view_{name}[{count}:]"]
            if function == "drop" and given == ["1", name] and name in self._queues:
                return [f"if {MARK}view_{name}: {MARK}view_{name}.popleft()"]
        raise NotInlined

    def _disowned(self) -> list[str]:
        """An array that was handed on may be shared from now on."""
        names, self.shown = sorted(self.shown & self.viewed), set()
        for name in self._grown.intersection(names) - self._whole if self.is_inlining else ():
            self.notes.doubt(self._place(name))
        return [f"{MARK}owns_{name} = False" for name in names]

    def _received(self, name: str) -> list[str]:
        """A tuple becomes an array, unless it is only read from."""
        if name in self.loose or self.around.has_sequences or self.around.is_aplus:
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

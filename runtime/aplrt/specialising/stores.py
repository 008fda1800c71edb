"""Items that a quick version stores in an array or adds to it, through the array's view."""

from __future__ import annotations

import ast
import contextlib
import textwrap

from ..arrays.stores import IS_COUNTED
from . import piles, vectors
from .dialects import APLUS
from .expressions import (
    NotInlined,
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
    NUMBERS,
    OTHER,
    TEXT,
    Kind,
    test_for,
)
from .number_rules import note_tested, truth
from .parts import as_subscripts, parts
from .progressions import is_progression
from .rules import RULES, is_in_any_order, opaque_calls
from .variables import UPDATES, Variables


class Stores(Variables):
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

    def _text_assignment(self, name: str, call: ast.Call) -> list[str]:
        """Any store of characters, since the runtime would copy the whole text for each."""
        require(self.is_inlining and name in self._texts - self._queues)
        require(runtime_name(call) == "update" and len(call.args) == 2)
        value, *rest = call.keywords
        require(value.arg == "to" and self.around.dialect.has_common_arrays)
        origin = options_of(ast.Call(call.func, [], rest), ["origin"]).get("origin", 1)
        places, new = self.plain(call.args[1]), self.plain(value.value)
        stored = f"{MARK}stored_in_text({MARK}view_{name}, {places}, {new}, {origin})"
        return [f"if not {stored}: {self.doubt(call, 'text')}"]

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
        dtypes, is_fixed = self.variables[name].dtypes, self.around.dialect.has_fixed_types
        if dtypes == "?":
            require(not is_fixed)
            return truth(self, call, value)
        term = self.operand(value)
        if is_fixed and INTEGERS in dtypes and runtime_name(call) != "extend":
            require(term.kind == INT)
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
        if function in UPDATES and given[0] == name:
            with contextlib.suppress(NotInlined):
                return self._item_assignment(name, call)
            return self._text_assignment(name, call)
        if self.is_inlining and name in self._grown and not call.keywords:
            if name in self._piles:
                return self._piling(name, call)
            adders = ("append", "extend") if self.around.dialect is APLUS else ("append",)
            if function in adders and given[:-1] == [name]:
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

"""Under a signature, a short vector is computed an item at a time."""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .. import tree
from ..tree import INVENTED, Apply, Expression, Literal, Name, Primitive, Variable
from ..typed.rules import BOOL_VECTOR
from .givens import is_unpacking, new_value, strand_items
from .types import Known

if TYPE_CHECKING:
    from . import Analysis

_LONGEST = 9
_ITEMWISE = tuple("+-×÷⌈⌊|*⍟○")
_TESTS = tuple("<≤=≥>≠")
Items = list[Expression]


def _is_simple(node: Expression) -> bool:
    """Whether it can be repeated, or left out."""
    return isinstance(node, Name | Literal | Known)


def _fresh(node: Expression) -> Expression:
    """The analyses tell nodes apart by their identity."""
    return dataclasses.replace(tree.map_children(node, _fresh))


class Itemiser:
    """`names` has the variables for the items of each vector that is split."""

    def __init__(self, analysis: Analysis, owner: int) -> None:
        self._type_of = functools.partial(analysis.types.of, owner=owner)
        self._footprint = analysis.effects.footprint
        self._origin = int(analysis.settings.value("⎕IO", owner))
        self.names: dict[Variable, list[Variable]] = {}
        self._owner, self._shapes = owner, analysis.types.facts.shapes
        self.holdable: set[tree.Node] = set()  # those that an earlier statement could compute
        self.held: dict[Expression, tuple[Variable, Expression]] = {}
        self.rebuilt: set[tree.Node] = set()  # the mentions that needed the whole vector

    def _side(self, node: Expression, count: int = 1) -> Items:
        if (found := self._type_of(node)) is None or found.item == "bool":
            return []
        if found.rank:
            return self.items(node)
        scalar = self.rewritten(node)
        is_brief = count == 1 or sum(isinstance(n, Apply) for n in tree.walk(scalar)) <= 1
        if is_brief or node not in self.holdable:
            return [scalar] * count * is_brief
        fresh = Variable(self._owner, f"{INVENTED}scalar {len(self.held)}")
        self.held[node] = self.held.get(node, (fresh,))[0], scalar
        return [Name(self.held[node][0], span=node.span)] * count

    def with_held(self, block: tree.Block, done: Variable | None = None) -> tree.Block:
        """Each number that the items share is computed before its statement."""
        values, result = dict(self.held.values()), list[tree.Statement]()
        values.pop(done, None)  # type: ignore[arg-type]
        for statement in block:
            names = (
                n for n in tree.walk(statement) if isinstance(n, Name) and n.variable in values
            )
            for variable in dict.fromkeys(
                n.variable for n in names if type(statement) is tree.Evaluate
            ):
                first = tree.assignment(Name(variable), _fresh(values[variable]))
                result += self.with_held(
                    (dataclasses.replace(first, span=statement.span),), variable
                )
            result.append(tree.map_blocks(statement, self.with_held))
        return tuple(result)

    def _itemwise(self, node: Apply, sides: Items) -> Items:
        count = max(len(self.items(each)) for each in sides)
        columns = [self._side(each, count) for each in sides]
        if {count} != set(map(len, columns)):
            return []
        rows = zip(*columns, strict=True)
        return [Apply(node.function, (*left, None)[0], y, span=node.span) for *left, y in rows]

    def _indexed(self, node: tree.Index, subscripts: Items) -> Items:
        """``v[i,j]``, or ``m[i;j-0 1]``."""
        if not all(self._type_of(each) for each in subscripts):
            return []
        count = max(len(self.items(each)) for each in subscripts)
        columns = [self._side(each, count) for each in subscripts]
        rows = zip(*columns, strict=True) if {count} == set(map(len, columns)) else ()
        return [dataclasses.replace(node, subscripts=each) for each in rows]

    def _place(self, index: Expression | None, items: Items) -> int | None:
        value = getattr(index, "value", None) if isinstance(index, Literal) else None
        is_fit = type(value) is int and 0 <= value - self._origin < len(items)
        return value - self._origin if is_fit else None  # type: ignore[operator]

    def _found(self, node: Expression) -> Items:
        match node:
            case Name(variable):
                return [Name(each, span=node.span) for each in self.names.get(variable, ())]
            case Literal() | tree.Strand(from_left=False):
                found = [self._side(each) for each in strand_items(node)]
                return [each[0] for each in found] if all(found) else []
            case Apply(Primitive(","), Expression() as x, Expression() as y):
                head, tail = self._side(x), self._side(y)
                return head + tail if head and tail else []
            case Apply(Primitive(symbol), x, Expression() as y) if symbol in _ITEMWISE:
                return self._itemwise(node, [x, y] if x else [y])
            case tree.Index(Name(variable), places) if all(places) and variable not in self.names:
                return self._indexed(node, [each for each in places if each])
            case Apply(
                Primitive(","),
                None,
                tree.Index(Name(), (Expression() as x, Expression() as y)) as part,
            ):
                pairs = itertools.product(self.items(x), self.items(y))
                return [dataclasses.replace(part, subscripts=each) for each in pairs]
            case tree.Index(Name(variable), (Expression() as row, None)) as line:
                width = self._shapes.get(variable, (0,))[-1]
                rows = self._side(row, width) if 0 < width <= _LONGEST else []
                return [
                    dataclasses.replace(line, subscripts=(each, Literal(self._origin + at)))
                    for at, each in enumerate(rows)
                ]
            case Apply(Primitive("⍳"), None, Literal(int(count))) if count <= _LONGEST:
                return [Literal(self._origin + at) for at in range(count)]
            case Apply(Primitive("⌽"), None, Expression() as y):
                return self.items(y)[::-1]
            case Apply(Primitive("⊢"), None, Expression() as y):
                return self.items(y)
            case Apply(Primitive("↓"), Literal(int(count)), Expression() as y):
                whole = self.items(y)
                kept = whole[count:] if count >= 0 else whole[:count]
                return kept if all(each in kept or _is_simple(each) for each in whole) else []
        return []

    def items(self, node: Expression) -> Items:
        """None at all, unless its form shows them."""
        found = self._type_of(node)
        items = self._found(node) if found and found.rank == 1 and found.item != "bool" else []
        return items if 0 < len(items) <= _LONGEST and not self._footprint(node) else []

    def _one(self, vector: Expression, place: Callable[[Items], int | None]) -> Expression | None:
        items = self.items(vector)
        at = place(items) if items and all(map(_is_simple, items)) else None
        return None if at is None else items[at]

    def _reduced(self, symbol: str, vector: Expression) -> Items:
        """The items, if that function may take them in any order."""
        match vector:
            case Apply(Primitive(test), Expression() as x, Expression() as y) if test in _TESTS:
                is_fit = symbol in tuple("+∧∨") and self._type_of(vector) == BOOL_VECTOR
                found = self._itemwise(vector, [x, y]) if is_fit else []
                return found if found[1:] and not self._footprint(vector) else []
        return self.items(vector) if symbol in tuple("+×⌈⌊") else []

    def _reading(self, node: Expression) -> Expression | None:
        match node:
            case tree.Index(vector, (index,)) | Apply(
                Primitive("⊃" | "⌷"), Expression() as index, Expression() as vector
            ):
                return self._one(vector, functools.partial(self._place, index))
            case Apply(Primitive("⊃"), None, Expression() as vector):
                return self._one(vector, lambda _: 0)
            case Apply(
                tree.Derived(tree.PrimitiveOperator("/"), (Primitive(symbol) as step,)),
                None,
                Expression() as vector,
            ) if items := self._reduced(symbol, vector):
                return functools.reduce(lambda x, y: Apply(step, x, y, span=node.span), items)
            case Apply(
                tree.Derived(
                    tree.PrimitiveOperator("."), (Primitive("+") as add, Primitive("×") as times)
                ),
                Expression() as x,
                Expression() as y,
            ) if (
                len(left := self.items(x)) == len(right := self.items(y)) > 0
            ):
                terms = (
                    (
                        b
                        if isinstance(a, Literal) and repr(a.value) == "1"
                        else Apply(times, a, b, span=node.span)
                    )
                    for a, b in zip(left, right, strict=True)
                )
                return functools.reduce(lambda x, y: Apply(add, x, y, span=node.span), terms)
        return None

    def _assignment(self, node: tree.Assign) -> tree.Assign:
        replace = dataclasses.replace
        if isinstance(node.target, Name) and (names := self.items(node.target)):
            value = _fresh(tree.Strand(tuple(self.items(new_value(node)))))
            return replace(node, target=tree.Strand(tuple(names)), value=value, modifier=None)
        if is_unpacking(node) and (items := self.items(node.value)):
            return replace(node, value=_fresh(tree.Strand(tuple(items))))
        return tree.map_children(node, self.rewritten)

    def rewritten(self, node: Any) -> Any:
        if isinstance(node, tree.Assign):
            return self._assignment(node)
        if isinstance(node, Expression) and self._type_of(node) and (item := self._reading(node)):
            return _fresh(item)
        if isinstance(node, Name) and node.variable in self.names:
            self.rebuilt.add(node)
            return tree.Strand(tuple(self.items(node)), span=node.span)
        new = tree.map_children(node, self.rewritten)
        is_result = isinstance(new, tree.Return) and not isinstance(new.value, Name)
        return dataclasses.replace(new, optional=False) if is_result and new is not node else new

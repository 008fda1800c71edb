"""Which outer names a ``def`` uses, and whether it could do more than assign them and return."""

from __future__ import annotations

import ast
import collections
import copy
import functools
from collections.abc import Callable, Iterable, Iterator

from . import STEPS
from .kinds import MARK

Chain = tuple[str, ...]
_HARMLESS = (
    *(ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Expr, ast.Return, ast.If, ast.While, ast.For),
    *(ast.Break, ast.Continue, ast.Pass, ast.Match, ast.FunctionDef, ast.Global, ast.Nonlocal),
)
_HIDDEN = (ast.NamedExpr, ast.Yield, ast.YieldFrom, ast.Await, ast.MatchStar, ast.MatchMapping)
# Those of an array that plain NumPy code uses.
_READERS = frozenset(
    "all any astype copy cumprod cumsum item max min prod ravel shape size sum T tolist".split()
)


class Impure(Exception):
    pass


def own_nodes(definition: ast.FunctionDef | ast.Lambda) -> Iterator[ast.AST]:
    """Inner functions are among them, but not what is in those."""
    pending: list[ast.AST] = (
        [*definition.body] if isinstance(definition.body, list) else [definition.body]
    )
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, ast.FunctionDef | ast.Lambda):
            pending += ast.iter_child_nodes(node)


def declared_in(nodes: Iterable[ast.AST], kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    return {name for node in nodes if isinstance(node, kind) for name in node.names}


def bound_in(definition: ast.FunctionDef | ast.Lambda) -> set[str]:
    nodes = list(own_nodes(definition))
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return (
        stored
        | {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        | {a.arg for a in definition.args.args}
    ) - (declared_in(nodes, ast.Global) | declared_in(nodes, ast.Nonlocal))


def _chain(node: ast.expr) -> Chain:
    if isinstance(node, ast.Attribute):
        return (inner := _chain(node.value)) and (*inner, node.attr)
    return (node.id,) if isinstance(node, ast.Name) else ()


def alias(chain: Chain) -> str:
    return MARK + MARK.join(chain) if chain[1:] or chain == ("range",) else chain[0]


class Survey(ast.NodeTransformer):
    """`definition` is a copy without its decorators, with `alias` for each dotted outer name."""

    def __init__(self, definition: ast.FunctionDef) -> None:
        self.chains: set[Chain] = set()
        self.is_typed = any(each.annotation for each in definition.args.args)
        self.has_tail_calls = False  # they become plain calls, which use the stack
        self.assigned: set[str] = set()  # the outer names
        self._scopes: list[set[str]] = []
        self._lists: set[str] = set()
        self.definition = copy.deepcopy(definition)
        self.definition.decorator_list = []
        self.visit(self.definition)
        self.own_globals = self._own_globals()
        # With a signature, only what the translator left to the runtime can gain.
        self.is_rewritten = not self.is_typed or any(("apl", n) in self.chains for n in STEPS)

    @functools.cached_property
    def has_tuples(self) -> bool:
        """Whether it can make one as a value, which only an edit would have it do."""
        nodes = list(ast.walk(self.definition))
        assignments = (each for each in nodes if isinstance(each, ast.Assign))
        taken_apart = {each.value for each in assignments if type(each.targets[0]) is ast.Tuple}
        tuples = (n for n in nodes if type(n) is ast.Tuple and type(n.ctx) is ast.Load)
        return not taken_apart.issuperset(tuples) or bool({("tuple",), ("zip",)} & self.chains)

    @functools.cached_property
    def indexes_in_a_loop(self) -> bool:
        """Not counting the loop that stands for a tail call."""
        loops = (n for n in own_nodes(self.definition) if isinstance(n, ast.While))
        tested = (each for each in loops if not isinstance(each.test, ast.Constant))
        calls = (n for each in tested for n in ast.walk(each) if isinstance(n, ast.Call))
        return any(_chain(each.func) == ("apl", "index") for each in calls)

    def _only_in(self, places: Callable[[ast.Call], list[ast.expr]]) -> set[str]:
        """The names that are mentioned nowhere but at those places in calls."""
        nodes = list(ast.walk(self.definition))
        fit = {each for call in nodes if isinstance(call, ast.Call) for each in places(call)}
        names = [each for each in nodes if isinstance(each, ast.Name)]
        return {each.id for each in names} - {each.id for each in names if each not in fit}

    @functools.cached_property
    def only_given(self) -> set[str]:
        """The names that are only ever arguments of the runtime."""
        return self._only_in(lambda call: call.args if _chain(call.func)[:1] == ("apl",) else [])

    @functools.cached_property
    def only_called(self) -> set[str]:
        return self._only_in(lambda call: [call.func])

    def _own_globals(self) -> set[str]:
        """Those that could be its locals, were no other function to use them."""
        body, nodes = self.definition.body, list(own_nodes(self.definition))
        if not any(isinstance(each, ast.For | ast.While) for each in nodes):
            return set()
        if any(isinstance(each, ast.With) for each in body):
            return set()
        others = [each for each in ast.walk(self.definition) if each not in body]
        return declared_in(body, ast.Global) - declared_in(others, ast.Global)

    def valences(self) -> tuple[int, ...]:
        """For each parameter, with how many arguments it is called; 0 if that varies."""
        calls = [each for each in ast.walk(self.definition) if isinstance(each, ast.Call)]
        known = {id(part) for call in calls for part in (call.func, *call.args)}
        counts = collections.defaultdict(set)
        for node in ast.walk(self.definition):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                counts[node.func.id].add(len(node.args))
            elif isinstance(node, ast.Name) and id(node) not in known:
                counts[node.id].add(0)
        found = (counts[each.arg] for each in self.definition.args.args)
        return tuple(min(each) if len(each) == 1 else 0 for each in found)

    def _is_local(self, name: str) -> bool:
        return any(name in scope for scope in self._scopes)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        is_stored_into = isinstance(
            getattr(node, "ctx", None), ast.Store | ast.Del
        ) and not isinstance(node, ast.Tuple)
        is_strange = isinstance(node, ast.stmt) and not isinstance(node, _HARMLESS)
        has_else = isinstance(node, ast.For | ast.While) and node.orelse
        is_binding = isinstance(node, ast.MatchAs) and node.name
        if is_stored_into or is_strange or has_else or is_binding or isinstance(node, _HIDDEN):
            raise Impure
        if isinstance(node, ast.keyword) and node.arg in (None, "random", "out"):
            raise Impure
        if isinstance(node, ast.AnnAssign | ast.comprehension) and not self.is_typed:
            raise Impure
        return super().generic_visit(node)

    def _function(self, node: ast.FunctionDef | ast.Lambda) -> ast.AST:
        given = node.args
        if given.vararg or given.kwarg or given.kwonlyargs or given.posonlyargs or given.defaults:
            raise Impure
        for each in given.args:
            each.annotation = None
        if isinstance(node, ast.FunctionDef):
            own = (("apl", "recursive"), ("apl", "specialised"))
            node.returns = None
            node.decorator_list = [each for each in node.decorator_list if _chain(each) not in own]
            for each_node in own_nodes(node):
                match each_node:
                    case ast.Assign([ast.Name(name)], ast.List([])) if name not in {
                        a.arg for a in given.args
                    }:
                        self._lists.add(name)
        self._scopes.append(bound_in(node))
        self.generic_visit(node)
        self._scopes.pop()
        return node

    visit_FunctionDef = visit_Lambda = _function

    def visit_Global(self, node: ast.Global | ast.Nonlocal) -> ast.AST:
        outer = {name for name in node.names if not self._is_local(name)}
        is_hidden = isinstance(node, ast.Global) and outer != {*node.names}
        if self.is_typed or is_hidden or {"apl", "range"} & outer:
            raise Impure
        self.assigned |= outer
        return node

    visit_Nonlocal = visit_Global

    def visit_With(self, node: ast.With) -> ast.AST:
        """Only ``apl.local``, which assigns globals."""
        match node.items:
            case [ast.withitem(ast.Call(function, [first, *unset], named), None)]:
                is_local = _chain(function) == ("apl", "local") and node in self.definition.body
                if is_local and ast.unparse(first) == "globals()":
                    if all(isinstance(each, ast.Constant) for each in unset):
                        self.assigned |= {ast.literal_eval(each) for each in unset}
                        self.assigned |= {str(each.arg) for each in named}
                        named[:] = map(self.visit, named)
                        node.body = list(map(self.visit, node.body))
                        return node
        raise Impure

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if _chain(node.func) == ("apl", "tail_call") and node.args:
            node.func, *node.args = node.args
            self.has_tail_calls = True
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id.startswith("__") or (node.id == "apl" and self._is_local("apl")):
            raise Impure
        return node if self._is_local(node.id) else self._outer(node, (node.id,))

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        chain = _chain(node)
        if chain and not self._is_local(chain[0]) and isinstance(node.ctx, ast.Load):
            return self._outer(node, chain)
        is_gathering = len(chain) == 2 and chain[0] in self._lists and chain[1] == "append"
        if not (is_gathering or (self.is_typed and node.attr in _READERS)):
            raise Impure
        return self.generic_visit(node)

    def _outer(self, node: ast.expr, chain: Chain) -> ast.expr:
        self.chains.add(chain)
        return (
            node
            if chain[0] == "apl" or isinstance(node, ast.Name) and alias(chain) == node.id
            else ast.copy_location(ast.Name(alias(chain), ast.Load()), node)
        )

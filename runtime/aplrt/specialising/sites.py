"""A function that prints or traps, say, with each arithmetic expression specialised on its own.

Such a function cannot be begun again, but one expression can.
"""

from __future__ import annotations

import ast
import copy
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NoReturn

from ..calling import Function, ambivalent
from ..errors import APLError
from . import Miss, dialect_of, statements
from .building import built, cell_for, cells_of, unwrapped
from .dialects import APL2, DYALOG
from .drafting import drafted
from .expressions import Surroundings, literal_of, runtime_name
from .kinds import MARK, OTHER, Notes, kind_of
from .rules import RULES
from .sources import definition_of, parsed
from .survey import Impure

_MANY, _MOST_VERSIONS = 200, 6
_OPERATORS = (ast.BinOp, ast.UnaryOp, ast.Compare)


def _steps(node: ast.AST, in_formula: bool = False) -> int | None:
    """How many calls and operators it has; `None` if it has more than those, names and numbers."""
    inner: list[Any]
    match node:
        case ast.Name() | ast.Constant():
            return 0
        case ast.UnaryOp() if literal_of(node) is not None:
            return 0
        case ast.Call(args=[ast.Lambda(body=body)]) if runtime_name(node) == "formula":
            return _steps(body, in_formula=True)
        case ast.Call() if runtime_name(node) in RULES:
            inner = [*node.args, *(each.value for each in node.keywords)]
        case ast.List(inner):
            pass
        case _ if isinstance(node, _OPERATORS):
            inner = [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
        case _:
            return None
    counts = [_steps(each, in_formula) for each in inner]
    is_slow = isinstance(node, ast.Call) or in_formula
    return None if None in counts else is_slow + sum(filter(None, counts))


class _Site:
    """One expression, as a function of its names. `cell` holds the best version so far."""

    def __init__(self, node: ast.expr, owner: FunctionType) -> None:
        found = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
        self.names, self._owner = sorted(found - {"apl"}), (owner.__code__, owner.__globals__)
        self._dialect = dialect_of(owner) or DYALOG
        text = f"def _({', '.join(self.names)}): return 0"
        definition: Any = parsed(text, node)[0]
        definition.body[0].value, self._definition = node, definition
        self._notes, self._calls, self._versions = Notes(), 0, 0
        self._plain: Function | None = None
        self.cell = CellType(self._counted)

    def _function(self, definition: ast.FunctionDef) -> Function:
        code = built(definition, self._owner[0], set())
        own = {"miss": self._miss, "again": self._again, "errors": APLError}
        cells = tuple(cell_for(name, own, self._owner[1]["apl"]) for name in code.co_freevars)
        return FunctionType(code, self._owner[1], closure=cells)

    def _miss(self, place: Any, *value: Any) -> NoReturn:
        if value:
            self._notes.admit(place, value[0])
        else:
            self._notes.doubt(place)
        raise Miss

    def _counted(self, *values: Any) -> Any:
        self._plain = self._plain or self._function(self._definition)
        self._calls += 1
        return self._plain(*values) if self._calls < _MANY else self._again(*values)

    def _again(self, *values: Any) -> Any:
        """Give the answer as written, and leave a version that would have fitted."""
        assert self._plain is not None
        for name, value in zip(self.names, values, strict=True):
            self._notes.widen(("_", name), kind_of(value))
        self._versions += 1
        # Anything else might be an instance, which acts when it is indexed.
        is_plain = all(self._notes.kinds["_", name] != OTHER for name in self.names)
        is_worth = is_plain and self._versions <= _MOST_VERSIONS
        self.cell.cell_contents = self._quick() if is_worth else self._plain
        return self._plain(*values)

    def _quick(self) -> Function:
        around = Surroundings(dialect=self._dialect)
        definition = statements.specialised(self._definition, self._notes, around)
        text = (
            f"try: pass\nexcept {MARK}errors: raise\nexcept {MARK}lapses: pass\n"
            f"return {MARK}again({', '.join(self.names)})"
        )
        frame: Any = parsed(text, definition)
        frame[0].body, definition.body = definition.body, frame
        return self._function(definition)


class _Cutter(ast.NodeTransformer):
    def __init__(self, owner: FunctionType) -> None:
        self.owner, self.sites = owner, dict[str, _Site]()

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.FunctionDef | ast.Lambda | ast.ClassDef | ast.pattern):
            return node
        if not isinstance(node, ast.Call) or (_steps(node) or 0) < 2:
            return self.generic_visit(node)
        self.sites[name := f"{MARK}site{len(self.sites)}"] = site = _Site(node, self.owner)
        call: Any = parsed(f"{name}({', '.join(site.names)})", node)[0]
        return call.value


_cut: dict[int, tuple[CodeType, CodeType | None, dict[str, _Site]]] = {}


def _rewritten(function: FunctionType) -> tuple[CodeType | None, dict[str, _Site]]:
    code, names = function.__code__, function.__globals__
    own = (*code.co_varnames, *code.co_cellvars, *code.co_freevars)
    is_method = "." in code.co_qualname.partition(".<locals>")[0]
    if dialect_of(function) not in (DYALOG, APL2) or "apl" in own:
        return None, {}
    if is_method or function.__annotations__:
        return None, {}
    if "locals" in code.co_names:  # which would show the sites as names
        return None, {}
    if (definition := copy.deepcopy(definition_of(function))) is None:
        return None, {}
    if definition.args.defaults or definition.args.kwonlyargs:
        return None, {}
    has_drafts = drafted(definition)
    (cutter := _Cutter(function)).generic_visit(ast.Module(definition.body, []))
    modules = {name for name, value in names.items() if isinstance(value, ModuleType)}
    is_changed = has_drafts or cutter.sites
    made = built(definition, code, set(code.co_freevars), modules) if is_changed else None
    return made, cutter.sites


def with_quick_sites(wrapped: Function) -> Function:
    """The same function, if it has no source, or nothing to gain."""
    try:
        function, is_ambivalent = unwrapped(wrapped)
        if id(code := function.__code__) not in _cut:
            _cut[id(code)] = code, *_rewritten(function)
    except (Impure, RecursionError, SyntaxError):
        return wrapped
    _, rewritten, sites = _cut[id(code)]
    if rewritten is None:
        return wrapped
    cells = cells_of(function)
    cells |= {name: site.cell for name, site in sites.items()}
    runtime = function.__globals__["apl"]
    closure = tuple(cells.get(n) or cell_for(n, {}, runtime) for n in rewritten.co_freevars)
    made = FunctionType(rewritten, function.__globals__, closure=closure)
    return ambivalent(made) if is_ambivalent else made

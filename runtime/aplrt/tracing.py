"""What a function does, found by running its code on stand-ins for every name that it uses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from types import CellType, FunctionType
from typing import Any

from .arrays.assignment import unpack, unpack_argument, unpacked_item
from .purity import RUNTIME

# Python's operators, and the runtime's names for them.
_REFLECTED = {
    "add": "add",
    "sub": "subtract",
    "mul": "multiply",
    "truediv": "divide",
    "pow": "power",
    "and": "logical_and",
    "or": "logical_or",
}
_OTHERS = {
    "lt": "less",
    "le": "less_equal",
    "eq": "equal",
    "ne": "not_equal",
    "ge": "greater_equal",
    "gt": "greater",
    "neg": "negate",
    "invert": "logical_not",
}


class Untraceable(TypeError):
    pass


class Node:
    """`form` is constant, list, argument, global, cell, member, function or call.

    `key` is the constant, the number, the name or the code. A call's parts start with the
    function; a function's are its closure.
    """

    __slots__ = ("form", "key", "parts", "options", "uses", "is_python")

    def __init__(self, form: str, key: Any = None, parts: Sequence[Node] = ()) -> None:
        self.form, self.key, self.parts = form, key, parts
        self.options: dict[str, Node] = {}
        self.uses = 0
        self.is_python = False  # an operator outside a formula, which has Python's meaning
        for part in parts:
            part.uses += 1


class Trace:
    """One run. `decide` answers each condition."""

    def __init__(
        self, decide: Callable[[Node], bool], in_formula: bool = False, runtime: Any = RUNTIME
    ) -> None:
        self.calls: list[Node] = []
        self._held: list[tuple[CellType, Any]] = []  # what inner functions were seen to hold
        self.decide, self.in_formula, self.runtime = decide, in_formula, runtime

    def node(self, value: Any) -> Node:
        if isinstance(value, _Term):
            return value.__node__
        if isinstance(value, FunctionType) and value.__globals__.get("__trace__"):
            return self._function(value)
        return (
            Node("list", None, list(map(self.node, value)))
            if isinstance(value, list)
            else Node("constant", value)
        )

    def _function(self, function: FunctionType) -> Node:
        if self.in_formula or function.__defaults__:
            raise Untraceable("a formula cannot contain a lambda")
        try:
            held = [(cell, cell.cell_contents) for cell in function.__closure__ or ()]
        except ValueError:
            raise Untraceable("it uses a name that has no value yet") from None
        if any(isinstance(value, FunctionType) for _, value in held):
            raise Untraceable("it may call itself")
        self._held += held
        node = Node("function", function.__code__, [self.node(value) for _, value in held])
        for part in node.parts:
            part.uses += 1  # since the function may use it often
        return node

    def call(self, function: Any, arguments: Sequence[Any], options: dict[str, Any]) -> _Term:
        node = Node("call", None, [self.node(function), *map(self.node, arguments)])
        node.options = {name: self.node(value) for name, value in options.items()}
        self.calls.append(node)
        return _Term(node, self)

    def run(self, function: FunctionType) -> Node:
        code, given = function.__code__, function.__globals__
        names: dict[str, Any] = {"__trace__": True, "__builtins__": {}}
        for name in _names_in(code):
            is_runtime = given.get(name) is self.runtime
            node = Node("constant", self.runtime) if is_runtime else Node("global", name)
            names[name] = _Term(node, self)
        cells = (CellType(_Term(Node("cell", n), self)) for n in range(len(code.co_freevars)))
        arguments = (_Term(Node("argument", n), self) for n in range(code.co_argcount))
        result = self.node(FunctionType(code, names, closure=tuple(cells))(*arguments))
        result.uses += 1
        if any(cell.cell_contents is not value for cell, value in self._held):
            raise Untraceable("a name changed after an inner function had taken it")
        return result


def _names_in(code: Any) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, type(code)))
    return set(code.co_names).union(*inner)


class _Term:
    """Its own attributes have double underscores, so no member of a namespace is taken for one."""

    def __init__(self, node: Node, trace: Trace) -> None:
        self.__node__, self.__trace__ = node, trace

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        trace = self.__trace__
        function = self.__node__.key if self.__node__.form == "constant" else None
        if function in (unpack, unpack_argument) and type(count := arguments[-1]) is int:
            return [trace.call(unpacked_item, (*arguments, at), {}) for at in range(count)]
        if function is not trace.runtime.formula:
            return trace.call(self, arguments, options)
        outer, trace.in_formula = trace.in_formula, True
        result = arguments[0]()
        trace.in_formula = outer
        return result

    def __getattr__(self, name: str) -> _Term:
        node = self.__node__
        if node.form == "constant" and node.key is self.__trace__.runtime:
            return _Term(Node("constant", getattr(node.key, name)), self.__trace__)
        return _Term(Node("member", name, [node]), self.__trace__)

    def __bool__(self) -> bool:
        self.__node__.uses += 1
        return self.__trace__.decide(self.__node__)


def _operator(name: str, order: int) -> Callable[..., _Term]:
    def record(term: _Term, *others: Any) -> _Term:
        function = getattr(term.__trace__.runtime, name)
        result = term.__trace__.call(function, (term, *others)[::order], {})
        result.__node__.is_python = not term.__trace__.in_formula
        return result

    return record


for _name, _function in (_REFLECTED | _OTHERS).items():
    setattr(_Term, f"__{_name}__", _operator(_function, 1))
for _name, _function in _REFLECTED.items():
    setattr(_Term, f"__r{_name}__", _operator(_function, -1))

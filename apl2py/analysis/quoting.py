"""Which definitions must keep their APL text, because the program may ask for it."""

from __future__ import annotations

from collections import defaultdict

from .. import tree

_QUOTING = ("⎕CR", "⎕NR", "⎕VR", "⎕OR", "⎕TF", "⎕AT")


def _shown(node: tree.Node) -> tree.Expression | None:
    """The function that a statement displays."""
    prints = isinstance(node, tree.Assign) and isinstance(node.target, tree.System)
    if isinstance(node, tree.Evaluate | tree.Assign) and tree.is_function(node.value):
        if prints or (isinstance(node, tree.Evaluate) and not isinstance(node.value, tree.Assign)):
            return node.value
    return None


def with_source_wanted(program: tree.Program) -> set[int]:
    values: dict[str, list[tree.Expression]] = defaultdict(list)
    every, named, wanted = set[int](), set[tree.Node](), list[tree.Expression]()
    is_any = False
    for node in tree.walk(program):
        if shown := _shown(node):
            wanted.append(shown)
        match node:
            case tree.Definition():
                every.add(node.id)
            case tree.Assign(tree.Name(variable), value) if tree.is_function(value):
                values[variable.name].append(value)
            case tree.Apply(tree.Primitive(symbol), _, tree.Literal(str(name))) if (
                symbol in _QUOTING
            ):
                named.add(node.function)
                wanted.append(
                    tree.Name(tree.Variable(0, name.strip().rpartition(".")[2]), tree.Kind.FUNCTION)
                )
            case tree.Primitive(symbol) if symbol in _QUOTING:
                is_any |= node not in named
    found, seen = set[int](), set[str]()
    while wanted and not is_any:
        for node in tree.walk(wanted.pop(), into_definitions=False):
            if isinstance(node, tree.Definition):
                found.add(node.id)
            elif isinstance(node, tree.Name) and tree.is_function(node):
                name = node.variable.name
                is_any |= name not in values and not node.variable.is_global  # an operand
                wanted += values.get(name, []) if name not in seen else []
                seen.add(name)
            else:
                is_any |= isinstance(
                    node, tree.Itself | tree.MemberFunction | tree.Inside | tree.ExecutedFunction
                )
    return every if is_any else found

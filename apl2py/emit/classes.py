"""Classes, and namespaces that are inside a module, as ``class`` statements."""

from __future__ import annotations

import itertools

import libcst as cst

from aplrt.naming import python_name

from .. import tree
from ..spaces import Form, Member, Role, Space
from ..tree import Route, Variable
from . import access, arrays, definitions, spaces, syntax
from .syntax import Code, Keywords, call_runtime
from .writer import Writer

_TRUE = syntax.literal(True)


def statement(writer: Writer, space: Space) -> None:
    home: list[Code] = []
    if space.parent is writer.module:
        home, writer.uses_scope = [
            syntax.call(syntax.name("globals"))
        ], writer.is_in_package or writer.uses_scope
    bases, keywords, decorators = list[Code](), Keywords(), list[Code]()
    if space.is_class:
        default = "Interface" if space.form is Form.INTERFACE else "Object"
        bases = [_base(writer, space.base) if space.base else syntax.runtime(default)]
        keywords = {"home": home[0]} if home else {}
        if space.interfaces:
            keywords["interfaces"] = syntax.tupled(_base(writer, each) for each in space.interfaces)
    else:
        decorators = [call_runtime("namespace_script", *home)]
    outer = writer.owner, writer.open_body
    writer.owner, writer.open_body = space.id, space
    with writer.new_block() as body:
        _body(writer, space)
    writer.owner, writer.open_body = outer
    header = syntax.call(syntax.name("_"), *bases, **keywords)
    assert isinstance(header, cst.Call)
    writer.add(
        cst.ClassDef(
            syntax.name(python_name(space.name)),
            body.suite(),
            bases=header.args[: len(bases)],
            keywords=header.args[len(bases) :],
            decorators=[cst.Decorator(each) for each in decorators],
        )
    )


def foreign_name(space: Space) -> str:
    """What the code of a class that is fixed in a live workspace is given its base as."""
    return f"apl_base{-space.id}"


def _base(writer: Writer, base: Space) -> Code:
    return syntax.name(foreign_name(base)) if base.is_foreign else access.space(writer, base)


def _body(writer: Writer, space: Space) -> None:
    layout = writer.analysis.loading.layouts[space.id]
    units = list(
        itertools.dropwhile(
            lambda each: isinstance(each, tree.Remark) and not each.comment, layout.early
        )
    )
    doc = list(
        itertools.takewhile(lambda each: isinstance(each, tree.Remark) and each.comment, units)
    )
    if doc:
        writer.add(
            syntax.docstring([str(each.comment) for each in doc], "    " * writer.block.depth)
        )
    with writer.new_block(indent=0) as rest:
        spaces.write(writer, units[len(doc) :])
        if space.refusal is not None:
            with writer.new_block() as refusal:
                writer.add(cst.Expr(arrays.unchecked(writer, space.refusal)))
            anything = cst.Parameters([cst.Param(syntax.name("self"))], cst.Param(syntax.name("_")))
            writer.add(cst.FunctionDef(syntax.name("__init__"), anything, refusal.suite()))
        if layout.late:
            start = spaces.initialiser(writer, layout.late, "The statements of the script.")
            static = [cst.Decorator(syntax.name("staticmethod"))] * space.is_class
            writer.add(start.with_changes(decorators=static))
    spaces.define_settings(writer, space)
    if space.is_class:
        _declare_variables(writer, space)
    else:
        definitions.start_unset(writer, spaces.unset_variables(writer, space))
    writer.block.absorb(rest)


def _declare_variables(writer: Writer, space: Space) -> None:
    """The names that its code uses but that no ``:Field`` declares."""
    analysis, graph = writer.analysis, writer.analysis.graph
    used = {v for v in (*analysis.scopes.used_outside, *analysis.methods.class_variables)}
    used |= {graph.hidden_by(local) for local in analysis.scopes.shared}
    declared = {*space.members, *space.children}
    for variable in sorted(
        v for v in used - analysis.methods.definitions.keys() if v.owner == space.id
    ):
        if (
            variable.name[0] != tree.INVENTED
            and variable.name not in declared
            and not space.declaring(variable.name)
        ):
            shared = {"shared": _TRUE} if variable in analysis.methods.class_variables else {}
            made = call_runtime("Variable", *_initial(writer, variable), **shared)
            writer.add(syntax.assign(writer.variable(variable), made))


def _constant_assignment(writer: Writer, unit: tree.Statement) -> tree.Assign | None:
    node = unit.value if isinstance(unit, tree.Evaluate) else None
    is_declared = writer.open_body is writer.space and writer.space.is_class
    if is_declared and isinstance(node, tree.Assign) and isinstance(node.target, tree.Name):
        return None if tree.is_function(node) else node
    return None


def is_in_declaration(writer: Writer, unit: tree.Statement) -> bool:
    """Whether a statement only gives the first value that its variable is declared with."""
    if (node := _constant_assignment(writer, unit)) and unit.comment is not None:
        writer.block.remark(unit.comment)
    return node is not None


def _initial(writer: Writer, variable: Variable) -> list[Code]:
    for unit in writer.analysis.loading.layouts[variable.owner].early:
        node = _constant_assignment(writer, unit)
        if node and isinstance(node.target, tree.Name) and node.target.variable == variable:
            return [arrays.value(writer, node.value)]
    return []


def declaration(writer: Writer, node: tree.Declaration) -> None:
    member = writer.space.members[node.variable.name]
    words = {"shared": "shared", "readonly": "read_only", "keyed": "keyed", "default": "default"}
    flags = {keyword: _TRUE for word, keyword in words.items() if word in member.words}
    if member.role is Role.FIELD:
        made = call_runtime("Field", *_initial(writer, node.variable), **flags)
    else:
        accessors = {
            role: writer.variable(Variable(writer.space.id, name), Route.PLAIN)
            for role, name in member.accessors.items()
        }
        made = call_runtime("Property", **accessors, **flags)
        if member.implements:
            made = syntax.call(_implements(member), made)
    writer.add(syntax.assign(writer.variable(node.variable), made))
    if node.comment is not None:
        writer.block.comment_on(-1, node.comment)


def _implements(member: Member) -> Code:
    return call_runtime("implements", *map(syntax.literal, member.implements))


def method_decorators(writer: Writer, variable: Variable) -> list[Code]:
    member = writer.space.members.get(variable.name) or Member(Role.METHOD)
    found = [] if writer.analysis.methods.takes_self(variable) else [syntax.name("staticmethod")]
    marks = ("constructor", "destructor", "overridable", "override")
    decorators: list[Code] = [*found, *(syntax.runtime(m) for m in marks if m in member.words)]
    if member.items is not None and "constructor" in member.words:
        decorators[-1] = syntax.call(decorators[-1], items=syntax.literal(member.items))
    return decorators + [_implements(member)] * bool(member.implements)

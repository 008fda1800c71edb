"""Functions and operators as ``def``, or as ``lambda`` where one expression will do."""

from __future__ import annotations

import libcst as cst

from aplrt.naming import python_name
from aplrt.settings import SYSTEM_VARIABLES

from .. import tree
from ..analysis.aliasing import Copies
from ..analysis.loops import has_scalar_loop, repeats_recursion
from ..analysis.positions import counted_from_zero
from ..tree import CALLER, INVENTED, Kind, Variable
from . import access, arrays, classes, growing, marks, plain_functions, statements, syntax
from .syntax import Code, Keywords, call_runtime
from .writer import CALL, Block, Writer

DEFINE = "__define"  # the parameter of executed code that makes a function from its text
_DECORATORS = {Kind.MONADIC_OPERATOR: "monadic_operator", Kind.DYADIC_OPERATOR: "operator"}


def named(writer: Writer, target: tree.Name, definition: tree.Definition) -> None:
    variable, place = target.variable, writer.variable(target.variable, target.route)
    if writer.open_body is writer.space and writer.owner == variable.owner:
        return _member(writer, variable, definition, cst.ensure_type(place, cst.Name).value)
    analysis, inside = writer.analysis, list(tree.walk(*definition.body))
    calls_itself = any(isinstance(n, tree.Itself) and n.definition == definition.id for n in inside)
    # ∇ must keep its meaning even if the name is given another.
    is_reliable = len(analysis.graph.bindings[variable]) == 1 and (
        analysis.scopes.is_private(variable)
        or (variable.is_global and not analysis.results.is_redefinable(variable))
    )
    is_reliable &= not any(
        isinstance(n, tree.Name) and n.variable != variable and n.variable.name == variable.name
        for n in inside
    )
    if isinstance(place, cst.Name) and (is_reliable or not calls_itself):
        apl_name = "" if variable.name[0] == INVENTED else variable.name
        writer.add(_function_def(writer, definition, place.value, apl_name))
    else:
        name = writer.fresh(f"{variable.name}_itself")
        writer.add(_function_def(writer, definition, name, variable.name))
        writer.add(syntax.assign(place, syntax.name(name)))


def _member(writer: Writer, variable: Variable, definition: tree.Definition, name: str) -> None:
    """A function in a class statement, which reaches itself through its class."""
    space, writer.open_body = writer.space, None
    written = _function_def(writer, definition, name, variable.name, variable)
    writer.open_body = space
    if space.is_class:
        added = map(cst.Decorator, classes.method_decorators(writer, variable))
        written = written.with_changes(decorators=[*added, *written.decorators])
    writer.add(written)


def anonymous(writer: Writer, definition: tree.Definition) -> Code:
    name = writer.fresh("operator" if definition.operands else "function")
    written = _function_def(writer, definition, name)
    first, *others = written.body.body
    # A module's function must have a name to be pickled by.
    is_brief = not (others or written.decorators or writer.names_functions)
    if isinstance(first, cst.SimpleStatementLine) and is_brief:
        footer = cst.ensure_type(written.body, cst.IndentedBlock).footer
        above = marks.without_marks(first.leading_lines)
        has_comments = above or first.trailing_whitespace.comment or footer
        if isinstance(result := first.body[0], cst.Return) and result.value and not has_comments:
            writer.release(name)
            return cst.Lambda(written.params, result.value)
    writer.add(written)
    return syntax.name(name)


def late(writer: Writer, definition: tree.LateDefinition) -> Code:
    facts = (definition.text, definition.name, definition.kind.name, definition.is_dfn)
    lines = syntax.tupled(map(syntax.literal, definition.source))
    return syntax.call(
        syntax.name(DEFINE), syntax.name(access.SCOPE), *map(syntax.literal, facts), lines
    )


def _is_specialised(writer: Writer, definition: tree.Definition, body: cst.BaseSuite) -> bool:
    analysis = writer.analysis
    if definition.id in analysis.types.declared and not analysis.uses_jit:
        if repeats_recursion(analysis, definition):
            return True
    return has_scalar_loop(analysis, definition) and not plain_functions.is_all_plain(
        writer, definition, body
    )


def _decorators(writer: Writer, definition: tree.Definition, body: cst.BaseSuite) -> list[Code]:
    analysis = writer.analysis
    found = [arrays.unchecked(writer, each) for each in definition.decorators]
    if definition.id in analysis.keeps_source:
        found.append(call_runtime("source", *map(syntax.literal, definition.source)))
    if definition.operands:
        found.append(syntax.runtime(_DECORATORS[definition.kind]))
    is_inner = analysis.graph.parent[definition.id] in analysis.types.declared
    if analysis.uses_jit and definition.id in analysis.types.declared and not is_inner:
        found.append(syntax.runtime("jit"))
    if definition.id in analysis.recursion.counted:
        found.append(syntax.runtime("recursive"))
    elif _is_specialised(writer, definition, body):
        found.append(syntax.runtime("specialised"))
    if definition.id in analysis.unset.optional_left:
        found.append(syntax.runtime("ambivalent"))
    return found


def declarations(writer: Writer) -> None:
    """``global`` and ``nonlocal``, for the outer names that the function assigns."""
    scopes = writer.analysis.scopes
    assigned = dict.fromkeys(
        name.variable
        for node in writer.analysis.graph.nodes[writer.owner]
        if isinstance(node, tree.Assign | tree.For)
        and not isinstance(getattr(node, "value", None), tree.Failure)
        for name in tree.assigned_names(node.target)
    )
    outer = [
        v for v in assigned if v.owner not in (writer.owner, CALLER) and not scopes.is_global(v)
    ]
    home = writer.analysis.graph.home
    own = [v for v in assigned if scopes.is_global(v) and home(v.owner) == writer.module.id]
    for keyword, variables in (cst.Global, own), (cst.Nonlocal, outer):
        names = sorted({writer.identifier(variable) for variable in variables})
        if names:
            writer.add(keyword([cst.NameItem(syntax.name(name)) for name in names]))


def start_unset(writer: Writer, variables: list[Variable]) -> None:
    targets = [cst.AssignTarget(syntax.name(writer.identifier(each))) for each in variables]
    for at in range(0, len(targets), 6):
        writer.add(cst.Assign(targets[at : at + 6], syntax.literal(None)))


def _lend_locals(writer: Writer, definition: tree.Definition) -> None:
    """Let executed text read and write the dfn's own Python variables."""
    graph, scopes = writer.analysis.graph, writer.analysis.scopes
    own = [
        v
        for v in (*definition.parameters, *definition.locals)
        if v.name[0] != INVENTED and v not in scopes.shared
    ]
    identifiers = {writer.identifier(each): each.name for each in own}
    if not definition.operands and any(
        "∇" in getattr(node, "text", "") for node in graph.nodes[definition.id]
    ):
        identifiers[writer.identifier(Variable(definition.id, f"{INVENTED}itself"))] = "∇"
        writer.add(
            syntax.assign(syntax.name(list(identifiers)[-1]), writer.own_names[definition.id])
        )
    renamed = {
        key: syntax.literal(apl) for key, apl in identifiers.items() if key != python_name(apl)
    }
    read = {n.variable for n in graph.nodes[definition.id] if isinstance(n, tree.Name)}
    borrowed = sorted(
        {v.name for v in read if v.owner != definition.id} - set(identifiers.values())
    )
    arguments = [syntax.lambda_([], syntax.tupled(map(syntax.name, identifiers)))]
    arguments += [syntax.tupled(map(syntax.literal, borrowed))] if borrowed else []
    outer = syntax.attribute(writer.scope(graph.parent[definition.id]), "inner")
    writer.add(
        syntax.assign(writer.scope(definition.id), syntax.call(outer, *arguments, **renamed))
    )


def _contexts(writer: Writer, definition: tree.Definition, given: Keywords) -> list[Code]:
    """The ``with`` items that localise shared names and varying settings."""
    contexts = []
    shared = [writer.identifier(v) for v in definition.locals if v in writer.analysis.scopes.shared]
    if shared:
        module = access.storage(writer, writer.space)
        if definition.is_dfn:  # its local has the outer value until it is assigned
            given = {
                n: syntax.call(syntax.attribute(module, "get"), syntax.literal(n)) for n in shared
            }
        unset = [syntax.literal(name) for name in shared if name not in given]
        contexts.append(call_runtime("local", module, *unset, **given))
    varying = [
        SYSTEM_VARIABLES[n].option for n in definition.local_settings if writer.constant(n) is None
    ]
    if varying:
        contexts.append(
            syntax.call(syntax.attribute(writer.settings(), "local"), *map(syntax.literal, varying))
        )
    return contexts + [call_runtime("shadowing")] * writer.analysis.stack.shadows(definition.id)


def _drop_last(block: Block, kind: type[cst.BaseSmallStatement]) -> None:
    """Remove a final bare ``return`` or ``continue``, which says nothing."""
    last = block.statements[-1] if block.statements else None
    if isinstance(last, cst.SimpleStatementLine) and isinstance(last.body[0], kind):
        if getattr(last.body[0], "value", None) is None and not last.trailing_whitespace.comment:
            block.statements.pop()
            block.waiting[:0] = marks.without_marks(last.leading_lines)


def _body(writer: Writer, definition: tree.Definition) -> None:
    if definition.id not in writer.analysis.recursion.loops:
        statements.block(writer, definition.body)
        return _drop_last(writer.block, cst.Return)
    body = statements.suite(writer, definition.body)
    _drop_last(body, cst.Continue)
    writer.add(cst.While(syntax.literal(True), body.suite()))


def _function_def(
    writer: Writer,
    definition: tree.Definition,
    name: str,
    apl_name: str = "",
    member: Variable | None = None,
) -> cst.FunctionDef:
    analysis, outer = writer.analysis, (writer.owner, writer.hole, writer.names_functions)
    writer.owner, writer.names_functions = definition.id, False
    loop_depth, writer.loop_depth = writer.loop_depth, 0
    writer.own_names[definition.id] = writer.variable(member) if member else syntax.name(name)
    writer.reserve(name)
    # A parameter cannot be global, so a shared one arrives under another name.
    given = {
        writer.identifier(each): syntax.name(writer.fresh(f"{each.name}_given"))
        for each in definition.parameters
        if each in analysis.scopes.shared
    }
    names = [writer.identifier(each) for each in definition.parameters]
    names = ["self"] * bool(member and analysis.methods.takes_self(member)) + names
    parameters = syntax.parameters(given[each].value if each in given else each for each in names)
    if definition.axis:
        *others, last = parameters.params
        parameters = cst.Parameters(
            others, kwonly_params=[last.with_changes(default=syntax.literal(None))]
        )
    with writer.new_block() as block:
        if any(line.strip() for line in definition.doc):
            writer.add(syntax.docstring(definition.doc, "    " * block.depth))
        declarations(writer)
        if writer.is_typed:
            writer.copied |= Copies(analysis, definition).nodes
            writer.from_zero |= counted_from_zero(analysis, definition)
            plain_functions.prologue(writer, definition)
        unset = {
            v
            for v in analysis.unset.variables
            if v.owner == definition.id and v not in analysis.scopes.shared
        }
        start_unset(writer, sorted(unset - set(definition.parameters)))
        growing.copy_parameters(writer, definition)
        if definition.id in analysis.scopes.lending:
            _lend_locals(writer, definition)
        if analysis.stack.is_tracked(definition.id):
            call = call_runtime(
                "Call", syntax.literal(apl_name or definition.name), access.scope(writer)
            )
            writer.add(syntax.assign(syntax.name(CALL), call))
        if contexts := _contexts(writer, definition, dict(given)):
            with writer.new_block() as inner:
                _body(writer, definition)
            writer.add(cst.With([cst.WithItem(each) for each in contexts], inner.suite()))
        else:
            _body(writer, definition)
    writer.owner, writer.hole, writer.names_functions = outer
    writer.loop_depth = loop_depth
    suite = block.suite()
    decorators = [cst.Decorator(each) for each in _decorators(writer, definition, suite)]
    written = cst.FunctionDef(syntax.name(name), parameters, suite, decorators)
    return plain_functions.annotated(writer, definition, written)

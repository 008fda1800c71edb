"""How the code that is being written reaches a variable, a namespace, its scope and settings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aplrt.naming import private_identifier, python_name

from ..spaces import Form, Space
from ..tree import Route, Variable
from . import syntax
from .syntax import Code, call_runtime

if TYPE_CHECKING:
    from .writer import Writer

SETTINGS, SCOPE = "apl_settings", "apl_scope"


def space(writer: Writer, target: Space) -> Code:
    """The Python module, class or namespace."""
    if target.form is Form.MODULE:
        writer.modules_used.add(target)
        return syntax.name(writer.aliases[target])
    assert target.parent is not None
    if target.parent in (writer.module, writer.open_body):
        return syntax.name(python_name(target.name))
    return syntax.attribute(space(writer, target.parent), python_name(target.name))


def reference(writer: Writer, target: Space, for_primitive: bool) -> Code:
    """A space as an APL value. A primitive takes a module or a class as it is."""
    if target is writer.module:
        writer.uses_scope = True
        return call_runtime("this", scope=syntax.name(SCOPE))
    if target.is_foreign:
        writer.uses_scope = True
        return call_runtime("root", scope=syntax.name(SCOPE))
    code = space(writer, target)
    return code if for_primitive or target.form is Form.INLINE else call_runtime("reference", code)


def attribute_name(holder: Space, name: str) -> str:
    """A class's name for a variable is private unless it declares or inherits it as public."""
    own, identifier = holder.members.get(name), python_name(name)
    is_public = own.is_public if own else holder.declaring(name) or name in holder.children
    return identifier if is_public or not holder.is_class else private_identifier(identifier)


def subject(writer: Writer) -> Code:
    """The instance, or else the class, that a method runs in."""
    has_self = writer.analysis.methods.has_self(writer.owner)
    return syntax.name("self") if has_self else space(writer, writer.space)


def variable(writer: Writer, target: Variable, route: Route) -> Code:
    """One that a namespace or class holds."""
    holder, here = (
        writer.analysis.graph.spaces[writer.analysis.graph.home(target.owner)],
        writer.space,
    )
    name = attribute_name(holder, target.name)
    if holder is writer.module or (holder is writer.open_body and writer.owner == holder.id):
        return syntax.name(name)
    if not holder.is_class or holder not in here.lineage() or route is Route.DOTTED:
        return syntax.attribute(space(writer, holder), name)
    methods, own_class, owner = writer.analysis.methods, space(writer, here), subject(writer)
    if route is Route.BASE:
        return syntax.attribute(syntax.call(syntax.name("super"), own_class, owner), name)
    if not methods.has_self(writer.owner):
        code = syntax.attribute(own_class, name)
        return call_runtime("bound", code, own_class) if methods.takes_self(target) else code
    if methods.is_superseded(here, target.name) and not name.startswith("__"):
        owner = call_runtime("cast", own_class, owner)
    return syntax.attribute(owner, name)


def _class_and_subject(writer: Writer) -> list[Code]:
    return [subject(writer), space(writer, writer.space)]


def scope(writer: Writer) -> Code:
    """The names of the space itself, by their APL spelling."""
    if writer.space is writer.module:
        writer.uses_scope = True
        return syntax.name(SCOPE)
    has_self = writer.analysis.methods.has_self(writer.owner)
    return call_runtime("inside", *_class_and_subject(writer)[not has_self :])


def storage(writer: Writer, holder: Space) -> Code:
    """What `apl.local` and `apl.postponed` take to change a space's names."""
    if holder is writer.module:
        return syntax.call(syntax.name("globals"))
    if holder is writer.space:
        return scope(writer)
    return call_runtime("inside", reference(writer, holder, for_primitive=False))


def settings(writer: Writer) -> Code:
    writer.with_settings.add(writer.space)
    if writer.space is writer.module:
        return syntax.name(SETTINGS)
    if writer.analysis.methods.has_self(writer.owner):
        return call_runtime("settings_in", *_class_and_subject(writer))
    return syntax.attribute(space(writer, writer.space), SETTINGS)

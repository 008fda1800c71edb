"""Statements that APL programmers use in place of an ``if``."""

from __future__ import annotations

import dataclasses

from .. import tree
from ..tree import Apply, Assign, If, IsUnset, Literal, Name, Not, Primitive, Return


def as_default(statement: tree.Evaluate) -> If | None:
    """``x←{0<⎕NC ⍵:⍎⍵ ⋄ default}'x'``."""
    match statement.value:
        case Assign(
            Name() as target,
            Apply(
                tree.Definition(
                    body=(
                        If(Not(IsUnset(tested)), (Return(Name() as given),), ()),
                        Return(default),
                    ),
                    doc=(),
                ) as dfn,
                None,
                Literal(),
            ),
            modifier=None,
        ) if (
            default is not None and target.variable == tested.variable == given.variable
        ):
            is_own = any(
                isinstance(node, tree.Itself | tree.Definition | Assign | tree.Deferred)
                or tree.is_primitive(node, "⍎")
                or (isinstance(node, Name) and node.variable.owner == dfn.id)
                for node in tree.walk(default)
            )
            if not (is_own or tree.is_function(default) or any(each.comment for each in dfn.body)):
                setting = (tree.assignment(target, default),)
                return If(IsUnset(tested), setting, comment=statement.comment, span=statement.span)
    return None


def as_conditional_signal(statement: tree.Evaluate) -> If | None:
    """``'message' ⎕SIGNAL condition/11``."""
    match statement.value:
        case Apply(
            Primitive("⎕SIGNAL"),
            Literal() | None,
            Apply(
                Primitive("/" | "⍴" as selector), tree.Expression() as test, Literal(int()) as event
            ),
        ) as call:
            holds = tree.Holds(test, "any_holds" if selector == "/" else "all_hold")
            signal = tree.Evaluate(dataclasses.replace(call, right=event))
            return If(holds, (signal,), comment=statement.comment, span=statement.span)
        case Apply(
            Primitive("⎕ES"),
            None,
            Apply(
                Primitive("/"),
                Apply(Primitive("≡" | "≢"), tree.Expression()) as test,
                Literal(str()) as text,
            ),
        ) as call:
            signal = tree.Evaluate(dataclasses.replace(call, right=text))
            return If(tree.Holds(test), (signal,), comment=statement.comment, span=statement.span)
    return None

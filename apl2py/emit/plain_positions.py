"""Integers that are one less in plain NumPy code than in APL, since they serve as indices."""

from __future__ import annotations

import libcst as cst

from .. import tree
from ..typed.matching import operands
from ..typed.rules import INT
from ..typed.simplifying import as_integer
from . import plain, syntax
from .syntax import Code
from .writer import Writer


def is_position(writer: Writer, node: tree.Node) -> bool:
    return isinstance(node, tree.Name) and node.variable in writer.from_zero


def _gathered(code: Code) -> Code:
    return cst.parse_expression(as_integer(syntax.source_of(code)))


def stored(writer: Writer, target: tree.Expression, code: Code) -> Code:
    """What the name holds, for an integer that APL would give it."""
    return _gathered(plain.filled(writer, "Y - 1", Y=code)) if is_position(writer, target) else code


def tidied(writer: Writer, node: tree.Expression, code: Code) -> Code:
    """Reading a position adds 1, which the arithmetic or the test around it may cancel."""
    if not (isinstance(node, tree.Apply) and tree.is_primitive(node.function, *"+-×⌊<≤=≥>≠")):
        return code
    is_whole = all(writer.type_of(each) == INT for each in operands(node).values())
    is_shifted = is_whole and any(is_position(writer, each) for each in tree.walk(node))
    return _gathered(code) if is_shifted else code

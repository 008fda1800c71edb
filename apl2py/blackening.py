"""Black's formatting, with no work on the lines that it would leave as they are."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

from .emit.writer import LINE_WIDTH

# Black formats its own output again, for what the commas that it added can change.
_EXPLODED = re.compile(r"\n *[)\]}]")
_TOP_LEVEL = re.compile(r"(?<=\n\n\n)(?=@apl\.|def |class )")
# Escapes, comments, powers, exponents, trailing commas, slices and outermost parentheses.
_RESTYLED = re.compile(
    r"""["\\#;]|\*\*|\de\+|, ?[)\]]|,\s*$|\[.*:.*\]|(^ *|= |return |if |while |for |in )\("""
)


def _single_lines(block: list[ast.stmt]) -> Iterator[tuple[int, str]]:
    """Where a statement or a heading has a line to itself, with what can stand in its place."""
    node: Any
    for node in block:
        is_call = type(node) is ast.Expr and type(node.value) is ast.Call
        if is_call or type(node) in (ast.Assign, ast.AugAssign, ast.Return):
            yield from [(node.lineno, "{}")] * (node.lineno == node.end_lineno)
            continue
        if type(node) in (ast.If, ast.While, ast.For):
            last = node.iter if type(node) is ast.For else node.test
            if node.lineno == last.end_lineno < node.body[0].lineno:
                yield node.lineno, "if {}:" if type(node) is ast.If else "while {}:"
        for part in node, *getattr(node, "handlers", ()), *getattr(node, "cases", ()):
            yield from _single_lines([*getattr(part, "body", ()), *getattr(part, "orelse", ())])


def blackened(python: str) -> str:
    """Each run of lines that is already in black's style is hidden from it, behind one name."""
    mark, lines, hidden = "_line", python.split("\n"), list[list[str]]()
    while mark in python:
        mark += "_"
    shown: list[str | None] = [*lines]
    run_goes_on = None  # at which line and indent
    for number, form in _single_lines(ast.parse(python).body):
        line = lines[number - 1]
        if len(line) > LINE_WIDTH or not line.isascii() or _RESTYLED.search(line):
            continue
        code = line.lstrip()
        indent = line.removesuffix(code)
        if form == "{}" and run_goes_on == (number, indent):
            shown[number - 1] = None
        else:
            stand_in = "el" * code.startswith("elif ") + form.format(f"{mark}{len(hidden)}")
            shown[number - 1] = indent + stand_in
            hidden.append([])
        hidden[-1].append(line.replace("'", '"'))
        run_goes_on = number + 1, indent
    formatted = _formatted("\n".join(each for each in shown if each is not None))
    return re.sub(
        rf"(?m)^.*{mark}(\d+):?$", lambda found: "\n".join(hidden[int(found[1])]), formatted
    )


def _formatted(python: str) -> str:
    import black

    mode = black.Mode()
    if (once := getattr(black, "_format_str_once", None)) is None:
        return black.format_str(python, mode=mode)
    first = once(python, mode=mode)
    try:
        return "".join(
            (
                black.format_str(code := part.rstrip("\n") + "\n", mode=mode) + part[len(code) :]
                if _EXPLODED.search(part) and ",\n" in part
                else part
            )
            for part in _TOP_LEVEL.split(first)
        )
    except ValueError:  # the cut fell inside a docstring
        return black.format_str(first, mode=mode)

"""``apl2py check``: how far each function translated, and what needs attention."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from .. import tree
from ..diagnostics import Finding, Function
from ..translation import Translation
from .advice import suggestion

STATUSES = ("translated", "dynamic", "unsupported")
_UNDEFINED = "undefined name: "


def status(function: Function) -> str:
    categories = {finding.category for finding in function.findings}
    if categories & {"unsupported", "error"}:
        return "unsupported"
    return "dynamic" if "dynamic" in categories else "translated"


def _libraries(program: tree.Program) -> Iterator[Finding]:
    for node in tree.walk(program):
        if tree.is_primitive(node, "⎕R", "⎕S"):
            yield Finding("library", "⎕R and ⎕S need the regex package", node.span)
        elif isinstance(node, tree.Literal) and node.value == "JSON5":
            yield Finding("library", "JSON5 needs the json5 package", node.span)


class Report:
    """`is_vendored` adds what would need more than NumPy to what needs attention."""

    def __init__(self, translation: Translation, is_vendored: bool = False) -> None:
        self._workspace, parsed = translation.workspace, translation.parsed
        self.is_vendored = is_vendored
        self.functions = sorted(parsed.functions, key=lambda each: each.span)
        extra = _libraries(parsed.program) if is_vendored else ()
        self.findings = sorted(
            {*parsed.findings, *extra}, key=lambda each: (each.span, each.message)
        )
        undefined = (each.message for each in self.findings if each.message.startswith(_UNDEFINED))
        self.undefined = sorted({message.removeprefix(_UNDEFINED) for message in undefined})

    def count(self, wanted: str) -> int:
        return sum(status(function) == wanted for function in self.functions)

    def name_of(self, function: Function) -> str:
        space, top = self._workspace.spaces[function.variable.owner], self._workspace.top
        return f"{space.path}.{function.variable.name}".removeprefix(f"{top.path}.")

    def _place(self, span: tree.Span) -> dict[str, Any]:
        source, line = self._workspace.corpus.place(span.line)
        return {"file": source.name, "line": line}

    def _advice(self, finding: Finding) -> str:
        if self.is_vendored and finding.category == "dynamic":
            return "a vendored runtime has no translator, so this raises NONCE ERROR when reached"
        return suggestion(finding)

    def _line(self, finding: Finding) -> str:
        place = "{file}:{line}".format(**self._place(finding.span))
        return f"{place}:{finding.span.column}: {finding.category}: {finding.message}"

    def lines(self) -> list[str]:
        """One for each finding."""
        return [self._line(finding) for finding in self.findings]

    def details(self) -> Iterator[str]:
        """Each function with its status and findings, then the findings outside functions."""

        def explained(findings: Iterable[Finding]) -> Iterator[str]:
            for finding in sorted(set(findings), key=lambda each: (each.span, each.message)):
                yield from (f"    {self._line(finding)}", f"        → {self._advice(finding)}")

        for function in self.functions:
            place = "{file}:{line}".format(**self._place(function.span))
            yield f"{status(function):<11}  {self.name_of(function)}  ({place})"
            yield from explained(function.findings)
        inside = {finding for function in self.functions for finding in function.findings}
        if outside := [finding for finding in self.findings if finding not in inside]:
            yield from ("Outside functions:", *explained(outside))
        if self.undefined:
            yield f"Undefined names: {' '.join(self.undefined)}"

    def summary(self) -> str:
        counts = ", ".join(f"{self.count(each)} {each}" for each in STATUSES)
        return f"{len(self.functions)} function{'s' * (len(self.functions) != 1)}: {counts}"

    def as_json(self) -> dict[str, Any]:
        owners = {
            each: self.name_of(function)
            for function in self.functions
            for each in function.findings
        }
        return {
            "functions": len(self.functions),
            **{each: self.count(each) for each in STATUSES},
            "undefined": self.undefined,
            "definitions": [
                {"name": self.name_of(each), **self._place(each.span), "status": status(each)}
                for each in self.functions
            ],
            "findings": [
                {
                    **self._place(each.span),
                    "column": each.span.column,
                    "function": owners.get(each),
                    "category": each.category,
                    "message": each.message,
                    "suggestion": self._advice(each),
                }
                for each in self.findings
            ],
        }

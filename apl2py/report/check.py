"""``apl2py check``: how far each function translated, and what needs attention."""

from __future__ import annotations

import bisect
from dataclasses import dataclass, field
from typing import Any

from .. import tree
from ..diagnostics import Finding
from ..translation import Translation

STATUSES = ("translated", "dynamic", "unsupported")


@dataclass
class FunctionReport:
    name: str
    line: int
    findings: list[Finding] = field(default_factory=list)

    @property
    def status(self) -> str:
        categories = {finding.category for finding in self.findings}
        if categories & {"unsupported", "error"}:
            return "unsupported"
        return "dynamic" if "dynamic" in categories else "translated"


class Report:
    def __init__(self, translation: Translation) -> None:
        self.file_name, self.findings = translation.program.file_name, translation.findings
        statements = [each for each in translation.program.body if each.span != tree.NOWHERE]
        functions = [_function(statement) for statement in statements]
        starts = [statement.span for statement in statements]
        for finding in self.findings:
            if owner := (
                functions[bisect.bisect_right(starts, finding.span) - 1] if starts else None
            ):
                owner.findings.append(finding)
        self.functions = [function for function in functions if function is not None]

    def count(self, status: str) -> int:
        return sum(function.status == status for function in self.functions)

    def lines(self) -> list[str]:
        return [
            f"{self.file_name}:{each.span.line}:{each.span.column}: {each.category}: {each.message}"
            for each in self.findings
        ]

    def summary(self) -> str:
        counts = ", ".join(f"{self.count(status)} {status}" for status in STATUSES)
        return f"{len(self.functions)} function{'s' * (len(self.functions) != 1)}: {counts}"

    def as_json(self) -> dict[str, Any]:
        return {
            "functions": len(self.functions),
            **{status: self.count(status) for status in STATUSES},
            "definitions": [
                {
                    "name": each.name,
                    "file": self.file_name,
                    "line": each.line,
                    "status": each.status,
                }
                for each in self.functions
            ],
            "findings": [
                {
                    "file": self.file_name,
                    **each.span._asdict(),
                    "category": each.category,
                    "message": each.message,
                }
                for each in self.findings
            ],
        }


def _function(statement: tree.Statement) -> FunctionReport | None:
    value = statement.value if isinstance(statement, tree.Evaluate) else None
    if isinstance(value, tree.Assign) and isinstance(value.target, tree.Name):
        if value.target.kind is not tree.Kind.ARRAY:
            return FunctionReport(value.target.variable.name, statement.span.line)
    return None

"""The code in a Jupyter notebook."""

from __future__ import annotations

import json
import re

from aplrt.errors import DomainError

from . import Source, from_text

# These only start a definition, or choose how the session draws results.
_LAYOUT_COMMAND = re.compile(r"^[ \t]*(\](?:dinput|box|boxing|rows)\b.*)", re.I | re.M)


def cells_of(notebook: Source) -> list[Source]:
    """Each code cell, named for its number among all the cells."""
    try:
        cells = list(enumerate(json.loads(notebook.text)["cells"], 1))
        texts = [(n, "".join(cell["source"])) for n, cell in cells if cell["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DomainError(f"{notebook.name}: not a Jupyter notebook of format 4") from None
    return [
        from_text(_LAYOUT_COMMAND.sub(_without_command, text) + "\n", f"{notebook.name}[{number}]")
        for number, text in texts
    ]


def _without_command(line: re.Match[str]) -> str:
    return "" if line[1].lower().startswith("]dinput") else f"⍝ {line[1]}"

"""Black's formatting, without doing all of its work twice."""

from __future__ import annotations

import re

# Black formats its own output again, for what the commas that it added can change.
_EXPLODED = re.compile(r"\n *[)\]}]")
_TOP_LEVEL = re.compile(r"(?<=\n\n\n)(?=@apl\.|def |class )")


def blackened(python: str) -> str:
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

"""``⍳n``, shifted, scaled, cut or reversed, as a range or a slice in plain NumPy code."""

from __future__ import annotations

from typing import NamedTuple

from .. import tree
from ..analysis.integers import counted_by
from ..analysis.positive import is_natural, is_positive
from ..tree import Apply, Expression, Literal, Primitive
from ..typed.rules import INT
from ..typed.simplifying import as_integer
from . import arrays, plain, syntax
from .syntax import Code
from .writer import Writer


class _Run(NamedTuple):
    """Python for its first number, for a bound that it may reach, and for its positive step."""

    first: str
    last: str
    step: str = "1"

    def less(self, amount: int) -> _Run:
        return _Run(f"{self.first} - {amount}", f"{self.last} - {amount}", self.step)

    @property
    def ends(self) -> str:
        """As ``range`` takes them."""
        return f"{as_integer(self.first)}, {as_integer(self.last + ' + 1')}, {self.step}"


def _times(x: str, y: str) -> str:
    x, y = as_integer(x), as_integer(y)
    if "0" in (x, y):
        return "0"
    return f"({y})" if x == "1" else f"({x})" if y == "1" else f"({x}) * ({y})"


def _is_sum(node: Expression) -> bool:
    """Whether it is brief enough to be written twice."""
    calls = (each for each in tree.walk(node) if isinstance(each, Apply | tree.Index))
    return all(tree.is_primitive(getattr(each, "function", each), *"+-") for each in calls)


def _last_step(writer: Writer, node: Expression) -> tuple[str, Expression, Expression] | None:
    """The function, the integer and the run, if the node makes a run from another."""
    match node:
        case Apply(
            Primitive("+" | "-" | "×" | "↓" as symbol), Expression() as x, Expression() as y
        ):
            orders = {"-": [(y, x)], "↓": [(x, y)]}.get(symbol, [(x, y), (y, x)])
        case _:
            return None
    positive = writer.analysis.types.facts.positive
    for number, run in orders:
        is_fit = {
            "×": is_positive(number, positive),
            "↓": isinstance(number, Literal) or is_natural(number, positive),
        }.get(symbol, True)
        if is_fit and writer.type_of(number) == INT and _is_run(writer, run):
            return None if writer.analysis.effects.footprint(node) else (symbol, number, run)
    return None


def _is_run(writer: Writer, node: Expression) -> bool:
    return bool(writer.type_of(node) and (counted_by(node) or _last_step(writer, node)))


def _run(writer: Writer, node: Expression) -> _Run:
    if (step := _last_step(writer, node)) is None:
        limit, origin = counted_by(node), int(writer.constant("⎕IO") == 1)
        assert limit is not None
        template = "Y" if writer.type_of(limit) == INT else "Y[0]"
        count = syntax.source_of(plain.filled(writer, template, Y=arrays.value(writer, limit)))
        return _Run(str(origin), f"({count}) - {1 - origin}")
    symbol, number, inner = step
    run, code = _run(writer, inner), arrays.value(writer, number)
    if symbol != "↓" and not _is_sum(number):
        code = writer.save(code, "step" if symbol == "×" else "offset")
    text = syntax.source_of(code)
    if symbol == "×":
        return _Run(*(_times(text, each) for each in run))
    if symbol != "↓":
        return _Run(f"{run.first} {symbol} ({text})", f"{run.last} {symbol} ({text})", run.step)
    end = "last" if isinstance(number, Literal) and text.startswith("-") else "first"
    return run._replace(**{end: f"{getattr(run, end)} + {_times(text, run.step)}"})


def _with_some_dropped(writer: Writer, source: Expression, less: int) -> Code | None:
    """``k↓⍳n``, where only Python can tell from which end. Numba cannot slice a range."""
    match source:
        case Apply(Primitive("↓"), Expression() as count, Expression() as run):
            is_fit = writer.type_of(count) == INT and _is_run(writer, run)
        case _:
            return None
    if not is_fit or writer.analysis.uses_jit or writer.analysis.effects.footprint(source):
        return None
    whole = plain.filled(writer, f"range({_run(writer, run).less(less).ends})")
    parts = {"Y": writer.save(whole, "indices"), "X": arrays.value(writer, count)}
    return plain.filled(writer, "Y[X:] if X >= 0 else Y[:X]", **parts)


def as_range(writer: Writer, source: Expression, less: int = 0) -> Code | None:
    """With each number made so much `less`."""
    if not (writer.type_of(source) and writer.is_free("range")):
        return None
    match source:
        case Apply(Primitive("⌽"), None, Expression() as source):
            order = "[::-1]"
        case _:
            order = ""
    if not _is_run(writer, source):
        code = _with_some_dropped(writer, source, less)
        return code and plain.filled(writer, f"Y{order}", Y=code)
    is_scaled = any(tree.is_primitive(each, "×") for each in tree.walk(source))
    if order and is_scaled and writer.analysis.uses_jit:
        return None
    run = _run(writer, source).less(less)
    if order and run.step == "1":
        return plain.filled(writer, f"range({run.last}, {run.first} - 1, -1)")
    return plain.filled(writer, f"range({run.ends}){order}")


def as_place(writer: Writer, place: tree.Index) -> Code | None:
    """What a loop stores into, for the likes of ``v[k×⍳n]←``."""
    index, *others = place.subscripts
    if others or not (index and writer.loop_depth and _is_run(writer, index)):
        return None
    ends = _run(writer, index).less(int(writer.constant("⎕IO") == 1)).ends
    vector = syntax.source_of(arrays.value(writer, place.array))
    run = f"np.arange({ends})" if writer.analysis.uses_jit else f"apl.stride({vector}, {ends})"
    return plain.filled(writer, f"{vector}[{run}]")

"""``⎕R`` and ``⎕S``: replacing and searching by regular expression."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arguments import integers, text_argument, texts_argument
from ..calling import Derived, Function, Options, call, value_of
from ..errors import DomainError, LengthError, library
from ..references import Namespace
from ..values import (
    Value,
    from_items,
    is_nested,
    normal,
    normalize,
    text,
    to_array,
    vector,
)
from .characters import convert_case
from .variants import FLAG, Checked, Chosen, Variants

_LINE_ENDS = dict(
    CRLF="\r\n", CR="\r", LF="\n", VT="\v", NEL="\x85", FF="\f", LS="\u2028", PS="\u2029"
)
_VARIANTS = Variants(
    IC=FLAG,
    Mode=("L", "D", "M"),
    DotAll=FLAG,
    EOL=tuple(_LINE_ENDS),
    NEOL=FLAG,
    ML=0,
    Greedy=(1, 0),
    OM=FLAG,
    UCP=FLAG,
    Regex=((1,), (0,), (0, 0), (0, 1), (1, 0), (1, 1)),
    ResultText=("Implied", "Simple", "Nested"),
    InEnc=Checked(None, normalize),
    OutEnc=Checked(None, normalize),
    Enc=Checked(None, normalize),
)
_LINE_END = f"({'|'.join(_LINE_ENDS.values())})"
_BREAKS = r"\r\n\x0b\f\x85\u2028\u2029"
_PATTERN_PART = (
    r"(?s)\\Q.*?(?:\\E|\Z)|\\x\{\w+\}|\\[pP]\{.*?\}|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]"
    r"|\(\?|(?:[*+?]|\{\d+,?\d*\})[?+]?|."
)
_TEMPLATE_PART = (
    r"\\x\{(?P<code>[0-9a-fA-F]+)\}|\\(?P<escaped>[nr\\%&])"
    r"|\\(?P<case>[ulf]?)(?P<field>[0-9%&]|\([0-9]+\)|<\w+>)|(?P<bare>[%&])|\\"
)
_CASES = {"u": str.upper, "l": str.lower, "f": str.casefold}


def _regex() -> Any:
    return library("regex", "⎕R and ⎕S")


def _adapted(part: str, options: Options) -> str:
    """One element of a PCRE pattern, as the `regex` package spells it."""
    if part.startswith(r"\Q"):
        return _regex().escape(part[2:].removesuffix(r"\E"))
    if part[0] in "*+?{" and part != "{" and not options["Greedy"]:
        suffix = part[-1] if len(part) > 1 else ""
        return part if suffix == "+" else part[:-1] if suffix == "?" else part + "?"
    if options["Mode"] != "L":  # every kind of line ending counts
        ending = rf"(?:\r\n|[{_BREAKS}])"
        whole = r"(?!(?<=\r)\n)"
        if part == "." and not options["DotAll"]:
            return f"[^{_BREAKS}]"
        if part == "$":
            return whole + (rf"(?={ending}|\Z)" if options["Mode"] == "M" else rf"(?={ending}?\Z)")
        if part == "^" and options["Mode"] == "M":
            return rf"(?:\A|(?<=[{_BREAKS}]){whole}(?!\Z))"
    if part in (r"\z", r"\Z"):
        return r"\Z" if part == r"\z" else r"(?=\r?\n?\Z)"
    return re.sub(r"\\x\{(\w+)\}", lambda found: rf"\U{found[1]:0>8}", part)


def _compile(pattern: str, options: Options, literal: bool) -> Any:
    regex = _regex()
    flags = regex.IGNORECASE * options["IC"] | regex.DOTALL * options["DotAll"]
    if literal:
        return regex.compile(regex.escape(pattern), flags)
    if options["Mode"] != "L" and "(?s" in pattern:
        options = options | {"DotAll": 1}  # the pattern's own flag decides what a dot matches
    parts = [_adapted(part, options) for part in re.findall(_PATTERN_PART, pattern)]
    if not options["UCP"]:
        parts = [f"(?a:{part})" if re.fullmatch(r"\\[bBdDsSwW]", part) else part for part in parts]
        parts = [_ascii_classes(part) if part[0] == "[" else part for part in parts]
    try:
        return regex.compile("".join(parts), flags)
    except regex.error as error:
        raise DomainError(f"invalid pattern {pattern}: {error}") from None


def _ascii_classes(brackets: str) -> str:
    return f"(?a:{brackets})" if brackets.isascii() and "\\U" not in brackets else brackets


def _matches(patterns: list[Any], block: str, options: Options) -> Iterator[tuple[int, Any]]:
    """Matches from left to right, with the number of the pattern; the earlier pattern wins."""
    if len(patterns) == 1 and not options["OM"]:
        found = patterns[0].search(block)
        while found:
            yield 0, found
            resume = max(found.end(), found.start() + 1)
            found = patterns[0].search(block, resume) if resume <= len(block) else None
        return
    upcoming = [pattern.search(block) for pattern in patterns]
    while starts := [(match.start(), n) for n, match in enumerate(upcoming) if match]:
        start, number = min(starts)
        match = upcoming[number]
        yield number, match
        resume = start + 1 if options["OM"] else max(match.end(), start + 1)
        for n, (pattern, pending) in enumerate(zip(patterns, upcoming, strict=True)):
            if pending and pending.start() < resume and (n == number or not options["OM"]):
                upcoming[n] = pattern.search(block, resume) if resume <= len(block) else None


def _expand(template: str, match: Any) -> str:
    if template == "&":
        return match[0]
    if not re.search(_TEMPLATE_PART, template):
        return template

    def substitute(part: re.Match[str]) -> str:
        if part["code"]:
            return chr(min(int(part["code"], 16), 0x10FFFF))
        if part["escaped"]:
            return {"n": "\n", "r": "\r"}.get(part["escaped"], part["escaped"])
        field = (part["field"] or part["bare"] or "").strip("()<>")
        if not field:
            raise DomainError(f"invalid transformation pattern {template}")
        group = 0 if field == "&" else int(field) if field.isdigit() else field
        known = group in match.re.groupindex or group in range(match.re.groups + 1)
        content = match.string if field == "%" else (known and match[group]) or ""
        return convert_case(content, _CASES[part["case"]]) if part["case"] else content

    return re.sub(_TEMPLATE_PART, substitute, template)


class _Search:
    """One use of ⎕R or ⎕S: finds the matches in a block, and what each turns into."""

    def __init__(self, patterns: Value, change: Any, options: Options, replacing: bool) -> None:
        regex_in_pattern, self.regex_in_template = (options["Regex"] * 2)[:2]
        if options["DotAll"] and options["Mode"] == "L" or options["OM"] and replacing:
            raise DomainError("the options do not go together")
        self.sources, self.options, self.change = texts_argument(patterns), options, change
        self.patterns = [_compile(each, options, not regex_in_pattern) for each in self.sources]
        self.details = Namespace(ReplaceMode=int(replacing), TextOnly=int(replacing))
        self.templates = None
        if not callable(change) and (to_array(change).dtype.kind in "OU" or replacing):
            self.templates = texts_argument(change)
            if len(self.templates) not in (1, len(self.patterns)):
                raise LengthError("one transformation is needed, or one for each pattern")

    def results(self, block: str, block_number: int) -> Iterator[tuple[Any, Value]]:
        limit = self.options["ML"]
        matches = _matches(self.patterns, block, self.options)
        for number, match in itertools.islice(matches, max(0, -limit - 1), abs(limit) or None):
            yield match, self._transformed(match, number, block_number)

    def _transformed(self, match: Any, number: int, block_number: int) -> Value:
        if self.templates is not None:
            template = self.templates[number % len(self.templates)]
            return text(_expand(template, match) if self.regex_in_template else template)
        if type(self.change) is int and 0 <= self.change <= 3:
            return (match.start(), len(match[0]), block_number, number)[self.change]
        if not callable(self.change):
            codes = integers(self.change)
            if ((codes < 0) | (codes > 3)).any():
                raise DomainError("transformation codes run from 0 to 3")
            facts = np.array([match.start(), len(match[0]), block_number, number])
            return normal(np.asarray(facts[codes]))
        groups = range(1 + max(n for n in range(match.re.groups + 1) if match.start(n) >= 0))
        names = {n: name for name, n in match.re.groupindex.items()}
        vars(self.details).update(
            Block=text(match.string),
            BlockNum=block_number,
            Pattern=text(self.sources[number]),
            PatternNum=number,
            Match=text(match[0]),
            Offsets=vector(*map(match.start, groups)),
            Lengths=vector(*(-1 if match[n] is None else len(match[n]) for n in groups)),
            Names=vector(*(text(names.get(n, "")) for n in groups)),
        )
        return call(self.change, self.details)


def _encoding(name: str, options: Options, default: Value) -> Value:
    given = options["Enc"] if options[name] is None else options[name]
    return default if given is None or (isinstance(given, str) and given == "Implied") else given


def _document(y: Value, options: Options) -> tuple[Value, Value]:
    """The text itself, or the rest of the native file that Y is the tie of, and its encoding."""
    if to_array(y).dtype.kind not in "bif" or to_array(y).size == 0:
        return y, "UTF-8"
    from ..files.native import read_rest

    content, encoding = read_rest(y, _encoding("InEnc", options, "UTF-8"))
    return text(content), encoding


def _blocks(y: Value, options: Options) -> list[tuple[str, str]]:
    """The pieces of the document to search, each with the line ending that follows it."""
    ending = _LINE_ENDS[options["EOL"]]
    lines = [
        re.sub(_LINE_END, ending, line) if options["NEOL"] else line for line in texts_argument(y)
    ]
    if options["Mode"] != "L":
        return [(ending.join(lines), "")] if lines else []
    blocks: list[tuple[str, str]] = []
    for line in lines:
        pieces = [*re.split(_LINE_END, line), ""]
        if len(pieces) > 2 and not pieces[-2]:
            del pieces[-2:]
        elif is_nested(to_array(y)):
            pieces[-1] = ending
        blocks += zip(pieces[::2], pieces[1::2], strict=True)
    return blocks


def _replace(patterns: Value, change: Any, y: Value, *, variant: Chosen) -> Value:
    options = variant.values
    y = _document(y, options)[0]
    search, output = _Search(patterns, change, options, replacing=True), list[str]()
    blocks = _blocks(y, options)
    for number, (block, ending) in enumerate(blocks):
        done = 0
        for match, result in search.results(block, number):
            output += block[done : match.start()], text_argument(value_of(result))
            done = match.end()
        output += block[done:], ending
    nested = is_nested(to_array(y))
    document = "".join(output[:-1] if nested else output)
    if options["ResultText"] == "Nested" or (nested and options["ResultText"] == "Implied"):
        lines = re.split(_LINE_END, document)[::2] if blocks else []
        return from_items(list(map(text, lines)), fill="")
    return text(document)


def _search(patterns: Value, change: Any, y: Value, *, variant: Chosen) -> Value:
    options = variant.values
    search = _Search(patterns, change, options, replacing=False)
    found = [
        normalize(value_of(result))
        for number, (block, _) in enumerate(_blocks(_document(y, options)[0], options))
        for _, result in search.results(block, number)
        if result is not None
    ]
    return normal(from_items(found, fill=0 if search.templates is None else ""))


def _to_stream(
    action: Function, patterns: Value, change: Any, x: Value, y: Value, *, variant: Chosen
) -> Value:
    """Append the result to the native file X, a line for each item. Gives the number of bytes."""
    from ..files.native import append_text

    y, encoding = _document(y, variant.values)
    result = action(patterns, change, y, variant=variant)
    ending = _LINE_ENDS[variant.values["EOL"]] * is_nested(to_array(result))
    content = "".join(line + ending for line in texts_argument(result))
    return append_text(x, content, _encoding("OutEnc", variant.values, encoding))


def _derived(symbol: str, action: Function, patterns: Value, change: Any) -> Function:
    to_stream = functools.partial(_to_stream, action)
    return Derived(symbol, (patterns, change), action, to_stream, {"variant": _VARIANTS.defaults})


def regex_replace(patterns: Value, change: Any) -> Function:
    r"""``A ⎕R B``: the function that replaces matches of A in a text, by a template or function.

    >>> regex_replace(r"(\w+)@", r"<\1>")("ann@home")
    '<ann>home'
    """
    return _derived("⎕R", _replace, patterns, change)


def regex_search(patterns: Value, change: Any) -> Function:
    """``A ⎕S B``: the function that lists the matches of A in a text, each transformed by B.

    >>> regex_search("[0-9]+", "&")("12 and 345").tolist()
    ['12', '345']
    """
    return _derived("⎕S", _search, patterns, change)

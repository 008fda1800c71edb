"""``⎕XML``: XML text to a matrix of its nodes, and back.

A conforming parser would expand declared entities and refuse fragments, and ⎕XML does neither.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..arguments import one_integer, text_argument
from ..calling import Options, ambivalent
from ..errors import DomainError, within_limits
from ..formatting.layout import format
from ..values import Value, from_items, items_of, text, to_array
from .variants import Chosen, Variants, option_pairs

_VARIANTS = Variants(
    Whitespace=("Strip", "Trim", "Preserve"),
    Markup=("Strip", "Preserve"),
    UnknownEntity=("Replace", "Preserve"),
)
_ELEMENT, _CHILD, _DATA, _MARKUP, _COMMENT, _INSTRUCTION = 1, 2, 4, 8, 16, 32
_NAME = r"(?:[^\W\d]|:)[-\w.:·]*"
_ATTRIBUTE = re.compile(rf"""\s+({_NAME})\s*=\s*(?:"([^<"]*)"|'([^<']*)')""")
_TOKEN = re.compile(
    rf"""(?P<data>[^<]+)|<!\[CDATA\[(?P<literal>.*?)\]\]>
    |<(?P<markup>!--.*?--|\?.*?\?|!(?!--)(?:[^<>"']++|"[^"]*"|'[^']*'|<!--.*?-->
        |<(?:[^<>"']++|"[^"]*"|'[^']*')*+>)*+)>
    |</(?P<end>{_NAME})\s*>
    |<(?P<start>{_NAME})(?P<attributes>(?:{_ATTRIBUTE.pattern})*)\s*(?P<empty>/?)>""",
    re.VERBOSE | re.DOTALL,
)
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_BLANKS, _ESCAPE = " \t\n\r", "\x1b"


@dataclass
class _Node:
    name: str = ""
    data: str = ""
    attributes: list[tuple[str, str]] = field(default_factory=list)
    children: list[_Node] = field(default_factory=list)

    @property
    def kind(self) -> int:
        marks = {"!--": _COMMENT, "!": _MARKUP, "?": _INSTRUCTION}
        found = (kind for mark, kind in marks.items() if self.name.startswith(mark))
        return next(found, _ELEMENT if self.name else _DATA)

    def spacing(self, outer: str, default: str) -> str:
        """How whitespace is treated inside it."""
        choices = {None: outer, "default": default, "preserve": "Preserve"}
        if (chosen := dict(self.attributes).get("xml:space")) not in choices:
            raise DomainError(f"xml:space cannot be {chosen}")
        return choices[chosen]


def _spaced(data: str, spacing: str) -> str:
    data = re.sub(f"[{_BLANKS}]+", " ", data) if spacing == "Strip" else data
    return data if spacing == "Preserve" else data.strip(_BLANKS)


def _unescaped(data: str, options: Options) -> str:
    def character(found: re.Match[str]) -> str:
        if not found[1]:
            raise DomainError("an & must begin a reference")
        if code := re.fullmatch("#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})", found[1]):
            if (point := int(code[1]) if code[1] else int(code[2], 16)) <= 0x10FFFF:
                return chr(point)
        unknown = "?" if options["UnknownEntity"] == "Replace" else f"{_ESCAPE}{found[1]};"
        return _ENTITIES.get(found[1], unknown)

    return re.sub(r"&(?:([#\w:.-]+);)?", character, data)


def _parsed(content: str, options: Options) -> _Node:
    opened, at = [_Node()], 0
    while at < len(content):
        if (token := _TOKEN.match(content, at)) is None:
            raise DomainError(f"the XML is ill-formed at offset {at}")
        siblings = opened[-1].children
        if token["start"]:
            pairs = _ATTRIBUTE.findall(token["attributes"])
            attributes = [(name, _unescaped(a or b, options)) for name, a, b in pairs]
            siblings.append(_Node(token["start"], "", attributes))
            opened += [] if token["empty"] else siblings[-1:]
        elif token["end"]:
            if opened.pop().name != token["end"]:
                raise DomainError(f"</{token['end']}> at offset {at} matches no start tag")
        elif token["markup"]:
            siblings += [_Node(token["markup"])] * (options["Markup"] == "Preserve")
        else:
            siblings += [] if siblings and not siblings[-1].name else [_Node()]
            siblings[-1].data += token["literal"] or _unescaped(token["data"] or "", options)
        at = token.end()
    if opened[1:]:
        raise DomainError(f"<{opened[-1].name}> is not closed")
    return opened[0]


def _kept(node: _Node, spacing: str) -> list[_Node]:
    spaced = [
        each if each.name else _Node("", _spaced(each.data, spacing)) for each in node.children
    ]
    return [each for each in spaced if each.name or each.data]


def _cells(nodes: list[_Node], level: int, spacing: str, default: str) -> Iterator[Value]:
    for node in nodes:
        children = _kept(node, inner := node.spacing(spacing, default))
        kinds = {_CHILD if each.kind == _ELEMENT else each.kind for each in children}
        data = children.pop().data if kinds == {_DATA} else node.data
        pairs = [text(part) for pair in node.attributes for part in pair]
        attributes = from_items(pairs, (len(node.attributes), 2), "")
        yield from (level, text(node.name), text(data), attributes, node.kind + sum(kinds))
        yield from _cells(children, level + 1, inner, default)


def _content(value: Value) -> str:
    array = to_array(value)
    return text_argument(format(array, precision=17) if array.dtype.kind in "bif" else array)


def _tree(y: Value) -> _Node:
    table, opened = to_array(y), [_Node()]
    if table.ndim != 2 or table.shape[1] not in (3, 4, 5):
        raise DomainError("text, or a matrix of 3, 4 or 5 columns, is needed")
    for level, name, data, *rest in map(items_of, table):
        parts = [_content(part) for part in items_of(to_array(rest[0]))] if rest else []
        node = _Node(text_argument(name), "", list(zip(parts[::2], parts[1::2], strict=False)))
        names = [*parts[::2], *[node.name] * (node.kind == _ELEMENT)]
        is_valid = len(parts) % 2 == 0 and all(re.fullmatch(_NAME, each) for each in names)
        if not is_valid or not 0 <= (level := one_integer(level)) < len(opened):
            raise DomainError("a row has an invalid level, name or attribute")
        del opened[level + 1 :]
        opened[-1].children.append(node)
        if node.kind == _ELEMENT:
            node.children.append(_Node("", _content(data)))
            opened.append(node)
        else:
            node.data = _content(data)
    return opened[0]


def _escaped(data: str, options: Options, special: str = "&<>") -> str:
    names = {ord(each): f"&{name};" for name, each in _ENTITIES.items() if each in special}
    controls = {n: f"&#x{n:X};" for n in range(32) if chr(n) not in _BLANKS + _ESCAPE}
    data = re.sub("\r\n?", "\n", data).translate(names | controls)
    return data.replace(_ESCAPE, "&") if options["UnknownEntity"] == "Preserve" else data


def _written(nodes: list[_Node], margin: str, spacing: str, options: Options) -> Iterator[str]:
    """Each node starts with `margin`, which is empty where whitespace is preserved."""
    for node in nodes:
        if node.kind != _ELEMENT:
            yield margin + (f"<{node.name}>" if node.name else _escaped(node.data, options))
            continue
        inner = node.spacing(spacing, options["Whitespace"]).replace("Trim", "Strip")
        children, quoted = _kept(node, inner), '&<>"'
        pairs = (f' {name}="{_escaped(value, options, quoted)}"' for name, value in node.attributes)
        is_inline = inner == "Preserve" or all(not each.name for each in children)
        closing = "" if is_inline else margin or "\n"
        yield f"{margin}<{node.name}{''.join(pairs)}>"
        yield from _written(children, closing and closing + "  ", inner, options)
        yield f"{closing}</{node.name}>"


def _options(x: Value, variant: Chosen) -> Options:
    options = dict(variant.values)
    for name, value in [] if x is None else option_pairs(x, ""):
        option = text_argument(name).title().replace("-", "")
        options[option] = _VARIANTS.checked(option, text_argument(value).title())
    return options


@ambivalent
@within_limits
def xml(x: Value, y: Value, *, variant: Chosen = _VARIANTS.defaults) -> Value:
    """``⎕XML Y``: text to a matrix of level, name, data, attributes and kind, or back.

    >>> xml("<a><b>text</b></a>")[:, :3].tolist()
    [[0, 'a', ''], [1, 'b', 'text']]
    """
    options = _options(x, variant)
    spacing = options["Whitespace"]
    if to_array(y).ndim < 2:
        nodes = _kept(_parsed(re.sub("\r\n?", "\n", text_argument(y)), options), spacing)
        cells = list(_cells(nodes, 0, spacing, spacing))
        return from_items(cells, (len(cells) // 5, 5))
    margin = "" if spacing == "Preserve" else "\n"
    written = "".join(_written(_kept(_tree(y), spacing), margin, spacing, options))
    return text(written.removeprefix(margin) + margin * bool(written))

"""What scripts declare: bases, interfaces, included namespaces and members."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Sequence

from ..diagnostics import Fault, unsupported
from ..spaces import Form, Member, Role, Space
from .copying import defined_name
from .lexer import split
from .outline import (
    Declared,
    Part,
    Refused,
    Script,
    Sentence,
    Structure,
    Tradfn,
    flattened,
    is_dfn_definition,
)
from .tokens import Token, Tokens, Type
from .workspace import Workspace

_FIELD_WORDS = {"public", "private", "instance", "shared", "readonly"}
_PROPERTY_WORDS = {"simple", "numbered", "keyed", "default"}
_ACCESS_WORDS = {"public", "private", "instance", "shared", "overridable", "override", "webmethod"}

# For a script in a live workspace: what a dotted name is there, as a space with its parts.
Finder = Callable[[str], Script | None]


def relative(space: Space, name: str) -> Space | None:
    """A namespace or class that code in `space` sees because one script defines them both."""
    for outer in space.outwards():
        if not outer.is_scripted:
            break
        found = (s for s in outer.inwards() if s.name == name and (space.is_class or s.is_class))
        if (match := outer.children.get(name) if space.is_class else None) or (
            match := next(found, None)
        ):
            return match
    return None


def _located(space: Space, tokens: Tokens) -> Space | None:
    """The space that a dotted name in the script of `space` stands for."""
    first, *rest = ["".join(token.text for token in run) for run in split(tokens, ".")]
    outer = space.parent or space
    found = {"#": space.root, "##": outer.parent or outer}.get(first)
    found = found or outer.children.get(first) or relative(space, first)
    for name in rest:
        found = found and (found.parent if name == "##" else found.children.get(name))
    return found


def _words(tokens: Tokens, allowed: set[str]) -> tuple[set[str], Tokens]:
    """The keywords that open a declaration, and what follows them."""
    count = next((n for n, t in enumerate(tokens) if t.text.lower() not in allowed), len(tokens))
    words = {token.text.lower() for token in tokens[:count]}
    return words | ({"public"} if "webmethod" in words else set()), tokens[count:]


def _declarations(parts: Sequence[Part], keyword: str) -> Iterator[Sentence]:
    return (p for p in flattened(parts) if isinstance(p, Sentence) and p.keyword == keyword)


def _access(parts: Sequence[Part]) -> set[str]:
    found: set[str] = set()
    for sentence in _declarations(parts, "access"):
        words, rest = _words(sentence.tokens, _ACCESS_WORDS)
        if rest:
            raise Fault(f"{rest[0].text} is not a kind of access", rest[0].span)
        found |= words
    return found


class Linker:
    def __init__(self, workspace: Workspace, find: Finder | None = None) -> None:
        self.workspace, self.find = workspace, find

    def link(self) -> None:
        workspace = self.workspace
        for script in list(workspace.scripts.values()):
            script.parts = self._with_includes(script.parts, script.space)
        workspace.parts = self._with_includes(workspace.parts, workspace.top)
        classes = [script for script in workspace.scripts.values() if script.space.is_class]
        for script in classes:
            self._extend(script)
            script.parts = [new for part in script.parts for new in self._member(part, script)]
        for script in classes:
            self._check_fields(script)
        for script in workspace.scripts.values():
            script.parts = _bases_first(script.parts)
        workspace.parts = _bases_first(workspace.parts)

    def _script(self, space: Space, tokens: Tokens) -> Script | None:
        found = _located(space, tokens)
        if found is self.workspace.top and not found.is_foreign:
            return Script(found, self.workspace.parts)
        if found in self.workspace.scripts and found is not space:
            return self.workspace.scripts[found]
        return self.find("".join(token.text for token in tokens)) if self.find else None

    def _with_includes(self, parts: list[Part], space: Space) -> list[Part]:
        taken, result = set(map(defined_name, parts)), list[Part]()
        for part in reversed(parts):  # of two included functions, the later one counts
            if not (isinstance(part, Sentence) and part.keyword == "include"):
                result.append(part)
            elif (script := self._script(space, part.tokens)) is None:
                result.append(
                    Refused(unsupported(":Include of a namespace that is not here", part.span))
                )
            else:
                functions = [
                    each
                    for each in script.parts
                    if isinstance(each, Tradfn) or is_dfn_definition(getattr(each, "tokens", ()))
                    if defined_name(each) not in taken
                ]
                result += reversed(functions)
                taken |= set(map(defined_name, functions))
        return result[::-1]

    def _extend(self, script: Script) -> None:
        space, opener = script.space, script.opener
        assert opener is not None
        bases = [token for run in split(opener.tokens, ":")[1:] for token in run]
        for tokens in filter(None, split(bases, ",")):
            name, found = "".join(t.text for t in tokens), self._script(space, tokens)
            if found is None or not found.space.is_class or space in found.space.lineage():
                script.refusal = unsupported(
                    f"the base class {name}, which is not here,", opener.span
                )
            elif not _can_name(space, found.space):
                script.refusal = unsupported(f"a base class as far off as {name}", opener.span)
            elif found.space.form is Form.INTERFACE:
                space.interfaces.append(found.space)
            else:
                space.base = found.space

    def _member(self, part: Part, script: Script) -> list[Part]:
        space = script.space
        try:
            if isinstance(part, Tradfn):
                space.members[part.header.name] = _method(part, script)
            elif isinstance(part, Sentence) and part.keyword == "field":
                return _field(part, space)
            elif isinstance(part, Structure) and part.clauses[0].opener.keyword == "property":
                return _property(part, space)
            elif isinstance(part, Script):
                own = [each for each in part.parts if isinstance(each, Sentence)]
                part.space.is_private = "public" not in _access(own)
        except Fault as fault:
            script.refusal = fault
            return [part] if isinstance(part, Tradfn) else []
        return [part]

    @staticmethod
    def _check_fields(script: Script) -> None:
        """APL would keep two values, and a Python object has one attribute of a name."""
        space = script.space
        for name, member in space.members.items():
            other = space.base and space.base.declaring(name)
            if other and member.is_public and Role.FIELD in (member.role, other.members[name].role):
                assert script.opener is not None
                script.refusal = unsupported(f"superseding the field {name}", script.opener.span)


def _can_name(space: Space, base: Space) -> bool:
    """Python defines a class while those around it are unfinished, so it cannot go through them."""
    around = [each for each in space.outwards() if each.form is not Form.MODULE and each.parent]
    is_beside = space.parent in list(base.outwards())[1:] and space not in base.outwards()
    return base.is_foreign or is_beside or not set(around) & set(base.outwards())


def _method(tradfn: Tradfn, script: Script) -> Member:
    header = tradfn.header
    member = Member(Role.METHOD, _access(tradfn.body), header.kind)
    member.words |= {"public"} if script.space.form is Form.INTERFACE else set()
    for sentence in _declarations(tradfn.body, "implements"):
        word = sentence.tokens[0].text.lower() if sentence.tokens else ""
        if word in ("constructor", "destructor"):
            member.words = {word}  # only ⎕NEW and the interpreter call these
            member.items = len(header.right) if isinstance(header.right, tuple) else None
        elif word == "method":
            member.implements += ("".join(token.text for token in sentence.tokens[1:]),)
        else:
            script.refusal = unsupported(f":Implements {word.capitalize()}", sentence.span)
    return member


def _field(sentence: Sentence, space: Space) -> list[Part]:
    words, rest = _words(sentence.tokens, _FIELD_WORDS)
    before = split(rest, "←")[0]  # any .NET type comes before the name
    if not before or before[-1].type is not Type.NAME:
        raise Fault("a field needs a name", sentence.span)
    space.members[before[-1].text] = Member(Role.FIELD, words)
    initial = list(rest[len(before) - 1 :])
    assignment = [Sentence(initial, sentence.span)] if initial[1:] else []
    return [Declared(before[-1], sentence.comment), *assignment]


def _property(structure: Structure, space: Space) -> list[Part]:
    opener, body = structure.clauses[0].opener, structure.clauses[0].body
    words, rest = _words(opener.tokens, _PROPERTY_WORDS)
    names: list[Token] = [run[0] for run in split(rest, ",") if len(run) == 1]
    if not names or any(name.type is not Type.NAME for name in names):
        raise Fault("a property needs a name", opener.span)
    functions = [part for part in body if isinstance(part, Tradfn)]
    outside = [part for part in body if isinstance(part, Sentence)]
    words |= _access(outside) | ({"public"} if space.form is Form.INTERFACE else set())
    promised = [sentence.tokens[1:] for sentence in _declarations(outside, "implements")]
    member = Member(Role.PROPERTY, words)
    member.implements = tuple("".join(token.text for token in tokens) for tokens in promised)
    parts: list[Part] = [Sentence([], s.span, s.comment) for s in (opener, *outside) if s.comment]
    for function in functions:
        role = function.header.name.lower()
        if role not in ("get", "set", "shape") or (role == "shape" and "numbered" not in words):
            raise Fault(f"a property has no use for {function.header.name}", function.header.span)
        name = member.accessors[role] = f"{role}_{names[0].text}"
        space.members[name] = Member(Role.METHOD, words & {"shared"} | {"accessor"})
        parts.append(
            dataclasses.replace(function, header=dataclasses.replace(function.header, name=name))
        )
    if "numbered" in words and "shape" not in member.accessors:
        raise Fault("a numbered property needs a shape function", opener.span)
    space.members.update(dict.fromkeys((name.text for name in names), member))
    return [*parts, *map(Declared, names)]


def _bases_first(parts: list[Part]) -> list[Part]:
    """Move each script ahead of the first one that extends a class in it."""
    scripts = {part.space: part for part in parts if isinstance(part, Script)}
    result: list[Part] = []

    def place(part: Part) -> None:
        if isinstance(part, Script):
            if scripts.pop(part.space, None) is None:
                return
            for inner in part.space.inwards():
                for needed in filter(None, (inner.base, *inner.interfaces)):
                    for space in set(needed.outwards()) & scripts.keys():
                        place(scripts[space])
        result.append(part)

    for part in parts:
        place(part)
    return result

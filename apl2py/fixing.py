"""Defining things in a live workspace: ``⎕FX``, ``⎕FIX``, ``⎕CY`` and scripts in a session."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import aplrt
from aplrt.arguments import one_integer, text_argument, texts_argument
from aplrt.errors import APLError, DomainError, NonceError, RankError
from aplrt.naming import member_name, python_name
from aplrt.objects.members import Field, Property
from aplrt.objects.model import ClassReference, lineage
from aplrt.recursion import on_deep_stack
from aplrt.references import Namespace, ObjectRepresentation
from aplrt.scoping import Scope
from aplrt.settings import SYSTEM_VARIABLES, settings_of
from aplrt.system.names import names_in
from aplrt.values import Value, empty, from_items, is_nested, items_of, text, to_array

from . import tree
from .analysis import Analysis
from .diagnostics import Fault, located
from .dyalog.copying import defined_name
from .dyalog.lexer import lines_of, tokenize
from .dyalog.outline import (
    Part,
    Script,
    Sentence,
    Structure,
    Tradfn,
    is_dfn_definition,
    is_empty,
    tradfn_from,
)
from .dyalog.program import parse_workspace
from .dyalog.tokens import Type
from .dyalog.workspace import Workspace
from .emit import classes, modules
from .execution import SCRIPTS, LateFunction, Unit, execute, kind_of, perform, prepared, units
from .sources import Source, from_file, from_text
from .sources.folders import (
    FUNCTION_SUFFIXES,
    PROGRAM_SUFFIXES,
    File,
    Folder,
    find_workspace,
    read,
    text_file,
)
from .spaces import Form, Member, Role, Space
from .tree import Kind


def _lines_to_fix(y: Value) -> list[str]:
    if isinstance(y, ObjectRepresentation):
        return list(y.lines)
    array = to_array(y)
    if array.ndim > 2 - is_nested(array):
        raise RankError("⎕FX needs a matrix or a vector of lines")
    if array.ndim == 2:
        return [text_argument(row) for row in array]
    if is_nested(array):
        return [text_argument(line) for line in items_of(array)]
    return from_text(text_argument(array)).text.split("\n")


def fix(y: Value, origin: int, scope: Scope) -> Value:
    lines = [line.rstrip() for line in _lines_to_fix(y)]
    while lines and lines[-1].strip().split("]")[-1].strip() in ("∇", "⍫"):
        lines.pop()
    if not lines or any("\n" in line or "\r" in line for line in lines):
        return origin
    lines[0] = lines[0].lstrip().removeprefix("∇")
    content = "\n".join(lines)
    try:
        parsed = lines_of(tokenize(content, dialect=scope.dialect))
        first = parsed[0].tokens
        if is_dfn_definition(first) and not any(line.tokens for line in parsed[1:]):
            name, definition = first[0].text, content
        else:
            name, definition = tradfn_from(parsed).header.name, f"∇{content}\n∇"
    except Fault as fault:
        return fault.span.line - 1 + origin
    if kind_of(scope.peek(name)) is Kind.ARRAY:
        return origin
    execute(definition, scope.home())
    return aplrt.shy(text(name))


def _keyword(part: Part) -> str | None:
    opener = part.clauses[0].opener if isinstance(part, Structure) else part
    return opener.keyword if isinstance(opener, Sentence) else None


def define_script(
    source: Source, script: Structure, scope: Scope, is_kept: bool = True
) -> Namespace:
    """Make a namespace or class, and give it its name unless it has none or is not to be kept."""
    name, home = defined_name(script), scope.home()
    if _keyword(script) == "namespace":
        space = aplrt.namespace(scope=home)
        space.__label__ = name or ""
        before = name and home.peek(name)
        if name and is_kept:  # its own statements may refer to it
            home[name] = space
        try:
            _run_script(source, script.clauses[0].body, prepared(space.__open__()))
        except APLError:
            if name and is_kept:
                home[name] = before
            raise
        return space
    first, last = (script.clauses[n].opener.span.line for n in (0, -1))
    lines = [""] * (first - 1) + source.text.split("\n")[first - 1 : last]
    made = _define_class(Source("\n".join(lines), source.name), home)
    made.__label__ = name or "[Unnamed]"
    if name and is_kept:
        home[name] = made
    return made


def _run_script(source: Source, parts: list[Part], scope: Scope) -> None:
    """Functions come first, then settings and the scripts inside, then the other statements."""

    def turn(part: Part) -> int:
        is_setting = isinstance(part, Sentence) and all(
            token.type is Type.NUMBER or token.text in ("←", "(", *SYSTEM_VARIABLES)
            for token in part.tokens
        )
        return (
            0 if isinstance(part, Tradfn) else 1 if is_setting or _keyword(part) in SCRIPTS else 2
        )

    parts = [inner for part in parts for inner in _without_sections(part) if not is_empty(inner)]
    for part in sorted(parts, key=lambda each: -1 if _keyword(each) == "include" else turn(each)):
        if isinstance(part, Sentence) and part.keyword == "include":
            for function in _functions_in(
                scope.find("##").__open__(), "".join(t.text for t in part.tokens)
            ):
                execute(function, scope)
        else:
            perform(Unit(source, part), scope)


def _without_sections(part: Part) -> list[Part]:
    if isinstance(part, Structure) and _keyword(part) == "section":
        return [inner for each in part.clauses[0].body for inner in _without_sections(each)]
    return [part]


def _functions_in(scope: Scope, path: str) -> list[str]:
    """The text of each function in a namespace."""
    members = aplrt.resolve(path, scope=scope).__open__()
    functions = [each for name in sorted(members.names()) if callable(each := members.peek(name))]
    if not all(
        isinstance(each, LateFunction) or not hasattr(each, "__code__") for each in functions
    ):
        raise NonceError(f"the text of the functions in {path} was not kept")
    late = [each for each in functions if isinstance(each, LateFunction)]
    return [f"{each.__name__}←" * each.is_dfn + each.content for each in late]


def _described(workspace: Workspace, cls: Any, bases: dict[str, Any]) -> Space:
    """A class that exists already, as the translator knows classes."""
    is_interface = aplrt.Interface in cls.__bases__
    space = workspace.add_space(cls.__name__, Form.INTERFACE if is_interface else Form.CLASS, None)
    space.is_foreign, bases[classes.foreign_name(space)] = True, cls
    space.base = next((_described(workspace, base, bases) for base in lineage(cls)[1:2]), None)
    for attribute, each in vars(cls).items():
        if attribute == python_name(name := member_name(cls, attribute)) and name:
            role = (
                Role.FIELD
                if isinstance(each, Field)
                else Role.PROPERTY if isinstance(each, Property) else Role.METHOD
            )
            is_method = role is Role.METHOD and not isinstance(each, type | Namespace)
            kind = kind_of(each.__get__(cls)) if is_method else None
            words = {
                "public",
                *["shared"] * (isinstance(each, staticmethod) or getattr(each, "shared", 0)),
            }
            words |= (
                {"keyed"} if getattr(each, "keyed", 0) or getattr(each, "is_numbered", 0) else set()
            )
            space.members[name] = Member(role, words, kind or Kind.ARRAY)
    return space


def _define_class(source: Source, home: Scope) -> Namespace:
    workspace = Workspace(Source("", ""))
    names: dict[str, Any] = {"__name__": "<session>", "__namespace__": home.namespace()}

    def find(path: str) -> Script | None:
        found = home.find(path)
        if isinstance(found, ClassReference):
            return Script(_described(workspace, found.__target__, names), [])
        if not isinstance(found, Namespace):
            return None
        functions = text_file(from_text("\n".join(_functions_in(home, path)), path))
        return Script(workspace.top, workspace.read(functions))

    def translate() -> str:
        workspace.top.is_foreign = True
        workspace.load(text_file(source))
        parsed = parse_workspace(workspace, find)
        if parsed.faults:
            raise parsed.faults[0]
        settings, program = settings_of(home.namespace()), parsed.program
        inherited = tuple(
            tree.Evaluate(tree.Assign(tree.System(name), tree.Literal(settings.by_name(name))))
            for name, setting in SYSTEM_VARIABLES.items()
            if setting.is_number
        )
        program = tree.Program(inherited + program.body, program.spaces)
        return modules.module(Analysis(program, is_open=True), workspace.top).python

    try:
        python = on_deep_stack(translate)
    except Fault as fault:
        raise located(fault, workspace.corpus) from None
    exec(compile(python, "<apl>", "exec"), names)
    (name,) = workspace.top.children
    return aplrt.reference(names[python_name(name)])


def fix_script(x: Value, y: Value, scope: Scope) -> Value:
    if (mode := 1 if x is None else one_integer(x)) not in (0, 1, 2):
        raise DomainError("the left argument of ⎕FIX is 0, 1 or 2")
    if is_nested(to_array(y)):
        content = "\n".join(texts_argument(y))
    elif (address := text_argument(y)).startswith("file://") or mode == 2:
        content = from_file(Path(address.removeprefix("file://"))).text
    else:
        raise DomainError("⎕FIX needs lines of text, or file:// and a name")
    if mode == 2 and not content.lstrip().startswith((":", "∇")) and "\n∇" not in content:
        if isinstance(name := fix(content, 1, scope), str):  # one function, without its ∇s
            return aplrt.shy(from_items([name]))
    try:
        found = [unit for unit in units(content, "⎕FIX")]
        for unit in [each for each in found if _keyword(each.part) == "require"]:
            assert isinstance(unit.part, Sentence)
            fix_script(2, "".join(token.text for token in unit.part.tokens), scope)
            found.remove(unit)
        return aplrt.shy(_fix_all(found, scope) if mode == 2 else _fix_one(found, scope, mode))
    except APLError as error:
        if isinstance(error, NonceError):
            raise
        raise DomainError(f"There were errors processing the script: {error.message}") from error


def _fix_one(found: list[Unit], scope: Scope, mode: int) -> Namespace:
    if len(found) != 1 or _keyword(script := found[0].part) not in SCRIPTS:
        raise DomainError("one namespace, class or interface is needed")
    assert isinstance(script, Structure)
    return define_script(found[0].source, script, scope, is_kept=mode == 1)


def _fix_all(found: list[Unit], scope: Scope) -> Value:
    names = [defined_name(unit.part) for unit in found]
    if None in names:
        raise DomainError("each thing in the script needs a name")
    for unit in found:
        perform(unit, prepared(scope.home()))
    return from_items([text(name) for name in filter(None, reversed(names))], fill="")


def load(source: File | Folder, scope: Scope) -> None:
    """Run a workspace's source in a live one."""
    if isinstance(source, Folder):
        for file in source.files:
            if file.suffix not in PROGRAM_SUFFIXES:
                load(file, scope)
        for folder in source.folders:
            aplrt.fill_namespace(folder.name, "", scope=scope)
            load(folder, scope[folder.name].__open__())
    elif source.array_form:
        raise NonceError(f"{source.origin}: ⎕CY of an array in plain text is not supported")
    elif source.suffix in FUNCTION_SUFFIXES and isinstance(
        fix(source.sources[0].text, 1, scope), str
    ):
        pass
    else:
        execute(f"{source.name}←" * (source.suffix == ".apla") + source.sources[0].text, scope)


def copy_workspace(x: Value, y: Value, scope: Scope) -> Value:
    if (path := find_workspace(name := text_argument(y), [Path()])) is None:
        raise NonceError(f"⎕CY needs the source of {name}, as a folder or a script, and found none")
    saved = Scope({})
    with aplrt.quiet_on_import(name):
        load(read(path), saved)
    wanted = saved.namespace() if x is None else from_items(list(map(text, names_in(x)[0])))
    if x is not None and any(saved.find(each) is None for each in names_in(x)[0]):
        raise DomainError(f"{name} does not have each of the names")
    aplrt.fill_namespace(scope.namespace(), wanted, scope=saved)
    return aplrt.shy(empty((0,), ""))

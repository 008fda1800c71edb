"""System functions about names, definitions and settings."""

from __future__ import annotations

import os
from typing import Any

from ..calling import Either, parameters
from ..values import Value, text
from .boxes import strand
from .calling import Derived, Operator, function_in, name_of
from .control import translator
from .display import definition_text, text_of
from .errors import error, require
from .values import (
    NULL,
    array_of,
    disclosed_items,
    is_null,
    is_symbolic,
    names_in,
    one_whole,
    symbol,
    symbols,
)
from .variables import Callback, Variable
from .workspace import current

_CHOICES = {"mode": ("apl", "ascii", "uni")}


def _word(y: Value) -> str:
    array = array_of(y)
    require(
        array.dtype.kind == "U" or (is_symbolic(array) and array.size == 1),
        "domain",
        "a name is needed",
    )
    return text_of(array) if array.dtype.kind == "U" else names_in(array)[0]


def _variable(y: Value) -> Variable:
    """From a symbol, or from those of a context and a name."""
    array = array_of(y)
    require(is_symbolic(array) and array.size in (1, 2), "domain", "a name is needed")
    return current().variable(*names_in(array)[::-1])


def _context(x: Value) -> str:
    return current().settings["cx"] if is_null(x) else _word(x)


def class_of(variable: Variable) -> str:
    value = variable.saved
    if variable.definition is not None:
        return "deps"
    return (
        "null"
        if value is None
        else "ops" if isinstance(value, Operator) else "fns" if callable(value) else "vars"
    )


def name_class(x: Value, y: Value) -> Value:
    """``_nc{x;y}``: `` `vars ``, `` `fns ``, `` `ops ``, `` `deps `` or `` `null ``."""
    return symbol(class_of(current().variable(_word(y), _context(x))))


def names_of_class(context: str, wanted: str) -> list[str]:
    workspace = current()
    if wanted == "cxs":
        return [name for name in workspace.stores if name][::-1]
    require(
        wanted in ("vars", "fns", "ops", "deps", "xfs", "globs"),
        "nonce",
        f"the class `{wanted} is not supported",
    )
    found = [workspace.variable(name, context) for name in workspace.names_in(context)]
    return [
        each.name
        for each in found
        if wanted in ("globs", class_of(each))
        or (wanted == "vars" and each.definition and each.saved is not None)
    ]


def name_list(x: Value, y: Value) -> Value:
    """``_nl{x;y}``: the names of the class y in the context x."""
    return symbols(*names_of_class(_context(x), _word(y)))


def expunge(y: Value) -> Value:
    """``_ex y``: remove a name, and give 0; or 1 if it had no value."""
    variable = _variable(y)
    was_unused = class_of(variable) == "null"
    variable.define(None)
    variable.saved = None
    del current().variables[variable.qualified]
    return int(was_unused)


def expunge_context(y: Value) -> Value:
    """``_excxt y``: remove a context that has no names, and give 0; otherwise 1."""
    workspace, name = current(), _word(y)
    is_spare = (
        name
        and name in workspace.stores
        and name != workspace.settings["cx"]
        and not workspace.names_in(name)
    )
    return 0 if is_spare and workspace.stores.pop(name) is not None else 1


def undefine(y: Value) -> Value:
    """``_undef y``: make a dependency an ordinary variable, and give 0; 1 if it was none."""
    variable = _variable(y)
    was_plain = variable.definition is None
    variable.define(None)
    return int(was_plain)


def definition_of(y: Value) -> Value:
    """``_def y``: the text of a dependency."""
    definition = _variable(y).definition
    return NULL if definition is None else text(definition_text(definition))


def _dependents(name: str) -> list[str]:
    return list(current().dependents.get(name, ()))[::-1]


def dependents(y: Value) -> Value:
    """``_dep y``: the dependencies that use y."""
    return symbols(*_dependents(_variable(y).qualified))


def all_dependents(y: Value) -> Value:
    """``_alldep y``: the dependencies that use y, directly or through others."""
    found = _dependents(_variable(y).qualified)
    for name in found:
        found += [each for each in _dependents(name) if each not in found]
    return symbols(*found)


def _pair(y: Value) -> list[Value]:
    require(
        (array := array_of(y)).shape == (2,) and array.dtype.kind == "O",
        "domain",
        "a pair is needed",
    )
    return disclosed_items(array)


def _callback(y: Value) -> Callback | None:
    first, data = _pair(y)
    function = function_in(first)
    require(function is not None or is_null(first), "nonfunction")
    return function and Callback(function, data)


def set_callback(x: Value, y: Value) -> Value:
    """``x _scb (f;data)``: call f after each assignment of the variable x."""
    _variable(x).callback = _callback(y)
    return NULL


def set_preset_callback(x: Value, y: Value) -> Value:
    """``x _spcb (f;data)``: call f before each assignment of x, and assign what it gives."""
    _variable(x).preset = _callback(y)
    return NULL


def get_callback(y: Value) -> Value:
    """``_gcb y``: the callback and its data."""
    return strand(*(_variable(y).callback or ()))


def get_preset_callback(y: Value) -> Value:
    """``_gpcb y``: the preset callback and its data."""
    return strand(*(_variable(y).preset or ()))


def set_client_data(x: Value, y: Value) -> Value:
    """``x _scd y``: keep y with the variable x."""
    _variable(x).client_data = y
    return NULL


def get_client_data(y: Value) -> Value:
    """``_gcd y``: what is kept with a variable."""
    return _variable(y).client_data


def _attribute(y: Value) -> str:
    return ".".join(names_in(array_of(y)))


def set_attribute(x: Value, y: Value) -> Value:
    """``x _set (name;value)``: give a variable an attribute; the Null removes it."""
    (name, value), attributes = _pair(y), _variable(x).attributes
    old = attributes.pop(_attribute(name), None)
    if not is_null(value):
        attributes[_attribute(name)] = value
    return int(old is None or is_null(value))


def get_attribute(x: Value, y: Value) -> Value:
    """``x _get name``: an attribute of a variable."""
    return _variable(x).attributes.get(_attribute(y), NULL)


def attribute_names(x: Value, y: Value) -> Value:
    """``x _atts prefix``: the attributes that a variable has."""
    prefix = "" if is_null(y) else _attribute(y) + "."
    return symbols(*(name for name in _variable(x).attributes if name.startswith(prefix)))


def _setting(name: str) -> str:
    require(name in current().settings, "nonce", f"the system variable `{name} is not supported")
    return name


def get_system_variable(y: Value) -> Value:
    """``_gsv y``: a setting, such as `` `pp ``."""
    value = current().settings[_setting(_word(y))]
    return symbol(value) if isinstance(value, str) else value


def set_system_variable(x: Value, y: Value) -> Value:
    """``_ssv{x;y}``: change a setting."""
    workspace, name = current(), _setting(_word(x))
    value = _word(y) if isinstance(workspace.settings[name], str) else one_whole(y, "domain")
    require(
        value in _CHOICES.get(name, [value]) and (name != "pp" or 0 <= int(value) <= 99), "domain"
    )
    workspace.settings[name] = value
    if name == "cx":
        workspace.store(str(value))
    if name == "rl":
        workspace.generator = None
    return NULL


def _function(y: Value) -> Any:
    function = y if callable(y) else function_in(y) or _variable(y).read()
    require(callable(function), "nonfunction")
    return function


def function_name(y: Value) -> Value:
    """``_name y``: the qualified name of a function scalar."""
    function = _function(y)
    return symbol("*derived*" if isinstance(function, Derived) else name_of(function))


def valence(y: Value) -> Value:
    """``_valence y``: the number of arguments that a function takes."""
    function = _function(y)
    require(
        not isinstance(function, Either | Derived) and parameters(function) is not None, "nonce"
    )
    return len(parameters(function) or ())


def local_names(y: Value) -> Value:
    """``_locals y``: a function's name, its arguments and its other local variables."""
    function = _function(y)
    names = getattr(function, "local_names", [])
    require(
        hasattr(function, "local_names"),
        "nonce",
        "_locals of a function from Python is not supported",
    )
    count = valence(function)
    return strand(function_name(function), symbols(*names[:count]), symbols(*names[count:]))


def load(y: Value) -> Value:
    """``_load y``: run a script."""
    try:
        return strand(symbol("ok"), text(translator().load(_word(y), current())))
    except OSError as failure:
        return strand(symbol("error"), failure.strerror or "")


def change_directory(y: Value) -> Value:
    """``_cd y``: change the process's working directory."""
    try:
        os.chdir(_word(y))
    except OSError as failure:
        raise error("domain", f"{_word(y)}: {failure.strerror}") from None
    return NULL


def exit_process(y: Value) -> Value:
    """``_exit y``: end the program, with this status."""
    raise SystemExit(one_whole(y, "domain"))

"""System variables, for modules that change them as they run."""

from __future__ import annotations

import contextlib
import copy
import functools
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple

from .arguments import one_integer, reals, single, text_argument
from .arrays.chance import UNSEEDED
from .calling import Options
from .errors import DomainError, NonceError
from .generators import generator_for
from .references import Namespace
from .system.traps import NO_TRAPS, trap_definitions
from .values import APL2_TOLERANCE, DEFAULT_TOLERANCE, Value, normalize, text, to_array


def _whole(lowest: int, highest: int) -> Callable[[Value], int]:
    def check(value: Value) -> int:
        if not lowest <= (number := one_integer(value)) <= highest:
            raise DomainError(f"the value must be from {lowest} to {highest}")
        return number

    return check


def _tolerance(value: Value) -> float:
    if not 0 <= (number := reals(single(to_array(value))).item()) <= 2**-32:
        raise DomainError("the tolerance must be from 0 to 2*¯32")
    return number


def _representation(value: Value) -> int:
    if one_integer(value) == 1287:
        raise NonceError("128-bit decimals (⎕FR←1287) are not supported")
    return _whole(645, 645)(value)


class Setting(NamedTuple):
    option: str  # its name as a keyword option and as an attribute of `Settings`
    default: Any
    check: Callable[[Value], Any]
    is_number: bool = True  # so that it can be compiled into calls


def _text(value: Value) -> str:
    return text(text_argument(value))


_FORMAT_CONTROL = ".,⋆0_¯"


def _format_control(value: Value) -> str:
    given = text_argument(value)[: len(_FORMAT_CONTROL)]
    return given + _FORMAT_CONTROL[len(given) :]


SYSTEM_VARIABLES = {
    "⎕IO": Setting("origin", 1, _whole(0, 1)),
    "⎕ML": Setting("migration", 1, _whole(0, 3)),
    "⎕CT": Setting("tolerance", DEFAULT_TOLERANCE, _tolerance),
    "⎕DIV": Setting("division", 0, _whole(0, 1)),
    "⎕PP": Setting("precision", 10, _whole(1, 34)),
    "⎕PW": Setting("width", 80, _whole(42, 32767)),
    "⎕RL": Setting("random", UNSEEDED, lambda generator: generator, False),
    "⎕FR": Setting("representation", 645, _representation),
    "⎕TRAP": Setting("trap", NO_TRAPS, trap_definitions, False),
    "⎕PATH": Setting("path", "", _text, False),
    "⎕LX": Setting("latent_expression", "", _text, False),
    "⎕WSID": Setting("workspace_name", "CLEAR WS", _text, False),
    # These two affect only decimals and GUI objects.
    "⎕DCT": Setting("decimal_tolerance", 1e-28, _tolerance),
    "⎕WX": Setting("window_expose", 3, _whole(0, 3)),
    # APL2's own. All but the first are only kept.
    "⎕FC": Setting("format_control", _FORMAT_CONTROL, _format_control, False),
    "⎕PR": Setting("prompt_replacement", " ", normalize, False),
    "⎕PS": Setting("print_style", 0, normalize, False),
    "⎕TZ": Setting("time_zone", 0, normalize, False),
    "⎕L": Setting("failed_left", 0, normalize, False),
    "⎕R′": Setting("failed_right", 0, normalize, False),
    "⎕X": Setting("failed_axis", 0, normalize, False),
}
APL2_DEFAULTS = {"⎕CT": APL2_TOLERANCE, "⎕ML": 3}


def default_of(name: str, dialect: str) -> Any:
    default = SYSTEM_VARIABLES[name].default
    return APL2_DEFAULTS.get(name, default) if dialect == "apl2" else default


_BY_OPTION = {setting.option: (name, setting) for name, setting in SYSTEM_VARIABLES.items()}
_INHERITED = tuple(option for option in _BY_OPTION if option not in ("random", "trap"))


def attribute_for(name: str) -> str:
    """The attribute of `Settings` that gives and takes a system variable's APL value."""
    return "link" if name == "⎕RL" else SYSTEM_VARIABLES[name].option


class Settings:
    """One module's system variables, as attributes: `origin` is ``⎕IO``, `link` is ``⎕RL``.

    Only those named as `varying` can change. The others were compiled into the module's
    calls, with the values given as keywords or else their defaults.

    >>> settings = Settings("origin")
    >>> with settings.local("origin"):
    ...     settings.origin = 0
    >>> settings.origin
    1
    """

    _varying: tuple[str, ...]
    _shared: dict[str, list[Any]]
    _in_view: ContextVar[dict[str, list[Any]]]

    def __init__(self, *varying: str, **fixed: Value) -> None:
        shared = {
            option: [fixed.get(option, setting.default)]
            for option, (_, setting) in _BY_OPTION.items()
        }
        vars(self).update(_varying=varying, _shared=shared, _in_view=ContextVar("settings"))

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(type(self), **self.options(_INHERITED)), self._varying

    def copy(self) -> Settings:
        return type(self)(*self._varying, **self.options(_INHERITED))

    def _boxes(self) -> dict[str, list[Any]]:
        return self._in_view.get(self._shared)

    def __getattr__(self, option: str) -> Any:
        if option == "link":
            return self.random.link()
        if option not in _BY_OPTION:
            raise AttributeError(option)
        return self._boxes()[option][0]

    def __setattr__(self, option: str, value: Value) -> None:
        if option == "link":
            option, value = "random", generator_for(value, self.random)
        name, setting = _BY_OPTION[option]
        value = self._checked(option, value)
        if setting.is_number and option not in self._varying and value != getattr(self, option):
            raise NonceError(f"{name} was fixed when this module was translated")
        self._boxes()[option][0] = value

    def _checked(self, option: str, value: Value) -> Any:
        return _BY_OPTION[option][1].check(value)

    def by_name(self, name: str) -> Value:
        return getattr(self, attribute_for(name))

    def set_by_name(self, name: str, value: Value) -> None:
        setattr(self, attribute_for(name), value)

    def options(self, names: tuple[str, ...]) -> Options:
        boxes = self._boxes()
        return {name: boxes[name][0] for name in names if name in boxes}

    @contextlib.contextmanager
    def local(self, *options: str) -> Iterator[None]:
        """Keep changes to these settings from outlasting the block, or reaching other threads."""
        boxes = self._boxes()
        # An outer ⎕TRAP stays in force, but at its own level.
        own = {
            name: [NO_TRAPS if name == "trap" else copy.copy(boxes[name][0])] for name in options
        }
        token = self._in_view.set(boxes | own)
        try:
            yield
        finally:
            self._in_view.reset(token)


def settings_of(space: Namespace) -> Settings:
    """A namespace starts with the values that its parent has when they are first needed."""
    names = space.__open__().module
    if "apl_settings" not in names:
        inherited = settings_of(space.__parent__).options(_INHERITED) if space.__parent__ else {}
        names["apl_settings"] = Settings(*_BY_OPTION, **inherited)
    return names["apl_settings"]

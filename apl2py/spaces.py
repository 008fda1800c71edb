"""The namespaces and classes of a workspace, as far as they are known when translating."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from dataclasses import dataclass, field

from .tree import Failure, Kind


class Form(enum.Enum):
    MODULE = enum.auto()  # a namespace that is a Python module
    INLINE = enum.auto()  # a namespace that is defined inside a module
    CLASS = enum.auto()
    INTERFACE = enum.auto()


class Role(enum.Enum):
    METHOD = enum.auto()
    FIELD = enum.auto()
    PROPERTY = enum.auto()


@dataclass
class Member:
    """What a class says about one of its names. `words` are its keywords, in lower case."""

    role: Role
    words: set[str] = field(default_factory=set)
    kind: Kind = Kind.ARRAY
    accessors: dict[str, str] = field(default_factory=dict)  # a property's get, set and shape
    implements: tuple[str, ...] = ()
    items: int | None = None  # how many a constructor's argument has

    @property
    def is_public(self) -> bool:
        return "public" in self.words

    @property
    def is_shared(self) -> bool:
        return "shared" in self.words

    @property
    def is_indexed(self) -> bool:
        return bool(self.words & {"numbered", "keyed"})


@dataclass(eq=False)
class Space:
    id: int
    name: str
    form: Form
    parent: Space | None = None
    children: dict[str, Space] = field(default_factory=dict)
    origin: str = ""  # the file or folder
    is_foreign: bool = False  # it exists only at run time, so its names are unknown
    is_script: bool = False  # its statements run in order, as a program's do
    is_scripted: bool = False  # a :Namespace or :Class statement defines it
    is_private: bool = False
    base: Space | None = None
    interfaces: list[Space] = field(default_factory=list)
    members: dict[str, Member] = field(default_factory=dict)
    refusal: Failure | None = None  # why a class can have no instances

    @property
    def is_class(self) -> bool:
        return self.form in (Form.CLASS, Form.INTERFACE)

    def outwards(self) -> Iterator[Space]:
        """Itself, then the spaces around it."""
        space: Space | None = self
        while space is not None:
            yield space
            space = space.parent

    def inwards(self) -> Iterator[Space]:
        yield self
        for child in self.children.values():
            yield from child.inwards()

    def lineage(self) -> Iterator[Space]:
        """Itself, then the classes that it extends."""
        space: Space | None = self
        while space is not None:
            yield space
            space = space.base

    @property
    def root(self) -> Space:
        return list(self.outwards())[-1]

    @property
    def module(self) -> Space:
        """The space whose Python module it is in."""
        return next((each for each in self.outwards() if each.form is Form.MODULE), self)

    @property
    def path(self) -> str:
        return ".".join([each.name for each in self.outwards()][::-1])

    def declaring(self, name: str) -> Space | None:
        """The class in its lineage that gives it this public member."""
        found = (s for s in self.lineage() if name in s.members and s.members[name].is_public)
        return next(found, None)

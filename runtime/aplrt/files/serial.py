"""An array as bytes, for a component. Reading one never runs code.

The format is stored in users' files, and is described in docs/component-files.md.
"""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from ..errors import DomainError
from ..namespaces import namespace
from ..references import NULL, Namespace
from ..scoping import Scope
from ..values import CHARACTER, Value, from_items, items_of, normal, prototype, to_array

_DTYPES = {"b": "?", "i": "<i8", "f": "<f8", "c": "<c16", "U": "<U1"}


def _described(value: Value, data: bytearray, seen: dict[int, int]) -> Any:
    if value is NULL:
        return None
    if isinstance(value, Namespace):
        if id(value) in seen:
            return {"same": seen[id(value)]}
        seen[id(value)] = len(seen)
        scope = value.__open__()
        members = {name: scope[name] for name in sorted(scope.names()) if scope[name] is not None}
        if type(value) is not Namespace or any(map(callable, members.values())):
            raise DomainError("a component cannot hold functions, classes or instances")
        return {"members": {name: _described(each, data, seen) for name, each in members.items()}}
    array = to_array(value)
    if array.dtype.kind == "O":
        items = items_of(array) or [prototype(array)]
        return {"shape": array.shape, "items": [_described(each, data, seen) for each in items]}
    data += array.astype(_DTYPES[array.dtype.kind], copy=False).tobytes()
    return {"shape": array.shape, "type": array.dtype.kind}


def to_stored(value: Value) -> tuple[str, bytes]:
    """A JSON description of the structure, and the items of its simple arrays in turn."""
    data = bytearray()
    return json.dumps(_described(value, data, {}), separators=(",", ":")), bytes(data)


def from_stored(structure: str, data: bytes) -> Value:
    spaces: list[Namespace] = []
    position = 0

    def built(node: Any) -> Value:
        nonlocal position
        if node is None:
            return NULL
        if "same" in node:
            return spaces[node["same"]]
        if "members" in node:
            spaces.append(space := namespace())
            for name, member in node["members"].items():
                Scope(vars(space))[name] = built(member)
            return space
        shape = tuple(node["shape"])
        if "items" in node:
            items = list(map(built, node["items"]))
            return normal(from_items(items if math.prod(shape) else [], shape, items[0]))
        array = np.frombuffer(data, _DTYPES[node["type"]], math.prod(shape), position)
        position += array.nbytes
        native = CHARACTER if node["type"] == "U" else array.dtype.newbyteorder("=")
        return normal(array.astype(native).reshape(shape))

    return built(json.loads(structure))

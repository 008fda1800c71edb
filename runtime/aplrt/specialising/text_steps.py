"""What a quick version calls on a text that it holds as a list of characters."""

from __future__ import annotations

from collections.abc import Sequence

from ..values import Value, is_vector, normalize, text


def places_of(indices: Value, length: int, origin: int) -> Sequence[int] | None:
    """From 0, if they are a vector of integers in range."""
    if not (is_vector(indices := normalize(indices)) and indices.dtype.kind == "i"):
        return None
    places = [each - origin for each in indices.tolist()]
    return places if not places or 0 <= min(places) <= max(places) < length else None


def characters_at(characters: list[str], indices: Value, origin: int) -> str | None:
    places = places_of(indices, len(characters), origin)
    return None if places is None else text("".join([characters[at] for at in places]))


def stored_in_text(characters: list[str], indices: Value, new: Value, origin: int) -> bool:
    """Whether it was a plain store of characters, and so has been made."""
    is_single = type(new) is str and len(new) == 1
    if type(indices) is int and is_single and 0 <= indices - origin < len(characters):
        characters[indices - origin] = new
        return True
    if (places := places_of(indices, len(characters), origin)) is None or not isinstance(new, str):
        return False
    if is_fit := is_single or len(new) == len(places):
        for at, character in zip(places, new * len(places) if is_single else new, strict=True):
            characters[at] = character
    return is_fit

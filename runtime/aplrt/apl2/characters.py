"""APL2's character sets."""

from __future__ import annotations

import numpy as np

from ..arguments import integers
from ..errors import DomainError
from ..values import CHARACTER, Value, code_points, normal, text, to_array

_ASCII = "".join(map(chr, range(128)))
# IBM's code page 910, in which workstations write transfer files.
WORKSTATION = _ASCII + (
    "ÇüéâäàåçêëèïîìÄÅ⎕⍞⌹ôöòûù⊤ÖÜø£⊥⍶⌶"
    "áíóúñÑªº¿⌈¬½∪¡⍕⍎░▒▓│┤⍟∆∇→╣║╗╝←⌊┐"
    "└┴┬├─┼↑↓╚╔╩╦╠═╬≡⍸⍷∵⌷⍂⌻⊢⊣⋄┘┌█▄¦Ì▀"
    "⍺⍹⊂⊃⍝⍲⍴⍱⌽⊖○∨⍳⍉∊∩⌿⍀≥≤≠×÷⍙∘⍵⍫⍋⍒¯¨\xa0"
)
ATOMIC_VECTOR = _ASCII + (
    "¥€⇄∧∼≬⋆⋸⌸⌺⌼μ⍁¡⍣⍅⎕⍞⌹⍆⍤⍇⍈⍊⊤λ⍍⍏£⊥⍶⌶"
    "⍐⍑χ≢⍖⍗⍘⍚⍛⌈⍜⍢∪⍨⍕⍎⍬⍪∣│┤⍟∆∇→╣║╗╝←⌊┐"
    "└┴┬├─┼↑↓╔╚╩╦╠═╬≡⍸⍷∵⌷⍂⌻⊢⊣◊┘┌█▄▌▐▀"
    "⍺⍹⊂⊃⍝⍲⍴⍱⌽⊖○∨⍳⍉∊∩⌿⍀≥≤≠×÷⍙∘⍵⍫⍋⍒¯¨\xa0"
)


def atomic_function(y: Value) -> Value:
    """``⎕AF Y``: each character's place in ``⎕AV``, from 0, or the character at each place.

    >>> atomic_function("a⍴")
    array([ 97, 230])
    """
    array, known = to_array(y), code_points(to_array(ATOMIC_VECTOR)).tolist()
    if array.dtype.kind == "U":
        places = {point: at for at, point in enumerate(known)}
        found = [places.get(each, each) for each in code_points(array).reshape(-1).tolist()]
        return normal(np.array(found, np.int64).reshape(array.shape))
    codes = integers(array)
    if codes.size and not 0 <= codes.min() <= codes.max() <= 0x10FFFF:
        raise DomainError("that is not a character's number")
    points = np.where(codes < len(known), np.take(known, codes, mode="clip"), codes)
    return normal(points.astype(np.uint32).view(CHARACTER))


def terminal_controls() -> Value:
    """``⎕TC``: backspace, new line and line feed.

    >>> terminal_controls()
    '\\x08\\r\\n'
    """
    return text("\b\r\n")

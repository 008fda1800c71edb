"""What APL has and apl2py does not, with each name's class, so that its line still binds."""

from __future__ import annotations

from ..diagnostics import Fault, unsupported
from ..tree import Kind
from .tokens import Token

_ARRAYS = """Á Ⓐ AN CLEAR EXCEPTION FAVAIL KL OFF RTL SD SM STACK TCNUMS TID TNAME TNUMS TPOOL
    USING WA""".split()
_FUNCTIONS = """ARBIN ARBOUT AT CMD CS DQ ED EXPORT FCHK FHIST FHOLD FPROPS FRDAC FRESIZE FSTAC
    LOAD LOCK MAP MONITOR NA NQ NXLATE PFKEY PROFILE REFS SAVE SH SHELL SIZE SR SRC STATE STOP
    SVC SVO SVQ SVR SVS TALLOC TGET TKILL TPUT TRACE TREQ TSYNC WC WG WN WS XT""".split()

KINDS = {
    **{f"⎕{name}": Kind.ARRAY for name in _ARRAYS},
    **{f"⎕{name}": Kind.FUNCTION for name in _FUNCTIONS},
    **dict.fromkeys("&⌶", Kind.MONADIC_OPERATOR),
}
_MEANINGS = {"&": "& (spawning a thread)", "⌶": "⌶ (I-beam)"}


def refusal(token: Token) -> Fault:
    if token.text in KINDS:
        return unsupported(_MEANINGS.get(token.text, token.text), token.span)
    return Fault(f"{token.text} is not a system name", token.span)

"""What to do about each kind of finding."""

from __future__ import annotations

import re

from ..diagnostics import Finding

# The first pattern that a finding's message matches gives the advice.
_BY_MESSAGE = {
    r"screens?\)|the library (s|t|disp)\b": "do this part in Python",
    r"adap|the library": "use Python's socket or asyncio module",
    r"a call of C": "use Python's os module, or call the library with ctypes or cffi",
    r"missing script": "put it beside this one, or name its folder with --library",
    r"the command \$": "run the command with Python's subprocess module",
    r"translates its text when": "use % for a name, or install apl2py where the code runs",
    r"⎕(WC|WG|WS|WN|DQ|NQ|SM|SR|SD|KL|PFKEY)\b": "do this part in Python",
    r"⎕USING|:Using|:Disposable": "use a Python library in place of .NET",
    r"base class": "convert the base class along with this one, or use a Python class",
    r"⎕NA\b": "call the library with ctypes or cffi",
    r"⎕(SH|SHELL|CMD)\b": "run the command with Python's subprocess module",
    r"⎕SE\b": "copy the utility into the workspace, or drop what only the session needs",
    r"⌶": "look the I-beam up in Dyalog's guide, and write its effect in Python",
    r"thread|⎕T(ID|GET|PUT|KILL|SYNC|NAME|NUMS|CNUMS|POOL|REQ|ALLOC)\b": (
        "call the function through concurrent.futures"
    ),
    r"⎕(STOP|TRACE|MONITOR|PROFILE|ED|STATE|STACK)\b": "use Python's debugger or profiler",
    r"⎕CS\b": "use :With, or a dotted name",
    r"⎕(LOAD|SAVE|CLEAR|OFF)\b": "import the converted package, and keep its data in files",
    r"⎕FR\b": "use Python's decimal module where 64-bit floats are not enough",
    r"⎕F(HOLD|STAC|RDAC|PROPS|RESIZE|CHK|HIST)\b": "SQLite does the locking and sizing; drop it",
    r"Trigger": "make the field a property, and call the function from its setter",
    r"⎕CY\b": "put the workspace's source beside this one, or name its folder with --library",
    r"⎕FX|⎕FIX": "define it in the source, or install apl2py where the code runs",
    r"⍎": "use ⎕VGET, ⎕VSET or ⎕VFI, or install apl2py where the code runs",
    r"class of": "give the name one class throughout, or install apl2py where the code runs",
    r"follows the dot": "write each member's dotted name, as in ns.a←ns.b",
}
_BY_CATEGORY = {
    "unsupported": "rewrite the statement in APL or in Python; it raises NONCE ERROR when reached",
    "error": "correct the APL; the statement raises this error when reached",
    "undefined": "convert the code that defines it along with this, or set it from Python",
    "dynamic": "install apl2py where the code runs",
    "library": "install it where the code runs",
}


def suggestion(finding: Finding) -> str:
    specific = finding.category in ("unsupported", "dynamic")
    found = (
        advice for pattern, advice in _BY_MESSAGE.items() if re.search(pattern, finding.message)
    )
    return (specific and next(found, "")) or _BY_CATEGORY[finding.category]

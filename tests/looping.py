"""Modules whose loops are specialised, and the same modules without that."""

import os

import apl2py
import aplrt as apl

PROGRAMS = int(os.environ.get("APL2PY_ROUNDS", 25)) * 3


def module(source, plainly=False):
    python = apl2py.transpile(source)
    if plainly:
        for quick, plain in {
            "@apl.specialised": "",
            "apl.update(": "apl.amend(",
            "apl.update_item": "apl.amend_item",
            "apl.append(": "_joined(",
        }.items():
            python = python.replace(quick, plain)
    names = {"__name__": "loops", "_joined": _joined}
    exec(python, names)
    return names


def _joined(array, *pieces):
    for piece in pieces:
        array = apl.catenate(array, piece)
    return array

"""Text files, native files and component files."""

import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import as_script

import aplrt as apl

CASES = """
⎕←(⊂'ab' 'é')⎕NPUT'f' ⋄ ⎕NGET'f' 1 ⋄ ⍴⊃⎕NGET'f' 2 ⇒ 6↵  ab  é   UTF-8-NOBOM  10↵2 2
'a' 'UTF-16'(13 10)⎕NPUT'f' ⋄ 'b' 'UTF-16'⎕NPUT'f' 2 ⋄ ⎕NGET'f' 1 ⇒   a  b   UTF-16LE-BOM  13 10
'é' 'ANSI'⎕NPUT'f' ⋄ 2⊃⎕NGET'f' ⋄ 'UTF-8'⎕NGET'f' ⇒ Windows-1252↵TRANSLATION ERROR
'a'⎕NPUT'f' ⋄ 'b'⎕NPUT'f' ⇒ FILE NAME ERROR
'a'⎕NPUT'f' ⋄ :Trap 92 ⋄ '⍳' 'ASCII'⎕NPUT'f' 1 ⋄ :End ⋄ ⊃⎕NGET'f' 1 ⇒  a
{22::⎕EN ⋄ ⎕NGET ⍵}'none' ⇒ 22
⎕NPARTS'a/b.c.d' ⋄ ≢¨⎕NPARTS'.x' ⋄ '/'=⊃⊃1 ⎕NPARTS'' ⇒  a/  b.c  .d↵0 0 2↵1
3 ⎕MKDIR'd/e' ⋄ 'x'∘⎕NPUT¨'d/a.t' 'd/e/b.t' ⋄ 0 2(⎕NINFO⍠1⍠'Recurse' 1)'d/*.t'
   ⇒   d/a.t  d/e/b.t   2 2
⎕MKDIR'd' ⋄ 'x'⎕NPUT'd/a' ⋄ 'e'⎕NCOPY'd' ⋄ 'b'⎕NMOVE'd/a' ⋄ ⎕NEXISTS'e/a' 'd/a'(,'b') ⇒ 1 0 1
⎕MKDIR'd' ⋄ 'x'⎕NPUT'd/a' ⋄ {19::2 ⎕NDELETE ⍵ ⋄ ⎕NDELETE ⍵}'d' ⋄ ⎕NEXISTS'd' ⇒ 0
'x'⎕NPUT'a' ⋄ 'y'⎕NPUT'b' ⋄ 'b'⎕NCOPY'a' ⇒ FILE NAME ERROR
t←'f'⎕NCREATE 0 ⋄ 1 300 ⎕NAPPEND t ⋄ 'z'⎕NREPLACE t 0 ⋄ ⎕NREAD t 163 2 0 ⋄ ⎕NNUMS ⇒ 122 300↵¯1
t←'f'⎕NCREATE 0 ⋄ '⍳'⎕NAPPEND t ⇒ DOMAIN ERROR
'f'⎕NCREATE ¯2 ⋄ 'f'⎕NTIE ¯3 ⋄ ⎕NNUMS ⋄ 'f'⎕NERASE ¯3 ⋄ ⎕NSIZE ¯3 ⇒ ¯3↵FILE TIE ERROR
(⊂'a,1' 'b,2')⎕NPUT'f' ⋄ t←'f'⎕NTIE 0 ⋄ c←⎕CSV⍠'Records' 1 ⋄ c t ⋄ c t ⇒  a  1↵ b  2
'cat'⎕NPUT'f' ⋄ _←('g'⎕NCREATE 0)('a'⎕R'u')'f'⎕NTIE 0 ⋄ ⊃⎕NGET'g' 1 ⇒  cut
t←'c'⎕FCREATE 0 ⋄ 'ab'(1 2)3 ⎕FAPPEND¨t ⋄ 'z'⎕FREPLACE t 3 ⋄ ⎕FDROP t 1 ⋄ 2↑⎕FSIZE t
   ⋄ ⎕FREAD t(2 3) ⋄ ⎕FREAD t 1 ⇒ 2 4↵ 1 2 z↵FILE INDEX ERROR
'c'⎕FCREATE 1 ⋄ (a:1 ⋄ b:'x')⎕FAPPEND 1 ⋄ ⎕FUNTIE 1 ⋄ 'c'⎕FSTIE 2 ⋄ (⎕FREAD 2 1).(a b)
   ⋄ 'c'⎕FERASE 2 ⇒ 1 x↵FILE ACCESS ERROR
'c' 20000 ⎕FCREATE 1 ⋄ {21::2↑⎕FSIZE 1 ⋄ ⍵ ⎕FAPPEND 1}⍳1E4 ⇒ 1 1
⎕FUNTIE'c'⎕FCREATE 0 ⋄ 'c'(⎕FTIE⍠'Mode' 'R')1 ⋄ 0 ⎕FAPPEND 1 ⇒ FILE ACCESS ERROR
'c'⎕FCREATE 1 ⋄ 7 ⎕FAPPEND 1 ⋄ ⎕FREAD('d'⎕FCOPY 1)1 ⋄ ⎕FLIB'' ⇒ 7↵c↵d
"""
ROWS = [
    line.replace("↵", "\n").split(" ⇒ ") for line in CASES.strip().replace("\n  ", "").split("\n")
]
COMPONENTS = [
    0,
    2.5,
    1 + 2j,
    "a",
    apl.CharVector("a"),
    "\0⍳\ud800",
    np.eye(2, dtype=bool),
    apl.vector(1, "ab", apl.enclose([1, 2]), apl.NULL),
    apl.reshape([0, 2], apl.enclose(["ab", 1])),
]


@pytest.mark.parametrize(("source", "expected"), ROWS, ids=[row[0][:50] for row in ROWS])
def test_files(source, expected):
    assert as_script(source) == expected


def test_every_kind_of_array_is_stored_whole():
    tie = apl.create_component_file("all", 0)
    for value in COMPONENTS:
        assert apl.match(apl.read_component([tie, apl.append_component(value, tie)]), value)


def test_a_file_of_format_1_still_opens():
    shutil.copy(Path(__file__).parent / "stored" / "format1.dcf", "old.dcf")
    tie = apl.tie_component_file("old", 0)
    assert apl.match(apl.read_component([tie, range(1, len(COMPONENTS) + 1)]), COMPONENTS)


def test_other_files_are_refused_and_left_alone():
    Path("theirs.dcf").write_bytes(content := b"\xaa\x0e" + bytes(100))
    with pytest.raises(apl.NonceError, match="Dyalog's own component files cannot be read"):
        apl.tie_component_file("theirs", 0)
    assert Path("theirs.dcf").read_bytes() == content
    apl.untie_component_files(apl.create_component_file("later", 0))
    (database := sqlite3.connect("later.dcf")).execute("PRAGMA user_version = 99")
    database.close()
    with pytest.raises(apl.NonceError, match="later release"):
        apl.tie_component_file("later", 0)


def test_an_exclusive_tie_keeps_other_processes_out():
    apl.create_component_file("mine", 0)
    code = "import aplrt; aplrt.share_component_file('mine', 0)"
    assert (
        "FILE TIED"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )

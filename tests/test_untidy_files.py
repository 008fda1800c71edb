"""A file as people save it runs as the clean one does, or the message names the cause."""

import codecs
import runpy
import unicodedata
from pathlib import Path

import pytest
from fuzzing import transfer_file
from support import check
from workspaces import cli, write

CLEAN = """\
∇r←a café b;n
 n←⍴b ⍝ how many
 :If (~0∊b)∧1=|-1
   r←n,a*⎕IO+⍳2 ⋄ →0
 :EndIf
∇
⎕←2 café 1 2 3
⎕←1 {⍺+⍵} 2
⎕←'é α∈ω  ^'
"""
SHOWN = "3 4 8\n3\né α∈ω  ^\n"
CODE, LAST_LINE = CLEAN[: CLEAN.index("⎕←'")], CLEAN[CLEAN.index("⎕←'") :]


def run(data, *options):
    Path("a.apl").write_bytes(data.encode() if isinstance(data, str) else data)
    return cli("run", "a.apl", *options).output


def listed(text):
    lines = text.split("\n")
    numbered = [f"[{number}]   {line}" for number, line in enumerate(lines[1:5], 1)]
    return "\n".join(["    " + lines[0], *numbered, "    ∇", *lines[6:]])


SAVED = {
    "clean": CLEAN,
    **{form: CLEAN.encode(form) for form in "utf-8-sig utf-16 utf-16le utf-16be utf-32".split()},
    "marked big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16be"),
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\x85")},
    **{repr(blank): CODE.replace(" ", blank) + LAST_LINE for blank in "\t\xa0"},
    "shebang": "#!/usr/bin/env dyalogscript\n" + CLEAN,
    "no final newline": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "look-alikes": CODE.translate(str.maketrans("∊|*-~∧⋄⍺⍵⍳⍴", "∈∣⋆−∼^◊αωιρ")) + LAST_LINE,
    "another star": CLEAN.replace("*", "∗"),
    "letter case": CLEAN.replace(":If", ":IF").replace(":EndIf", ":endif").replace("⎕IO", "⎕io"),
    "listing": listed(CLEAN),
    "listing, with its request": "      ∇café[⎕]∇\n" + listed(CLEAN),
    "listing, from line 0": listed(CLEAN).replace("    ∇r←", "    ∇\n[0]   r←"),
}


@pytest.mark.parametrize("dialect", ["dyalog", "apl2"])
@pytest.mark.parametrize("how", SAVED)
def test_a_saved_file(how, dialect):
    assert run(SAVED[how], "--dialect", dialect) == SHOWN


def test_another_encoding_must_be_named():
    data = "'é'\n2×3\n".encode("cp1252")
    assert "a.apl:1: the file is not UTF-8 text; name its encoding with --encoding" in run(data)
    assert run(data, "--encoding", "cp1252") == "é\n6\n"
    assert "klingon is not a text encoding" in run(data, "--encoding", "klingon")


@pytest.mark.parametrize(
    "data", [b'<?xml version="1.0"?>\n<!DOCTYPE Workspace\n[', b"\xff\0\0\0\0"]
)
def test_a_saved_workspace_must_be_exported(data):
    assert "export it with )OUT" in run(data, "--dialect", "apl2")


def test_decomposed_data_in_a_composed_file_is_kept():
    assert run("é←'e\u0301' ⋄ ⍴é") == "2\n"


@pytest.mark.parametrize(
    ("text", "cause"), [("⎕←‘ab’", "in place of '"), ("⎕←1+\u202e2", "U+202E"), ("⎕←1\0", "U+0000")]
)
def test_a_stray_character_is_named(text, cause):
    assert cause in (message := run(text)) and "a.apl:1:" in message


def test_folder_names(monkeypatch, tmp_path):
    write({"ns/double.aplf": "double←{2×⍵}"}, "мой код 2")
    assert cli("convert", "мой код 2", "-o", "出 力/app").exit_code == 0
    monkeypatch.syspath_prepend(tmp_path / "出 力")
    Path("use.py").write_text("from app.ns import double")
    assert runpy.run_path("use.py")["double"](2) == 4


@pytest.mark.parametrize(
    ("data", "given", "meant"),
    [
        ("'0' ⎕EA '÷0'", "dyalog", "apl2"),
        ("f←{⍶/⍵}", "dyalog", "apl2"),
        (transfer_file("N⎕IO 0 1"), "dyalog", "apl2"),
        ("f{a;b}:{a+b}", "dyalog", "aplus"),
        (b"$cx a\nx\xfb1\n", "dyalog", "aplus"),
        ("⎕ML←3", "apl2", "dyalog"),
        ("f←{⍵=0:1 ⋄ 2}", "apl2", "dyalog"),
        ("f←{⍵+1}", "aplus", "dyalog"),
    ],
)
def test_the_error_names_the_likely_dialect(data, given, meant):
    assert f"try --dialect {meant}" in run(data, "--dialect", given)


def test_an_ordinary_error_names_no_dialect():
    assert "--dialect" not in run("1+(2")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("form", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_data_files(form, end):
    Path("a.csv").write_bytes(f"é,1{end}b,2".encode(form))
    Path("a.json").write_bytes(f'{{"a":{end}"é"}}{end}'.encode(form))
    check("(,¨'é' 'b')(1 2)≡↓⍉⎕CSV'a.csv' ⍬ 4 ⋄ (⎕JSON⊃⎕NGET'a.json').a", "1\né")
    check("'é,1' 'b,2'≡⊃⎕NGET'a.csv' 1 ⋄ ⎕UCS 3⊃⊃⌽⊂1↓⊃⎕NGET'a.csv'", "1\n10")

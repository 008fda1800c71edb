"""Translating runs nothing, text stays text, and what is too large is refused."""

import ast
import html.parser
import os
import runpy
from pathlib import Path

import pytest
from support import check, load
from workspaces import cli, write

import apl2py
import aplrt
from apl2py import limits, sources

DIALECTS = ["dyalog", "apl2", "aplus"]
LEAVES_A_FILE = {
    "dyalog": "'a'⎕NPUT'ran'\nx←⍎'''a''⎕NPUT''ran'''\n⎕IO←'a'⎕NPUT'ran'\n⎕←'ran'\n⎕SH'touch ran'",
    "apl2": ")HOST touch ran\n⎕←'ran'\n'0' ⎕EA '⎕←''ran'''\n⎕IO←≢⎕←'ran'",
    "aplus": "$touch ran\n'ran.m'⌶⍳3\n↓'ran'\nx←⍎\"↓'ran'\"\n$cd ..",
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_translating_runs_nothing(dialect, tmp_path):
    Path("a.apl").write_text(LEAVES_A_FILE[dialect], "utf-8")
    for command in ["check"], ["show"], ["show", "--html", "a.html"], ["convert", "-o", "a.py"]:
        shown = cli(*command, "a.apl", "--dialect", dialect, *["--keep-going"] * ("-o" in command))
        assert "ran" not in shown.stdout.split("\n")
    assert set(os.listdir(tmp_path)) <= {"a.apl", "a.html", "a.py"} and Path.cwd() == tmp_path
    assert Path("a.py").exists()


AWKWARD = [
    '""" + planted() + """',
    'ends in a quote"',
    "ends in a backslash\\",
    "\\N{x} \\u12 \\x {planted}",
    "a\fplanted\vplanted\x1cplanted\u2028planted\0\x1b[2J\x7f\u202e",
    "-*- coding: utf-7 -*- +AAo-planted",
    "coding=latin-1 é",
    "fmt: off",
    "fmt: skip",
    "type: (",
    "!/bin/sh",
    "apl2py checksum: 0000000000000000",
    'apl2py lines: "x" 1:1',
    "</script></style></pre><planted>&lt;<!--",
]
HOLDING = {
    "dyalog": "⍝{0}\n⍝ {0}\n∇r←f x ⍝ {0}\n⍝ {0}\nr←x+x ⍝ {0}\n⍝ {0}\nr←'{0}'\n∇\nt←'{0}' ⍝ {0}\n",
    "aplus": "⍝{0}\n⍝ {0}\nf x:{{ ⍝ {0}\n⍝ {0}\nr←x+x; ⍝ {0}\n'{0}'}}\nt←'{0}' ⍝ {0}\n",
}


class Tags(html.parser.HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.seen = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.seen.append(tag)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text(text, dialect):
    source = HOLDING.get(dialect, HOLDING["dyalog"]).format(text)
    Path("a.apl").write_text(source, "utf-8")
    for options in [], ["--with-apl"]:
        assert cli("convert", "a.apl", "-o", "a.py", "--dialect", dialect, *options).exit_code == 0
        written = Path("a.py").read_bytes()
        tree = ast.parse(written, type_comments=True)
        assert "planted" not in {getattr(node, "id", None) for node in ast.walk(tree)}
        assert b"# fmt:" not in written and not written.startswith(b"#!")
        assert all(each.isprintable() for each in written.decode().split("\n"))
        names = runpy.run_path("a.py")
        assert "".join(names["f"](1)) == "".join(names["t"]) == text
    cli("show", "a.apl", "--html", "a.html", "--dialect", dialect)
    tags = Tags(Path("a.html").read_text("utf-8")).seen
    assert "planted" not in tags and tags.count("script") == 1


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_file_name_stays_text(dialect):
    Path(name := 'a"""\\\nplanted <planted>.apl').write_text("t←1", "utf-8")
    assert cli("convert", name, "-o", "a.py", "--dialect", dialect).exit_code == 0
    assert runpy.run_path("a.py")["t"] == 1
    cli("show", name, "--html", "a.html", "--dialect", dialect)
    assert "planted" not in Tags(Path("a.html").read_text("utf-8")).seen


RESERVED = "apl np aplrt numpy settings scope globals range len int print None self lambda".split()


@pytest.mark.parametrize("dialect", ["dyalog", "apl2"])
@pytest.mark.parametrize("name", RESERVED)
def test_no_name_hides_what_the_python_needs(name, dialect):
    source = f"{name}←2\n∇r←f x\nr←0\n:For i :In ⍳3\nr←r+{name}×i+⍴x\n:End\n∇\n⎕IO←⍎'0'\nf ⍳{name}"
    check(source, "18", dialect)


@pytest.mark.parametrize("name", RESERVED)
def test_no_name_hides_what_the_python_needs_in_aplus(name):
    check(f"{name}←2\nf x:{{r←0;(i←3) do r←r+{name}×i+#x;r}}\nf ⍳⍎'{name}'", " 18", "aplus")


def test_executed_text_hides_no_builtin():
    check("x←'range←5 ⋄ max←{⍺}' ⋄ ⍎x\n∇f;i\n:For i :In ⍳2\ni⌈1\n:End\n∇\nf", "1\n2")


@pytest.mark.parametrize("name", ["aplrt", "numpy", "apl", "__init__", "__main__"])
def test_no_namespace_hides_a_module(package, name):
    app = package({f"{name}/f.aplf": "f←{+/⍳⍵}", "g.aplf": f"g←{{{name}.f ⍵}}"})
    assert app.g(3) == 6


@pytest.mark.parametrize(
    "files",
    [
        {"a.+": "$cx ../../escaped\nx←1\n", "b.+": "$cx /escaped\ny←1\n"},
        {"a.apln": ":Namespace ../../escaped\nx←1\n:EndNamespace", "b.aplf": "b←{1}"},
        {"a.apln": ":Namespace a\n'../../escaped'⎕NS⍬\n:EndNamespace"},
        {
            "...apla": "1",
            "..apla": "1",
            ". ./f.aplf": "f←{1}",
            "a b/...aplf": "f←{1}",
            "g.aplf": "g←{1}",
        },
    ],
)
def test_nothing_is_written_outside_the_output(files, tmp_path):
    write(files, "a/b/src")
    Path("a/b/c").mkdir()
    before = set(tmp_path.rglob("*"))
    cli("convert", "a/b/src", "-o", "a/b/c/out", "--keep-going")
    new = set(tmp_path.rglob("*")) - before
    assert new and all(path.is_relative_to(tmp_path / "a/b/c/out") for path in new)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_what_is_within_the_limits_works(dialect):
    source = f"a←+/{'1 ' * 100_000}\nb←{'-' * 2000}a\nc←{'(' * 100}b{'+1)' * 100}\n"
    assert load(source, dialect=dialect)["c"] == 100_100


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("(" * 100_000 + "1" + ")" * 100_000, f"nest more than {limits.MAX_NESTING} deep"),
        ("{" * 100_000, f"nest more than {limits.MAX_NESTING} deep"),
        ("-" * 1_000_000 + "1", f"more than {limits.MAX_WORDS:,} names and glyphs"),
        ("-" + "¨" * 5000 + "1", "nest"),
        (" " * (sources.MAX_SIZE + 1), "larger than"),
    ],
    ids=["parentheses", "braces", "functions", "operators", "size"],
)
def test_what_is_past_them_is_refused(source, cause, dialect):
    with pytest.raises(aplrt.LimitError, match=cause):
        apl2py.transpile(source, dialect=dialect)


@pytest.mark.parametrize("huge", ["1E12⍴1.5", "⍳1E12", "(⍳1E6)∘.+⍳1E6", "1E12/1", "1E12↑1"])
def test_too_large_an_array_can_be_trapped(huge):
    check(f"{{1::'full' ⋄ {huge}}}0", "full")
    check(f"'⎕ET' ⎕EA '{huge}'", "1 3", "apl2")
    check(f"0⊃do {huge}", " 2", "aplus")

"""Link folders as Python packages."""

import json
from pathlib import Path

import pytest
from workspaces import cli, write

import aplrt as apl


def script(name, *lines):
    return "\n".join([f":Namespace {name}", *lines, ":EndNamespace"])


def test_each_kind_of_file(package):
    app = package(
        {
            "Mean-1.aplf": " r←Mean x\n r←(+/x)÷≢x\n",
            "twice.aplo": " twice←{⍺⍺ ⍺⍺ ⍵}\n",
            "total.aplf": " total←+/\n",
            "old.dyalog": "r←old\nr←Mean table",
            "loose.apl": "∇r←a y\nr←b y\n∇\nb←{⍵+1}\n⎕←'demo'",
            "table.apla": "[1 2\n 3 4]",
            "maxsize-11.apla": "(limit:5)",
            "names.vec.apla": "ab\nc\n",
            "grid.mat.apla": "it's\nc\n",
            "text.CRLF.apla": "a\nb\n",
            "sub/⎕IO.apla": "0",
            "sub/first.aplf": "first←{⍳⍵}",
            "sub/deep/lambda.aplf": "lambda←{##.first ⍵,⍳0}",
            "Utilities.apln": script("U", "id←⊢"),
            "notes.txt": "(",
        }
    )
    assert (app.Mean([1, 2]), app.total([1, 2]), app.twice(abs)(-1), app.a(1)) == (1.5, 3, 1, 2)
    assert app.old().tolist() == [1.5, 3.5]
    assert (app.MaxSize.limit, app.text, app.U.id(4)) == (5, "a\r\nb\r\n", 4)
    assert apl.match(app.names, ["ab", apl.CharVector("c")]) and app.grid.shape == (2, 4)
    assert app.sub.deep.lambda_(2).tolist() == [0, 1]
    modules = {str(p.relative_to(app.__name__)) for p in Path(app.__name__).rglob("*.py")}
    assert modules == {"__init__.py", "U.py", "sub/__init__.py", "sub/deep.py"}


def test_namespaces_call_each_other_through_ordinary_imports(package):
    app = package(
        {
            "even/test.aplf": "test←{⍵=0:#.YES ⋄ #.odd.test ⍵-1}",
            "odd/test.aplf": "test←{⍵=0:0 ⋄ even←⍵-1 ⋄ ##.even.test even}",
            "YES.apla": "'yes'",
        }
    )
    assert app.even.test(10_000) == "yes"
    python = Path(app.even.__file__).read_text(encoding="utf-8")
    assert "from . import odd\n" in python and "odd.test" in python


def test_statements_wait_for_what_they_need(package, capsys):
    app = package(
        {
            "a.apln": script("a", "x←1", "y←#.b.y+#.K", "z←f y", "f←{⍵×2}", "⎕←'loading'"),
            "b.apln": script("b", "y←##.a.x+10", "g←##.a.f", "##.set←7"),
            "c.apln": script("c", "w←#.b.g #.a.z"),
            "K.apla": "100",
            "Zebra.aplc": ":Class Zebra: kinds.Animal\n:Field Public legs←#.K÷25\n:EndClass",
            "kinds/Animal.aplc": ":Class Animal\n:Field Public sound←'?'\n:EndClass",
            "kinds/Foal.aplc": ":Class Foal: #.Zebra\n:EndClass",
        }
    )
    assert (app.a.y, app.a.z, app.c.w, app.set) == (111, 222, 444, 7)
    assert (app.kinds.Foal().legs, app.kinds.Foal().sound) == (4, "?")
    assert capsys.readouterr().out == ""


def test_references_and_text_reach_other_modules(package):
    app = package(
        {
            "run.aplf": "run←{(⍕⍵)(⍵.⎕NL ¯2 ¯9)(⍵.get 0)(⍵⍎'##.b.v+0')}",
            "all.aplf": "all←{a b.c}",
            "a.apln": script("a", "v←1", "get←{v+#.b.v}"),
            "b/v.apla": "2",
            "b/c/here.aplf": "here←{⎕THIS}",
        }
    )
    assert apl.match(app.run(app.a), ["#.a", [apl.CharVector("v")], 3, 2])
    assert list(map(repr, app.all(0))) == ["#.a", "#.b.c"]
    assert app.b.c.here(0) is app.all(0)[1]


def test_a_folder_may_be_a_namespace_below_the_root(package):
    app = package({"f.aplf": "f←{(⍕⎕THIS)(#.src.u.g ⍵)}", "u/g.aplf": "g←{⍵+1}"})
    assert app.f(1).tolist() == ["#.src", 2]


def test_require_and_copy(package):
    write({"util.apln": script("util", "inc←{⍵+1}")}, "shared")
    write(
        {"dfns/sq.aplf": "sq←{⍵×⍵}", "dfns/cube.aplf": "cube←{⍵*3}", "dfns/no.aplf": "no←{⍵}"},
        "lib",
    )
    main = ":Require file://../shared/util.apln\n" + script(
        "main", "'sq' 'cube'⎕CY'dfns'", "f←{sq ##.util.inc cube ⍵}"
    )
    app = package({"main.apln": main}, "--library", "lib", "--strict")
    assert app.main.f(2) == 81 and not hasattr(app.main, "no")


def test_copy_at_run_time(package):
    write({"later.apl": "v←4\ng←{v+⍵}\n⎕←'noise'"}, ".")
    app = package({"f.aplf": "r←f name\n⎕CY name\nr←g 1"})
    assert app.f("later") == 5
    with pytest.raises(apl.NonceError, match="source of missing"):
        app.f("missing")


def test_what_is_unsupported_fails_only_when_reached(package):
    app = package(
        {
            "f.aplf": "r←f y\nr←1\n:If y\n'F'⎕WC'Form' ⍝ a window\n:EndIf",
            "n.apln": script("n", "VERSION←'.'⎕WG'APLVersion'", "NEW←VERSION≡1", "h←1500⌶", "ok←2"),
        }
    )
    assert (app.f(0), app.n.ok) == (1, 2)
    assert "# APL: 'F'⎕WC'Form'" in Path(app.__file__).read_text(encoding="utf-8")
    for use in lambda: app.f(1), lambda: apl.add(app.n.NEW, 1), lambda: app.n.h(1):
        with pytest.raises(apl.NonceError, match=r"\.apl[fn]:\d: "):
            use()


@pytest.mark.parametrize(
    "faulty",
    [
        "∇r←bad y\nr←(y\n∇",
        "∇r←bad y\nr←'y\n∇",
        "∇r←bad y\n:If y\nr←1\n∇",
        "∇r←bad y\nr←y",
        "∇r←bad y\nr←y+\n∇",
        "bad←{\n  a←⍵\n  a+1",
        "bad←{\n  ⍵ § 1\n}",
    ],
)
def test_a_syntax_error_loses_one_function(package, faulty):
    app = package({"n.apln": script("n", "before←{1}", faulty, "∇r←after y\nr←2\n∇")})
    assert (app.n.before(0), app.n.after(0)) == (1, 2)
    with pytest.raises(apl.APLSyntaxError, match="n.apln:"):
        app.n.bad(0)


def test_notebooks_and_scripts_become_programs(package, capsys):
    cells = [("code", "]dinput\nf←{\n ⍵+k\n}"), ("markdown", "("), ("code", "]box on\nf 1")]
    notebook = json.dumps({"cells": [{"cell_type": k, "source": [s]} for k, s in cells]})
    app = package({"k.apla": "2", "My book.ipynb": notebook, "go.apls": "#!/bin/sh\n⎕←k"})
    assert not hasattr(app, "go")
    assert __import__(f"{app.__name__}.My_book").My_book.f(1) == 3
    assert capsys.readouterr().out == ""
    write({"alone.ipynb": notebook.replace("+k", "+1")}, ".")
    assert cli("run", "alone.ipynb").stdout == "2\n"


def test_a_lone_namespace_is_the_module():
    write({"stats.apln": script("stats", "n←2", "f←{(⍕⎕THIS),⍕#.stats.n+⍵}")}, ".")
    cli("convert", "stats.apln", "-o", "stats.py")
    exec(Path("stats.py").read_text(encoding="utf-8"), names := {})
    assert names["f"](1) == "#.stats3"


def test_a_folder_runs_its_latent_expression():
    write({"⎕LX.apla": "'u.go 2'", "u/go.aplf": "go←{⍳⍵}"})
    assert cli("run", "src").stdout == "1 2\n"


def test_a_binary_workspace_says_how_to_export_it():
    Path("old.dws").write_bytes(b"\xaa\x03\x12\x00")
    result = cli("convert", "old.dws", "-o", "out")
    assert result.exit_code == 1
    assert f"]LINK.Export # {Path('old').absolute()} -arrays -sysvars" in result.stderr

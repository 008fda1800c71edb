"""A+ scripts through the commands, and their modules as Python uses them."""

import importlib
import json
import subprocess
import sys

import numpy as np
import pytest
from aplus_oracle import encoded
from click.testing import CliRunner

import apl2py
from apl2py.cli import main
from aplrt import APLError


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    before = set(sys.modules)
    yield tmp_path
    for name in set(sys.modules) - before:
        if name.partition(".")[0] in ("model", "book"):
            del sys.modules[name]


def cli(*arguments, **options):
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **options)


def converted(folder, source):
    (folder / "model.+").write_text(source)
    assert cli("convert", "model.+", "-o", "model.py").exit_code == 0
    importlib.invalidate_caches()
    return importlib.import_module("model")


@pytest.mark.parametrize("encode", [encoded, str.encode, lambda text: text.encode("utf-16")])
@pytest.mark.parametrize(("source", "shown"), [("x←⍳3 ⍝ é\n⌽x\n", " 2 1 0\n"), ("1÷¯2", " ¯0.5\n")])
def test_a_script_is_read_in_its_own_encoding_or_in_unicode(folder, encode, source, shown):
    (folder / "script.a").write_bytes(encode(source))
    assert cli("run", "script.a").output == shown


def test_the_python_reads_as_python():
    source = "f{x;n}:{\n ⍝ Doc\n s←0;  ⍝ so far\n\n (i←#x) do s←s+n×x[i];\n s}"
    assert apl2py.transpile(source, dialect="aplus").endswith('''
def f(x, n):
    """Doc"""
    s = 0  # so far

    for i in range(apl.tally(x)):
        s = apl.formula(lambda: s + n * apl.index(x, i))
    return s
''')


def test_dependencies_are_attributes(folder, capsys):
    model = converted(folder, "a←1\nb:↓a+1\nc.d:.b×2\nb\n")
    assert capsys.readouterr().out == ""
    assert (model.b, model.b, model.c.d) == (2, 2, 4)
    model.a = [1, 2]
    assert model.c.d.tolist() == [4, 6]
    assert capsys.readouterr().out == " 2\n 2 3\n"


def test_arguments_are_plain_values_and_are_not_changed(folder):
    model = converted(folder, "f{v;k}:{(i←#v) do v[i]←k×v[i];v}\ng{s}:`b⊃s")
    given = np.array([1, 2])
    assert (model.f(given, 3).tolist(), given.tolist()) == ([3, 6], [1, 2])
    assert model.g([model.apl.symbols("a", "b"), [1, "text"]]) == "text"


def test_an_error_names_the_line(folder):
    model = converted(folder, "\nf x:{\n 1;\n x+1 2}")
    with pytest.raises(APLError, match=r"LENGTH ERROR: shapes 3 and 2\nin f, model.\+:4"):
        model.f([1, 2, 3])


def test_a_mapped_file_is_a_memmap(folder):
    model = converted(folder, "'data'⌶⍳3\nm←1⌶'data'\nset x:m[0]←x")
    model.set(9)
    assert isinstance(model.m, np.memmap)
    assert np.fromfile("data.m", "<i8")[14:17].tolist() == [9, 1, 2]


def test_a_file_from_a_32_bit_machine_is_read(folder):
    header = np.array([0, 1, 1, 2, 2, *[0] * 8, 2], ">i4")
    (folder / "old.m").write_bytes(header.tobytes() + np.array([0.5, 2], ">f8").tobytes())
    assert cli("run", "--dialect", "aplus", "-e", "1+⌶'old'\n0⊃do 1⌶'old'").output == " 1.5 3\n 9\n"


def write_book(folder):
    (folder / "src").mkdir()
    (folder / "src/main.+").write_text("$load rates\nfx.spot←2\ntotal:fx.convert 10\ntotal\n")
    (folder / "src/rates.+").write_text("$cx fx\nfee←1\nconvert x:(x×spot)-tax.due fee\n")
    (folder / "src/tax.+").write_text("")
    (folder / "src/a.+").write_text("$cx tax\ndue x:x+fx.fee\n")


@pytest.mark.parametrize("options", [[], ["--vendor"]])
def test_contexts_become_modules(folder, options):
    write_book(folder)
    assert cli("convert", "src", "-o", "book", *options).exit_code == 0
    assert {each.name for each in (folder / "book").glob("*.py")} == {
        "__init__.py",
        "fx.py",
        "tax.py",
    }
    assert "def convert(x):" in (folder / "book/fx.py").read_text()
    program = "from book.fx import convert; import book; print(convert(1), book.total)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("0 18\n", "")


def test_a_folder_runs(folder):
    write_book(folder)
    done = subprocess.run([sys.executable, "-m", "apl2py", "run", "src"], capture_output=True)
    assert (done.stdout, done.stderr) == (b" 18\n", b"")


def test_load_restores_the_context_and_the_mode(folder, capsys):
    (folder / "part.+").write_text("$mode ascii\n$cx p\nx:=-1\n")
    source = "$load part\nx←2\nx,p.x\n"
    (folder / "whole.+").write_text(source)
    assert cli("run", "whole.+").output == " 2 ¯1\n"
    apl2py.Session("aplus").run(source)
    assert capsys.readouterr().out == " 2 ¯1\n"


def test_check_reports_screens_adap_and_calls_of_c(folder):
    source = "$load s\nf x:s.show x\ng{}:adap.Connect{1;2}\nh{}:sys.ts{}\nk x:⍎x\nm x:x+y\n"
    (folder / "model.+").write_text(source)
    report = json.loads(cli("check", "model.+", "--json").output)
    assert [report[key] for key in ("translated", "dynamic", "unsupported")] == [1, 1, 3]
    assert [(each["line"], each["message"]) for each in report["findings"][:4]] == [
        (1, "the library s is not supported"),
        (2, "s.show (a screen) is not supported"),
        (3, "adap.Connect (adap) is not supported"),
        (4, "sys.ts (a call of C) is not supported"),
    ]
    assert report["undefined"] == ["y"]


def test_a_syntax_error_spoils_only_its_function(folder):
    model = converted(folder, "f x:1 2 (3)\ng x:x+1")
    assert model.g(1) == 2
    with pytest.raises(APLError, match="SYNTAX ERROR"):
        model.f(1)


def test_the_import_hook(folder):
    (folder / "model.+").write_bytes(encoded("a←2\nb:a×a\n"))
    apl2py.install()
    try:
        model = importlib.import_module("model")
    finally:
        apl2py.uninstall()
    model.a = 3
    assert model.b == 9


def test_the_repl():
    typed = "f x:{\n x+1}\n`a`i\nf 1\n]py\n1+'a'\n$vars\n$off\n3\n"
    result = cli("repl", "--dialect", "aplus", input=typed)
    assert result.stdout == " `a `i\n 2\napl.show(f(1))\n\n"
    assert result.stderr.startswith("TYPE ERROR")


def test_the_views(folder):
    (folder / "model.+").write_text('f x:#x,"a⍝"\ng x:x\n')
    assert cli("show", "model.+", "--function", "g").output == "def g(x):\n    return x\n"
    cli("show", "model.+", "--html", "page.html")
    page = (folder / "page.html").read_text()
    assert "the number of items along the first axis" in page
    assert '<span class="string">&quot;a⍝&quot;</span>' in page


@pytest.mark.parametrize("line", ["x:=x,i", "x[,]:=i", "x:=x,i,i"])
def test_a_vector_that_a_loop_extends_is_not_copied_each_time(line, monkeypatch):
    source = f"$mode ascii\nf n:{{x:=iota 99; y:=x; (i:=n) do {{{line}; if (i=9) y:=x}}; (x;y)}}"
    exec(apl2py.transpile(source, dialect="aplus"), names := {"__name__": "growing"})
    copies, real = [], np.concatenate
    monkeypatch.setattr(
        np,
        "concatenate",
        lambda *given, **more: copies.append(sum(map(np.size, given[0]))) or real(*given, **more),
    )
    whole, early = names["f"](2000)
    added = np.arange(2000).repeat(line.count("i"))
    assert whole.tolist() == [*range(99), *added] and len(early) == 99 + 10 * line.count("i")
    assert sum(copies) < 10**4

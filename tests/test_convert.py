"""What ``convert`` writes and refuses to, and what ``check`` reports."""

import json
import os
from pathlib import Path

import pytest
from workspaces import cli, python, write

APP = {
    "plain.aplf": "plain←{⍵+⍎'1+1'}",
    "u/text.aplf": "text←{⍎⍵}",
    "u/window.aplf": "window y\n⍝\ny ⎕WC missing",
    "v/lost.aplf": "lost←{⍵+nowhere}",
}


def contents(folder="out"):
    return {str(p): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def test_check_reports_each_function():
    write(APP)
    report = json.loads(cli("check", "src", "--json").stdout)
    counts = [report[key] for key in ("functions", "translated", "dynamic", "unsupported")]
    assert counts == [4, 2, 1, 1] and report["undefined"] == ["nowhere"]
    window = next(each for each in report["findings"] if each["function"] == "u.window")
    assert (window["file"], window["line"]) == (os.path.join("src", "u", "window.aplf"), 3)
    shown = cli("check", "src").stdout
    assert "dynamic      u.text" in shown and window["suggestion"] in shown
    assert shown.endswith("4 functions: 2 translated, 1 dynamic, 1 unsupported\n")


def test_only_strict_fails_for_what_needs_attention():
    write(APP)
    result = cli("convert", "src", "-o", "out")
    assert result.exit_code == 0 and result.stderr.endswith("1 dynamic, 1 unsupported\n")
    assert cli("convert", "src", "-o", "strict", "--strict").exit_code == 1
    assert list(contents("strict").values()) == list(contents().values())


@pytest.mark.parametrize(
    ("source", "status"), [("f←{⍵+}\ng←{⍵}", 0), ("f←{⍵+}", 1), ("g←{⍵}\n1+(", 1)]
)
def test_a_file_converts_if_its_errors_leave_a_function(source, status):
    write({"a.apl": source}, ".")
    result = cli("convert", "a.apl", "-o", "a.py")
    assert (result.exit_code, Path("a.py").exists()) == (status, not status)
    assert "^" in result.stderr


def test_edited_and_foreign_files_are_kept():
    write(APP)
    cli("convert", "src", "-o", "out")
    write({"out/mine.py": "x = 1", "out/w.py": "x = 2", "src/w/f.aplf": "f←{⍵}"}, ".")
    edited = Path("out/u.py")
    edited.write_bytes(b"# mine\n" + edited.read_bytes())
    before, result = contents(), cli("convert", "src", "-o", "out")
    assert result.exit_code == 1 and contents() == before
    assert "u.py was edited" in result.stderr and "w.py was not written" in result.stderr
    assert cli("convert", "src", "-o", "out", "--force").exit_code == 0
    assert Path("out/mine.py").exists() and not edited.read_bytes().startswith(b"# mine")


def test_stale_output_is_found_and_renewed():
    write(APP)
    assert cli("convert", "src", "-o", "out", "--check").exit_code == 1 and not contents()
    cli("convert", "src", "-o", "out")
    Path("out/u.py").write_bytes(Path("out/u.py").read_bytes().replace(b"\n", b"\r\n"))
    assert cli("convert", "src", "-o", "out", "--check").exit_code == 0
    os.rename("src/v", "src/renamed")
    assert "v.py is out of date" in cli("convert", "src", "-o", "out", "--check").stderr
    assert cli("convert", "src", "-o", "out").exit_code == 0
    assert sorted(os.listdir("out")) == ["__init__.py", "renamed.py", "u.py"]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_the_earlier_output_whole(monkeypatch, failure):
    write(APP)
    cli("convert", "src", "-o", "out")
    write({"u/more.aplf": "more←{1}", "v/more.aplf": "more←{2}", "new/deep/f.aplf": "f←{3}"})
    before, real = contents(), Path.write_text

    def failing(path, *arguments, **options):
        real(path, *arguments, **options)
        if path.name.startswith(".v.py"):
            raise failure

    monkeypatch.setattr(Path, "write_text", failing)
    assert cli("convert", "src", "-o", "out").exit_code == 1
    assert contents() == before and not Path("out/new").exists()


def test_output_does_not_depend_on_hashing(monkeypatch):
    examples = Path(__file__).parent.parent / "examples" / "shop" / "apl"
    write(APP | {p.name: p.read_text(encoding="utf-8") for p in examples.glob("*.*")})
    shown = set()
    for seed in "123":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        shown.add(python("from apl2py.cli import main; main(['show', 'src'])"))
    assert len(shown) == 1


ONLY_NUMPY = """
import sys
class Nothing:
    def find_spec(self, name, path=None, target=None):
        if name in ('apl2py', 'regex', 'json5', 'libcst', 'black') or name == BLOCKED:
            raise ImportError(name)
sys.meta_path.insert(0, Nothing())
"""


def test_a_vendored_package_needs_only_numpy():
    write(APP | {"u/deep/sum.aplf": "sum←{+/⊃⌽⎕VFI ⍵}", "find.aplf": "find←{'a'⎕S 0⊢⍵}"})
    result = cli("convert", "src", "-o", "app", "--vendor")
    assert "need the regex package" in result.stderr and "has no translator" in result.stderr
    code = """
import app
print(app.plain(1), app.u.deep.sum('1 2'), app.u.text('1.5 ¯2').tolist())
for call in app.u.text, app.find:
    try:
        call('1+1')
    except app.apl.NonceError:
        print('refused')
"""
    assert python(f"BLOCKED = 'aplrt'{ONLY_NUMPY}{code}") == "3 3 [1.5, -2.0]\nrefused\nrefused\n"


def test_a_vendored_module_has_the_runtime_beside_it():
    cli("convert", "-e", "f←{⍵+1}", "-o", "lone.py", "--vendor")
    code = "import lone, os; print(lone.f(1), os.path.relpath(lone.apl.__path__[0]))"
    assert python(f"BLOCKED = ''{ONLY_NUMPY}{code}") == "2 aplrt\n"


def test_an_array_file_keeps_its_comments():
    write({"rates.apla": "(\n0.1 ⍝ low\n0.2 ⍝ high\n)"})
    assert "# low\n# high\nrates = " in cli("show", "src").stdout

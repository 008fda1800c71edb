import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from apl2py.cli import main


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ok.apl").write_text("f←{2×⍵}\nf 1 2\n", encoding="utf-8")
    (tmp_path / "bad.apl").write_text("f←{2×⍵}\ng←{⍵+}\nf 3\n", encoding="utf-8")


def cli(*arguments, given=None):
    return CliRunner().invoke(main, arguments, input=given, catch_exceptions=False)


def test_convert_writes_a_module_that_runs_in_any_locale(tmp_path):
    assert cli("convert", "-e", "'⍴',¯1", "-o", "out/neg.py").exit_code == 0
    environment = os.environ | {"LC_ALL": "C"}
    done = subprocess.run([sys.executable, "out/neg.py"], capture_output=True, env=environment)
    assert done.stdout.decode() == "⍴ ¯1\n"
    assert cli("convert", "ok.apl", "-o", "out").exit_code == 0
    assert (tmp_path / "out/ok.py").read_text(encoding="utf-8") == cli("show", "ok.apl").stdout


def test_sources():
    assert cli("run", "ok.apl").stdout == "2 4\n"
    assert cli("run", "-e", "-⍳2").stdout == "¯1 ¯2\n"
    assert cli("run", "-", given="\ufeff1+1\r\n2+2".encode()).stdout == "2\n4\n"
    assert cli("run", "-", given="⍳2".encode("utf-16")).stdout == "1 2\n"
    assert cli("run").exit_code == 2


@pytest.mark.parametrize("command", [["run"], ["show"], ["check"]])
def test_bad_source(command, tmp_path):
    result = cli(*command, "bad.apl")
    assert result.exit_code == 1
    assert "bad.apl:2:5\n    g←{⍵+}\n        ^" in result.stderr
    assert not (tmp_path / "bad.py").exists()


def test_keep_going():
    assert cli("run", "--keep-going", "bad.apl").stdout == "6\n"


def test_unreadable_files(tmp_path):
    (tmp_path / "latin.apl").write_bytes(b"1\n'\xe9'")
    for name, cause in ("latin.apl", "latin.apl:2: the file is not UTF-8"), ("none.apl", "No such"):
        result = cli("show", name)
        assert result.exit_code == 1
        assert cause in result.stderr


def test_convert_never_writes_over_its_source(tmp_path):
    assert cli("convert", "ok.apl", "-o", "ok.apl").exit_code == 2
    assert (tmp_path / "ok.apl").read_text(encoding="utf-8").startswith("f←")


def test_a_run_time_error_follows_the_output_before_it():
    result = cli("run", "-e", "1 ⋄ ÷0")
    assert (result.exit_code, result.stdout) == (1, "1\n")
    assert result.stderr.startswith("DOMAIN ERROR: Divide by zero\nat <expression>:1 (")


def test_check():
    source = "plain←{⍵}\nrun←{⍎⍵}\n∇ gui\n'f'⎕WC'Form'\n∇"
    report = json.loads(cli("check", "--json", "-e", source).stdout)
    assert [report[key] for key in ("functions", "translated", "dynamic", "unsupported")] == [
        3,
        1,
        1,
        1,
    ]
    assert (
        "<expression>:4:4: unsupported: ⎕WC is not supported" in cli("check", "-e", source).stdout
    )


def test_repl():
    result = cli("repl", given="∇r←f y\nr←y+1\n∇\n÷0\ng←{\nf ⍵}\ng 1\n)off\n9\n")
    assert (result.exit_code, result.stdout) == (0, "2\n")
    assert "DOMAIN ERROR" in result.stderr

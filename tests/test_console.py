"""The interactive session, and replaying a real one's log."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from workspaces import cli, write

from apl2py.cli import main


def typed(*lines):
    return CliRunner().invoke(main, ["repl"], "\n".join(lines), catch_exceptions=False).output


def test_backticks_give_glyphs_outside_quotes_and_comments():
    assert typed("v`[`i3 `` +/v `, it's `i", "'`i',`'1") == "6\n`i1\n"


@pytest.mark.parametrize(
    ("source", "drawing"),
    [
        ("1 'a' 2", "1 a 2"),
        ("1(2 3)''", "┌─┬───┬┐ │1│2_3││ └─┴───┴┘"),
        ("⊂⊂'ab'", "┌────┐ │┌──┐│ ││ab││ │└──┘│ └────┘"),
        ("2 2⍴1 'ab' 100(⍪1 2)", "┌───┬──┐ │1__│ab│ ├───┼──┤ │100│1_│ │___│2_│ └───┴──┘"),
        ("2 1 1⍴'ab' 'c'", "┌──┐ │ab│ └──┘ ____ ┌──┐ │c_│ └──┘"),
    ],
)
def test_boxes(source, drawing):
    rows = [row.replace("_", " ") for row in drawing.split()] if "┌" in drawing else [drawing]
    assert typed("]box on", source).splitlines() == ["Was OFF", *rows]


def test_boxing_changes_only_the_display():
    shown = typed("]box on", "⍴⍕1(2 3)", "]box off", "1(2 3)")
    assert shown == "Was OFF\n7\nWas ON\n1  2 3 \n"


def test_the_python_for_the_last_line():
    lines = typed("f←{", "⍵+1}", "]py", "÷0", "f 2", "]python", "]py").splitlines()
    assert lines[:2] == ["def f(omega):", "    return apl.add(omega, 1)"]
    assert lines[-3:] == ["3", "apl.display(f(2))", "apl.display(f(2))"]


def test_listing_and_clearing_names():
    shown = typed("a←b←1 ⋄ f←-", ")vars", ")fns", ")ops", ")clear", ")vars", ")load x")
    assert shown.splitlines() == [
        "a b",
        "f",
        "clear ws",
        "NONCE ERROR: )load is not supported; ]help lists the commands",
    ]


def on_a_terminal(keys):
    pty = pytest.importorskip("pty")
    pytest.importorskip("readline")
    ours, theirs = pty.openpty()
    settings = os.environ | {"APL2PY_HISTORY": "history", "TERM": "dumb", "LC_ALL": "C.UTF-8"}
    command = [sys.executable, "-m", "apl2py", "repl"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, env=settings) as process:
        shown = os.read(ours, 100)  # the prompt
        os.write(ours, keys + b")off\n")
        process.wait(60)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        return (shown + terminal.read(10_000)).decode()


def test_history_outlasts_a_session():
    assert "5050" in on_a_terminal(b"+/`i100\n")
    assert "5050" in on_a_terminal(b"\x10\x10\n")  # Ctrl-P twice, past the )off


LOG = """Dyalog APL/S-64 Version 20.0
      v←3 1 2
      v[⍋v]
1 2 3
      ∇ r←twice y
[1]     r←2×y
[2]   ∇
      half←{
          ⍵÷2
      }
      half twice v
3 1 2
      ⍪1 1000000
      1
1000000
      1 2+v
LENGTH ERROR: Mismatched left and right argument shapes
      1 2+v
         ∧
      )reset
      'too big'⎕SIGNAL 500
too big
      'too big'⎕SIGNAL 500
               ∧
      (1
SYNTAX ERROR: Unpaired parenthesis
      (1
      ∧
      ]box on
Was OFF
      v 1
┌─────┬─┐
│3 1 2│1│
└─────┴─┘
"""


def test_a_log_that_agrees():
    write({"log.txt": LOG}, ".")
    result = cli("verify", "log.txt")
    assert (result.exit_code, result.output) == (0, "11 entered: 11 agree, 0 differ\n")


def test_each_answer_that_differs_is_reported():
    log = "      f 1\n3\n      f 2\n3\n      ÷0\n0\n      f 3\nDOMAIN ERROR\nf[0] f←{\n     ∧\n"
    write({"log.txt": log, "ws/f.aplf": "f←{⍵+1}"}, ".")
    result = cli("verify", "log.txt", "--load", "ws")
    assert result.exit_code == 1
    assert [" ".join(line.split()) for line in result.output.splitlines()] == [
        *("log.txt:1: f 1", "APL: 3", "apl2py: 2"),
        *("log.txt:5: ÷0", "APL: 0", "apl2py: DOMAIN ERROR"),
        *("log.txt:7: f 3", "APL: DOMAIN ERROR", "apl2py: 4"),
        "4 entered: 1 agree, 3 differ",
    ]


def test_a_file_that_is_no_log_is_refused():
    Path("script.apl").write_text("1+1\n")
    result = cli("verify", "script.apl")
    assert result.exit_code == 1 and "six spaces" in result.output

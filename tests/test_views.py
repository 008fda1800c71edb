"""Looking at a translation: beside its APL, one function, as a page, and from an error."""

import ast
import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from workspaces import cli, python, write

import aplrt as apl

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.apl"))
each_example = pytest.mark.parametrize("source", EXAMPLES, ids=[path.stem for path in EXAMPLES])
FILES = {
    "top.aplf": "top←{u.sum ⍵}",
    "u/sum.aplf": "r←sum y\n⍝ Add\n:If 0<≢y\n  r←{⍵+1 2}¨y ⍝ <b>each</b>\n:Else\n  r←⎕SH y\n:EndIf",
}


def code_lines(source):
    lines = [line.strip() for line in source.read_text(encoding="utf-8").splitlines()]
    return [line for line in lines if line and not line.startswith("⍝")]


@each_example
def test_with_apl_keeps_every_line_and_changes_no_code(source):
    plain, commented = (cli("show", source, *more).stdout for more in ([], ["--with-apl"]))
    assert ast.dump(ast.parse(plain)) == ast.dump(ast.parse(commented))
    assert sorted(re.findall("# APL: (.*)", commented)) == sorted(code_lines(source))


@each_example
def test_side_by_side_has_all_of_both(source):
    rows = [
        line.split(" │", 1) for line in cli("show", source, "--side-by-side").stdout.splitlines()
    ]
    left, right = ("\n".join(side) for side in zip(*rows, strict=True))
    assert sorted("".join(left.split())) == sorted("".join(source.read_text("utf-8").split()))
    assert right.split() == cli("show", source).stdout.split("# apl2py lines")[0].split()


def test_one_function_beside_its_apl():
    write(FILES)
    shown = cli("show", "src", "--function", "u.sum", "--side-by-side").stdout
    rows = [[cell.strip() for cell in line.split("│")] for line in shown.splitlines()[1:]]
    assert rows[0] == ["r←sum y", "def sum(y):"]
    assert [":If 0<≢y", "if apl.tally(y) > 0:"] in rows
    assert "top" not in shown


def test_a_function_that_is_not_there():
    write(FILES)
    result = cli("show", "src", "--function", "summ")
    assert (result.exit_code, result.stderr) == (
        1,
        "VALUE ERROR: there is no function summ; try sum\n",
    )


def test_colour_only_on_a_terminal():
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    subprocess.run(
        [sys.executable, "-m", "apl2py", "show", "-e", "f←{⍵}"], stdout=theirs, check=True
    )
    shown = os.read(ours, 10_000)
    os.close(ours), os.close(theirs)
    assert b"\x1b[" in shown and "\x1b" not in cli("show", "-e", "f←{⍵}", "--side-by-side").stdout


def page():
    write(FILES)
    assert cli("show", "src", "--html", "page.html").exit_code == 0
    return Path("page.html").read_text(encoding="utf-8")


def test_the_page_is_self_contained_and_keeps_text_as_text():
    text = page()
    assert not re.search(r"https?:|\bsrc=|<link|@import", text)
    assert "&lt;b&gt;each" in text and "<b>each" not in text
    for target in re.findall('href="#(.*?)"', text):
        assert f'id="{target}"' in text
    assert re.search(r'title="≢Y: [^"]+X≢Y: [^"]+">≢<', text)
    assert "⎕SH is not supported → run the command" in html.unescape(text)


def test_the_page_does_not_replace_its_source():
    write(FILES)
    assert cli("show", "src", "--html", "src/top.aplf").exit_code == 2
    assert Path("src/top.aplf").read_text(encoding="utf-8") == FILES["top.aplf"]


PROBE = """<script>
const glyph = [...document.querySelectorAll(".symbol")].find((each) => each.innerText == "¨");
glyph.dispatchEvent(new MouseEvent("mouseover", {bubbles: true}));
const [apl, python] = document.querySelector(".linked").children;
const isBeside = apl.offsetTop == python.offsetTop && apl.offsetLeft < python.offsetLeft;
const colour = getComputedStyle(apl.parentNode).backgroundColor;
document.body.innerText = [isBeside, colour, python.innerText.includes("apl.each")].join(" ");
</script>"""


def test_the_page_links_both_sides_in_a_browser(tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        pytest.skip("Chromium is not installed")
    (probed := tmp_path / "probed.html").write_text(page() + PROBE, encoding="utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", probed.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    assert "true rgb(255, 248, 197) true" in shown


def test_an_error_names_the_apl_and_the_python(package):
    app = package(FILES)
    with pytest.raises(apl.LengthError) as caught:
        app.top([[1, 2, 3]])
    path = Path(app.u.__file__)
    line = next(
        n for n, text in enumerate(path.read_text("utf-8").split("\n"), 1) if "apl.add" in text
    )
    assert str(caught.value) == f"LENGTH ERROR: shapes 3 and 2\nin sum, u/sum.aplf:4 (u.py:{line})"


FAILING = "try: m.f([1, 2, 3])\nexcept Exception as error: print(str(error).split('\\n')[1])"


def test_an_edited_module_gives_no_apl_line():
    write({"m.apl": "f←{\n⍵+1 2}"}, ".")
    assert python(f"import apl2py; apl2py.install(); import m\n{FAILING}").startswith(
        "in f, m.apl:2"
    )
    assert "in f, m.apl:2" in cli("run", "-e", "f←{\n⍵+1 2}\nf⍳3").stderr.replace(
        "<expression>", "m.apl"
    )
    cli("convert", "m.apl", "-o", "m.py")
    Path("m.py").write_text("\n" + Path("m.py").read_text("utf-8"), "utf-8")
    assert python(f"import m\n{FAILING}") == "in f, m.py:8\n"

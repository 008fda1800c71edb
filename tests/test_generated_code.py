"""What the Python looks like."""

import ast
import textwrap
from pathlib import Path

import black
import pytest
from support import check, load

import apl2py
from apl2py.sources import from_text
from apl2py.translation import translate

EXAMPLES = Path(__file__).parent.parent / "examples"


def assert_has(source, *fragments):
    python = apl2py.transpile(source)
    for fragment in fragments:
        lines = textwrap.dedent(fragment).strip().split("\n")
        margins = (" " * width for width in (0, 4, 8))
        assert any(
            "\n".join(m + line for line in lines[1:]) in python and lines[0] in python
            for m in margins
        ), python


def test_a_loop_made_of_branches():
    assert_has(
        """∇ total←rate GROW amounts;i  ⍝ With interest
        total←0 ⋄ i←1
        next:→(i>≢amounts)/0
        total←amounts[i]+total×1+rate  ⍝ one period
        i+←1 ⋄ →next
        ∇""",
        '''
        def GROW(rate, amounts):
            """With interest"""
            total = 0
            i = 1
            while i <= apl.tally(amounts):
                # one period
                total = apl.formula(lambda: apl.index(amounts, i) + total * (1 + rate))
                i += 1
            return total
        ''',
    )


def test_trains_tail_calls_and_defaults():
    assert_has(
        "mean←+/÷≢ ⋄ gcd←{⍵=0:⍺ ⋄ ⍵ ∇ ⍵|⍺} ⋄ root←{⍺←2 ⋄ ⍵*÷⍺}",
        "def mean(omega):\n    return apl.divide(apl.sum(omega), apl.tally(omega))",
        "alpha, omega = omega, apl.residue(omega, alpha)",
        "if alpha is None:\n    alpha = 2",
    )


def test_control_structures():
    assert_has(
        "∇r←f v;i\n:For i :In ⍳≢v\n:Trap 11\nr←÷i\n:Else\n:Leave\n:End\n:End\n∇",
        "for i in range(1, apl.tally(v) + 1):",
        "except apl.DomainError:",
    )


def test_features_that_are_not_used_leave_no_trace():
    python = apl2py.transpile("⎕IO←0\n∇{r}←f y;t\nt←⍳y\nr←t\n∇\ng←{1+f ⍵}\nf 3")
    assert "apl.iota(y, origin=0)" in python
    for trace in "global", "apl_settings", "shy", "ambivalent", "value_of", "None", "recursive":
        assert trace not in python


def test_only_the_locals_that_a_callee_sees_are_shared():
    assert_has("∇r←g\nr←seen\n∇\n∇r←f;seen;own\nown←seen←1\nr←g\n∇", 'apl.local(globals(), "seen")')


def test_every_comment_survives():
    source = """⍝ c1
    f←{ ⍝ c2
        ⍝ c3
        a←⍵ ⍝ c4
        ⍝ c5
        a>1:∇ a-1 ⍝ c6
        0::0 ⍝ c7
        a ⍝ c8
    } ⍝ c9
    ∇ r←g y ⍝ c10
      ;t ⍝ c11
      :If y ⍝ c12
      :AndIf y ⍝ c13
        r←1 ⍝ c14
      :ElseIf 1 ⍝ c15
        →end ⍝ c16
      :Else ⍝ c17
      :EndIf ⍝ c18
      :While y ⍝ c19
        :Select y ⍝ c20
        :Case 1 ⍝ c21
          :Leave ⍝ c22
        :EndSelect ⍝ c23
      :Until y ⍝ c24
      →(y>1)/end ⍝ c25
      r←2
    end: ⍝ c26
    ∇ ⍝ c27
    ⎕IO←1 ⍝ c28
    h←+/ ⍝ c29
    m←[1 2 ⍝ c30
       3 4]
    f 1 ⍝ c31
    ⍝ c32"""
    words = set(apl2py.transpile(source).replace('"', " ").replace(";", " ").split())
    assert {f"c{number}" for number in range(1, 33)} - words == set()


@pytest.mark.parametrize(
    "text", ['"""; x = 1', "back\\", 'end"', "fmt: off", "a\x0cb\x00", "a\u2028b"]
)
def test_comments_and_strings_stay_text(text):
    source = f"f←{{ ⍝{text}\n a←'-{text}' ⍝{text}\n a}}"
    assert len(ast.parse(apl2py.transpile(source)).body[-1].body) == 3
    assert load(source)["f"](0) == f"-{text}"


def test_formulas_keep_apls_rules():
    check(
        "f←{1+⍵×2÷⍺} ⋄ 1 2 f 3 ⋄ {1+⍵÷⍵}0 ⋄ {-⍵*2-1}¯3 ⋄ {(¯8*÷3)×⍵+0}1", "7 4\n2\n3\n1J1.732050808"
    )
    check("{(1 2×2)+⍵-1}1 ⋄ {⍵-(⍵-1)-1}5 ⋄ {(⍵*2)*⍵}3 ⋄ {1+⍵×1÷0}2", "2 4\n2\n729\nDOMAIN ERROR")


def test_python_operators_are_not_used_on_integers_that_can_grow():
    check("∇r←f;i\nr←1\n:For i :In ⍳70\nr←r+r\n:End\n∇\nf", "1.180591621E21")
    assert type(load("∇r←f;i\nr←1\n:For i :In ⍳70\nr←r×3\n:End\n∇")["f"]()) is float


def call_depth(node):
    inner = (call_depth(n) for n in ast.iter_child_nodes(node) if not isinstance(n, ast.stmt))
    return isinstance(node, ast.Call) + max(inner, default=0)


@pytest.mark.parametrize(
    ("body", "result"),
    [
        ("⌽⍳⌈|⌊-⌈/⍵", [3, 2, 1]),
        ("1+2×⌊|⌈|⌊|1-⍵×⌈|⌊|⌈2+⍵", [5, 15, 29]),
        ("{⌈|⌊-⌈⍵}¨⌽⍵", [3, 2, 1]),
        ("∧/∨/,⍉⌽0<⍵:⍵ ⋄ 0", [1, 2, 3]),
    ],
)
def test_long_expressions_are_cut_into_steps(body, result):
    source = f"f←{{{body}}}"
    statements = [
        n for n in ast.walk(ast.parse(apl2py.transpile(source))) if isinstance(n, ast.stmt)
    ]
    assert max(map(call_depth, statements)) <= 4
    assert list(load(source)["f"]([1, 2, 3])) == result


def test_statements_that_stand_for_an_if():
    source = "∇r←{x}f y\nx←{0<⎕NC ⍵:⍎⍵ ⋄ 10}'x'\n'big' ⎕SIGNAL (y>5)/11\nr←x+y\n∇"
    python = apl2py.transpile(source)
    assert "if x is None:\n        x = 10" in python and 'apl.signal_message("big", 11)' in python
    check(source + "\nf 1 ⋄ 1 f 1 ⋄ f 6", "11\n2\nDOMAIN ERROR")


def test_only_the_functions_that_are_quoted_keep_their_text():
    source = "f←{⍵+1}\ng←{⍵+2}\nh←g¨\n"
    assert apl2py.transpile(source + "⎕CR'f'").count("apl.source") == 1
    assert apl2py.transpile(source + "h").count("apl.source") == 1
    assert apl2py.transpile(source + "⎕CR¨'fg'").count("apl.source") == 2


@pytest.mark.parametrize(
    "source",
    [*(path.read_text("utf-8") for path in sorted(EXAMPLES.glob("*.apl")))]
    + ["f←{\n⍝ it's\n⍝ x = 'a'\na←'_line0' ⋄ b←1E20×⍵*2 ⋄ c←'q' ⋄ d e←a(,b) ⋄ ⍵∊'\"':c ⋄ d}"],
    ids=lambda source: source[:20],
)
def test_the_formatting_is_exactly_blacks(source):
    plain = translate(from_text(source), formatted=False).python
    assert apl2py.transpile(source) == black.format_str(plain, mode=black.Mode())


def test_a_formula_holds_plain_indexing_but_not_a_row():
    assert_has(
        "f←{1+⍺[⍵+1]×+/⍺[⍵;]}",
        """
        def f(alpha, omega):
            row = apl.index(alpha, omega, ...)
            return apl.formula(lambda: 1 + apl.index(alpha, omega + 1) * apl.sum(row))
        """,
    )

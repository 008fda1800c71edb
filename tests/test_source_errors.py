import pytest
from support import load

import apl2py
import aplrt as apl


@pytest.mark.parametrize(
    ("source", "place", "cause"),
    [
        ("a←1\nb←(1+2", "2:3", "( is not closed"),
        ("a←1+2)", "1:6", ") closes nothing"),
        ("f←{⍵]", "1:5", "] does not close {"),
        ("a←'open", "1:3", "quote is not closed"),
        ("a←1 $ 2", "1:5", "not part of APL"),
        ("a←1.2.3", "1:3", "ill-formed"),
        ("a←1 2 +", "1:7", "no right argument"),
        ("f←{\n  ⍵+\n}", "2:4", "no right argument"),
        ("a←", "1:2", "nothing to assign"),
        ("3←4", "1:1", "only a name"),
        ("¨1", "1:1", "lacks an operand"),
        ("1¨2", "1:2", "needs a function"),
        ("=1", "1:1", "requires a left argument"),
        ("⍵+1", "1:1", "only inside a dfn"),
        ("⎕FOO 1", "1:1", "not a system name"),
        ("∇ r←f y\nr←y", "1:1", "no closing ∇"),
        ("∇ r←1 f y\n∇", "1:5", "name is needed"),
        ("∇ y f y\n∇", "1:3", "same name"),
        ("∇ f\n :If 1\n∇", "2:2", ":If is not closed"),
        ("∇ f\n :While 1\n :EndIf\n∇", "3:2", "does not belong"),
        ("∇ f\n :If 1\n :AndIf 1\n :OrIf 1\n :End\n∇", "4:2", "cannot be mixed"),
        ("∇ f\n :Iff 1\n∇", "2:2", "not a keyword"),
        ("∇ f\n :For 1\n :End\n∇", "2:2", ":In"),
        ("∇ f\n :Leave\n∇", "2:2", "not inside a loop"),
    ],
)
def test_syntax_errors_point_at_their_cause(source, place, cause):
    with pytest.raises(apl.APLSyntaxError) as caught:
        apl2py.transpile(source)
    summary, where, line, caret = str(caught.value).split("\n")
    row, column = map(int, place.split(":"))
    assert cause in summary
    assert where == f"<source>:{place}"
    assert line[4:] == source.split("\n")[row - 1]
    assert caret == " " * (3 + column) + "^"


def test_an_unsupported_statement_fails_only_when_reached():
    module = load("f←{\n ⍵:⎕NA'x'\n 1}")
    assert module["f"](0) == 1
    with pytest.raises(apl.NonceError, match="<source>:2: ⎕NA is not supported"):
        module["f"](1)


def test_run_time_errors_have_apls_name_and_number():
    with pytest.raises(apl.LengthError, match="shapes 2 and 3") as caught:
        load("1 2+1 2 3", "__main__")
    assert (caught.value.name, caught.value.number) == ("LENGTH ERROR", 5)

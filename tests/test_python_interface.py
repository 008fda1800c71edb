"""Translated functions, called from Python."""

import sys

import numpy as np
import pytest
from support import load

import apl2py
import aplrt as apl

MODULE = load("""
same←{⊢⍵} ⋄ shape←{⍴⍵} ⋄ double←{2×⍵} ⋄ minus←{⍺←0 ⋄ ⍺-⍵} ⋄ rev←{⌽⍵} ⋄ words←{' '(≠⊆⊢)⍵}
zero←{a←⍵ ⋄ a[1]←0 ⋄ (⌽a)+←1 ⋄ a}
both←{(⍺ ⍺⍺ ⍵)(⍺ ⍵⍵ ⍵)}
sum←+/
class←{⍵} ⋄ ∆t←{⍵}
∇ r←now
  r←12
∇
""")


def test_results_are_plain_values():
    assert type(MODULE["double"](2)) is int
    assert type(MODULE["rev"]("ab")) is str
    assert type(MODULE["double"]([1, 2])) is np.ndarray
    assert MODULE["words"]("ab c").tolist() == ["ab", "c"]
    assert type(MODULE["words"]("ab c")[1]) is apl.CharVector
    assert MODULE["now"]() == 12
    assert MODULE["sum"](np.ones((2, 3))).tolist() == [3, 3]


def test_an_empty_nested_result_carries_its_prototype():
    none = MODULE["words"]("  ")
    assert (none.dtype, none.shape) == (object, (0,))
    assert apl.first(none) == ""


@pytest.mark.parametrize(
    "argument",
    [
        [1, 100],
        (1, 100),
        range(1, 101, 99),
        np.array([1, 100], np.int8),
        np.array([1, 100], np.float32),
        np.array([1, 7, 100], np.uint64)[::2],
        np.array([np.int16(1), 100], object),
    ],
)
def test_accepted_arguments(argument):
    assert MODULE["double"](argument).tolist() == [2, 200]


def test_objects_with_an_array_method_and_arrays_of_strings():
    class Column:
        def __array__(self, dtype=None, copy=None):
            return np.array(["ab", "c"])

    assert apl.each(apl.shape)(Column())[1].tolist() == [1]
    assert MODULE["double"](np.float32(1.5)) == 3
    assert MODULE["double"](2**70) == 2.0**71


@pytest.mark.parametrize("argument", [{"a": 1}, b"ab", np.array(["2020"], "M8[Y]"), float("nan")])
def test_other_arguments_are_domain_errors(argument):
    with pytest.raises(apl.DomainError):
        MODULE["double"](argument)


def test_arguments_are_never_changed():
    given = np.array([5, 6])
    given.flags.writeable = False
    assert MODULE["zero"](given).tolist() == [1, 7]


def test_valence_and_operands():
    assert (MODULE["minus"](3), MODULE["minus"](5, 3)) == (-3, 2)
    assert MODULE["both"](apl.add, max)(2, 3).tolist() == [5, 3]
    with pytest.raises(apl.NonceError, match="function operand"):
        MODULE["both"](1, 2)(3, 4)


def test_names_that_python_cannot_use():
    assert (MODULE["class_"](1), MODULE["Δt"](2)) == (1, 2)


def test_import_defines_and_stays_quiet(capsys):
    module = load("'hello' ⋄ ⎕←rate←2 ⋄ f←{rate×⍵} ⋄ table←1 2 ⋄ f 1 ⋄ rate←5 ⋄ f 1")
    assert capsys.readouterr().out == ""
    assert module["f"](3) == 6
    assert module["table"].tolist() == [1, 2]


def test_the_host_can_supply_a_missing_variable():
    module = load("f←{rate×⍵}")
    with pytest.raises(apl.APLValueError, match="rate"):
        module["f"](1)
    module["rate"] = 4
    assert module["f"](2) == 8


def test_the_host_is_left_as_it_was():
    before = sys.getrecursionlimit(), np.geterr()
    assert load("f←{⍵=0:0÷0 ⋄ 1+∇ ⍵-1}")["f"](2000) == 2001
    assert (sys.getrecursionlimit(), np.geterr()) == before


def test_a_session_keeps_state_through_errors(capsys):
    session, other = apl2py.Session(), apl2py.Session()
    session.run("f←{g ⍵} ⋄ ⎕IO←0")
    with pytest.raises(apl.APLValueError):
        session.run("a←1 ⋄ f 2")
    session.run("g←⍳ ⋄ a,⎕EN,f 2")
    session.run("⎕EX'g' ⋄ g←7 ⋄ f 2")
    other.run("⎕EN,⍳2")
    assert capsys.readouterr().out == "1 6 0 1\n7 2\n0 1 2\n"


def test_an_unknown_dialect_is_refused():
    with pytest.raises(apl.DomainError, match="'j'"):
        apl2py.transpile("1", dialect="j")

"""Classes, from APL and from Python."""

import gc

import pytest
from support import check, load

import apl2py
import aplrt as apl

BANK = """
:Class Account
    ⍝ Money that someone holds
    :Field Public Owner
    :Field Private balance←0
    :Field Public Shared Count←0
    :Field Public Shared ReadOnly Currency←⎕C'EUR'
    ∇ open name
      :Access Public
      :Implements Constructor
      Owner←name ⋄ Count+←1
    ∇
    ∇ openWith(name amount)
      :Access Public
      :Implements Constructor
      Owner←name ⋄ Count+←1 ⋄ Deposit amount
    ∇
    ∇ {r}←Deposit amount
      :Access Public
      check amount
      r←balance←balance+amount
    ∇
    check←{⍵≤0:'not positive'⎕SIGNAL 11}
    :Property Balance
    :Access Public
        ∇ r←get
          r←balance
        ∇
        ∇ set args
          balance←⌊args.NewValue
        ∇
    :EndProperty
    ∇ r←Kind
      :Access Public
      r←'plain'
    ∇
    ∇ r←Rate
      :Access Public Overridable
      r←0
    ∇
    ∇ r←Describe
      :Access Public
      r←Kind,' ',⍕Rate
    ∇
    ∇ r←Peek name
      :Access Public
      r←⍎name
    ∇
    ∇ r←Total accounts
      :Access Public Shared
      r←+/accounts.Balance
    ∇
:EndClass
:Class Savings: Account
    :Field Private balance←¯1
    ∇ open name
      :Access Public
      :Implements Constructor :Base name 100
    ∇
    ∇ r←Kind
      :Access Public
      r←'savings, not ',⎕BASE.Kind
    ∇
    ∇ r←Rate
      :Access Public Override
      r←5
    ∇
    ∇ r←Own
      :Access Public
      r←balance,Balance,Count
    ∇
:EndClass
a←⎕NEW Account 'Ann'
s←⎕NEW Savings 'Sam'
"""


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a ⋄ Account ⋄ ⎕NC'a' 'Account'", "#.[Account]\n#.Account\n9.2 9.4"),
        ("a.Deposit 5 ⋄ ⎕←a.Deposit 2 ⋄ a.Balance", "7\n7"),
        ("a.Balance←2.5 ⋄ a.Balance+←1 ⋄ a.Owner,←'e' ⋄ a.(Owner Balance)", " Anne  3"),
        ("b←⎕NEW Account('Bo' 9) ⋄ b.Balance ⋄ Account.Count a.Count", "9\n3 3"),
        ("a.Count←7 ⋄ Savings.Count ⋄ Account.Currency", "7\neur"),
        ("(a s).Deposit 1 2 ⋄ Account.Total a s", "103"),
        ("s.Kind ⋄ s.Describe ⋄ (Account ⎕CLASS s).Kind", "savings, not plain\nplain 5\nplain"),
        ("s.Own ⋄ s.Peek'balance+1' ⋄ s.Peek'Balance+1'", "¯1 100 2\n101\n101"),
        ("⎕CLASS s ⋄ ⎕INSTANCES Savings", "  #.Savings    #.Account\n #.[Savings]"),
        (
            "a.⎕NL ¯2 ⋄ a.⎕NC'Owner' 'Balance' 'balance'",
            " Balance  Count  Currency  Owner\n¯2.2 ¯2.3 0",
        ),
        ("a.balance", "VALUE ERROR"),
        ("Account.Owner", "VALUE ERROR"),
        ("a.Deposit ¯1", "DOMAIN ERROR"),
        ("a.Currency←'x'", "SYNTAX ERROR"),
        ("⎕NEW Account", "LENGTH ERROR"),
    ],
)
def test_bank(source, expected):
    check(BANK + source, expected)


def test_from_python():
    bank = load(BANK)
    account = bank["Savings"]("Sue")
    account.Deposit(5)
    account.Balance += 0.5
    assert isinstance(account, bank["Account"])
    assert (account.Owner, account.Balance, account.Rate()) == ("Sue", 105, 5)
    assert bank["Account"].Total([account, bank["Account"]("Al", 10)]) == 115
    assert not hasattr(account, "balance")
    with pytest.raises(apl.DomainError):
        account.Deposit(0)


def test_a_class_reads_as_python():
    python = apl2py.transpile(BANK)
    for line in (
        "class Savings(Account, home=globals()):",
        '"""Money that someone holds"""',
        "__balance = apl.Field(0)",
        "self.__balance = apl.add(self.__balance, amount)",
        "super(Savings, self).Kind()",
        'a = Account("Ann")',
    ):
        assert line in python


def test_indexed_properties():
    check(
        """:Class Shelf
        :Field keys←⍬
        :Field values←⍬
        :Property Keyed Item
        :Access Public
            ∇ r←get args
              r←values[keys⍳⊃args.Indexers]
            ∇
            ∇ set args
              keys,←⊃args.Indexers ⋄ values,←args.NewValue
            ∇
        :EndProperty
        :Property Numbered Default Nth
        :Access Public
            ∇ r←shape
              r←≢values
            ∇
            ∇ r←get args
              r←args.Indexers⊃values
            ∇
            ∇ set args
              values[args.Indexers]←args.NewValue
            ∇
        :EndProperty
        ∇ r←First
          :Access Public
          r←Item[1↑keys]
        ∇
        :EndClass
        s←⎕NEW Shelf ⋄ s.Item['ab' 'cd']←1 2 ⋄ s.Item[⊂'cd'] ⋄ s.Nth[1]←5 ⋄ s[2]←6
        s.Nth ⋄ s[1] ⋄ ⌷s ⋄ s.First ⋄ s[3]""",
        "2\n5 6\n5\n5 6\n5\nINDEX ERROR",
    )


def test_interfaces_includes_and_nested_classes():
    check(
        """:Interface Swimmer
            ∇ r←Swim
            ∇
        :EndInterface
        :Namespace mixin
            ∇ r←Twice y
              :Access Public
              r←2×y
            ∇
        :EndNamespace
        :Class Duck: Swimmer
            :Include mixin
            ⎕IO←0
            :Class Egg
                :Access Public
                :Field Public Size←3
            :EndClass
            ∇ r←paddle
              :Implements Method Swimmer.Swim
              r←⍳2
            ∇
            ∇ r←Lay
              :Access Public
              ⎕DF'mother' ⋄ r←⎕NEW Egg
            ∇
        :EndClass
        d←⎕NEW Duck ⋄ (Swimmer ⎕CLASS d).Swim ⋄ d.Twice d.Lay.Size ⋄ d ⋄ (⎕NEW Duck.Egg).Size""",
        "0 1\n6\nmother\n3",
    )


def test_locals_settings_and_operators_in_methods():
    check(
        """:Class C
            :Field Public n←2
            scaled←{n×⍺⍺ ⍵}
            down←{⍵=0:n ⋄ 1+∇ ⍵-1}
            ∇ r←inner
              r←t,⍳1
            ∇
            ∇ r←Run y;t
              :Access Public
              t←-scaled y ⋄ r←inner,down 300
            ∇
            ∇ Zero
              :Access Public
              ⎕IO←0
            ∇
            ∇ r←Shared;t
              :Access Public Shared
              t←9 ⋄ r←inner
            ∇
        :EndClass
        a←⎕NEW C ⋄ b←⎕NEW C ⋄ a.Zero ⋄ a.Run 1 ⋄ b.Run 2 ⋄ C.Shared""",
        "¯2 0 302\n¯4 1 302\n9 1",
    )


def test_a_destructor_runs_when_the_instance_is_freed(capsys):
    source = ":Class C\n∇close\n:Implements Destructor\n⎕←'closed'\n∇\n:EndClass"
    load(source)["C"]()
    gc.collect()
    assert capsys.readouterr().out == "closed\n"


@pytest.mark.parametrize(
    "script", [":Class C: 'Form'", ":Class C\n:Field x\n∇t\n:Implements Trigger x\n∇"]
)
def test_what_is_unsupported_stops_only_instances(script):
    shared = "\n∇r←F\n:Access Public Shared\nr←1\n∇\n:EndClass\nC.F ⋄ ⎕NEW C"
    check(script + shared, "1\nNONCE ERROR")

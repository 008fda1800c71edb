"""Random functions full of branches, against a model that simply steps through their lines."""

import random

import pytest
from support import load

import apl2py

FUEL = 25


def random_lines(rng):
    """Each line is (kind, argument). Structures are balanced, and nothing jumps into a :For."""
    lines = []

    def block(depth):
        for _ in range(rng.randint(1, 5)):
            kind = rng.choice(
                ["note", "note", "test", "test", "goto", "table", "if", "for", "trap"]
            )
            if kind in ("if", "for", "trap") and depth < 2:
                start = len(lines)
                lines.append(None)
                block(depth + 1)
                lines.append((f"end{kind}", start))
                lines[start] = (kind, len(lines) - 1)
            else:
                lines.append((kind if kind in ("test", "goto", "table") else "note", None))

    block(0)
    block(0)
    sealed = [(at, end) for at, (kind, end) in enumerate(lines) if kind in ("for", "trap")]

    def target(at):
        allowed = [
            to
            for to in range(len(lines) + 1)
            if all(start < at <= end or not start < to <= end for start, end in sealed)
        ]
        return rng.choice([to for to in allowed if to > at] if lines[at][0] != "test" else allowed)

    jumps = {"test": 1, "goto": 1, "table": 2}
    return [
        (kind, [target(at) for _ in range(jumps[kind])] if kind in jumps else argument)
        for at, (kind, argument) in enumerate(lines)
    ]


def as_apl(lines):
    spelled = {
        "note": "r,←{at}",
        "test": "→(coin 0)/L{to[0]}",
        "goto": "→L{to[0]}",
        "table": "→(L{to[0]},L{to[1]})[1+coin 0]",
        "if": ":If coin 0",
        "for": ":For i :In ⍳2",
        "trap": ":Trap 11",
    }
    body = [
        f"L{at}: " + spelled.get(kind, ":End").format(at=at, to=argument)
        for at, (kind, argument) in enumerate(lines)
    ]
    coin = "coin←{c←⊃coins ⋄ coins↓⍨←1 ⋄ c}"
    return "\n".join([coin, "∇ r←f coins;i", "r←⍬", *body, f"L{len(lines)}: r,←¯1", "∇"])


def stepped(lines, coins):
    coins, notes, rounds, at = iter(coins), [], {}, 0
    while at < len(lines):
        kind, argument = lines[at]
        at += 1
        if kind == "note":
            notes.append(at - 1)
        elif kind == "table":
            at = argument[next(coins, 0)]
        elif kind == "goto" or (kind == "test" and next(coins, 0)):
            at = argument[0]
        elif kind == "if" and not next(coins, 0):
            at = argument + 1
        elif kind == "for":
            rounds[at - 1] = 1
        elif kind == "endfor" and rounds[argument]:
            rounds[argument], at = 0, argument + 1
    return [*notes, -1]


@pytest.mark.parametrize("seed", range(150))
def test_recovered_structure_takes_the_same_path(seed):
    rng = random.Random(seed)
    lines = random_lines(rng)
    function = load(as_apl(lines))["f"]
    for _ in range(8):
        coins = [rng.randint(0, 1) for _ in range(FUEL)]
        assert function(coins).tolist() == stepped(lines, coins)


@pytest.mark.parametrize(
    "body",
    [
        "→(y<0)/neg\nr←1 ⋄ →end\nneg:r←2\nend:r+←1",
        "r←0\ntop:r+←y\n→(0<y←y-1)/top",
        "r←0\na:→(y=0)/done\nk←y\nb:→(k=0)/c\nr+←1 ⋄ k-←1 ⋄ →b\nc:y-←1 ⋄ →a\ndone:r×←2",
        "→(y<1)/bad\n→(y>9)/bad\nr←y ⋄ →0\nbad:r←0",
        "→(a,b,c)[y]\na:r←1 ⋄ →0\nb:r←2 ⋄ →0\nc:r←3",
        "r←0\n→test\nmore:r+←y ⋄ y-←1\ntest:→(y>0)/more",
    ],
)
def test_ordinary_branches_need_no_dispatcher(body):
    python = apl2py.transpile(f"∇ r←f y;k\n{body}\n∇")
    assert "match " not in python
    assert "skip_to" not in python


@pytest.mark.parametrize(
    "line",
    [
        "→(y>1)/⎕LC+2",
        "→(y>1)/L-0",
        "→L↓⍨y≤1",
        "→L×⍳y>1",
        "→((y>1)/L)⊣r←r",
        "→((y>1)⍴L)⊣⌽r",
        "→(y>1)↓K,L",
    ],
)
def test_usual_forms_need_no_line_numbers(line):
    source = f"∇r←f y\nr←1\n{line}\nK:r←2\nL:r,←3\n∇"
    assert "branch_target" not in apl2py.transpile(source)
    assert [load(source)["f"](y).tolist() for y in (1, 2)] == [[2, 3], [1, 3]]


@pytest.mark.parametrize(
    "loop", [":While n>r\nr←r×2\n:EndWhile", "L:→(r≥n)/E\nr←r×2\n→L\nE:", "L:→(r≥n)/0\nr←r×2\n→L"]
)
def test_a_function_that_ends_with_a_loop_returns_once(loop):
    python = apl2py.transpile(f"∇r←f n\nr←1\n{loop}\n∇")
    assert python.count("return") == 1 and "while True" not in python

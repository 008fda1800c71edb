"""Fuzzers. Whatever they are given, the outcome must be valid Python, a value, or an `APLError`.

python tests/fuzzing.py --rounds 20000    # the long run; `test_fuzzing.py` is the short one
"""

import argparse
import contextlib
import faulthandler
import io
import itertools
import random
import re
import signal
import sys
import traceback
import warnings
from pathlib import Path

import numpy as np

import aplrt
from apl2py.sources import from_bytes, from_text
from apl2py.translation import translate
from aplrt import apl2, aplus
from aplrt.aplus import glyphs as aplus_glyphs
from aplrt.glyphs import GLYPHS
from aplrt.vocabulary import OPERATORS

HERE = Path(__file__).parent
SLOW_SECONDS, HANG_SECONDS = 20, 120

ATOMS = "0 1 2 ¯1 2.5 1E308 a b x 'a' 'ab' '' (1 2) (⍳3)".replace("(1 2)", "(1,2)").split()
FUNCTIONS = [*"+-×÷⌈⌊|*<=>≠,⍴⌽⍉↑↓⊂⊃⍳∊≡⍕⍎⊢⊣~/", "f", "g", "+/", "∘.+", "+.×"]
WORDS = {
    "dyalog": """{ } ⍺ ⍵ ⍺⍺ ⍵⍵ ∇ ∇∇ : :: ⋄ → ⍨ ⍣ ∘ ⍤ ⌸ @ . # ## ⎕ ⍞ ⍬ ⎕IO ⎕ML ⎕NC ⎕FX ⎕NS ⎕TRAP
        ⎕SIGNAL ⎕LC ⎕EX ⎕THIS :If :Else :EndIf :For :In :While :Until :Select :Case :Trap
        :With :End :Leave :Namespace :EndNamespace :Class :EndClass
        :Field :Property :Access Public L: 900⌶""",
    "apl2": """{ } ⍺ ⍵ ⍶ ⍹ χ ∇ : ⋄ → ⍨ ⍣ ⍤ . # ⎕ ⍞ ⍬ " "a" \"\"\" $1F ⎕IO ⎕EA ⎕EC ⎕ES ⎕ET ⎕EM ⎕FC
        ⎕FX ⎕TF ⎕NC ⎕LC ⎕INP ⎕R ⎕FIO )OFF )COPY )ERASE :If :End L: a¯b [1]""",
    "aplus": """{ } : @ & % # ! ` `a "a" " if else while case do time () $cx $mode $load $ex
        ascii uni := c.a .a c.f s.show _scb _nc _x Inf [,] ^⍤ →""",
}
COMMON = [*ATOMS, *FUNCTIONS, *"()[];←¨'⍝\\ \t\n\n\n\0é\u0301\u200b𝕩"]


def seeds(dialect):
    """Sound programs: the examples, and the rows of the tests' tables."""
    tables = {"dyalog": "test_[bcdnot]*.py", "apl2": "test_apl2.py", "aplus": "test_aplus.py"}
    texts = (path.read_text("utf-8") for path in sorted(HERE.glob(tables[dialect])))
    rows = [row for text in texts for row in re.findall(r"(?m)^(\S.*) ⇒", text.replace("\n  ", ""))]
    examples = sorted(HERE.parent.glob("examples/*." + ("+" if dialect == "aplus" else "apl")))
    return [row.replace("↵", "\n") for row in rows] + [path.read_text("utf-8") for path in examples]


def mutated(chance, pieces, words):
    pieces = list(pieces)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, length = chance.randrange(len(pieces) + 1), chance.choice([0, 1, 1, 3])
        other = chance.randrange(len(pieces) + 1)
        pieces[at : at + length] = chance.choice(
            [[], [chance.choice(words)], pieces[other : other + 4]]
        )
    return pieces


def expression(chance, dialect, depth):
    if depth <= 0:
        return chance.choice(ATOMS)
    x, y, z = (expression(chance, dialect, depth - chance.choice([1, 2])) for _ in range(3))
    f, name = chance.choice(FUNCTIONS), chance.choice("abx")
    forms = [f"{f} {y}", f"({x}) {f} {y}", f"({x}) {f}¨{y}", f"{name}←{y}", f"({x})[{y}]"]
    forms += [f"{name}[{x}]←{y}", f"(({x})↑{name})←{y}"]
    if dialect == "aplus":
        forms += [
            f"({x};{y})",
            f"{{{x};{y}}}",
            f"if ({x}) {y} else {z}",
            f"while ({x}) {y}",
            f"←{y}",
        ]
        forms += [
            f"(i←{x}) do {y}",
            f"do {y}",
            f"case ({x}) {{{y};{z}}}",
            f"(a;c.b)←{y}",
            f"f{{{x};}}",
        ]
    else:
        forms += [f"({x})({y})", f"{{{x}+⍵}}{y}", f"(a b)←{y}", f"({f}⍣2){y}", f"⎕←{y}", f"⎕IO←{y}"]
    return chance.choice(forms)


def generated(chance, dialect):
    x, y, z, w = (expression(chance, dialect, chance.randrange(4)) for _ in range(4))
    if dialect == "aplus":
        heads = ["f x", "a g b", "c.f{a;b;x}", "(f o g)x", "a", "b[x]", "c.b"]
        return f"{chance.choice(heads)}:{{{x};{y}}}\n{chance.choice(heads)}:{z}\n{w}\n"
    lines = [x, f"L:{y}", f"→({z})/L", f"→{z}", "→0", f":If {x}\n{y}\n:Else\n→L\n:End", f"r←{w}"]
    lines += [f":While {z}\n{x}\n:Leave\n:End", f":For x :In {y}\n{w}\n:End", f":Trap 0\n{x}\n:End"]
    lines += [f"r←'→L' ⎕EA '{y}'"] if dialect == "apl2" else [f"g←{{{x}:{y} ⋄ 0::{z} ⋄ ∇ {w}}}"]
    head = chance.choice(["r←f x;a", "r←a g b", "f x", "r←(f o)x;⎕IO", "r←b"])
    return "\n".join([f"∇{head}", *chance.sample(lines, chance.randrange(6)), "∇", w])


def translating(dialect):
    sound, words = seeds(dialect), [*COMMON, *(f" {each} " for each in WORDS[dialect].split())]

    def case(chance):
        text = chance.choice([chance.choice(sound), generated(chance, dialect)])
        if chance.random() < 0.7:
            text = "".join(mutated(chance, re.findall(r"(?s)[⎕:]?\w+|.", text), words))
        options = {"keep_going": chance.random() < 0.6, "formatted": chance.random() < 0.1}
        return text, lambda: _translated(from_text(text), dialect, **options)

    return case


def _translated(source, dialect, **options):
    compile(translate(source, dialect, **options).sealed(), "<fuzzed>", "exec")


def transfer_file(*objects):
    """Each object's text, cut into records."""
    parts = ([each[at : at + 71] for at in range(0, len(each), 71)] for each in objects)
    records = (
        ("X" if at == len(pieces) else " ") + piece.ljust(71)
        for pieces in parts
        for at, piece in enumerate(pieces, 1)
    )
    text = "".join(f"{record}{number:08}\r\n" for number, record in enumerate(records, 1))
    return bytes(map(apl2.characters.WORKSTATION.index, text))


def reading_transfer_files():
    objects = ["N⎕IO 0 1", "CT 2 2 2 ab'd", "NM 1 3 1 ¯2 3.5", "AN←2⍴(1 2)'x'", "A⎕CT←1E¯13"]
    objects += [
        "FF ⎕FX 'Z←F X' ('Z←',(⎕UCS 9075),'X') '⍝ " + "long " * 20 + "'",
        "FG 2 2 5 Z←G  Z←1  ",
    ]
    words = [*COMMON[:-4], "⎕FX", "⎕AF 10", "99999999999", "∇", "\r"]

    def case(chance):
        chosen = [chance.choice(objects) for _ in range(3)]
        chosen[0] = "".join(mutated(chance, re.findall(r"(?s)\w+|.", chosen[0]), words))
        data = transfer_file(*chosen)
        data = bytes(mutated(chance, data, range(256))) if chance.random() < 0.5 else data
        return data, lambda: _translated(from_bytes(data, "a.atf", "apl2"), "apl2", formatted=False)

    return case


def odd_arrays(dialect):
    numbers = [
        0,
        1,
        -1,
        2,
        0.5,
        -2.5,
        1e308,
        -1e308,
        1e-308,
        2**63 - 1,
        -(2**63) + 1,
        2**53 + 1,
        1e15,
    ]
    shapes = [(), (0,), (1,), (3,), (0, 3), (2, 0), (1, 1), (2, 3), (2, 0, 2), (2, 1, 2)]
    fills = [[0, 1], [3, -1, 2], [0.5, 1e308], [2**63 - 1, 1], "a", "a\0b"]
    simple = [np.resize(np.array(list(fill)), shape) for fill in fills for shape in shapes]
    if dialect == "aplus":
        strands = [
            aplus.strand(1, "ab"),
            aplus.strand(aplus.NULL, aplus.strand([1, 2], 3), aplus.add),
        ]
        others = [*strands, aplus.symbols("a", "int"), aplus.NULL]
        nested = [aplus.reshape(shape, each) for each in others for shape in shapes]
        return [*numbers, np.inf, -np.inf, aplus.NULL, *simple, *nested]
    others = [[1, "a"], [[1, 2], "ab"], [[], [[0.5, "x"], 1j]], [1j, 1e308 + 1e308j], [True, False]]
    nested = [aplrt.reshape(shape, each) for each in others for shape in shapes]
    return [*numbers, 1j, 1e308 - 1e308j, "", *simple, *nested]


def _functions(dialect):
    """Each with its number of arguments."""
    if dialect == "aplus":
        table = (glyph[1:] for symbol, glyph in aplus_glyphs.GLYPHS.items() if symbol not in "⌶⍎")
        return [(f, count) for pair in table for count, f in enumerate(pair, 1) if f]
    runtime = apl2 if dialect == "apl2" else aplrt
    table = ((each.monadic, each.dyadic) for each in GLYPHS.values() if each.symbol != "⍎")
    return [(getattr(runtime, f.__name__), n) for pair in table for n, f in enumerate(pair, 1) if f]


def _derived(chance, dialect, functions, arrays):
    (f, count), (g, _) = chance.choice(functions), chance.choice(functions)
    if dialect == "aplus":
        return chance.choice([aplus.each(f), aplus.rank(f, chance.choice(arrays))]), count
    runtime, dyadic = apl2 if dialect == "apl2" else aplrt, [h for h, n in functions if n == 2]
    symbol = chance.choice([*"/\\¨⍨⌸.⍤@⌺", "∘.", "[]"])
    if symbol == "[]":
        return (
            aplrt.using(f, axis=chance.choice([0, 1, -0.5, [0, 1], chance.choice(arrays)])),
            count,
        )
    entry = OPERATORS[symbol]
    derive = getattr(runtime, (aplrt.rank if symbol == "⍤" else entry.derive).__name__)
    second = chance.choice(dyadic) if symbol == "." else chance.choice([g, chance.choice(arrays)])
    return derive(*[f, second][: len(entry.valences)]), chance.choice([1, 2])


def applying(dialect):
    arrays, functions = odd_arrays(dialect), _functions(dialect)
    show = {"dyalog": aplrt.display, "apl2": apl2.display, "aplus": aplus.show}[dialect]

    def case(chance):
        seed, given = chance.random(), [chance.choice(arrays) for _ in range(2)]
        chosen = [chance.choice(functions)]

        def run():
            if seed < 0.4:
                chosen[0] = _derived(random.Random(seed), dialect, functions, arrays)
            result = chosen[0][0](*given[-chosen[0][1] :])
            if np.size(result) < 1000:
                show(result)

        return (chosen, given), run

    return case


DIALECTS = ("dyalog", "apl2", "aplus")
FUZZERS = {f"{each} source": lambda each=each: translating(each) for each in DIALECTS}
FUZZERS |= {"transfer files": reading_transfer_files}
FUZZERS |= {f"{each} primitives": lambda each=each: applying(each) for each in DIALECTS}


def _too_slow(*_):
    raise AssertionError(f"no answer in {SLOW_SECONDS} seconds")


def failures(name, rounds, first_seed=0):
    """Each with its seed, its input and its traceback. A hang inside NumPy ends the process."""
    signal.signal(signal.SIGALRM, _too_slow)
    case, scale = FUZZERS[name](), 10 if "primitives" in name else 1
    for seed in range(first_seed, first_seed + scale * rounds):
        given, run = case(random.Random(seed))
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True, file=sys.__stderr__)
        signal.alarm(SLOW_SECONDS)
        try:
            with warnings.catch_warnings(action="error"), contextlib.redirect_stdout(io.StringIO()):
                run()
        except aplrt.APLError:
            pass
        except Exception:
            yield seed, given, traceback.format_exc()
        finally:
            signal.alarm(0)
            faulthandler.cancel_dump_traceback_later()


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("--rounds", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the fuzzers whose name has this")
    options, kinds = parser.parse_args(), set()
    for name in (each for each in FUZZERS if options.only in each):
        found = list(failures(name, options.rounds, options.seed))
        print(f"{name}: {len(found)} failures", flush=True)
        for seed, given, trace in sorted(found, key=lambda each: len(repr(each[1]))):
            ours = list(
                itertools.filterfalse(
                    re.compile("site-packages").search, re.findall("File .*", trace)
                )
            )
            if (kind := ours[-1]) not in kinds:
                kinds.add(kind)
                print(
                    f"  seed {seed}: {given!r:.400}",
                    *ours[-2:],
                    trace.splitlines()[-1][:200],
                    sep="\n    ",
                )
    return int(bool(kinds))


if __name__ == "__main__":
    sys.exit(main())

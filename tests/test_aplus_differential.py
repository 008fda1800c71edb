"""Generated A+ expressions, and Debian's scripts, against the real interpreter."""

import gzip
import os
import random
import re
from pathlib import Path

import pytest
from aplus_oracle import needs_aplus, ours, real, tidy

import apl2py
from apl2py.sources import from_bytes
from apl2py.translation import translate

pytestmark = needs_aplus
SEEDS = range(int(os.environ.get("APLUS_SEEDS", 3)))
DOCUMENTS = Path("/usr/share/doc/aplus-fsf-doc")

NUMBERS = """0 ¦ 1 ¦ 2 ¦ 3 ¦ ¯1 ¦ ¯2 ¦ 2.5 ¦ ¯0.75 ¦ 1 2 3 ¦ 2 0 1 ¦ 1 0 1 ¦ 3 1 4 1 5
    ¦ 0.5 ¯1.25 8 ¦ 2 3
    ¦ (,2) ¦ (⍳0) ¦ (⍳2 3) ¦ (3 2⍴4 1 7) ¦ (3 3⍴2 1 0 1.5) ¦ (⍳2 3 2) ¦ (0 3⍴0)"""
OTHERS = """'a' ¦ 'abc' ¦ '' ¦ (2 3⍴'cabbac') ¦ `a ¦ `b`a`c ¦ () ¦ (1;2 3) ¦ ('ab';'cd';'e')
    ¦ (1 2;3 4;5 6) ¦ (<1 2 3) ¦ (`a`b;(1;'xy'))"""
MONADIC = """+ - × ÷ * | ⌈ ⌊ < > ∨ ~ ○ ⍴ ⌽ ⍉ ⍋ ⍒ ≡ ⊤ ∊ ⊂ ⊃ ⍕ # ! , ⊢ +/ ×/ ⌈/ ⌊/ ^/ ∨/
    +\\ ×\\ ⌈\\ ⌊\\ ⍴¨ #¨ -¨ (⌽@1) (+/@1) (<@1) (,@¯1)""".split()
DYADIC = """+ - × ÷ | ⌈ ⌊ < ≤ = ≥ > ≠ ^ ~ ⌽ ↑ ↓ ≡ ⊥ ⊤ ∊ ⊂ ⍳ # ! , / \\ ⊣ ∘.+ ∘.× ∘.< ∘.= +.× ⌈.+
    ,¨ +¨ (,@1) (+@0) (×@1)""".split()


def expression(chance, depth):
    if depth == 0:
        return chance.choice(chance.choice([NUMBERS, NUMBERS, OTHERS]).split("¦")).strip()
    left, right = expression(chance, chance.randrange(depth)), expression(chance, depth - 1)
    forms = [f"{chance.choice(MONADIC)} {right}"] * 6
    forms += [f"({left}) {chance.choice(DYADIC)} {right}"] * 10
    forms += [f"{chance.choice(['0', '1', '1 0', '`a'])}⊃{right}"]  # a+ does not check ¯1⊃
    forms += [f"({left};{right})", f"({right})[{left}]", f"{chance.choice(['2', '2 3'])}⍴{right}"]
    return chance.choice(forms)


def agree(theirs, ours):
    """Whether a+ checks the arguments for an empty result follows no rule."""
    first, second = sorted([theirs or "", ours])
    return theirs in (None, ours) or (first.startswith("<  `empty") and second == "error")


@pytest.mark.parametrize("seed", SEEDS)
def test_generated_expressions(seed, tmp_path):
    chance = random.Random(seed)
    texts = [expression(chance, chance.choice([1, 1, 2, 3])) for _ in range(300)]
    lines = [f"described do {{{text}}}" for text in texts]
    lines.insert(0, "described r:if (0⊃r) 'error' else if (0∊⍴v←1⊃r) (`empty;⍴v) else (∨v;⍴v;v)")
    answers = [each for each in zip(lines, real(lines, tmp_path), ours(lines), strict=True)]
    assert sum(theirs not in (None, "error") for _, theirs, _ in answers) > 100
    assert [each for each in answers if not agree(*each[1:])] == []


# A number, an index, a bit and a vector. g and h assign, and d depends on what they change.
FORMS = {
    "S": "S+S ¦ S-S ¦ 7|S×S ¦ S⌈S ¦ g S ¦ h{S;S} ¦ S h S ¦ V[J] ¦ J#V ¦ +/V ¦ B ¦ 0⊃(S;S) ¦ +/S,S"
    " ¦ if B S else S ¦ {S;S} ¦ S⊣S ¦ +/⊃g¨S,S ¦ case J {0;S;1;S;S} ¦ 1⊃do S ¦ +/+/V∘.×V",
    "J": "3|S ¦ B",
    "B": "S>S ¦ S=S ¦ B^B ¦ ~B ¦ S∊V",
    "V": "V+S ¦ V-V ¦ ⌽V ¦ J⌽V ¦ S,S,S ¦ ⊃g¨V ¦ 3⍴S ¦ V[J,J,J] ¦ +\\V ¦ (g@0)V ¦ ⊃(S;S;S)",
}
LEAVES = {"S": "n n y i 2 d g{1} y←1 (.n)←3", "J": "0 2 i", "B": "1 n>2", "V": "x x v w"}
STATEMENTS = """(.n)←9|S ¦ y←9|S ¦ (.x)←9|V ¦ x[J]←9|S ¦ v[J]←9|S ¦ w←v ¦ v←x ¦ w[J]←9|S ¦ v←9|V
    ¦ (J#v)←9|S ¦ (J↑w)←9|S ¦ log[,]←9|S ¦ (y;k)←(9|S;9|S) ¦ if B y←k else k←y ¦ w[]←9|V
    ¦ (j←J) do v[j]←9|S ¦ {k←0; while (k<2) {k←k+1; w[k]←9|S}} ¦ if (B^i=2) ←(y;v) ¦ (v;w)←(w;v)"""
PRELUDE = [
    "g a:{log[,]←a; x[3|n]←9|a+x[0]; (.n)←7|n+a+1; n}",
    "a h b:{log[,]←a,b; (.x)←1⌽x; 5|a+2×b}",
    "d:n++/x",
]


def filled(chance, form, depth):
    def part(found):
        if depth <= 0 or chance.random() < 0.25:
            return f"({chance.choice(LEAVES[found[0]].split())})"
        return f"({filled(chance, chance.choice(FORMS[found[0]].split('¦')), depth - 1)})"

    return re.sub("[SJBV]", part, form.strip())


@pytest.mark.parametrize("seed", SEEDS)
def test_generated_functions(seed, tmp_path, capsys):
    chance, lines = random.Random(seed), []
    for at in range(12):
        forms = chance.choices(STATEMENTS.split("¦"), k=2)
        body = "; ".join(filled(chance, each, chance.randint(0, 2)) for each in forms)
        function = f"f{at} y:{{v←w←4 5 6; k←0; (i←3) do {{{body}}}; (y;k;v;w)}}"
        lines += [f"{function}\nx←1 2 3\nn←1\nlog←⍳0\nr←f{at} 4\n(⊃,¨r),x,n,d,log"]
    expected = real(["\n".join(PRELUDE), *lines], tmp_path)[1:]
    python = apl2py.transpile("\n".join([*PRELUDE, "\n'~'\n".join(lines)]), dialect="aplus")
    exec(python, {"__name__": "__main__"})
    found = map(tidy, capsys.readouterr().out.split("~\n"))
    answers = zip(lines, expected, found, strict=True)
    assert [each for each in answers if each[1] not in (None, each[2])] == []
    assert expected.count(None) < 6


def shipped():
    files = [*DOCUMENTS.rglob("*"), *Path("/usr/lib/aplus-fsf").rglob("*")]
    return sorted(each for each in files if re.search(r"\.[+a](\.gz)?$", each.name))


def bytes_of(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def text_of(path):
    return from_bytes(bytes_of(path), path.name, "aplus")


@pytest.mark.parametrize("path", shipped(), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_debians_scripts_convert(path):
    translation = translate(text_of(path), "aplus", formatted=False)
    assert translation.errors == []
    assert translation.python.count("def ") >= len(translation.parsed.functions)


# Less incompletegamma, which reads a local that has no value and so crashes a+.
MATHEMATICS = """12 18 gcd 8 27 ¦ 4 lcm 6 10 ¦ gcdmult 12 18 30 ¦ lcmmult 4 6 10 ¦ linindet{7 5;3}
lincong{6;4;10} ¦ primes 60 ¦ factorize 360 ¦ divisors 36 ¦ eulertot 36 ¦ convolve{1 2;3 4 5}
combine{3;5} ¦ combine{2;4} ¦ combine{3;6} ¦ permute 3 ¦ partition{3;8} ¦ Stirling2{3;6}
Stirling1{3;6} ¦ pyth{1 2;1 3} ¦ showpyth{1 2;1 3;} ¦ fib 20 ¦ fibs 12 ¦ sq x:x×x ¦ less2 x:¯2+x×x
sq FDERIV (3;;) ¦ sq SDERIV (3;;) ¦ (sq FDERIV) LIMIT (5 .01 .6;) ¦ sq INTEG 0 3 5
sq INTEGGAUSLEG (0;3;4;;) ¦ sq INTEGGAUSLAG (4;;) ¦ sq INTEGGAUSHERM (4;;) ¦ less2 SECANT (1;2;;)
less2 NRAPH (1 ¯3;;) ¦ less2 CAUCHYSOLVE (3;;) ¦ determinant 3 3⍴2 1 7 4 ¦ ccd 2 2⍴4 2 2 3
determinant2 4 4⍴2 1 7 4 9 ¦ mpower{2 2⍴1 1 1 0;9} ¦ mpower{2 2⍴2 1 1 1;¯2} ¦ gamma .5 5 ¯1.5 12
factorial 10 ¦ loggamma 3 20.5 ¦ binomial{2 3;6} ¦ binomial{2;¯4} ¦ multinomial{1 2;5} ¦ beta{2;3}
incompletebeta{2;3;.4} ¦ bernpolynom{`nums;6} ¦ chebpolynom{`first;4}
eulerpolynom{`poly;4} ¦ legpolynom 4 ¦ lagpolynom{;3} ¦ hermpolynom{;4} ¦ skewness{;1 2 7}
moment{1 2 7;;1 2;`origin`mean} ¦ kurtosis{;1 2 7 9} ¦ standardize{`sample;;1 2 7}"""


@pytest.mark.skipif(not DOCUMENTS.is_dir(), reason="aplus-fsf-doc is not installed")
def test_the_contributed_mathematics(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for path in DOCUMENTS.glob("contrib/*.m*"):
        (tmp_path / path.name.removesuffix(".gz")).write_bytes(bytes_of(path))
    script = re.sub('dotmdir←".*"', "dotmdir←''", text_of(DOCUMENTS / "contrib/math.+.gz").text)
    lines = ["$pp 7", *map(str.strip, re.split("[¦\n]", MATHEMATICS))]
    expected = real([script, *lines], tmp_path)
    assert not [each for each in expected if each is None or "⍝[" in each]
    assert [
        line for line, each in zip(lines, expected[1:], strict=True) if not each and ":" not in line
    ] == ["$pp 7", "multinomial{1 2;5}"]
    python = apl2py.transpile("\n'~'\n".join([script, *lines]), dialect="aplus")
    exec(python, {"__name__": "__main__"})
    assert list(map(tidy, capsys.readouterr().out.split("~\n"))) == expected

"""Workloads on about a million items."""

from __future__ import annotations

import functools
import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from workload import Workload, collector

import aplrt

WORKLOADS: list[Workload] = []
workload = collector(WORKLOADS, 10**6)


def floats(rng: Generator, n: int) -> tuple[Any, ...]:
    return (rng.random(n) + 0.5,)


def pairs(rng: Generator, n: int) -> tuple[Any, ...]:
    return rng.random(n) + 0.5, rng.random(n) + 0.5


def integers(rng: Generator, n: int) -> tuple[Any, ...]:
    return (rng.integers(1, n, n),)


def words(rng: Generator, n: int, distinct: int) -> list[str]:
    known = [
        "".join(rng.choice(list("etaoinshrdlu"), size)) for size in rng.integers(2, 9, distinct)
    ]
    return [known[at] for at in rng.integers(0, distinct, n)]


def strings(rng: Generator, n: int, distinct: int) -> Any:
    """As another APL function would hand them on."""
    return aplrt.vector(*words(rng, n, distinct))


def prose(rng: Generator, n: int) -> tuple[Any, ...]:
    return (" ".join(words(rng, n // 6, 2000)),)


def square(n: int) -> tuple[int, int]:
    return math.isqrt(n), math.isqrt(n)


@workload(
    """cnd←{
    k←÷1+0.2316419×|⍵
    p←k×0.31938153+k×¯0.356563782+k×1.781477937+k×¯1.821255978+k×1.330274429
    w←1-p×0.3989422804014327×*¯0.5×⍵*2
    (w×⍵≥0)+(1-w)×⍵<0
}
f←{
    d←((⍟⍺÷⍵)+0.05+0.5×0.2*2)÷0.2
    (⍺×cnd d)-⍵×(*¯0.05)×cnd d-0.2
}""",
    pairs,
    """cnd x:{k:=%1+0.2316419*|x;
p:=k*0.31938153+k*-0.356563782+k*1.781477937+k*-1.821255978+k*1.330274429;
w:=1-p*0.3989422804014327*^-0.5*x*x;(w*x>=0)+(1-w)*x<0}
s f k:{d:=((log s%k)+0.07)%0.2;(s*cnd d)-k*(^-0.05)*cnd d - 0.2}""",
)
def black_scholes(spot: Any, strike: Any) -> Any:
    def cnd(x: Any) -> Any:
        k = 1 / (1 + 0.2316419 * np.abs(x))
        p = 0.31938153 + k * (
            -0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))
        )
        w = 1 - k * p * 0.3989422804014327 * np.exp(-0.5 * x * x)
        return np.where(x >= 0, w, 1 - w)

    d = (np.log(spot / strike) + 0.07) / 0.2
    return spot * cnd(d) - strike * math.exp(-0.05) * cnd(d - 0.2)


@workload("f←{i←⍵÷12 ⋄ ⍺×i÷1-(1+i)*¯360}", pairs, "a f r:{i:=r%12;a*i%1-(1+i)^-360}")
def annuity(amount: Any, rate: Any) -> Any:
    i = rate / 12
    return amount * i / (1 - (1 + i) ** -360.0)


@workload("f←{0.01×⌊0.5+100×⍺×1.2+⍵}", pairs, "a f b:0.01*min 0.5+100*a*1.2+b")
def rounded_prices(price: Any, duty: Any) -> Any:
    return 0.01 * np.floor(0.5 + 100 * (price * (1.2 + duty)))


@workload("f←{d←⍵-(+/⍵)÷≢⍵ ⋄ d÷((+/d*2)÷≢⍵)*0.5}", floats, "f x:{d:=x-(+/x)%#x;d%((+/d*d)%#x)^0.5}")
def z_scores(x: Any) -> Any:
    d = x - x.mean()
    return d / math.sqrt(d @ d / len(x))


@workload(
    "f←{x←⍺-(+/⍺)÷≢⍺ ⋄ y←⍵-(+/⍵)÷≢⍵ ⋄ (+/x×y)÷((+/x×x)×+/y×y)*0.5}",
    pairs,
    "a f b:{x:=a-(+/a)%#a;y:=b-(+/b)%#b;(+/x*y)%((+/x*x)*+/y*y)^0.5}",
)
def correlation(a: Any, b: Any) -> Any:
    x, y = a - a.mean(), b - b.mean()
    return x @ y / math.sqrt((x @ x) * (y @ y))


@workload("f←{+/((0=3|⍵)∨0=5|⍵)/⍵}", integers, "f x:+/((0=3|x)?0=5|x)/x")
def filtered_sum(x: Any) -> Any:
    return x[(x % 3 == 0) | (x % 5 == 0)].sum()


@workload("f←{(20+/⍵)÷20}", floats, "f x:{s:=0,+\\x;((20 drop s)-(-20) drop s)%20}")
def moving_average(x: Any) -> Any:
    totals = np.concatenate(([0], x.cumsum()))
    return (totals[20:] - totals[:-20]) / 20


@workload("f←{8⌈/⍵}", floats)
def moving_maximum(x: Any) -> Any:
    highest = x[7:].copy()
    for shift in range(7):
        np.maximum(highest, x[shift : shift - 7], out=highest)
    return highest


@workload("f←{p←×\\1+0.001×⍵-1 ⋄ ⌈/1-p÷⌈\\p}", floats, "f x:{p:=*\\1+0.001*x - 1;max/1-p%max\\p}")
def drawdown(x: Any) -> Any:
    prices = np.cumprod(1 + 0.001 * (x - 1))
    return (1 - prices / np.maximum.accumulate(prices)).max()


@workload("f←{q←⍵='e' ⋄ (q⍱≠\\q)/⍵}", prose)
def unquoted_text(text: str) -> Any:
    return "".join(text.split("e")[::2])


@workload("f←{⍺{⍺,+/⍵}⌸⍵}", lambda rng, n: (rng.integers(0, 1000, n), rng.random(n)))
def group_totals(keys: Any, values: Any) -> Any:
    firsts = np.full(keys.max() + 1, len(keys))
    firsts[keys[::-1]] = np.arange(len(keys))[::-1]
    order = np.argsort(firsts)[: np.count_nonzero(firsts < len(keys))]
    return np.column_stack((order, np.bincount(keys, values)[order]))


@workload("f←{⍺{(+/⍵)÷≢⍵}⌸⍵}", lambda rng, n: (rng.integers(0, n // 20, n) * 10**6, rng.random(n)))
def group_means(keys: Any, values: Any) -> Any:
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    return (np.bincount(codes, values) / np.bincount(codes))[np.argsort(firsts)]


@workload("f←{{≢⍵}⌸⍵}", lambda rng, n: (strings(rng, n // 4, 5000),))
def word_counts(found: Any) -> Any:
    return list(Counter(found.tolist()).values())


def _sought(rng: Generator, n: int) -> tuple[Any, ...]:
    known = rng.choice(10**12, n // 10, replace=False)
    return known, np.where(rng.random(n) < 0.8, rng.choice(known, n), 5)


@workload("f←{⍺⍳⍵}", _sought, "a f b:1+a iota b")
def integer_lookup(known: Any, sought: Any) -> Any:
    order = known.argsort()
    at = order[np.searchsorted(known[order], sought).clip(max=len(known) - 1)]
    return np.where(known[at] == sought, at, len(known)) + 1


@workload(
    "f←{⍺∊⍵}", lambda rng, n: (rng.integers(0, n, n), rng.integers(0, n, n // 10)), "a f b:a in b"
)
def integer_membership(items: Any, pool: Any) -> Any:
    return np.isin(items, pool)


@workload("f←{⍺∊⍵}", lambda rng, n: (x := rng.random(n), rng.choice(x, n // 10)), "a f b:a in b")
def float_membership(items: Any, pool: Any) -> Any:
    pool = np.sort(pool)
    return pool[np.searchsorted(pool, items).clip(max=len(pool) - 1)] == items


@workload("f←{⍺⍳⍵}", lambda rng, n: ((w := strings(rng, n // 4, 20000))[:5000], w))
def string_lookup(known: Any, sought: Any) -> Any:
    places = {word: at for at, word in reversed(list(enumerate(known.tolist(), 1)))}
    missing = len(known) + 1
    return np.array([places.get(word, missing) for word in sought.tolist()])


@workload(
    "f←{⍺⍳⍵}",
    lambda rng, n: (rng.integers(0, 40, (n // 40, 3)), rng.integers(0, 40, (n // 3, 3))),
    "a f b:1+a iota b",
)
def row_lookup(known: Any, sought: Any) -> Any:
    weights = (max(known.max(), sought.max()) + 1) ** np.arange(3)
    distinct, firsts = np.unique(known @ weights, return_index=True)
    at = np.searchsorted(distinct, keys := sought @ weights).clip(max=len(distinct) - 1)
    return np.where(distinct[at] == keys, firsts[at], len(known)) + 1


@workload("f←{∪⍵}", integers, "f x:((x iota x)=iota #x)/x")
def distinct(x: Any) -> Any:
    return x[np.sort(np.unique(x, return_index=True)[1])]


@workload("f←{⍵[⍋⍵]}", floats, "f x:x[upg x]")
def sorting(x: Any) -> Any:
    return np.sort(x)


@workload("f←{⍋⍋⍵}", integers, "f x:1+upg upg x")
def ranking(x: Any) -> Any:
    ranks = np.empty(len(x), int)
    ranks[np.argsort(x, kind="stable")] = np.arange(1, len(x) + 1)
    return ranks


@workload("f←{0 0.1 0.2 0.4[0 0.8 1.1 1.4⍸⍵]×⍵}", floats)
def tax_bands(x: Any) -> Any:
    return np.array([0, 0.1, 0.2, 0.4])[np.searchsorted([0.8, 1.1, 1.4], x, "right")] * x


@workload("f←{⍵+.×⍉⍵}", lambda rng, n: (rng.random(square(n // 4)),), "f x:x+.*flip x")
def matrix_product(x: Any) -> Any:
    return x @ x.T


@workload("f←{⍵⌊.+⍵}", lambda rng, n: (rng.random(square(n // 16)),), "f x:x min.+ x")
def shortest_paths(x: Any) -> Any:
    return np.array([(row[:, np.newaxis] + x).min(axis=0) for row in x])


@workload("f←{⌊/|⍺∘.-⍵}", lambda rng, n: pairs(rng, 2 * math.isqrt(n)), "a f b:(min/@1)|a -. b")
def nearest_distances(a: Any, b: Any) -> Any:
    return np.abs(a[:, np.newaxis] - b).min(axis=1)


@workload(
    "f←{(2=+⌿0=(⍳⍵)∘.|⍳⍵)/⍳⍵}", lambda _, n: (math.isqrt(n),), "f n:{i:=1+iota n;(2=+/0=i|. i)/i}"
)
def primes_by_table(n: int) -> Any:
    numbers = np.arange(1, n + 1)
    return numbers[(numbers % numbers[:, np.newaxis] == 0).sum(axis=0) == 2]


@workload(
    "f←{⊃1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵}",
    lambda rng, n: (rng.random(square(n)) < 0.3,),
    "f x:{c:=x+(1 rot x)+-1 rot x;n:=c+(1 rot@1 c)+-1 rot@1 c;(n=3)?x&n=4}",
)
def life(board: Any) -> Any:
    cells = board.view(np.uint8)
    count = sum(np.roll(cells, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1))
    return (count == 3) | (board & (count == 4))


@workload("f←{⊃1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵}", lambda rng, n: (rng.integers(0, 2, square(n)),))
def life_of_integers(board: Any) -> Any:
    count = sum(np.roll(board, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1))
    return (count == 3) | ((board == 1) & (count == 4))


@workload(
    "f←{v←⍵+(1⊖⍵)+¯1⊖⍵ ⋄ n←v+(1⌽v)+¯1⌽v ⋄ (n=3)∨⍵∧n=4}",
    lambda rng, n: (rng.random(square(n)) < 0.3,),
)
def life_by_rotations(board: Any) -> Any:
    cells = board.view(np.uint8)
    columns = cells + np.roll(cells, 1, 0) + np.roll(cells, -1, 0)
    count = columns + np.roll(columns, 1, 1) + np.roll(columns, -1, 1)
    return (count == 3) | (board & (count == 4))


@workload("f←{{(+/,⍵)÷9}⌺3 3⊢⍵}", lambda rng, n: (rng.random(square(n)),))
def blur(image: Any) -> Any:
    windows = sliding_window_view(np.pad(image, 1), image.shape)
    total = np.zeros(image.shape)
    for i, j in np.ndindex(3, 3):
        total += windows[i, j]
    return total / 9


@workload("f←{{⍵÷+/⍵}⍤1⊢⍵}", lambda rng, n: (rng.random((n // 10, 10)),), "g x:x%+/x\nf x:(g@1) x")
def row_shares(x: Any) -> Any:
    return x / x.sum(axis=1, keepdims=True)


@workload(
    "f←{{(⌈/⍵)-⌊/⍵}⍤1⊢⍵}",
    lambda rng, n: (rng.random((n // 50, 50)),),
    "g x:(max/x)-min/x\nf x:(g@1) x",
)
def row_ranges(x: Any) -> Any:
    return x.max(axis=1) - x.min(axis=1)


@workload("f←{{0=2|⍵:⍵÷2 ⋄ 1+3×⍵}¨⍵}", integers, "g x:if (0=2|x) x%2 else 1.0+3*x\nf x:(g@0) x")
def each_with_guard(x: Any) -> Any:
    return np.where(x % 2 == 0, x / 2, 3 * x + 1)


@workload("f←{+⌿10 10 10 10 10 10⊤⍵}", integers, "f x:+/10 10 10 10 10 10 unpack x")
def digit_sums(x: Any) -> Any:
    total = np.zeros_like(x)
    for _ in range(6):
        x, digit = np.divmod(x, 10)
        total += digit
    return total


@workload("f←{' '(≠⊆⊢)⍵}", prose)
def split_words(text: str) -> Any:
    return text.split()


@workload("f←{⌈/≢¨(⍵≠' ')⊆⍵}", prose)
def longest_word(text: str) -> Any:
    return max(map(len, text.split()))


@workload("f←{+/'ten'⍷⍵}", prose)
def substring_count(text: str) -> Any:
    return text.count("ten")


@workload(
    "f←{{⍵⍳⌊/⍵}⍤1⊢⍺{+/(⍺-⍵)*2}⍤1⍤1 2⊢⍵}",
    lambda rng, n: (rng.random((n // 24, 3)), rng.random((8, 3))),
)
def nearest_centres(points: Any, centres: Any) -> Any:
    differences = points[:, np.newaxis] - centres
    return np.einsum("ijk,ijk->ij", differences, differences).argmin(1) + 1


@workload("f←{i←⍳≢⍵ ⋄ +/,(⍵∘.>⍵)∧i∘.<i}", lambda rng, n: (rng.random(math.isqrt(n)),))
def inversions(x: Any) -> Any:
    return np.count_nonzero(np.triu(x[:, np.newaxis] > x, 1))


@workload(
    "f←{flows←⍺ ⋄ {+/flows÷(1+⍵)*⍳≢flows}¨⍵}",
    lambda rng, n: (rng.random(20), rng.random(n // 20) / 10),
)
def present_values(flows: Any, rates: Any) -> Any:
    return (1 + rates[:, np.newaxis]) ** -np.arange(1.0, len(flows) + 1) @ flows


@workload("f←{⌊/⍺∘.{|⍺-2×⍵}⍵}", lambda rng, n: pairs(rng, 2 * math.isqrt(n)))
def table_of_a_dfn(a: Any, b: Any) -> Any:
    return np.abs(a[:, np.newaxis] - 2 * b).min(axis=1)


@workload("f←{+/((⌈\\⍵)⌊⌽⌈\\⌽⍵)-⍵}", integers, "f x:+/((max\\x) min rot max\\rot x)-x")
def trapped_water(x: Any) -> Any:
    from_right = np.maximum.accumulate(x[::-1])[::-1]
    return (np.minimum(np.maximum.accumulate(x), from_right) - x).sum()


@workload("f←{10↑⍵[⍒⍵]}", floats, "f x:10 take x[dng x]")
def top_ten(x: Any) -> Any:
    return np.sort(np.partition(x, -10)[-10:])[::-1]


@workload("f←{{+/1 1⍉⍵}⍤2⊢⍵}", lambda rng, n: (rng.random((n // 4, 2, 2)),))
def traces(x: Any) -> Any:
    return x.trace(axis1=1, axis2=2)


@workload("f←{s←⍵[⍋⍵] ⋄ 0.5×+/s[⌈0.5×0 1+≢s]}", floats)
def median(x: Any) -> Any:
    return np.median(x)


@workload("f←{((⍳20)∘.=⍺)+.×⍵}", lambda rng, n: (rng.integers(1, 21, n // 20), rng.random(n // 20)))
def totals_by_table(codes: Any, amounts: Any) -> Any:
    return (np.arange(1, 21)[:, np.newaxis] == codes) @ amounts


@workload("f←{¯1+2÷⍨/⍵}", floats)
def returns(prices: Any) -> Any:
    return prices[1:] / prices[:-1] - 1


@workload("f←{{⌈/,⍵}⌺5 5⊢⍵}", lambda rng, n: (rng.random((math.isqrt(n),) * 2),))
def dilation(image: Any) -> Any:
    padded, size = np.pad(image, 2), len(image)
    rows = functools.reduce(np.maximum, (padded[at : at + size] for at in range(5)))
    return functools.reduce(np.maximum, (rows[:, at : at + size] for at in range(5)))


@workload("f←{⍵+.≠⍉⍵}", lambda rng, n: (rng.integers(0, 2, (math.isqrt(n), 64)),))
def hamming_distances(bits: Any) -> Any:
    ones = bits.astype(np.float32)
    counts = ones.sum(1)
    return (counts[:, np.newaxis] + counts - 2 * (ones @ ones.T)).astype(np.int64)


@workload("f←{↑(⊣/,⌈/,⌊/,⊢/)¨↓⍵}", lambda rng, n: (rng.random((n // 10, 10)),))
def price_bars(ticks: Any) -> Any:
    return np.column_stack([ticks[:, 0], ticks.max(1), ticks.min(1), ticks[:, -1]])


@workload(
    "f←{{+/,⍵×3 3⍴¯1 0 1 ¯2 0 2 ¯1 0 1}⌺3 3⊢⍵}", lambda rng, n: (rng.integers(0, 256, square(n)),)
)
def edges(image: Any) -> Any:
    padded = np.pad(image, 1)
    steps = padded[:, 2:] - padded[:, :-2]
    return steps[:-2] + 2 * steps[1:-1] + steps[2:]


@workload("f←{≢∪⍵}", lambda rng, n: (words(rng, n // 2, 20000),))
def vocabulary(found: list[str]) -> Any:
    return len(set(found))


@workload(
    "f←{(⍺,¨1+12|⍵){+/⍵}⌸⍵}", lambda rng, n: (rng.integers(1, 51, n), rng.integers(0, 9999, n))
)
def two_key_totals(regions: Any, days: Any) -> Any:
    codes = regions * 12 + days % 12
    firsts = np.full(codes.max() + 1, len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    return np.bincount(codes, days)[codes[np.sort(firsts[firsts < len(codes)])]]


def _names_and_ages(rng: Generator, n: int) -> tuple[Any, ...]:
    return (aplrt.catenate(aplrt.table(strings(rng, n // 10, 3000)), rng.integers(1, 99, n // 10)),)


@workload("f←{⍋⍵}", _names_and_ages)
def table_order(table: Any) -> Any:
    return np.add(1, sorted(range(len(table)), key=table.tolist().__getitem__))


@workload("f←{∊+\\¨⍺⊂⍵}", lambda rng, n: (np.r_[True, rng.random(n - 1) < 0.05], *integers(rng, n)))
def segment_totals(is_start: Any, amounts: Any) -> Any:
    totals, starts = amounts.cumsum(), np.flatnonzero(is_start)
    return totals - np.repeat(totals[starts] - amounts[starts], np.diff(starts, append=len(totals)))

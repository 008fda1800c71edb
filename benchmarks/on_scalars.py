"""Workloads that loop or recurse over single numbers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from workload import Workload, collector

WORKLOADS: list[Workload] = []
workload = collector(WORKLOADS, 10**5)


def count(_: Any, n: int) -> tuple[Any, ...]:
    return (n,)


def _fibonacci(n: int) -> int:
    return n if n <= 1 else _fibonacci(n - 1) + _fibonacci(n - 2)


@workload(
    "f←{⍵≤1:⍵ ⋄ (∇ ⍵-1)+∇ ⍵-2}",
    lambda _, n: (round(math.log(n, 1.618)),),
    "f n:if (n<=1) n else (f n - 1)+f n - 2",
    signature="int",
)
def fibonacci(n: int) -> Any:
    return _fibonacci(n)


def _choose(k: int, n: int) -> int:
    return 1 if k == 0 or k == n else _choose(k - 1, n - 1) + _choose(k, n - 1)


@workload(
    "f←{(⍺=0)∨⍺=⍵:1 ⋄ ((⍺-1)∇ ⍵-1)+⍺ ∇ ⍵-1}",
    lambda _, n: (4, round((12 * n) ** 0.25)),
    "k f n:if ((k=0)?k=n) 1 else ((k - 1) f n - 1)+k f n - 1",
    signature="int int",
)
def binomial(k: int, n: int) -> Any:
    return _choose(k, n)


@workload(
    """∇ most←f limit;start;n;steps
most←0
:For start :In ⍳limit
    n←start ⋄ steps←0
    :While n≠1
        :If 0=2|n ⋄ n←⌊n÷2 ⋄ :Else ⋄ n←1+3×n ⋄ :EndIf
        steps+←1
    :EndWhile
    most⌈←steps
:EndFor
∇""",
    lambda _, n: (n // 50,),
    "f l:{m:=0;(s:=l) do {n:=s+1;c:=0;"
    "while (n~=1) {n:=if (0=2|n) min n%2 else 1+3*n;c:=c+1};m:=m max c};m}",
    signature="int",
)
def collatz(limit: int) -> Any:
    most = 0
    for start in range(1, limit + 1):
        n, steps = start, 0
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            steps += 1
        most = max(most, steps)
    return most


@workload(
    """gcd←{⍵=0:⍺ ⋄ ⍵ ∇ ⍵|⍺}
∇ total←f n;i
total←0
:For i :In ⍳n
    total+←i gcd 360360
:EndFor
∇""",
    lambda _, n: (n // 5,),
    "a g b:{while (b~=0) {t:=b|a;a:=b;b:=t};a}\nf n:{t:=0;(i:=n) do t:=t+(i+1) g 360360;t}",
    signature="int",
)
def euclid(n: int) -> Any:
    def gcd(a: int, b: int) -> int:
        while b:
            a, b = b, a % b
        return a

    return sum(gcd(i, 360360) for i in range(1, n + 1))


@workload(
    """∇ BAL←RATE f N;I
BAL←0 ⋄ I←0
NEXT:→(N<I←I+1)/0
BAL←100+BAL×1+RATE÷1200
→(BAL<1000000)/NEXT
BAL←BAL÷2
→NEXT
∇""",
    lambda _, n: (4.5, n),
    "r f n:{b:=0;n do {b:=100+b*1+r%1200;if (b>=1000000) b:=b%2};b}",
    signature="float int",
)
def savings(rate: float, n: int) -> Any:
    balance = 0.0
    for _ in range(n):
        balance = 100 + balance * (1 + rate / 1200)
        if balance >= 1000000:
            balance /= 2
    return balance


@workload(
    """∇ total←f n;i;j;x;y;a;b;k
total←0
:For i :In ⍳n
    :For j :In ⍳n
        a←¯2+3×i÷n ⋄ b←¯1+2×j÷n ⋄ x←y←k←0
        :While (k<50)∧4>(x×x)+y×y
            x y←(a+(x×x)-y×y)(b+2×x×y)
            k+←1
        :EndWhile
        total+←k
    :EndFor
:EndFor
∇""",
    lambda _, n: (math.isqrt(n // 17) | 1,),
    signature="int",
)
def mandelbrot(n: int) -> Any:
    total = 0
    for i in range(1, n + 1):
        for j in range(1, n + 1):
            a, b, x, y, k = -2 + 3 * (i / n), -1 + 2 * (j / n), 0.0, 0.0, 0
            while k < 50 and x * x + y * y < 4:
                x, y, k = a + (x * x - y * y), b + 2 * x * y, k + 1
            total += k
    return total


@workload(
    """∇ count←f n;marks;i;j
marks←n⍴1 ⋄ count←0
:For i :In 1↓⍳n
    :If marks[i]
        count+←1 ⋄ j←i×i
        :While j≤n
            marks[j]←0 ⋄ j+←i
        :EndWhile
    :EndIf
:EndFor
∇""",
    count,
    "f n:{m:=(n+1) rho 1;c:=0;(i:=n+1) do if ((i>1)&m[i]) {c:=c+1;"
    "j:=i*i;while (j<=n) {m[j]:=0;j:=j+i}};c}",
    signature="int",
)
def sieve(n: int) -> Any:
    marks, found = [1] * (n + 1), 0
    for i in range(2, n + 1):
        if marks[i]:
            found += 1
            for j in range(i * i, n + 1, i):
                marks[j] = 0
    return found


@workload(
    """∇ r←a f b;d;i;j
d←(1+(≢a),≢b)⍴0
d[;1]←0,⍳≢a ⋄ d[1;]←0,⍳≢b
:For i :In ⍳≢a
    :For j :In ⍳≢b
        d[i+1;j+1]←(d[i;j]+a[i]≠b[j])⌊1+d[i;j+1]⌊d[i+1;j]
    :EndFor
:EndFor
r←d[1+≢a;1+≢b]
∇""",
    lambda rng, n: tuple(rng.integers(0, 4, (2, math.isqrt(n)))),
    "a f b:{d:=(1+(#a),#b) rho 0;d[;0]:=iota 1+#a;d[0;]:=iota 1+#b;"
    "(i:=#a) do (j:=#b) do d[i+1;j+1]:=(d[i;j]+a[i]~=b[j]) min 1+d[i;j+1] min d[i+1;j];d[#a;#b]}",
    signature="int[] int[]",
)
def edit_distance(a: Any, b: Any) -> Any:
    a, b = a.tolist(), b.tolist()
    d = [list(range(len(b) + 1))] + [[i] + [0] * len(b) for i in range(1, len(a) + 1)]
    for x, above, row in zip(a, d, d[1:], strict=False):
        for j, y in enumerate(b):
            row[j + 1] = min(above[j] + (x != y), 1 + above[j + 1], 1 + row[j])
    return d[-1][-1]


@workload(
    """∇ r←f v;i;j;item
r←v
:For i :In 1↓⍳≢r
    item←r[i] ⋄ j←i-1
    :While j≥1
    :AndIf r[j]>item
        r[j+1]←r[j] ⋄ j-←1
    :EndWhile
    r[j+1]←item
:EndFor
∇""",
    lambda rng, n: (rng.random(2 * math.isqrt(n)),),
    signature="float[]",
)
def insertion_sort(v: Any) -> Any:
    r = v.tolist()
    for i in range(1, len(r)):
        item, j = r[i], i - 1
        while j >= 0 and r[j] > item:
            r[j + 1] = r[j]
            j -= 1
        r[j + 1] = item
    return r


@workload(
    """∇ r←f n;i;seed
r←⍬ ⋄ seed←1
:For i :In ⍳n
    seed←2147483647|16807×seed
    r,←seed
:EndFor
∇""",
    count,
    "f n:{r:=iota 0;s:=1;n do {s:=2147483647|16807*s;r[,]:=s};r}",
    signature="int",
)
def appending(n: int) -> Any:
    r, seed = [], 1
    for _ in range(n):
        seed = 16807 * seed % 2147483647
        r.append(seed)
    return r


@workload(
    """∇ r←f n;i
r←1 1
:For i :In ⍳n
    r←r,1000|r[i]+r[i+1]
:EndFor
∇""",
    count,
    signature="int",
)
def recurrence(n: int) -> Any:
    r = [1, 1]
    for i in range(n):
        r.append((r[i] + r[i + 1]) % 1000)
    return r


@workload(
    """∇ r←f text;c;last
r←'' ⋄ last←' '
:For c :In text
    :If c≠last
        r,←c
    :EndIf
    last←c
:EndFor
∇""",
    lambda rng, n: ("".join(rng.choice(list("abc "), n)),),
)
def squeezing(text: str) -> Any:
    kept, last = [], " "
    for character in text:
        if character != last:
            kept.append(character)
        last = character
    return "".join(kept)


@workload(
    """∇ R←f N
R←0 ⋄ I←0
NEXT:→(N<I←I+1)/0
→(0≠3|I)/NEXT
R←R+I×I
→NEXT
∇""",
    count,
)
def unlocalised(n: int) -> Any:
    total = 0
    for i in range(1, n + 1):
        if i % 3 == 0:
            total += i * i
    return total


@workload("root←{n←⍵ ⋄ {0.5×⍵+n÷⍵}⍣≡⍵}\nf←{+/root¨⍳⍵}", count, size=5000)
def newton(n: int) -> Any:
    total = 0.0
    for square in range(1, n + 1):
        last, root = 0.0, float(square)
        while abs(root - last) > 1e-14 * root:
            last, root = root, 0.5 * (root + square / root)
        total += root
    return total


@workload(
    """∇ rows←f n;balance;i
rows←0 3⍴0 ⋄ balance←1000
:For i :In ⍳n
    balance×←1.00001
    rows⍪←i,balance,balance×0.01
:EndFor
∇""",
    count,
    size=30_000,
)
def schedule(n: int) -> Any:
    rows, balance = [], 1000.0
    for i in range(1, n + 1):
        balance *= 1.00001
        rows.append((i, balance, balance * 0.01))
    return np.array(rows)


def _quicksort(items: list[int]) -> list[int]:
    if len(items) <= 1:
        return items
    pivot = items[0]
    below, above = [x for x in items if x < pivot], [x for x in items if x > pivot]
    return _quicksort(below) + [x for x in items if x == pivot] + _quicksort(above)


@workload(
    "f←{1≥≢⍵:⍵ ⋄ p←⊃⍵ ⋄ (∇(⍵<p)/⍵),((⍵=p)/⍵),∇(⍵>p)/⍵}",
    lambda rng, n: (rng.integers(0, 10**6, n),),
    size=5000,
)
def quicksort(v: Any) -> Any:
    return _quicksort(v.tolist())


@workload(
    """root←{lo hi←⍵ ⋄ m←0.5×lo+hi ⋄ 1E¯9>hi-lo:m ⋄ 0<⍺⍺ m:∇ lo m ⋄ ∇ m hi}
f←{+/{c←⍵ ⋄ {(⍵*3)-c}root 0 100}¨⍳⍵}""",
    count,
    size=1000,
)
def bisection(n: int) -> Any:
    def root(function: Any, low: float, high: float) -> float:
        while high - low >= 1e-9:
            middle = 0.5 * (low + high)
            low, high = (low, middle) if function(middle) > 0 else (middle, high)
        return 0.5 * (low + high)

    return sum(root(lambda x, cube=cube: x**3 - cube, 0, 100) for cube in range(1, n + 1))


@workload("f←{⍺←⍬ ⋄ ⍵=0:⍺ ⋄ (⍺,⍵×⍵)∇ ⍵-1}", count)
def accumulating(n: int) -> Any:
    squares = []
    while n:
        squares.append(n * n)
        n -= 1
    return squares


@workload("f←{⌽⊃{(⍺+0.9×⊃⍵),⍵}/⌽⍵}", lambda rng, n: (rng.random(n),))
def smoothing(x: Any) -> Any:
    totals, total = [], 0.0
    for item in x.tolist():
        totals.append(total := item + 0.9 * total)
    return np.array(totals)


@workload(
    """∇ path←f n;state;i
state←1 0 ⋄ path←⍬
:For i :In ⍳n
    state+←0.001×state[2],-state[1]
    path,←state[1]
:EndFor
∇""",
    count,
    signature="int",
)
def spring(n: int) -> Any:
    place, speed, path = 1.0, 0.0, []
    for _ in range(n):
        place, speed = place + 0.001 * speed, speed - 0.001 * place
        path.append(place)
    return np.array(path)


@workload("f←{found←⍬ ⋄ _←{0≠7|⍵×⍵-1:0 ⋄ found,←⍵ ⋄ 1}¨⍳⍵ ⋄ found}", count)
def collecting(n: int) -> Any:
    return np.array([i for i in range(1, n + 1) if i * (i - 1) % 7 == 0])


@workload(
    """insert←{0=≢⍵:⍺ ⍬ ⍬ ⋄ key low high←⍵ ⋄ ⍺<key:key(⍺ ∇ low)high ⋄ key low(⍺ ∇ high)}
height←{0=≢⍵:0 ⋄ 1+(∇ 2⊃⍵)⌈∇ 3⊃⍵}
∇ r←f keys;tree;key
tree←⍬
:For key :In keys
    tree←key insert tree
:EndFor
r←height tree
∇""",
    lambda rng, n: (rng.permutation(n),),
    size=4000,
)
def search_tree(keys: Any) -> Any:
    def insert(new: int, tree: Any) -> Any:
        if not tree:
            return new, (), ()
        key, low, high = tree
        return (key, insert(new, low), high) if new < key else (key, low, insert(new, high))

    def height(tree: Any) -> int:
        return 1 + max(height(tree[1]), height(tree[2])) if tree else 0

    tree = ()
    for key in keys.tolist():
        tree = insert(key, tree)
    return height(tree)


@workload("bits←{⍵=0:⍬ ⋄ (∇⌊⍵÷2),2|⍵}\nf←{+/{+/bits ⍵}¨⍳⍵}", count, size=5000)
def binary_digits(n: int) -> Any:
    def bits(number: int) -> list[int]:
        return [*bits(number // 2), number % 2] if number else []

    return sum(sum(bits(each)) for each in range(1, n + 1))


@workload(
    """∇p←f n;v;i
p←1 0 ⋄ v←0 1
:For i :In ⍳n
    v-←0.001×p÷(+/p*2)*1.5
    p+←0.001×v
:EndFor
∇""",
    count,
    size=30000,
    signature="int",
)
def orbit(n: int) -> Any:
    x, y, u, v = 1.0, 0.0, 0.0, 1.0
    for _ in range(n):
        cube = (x**2 + y**2) ** 1.5
        u, v = u - 0.001 * (x / cube), v - 0.001 * (y / cube)
        x, y = x + 0.001 * u, y + 0.001 * v
    return x, y


@workload(
    """∇count←f grid;todo;i;j
todo←,⊂2 2 ⋄ grid[2;2]←count←0
:While 0<≢todo
    i j←⊃⌽todo ⋄ todo←¯1↓todo
    :If 0=grid[i;j]
        grid[i;j]←1 ⋄ count+←1
        todo,←((i+1)j)((i-1)j)(i(j+1))(i(j-1))
    :EndIf
:EndWhile
∇""",
    lambda rng, n: (np.pad(rng.random((math.isqrt(n),) * 2) // 0.9, 1, constant_values=1),),
    size=20000,
)
def flood_fill(walls: Any) -> Any:
    grid, todo, count = walls.tolist(), [(1, 1)], 0
    grid[1][1] = 0
    while todo:
        i, j = todo.pop()
        if grid[i][j] == 0:
            grid[i][j] = 1
            count += 1
            todo += (i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1)
    return count


def _steps(n: int) -> int:
    return 0 if n == 1 else 1 + _steps(3 * n + 1 if n % 2 else n // 2)


@workload("steps←{⍵=1:0 ⋄ 1+∇(1+2|⍵)⊃(⍵÷2)(1+3×⍵)}\nf←{⌈/steps¨⍳⍵}", lambda _, n: (n // 50,))
def halving(limit: int) -> Any:
    return max(map(_steps, range(1, limit + 1)))

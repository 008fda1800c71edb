"""Rules for the scalar functions, and for the reductions and products that are made of them."""

from __future__ import annotations

import re

from .rules import INT, Operand, Rule, converted, number, numeric
from .signatures import Type

_COMPARISONS = {"<": "<", "≤": "<=", "=": "==", "≠": "!=", "≥": ">=", ">": ">"}
_CIRCULAR = {1: "sin", 2: "cos", 3: "tan", 5: "sinh", 6: "cosh", 7: "tanh"}
_INVERSE_CIRCULAR = {-code: name for code, name in _CIRCULAR.items()}
_REDUCTIONS = {"+": "sum", "×": "prod", "⌈": "max", "⌊": "min", "∧": "all", "∨": "any"}
_SCANS = {"⌈": "maximum", "⌊": "minimum", "∧": "logical_and", "∨": "logical_or", "≠": "logical_xor"}


def _library(given: Operand) -> str:
    return "np" if given.rank else "math"


def monadic(symbol: str, y: Operand) -> Rule | None:
    same, real, value = Type(numeric(y), y.rank), Type("float", y.rank), number("Y", y)
    match symbol:
        case "-":
            return Rule(same, f"-{value}")
        case "|":
            return Rule(same, f"abs({value})")
        case "×":
            signs = f"np.sign({value})"
            whole = converted("int", signs, same) if y.rank else f"int({signs})"
            return Rule(Type("int", y.rank), whole)
        case "÷":
            return Rule(real, "1 / Y")
        case "○":
            return Rule(real, f"np.pi * {converted('float', 'Y', y)}" if y.rank else "math.pi * Y")
        case "*" | "⍟":
            return Rule(real, f"{_library(y)}.{'exp' if symbol == '*' else 'log'}({value})")
        case "!" if not y.rank:
            return Rule(same, "math.gamma(Y + 1)" if y.item == "float" else "math.factorial(Y)")
        case "⌊" | "⌈" if y.item == "float":
            rounded = f"{_library(y)}.{'floor' if symbol == '⌊' else 'ceil'}(Y)"
            return Rule(Type("int", y.rank), rounded + ".astype(np.int64)" * bool(y.rank))
        case "⌊" | "⌈" | "+" | "⊢" | "⊣":
            return Rule(y.type, "Y", is_view=True)
        case "~" if y.item == "bool":
            return Rule(y.type, "~Y" if y.rank else "not Y")
        case "~" if y.item == "int":
            return Rule(Type("bool", y.rank), "Y == 0")
    return None


def _power(x: Operand, y: Operand, rank: int) -> Rule:
    if type(y.value) is int and y.value == 2 and x.is_name and not rank and x.item != "bool":
        return Rule(x.type, "X * X")
    if type(y.value) is int and y.value >= 0:
        return Rule(Type(numeric(x), rank), f"{number('X', x)} ** Y")
    real = Type("float", rank)
    if y.value == 0.5:
        return Rule(real, f"{_library(x)}.sqrt({number('X', x)})")
    if rank:
        return Rule(real, "np.float_power(X, Y)")
    # ** would give a complex number where math.pow refuses.
    return Rule(
        real, "math.pow(X, Y)" if y.item == "float" else f"{converted('float', 'X', x)} ** Y"
    )


def _circular(code: object, y: Operand) -> Rule | None:
    if code in _CIRCULAR:
        name = _CIRCULAR[code]
    elif code in _INVERSE_CIRCULAR:
        name = ("arc" if y.rank else "a") + _INVERSE_CIRCULAR[code]
    else:
        return None
    return Rule(Type("float", y.rank), f"{_library(y)}.{name}({number('Y', y)})")


def dyadic(symbol: str, x: Operand, y: Operand) -> Rule | None:
    if symbol[1:] == "⍨":
        return _applied(dyadic(symbol[0], y, x), "Y", "X")
    if x.rank and y.rank and x.rank != y.rank:
        return None
    rank, is_logic = max(x.rank, y.rank), x.item == y.item == "bool"
    a, b = (number("X", x), number("Y", y)) if is_logic else ("X", "Y")
    same, real, truth = Type(numeric(x, y), rank), Type("float", rank), Type("bool", rank)
    library = "np" if rank else "math"
    match symbol:
        case "+" | "-" | "×":
            if symbol != "×" and any(each.type == INT and not each.is_variable for each in (x, y)):
                # In a subscript the integer may cancel out, and NumPy takes a bool for a mask.
                a, b = number("X", x), number("Y", y)
            if same.item == "float" and not (x.rank and y.rank):  # or mypy cannot tell the dtype
                a, b = (converted("float", n, t) if t.rank else n for n, t in (("X", x), ("Y", y)))
            return Rule(same, f"{a} {symbol.replace('×', '*')} {b}")
        case "÷" if x.is_multiple and x.type == y.type == INT:
            return Rule(INT, "X // Y")
        case "÷":
            return Rule(real, "X / Y")
        case "*":
            return _power(x, y, rank)
        case "⍟" if not rank:
            return Rule(real, "math.log(Y, X)")
        case "⍟":
            return Rule(real, f"np.log({number('Y', y)}) / np.log({number('X', x)})")
        case "!" if not rank and same.item == "int":
            return Rule(same, "math.comb(Y, X)")
        case "⌈" | "⌊":
            a, b = (a, b) if rank else (number("X", x), number("Y", y))  # max may give the bool
            name = ("max" if symbol == "⌈" else "min") + "imum" * bool(rank)
            return Rule(same, f"{'np.' * bool(rank)}{name}({a}, {b})")
        case "|" if x.is_positive or (x.is_nonzero and not x.rank):
            return Rule(same, f"{number('Y', y)} % X")
        case "|" if not x.rank and same == Type(y.item, y.rank):
            return Rule(same, "Y % X if X else Y", is_view=True)
        case "○":
            return _circular(x.value, y)
        case "=" | "≠" if y.rank and not x.rank:  # to mypy, a number's == gives one bool
            return Rule(truth, f"Y {_COMPARISONS[symbol]} X")
        case "∧" | "∨" if is_logic and not rank and y.is_inert:
            return Rule(truth, "X and Y" if symbol == "∧" else "X or Y")
        case "∧" | "∨" if is_logic:
            return Rule(truth, "X & Y" if symbol == "∧" else "X | Y")
        case "∨" if same.item == "int":
            return Rule(same, f"{library}.gcd({number('X', x)}, {number('Y', y)})")
        case "∧" if same.item == "int" and "bool" in (x.item, y.item):
            return Rule(same, "X * Y")
        case "∧" if same.item == "int":
            return Rule(same, f"{library}.lcm(X, Y)")
        case "⍲" | "⍱" if is_logic:
            return Rule(truth, f"{'~' if rank else 'not '}(X {'&' if symbol == '⍲' else '|'} Y)")
    return Rule(truth, f"X {_COMPARISONS[symbol]} Y") if symbol in _COMPARISONS else None


def floored_quotient(x: Operand, y: Operand) -> Rule | None:
    quotient = dyadic("÷", x, y)
    if quotient and x.item == y.item == "int":
        return Rule(Type("int", quotient.type.rank), "X // Y")
    return quotient and _applied(monadic("⌊", Operand(quotient.type)), "", quotient.template)


def _along(axis: int, y: Operand) -> str:
    return "" if y.rank == 1 else f"axis={axis}"


def reduction(function: str, axis: int, y: Operand) -> Rule | None:
    if not y.rank:
        return Rule(y.type, "Y")
    method = _REDUCTIONS.get(function)
    if method is None or (function in "∧∨" and y.item != "bool"):
        return None
    item = numeric(y) if function in "+×" else y.item
    if y.rank > 1:
        return Rule(Type(item, y.rank - 1), f"Y.{method}({_along(axis, y)})")
    return Rule(Type(item), f"Y.{method}()" if item == "float" else f"{item}(Y.{method}())")


def scan(function: str, axis: int, y: Operand) -> Rule | None:
    if y.rank and function in ("+", "×"):
        return Rule(Type(numeric(y), y.rank), f"Y.cum{_REDUCTIONS[function]}({_along(axis, y)})")
    if y.rank and function in _SCANS and (function in "⌈⌊" or y.item == "bool"):
        return Rule(y.type, f"np.{_SCANS[function]}.accumulate(Y, {_along(axis, y)})")
    return None


def _applied(rule: Rule | None, left: str, right: str) -> Rule | None:
    """A dyadic rule, for other arguments than X and Y."""
    if rule is None:
        return None
    given = {"X": left, "Y": right}
    return Rule(rule.type, re.sub(r"\b[XY]\b", lambda found: given[found[0]], rule.template))


def windows(function: str, x: Operand, y: Operand) -> Rule | None:
    if x.type != INT or y.rank != 1:
        return None
    if x.value in (2, -2):
        sides = ("Y[:-1]", "Y[1:]")[:: 1 if x.value == 2 else -1]
        return _applied(dyadic(function, y, y), *sides)
    rows = "np.lib.stride_tricks.sliding_window_view(Y, abs(X))"
    return _applied(reduction(function, 1, Operand(Type(y.item, 2))), "X", rows)


def outer(function: str, x: Operand, y: Operand) -> Rule | None:
    if not (x.rank and y.rank):
        return dyadic(function, x, y)
    rank = x.rank + y.rank
    column = f"X[{':' if x.rank == 1 else '...'}{', np.newaxis' * y.rank}]"
    sides = (Operand(Type(each.item, rank), is_positive=each.is_positive) for each in (x, y))
    return _applied(dyadic(function, *sides), column, "Y")


def inner(combine: str, pair: str, x: Operand, y: Operand) -> Rule | None:
    if not {x.rank, y.rank} <= {1, 2}:
        return None
    rank = x.rank + y.rank - 2
    if (combine, pair) == ("+", "×"):
        product, item = f"{number('X', x)} @ {number('Y', y)}", numeric(x, y)
    elif (combine, pair) == ("∨", "∧") and x.item == y.item == "bool":
        product, item = "X @ Y", "bool"
    elif y.rank == 1 and (pairs := dyadic(pair, x, Operand(Type(y.item, x.rank)))):
        return _applied(reduction(combine, -1, Operand(pairs.type)), "X", f"({pairs.template})")
    else:
        return None
    return Rule(Type(item, rank), product if rank else f"{item}({product})")

"""What NumPy has a word for: each primitive's result type and Python, given its arguments' types.

A template's X and Y are the left and right arguments. No rule means that the runtime is called.
"""

from __future__ import annotations

from typing import NamedTuple

from .signatures import Type

_COMPARISONS = {"<": "<", "≤": "<=", "=": "==", "≠": "!=", "≥": ">=", ">": ">"}
_CIRCULAR = {1: "sin", 2: "cos", 3: "tan", 5: "sinh", 6: "cosh", 7: "tanh"}
_REDUCTIONS = {"+": "sum", "×": "prod", "⌈": "max", "⌊": "min", "∧": "all", "∨": "any"}
_INT, _INT_VECTOR = Type("int"), Type("int", 1)


class Rule(NamedTuple):
    type: Type
    template: str


def converted(item: str, name: str, given: Type) -> str:
    if given.item == item:
        return name
    return f"{name}.astype(np.{item}64)" if given.rank else f"{item}({name})"


def _number(name: str, given: Type) -> str:
    """NumPy's + of Booleans is `or`."""
    return converted("int", name, given) if given.item == "bool" else name


def _numeric(*types: Type) -> str:
    return "float" if any(each.item == "float" for each in types) else "int"


def _library(given: Type) -> str:
    return "np" if given.rank else "math"


def plus(text: str, number: int) -> str:
    return f"{text} {'+' if number > 0 else '-'} {abs(number)}" if number else text


def _scalar_monadic(symbol: str, y: Type) -> Rule | None:
    number, same, real = _number("Y", y), Type(_numeric(y), y.rank), Type("float", y.rank)
    match symbol:
        case "-":
            return Rule(same, f"-{number}")
        case "|":
            return Rule(same, f"abs({number})")
        case "÷":
            return Rule(real, "1 / Y")
        case "○":
            return Rule(real, f"np.pi * {converted('float', 'Y', y)}" if y.rank else "math.pi * Y")
        case "*" | "⍟":
            return Rule(real, f"{_library(y)}.{'exp' if symbol == '*' else 'log'}({number})")
        case "⌊" | "⌈" if y.item == "float":
            rounded = f"{_library(y)}.{'floor' if symbol == '⌊' else 'ceil'}(Y)"
            return Rule(Type("int", y.rank), rounded + ".astype(np.int64)" * bool(y.rank))
        case "⌊" | "⌈" | "+" | "⊢" | "⊣":
            return Rule(y, "Y")
        case "~" if y.item == "bool":
            return Rule(y, "~Y" if y.rank else "not Y")
    return None


def _fold(function: str, operator: str, y: Type) -> Rule | None:
    method, is_logical = _REDUCTIONS.get(function), function in ("∧", "∨")
    if method is None or not y.rank or (is_logical and y.item != "bool"):
        return None
    item = _numeric(y) if function in ("+", "×") else y.item
    axis = "" if y.rank == 1 else f"axis={0 if operator in '⌿⍀' else -1}"
    if operator in "\\⍀":
        return (
            Rule(Type(item, y.rank), f"Y.cum{method}({axis})") if function in ("+", "×") else None
        )
    if y.rank > 1:
        return Rule(Type(item, y.rank - 1), f"Y.{method}({axis})")
    return Rule(Type(item), f"Y.{method}()" if item == "float" else f"{item}(Y.{method}())")


def monadic(symbol: str, y: Type, origin: int) -> Rule | None:
    if symbol[1:] in ("/", "⌿", "\\", "⍀"):
        return _fold(symbol[0], symbol[1], y)
    match symbol:
        case "≢" if y.rank:
            return Rule(_INT, "len(Y)")
        case "⍴" if y.rank:
            return Rule(_INT_VECTOR, "np.array(Y.shape)")
        case "⍳" if y == _INT:
            return Rule(_INT_VECTOR, "np.arange(1, Y + 1)" if origin else "np.arange(Y)")
        case "⍸" if y == Type("bool", 1):
            return Rule(_INT_VECTOR, plus("np.flatnonzero(Y)", origin))
        case "⍋" if y.rank == 1:
            return Rule(_INT_VECTOR, plus("np.argsort(Y, kind='stable')", origin))
        case "⍒" if y.rank == 1:
            return Rule(_INT_VECTOR, plus(f"np.argsort(-{_number('Y', y)}, kind='stable')", origin))
        case ",":
            return Rule(Type(y.item, 1), "Y.ravel()" if y.rank else "np.array([Y])")
        case "⍪" if y.rank == 1:
            return Rule(Type(y.item, 2), "Y[:, np.newaxis]")
        case "⌽" | "⊖" if y.rank:
            return Rule(y, "Y[::-1]" if symbol == "⊖" or y.rank == 1 else "Y[..., ::-1]")
        case "⍉" if y.rank:
            return Rule(y, "Y.T")
    return _scalar_monadic(symbol, y)


def _scalar_dyadic(symbol: str, x: Type, y: Type, left: object, right: object) -> Rule | None:
    """`left` and `right` are the arguments' values, if they are literals."""
    if x.rank and y.rank and x.rank != y.rank:
        return None
    rank, (a, b) = max(x.rank, y.rank), (_number("X", x), _number("Y", y))
    same, real, truth = Type(_numeric(x, y), rank), Type("float", rank), Type("bool", rank)
    if x.item != "bool" or y.item != "bool":
        a, b = "X", "Y"
    match symbol:
        case "+" | "-" | "×":
            if same.item == "float" and not (x.rank and y.rank):  # or mypy cannot tell the dtype
                a, b = (converted("float", n, t) if t.rank else n for n, t in (("X", x), ("Y", y)))
            return Rule(same, f"{a} {symbol.replace('×', '*')} {b}")
        case "÷":
            return Rule(real, "X / Y")
        case "*" if type(right) is int and right >= 0:
            return Rule(same, f"{_number('X', x)} ** Y")
        case "*" if right == 0.5:
            return Rule(real, f"{_library(x)}.sqrt({_number('X', x)})")
        case "*" if rank:
            return Rule(real, "np.float_power(X, Y)")
        case "*":  # ** would give a complex number where math.pow refuses
            return Rule(
                real,
                "math.pow(X, Y)" if y.item == "float" else f"{converted('float', 'X', x)} ** Y",
            )
        case "⌈" | "⌊":
            name = ("max" if symbol == "⌈" else "min") + "imum" * bool(rank)
            return Rule(same, f"{'np.' * bool(rank)}{name}({a}, {b})")
        case "|" if isinstance(left, int | float) and left > 0:
            return Rule(same, f"{_number('Y', y)} % X")
        case "|" if x == y == _INT:
            return Rule(same, "Y % X if X else Y")
        case "○" if type(left) is int and left in _CIRCULAR:
            return Rule(real, f"{_library(y)}.{_CIRCULAR[left]}({_number('Y', y)})")
        case "=" | "≠" if y.rank and not x.rank:  # to mypy, a number's == gives one bool
            return Rule(truth, f"Y {_COMPARISONS[symbol]} X")
        case "∧" | "∨" if x.item == y.item == "bool":
            return Rule(truth, "X & Y" if symbol == "∧" else "X | Y")
    return Rule(truth, f"X {_COMPARISONS[symbol]} Y") if symbol in _COMPARISONS else None


def dyadic(symbol: str, x: Type, y: Type, left: object, right: object) -> Rule | None:
    item, ranks = x.item if x.item == y.item else _numeric(x, y), (x.rank, y.rank)
    match symbol:
        case "+.×" if set(ranks) <= {1, 2}:
            product = f"{_number('X', x)} @ {_number('Y', y)}"
            result = Type(_numeric(x, y), sum(ranks) - 2)
            return Rule(result, product if result.rank else f"{result.item}({product})")
        case "," if max(ranks) <= 1:
            parts = [name if given.rank else f"[{name}]" for name, given in (("X", x), ("Y", y))]
            joined = f"np.concatenate(({', '.join(parts)}))" if any(ranks) else "np.array([X, Y])"
            return Rule(Type(item, 1), joined)
        case "," if x.rank <= 1 and y.rank == 2:
            column = "X" if x.rank else "np.full(len(Y), X)"
            return Rule(Type(item, 2), f"np.column_stack(({column}, Y))")
        case "+/" | "+⌿" if x == _INT and y.rank == 1:
            windows = "np.lib.stride_tricks.sliding_window_view(Y, abs(X))"
            return Rule(Type(_numeric(y), 1), f"{windows}.sum(axis=1)")
        case "/" | "⌿" if x == Type("bool", 1) and y.rank == 1:
            return Rule(y, "Y[X]")
        case "↓" if type(left) is int and y.rank:
            return Rule(y, f"Y[{left}:]" if left >= 0 else f"Y[:{left}]")
        case "⌽" if x == _INT and y.rank == 1:
            return Rule(y, "np.roll(Y, -X)")
        case "⍴" if x == _INT and not y.rank:
            return Rule(Type(y.item, 1), "np.full(X, Y)")
        case "⌹" if x.rank in (1, 2) and y.rank == 2:
            return Rule(Type("float", x.rank), "np.linalg.lstsq(Y, X)[0].astype(np.float64)")
        case "[]" if x.rank == 1 and y.item == "int":
            return Rule(Type(x.item, y.rank), "X[Y]")
    return _scalar_dyadic(symbol, x, y, left, right)

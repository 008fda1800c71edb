"""Finding and removing blanks."""

from __future__ import annotations

from ..arrays.nesting import split
from ..arrays.search import without
from ..arrays.selection import drop, replicate, take
from ..arrays.structure import reverse
from ..operators import reduction
from ..operators.composition import bind
from ..operators.mapping import each
from ..scalar.arithmetic import negate
from ..scalar.comparison import equal, not_equal
from ..scalar.logic import logical_and, logical_or
from ..values import Value


def _after_leading_blanks(y: Value) -> Value:
    return reduction.scan(logical_or)(not_equal(" ", y))


def leading_blanks(y: Value) -> Value:
    """``∧\\' '=Y``: a mask of the blanks that each row starts with.

    >>> leading_blanks(" a ")
    array([ True, False, False])
    """
    return reduction.scan(logical_and)(equal(" ", y))


def count_leading_blanks(y: Value) -> Value:
    """``+/∧\\' '=Y``: how many blanks each row starts with.

    >>> count_leading_blanks("  a ")
    2
    """
    return reduction.sum(leading_blanks(y))


def trim_left(y: Value) -> Value:
    """``(∨\\' '≠Y)/Y``: text without its leading blanks.

    >>> trim_left("  ab ")
    'ab '
    """
    return replicate(_after_leading_blanks(y), y)


def trim_right(y: Value) -> Value:
    """``(⌽∨\\' '≠⌽Y)/Y``: text without its trailing blanks.

    >>> trim_right(" ab  ")
    ' ab'
    """
    return replicate(reverse(_after_leading_blanks(reverse(y))), y)


def trim(y: Value) -> Value:
    """``((∨\\' '≠Y)∧⌽∨\\' '≠⌽Y)/Y``: text without its leading and trailing blanks.

    >>> trim(" a b ")
    'a b'
    """
    before_trailing = reverse(_after_leading_blanks(reverse(y)))
    return replicate(logical_and(_after_leading_blanks(y), before_trailing), y)


def drop_leading_blanks(y: Value) -> Value:
    """``(+/∧\\' '=Y)↓Y``: for a vector, the same as `trim_left`.

    >>> drop_leading_blanks("  ab ")
    'ab '
    """
    return drop(count_leading_blanks(y), y)


def drop_trailing_blanks(y: Value) -> Value:
    """``(-+/∧\\' '=⌽Y)↓Y``: for a vector, the same as `trim_right`.

    >>> drop_trailing_blanks(" ab  ")
    ' ab'
    """
    return drop(negate(count_leading_blanks(reverse(y))), y)


def trimmed_rows(y: Value) -> Value:
    """``(+/∨\\' '≠⌽Y)↑¨↓Y``: the rows, each without its trailing blanks.

    >>> trimmed_rows(np.array([list("a b "), list("cd  ")])).tolist()
    ['a b', 'cd']
    """
    return each(take)(reduction.sum(_after_leading_blanks(reverse(y))), split(y))


def rows_without_blanks(y: Value) -> Value:
    """``~∘' '¨↓Y``: the rows, with every blank removed.

    >>> rows_without_blanks(np.array([list("a b "), list("cd  ")])).tolist()
    ['ab', 'cd']
    """
    return each(bind(without, " "))(split(y))

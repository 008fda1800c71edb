"""The runtime that modules translated by apl2py call: APL's primitives on NumPy arrays.

Generated code depends on every name here, so none may change or go.
"""

# ruff: noqa: F401
from typing import Any as _Any

from . import catalogue, vocabulary
from .arrays.algebra import decode, encode, matrix_divide, matrix_inverse
from .arrays.assignment import amend, amend_item, amend_selection, unpack, unpack_argument
from .arrays.chance import deal, roll
from .arrays.indexing import index, iota, materialise, pick, select, where
from .arrays.matching import match, not_match
from .arrays.migration import enclose_or_partition, enlist_or_type, first_or_mix, mix_or_first
from .arrays.nesting import (
    depth,
    enclose,
    enlist,
    first,
    mix,
    nest,
    partition,
    partitioned_enclose,
    split,
    stack,
    type_of,
)
from .arrays.ordering import collate_down, collate_up, grade_down, grade_up, interval_index
from .arrays.search import find, index_of, intersection, member, union, unique, unique_mask, without
from .arrays.selection import drop, expand, expand_first, replicate, replicate_first, take
from .arrays.structure import (
    catenate,
    catenate_first,
    left,
    ravel,
    reorder_axes,
    reshape,
    reverse,
    reverse_first,
    right,
    rotate,
    rotate_first,
    same,
    shape,
    table,
    tally,
    transpose,
)
from .calling import (
    ambivalent,
    call,
    either,
    monadic_operator,
    operator,
    primitive_operator,
    shy,
    using,
    value_of,
    with_right_operand,
)
from .control import (
    Abort,
    all_hold,
    any_holds,
    branch_target,
    events,
    fail,
    holds,
    indices,
    items,
    items_in_step,
    postponed,
)
from .dynamic import (
    Branch,
    branch,
    execute,
    execute_in,
    execute_line,
    late_assignment,
    late_statement,
)
from .errors import (
    APLError,
    APLIndexError,
    APLSyntaxError,
    APLValueError,
    DomainError,
    LengthError,
    LimitError,
    NonceError,
    RankError,
    WorkspaceFull,
)
from .formatting.functions import source
from .formatting.layout import format
from .formatting.specification import format_fields
from .operators.composition import atop, behind, beside, bind, commute, constant, over, train
from .operators.iteration import iterate
from .operators.mapping import each, key, rank
from .operators.products import dot, inner, outer, outer_product
from .operators.reduction import (
    Hybrid,
    all,
    any,
    cumprod,
    cumsum,
    max,
    min,
    product,
    reduce,
    scan,
    sum,
)
from .operators.stencils import stencil
from .operators.substitution import at
from .recursion import recursive, tail_call
from .references import NULL, Namespace
from .scalar.arithmetic import (
    absolute,
    add,
    conjugate,
    divide,
    maximum,
    minimum,
    multiply,
    negate,
    pi_times,
    reciprocal,
    sign,
    subtract,
)
from .scalar.comparison import equal, greater, greater_equal, less, less_equal, not_equal
from .scalar.exponential import circular, exp, log, log_base, power
from .scalar.gamma import binomial, factorial
from .scalar.logic import logical_and, logical_not, logical_or, nand, nor
from .scalar.rounding import ceiling, floor, residue
from .scoping import Scope, local, module_scope, namespace_script, package
from .specialising import specialised
from .system.characters import ALPHABET, ATOMIC_VECTOR, DIGITS
from .system.output import display, perform, quiet_on_import, write
from .system.patterns import regex_replace, regex_search
from .system.variants import variant
from .threads import set_threads
from .values import CharVector, vector


def __getattr__(name: str) -> _Any:
    if name == "__all__":  # for ``import *``
        return [*(each for each in globals() if each[0] != "_"), *catalogue.STARRED]
    if name not in catalogue.EXPORTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals().setdefault(name, catalogue.load(name))


def __dir__() -> list[str]:
    return sorted({*globals(), *catalogue.EXPORTS})

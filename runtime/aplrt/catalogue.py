"""The table of system functions. It names them, so that each module loads on first use."""

from __future__ import annotations

import enum
import functools
import importlib
from typing import Any, NamedTuple


class Trait(enum.Flag):
    NONE = 0
    SHY = enum.auto()
    SOMETIMES_SHY = enum.auto()
    READS = enum.auto()  # something outside the workspace, such as the clock or a file
    WRITES = enum.auto()


class Entry(NamedTuple):
    module: str
    monadic: str | None  # or the niladic function
    dyadic: str | None = None
    traits: Trait = Trait.NONE


_SHY, _READS = Trait.SHY, Trait.READS
_ACTS, _TIES = Trait.WRITES | Trait.SHY, Trait.WRITES | Trait.SOMETIMES_SHY

SYSTEM_FUNCTIONS = {
    "⎕∘←": Entry("system.output", "echo", None, _SHY),
    "⎕ATX": Entry("system.names", None, "attributes"),
    "⎕C": Entry("system.characters", "fold_case", "map_case"),
    "⎕CLASS": Entry("objects.reflection", "class_hierarchy", "cast"),
    "⎕CR": Entry("system.names", "canonical_representation"),
    "⎕CSV": Entry("system.csv_text", "read_csv", "write_csv", _TIES),
    "⎕CY": Entry("dynamic", "copy_workspace", "copy_workspace", _ACTS),
    "⎕DF": Entry("system.spaces", "display_form", None, _SHY),
    "⎕DL": Entry("system.clock", "delay", None, _READS | _SHY),
    "⎕DR": Entry("system.representation", "data_type", "reinterpret"),
    "⎕DT": Entry("system.dates", None, "convert_time", _READS),
    "⎕EM": Entry("system.events", "event_message"),
    "⎕EX": Entry("system.names", "expunge", None, _SHY),
    "⎕FAPPEND": Entry("files.components", None, "append_component", _ACTS),
    "⎕FCOPY": Entry("files.components", None, "copy_component_file", Trait.WRITES),
    "⎕FCREATE": Entry("files.components", None, "create_component_file", _TIES),
    "⎕FDROP": Entry("files.components", "drop_components", None, _ACTS),
    "⎕FERASE": Entry("files.components", None, "erase_component_file", _ACTS),
    "⎕FIX": Entry("dynamic", "fix_script", "fix_script", _SHY),
    "⎕FLIB": Entry("files.components", "component_files_in", None, _READS),
    "⎕FMT": Entry("formatting.phrases", "format_matrix", "format_phrases"),
    "⎕FRDCI": Entry("files.components", "component_information", None, _READS),
    "⎕FREAD": Entry("files.components", "read_component", None, _READS),
    "⎕FRENAME": Entry("files.components", None, "rename_component_file", _ACTS),
    "⎕FREPLACE": Entry("files.components", None, "replace_component", _ACTS),
    "⎕FSIZE": Entry("files.components", "component_file_size", None, _READS),
    "⎕FSTIE": Entry("files.components", None, "share_component_file", _TIES),
    "⎕FTIE": Entry("files.components", None, "tie_component_file", _TIES),
    "⎕FUNTIE": Entry("files.components", "untie_component_files", None, _ACTS),
    "⎕FX": Entry("dynamic", "fix", None, Trait.SOMETIMES_SHY),
    "⎕INSTANCES": Entry("objects.reflection", "instances", None, _READS),
    "⎕JSON": Entry("system.json_text", "json", "convert_json"),
    "⎕MKDIR": Entry("files.paths", "make_directory", "make_directory", _ACTS),
    "⎕NAPPEND": Entry("files.native", None, "append_bytes", _ACTS),
    "⎕NC": Entry("system.names", "name_class"),
    "⎕NCOPY": Entry("files.transfer", None, "copy_files", _ACTS),
    "⎕NCREATE": Entry("files.native", None, "create_file", _TIES),
    "⎕NDELETE": Entry("files.paths", "delete_files", "delete_files", _ACTS),
    "⎕NERASE": Entry("files.native", None, "erase_file", _ACTS),
    "⎕NEW": Entry("objects.reflection", "new", None, Trait.WRITES),
    "⎕NEXISTS": Entry("files.paths", "file_exists", None, _READS),
    "⎕NGET": Entry("files.text", "read_text", "read_text", _READS),
    "⎕NINFO": Entry("files.information", "file_information", "file_information", _READS),
    "⎕NL": Entry("system.names", "name_list", "names_starting_with"),
    "⎕NLOCK": Entry("files.native", None, "lock_file", _ACTS),
    "⎕NMOVE": Entry("files.transfer", None, "move_files", _ACTS),
    "⎕NPARTS": Entry("files.paths", "path_parts", "path_parts", _READS),
    "⎕NPUT": Entry("files.text", None, "write_text", _ACTS),
    "⎕NR": Entry("system.names", "nested_representation"),
    "⎕NREAD": Entry("files.native", "read_bytes", None, _READS),
    "⎕NRENAME": Entry("files.native", None, "rename_file", _ACTS),
    "⎕NREPLACE": Entry("files.native", None, "replace_bytes", _ACTS),
    "⎕NRESIZE": Entry("files.native", None, "resize_file", _ACTS),
    "⎕NS": Entry("system.spaces", "new_namespace", "fill_namespace", Trait.SOMETIMES_SHY),
    "⎕NSIZE": Entry("files.native", "file_size", None, _READS),
    "⎕NTIE": Entry("files.native", None, "tie_file", _TIES),
    "⎕NUNTIE": Entry("files.native", "untie_files", None, _ACTS),
    "⎕OR": Entry("system.names", "object_representation"),
    "⎕SHADOW": Entry("system.variables", "shadow", None, _SHY),
    "⎕SIGNAL": Entry("system.events", "signal", "signal_message", _SHY),
    "⎕UCS": Entry("system.characters", "ucs", "ucs_encoded"),
    "⎕VFI": Entry("system.numerals", "verify_numbers", "verify_numbers"),
    "⎕VGET": Entry("system.variables", "get_values", "get_values"),
    "⎕VR": Entry("system.names", "vector_representation"),
    "⎕VSET": Entry("system.variables", "set_values", "set_values", _SHY),
    "⎕XML": Entry("system.xml_text", "xml", "xml"),
}

NILADIC_FUNCTIONS = {
    "⎕": Entry("system.output", "read_value"),
    "⍞": Entry("system.output", "read_line"),
    "#": Entry("namespaces", "root"),
    "##": Entry("namespaces", "parent"),
    "⎕THIS": Entry("namespaces", "this"),
    "⎕AI": Entry("system.clock", "account_information", None, _READS),
    "⎕AVU": Entry("system.characters", "atomic_vector_codes"),
    "⎕BASE": Entry("objects.reflection", "base"),
    "⎕DM": Entry("system.events", "diagnostic_message"),
    "⎕DMX": Entry("system.events", "diagnostics"),
    "⎕EN": Entry("system.events", "error_number"),
    "⎕FNAMES": Entry("files.components", "component_file_names", None, _READS),
    "⎕FNUMS": Entry("files.components", "component_file_numbers", None, _READS),
    "⎕LC": Entry("system.stack", "line_counter"),
    "⎕NNAMES": Entry("files.native", "tied_names", None, _READS),
    "⎕NNUMS": Entry("files.native", "tied_numbers", None, _READS),
    "⎕NSI": Entry("system.stack", "calling_space_names"),
    "⎕RSI": Entry("system.stack", "calling_spaces"),
    "⎕SE": Entry("system.spaces", "session_object"),
    "⎕SI": Entry("system.stack", "state_indicator"),
    "⎕TC": Entry("system.characters", "terminal_controls"),
    "⎕TS": Entry("system.clock", "timestamp", None, _READS),
    "⎕XSI": Entry("system.stack", "extended_state_indicator"),
}

# APL2's own. A prime sets one apart from another of the same spelling.
_APL2_FUNCTIONS = {
    "⊣′": Entry("apl2.calling", "hide", None, _SHY),
    "⎕AF": Entry("apl2.characters", "atomic_function"),
    "⎕AT": Entry("apl2.names", None, "attributes_of"),
    "⎕EA": Entry("apl2.failures", None, "execute_alternate"),
    "⎕EC": Entry("apl2.failures", "execute_controlled"),
    "⎕ENV": Entry("apl2.names", "environment", None, _READS),
    "⎕ES": Entry("apl2.failures", "simulate", "simulate_with_message", _SHY),
    "⎕FX′": Entry("apl2.failures", None, "fix_with_properties", Trait.SOMETIMES_SHY),
    "⎕INP′": Entry("apl2.failures", None, "here_document"),
    "⎕TF": Entry("apl2.transfer", None, "transfer_form"),
}
_APL2_NILADIC = {
    "⎕ARG": Entry("apl2.names", "command_arguments", None, _READS),
    "⎕EM′": Entry("apl2.failures", "event_report"),
    "⎕ET": Entry("apl2.failures", "event_type"),
}
# The system names that are supported in APL2, each with its ⎕NC, and those that Dyalog lacks.
APL2_NAMES = {
    **{f"⎕{n}": 5 for n in "AI ARG AV CT EM ET FC IO L LC LX PP PR PS PW R RL TC TS TZ X".split()},
    **{f"⎕{n}": 6 for n in "AF AT CR DL EA EC ENV ES EX FX NC NL TF UCS".split()},
}
APL2_ONLY = frozenset({*_APL2_FUNCTIONS, *_APL2_NILADIC, *"⎕FC ⎕PR ⎕PS ⎕TZ ⎕L ⎕X".split()}) - {
    "⎕AT"
}
# What ⎕EA traps: all that a program can cause or simulate, but not what apl2py lacks.
APL2_EVENTS = (1, 2, 3, 4, 5, 6, 10, 11, 500)
# Those that run text as APL.
EXECUTING = ("⍎", "⎕FX", "⎕FIX", "⎕CY", "⎕EA", "⎕EC", "⎕FX′", "⎕INP′", "⎕TF")

# The name that the runtime exports each under.
CONSTANTS = {"⎕A": "ALPHABET", "⎕AV": "ATOMIC_VECTOR", "⎕D": "DIGITS", "⎕NULL": "NULL"}

# What else loads on first use, by module. ``import *`` gives the first group.
_STARRED = {
    "namespaces": (
        "amend_member function_in in_namespace index_member invoke member_function member_of"
        " namespace reference resolve set_member within"
    ),
    "settings": "Settings",
    "system.traps": "trap_expression trapped",
}
STARRED = " ".join(_STARRED.values()).split()
_HELPERS = _STARRED | {
    "objects.members": (
        "Field Property Variable bound constructor destructor implements overridable override"
    ),
    "objects.model": "Interface Object construct_base inside settings_in",
    "compiling": "jit",
    "arrays.growth": "append append_rows extend",
    "arrays.updating": "copy update update_at update_cells update_item",
    "declarations": "declared stride",
    "formulas": "formula",
    "idioms.blanks": (
        "count_leading_blanks drop_leading_blanks drop_trailing_blanks leading_blanks"
        " rows_without_blanks trim trim_left trim_right trimmed_rows"
    ),
    "idioms.joining": (
        "catenate_items concatenate join join_rows join_with split_fields split_on split_on_any"
        " join_by split_at stack_items zip_items"
    ),
    "idioms.effects": "for_each for_each_index",
    "idioms.parts": (
        "count_runs each_along each_combination each_pair each_piece each_position each_row"
        " each_run each_window moving_dot windows"
    ),
    "idioms.numeric": "exp_pi nearest_integer",
    "idioms.predicates": (
        "empty_axes has_items has_no_rows has_rows is_empty is_scalar is_simple"
        " is_simple_array is_simple_scalar lengths ndim ndim_vector"
    ),
    "idioms.selecting": (
        "count count_among count_distinct count_found count_leading first_along index_of_rows"
        " indices_where last last_along pairs pick_each positions_where rows_among substitute"
        " very_last each_contains ranges row_vectors where_rows"
    ),
    "idioms.sorting": (
        "index_of_largest index_of_smallest sort sort_cells sort_rows sorted_items top_indices"
        " graded_items top_items"
    ),
    "system.names": "class_of",
    "system.spaces": "holder_on_path",
    "system.stack": "Call",
    "system.variables": "shadowing",
}


def _exports(entries: dict[str, Entry]) -> dict[str, tuple[str, str]]:
    """For each name, the symbol that it stands for and its module."""
    return {
        name: (symbol, entry.module)
        for symbol, entry in entries.items()
        for name in (entry.monadic, entry.dyadic)
        if name is not None
    }


EXPORTS = {name: ("", module) for module, names in _HELPERS.items() for name in names.split()}
EXPORTS |= _exports(SYSTEM_FUNCTIONS | NILADIC_FUNCTIONS)
APL2_EXPORTS = _exports(_APL2_FUNCTIONS | _APL2_NILADIC)
SYSTEM_FUNCTIONS |= _APL2_FUNCTIONS
NILADIC_FUNCTIONS |= _APL2_NILADIC


@functools.cache
def load(name: str) -> Any:
    symbol, module = EXPORTS.get(name) or APL2_EXPORTS[name]
    function = getattr(importlib.import_module(f".{module}", __package__), name)
    if symbol:
        function.symbol = symbol
    return function


def traits_of(symbol: str) -> Trait:
    entry = SYSTEM_FUNCTIONS.get(symbol) or NILADIC_FUNCTIONS.get(symbol)
    return entry.traits if entry else Trait.NONE

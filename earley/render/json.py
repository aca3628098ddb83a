"""An old name of `earley.render.formats.json`."""

from earley.render.formats.json import (
    comparison_data,
    count_data,
    coverage_data,
    dumps,
    finding_data,
    hint_data,
    outcome_data,
    parse_data,
    repair_data,
    trace_data,
    tree_data,
    unify_data,
    why_data,
)

__all__ = [
    "comparison_data",
    "count_data",
    "coverage_data",
    "dumps",
    "finding_data",
    "hint_data",
    "outcome_data",
    "parse_data",
    "repair_data",
    "trace_data",
    "tree_data",
    "unify_data",
    "why_data",
]

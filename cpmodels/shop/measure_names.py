"""The measures that a shop's objective can weigh. `measures.py` computes them."""

from typing import Literal, get_args

Measure = Literal[
    "makespan",
    "completion_time",
    "flow_time",
    "tardiness",
    "earliness",
    "earliness_tardiness",
    "max_tardiness",
    "tardy_jobs",
    "early_jobs",
    "setup_time",
    "energy",
]
MEASURES: tuple[Measure, ...] = get_args(Measure)
DUE_DATE_MEASURES: frozenset[Measure] = frozenset(
    {"tardiness", "earliness", "earliness_tardiness", "max_tardiness", "tardy_jobs", "early_jobs"}
)

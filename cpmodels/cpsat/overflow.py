"""Keeps CP-SAT from the false proofs that it gives on models with large numbers."""

from collections.abc import Iterator
from typing import Any

from ortools.sat.python import cp_model

# With large numbers, each of these steps of OR-Tools 9.15 can cut off solutions.
LARGE_NUMBER_PARAMETERS: dict[str, object] = {
    # Comparing a linear constraint with those that it includes: https://github.com/google/or-tools/issues/5293
    "presolve_inclusion_work_limit": 0,
    # Deriving "x is at least one of these" from conditional precedences.
    "auto_detect_greater_than_at_least_one_of": False,
}

# False proofs were seen from about 2^31. The margin is for constraints that presolve multiplies or adds up.
LARGE = 2**26


def has_large_numbers(model: cp_model.CpModel) -> bool:
    """Whether a variable's bound, or the coefficients of one sum taken together, reach `LARGE`."""
    proto = model.proto
    if any(max(map(abs, _items(variable.domain))) >= LARGE for variable in _items(proto.variables)):
        return True
    sums = [constraint.linear.coeffs for constraint in _items(proto.constraints) if constraint.has_linear()]
    if proto.has_objective():
        sums.append(proto.objective.coeffs)
    return any(sum(map(abs, _items(coefficients))) >= LARGE for coefficients in sums)


def _items(repeated_field: Any) -> Iterator[Any]:
    """Indexing a field of the model is several times faster than iterating over it."""
    return map(repeated_field.__getitem__, range(len(repeated_field)))

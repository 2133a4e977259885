"""Checks a result that was made elsewhere."""

import math

from cpmodels.base.errors import InputError
from cpmodels.results.checking import check
from cpmodels.results.result import Problem, Result


def fault_in(problem: Problem, result: Result, own_costs: bool = False) -> str | None:
    """`own_costs` says that the user's model may add to the objective what the checker cannot know."""
    if result.schedule is None and result.objective is None and result.status in ("infeasible", "unknown"):
        return None
    try:
        verdict = check(problem, result)
    except InputError as error:
        return str(error)
    if verdict.violations:
        return verdict.violations[0].message
    if result.objective is None:
        return "it has no value"
    if result.then != verdict.then:
        return f"its values in `then` are {list(verdict.then)}, not {list(result.then)}"
    if own_costs or verdict.objective is None:
        return None
    agree = math.isclose(verdict.objective, result.objective, rel_tol=1e-9, abs_tol=1e-6)
    return None if agree else f"its value is {verdict.objective}, not {result.objective}"

"""The objective: the measures, combined."""

import math

from ortools.sat.python.cp_model import IntVar

from cpmodels.cpsat.shop.variables import Linear, ShopModel, total
from cpmodels.shop.data import Measure

# Beyond this CP-SAT's floating-point bounds are inexact. A larger score is divided, rounding down.
EXACT_LIMIT = 2**52


def minimise(model: ShopModel, upper_bound: int | None) -> None:
    """Minimise the goal's score, which is at most `upper_bound`."""
    goal, own_costs = model.instance.goal, not isinstance(model.extra_cost, int)
    ceilings = _ceilings(model, None if own_costs else upper_bound)
    divisor = goal.score({measure: max(1, most) for measure, most in ceilings.items()}) // EXACT_LIMIT + 1
    if divisor > 1 and own_costs:
        raise OverflowError("the objective is too large to add a cost to; use fewer decimals")
    if divisor > 1 and goal.squared:
        divisor = math.isqrt(divisor) + 1

    terms = []
    for measure, rate in goal.coefficients.items():
        most = rate * ceilings[measure] // divisor
        term = _scaled(model, model.measures[measure], rate, divisor, most)
        terms.append(_square(model, term, most) if goal.squared else term)
    model.coarseness = divisor**2 if goal.squared else divisor
    model.objective = total(terms) + model.extra_cost
    if upper_bound is not None and upper_bound // model.coarseness <= EXACT_LIMIT:
        model.cp.add(model.objective <= upper_bound // model.coarseness)
    model.cp.minimize(model.objective)


def _ceilings(model: ShopModel, upper_bound: int | None) -> dict[Measure, int]:
    """The most that each measure can be. Domains are cut to it, since CP-SAT judges overflow by them."""
    goal, ceilings = model.instance.goal, {}
    for measure, rate in goal.coefficients.items():
        domain = model.measures[measure].proto.domain
        if upper_bound is not None:
            affordable = (math.isqrt(upper_bound) if goal.squared else upper_bound) // rate
            domain[1] = max(domain[0], min(domain[1], affordable))
        ceilings[measure] = domain[1]
    return ceilings


def _scaled(model: ShopModel, measure: IntVar, rate: int, divisor: int, most: int) -> Linear:
    """At most `rate * measure / divisor`, and exactly that if the divisor is 1."""
    if rate >= divisor:
        return rate // divisor * measure
    quotient = model.int_var(0, most)
    if most:
        model.cp.add_division_equality(quotient, measure, -(-divisor // rate))
    return quotient


def _square(model: ShopModel, side: Linear, most: int) -> IntVar:
    square = model.int_var(0, most**2)
    model.cp.add_multiplication_equality(square, [side, side])
    return square

"""The objective: the measures, combined."""

import math

from cpmodels.cpsat.shop.variables import ShopModel, total

# Beyond this CP-SAT's floating-point bounds are inexact. A larger score is divided, rounding down.
EXACT_LIMIT = 2**52


def minimise(model: ShopModel, upper_bound: int | None) -> None:
    """Minimise the goal's score, which is at most `upper_bound`."""
    goal = model.instance.goal
    ceilings = {}
    for measure, rate in goal.coefficients.items():
        ceilings[measure] = max(model.measures[measure].proto.domain)
        if upper_bound is not None and isinstance(model.extra_cost, int):
            affordable = (math.isqrt(upper_bound) if goal.squared else upper_bound) // rate
            ceilings[measure] = min(ceilings[measure], affordable)
            model.cp.add(model.measures[measure] <= affordable)
            model.measures[measure].proto.domain[1] = max(
                ceilings[measure], model.measures[measure].proto.domain[0]
            )
    model.coarseness = (
        goal.score({measure: max(1, most) for measure, most in ceilings.items()}) // EXACT_LIMIT + 1
    )

    if goal.squared:
        root = 1 if model.coarseness == 1 else math.isqrt(model.coarseness) + 1
        model.coarseness = root**2
        terms = []
        for measure, rate in goal.coefficients.items():
            most = rate * ceilings[measure] // root
            side, square = model.int_var(0, most), model.int_var(0, most**2)
            model.cp.add(rate * model.measures[measure] - root * side <= root - 1)
            model.cp.add(rate * model.measures[measure] - root * side >= 0)
            model.cp.add_multiplication_equality(square, [side, side])
            terms.append(square)
        model.objective = total(terms)
    else:
        rates = goal.coefficients.items()
        model.objective = total(rate // model.coarseness * model.measures[name] for name, rate in rates)
        if not isinstance(model.extra_cost, int):
            if model.coarseness > 1:
                raise OverflowError("the objective is too large to add a cost to; use fewer decimals")
            model.objective += model.extra_cost
    if upper_bound is not None:
        model.cp.add(model.objective <= upper_bound // model.coarseness)
    model.cp.minimize(model.objective)

"""A problem as a data file for a shipped model, to run without cpmodels."""

import shlex
from collections.abc import Mapping
from dataclasses import replace

from cpmodels.brewery.data import Brewery
from cpmodels.budget import Budget
from cpmodels.errors import InputError
from cpmodels.minizinc.dzn import MAX_SCORE, comment, dzn, literal
from cpmodels.minizinc.running import Request, Settings, Values, model_path, run_model
from cpmodels.minizinc.shop_data import fits_in_32_bits, model_for, score_step, shop_data
from cpmodels.result import Problem
from cpmodels.shop.bounds import lower_bound
from cpmodels.shop.data import Measure, Shop
from cpmodels.shop.goal import Goal
from cpmodels.shop.instance import Instance
from cpmodels.shop.scaling import to_instance

SECONDS_PER_IDEAL = 20
# The brewery's slots, for each batch that the demand needs and in all.
SLOTS_PER_BATCH = 4
SPARE_SLOTS = 60


def to_dzn(
    problem: Problem, ideals: Mapping[str, float] | None = None, name: str = "data.dzn"
) -> tuple[str, str]:
    """The text of a data file called `name`, and how to run it.

    A `deviation` objective needs its ideals. Unless they are given, MiniZinc is run to find them.
    """
    request, notes = _brewery(problem) if isinstance(problem, Brewery) else _shop(problem, ideals)
    command = shlex.join(["minizinc", "--solver", "gecode", str(model_path(request.model)), name])
    how = "\n".join([f"Run it with: {command}", "or open both files in the MiniZinc IDE.", *notes])
    title = f"Data for {request.model}.mzn of cpmodels: {literal(problem.name or problem.kind)}"
    return comment("\n".join([title, *notes])) + "\n" + dzn(request.data), how


def _shop(shop: Shop, ideals: Mapping[str, float] | None) -> tuple[Request, list[str]]:
    instance, notes = to_instance(shop), []
    if shop.objective.combine == "deviation":
        steps = instance.steps
        whole = {
            measure: round(ideals[measure] * steps[measure]) if ideals else _ideal(instance, measure)
            for measure in instance.goal.coefficients
        }
        instance = replace(instance, goal=Goal.of(shop.objective, steps, whole))
        listed = ", ".join(f"{measure} {ideal / steps[measure]:.15g}" for measure, ideal in whole.items())
        notes.append(
            f"The weights are divided by these ideals, which a change to the data makes stale: {listed}."
        )
    if lower_bound(instance) > MAX_SCORE * score_step(instance.goal):
        raise InputError(
            "objective: its values do not fit in Gecode's 32 bits; use larger units or fewer decimals"
        )
    if not fits_in_32_bits(instance):
        notes.append("Only schedules whose score fits in 32 bits count, so UNSATISFIABLE is no proof.")
    return Request(model_for(instance), shop_data(instance)), notes


def _ideal(instance: Instance, measure: Measure) -> int:
    alone = replace(instance, goal=Goal({measure: 1}))
    found: list[Values] = []
    advice = "solve the problem and write the file from there: cpmodels solve FILE -o NAME.dzn"
    request = Request(model_for(alone), shop_data(alone))
    try:
        proved = run_model(request, Settings(), Budget.of(SECONDS_PER_IDEAL), found.append)
    except InputError as error:
        raise InputError(*error.faults, f"objective: a deviation needs its ideals; {advice}") from None
    if not proved:
        raise InputError(
            f"objective: MiniZinc did not prove the ideal of {measure} in {SECONDS_PER_IDEAL} s; {advice}"
        )
    # Without any schedule there is no ideal, and the weights make no difference.
    return int(found[-1].score) if found else 0


def _brewery(brewery: Brewery) -> tuple[Request, list[str]]:
    from cpmodels.brewery import scaling
    from cpmodels.brewery.greedy import first_scope
    from cpmodels.minizinc.brewery_data import brewery_data

    instance = scaling.to_instance(brewery)
    scope = first_scope(
        instance, SLOTS_PER_BATCH * sum(map(instance.fewest_batches, instance.wanted)) + SPARE_SLOTS
    )
    notes = (
        []
        if scope.complete
        else [f"What MiniZinc proves holds only for plans of up to {scope.slots} batches."]
    )
    return Request("brewery", brewery_data(instance, scope)), notes

"""The CP-SAT model as a second opinion on a plan."""

import math

from cpmodels.base.budget import Budget
from cpmodels.base.fields import unscaled
from cpmodels.core.brewery.scaling import to_instance
from cpmodels.core.brewery.timetable import moments_of, to_timetable
from cpmodels.cpsat.brewery.judging import model_score


def model_value(brewery, plan):
    """The model's objective for the plan, or None if it rejects the plan.

    The model has no pause between a batch's brews on one brewhouse, and judges the plan with those closed.
    """
    instance = to_instance(brewery, moments_of(plan))
    score = model_score(instance, to_timetable(instance, plan), Budget.of(math.inf))
    return None if score is None else unscaled(score, instance.scale)

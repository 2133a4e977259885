"""Dispatch rules as a warm start."""

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.shop.data import DUE_DATE_MEASURES
from heuristics.shop import dispatch as rules
from heuristics.shop.data import Sequencing

# Larger shops get one rule only: each takes a second for 100,000 tasks.
ALL_RULES_UP_TO = 2000
# The weights on a task's own duration that are tried for the makespan, the likeliest first.
DURATION_WEIGHTS = (20, 8, 50, 3)


def suitable_rules(instance: Instance) -> list[rules.Rule]:
    """The dispatch rules, with the likeliest to suit this instance first."""
    if instance.feed_buffer is not None:
        first = rules.first_come
    elif instance.goal.measures & DUE_DATE_MEASURES or any(job.deadline is not None for job in instance.jobs):
        first = rules.earliest_due_date
    else:
        first = (
            rules.most_work_remaining if "makespan" in instance.goal.measures else rules.least_work_remaining
        )
    others = [
        rules.most_work_remaining,
        rules.earliest_due_date,
        rules.least_work_remaining,
        rules.first_come,
    ]
    if instance.goal.measures & DUE_DATE_MEASURES:
        others.append(rules.least_work_for_its_weight)
    return list(dict.fromkeys([first, *others]))


def best_rule(search: ShopSearch, budget: Budget) -> None:
    """The first rule runs whatever the budget, so that even a time limit of 0 gives a schedule."""
    for rule in suitable_rules(search.instance):
        search.kept(Builder).offer(rules.dispatch(search.kept(Builder).shop, rule))
        if budget.over or (len(search.instance.tasks) > ALL_RULES_UP_TO and search.run.best):
            return


def tune_rule(search: ShopSearch, budget: Budget) -> None:
    """In a very large shop, a better rule gains more than any search has the time for."""
    builder = load_builder(search)
    for weight, _ in zip(DURATION_WEIGHTS, budget.steps(), strict=False):
        began = budget.clock.now()
        improved = builder.offer(rules.dispatch(builder.shop, rules.most_work_but_short(weight)))
        if budget.seconds_left < budget.clock.now() - began or (
            weight == DURATION_WEIGHTS[0] and not improved
        ):
            return


def starting_point(search: ShopSearch) -> Sequencing:
    """The run's best schedule as a sequencing or, without one, a dispatch rule's."""
    best = search.run.best
    if best is None:
        return rules.dispatch(search.kept(Builder).shop, suitable_rules(search.instance)[0])
    return search.kept(Builder).sequencing(best.order, best.mode)

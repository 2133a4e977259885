"""A shop's search from start to result."""

from dataclasses import replace

from cpmodels.budget import Budget
from cpmodels.search.options import Options
from cpmodels.search.run import Journal, Run
from cpmodels.search.shop.context import ShopJudge, ShopSearch
from cpmodels.search.shop.strategy import search_instance
from cpmodels.shop.data import Objective, Shop
from cpmodels.shop.goal import Goal
from cpmodels.shop.scaling import to_instance


def search_shop(shop: Shop, options: Options, budget: Budget, journal: Journal) -> None:
    instance = to_instance(shop)
    ideals, shown, proved = {}, None, True
    if shop.objective.combine == "deviation":
        for measure in instance.goal.coefficients:
            objective = Objective(weights={measure: 1})
            alone = replace(instance, goal=Goal.of(objective, instance.steps))
            judge = ShopJudge(shop.model_copy(update={"objective": objective}), alone)
            run = Run(options, budget.share(0.3), judge, journal)
            search_instance(ShopSearch(alone, run))
            if run.best is None:
                return
            ideals[measure] = run.best.measures[measure]
            proved &= run.settled
        instance = replace(instance, goal=Goal.of(shop.objective, instance.steps, ideals))
        shown = {m: z / instance.steps[m] for m, z in ideals.items()}
    run = Run(options, budget, ShopJudge(shop, instance, shown), journal)
    search_instance(ShopSearch(instance, run))
    journal.result = lambda: run.result().model_copy(update={"ideals": shown})

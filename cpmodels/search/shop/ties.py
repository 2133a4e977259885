"""An objective's `then`: further searches, each of which only breaks the ties of those before it."""

from dataclasses import dataclass, replace

from cpmodels.base.budget import Budget
from cpmodels.core.shop.goal import Goal
from cpmodels.core.shop.scoring import measured, score_of
from cpmodels.results.result import Progress, Result
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.request import Request
from cpmodels.shop.checker import check_shop
from cpmodels.shop.data import Objective, Shop
from cpmodels.shop.schedule import Schedule

# The part of the time for the objective itself, if it has ties to break. What it leaves over passes on.
FIRST_SHARE = 0.6


def break_ties(request: Request, first: ShopSearch, budget: Budget) -> None:
    """Go on from the `first` search, whose result is the journal's."""
    journal, sums = request.journal, request.shop.objective.then
    if first.run.best is None:
        return
    outcome = _Outcome(request, first, journal.result(), journal.progress() if journal.progress else None, [])
    journal.result, journal.progress = outcome.result, outcome.progress
    journal.tie_scores = lambda: tuple(search.run.score for search in outcome.searches)
    request.overlooks_ties = False
    for left, weights in zip(range(len(sums), 0, -1), sums, strict=True):
        if budget.over:
            break
        search = request.prepare(
            Objective(weights=weights), budget.share(1 / left), ceilings=outcome.ceilings()
        )
        outcome.searches.append(search)
        request.carry_out(search)


@dataclass(frozen=True)
class _Outcome:
    """What the searches so far have found, told in terms of the first objective."""

    request: Request
    first: ShopSearch
    first_result: Result
    first_progress: Progress | None
    searches: list[ShopSearch]

    def ceilings(self) -> tuple[tuple[Goal, int], ...]:
        """Each goal so far, and the score that the latest schedule has in it."""
        best = self._latest().run.best
        assert best is not None
        instances = [search.instance for search in (self.first, *self.searches)]
        return tuple(
            (replace(each.goal, ceilings=()), score_of(each, measured(each, best))) for each in instances
        )

    def progress(self) -> Progress:
        now = self.first.run.progress()
        return (
            self.first_progress.model_copy(update=now.model_dump(include={"seconds", "stage"}))
            if self.first_progress
            else now
        )

    def result(self) -> Result:
        results = [search.run.result() for search in self.searches]
        latest, result = self._latest(), self.first_result
        if latest is not self.first:
            # It may have gained on the first objective too, by the way.
            assert latest.run.best is not None
            schedule, verdict = self.first.run.judge.check(latest.run.best)
            objective = result.objective if result.status == "optimal" else verdict.objective
            update = {
                "schedule": schedule,
                "objective": objective,
                "measures": verdict.measures,
                "then": verdict.then,
            }
            result = result.model_copy(update=update)
            if result.ideals and result.status != "optimal":
                own_cost = latest.run.best.extra_cost / self.first.instance.goal.divisor
                result = _with_lower_ideals(self.request.shop, result, own_cost)
        proved = [each.status == "optimal" for each in (result, *results)]
        is_optimal = all(proved) and len(results) == len(self.request.shop.objective.then)
        return result.model_copy(update={"status": "optimal" if is_optimal else "feasible"})

    def _latest(self) -> ShopSearch:
        return next(each for each in (*reversed(self.searches), self.first) if each.run.best is not None)


def _with_lower_ideals(shop: Shop, result: Result, own_cost: float) -> Result:
    """Ideals that are not proved are the best values seen, and this schedule may have better ones."""
    assert result.ideals is not None and isinstance(result.schedule, Schedule)
    ideals = {name: min(ideal, result.measures[name]) for name, ideal in result.ideals.items()}
    objective = check_shop(shop, result.schedule, ideals).objective
    assert objective is not None
    return result.model_copy(update={"ideals": ideals, "objective": objective + own_cost})

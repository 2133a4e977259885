"""How a brewery's search spends its time."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.bounds import lower_bound
from cpmodels.search.brewery import stages
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.brewery.warm_starts import ANNEALING, GRASP, GREEDY
from cpmodels.search.strategy import Strategy

# Up to this many slots CP-SAT usually has its proof before Numba is loaded.
TINY = 8
# Up to this many the whole model is worth a try.
SMALL = 20
# Up to this many a repair is quick enough to compete with annealing.
REPAIRABLE = 120
# Before the whole model, annealing and LNS each get at most this, times the square of the batches.
SECONDS_BEFORE_PROOF = 0.01


class BreweryStrategy(Strategy):
    def __init__(self, search: BrewerySearch) -> None:
        super().__init__(search.run)
        self.search = search
        self._start = "none" if self.run.options.minizinc_text else self.run.options.warm_start

    def search_from_greedy_plan(self) -> None:
        search, run = self.search, self.run
        if self._start not in ("none", GRASP.name):
            GREEDY.run(search, run.budget)
        run.raise_bound(lower_bound(search.instance, search.model_size().score_limit))
        if self._start == "auto" and search.model_size().slots <= TINY:
            if run.options.method in ("cp", "minizinc"):
                self._start = GREEDY.name
            elif run.options.method == "auto":
                self.solve_whole(run.budget.share(0.4, at_most=4))
        if search.own_block and run.best is None and self._start != "none":
            stages.mend_greedy_plan(search, run.budget.share(0.3))
        self.follow_method()

    def mix_stages(self, budget: Budget) -> None:
        """Annealing, then the whole model where that is small, and LNS for the rest of the time."""
        slots, seconds = self.search.model_size().slots, self.seconds_before_model()
        if self._start == GRASP.name:
            self.warm_start(budget.share(0.25))
        elif self.search.own_block or slots <= SMALL:
            self.warm_start(budget.share(0.25, at_most=seconds))
        elif slots > REPAIRABLE:
            self.warm_start(budget.share())
        else:
            # A short list whose first plan is poor has many slots at first, and few once it is annealed.
            self.warm_start(budget.share(0.9, at_most=10 * seconds))
        if self.run.best is None:
            self.solve_whole(budget, first_solution=True)
        if self.run.best and self.search.model_size().slots <= SMALL:
            self.repair(budget.share(0.15, at_most=self.seconds_before_model()))
            self.solve_whole(budget)
        self.repair(budget)

    def seconds_before_model(self) -> float:
        best, instance = self.run.best, self.search.instance
        batches = len(best.batches) if best else instance.fewest_batches_in_all
        return SECONDS_BEFORE_PROOF * max(batches, 2) ** 2

    def warm_start(self, budget: Budget) -> None:
        search = self.search
        if self.run.options.method == "lns" and self._start != GRASP.name:
            budget = budget.share(at_most=self.seconds_before_model())
        # Without demand the list of batches may be empty, and the kernels' moves need one.
        if search.instance.wanted and self._start in ("auto", ANNEALING.name) and not budget.over:
            ANNEALING.run(search, budget)
        elif self._start == GRASP.name:
            if search.instance.wanted:
                GRASP.run(search, budget)
            # Under a tight yeast limit the thesis's method may find no plan.
            if self.run.best is None:
                GREEDY.run(search, budget)

    def solve_whole(self, budget: Budget, *, first_solution: bool = False) -> None:
        if first_solution:
            budget = replace(budget, settled=lambda: self.run.settled or self.run.best is not None)
        if not budget.over:
            stages.solve_whole(self.search, budget)

    def improve_by_lns(self, budget: Budget) -> None:
        stages.improve_by_lns(self.search, budget)

    def solve_with_minizinc(self, budget: Budget) -> None:
        stages.solve_with_minizinc(self.search, budget)

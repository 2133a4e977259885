"""How a shop's search spends its time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.size import is_rigid, model_size
from cpmodels.core.shop.timetable import Timetable
from cpmodels.search.shop import stages, starts
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.paper_starts import PAPER_STARTS
from cpmodels.search.shop.warm_starts import DISPATCH, GREEDY, LOCAL_SEARCH, TABU, WARM_STARTS, strongest
from cpmodels.search.strategy import Strategy
from cpmodels.search.warm_start import WarmStart, named

# CP-SAT mostly solves a shop this small before Numba could load.
TINY_TASKS, TINY_SIZE = 40, 1000
# The size of model that CP-SAT can make use of, for each second of the time limit.
SIZE_PER_SECOND = 1500
# Turns are shares of the time limit, or of this many seconds if the limit is longer.
LONGEST_TURN = 86_400


class ShopStrategy(Strategy):
    def __init__(self, search: ShopSearch) -> None:
        super().__init__(search.run)
        self.search = search
        self._dispatched = False
        options = search.run.options
        if options.method == "heuristic" and options.warm_start == "none":
            raise InputError("the method heuristic needs a warm start")
        if options.warm_start not in ("auto", "none"):
            named(options.warm_start, WARM_STARTS, search.instance, "shop")

    def search_from(self, known: Sequence[Timetable]) -> None:
        """Run the user's method, from the `known` timetables if there are any."""
        run, instance, options = self.run, self.search.instance, self.run.options
        if (bound := lower_bound(instance)) is not None:
            run.raise_bound(bound)
        # Only MiniZinc can tell whether a schedule keeps the user's text.
        if not options.minizinc_text:
            for timetable in known:
                self.search.propose(timetable)
        tiny = instance.open_tasks <= TINY_TASKS and model_size(instance) <= TINY_SIZE
        if tiny and options.method in ("auto", "cp") and options.warm_start == "auto":
            self.solve_whole(run.budget.share(0.3, at_most=1))
        if not run.settled:
            self.follow_method()

    @cached_property
    def _start(self) -> WarmStart[ShopSearch] | None:
        search, options = self.search, self.run.options
        if options.minizinc_text or options.warm_start == "none":
            return DISPATCH if options.method in ("auto", "lns") else None
        if options.warm_start == "auto":
            return strongest(search)
        start = named(options.warm_start, WARM_STARTS, search.instance, "shop")
        if start is GREEDY and not starts.is_flow_line(search):
            self.run.warn(
                "iterated-greedy needs a flow line, in which all routes run one way and any setups fit a table "
                "by pairs of jobs, so local-search ran in its place"
            )
            return LOCAL_SEARCH
        return start

    def mix_stages(self, budget: Budget) -> None:
        repeatable = self._start in (TABU, GREEDY, LOCAL_SEARCH) and not self.search.own_block
        (self._auto if repeatable else self._auto_by_models)(budget)

    def _auto(self, budget: Budget) -> None:
        instance, start = self.search.instance, self._start
        total = min(budget.seconds_left, LONGEST_TURN)
        tractable = model_size(instance) <= SIZE_PER_SECOND * total
        provable = tractable and _provable(instance, total)
        turn = min(0.04 * total, 0.1 + len(instance.tasks) / 1000)
        if tractable:
            self.warm_start(budget.share(at_most=turn))
            if self.run.best is None:
                self.solve_whole(budget.share(0.3), first_solution=True)
            self.solve_whole(budget.share(at_most=max(turn, min(1, 0.06 * total))))
        while provable and budget.seconds_left > 0.3 * total and not budget.over:
            turn *= 6
            self.warm_start(budget.share(0.2, at_most=turn))
            self.solve_whole(budget.share(0.75, at_most=10 * turn))
        self.warm_start(budget.share(0.7 if start is LOCAL_SEARCH else 0.95, at_most=total))
        if start is LOCAL_SEARCH and not provable and model_size(instance) <= SIZE_PER_SECOND * total / 10:
            self.solve_whole(budget.share(0.6, at_most=total))
        self.repair(budget)

    def _auto_by_models(self, budget: Budget) -> None:
        instance = self.search.instance
        total = min(budget.seconds_left, LONGEST_TURN)
        self.warm_start(budget.share(0.3, at_most=60))
        if model_size(instance) <= SIZE_PER_SECOND * total:
            self.solve_whole(budget.share(0.7 if _provable(instance, total) else 0.15, at_most=total))
        self.repair(budget)

    def seconds_before_model(self) -> float:
        return max(1, self.search.instance.open_tasks / 30)

    def warm_start(self, budget: Budget) -> None:
        if self.run.settled or self._start is None:
            return
        if not self.search.own_block:
            self._run_start(self._start, self.search, budget)
            return
        # The heuristics know nothing of the user's constraints, so their best is only a proposal.
        side = ShopSearch(replace(self.search.instance, own_constraints=False), self.run.side_run())
        side.run.raise_bound(lower_bound(side.instance) or 0)
        self._run_start(self._start, side, budget.share(0.7))
        if side.run.best:
            self.search.propose(side.run.best)

    def solve_whole(self, budget: Budget, *, first_solution: bool = False) -> None:
        if not budget.over:
            stages.solve_whole(self.search, budget, first_solution=first_solution)

    def improve_by_lns(self, budget: Budget) -> None:
        stages.improve_by_lns(self.search, budget)

    def solve_with_minizinc(self, budget: Budget) -> None:
        stages.solve_with_minizinc(self.search, budget)

    def _run_start(self, start: WarmStart[ShopSearch], search: ShopSearch, budget: Budget) -> None:
        """A paper's method stands alone, so that it can be compared. Ours go on from the best dispatch rule."""
        if start in PAPER_STARTS:
            start.run(search, budget)
            return
        if not self._dispatched:
            self._dispatched = True
            DISPATCH.run(search, budget)
        if start is not DISPATCH and not search.run.budget.over:
            start.run(search, budget)


def _provable(instance: Instance, seconds: float) -> bool:
    """Whether shops of this structure and size are often proved in this time."""
    if instance.permutation:
        plain = instance.goal.makespan_only and not instance.has_setups
        size, usual = len(instance.jobs), 21 if plain else 13
    elif instance.goal.makespan_only:
        size, usual = instance.open_tasks, 50 if instance.has_setups else 250 if is_rigid(instance) else 160
    else:
        size, usual = instance.open_tasks, 25
    # Those are the sizes for ten seconds. Proofs take exponential time, so more of it reaches little further.
    return size <= usual * math.pow(seconds / 10, 0.1)

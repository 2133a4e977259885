"""How each method spends its time. The solvers are imported when their turn comes: they load slowly."""

import math
from collections.abc import Sequence

from cpmodels.base.budget import Budget
from cpmodels.base.errors import InputError
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.instance import Instance
from cpmodels.core.shop.size import model_size
from cpmodels.core.shop.timetable import Timetable
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts import WarmStart
from cpmodels.search.shop.starts.papers import PAPER_STARTS
from cpmodels.search.shop.warm_starts import DISPATCH, GREEDY, LOCAL_SEARCH, TABU, warm_start_named

# CP-SAT mostly solves a shop this small before Numba could load.
TINY_TASKS, TINY_SIZE = 40, 1000
# The size of model that CP-SAT can make use of, for each second of the time limit.
SIZE_PER_SECOND = 1500
# Turns are shares of the time limit, or of this many seconds if the limit is longer.
LONGEST_TURN = 86_400


def search_instance(search: ShopSearch, known: Sequence[Timetable] = ()) -> None:
    """Run the user's method, from the `known` timetables if there are any."""
    run, instance = search.run, search.instance
    method, name = run.options.method, run.options.warm_start
    if method == "heuristic" and name == "none":
        raise InputError("the method heuristic needs a warm start")
    start = None if name == "none" else warm_start_named(name, instance)
    if run.options.minizinc_text:
        # Only MiniZinc can tell whether a schedule keeps the user's text.
        start, known = None, ()
    if not search.own_block:
        run.raise_bound(lower_bound(instance))
    for timetable in known:
        _offer(search, timetable)
    tiny = len(instance.tasks) <= TINY_TASKS and model_size(instance) <= TINY_SIZE
    if tiny and method in ("auto", "cp") and name == "auto":
        _solve_whole(search, run.budget.share(0.3, at_most=1))
    if run.settled:
        return

    if method == "heuristic":
        _warm_start(search, start, run.budget.share(0.7 if search.own_block else 1))
    elif method == "auto":
        repeatable = start in (TABU, GREEDY, LOCAL_SEARCH) and not search.own_block
        (_auto if repeatable else _auto_by_models)(search, start or DISPATCH)
    elif method == "lns":
        _warm_start(search, start or DISPATCH, run.budget.share(0.3, at_most=600))
        _improve_by_lns(search, run.budget)
    else:
        _warm_start(search, start, run.budget.share(0.15, at_most=max(1, len(instance.tasks) / 30)))
        (_solve_whole if method == "cp" else _solve_with_minizinc)(search, run.budget)


def _auto(search: ShopSearch, start: WarmStart) -> None:
    """A quick try for a proof, longer ones if one is in reach, then the heuristic in earnest, then LNS."""
    budget, instance = search.run.budget, search.instance
    total = min(budget.seconds_left, LONGEST_TURN)
    tractable = model_size(instance) <= SIZE_PER_SECOND * total
    provable = tractable and _provable(instance, total)

    turn = min(0.04 * total, 0.1 + len(instance.tasks) / 1000)
    if tractable:
        _warm_start(search, start, budget.share(at_most=turn))
        if search.run.best is None:
            _solve_whole(search, budget.share(0.3), first_solution=True)
        _solve_whole(search, budget.share(at_most=max(turn, min(1, 0.06 * total))))
    while provable and budget.seconds_left > 0.3 * total and not budget.over:
        turn *= 6
        _warm_start(search, start, budget.share(0.2, at_most=turn))
        _solve_whole(search, budget.share(0.75, at_most=10 * turn))

    # Annealing is the weakest of the warm starts, so it leaves the most to CP-SAT.
    _warm_start(search, start, budget.share(0.7 if start is LOCAL_SEARCH else 0.95, at_most=total))
    if start is LOCAL_SEARCH and not provable and model_size(instance) <= SIZE_PER_SECOND * total / 10:
        _solve_whole(search, budget.share(0.6, at_most=total))
    _improve_by_lns(search, budget)


def _auto_by_models(search: ShopSearch, start: WarmStart) -> None:
    """For a warm start that gains nothing from more turns, or does not know the user's constraints."""
    budget, instance = search.run.budget, search.instance
    total = min(budget.seconds_left, LONGEST_TURN)
    _warm_start(search, start, budget.share(0.3, at_most=60))
    if model_size(instance) <= SIZE_PER_SECOND * total:
        _solve_whole(search, budget.share(0.7 if _provable(instance, total) else 0.15, at_most=total))
    _improve_by_lns(search, budget)


def _provable(instance: Instance, seconds: float) -> bool:
    """Whether shops of this structure and size are often proved in this time."""
    if instance.permutation:
        plain = instance.goal.makespan_only and not instance.has_setups
        size, usual = len(instance.jobs), 21 if plain else 13
    elif instance.goal.makespan_only:
        size, usual = len(instance.tasks), 50 if instance.has_setups else 250 if instance.rigid else 160
    else:
        size, usual = len(instance.tasks), 25
    # Those are the sizes for ten seconds. Proofs take exponential time, so more of it reaches little further.
    return size <= usual * math.pow(seconds / 10, 0.1)


def _warm_start(search: ShopSearch, start: WarmStart | None, budget: Budget) -> None:
    if start is None or search.run.settled:
        return
    if search.own_block:
        from cpmodels.search.shop.own_rules import without_own_rules

        free = without_own_rules(search)
        _warm_start(free, start, budget)
        if free.run.best:
            _offer(search, free.run.best)
        return
    # A paper's method stands alone, so that it can be compared. Ours go on from the best dispatch rule.
    if start not in PAPER_STARTS and "dispatched" not in search.memory:
        search.memory["dispatched"] = True
        DISPATCH.run(search, budget)
    if start in PAPER_STARTS or (start is not DISPATCH and not search.run.budget.over):
        start.run(search, budget)


def _offer(search: ShopSearch, timetable: Timetable) -> None:
    if search.own_block:
        from cpmodels.search.shop.own_rules import admit

        admit(search, timetable, search.run.budget.share(0.5))
    else:
        search.offer(timetable)


def _solve_whole(search: ShopSearch, budget: Budget, first_solution: bool = False) -> None:
    if not budget.over:
        from cpmodels.search.shop.exact import solve_whole

        solve_whole(search, budget, first_solution=first_solution)


def _improve_by_lns(search: ShopSearch, budget: Budget) -> None:
    if search.run.best is None:
        _solve_whole(search, budget, first_solution=True)
    if search.run.best and not budget.over:
        from cpmodels.search.shop.repair import improve_by_lns

        improve_by_lns(search, budget)


def _solve_with_minizinc(search: ShopSearch, budget: Budget) -> None:
    from cpmodels.search.shop.minizinc import solve_with_minizinc

    solve_with_minizinc(search, budget)

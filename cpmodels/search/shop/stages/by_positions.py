"""Proves a permutation flow shop with the model by positions, in cases that the workers share."""

from collections import deque
from collections.abc import Iterator, Sequence

from cpmodels.base.budget import Budget
from cpmodels.cpsat.shop.positions import PositionModel
from cpmodels.cpsat.solver import solve_model
from cpmodels.search.shop.context import ShopSearch

# The first jobs of the order. A case holds all schedules that begin so.
Case = tuple[int, ...]

# The linear relaxation is solved at every node, and nothing else is done.
PARAMETERS: dict[str, object] = {
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "cut_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}
DEPTH = 3


def prove_by_positions(search: ShopSearch, stages: Sequence[int], budget: Budget) -> None:
    """The bound is the least over the cases. Those that are settled stay so when there is another turn."""
    run, jobs = search.run, len(search.instance.jobs)
    bound_of = search.kept(_bounds_by_case)
    if not bound_of:
        # A makespan's relaxation is often tight enough to need no cases. Other goals get a first bound.
        whole = budget.share(0.5) if search.instance.goal.makespan_only else budget.share(0.5, jobs**2 / 400)
        run.raise_bound(_explore(search, stages, (), whole))
        bound_of.update(dict.fromkeys(_cases(search), 0))
    waiting = deque(case for case, bound in bound_of.items() if bound < (run.score or 0))

    def work(_worker: int) -> None:
        while not budget.over:
            try:
                case = waiting.popleft()
            except IndexError:
                return
            bound_of[case] = max(bound_of[case], _explore(search, stages, case, budget))
            run.raise_bound(min(bound_of.values()))

    run.on_all_workers(work)


def _bounds_by_case(_search: ShopSearch) -> dict[Case, int]:
    return {}


def _cases(search: ShopSearch) -> Iterator[Case]:
    """Orders that begin like the best are the hardest to rule out, so they are split further."""
    assert search.run.best is not None
    order = tuple(dict.fromkeys(search.instance.tasks[task].job for task in search.run.best.order))
    depth = min(DEPTH, len(order))
    yield order[:depth]
    for shared in reversed(range(depth)):
        yield from ((*order[:shared], job) for job in order[shared + 1 :])


def _explore(search: ShopSearch, stages: Sequence[int], case: Case, budget: Budget) -> int:
    """Look for a better schedule in this case. Return a bound on the better of its best and the run's."""
    score, instance = search.run.score, search.instance
    if not score:
        return 0
    model = PositionModel(instance, stages, score - 1, budget)
    for position, job in enumerate(case):
        model.cp.add(model.at[position][job] == 1)
    # Sums are decided early in the order, so they are best searched from the front.
    branching = "AUTOMATIC_SEARCH" if instance.goal.makespan_only else "FIXED_SEARCH"
    bounds = [0]
    outcome = solve_model(
        model.cp,
        budget,
        parameters={**PARAMETERS, "search_branching": branching},
        user_parameters=search.run.options.cpsat_parameters,
        on_solution=lambda values: search.offer(model.timetable(values)),
        on_bound=bounds.append,
    )
    return score if outcome.status == "infeasible" else min(score, max(*bounds, outcome.bound or 0))

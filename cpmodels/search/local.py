"""A whole search on this machine."""

from cpmodels.base.budget import Budget
from cpmodels.minizinc.installation import require_solver
from cpmodels.results.result import Problem, Result
from cpmodels.search.brewery.driver import search_brewery
from cpmodels.search.options import Options
from cpmodels.search.run import Journal
from cpmodels.search.shop.driver import search_shop
from cpmodels.search.supervisor import Observers, supervise
from cpmodels.shop.data import Shop


def solve_locally(problem: Problem, options: Options, observers: Observers) -> Result:
    budget, journal = Budget.of(options.time_limit, options.iterations), Journal()
    return supervise(lambda: _search(problem, options, budget, journal), budget.clock, journal, observers)


def _search(problem: Problem, options: Options, budget: Budget, journal: Journal) -> None:
    """Leaves its outcome in `journal.result`. OR-Tools and Numba load here, where Ctrl-C is handled."""
    if options.method == "minizinc":
        require_solver(options.solver)
    if options.cpsat_parameters:
        _check_cpsat_parameters(options, journal)
    if isinstance(problem, Shop):
        search_shop(problem, options, budget, journal)
    else:
        search_brewery(problem, options, budget, journal)


def _check_cpsat_parameters(options: Options, journal: Journal) -> None:
    from cpmodels.cpsat.parameters import check_user_parameters, unsound_names  # noqa: PLC0415 - OR-Tools is slow to load

    check_user_parameters(options.cpsat_parameters)
    if names := unsound_names(options.cpsat_parameters):
        journal.warnings.append(
            f"no proof or bound is taken from CP-SAT, because {' and '.join(names)} "
            "may make it overlook schedules"
        )

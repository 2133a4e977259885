"""The methods that a brewery's differential test compares."""

from collections.abc import Callable, Sequence

from cpmodels.base.budget import Budget
from cpmodels.brewery.data import Brewery
from cpmodels.core.brewery.bounds import lower_bound, outlasts_last_start
from cpmodels.core.brewery.conflicts import evident_conflict
from cpmodels.core.brewery.scaling import to_instance
from cpmodels.core.brewery.timetable import Timetable
from cpmodels.cpsat.brewery.judging import model_score
from cpmodels.minizinc.judging import brewery_scores
from cpmodels.minizinc.running import Settings
from cpmodels.search.brewery.context import BreweryJudge, BrewerySearch
from cpmodels.search.brewery.stages.exact import solve_whole
from cpmodels.search.brewery.stages.minizinc import solve_with_minizinc
from cpmodels.search.brewery.warm_starts import WARM_STARTS
from cpmodels.search.run import Run
from cpmodels.validation.differential import DifferentialTest, Methods


def validate_brewery(brewery: Brewery, test: DifferentialTest) -> None:
    instance, settings = to_instance(brewery), Settings(test.options.solver)
    # A solve settles the other breweries without a search, so the heuristics never meet them.
    needs_a_search = instance.wanted and not evident_conflict(instance)

    def alone(method: Callable[[BrewerySearch, Budget], object]) -> Callable[[Run[Timetable]], object]:
        return lambda run: method(BrewerySearch(instance, run), run.budget)

    def cpsat_scores(timetables: Sequence[Timetable], budget: Budget) -> list[int | None]:
        return [model_score(instance, timetable, budget) for timetable in timetables]

    methods = Methods(
        goal="objective",
        judge=BreweryJudge(brewery, instance),
        exact={"cp": alone(solve_whole), "minizinc": alone(solve_with_minizinc), "bounds": alone(_bound)},
        heuristics={start.name: alone(start.run) for start in WARM_STARTS if needs_a_search},
        scorers={
            "cp": cpsat_scores,
            "minizinc": lambda timetables, budget: brewery_scores(instance, timetables, settings, budget),
        },
    )
    test.compare(methods)


def _bound(search: BrewerySearch, _budget: Budget) -> None:
    if evident_conflict(search.instance) or outlasts_last_start(search.instance):
        search.run.infeasible = True
    elif search.instance.wanted:
        search.run.raise_bound(lower_bound(search.instance, search.model_size().score_limit))

"""MiniZinc on a brewery."""

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.model_size import ModelSize
from cpmodels.minizinc.brewery_data import brewery_data
from cpmodels.minizinc.brewery_reading import read_timetable
from cpmodels.minizinc.dzn import MAX_NUMBER
from cpmodels.minizinc.running import Request, Values, run_model
from cpmodels.search.brewery.context import BrewerySearch
from cpmodels.search.minizinc import minizinc_stage, settings_of


def solve_with_minizinc(search: BrewerySearch, budget: Budget) -> None:
    """Look for plans that beat the run's best, and prove what can be proved."""
    run = search.run
    with minizinc_stage(run):
        if run.score == 0:
            run.raise_bound(0)
        elif run.options.minizinc_text:
            _widen_until_solved(search, budget)
        elif _prove(search, search.model_size(None if run.score is None else run.score - 1), budget):
            run.infeasible = run.best is None


def _widen_until_solved(search: BrewerySearch, budget: Budget) -> None:
    """The first model knows nothing of the user's text, so having no plan in it only gives a bound."""
    model_size = search.model_size()
    while max(model_size.horizon, model_size.score_limit) <= MAX_NUMBER:
        # Only without calendars do late times cost nothing to model.
        latest = model_size.latest if search.instance.has_calendars else MAX_NUMBER
        proved = _prove(search, model_size._replace(latest=latest), budget)
        if search.run.best is not None or budget.over:
            return
        if not proved:
            break
        model_size = search.model_size(2 * model_size.score_limit + 1)
    search.run.warn(f"no plan of up to {model_size.slots} batches was found that keeps the MiniZinc text")


def _prove(search: BrewerySearch, model_size: ModelSize, budget: Budget) -> bool:
    """Return whether the model was searched to the end, and holds every plan up to its horizon."""
    run, instance = search.run, search.instance

    def offer(values: Values) -> None:
        run.offer(read_timetable(instance, values), values.score)

    request = Request("brewery", brewery_data(instance, model_size), run.options.minizinc_text)
    proved = run_model(request, settings_of(run), budget, offer) and model_size.complete
    if proved and search.proves(model_size):
        run.raise_bound(model_size.score_limit + 1 if run.score is None else run.score)
    return proved

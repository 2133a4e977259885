"""MiniZinc on a shop."""

from dataclasses import replace

from cpmodels.base.budget import Budget
from cpmodels.base.fields import unscaled
from cpmodels.core.shop.instance import Instance
from cpmodels.minizinc.dzn import MAX_NUMBER, MAX_SCORE, SCORE_TOO_LARGE, TooLargeError
from cpmodels.minizinc.running import Request, Values, run_model
from cpmodels.minizinc.shop_data import fits_in_32_bits, model_for, score_step, shop_data
from cpmodels.minizinc.shop_reading import read_timetable
from cpmodels.search.minizinc import minizinc_stage, settings_of
from cpmodels.search.shop.context import ShopSearch


def solve_with_minizinc(search: ShopSearch, budget: Budget) -> None:
    """Look for schedules that beat the run's best, and prove what can be proved."""
    run, instance = search.run, search.instance
    if not run.options.minizinc_text:
        with minizinc_stage(run):
            _improve_and_prove(search, instance, budget)
        return
    # The horizon knows nothing of the user's text, which may push work beyond it. It is the quick place to
    # find schedules, but a proof has to cover every time that the solver can count.
    exhausted = False
    with minizinc_stage(run):
        exhausted = _improve(search, instance, budget)
    if not budget.over:
        with minizinc_stage(run, "minizinc proof"):
            widest = MAX_NUMBER - 1 - max((job.delivery for job in instance.jobs), default=0)
            _improve_and_prove(search, replace(instance, horizon=max(widest, instance.horizon)), budget)
    if exhausted and not run.settled:
        what = "no schedule" if run.best is None else "no better schedule"
        run.warn(
            f"{what} that ends by {unscaled(instance.horizon, instance.scale)} keeps the MiniZinc text, "
            "but a later one was not ruled out"
        )


def _improve_and_prove(search: ShopSearch, instance: Instance, budget: Budget) -> None:
    run = search.run
    if not _improve(search, instance, budget):
        return
    beyond_32_bits = (MAX_SCORE + 1) * score_step(instance.goal)
    if run.score is not None and run.score <= beyond_32_bits:
        run.raise_bound(run.score)
        return
    if run.score is None and (fits_in_32_bits(instance) or _has_no_schedule(search, instance, budget)):
        run.infeasible = True
    elif run.score is not None:
        run.raise_bound(beyond_32_bits)
        raise TooLargeError(f"objective: {SCORE_TOO_LARGE}")


def _improve(search: ShopSearch, instance: Instance, budget: Budget) -> bool:
    """Return whether the model holds no schedule better than the run's best."""
    run, step = search.run, score_step(instance.goal)
    limit = MAX_SCORE if run.score is None else min(MAX_SCORE, run.score // step - 1)

    def offer(values: Values) -> None:
        # With the model's own score, which the checker then has to confirm.
        run.offer(read_timetable(instance, values), values.score * step)

    return limit < 0 or run_model(_request(search, instance, limit), settings_of(run), budget, offer)


def _has_no_schedule(search: ShopSearch, instance: Instance, budget: Budget) -> bool:
    """Ask without the objective, whose limit may be all that stood in the way."""
    aimless = replace(instance, goal=replace(instance.goal, coefficients={}))
    exhausted = run_model(
        _request(search, aimless, 0),
        settings_of(search.run),
        budget,
        lambda values: search.offer(read_timetable(aimless, values)),
    )
    return exhausted and search.run.best is None


def _request(search: ShopSearch, instance: Instance, score_limit: int) -> Request:
    return Request(model_for(instance), shop_data(instance, score_limit), search.run.options.minizinc_text)

"""The entry to the checkers."""

from cpmodels.base.errors import InputError
from cpmodels.base.verdict import Verdict
from cpmodels.brewery.checker import check_brewery
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.results.result import AnySchedule, Problem, Result
from cpmodels.shop.checker import check_shop
from cpmodels.shop.schedule import Schedule


def check(problem: Problem, schedule: Result | AnySchedule) -> Verdict:
    """Hold a schedule, or a result's, against every rule of the problem, and work out its measures."""
    plan = schedule_for(problem, schedule)
    if isinstance(problem, Brewery):
        assert isinstance(plan, BreweryPlan)
        return check_brewery(problem, plan)
    assert isinstance(plan, Schedule)
    return check_shop(problem, plan, schedule.ideals if isinstance(schedule, Result) else None)


def schedule_for(problem: Problem, source: Result | AnySchedule) -> AnySchedule:
    """The schedule in `source`, which has to be of the problem's kind."""
    if isinstance(source, Result) and source.schedule is None:
        raise InputError(f"the result holds no schedule: its status is {source.status}")
    schedule = source.schedule if isinstance(source, Result) else source
    expected = BreweryPlan if isinstance(problem, Brewery) else Schedule
    if not isinstance(schedule, expected):
        raise InputError(f"a {problem.kind} needs a {expected.__name__}, not a {type(schedule).__name__}")
    assert isinstance(schedule, Schedule | BreweryPlan)
    return schedule

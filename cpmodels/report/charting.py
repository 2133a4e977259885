"""The chart of a schedule of either kind."""

from cpmodels.base.errors import InputError
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.report.brewery_chart import brewery_chart
from cpmodels.report.chart import Chart
from cpmodels.report.shop_chart import shop_chart
from cpmodels.results.checking import schedule_for
from cpmodels.results.result import AnySchedule, Problem, Result
from cpmodels.shop.schedule import Schedule


def chart_of(problem: Problem, source: Result | AnySchedule) -> Chart:
    """A schedule that breaks rules can be drawn, but not one that names what the problem lacks."""
    schedule = schedule_for(problem, source)
    try:
        if isinstance(problem, Brewery):
            assert isinstance(schedule, BreweryPlan)
            return brewery_chart(problem, schedule)
        assert isinstance(schedule, Schedule)
        return shop_chart(problem, schedule)
    except KeyError as error:
        raise InputError(f"the schedule names {error}, which the problem does not have") from error
    except IndexError as error:
        raise InputError("the schedule has an operation that the problem does not have") from error

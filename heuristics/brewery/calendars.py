"""When a brewhouse with shifts or downtime can next brew, and when a tank next has to be empty."""

from heuristics.arrays import NEVER, Ints
from heuristics.brewery.data import CLOSES, FIRST, LAST, OPENS, WEEK, WEEKLY, WORKED
from heuristics.compiling import inline, routine


@routine
def start_in_working_time(
    calendars: Ints, windows: Ints, house: int, ready: int, wash: int, earliest: int, cycle: int
) -> int:
    """The first start from `earliest` at which a brew fits in a window, after a wash in working time."""
    weekly, last, week = calendars[house, WEEKLY], calendars[house, LAST], calendars[house, WEEK]
    time = max(earliest, _after_work(calendars, windows, house, ready, wash) if wash else ready)
    weeks, index = _locate(calendars, windows, house, time, OPENS)
    while True:
        start = max(time, weeks * week + windows[index, OPENS])
        if start + max(1, cycle) <= weeks * week + windows[index, CLOSES]:
            return start
        if index == last:
            weeks, index = weeks + 1, weekly
        index += 1


@routine
def next_downtime(downtime: Ints, downtime_start: Ints, tank: int, start: int) -> tuple[int, int]:
    """The start and end of the downtime before which a batch that starts then has to be gone."""
    for index in range(downtime_start[tank], downtime_start[tank + 1]):
        if downtime[index, 1] > start:
            return downtime[index, 0], downtime[index, 1]
    return NEVER, NEVER


@inline
def _after_work(calendars: Ints, windows: Ints, house: int, time: int, work: int) -> int:
    week = calendars[house, WEEK]
    weeks, index = _locate(calendars, windows, house, time, OPENS)
    if windows[index, OPENS] <= time - weeks * week < windows[index, CLOSES] - work:
        return time + work
    within = min(time - weeks * week, windows[index, CLOSES]) - windows[index, OPENS]
    work += windows[index, WORKED] + max(0, within)
    more_weeks, index = _locate(calendars, windows, house, work, WORKED)
    work -= more_weeks * _weekly_growth(calendars, windows, house, WORKED) + windows[index, WORKED]
    return (weeks + more_weeks) * week + windows[index, OPENS] + work


@inline
def _weekly_growth(calendars: Ints, windows: Ints, house: int, column: int) -> int:
    return windows[calendars[house, LAST], column] - windows[calendars[house, WEEKLY], column]


@inline
def _locate(calendars: Ints, windows: Ints, house: int, value: int, column: int) -> tuple[int, int]:
    """The last window with at most `value` in that column, or else the first of all.

    Return how many weeks it lies after a listed window, and that one's row.
    """
    weeks, low, high = 0, calendars[house, FIRST], calendars[house, LAST]
    if calendars[house, WEEK] and value >= windows[high, column]:
        low, growth = calendars[house, WEEKLY], _weekly_growth(calendars, windows, house, column)
        weeks = (value - windows[low, column]) // growth
        value -= weeks * growth
    while low < high:
        middle = (low + high + 1) >> 1
        if windows[middle, column] <= value:
            low = middle
        else:
            high = middle - 1
    return weeks, low
